//! What both sets of tests use for the topic `strengthening`.

use crate::support::harness::Task;

pub const MANIFEST: &str = r#"format = 1
[task]
id = "top"
[limits]
time = "5s"
memory = "256MiB"
[constants]
N = 300
[input]
format = "n m\nm lines: a[n]"
constraints = ["n >= 1", "m >= 1", "n * m <= N", "-50 <= a <= 50", "sum(sum(abs(a))) <= 40 * N + 1"]

[[subtask]] # kept
points = 40
constants = { N = 12 }
tests = []

[[subtask]]
points = 60
tests = []

[[solution]]
path = "top.c"
reference = true
"#;

/// Prints the greatest value, after `first` has run.
pub fn program(first: &str) -> String {
    format!(
        "#include <stdio.h>\n#include <stdlib.h>\nint main(void) {{\n  int n, m, a, best = -99;\n  \
         if (scanf(\"%d %d\", &n, &m) != 2) return 1;\n  {first}\n  \
         while (scanf(\"%d\", &a) == 1)\n    if (a > best) best = a;\n  printf(\"%d\\n\", best);\n}}\n"
    )
}

pub fn bare() -> Task {
    let task = Task::empty();
    task.write("package.toml", MANIFEST).write("top.c", program(""));
    task
}
