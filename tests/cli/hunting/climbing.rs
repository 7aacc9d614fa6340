//! Following time and memory upward, and saving what is found as a command.

use super::caught;
use super::shrinking::declaring;
use crate::harness::Task;

/// `try.c` loops for ever where `is_slow` holds of the array.
fn slow_where(is_slow: &str) -> Task {
    let task = declaring("n\na[n]", r#""1 <= n <= 5000", "0 <= a <= 1e9""#, "n=3", "0");
    let source = format!(
        "#include <stdio.h>\nlong a[5000];\nint main(void) {{\n  int n, falls = 0;\n  scanf(\"%d\", &n);\n  \
         for (int i = 0; i < n; i++) scanf(\"%ld\", a + i), falls += i && a[i] < a[i - 1];\n  \
         for (volatile int slow = {is_slow}; slow;) {{}}\n  puts(\"0\");\n}}\n"
    );
    task.write("try.c", source).change("time = \"1s\"", "time = \"0.3s\"");
    task
}

#[test]
fn a_slowdown_at_one_shape_is_found_and_saved_as_a_command() {
    needs!("gcc");
    let task = slow_where("n == 5000 && falls > 4900");
    let catch = caught(&task, "try.c --seed 1 --save");
    assert_eq!(catch["verdict"], "TLE");
    assert!(task.read("package.toml").contains("\"random n=") && !task.has("tests-data/manual"));
    assert_eq!(task.grade("try.c")["points"], 0);
}

#[test]
fn the_worst_input_is_reported_when_nothing_is_found() {
    needs!("gcc");
    let task = slow_where("0");
    let result = task.run("hunt try.c --for 1s --json").succeeds().result();
    assert!(result["slowest"]["share_of_limit"].as_f64().unwrap() < 1.0);
    assert!(result["most_memory"]["share_of_limit"].as_f64().unwrap() > 0.0);
    task.run("hunt try.c --for 1s").succeeds().says("the worst inputs seen").says("% of the limit");
}

#[test]
fn slowest_takes_the_reference_and_writes_its_input() {
    needs!("gcc");
    let task = slow_where("0");
    let result = task.run("hunt --slowest --for 1s --out slow.in --json").succeeds().result();
    assert_eq!(result["solution"], "zero.c");
    task.run("validate slow.in").succeeds();
}
