//! `new`, and the packages that it starts from.

use crate::support::harness::{Task, repository};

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
    for (_, options, _) in
        EXAMPLES.into_iter().filter(|(.., programs)| crate::support::harness::has(programs))
    {
        Task::new(options).run("check --strict").succeeds().says("check passed").never_says("skipped");
    }
}
