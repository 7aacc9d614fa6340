//! The three dialects of the Kattis format.

use std::fs::File;
use std::process::Command;

use crate::exporting::{changes_points, compiled, undeclared};
use crate::support::harness::{Ran, Task, sum_in_c};

/// Accepts an output that is off by at most its argument.
const NEAR: &str = "#include <stdio.h>\n#include <stdlib.h>\nint main(int argc, char **argv) { int got = 0, want = 0;\n\
    fscanf(fopen(argv[2], \"r\"), \"%d\", &got), fscanf(fopen(argv[3], \"r\"), \"%d\", &want);\n\
    puts(abs(got - want) <= (argc > 4 ? atoi(argv[4]) : 0) ? \"OK\" : \"WRONG\"); }\n";

fn with_checker() -> Task {
    let task = undeclared();
    task.add("[checker]\npath = \"near.c\"\nprotocol = \"sinol\"").write("near.c", NEAR);
    task.change("points = 40", "points = 40\nchecker_args = [\"1\"]");
    task
}

#[test]
fn domjudge_gets_a_score_from_every_run_and_arguments_without_flags() {
    needs!("g++");
    let task = with_checker();
    task.exchange("export kattis --out ../legacy").succeeds().says("give it `export domjudge`");
    assert!(
        changes_points(&task, "domjudge --out ../out").contains("DOMjudge 9.0 and older count no points")
    );
    assert!(task.read("../out/problem.yaml").contains("validation: custom\n"));
    assert!(!task.path("../out/data/secret/group2/1-1a.in").is_symlink());
    let judge = compiled(&task, "../out/output_validators/judge/judge.cpp");
    let flag_of = |group: &str| {
        task.read(&format!("../out/data/secret/{group}/testdata.yaml"))
            .rsplit_once(": ")
            .unwrap()
            .1
            .trim()
            .to_owned()
    };
    for (flags, code, score) in
        [(vec![flag_of("group1")], 42, "40\n"), (vec![flag_of("group2")], 43, "0.0\n"), (vec![], 42, "40\n")]
    {
        let output = File::open(task.write("../feedback/got", "5\n").path("../feedback/got")).unwrap();
        let files =
            ["../out/data/secret/group1/1-1a.in", "../out/data/secret/group1/1-1a.ans", "../feedback/"]
                .map(|name| task.path(name));
        Ran::of(Command::new(&judge).args(files).args(flags).stdin(output)).exits(code);
        assert_eq!(task.read("../feedback/score.txt"), score);
    }
}

#[test]
fn domjudge_is_told_of_an_interactor_and_of_several_runs() {
    needs!("g++");
    let task = Task::new("--kind run-twice");
    task.exchange("export domjudge --out ../out").succeeds();
    let settings = task.read("../out/problem.yaml");
    for line in [
        "type: scoring interactive multi-pass\n",
        "validation: custom interactive\n",
        "validation_passes: 2\n",
    ] {
        assert!(settings.contains(line), "{settings}");
    }
    assert!(
        changes_points(&task, "kattis --out ../legacy")
            .contains("several runs: not in a legacy Kattis package")
    );
    task.exchange("export kattis --format-version 2024 --out ../x")
        .exits(2)
        .says("choose one of legacy, 2025-09");
}

#[test]
fn the_newest_version_keeps_the_declared_results_through_two_exports() {
    needs!("g++");
    let task = with_checker();
    task.add("[[solution]]\npath = \"near.sum.c\"\npasses = [1]\nfails_with = [\"WA\"]")
        .write("near.sum.c", sum_in_c(r#"printf("%ld\n", a + b + 1);"#));
    assert_eq!(changes_points(&task, "kattis --format-version 2025-09 --out ../out"), "[]");
    task.exchange("import ../out ../back").succeeds().never_says("different points");
    assert!(task.read("../back/package.toml").contains("passes = [1]"));
    // The checker is now wrapped twice.
    task.exchange("-C ../back export cms --out ../cms").succeeds();
    task.exchange("import ../cms ../again").succeeds();
    assert_eq!(task.grade("-C ../again near.sum.c")["points"], 40);
}

#[test]
fn a_checker_that_asks_for_another_run_keeps_its_files_everywhere() {
    needs!("g++");
    let task = undeclared();
    let checker = "#include <stdio.h>\n#include <unistd.h>\nint main(int argc, char **argv) { int got = 0, want = 0;\n\
        if (scanf(\"%d\", &got) != 1 || fscanf(fopen(argv[2], \"r\"), \"%d\", &want) != 1 || chdir(argv[3])) return 43;\n\
        if (fopen(\"mine\", \"r\")) return got == want + 1 ? 42 : 43;\n\
        fopen(\"mine\", \"w\"), fprintf(fopen(\"nextpass.in\", \"w\"), \"%d 1\\n\", got); return 42; }\n";
    task.change("id = \"sum\"", "id = \"sum\"\nruns = 2")
        .add("[checker]\npath = \"twice.c\"\nprotocol = \"kattis\"")
        .write("twice.c", checker);
    task.write("../small.c", sum_in_c(r#"printf("%ld\n", a + b + (a == 1100));"#));
    assert_eq!(task.grade("../small.c")["points"], 40);
    for (format, name) in [("kattis --format-version 2025-09", "kattis"), ("sinol", "sinol")] {
        task.exchange(&format!("export {format} --out ../{name}.zip")).succeeds();
        task.exchange(&format!("import ../{name}.zip ../{name}")).succeeds();
        assert_eq!(task.grade(&format!("-C ../{name} ../small.c"))["points"], 40, "through {name}");
    }
}
