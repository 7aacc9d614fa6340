//! What both sets of tests use for the topic `importing::kattis`.

use crate::support::harness::Task;
use crate::support::importing::original;

pub const LIMITS: &str = "limits: {time_limit: 1}\n";

/// Each test is its path under `data/`, and its two numbers.
pub fn problem(settings: &str, tests: &[(&str, u32, u32)], files: &[(&str, &str)]) -> Task {
    let task = original(files);
    task.write("../original/problem.yaml", format!("{LIMITS}{settings}"));
    for (name, a, b) in tests {
        task.write(&format!("../original/data/{name}.in"), format!("{a} {b}\n"));
        task.write(&format!("../original/data/{name}.ans"), format!("{}\n", a + b));
    }
    task.exchange("import ../original .").succeeds();
    task
}

/// Gives a right output this score.
pub fn scoring(score: &str) -> String {
    format!(
        "#include <stdio.h>\nint main(int argc, char **argv) {{ long got = -1, want; char path[999];\n\
         if (fscanf(fopen(argv[2], \"r\"), \"%ld\", &want) != 1 || scanf(\"%ld\", &got) != 1 || got != want) return 43;\n\
         sprintf(path, \"%sscore.txt\", argv[3]); fprintf(fopen(path, \"w\"), \"%d\", {score}); return 42; }}\n"
    )
}
