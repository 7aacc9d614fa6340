//! Shrinking keeps an input's structure valid.

use super::{caught, numbers};
use crate::harness::Task;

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

#[test]
fn a_tree_shrinks_to_the_star_that_matters() {
    needs!("gcc");
    let limits = r#""2 <= n <= 200", "tree(n, u, v)""#;
    let task = declaring("n\nn - 1 lines: u v", limits, "n=max tree=star", "i > 0 && ++seen[v[i]] == 6");
    for seed in 1..=3 {
        assert_eq!(numbers(&caught(&task, &format!("try.c --seed {seed}")))[0], 7);
    }
}

#[test]
fn a_permutation_stays_one() {
    needs!("gcc");
    let falls_thrice = "i > 3 && v[i - 3] > v[i - 2] && v[i - 2] > v[i - 1] && v[i - 1] > v[i]";
    let task = declaring("n\np[n]", r#""1 <= n <= 200", "permutation(p)""#, "n=max", falls_thrice);
    for seed in 1..=3 {
        assert_eq!(numbers(&caught(&task, &format!("try.c --seed {seed}"))), [4, 4, 3, 2, 1]);
    }
}

/// Cutting the long input never gives the short one: a value has to change too.
#[test]
fn a_short_failure_is_found_from_the_pieces_of_a_long_one() {
    needs!("gcc");
    let fails = "v[1] == 700000 && (v[0] >= 25 ? v[2] == v[1] : v[0] > 1 && v[2] == v[1] + 1)";
    let task = declaring("n\na[n]", r#""1 <= n <= 30", "0 <= a <= 1e6""#, "n=max a=700000", fails);
    assert_eq!(numbers(&caught(&task, "try.c --seed 1")), [2, 700_000, 700_001]);
}

#[test]
fn cases_that_do_not_matter_are_cut() {
    needs!("gcc");
    let limits = r#""1 <= t <= 20", "n >= 1", "sum(n) <= 90", "0 <= a <= 1000""#;
    let task = declaring("t\nt times:\n  n\n  a[n]", limits, "t=max", "v[i] >= 100");
    for seed in 1..=3 {
        assert_eq!(numbers(&caught(&task, &format!("try.c --seed {seed}"))), [1, 1, 100]);
    }
}
