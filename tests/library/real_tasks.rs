//! Real olympiad tasks, declared in `tests/fixtures/tasks`, show the reach of the notation.

use std::collections::BTreeSet;
use std::fs;

use crate::support::harness::{Task, repository};

/// The task, the subtask (0 for the task's own limits), an input with `|` between its lines, and the reason.
const REFUSED: &[(&str, u32, &str, &str)] = &[
    ("ancient-circus", 0, "0 0|0.1 0.2|0.3 0.6", "!="),
    ("ancient-circus", 0, "0 0|1000.000001 0|0 1", "abs(x) <= 1000"),
    ("ancient-circus", 0, "0 0|0.1234567 0|0 1", "x[2]"),
    ("andrey-and-problem", 0, "1|1.000001", "p <= 1"),
    ("andrey-and-problem", 1, "1|0.500001", "p <= 0.5"),
    ("ball-machine", 0, "3 1|0|3|2|1 1", "tree("),
    ("ball-machine", 2, "2 2|2|0|1 1|1 1", r#"count("1") == 1"#),
    ("conspiracy", 0, "3|2 3 2|1 1|1 1", "increasing(a)"),
    ("conspiracy", 0, "2|1 1|1 1", "a[i][j] != i"),
    ("crocodile", 0, "3 2 1|0 1 4|1 0 5|1", "simple(u, v)"),
    ("crocodile", 0, "3 2 2|0 1 4|0 2 5|1 1", "distinct(p)"),
    ("digital-circuit", 0, "2 1 1|-1 1 1|0|2 2", "p[i] < min(i, n)"),
    ("digital-circuit", 0, "1 1 1|-1 0|2|1 1", "a in [0, 1]"),
    ("dreaming", 0, "5 3 1|0 1 1|1 2 1|2 0 1", "forest(n, a, b)"),
    ("dynamic-diameter", 0, "2 1 10|1 2 10|0 3", "c < w"),
    ("dynamic-diameter", 3, "3 1 10|3 2 1|1 2 0|1 3", "min(a, b) == 1"),
    ("elephants", 0, "2|100 100|1 2|2 2", "permutation(b)"),
    ("elephants", 2, "3|500 200 300|2 1 3|1 3 2", "b[a] == a[b]"),
    ("islands", 0, "2|2 1|2 1", "to[i] != i"),
    ("islands", 1, "3|2 1|1 1|1 1", "permutation(to)"),
    ("keys", 0, "2 1|0 1|1 1 0", "u != v"),
    ("magic-tree", 0, "3 1 2|1|3|2 2 1", "p[i] <= i"),
    ("magic-tree", 2, "3 1 2|1|2|2 2 7", "v not in p"),
    ("mechanical-doll", 0, "2 2|1 3", "a <= m"),
    ("mechanical-doll", 2, "2 3|1 1 1", "freq(a) <= 2"),
    ("mecho", 0, "2 1|MM|HD", r#"g == "M""#),
    ("mecho", 0, "2 1|MD|Hx", "g[2][2]"),
    ("mecho", 0, "2 1|MD|GT", r#"g == "H""#),
    ("meteors", 0, "2 3|1 3 1|5 9|1|3 1 4", "o[2]"),
    ("mutating-dna", 0, "2 1|AG|AT|0 1", "matches(a"),
    ("mutating-dna", 0, "2 1|AT|ATT|0 1", "len(b)"),
    ("mutating-dna", 3, "2 1|AT|AC|0 1", r#"b in "AT""#),
    ("parsas-tree", 0, "2|2|1 2|3 4|1 2|2|1 1|1 1|1 1", "tree(n, u, v)"),
    ("parsas-tree", 1, "3|2|1 1|1 1|1 2|2|1 1|1 1|1 2|2|1 1|1 1|1 2", "sum(n) <= 5"),
    ("polygons", 0, "3|0 0|9 0|0 9|3|1 1|1 2|2 1", "sum(x[i]"),
    ("polygons", 0, "3|0 0|0 9|9 0|3|1 1|1 2|1 1", "distinct(p, q)"),
    ("race", 0, "4 1|0 1 1|1 2 1|2 0 1", "tree(n, u, v)"),
    ("race", 0, "2 1|1 2 1", "tree(n, u, v)"),
    ("race", 1, "3 1|0 1 1|0 2 1", "u[i] == i"),
    ("rally", 0, "3 3|1 2|2 3|3 1", "dag(n, a, b)"),
    ("rectangles", 0, "2 2|1 2|3 7000001", "a[1][1]"),
    ("rectangles", 6, "1 2|1 2", "a <= 1"),
    ("shoes", 0, "2|1 1 -1 2", "freq(s)"),
    ("shoes", 4, "2|-2 -1 1 2", "s[i + n]"),
    ("split", 0, "4 3|1 1 2|0 1|1 2|2 0", "connected(n, p, q)"),
    ("split", 1, "4 3|1 1 2|0 1|0 2|0 3", "degree(n, p, q)"),
    ("spreadsheets", 0, "1|R7C", "matches(cell"),
    ("tracks-in-the-snow", 0, "2 2|RR|.F", "g[1][1] == g[h][w]"),
    ("tracks-in-the-snow", 0, "2 2|RR|R", "g[2][2]"),
    ("triangle", 0, "3|1|2 3|4 5", "a[3][3]"),
    ("triangle", 0, "2|1|2 100", "a[2][2]"),
    ("type-printer", 0, "2|tea|tea", "distinct(w)"),
    ("type-printer", 0, "1|Tea", "matches(w"),
    ("wall", 0, "5 1|2 3 2 1", "l <= r"),
    ("wall", 0, "5 1|3 1 2 1", "`3`"),
    ("wall", 2, "5 2|2 0 1 1|1 0 1 1", "sorted"),
    ("winner", 0, "1|ola -1001", "abs(score) <= 1000"),
    ("winner", 0, "1|ola -0", "score[1]"),
    ("xor-multiset", 0, "1|+ 5", r#"count("?") >= 1"#),
    ("xor-multiset", 0, "1|? 0", "1 <= x"),
    ("xor-multiset", 0, "1|* 1", "`*`"),
];

fn declared(name: &str) -> Task {
    let task = Task::empty();
    task.write("package.toml", fs::read(repository(&format!("tests/fixtures/tasks/{name}.toml"))).unwrap());
    task
}

fn names() -> BTreeSet<String> {
    let files = fs::read_dir(repository("tests/fixtures/tasks")).unwrap();
    files.map(|file| file.unwrap().path().file_stem().unwrap().to_str().unwrap().to_owned()).collect()
}

#[test]
fn every_task_accepts_its_own_tests() {
    for name in names() {
        let ran = declared(&name).run("validate");
        assert_eq!(ran.code, Some(0), "{name}\n{}\n{}", ran.stdout, ran.stderr);
    }
}

#[test]
fn every_task_has_an_input_to_refuse() {
    assert_eq!(names(), REFUSED.iter().map(|(name, ..)| (*name).to_owned()).collect());
}

#[test]
fn wrong_inputs_are_refused_for_the_right_reason() {
    for (name, subtask, lines, reason) in REFUSED {
        let task = declared(name);
        task.write("wrong.in", format!("{}\n", lines.replace('|', "\n")));
        let ran = if *subtask == 0 {
            task.run("validate wrong.in")
        } else {
            task.run("validate wrong.in").succeeds();
            task.run(&format!("validate wrong.in --subtask {subtask}"))
        };
        ran.exits(1).says(reason);
    }
}
