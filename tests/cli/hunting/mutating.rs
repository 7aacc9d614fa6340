//! Mutants that are killed, proven holes, and possibly equivalent.

use serde_json::{Value, json};

use crate::support::harness::Task;

const MANIFEST: &str = r#"format = 1
[task]
id = "gate"
[limits]
time = "1s"
memory = "64MiB"
[input]
format = "a b"
constraints = ["0 <= a <= 3", "0 <= b <= 3"]
[[subtask]]
points = 100
tests = [{ text = "1 2\n" }, { text = "3 2\n" }] # no tie
[[solution]]
reference = true
"#;

const IN_CPP: &str = r#"#include <cstdio>
int main() {
    int a, b;
    if (std::scanf("%d %d", &a, &b))
        return !std::printf("%d\n",
            a < b ? a : a * b);
}
"#;

const IN_RUST: &str = r#"fn main() {
    let text = std::io::read_to_string(std::io::stdin()).unwrap();
    let (a, b) = text.trim().split_once(' ').unwrap();
    let answer = if a < b { a.min(b) } else { "no" };
    println!("{answer}");
}
"#;

fn with_reference(name: &str, source: &str) -> Task {
    let task = Task::empty();
    task.write("package.toml", format!("{MANIFEST}path = \"{name}\"\n")).write(name, source);
    task
}

#[track_caller]
fn mutant<'a>(report: &'a Value, new_text: &str) -> &'a Value {
    let has_it = |mutant: &&Value| {
        mutant["diff"].as_str().unwrap().lines().any(|line| line.starts_with('+') && line.contains(new_text))
    };
    report["mutants"].as_array().unwrap().iter().find(has_it).unwrap_or_else(|| panic!("{report:#}"))
}

fn a_tie_is_a_hole_until_it_is_saved(task: &Task) -> Value {
    let report = task.run("mutate --for 300s --seed 1 --save --json").exits(1).json();
    let hole = mutant(&report, "a <= b");
    assert_eq!((&hole["status"], &hole["survives"]), (&json!("hole"), &json!([1])));
    let (a, b) = hole["holes"][0]["input"].as_str().unwrap().trim().split_once(' ').unwrap();
    assert_eq!(a, b);
    assert!(task.read("package.toml").contains(&format!("{{ text = \"{a} {b}\\n\" }}] # no tie")));
    let again = task.run("mutate --json").succeeds().json();
    assert_eq!(mutant(&again, "a <= b")["status"], "killed");
    assert_eq!(again["subtasks"][0]["holes"], 0);
    report
}

#[test]
fn a_hole_in_cpp_is_proven_and_closed() {
    needs!("g++");
    a_tie_is_a_hole_until_it_is_saved(&with_reference("gate.cpp", IN_CPP));
}

#[test]
fn a_hole_in_rust_is_proven_and_closed() {
    needs!("rustc");
    let report = a_tie_is_a_hole_until_it_is_saved(&with_reference("gate.rs", IN_RUST));
    assert_eq!(mutant(&report, "a.max(b)")["status"], "killed");
}

#[test]
fn a_survivor_without_an_input_is_not_counted_as_killed() {
    needs!("g++");
    let task = with_reference("gate.cpp", &IN_CPP.replace("a < b ? a : a * b", "a * a < b * b ? a : b"));
    let report = task.run("mutate --for 0.3s --json").succeeds().json();
    assert_eq!(mutant(&report, "a * a <= b * b")["status"], "possibly-equivalent");
    assert_eq!(
        report["subtasks"],
        json!([{ "number": 1, "killed": 0, "holes": 0, "possibly_equivalent": 1 }])
    );
    task.run("mutate --for 0.1s").succeeds().says("@@ -6 +6 @@").says("possibly equivalent in subtask 1");
}

#[test]
fn other_languages_are_refused() {
    needs!("python3");
    with_reference("gate.py", "print(1)\n").run("mutate").exits(2).says("one file of Rust, C++ or C");
}

#[test]
fn what_cannot_matter_is_set_aside_and_the_rest_is_compiled_once() {
    needs!("g++");
    let source = "#include <iostream>\nconst int ROOM = 10;\nint kept[ROOM];\nint main() {\n    std::cin.tie(0);\n    \
                  int a, b;\n    std::cin >> a >> b;\n    kept[a] = a * 2 + b;\n    std::cout << kept[a] - 1;\n}\n";
    let task = with_reference("gate.cpp", source);
    task.write("g++", "#!/bin/sh\ncase \"$*\" in *gate.cpp*) echo >> \"$(dirname \"$0\")/compiles\";; esac\nexec g++ \"$@\"\n");
    task.open_to_tools().add(&format!("[languages.cpp]\ncompiler = \"{}\"", task.path("g++").display()));
    let report = task.run("mutate --for 0.1s --json").succeeds().json();
    let status = |text| mutant(&report, text)["status"].clone();
    assert_eq!(
        ["ROOM = 11", "tie(1)", "a * 3", "kept[a] + 1"].map(status),
        ["set-aside", "set-aside", "killed", "killed"]
    );
    // The reference, the switched mutants, and the smaller array.
    assert_eq!(task.read("compiles").lines().count(), 3);
}
