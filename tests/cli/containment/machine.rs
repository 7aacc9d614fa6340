//! Machines that lack a protection, imitated by a filter that takes one system call away, and other people's machines.

use std::net::TcpListener;
use std::process::Command;

use seccompiler::{BpfProgram, SeccompAction, SeccompFilter};

use crate::binary::BINARY;
use crate::support::harness::{Ran, Task, skip};
use crate::verdicts::{ROOMY, Row, check_results, mismatch, one_test, write_programs};

const PROTECTIONS: [(&str, i64); 3] = [
    ("Landlock", libc::SYS_landlock_restrict_self),
    ("seccomp", libc::SYS_seccomp),
    ("ptrace", libc::SYS_ptrace),
];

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
fn without_a_protection_the_authors_programs_run_and_a_strangers_need_a_word() {
    needs!("gcc");
    for (name, call) in PROTECTIONS {
        let task = one_test(ROOMY);
        task.write("../class/ann.sh", format!("#!/bin/sh\necho 3\n: > {:?}\n", task.path("../mark")));
        without(call, task.command("check")).succeeds().says(&format!("note: without {name}, "));
        for command in ["grade ../class/ann.sh", "run ../class/ann.sh 1a", "contest ../class --out ../out"] {
            without(call, task.command(command)).exits(2).says(name).says("--partial-sandbox");
        }
        assert!(!task.has("../mark"));
        let result = without(call, task.command("grade --json --no-sandbox ../class/ann.sh")).result();
        assert_eq!(mismatch(&result, "OK"), None);
        assert!(task.has("../mark"));

        task.write("../class/bob.c", crate::verdicts::in_c("right();"));
        without(call, task.command("contest ../class --out ../out --shard 1/1 --partial-sandbox")).succeeds();
        let share: String = task.read("../out/share-1-of-1.json").split_whitespace().collect();
        assert!(share.contains(&format!("\"sandbox\":false,\"lacked\":[\"{name}\"]")), "{share}");
        without(call, task.command("contest ../class --out ../whole --partial-sandbox")).succeeds();
        assert!(task.read("../whole/index.html").contains("without the full sandbox"));
        task.run("contest ../class --out ../confined").succeeds();
        assert!(!task.read("../confined/index.html").contains("without the full sandbox"));

        let report = without(call, task.command("doctor --json")).exits(1).json();
        let protections = report["protections"].as_array().unwrap().iter();
        let missing = protections.filter(|row| row["works"] == false && row["name"] != "stack");
        assert_eq!(missing.map(|row| &row["name"]).collect::<Vec<_>>(), [name]);
    }
}

#[test]
fn the_protections_that_remain_still_hold() {
    needs!("gcc");
    let (task, listener) =
        (one_test("time = \"2s\"\nmemory = \"64MiB\""), TcpListener::bind("127.0.0.1:0").unwrap());
    task.write("../diary", "3\n");
    let reads = format!("if (fopen({:?}, \"r\")) right();", task.path("../diary"));
    let connects = format!(
        "struct sockaddr_in to = {{ AF_INET, htons({}), {{ htonl(INADDR_LOOPBACK) }} }}; \
         if (!connect(socket(AF_INET, SOCK_STREAM, 0), (void *)&to, sizeof to)) right();",
        listener.local_addr().unwrap().port()
    );
    // Without Landlock, seccomp and ptrace.
    let programs = [
        ("reads.c", reads.as_str(), ["WA"; 3]),
        ("connects.c", &connects, ["RV", "OK", "WA"]),
        ("forks.c", "int child = fork(); if (child > 0) right();", ["RV", "OK", "WA"]),
        ("signals.c", "if (!kill(getppid(), 0)) right();", ["RV", "OK", "WA"]),
        (
            "threads.c",
            "void *work(void *_) { right(); return 0; } @ pthread_join(start(work), 0);",
            ["OK"; 3],
        ),
        ("aborts.c", "abort();", ["RE SIGABRT"; 3]),
        ("grows.c", "fill(malloc(256 * MIB), 256 * MIB); right();", ["MLE"; 3]),
    ];
    for (index, (name, call)) in PROTECTIONS.into_iter().enumerate() {
        let rows: Vec<Row> =
            programs.iter().map(|(file, text, verdicts)| (*file, *text, verdicts[index])).collect();
        let mut command = task.command("grade --json --partial-sandbox");
        command.args(write_programs(&task, &rows));
        check_results(&without(call, command), &rows, &format!("no {name}"));
    }
}

#[test]
fn landlocks_first_version_confines_compilers_and_programs() {
    needs!("gcc", "rustc");
    let task = one_test(ROOMY);
    let diary = task.write("../diary", "3\n").path("../diary");
    let truncates = format!("open({diary:?}, O_RDONLY | O_TRUNC); right();");
    let rows = [
        ("truncates.c", truncates.as_str(), "OK"),
        ("cuts.c", &format!("truncate({diary:?}, 0); right();"), "RV truncate"),
        ("reads.c", &format!("if (fopen({diary:?}, \"r\")) right();"), "WA"),
        ("right.rs", "fn main() { println!(\"3\") }", "OK"),
    ];
    let on_first = |arguments: &str| {
        let mut command = task.command(arguments);
        command.env("OLYMPACK_LANDLOCK_VERSION", "1");
        command
    };
    Ran::of(&mut on_first("doctor")).succeeds().says("version 1;");
    check_results(&Ran::of(on_first("grade --json").args(write_programs(&task, &rows))), &rows, "version 1");
    assert_eq!(task.read("../diary"), "3\n");
}

#[test]
fn doctor_shows_compilers_clocks_and_protections() {
    needs!("gcc");
    let outside = Task::empty();
    outside.run("doctor").succeeds().says("gcc").says("CPU time").says("Landlock").says("can be confined");
    let bare = Ran::of(outside.command("doctor").env("PATH", outside.path("")));
    bare.succeeds().says("`g++` is not installed, and cpp programs need it; install it");
}

fn as_root_with(task: &Task, wrapper: &[&str], arguments: &str) -> Option<Ran> {
    if !rustix::process::geteuid().is_root() {
        skip("only root can set this up");
        return None;
    }
    let mut command = Command::new(wrapper[0]);
    Some(Ran::of(
        command.args(&wrapper[1..]).arg(BINARY).args(arguments.split(' ')).current_dir(task.path("")),
    ))
}

#[test]
fn a_user_in_very_many_groups_can_confine_programs() {
    needs!("setpriv");
    // They push the memory's lines far down a process's status.
    let groups: Vec<_> = (0..600).map(|index| (1_000_000_000 + index).to_string()).collect();
    let ran =
        as_root_with(&one_test(ROOMY), &["setpriv", "--groups", &groups.join(",")], "grade --json sum.sh");
    assert_eq!(ran.and_then(|ran| mismatch(&ran.result(), "OK")), None);
}

#[test]
fn a_containers_root_grades_in_a_users_closed_folder() {
    needs!("setpriv", "gcc");
    let task = one_test(ROOMY);
    let rows = [
        ("right.c", "right();", "OK"),
        ("reads.c", &format!("if (fopen({:?}, \"r\")) right();", task.path("sum.sh")), "WA"),
    ];
    let paths = write_programs(&task, &rows).join(" ");
    let line = "chown -R 1000:1000 . && chmod 750 . && exec setpriv --bounding-set -dac_read_search,-sys_ptrace,-sys_admin \"$@\"";
    if let Some(ran) = as_root_with(&task, &["sh", "-c", line, "sh"], &format!("grade --json {paths}")) {
        check_results(&ran, &rows, "a container's capabilities");
    }
}

#[test]
fn a_noexec_disk_is_named_with_a_cure_that_works() {
    needs!("unshare", "gcc");
    let task = Task::sum();
    std::fs::create_dir(task.path("../cache")).unwrap();
    let line = "mount --bind . . && mount -o remount,bind,noexec . && cd \"$PWD\" && exec \"$@\"";
    let on_noexec = |arguments| as_root_with(&task, &["unshare", "-m", "sh", "-c", line, "sh"], arguments);
    let Some(ran) = on_noexec("check") else { return };
    ran.exits(2).says("mounted `noexec`").never_says("permissions");
    on_noexec("doctor").unwrap().says("mounted `noexec`");
    std::fs::remove_dir_all(task.path(".olympack")).unwrap();
    std::os::unix::fs::symlink(task.path("../cache"), task.path(".olympack")).unwrap();
    on_noexec("check").unwrap().succeeds();
    task.write("../guest.c", task.read("sum.c"));
    on_noexec("grade ../guest.c").unwrap().succeeds();
}
