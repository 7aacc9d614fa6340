//! What `mutate` found.

use console::style;

use super::hunt::{example_json, example_text, subtask_list, summary_text};
use super::json::{self, MutantCounts, MutantEnd};
use super::output::{PackageResult, Report};
use super::table::Table;
use super::wording::{safe, subtask_numbers};
use crate::audit::mutate::{ChangedLine, Mutant, MutantStatus, Survival};
use crate::diagnostic::{counted, printable};
use crate::engine::hunting::MutateResult;
use crate::ids::SubtaskId;

pub(super) fn diff(lines: &[ChangedLine]) -> String {
    let shown = |line: &str| printable(line.trim_end().as_bytes());
    let hunk = |ChangedLine { number, old, new }: &ChangedLine| {
        format!("@@ -{number} +{number} @@\n-{}\n+{}\n", shown(old), shown(new))
    };
    lines.iter().map(hunk).collect()
}

pub(super) fn painted_diff(lines: &[ChangedLine], indent: &str) -> String {
    let painted = |line: &str| match line.chars().next() {
        Some('-') => format!("{indent}{}\n", style(line).red()),
        Some('+') => format!("{indent}{}\n", style(line).green()),
        _ => format!("{indent}{}\n", style(line).dim()),
    };
    diff(lines).lines().map(painted).collect()
}

fn end_of(mutant: &Mutant) -> MutantEnd {
    match &mutant.status {
        MutantStatus::DoesNotCompile => MutantEnd::DoesNotCompile,
        MutantStatus::SetAside => MutantEnd::SetAside,
        MutantStatus::Identical => MutantEnd::Identical,
        MutantStatus::Tested(survival) if !survival.holes.is_empty() => MutantEnd::Hole,
        MutantStatus::Tested(survival) if survival.survives.is_empty() => MutantEnd::Killed,
        MutantStatus::Tested(_) => MutantEnd::PossiblyEquivalent,
    }
}

impl PackageResult<'_, MutateResult> {
    fn counts(&self) -> Vec<MutantCounts> {
        let of_subtask = |subtask: &SubtaskId| {
            let mut counts = MutantCounts { number: subtask.number(), ..MutantCounts::default() };
            for survival in self.result.mutants.iter().filter_map(Mutant::survival) {
                match (survival.survives.contains(subtask), survival.unproven.contains(subtask)) {
                    (false, _) => counts.killed += 1,
                    (true, false) => counts.holes += 1,
                    (true, true) => counts.possibly_equivalent += 1,
                }
            }
            counts
        };
        self.result.subtasks.iter().map(of_subtask).collect()
    }

    fn survivor(&self, mutant: &Mutant) -> Option<String> {
        let Survival { survives, holes, unproven } =
            mutant.survival().filter(|survival| !survival.survives.is_empty())?;
        let file = safe(&self.package.reference()?.path);
        let mut text = format!(
            "{}\n",
            style(format!("{file}: {} survives {}", mutant.kind, subtask_list(survives))).bold()
        );
        text += &painted_diff(&mutant.lines, "");
        for hole in holes {
            text += &format!("{} {}", style("a proven hole:").red().bold(), example_text(self.package, hole));
        }
        if !unproven.is_empty() {
            text += &format!(
                "possibly equivalent in {}: no input was found that shows it\n",
                subtask_list(unproven)
            );
        }
        Some(text + "\n")
    }
}

impl Report for PackageResult<'_, MutateResult> {
    type Json = json::Mutate;

    fn text(&self) -> String {
        let mutants = &self.result.mutants;
        let mut table = Table::new(["subtask", ">killed", ">proven holes", ">possibly equivalent"]);
        for MutantCounts { number, killed, holes, possibly_equivalent } in self.counts() {
            table.row([number, killed, holes, possibly_equivalent].map(|count| count.to_string()));
        }
        let count = |end: MutantEnd| mutants.iter().filter(|mutant| end_of(mutant) == end).count();
        format!(
            "{}{}\n{} planted: {} set aside as harmless, {} did not compile, {} gave the same binary\n{}",
            mutants.iter().filter_map(|mutant| self.survivor(mutant)).collect::<String>(),
            table.text(),
            counted(mutants.len(), "bug"),
            count(MutantEnd::SetAside),
            count(MutantEnd::DoesNotCompile),
            count(MutantEnd::Identical),
            summary_text(&self.result.summary, self.result.has_holes())
        )
    }

    fn json(&self) -> json::Mutate {
        let untested = Survival::default();
        let entry = |mutant: &Mutant| {
            let survival = mutant.survival().unwrap_or(&untested);
            json::MutantEntry {
                kind: mutant.kind,
                diff: diff(&mutant.lines),
                status: end_of(mutant),
                survives: subtask_numbers(&survival.survives),
                possibly_equivalent: subtask_numbers(&survival.unproven),
                holes: survival.holes.iter().map(example_json).collect(),
            }
        };
        json::Mutate {
            subtasks: self.counts(),
            mutants: self.result.mutants.iter().map(entry).collect(),
            summary: self.result.summary.clone(),
        }
    }
}
