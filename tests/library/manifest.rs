//! Mistakes in package.toml, and files as people save them.

mod lists;

use crate::support::building::{listed, script, scripted};
use crate::support::harness::{SUM, Task};

/// With `old` changed to `new`, `build` stops at the line that holds `marked`, says `words`, and runs nothing.
#[track_caller]
fn refuses(old: &str, new: &str, marked: &str, words: &str) {
    let task = scripted();
    task.write("gen.sh", format!("#!/bin/sh\ntouch {:?}\n", task.path("../ran"))).change(old, new);
    let line = 1 + task.read("package.toml").lines().position(|line| line.contains(marked)).unwrap();
    let ran = task.run("build --json").exits(2).says(&format!("--> package.toml:{line}:")).says(words);
    assert_eq!(ran.json()["errors"][0]["line"], line);
    assert!(!task.has("../ran") && !task.has("tests-data"));
}

#[test]
fn a_misspelt_key_is_shown_with_the_nearest() {
    for (old, new, nearest) in [
        ("[limits]", "[limts]", "limits"),
        ("memory =", "memroy =", "memory"),
        ("points = 60", "point = 60", "points"),
        ("constraints = [\"a <=", "constraint = [\"a <=", "constraints"),
        ("answer =", "anwser =", "answer"),
        ("reference =", "refrence =", "reference"),
        ("\"gen 2 2\"", "{ run = \"gen 2 2\", cuont = 1 }", "count"),
        ("\"gen.sh\"", "{ path = \"gen.sh\", need = [] }", "needs"),
        ("[[solution]]", "[[solutions]]", "solution"),
    ] {
        refuses(old, new, new, &format!("did you mean `{nearest}`"));
    }
}

#[test]
fn a_wrong_value_is_shown_with_the_accepted_forms() {
    for (old, new, words) in [
        ("time = \"1s\"", "time = \"fast\"", "\"1500ms\""),
        ("time = \"1s\"", "time = 2", "\"1500ms\""),
        ("time = \"1s\"", "time = 2s", "\"2s\""),
        ("time = \"1s\"", "time = \"1,5s\"", "\"1.5s\""),
        ("\"64MiB\"", "64", "\"256MiB\""),
        ("\"64MiB\"", "64MiB", "\"64MiB\""),
        ("points = 60", "points =\u{a0}60", "no-break space"),
        ("points = 60", "points\u{a0}= 60", "no-break space"),
        ("reference = true", "reference = True", "write `true`"),
        ("points = 60", "points = -1", "from 0"),
        ("format = 1", "format = 2", "newer olympack"),
        ("id = \"sum\"", "id = \"../sum\"", "task's id"),
        ("id = \"sum\"", "id = \"sum", "not valid TOML"),
        ("id = \"sum\"", "id = “sum”", "straight quotes"),
        ("reference = true", "reference = \"yes\"", "boolean"),
        ("reference = true", "fails_with = [\"TL\"]", "TLE"),
        ("reference = true", "passes = [3]", "from 1 to 2"),
        ("points = 60", "include = [\"smal\"]\npoints = 60", "did you mean `small`"),
        ("answer = \"3\"", "name = \"1a\"", "sample's name"),
    ] {
        refuses(
            old,
            new,
            new.lines().next().map(|line| if line == "64" { "memory" } else { line }).unwrap(),
            words,
        );
    }
    refuses("time = \"1s\"\n", "", "[limits]", "`time` is missing");
}

#[test]
fn what_a_build_needs_is_checked_before_anything_runs() {
    refuses("sum.sh", "sun.sh", "sun.sh", "did you mean `sum.sh`");
    refuses("\"gen 1000 0\"", "{ file = \"lost.in\" }", "lost.in", "does not exist");
    refuses("answer = \"3\"", "answer_file = \"lost.out\"", "lost.out", "does not exist");
    refuses("gen.sh", "../gen.sh", "../gen.sh", "outside the package");
    refuses("gen.sh", "/bin/echo", "/bin/echo", "outside the package");
    refuses("a <= 10\"", "c <= 10\"", "c <= 10", "unknown name `c`");
    refuses(
        "= true",
        "= true\n[[solution]]\npath = \"gen.sh\"\nreference = true # too",
        "# too",
        "reference",
    );
    refuses("gen 2 2", "gne 2 2", "gne", "did you mean `gen`");
    refuses("gen 2 2", "gen {N} 2", "{N}", "unknown name `N`");
    refuses("gen 2 2", "gen 2 2 > x", "> x", "cannot use `>`");
    refuses("gen 2 2", "gen  10 '700'", "'700'", "count");
    refuses("\"gen 2 2\"", "{ run = \"gen 2 2\", count = 2 }", "count", "{seed}");
    refuses("\"gen 2 2\"", "{ set = \"shapes\" }", "shapes", "unknown set");
}

#[test]
fn an_empty_group_stops_only_the_commands_that_need_it() {
    let task = scripted();
    task.change("[\"gen 500 600\", \"gen 1000 0\"]", "[]");
    for command in ["build", "check", "grade sum.sh"] {
        task.run(command).exits(2).says("group 2 (in subtask 2) has no tests");
    }
    for command in ["generate", "validate", "tests", "build --subtask 1"] {
        task.run(command).succeeds();
    }
}

#[test]
fn inputs_can_be_worked_on_before_there_is_a_reference() {
    for (old, new) in [("reference = true", ""), ("sum.sh", "unwritten.sh")] {
        let task = scripted();
        task.change(old, new);
        for command in ["generate", "validate", "tests", "run sum.sh 1a"] {
            task.run(command).succeeds();
        }
        task.run("build").exits(2);
    }
}

#[test]
fn two_subtasks_that_nothing_tells_apart_are_an_error() {
    let task = scripted();
    task.change("constraints = [\"a <= 10\"]", "").run("build").exits(2).says("nothing tells subtask 2 from");
}

fn typed(input: impl AsRef<[u8]>, answer: impl AsRef<[u8]>) -> Task {
    let task = scripted();
    task.change("text = \"1 2\\n\"\nanswer = \"3\"", "file = \"a.in\"\nanswer_file = \"a.out\"");
    task.write("a.in", input).write("a.out", answer);
    task
}

fn sums(task: &Task) -> String {
    task.run("build").succeeds().never_says("warning");
    task.read("tests-data/SHA256SUMS")
}

#[test]
fn files_saved_on_windows_give_the_same_tests() {
    let clean = sums(&scripted());
    let windows = |text: &str| format!("\u{feff}{}", text.replace('\n', "\r\n"));
    let utf16 = |text: &str| windows(text).encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<u8>>();
    let manifest = SUM.replace("sum.c", "sum.sh").replace("\"1 2\\n\"", "'''\n1 2\n'''");
    assert_eq!(sums(scripted().write("package.toml", windows(&manifest))), clean);
    assert_eq!(sums(scripted().write("package.toml", utf16(&manifest))), clean);
    assert_eq!(sums(&typed(windows("1 2\n"), windows("3\n"))), clean);
    assert_eq!(sums(&typed(utf16("1 2\n"), utf16("3\n"))), clean);
}

#[test]
fn a_typed_test_is_tidied_with_a_note_and_its_file_is_left_alone() {
    for input in ["1 2", "1\t2\n", "1 2  \n\n\n"] {
        let task = typed(input, "3\n");
        task.run("build").succeeds().says("a.in was tidied");
        assert_eq!([task.read("tests-data/in/sum0.in"), task.read("a.in")], ["1 2\n", input]);
        task.run("validate a.in").exits(1);
    }
    typed("1 02\n", "3\n").run("build").exits(1).says("--> a.in:1:3");
}

#[test]
fn a_size_beyond_all_memory_is_a_broken_bound() {
    let task = typed("1000000000000000000\n1 2 3\n", "3\n");
    task.change("\"a b\"", "\"a\\nb[a]\"");
    task.run("validate --test 0").exits(1).says("a.in:1:1").says("a <= 1000");
    task.write("a.in", "9".repeat(60) + "\n1\n").run("validate --test 0").exits(1).says("a.in:1:1");
}

#[test]
fn a_subtasks_constants_tighten_the_tasks_constraints() {
    let task = scripted();
    task.change("a <= 1000", "a <= A").change("constraints = [\"a <= 10\"]", "constants = { A = 10 }");
    task.change("gen 10 700", "gen {A} {A / 3}")
        .change("gen 1000 0", "gen {A} 0")
        .add("[constants]\nA = 1_000");
    assert_eq!(listed(&task, "--test '?b'", "origin"), "gen 10 3 gen 1000 0");
    assert_eq!(listed(&task, "", "subtasks"), "[] [1,2] [1,2] [2] [2]");
    task.change("gen 2 2", "gen 11 2").run("validate").exits(1).says("sum1a is invalid");
}

#[test]
fn a_link_out_of_the_package_is_refused() {
    let task = scripted();
    task.write("../outside.sh", script("echo 1")).change("sum.sh", "link.sh");
    std::os::unix::fs::symlink(task.path("../outside.sh"), task.path("link.sh")).unwrap();
    task.run("build").exits(2).says("outside the package");
}
