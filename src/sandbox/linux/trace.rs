//! Answers the ptrace stops of a confined solution, and notes what tells one verdict from another.

use std::collections::HashMap;
use std::io;
use std::path::PathBuf;

use syscalls::Sysno;

use super::calls::{self, CallDecision};
use super::forks::Forks;
use super::lookups::Lookups;
use super::modes::Modes;
use super::procfs::{self, MemoryUse};
use super::signals::Signals;
use super::{arch, checked};
use crate::sandbox::{End, MemoryFault, Request, scratch};

const MOST_THREADS: usize = 64;
/// Stack probes touch this far below the stack pointer; Java's go furthest.
const STACK_PROBE: u64 = 128 << 10;
const RETURN_FROM_CALL: i32 = libc::SIGTRAP | 0x80;

/// The kernel's `ptrace_syscall_info`. At a return, `number` holds the result.
#[repr(C)]
#[derive(Default)]
struct CallInfo {
    header: [u64; 2],
    stack_pointer: u64,
    number: u64,
    arguments: [u64; 6],
    rest: u64,
}

pub struct Tracer {
    pid: i32,
    folder: PathBuf,
    lookups: Lookups,
    memory_limit: u64,
    probes_sockets: bool,
    may_fork: bool,
    pub forks: Forks,
    threads: usize,
    hidden_files: usize,
    /// For each thread, the call whose result is awaited.
    watched: HashMap<i32, TracedProcess>,
    /// Explains an abnormal end, if one follows.
    pub memory_fault: Option<MemoryFault>,
    /// The filter's own SIGSYS kills without a stop, so one that we see is the program's.
    pub raised_sigsys: bool,
    pub signals: Signals,
    pub met_file_limit: bool,
    /// The kernel refused a thread that we had allowed.
    pub lacked_thread: bool,
}

enum TracedProcess {
    Mapping(u64),
    NewThread,
}

pub enum TraceFinding {
    Nothing,
    /// Read as a thread ended, while its memory was still there.
    Memory(MemoryUse),
    Ends(End),
}

impl Tracer {
    pub fn new(pid: i32, folder: PathBuf, request: &Request) -> Tracer {
        Tracer {
            pid,
            lookups: Lookups::new(pid, &folder, &request.reads, request.reads_own_proc),
            folder,
            memory_limit: request.limits.memory,
            probes_sockets: request.probes_sockets,
            may_fork: request.forks,
            forks: Forks::default(),
            threads: 1,
            hidden_files: 0,
            watched: HashMap::new(),
            memory_fault: None,
            raised_sigsys: false,
            signals: Signals::default(),
            met_file_limit: false,
            lacked_thread: false,
        }
    }

    pub fn on_stop(&mut self, thread: i32, status: i32) -> io::Result<TraceFinding> {
        match self.answer(thread, libc::WSTOPSIG(status), status >> 16) {
            // Another thread ended the program meanwhile.
            Err(error) if error.raw_os_error() == Some(libc::ESRCH) => Ok(TraceFinding::Nothing),
            other => other,
        }
    }

    fn answer(&mut self, thread: i32, signal: i32, event: i32) -> io::Result<TraceFinding> {
        match (event, signal) {
            (libc::PTRACE_EVENT_SECCOMP, _) => self.on_call(thread),
            (libc::PTRACE_EVENT_EXIT, _) => {
                let memory = procfs::memory_of_thread(thread);
                self.forks.cpu_time();
                self.threads = self.threads.saturating_sub(1);
                resume(thread, 0)?;
                Ok(memory.map_or(TraceFinding::Nothing, TraceFinding::Memory))
            }
            (libc::PTRACE_EVENT_STOP, _) => {
                self.forks.note_start(thread, self.pid);
                resume(thread, 0)
            }
            (1.., _) => resume(thread, 0),
            (_, RETURN_FROM_CALL) => {
                let result = call_info(thread)?.number as i64;
                match self.watched.remove(&thread).filter(|_| (-4095..0).contains(&result)) {
                    Some(TracedProcess::Mapping(size)) => {
                        self.memory_fault = Some(MemoryFault::Refused(size))
                    }
                    Some(TracedProcess::NewThread) => {
                        self.lacked_thread |= result == -i64::from(libc::EAGAIN)
                    }
                    None => {}
                }
                resume(thread, 0)
            }
            // Whoever suspends the job stops the launcher too, and that holds the program here.
            (_, libc::SIGSTOP | libc::SIGTSTP | libc::SIGCONT)
                if self.is_sent_by_another(thread, signal)? =>
            {
                resume(thread, 0)
            }
            // It stopped itself, and stays so until its time is up.
            (_, libc::SIGSTOP) => Ok(TraceFinding::Nothing),
            _ if self.note_delivery(thread, signal)? => resume(thread, signal),
            (_, libc::SIGXFSZ) => {
                self.met_file_limit = true;
                Ok(TraceFinding::Ends(End::TooMuchOutput))
            }
            (_, libc::SIGSEGV) if procfs::failed_to_load(thread) => {
                Ok(TraceFinding::Ends(End::OutOfMemory(MemoryFault::TooLargeToLoad)))
            }
            (_, libc::SIGSEGV) => {
                if overflowed_stack(thread)? {
                    self.memory_fault = Some(MemoryFault::StackOverflow);
                }
                resume(thread, signal)
            }
            _ => {
                self.raised_sigsys |= signal == libc::SIGSYS;
                resume(thread, signal)
            }
        }
    }

    fn is_sent_by_another(&self, thread: i32, signal: i32) -> io::Result<bool> {
        let info = signal_info(thread)?;
        // SAFETY: the field is plain data, and is used only for the codes that fill it in.
        let sender = unsafe { info.si_pid() };
        Ok(self.signals.is_from_outside(signal, info.si_code, sender == self.pid || self.is_forked(sender)))
    }

    /// Returns whether it comes from outside.
    fn note_delivery(&mut self, thread: i32, signal: i32) -> io::Result<bool> {
        let is_foreign = self.is_sent_by_another(thread, signal)?;
        if is_foreign {
            self.signals.note_foreign(signal);
        }
        Ok(is_foreign)
    }

    fn watch(&mut self, thread: i32, call: TracedProcess) -> io::Result<TraceFinding> {
        self.watched.insert(thread, call);
        request(libc::PTRACE_SYSCALL, thread, 0).map(|()| TraceFinding::Nothing)
    }

    fn on_call(&mut self, thread: i32) -> io::Result<TraceFinding> {
        let call = call_info(thread)?;
        let mut paths = calls::paths_of(call.number, call.arguments).into_iter();
        if let Err(errno) = paths.try_for_each(|path| self.lookups.admits(thread, path)) {
            arch::answer_call(thread, -i64::from(errno.raw_os_error()))?;
            return resume(thread, 0);
        }
        let files =
            || self.hidden_files + std::fs::read_dir(&self.folder).map_or(usize::MAX / 2, Iterator::count);
        let errno = match calls::ruling(call.number, call.arguments) {
            CallDecision::Forbid(name) => return Ok(TraceFinding::Ends(End::Forbidden(name))),
            CallDecision::IfOwn(other)
            | CallDecision::Signal { target: other, .. }
            | CallDecision::Timer(Some(other))
                if other != self.pid && !self.is_own_thread(other) && !self.is_forked(other) =>
            {
                let name = format!("{} (on another process)", calls::name_of(call.number));
                return Ok(TraceFinding::Ends(End::Forbidden(name)));
            }
            CallDecision::Signal { signal, .. } => {
                self.signals.note_own(signal);
                None
            }
            CallDecision::Timer(_) => {
                self.signals.note_timer();
                None
            }
            CallDecision::WatchMapping(size) if size > self.memory_limit => {
                return self.watch(thread, TracedProcess::Mapping(size));
            }
            CallDecision::Socket | CallDecision::SocketPair(_) if !self.probes_sockets => {
                return Ok(TraceFinding::Ends(End::Forbidden(calls::name_of(call.number))));
            }
            CallDecision::LookUp(lookup) => {
                let result = self.lookups.answer(thread, lookup);
                arch::answer_call(thread, result.unwrap_or_else(|errno| -i64::from(errno.raw_os_error())))?;
                None
            }
            CallDecision::Socket => Some(libc::EPERM),
            CallDecision::SocketPair(ends) => {
                arch::replace_call(thread, libc::SYS_pipe2, [ends, 0])?;
                None
            }
            CallDecision::Refuse(errno) => Some(errno),
            CallDecision::Pretend => Some(0),
            CallDecision::Fork if !self.may_fork => {
                return Ok(TraceFinding::Ends(End::Forbidden(calls::FORK.to_owned())));
            }
            CallDecision::NewThread | CallDecision::Fork if self.threads >= MOST_THREADS => {
                Some(libc::EAGAIN)
            }
            CallDecision::Fork if !self.forks.allows_another() => Some(libc::EAGAIN),
            CallDecision::NewThread | CallDecision::Fork => {
                self.threads += 1;
                return self.watch(thread, TracedProcess::NewThread);
            }
            CallDecision::NewFile => (files() >= scratch::MOST_FILES).then_some(libc::ENOSPC),
            CallDecision::HiddenFile if self.hidden_files >= scratch::MOST_FILES => Some(libc::ENOSPC),
            CallDecision::HiddenFile => {
                self.hidden_files += 1;
                None
            }
            CallDecision::Allow | CallDecision::IfOwn(_) | CallDecision::WatchMapping(_) => None,
        };
        if let Some(errno) = errno {
            arch::answer_call(thread, -i64::from(errno))?;
        }
        resume(thread, 0)
    }

    /// The program leads a session, which its processes cannot leave.
    fn is_forked(&self, other: i32) -> bool {
        self.may_fork
            && other > 0
            && procfs::process(other).is_some_and(|process| process.session == self.pid)
    }

    /// A thread may be named before its first stop, and its number is not free until we reap it.
    fn is_own_thread(&self, other: i32) -> bool {
        other > 0 && std::fs::exists(format!("/proc/{}/task/{other}", self.pid)).unwrap_or(false)
    }
}

/// Of a tool's calls, only those that change a mode come here.
pub fn on_stop_of_tool(thread: i32, status: i32, modes: &Modes) -> io::Result<TraceFinding> {
    if status >> 16 == libc::PTRACE_EVENT_SECCOMP {
        let call = call_info(thread)?;
        let errno = modes.change(thread, call.number, call.arguments).err();
        arch::answer_call(thread, errno.map_or(0, |errno| -i64::from(errno.raw_os_error())))?;
    }
    resume(thread, if status >> 16 == 0 { libc::WSTOPSIG(status) } else { 0 })
}

/// Traces a child without stopping it. It leaves `errno` alone, which the child may be using.
pub fn seize(pid: i32) -> Result<(), i32> {
    let events = libc::PTRACE_O_TRACESECCOMP
        | libc::PTRACE_O_TRACECLONE
        | libc::PTRACE_O_TRACEFORK
        | libc::PTRACE_O_TRACEVFORK
        | libc::PTRACE_O_TRACEEXIT;
    let options = events | libc::PTRACE_O_EXITKILL | libc::PTRACE_O_TRACESYSGOOD;
    // SAFETY: no memory is passed.
    let seized = unsafe { syscalls::syscall!(Sysno::ptrace, libc::PTRACE_SEIZE, pid, 0, options) };
    seized.map(drop).map_err(syscalls::Errno::into_raw)
}

/// A traced child stops once more on its way out.
pub fn kill_and_reap(pid: i32) {
    let mut status = 0;
    // SAFETY: the target is our own child, and the kernel writes one local.
    unsafe {
        libc::kill(pid, libc::SIGKILL);
        while libc::waitpid(pid, &mut status, libc::__WALL) == pid && libc::WIFSTOPPED(status) {
            let _ = resume(pid, libc::SIGKILL);
        }
    }
}

/// A null pointer, a wild index or a write past the top of the stack is none of these.
fn overflowed_stack(thread: i32) -> io::Result<bool> {
    let stack_pointer = call_info(thread)?.stack_pointer;
    // SAFETY: the field is plain data, which the kernel fills in for SIGSEGV.
    let address = unsafe { signal_info(thread)?.si_addr() } as u64;
    let just_below = (stack_pointer.saturating_sub(STACK_PROBE)..stack_pointer).contains(&address);
    // The stack grows only when touched, so its pointer may be below its mapping in a healthy program.
    let in_huge_frame = || {
        (stack_pointer..stack_pointer.saturating_add(1 << 36)).contains(&address)
            && !procfs::is_writable(thread, stack_pointer)
    };
    Ok(just_below || in_huge_frame())
}

fn signal_info(thread: i32) -> io::Result<libc::siginfo_t> {
    // SAFETY: all zeros are valid for the structure.
    let mut info: libc::siginfo_t = unsafe { std::mem::zeroed() };
    request(libc::PTRACE_GETSIGINFO, thread, &raw mut info as usize).map(|()| info)
}

fn call_info(thread: i32) -> io::Result<CallInfo> {
    const GET_SYSCALL_INFO: i64 = 0x420e;
    let mut info = CallInfo::default();
    // SAFETY: the kernel writes at most the size that it is given.
    checked(unsafe {
        libc::syscall(
            libc::SYS_ptrace,
            GET_SYSCALL_INFO,
            i64::from(thread),
            size_of::<CallInfo>(),
            &raw mut info,
        )
    })?;
    Ok(info)
}

fn request(kind: impl Into<i64>, thread: i32, data: usize) -> io::Result<()> {
    // SAFETY: `data` is a plain number, or the address of a structure that the caller owns.
    checked(unsafe { libc::syscall(libc::SYS_ptrace, kind.into(), i64::from(thread), 0usize, data) })
        .map(drop)
}

pub fn resume(thread: i32, signal: i32) -> io::Result<TraceFinding> {
    request(libc::PTRACE_CONT, thread, signal as usize).map(|()| TraceFinding::Nothing)
}
