//! Standard output and standard error.

use std::io::{self, ErrorKind, IsTerminal, Read, Write};
use std::path::Path;
use std::sync::{Arc, Mutex};

use serde::Serialize;

use super::diagnostics::{self, Stream};
use super::json::{FORMAT, Versioned};
use crate::diagnostic::{Diagnostic, IoContext, Result};
use crate::package::Package;
use crate::work::lock;

/// A result in both its forms; only the one asked for is made.
pub trait Report {
    type Json: Serialize;

    fn text(&self) -> String;
    fn json(&self) -> Self::Json;
}

/// A result that is its own JSON.
pub trait PlainReport: Serialize + Clone {
    fn describe(&self) -> String;
}

impl<T: PlainReport> Report for T {
    type Json = T;

    fn text(&self) -> String {
        self.describe()
    }

    fn json(&self) -> T {
        self.clone()
    }
}

/// A result with the package that its ids refer to.
pub struct PackageResult<'a, T> {
    pub package: &'a Package,
    pub result: &'a T,
}

type Sink = Arc<Mutex<dyn Write + Send>>;

/// Where a command prints.
#[derive(Clone)]
pub struct Terminal {
    pub out: Sink,
    pub error: Sink,
    pub as_json: bool,
    /// Whether each stream goes to a screen, and not to a file or a pipe.
    pub out_is_screen: bool,
    pub error_is_screen: bool,
}

pub fn versioned(fields: &impl Serialize) -> Result<Vec<u8>> {
    serde_json::to_vec(&Versioned { format: FORMAT, fields }).on("write", Path::new("JSON"))
}

impl Terminal {
    pub fn standard(as_json: bool) -> Terminal {
        Terminal {
            out: Arc::new(Mutex::new(io::stdout())),
            error: Arc::new(Mutex::new(io::stderr())),
            as_json,
            out_is_screen: io::stdout().is_terminal(),
            error_is_screen: io::stderr().is_terminal(),
        }
    }

    pub fn print(&self, report: &impl Report) -> Result<()> {
        if self.as_json { self.print_json(&report.json()) } else { self.write_out(report.text().as_bytes()) }
    }

    pub fn print_json(&self, fields: &impl Serialize) -> Result<()> {
        self.write_out(versioned(fields)?.as_slice().chain(&b"\n"[..]))
    }

    /// A reader that has seen enough, such as `head`, is no error.
    pub fn write_out(&self, mut content: impl Read) -> Result<()> {
        let out = &mut *lock(&self.out);
        match io::copy(&mut content, out).and_then(|_| out.flush()) {
            Err(error) if error.kind() == ErrorKind::BrokenPipe => Ok(()),
            other => other.on("write to", Path::new("standard output")),
        }
    }

    /// There is nowhere left to report a failure of this.
    pub fn write_error(&self, text: &str) {
        let _ = lock(&self.error).write_all(text.as_bytes());
    }

    pub fn report(&self, diagnostic: &Diagnostic) {
        self.write_error(&diagnostics::render(diagnostic, Stream::Error));
    }
}
