//! What both sets of tests use for the topic `pictures`.

use crate::support::harness::Task;

pub fn of_trees() -> Task {
    let task = Task::empty();
    task.write(
        "package.toml",
        r#"format = 1
task.id = "tre"
limits = { time = "5s", memory = "64MiB" }
input = { format = "n\nn - 1 lines: u v w", constraints = ["2 <= n <= 1000", "tree(n, u, v)", "1 <= w <= 999"] }
statement.en = "en.md"
sample = [{ text = "3\n1 2 777\n1 3 5\n" }]
subtask = [{ points = 100, tests = ["random n=max"] }]
solution = [{ path = "size.c", reference = true }]
"#,
    );
    let printing = |value| {
        format!(
            "#include <stdio.h>\nint main() {{ int n; scanf(\"%d\", &n); printf(\"%d\\n\", {value}); }}\n"
        )
    };
    task.write("size.c", printing("n"))
        .write("wrong.c", printing("n + (n == 4)"))
        .write("en.md", "# Tree\n\n{{samples}}\n");
    task
}
