//! A workspace during one operation. It holds the package's lock, and puts together the parts that commands use.

use super::operation::Operation;
use super::workspace::Workspace;
use crate::build::{Built, Generator, Goal, Pipeline, Recording, Selection, Solver, Validator};
use crate::diagnostic::{Diagnostic, Error, Level, Result};
use crate::judge::{Grading, Judge, Options, Referees, Suite};
use crate::package::Package;
use crate::program::{Compiler, Languages};
use crate::sandbox::Sandbox;
use crate::store::{Demand, Store};
use crate::work::Workers;

pub struct Session<'a> {
    pub store: Store,
    package: &'a Package,
    languages: &'a Languages,
    sandbox: &'a Sandbox,
    workers: &'a Workers,
}

impl<'a> Session<'a> {
    pub fn begin(workspace: &'a Workspace, operation: &'a Operation) -> Result<Session<'a>> {
        let (package, Operation { workers, sandbox, .. }) = (workspace.package(), operation);
        let store = Store::open(&package.root, workers)?;
        Ok(Session { store, package, languages: workspace.languages(), sandbox, workers })
    }

    pub fn compiler(&self) -> Compiler<'_> {
        Compiler::new(self.package, self.languages, &self.store, self.sandbox, self.workers)
    }

    pub fn generator<'s>(&'s self, compiler: &'s Compiler) -> Generator<'s> {
        Generator::new(self.package, &self.store, self.sandbox, self.workers, compiler)
    }

    pub fn validator(&self, compiler: &Compiler) -> Result<Validator<'_>> {
        Validator::new(self.package, &self.store, self.sandbox, compiler)
    }

    /// None if there is no reference, or it writes no answers.
    pub fn solver(&self, compiler: &Compiler) -> Result<Option<Solver<'_>>> {
        let reference = self.package.reference().filter(|_| self.package.reference_writes_answers());
        reference
            .map(|reference| {
                Solver::new(
                    self.package,
                    &self.store,
                    self.sandbox,
                    compiler,
                    compiler.required_solution(reference)?,
                )
            })
            .transpose()
    }

    pub fn judge<'s>(&'s self, compiler: &'s Compiler<'s>, options: Options) -> Result<Judge<'s>> {
        let referees = Referees::compile(self.package, compiler)?;
        Ok(Judge::new(self.package, &self.store, self.sandbox, referees, options)?.checking_starts(compiler))
    }

    pub fn grading<'s>(&'s self, judge: &'s Judge, suite: &'s Suite) -> Grading<'s> {
        Grading::new(self.package, &self.store, judge, suite)
    }

    pub fn build(
        &self,
        compiler: &Compiler,
        goal: Goal,
        selection: &Selection,
        recording: Recording,
    ) -> Result<Built> {
        let Session { package, ref store, sandbox, workers, .. } = *self;
        let built =
            Pipeline { package, store, sandbox, workers, compiler }.build(goal, selection, recording)?;
        // So that a later change to the limits can be held against a ready-made statement.
        if recording == Recording::Update {
            crate::statement::stale_pdfs(package, store)?;
        }
        Ok(built)
    }

    pub fn warn_of_disagreements(&self, built: &Built) {
        for found in &built.disagreements {
            self.workers.report(Diagnostic { level: Level::Warning, ..found.clone() });
        }
    }

    /// For a command whose subject is not the tests, and which leaves `SHA256SUMS` alone.
    pub fn build_for_use(&self, compiler: &Compiler, goal: Goal, selection: &Selection) -> Result<Built> {
        let built = self.build(compiler, goal, selection, Recording::Leave).map_err(Error::into_broken)?;
        self.warn_of_disagreements(&built);
        if !built.changes.is_empty() {
            let changes = built.changes.describe(4).join("; ");
            self.workers.report(Diagnostic::note(format!(
                "SHA256SUMS is behind the tests ({changes}); `olympack build` updates it"
            )));
        }
        Ok(built)
    }

    /// The selected tests with their answers, built as by `build_for_use`.
    pub fn suite(&self, compiler: &Compiler, selection: &Selection) -> Result<Suite> {
        selection.suite(self.package, &self.build_for_use(compiler, Goal::Answers, selection)?)
    }

    /// The same, for a command that has said, or need not say, what is amiss with the tests.
    pub fn quiet_suite(&self, compiler: &Compiler, selection: &Selection) -> Result<Suite> {
        let built =
            self.build(compiler, Goal::Answers, selection, Recording::Leave).map_err(Error::into_broken)?;
        selection.suite(self.package, &built)
    }

    fn demand(&self) -> Demand {
        let package = self.package;
        let files = package
            .ledger()
            .map(|ledger| ledger.listed().by_name().into_values().collect())
            .unwrap_or_default();
        let steps_of_a_test = 1 + package.validators.len() * (package.subtasks.len() / 4);
        let programs =
            package.programs().map(|(path, binary)| (package.root.join(&**path), binary.to_owned()));
        Demand { tests: package.tests.len() * steps_of_a_test, programs: programs.collect(), files }
    }
}

/// Lets the cache drop what the package has stopped using. The result stands even if that fails.
impl Drop for Session<'_> {
    fn drop(&mut self) {
        if self.workers.cancel.check().is_ok() {
            let _ = self.store.sweep(|| self.demand());
        }
    }
}
