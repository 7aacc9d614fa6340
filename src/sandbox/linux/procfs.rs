//! What `/proc` says about a running program. A process may vanish at any time, so nothing here fails.

use std::fs::{self, File};
use std::io::Read;
use std::os::unix::fs::MetadataExt;
use std::time::Duration;

use crate::sandbox::request::{BlockedRead, ProcessSample};

fn read(path: String) -> Option<String> {
    let mut buffer = [0; 4096];
    let mut file = File::open(path).ok()?;
    let length = file.read(&mut buffer).ok()?;
    let mut bytes = buffer[..length].to_vec();
    // A status is longer only for a user in hundreds of groups.
    if length == buffer.len() {
        file.read_to_end(&mut bytes).ok()?;
    }
    Some(String::from_utf8_lossy(&bytes).into_owned())
}

fn numbered_entries(folder: &str) -> impl Iterator<Item = i32> + use<> {
    fs::read_dir(folder)
        .into_iter()
        .flatten()
        .filter_map(|entry| entry.ok()?.file_name().to_str()?.parse().ok())
}

fn threads(pid: i32) -> impl Iterator<Item = i32> {
    numbered_entries(&format!("/proc/{pid}/task"))
}

#[derive(Clone, Copy, Default)]
pub struct MemoryUse {
    pub resident: u64,
    pub address_space: u64,
}

/// The peaks so far. Page tables count, since a program can make hundreds of megabytes of them.
pub fn memory_of_thread(thread: i32) -> Option<MemoryUse> {
    let status = read(format!("/proc/{thread}/status"))?;
    // The program chooses its own name, on the first line, where line breaks are escaped.
    let bytes = |key: &str| {
        let value = status.split_once(key)?.1.split_whitespace().next()?;
        value.parse::<u64>().ok().map(|kib| kib << 10)
    };
    let held = bytes("\nVmRSS:")? + bytes("\nVmSwap:").unwrap_or(0) + bytes("\nVmPTE:").unwrap_or(0);
    Some(MemoryUse { resident: held.max(bytes("\nVmHWM:")?), address_space: bytes("\nVmPeak:")? })
}

/// The main thread shows no memory once it has ended, though the others run on.
pub fn memory(pid: i32) -> Option<MemoryUse> {
    memory_of_thread(pid).or_else(|| threads(pid).find_map(memory_of_thread))
}

/// Whether it is the first thread of its process.
pub fn is_process(thread: i32) -> bool {
    read(format!("/proc/{thread}/status"))
        .is_some_and(|status| status.contains(&format!("\nTgid:\t{thread}\n")))
}

/// How long it has waited for a free core.
pub fn time_thread_queued(thread: i32) -> Duration {
    let queued = || read(format!("/proc/{thread}/schedstat"))?.split(' ').nth(1)?.parse().ok();
    Duration::from_nanos(queued().unwrap_or(0))
}

/// The longest time that one of its threads has waited for a free core.
pub fn time_queued(pid: i32) -> Duration {
    threads(pid).map(time_thread_queued).max().unwrap_or_default()
}

pub fn cpu_time(pid: i32) -> Duration {
    let (mut clock, mut time) = (0, libc::timespec { tv_sec: 0, tv_nsec: 0 });
    // SAFETY: both calls only write to the locals that they are given.
    unsafe {
        if libc::clock_getcpuclockid(pid, &mut clock) == 0 {
            libc::clock_gettime(clock, &mut time);
        }
    }
    Duration::new(time.tv_sec as u64, time.tv_nsec as u32)
}

pub struct Process {
    pub pid: i32,
    pub parent: i32,
    pub session: i32,
    pub resident: u64,
    reaped_time: Duration,
    state: u8,
    has_code: bool,
    flags: i32,
}

pub fn process(pid: i32) -> Option<Process> {
    let stat = read(format!("/proc/{pid}/stat"))?;
    let fields: Vec<&str> = stat.rsplit_once(") ")?.1.split(' ').collect();
    let ticks = fields.get(13)?.parse::<u64>().ok()? + fields.get(14)?.parse::<u64>().ok()?;
    Some(Process {
        reaped_time: Duration::from_millis(ticks * 1000 / rustix::param::clock_ticks_per_second()),
        pid,
        state: *fields.first()?.as_bytes().first()?,
        has_code: *fields.get(24)? != "0",
        flags: fields.get(6)?.parse::<u32>().ok()? as i32,
        parent: fields.get(1)?.parse().ok()?,
        session: fields.get(3)?.parse().ok()?,
        resident: fields.get(21)?.parse::<u64>().ok()? * rustix::param::page_size() as u64,
    })
}

impl Process {
    /// By a signal, and not by a tracer.
    pub fn is_stopped(&self) -> bool {
        self.state == b'T'
    }

    pub fn waits_for_disk(&self) -> bool {
        self.state == b'D'
    }
}

/// Whether `execve` has given it memory of its own. A launcher hears that its child has left a moment before that.
pub fn has_executed(pid: i32) -> bool {
    process(pid).is_some_and(|process| process.flags & libc::PF_FORKNOEXEC == 0)
}

/// Whether `execve` gave up after the point of no return. The end of the code is recorded only on success.
pub fn failed_to_load(pid: i32) -> bool {
    process(pid).is_some_and(|process| !process.has_code && process.state == b't')
}

pub fn processes() -> impl Iterator<Item = Process> {
    numbered_entries("/proc").filter_map(process)
}

/// A program and all that it has started: each program leads a session.
pub fn family(leader: i32) -> impl Iterator<Item = Process> {
    processes().filter(move |other| other.session == leader)
}

/// How long it has run or waited for a core, with the children that it has reaped.
pub fn working_time(process: &Process) -> Duration {
    cpu_time(process.pid) + time_queued(process.pid) + process.reaped_time
}

pub fn is_asleep(leader: i32) -> bool {
    let sleeps = |pid| threads(pid).filter_map(process).all(|thread| matches!(thread.state, b'S' | b'Z'));
    process(leader).is_some() && sleeps(leader) && family(leader).all(|member| sleeps(member.pid))
}

/// A thread that is in one of these wakes by itself.
const SLEEPS: [i64; 3] = [libc::SYS_nanosleep, libc::SYS_clock_nanosleep, libc::SYS_pselect6];

/// The number and the first argument of the system call that a sleeping thread is in.
fn call_being_made(thread: i32) -> Option<(i64, u64)> {
    let call = read(format!("/proc/{thread}/syscall"))?;
    let mut words = call.split(' ');
    Some((words.next()?.parse().ok()?, u64::from_str_radix(words.next()?.strip_prefix("0x")?, 16).ok()?))
}

/// The device and the inode of the file that a sleeping thread is reading.
fn file_being_read(thread: i32) -> Option<(u64, u64)> {
    let (_, descriptor) =
        call_being_made(thread).filter(|(number, _)| [libc::SYS_read, libc::SYS_readv].contains(number))?;
    let file = fs::metadata(format!("/proc/{thread}/fd/{descriptor}")).ok()?;
    Some((file.dev(), file.ino()))
}

/// `pipes` are given by their devices and inodes. Its children are not looked at.
pub fn blocked_read(pid: i32, pipes: &[(u64, u64)]) -> Option<BlockedRead> {
    let (mut readers, mut may_wake) = (Vec::new(), false);
    for thread in threads(pid) {
        let status = read(format!("/proc/{thread}/status"))?;
        let field = |key: &str| status.split_once(key)?.1.split_whitespace().next();
        field("\nState:").filter(|state| *state == "S")?;
        may_wake |= u64::from_str_radix(field("\nSigCgt:")?, 16).ok()? & (1 << (libc::SIGALRM - 1)) != 0;
        if file_being_read(thread).is_some_and(|file| pipes.contains(&file)) {
            readers.push((thread, field("\nvoluntary_ctxt_switches:")?.parse().ok()?));
        } else {
            call_being_made(thread).filter(|(number, _)| !SLEEPS.contains(number))?;
            may_wake = true;
        }
    }
    (!readers.is_empty()).then_some(BlockedRead { readers, may_wake })
}

pub fn has_children(leader: i32) -> bool {
    family(leader).any(|member| member.pid != leader)
}

pub fn is_writable(thread: i32, address: u64) -> bool {
    let maps = fs::read(format!("/proc/{thread}/maps")).unwrap_or_default();
    let holds = |line: &str| {
        let (range, rights) = line.split_once(' ')?;
        let (start, end) = range.split_once('-')?;
        let range = u64::from_str_radix(start, 16).ok()?..u64::from_str_radix(end, 16).ok()?;
        Some(range.contains(&address) && rights.starts_with("rw"))
    };
    String::from_utf8_lossy(&maps).lines().any(|line| holds(line) == Some(true))
}

pub fn sample(pid: i32) -> Option<ProcessSample> {
    let is_working = threads(pid).filter_map(process).any(|thread| matches!(thread.state, b'R' | b'D'));
    Some(ProcessSample { resident: memory(pid)?.resident, cpu: cpu_time(pid), is_working })
}

#[cfg(test)]
mod tests {
    use std::io::{BufRead, BufReader};
    use std::process::{Command, Stdio};

    #[test]
    fn a_fork_has_not_executed_and_a_program_has() {
        let script = "(read -r own rest < /proc/self/stat; echo $own; read -r end); :";
        let mut shell = Command::new("sh")
            .args(["-c", script])
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .spawn()
            .unwrap();
        let fork = BufReader::new(shell.stdout.take().unwrap()).lines().next().unwrap().unwrap();
        let seen = [shell.id() as i32, fork.parse().unwrap()].map(super::has_executed);
        shell.wait().unwrap();
        assert_eq!(seen, [true, false]);
    }
}
