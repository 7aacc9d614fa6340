//! The original's solutions, and the results that it states for them.

use super::draft::Draft;
use super::languages::language_of;
use super::manifest::{Exact, SolutionTable, Total};
use crate::package::Expect;
use crate::program::PYTHON_2;
use crate::score::{Points, Verdict};

/// What other judges call a run-time error.
pub const CRASHES: [Verdict; 4] = [Verdict::Re, Verdict::Mle, Verdict::Ole, Verdict::Rv];

pub enum Expectation {
    Correct,
    /// Anything but full points.
    Flawed,
    Unknown,
    /// Every output is valid, whatever it earns.
    Valid,
    /// For each subtask.
    Subtasks(Vec<Expect>),
    /// The least and the most.
    Earns([Points; 2]),
}

impl Draft<'_> {
    /// To be called once the subtasks and graders are there. The first that is correct becomes the reference.
    pub fn solution(
        &mut self,
        name: &str,
        folder: &str,
        expectation: Expectation,
        fails_with: Option<Vec<Verdict>>,
    ) {
        let Some(language) = language_of(name) else {
            return self.leave_out(name, "its language is not built in; add one in [languages]");
        };
        let language = if self.is_in_python_2(name) { PYTHON_2 } else { &language.name };
        if !self.manifest.grader.is_empty() && !self.manifest.grader.contains_key(language) {
            return self.leave_out(name, "the task has no grader for its language");
        }
        let mut solution = SolutionTable { path: self.program(name, folder), ..SolutionTable::default() };
        let manifest = &mut self.manifest;
        if manifest.solution.iter().any(|other| other.path == solution.path) {
            return;
        }
        let total = Points(manifest.subtask.iter().map(|subtask| subtask.points().0).sum());
        let expectation = match expectation {
            Expectation::Subtasks(each) if each.iter().all(|&expect| expect == Expect::Pass) => {
                Expectation::Correct
            }
            Expectation::Earns([least, _]) if least >= total => Expectation::Correct,
            other => other,
        };
        solution.fails_with = fails_with
            .filter(|verdicts| !verdicts.is_empty() && !matches!(expectation, Expectation::Correct));
        let up_to = |most: Points| Some(Total::Range([Exact(Points::default()), Exact(most)]));
        match expectation {
            Expectation::Correct if manifest.solution.iter().any(|other| other.reference.is_some()) => {}
            Expectation::Correct => solution.reference = Some(true),
            Expectation::Flawed if manifest.subtask.len() == 1 => solution.passes = Some(Vec::new()),
            Expectation::Flawed => {
                let hundredths = (total.as_float() * 100.0 - 1.0).ceil().max(0.0);
                solution.points = up_to(Points::whole(hundredths as i64).share_of(&Points::whole(100)));
            }
            Expectation::Unknown => {
                (solution.points, solution.comment) = (up_to(total), Some("the original does not say"))
            }
            Expectation::Valid => {
                solution.reference =
                    manifest.solution.iter().all(|other| other.reference.is_none()).then_some(true);
                (solution.points, solution.fails_with) = (up_to(total), Some(vec![Verdict::Partial]));
            }
            Expectation::Subtasks(each) => {
                let those =
                    |wanted: Expect| (1..=each.len()).filter(|number| each[number - 1] == wanted).collect();
                (solution.passes, solution.may_pass) = (Some(those(Expect::Pass)), those(Expect::Either));
            }
            Expectation::Earns([least, most]) if least == most => {
                solution.points = Some(Total::Exact(Exact(least)))
            }
            Expectation::Earns(range) => solution.points = Some(Total::Range(range.map(Exact))),
        }
        manifest.solution.push(solution);
    }
}
