//! Starts a child that confines itself and becomes the program.
//!
//! The child shares the launcher's memory until `execve`, which is why everything is prepared beforehand:
//! it may only make system calls. Unlike with `vfork`, the launcher runs on meanwhile, to take hold of a
//! child that is to be traced. That saves the program a stop at its start, a tenth of a short run.

use std::ffi::{CString, OsStr, OsString, c_char, c_int, c_void};
use std::io;
use std::os::fd::{AsRawFd, BorrowedFd};
use std::os::unix::ffi::OsStrExt;
use std::path::Path;
use std::ptr::{null, null_mut};
use std::sync::atomic::{AtomicU32, Ordering};
use std::time::Duration;

use rustix::io::Errno;
use rustix::process::{Pid, Resource, WaitId, WaitIdOptions, waitid};
use rustix::thread::{CapabilitySet, CapabilitySets, futex};
use seccompiler::BpfProgram;

use super::{checked, files, filters, trace};
use crate::sandbox::posix;
use crate::sandbox::wire::{Doing, StartFailure};

const CHILD_STACK: usize = 64 << 10;
const LOOK_EVERY: futex::Timespec = futex::Timespec { tv_sec: 0, tv_nsec: 10_000_000 };

pub struct Launch<'a> {
    pub words: &'a [OsString],
    pub environment: Vec<(OsString, OsString)>,
    pub folder: &'a Path,
    /// Become descriptors 0, 1, 2 and so on.
    pub descriptors: Vec<BorrowedFd<'a>>,
    pub rlimits: Vec<(Resource, u64)>,
    pub confinement: Option<Confinement<'a>>,
    pub is_traced: bool,
}

pub struct Confinement<'a> {
    pub rule_set: Option<BorrowedFd<'a>>,
    pub filters: &'a [BpfProgram],
    /// Comes last, once the child has put its own id in it.
    pub own_filter: Option<BpfProgram>,
    pub password: u64,
    /// A solution may not raise its limits.
    pub is_solution: bool,
    pub reads_own_proc: bool,
}

struct Child<'a> {
    plan: &'a Launch<'a>,
    words: Vec<*const c_char>,
    environment: Vec<*const c_char>,
    folder: CString,
    descriptors: Vec<c_int>,
    own_filter: Option<BpfProgram>,
    launcher: i32,
    is_traced: &'a AtomicU32,
    failure: Option<(&'static str, i32)>,
}

const EXECUTE: &str = "start";

pub fn spawn(plan: &Launch) -> Result<i32, StartFailure> {
    let program = plan.words.first().map_or(OsStr::new(""), |word| word).display();
    let c_string = |text: &[u8]| CString::new(text).doing(&format!("pass a zero byte to {program}"));
    let words = plan.words.iter().map(|word| c_string(word.as_bytes())).collect::<Result<Vec<_>, _>>()?;
    let pairs = plan
        .environment
        .iter()
        .map(|(key, value)| c_string(&[key.as_bytes(), b"=", value.as_bytes()].concat()));
    let environment = pairs.collect::<Result<Vec<_>, _>>()?;
    let pointers = |strings: &[CString]| strings.iter().map(|text| text.as_ptr()).chain([null()]).collect();
    let mut stack: Vec<u128> = Vec::with_capacity(CHILD_STACK / size_of::<u128>());
    let mut tries = 0;
    loop {
        // The kernel clears the first when the child leaves our memory.
        let (is_here, is_traced) = (AtomicU32::new(1), AtomicU32::new(0));
        let mut child = Child {
            plan,
            words: pointers(&words),
            environment: pointers(&environment),
            folder: c_string(plan.folder.as_os_str().as_bytes())?,
            descriptors: plan.descriptors.iter().map(AsRawFd::as_raw_fd).collect(),
            own_filter: plan.confinement.as_ref().and_then(|confinement| confinement.own_filter.clone()),
            launcher: std::process::id() as i32,
            is_traced: &is_traced,
            failure: None,
        };
        let flags = libc::CLONE_VM | libc::CLONE_CHILD_CLEARTID | libc::SIGCHLD;
        // SAFETY: until the child has left our memory or is dead, we touch neither `stack` nor `child`,
        // both of which outlive that, nor the heap, nor `errno`.
        let pid = unsafe {
            let (top, child) = (stack.as_mut_ptr().add(stack.capacity()), &raw mut child);
            let unused = null_mut::<c_void>();
            checked(libc::clone(
                child_main,
                top.cast(),
                flags,
                child.cast(),
                unused,
                unused,
                is_here.as_ptr(),
            ))
            .doing("start a process")?
        };
        let seized = if plan.is_traced { trace::seize(pid) } else { Ok(()) };
        if seized.is_ok() {
            is_traced.store(1, Ordering::Release);
            let _ = futex::wake(&is_traced, futex::Flags::PRIVATE, 1);
            if leaves(pid, &is_here) && child.failure.is_none() {
                return Ok(pid);
            }
        }
        trace::kill_and_reap(pid);
        let (action, errno) = child.failure.unwrap_or(match seized {
            Ok(()) => (EXECUTE, libc::EINTR),
            Err(errno) => ("trace a program with ptrace", errno),
        });
        // A new launcher holds olympack's descriptors for a moment, a binary being written among them.
        // A child that a signal reached, as when a job is paused, has run nothing of the program yet.
        if matches!(errno, libc::ETXTBSY | libc::EINTR) && tries < 100 {
            tries += 1;
            std::thread::sleep(Duration::from_millis(10));
            continue;
        }
        let action = if action == EXECUTE { format!("start {program}") } else { action.to_owned() };
        return Err(StartFailure { action, errno });
    }
}

/// Whether the child leaves our memory. A traced one stays, stopped, if it fails or gets a signal.
fn leaves(pid: i32, is_here: &AtomicU32) -> bool {
    let has_left = || is_here.load(Ordering::Acquire) == 0;
    let peek = WaitIdOptions::EXITED | WaitIdOptions::STOPPED | WaitIdOptions::NOHANG | WaitIdOptions::NOWAIT;
    let runs = || Pid::from_raw(pid).is_some_and(|pid| matches!(waitid(WaitId::Pid(pid), peek), Ok(None)));
    while !has_left() {
        if futex::wait(is_here, futex::Flags::empty(), 1, Some(&LOOK_EVERY)) == Err(Errno::TIMEDOUT)
            && !runs()
        {
            break;
        }
    }
    has_left()
}

extern "C" fn child_main(child: *mut c_void) -> c_int {
    // SAFETY: `spawn` passes its `Child` and does not touch it until we are done.
    let child = unsafe { &mut *child.cast::<Child>() };
    if let Err((action, error)) = become_program(child) {
        child.failure = Some((action, error.raw_os_error().unwrap_or(libc::EINVAL)));
    }
    127
}

type SpawnStep = Result<(), (&'static str, io::Error)>;

fn step<T, E: Into<io::Error>>(action: &'static str, result: Result<T, E>) -> SpawnStep {
    result.map(drop).map_err(|error| (action, error.into()))
}

fn become_program(child: &mut Child) -> SpawnStep {
    let plan = child.plan;
    // SAFETY: plain system calls, on memory that `spawn` keeps alive.
    unsafe {
        step("start a session", checked(libc::setsid()))?;
        step("tie a program to its launcher", checked(libc::prctl(libc::PR_SET_PDEATHSIG, libc::SIGKILL)))?;
        if libc::getppid() != child.launcher {
            libc::_exit(127);
        }
        step("enter a program's folder", checked(libc::chdir(child.folder.as_ptr())))?;
        if let Some(confinement) = &plan.confinement {
            confine_files(confinement)?;
        }
        step("pass a file to a program", posix::arrange_descriptors(&mut child.descriptors))?;
        let are_final = plan.confinement.as_ref().is_some_and(|confinement| confinement.is_solution);
        step("set a program's limits", posix::set_limits(&plan.rlimits, are_final))?;
        libc::signal(libc::SIGPIPE, libc::SIG_DFL);
        let mut none = std::mem::zeroed();
        libc::sigemptyset(&mut none);
        libc::sigprocmask(libc::SIG_SETMASK, &none, null_mut());
        if let Some(confinement) = &plan.confinement {
            child.own_filter.iter_mut().for_each(|filter| filters::fill_in_pid(filter, libc::getpid()));
            confine_calls(confinement.filters.iter().chain(&child.own_filter))?;
        }
        // The program must never run unwatched.
        while plan.is_traced && child.is_traced.load(Ordering::Acquire) == 0 {
            let _ = futex::wait(child.is_traced, futex::Flags::PRIVATE, 0, None);
        }
        let password = plan.confinement.as_ref().map_or(0, |confinement| confinement.password);
        let (words, environment) = (child.words.as_ptr(), child.environment.as_ptr());
        step(EXECUTE, checked(libc::syscall(libc::SYS_execve, *words, words, environment, password)))
    }
}

fn confine_files(confinement: &Confinement) -> SpawnStep {
    #[repr(C, packed)]
    struct PathBeneath(u64, c_int);
    const READ_FILE: u64 = 1 << 2;
    const RULE_PATH_BENEATH: c_int = 1;
    step("give up privileges", rustix::thread::set_no_new_privs(true))?;
    let Some(rules) = confinement.rule_set else { return Ok(()) };
    // SAFETY: plain system calls, on locals.
    unsafe {
        if confinement.reads_own_proc {
            let rule =
                PathBeneath(READ_FILE, libc::open(c"/proc/self".as_ptr(), libc::O_PATH | libc::O_CLOEXEC));
            let added = libc::syscall(
                libc::SYS_landlock_add_rule,
                rules.as_raw_fd(),
                RULE_PATH_BENEATH,
                &raw const rule,
                0,
            );
            step("let a program read its own memory map", checked(added))?;
        }
    }
    step("confine a program with Landlock", files::restrict_self(rules))
}

fn confine_calls<'a>(filters: impl Iterator<Item = &'a BpfProgram>) -> SpawnStep {
    // Root keeps its way through other users' folders, where the package may be; Landlock still rules.
    let held = rustix::thread::capabilities(None).map_or(CapabilitySet::empty(), |sets| sets.permitted);
    // A container's root has only the wider of the two.
    let ways = [CapabilitySet::DAC_READ_SEARCH, CapabilitySet::DAC_OVERRIDE];
    let kept = ways.into_iter().find(|way| held.contains(*way)).unwrap_or(CapabilitySet::empty());
    let sets = CapabilitySets { effective: kept, permitted: kept, inheritable: CapabilitySet::empty() };
    step("drop capabilities", rustix::thread::set_capabilities(None, sets))?;
    for filter in filters {
        let program =
            libc::sock_fprog { len: filter.len() as u16, filter: filter.as_ptr().cast_mut().cast() };
        // Without this flag, kernels before 5.16 slow a filtered program down and so change its time.
        let flags = libc::SECCOMP_FILTER_FLAG_SPEC_ALLOW;
        // SAFETY: the kernel copies the filter, whose instructions have its own layout.
        let set = unsafe {
            libc::syscall(libc::SYS_seccomp, libc::SECCOMP_SET_MODE_FILTER, flags, &raw const program)
        };
        step("confine a program with seccomp", checked(set))?;
    }
    Ok(())
}
