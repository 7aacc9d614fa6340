//! `export`, and the way back in.

mod cms;
mod kattis;
mod round_trips;
mod sinol;
mod tps;
mod validator;

use std::fs;
use std::process::Command;

use crate::support::exporting::names;
use crate::support::harness::{Ran, Task, sum_in_c};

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
        text.matches("Title").count() == 1
            && text.contains("\\section*{Input}\n\n\\begin{itemize}\n\\item[1.] a"),
        "{text}"
    );
}
