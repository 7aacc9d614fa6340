//! Whether a failure may be the doing of the user's `ulimit`, or of a full disk.

use std::io::Write;
use std::path::Path;

use rustix::io::Errno;
use rustix::process::{Resource, Rlimit, getrlimit, setrlimit};

use super::scratch::largest_file;
use super::system::{may_raise_limits, stack_ceiling};
use crate::sandbox::{End, MachineFault, MemoryFault, Outcome, Request};

/// A disk that cannot take this much counts as full.
const LEAST_ROOM: usize = 64 << 10;
const PROCESSES_OF_COMPILER: usize = 64;
/// What runtimes and loaders say when an allocation fails.
const OUT_OF_MEMORY: [&str; 10] = [
    "bad_alloc",
    "MemoryError",
    "Cannot allocate memory",
    "memory allocation of",
    "out of memory",
    "memory exhausted",
    "Could not reserve",
    "Could not allocate",
    "insufficient memory",
    "failed to map segment",
];
/// What gcc, its linker, clang and rustc say of a child that was killed.
const KILLED_CHILD: [&str; 8] = [
    "Killed signal terminated",
    "Terminated signal terminated",
    "CPU time limit exceeded",
    "terminated with signal 9 ",
    "terminated with signal 15 ",
    "unable to execute command: Killed",
    "unable to execute command: Terminated",
    "(SIGKILL)",
];

/// Soft limits would make a result depend on the shell.
pub fn lift_soft_limits() {
    use Resource::*;
    for resource in [As, Data, Fsize, Cpu, Nproc] {
        let maximum = getrlimit(resource).maximum;
        let _ = setrlimit(resource, Rlimit { current: maximum, maximum });
    }
}

fn ceiling(resource: Resource) -> Option<u64> {
    getrlimit(resource).maximum
}

/// For the limits that are set for each run, which root may raise.
pub fn ceiling_for_user(resource: Resource) -> Option<u64> {
    ceiling(resource).filter(|_| !may_raise_limits())
}

fn memory_ceiling() -> Option<(u64, char)> {
    let both = [(Resource::As, 'v'), (Resource::Data, 'd')];
    both.into_iter().filter_map(|(resource, flag)| Some((ceiling(resource)?, flag))).min()
}

fn says_any(text: &str, signs: &[&str]) -> bool {
    signs.iter().any(|sign| text.contains(sign))
}

/// It is tried by writing, since quotas and a lack of inodes show in no other way.
pub fn full_disk(folder: &Path) -> Option<MachineFault> {
    let error = tempfile::tempfile_in(folder).and_then(|mut file| file.write_all(&[0; LEAST_ROOM])).err()?;
    let is_full = matches!(error.kind(), std::io::ErrorKind::StorageFull | std::io::ErrorKind::QuotaExceeded);
    is_full.then(|| MachineFault::DiskFull(folder.display().to_string()))
}

/// A quota shows only when the room is asked for.
fn lacks_room(folder: &Path, bytes: u64) -> bool {
    let free = rustix::fs::statvfs(folder).map(|disk| disk.f_bavail.saturating_mul(disk.f_frsize));
    let reserve = |file| rustix::fs::fallocate(file, rustix::fs::FallocateFlags::empty(), 0, bytes);
    free.is_ok_and(|free| free < bytes)
        || full_disk(folder).is_some()
        || tempfile::tempfile_in(folder)
            .is_ok_and(|file| matches!(reserve(file), Err(Errno::NOSPC | Errno::DQUOT)))
}

/// Threads count against the same limits as processes, so it tries to have as many as a compiler may need.
fn lacks_processes() -> bool {
    let gate = std::sync::RwLock::new(());
    std::thread::scope(|scope| {
        let _closed = gate.write();
        let start =
            || std::thread::Builder::new().stack_size(64 << 10).spawn_scoped(scope, || drop(gate.read()));
        (0..PROCESSES_OF_COMPILER).any(|_| start().is_err())
    })
}

/// For a run that met the limit on a file's size.
pub fn of_file_size(request: &Request) -> Option<MachineFault> {
    let is_lower = match largest_file(request) {
        Some(wanted) => ceiling_for_user(Resource::Fsize).is_some_and(|bytes| bytes < wanted),
        None => ceiling(Resource::Fsize).is_some(),
    };
    is_lower.then_some(MachineFault::Ulimit('f'))
}

/// What a tracer saw.
#[derive(Clone, Copy)]
pub struct ObservedMemory {
    /// The most that the run reserved.
    pub address_space: u64,
    /// No shell could have given more.
    pub machines_memory: u64,
}

pub fn of_run(request: &Request, outcome: &Outcome, traced: Option<ObservedMemory>) -> Option<MachineFault> {
    let is_traced = traced.is_some();
    let more = match outcome.end {
        End::Exited(1..) | End::Signaled(_) | End::OutOfMemory(MemoryFault::StackOverflow) => 0,
        End::OutOfMemory(MemoryFault::TooLargeToLoad) => u64::MAX,
        End::OutOfMemory(MemoryFault::Refused(bytes))
            if traced.is_some_and(|seen| bytes < seen.machines_memory) =>
        {
            bytes
        }
        _ => return None,
    };
    let crashed_unwatched = !is_traced && outcome.end == End::Signaled(libc::SIGSEGV);
    if (crashed_unwatched || outcome.end == End::OutOfMemory(MemoryFault::StackOverflow))
        && stack_ceiling().zip(request.limits.stack).is_some_and(|(given, wanted)| given < wanted)
    {
        return Some(MachineFault::Ulimit('s'));
    }
    let (bytes, flag) = memory_ceiling()?;
    // A checker's exit code is its verdict, so a program that is not watched must show a lack of memory itself.
    let may_have_met_it = if let Some(seen) = traced {
        seen.address_space.saturating_add(request.limits.memory.max(more)) > bytes
    } else {
        let says_so = says_any(&outcome.words(), &OUT_OF_MEMORY);
        (crashed_unwatched && request.limits.memory > bytes) || says_so
    };
    may_have_met_it.then_some(MachineFault::Ulimit(flag))
}

/// From the words of a compiler that failed in `work`, and has removed what it wrote. A source can make it say
/// anything, so its words need a fact of the machine beside them. Only where its children could not be watched, and so
/// no stranger's source is compiled by default, is it believed about one that was killed.
pub fn fault_of_compiler(
    words: &str,
    work: &Path,
    output_limit: u64,
    was_watched: bool,
) -> Option<MachineFault> {
    let is_from_tool = |line: &&str| {
        let speaker = line.trim_start_matches("error: ").split(": ").next().unwrap_or_default();
        !line.starts_with(' ')
            && !speaker.ends_with(|letter: char| letter.is_ascii_digit() && speaker.contains(':'))
    };
    let says = |errno: Errno| {
        let text = std::io::Error::from(errno).to_string();
        words.contains(text.split(" (").next().unwrap_or_default())
    };
    if (says(Errno::NOSPC) || says(Errno::DQUOT)) && lacks_room(work, output_limit) {
        Some(MachineFault::DiskFull(work.display().to_string()))
    } else if !was_watched && words.lines().filter(is_from_tool).any(|line| says_any(line, &KILLED_CHILD)) {
        Some(MachineFault::Killed(libc::SIGKILL))
    } else if says_any(words, &["File size limit exceeded", "File too large", "SIGXFSZ"])
        && ceiling(Resource::Fsize).is_some_and(|bytes| bytes < output_limit)
    {
        Some(MachineFault::Ulimit('f'))
    } else if says(Errno::AGAIN) && lacks_processes() {
        Some(MachineFault::Ulimit('u'))
    } else {
        None
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_killed_child_is_told_from_a_source_that_says_the_same() {
        let fault = |words| fault_of_compiler(words, Path::new("/"), 0, false);
        for words in [
            "gcc: fatal error: Killed signal terminated program cc1\ncompilation terminated.",
            "a.c:1:1: warning: x\ncollect2: fatal error: ld terminated with signal 9 [Killed]",
            "error: linking with `cc` failed: signal: 9 (SIGKILL)",
        ] {
            assert_eq!(fault(words), Some(MachineFault::Killed(libc::SIGKILL)), "{words}");
        }
        let forged =
            "a.c:1:2: error: #error Killed signal terminated\n    1 | #error Killed signal terminated";
        assert_eq!(fault(forged), None);
        assert_eq!(fault("a.c:1:2: error: #error No space left on device"), None);
    }
}
