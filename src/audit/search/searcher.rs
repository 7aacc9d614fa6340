//! What all searches of one command share: where inputs come from, how they are judged, and what is saved at the end.

use std::path::Path;
use std::sync::atomic::{AtomicBool, Ordering};

use schemars::JsonSchema;
use serde::Serialize;

use super::candidates::{Candidate, Candidates};
use super::checker_fault::CheckerFault;
use super::judging::Judged;
use super::subject::Subject;
use super::tester::{Counterexample, InputTester};
use crate::audit::save::{self, NewTest};
use crate::build::{Built, Solver};
use crate::diagnostic::{Diagnostic, Level, Result, refuse, some_of};
use crate::judge::{ForkServers, Options, ServedProgram};
use crate::package::Package;
use crate::program::{Author, CompileRequest, Purpose, Session};
use crate::work::lock;

const MOST_SEEN_SHOWN: usize = 4;

pub struct Searcher<'a> {
    pub session: &'a Session,
    pub candidates: Candidates<'a>,
    pub tester: InputTester<'a>,
    has_warned_of_checker: AtomicBool,
}

/// What a whole search ends with.
#[derive(Clone, Serialize, JsonSchema)]
pub struct SearchSummary {
    pub seed: u64,
    /// How many inputs were made, valid or not.
    pub made: u64,
    /// How many valid inputs were tried.
    pub tried: u64,
    /// How many of those only `[input]` has checked. The author's validators see every input that is kept or reported.
    pub unvalidated: u64,
    /// How many valid inputs were different from each other and from their subtask's tests.
    pub new: u64,
    /// The entries that were added to `package.toml`.
    pub saved: Vec<String>,
    /// Why none could be.
    #[serde(skip)]
    pub faults_of_saving: Vec<Diagnostic>,
}

impl<'a> Searcher<'a> {
    /// `built` has the package's own tests. Without `uses_clock`, no measured time or memory steers the search.
    pub fn new(
        session: &'a Session,
        built: &'a Built,
        options: Options,
        seed: u64,
        uses_clock: bool,
    ) -> Result<Searcher<'a>> {
        let solver = Solver::of_reference(session)?;
        check_can_search(&session.package, solver.as_ref())?;
        let tester = InputTester::new(session, built, solver, options, uses_clock)?;
        let candidates = Candidates::new(session, built, seed)?;
        Ok(Searcher { session, candidates, tester, has_warned_of_checker: AtomicBool::new(false) })
    }

    /// A solution built as a fork server that counts its edges. None if it cannot be one.
    pub fn served(&self, name: &str, source: &Path) -> Result<Option<ServedProgram>> {
        if !ForkServers::suit(self.session) {
            return Ok(None);
        }
        let author = self.session.author_of(source)?;
        let recipe =
            CompileRequest { purpose: Purpose::Tracing, ..CompileRequest::solution(name, source, author) };
        let program = self.session.compile_for_search(recipe)?.and_then(|prepared| prepared.ready().cloned());
        Ok(program.map(|program| ServedProgram { program, is_authors: author == Author::Package }))
    }

    /// By an ordinary run. None if the input is invalid, or the subject is right on it.
    pub fn try_input(&self, subject: &Subject, candidate: &Candidate) -> Result<Option<Counterexample>> {
        let Some(prepared) = self.tester.answered(candidate)? else { return Ok(None) };
        match self.tester.run_by(&self.tester.judge, &subject.program, &prepared)? {
            Judged::CheckerFailed(fault) if subject.is_planted => {
                self.warn_of_checker(&fault);
                Ok(None)
            }
            judged => judged.into_result(self.session).map(|(_, failure)| failure),
        }
    }

    /// Only the first time, since one fault of a checker shows with many planted bugs.
    pub fn warn_of_checker(&self, fault: &CheckerFault) {
        if !self.has_warned_of_checker.swap(true, Ordering::Relaxed) {
            for own in fault.diagnostics(self.session, "a bug that was planted in the reference") {
                self.session.workers.report(Diagnostic { level: Level::Warning, ..own });
            }
        }
    }

    pub fn has_checker_failed(&self) -> bool {
        self.has_warned_of_checker.load(Ordering::Relaxed)
    }

    /// The tests that these finds make, but for those that would repeat one.
    pub fn new_tests(&self, examples: &[&Counterexample]) -> Vec<NewTest> {
        let package = &self.session.package;
        let mut kept: Vec<&Counterexample> = Vec::new();
        for example in examples {
            let is_same = |other: &&Counterexample| {
                other.input == example.input && other.reaches(package, example.subtask)
            };
            if !kept.iter().any(is_same) && !self.candidates.is_a_test(&example.input, example.subtask) {
                kept.retain(|other| other.input != example.input || !example.reaches(package, other.subtask));
                kept.push(example);
            }
        }
        kept.into_iter().filter_map(|example| NewTest::of_example(package, example)).collect()
    }

    /// Adds `tests` to `package.toml`, and warns of generators that never worked.
    pub fn conclude(&self, tests: &[NewTest]) -> SearchSummary {
        let Session { package, workers, .. } = self.session;
        lock(&self.candidates.failures).warnings().into_iter().for_each(|own| workers.report(own));
        let seen = Vec::from_iter(
            package.declaration.iter().flat_map(|own| own.all_seen()).map(|text| format!("`{}`", text.value)),
        );
        if !seen.is_empty() {
            let message = format!(
                "the search kept to limits that are only seen in the tests: {}",
                some_of(&seen, MOST_SEEN_SHOWN)
            );
            workers.report(
                Diagnostic::note(message)
                    .help("hold each find against the statement, which may allow more, or less"),
            );
        }
        let saving = save::save(package, tests, workers);
        let inputs = lock(&self.tester.inputs);
        SearchSummary {
            seed: self.candidates.seed,
            made: inputs.total(|own| own.made),
            tried: inputs.total(|own| own.valid),
            unvalidated: inputs.total(|own| own.unvalidated),
            new: inputs.total(|own| own.new),
            saved: saving.added,
            faults_of_saving: saving.faults,
        }
    }
}

/// Whether a search can make an input that is no test.
pub fn has_source_of_inputs(package: &Package) -> bool {
    package.declaration.is_some()
        || package.generators.values().any(|generator| generator.ranges.is_some())
        || package.tests.iter().any(|test| test.seeded.is_some())
}

pub fn check_inputs_stand_alone(package: &Package) -> Result<()> {
    let Some(test) = package.tests.iter().find(|test| test.overrides.solution != Default::default()) else {
        return Ok(());
    };
    let message = "a new input would lack the arguments and files that this test gives the solution";
    package.source.refuse(&test.span, message, "such a task cannot be searched; write its tests yourself")
}

fn check_can_search(package: &Package, solver: Option<&Solver>) -> Result<()> {
    if solver.is_none() && package.reference_writes_answers() {
        let help = "add `reference = true` to one [[solution]]";
        return refuse("new inputs need a reference to give their answers", help);
    }
    check_inputs_stand_alone(package)?;
    if package.subtasks.is_empty() || solver.is_some_and(|solver| solver.reference.outputs.is_some()) {
        let help = "the package needs a subtask, and a reference that is a program";
        return refuse("there is nothing to hunt in", help);
    }
    Ok(())
}
