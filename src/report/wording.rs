//! Names and figures, as every report writes them.

use std::path::Path;

use console::{StyledObject, style};

use crate::diagnostic::printable;
use crate::ids::SubtaskId;
use crate::package::Package;
use crate::score::Verdict;

/// A name that a user chose, made safe for one line of a terminal.
pub fn safe(text: &str) -> String {
    printable(text.as_bytes()).replace('\n', "\\n")
}

pub fn subtask_numbers(subtasks: &[SubtaskId]) -> Vec<usize> {
    subtasks.iter().map(|subtask| subtask.number()).collect()
}

/// A subtask's number and its name, for a table.
pub fn subtask_label(package: &Package, subtask: SubtaskId) -> String {
    format!("{} {}", subtask.number(), safe(package.subtasks[subtask].name.as_deref().unwrap_or("")))
}

/// The line that ends a list of `count` things, if it was cut short.
pub fn and_more(count: usize, shown: usize) -> Option<String> {
    (count > shown).then(|| format!("and {} more; --json lists them all\n", count - shown))
}

pub fn seconds(millis: u64) -> String {
    format!("{}.{:03} s", millis / 1000, millis % 1000)
}

pub fn mebibytes(kib: u64) -> String {
    format!("{:.1} MiB", kib as f64 / 1024.0)
}

pub fn bytes(size: u64) -> String {
    match size {
        0..1000 => format!("{size} B"),
        1000..1_000_000 => format!("{:.1} kB", size as f64 / 1e3),
        _ => format!("{:.1} MB", size as f64 / 1e6),
    }
}

pub fn colored<T>(text: T, verdict: Verdict) -> StyledObject<T> {
    match verdict {
        Verdict::Ok => style(text).green(),
        Verdict::Partial => style(text).yellow(),
        Verdict::Skip => style(text).dim(),
        _ => style(text).red(),
    }
}

/// The last line of a check.
pub fn conclusion_line(text: String, has_passed: bool) -> String {
    format!("{}\n", colored(text, if has_passed { Verdict::Ok } else { Verdict::Wa }).bold())
}

/// From the current folder, if it is in there.
pub fn near_path(path: &Path) -> String {
    let here = std::env::current_dir().unwrap_or_default();
    safe(&path.strip_prefix(here).unwrap_or(path).to_string_lossy())
}
