//! Looks for undefined behaviour in the correct C++ and C solutions.

use super::result::SolutionResult;
use crate::diagnostic::{Diagnostic, Result};
use crate::judge::{BuiltTest, Case, Judge, Suite};
use crate::package::{Limits, Package, PackagePath};
use crate::program::{Author, Compiler, Program, Purpose, Recipe};
use crate::store::{Hash, Store};
use crate::work::Workers;

const SIGNS: [&str; 3] = ["runtime error:", "AddressSanitizer:", "Assertion '"];
const SHOWN_LINES: usize = 6;

pub struct Sanitizer<'a> {
    pub package: &'a Package,
    pub store: &'a Store,
    pub workers: &'a Workers,
    pub compiler: &'a Compiler<'a>,
    /// Unconfined: sanitizers need more freedom than a solution gets.
    pub judge: &'a Judge<'a>,
}

impl Sanitizer<'_> {
    pub fn run(&self, suite: &Suite, solutions: &[SolutionResult]) -> Result<Vec<Diagnostic>> {
        let most = self.package.max_points();
        let suits = |graded: &&SolutionResult| {
            graded.solution.is_correct(&most)
                && graded.result.ready().is_some_and(|(program, _)| program.may_be_undefined())
        };
        let paths: Vec<&PackagePath> =
            solutions.iter().filter(suits).map(|graded| &graded.solution.path).collect();
        if paths.is_empty() {
            return Ok(vec![Diagnostic::note(
                "--sanitize had nothing to do: no correct solution is in C++ or C",
            )]);
        }
        let mut warnings = Vec::new();
        for path in paths {
            warnings.extend(
                self.warning(suite, path)?.map(|warning| warning.at(self.package.source.place(&path.span))),
            );
        }
        Ok(warnings)
    }

    fn warning(&self, suite: &Suite, path: &PackagePath) -> Result<Option<Diagnostic>> {
        let source = self.package.require(path)?;
        let recipe =
            Recipe { purpose: Purpose::Sanitizing, ..Recipe::solution(path, &source, Author::Package) };
        let program = match self.compiler.prepare(&recipe)?.require(path) {
            Ok(program) => program,
            Err(error) => {
                let warning = Diagnostic::warning(format!("{} does not compile with sanitizers", path.value));
                return Ok(Some(warning.output(error.output).help("install libasan and libubsan")));
            }
        };
        let reports = self.workers.map("sanitizing", &suite.tests, |test| self.report(&program, test))?;
        let first = suite.tests.iter().zip(reports).find_map(|(test, report)| Some((test, report?)));
        Ok(first.map(|(test, report)| {
            let message =
                format!("{} has undefined behaviour on {}", path.value, self.package.tests[test.id].name);
            Diagnostic::warning(message)
                .output(report)
                .help("correct it: another compiler may give another answer")
        }))
    }

    fn report(&self, program: &Program, test: &BuiltTest) -> Result<Option<String>> {
        let package = self.package;
        let key = Hash::key("sanitize", &(program.identity, test.input, self.judge.rules()));
        self.store.steps().get_or_compute(key, || {
            let input = self.store.path(test.input);
            let answer =
                test.answer.filter(|_| package.interactor.is_some()).map(|answer| self.store.path(answer));
            let files = (input.as_path(), answer.as_deref());
            let case =
                Case::of_test(package, &package.tests[test.id], files, test.groups.first().copied(), None);
            // They need more time and memory too.
            let case = case.with_limits(Limits { output: case.limits.output, ..package.tool_limits });
            let stderr = self.judge.judge(program, &case)?.1.stderr;
            let from_sign = stderr.lines().skip_while(|line| !SIGNS.iter().any(|sign| line.contains(sign)));
            let lines: Vec<&str> = from_sign.take(SHOWN_LINES).collect();
            Ok((!lines.is_empty()).then(|| lines.join("\n")))
        })
    }
}
