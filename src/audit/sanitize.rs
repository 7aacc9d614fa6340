//! Looks for undefined behaviour in the correct C++ and C solutions.

use super::Audit;
use crate::build::Builder;
use crate::diagnostic::{Diagnostic, Result};
use crate::judge::{BuiltTest, Judge};
use crate::package::Limits;
use crate::program::{Author, Family, Program, Recipe};
use crate::store::Hash;

const SIGNS: [&str; 3] = ["runtime error:", "AddressSanitizer:", "Assertion '"];

pub fn run(builder: &Builder, judge: &Judge, audit: &Audit) -> Result<Vec<Diagnostic>> {
    let package = builder.package;
    let suits = |entry: &&super::SolutionResult| {
        entry.solution.is_correct(&package.max_points())
            && entry.result.as_ref().is_ok_and(|(program, _)| program.family == Family::C)
    };
    let mut warnings = Vec::new();
    if !audit.entries.iter().any(|entry| suits(&entry)) {
        warnings.push(Diagnostic::note("--sanitize had nothing to do: no correct solution is in C++ or C"));
    }
    for path in audit.entries.iter().filter(suits).map(|entry| &entry.solution.path) {
        let source = package.require(path)?;
        let warning = match builder
            .compilers
            .prepare(&Recipe { is_sanitized: true, ..Recipe::solution(path, &source, Author::Package) })?
        {
            Ok(program) => {
                let reports = builder
                    .workers
                    .map("sanitizing", &audit.suite.tests, |test| report(builder, judge, &program, test))?;
                audit.suite.tests.iter().zip(reports).find_map(|(test, report)| {
                    let message = format!(
                        "{} has undefined behaviour on {}",
                        path.value, package.tests[test.index].name
                    );
                    Some(
                        Diagnostic::warning(message)
                            .output(report?)
                            .help("correct it: another compiler may give another answer"),
                    )
                })
            }
            Err(unbuilt) => Some(
                Diagnostic::warning(format!("{} does not compile with sanitizers", path.value))
                    .output(unbuilt.diagnostic(path).output)
                    .help("install libasan and libubsan"),
            ),
        };
        warnings.extend(warning.map(|warning| warning.at(package.source.place(&path.span))));
    }
    Ok(warnings)
}

/// Sanitizers need more time, memory and freedom than a solution gets.
fn report(builder: &Builder, judge: &Judge, program: &Program, test: &BuiltTest) -> Result<Option<String>> {
    let (package, key) =
        (builder.package, Hash::key("sanitize", &(program.identity, test.input, judge.rules())));
    if let Some(known) = builder.store.steps.get(key) {
        return Ok(known);
    }
    let (input, mut unconfined) = (builder.store.path(test.input), judge.clone());
    (unconfined.options, unconfined.timekeeper) =
        (crate::judge::Options::UNCONFINED, crate::judge::Timekeeper::Cpu);
    let answer =
        test.answer.filter(|_| package.interactor.is_some()).map(|answer| builder.store.path(answer));
    let mut case = judge.case(
        &package.tests[test.index].name,
        &input,
        answer.as_deref(),
        test.groups.first().copied(),
        "",
    );
    case.limits = Limits { output: case.limits.output, ..package.tool_limits };
    let stderr = unconfined.judge(program, &case)?.1.stderr;
    let start = SIGNS
        .iter()
        .filter_map(|sign| stderr.find(sign))
        .min()
        .map(|at| stderr[..at].rfind('\n').map_or(0, |end| end + 1));
    let report = start.map(|start| stderr[start..].lines().take(6).collect::<Vec<_>>().join("\n"));
    builder.store.steps.put(key, &report).map(|()| report)
}
