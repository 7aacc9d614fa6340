//! What `infer` proposes.

use console::style;
use toml_edit::{DocumentMut, Table};

use super::json;
use super::output::{PackageResult, Report};
use super::wording::safe;
use crate::diagnostic::{counted, printable, some_of};
use crate::engine::inferring::InferResult;
use crate::ids::Scope;
use crate::infer::{Inference, NoDeclaration, Proposal, RefusalCount, Trial};
use crate::package::Package;

const MOST_COMPLAINTS: usize = 3;

pub(super) fn scopes_text(scopes: &[Scope]) -> String {
    match scopes {
        [Scope::Task] => "the task".to_owned(),
        [only] => format!("subtask {}", only.number()),
        _ => format!("subtasks {}", some_of(scopes.iter().map(|scope| scope.number()), 20)),
    }
}

/// As it would stand in `package.toml`.
pub(super) fn proposal_text(package: &Package, proposal: &Proposal) -> String {
    let mut document = DocumentMut::new();
    proposal.write_task(&mut document);
    let mut text = document.to_string();
    for (subtask, limits) in
        package.subtasks.keys().zip(&proposal.subtasks).filter(|(_, limits)| !limits.is_empty())
    {
        let mut table = Table::new();
        limits.write_subtask(&mut table);
        text += &format!("\n[[subtask]] # {}\n{table}", safe(&package.describe_subtask(subtask)));
    }
    printable(text.trim_start().as_bytes())
}

/// None if there is nothing to say of it.
pub(super) fn trial_text(trial: &Trial) -> Option<String> {
    let (place, Trial { small, full, .. }) = (scopes_text(&[trial.scope]), trial);
    let mut lines = Vec::from_iter(
        trial
            .fault
            .iter()
            .map(|fault| format!("{place}: no input of full size can be drawn: {}", safe(fault))),
    );
    if small.refused + full.refused > 0 {
        let share = |RefusalCount { tried, refused }: &RefusalCount| format!("{refused} of {tried}");
        lines.push(format!(
            "{place}: the validators ask more, and refuse {} small draws and {} of full size; they say",
            share(small),
            share(full)
        ));
        lines.extend(
            trial
                .complaints
                .iter()
                .take(MOST_COMPLAINTS)
                .map(|(words, count)| format!("  {words} ({})", counted(*count, "time"))),
        );
    }
    (!lines.is_empty()).then(|| lines.join("\n"))
}

fn summary(package: &Package, inference: &Inference) -> Vec<String> {
    let Inference { proposal, trials, .. } = inference;
    let all = || [&proposal.task].into_iter().chain(&proposal.subtasks);
    let (confirmed, seen): (usize, usize) =
        (all().map(|own| own.confirmed.len()).sum(), all().map(|own| own.seen.len()).sum());
    let mut lines = vec![format!("this takes all {}", counted(inference.test_count, "test"))];
    lines.push(match package.validators.is_empty() {
        true => "the package has no validator, so every constraint is only seen in the tests; hold them against the statement".to_owned(),
        false => format!("the validators, asked about {}, confirm {}; {seen} only hold in the tests, and are listed as `seen`", counted(inference.asked, "input"), counted(confirmed, "constraint")),
    });
    lines.extend(
        inference
            .has_run_out_of_time
            .then(|| "the time ran out before all was asked; a longer --for may confirm more".to_owned()),
    );
    for alike in inference.unchecked.chunk_by(|first, second| first.scopes == second.scopes) {
        let texts = some_of(alike.iter().map(|own| format!("`{}`", safe(&own.text))), usize::MAX);
        lines.push(format!("{}: the validators do not check {texts}", scopes_text(&alike[0].scopes)));
    }
    for (own, twin) in inference.twins.iter().filter(|_| !package.validators.is_empty()) {
        let [own, twin] = [own, twin].map(|scope| scopes_text(&[*scope]));
        lines.push(format!(
            "{own}: the validators ask the same as of {twin}, so the statement may promise more"
        ));
    }
    lines.extend(trials.iter().filter_map(trial_text));
    let (tried, refused) = (
        trials.iter().map(|own| own.small.tried + own.full.tried).sum(),
        trials.iter().any(|own| !own.complaints.is_empty()),
    );
    lines.extend((tried > 0 && !refused).then(|| {
        format!(
            "they take all {} from it, {} of them of full size",
            counted(tried, "draw"),
            trials.iter().map(|own| own.full.tried).sum::<usize>()
        )
    }));
    lines
}

fn failure_text(NoDeclaration { format, fault }: &NoDeclaration) -> String {
    let start = format
        .as_ref()
        .map_or(String::new(), |format| format!("the tests start so:\n\n{}\n", printable(format.as_bytes())));
    let help = if fault.help.is_empty() {
        String::new()
    } else {
        format!("  {} {}\n", style("help:").cyan(), fault.help)
    };
    format!(
        "{start}{}: {}\n{help}",
        style("no declaration takes every test").red().bold(),
        safe(&fault.message)
    )
}

impl Report for PackageResult<'_, InferResult> {
    type Json = json::Infer;

    fn text(&self) -> String {
        let inference = match &self.result.found {
            Ok(inference) => inference,
            Err(none) => return failure_text(none),
        };
        let last =
            if self.result.is_saved { "saved in package.toml" } else { "--save writes it to package.toml" };
        format!(
            "{}\n{}\n{last}\n",
            proposal_text(self.package, &inference.proposal),
            summary(self.package, inference).join("\n")
        )
    }

    fn json(&self) -> json::Infer {
        let (inference, none) = (self.result.found.as_ref().ok(), self.result.found.as_ref().err());
        let draws = |trial: &Trial| json::TriedDraws {
            subtask: trial.scope.number(),
            small: trial.small.tried,
            small_refused: trial.small.refused,
            full: trial.full.tried,
            full_refused: trial.full.refused,
            complaints: trial.complaints.iter().map(|(words, _)| words.clone()).collect(),
            cannot_draw: trial.fault.clone(),
        };
        json::Infer {
            declaration: inference.map(|own| own.proposal.clone()),
            saved: self.result.is_saved,
            ran_out_of_time: inference.is_some_and(|own| own.has_run_out_of_time),
            unchecked: inference.iter().flat_map(|own| &own.unchecked).map(|own| own.text.clone()).collect(),
            draws: inference.iter().flat_map(|own| &own.trials).map(draws).collect(),
            format_so_far: none.and_then(|none| none.format.clone()),
            why_none: none.map(|none| none.fault.message.clone()),
        }
    }
}
