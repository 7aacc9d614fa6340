//! The validator that is written from `[input]` must agree with `validate`, subtask by subtask.

use std::collections::BTreeSet;
use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::process::Command;

use crate::support::exporting::files;
use crate::support::harness::{Ran, Task, repository};

/// Those that sinol-make treats as errors.
const WARNINGS: [&str; 5] = ["-Wall", "-Wextra", "-Wshadow", "-Wconversion", "-Wfloat-equal"];
const CORRUPTIONS: usize = 150;
const ODD_WORDS: [&str; 14] =
    ["0", "1", "2", "3", "-1", "-0", "01", "+1", "1.0", "0.5", "101", "1000001", "99999999999999999999", "x"];

/// A small change to `input`, chosen by `below`, which draws a number under its bound.
fn corrupted(input: &str, below: &mut impl FnMut(usize) -> usize) -> String {
    let mut pieces: Vec<String> = input.split_inclusive([' ', '\n']).map(str::to_owned).collect();
    let (place, other) = (below(pieces.len()), below(pieces.len()));
    let (word, ending) = pieces[place].split_at(pieces[place].trim_end().len());
    pieces[place] = match below(10) {
        0 => String::new(),
        1 => format!("{word}{}", ["", " ", "\n", "\r\n", "  ", " \n", "\n\n", "\t"][below(8)]),
        2..=4 => format!("{}{ending}", pieces[other].trim_end()),
        5 | 6 => format!("{}{ending}", word.parse().map_or(0, |number: i128| number + [1, -1][below(2)])),
        _ => format!("{}{ending}", ODD_WORDS[below(ODD_WORDS.len())]),
    };
    pieces.concat()
}

fn exported_validator(task: &Task) -> PathBuf {
    task.exchange("export kattis --out ../out").succeeds();
    let (source, validator) =
        (task.path("../out/input_validators/declared/declared.cpp"), task.path("../validator"));
    Ran::of(
        Command::new("g++")
            .args(["-std=c++17", "-Werror"])
            .args(WARNINGS)
            .arg("-o")
            .args([&validator, &source]),
    )
    .succeeds();
    validator
}

fn agrees_on(fixture: &Path) {
    let (task, name) = (Task::empty(), fixture.display());
    let manifest = fs::read_to_string(fixture).unwrap();
    task.write("package.toml", &manifest).write("any.sh", "#!/bin/sh\necho 0\n");
    task.add("[[solution]]\npath = \"any.sh\"\nreference = true");
    let validator = exported_validator(&task);

    let exported = files(&task, "../out/data");
    let valid: Vec<&String> =
        exported.iter().filter(|(name, _)| name.ends_with(".in")).map(|(_, text)| text).collect();
    let mut state = 1u64;
    let mut below = |bound: usize| {
        state = state.wrapping_mul(6364136223846793005).wrapping_add(1442695040888963407);
        (state >> 33) as usize % bound
    };
    let changed = (0..CORRUPTIONS).map(|turn| corrupted(valid[turn % valid.len()], &mut below));
    let inputs: BTreeSet<String> = changed.chain(valid.iter().map(|text| (*text).clone())).collect();
    let paths: Vec<String> = (0..inputs.len()).map(|index| format!("{index}.in")).collect();
    paths.iter().zip(&inputs).for_each(|(path, input)| _ = task.write(path, input));

    for scope in 0..=manifest.matches("[[subtask]]").count() {
        let option = if scope == 0 { String::new() } else { format!("--subtask {scope}") };
        let ours = task.run(&format!("validate --json {option} {}", paths.join(" "))).exits(1).json();
        for (index, (path, input)) in paths.iter().zip(&inputs).enumerate() {
            let file = File::open(task.path(path)).unwrap();
            let theirs = Ran::of(Command::new(&validator).arg(scope.to_string()).stdin(file));
            let expected = if ours["files"][index]["valid"] == true { 42 } else { 43 };
            assert_eq!(theirs.code, Some(expected), "{name}, subtask {scope}: {input:?}\n{}", theirs.stderr);
        }
    }
}

#[test]
fn it_agrees_on_every_task() {
    needs!("g++");
    agrees_on_all("tests/fixtures/tasks");
}

#[test]
fn it_agrees_on_states_and_structures() {
    needs!("g++");
    agrees_on_all("tests/fixtures/forms");
}

fn agrees_on_all(folder: &str) {
    let names = fs::read_dir(repository(folder)).unwrap().map(|file| file.unwrap().path());
    let (names, fails) =
        (names.collect::<Vec<_>>(), |name: &&PathBuf| std::panic::catch_unwind(|| agrees_on(name)).is_err());
    // It is the longest test, and would be the last to end.
    let failed: Vec<&PathBuf> = std::thread::scope(|scope| {
        let halves = names.chunks(names.len().div_ceil(2));
        let halves: Vec<_> =
            halves.map(|half| scope.spawn(move || half.iter().filter(fails).collect::<Vec<_>>())).collect();
        halves.into_iter().flat_map(|half| half.join().unwrap()).collect()
    });
    assert!(failed.is_empty(), "{failed:?}");
}

#[test]
fn a_large_number_is_not_taken_for_a_quoted_word() {
    needs!("g++");
    let task = Task::empty();
    let manifest = r#"format = 1
task = { id = "big" }
limits = { time = "1s", memory = "64MiB" }
input = { format = "a s[2]:string", constraints = ["a * a <= 2 ^ 96", "'yes' in s", "s != 'no'"] }
subtask = [{ points = 1, tests = [{ text = "2 x yes", answer = 0 }] }]
solution = [{ path = "any.sh", reference = true }]
"#;
    task.write("package.toml", manifest).write("any.sh", "#!/bin/sh\necho 0\n");
    let validator = exported_validator(&task);
    for (input, code) in [("2 x yes", 42), ("281474976710657 x yes", 43), ("2 x y", 43), ("2 no yes", 43)] {
        let file = File::open(task.write("input", format!("{input}\n")).path("input")).unwrap();
        Ran::of(Command::new(&validator).stdin(file)).exits(code);
    }
}

#[test]
fn an_absent_value_outranks_a_failure_in_either_order() {
    needs!("g++");
    let task = Task::empty();
    let manifest = r#"format = 1
task = { id = "absent" }
limits = { time = "1s", memory = "64MiB" }
subtask = [{ points = 1, tests = [{ text = "1 2\n0", answer = 0 }] }]
solution = [{ path = "any.sh", reference = true }]
[input]
format = "a[2]\nq\nq lines, one of:\n  '+' x\n  '!' y\n  '?' i"
constraints = [
  "min(S) <= y", "y > 9 or max(S) > 0", "min(S) > 0 or y > 9", "(top(T), y) not in P", "a[i] / 0 < y", "a[i] > 0 or x > 0",
  "not '?' or max(S) > 0", "distinct(1 / (x - 1), y)",
]
state = { S = "set", T = "stack", P = "set" }
steps."+".does = ["S += x", "T += x", "P += (x, x)"]
"#;
    task.write("package.toml", manifest).write("any.sh", "#!/bin/sh\necho 0\n");
    let validator = exported_validator(&task);
    for (lines, is_valid) in
        [("3\n+ 1\n? 7\n! 2", true), ("1\n! 2", false), ("1\n? 1", false), ("2\n+ 1\n! 1", false)]
    {
        task.write("input", format!("1 2\n{lines}\n")).run("validate input").exits(i32::from(!is_valid));
        Ran::of(Command::new(&validator).stdin(File::open(task.path("input")).unwrap()))
            .exits(43 - i32::from(is_valid));
    }
}

#[test]
fn it_agrees_on_loose_whitespace() {
    needs!("g++");
    let task = Task::empty();
    let manifest = r#"format = 1
task.id = "loose"
limits = { time = "1s", memory = "64MiB" }
[input]
format = "n k\na[k]\nn lines: g[n]:char w:string"
constraints = ["1 <= n <= 3", "0 <= k <= 3", "0 <= a <= 9", 'g in "01"', 'matches(w, "[x0-9]{1,3}")']
loose_whitespace = true
[[subtask]]
points = 100
tests = ["random n=3 k=3", "random n=2 k=0", { text = "1  1 \r\n\n7\n1\tx", verbatim = true }]
"#;
    agrees_on(&task.write("loose.toml", manifest).path("loose.toml"));
}
