//! What a click on the audit opens: a run's output and its test. A page embeds these parts, or asks `watch` for them.

use minijinja::value::Serde;
use minijinja::{Value, context};

use super::audit::shown_result;
use super::pages::Pages;
use crate::audit::search::Counterexample;
use crate::diagnostic::Result;
use crate::engine::hunting::HuntResult;
use crate::engine::previews::TestPreview;
use crate::judge::{Excerpt, Written};
use crate::package::Package;
use crate::report::audit::AuditReport;
use crate::report::wording::bytes;

/// A page that stands alone holds so many runs' outputs, failures first.
const MOST_EMBEDDED_RUNS: usize = 1500;

fn lines(excerpt: &Excerpt) -> Value {
    // What is before the mark, in it, and after it.
    let parts = |(index, line)| excerpt.marked(index).unwrap_or([line, "", ""]);
    context! {
        first => excerpt.first_line,
        lines => Value::from_iter(excerpt.lines.iter().map(String::as_str).enumerate().map(parts).map(Serde)),
        marked => excerpt.mark.as_ref().map(|mark| mark.index),
        is_marked_at_end => excerpt.is_marked_at_end(),
        after => excerpt.lines_after,
    }
}

pub(super) fn written_part(pages: &Pages, package: &Package, written: &Written) -> Result<String> {
    let part = context! {
        answer => written.answer.as_ref().map(lines),
        output => written.output.as_ref().map(lines),
        is_transcript => package.interactor.is_some(),
        stderr => &written.stderr,
    };
    pages.render_part("run.html", part)
}

/// Empty for a run that wrote nothing but the answer.
pub fn run_part(pages: &Pages, report: &AuditReport, solution: usize, test: usize) -> Result<String> {
    let results = report.audit.solutions.get(solution).and_then(|entry| entry.grade()?.tests.get(test));
    let written = results.and_then(|results| shown_result(results)?.run.written.as_deref());
    written.map_or(Ok(String::new()), |written| written_part(pages, report.package, written))
}

pub fn test_part(pages: &Pages, report: &AuditReport, index: usize, preview: &TestPreview) -> Result<String> {
    let test = &report.package.tests[report.audit.suite.tests[index].id];
    let part = context! {
        name => &test.name,
        origin => test.describe_origin(),
        size => bytes(preview.bytes),
        input => lines(&preview.input),
        answer => preview.answer.as_ref().map(lines),
        picture => preview.picture.as_deref(),
    };
    pages.render_part("test.html", part)
}

/// Each part's address and its markup.
pub(super) fn embedded(
    pages: &Pages,
    report: &AuditReport,
    task: usize,
    tests: &[Option<TestPreview>],
) -> Result<Vec<(String, String)>> {
    let (mut parts, mut runs) = (Vec::new(), Vec::new());
    for (index, preview) in tests.iter().enumerate() {
        let Some(preview) = preview else { continue };
        parts.push((format!("test/{task}/{index}"), test_part(pages, report, index, preview)?));
    }
    for (solution, entry) in report.audit.solutions.iter().enumerate() {
        for (test, results) in entry.grade().into_iter().flat_map(|grade| &grade.tests).enumerate() {
            let run = shown_result(results).map(|result| &result.run).filter(|run| run.written.is_some());
            runs.extend(run.map(|run| (!run.verdict.is_failure(), solution, test)));
        }
    }
    runs.sort_unstable();
    for (_, solution, test) in runs.into_iter().take(MOST_EMBEDDED_RUNS) {
        parts.push((format!("run/{task}/{solution}/{test}"), run_part(pages, report, solution, test)?));
    }
    Ok(parts)
}

pub(super) fn input_part(pages: &Pages, package: &Package, example: &Counterexample) -> Result<String> {
    let part = context! {
        name => if example.is_shrunk { "The shrunk input" } else { "The input" },
        origin => example.origin.replace('`', ""),
        size => bytes(example.input.len() as u64),
        input => lines(&Excerpt::of_bytes(&example.input)),
        answer => (),
        picture => example.drawn(package),
    };
    pages.render_part("test.html", part)
}

/// What `hunt` found, each as the audit shows a run.
pub fn finds_page(package: &Package, result: &HuntResult) -> Result<String> {
    let (pages, mut finds) = (Pages::new()?, Vec::new());
    for hunted in &result.programs {
        for example @ Counterexample { run, .. } in &hunted.examples {
            finds.push(context! {
                program => &hunted.name,
                subtask => package.describe_subtask(example.subtask),
                verdict => Serde(run.verdict),
                blames_reference => example.blames_reference,
                message => &run.message,
                run => written_part(&pages, package, &example.written)?,
                test => input_part(&pages, package, example)?,
            });
        }
    }
    let gaps = result
        .programs
        .iter()
        .flat_map(|hunted| hunted.unsearched.iter().map(|&subtask| (&hunted.name, subtask)));
    let unsearched = Vec::from_iter(
        gaps.map(|(program, subtask)| context! { program, subtask => package.describe_subtask(subtask) }),
    );
    pages.render(
        "finds.html",
        context! { title => format!("{}: what the hunt found", package.title), finds, unsearched },
    )
}
