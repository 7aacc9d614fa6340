//! Verdicts and points with scripted runs: no process is started, and no clock is read.

use std::fs;
use std::io::Write;
use std::path::Path;
use std::sync::atomic::{AtomicUsize, Ordering};

use super::*;
use crate::package::Package;
use crate::program::{Program, Session};
use crate::sandbox::{End, MemoryFault, Outcome, Request, Sandbox};
use crate::work::{Cancel, Workers};

/// Two groups of 40 and 60 points. Each test's input is its number, and its answer is `ok`.
const MANIFEST: &str = r#"format = 1
task = { id = "t" }
limits = { time = "1s", memory = "64MiB" }
subtask = [
  { points = 40, include = [], tests = [{ text = "1" }, { text = "2" }] },
  { points = 60, include = [], tests = [{ text = "3" }, { text = "4" }] },
]
"#;

fn printed(cpu_ms: u64, stdout: &str) -> Outcome {
    Outcome::scripted(End::Exited(0), cpu_ms, stdout)
}

fn is_checker(request: &Request) -> bool {
    request.words[0] == "checker"
}

/// The points and the verdicts, such as `40: OK OK WA SKIP`, or else the error.
fn graded(
    more: &str,
    jobs: usize,
    script: impl Fn(&Request, &str) -> Outcome + Send + Sync + 'static,
) -> String {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("package.toml"), format!("{MANIFEST}{more}")).unwrap();
    let package = Package::open(folder.path().to_owned()).unwrap();
    let workers = Workers::new(jobs, Cancel::new().unwrap(), |_| {});
    let session = Session::open(package, &Sandbox::scripted(script), &workers).unwrap();
    let Session { package, store, .. } = &session;
    let stored = |text: &str| {
        let mut file = store.temporary_file().unwrap();
        file.write_all(text.as_bytes()).unwrap();
        store.keep(file).unwrap()
    };
    let tests = package.tests.iter_enumerated().zip(["1", "2", "3", "4"]).map(|((id, test), input)| {
        BuiltTest { id, input: stored(input), answer: Some(stored("ok")), groups: Vec::from_iter(test.group) }
    });
    let suite = Suite { tests: tests.collect(), groups: package.groups.keys().collect(), is_partial: false };
    let judge = Judge::with_compiler(&session, Options::USUAL, |_| Ok(Program::named("checker"))).unwrap();
    match Grading::new(&judge, &suite).all(&[&Program::named("solution")]) {
        Ok(grades) => {
            let verdicts: Vec<String> =
                grades[0].results().map(|result| result.run.verdict.to_string()).collect();
            format!("{}: {}", grades[0].points(), verdicts.join(" "))
        }
        Err(error) => error.diagnostics()[0].message.clone(),
    }
}

#[test]
fn a_run_that_the_machine_spoils_is_tried_again_and_never_a_verdict() {
    let killed = |first_runs: usize| {
        let runs = AtomicUsize::new(0);
        graded("", 1, move |_, _| match runs.fetch_add(1, Ordering::SeqCst) < first_runs {
            true => Outcome::scripted(End::Signaled(libc::SIGKILL), 1, ""),
            false => printed(1, "ok"),
        })
    };
    assert_eq!(killed(2), "100: OK OK OK OK");
    assert!(killed(3).starts_with("solution was killed from outside"));
}

#[test]
fn each_end_has_its_verdict_and_a_zero_skips_the_rest_of_its_group() {
    for (end, verdict) in [
        (End::Exited(0), "WA"),
        (End::Exited(3), "RE"),
        (End::Signaled(11), "RE"),
        (End::OutOfCpuTime, "TLE"),
        (End::OutOfWallTime, "TLE"),
        (End::OutOfMemory(MemoryFault::StackOverflow), "MLE"),
        (End::TooMuchOutput, "OLE"),
        (End::Forbidden("fork".to_owned()), "RV"),
    ] {
        for jobs in [1, 4] {
            let end = end.clone();
            let script = move |_: &Request, input: &str| {
                if input == "3" { Outcome::scripted(end.clone(), 5, "no") } else { printed(5, "ok") }
            };
            assert_eq!(graded("", jobs, script), format!("40: OK OK {verdict} SKIP"));
        }
    }
}

#[test]
fn a_close_call_is_repeated_and_the_repeat_counts() {
    for (times, expected) in [
        ([1050, 990], "100: OK OK OK OK"),
        ([950, 1001], "60: TLE SKIP OK OK"),
        ([899, 5000], "100: OK OK OK OK"),
        ([1101, 1], "60: TLE SKIP OK OK"),
    ] {
        let tries = AtomicUsize::new(0);
        let script = move |_: &Request, input: &str| {
            printed(if input == "1" { times[tries.fetch_add(1, Ordering::SeqCst)] } else { 1 }, "ok")
        };
        assert_eq!(graded("", 2, script), expected);
    }
}

#[test]
fn the_falling_score_takes_each_groups_slowest_run() {
    let script = |_: &Request, input: &str| printed(if input == "4" { 750 } else { 500 }, "ok");
    assert_eq!(graded("[scoring]\ntime = \"oi\"", 1, script), "70: OK OK OK OK");
}

#[test]
fn a_group_earns_its_lowest_share_and_then_is_rounded() {
    let script = |request: &Request, input: &str| match is_checker(request) {
        true => printed(1, if fs::read_to_string(&request.words[1]).unwrap() == "2" { "0.33" } else { "1" }),
        false => printed(1, input),
    };
    let checker = "[checker]\npath = \"c\"\nprotocol = \"cms\"\n";
    assert_eq!(graded(checker, 2, script), "73.2: OK PARTIAL OK OK");
    assert_eq!(graded(&format!("{checker}[scoring]\nround = \"up\""), 2, script), "74: OK PARTIAL OK OK");
}

#[test]
fn points_from_a_kattis_checker_are_held_to_the_tests_own_group() {
    let giving = |points: &'static str| {
        move |request: &Request, _: &str| {
            if !is_checker(request) {
                return printed(1, "ok");
            }
            fs::write(Path::new(&request.words[3]).join("score.txt"), points).unwrap();
            Outcome::scripted(End::Exited(42), 1, "")
        }
    };
    let checker = "[checker]\npath = \"c\"\nprotocol = \"kattis\"";
    assert_eq!(graded(checker, 1, giving("40")), "80: OK OK PARTIAL PARTIAL");
    assert_eq!(
        graded(checker, 1, giving("41")),
        "on t1a, the checker gave 41 points, and the group has only 40"
    );
}

#[test]
fn a_checker_that_gives_no_verdict_is_blamed_and_the_solution_is_not() {
    for (protocol, end, stdout, blame) in [
        ("cms", End::Signaled(11), "1", "was killed by SIGSEGV"),
        ("cms", End::Exited(0), "1.5", "gave the score 1.5, above the full score of 1"),
        ("sinol", End::Exited(0), "OK\n\nhalf", "gave the score `half`, which is not a number"),
        ("testlib", End::Exited(3), "", "says that the jury's own files are wrong"),
        ("kattis", End::Exited(0), "", "ended with exit code 0, which is no verdict in its protocol"),
    ] {
        let script = move |request: &Request, _: &str| {
            if is_checker(request) { Outcome::scripted(end.clone(), 1, stdout) } else { printed(1, "ok") }
        };
        let said = graded(&format!("[checker]\npath = \"c\"\nprotocol = \"{protocol}\""), 2, script);
        assert!(said.starts_with(&format!("on t1a, the checker checker {blame}")), "{said}");
    }
}
