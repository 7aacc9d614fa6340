//! Collects a review's findings, with their caveats and the files that repeat them.

use std::fs;

use super::cross_check::{CrossCheck, InputVerifier};
use super::finding::{ClosingTest, FindingCause, ReviewFinding};
use super::result::Review;
use super::solutions::{GradedSolution, SolutionStatus};
use crate::audit::search::{Counterexample, InputTester};
use crate::diagnostic::{IoContext, Result, some_of};
use crate::ids::SubtaskId;
use crate::infer::Inference;
use crate::package::Package;
use crate::store::{Hash, parent};

/// In the package under review.
const FOLDER: &str = "review";
const MOST_SEEN_SHOWN: usize = 4;

pub struct FindingCollector<'a> {
    inference: Option<&'a Inference>,
    findings: Vec<ReviewFinding>,
    tests: Vec<ClosingTest>,
    /// The correct solutions that some finding names as failing.
    named: Vec<String>,
}

/// A program that failed in a cross-check.
pub struct ConfirmedFailure<'a> {
    pub cause: FindingCause,
    pub program: &'a str,
    /// The source that repeats it, in the package.
    pub source: &'a str,
    pub subtasks: Vec<SubtaskId>,
    pub example: Counterexample,
    pub caveats: Vec<String>,
}

/// The finds that have one input, each with all its subtasks.
pub fn by_input(examples: &[Counterexample]) -> Vec<(&Counterexample, Vec<SubtaskId>)> {
    let mut grouped: Vec<(&Counterexample, Vec<SubtaskId>)> = Vec::new();
    for example in examples {
        match grouped.iter_mut().find(|(known, _)| known.input == example.input) {
            Some((_, subtasks)) => subtasks.push(example.subtask),
            None => grouped.push((example, vec![example.subtask])),
        }
    }
    grouped.iter_mut().for_each(|(_, subtasks)| subtasks.sort_unstable());
    grouped
}

/// Returns its name in the package.
pub fn keep(package: &Package, name: String, content: &[u8]) -> Result<String> {
    let path = package.root.join(&name);
    fs::create_dir_all(parent(&path))
        .and_then(|()| fs::write(&path, content))
        .on("write", &path)
        .map(|()| name)
}

impl<'a> FindingCollector<'a> {
    pub fn new(inference: Option<&'a Inference>) -> FindingCollector<'a> {
        FindingCollector { inference, findings: Vec::new(), tests: Vec::new(), named: Vec::new() }
    }

    pub fn close(mut self, review: Review) -> Review {
        self.findings.sort_by_key(|finding| finding.cause.kind());
        Review { findings: self.findings, tests: self.tests, ..review }
    }

    pub fn has_finding(&self, input: &[u8], subtask: SubtaskId) -> bool {
        self.findings.iter().any(|own| own.subtasks.contains(&subtask) && *own.example.input == input)
    }

    /// Whether the subtask's own limits are unknown.
    pub fn has_twin(&self, subtask: SubtaskId) -> bool {
        self.inference.is_some_and(|own| own.twins.iter().any(|(scope, _)| *scope == subtask.into()))
    }

    /// Gives a cross-check to an input on which the search saw a listed solution fail.
    pub fn verify(
        &mut self,
        tester: &InputTester,
        verifier: &InputVerifier,
        accused: &GradedSolution,
        found: &Counterexample,
        subtasks: &[SubtaskId],
    ) -> Result<()> {
        let candidate = found.candidate();
        let Some(cross_check) = verifier.verify(&candidate, accused.name())? else { return Ok(()) };
        self.report_witnesses(tester, &cross_check, found, subtasks)?;
        let is_known = |own: &ReviewFinding| {
            own.program == accused.name() && subtasks.iter().all(|id| own.subtasks.contains(id))
        };
        if accused.status == SolutionStatus::Witness
            || !cross_check.is_unanimous()
            || self.findings.iter().any(is_known)
        {
            return Ok(());
        }
        let Some(example) = verifier.failure(&cross_check, &accused.program)? else { return Ok(()) };
        let package = &tester.session.package;
        let cause = match subtasks.iter().all(|&subtask| accused.is_meant_to_pass(subtask)) {
            _ if example.blames_reference => {
                FindingCause::Disagrees { other: cross_check.agreeing[0].name().to_owned() }
            }
            true => FindingCause::CorrectFails,
            false => FindingCause::KeepsPoints(
                package.points_of(subtasks.iter().flat_map(|&id| package.subtasks[id].groups.clone())),
            ),
        };
        let (program, example) = (accused.name(), Counterexample { is_shrunk: found.is_shrunk, ..example });
        let mut caveats = Vec::new();
        if let SolutionStatus::FailsTest(test) = accused.status {
            let name = &package.tests[test].name;
            caveats.push(format!(
                "it fails the task's own test {name} here, so the judge's compiler or settings may differ"
            ));
        }
        self.add(
            tester,
            &cross_check,
            ConfirmedFailure {
                cause,
                program,
                source: program,
                subtasks: subtasks.to_vec(),
                example,
                caveats,
            },
        )
    }

    /// One finding for all the correct solutions that fail, unless each has been named already.
    pub fn report_witnesses(
        &mut self,
        tester: &InputTester,
        cross_check: &CrossCheck,
        found: &Counterexample,
        subtasks: &[SubtaskId],
    ) -> Result<()> {
        let is_new = |(witness, _): &&(&GradedSolution, Counterexample)| {
            self.named.iter().all(|name| name != witness.name())
        };
        let Some((witness, example)) = cross_check.failing.iter().find(is_new) else { return Ok(()) };
        let cause = match cross_check.agreeing.first() {
            Some(author) if !cross_check.has_majority() && example.is_of_output() => {
                FindingCause::Disagrees { other: author.name().to_owned() }
            }
            _ => FindingCause::CorrectFails,
        };
        self.named.extend(cross_check.failing.iter().map(|(own, _)| own.name().to_owned()));
        let (program, example) =
            (witness.name(), Counterexample { is_shrunk: found.is_shrunk, ..example.clone() });
        let others = cross_check.failing.iter().filter(|(own, _)| own.name() != program);
        let others =
            Vec::from_iter(others.map(|(own, example)| format!("{} ({})", own.name(), example.run.verdict)));
        let mut caveats = Vec::new();
        if !others.is_empty() {
            caveats.push(format!("other correct solutions fail on it too: {}", some_of(&others, usize::MAX)));
        }
        if cross_check.dissent() > 1 || cross_check.agreeing.is_empty() {
            caveats.push("the statement may promise something that the validators do not check".to_owned());
        }
        self.add(
            tester,
            cross_check,
            ConfirmedFailure {
                cause,
                program,
                source: program,
                subtasks: subtasks.to_vec(),
                example,
                caveats,
            },
        )
    }

    pub fn add(
        &mut self,
        tester: &InputTester,
        cross_check: &CrossCheck,
        case: ConfirmedFailure,
    ) -> Result<()> {
        let ConfirmedFailure { cause, program, source, subtasks, mut example, mut caveats } = case;
        let (package, answer) = (&tester.session.package, cross_check.answer()?);
        let stem = format!("{FOLDER}/{}", Hash::of(&example.input).short());
        let input = keep(package, format!("{stem}.in"), &example.input)?;
        let mut repeat = vec!["run".to_owned(), source.to_owned(), input.clone()];
        if let Some(answer) = &answer {
            repeat.extend([
                "--answer".to_owned(),
                keep(package, format!("{stem}-{}.out", Hash::of(answer).short()), answer)?,
            ]);
        }
        if package.subtasks.len() > 1 {
            repeat.extend(["--subtask".to_owned(), example.subtask.number().to_string()]);
        }
        if let Some(picture) = example.drawn(package) {
            example.picture =
                Some(package.root.join(keep(package, format!("{stem}.svg"), picture.as_bytes())?));
        }
        let is_sound = cross_check.vouches_for_input() && !matches!(cause, FindingCause::Disagrees { .. });
        let (unsure, sure): (Vec<SubtaskId>, Vec<SubtaskId>) =
            subtasks.iter().partition(|&&subtask| self.has_twin(subtask));
        if !unsure.is_empty() {
            let numbers = some_of(unsure.iter().map(|subtask| subtask.number()), usize::MAX);
            caveats.push(format!(
                "no validator tells subtask {numbers} from a later one, so the input may break what the statement promises \
                 there, and no test is written for it"
            ));
        }
        for subtask in sure.into_iter().filter(|_| is_sound) {
            if self.tests.iter().all(|test| test.subtask != subtask || test.input != example.input) {
                self.tests.push(ClosingTest {
                    subtask,
                    input: example.input.clone(),
                    answer: answer.clone(),
                });
            }
        }
        let finding = ReviewFinding {
            cause,
            program: program.to_owned(),
            caveats: [caveats, self.caveats_of_input(tester, &example, &subtasks)?].concat(),
            subtasks,
            example,
            agreeing: cross_check.agreeing.iter().map(|witness| witness.name().to_owned()).collect(),
            repeat,
            input_file: package.root.join(input),
        };
        self.findings.push(finding);
        Ok(())
    }

    fn caveats_of_input(
        &self,
        tester: &InputTester,
        example: &Counterexample,
        subtasks: &[SubtaskId],
    ) -> Result<Vec<String>> {
        let (package, mut caveats) = (&tester.session.package, Vec::new());
        let of_subtasks =
            package.declaration.iter().flat_map(|own| subtasks.iter().flat_map(|&id| own.seen_in(id.into())));
        let seen =
            indexmap::IndexSet::<String>::from_iter(of_subtasks.map(|text| format!("`{}`", text.value)));
        if !seen.is_empty() {
            let has_validator =
                subtasks.iter().all(|&subtask| tester.validator.has_program_for(subtask.into()));
            let start = if has_validator {
                "no validator confirms"
            } else {
                "no validator has checked the input; it keeps to"
            };
            caveats.push(format!(
                "{start} these limits, which are only seen in the tests: {}",
                some_of(&seen, MOST_SEEN_SHOWN)
            ));
        }
        let broken = self
            .inference
            .map(|own| own.habits.broken_by(&example.input, example.subtask.into()))
            .transpose()?
            .unwrap_or_default();
        if !broken.is_empty() {
            let broken = some_of(broken.iter().map(|text| format!("`{text}`")), usize::MAX);
            caveats.push(format!(
                "unlike every test of its subtask, the input breaks {broken}; see that the statement allows this"
            ));
        }
        Ok(caveats)
    }
}
