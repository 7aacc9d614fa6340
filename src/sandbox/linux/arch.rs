//! All that depends on the processor.

use std::io;

use super::checked;

#[cfg(not(any(target_arch = "x86_64", target_arch = "aarch64")))]
compile_error!("the sandbox covers x86-64 and aarch64");

#[cfg(target_arch = "x86_64")]
pub const SECCOMP_ARCH: seccompiler::TargetArch = seccompiler::TargetArch::x86_64;
#[cfg(target_arch = "aarch64")]
pub const SECCOMP_ARCH: seccompiler::TargetArch = seccompiler::TargetArch::aarch64;

/// How a filter is told that a call is this processor's.
pub const AUDIT_ARCH: u32 = if cfg!(target_arch = "x86_64") { 0xc000_003e } else { 0xc000_00b7 };

/// Makes the call at which `thread` is stopped return `result`, without running it.
pub fn answer_call(thread: i32, result: i64) -> io::Result<()> {
    registers::set_call(thread, -1)?;
    registers::set_result(thread, result)
}

/// Makes another call in its place, which the filter then checks anew.
pub fn replace_call(thread: i32, number: i64, arguments: [u64; 2]) -> io::Result<()> {
    registers::set_call(thread, number)?;
    registers::set_arguments(thread, arguments)
}

#[cfg(target_arch = "x86_64")]
mod registers {
    use super::{checked, io};

    fn set(thread: i32, register: i32, value: i64) -> io::Result<()> {
        // SAFETY: writes a register of a stopped tracee; none of our memory is touched.
        checked(unsafe { libc::ptrace(libc::PTRACE_POKEUSER, thread, register as usize * 8, value) })
            .map(drop)
    }

    pub fn set_call(thread: i32, number: i64) -> io::Result<()> {
        set(thread, libc::ORIG_RAX, number)
    }

    pub fn set_result(thread: i32, result: i64) -> io::Result<()> {
        set(thread, libc::RAX, result)
    }

    pub fn set_arguments(thread: i32, [first, second]: [u64; 2]) -> io::Result<()> {
        set(thread, libc::RDI, first as i64)?;
        set(thread, libc::RSI, second as i64)
    }
}

#[cfg(target_arch = "aarch64")]
mod registers {
    use super::{checked, io};

    const NT_ARM_SYSTEM_CALL: usize = 0x404;

    /// A short write of the general registers sets the first ones alone.
    fn set<T>(thread: i32, register_set: usize, mut value: T) -> io::Result<()> {
        let mut vector = libc::iovec { iov_base: (&raw mut value).cast(), iov_len: size_of::<T>() };
        // SAFETY: the vector describes `value`, which outlives the call.
        checked(unsafe { libc::ptrace(libc::PTRACE_SETREGSET, thread, register_set, &raw mut vector) })
            .map(drop)
    }

    pub fn set_call(thread: i32, number: i64) -> io::Result<()> {
        set(thread, NT_ARM_SYSTEM_CALL, number as i32)
    }

    pub fn set_result(thread: i32, result: i64) -> io::Result<()> {
        set(thread, libc::NT_PRSTATUS as usize, result)
    }

    pub fn set_arguments(thread: i32, arguments: [u64; 2]) -> io::Result<()> {
        set(thread, libc::NT_PRSTATUS as usize, arguments)
    }
}
