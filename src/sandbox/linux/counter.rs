//! The processor's own count of the instructions that a program runs in user mode.

use std::fs::File;
use std::io::{self, Read};
use std::os::fd::FromRawFd;

use super::checked;

/// The first version of the kernel's `perf_event_attr`.
#[repr(C)]
#[derive(Default)]
struct Attributes {
    kind: u32,
    size: u32,
    event: u64,
    sample_period: u64,
    sample_type: u64,
    read_format: u64,
    flags: u64,
    unused: [u64; 2],
}

const HARDWARE_INSTRUCTIONS: (u32, u64) = (0, 1);
const DISABLED: u64 = 1 << 0;
const INHERIT: u64 = 1 << 1;
const EXCLUDE_KERNEL: u64 = 1 << 5;
const EXCLUDE_HYPERVISOR: u64 = 1 << 6;
const ENABLE_ON_EXEC: u64 = 1 << 12;
const READ_TIMES: u64 = 0b11;
const CLOSE_ON_EXEC: usize = 8;

/// Opened on the launcher, where it stays off; the next child inherits it and `execve` turns it on.
pub struct Counter(File);

impl Counter {
    pub fn instructions() -> io::Result<Counter> {
        Counter::open(HARDWARE_INSTRUCTIONS)
    }

    fn open((kind, event): (u32, u64)) -> io::Result<Counter> {
        let attributes = Attributes {
            kind,
            event,
            size: size_of::<Attributes>() as u32,
            read_format: READ_TIMES,
            flags: DISABLED | INHERIT | EXCLUDE_KERNEL | EXCLUDE_HYPERVISOR | ENABLE_ON_EXEC,
            ..Attributes::default()
        };
        // SAFETY: the attributes are valid for their stated size, and the new descriptor is ours alone.
        unsafe {
            let opened =
                libc::syscall(libc::SYS_perf_event_open, &raw const attributes, 0, -1, -1, CLOSE_ON_EXEC);
            Ok(Counter(File::from_raw_fd(checked(opened)? as i32)))
        }
    }

    /// The count so far, and whether the counter ran all the time. It does not when it is shared
    /// with a profiler, or on the cores of a hybrid processor that it does not cover.
    pub fn read(&self) -> io::Result<(u64, bool)> {
        let mut words = [[0; 8]; 3];
        (&self.0).read_exact(words.as_flattened_mut())?;
        let [count, enabled, running] = words.map(u64::from_ne_bytes);
        Ok((count, enabled == running))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Virtual machines seldom have hardware counters, so this drives the same code with a software one.
    #[test]
    fn a_counter_covers_the_child_and_not_us() {
        const SOFTWARE_PAGE_FAULTS: (u32, u64) = (1, 2);
        let Ok(counter) = Counter::open(SOFTWARE_PAGE_FAULTS) else {
            eprintln!("skipped: this kernel gives no performance counters");
            return assert!(std::env::var_os("CI").is_none());
        };
        std::hint::black_box(vec![1u8; 8 << 20]);
        assert_eq!(counter.read().unwrap().0, 0);
        std::process::Command::new("true").status().unwrap();
        let (count, whole) = counter.read().unwrap();
        assert!(count > 0 && whole);
    }
}
