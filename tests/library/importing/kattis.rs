//! Kattis's flags, scores, constants, drivers and expected results.

use crate::support::harness::sum_in_c;
use crate::support::importing::kattis::{problem, scoring};
use crate::support::importing::{SMALL_ONLY, points};

#[test]
fn every_validator_gets_the_flags_of_the_samples_and_of_each_group() {
    needs!("gcc");
    let most = "#include <stdio.h>\n#include <stdlib.h>\nint main(int argc, char **argv) { int a, b;\n\
        return argc == 2 && scanf(\"%d %d\", &a, &b) == 2 && VALUE <= atoi(argv[1]) ? 42 : 43; }\n";
    let files = [
        ("input_validators/a.c", &*most.replace("VALUE", "a")),
        ("input_validators/b/b.c", &most.replace("VALUE", "b")),
        ("data/sample/testdata.yaml", "input_validator_flags: '9'\n"),
        ("data/secret/testdata.yaml", "input_validator_flags: '3'\n"),
    ];
    problem("", &[("sample/1", 9, 9), ("secret/1", 3, 3)], &files).run("build").succeeds();
    problem("", &[("sample/1", 9, 9), ("secret/1", 3, 4)], &files)
        .run("build")
        .exits(1)
        .says("b.c ended with exit code 43");
}

#[test]
fn a_custom_grader_gives_the_points() {
    needs!("gcc");
    let grader = "#include <stdio.h>\n#include <stdlib.h>\nint main(int argc, char **argv) { int queries;\n\
        return scanf(\"AC %d\", &queries) != 1 || printf(\"AC %d\\n\", atoi(argv[1]) * 3 / queries) < 0; }\n";
    let group = |points| format!("grading: custom\ngrader_flags: '{points}'\nrange: 0 {points}\n");
    let worst = "grading: default\ngrader_flags: max\n";
    let task = problem(
        "type: scoring\nvalidation: custom score\n",
        &[("secret/a/a/1", 2, 2), ("secret/b/b/1", 2, 2), ("secret/b/b/2", 70, 5)],
        &[
            ("output_validators/v.c", &scoring("want < 9 ? 3 : 4")),
            ("graders/g.c", grader),
            ("data/secret/a/testdata.yaml", &group(30)),
            ("data/secret/b/testdata.yaml", &group(70)),
            ("data/secret/a/a/testdata.yaml", worst),
            ("data/secret/b/b/testdata.yaml", worst),
        ],
    );
    assert_eq!(points(&task), [30 + 52, 30, 0]);
}

#[test]
fn the_drafts_scoring_keys_and_constants_are_read() {
    needs!("gcc");
    let task = problem(
        "problem_format_version: 2025-09\ntype: scoring\nconstants: {small: 30, zero: {value: 0, tex: none}}\n",
        &[("secret/a/1", 2, 2), ("secret/b/1", 70, 5)],
        &[
            ("data/secret/a/testdata.yaml", "scoring: {score: '{{small}}', aggregation: min}\n"),
            ("data/secret/b/testdata.yaml", "scoring: {score: 70, aggregation: min}\n"),
            ("submissions/accepted/s.c", &sum_in_c(r#"printf("%ld\n", a + b + {{zero}});"#)),
        ],
    );
    task.run("check").succeeds();
    assert_eq!(points(&task), [100, 30, 70]);
}

#[test]
fn a_copied_test_is_one_test_again() {
    needs!("gcc");
    let group = "accept_score: 10\ngrader_flags: min\n";
    let task = problem(
        "type: scoring\n",
        &[
            ("secret/a/1", 2, 2),
            ("secret/a/2", 70, 5),
            ("secret/b/1", 2, 2),
            ("secret/b/2", 70, 5),
            ("secret/b/3", 1, 3),
            ("secret/c/1", 70, 5),
        ],
        &["a", "b", "c"]
            .map(|name| format!("data/secret/{name}/testdata.yaml"))
            .each_ref()
            .map(|name| (name.as_str(), group)),
    );
    assert_eq!(task.run("tests --json").json()["tests"].as_array().unwrap().len(), 3);
    assert_eq!(points(&task), [30, 0, 10]);
    // Two tests with the same answer keep a file each.
    assert!(task.has("tests-data/manual/secret/b/3.out"));
}

#[test]
fn expected_results_come_from_folders_rules_and_comments() {
    needs!("gcc");
    let (small, graded) =
        (sum_in_c(SMALL_ONLY), format!("// @EXPECTED_GRADES@ WA AC\n{}", sum_in_c(SMALL_ONLY)));
    let rules = "other/{by-group,none}.c:\n  secret/a: {permitted: [AC]}\n  secret/b: {required: [WA]}\nother/by-score.c: {score: 70}\n";
    let task = problem(
        "problem_format_version: 2025-09\ntype: scoring\n",
        &[("secret/a/1", 2, 2), ("secret/b/1", 70, 5)],
        &[
            ("data/secret/a/test_group.yaml", "max_score: 30\n"),
            ("data/secret/b/test_group.yaml", "max_score: 70\n"),
            ("submissions/submissions.yaml", rules),
            ("submissions/other/by-group.c", &small),
            ("submissions/other/by-score.c", &small),
            ("submissions/rejected/graded.c", &graded),
            ("submissions/time_limit_exceeded/slow.c", &small),
            ("submissions/wrong_answer/wrong.c", &small),
        ],
    );
    let ran =
        task.run("check").exits(1).says("by-score.c should earn 70").says("graded.c should fail subtask 1");
    ran.says("slow.c may fail only with TLE")
        .never_says("by-group.c should")
        .never_says("wrong.c should")
        .never_says("wrong.c may");
}
