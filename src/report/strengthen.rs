//! The tests that `strengthen` proposes.

use console::style;

use super::hunt::{counts_text, example_json, example_text};
use super::json;
use super::output::{PackageResult, Report};
use super::wording::{bytes, safe};
use crate::audit::strengthen::{Proposal, SolutionFault, SubtaskResult};
use crate::diagnostic::counted;
use crate::engine::strengthening::StrengthenResult;

impl PackageResult<'_, StrengthenResult> {
    fn fault(&self, fault: &SolutionFault) -> String {
        let (name, example) = (safe(&fault.program.name), example_text(self.package, &fault.example));
        let heading = match fault.is_reference {
            true => format!("the reference {name} fails on a valid input"),
            false if fault.example.blames_reference => format!("{name} beats the reference"),
            false => format!("{name} fails where it is declared to pass"),
        };
        format!("{}: {example}\n", style(heading).red().bold())
    }

    fn weaknesses(&self, result: &SubtaskResult) -> String {
        let (mark, name) =
            (style("still weak:").yellow().bold(), self.package.describe_subtask(result.subtask));
        let mut text = String::new();
        for alike in result.weaknesses.chunk_by(|first, second| first.cure == second.cure) {
            text.extend(
                alike.iter().map(|own| format!("{mark} in {}, {}\n", safe(&name), safe(&own.message))),
            );
            text += &format!("  {} {}\n", style("help:").cyan(), alike[0].cure);
        }
        text
    }

    fn subtask(&self, result: &SubtaskResult) -> String {
        let SubtaskResult { subtask, held, proposals, gaps, .. } = result;
        let added = match proposals.iter().map(|own| own.files).sum() {
            0 => "nothing to add".to_owned(),
            count => format!(
                "{} ({})",
                counted(count, "new test"),
                bytes(proposals.iter().map(|own| own.size).sum())
            ),
        };
        let name = style(safe(&self.package.describe_subtask(*subtask))).bold();
        let mut text = format!("{name}: {added}, beside {held} that it holds\n");
        for proposal in proposals {
            let why = style(format!("# {}", safe(proposal.test.why.as_deref().unwrap_or("")))).dim();
            text += &format!("  {why}\n  {},\n", safe(&proposal.test.spec.text()));
        }
        text.extend(
            gaps.iter().map(|gap| format!("  {} {}\n", style("still weak:").yellow().bold(), safe(gap))),
        );
        text
    }

    fn conclusion(&self) -> String {
        let result = self.result;
        let proposals = result.subtasks.iter().flat_map(|subtask| &subtask.proposals);
        let saved = proposals.filter(|own| result.summary.saved.contains(&own.test.spec.text()));
        match saved.map(|own| own.files).sum::<usize>() {
            _ if result.faults.iter().any(SolutionFault::casts_doubt) => {
                "nothing is saved while the answers are in doubt: mend the program, or the constraints"
                    .to_owned()
            }
            0 if !result.summary.faults_of_saving.is_empty() => "nothing could be saved".to_owned(),
            0 if result.has_proposals() && result.was_asked_to_save => {
                "package.toml has these tests already".to_owned()
            }
            0 if result.has_proposals() => "--save adds such tests to package.toml".to_owned(),
            0 => "nothing to add".to_owned(),
            count => {
                format!("added {} to package.toml; `olympack check` builds them", counted(count, "test"))
            }
        }
    }
}

impl Report for PackageResult<'_, StrengthenResult> {
    type Json = json::Strengthen;

    fn text(&self) -> String {
        let StrengthenResult { faults, subtasks, note, summary, .. } = self.result;
        let mut text: String = faults.iter().map(|fault| self.fault(fault)).collect();
        text.extend(subtasks.iter().map(|subtask| self.weaknesses(subtask)));
        text.extend(subtasks.iter().map(|subtask| self.subtask(subtask)));
        text.extend(note.map(|note| format!("{note}\n")));
        text += &counts_text(summary);
        if subtasks.iter().any(|subtask| !subtask.weaknesses.is_empty()) {
            text += "these tests are weaker than they look: see `still weak` at the top\n";
        }
        let tried = counted(summary.tried as usize, "input");
        text + &format!("tried {tried} with --seed {}; {}\n", summary.seed, self.conclusion())
    }

    fn json(&self) -> json::Strengthen {
        let fault = |fault: &SolutionFault| json::FailedClaim {
            solution: fault.program.name.clone(),
            is_reference: fault.is_reference,
            found: example_json(&fault.example),
        };
        let test = |proposal: &Proposal| json::ProposedTest {
            entry: proposal.test.spec.text(),
            why: proposal.test.why.clone().unwrap_or_default(),
            bytes: proposal.size,
            files: proposal.files,
        };
        let subtask = |result: &SubtaskResult| json::StrengthenedSubtask {
            number: result.subtask.number(),
            held: result.held,
            tests: result.proposals.iter().map(test).collect(),
            gaps: result.gaps.clone(),
            weaknesses: result
                .weaknesses
                .iter()
                .map(|own| json::Weakness { message: own.message.clone(), help: own.cure.clone() })
                .collect(),
        };
        json::Strengthen {
            failures: self.result.faults.iter().map(fault).collect(),
            subtasks: self.result.subtasks.iter().map(subtask).collect(),
            note: self.result.note,
            summary: self.result.summary.clone(),
        }
    }
}
