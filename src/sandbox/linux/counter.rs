//! The processor's own count of the instructions that a program runs in user mode.

use std::fs::File;
use std::io::{self, Read};
use std::os::fd::FromRawFd;
use std::path::Path;

use perf_event_open_sys::{bindings, perf_event_open};

use super::checked;

/// A processor with two kinds of core has a counter of its own for each.
const KINDS_OF_CORE: [&str; 2] = ["cpu_core", "cpu_atom"];
const DEVICES: &str = "/sys/bus/event_source/devices";
/// Moving between kinds of core leaves both counters off for an instant, in which the program does not run.
const LEAST_COVERED: f64 = 0.999;

/// Opened on the launcher, where it stays off; the next child inherits it and `execve` turns it on.
pub struct Counter(Vec<File>);

/// The upper half of an event names the kind of core.
fn instruction_events(devices: &Path) -> Vec<u64> {
    let of_kind =
        |kind| std::fs::read_to_string(devices.join(kind).join("type")).ok()?.trim().parse::<u64>().ok();
    let kinds: Vec<u64> = KINDS_OF_CORE.into_iter().filter_map(of_kind).collect();
    let kinds = if kinds.len() > 1 { kinds } else { vec![0] };
    kinds.into_iter().map(|kind| kind << 32 | u64::from(bindings::PERF_COUNT_HW_INSTRUCTIONS)).collect()
}

/// Each reading is a count, the time for which it was wanted, and the time for which it ran.
fn total(readings: &[[u64; 3]]) -> (u64, bool) {
    let [count, running] = [0, 2].map(|field| readings.iter().map(|reading| reading[field]).sum::<u64>());
    let wanted = readings.iter().map(|[_, wanted, _]| *wanted).max().unwrap_or(0);
    (count, running >= wanted || (readings.len() > 1 && running as f64 >= LEAST_COVERED * wanted as f64))
}

impl Counter {
    pub fn instructions() -> io::Result<Counter> {
        let events = instruction_events(Path::new(DEVICES)).into_iter();
        events
            .map(|event| Counter::open(bindings::PERF_TYPE_HARDWARE, event))
            .collect::<io::Result<_>>()
            .map(Counter)
    }

    fn open(kind: u32, event: u64) -> io::Result<File> {
        let times = bindings::PERF_FORMAT_TOTAL_TIME_ENABLED | bindings::PERF_FORMAT_TOTAL_TIME_RUNNING;
        let mut attributes = bindings::perf_event_attr {
            type_: kind,
            config: event,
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
            Ok(File::from_raw_fd(checked(opened)?))
        }
    }

    /// The count so far, and whether the counter ran all the time. It does not when it is shared with a profiler.
    pub fn read(&self) -> io::Result<(u64, bool)> {
        let reading = |mut file: &File| {
            let mut words = [[0; 8]; 3];
            file.read_exact(words.as_flattened_mut()).map(|()| words.map(u64::from_ne_bytes))
        };
        Ok(total(&self.0.iter().map(reading).collect::<io::Result<Vec<_>>>()?))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn two_kinds_of_core_get_a_counter_each_and_their_counts_add_up() {
        let devices = tempfile::tempdir().unwrap();
        assert_eq!(instruction_events(devices.path()), [1]);
        for (kind, number) in [("cpu_core", "4\n"), ("cpu_atom", "8\n")] {
            std::fs::create_dir(devices.path().join(kind)).unwrap();
            std::fs::write(devices.path().join(kind).join("type"), number).unwrap();
        }
        assert_eq!(instruction_events(devices.path()), [0x4_0000_0001, 0x8_0000_0001]);
        assert_eq!(total(&[[7, 100, 60], [5, 100, 40]]), (12, true));
        assert_eq!([total(&[[7, 100, 60], [5, 100, 30]]), total(&[[7, 100, 99]])], [(12, false), (7, false)]);
    }

    /// Virtual machines seldom have hardware counters, so this drives the same code with a software one.
    #[test]
    fn a_counter_covers_the_child_and_not_us() {
        let opened = Counter::open(bindings::PERF_TYPE_SOFTWARE, bindings::PERF_COUNT_SW_PAGE_FAULTS.into());
        let Ok(counter) = opened.map(|file| Counter(vec![file])) else {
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
