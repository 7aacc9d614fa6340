//! Machines that lack a protection, imitated by a filter that takes one system call away.

use std::process::Command;

use seccompiler::{BpfProgram, SeccompAction, SeccompFilter};

use crate::harness::{Ran, Task};
use crate::verdicts::{ROOMY, mismatch, one_test};

/// The filter binds only the new thread and what that starts.
fn without(call: i64, mut command: Command) -> Ran {
    let run = move || {
        let (refusal, arch) = (SeccompAction::Errno(libc::ENOSYS as u32), std::env::consts::ARCH);
        let filter = SeccompFilter::new(
            [(call, vec![])].into(),
            SeccompAction::Allow,
            refusal,
            arch.try_into().unwrap(),
        );
        seccompiler::apply_filter(&BpfProgram::try_from(filter.unwrap()).unwrap()).unwrap();
        Ran::of(&mut command)
    };
    std::thread::spawn(run).join().unwrap()
}

#[test]
fn a_machine_that_lacks_a_protection_says_which_and_refuses() {
    let calls = [
        ("Landlock", libc::SYS_landlock_create_ruleset),
        ("seccomp", libc::SYS_seccomp),
        ("ptrace", libc::SYS_ptrace),
    ];
    for (name, call) in calls {
        let task = one_test(ROOMY);
        task.write("../marks.sh", format!("#!/bin/sh\necho 3\n: > {:?}\n", task.path("../mark")));
        for command in ["grade ../marks.sh", "run ../marks.sh 1a", "check"] {
            without(call, task.command(command)).exits(2).says(name).says("--no-sandbox");
        }
        assert!(!task.has("../mark"));
        let result = without(call, task.command("grade --json --no-sandbox ../marks.sh")).result();
        assert_eq!(mismatch(&result, "OK"), None);
        assert!(task.has("../mark"));

        let report = without(call, task.command("doctor --json")).exits(1).json();
        let protections = report["protections"].as_array().unwrap().iter();
        let missing = protections.filter(|row| row["works"] == false && row["name"] != "stack");
        assert_eq!(missing.map(|row| &row["name"]).collect::<Vec<_>>(), [name]);
    }
}

#[test]
fn doctor_shows_compilers_clocks_and_protections() {
    needs!("gcc");
    let outside = Task::empty();
    outside.run("doctor").succeeds().says("gcc").says("CPU time").says("Landlock").says("can be confined");
    let bare = Ran::of(outside.command("doctor").env("PATH", outside.path("")));
    bare.succeeds().says("`g++` is not installed");
}

#[test]
fn a_user_in_very_many_groups_can_confine_programs() {
    needs!("setpriv");
    if !rustix::process::geteuid().is_root() {
        return crate::harness::skip("only root can set a process's groups");
    }
    // They push the memory's lines far down a process's status.
    let groups: Vec<_> = (0..600).map(|index| (1_000_000_000 + index).to_string()).collect();
    let task = one_test(ROOMY);
    let mut command = Command::new("setpriv");
    command.args(["--groups", &groups.join(","), crate::harness::BINARY, "grade", "--json", "sum.sh"]);
    assert_eq!(mismatch(&Ran::of(command.current_dir(task.path(""))).result(), "OK"), None);
}
