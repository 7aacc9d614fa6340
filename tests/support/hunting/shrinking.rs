//! What both sets of tests use for the topic `hunting::shrinking`.

use crate::support::harness::Task;

/// The reference prints 0, and `try.c` does so unless `fails` holds at some `i` of the numbers `v`.
pub fn declaring(format: &str, constraints: &str, settings: &str, fails: &str) -> Task {
    let task = Task::empty();
    let program = |fails: &str| {
        format!(
            "#include <stdio.h>\nlong v[9999], seen[9999];\nint main(void) {{\n  int count = 0, bad = 0;\n  \
             while (scanf(\"%ld\", v + count) == 1) count++;\n  \
             for (int i = 0; i < count; i++) bad |= {fails};\n  printf(\"%d\\n\", bad);\n}}\n"
        )
    };
    let manifest = format!(
        "format = 1\n[task]\nid = \"t\"\n[limits]\ntime = \"1s\"\nmemory = \"64MiB\"\n\
         [input]\nformat = '''\n{format}'''\nconstraints = [{constraints}]\n\
         [[subtask]]\npoints = 1\ntests = ['random {settings} --seed 1']\n\
         [[solution]]\npath = \"zero.c\"\nreference = true\n"
    );
    task.write("package.toml", manifest).write("zero.c", program("0")).write("try.c", program(fails));
    task
}
