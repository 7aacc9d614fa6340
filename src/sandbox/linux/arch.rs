//! All that depends on the processor.

use std::io;

use super::checked;

#[cfg(not(any(target_arch = "x86_64", target_arch = "aarch64")))]
compile_error!("the sandbox covers x86-64 and aarch64");

#[cfg(target_arch = "x86_64")]
pub const SECCOMP_ARCH: seccompiler::TargetArch = seccompiler::TargetArch::x86_64;
#[cfg(target_arch = "aarch64")]
pub const SECCOMP_ARCH: seccompiler::TargetArch = seccompiler::TargetArch::aarch64;

/// `e_machine` in the header of a program that runs here.
pub const ELF_MACHINE: u16 = if cfg!(target_arch = "x86_64") { libc::EM_X86_64 } else { libc::EM_AARCH64 };

/// Makes the call at which `thread` is stopped fail with `errno`, without running it.
#[cfg(target_arch = "x86_64")]
pub fn refuse_call(thread: i32, errno: i32) -> io::Result<()> {
    for (register, value) in [(libc::ORIG_RAX, -1), (libc::RAX, -i64::from(errno))] {
        // SAFETY: writes a register of a stopped tracee; none of our memory is touched.
        checked(unsafe { libc::ptrace(libc::PTRACE_POKEUSER, thread, register as usize * 8, value) })?;
    }
    Ok(())
}

#[cfg(target_arch = "aarch64")]
pub fn refuse_call(thread: i32, errno: i32) -> io::Result<()> {
    const NT_ARM_SYSTEM_CALL: usize = 0x404;
    fn set<T>(thread: i32, register_set: usize, mut value: T) -> io::Result<()> {
        let mut vector = libc::iovec { iov_base: (&raw mut value).cast(), iov_len: size_of::<T>() };
        // SAFETY: the vector describes `value`, which outlives the call.
        checked(unsafe { libc::ptrace(libc::PTRACE_SETREGSET, thread, register_set, &raw mut vector) })
            .map(drop)
    }
    set(thread, NT_ARM_SYSTEM_CALL, -1i32)?;
    // A short write of the general registers sets x0, the result, alone.
    set(thread, libc::NT_PRSTATUS as usize, -i64::from(errno))
}
