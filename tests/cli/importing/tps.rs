//! TPS: sets of tests, validators for subtasks, a manager before a checker, and two steps.

use crate::support::harness::Task;
use crate::support::importing::{ECHOES_ARGUMENTS, original};

const CHECKER: &str = "#include <stdio.h>\nint main(int argc, char **argv) { long got = -1, want = -2;\n\
    fscanf(fopen(argv[2], \"r\"), \"%ld\", &want), fscanf(fopen(argv[3], \"r\"), \"%ld\", &got); puts(got == want ? \"1\" : \"0\"); }\n";
const DATA: &str = "@subtask samples\nmanual 1.in\n@testset tiny\npair 2 2\npair 2 2\n@subtask small\n@include tiny\npair 9 1\n\
    @subtask full\n@include tiny\npair 70 5\n";

fn task(problem: &str, files: &[(&str, &str)]) -> Task {
    let subtasks = r#"{"subtask_sensitive_validators": ["check.sh {subtask}"], "subtasks": {
        "full": {"index": 2, "score": 70}, "samples": {"index": 0, "score": 0}, "small": {"index": 1, "score": 30}}}"#;
    let solutions = r#"{"ok.cpp": {"verdict": "model_solution"}, "small.cpp": {"verdict": "incorrect", "except": {"small": "correct"}}}"#;
    let problem = format!(r#"{{"name": "add", "time_limit": 1.0, "memory_limit": 64, {problem}}}"#);
    let usual = [
        ("problem.json", &*problem),
        ("subtasks.json", subtasks),
        ("solutions.json", solutions),
        ("gen/input.header", "key\n"),
        ("gen/manual/1.in", "1 2\n"),
        ("gen/pair.c", ECHOES_ARGUMENTS),
        (
            "validator/check.sh",
            "#!/bin/sh\nread key; read a b; [ $key = key ] && { [ $1 != small ] || [ $a -le 10 ]; }\n",
        ),
        ("checker/checker.c", CHECKER),
        ("solution/ok.cpp", "long add(long a, long b) { return a + b; }\n"),
        ("solution/small.cpp", "long add(long a, long b) { return a > 10 ? 0 : a + b; }\n"),
    ];
    let task = original(&[&usual, files].concat());
    task.exchange("import ../original .").succeeds();
    task
}

fn grader(body: &str) -> String {
    format!(
        "#include <stdio.h>\nlong add(long, long);\nint main(int argc, char **argv) {{ long a, b;\n{body} }}\n"
    )
}

#[test]
fn a_script_gives_the_tests_and_contestants_get_no_secret() {
    needs!("g++", "python3");
    let grader = grader(
        "// BEGIN SECRET\nif (scanf(\"key\")) return 1;\n// END SECRET\nif (scanf(\"%ld %ld\", &a, &b) == 2) printf(\"%ld\\n\", add(a, b));",
    );
    let script = format!("print({DATA:?})\n");
    let task = task(
        r#""type": "Batch""#,
        &[
            ("gen/data.py", &script),
            ("grader/cpp/grader.cpp", &grader),
            ("public/files", "grader cpp/grader.cpp\n"),
        ],
    );
    task.run("check").succeeds().says("4 tests");
    assert!(task.read("package.toml").contains("passes = [1]"));
    assert_eq!(
        [task.read("tests-data/in/add0.in"), task.read("tests-data/in/add2a.in")],
        ["key\n1 2\n", "key\n70 5\n"]
    );
    assert!(!task.read("attachments/cpp/grader.cpp").contains("key"));
}

#[test]
fn a_managers_output_goes_to_the_checker() {
    needs!("g++");
    let manager = "#include <stdio.h>\nint main(int argc, char **argv) { long a, b;\nFILE *to = fopen(argv[2], \"a\");\n\
        FILE *from = fopen(argv[1], \"r\");\nif (scanf(\"key %ld %ld\", &a, &b) != 2) return 1;\nfprintf(to, \"%ld %ld\\n\", a, b), fflush(to);\n\
        if (fscanf(from, \"%ld\", &a) == 1) printf(\"%ld\\n\", a); }\n";
    let stub = grader("if (scanf(\"%ld %ld\", &a, &b) == 2) printf(\"%ld\\n\", add(a, b));");
    let kind = r#""type": "Communication", "has_checker": true, "grader_name": "stub""#;
    let task =
        task(kind, &[("gen/data", DATA), ("grader/manager.c", manager), ("grader/cpp/stub.cpp", &stub)]);
    task.run("check").succeeds();
    assert_eq!(task.read("tests-data/out/add2a.out"), "75\n");
}

#[test]
fn two_steps_share_nothing_but_their_file() {
    needs!("g++");
    let steps = grader(
        "static int runs; if (runs++) return 1;\n\
         if (*argv[1] == '0') return scanf(\"key %ld %ld\", &a, &b) != 2 || fprintf(fopen(argv[2], \"w\"), \"%ld\", add(a, b)) < 0;\n\
         return getchar() != EOF || fscanf(fopen(argv[2], \"r\"), \"%ld\", &a) != 1 || printf(\"%ld\\n\", a) < 0;",
    );
    let task = task(r#""type": "TwoSteps""#, &[("gen/data", DATA), ("grader/cpp/grader.cpp", &steps)]);
    task.run("check").succeeds();
    assert_eq!(task.read("tests-data/out/add2a.out"), "75\n");
}
