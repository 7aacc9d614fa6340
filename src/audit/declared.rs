//! Holds a solution's result to what `package.toml` declares for it.

use crate::diagnostic::Diagnostic;
use crate::judge::{Grade, Suite, TestResult};
use crate::package::{Expect, Package, Solution};
use crate::score::{Points, Verdict};

fn describe(package: &Package, result: &TestResult) -> String {
    let reason =
        if result.run.message.is_empty() { String::new() } else { format!(" ({})", result.run.message) };
    format!("{} on {}{reason}", result.run.verdict, package.tests[result.test].name)
}

/// With only some tests run, a solution can be shown to fail but not to pass.
pub fn faults(
    package: &Package,
    solution: &Solution,
    grade: &Grade,
    suite: &Suite,
    has_all_subtasks: bool,
) -> Vec<Diagnostic> {
    let name = &solution.path.value;
    let fault = |message: String, help: String| {
        package.source.error(&solution.span, format!("{name} {message}"), help)
    };
    let inspect = |result: &TestResult| {
        format!("see for yourself with `olympack run {name} {}`", package.tests[result.test].name)
    };
    let mut faults = Vec::new();
    let mut passed_wrongly = Vec::new();
    for (subtask, expect) in solution.expected.iter_enumerated() {
        let mut groups = grade.of_subtask(package, subtask).peekable();
        let is_graded = groups.peek().is_some();
        let weakest = groups.find_map(|group| {
            let (test, _) = group.weakest?;
            grade.results().find(|result| result.test == test && result.groups.contains(&group.id))
        });
        match (expect, weakest) {
            (Expect::Pass, Some(result)) => {
                faults.push(fault(
                    format!(
                        "should pass {}, but gets {}",
                        package.describe_subtask(subtask),
                        describe(package, result)
                    ),
                    inspect(result),
                ));
            }
            (Expect::Fail, None) if is_graded && !suite.is_partial => passed_wrongly.push(subtask),
            _ => {}
        }
    }
    for subtask in passed_wrongly {
        let help = format!(
            "if it is wrong there, `olympack hunt {name} --subtask {} --save` adds a test that stops it; if not, list the subtask in `passes`",
            subtask.number()
        );
        faults.push(fault(format!("should fail {}, but passes it", package.describe_subtask(subtask)), help));
    }
    let failures = || grade.results().filter(|result| result.run.verdict.is_failure());
    if let Some(result) = failures()
        .find(|result| result.groups.is_empty())
        .filter(|_| solution.is_correct(&package.max_points()))
    {
        faults.push(fault(
            format!("is declared correct, but gets {}", describe(package, result)),
            inspect(result),
        ));
    }
    if let Some(allowed) = &solution.fails_with
        && let Some(result) =
            failures().find(|result| !result.groups.is_empty() && !allowed.contains(&result.run.verdict))
    {
        let allowed = allowed.iter().map(Verdict::to_string).collect::<Vec<_>>().join(" or ");
        faults.push(fault(
            format!("may fail only with {allowed}, but gets {}", describe(package, result)),
            inspect(result),
        ));
    }
    let total: Points = grade.points();
    if let Some([least, most]) =
        solution.total.as_ref().filter(|[least, most]| has_all_subtasks && !(least..=most).contains(&&total))
    {
        // Rounded, the total could look like one that is wanted.
        let total = if [least, most].iter().any(|end| end.to_string() == total.to_string()) {
            total.exact()
        } else {
            total.to_string()
        };
        let wanted = if least == most { least.to_string() } else { format!("{least} to {most}") };
        faults.push(fault(
            format!("should earn {wanted} points, but earns {total}"),
            format!("see why with `olympack grade {name}`"),
        ));
    }
    faults
}
