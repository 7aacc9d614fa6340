//! `review`.

use serde_json::{Value, json};

use crate::browser::Browser;
use crate::support::harness::{PRINTS_SUM, Task, repository, sum_in_c};
use crate::support::importing::original;
use crate::support::secrets::files_under;

/// It takes `a` up to its argument, and `b` up to 9.
const VALIDATOR: &str = r#"#include <stdio.h>
#include <stdlib.h>
int main(int argc, char **argv) {
    int a, b, most = argc > 1 ? atoi(argv[1]) : 9;
    return scanf("%d %d", &a, &b) == 2 && 1 <= a && a <= most && 1 <= b && b <= 9 ? 42 : 43;
}
"#;
const SUM_IN_PYTHON: &str = "print(sum(map(int, input().split())))\n";

fn wrong_if(condition: &str) -> String {
    sum_in_c(&format!(r#"printf("%ld\n", a + b + ({condition}));"#))
}

/// A Kattis problem of two groups, in whose tests `b` is never 7.
fn kattis(more: &[(&str, &str)]) -> Task {
    let task = original(&[
        ("problem.yaml", "name: Sum\ntype: scoring\nlimits:\n  time_limit: 2\n  memory: 256\n"),
        ("input_validators/v.c", VALIDATOR),
        (
            "data/secret/small/testdata.yaml",
            "accept_score: 40\ngrader_flags: min\ninput_validator_flags: \"3\"\n",
        ),
        ("data/secret/large/testdata.yaml", "accept_score: 60\ngrader_flags: min\n"),
    ]);
    for (group, a, b) in
        [("small", 1, 2), ("small", 3, 1), ("small", 2, 9), ("large", 9, 9), ("large", 1, 1), ("large", 6, 3)]
    {
        task.write(&format!("../original/data/secret/{group}/{a}{b}.in"), format!("{a} {b}\n"));
        task.write(&format!("../original/data/secret/{group}/{a}{b}.ans"), format!("{}\n", a + b));
    }
    more.iter().for_each(|(name, text)| _ = task.write(&format!("../original/submissions/{name}"), text));
    task
}

fn reviewed(task: &Task, options: &str, code: i32) -> Value {
    task.run(&format!("review ../original --runs 400 --seed 1 --json {options}")).exits(code).json()["tasks"]
        [0]
    .take()
}

fn summaries(review: &Value) -> Vec<&str> {
    review["findings"]
        .as_array()
        .unwrap()
        .iter()
        .map(|finding| finding["summary"].as_str().unwrap())
        .collect()
}

#[test]
fn the_majority_outvotes_the_first_correct_solution_and_the_source_is_left_alone() {
    needs!("gcc", "python3");
    let task = kattis(&[
        ("accepted/a.c", &wrong_if("a == 9 && b == 7")),
        ("accepted/b.c", &sum_in_c(PRINTS_SUM)),
        ("accepted/c.py", SUM_IN_PYTHON),
        ("partially_accepted/few.c", &wrong_if("a > 3 || b == 7")),
    ]);
    let before = files_under(&task, "../original");
    let review = reviewed(&task, "--tests ../new --html ../page.html", 1);
    assert_eq!(files_under(&task, "../original"), before);
    let [first, second] = [0, 1].map(|index| &review["findings"][index]);
    assert!(summaries(&review)[0].contains("a.c` is labelled correct, and fails"), "{review}");
    assert_eq!((&first["found"]["input"], &first["found"]["expected"]), (&json!("9 7\n"), &json!("16\n")));
    assert!(summaries(&review)[1].contains("few.c` keeps 40 points"), "{review}");
    assert_eq!(
        (&second["kind"], &second["found"]["input"], &second["caveats"]),
        (&json!(2), &json!("1 7\n"), &json!([]))
    );

    for finding in [first, second] {
        task.run(finding["repeat"].as_str().unwrap().strip_prefix("olympack ").unwrap()).exits(1).says("WA");
    }
    let written = files_under(&task, "../new");
    let has = |group: &str, extension: &str, text: &str| {
        let is_it =
            |name: &str| name.contains(&format!("data/secret/{group}/review-")) && name.ends_with(extension);
        written.iter().any(|(name, content)| is_it(name) && content == text.as_bytes())
    };
    assert!(has("large", ".in", "9 7\n") && has("large", ".ans", "16\n") && has("small", ".ans", "8\n"));
    assert!(task.read("../page.html").contains("Flawed solutions that keep points"));
}

#[test]
fn two_solutions_that_disagree_give_no_test() {
    needs!("gcc", "python3");
    let task = kattis(&[
        ("accepted/a.py", SUM_IN_PYTHON),
        ("accepted/b.py", "a, b = map(int, input().split())\nprint(a + b + (b == 7))\n"),
    ]);
    let review = reviewed(&task, "--tests ../new", 1);
    assert!(summaries(&review).iter().all(|summary| summary.contains("disagree")), "{review}");
    assert!(!task.has("../new"));
}

#[test]
fn an_input_that_a_correct_solution_asserts_against_gives_no_test() {
    needs!("gcc", "python3");
    let asserting = "a, b = map(int, input().split())\nassert b != 7\nprint(a + b)\n";
    let task = kattis(&[("accepted/a.py", SUM_IN_PYTHON), ("accepted/b.py", asserting)]);
    assert_eq!(reviewed(&task, "--tests ../new", 1)["findings"][0]["found"]["verdict"], "RE");
    assert!(!task.has("../new"));
}

#[test]
fn a_crash_of_the_only_correct_solution_is_a_finding_and_a_seen_limit_is_said() {
    needs!("gcc");
    let task = kattis(&[("accepted/a.c", &sum_in_c(&format!("if (b == 7) abort(); {PRINTS_SUM}")))]);
    std::fs::remove_dir_all(task.path("../original/input_validators")).unwrap();
    let finding = &reviewed(&task, "", 1)["findings"][0];
    assert_eq!((&finding["kind"], &finding["found"]["verdict"]), (&json!(1), &json!("RE")));
    assert!(finding["caveats"].to_string().contains("no validator has checked the input"), "{finding}");
}

#[test]
fn a_subtask_that_no_validator_sets_apart_gets_a_caveat_and_no_test() {
    needs!("gcc", "python3");
    let task = kattis(&[
        ("accepted/a.py", SUM_IN_PYTHON),
        ("partially_accepted/few.c", &wrong_if("a > 3 || b == 7")),
    ]);
    task.write("../original/data/secret/small/testdata.yaml", "accept_score: 40\ngrader_flags: min\n");
    std::fs::rename(task.path("../original/data/secret/small"), task.path("../original/data/secret/few"))
        .unwrap();
    let review = reviewed(&task, "--tests ../new", 1);
    assert!(
        review["findings"][0]["caveats"]
            .to_string()
            .contains("no validator tells subtask 1 from a later one"),
        "{review}"
    );
    assert!(!task.has("../new"));
}

#[test]
fn a_bad_solution_that_sinol_records_with_full_points_has_no_vote() {
    needs!("gcc");
    let scores = ["abc", "abcb1", "abcb2"]
        .map(|name| format!("  {name}.c: {{expected: {{1: {{points: 100, status: OK}}}}, points: 100}}\n"));
    let task = original(&[
        (
            "config.yml",
            &format!(
                "sinol_task_id: abc\ntime_limit: 2000\nmemory_limit: 65536\nsinol_expected_scores:\n{}",
                scores.concat()
            ),
        ),
        ("in/abc1a.in", "1 2\n"),
        ("in/abc1b.in", "3 1\n"),
        ("in/abc1c.in", "2 2\n"),
        ("prog/abc.c", &sum_in_c(PRINTS_SUM)),
        ("prog/abcb1.c", &wrong_if("a + b == 2")),
        ("prog/abcb2.c", &wrong_if("a * b == 1")),
    ]);
    let review = reviewed(&task, "--tests ../new", 1);
    assert!(summaries(&review)[0].contains("abcb") && review["findings"][0]["kind"] == 2, "{review}");
    assert!(review["notes"].to_string().contains("with no validator"), "{review}");
    let written = files_under(&task, "../new");
    assert!(
        written.iter().any(|(name, content)| name.contains("out/abc1z") && content == b"2\n"),
        "{written:?}"
    );
}

#[test]
fn a_checker_that_stops_at_a_better_output_shows_the_wrong_answer_and_one_that_needs_a_secret_stops_the_search()
 {
    needs!("gcc", "python3");
    let checker = "import sys\nanswer, output = int(open(sys.argv[2]).read()), int(input())\n\
                   sys.exit(42 if output == answer else 43 if output > answer else 1)\n";
    let task = kattis(&[("accepted/a.c", &wrong_if("b == 7")), ("accepted/b.py", SUM_IN_PYTHON)]);
    task.write("../original/problem.yaml", task.read("../original/problem.yaml") + "validation: custom\n");
    task.write("../original/output_validators/check.py", checker);
    let finding = &reviewed(&task, "", 1)["findings"][0];
    assert_eq!(
        (&finding["kind"], &finding["solution"]),
        (&json!(1), &json!("solutions/accepted/a.c")),
        "{finding}"
    );

    task.write("../original/submissions/accepted/a.c", sum_in_c(r#"printf("%ld\n", -a - b);"#));
    task.write(
        "../original/output_validators/check.py",
        checker.replace("int(input())", "-int(input())").replace("else 1", "else 43"),
    );
    assert!(reviewed(&task, "", 2)["unsearched"].to_string().contains("without its own answer file"));
}

#[test]
fn a_planted_bug_that_the_tests_miss_can_be_repeated() {
    needs!("gcc");
    let body = r#"long sum = a + b;
    if (b == 7) sum = b + a;
    printf("%ld\n", sum);"#;
    let task = kattis(&[("accepted/a.c", &sum_in_c(body))]);
    let review = task.run("review ../original --runs 400 --seed 1 --json").exits(1).json()["tasks"][0].take();
    let finding = &review["findings"][0];
    assert_eq!(finding["kind"], 3);
    assert!(finding["diff"].as_str().unwrap().contains("b == 7"), "{finding}");
    task.run(finding["repeat"].as_str().unwrap().strip_prefix("olympack ").unwrap()).exits(1).says("WA");
}

#[test]
fn a_sound_task_leaves_nothing_behind_and_one_that_cannot_be_searched_says_why() {
    needs!("gcc", "python3");
    let task = kattis(&[("accepted/a.py", SUM_IN_PYTHON), ("accepted/broken.c", "int main(")]);
    let review = reviewed(&task, "", 0);
    assert!(
        review["notes"].to_string().contains("broken.c is left out: it does not compile here"),
        "{review}"
    );
    assert!(review["new_inputs"].as_u64() > Some(0));
    assert_eq!(task.path("../user-cache/olympack/reviews").read_dir().unwrap().count(), 0);

    task.write("../original/submissions/accepted/a.py", "print(0)\n");
    task.run("review ../original")
        .exits(2)
        .says("no solution that is labelled correct passes all the tests here");
    task.write("../mine.html", "mine")
        .run("review ../original --html ../mine.html")
        .exits(2)
        .says("olympack did not write it");
}

#[test]
fn a_checker_that_no_test_could_be_tried_on_stops_the_search() {
    needs!("gcc");
    let task = Task::sum();
    task.write("v.c", VALIDATOR).write("check.sh", "#!/bin/sh\nexit 42\n");
    task.change("[[sample]]\ntext = \"1 2\\n\"\nanswer = \"3\"\n", "");
    task.change(r#"["gen 2 2", "gen 10 700"]"#, r#"[{ run = "gen 10 2", validator_args = ["10"] }]"#);
    task.change(r#"["gen 500 600", "gen 1000 0"]"#, r#"[{ run = "gen 500 6", validator_args = ["500"] }]"#);
    task.change("points = 40", "points = 40\ninclude = []")
        .change("points = 60", "points = 60\ninclude = []");
    task.add("[validator]\npath = \"v.c\"\nprotocol = \"kattis\"\n[checker]\npath = \"check.sh\"\nprotocol = \"kattis\"");
    task.run("review . --runs 40").exits(2).says("none shows whether new inputs can be judged");
}

#[test]
fn a_package_of_ours_runs_without_its_grants() {
    needs!("gcc");
    let task = Task::sum();
    let mark = task.path("../mark");
    std::fs::create_dir(&mark).unwrap();
    task.write("gen.sh", format!("#!/bin/sh\n(: > {}/ran) 2>/dev/null\necho $1 $2\n", mark.display()));
    task.add(&format!("[sandbox]\nwrites = [{:?}]", mark.display().to_string()));
    let before = files_under(&task, "");
    task.run("review . --runs 40").says("without the files and variables that package.toml grants");
    assert!(!task.has("../mark/ran") && files_under(&task, "") == before);
    task.run("generate").succeeds();
    assert!(task.has("../mark/ran"));
}

#[test]
fn a_contest_goes_on_without_a_task_that_cannot_be_read() {
    needs!("gcc", "python3");
    let task = kattis(&[("accepted/a.py", SUM_IN_PYTHON)]);
    task.write("../day/bad/problem.yaml", "name: [");
    std::fs::rename(task.path("../original"), task.path("../day/sum")).unwrap();
    let tasks = task.run("review ../day --runs 40 --json").exits(2).json()["tasks"].take();
    assert_eq!((&tasks[0]["task"], &tasks[0]["unsearched"]), (&json!("sum"), &Value::Null));
    assert!(tasks[1]["unsearched"].to_string().contains("problem.yaml"), "{tasks}");
}

#[test]
fn the_readmes_example_has_its_findings_on_an_accessible_page() {
    needs!("g++", "chromedriver");
    let (task, source) = (Task::empty(), repository("docs/example-kattis"));
    let ran = task.run(&format!("review {} --runs 300 --seed 1 --html page.html", source.display())).exits(1);
    ran.says("short.cpp` is labelled correct, and fails")
        .says("narrow.cpp` keeps 100 points")
        .says("no test reaches `n <= 1000`");
    let browser = Browser::open(&task, &format!("file://{}", task.path("page.html").display()));
    browser.wait_for("details", "short.cpp");
    browser.assert_accessible();
}
