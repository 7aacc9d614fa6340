//! The built-in generator.

use std::path::PathBuf;

use sha2::{Digest, Sha256};

use crate::support::harness::{Task, repository};
use crate::support::random::{declaring, drawn};

fn real_tasks() -> Vec<PathBuf> {
    let mut paths: Vec<PathBuf> =
        repository("tests/fixtures/tasks").read_dir().unwrap().map(|entry| entry.unwrap().path()).collect();
    paths.retain(|path| path.extension().is_some_and(|extension| extension == "toml"));
    paths.sort();
    paths
}

fn digest(text: &str) -> String {
    Sha256::digest(text).iter().take(6).map(|byte| format!("{byte:02x}")).collect()
}

/// A line of `random.txt` is a task, the settings that keep it small (for each subtask in turn), and the digest of what is drawn
/// for all its subtasks. Packages rest on these bytes, so a digest may never be changed.
#[test]
fn every_subtask_of_the_real_tasks_is_drawn_and_its_bytes_are_pinned() {
    let pinned = std::fs::read_to_string(repository("tests/fixtures/random.txt")).unwrap();
    assert_eq!(pinned.lines().count(), real_tasks().len());
    for (path, line) in real_tasks().iter().zip(pinned.lines()) {
        let [name, settings, expected] = line.split(" | ").collect::<Vec<_>>()[..] else { panic!("{line}") };
        assert_eq!(path.file_stem().unwrap(), name);
        let mut manifest: toml::Table = std::fs::read_to_string(path).unwrap().parse().unwrap();
        for (subtask, settings) in
            manifest["subtask"].as_array_mut().unwrap().iter_mut().zip(settings.split("; ").cycle())
        {
            subtask["tests"] = vec![toml::toml! { run = "" count = 2 }].into();
            subtask["tests"][0]["run"] = format!("random {settings} --seed {{seed}}").into();
        }
        let task = Task::empty();
        task.write("package.toml", manifest.to_string());
        task.run("generate").succeeds();
        task.run("validate").succeeds();
        assert_eq!(digest(&task.read("tests-data/SHA256SUMS")), expected, "{name}");
    }
}

#[test]
fn rising_rows_step_around_a_forbidden_value() {
    let limits = r#""n == 300", "k == n - 1", "1 <= a <= n", "increasing(a)", "a[i][j] != i for i in 1..n for j in 1..k[i]""#;
    for (own, row) in (1..).zip(&drawn("n\nn lines: k a[k]", limits, "")[1..]) {
        assert_eq!(row[1..], (1..=300).filter(|&other| other != own).collect::<Vec<_>>());
    }
}

#[test]
fn it_says_what_it_cannot_do() {
    for (constraints, settings, words) in [
        (r#""1 <= n <= 9", "1 <= a <= 5""#, "n=10", "no input with these values meets `1 <= n <= 9`"),
        (r#""1 <= n <= 9", "1 <= a <= 5", "distinct(a)""#, "n=6", "there are enough different values for a"),
        (r#""1 <= n <= 9", "a >= 1""#, "", "nothing bounds a"),
        (
            r#""1 <= n <= 9", "1 <= a <= 1e9", "a ^ 3 % 1e9 == 2""#,
            "",
            "found no value of a that meets `a ^ 3 % 1e9 == 2`",
        ),
        (r#""1 <= n <= 1e12", "1 <= a <= 5""#, "n=max", "more than 200 million values"),
        (r#""n == 1""#, "k=3", "the input has no variable `k`"),
        (r#""n == 1""#, "a=5..1", "`5..1` does not suit a"),
    ] {
        declaring("n\na[n]", constraints, settings)
            .run("generate")
            .exits(2)
            .says(words)
            .says("package.toml:");
    }
}
