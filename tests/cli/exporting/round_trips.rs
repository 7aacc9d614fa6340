//! Each example goes out and back in, and must keep its inputs and its points.

use std::collections::BTreeSet;

use serde_json::Value;

use crate::examples::EXAMPLES;
use crate::support::harness::{Task, has};

const ALL: &[&str] = &["sinol", "kattis", "cms"];

/// Each example, the formats that can hold it, and the solutions to grade. The slow ones are spared.
const TRIPS: [(&str, &[&str], &[&str]); 11] = [
    ("batch-cpp", ALL, &["allows-empty.cpp"]),
    ("batch-python", &["sinol", "kattis"], &["linear.py", "allows-empty.py"]),
    ("batch-rust", &["kattis"], &["allows-empty.rs"]),
    ("checker", &["sinol", "domjudge", "cms", "tps"], &["colour.cpp", "size-only.cpp"]),
    ("communication", &["sinol", "cms"], &["digit.cpp", "alone.cpp"]),
    ("files", &["cms"], &["letters.cpp", "prints.cpp"]),
    ("floats", &["kattis", "cms"], &["length.cpp", "two-digits.cpp"]),
    ("grader", ALL, &["pairs.c", "counts-equal.cpp"]),
    ("interactive", ALL, &["halving.cpp", "counting.cpp"]),
    ("output-only", &["cms"], &["trial.cpp"]),
    ("run-twice", &["kattis --format-version 2025-09", "cms"], &["binary.cpp", "remembers.cpp"]),
];

fn inputs(task: &Task, folder: &str) -> BTreeSet<String> {
    let listed = task.run(&format!("-C {folder} tests --json")).succeeds().json();
    listed["tests"].as_array().unwrap().iter().map(|test| test["input_sha256"].to_string()).collect()
}

fn points(task: &Task, folder: &str, solutions: &[&str]) -> Vec<Value> {
    let paths: Vec<String> = solutions.iter().map(|name| format!("solutions/{name}")).collect();
    let ran = task.run(&format!("-C {folder} grade --json {}", paths.join(" ")));
    ran.result();
    ran.json()["results"].as_array().unwrap().iter().map(|result| result["points"].clone()).collect()
}

fn goes_out_and_back(example: &str) {
    let (_, options, programs) = EXAMPLES.into_iter().find(|(name, ..)| *name == example).unwrap();
    let (_, formats, solutions) = TRIPS.into_iter().find(|(name, ..)| *name == example).unwrap();
    if !has(programs) || !has(&["g++"]) {
        return;
    }
    let task = Task::new(options);
    let original = (inputs(&task, "."), points(&task, ".", solutions));
    let name_of = |format: &&'static str| format.split(' ').next().unwrap();
    for format in formats {
        task.exchange(&format!("export {format} --out ../{}-out", name_of(format))).succeeds();
    }
    let mut cache = task.path(".olympack");
    for format in formats.iter().map(name_of) {
        let back = format!("../{format}");
        task.exchange(&format!("import ../{format}-out {back}")).succeeds();
        // Compiling is most of the time, so the cache moves on.
        let moved = task.path(&format!("{back}/.olympack"));
        std::fs::rename(std::mem::replace(&mut cache, moved.clone()), moved).unwrap();
        // Elsewhere its inputs hold the interactor's arguments too, and so they have no validator.
        let keeps_inputs = example != "interactive" || format == "kattis";
        if keeps_inputs && format != "cms" {
            task.write("../junk.in", "junk\n");
            task.run(&format!("-C {back} validate ../junk.in")).exits(1).says("junk.in: invalid");
        }
        assert_eq!(points(&task, &back, solutions), original.1, "through {format}");
        if keeps_inputs {
            assert_eq!(inputs(&task, &back), original.0, "through {format}");
        }
    }
}

macro_rules! trips {
    ($($name:ident)+) => {
        $(#[test]
        fn $name() {
            goes_out_and_back(&stringify!($name).replace('_', "-"));
        })+
    };
}

#[test]
fn every_example_has_its_trip() {
    assert_eq!(TRIPS.map(|(name, ..)| name), EXAMPLES.map(|(name, ..)| name));
}
trips!(batch_cpp batch_python batch_rust checker communication files floats grader interactive output_only run_twice);
