//! Scripts, executables, and the languages that a package adds.

use std::path::PathBuf;

use super::FamilyRules;
use crate::program::toolchain::Toolchain;
use crate::sandbox::Outcome;

pub struct Other;

impl FamilyRules for Other {
    fn is_script(&self) -> bool {
        true
    }

    fn runtime_files(&self, toolchain: &Toolchain) -> Vec<PathBuf> {
        toolchain.reads.iter().cloned().chain(["/usr/share".into()]).collect()
    }

    /// The language may run on the JVM.
    fn ran_out_of_memory(&self, outcome: &Outcome) -> bool {
        super::java::Java.ran_out_of_memory(outcome)
    }

    /// A script may start Python.
    fn environment(&self) -> &'static [(&'static str, &'static str)] {
        super::python::ENVIRONMENT
    }
}
