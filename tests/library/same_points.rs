//! An import or an export keeps each solution's points, or stops.

use crate::support::building::scripted;
use crate::support::harness::{PRINTS_SUM, Task, sum_in_c};
use crate::support::same_points::{LIMIT, ONE_TEST, kattis};

fn points(task: &Task, body: &str) -> serde_json::Value {
    task.write("../try.c", sum_in_c(body)).grade("../try.c")["points"].take()
}

#[test]
fn an_assumed_limit_is_no_fact_for_a_judge_until_its_mark_is_deleted() {
    let task = kattis("", &ONE_TEST);
    task.run("import ../add .").succeeds();
    task.run("export kattis --out ../out").exits(2).says("assumed-time");
    task.change(" # assumed: the original states none", "").run("export kattis --out ../out").succeeds();
    assert_eq!(task.read(".gitattributes"), "* -text\n");
}

#[test]
fn an_export_has_the_tests_that_were_recorded() {
    let task = scripted();
    task.run("build").succeeds();
    task.change("gen 2 2", "gen 3 2").run("export kattis --out ../out").exits(2).says("SHA256SUMS");
    task.run("build").succeeds();
    task.run("export kattis --out ../out").succeeds();
}

#[test]
fn the_least_of_sums_stays_that() {
    needs!("gcc");
    let sums = "max_score: 100\nscore_aggregation: sum";
    let task = kattis(
        &format!("{LIMIT}type: scoring"),
        &[
            ("data/secret/test_group.yaml", "score_aggregation: min"),
            ("data/secret/a/test_group.yaml", sums),
            ("data/secret/b/test_group.yaml", sums),
        ],
    );
    for (group, number) in [("a", 1), ("a", 2), ("b", 3), ("b", 4), ("b", 5), ("b", 6)] {
        task.write(&format!("../add/data/secret/{group}/{number}.in"), format!("{number} 0\n"));
        task.write(&format!("../add/data/secret/{group}/{number}.ans"), format!("{number}\n"));
    }
    task.run("import ../add .").succeeds();
    let failing = |condition: &str| points(&task, &format!("b = {condition}; {PRINTS_SUM}"));
    assert_eq!(["0", "a == 1", "a == 3", "a < 3"].map(failing), [100, 50, 75, 0]);
}

#[test]
fn an_included_test_counts_as_its_subtask_says() {
    needs!("gcc");
    let task = Task::sum();
    task.write("half.sh", "#!/bin/sh\ncmp -s $2 $3 || { echo points 0.5 >&2; exit 7; }\n");
    task.add("[checker]\npath = \"half.sh\"\nprotocol = \"testlib\"")
        .change("points = 60", "points = 60\ninclude_as = \"score\"");
    let weak = format!("b += a == 2; {PRINTS_SUM}");
    assert_eq!(points(&task, &weak), 50);
    assert_eq!(points(task.change("\"score\"", "\"full\""), &weak), 20);
    assert_eq!(points(task.change("\"full\"", "\"accepted\""), &weak), 80);
}

#[test]
fn an_exported_comparison_is_as_exact_as_ours() {
    needs!("g++");
    let task = scripted();
    task.add("[checker]\nbuiltin = \"floats\"\nabsolute = 0.5\nrelative = 0.0");
    task.change("answer = \"3\"", "answer = \"1000000000000000000\"");
    task.exchange("export kattis --out ../out").succeeds();
    let compile = ["-w", "../out/output_validators/judge/judge.cpp", "-o", "../judge"];
    assert!(
        std::process::Command::new("g++")
            .args(compile)
            .current_dir(task.path(""))
            .status()
            .unwrap()
            .success()
    );
    for (answer, output, code) in [
        ("1000000000000000000", "1000000000000000060", 43),
        ("1000000000000000000", "1000000000000000000.5", 42),
        ("1e18", "999999999999999999.49", 43),
        ("-0.25", "0.25", 42),
        ("-0.25", "0.250000000000000000001", 43),
    ] {
        task.write("../answer", answer).write("../output", output);
        let mut judge = std::process::Command::new(task.path("../judge"));
        judge.args([task.path("../answer"), task.path("../answer"), task.path("")]);
        let status = judge.stdin(std::fs::File::open(task.path("../output")).unwrap()).status().unwrap();
        assert_eq!(status.code(), Some(code), "{output} for {answer}");
    }
}

#[test]
fn a_legacy_problem_keeps_its_nearest_score_and_its_stop_at_a_sample() {
    needs!("gcc");
    let task = kattis(
        "",
        &[
            ("data/sample/1.in", "7 7\n"),
            ("data/sample/1.ans", "14\n"),
            ("data/secret/a/1.in", "1 2\n"),
            ("data/secret/a/1.ans", "3\n"),
        ],
    );
    task.write("../add/problem.yaml", "type: scoring\n")
        .write("../add/data/sample/testdata.yaml", "accept_score: 0");
    task.write("../add/data/secret/testdata.yaml", "grader_flags: min\naccept_score: 100");
    task.write("../add/data/secret/a/testdata.yaml", "accept_score: 50\nreject_score: 5")
        .run("import ../add .")
        .exits(2);
    task.run("import ../add . --accept reject-score").succeeds();
    assert_eq!([points(&task, PRINTS_SUM), points(&task, "puts(\"3\");")], [50, 0]);
}
