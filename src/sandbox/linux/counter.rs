//! The processor's own count of the instructions that a program runs in user mode.

use std::fs::File;
use std::io::{self, Read};
use std::os::fd::FromRawFd;

use perf_event_open_sys::{bindings, perf_event_open};

use super::checked;

const HARDWARE_INSTRUCTIONS: (u32, u32) =
    (bindings::PERF_TYPE_HARDWARE, bindings::PERF_COUNT_HW_INSTRUCTIONS);

/// Opened on the launcher, where it stays off; the next child inherits it and `execve` turns it on.
pub struct Counter(File);

impl Counter {
    pub fn instructions() -> io::Result<Counter> {
        Counter::open(HARDWARE_INSTRUCTIONS)
    }

    fn open((kind, event): (u32, u32)) -> io::Result<Counter> {
        let times = bindings::PERF_FORMAT_TOTAL_TIME_ENABLED | bindings::PERF_FORMAT_TOTAL_TIME_RUNNING;
        let mut attributes = bindings::perf_event_attr {
            type_: kind,
            config: event.into(),
            size: size_of::<bindings::perf_event_attr>() as u32,
            read_format: times.into(),
            ..Default::default()
        };
        attributes.set_disabled(1);
        attributes.set_inherit(1);
        attributes.set_exclude_kernel(1);
        attributes.set_exclude_hv(1);
        attributes.set_enable_on_exec(1);
        // SAFETY: the attributes are valid for their stated size, and the new descriptor is ours alone.
        unsafe {
            let opened = perf_event_open(&mut attributes, 0, -1, -1, bindings::PERF_FLAG_FD_CLOEXEC.into());
            Ok(Counter(File::from_raw_fd(checked(opened)?)))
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
        const SOFTWARE_PAGE_FAULTS: (u32, u32) =
            (bindings::PERF_TYPE_SOFTWARE, bindings::PERF_COUNT_SW_PAGE_FAULTS);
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
