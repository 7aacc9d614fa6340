//! Signals, a full disk and a second olympack.

use std::fs::{self, File};
use std::os::unix::process::{CommandExt, ExitStatusExt};
use std::process::{Child, Stdio};

use rustix::process::{Pid, Signal, kill_process, kill_process_group};

use crate::binary::wait_until;
use crate::building::in_shell;
use crate::support::building::{script, scripted};
use crate::support::harness::{Ran, Task};

const SUMS: &str = "tests-data/SHA256SUMS";

/// On one test, `program` prints half its output and has a child wait until `../hold` is gone.
fn stalling(program: &str) -> Task {
    let task = scripted();
    let [hold, pids] = ["../hold", "../pids"].map(|name| task.path(name));
    let stall = format!("(while [ -e {hold:?} ]; do sleep 0.02; done) & echo $$ $! > {pids:?}; wait");
    let text = match program {
        "gen.sh" => format!("#!/bin/sh\nprintf $1\nif [ $1 = 500 ]; then {stall}; fi\necho '' $2\n"),
        _ => script(&format!("printf $((a + b))\nif [ $a = 500 ]; then {stall}; fi\necho")),
    };
    task.open_to_tools().write(program, text).write("../hold", "");
    task
}

/// In a process group of its own, as a shell starts it. Both streams go to the file `log`.
fn start(task: &Task, arguments: &str, log: &str) -> Child {
    let log = File::create(task.path(log)).unwrap();
    task.command(arguments).stdout(log.try_clone().unwrap()).stderr(log).process_group(0).spawn().unwrap()
}

fn stalled_processes(task: &Task) -> Vec<String> {
    wait_until("the program stalls", || task.has("../pids") && task.read("../pids").ends_with('\n'));
    task.read("../pids").split_whitespace().map(str::to_owned).collect()
}

fn is_alive(pid: &String) -> bool {
    fs::read_to_string(format!("/proc/{pid}/stat")).is_ok_and(|stat| !stat.contains(") Z "))
}

fn release(task: &Task) {
    fs::remove_file(task.path("../hold")).unwrap();
}

#[track_caller]
fn builds_as_if_clean(task: &Task) {
    let clean = scripted();
    clean.run("build").succeeds();
    task.run("build").succeeds().never_says("warning");
    let files = |task: &Task| {
        let entries =
            walkdir::WalkDir::new(task.path("tests-data")).sort_by_file_name().into_iter().flatten();
        entries.map(|entry| (entry.file_name().to_owned(), fs::read(entry.path()).ok())).collect::<Vec<_>>()
    };
    assert_eq!(files(task), files(&clean));
    assert_eq!(task.path(".olympack/tmp").read_dir().unwrap().count(), 0);
}

#[test]
fn a_signal_ends_every_child_and_the_next_build_is_clean() {
    for (program, signal) in [("sum.sh", Signal::INT), ("gen.sh", Signal::INT), ("sum.sh", Signal::TERM)] {
        let task = stalling(program);
        let mut build = start(&task, "build", "../log");
        let stalled = stalled_processes(&task);
        kill_process_group(Pid::from_child(&build), signal).unwrap();
        assert_eq!(build.wait().unwrap().signal(), Some(signal.as_raw()));
        assert!(!stalled.iter().any(is_alive));
        assert!(task.read("../log").ends_with("interrupted\n") && !task.read("../log").contains("error"));
        assert!(!task.has("tests-data/out/sum2a.out"));
        release(&task);
        builds_as_if_clean(&task);
    }
}

#[test]
fn kill_9_leaves_no_child_and_no_half_written_test() {
    for (program, kill) in [("gen.sh", kill_process as fn(_, _) -> _), ("sum.sh", kill_process_group)] {
        let task = stalling(program);
        let mut build = start(&task, "build", "../log");
        let stalled = stalled_processes(&task);
        kill(Pid::from_child(&build), Signal::KILL).unwrap();
        build.wait().unwrap();
        wait_until("the children are gone", || !stalled.iter().any(is_alive));
        assert!(!task.has("tests-data/out/sum2a.out"));
        release(&task);
        builds_as_if_clean(&task);
    }
}

#[test]
fn an_interrupted_check_remembers_no_verdict_for_the_run_that_it_cut() {
    let task = stalling("other.sh");
    task.add("[[solution]]\npath = \"other.sh\"").change("\"1s\"", "\"60s\"");
    let mut check = start(&task, "check --no-sandbox", "../log");
    stalled_processes(&task);
    kill_process_group(Pid::from_child(&check), Signal::INT).unwrap();
    check.wait().unwrap();
    release(&task);
    task.run("check --no-sandbox").succeeds();
}

#[test]
fn ctrl_c_ends_the_wait_for_a_typed_input() {
    needs!("gcc");
    let task = Task::sum();
    // Once a compiler has run, signals are caught.
    task.add("[validator]\npath = \"sum.c\"");
    let log = File::create(task.path("../log")).unwrap();
    let mut child = task.command("validate /dev/stdin").stdin(Stdio::piped()).stderr(log).spawn().unwrap();
    let _keyboard = child.stdin.take();
    wait_until("it reads the input", || {
        task.read("../log").contains("compiled")
            && task.path(".olympack/tmp").read_dir().unwrap().flatten().any(|entry| entry.path().is_file())
    });
    kill_process(Pid::from_child(&child), Signal::INT).unwrap();
    wait_until("it ends", || child.try_wait().unwrap().is_some());
    assert!(task.read("../log").ends_with("interrupted\n"));
}

#[test]
fn a_write_that_fails_blames_no_program_and_spoils_nothing() {
    for program in ["gen.sh", "sum.sh"] {
        let task = scripted();
        task.write(program, "#!/bin/sh\nseq 500000\n");
        let command = if program == "gen.sh" { "generate" } else { "build" };
        in_shell(&task, &format!("ulimit -f 200 && $0 {command}")).exits(2).says("File too large");
        assert!(!task.has("tests-data/in/sum1a.in") && !task.has(SUMS));
        task.run(command).succeeds();
        let written = if program == "gen.sh" { "tests-data/in/sum1a.in" } else { "tests-data/out/sum1a.out" };
        assert_eq!(task.read(written).lines().count(), 500_000);
    }
}

#[test]
fn a_write_that_fails_while_tests_are_put_in_place_is_made_good() {
    let task = scripted();
    task.run("generate").succeeds();
    let small = task.read("gen.sh");
    task.write("gen.sh", "#!/bin/sh\nseq 100000\n").run("generate").succeeds();
    let large = task.read("gen.sh");
    task.write("gen.sh", &small).run("generate").succeeds();
    task.write("gen.sh", large);
    in_shell(&task, "ulimit -f 200 && $0 generate").exits(2).says("File too large");
    task.write("gen.sh", small);
    builds_as_if_clean(&task);
}

#[test]
fn a_second_olympack_waits_for_a_build_and_can_be_interrupted() {
    let task = stalling("sum.sh");
    let mut first = start(&task, "build", "../first");
    stalled_processes(&task);
    let [mut patient, mut impatient] = ["../patient", "../impatient"].map(|log| {
        let child = start(&task, "build --locked", log);
        wait_until("it says that it waits", || task.read(log).contains("waiting for another olympack"));
        child
    });
    kill_process(Pid::from_child(&impatient), Signal::INT).unwrap();
    assert_eq!(impatient.wait().unwrap().signal(), Some(Signal::INT.as_raw()));
    release(&task);
    assert!(first.wait().unwrap().success());
    assert!(patient.wait().unwrap().success(), "{}", task.read("../patient"));
    builds_as_if_clean(&task);
}

#[test]
fn gradings_share_a_package_and_a_build_waits_for_them() {
    let task = stalling("other.sh");
    task.change("\"1s\"", "\"60s\"");
    let mut grading = start(&task, "grade other.sh --no-sandbox", "../grading");
    stalled_processes(&task);
    task.run("grade sum.sh --no-sandbox").succeeds().never_says("waiting");
    let mut build = start(task.change("gen 1000 0", "gen 999 0"), "build", "../build");
    wait_until("the build waits", || task.read("../build").contains("waiting for another olympack"));
    release(&task);
    assert!(grading.wait().unwrap().success() && build.wait().unwrap().success());
    assert_eq!(task.read("tests-data/out/sum2b.out"), "999\n");
}

#[test]
fn several_olympacks_started_together_all_succeed() {
    let task = scripted();
    let commands = ["build", "check", "grade sum.sh", "generate", "build"].iter().enumerate();
    let children: Vec<_> =
        commands.map(|(log, command)| start(&task, command, &format!("../{log}"))).collect();
    for (log, mut child) in children.into_iter().enumerate() {
        assert!(child.wait().unwrap().success(), "{}", task.read(&format!("../{log}")));
    }
    builds_as_if_clean(&task);
}

#[test]
fn a_closed_pipe_ends_quietly() {
    let task = scripted();
    for command in
        ["build", "tests", "tests --json", "grade sum.sh", "run sum.sh 1a", "check", "schema", "--help"]
    {
        for closes_both in [false, true] {
            let (reader, writer) = std::io::pipe().unwrap();
            drop(reader);
            let errors = if closes_both { writer.try_clone().unwrap().into() } else { Stdio::piped() };
            Ran::of(task.command(command).stdout(writer).stderr(errors)).succeeds().never_says("pipe");
        }
    }
}

#[test]
fn a_result_that_cannot_be_written_is_an_error() {
    let full = File::options().write(true).open("/dev/full").unwrap();
    Ran::of(scripted().command("tests").stdout(full)).exits(2).says("standard output");
}

#[test]
fn colour_is_for_terminals_that_want_it() {
    needs!("script");
    let task = scripted();
    task.write("wrong.sh", script("echo 0"))
        .run("grade wrong.sh")
        .exits(1)
        .never_says("\x1b")
        .never_says("\r");
    let on_terminal = |variables: &str| {
        in_shell(
            &task,
            &format!("env -u NO_COLOR TERM=xterm {variables} script -qec \"$0 grade wrong.sh\" /dev/null"),
        )
    };
    let colour = regex::Regex::new("\x1b\\[[0-9;]*m").unwrap();
    assert!(colour.is_match(&on_terminal("").exits(1).stdout));
    assert!(!colour.is_match(&on_terminal("NO_COLOR=1").exits(1).stdout));
}
