//! `export`, and the way back in.

mod cms;
mod kattis;
mod round_trips;
mod sinol;
mod tps;
mod validator;

use std::collections::BTreeMap;
use std::fs;
use std::process::Command;

use crate::harness::{Ran, Task, sum_in_c};

/// Every file under a folder, by its path there.
fn files(task: &Task, folder: &str) -> BTreeMap<String, String> {
    let top = task.path(folder);
    let entries = walkdir::WalkDir::new(&top).into_iter().map(Result::unwrap);
    entries
        .filter(|entry| entry.path().is_file())
        .map(|entry| {
            let name = entry.path().strip_prefix(&top).unwrap().to_str().unwrap().to_owned();
            (name, String::from_utf8_lossy(&fs::read(entry.path()).unwrap()).into_owned())
        })
        .collect()
}

/// The lines under the first heading of an export's list, which bear on the points.
fn changes_points(task: &Task, arguments: &str) -> String {
    task.exchange(&format!("export {arguments} --json")).succeeds().json()["changes_points"].to_string()
}

/// An exported source, as the judge would build it.
fn compiled(task: &Task, source: &str) -> std::path::PathBuf {
    let binary = task.path("../compiled");
    Ran::of(Command::new("g++").arg("-std=c++17").arg(task.path(source)).arg("-o").arg(&binary)).succeeds();
    binary
}

/// `Task::sum` with no declaration, so that there is no validator to compile.
fn undeclared() -> Task {
    let task = Task::sum();
    task.change("[input]\nformat = \"a b\"\nconstraints = [\"0 <= a <= 1000\", \"0 <= b <= 1000\"]", "")
        .change("constraints = [\"a <= 10\"]", "include = []")
        .change("points = 60", "points = 60\ninclude = [1]");
    task
}

fn names(task: &Task, folder: &str) -> String {
    files(task, folder).into_keys().collect::<Vec<_>>().join(" ")
}

#[test]
fn the_bytes_depend_on_the_package_alone() {
    needs!("gcc");
    let (fresh, used) = (Task::sum(), Task::sum());
    used.run("grade sum.c").succeeds();
    for format in ["sinol", "kattis", "domjudge", "cms", "public", "constants"] {
        for name in [format!("../{format}.zip"), format!("../{format}.tgz")] {
            let [first, second] = [&fresh, &used].map(|task| {
                task.exchange(&format!("export {format} --out {name}")).succeeds();
                fs::read(task.path(&name)).unwrap()
            });
            assert!(first == second, "{name} differs");
        }
    }
}

#[test]
fn no_binary_or_cache_is_exported() {
    needs!("gcc");
    let task = Task::sum();
    task.run("build").succeeds();
    task.run("grade sum.c").succeeds();
    for format in ["sinol", "kattis", "cms"] {
        task.exchange(&format!("export {format} --out ../{format}")).succeeds();
        assert!(!names(&task, &format!("../{format}")).contains(".olympack"));
    }
    assert_eq!(
        names(&task, "../sinol"),
        "config.yml doc/sumzad.pdf in/sum0.in in/sum1a.in in/sum1b.in in/sum2a.in in/sum2b.in makefile.in out/sum0.out \
         out/sum1a.out out/sum1b.out out/sum2a.out out/sum2b.out prog/sum.c prog/sumingen.sh prog/suminwer.cpp"
    );
    let config = task.read("../sinol/config.yml");
    for lines in ["time_limit: 1000\nmemory_limit: 65536\n", "scores:\n  1: 40\n  2: 60\n", "  2: [1]\n"] {
        assert!(config.contains(lines), "no {lines:?} in\n{config}");
    }
}

#[test]
fn only_its_own_output_is_replaced() {
    needs!("gcc");
    let task = Task::sum();
    task.write("../mine.zip", "mine").write("../mine/notes", "mine").write("../mine.tex", "mine");
    for arguments in ["sinol --out ../mine.zip", "cms --out ../mine", "constants --out ../mine.tex"] {
        task.exchange(&format!("export {arguments}")).exits(2).says("olympack did not write");
    }
    task.exchange("export cms --out .").exits(2);
    task.exchange("export cms --out sum.c").exits(2);
    assert_eq!(["../mine.zip", "../mine/notes", "../mine.tex"].map(|name| task.read(name)), ["mine"; 3]);

    task.exchange("export sinol --out ../ours").succeeds();
    task.run("export public --out ../ours").succeeds();
    assert_eq!(names(&task, "../ours"), "sum0.in sum0.out");
    task.write("../ours/sum0.out", "edited");
    task.run("export public --out ../ours").exits(2);
    assert_eq!(task.read("../ours/sum0.out"), "edited");
}

#[test]
fn contestants_get_nothing_secret() {
    needs!("gcc");
    let task = Task::sum();
    task.change("id = \"sum\"", "id = \"sum\"\nstatement = \"text.md\"")
        .add("[grader.c]\nfiles = [\"secret.c\", \"sum.h\"]\npublic = [\"sum.h\"]")
        .write("text.md", "Add them.\n")
        .write("secret.c", "int secret;\n")
        .write("sum.h", "long sum(long, long);\n");
    task.run("export public --out ../public").succeeds();
    assert_eq!(
        names(&task, "../public").replace("statement.pdf ", ""),
        "statement.html sum.h sum0.in sum0.out"
    );
    assert_eq!([task.read("../public/sum0.in"), task.read("../public/sum0.out")], ["1 2\n", "3\n"]);
    task.exchange("export cms --out ../cms").succeeds();
    assert_eq!(names(&task, "../cms/att"), "sum.h sum0.in sum0.out");
    assert!(task.read("../cms/task.yaml").contains("public_testcases: \"0\"\n"));
}

#[test]
fn constants_reach_a_program_and_a_statement() {
    needs!("g++");
    let task = Task::sum();
    task.change("[input]", "[constants]\nMAX_A = 1000\n\n[input]");
    task.run("export constants --out ../numbers").succeeds();
    assert!(task.read("../numbers/constants.typ").contains("#let MAX_A = 1000\n"));
    assert!(task.read("../numbers/constants.tex").contains("olympack:2:\\detokenize{points}\\endcsname{60}"));
    task.run("export constants --out numbers.h").succeeds();
    task.write(
        "uses.cpp",
        "#include \"numbers.h\"\nstatic_assert(task::MAX_A == 1000 && task::time_ms == 1000 && \
         task::memory_mib == 64 && task::points == 100 && task::subtask1::points == 40);\n",
    );
    Ran::of(Command::new("g++").args(["-std=c++17", "-fsyntax-only"]).arg(task.path("uses.cpp"))).succeeds();
}

#[test]
fn a_checker_takes_its_local_header_along() {
    needs!("gcc", "g++");
    let task = Task::sum();
    task.add("[checker]\npath = \"check/check.c\"\nprotocol = \"sinol\"")
        .write("check/share.h", "#pragma once\n#define NEAR_MISS \"OK\\nclose\\n50\"\n")
        .write(
            "check/check.c",
            r#"#include <stdio.h>
#include "share.h"
int main(int argc, char **argv) {
    long got = -9, wanted = 0;
    if (argc != 4 || fscanf(fopen(argv[3], "r"), "%ld", &wanted) != 1) return 5;
    if (fscanf(fopen(argv[2], "r"), "%ld", &got) != 1) got = -9;
    puts(got == wanted ? "OK" : got == wanted + 1 ? NEAR_MISS : "WRONG");
    return 0;
}
"#,
        )
        .write("../near.c", sum_in_c(r#"printf("%ld\n", a + b + (a > 10));"#));
    assert_eq!(task.grade("../near.c")["points"], 70);
    task.exchange("export cms --out ../sum.tgz").succeeds();
    fs::remove_dir_all(task.path("check")).unwrap();
    task.exchange("import ../sum.tgz ../back").succeeds();
    assert_eq!(task.grade("-C ../back ../near.c")["points"], 70);
}

#[test]
fn a_kattis_zip_has_no_top_folder_or_link_and_prints_no_large_sample() {
    needs!("gcc");
    let task = Task::sum();
    task.change("[input]\nformat = \"a b\"", "[input]\nformat = \"\"\"\na b\nk\nc[k]\n\"\"\"")
        .change("\"0 <= b <= 1000\"", "\"0 <= b <= 1000\", \"1 <= k <= 9000\", \"0 <= c <= 9\"")
        .change("text = \"1 2\\n\"", "text = \"1 2\\n1\\n0\\n\"")
        .write("gen.sh", "#!/bin/sh\necho $1 $2; echo 1; echo 0\n")
        .add(&format!("[[sample]]\ntext = \"3 4\\n3000\\n{}0\\n\"", "0 ".repeat(2999)));
    task.exchange("export kattis --out ../sum.zip").succeeds().says("large samples");
    let mut archive = zip::ZipArchive::new(fs::File::open(task.path("../sum.zip")).unwrap()).unwrap();
    for name in ["problem.yaml", "data/sample/0-0a.in", "data/sample/large/1-0b.in"] {
        assert!(archive.by_name(name).is_ok(), "no {name}");
    }
    let shared = std::io::read_to_string(archive.by_name("data/secret/group2/2-1a.in").unwrap());
    assert_eq!(shared.unwrap(), "2 2\n1\n0\n");
    task.exchange("import ../sum.zip ../back").succeeds();
    assert_eq!(task.read("../back/package.toml").matches("[[sample]]").count(), 2);
}

#[test]
fn a_python_checker_gives_the_same_shares_in_every_protocol() {
    needs!("g++", "python3");
    let task = undeclared();
    let checker = "import sys\ngot, wanted = (int(open(path).read()) for path in sys.argv[2:4])\n\
        print('points 0.25', file=sys.stderr)\nsys.exit({0: 0, 1: 7}.get(got - wanted, 1))\n";
    task.add("[checker]\npath = \"check.py\"\nprotocol = \"testlib\"")
        .write("check.py", checker)
        .write("../near.c", sum_in_c(r#"printf("%ld\n", a + b + (a > 10));"#))
        .write("../far.c", sum_in_c(r#"printf("%ld\n", a + b + 2 * (a > 10));"#));
    for format in ["kattis", "cms"] {
        task.exchange(&format!("export {format} --out ../{format}.zip")).succeeds();
        task.exchange(&format!("import ../{format}.zip ../{format}")).succeeds();
        let points =
            ["near", "far"].map(|name| task.grade(&format!("-C ../{format} ../{name}.c"))["points"].take());
        assert_eq!(points, [55, 40], "through {format}");
    }
}

#[test]
fn a_graders_header_stays_included_from_a_local_one() {
    needs!("gcc");
    let task = Task::sum();
    task.add("[grader.c]\nfiles = [\"grader/sum.h\"]")
        .write("grader/sum.h", "#define SUM(a, b) (a + b)\n")
        .write("util.h", "#include \"grader/sum.h\"\n")
        .write("sum.c", format!("#include \"util.h\"\n{}", sum_in_c(r#"printf("%ld\n", SUM(a, b));"#)));
    task.exchange("export sinol --out ../out").succeeds();
    Ran::of(Command::new("gcc").arg("-fsyntax-only").arg(task.path("../out/prog/sum.c"))).succeeds();
    assert!(task.read("../out/prog/sum.c").contains("\n#include \"sum.h\"\n"));
}

#[test]
fn files_of_one_name_are_kept_apart_or_named_as_lost() {
    needs!("gcc");
    let task = Task::sum();
    for language in ["c", "cpp"] {
        let header = format!("{language}/sum.h");
        task.add(&format!("[grader.{language}]\nfiles = [{header:?}]\npublic = [{header:?}]"));
        task.write(&header, "long sum(long, long);\n");
    }
    task.exchange("export sinol --out ../same").succeeds().never_says("different files");
    task.write("cpp/sum.h", "long sum(long a, long b = 0);\n");
    task.exchange("export sinol --out ../sinol").succeeds().says("different files would be prog/sum.h");
    task.exchange("export public --out ../public").succeeds().says("different files would be sum.h");

    task.exchange("export kattis --out ../kattis").succeeds();
    for name in ["one", "two"] {
        task.write(&format!("../kattis/submissions/rejected/{name}/util.h"), name)
            .write(&format!("../kattis/submissions/rejected/{name}/{name}.c"), "#include \"util.h\"\n");
    }
    task.exchange("import ../kattis ../back").succeeds();
    assert_eq!(names(&task, "../back/grader"), "2/sum.h sum.h");
    assert_eq!(names(&task, "../back/solutions/rejected"), "2/two.c 2/util.h one.c util.h");
    assert_eq!(task.read("../back/solutions/rejected/2/util.h"), "two");
}

#[test]
fn a_markdown_statement_is_exported_as_latex_or_refused() {
    needs!("gcc");
    let task = Task::sum();
    task.change("id = \"sum\"", "id = \"sum\"\nstatement = \"text.md\"")
        .write("text.md", "# Title\n\n![plot](plot.png)\n\n# Input\n\n1. a\n2. b\n");
    task.exchange("export kattis --out ../out").exits(2).says("the picture plot.png does not exist");
    task.write("text.md", task.read("text.md").replace("![plot](plot.png)", ""));
    task.exchange("export kattis --out ../out").succeeds();
    let text = task.read("../out/problem_statement/problem.en.tex");
    assert!(
        text.matches("Title").count() == 1 && text.contains("\\section*{Input}\n\n\\begin{enumerate}"),
        "{text}"
    );
}

#[test]
fn letters_that_are_not_utf8_are_listed_as_lost() {
    needs!("gcc");
    let task = Task::sum();
    task.exchange("export kattis --out ../clean").succeeds().says("wrote the folder").never_says("UTF-8");
    task.write("sum.c", [task.read("sum.c").as_bytes(), b"// \xbf\xf3\xb3w\n"].concat());
    task.exchange("export kattis --out ../out")
        .succeeds()
        .says("sum.c has lost the letters that were not UTF-8");
}

#[test]
fn an_export_is_still_ours_once_the_cache_is_deleted_and_the_package_has_changed() {
    needs!("gcc");
    let task = Task::sum();
    let export = || {
        ["../sum.zip", "sum.tgz", "../folder"].map(|out| task.exchange(&format!("export cms --out {out}")))
    };
    _ = export().map(Ran::succeeds);
    std::fs::remove_dir_all(task.path(".olympack")).unwrap();
    task.change("gen 2 2", "gen 3 3").run("build").succeeds();
    _ = export().map(Ran::succeeds);
    assert_eq!(task.read("../folder/input/input1.txt"), "3 3\n");
    // With no record at all, writing the very same bytes loses nothing.
    std::fs::remove_file(task.path("tests-data/.built")).unwrap();
    _ = export().map(Ran::succeeds);
    task.change("gen 3 3", "gen 4 4").run("build").succeeds();
    std::fs::remove_file(task.path("tests-data/.built")).unwrap();
    _ = export().map(|ran| ran.exits(2).says("olympack did not write"));
}
