//! What a package may use, and a judge may lack.

use crate::exchange::losses::Losses;
use crate::package::{Clock, Comparison, MemoryMeasure, Package};
use crate::protocol::Protocol;

#[derive(Clone, Copy, PartialEq)]
pub enum Feature {
    NamedFiles,
    OutputOnly,
    SeveralRuns,
    SeveralCopies,
    GroupLimits,
    LanguageLimits,
    InstructionClock,
    AddressSpace,
    FallingScore,
    Rounding,
    CompilerSettings,
    /// Arguments of its own for each subtask's checker or interactor.
    SubtaskArguments,
}

/// The judge that will run an export.
pub struct Host {
    pub name: &'static str,
    pub holds: &'static [Feature],
    pub protocol: Protocol,
    /// Whether its own comparison does the same as one of ours.
    pub compares_like: fn(Comparison) -> bool,
}

struct Usage {
    feature: Feature,
    is_used: bool,
    name: &'static str,
    /// What happens without it.
    result: &'static str,
}

fn usages(package: &Package) -> [Usage; 11] {
    use Feature::*;
    let usage = |feature, is_used, name, result| Usage { feature, is_used, name, result };
    let has_named_files = package.input_file.is_some() || package.output_file.is_some();
    let has_copies = package.interactor.as_ref().is_some_and(|interactor| interactor.copies > 1);
    let has_group_limits = package.groups.iter().any(|group| group.limits.base != package.limits.base);
    let has_language_limits = package.groups.iter().any(|group| !group.limits.languages.is_empty());
    let counts_address_space = package.memory_measure == MemoryMeasure::AddressSpace;
    let rounds = package.scoring.round.is_some() && package.referees().next().is_some();
    [
        usage(NamedFiles, has_named_files, "named files", "solutions must use standard input and output"),
        usage(OutputOnly, package.is_output_only, "output-only tasks", "contestants hand in programs"),
        usage(
            SeveralRuns,
            package.runs > 1,
            "several runs",
            "the solution runs once, so the points will differ",
        ),
        usage(SeveralCopies, has_copies, "several copies", "one copy runs, so the points will differ"),
        usage(GroupLimits, has_group_limits, "limits for a group", "the largest hold for all"),
        usage(LanguageLimits, has_language_limits, "limits for a language", "set them on the judge"),
        usage(
            InstructionClock,
            package.clock == Clock::Instructions,
            "the instruction clock",
            "it measures CPU time",
        ),
        usage(AddressSpace, counts_address_space, "the address-space measure", "it measures resident memory"),
        usage(
            FallingScore,
            package.scoring.time.is_some(),
            "the falling score",
            "any run within the limit earns all its points",
        ),
        usage(Rounding, rounds, "rounding", "partial points stay exact"),
        usage(CompilerSettings, !package.languages.is_empty(), "compiler settings", "it uses its own"),
    ]
}

impl Host {
    pub fn holds(&self, feature: Feature) -> bool {
        self.holds.contains(&feature)
    }

    /// Subtasks' arguments are noted with the program that takes them.
    pub fn note_losses(&self, package: &Package, losses: &mut Losses) {
        for Usage { feature, is_used, name, result } in usages(package) {
            losses.add_if(
                is_used && !self.holds(feature),
                format!("{name}: not in a {} package; {result}", self.name),
            );
        }
    }
}
