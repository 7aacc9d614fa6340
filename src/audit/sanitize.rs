//! Looks for undefined behaviour in the correct C++ and C solutions.

use serde::{Deserialize, Serialize};

use super::result::SolutionResult;
use crate::diagnostic::{Diagnostic, Result};
use crate::judge::{Case, Evidence, Judge, Suite, Trial};
use crate::package::{Limits, Package, PackagePath};
use crate::program::{Author, Compiler, Program, Purpose, Recipe};
use crate::score::Verdict;
use crate::store::Store;
use crate::work::Workers;

const SIGNS: [&str; 3] = ["runtime error:", "AddressSanitizer:", "Assertion '"];
const SHOWN_LINES: usize = 6;

#[derive(Serialize, Deserialize)]
enum Sanitized {
    Clean,
    /// The start of the sanitizer's report.
    Faulty(String),
    /// Why it did not get to its end.
    CutShort(String),
}

pub struct Sanitizer<'a> {
    pub package: &'a Package,
    pub store: &'a Store,
    pub workers: &'a Workers,
    pub compiler: &'a Compiler<'a>,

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
        let trials = suite.trials(self.package, program.language());
        let results = self.workers.map("sanitizing", &trials, |trial| self.try_on(&program, suite, trial))?;
        let mut unfinished = None;
        for (trial, result) in trials.iter().zip(results) {
            let name = &self.package.tests[trial.test].name;
            match result {
                Sanitized::Clean => {}
                Sanitized::Faulty(report) => {
                    let warning =
                        Diagnostic::warning(format!("{} has undefined behaviour on {name}", path.value));
                    return Ok(Some(
                        warning.output(report).help("correct it: another compiler may give another answer"),
                    ));
                }
                Sanitized::CutShort(why) => _ = unfinished.get_or_insert((name, why)),
            }
        }
        Ok(unfinished.map(|(name, why)| {
            Diagnostic::warning(format!(
                "{} was not checked to its end on {name}: with sanitizers it {why}",
                path.value
            ))
            .help("such a run is held to [limits.tools], so raise those")
        }))
    }

    fn try_on(&self, program: &Program, suite: &Suite, trial: &Trial) -> Result<Sanitized> {
        let (package, test) = (self.package, suite.test(trial.test));
        let files = (test.input, test.answer.filter(|_| package.interactor.is_some()));
        let case = Case::of_test(package, &package.tests[test.id], files, trial.group(), None);
        // They need more time and memory too.
        let case = case.with_limits(Limits { output: case.limits.output, ..package.tool_limits });
        self.judge.remembered(self.store.steps(), "sanitize", (program, case), |judge, program, case| {
            let (run, Evidence { stderr, .. }) = judge.judge(program, case)?;
            let from_sign = stderr.lines().skip_while(|line| !SIGNS.iter().any(|sign| line.contains(sign)));
            let lines: Vec<&str> = from_sign.take(SHOWN_LINES).collect();
            Ok(match run.verdict {
                _ if !lines.is_empty() => Sanitized::Faulty(lines.join("\n")),
                Verdict::Ok | Verdict::Partial => Sanitized::Clean,
                Verdict::Wa => Sanitized::CutShort(format!("was rejected: {}", run.message)),
                _ => Sanitized::CutShort(run.message),
            })
        })
    }
}
