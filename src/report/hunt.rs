//! What `hunt` found.

use console::style;

use super::excerpt::block;
use super::json;
use super::output::{PackageResult, Report};
use super::wording::{colored, near_path, safe, subtask_numbers};
use crate::audit::hunt::{HuntedSolution, Peak, Peaks};
use crate::audit::search::{Counterexample, SearchSummary};
use crate::diagnostic::{counted, one_line, some_of};
use crate::engine::hunting::HuntResult;
use crate::ids::SubtaskId;
use crate::judge::{Excerpt, Written};
use crate::package::Package;

const LONGEST_INPUT_IN_JSON: usize = 1 << 20;
const SHOWN_INPUT: usize = 60;

pub(super) fn subtask_list(subtasks: &[SubtaskId]) -> String {
    format!(
        "subtask{} {}",
        if subtasks.len() == 1 { "" } else { "s" },
        some_of(subtask_numbers(subtasks), 20)
    )
}

pub(super) fn example_text(package: &Package, example: &Counterexample) -> String {
    let heading = format!(
        "{} in {}: {}",
        match example.blames_reference {
            true => style("the reference is the suspect").red().to_string(),
            false => colored(example.run.verdict, example.run.verdict).to_string(),
        },
        safe(&package.describe_subtask(example.subtask)),
        safe(&example.run.message)
    );
    format!("{heading}\n{}", example_blocks(package, example, "the reference's output"))
}

/// Its input, the answer and the output.
pub(super) fn example_blocks(package: &Package, example: &Counterexample, answer_title: &str) -> String {
    let Written { answer, output, .. } = &example.written;
    let expected: String = answer.iter().map(|answer| block(answer_title, answer)).collect();
    let title = if package.interactor.is_some() {
        "the exchange (< starts a line to it, > one from it)"
    } else {
        "its output"
    };
    let got: String = output.iter().map(|output| block(title, output)).collect();
    let picture: String =
        example.picture.iter().map(|path| format!("  the input is drawn in {}\n", near_path(path))).collect();
    let shrunk = if example.is_shrunk { "shrunk " } else { "" };
    let input = block(
        &format!(
            "the input, {shrunk}from {}; it fits {}",
            safe(&example.origin),
            subtask_list(&example.fits)
        ),
        &Excerpt::of_bytes(&example.input),
    );
    format!("{input}{expected}{got}{picture}")
}

pub(super) fn example_json(example: &Counterexample) -> json::FoundInput {
    let text = |bytes: &[u8]| String::from_utf8_lossy(bytes).into_owned();
    json::FoundInput {
        verdict: example.run.verdict,
        message: example.run.message.clone(),
        blames_reference: example.blames_reference,
        subtask: example.subtask.number(),
        fits: subtask_numbers(&example.fits),
        origin: example.origin.clone(),
        input: (example.input.len() <= LONGEST_INPUT_IN_JSON).then(|| text(&example.input)),
        expected: example.expected.as_deref().map(text),
        output: text(&example.got),
        picture: example.picture.as_ref().map(|path| path.to_string_lossy().into_owned()),
    }
}

pub(super) fn counts_text(&SearchSummary { made, tried, new, unvalidated, .. }: &SearchSummary) -> String {
    let proviso = match unvalidated {
        0 => String::new(),
        _ => format!("; {unvalidated} are valid by [input], and did not go to the validators"),
    };
    format!("made {}: {tried} valid, and {new} of those new{proviso}\n", counted(made as usize, "input"))
}

pub(super) fn summary_text(summary: &SearchSummary, has_found: bool) -> String {
    let saved: String =
        summary.saved.iter().map(|entry| format!("added to package.toml: {}\n", safe(entry))).collect();
    let advice = if has_found && saved.is_empty() && summary.faults_of_saving.is_empty() {
        "; --save adds what was found to package.toml"
    } else {
        ""
    };
    format!(
        "{saved}{}tried {} with --seed {}{advice}\n",
        counts_text(summary),
        counted(summary.tried as usize, "input"),
        summary.seed
    )
}

fn peaks_text(package: &Package, Peaks { time, memory, most }: &Peaks, measure: &str) -> String {
    let place = |peak: &Peak| {
        format!("in {}, on {}", safe(&package.describe_subtask(peak.subtask)), safe(&peak.origin))
    };
    let costliest = most.values().filter_map(|peak| {
        let amount = peak.usage.amount?;
        let unit = if amount.is_of_lines { " lines sent" } else { "" };
        let typed = peak.input.as_ref().filter(|_| peak.command.is_none());
        let shown = typed.map_or(String::new(), |input| format!(": {}", one_line(input, SHOWN_INPUT)));
        Some(format!("  {}: {}{unit} {}{shown}\n", safe(measure), amount.value, place(peak)))
    });
    format!(
        "the worst inputs seen\n{}  time: {}{:.0}% of the limit ({:.2} s) {}\n  memory: {:.0}% of the limit ({} MiB) {}\n",
        String::from_iter(costliest),
        if time.usage.run.was_cut_off { "over " } else { "" },
        100.0 * time.usage.time,
        time.usage.run.time_ms as f64 / 1000.0,
        place(time),
        100.0 * memory.usage.memory,
        memory.usage.run.memory_kib.div_ceil(1024),
        place(memory)
    )
}

fn peak_json(peak: &Peak, share_of_limit: f64) -> json::WorstInput {
    json::WorstInput {
        share_of_limit,
        time_ms: peak.usage.run.time_ms,
        memory_kib: peak.usage.run.memory_kib,
        subtask: peak.subtask.number(),
        origin: peak.origin.clone(),
    }
}

fn costliest_json(peak: &Peak, measure: &str) -> Option<json::CostliestInput> {
    let (amount, input) =
        (peak.usage.amount?, peak.input.as_ref().filter(|input| input.len() <= LONGEST_INPUT_IN_JSON));
    Some(json::CostliestInput {
        measure: measure.to_owned(),
        value: amount.value,
        counts_lines: amount.is_of_lines,
        subtask: peak.subtask.number(),
        origin: peak.origin.clone(),
        input: input.map(|input| String::from_utf8_lossy(input).into_owned()),
    })
}

impl Report for PackageResult<'_, HuntResult> {
    type Json = json::Hunt;

    fn text(&self) -> String {
        if self.result.programs.is_empty() {
            return "no listed solution but the reference passes a subtask, so there is nothing to hunt\n"
                .to_owned();
        }
        let (mut text, measure) = (String::new(), self.result.measure.as_deref().unwrap_or(""));
        for hunted in &self.result.programs {
            let name = style(safe(&hunted.name)).bold();
            for example in &hunted.examples {
                text += &format!("{name}: {}\n", example_text(self.package, example));
            }
            let searched =
                Vec::from_iter(hunted.clean.iter().copied().filter(|own| !hunted.unsearched.contains(own)));
            if !searched.is_empty() {
                text += &format!("{name}: no failure found in {}\n", subtask_list(&searched));
            }
            if !hunted.unsearched.is_empty() {
                text += &format!(
                    "{name}: nothing new was tried in {}: each input was invalid, or a test already\n  {} declare in [input] \
                     all that a valid input needs, give a generator `{{seed}}` or `args`, or search for longer\n",
                    subtask_list(&hunted.unsearched),
                    style("help:").cyan()
                );
            }
            text.extend(
                hunted
                    .peaks
                    .iter()
                    .map(|peaks| format!("{name}: {}", peaks_text(self.package, peaks, measure))),
            );
        }
        text + &summary_text(&self.result.summary, self.result.has_found())
    }

    fn json(&self) -> json::Hunt {
        let measure = self.result.measure.as_deref().unwrap_or("");
        let program = |hunted: &HuntedSolution| json::HuntedProgram {
            solution: hunted.name.clone(),
            found: hunted.examples.iter().map(example_json).collect(),
            nothing_in: subtask_numbers(&hunted.clean),
            nothing_new_in: subtask_numbers(&hunted.unsearched),
            most: hunted
                .peaks
                .iter()
                .flat_map(|peaks| peaks.most.values())
                .filter_map(|peak| costliest_json(peak, measure))
                .collect(),
            slowest: hunted.peaks.as_ref().map(|Peaks { time, .. }| peak_json(time, time.usage.time)),
            most_memory: hunted
                .peaks
                .as_ref()
                .map(|Peaks { memory, .. }| peak_json(memory, memory.usage.memory)),
        };
        json::Hunt {
            results: self.result.programs.iter().map(program).collect(),
            summary: self.result.summary.clone(),
        }
    }
}
