//! Programs that need no compiler.

use std::fs;
use std::process::Command;

use crate::support::harness::{Ran, Task};
use crate::verdicts::{ROOMY, expect, in_c, mismatch, one_test};

fn binary(task: &Task, flags: &[&str]) -> Vec<u8> {
    task.write("../a.c", in_c("right();"));
    Ran::of(Command::new("gcc").arg("a.c").args(flags).current_dir(task.path("../"))).succeeds();
    fs::read(task.path("../a.out")).unwrap()
}

#[test]
fn binaries_run_even_when_they_have_lost_their_mode() {
    needs!("gcc");
    let task = one_test(ROOMY);
    for flag in ["-static", "-pie"] {
        task.write("../mailed", binary(&task, &[flag]));
        assert_eq!(mismatch(&task.grade("../a.out"), "OK"), None);
        assert_eq!(mismatch(&task.grade("../mailed"), "OK"), None);
    }
}

#[test]
fn a_binary_that_cannot_start_fails_alone() {
    needs!("gcc");
    let task = one_test(ROOMY);
    let whole = binary(&task, &["-static"]);
    let mut foreign = whole.clone();
    foreign[18] = 2;
    task.write("../stub", &whole[..20])
        .write("../half", &whole[..whole.len() / 2])
        .write("../foreign", foreign);
    task.write("../object", binary(&task, &["-c", "-o", "a.out"]));
    task.write("../no-loader", binary(&task, &["-Wl,--dynamic-linker=/lib/no-such-loader"]));
    task.write(
        "../own-loader",
        binary(&task, &[&format!("-Wl,--dynamic-linker={}", task.path("sum.sh").display())]),
    );
    task.write("../whole", whole);
    let report = task
        .run("grade --json ../stub ../half ../foreign ../object ../no-loader ../own-loader ../whole")
        .json();
    let expected = [
        "CE cut short",
        "CE cut short",
        "CE another processor",
        "CE not a program",
        "CE no-such-loader",
        "CE sum.sh",
        "OK",
    ];
    for (index, expected) in expected.iter().enumerate() {
        assert!(report["results"][index].is_object(), "{report}");
        assert_eq!(mismatch(&report["results"][index], expected), None);
    }
}

#[test]
fn scripts_run_by_their_first_line() {
    needs!("bash", "python3");
    let task = one_test(ROOMY);
    let rows = [
        ("shell", "#!/bin/sh\nread a b\necho $((a + b))\n", "OK"),
        ("bash", "#!/usr/bin/env bash\nread a b\necho $((a + b))\n", "OK"),
        ("snake", "#!/usr/bin/env python3\nprint(sum(map(int, input().split())))\n", "OK"),
        ("pipeline", "#!/bin/sh\necho 3 | cat\n", "RV"),
    ];
    expect(&task, "", &rows);
    task.write("../notes.txt", "3\n").run("grade ../notes.txt").exits(2).says("cannot tell the language");
}
