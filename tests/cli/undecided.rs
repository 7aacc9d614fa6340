//! What olympack cannot tell is never taken for "fits", "clean" or "passed".

use crate::harness::{Task, sum_in_c};

/// A task whose reference echoes its input.
fn echoing(rest: &str) -> Task {
    let task = Task::empty();
    let start = "format = 1\ntask.id = \"a\"\nlimits = { time = \"1s\", memory = \"64MiB\" }\n\
                 solution = [{ path = \"ref.sh\", reference = true }]\n";
    task.write("package.toml", format!("{start}{rest}"))
        .write("ref.sh", "#!/bin/sh\nread line\necho $line\n");
    task
}

#[test]
fn a_test_joins_a_subtask_only_if_that_is_known() {
    let task = echoing(
        r#"input = { format = "n", constraints = ["2 <= n <= 2e9"] }
subtask = [
  { points = 30, constraints = ["n % d != 0 for d in 2..n - 1"], tests = [{ text = "7" }] },
  { points = 70, tests = [{ text = "1000000007" }] },
]"#,
    );
    task.run("build").exits(2).says("cannot tell whether a2a meets `n % d != 0").says("package.toml:7");
    task.change("n - 1\"", "n - 1\", \"n <= 1000\"");
    assert_eq!(task.run("tests --json").succeeds().json()["tests"][1]["subtasks"].to_string(), "[2]");
}

#[test]
fn a_constant_with_a_point_divides_with_decimals() {
    let task = echoing(
        r#"constants = { PARTS = 2.0, N = 1e1, THIRD = "N / 3" }
input = { format = "n k", constraints = ["k >= n / PARTS", "k <= THIRD", "n <= N"] }
subtask = [{ points = 100, tests = [{ text = "5 3" }] }]"#,
    );
    task.write("low.in", "5 2\n").run("validate low.in").exits(1);
    task.run("validate").succeeds();
    task.change("2.0", "2").run("validate low.in").succeeds();
}

#[test]
fn floats_are_compared_exactly() {
    let task = echoing(
        r#"checker = { builtin = "floats", absolute = 1e-6 }
subtask = [{ points = 100, tests = [{ text = "1000000000000000000 0.3" }] }]"#,
    );
    for (output, points) in [
        ("1000000000000000060 0.3", 0),
        ("1000000000000000000.000002 0.3", 0),
        ("1e18 0.3000010000000000001", 0),
        ("999999999999999999.999999 0.300001", 100),
    ] {
        task.write("say.sh", format!("#!/bin/sh\necho {output}\n"));
        assert_eq!(task.grade("say.sh")["points"], points, "{output}");
    }
}

#[test]
fn a_failed_computation_is_no_answer() {
    let task = echoing(
        r#"checker = { builtin = "floats", tolerance = 1e-6 }
subtask = [{ points = 100, tests = [{ text = "1 -nan" }, { text = "2" }] }]"#,
    );
    task.run("build").exits(2).says("prints `-nan`");
    task.change("-nan", "inf").run("check --strict").exits(1).says("a1a (`inf`)");
}

/// It spins for so much CPU time, and then adds.
fn spinning(seconds: f64) -> String {
    let spin =
        format!("while (clock() < CLOCKS_PER_SEC * {seconds}) for (volatile int i = 0; i < 99999; i++);");
    format!("#include <time.h>\n{}", sum_in_c(&format!("{spin} printf(\"%ld\\n\", a + b);")))
}

fn timed(solutions: &str) -> Task {
    let task = Task::empty();
    task.write(
        "package.toml",
        format!(
            r#"format = 1
task.id = "a"
limits = {{ time = "500ms", memory = "64MiB" }}
subtask = [{{ points = 100, tests = [{{ text = "1 2" }}] }}]
solution = [{{ path = "ref.c", reference = true }}, {solutions}]"#
        ),
    );
    task
}

#[test]
fn a_longer_limit_is_advised_only_if_the_slow_solution_was_seen_to_miss_it() {
    needs!("gcc");
    let task = timed(r#"{ path = "slow.c", passes = [], fails_with = ["TLE"] }"#);
    task.write("ref.c", spinning(0.31));
    let advised =
        || task.run("check --json").succeeds().json()["timing"]["languages"][0]["advised_limit_ms"].take();
    task.write("slow.c", spinning(0.9));
    assert!(advised().is_null());
    task.write("slow.c", spinning(99.0));
    assert!(advised().as_u64().is_some_and(|limit| limit >= 1000));
}

#[test]
fn a_solution_that_must_earn_points_is_timed() {
    needs!("gcc");
    let task = timed(r#"{ path = "tight.c", earns = { 1 = [50, 100] } }"#);
    task.write("ref.c", spinning(0.0)).write("tight.c", spinning(0.3));
    task.run("check").says("tight.c takes").says("over half of its limit");
}
