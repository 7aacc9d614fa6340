//! An import or an export keeps each solution's points, or stops.

use crate::support::building::scripted;
use crate::support::same_points::{LIMIT, ONE_TEST, kattis};

#[test]
fn a_loss_of_points_stops_until_it_is_accepted_by_name() {
    let task = scripted();
    task.change("[task]", "[task]\ninput_file = \"a.in\"")
        .change("sum.sh\"", "sum.sh\"\n[scoring]\ntime = \"oi\"\nround = \"up\"");
    task.change("reference = true", "").change("sum.sh\"", "sum.sh\"\nreference = true");
    task.write("sum.sh", "#!/bin/sh\nread a b < a.in\necho $((a + b))\n");
    let export = "export kattis --out ../out";
    task.run(export).exits(2).says("--accept named-files,falling-score");
    task.run(&format!("{export} --accept named-files"))
        .exits(2)
        .says("falling-score: ")
        .never_says("named-files: ");
    assert!(!task.has("../out"));
    task.run(&format!("{export} --accept named-files,falling-score")).succeeds().says("named files");

    let task = kattis(&format!("{LIMIT}bonus: 5\n"), &ONE_TEST);
    task.run("import ../add ../new").exits(2).says("--accept key:bonus");
    assert!(!task.has("../new"));
    task.run("import ../add ../new --accept key:bonus").succeeds();
}

#[test]
fn a_kattis_test_keeps_its_arguments_and_files_and_a_constant_its_point() {
    needs!("gcc");
    let solution = "#include <stdio.h>\n#include <stdlib.h>\nint main(int count, char **words) {\n\
        printf(\"%g\\n\", (atoi(words[1]) + fgetc(fopen(\"key\", \"r\")) - '0') / {{half}} + 0.5); }";
    let more = [
        ("data/secret/1.yaml", "args: [2]"),
        ("data/secret/1.files/key", "3"),
        ("submissions/accepted/a.c", solution),
    ];
    let task = kattis(&format!("{LIMIT}constants: {{half: 2.0}}"), &[&ONE_TEST[..], &more].concat());
    task.run("import ../add .").succeeds();
    task.run("check").succeeds();
    task.run("hunt").exits(2).says("cannot be searched");
    task.write("tests-data/manual/secret/1.files/key", "4").run("check").exits(1);
}

#[test]
fn links_and_inner_archives_count_towards_an_archives_limit() {
    needs!("tar");
    let task = kattis(LIMIT, &ONE_TEST);
    let pack = "mkdir add/attachments && cd add/attachments && head -c 30M /dev/zero > a && \
        for name in b c d e f g h i j k; do ln -s a $name; done && cd ../.. && tar czf links.tgz add && \
        rm add/attachments/* && head -c 130M /dev/zero > add/attachments/a && tar czf a.tgz add && \
        cp a.tgz b.tgz && cp a.tgz c.tgz && tar czf nested.tgz a.tgz b.tgz c.tgz";
    assert!(
        std::process::Command::new("sh")
            .args(["-c", pack])
            .current_dir(task.path("../"))
            .status()
            .unwrap()
            .success()
    );
    for archive in ["links", "nested"] {
        task.run(&format!("import ../{archive}.tgz ../new")).exits(2).says("expands to more than");
        assert!(!task.has("../new"));
    }
}
