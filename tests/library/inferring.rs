//! `infer`, and what rests on a constraint that is only seen.

use serde_json::{Value, json};

use crate::support::harness::{Task, sum_in_c};

const READS: &str = r#"#include <stdio.h>
#include <stdlib.h>
#include <string.h>
int number(long low, long high) { long x; if (scanf("%ld", &x) != 1 || x < low || x > high) exit(1); return x; }
int up[2001];
int top(int x) { return up[x] ? top(up[x]) : x; }
"#;

/// Each subtask is a list of tests, in which a `/` ends a line.
fn undeclared(subtasks: &[&[&str]], validator: Option<&str>) -> Task {
    let task = Task::empty();
    let mut text = "format = 1\ntask.id = \"t\"\n\n[limits]\ntime = \"1s\"\nmemory = \"64MiB\"\n".to_owned();
    if let Some(body) = validator {
        text += "\n[validator]\npath = \"v.c\"\nprotocol = \"kattis\"\n";
        task.write(
            "v.c",
            format!(
                "{READS}int main(int argc, char **argv) {{ int part = atoi(argv[1]); {body} return 42; }}\n"
            ),
        );
    }
    for (tests, number) in subtasks.iter().zip(1..) {
        let tests = Vec::from_iter(
            tests
                .iter()
                .map(|test| format!("{{ text = {:?}, verbatim = true }}", test.replace('/', "\n") + "\n")),
        );
        let arguments = validator.map_or(String::new(), |_| format!("validator_args = [\"{number}\"]\n"));
        text +=
            &format!("\n[[subtask]]\npoints = 50\ninclude = []\n{arguments}tests = [{}]\n", tests.join(", "));
    }
    task.write("package.toml", text);
    task
}

fn inferred(task: &Task) -> Value {
    task.run("infer --json --for 600s").succeeds().json()
}

const TREES: [&str; 5] = [
    "3/1 2 7/3 2 1",
    "5/2 1 4/2 3 9/5 3 2/4 1 9",
    "4/4 1 8/1 2 3/1 3 3",
    "6/6 1 2/3 1 2/4 3 5/2 4 1/5 4 6",
    "2/1 2 5",
];

#[test]
fn the_validator_gives_the_bounds_that_no_test_reaches() {
    needs!("gcc");
    let validator = "int n = number(2, part == 1 ? 30 : 2000);
        for (int i = 1; i < n; i++) { int u = top(number(1, n)), v = top(number(1, n)); number(-3, 777); if (u == v) return 43; up[u] = v; }";
    let task = undeclared(&[&TREES[..3], &TREES[2..]], Some(validator));
    let declaration = &inferred(&task)["declaration"];
    assert_eq!(declaration["format"], "n\nn - 1 lines: u v a\n");
    let confirmed = ["2 <= n <= MAX_N", "-3 <= a <= 777", "tree(n, u, v)"];
    assert_eq!(
        declaration["task"],
        json!({ "constants": { "MAX_N": "2000" }, "confirmed": confirmed, "seen": [] })
    );
    assert_eq!(declaration["subtasks"][0]["constants"], json!({ "MAX_N": "30" }));
    assert!(!task.read("package.toml").contains("[input]"));

    task.run("infer --save --for 600s").succeeds().says("they take all");
    assert!(task.run("random --subtask 1 n=max").succeeds().stdout.starts_with("30\n"));
    task.run("infer").exits(2).says("declares its input already");
}

#[test]
fn what_a_validator_forgets_is_kept_as_seen() {
    needs!("gcc");
    let result = inferred(&undeclared(&[&TREES], Some("number(2, 50);")));
    let task = &result["declaration"]["task"];
    assert_eq!(
        (&task["confirmed"], &task["seen"]),
        (&json!(["2 <= n <= MAX_N"]), &json!(["1 <= a <= 9", "tree(n, u, v)"]))
    );
    assert_eq!(result["unchecked"], json!(["a >= 1", "a <= 9", "tree(n, u, v)"]));
}

#[test]
fn an_equality_of_all_tests_is_kept_and_a_chance_inequality_is_not() {
    needs!("gcc");
    let task = undeclared(
        &[&["1 1 2", "9 9 1", "4 4 9", "6 6 5", "2 2 7"]],
        Some("number(1, 9), number(1, 9), number(1, 9);"),
    );
    assert_eq!(inferred(&task)["unchecked"], json!(["k == n"]));
}

#[test]
fn different_values_are_kept_only_where_chance_would_have_repeated_one() {
    needs!("gcc");
    for (step, unchecked) in [(1, json!(["distinct(a)"])), (10_000_000, json!([]))] {
        let test = |n: i64| {
            format!(
                "{n}/{}",
                Vec::from_iter((0..n).map(|i| ((i * 37 % 61 + 3) * step).to_string())).join(" ")
            )
        };
        let tests = [4, 9, 25, 50].map(test);
        let validator = "for (int n = number(1, 50); n--;) number(0, 1000000000);";
        let task = undeclared(&[&tests.each_ref().map(String::as_str)], Some(validator));
        assert_eq!(inferred(&task)["unchecked"], unchecked);
    }
}

#[test]
fn a_rule_that_the_notation_lacks_is_named_with_its_share_of_the_draws() {
    needs!("gcc");
    let validator =
        r#"if ((number(1, 900) + number(1, 900)) % 7 == 3) { fputs("bad remainder\n", stderr); return 43; }"#;
    let result =
        inferred(&undeclared(&[&["1 1", "900 900", "4 700", "800 5", "1 900", "900 1"]], Some(validator)));
    let draws = &result["draws"][0];
    assert_eq!(draws["complaints"], json!(["bad remainder"]));
    assert!(draws["small_refused"].as_u64() < draws["small"].as_u64());
}

#[test]
fn a_bound_that_an_unknown_rule_made_is_only_seen() {
    needs!("gcc");
    let primes = "int n = number(2, 1000000); for (int i = 2; i * i <= n; i++) if (n % i == 0) return 43;";
    let result = inferred(&undeclared(&[&["2", "5", "13", "101", "997"]], Some(primes)));
    let task = &result["declaration"]["task"];
    assert_eq!((&task["confirmed"], &task["seen"]), (&json!(["x >= 2"]), &json!(["x <= 997"])));
}

#[test]
fn a_grids_cells_have_their_own_bound() {
    needs!("gcc");
    let validator = r##"int n = number(1, 100), m = number(1, 100); if (n * m > 500) return 43;"##;
    let result =
        inferred(&undeclared(&[&["1 1/#", "2 3/.#./##.", "3 2/../../#.", "1 4/.#.."]], Some(validator)));
    assert_eq!(
        result["declaration"]["task"]["constants"],
        json!({ "MAX_N": "100", "MAX_M": "100", "MAX_N_M": "500" })
    );
}

#[test]
fn with_no_validator_all_is_seen_and_whatever_uses_it_says_so() {
    needs!("gcc");
    let task = undeclared(&[&["1 2", "30 4", "7 19", "5 5"]], None);
    task.write("sum.c", sum_in_c(r#"printf("%ld\n", a + b);"#))
        .add("[[solution]]\npath = \"sum.c\"\nreference = true");
    for command in ["hunt sum.c", "strengthen", "mutate"] {
        task.run(command).exits(2).says("olympack infer --save");
    }
    task.run("infer --save").succeeds().says("every constraint is only seen");
    assert!(
        task.read("package.toml").contains("seen = [\"1 <= a <= 30\", \"2 <= b <= 19\"]"),
        "{}",
        task.read("package.toml")
    );
    task.run("hunt sum.c --runs 20").succeeds().says("only seen in the tests: `1 <= a <= 30`");
    task.write("big.in", "31 4\n").run("validate big.in").exits(1).says("was only seen in the tests");
    task.write("en.md", "{{constraints}}\n").change("task.id", "statement.en = \"en.md\"\ntask.id");
    task.run("statement --out t.html").exits(2).says("would promise a limit that is only seen");
}

#[test]
fn one_subtasks_trees_show_that_vertices_count_from_zero() {
    let trees = ["3 2/0 1/2 1", "4 3/0 1/0 2/3 0", "5 4/4 0/1 4/2 1/3 1"];
    let declaration =
        inferred(&undeclared(&[&trees, &["5 4/0 1/1 2/2 0/2 2", "4 1/3 0"]], None))["declaration"].take();
    assert_eq!(declaration["base"], 0);
    assert!(declaration["subtasks"][0]["seen"].to_string().contains("tree(n, u, v)"), "{declaration}");
}

#[test]
fn tests_that_are_not_strict_give_the_same_declaration() {
    let strict = inferred(&undeclared(&[&["2/5 6", "3/1 1 8", "1/9"]], None))["declaration"].take();
    let task = undeclared(&[&["2\r/5 6 \r", "3/1  1\t8//", "1/9"]], None);
    let loose = inferred(&task)["declaration"].take();
    assert_eq!((&loose["format"], &loose["task"]), (&strict["format"], &strict["task"]));
    assert_eq!((&strict["loose_whitespace"], &loose["loose_whitespace"]), (&json!(false), &json!(true)));
    task.run("infer --save").succeeds();
    task.run("validate").succeeds();
    task.write("bad.in", "2\n5 6 7\n").run("validate bad.in").exits(1);
}

#[test]
fn with_no_declaration_it_says_how_far_it_got() {
    let task = undeclared(&[&["7 7/6 2/0 0", "9 9/3 4/5 6/8 1/2 2/0 0", "8 8/0 0"]], None);
    let before = task.read("package.toml");
    task.run("infer --save")
        .exits(1)
        .says("the tests start so")
        .says("nothing that comes before line 3 of t1a");
    assert_eq!(task.read("package.toml"), before);
}

#[test]
fn a_damaged_test_is_named() {
    let task = undeclared(&[&["1/5", "2/5/6", "3/1/2/3", "2/70/80", "4/1/2/3/4", "9/100/200/300"]], None);
    task.run("infer").exits(1).says("n lines: m").says("t1f does not have this format");
}

#[test]
fn saving_leaves_a_ready_statement_current() {
    let task = undeclared(&[&["1 2", "30 4"]], None);
    task.write("en.pdf", "%PDF-1.4\n").change("task.id", "statement.en = \"en.pdf\"\ntask.id");
    task.run("generate").succeeds();
    let before = task.read("tests-data/STATEMENTS");
    task.run("infer --save").succeeds();
    assert_ne!(task.read("tests-data/STATEMENTS"), before);
}
