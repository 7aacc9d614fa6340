//! Tasks that run the solution more than once.

use crate::interaction::{grade, interactive, verdict};
use crate::support::harness::Task;

/// The first run turns 21 into a code, and the second is given the code negated.
fn twice(protocol: &str) -> Task {
    let next = if protocol == "testlib" { "$said" } else { "${folder}nextpass.in" };
    let body = format!(
        "echo $n >&4; read got slowly <&3
        if [ $n -gt 0 ]; then [ \"$got\" -gt 99 ] || reject; echo -$got >{next}; else [ \"$got\" = 21 ] || reject; fi
        [ $slowly ] && share $slowly; accept"
    );
    let task = interactive(protocol, &body);
    task.change("[task]", "[task]\nruns = 2");
    task
}

fn by_run(first: &str, second: &str) -> String {
    format!("read n; if [ $n -gt 0 ]; then {first}; else {second}; fi")
}

const ENCODES: &str = "echo $((n + 100))";
const DECODES: &str = "echo $((-n - 100))";

#[test]
fn either_run_may_fail() {
    for protocol in ["testlib", "kattis"] {
        let task = twice(protocol);
        let runs = [
            (ENCODES, DECODES),
            ("echo 1", "echo 21"),
            (ENCODES, "echo 1"),
            ("echo 121; exit 3", DECODES),
            (ENCODES, "exit 3"),
        ];
        let found = runs.map(|(first, second)| verdict(&task, &by_run(first, second)));
        assert_eq!(found, ["OK", "WA", "WA", "RE", "RE"], "{protocol}");
    }
}

#[test]
fn the_lowest_share_of_any_run_counts() {
    let task = twice("testlib");
    for (first, second) in
        [("echo 121 30", "echo 21"), ("echo 121 30", "echo 21 60"), ("echo 121 60", "echo 21 30")]
    {
        assert_eq!(grade(&task, &by_run(first, second)).result()["points"], 30, "{first}, {second}");
    }
}

#[test]
fn the_second_run_finds_nothing_of_the_first() {
    let remembers = by_run("echo $n >note; echo 100", "read n <note; echo $n");
    for protocol in ["testlib", "kattis"] {
        let verdict = verdict(&twice(protocol), &remembers);
        assert!(verdict == "WA" || verdict == "RV", "{protocol}: {verdict}");
    }
}

#[test]
fn a_transcript_holds_both_runs() {
    let task = twice("kattis");
    task.write("../try.sh", format!("#!/bin/sh\n{}\n", by_run(ENCODES, DECODES)));
    task.run("run ../try.sh ask1a --transcript").succeeds().says("< 21\n> 121\n< -121\n> 21\n");
}

#[test]
fn asking_for_too_many_runs_is_the_packages_fault() {
    let task = interactive("kattis", "echo 1 >${folder}nextpass.in; accept");
    task.change("[task]", "[task]\nruns = 2");
    grade(&task, "true").exits(2).says("more than 2 run(s)");
}

#[test]
fn a_kattis_checker_may_ask_for_another_run() {
    let task = twice("kattis");
    let script = task.read("talk.sh").replace("echo $n >&4;", "");
    task.write("talk.sh", script).change("[interactor]", "[checker]");
    task.write("right.sh", format!("#!/bin/sh\n{}\n", by_run(ENCODES, DECODES)));
    task.add("[[solution]]\npath = \"right.sh\"\nreference = true").run("check").succeeds();
    assert_eq!(
        [verdict(&task, &by_run(ENCODES, DECODES)), verdict(&task, &by_run(ENCODES, "echo 1"))],
        ["OK", "WA"]
    );
}
