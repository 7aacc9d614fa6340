//! Nothing reaches contestants unless the package names it for them.

use std::os::unix::fs::PermissionsExt;

use crate::support::building::scripted;
use crate::support::harness::{PRINTS_SUM, Task, sum_in_c};
use crate::support::secrets::{assert_lacks, files_under};

#[test]
fn a_secret_among_the_attachments_stops_every_kit() {
    let task = scripted();
    task.write("editorial.md", "how").add("[editorial]\nen = \"editorial.md\"").run("build").succeeds();
    task.write("copy.txt", task.read("sum.sh").replace('\n', "\r\n"))
        .write("goodies/maker", task.read("gen.sh"));
    let manifest = task.read("package.toml");
    for (file, secret) in [
        ("sum.sh", "the solution sum.sh"),
        ("copy.txt", "the solution sum.sh"),
        ("editorial.md", "the editorial"),
        ("package.toml", "every test can be made"),
        ("tests-data/in/sum2a.in", "the input of sum2a"),
        ("tests-data/out", "the answer of sum1a"),
        ("goodies", "the jury's gen.sh"),
    ] {
        task.write("package.toml", &manifest).change("[task]", &format!("[task]\nattachments = [{file:?}]"));
        task.run("export public --out ../kit").exits(2).says(secret);
        task.exchange("export cms --out ../kit").exits(2).says(secret);
        assert!(!task.has("../kit"));
    }
}

#[test]
fn a_kit_keeps_folders_and_modes_and_leaves_hidden_files() {
    let task = scripted();
    task.write("goodies/deep/try", "#!/bin/sh\n").write("goodies/.env", "no");
    task.change("[task]", "[task]\nattachments = [\"goodies\"]").run("export public --out ../kit").succeeds();
    assert_eq!(task.path("../kit/goodies/deep/try").metadata().unwrap().permissions().mode() & 0o100, 0o100);
    assert!(!task.has("../kit/goodies/.env"));
}

#[test]
fn an_export_takes_no_header_from_outside_the_package() {
    needs!("gcc");
    let task = Task::sum();
    task.write("../diary", "// mine")
        .write("other.c", "#if 0\n#include \"../diary\"\n#endif\nint main() {}\n");
    task.add("[[solution]]\npath = \"other.c\"\npasses = []");
    task.exchange("export kattis --out ../out").exits(2).says("outside the package");
}

#[test]
fn pages_have_no_secret_answer_and_no_roster_column_unless_the_jury_asks() {
    needs!("gcc");
    let task = Task::sum();
    task.change("gen 2 2", "gen 7 867").run("build").succeeds();
    task.write("../in/ann.c", sum_in_c(r#"printf("echo%ld\n", b);"#))
        .write("../in/bob.c", sum_in_c(PRINTS_SUM));
    task.write("../roster.csv", "name,school,e-mail\nann,North,ann@example.org\n");
    let grade = "contest ../in --out ../out --roster ../roster.csv";
    task.run(grade).succeeds();
    assert_lacks(&task, "../out/contestants", "echo867");
    assert_lacks(&task, "../out/contestants", "&quot;874");
    assert_lacks(&task, "../out/index.html", "North");
    let pages = || files_under(&task, "../out/contestants").into_iter().flat_map(|(_, page)| page).collect();
    assert!(String::from_utf8(pages()).unwrap().contains("echo2"), "a sample's message is shown");

    task.run(&format!("{grade} --show-messages --show-column School")).succeeds();
    assert!(String::from_utf8(pages()).unwrap().contains("echo867"));
    assert!(task.read("../out/index.html").contains("North"));
    assert_lacks(&task, "../out/index.html", "example.org");
    task.run(&format!("{grade} --show-column class")).exits(2).says("no column `class`");
}
