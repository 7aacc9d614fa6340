//! `new`, and the packages that it starts from.

use crate::harness::{Task, repository};

/// Each folder of `examples/`, the options of `new` that give it, and the programs that it needs.
pub const EXAMPLES: [(&str, &str, &[&str]); 11] = [
    ("batch-cpp", "--language cpp", &["g++"]),
    ("batch-python", "--language python", &["python3"]),
    ("batch-rust", "--language rust", &["rustc"]),
    ("checker", "--kind checker", &["g++"]),
    ("communication", "--kind communication", &["g++"]),
    ("files", "--kind files", &["g++"]),
    ("floats", "--kind floats", &["g++"]),
    ("grader", "--kind grader", &["g++", "gcc", "python3", "javac"]),
    ("interactive", "--kind interactive", &["g++"]),
    ("output-only", "--kind output-only", &["g++"]),
    ("run-twice", "--kind run-twice", &["g++"]),
];

#[test]
fn every_example_is_a_kind_and_passes_check() {
    let mut folders: Vec<_> =
        repository("examples").read_dir().unwrap().map(|entry| entry.unwrap().file_name()).collect();
    folders.retain(|folder| folder != "round");
    folders.sort();
    assert_eq!(folders, EXAMPLES.map(|(folder, ..)| folder));
    for (_, options, _) in EXAMPLES.into_iter().filter(|(.., programs)| crate::harness::has(programs)) {
        Task::new(options).run("check --strict").succeeds().says("check passed").never_says("skipped");
    }
}

#[test]
fn new_overwrites_nothing() {
    let task = Task::empty();
    task.write("t/package.toml", "mine");
    task.run("new t").exits(2).says("t/package.toml exists already");
    assert_eq!(task.path("t").read_dir().unwrap().count(), 1);
    assert_eq!(task.read("t/package.toml"), "mine");
}

#[test]
fn the_folder_gives_the_id() {
    let task = Task::empty();
    for (folder, id) in [("Two-Sum", "twosum"), ("'2024 ż'", "task"), ("day1", "day")] {
        assert_eq!(task.run(&format!("new {folder} --json")).succeeds().json()["id"], id);
    }
}

#[test]
fn new_names_the_lines_that_an_existing_gitignore_lacks() {
    let task = Task::empty();
    task.write("t/.gitignore", "/.olympack/\r\n");
    task.run("new t").succeeds().says("t/.gitignore lacks").says("/tests-data/in/").never_says("/.olympack/");
    assert_eq!(task.read("t/.gitignore"), "/.olympack/\r\n");
    task.run("new u").succeeds().never_says("lacks");
}
