//! Results as terminal tables, JSON, CSV and HTML. Only this module and `cli` print.

pub mod audit;
pub mod contest;
pub mod diagnostics;
pub mod grade;
pub mod html;
pub mod hunt;
pub mod progress;
mod table;
pub mod tests;

use std::io::{self, ErrorKind, Write};
use std::path::Path;

use serde_json::{Value, json};

pub use table::Table;

use crate::diagnostic::{IoContext, Result, printable};
use crate::package::Package;

/// The version of every JSON result. Fields are added within a version, and never removed or changed.
const JSON_FORMAT: u32 = 1;

/// A result in both its forms; only the one asked for is made.
pub trait Report {
    fn text(&self) -> String;
    fn json(&self) -> Value;
}

pub fn print(report: &impl Report, as_json: bool) -> Result<()> {
    let text = if as_json { versioned(report.json()).to_string() + "\n" } else { report.text() };
    write_out(&mut text.as_bytes())
}

pub fn versioned(fields: Value) -> Value {
    let mut whole = json!({ "format": JSON_FORMAT });
    if let (Value::Object(whole), Value::Object(fields)) = (&mut whole, fields) {
        whole.extend(fields);
    }
    whole
}

/// A reader that has seen enough, such as `head`, is no error.
pub fn write_out(content: &mut impl io::Read) -> Result<()> {
    let mut out = io::stdout().lock();
    match io::copy(content, &mut out).and_then(|_| out.flush()) {
        Err(error) if error.kind() == ErrorKind::BrokenPipe => Ok(()),
        other => other.on("write to", Path::new("standard output")),
    }
}

/// There is nowhere left to report a failure of this.
pub fn write_error(text: &str) {
    let _ = io::stderr().lock().write_all(text.as_bytes());
}

/// A name that a user chose, made safe for one line of a terminal.
pub fn safe(text: &str) -> String {
    printable(text.as_bytes()).replace('\n', "\\n")
}

/// Indices as users count them, from 1.
fn numbers(indices: &[usize]) -> Vec<usize> {
    indices.iter().map(|index| index + 1).collect()
}

/// A subtask's number and its name, for a table.
fn subtask_label(package: &Package, subtask: usize) -> String {
    format!("{} {}", subtask + 1, safe(package.subtasks[subtask].name.as_deref().unwrap_or("")))
}

/// The line that ends a list of `count` things, if it was cut short.
fn and_more(count: usize, shown: usize) -> Option<String> {
    (count > shown).then(|| format!("and {} more; --json lists them all\n", count - shown))
}

pub fn seconds(millis: u64) -> String {
    format!("{}.{:03} s", millis / 1000, millis % 1000)
}

pub fn mebibytes(kib: u64) -> String {
    format!("{:.1} MiB", kib as f64 / 1024.0)
}

/// For a result that is a sentence and a few fields.
pub struct Plain(pub String, pub Value);

impl Report for Plain {
    fn text(&self) -> String {
        self.0.clone()
    }

    fn json(&self) -> Value {
        self.1.clone()
    }
}
