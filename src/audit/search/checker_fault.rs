//! A checker's failure to give a verdict, with the input and the output that show it.

use super::candidates::Candidate;
use crate::diagnostic::{Diagnostic, Error, one_line};
use crate::program::Session;
use crate::store::{Hash, relative_to};

const SHOWN: usize = 80;

pub struct CheckerFault {
    faults: Vec<Diagnostic>,
    candidate: Candidate,
    output: Vec<u8>,
}

impl CheckerFault {
    pub fn new(error: &Error, candidate: &Candidate, output: Vec<u8>) -> CheckerFault {
        CheckerFault { faults: error.diagnostics().to_vec(), candidate: candidate.clone(), output }
    }

    /// `printer` names what printed the output.
    pub fn diagnostics(&self, session: &Session, printer: &str) -> Vec<Diagnostic> {
        let shown = |bytes: &[u8], extension: &str| {
            let name = format!("checker-{}.{extension}", Hash::of(bytes).short());
            let file = session.store.exhibit(&name, bytes).ok().flatten();
            let place =
                file.map(|file| format!(" (in {})", relative_to(&file, &session.package.root).display()));
            format!("`{}`{}", one_line(bytes, SHOWN), place.unwrap_or_default())
        };
        let note = format!(
            "the input is valid, and comes from {}: {}\n{printer} printed {}; a checker must give any output a verdict",
            self.candidate.origin,
            shown(&self.candidate.input, "in"),
            shown(&self.output, "out")
        );
        self.faults.iter().map(|fault| fault.clone().help(format!("{}\n{note}", fault.help))).collect()
    }
}
