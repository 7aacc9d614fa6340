//! The listed solutions, as they do on the task's own tests on this machine.

use crate::diagnostic::Result;
use crate::ids::{SubtaskId, TestId};
use crate::judge::{Grade, Grading, Judge, Suite, judging_options};
use crate::package::{Expect, Package, Solution};
use crate::program::{Prepared, Program, Session};
use crate::score::Verdict;

pub struct GradedSolution {
    pub solution: Solution,
    pub program: Program,
    pub status: SolutionStatus,
    /// The subtasks in which it has points to lose.
    pub passed: Vec<SubtaskId>,
}

#[derive(Clone, Copy, PartialEq)]
pub enum SolutionStatus {
    /// It is labelled correct, and passes every test, so it has a say in what an answer is.
    Witness,
    /// It is labelled correct, and is wrong on this test.
    FailsTest(TestId),
    Flawed,
}

/// The likeliest to give answers quickly come first.
pub struct GradedSolutions {
    pub all: Vec<GradedSolution>,
}

impl GradedSolution {
    pub fn name(&self) -> &str {
        &self.solution.path
    }

    pub fn is_meant_to_pass(&self, subtask: SubtaskId) -> bool {
        self.status != SolutionStatus::Flawed || self.solution.expected[subtask] == Expect::Pass
    }
}

/// The error says why its results here say nothing of it.
fn status(package: &Package, solution: &Solution, grade: &Grade) -> Result<SolutionStatus, String> {
    let failures =
        || grade.results().filter(|result| ![Verdict::Ok, Verdict::Skip].contains(&result.run.verdict));
    let Some(first) = failures().next().filter(|_| solution.is_correct(&package.max_points())) else {
        return Ok(if solution.is_correct(&package.max_points()) {
            SolutionStatus::Witness
        } else {
            SolutionStatus::Flawed
        });
    };
    // One that passes no test, or only breaks limits, more likely lacks something here than has a bug.
    let works_here = grade.results().any(|result| result.run.verdict == Verdict::Ok);
    match failures().find(|result| result.run.verdict == Verdict::Wa).filter(|_| works_here) {
        Some(wrong) => Ok(SolutionStatus::FailsTest(wrong.test)),
        None => Err(format!(
            "it is labelled correct, and gets {} on the test {} here",
            first.run.verdict, package.tests[first.test].name
        )),
    }
}

impl GradedSolutions {
    /// `notes` gets a line for each solution that is left out.
    pub fn graded(
        session: &Session,
        suite: &Suite,
        reference: Option<&str>,
        notes: &mut Vec<String>,
    ) -> Result<GradedSolutions> {
        let Session { package, workers, .. } = session;
        let prepared =
            workers.map("compiling", &package.solutions, |solution| session.compile_listed(solution))?;
        let judge = Judge::new(session, judging_options(session))?;
        let graded = Grading::new(&judge, suite).all_prepared(prepared)?;
        let mut ranked = Vec::new();
        for (solution, graded) in package.solutions.iter().zip(graded) {
            let entered = match graded {
                Prepared::Ready((program, grade)) => {
                    status(package, solution, &grade).map(|own| (program, grade, own))
                }
                Prepared::Rejected(_) => Err("it does not compile here".to_owned()),
                Prepared::NoCompiler(missing) => Err(missing.message),
            };
            let (program, grade, status) = match entered {
                Ok(entered) => entered,
                Err(reason) => {
                    notes.push(format!("{} is left out: {reason}", *solution.path));
                    continue;
                }
            };
            let counts = |&subtask: &SubtaskId| {
                status == SolutionStatus::Witness || !package.subtask_points(subtask).is_zero()
            };
            let mut passed = Vec::from_iter(suite.subtasks(package).into_iter().filter(counts));
            passed.retain(|&subtask| grade.passes(package, subtask));
            // Bugs can be planted only in some languages.
            let time: u64 = grade.results().map(|result| result.run.time_ms).sum();
            let rank = (
                program.grammar().is_none(),
                (time / 1000).checked_ilog2(),
                reference != Some(solution.path.as_str()),
                time,
            );
            ranked.push((rank, GradedSolution { solution: solution.clone(), program, status, passed }));
        }
        ranked.sort_by_key(|(rank, _)| *rank);
        Ok(GradedSolutions { all: ranked.into_iter().map(|(_, graded_solution)| graded_solution).collect() })
    }

    pub fn witnesses(&self) -> impl Iterator<Item = &GradedSolution> {
        self.all.iter().filter(|graded_solution| graded_solution.status == SolutionStatus::Witness)
    }
}
