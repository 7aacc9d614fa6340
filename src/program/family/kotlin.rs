//! Kotlin, which runs on the JVM as Java does.

use super::java::{self, Java};
use super::{Family, FamilyRules};
use crate::program::error::Failure;
use crate::program::language::Language;
use crate::program::toolchain::{Probe, Toolchain};
use crate::sandbox::Outcome;

const COMPILE: &str = "{compiler} {flags} {sources} -include-runtime -d {out}/main.jar";

pub struct Kotlin;

impl FamilyRules for Kotlin {
    fn built_in(&self) -> Vec<Language> {
        let run = format!("java {} -jar {{out}}/main.jar", java::JVM_FLAGS);
        let kotlin = Language::new("kotlin", Family::Kotlin, "kt", "kotlinc").commands("", COMPILE, &run);
        vec![Language { memory_allowance: java::ALLOWANCE, compiles_slowly: true, ..kotlin }]
    }

    /// Asking the compiler takes seconds, and its folder has the answer.
    fn probe(&self, probe: &Probe) -> Result<Toolchain, Failure> {
        let build =
            probe.real_path().ancestors().nth(2).map(|home| home.join("build.txt")).unwrap_or_default();
        let version = crate::text::read(&build)
            .map_or("of an unknown version".to_owned(), |text| text.trim().to_owned());
        let parts = probe.installation().into_iter().chain([build.clone()]).collect();
        Ok(Toolchain::new(probe.found.to_owned(), format!("kotlinc {version}"), parts, &[build]))
    }

    fn trivial_source(&self) -> &'static str {
        "fun main() {}\n"
    }

    fn has_virtual_machine(&self) -> bool {
        true
    }

    fn has_thrown(&self, outcome: &Outcome) -> bool {
        Java.has_thrown(outcome)
    }

    fn failed_to_start(&self, outcome: &Outcome) -> bool {
        Java.failed_to_start(outcome)
    }

    fn ran_out_of_memory(&self, outcome: &Outcome) -> bool {
        Java.ran_out_of_memory(outcome)
    }

    fn exception(&self, stderr: &str) -> Option<String> {
        Java.exception(stderr)
    }
}
