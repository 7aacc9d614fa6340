//! What a click on the audit opens: a run's output and its test. A page embeds these parts, or asks `watch` for them.

use serde::Serialize;

use super::audit::shown_result;
use super::pages::Pages;
use crate::audit::hunt::Counterexample;
use crate::diagnostic::Result;
use crate::engine::hunting::HuntResult;
use crate::engine::previews::TestPreview;
use crate::judge::{Excerpt, Written};
use crate::package::Package;
use crate::report::audit::AuditReport;
use crate::report::wording::bytes;

/// A page that stands alone holds so many runs' outputs, failures first.
const MOST_EMBEDDED_RUNS: usize = 1500;

#[derive(Serialize)]
pub(super) struct SelfContainedPage<'a, T> {
    pub title: &'a str,
    pub page: &'a T,
    /// Each one's address and its markup.
    pub parts: Vec<(String, String)>,
}

#[derive(Serialize)]
struct Lines<'a> {
    first: u64,
    /// Each as what is before the mark, in it, and after it.
    lines: Vec<[&'a str; 3]>,
    marked: Option<usize>,
    is_marked_at_end: bool,
    after: u64,
}

#[derive(Serialize)]
struct RunPart<'a> {
    answer: Option<Lines<'a>>,
    output: Option<Lines<'a>>,
    is_transcript: bool,
    stderr: &'a str,
}

#[derive(Serialize)]
struct TestPart<'a> {
    name: &'a str,
    origin: String,
    size: String,
    input: Lines<'a>,
    answer: Option<Lines<'a>>,
    picture: Option<&'a str>,
}

fn lines(excerpt: &Excerpt) -> Lines<'_> {
    let parts = |(index, line)| excerpt.marked(index).unwrap_or([line, "", ""]);
    Lines {
        first: excerpt.first_line,
        lines: excerpt.lines.iter().map(String::as_str).enumerate().map(parts).collect(),
        marked: excerpt.mark.as_ref().map(|mark| mark.index),
        is_marked_at_end: excerpt.is_marked_at_end(),
        after: excerpt.lines_after,
    }
}

fn written_part(
    pages: &Pages,
    package: &Package,
    Written { answer, output, stderr }: &Written,
) -> Result<String> {
    let (answer, output) = (answer.as_ref().map(lines), output.as_ref().map(lines));
    pages.render_part(
        "run.html",
        &RunPart { answer, output, is_transcript: package.interactor.is_some(), stderr },
    )
}

/// Empty for a run that wrote nothing but the answer.
pub(super) fn run_part(pages: &Pages, report: &AuditReport, solution: usize, test: usize) -> Result<String> {
    let results = report.audit.solutions.get(solution).and_then(|entry| entry.grade()?.tests.get(test));
    let written = results.and_then(|results| shown_result(results)?.run.written.as_deref());
    written.map_or(Ok(String::new()), |written| written_part(pages, report.package, written))
}

pub(super) fn test_part(
    pages: &Pages,
    report: &AuditReport,
    index: usize,
    preview: &TestPreview,
) -> Result<String> {
    let test = &report.package.tests[report.audit.suite.tests[index].id];
    let part = TestPart {
        name: &test.name,
        origin: test.describe_origin(),
        size: bytes(preview.bytes),
        input: lines(&preview.input),
        answer: preview.answer.as_ref().map(lines),
        picture: preview.picture.as_deref(),
    };
    pages.render_part("test.html", &part)
}

pub(super) fn embedded(
    pages: &Pages,
    report: &AuditReport,
    task: usize,
    tests: &[Option<TestPreview>],
) -> Result<Vec<(String, String)>> {
    let (mut parts, mut runs) = (Vec::new(), Vec::new());
    for (index, preview) in
        tests.iter().enumerate().filter_map(|(index, preview)| Some((index, preview.as_ref()?)))
    {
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

#[derive(Serialize)]
struct FindView<'a> {
    program: &'a str,
    subtask: String,
    verdict: crate::score::Verdict,
    message: &'a str,
    run: String,
    test: String,
}

#[derive(Serialize)]
struct FindsPage<'a> {
    title: String,
    finds: Vec<FindView<'a>>,
}

/// What `hunt` found, each as the audit shows a run.
pub fn finds_page(package: &Package, result: &HuntResult) -> Result<String> {
    let (pages, mut finds) = (Pages::new()?, Vec::new());
    for hunted in &result.programs {
        for example @ Counterexample { input, run, .. } in &hunted.examples {
            let (excerpt, picture) = (Excerpt::of_bytes(input), example.drawn(package));
            let test = TestPart {
                name: if example.is_shrunk { "The shrunk input" } else { "The input" },
                origin: example.origin.clone(),
                size: bytes(input.len() as u64),
                input: lines(&excerpt),
                answer: None,
                picture: picture.as_deref(),
            };
            finds.push(FindView {
                program: &hunted.name,
                subtask: package.describe_subtask(example.subtask),
                verdict: run.verdict,
                message: &run.message,
                run: written_part(&pages, package, &example.written)?,
                test: pages.render_part("test.html", &test)?,
            });
        }
    }
    pages.render("finds.html", &FindsPage { title: format!("{}: what the hunt found", package.title), finds })
}
