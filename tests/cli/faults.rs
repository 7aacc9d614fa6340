//! A full disk, a kill or a pause at a random point of each command that writes. A plain rerun must then equal a
//! clean run. `OLYMPACK_FAULT_TRIALS` sets the number of trials, and `OLYMPACK_FAULT_SEED` the first seed.

use std::collections::BTreeMap;
use std::fs::{self, File};
use std::io::Write;
use std::path::Path;
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

use rand_chacha::ChaCha8Rng;
use rand_chacha::rand_core::{Rng, SeedableRng};
use rustix::process::Signal;

use crate::faults::Fault::{
    FullDisk, FullTemporaryFolder, KillAll, KillOlympack, KillOne, PauseAll, PauseOne, TerminateOne,
};
use crate::machine::outside::{Disk, descendants, has_own_mounts, send};
use crate::support::harness::{Ran, Task, repository};

/// Each with the folder that it starts from, and whether it does the same when it is run again.
const COMMANDS: [(&str, &str, bool); 11] = [
    ("build", "fresh", true),
    ("check --html ../page.html", "built", true),
    ("contest ../subs --out ../out", "built", true),
    ("contest ../subs.zip --out ../out --shard 1/1", "built", true),
    ("merge ../shares/share-1-of-1.json --out ../out", "built", true),
    ("export kattis --out ../out.zip --accept named-files", "built", true),
    ("export sinol --out ../out --accept named-files,rounding", "built", true),
    ("import ../task.zip ../out", "built", false),
    ("statement --out ../statement.html", "built", true),
    ("new ../out", "built", false),
    ("hunt ../subs/bob.c --seed 1 --for 5m --save", "built", false),
];
/// Longer than a run of this task may wait.
const PAUSE: Duration = Duration::from_millis(1000);

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Fault {
    FullDisk,
    FullTemporaryFolder,
    KillAll,
    KillOlympack,
    KillOne,
    TerminateOne,
    PauseAll,
    PauseOne,
}
const FAULTS: [Fault; 8] =
    [FullDisk, FullTemporaryFolder, KillAll, KillOlympack, KillOne, TerminateOne, PauseAll, PauseOne];

/// All files outside the caches. Those that hold times are known by their names alone.
type Files = BTreeMap<String, Vec<u8>>;

struct Bench<'a> {
    task: &'a Task,
    disk: Disk<'a>,
    temporary: Disk<'a>,
}

fn copy(from: &Path, to: &Path) {
    Ran::of(Command::new("cp").arg("-aT").args([from, to])).succeeds();
}

fn number(variable: &str, default: u64) -> u64 {
    std::env::var(variable).map_or(default, |value| value.parse().unwrap())
}

impl Bench<'_> {
    fn command(&self, arguments: &str) -> Command {
        let mut command = self.task.command(arguments);
        command.current_dir(self.disk.0.join("work/task")).env("TMPDIR", self.temporary.0);
        command
    }

    fn begin_from(&self, start: &str) {
        let _ = fs::remove_dir_all(self.disk.0.join("work"));
        copy(&self.task.path(start), &self.disk.0.join("work"));
    }

    fn prepare_starts(&self) {
        copy(&repository("tests/fixtures/faults"), &self.task.path("fresh"));
        self.begin_from("fresh");
        let zip = ["-m", "zipfile", "-c", "subs.zip", "subs"];
        Ran::of(Command::new("python3").args(zip).current_dir(self.disk.0.join("work"))).succeeds();
        for arguments in [
            "build",
            "export kattis --out ../task.zip --accept named-files",
            "contest ../subs --out ../shares --shard 1/1",
        ] {
            Ran::of(&mut self.command(arguments)).succeeds();
        }
        copy(&self.disk.0.join("work"), &self.task.path("built"));
    }

    fn files(&self) -> Files {
        let times = regex::bytes::Regex::new(r#""(time_ms|memory_kib)": ?\d+"#).unwrap();
        let mut files = Files::new();
        for entry in [self.disk.0, self.temporary.0].into_iter().flat_map(walkdir::WalkDir::new).flatten() {
            let name = entry.path().to_str().unwrap().to_owned();
            let is_litter = name.contains("/.olympack-") || name.contains("/.olympack/tmp/");
            if name.ends_with(".html") || is_litter {
                files.insert(name, Vec::new());
            } else if entry.file_type().is_file()
                && !name.contains("/.olympack/")
                && !name.ends_with("/.built")
            {
                files.insert(name, times.replace_all(&fs::read(entry.path()).unwrap(), b"").into_owned());
            }
        }
        files
    }

    /// Leaves `room` bytes free.
    fn fill(disk: &Disk, room: u64) {
        let Ok(mut ballast) = File::create(disk.0.join("ballast")) else { return };
        while ballast.write_all(&[0; 1 << 16]).is_ok() {}
        ballast.set_len(ballast.metadata().unwrap().len().saturating_sub(room)).unwrap();
    }

    fn run_with(&self, arguments: &str, fault: Fault, delay: Duration, random: &mut ChaCha8Rng) -> Ran {
        let child = self.command(arguments).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
        std::thread::sleep(delay);
        let all = descendants(child.id());
        let one = [all[random.next_u32() as usize % all.len()]];
        let room = u64::from(random.next_u32() % 3) * u64::from(random.next_u32() % 100_000);
        let signal = |victims: &[u32], signal| victims.iter().for_each(|&pid| send(pid, signal));
        match fault {
            FullDisk => Bench::fill(&self.disk, room),
            FullTemporaryFolder => Bench::fill(&self.temporary, room),
            KillAll => signal(&all, Signal::KILL),
            KillOlympack => signal(&all[..1], Signal::KILL),
            KillOne => signal(&one, Signal::KILL),
            TerminateOne => signal(&one, Signal::TERM),
            PauseAll | PauseOne => {
                let victims = if fault == PauseAll { &all[..] } else { &one };
                signal(victims, Signal::STOP);
                std::thread::sleep(PAUSE);
                signal(victims, Signal::CONT);
            }
        }
        let ran = Ran::after(child);
        let is_running = |pid: &u32| fs::read_link(format!("/proc/{pid}/exe")).is_ok();
        crate::binary::wait_until("all have ended", || !all.iter().any(is_running));
        for disk in [&self.disk, &self.temporary] {
            let _ = fs::remove_file(disk.0.join("ballast"));
        }
        ran
    }
}

fn differences(first: &Files, second: &Files) -> Vec<String> {
    first.keys().chain(second.keys()).filter(|name| first.get(*name) != second.get(*name)).cloned().collect()
}

#[test]
fn after_any_fault_a_rerun_equals_a_clean_run() {
    needs!("gcc", "python3");
    if !has_own_mounts() {
        return;
    }
    let task = Task::empty();
    let (disk, temporary) = (task.path("../disk"), task.path("../temporary"));
    let bench = Bench { task: &task, disk: Disk::at(&disk, "32m"), temporary: Disk::at(&temporary, "16m") };
    bench.prepare_starts();
    let clean = COMMANDS.map(|(arguments, start, _)| {
        bench.begin_from(start);
        let began = Instant::now();
        let Ran { code, stderr, .. } = Ran::of(&mut bench.command(arguments));
        assert!(matches!(code, Some(0 | 1)), "{arguments}: {stderr}");
        (began.elapsed(), code, bench.files())
    });
    let (mut tally, mut failures) = (BTreeMap::<Fault, [u32; 2]>::new(), Vec::new());
    let first = number("OLYMPACK_FAULT_SEED", 0);
    for seed in first..first + number("OLYMPACK_FAULT_TRIALS", 30) {
        let mut random = ChaCha8Rng::seed_from_u64(seed);
        let index = seed as usize % COMMANDS.len();
        let ((arguments, start, repeats), (time, code, files)) = (COMMANDS[index], &clean[index]);
        let fault = FAULTS[random.next_u32() as usize % FAULTS.len()];
        bench.begin_from(start);
        let delay = time.mul_f64(f64::from(random.next_u32()) / f64::from(u32::MAX));
        let faulty = bench.run_with(arguments, fault, delay, &mut random);
        let was_stopped = !matches!(faulty.code, Some(0 | 1));
        tally.entry(fault).or_default()[usize::from(was_stopped)] += 1;
        let mut fail = |what: String| {
            failures.push(format!("seed {seed}, {fault:?} in `{arguments}`: {what}\n{faulty:?}"))
        };
        let lasting = |mut files: Files| {
            files.retain(|name, _| !name.contains("/.olympack"));
            files
        };
        let has_result = lasting(bench.files()) == *files;
        if !was_stopped && (faulty.code != *code || !has_result) {
            fail("it gave another result".to_owned());
        }
        // What may be done only once is done, so only its litter is left to remove.
        let is_done = has_result && !repeats;
        let again = Ran::of(&mut bench.command(arguments));
        let mut changed = differences(files, &bench.files());
        changed.retain(|name| !is_done || name.contains("/.olympack"));
        if (!is_done && again.code != *code) || !changed.is_empty() {
            fail(format!("the rerun differs in {changed:?}: {again:?}"));
        }
    }
    println!("for each fault, the commands that finished and those that it stopped: {tally:?}");
    assert!(failures.is_empty(), "{}", failures.join("\n\n"));
}
