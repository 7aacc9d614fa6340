//! What olympack cannot tell is never taken for "fits", "clean" or "passed".

use crate::support::harness::{Task, sum_in_c};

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
