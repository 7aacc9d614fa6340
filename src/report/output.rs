//! Standard output and standard error.

use std::io;
use std::io::{ErrorKind, Read, Write};
use std::path::Path;

use serde::Serialize;

use super::json::{FORMAT, Versioned};
use crate::diagnostic::{IoContext, Result};

/// A result in both its forms; only the one asked for is made.
pub trait Report {
    type Json: Serialize;

    fn text(&self) -> String;
    fn json(&self) -> Self::Json;
}

pub fn print(report: &impl Report, as_json: bool) -> Result<()> {
    if as_json { print_json(&report.json()) } else { write_out(&mut report.text().as_bytes()) }
}

pub fn versioned(fields: &impl Serialize) -> Result<Vec<u8>> {
    serde_json::to_vec(&Versioned { format: FORMAT, fields }).on("write", Path::new("JSON"))
}

pub fn print_json(fields: &impl Serialize) -> Result<()> {
    write_out(&mut versioned(fields)?.as_slice().chain(&b"\n"[..]))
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
