//! The page of a review, which stands alone so that it can be sent on.

use base64::Engine;
use base64::prelude::BASE64_STANDARD;
use minijinja::value::Serde;
use minijinja::{Value, context};

use super::pages::Pages;
use super::panel::{input_part, written_part};
use crate::audit::review::{FindingCause, ReviewFinding};
use crate::diagnostic::Result;
use crate::engine::reviewing::{ReviewResult, SearchedTask, TaskReview};
use crate::package::Package;
use crate::report::mutate::diff;
use crate::report::review::{bound_lines, conclusion, extent, headline, notes, repeat_command};

const LARGEST_EMBEDDED: usize = 1 << 20;

fn finding(pages: &Pages, package: &Package, finding: &ReviewFinding) -> Result<Value> {
    let example = &finding.example;
    Ok(context! {
        kind => finding.cause.kind(),
        headline => headline(package, finding),
        diff => if let FindingCause::PlantedBug { lines, .. } = &finding.cause { diff(lines) } else { String::new() },
        verdict => Serde(example.run.verdict),
        message => &example.run.message,
        caveats => Serde(&finding.caveats),
        agreeing => Serde(&finding.agreeing),
        test => input_part(pages, package, example)?,
        run => written_part(pages, package, &example.written)?,
        download => (example.input.len() <= LARGEST_EMBEDDED).then(|| BASE64_STANDARD.encode(&*example.input)),
        file => finding.input_file.file_name().map(|name| name.to_string_lossy().into_owned()),
        repeat => repeat_command(package, finding),
    })
}

fn task(pages: &Pages, task: &TaskReview) -> Result<Value> {
    let faults = task.fault().into_iter().flat_map(|fault| fault.diagnostics());
    let faults = Vec::from_iter(
        faults.map(|own| context! { message => &own.message, output => &own.output, help => &own.help }),
    );
    let Ok(reviewed @ SearchedTask { package, review, .. }) = &task.result else {
        return Ok(context! { name => &task.name, faults });
    };
    Ok(context! {
        name => &task.name,
        findings => review.findings.iter().map(|own| finding(pages, package, own)).collect::<Result<Vec<_>>>()?,
        bounds => bound_lines(reviewed),
        notes => notes(reviewed),
        extent => extent(reviewed),
        faults,
    })
}

pub fn review_page(result: &ReviewResult) -> Result<String> {
    let pages = Pages::new()?;
    let tasks = result.tasks.iter().map(|own| task(&pages, own)).collect::<Result<Vec<_>>>()?;
    let title = match &result.tasks[..] {
        [only] => format!("Review of {}", only.name),
        all => format!("Review of {} tasks", all.len()),
    };
    pages.render("review.html", context! { title, tasks, conclusion => conclusion(result) })
}
