//! What a test does to the processes that it started, and to its own disks.

use std::fs;
use std::path::Path;
use std::process::Command;

use rustix::process::{Pid, Signal, kill_process};

use crate::binary::wait_until;
use crate::support::harness::{Ran, Task, has, skip};

const INSIDE: &str = "OLYMPACK_TEST_HAS_OWN_MOUNTS";

/// With `pid` itself first.
pub fn descendants(pid: u32) -> Vec<u32> {
    let mut all = vec![pid];
    for thread in fs::read_dir(format!("/proc/{pid}/task")).into_iter().flatten().flatten() {
        let children = fs::read_to_string(thread.path().join("children")).unwrap_or_default();
        all.extend(children.split_whitespace().flat_map(|child| descendants(child.parse().unwrap())));
    }
    all
}

/// Waits until there is one.
pub fn descendant_named(pid: u32, name: &str) -> u32 {
    let is_it =
        |pid: &u32| fs::read_to_string(format!("/proc/{pid}/comm")).is_ok_and(|own| own.trim() == name);
    let mut found = None;
    wait_until(&format!("{name} runs"), || {
        found = descendants(pid).into_iter().find(is_it);
        found.is_some()
    });
    found.unwrap()
}

/// It may have ended meanwhile.
pub fn send(pid: u32, signal: Signal) {
    let _ = kill_process(Pid::from_raw(pid as i32).unwrap(), signal);
}

/// Runs without root's right to pass limits and permissions.
pub fn as_user(task: &Task, program: &str) -> Command {
    let mut command = Command::new("setpriv");
    if rustix::process::geteuid().is_root() {
        command.args(["--bounding-set", "-sys_resource,-dac_override", "--inh-caps", "-all"]);
    }
    command.arg(program).current_dir(task.path("")).env("XDG_CACHE_HOME", task.path("../user-cache"));
    command
}

/// Runs the calling test again where it may mount disks that nobody else sees. True in that second run.
pub fn has_own_mounts() -> bool {
    if std::env::var_os(INSIDE).is_some() {
        return true;
    }
    if !has(&["unshare", "mount"]) {
        return false;
    }
    let flags = if rustix::process::geteuid().is_root() { "-m" } else { "-rm" };
    if Ran::of(Command::new("unshare").args([flags, "true"])).code != Some(0) {
        skip("this machine gives no mount namespace");
        return false;
    }
    let name = std::thread::current().name().unwrap().to_owned();
    let mut again = Command::new("unshare");
    again.arg(flags).arg(std::env::current_exe().unwrap()).args(["--exact", &name, "--nocapture"]);
    print!("{}", Ran::of(again.env(INSIDE, "1")).succeeds().says("1 passed").stdout);
    false
}

/// A small disk at a folder, until it is dropped.
pub struct Disk<'a>(pub &'a Path);

impl Disk<'_> {
    pub fn at<'a>(folder: &'a Path, size: &str) -> Disk<'a> {
        fs::create_dir_all(folder).unwrap();
        Ran::of(
            Command::new("mount").args(["-t", "tmpfs", "-o", &format!("size={size}"), "tmpfs"]).arg(folder),
        )
        .succeeds();
        Disk(folder)
    }
}

impl Drop for Disk<'_> {
    fn drop(&mut self) {
        let _ = Command::new("umount").arg("--lazy").arg(self.0).status();
    }
}
