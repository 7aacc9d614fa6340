//! Holds a solution's result to what `package.toml` declares for it.

use crate::diagnostic::{Diagnostic, path_argument};
use crate::judge::{Grade, Suite, TestResult};
use crate::package::{Expect, Package, Solution};
use crate::score::{Points, Verdict};

/// With only some tests run, a solution can be shown to fail but not to pass.
pub fn faults(
    package: &Package,
    solution: &Solution,
    grade: &Grade,
    suite: &Suite,
    has_all_subtasks: bool,
) -> Vec<Diagnostic> {
    let name = &solution.path.value;
    let argument = path_argument(name);
    let fault = |message: String, help: String| {
        package.source.error(&solution.span, format!("{name} {message}"), help)
    };
    let failed_on = |claim: String, result: &TestResult| {
        let (run, test) = (&result.run, &package.tests[result.test].name);
        let reason = if run.message.is_empty() { String::new() } else { format!(" ({})", run.message) };
        let help = format!("see for yourself with `olympack run {argument} {test}`");
        fault(format!("{claim}, but gets {} on {test}{reason}", run.verdict), help)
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
                faults.push(failed_on(format!("should pass {}", package.describe_subtask(subtask)), result));
            }
            (Expect::Fail, None) if is_graded && !suite.is_partial => passed_wrongly.push(subtask),
            _ => {}
        }
    }
    for subtask in passed_wrongly {
        let help = format!(
            "if it is wrong there, `olympack hunt {argument} --subtask {} --save` adds a test that stops it; if not, list the subtask in `passes`",
            subtask.number()
        );
        faults.push(fault(format!("should fail {}, but passes it", package.describe_subtask(subtask)), help));
    }
    let failures = || grade.results().filter(|result| result.run.verdict.is_failure());
    if let Some(result) = failures()
        .find(|result| result.groups.is_empty())
        .filter(|_| solution.is_correct(&package.max_points()))
    {
        faults.push(failed_on("is declared correct".to_owned(), result));
    }
    if let Some(allowed) = &solution.fails_with
        && let Some(result) =
            failures().find(|result| !result.groups.is_empty() && !allowed.contains(&result.run.verdict))
    {
        let allowed = allowed.iter().map(Verdict::to_string).collect::<Vec<_>>().join(" or ");
        faults.push(failed_on(format!("may fail only with {allowed}"), result));
    }
    let mut hold_to = |[least, most]: &[Points; 2], earned: Points, place: String| {
        if (least..=most).contains(&&earned) {
            return;
        }
        // Rounded, it could look like what is wanted.
        let looks_right = [least, most].iter().any(|end| end.to_string() == earned.to_string());
        let earned = if looks_right { earned.exact() } else { earned.to_string() };
        let wanted = if least == most { least.to_string() } else { format!("{least} to {most}") };
        faults.push(fault(
            format!("should earn {wanted} points{place}, but earns {earned}"),
            format!("see why with `olympack grade {argument}`"),
        ));
    };
    for (subtask, range) in solution.earns.iter().filter(|_| !suite.is_partial) {
        let groups = grade.of_subtask(package, *subtask);
        if groups.clone().next().is_some() {
            let place = format!(" in {}", package.describe_subtask(*subtask));
            hold_to(range, groups.map(|group| &group.points).sum(), place);
        }
    }
    if let Some(range) = solution.total.as_ref().filter(|_| has_all_subtasks) {
        hold_to(range, grade.points(), String::new());
    }
    faults
}
