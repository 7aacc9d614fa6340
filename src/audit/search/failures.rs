//! Notices a generator that fails whenever the search runs it, since that would weaken the search unseen.

use indexmap::IndexMap;

use crate::diagnostic::{Diagnostic, Level};

/// A generator need not work for every seed, argument or draw, so fewer failures say nothing.
const LEAST_FAILURES: usize = 4;

/// By each generator's name: its failures so far and the first of them, or none once it has worked.
#[derive(Default)]
pub struct GeneratorFailures(IndexMap<String, Option<(usize, Diagnostic)>>);

impl GeneratorFailures {
    pub fn note_success(&mut self, generator: &str) {
        self.0.insert(generator.to_owned(), None);
    }

    pub fn note_failure(&mut self, generator: &str, fault: Diagnostic) {
        if let Some((count, _)) = self.0.entry(generator.to_owned()).or_insert(Some((0, fault))) {
            *count += 1;
        }
    }

    pub fn warnings(&self) -> Vec<Diagnostic> {
        let warning = |(name, failures): (&String, &Option<(usize, Diagnostic)>)| {
            let (count, first) = failures.as_ref().filter(|(count, _)| *count >= LEAST_FAILURES)?;
            let message =
                format!("`{name}` failed all {count} times that the search ran it; {}", first.message);
            let warning = Diagnostic { level: Level::Warning, message, ..first.clone() };
            Some(warning.help("correct it, or its `args`; until then the search goes without it"))
        };
        self.0.iter().filter_map(warning).collect()
    }
}
