//! What both sets of tests use for the topic `hunting::climbing`.

use crate::support::harness::Task;
use crate::support::hunting::shrinking::declaring;

/// `try.c` loops for ever where `is_slow` holds of the array.
pub fn slow_where(is_slow: &str) -> Task {
    let task = declaring("n\na[n]", r#""1 <= n <= 5000", "0 <= a <= 1e9""#, "n=3", "0");
    let source = format!(
        "#include <stdio.h>\nlong a[5000];\nint main(void) {{\n  int n, falls = 0;\n  scanf(\"%d\", &n);\n  \
         for (int i = 0; i < n; i++) scanf(\"%ld\", a + i), falls += i && a[i] < a[i - 1];\n  \
         for (volatile int slow = {is_slow}; slow;) {{}}\n  puts(\"0\");\n}}\n"
    );
    task.write("try.c", source).change("time = \"1s\"", "time = \"0.3s\"");
    task
}
