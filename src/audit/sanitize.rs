//! Looks for undefined behaviour in the correct C++ and C solutions.

use serde::{Deserialize, Serialize};

use super::result::SolutionResult;
use crate::diagnostic::{Diagnostic, Result, Subject};
use crate::judge::{Case, Evidence, Judge, Options, Suite, Trial};
use crate::package::{Limits, PackagePath};
use crate::program::{Author, CompileRequest, Program, Purpose, Session};
use crate::score::Verdict;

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

pub fn undefined_behaviour(
    session: &Session,
    suite: &Suite,
    solutions: &[SolutionResult],
) -> Result<Vec<Diagnostic>> {
    let most = session.package.max_points();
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
        let warning = warning(session, suite, path)?.map(|warning| warning.about(Subject::File, [&**path]));
        warnings.extend(warning.map(|warning| warning.at(session.package.source.place(&path.span))));
    }
    Ok(warnings)
}

fn warning(session: &Session, suite: &Suite, path: &PackagePath) -> Result<Option<Diagnostic>> {
    let source = session.package.require(path)?;
    let recipe = CompileRequest {
        purpose: Purpose::Sanitizing,
        ..CompileRequest::solution(path, &source, Author::Package)
    };
    let program = match session.compile(&recipe)?.require(path) {
        Ok(program) => program,
        Err(error) => {
            let warning = Diagnostic::warning(format!("{} does not compile with sanitizers", path.value));
            return Ok(Some(warning.output(error.output).help("install libasan and libubsan")));
        }
    };
    let (judge, trials) =
        (Judge::new(session, Options::USUAL)?, suite.trials(&session.package, program.language()));
    let results = session
        .workers
        .map("sanitizing", &trials, |trial| try_on(session, &judge, &program, suite, trial))?;
    let mut unfinished = None;
    for (trial, result) in trials.iter().zip(results) {
        let name = &session.package.tests[trial.test].name;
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

fn try_on(
    session: &Session,
    judge: &Judge,
    program: &Program,
    suite: &Suite,
    trial: &Trial,
) -> Result<Sanitized> {
    let (package, test) = (&session.package, suite.test(trial.test));
    let files = (test.input, test.answer.filter(|_| package.interactor.is_some()));
    let case = Case::of_test(package, &package.tests[test.id], files, trial.group(), None);
    // They need more time and memory too.
    let case = case.with_limits(Limits { output: case.limits.output, ..package.tool_limits });
    judge.remembered(session.store.steps(), "sanitize", (program, case), |judge, program, case| {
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
