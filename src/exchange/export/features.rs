//! What a package may use, and a judge may lack.

use self::Feature::*;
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

/// Each with its name for `--accept`, its name for people, and what happens without it.
const FEATURES: [(Feature, &str, &str, &str); 17] = [
    (NamedFiles, "named-files", "named files", "a solution that uses them earns nothing"),
    (OutputOnly, "output-only", "output-only tasks", "contestants hand in programs"),
    (SeveralRuns, "several-runs", "several runs", "the solution runs once, and only that run is judged"),
    (SeveralCopies, "several-copies", "several copies", "the interactor gets one, and fails"),
    (PipeArguments, "pipe-arguments", "pipes as arguments", "a stub that opens them fails"),
    (Forks, "forks", "a grader that forks", "its sandbox may stop every solution"),
    (Scorer, "scorer", "the scorer", "the referee's own scores are taken for points"),
    (GroupLimits, "group-limits", "limits for a group or a test", "the largest hold for all"),
    (
        LanguageLimits,
        "language-limits",
        "limits for a language",
        "all get the task's, unless you set them on the judge",
    ),
    (InstructionClock, "instruction-clock", "the instruction clock", "it measures CPU time"),
    (AddressSpace, "address-space", "the address-space measure", "it measures resident memory"),
    (FallingScore, "falling-score", "the falling score", "any run within the limit earns all its points"),
    (Rounding, "rounding", "rounding", "partial points stay exact"),
    (CompilerSettings, "compiler-settings", "compiler settings", "it uses its own"),
    (
        SolutionArguments,
        "solution-arguments",
        "a test's arguments and files for the solution",
        "a solution that needs them earns nothing",
    ),
    (Parts, "parts", "parts of a group", "the group takes its worst test"),
    (Prerequisites, "include-as", "`include_as`", "the partial score of an included test counts as it is"),
];

impl Feature {
    fn is_used_by(self, package: &Package) -> bool {
        let Package { tests, groups, subtasks, .. } = package;
        let interactor = package.interactor.as_ref();
        let has_referee = package.referees().next().is_some();
        match self {
            NamedFiles => package.input_file.is_some() || package.output_file.is_some(),
            OutputOnly => package.is_output_only,
            SeveralRuns => package.runs > 1,
            SeveralCopies => interactor.is_some_and(|own| own.copies > 1),
            PipeArguments => interactor.is_some_and(|own| own.has_pipe_args),
            Forks => package.graders.values().any(|grader| grader.forks),
            Scorer => package.scorer.is_some(),
            GroupLimits => {
                groups.iter().any(|group| group.limits.base != package.limits.base)
                    || tests.iter().any(|test| test.overrides.limits != Default::default())
            }
            LanguageLimits => groups.iter().any(|group| !group.limits.languages.is_empty()),
            InstructionClock => package.clock == Clock::Instructions,
            AddressSpace => package.memory_measure == MemoryMeasure::AddressSpace,
            FallingScore => package.scoring.time.is_some(),
            Rounding => has_referee && package.scoring.round.is_some(),
            CompilerSettings => !package.languages.is_empty(),
            SolutionArguments => tests.iter().any(|test| test.overrides.solution != Default::default()),
            Parts => tests.iter().any(|test| test.overrides.part.is_some()),
            Prerequisites => has_referee && subtasks.iter().any(|own| own.include_as != IncludeAs::Score),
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
        losses.add_if(
            package.has_answer_patterns(),
            format!(
                "`answer_matches`: the tests are grouped by it, but no validator checks it in a {} package",
                self.name
            ),
        );
        for (feature, key, name, result) in FEATURES {
            if feature.is_used_by(package) && !self.holds(feature) {
                losses.changes_points(key, format!("{name}: not in a {} package; {result}", self.name));
            }
        }
    }
}
