//! The built-in generator.

use crate::support::harness::{Task, repository};
use crate::support::random::{declaring, drawn};

#[test]
fn max_and_min_respect_coupled_constraints() {
    let limits = r#""n >= 1", "m >= 1", "n * m <= 3000", "0 <= a <= 1e6""#;
    let matrix = |settings| drawn("n m\nm lines: a[n]", limits, settings);
    assert_eq!(matrix("n=70 m=max")[0], [70, 42]);
    assert_eq!(matrix("m=max")[0], [1, 3000]);
    assert_eq!(matrix("n=min m=2 a=max"), [vec![1, 2], vec![1_000_000], vec![1_000_000]]);
    let mut values = matrix("n=100 m=1 a=2..5").remove(1);
    values.sort_unstable();
    values.dedup();
    assert_eq!(values, [2, 3, 4, 5]);
    assert_eq!(
        drawn(
            "n m\nm lines: u v",
            r#""1 <= n <= 30", "m <= 1e6", "connected(n, u, v)", "simple(u, v)""#,
            "n=max m=max"
        )[0],
        [30, 435]
    );
}

#[test]
fn max_finds_a_rare_value_far_below_the_bound() {
    assert_eq!(drawn("n", r#""1 <= n <= 100_000", "2^17 % n == 0""#, "n=max"), [[65_536]]);
}

#[test]
fn cases_share_a_sum_fairly() {
    let sizes = |settings| {
        drawn("t\nt times:\n  n", r#""1 <= t <= 100", "n >= 1", "sum(n) <= 1000""#, settings)
            .concat()
            .split_off(1)
    };
    assert_eq!(sizes("t=4 n=max"), [250; 4]);
    assert_eq!(sizes("t=max n=300").len(), 3);
    assert!(sizes("t=100").iter().filter(|&&size| size > 1).count() > 80);
}

#[test]
fn trees_come_in_the_hard_shapes() {
    for (shape, most_degree, leaves) in
        [("path", 2, 2), ("star", 62, 62), ("binary", 3, 32), ("broom", 32, 32)]
    {
        let lines =
            drawn("n\nn - 1 lines: u v", r#""n <= 100", "tree(n, u, v)""#, &format!("n=63 tree={shape}"));
        let degrees: Vec<usize> = (1..=63)
            .map(|vertex| lines[1..].iter().flatten().filter(|&&end| end == vertex).count())
            .collect();
        assert_eq!(
            (*degrees.iter().max().unwrap(), degrees.iter().filter(|&&degree| degree == 1).count()),
            (most_degree, leaves),
            "{shape}"
        );
    }
    assert_eq!(
        drawn("n\np[n - 1]", r#""n <= 9", "1 <= p[i] <= i for i in 1..n - 1""#, "n=5 tree=path")[1],
        [1, 2, 3, 4]
    );
}

#[test]
fn words_avoid_a_forbidden_pattern() {
    let limits = r#""n == 500", 'matches(s, "[12]{2}")', 'not matches(s, "1.")'"#;
    let mut words = drawn("n\nn lines: s:string", limits, "").concat().split_off(1);
    words.sort_unstable();
    words.dedup();
    assert_eq!(words, [21, 22]);
}

#[test]
fn one_kind_of_line_can_come_last() {
    for (last, order) in [(1, [2, 1]), (2, [1, 2])] {
        let limits = format!(r#""q == 200", 'sorted("{last}")'"#);
        let mut kinds = drawn("q\nq lines, one of:\n  1\n  2", &limits, "").concat().split_off(1);
        kinds.dedup();
        assert_eq!(kinds, order);
    }
}

/// The manual's examples pin the bytes of the shapes, so one that changes here breaks packages.
#[test]
fn each_example_of_a_shape_draws_what_the_manual_shows() {
    let manual = std::fs::read_to_string(repository("docs/shapes.md")).unwrap();
    let mut checked = 0;
    for section in manual.split("```toml\n[input]\n").skip(1) {
        let (declaration, rest) = section.split_once("```").unwrap();
        let rows = rest.lines().filter(|line| line.starts_with("| `") && line.contains("` | `"));
        let examples: Vec<[&str; 2]> =
            rows.map(|row| [1, 3].map(|part| row.split('`').nth(part).unwrap())).collect();
        let commands: Vec<String> = examples.iter().map(|[words, _]| format!("random {words}")).collect();
        let task = Task::empty();
        let head = "format = 1\ntask.id = \"t\"\nlimits = { time = \"1s\", memory = \"64MiB\" }";
        task.write(
            "package.toml",
            format!("{head}\n[input]\n{declaration}[[subtask]]\npoints = 1\ntests = {commands:?}\n"),
        );
        let listed = task.run("tests --json").succeeds().json();
        for (test, [words, shown]) in listed["tests"].as_array().unwrap().iter().zip(examples) {
            let input = task.read(&format!("tests-data/in/{}.in", test["name"].as_str().unwrap()));
            assert_eq!(input.trim_end().replace('\n', " / "), shown, "{words}");
            checked += 1;
        }
    }
    assert!(checked > 120, "{checked}");
}

#[test]
fn a_tree_that_no_seed_changes_gets_a_warning_with_its_cure() {
    let limits = r#""2 <= n <= 30", "tree(n, u, v)", "max(degree(n, u, v)) == n - 1""#;
    let task = declaring("n\nn - 1 lines: u v", limits, "n=max --seed {seed}");
    for _ in 0..2 {
        task.run("generate").succeeds().says("the same tree for every seed").says("add `--sampler 2`");
    }
    task.change("n=max", "n=max tree=star").run("generate").succeeds().never_says("the same tree");
    let in_order = r#""2 <= n <= 30", "tree(n, u, v)", "u == index(u)", "v == u + 1""#;
    declaring("n\nn - 1 lines: u v", in_order, "n=max --seed {seed}")
        .run("generate")
        .succeeds()
        .never_says("the same tree");
}

#[test]
fn a_command_or_a_package_names_the_samplers_version() {
    let limits = r#""2 <= n <= 30", "tree(n, u, v)", "max(degree(n, u, v)) == n - 1""#;
    let star = |words: &str, key: &str| {
        let task = declaring("n\nn - 1 lines: u v", limits, &format!("n=5 {words}"));
        task.change("[input]", &format!("[input]\n{key}")).run("generate").succeeds();
        task.read("tests-data/in/t1a.in").trim_end().replace('\n', " / ")
    };
    let first = star("--seed 1", "");
    assert_eq!(first, "5 / 1 2 / 1 3 / 1 4 / 1 5");
    assert_eq!(star("--seed 2", ""), first);
    assert_eq!(star("--seed 1 --sampler 1", "sampler = 2"), first);

    let second = star("--seed 1 --sampler 2", "");
    assert_eq!(second, "5 / 2 1 / 3 1 / 1 4 / 5 1");
    assert_eq!(star("--seed 1", "sampler = 2"), second);
    assert_ne!(star("--seed 2", "sampler = 2"), second);
}

#[test]
fn a_version_of_the_sampler_that_is_unknown_is_refused() {
    let latest = "the latest that this olympack has is 3";
    declaring("n", r#""1 <= n <= 9""#, "--sampler 4").run("generate").exits(2).says(latest);
    let task = declaring("n", r#""1 <= n <= 9""#, "n=1");
    task.change("[input]", "[input]\nsampler = 4").run("generate").exits(2).says(latest);
}

#[test]
fn a_subtask_that_lowers_a_sum_is_held_to_its_own_bound() {
    let task = declaring("t\nt times:\n  n", r#""1 <= t <= 2", "n >= 1", "sum(n) <= N""#, "t=max n=1");
    task.change("[input]", "[constants]\nN = 300\n[input]")
        .change("points = 1", "points = 1\nconstants = { N = 200 }");
    task.write("one.sh", "#!/bin/sh\necho 1\n").add("[[solution]]\npath = \"one.sh\"\nreference = true");
    task.run("check").says("against 200").never_says("against 300");
    task.change("tests = [", "tests = ['random t=1 n=max', ").run("check").never_says("reaches the bound");
}

#[test]
fn the_most_lines_are_drawn_where_only_some_of_them_are_edges() {
    let limits = r#""2 <= n <= 50", "1 <= q <= 200", "1 <= x <= n", "forest(n, u, v)""#;
    for words in ["q=max", "q=max mix=1:9", "q=200 mix=9:1"] {
        assert_eq!(
            drawn("n q\nq lines, one of:\n  1 u v\n  2 x", limits, &format!("n=max {words}"))[0],
            [50, 200]
        );
    }
}

#[test]
fn a_command_that_gets_less_than_it_says_is_warned_of() {
    let limits = r#""n <= 1000", "0 <= x <= 100", "0 <= y <= 100", "convex(x, y)""#;
    declaring("n\nn lines: x y", limits, "n=max").run("generate").succeeds().says("`n=max` gives n = 72");
    let three_kinds = declaring("9 lines, one of:\n  1\n  2\n  3", "", "mix=alternating");
    three_kinds.run("generate").succeeds().says("add `--sampler 3`");
}
