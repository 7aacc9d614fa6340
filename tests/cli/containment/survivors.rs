//! Nothing outlives its run.

use std::fs;
use std::process::Stdio;

use rustix::process::{Pid, Signal, kill_process};

use crate::binary::wait_until;
use crate::containment::{Ended, teachers};
use crate::verdicts::{ROOMY, in_c, one_test};

/// The state and parent of a process.
fn status(pid: u32) -> Option<(char, u32)> {
    let stat = fs::read_to_string(format!("/proc/{pid}/stat")).ok()?;
    let mut fields = stat.rsplit_once(") ")?.1.split(' ');
    Some((fields.next()?.chars().next()?, fields.next()?.parse().ok()?))
}

fn is_alive(pid: u32) -> bool {
    status(pid).is_some_and(|(state, _)| state != 'Z')
}

fn descendants(ancestor: u32) -> Vec<u32> {
    let all =
        fs::read_dir("/proc").unwrap().filter_map(|entry| entry.ok()?.file_name().to_str()?.parse().ok());
    let children: Vec<u32> =
        all.filter(|&pid| status(pid).is_some_and(|(_, parent)| parent == ancestor)).collect();
    children.into_iter().flat_map(|child| descendants(child).into_iter().chain([child])).collect()
}

/// The program that has taken that name.
fn wait_for_stubborn(olympack: &Ended) -> u32 {
    let is_it = |pid: &u32| fs::read(format!("/proc/{pid}/comm")).is_ok_and(|name| name == b"stubborn\n");
    let find = || descendants(olympack.0.id()).into_iter().find(is_it);
    wait_until("it runs", || find().is_some());
    find().unwrap()
}

#[test]
fn nothing_outlives_a_killed_olympack() {
    needs!("gcc");
    let stubborn = "for (int s = 1; s < 32; s++) signal(s, SIG_IGN); \
        pthread_setname_np(pthread_self(), \"stubborn\"); sleep(100);";
    for teacher in teachers() {
        teacher.task.change("\"10s\"", "\"60s\"");
        for (options, before) in [("", ""), ("--no-sandbox", "if (fork()) sleep(100); setsid();")] {
            teacher.task.write("../stays.c", in_c(&format!("{before} {stubborn}")));
            let mut command = teacher.command(&format!("grade ../stays.c {options}"));
            let olympack = Ended(command.stdout(Stdio::null()).stderr(Stdio::null()).spawn().unwrap());
            wait_for_stubborn(&olympack);
            let started = descendants(olympack.0.id());
            drop(olympack);
            wait_until("all have ended", || !started.iter().copied().any(is_alive));
            assert_eq!(fs::read_dir(teacher.task.path("../tmp")).unwrap().count(), 1);
        }
    }
}

#[test]
fn a_generators_child_does_not_outlive_it() {
    needs!("setsid");
    let task = one_test(ROOMY);
    let script = format!("#!/bin/sh\nsetsid sleep 100 &\necho $! > {:?}\necho 1 2\n", task.path("../child"));
    task.write("gen.sh", script)
        .change("{ text = \"1 2\\n\" }", "\"gen\"")
        .add("[generators]\ngen = \"gen.sh\"")
        .open_to_tools();
    task.run("build").succeeds();
    assert!(!is_alive(task.read("../child").trim().parse().unwrap()));
}

#[test]
fn a_killed_launcher_takes_its_program_along_and_gives_no_verdict() {
    needs!("gcc");
    let task = one_test("time = \"60s\"\nmemory = \"64MiB\"");
    task.write("../stays.c", in_c("pthread_setname_np(pthread_self(), \"stubborn\"); sleep(100);"));
    let mut command = task.command("grade ../stays.c");
    command.env("TMPDIR", task.path("../")).stdout(Stdio::null()).stderr(Stdio::null());
    let mut olympack = Ended(command.spawn().unwrap());
    // The run is tried three times.
    for _ in 0..3 {
        let program = wait_for_stubborn(&olympack);
        let launcher = status(program).unwrap().1;
        kill_process(Pid::from_raw(launcher as i32).unwrap(), Signal::KILL).unwrap();
        wait_until("it has ended", || !is_alive(program));
    }
    assert_eq!(olympack.0.wait().unwrap().code(), Some(2));
}
