//! What a package may use, and a judge may lack.

use crate::exchange::losses::Losses;
use crate::package::{Clock, Comparison, IncludeAs, MANIFEST, MemoryMeasure, Package};
use crate::protocol::Protocol;

#[derive(Clone, Copy, PartialEq)]
pub enum Feature {
    NamedFiles,
    OutputOnly,
    SeveralRuns,
    SeveralCopies,
    PipeArguments,
    Forks,
    Scorer,
    GroupLimits,
    LanguageLimits,
    InstructionClock,
    AddressSpace,
    FallingScore,
    Rounding,
    CompilerSettings,
    SolutionArguments,
    Parts,
    Prerequisites,
}

impl Feature {
    /// For `--accept`.
    fn name(self) -> &'static str {
        match self {
            Feature::NamedFiles => "named-files",
            Feature::OutputOnly => "output-only",
            Feature::SeveralRuns => "several-runs",
            Feature::SeveralCopies => "several-copies",
            Feature::PipeArguments => "pipe-arguments",
            Feature::Forks => "forks",
            Feature::Scorer => "scorer",
            Feature::GroupLimits => "group-limits",
            Feature::LanguageLimits => "language-limits",
            Feature::InstructionClock => "instruction-clock",
            Feature::AddressSpace => "address-space",
            Feature::FallingScore => "falling-score",
            Feature::Rounding => "rounding",
            Feature::CompilerSettings => "compiler-settings",
            Feature::SolutionArguments => "solution-arguments",
            Feature::Parts => "parts",
            Feature::Prerequisites => "include-as",
        }
    }
}

/// How a wrapped checker can learn a test's arguments.
#[derive(Clone, Copy)]
pub enum ArgumentChannel {
    /// Each group gives it a flag.
    Flags,
    /// Only some versions of the judge pass those on, and none to an interactor.
    FlagsOrInputs,
    /// By the input alone, since the judge's tools write the answers afresh.
    Inputs,
    /// From a line in the answer.
    Files,
}

/// The judge that will run an export.
pub struct Host {
    pub name: &'static str,
    pub holds: &'static [Feature],
    pub protocol: Protocol,
    pub channel: ArgumentChannel,
    /// What a wrapper writes in a Kattis judge's folder, by its name in `ruling.hpp`.
    pub score_file: Option<&'static str>,
    /// Whether its own comparison does the same as one of ours.
    pub compares_like: fn(Comparison) -> bool,
}

/// Each that the package uses, with its name and what happens without it.
fn used(package: &Package) -> impl Iterator<Item = (Feature, &'static str, &'static str)> {
    use Feature::*;
    let interactor = package.interactor.as_ref();
    let has_test_limits = package.tests.iter().any(|test| test.overrides.limits != Default::default());
    let has_group_limits = package.groups.iter().any(|group| group.limits.base != package.limits.base);
    let has_language_limits = package.groups.iter().any(|group| !group.limits.languages.is_empty());
    let usages = [
        (
            package.input_file.is_some() || package.output_file.is_some(),
            NamedFiles,
            "named files",
            "a solution that uses them earns nothing",
        ),
        (package.is_output_only, OutputOnly, "output-only tasks", "contestants hand in programs"),
        (
            package.runs > 1,
            SeveralRuns,
            "several runs",
            "the solution runs once, and only that run is judged",
        ),
        (
            interactor.is_some_and(|own| own.copies > 1),
            SeveralCopies,
            "several copies",
            "the interactor gets one, and fails",
        ),
        (
            interactor.is_some_and(|own| own.has_pipe_args),
            PipeArguments,
            "pipes as arguments",
            "a stub that opens them fails",
        ),
        (
            package.graders.values().any(|grader| grader.forks),
            Forks,
            "a grader that forks",
            "its sandbox may stop every solution",
        ),
        (package.scorer.is_some(), Scorer, "the scorer", "the referee's own scores are taken for points"),
        (
            has_group_limits || has_test_limits,
            GroupLimits,
            "limits for a group or a test",
            "the largest hold for all",
        ),
        (
            has_language_limits,
            LanguageLimits,
            "limits for a language",
            "all get the task's, unless you set them on the judge",
        ),
        (
            package.clock == Clock::Instructions,
            InstructionClock,
            "the instruction clock",
            "it measures CPU time",
        ),
        (
            package.memory_measure == MemoryMeasure::AddressSpace,
            AddressSpace,
            "the address-space measure",
            "it measures resident memory",
        ),
        (
            package.scoring.time.is_some(),
            FallingScore,
            "the falling score",
            "any run within the limit earns all its points",
        ),
        (
            package.scoring.round.is_some() && package.referees().next().is_some(),
            Rounding,
            "rounding",
            "partial points stay exact",
        ),
        (!package.languages.is_empty(), CompilerSettings, "compiler settings", "it uses its own"),
        (
            package.tests.iter().any(|test| test.overrides.solution != Default::default()),
            SolutionArguments,
            "a test's arguments and files for the solution",
            "a solution that needs them earns nothing",
        ),
        (
            package.tests.iter().any(|test| test.overrides.part.is_some()),
            Parts,
            "parts of a group",
            "the group takes its worst test",
        ),
        (
            package.referees().next().is_some()
                && package.subtasks.iter().any(|subtask| subtask.include_as != IncludeAs::Score),
            Prerequisites,
            "`include_as`",
            "the partial score of an included test counts as it is",
        ),
    ];
    usages.into_iter().filter(|usage| usage.0).map(|(_, feature, name, result)| (feature, name, result))
}

const MEBIBYTE: u64 = 1 << 20;

pub fn note_assumed_values(package: &Package, losses: &mut Losses) {
    for (key, value) in package.assumed_values() {
        let loss = format!(
            "`{value}` is a guess, and would pass for a fact; check it, and delete its comment in {MANIFEST}"
        );
        losses.changes_points_if(&format!("assumed-{key}"), key == "points" || !package.is_output_only, loss);
    }
}

impl Host {
    pub fn holds(&self, feature: Feature) -> bool {
        self.holds.contains(&feature)
    }

    pub fn note_losses(&self, package: &Package, losses: &mut Losses) {
        note_assumed_values(package, losses);
        losses.add_if(
            package.limits.base.output < MEBIBYTE,
            format!("an output limit under 1 MiB: {} allows more", self.name),
        );
        for (feature, name, result) in used(package).filter(|(feature, ..)| !self.holds(*feature)) {
            losses
                .changes_points(feature.name(), format!("{name}: not in a {} package; {result}", self.name));
        }
    }
}
