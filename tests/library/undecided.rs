//! What olympack cannot tell is never taken for "fits", "clean" or "passed".

use crate::support::harness::Task;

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
