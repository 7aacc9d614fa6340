//! What both sets of tests use for the topic `building::redoing`.

use std::fs;

use crate::support::harness::{Task, verdicts};

/// `part` adds a number to the sum; with each change to it, the next grade follows.
pub fn follows(task: &Task, program: &str, part: &str, text: impl Fn(u8) -> String) {
    for (extra, verdict) in [(0, "OK"), (1, "WA")] {
        task.write(part, text(extra));
        // As after `cp -p` or unpacking an archive.
        let old = std::time::UNIX_EPOCH + std::time::Duration::from_secs(1_000_000_000);
        fs::File::open(task.path(part)).unwrap().set_modified(old).unwrap();
        assert_eq!(verdicts(&task.grade(&format!("{program} --test 1a"))), verdict, "{program}");
    }
    task.run(&format!("grade {program} --test 1a")).exits(1).never_says("compiled");
}
