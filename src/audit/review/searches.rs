//! The searches of a review, while one solution gives the answers.

use std::time::Instant;

use super::collector::{FindingCollector, by_input};
use super::cross_check::InputVerifier;
use super::planted;
use super::result::Review;
use super::solutions::{GradedSolution, GradedSolutions, SolutionStatus};
use crate::audit::hunt::{Goal, Hunt, HuntTarget, shrink};
use crate::audit::mutate::{MutantSet, Mutator};
use crate::audit::search::{Budget, Candidate, Role, Searcher, Subject};
use crate::build::Built;
use crate::diagnostic::{Error, Result, counted, refuse};
use crate::judge::{Grading, Suite, judging_options};
use crate::program::Session;
use crate::work::lock;

/// Of the time, where bugs can be planted too: with other solutions to hunt, and with none.
const SHARES_OF_HUNT: (f64, f64) = (0.6, 0.25);
/// On so many small tests, the checker must take a solution's output in place of the answer.
const TRIAL_TESTS: usize = 3;

pub struct ReviewSearch<'a> {
    pub session: &'a Session,
    pub built: &'a Built,
    pub suite: &'a Suite,
    pub solutions: &'a GradedSolutions,
    pub seed: u64,
    pub deadline: Option<Instant>,
    pub runs: Option<u64>,
}

pub enum SearchEnding {
    Done,
    /// It wrote no answer to some valid input, or a wrong one, so another must take its place.
    ReferenceFailed,
}

impl ReviewSearch<'_> {
    pub fn run(
        &self,
        reference: &GradedSolution,
        collector: &mut FindingCollector,
        review: &mut Review,
    ) -> Result<SearchEnding> {
        let searcher = self.searcher()?;
        let verifier = InputVerifier::new(&searcher.tester, self.solutions)?;
        self.check_answers_can_be_made(&searcher, &verifier)?;
        let searched = self.search(&searcher, &verifier, reference, collector, review);
        if searcher.has_checker_failed() {
            review.notes.push(
                "the checker gave no verdict on the output of a planted bug; `mutate` shows it".to_owned(),
            );
        }
        review.new_inputs += searcher.conclude(&[]).new;
        let unsettled = lock(&searcher.tester.unsettled).take();
        match (searched, unsettled) {
            (Err(Error::Broken(faults)), Some(candidate)) => {
                match self.verify_failure(&verifier, reference, &candidate, collector)? {
                    true => Ok(SearchEnding::ReferenceFailed),
                    false => Err(Error::Broken(faults)),
                }
            }
            (searched, _) => searched.map(|()| SearchEnding::Done),
        }
    }

    fn searcher(&self) -> Result<Searcher<'_>> {
        Searcher::new(self.session, self.built, judging_options(self.session), self.seed, self.runs.is_none())
    }

    fn budget(&self) -> Budget {
        Budget {
            time: self.deadline.map(|deadline| deadline.saturating_duration_since(Instant::now())),
            runs: self.runs,
        }
    }

    /// Some checkers and interactors read an answer that no solution prints, such as a best known score or a secret.
    fn check_answers_can_be_made(&self, searcher: &Searcher, verifier: &InputVerifier) -> Result<()> {
        let package = &self.session.package;
        if package.referees().next().is_none() {
            return Ok(());
        }
        let mut tried = 0;
        for (test, subtask) in searcher.candidates.own_tests(&self.suite.subtasks(package)) {
            let candidate = searcher.candidates.test(test, subtask)?;
            // A test with validator arguments of its own may be invalid as a new input, and then shows nothing.
            let Some(cross_check) = verifier.verify(&candidate, "")? else { continue };
            if !cross_check.is_unanimous() {
                let name = &package.tests[test].name;
                let message = format!("the test {name} cannot be judged without its own answer file");
                return refuse(
                    message,
                    "no solution prints such a file for a new input, so such a task cannot be searched",
                );
            }
            tried += 1;
            if tried == TRIAL_TESTS {
                break;
            }
        }
        if tried == 0 {
            let message = "no test is valid as a new input would have to be, so none shows whether new inputs can be judged";
            return refuse(
                message,
                "give the validators' arguments to the subtasks, and not to single tests",
            );
        }
        Ok(())
    }

    fn search(
        &self,
        searcher: &Searcher,
        verifier: &InputVerifier,
        reference: &GradedSolution,
        collector: &mut FindingCollector,
        review: &mut Review,
    ) -> Result<()> {
        let can_plant =
            MutantSet::of(self.session, (&reference.solution, &reference.program), false)?.is_some();
        let has_others = self.solutions.all.iter().filter(|own| !own.passed.is_empty()).count() > 1;
        let share = match (can_plant, has_others) {
            (false, _) => 1.0,
            (true, true) => SHARES_OF_HUNT.0,
            (true, false) => SHARES_OF_HUNT.1,
        };
        let budget = self.budget();
        self.verify_failed_tests(searcher, verifier, collector)?;
        self.hunt(searcher, verifier, collector, budget.part(share))?;
        if !can_plant {
            review.notes.push(
                "no bug was planted: that takes a correct solution in one file of C, C++ or Rust".to_owned(),
            );
            return Ok(());
        }
        let (session, suite, grading) =
            (self.session, self.suite, Grading::new(&searcher.tester.judge, self.suite));
        let (mutants, untried) =
            Mutator { session, suite, grading, searcher, patience: budget.part(1.0 - share) }
                .mutants_in_all()?;
        review.planted_bugs = mutants.iter().filter(|mutant| mutant.survival().is_some()).count();
        review.notes.extend(
            (untried > 0)
                .then(|| format!("the time ran out with {} untried", counted(untried, "planted bug"))),
        );
        review.notes.extend(planted::verify_all(collector, &searcher.tester, verifier, reference, &mutants)?);
        Ok(())
    }

    fn verify_failed_tests(
        &self,
        searcher: &Searcher,
        verifier: &InputVerifier,
        collector: &mut FindingCollector,
    ) -> Result<()> {
        for graded_solution in &self.solutions.all {
            let SolutionStatus::FailsTest(test) = graded_solution.status else { continue };
            let package = &self.session.package;
            let Some(subtask) = package.subtask_of(test).or(package.subtasks.keys().next_back()) else {
                continue;
            };
            let subject = Subject::of(&graded_solution.program, Role::Suspect);
            if let Some(found) = searcher.try_input(&subject, &searcher.candidates.test(test, subtask)?)? {
                collector.verify(
                    &searcher.tester,
                    verifier,
                    graded_solution,
                    &shrink(searcher, &subject, found)?,
                    &[subtask],
                )?;
            }
        }
        Ok(())
    }

    fn hunt(
        &self,
        searcher: &Searcher,
        verifier: &InputVerifier,
        collector: &mut FindingCollector,
        budget: Budget,
    ) -> Result<()> {
        let is_hunted = |own: &&GradedSolution| {
            !own.passed.is_empty() && !matches!(own.status, SolutionStatus::FailsTest(_))
        };
        let hunted = Vec::from_iter(self.solutions.all.iter().filter(is_hunted));
        let target = |graded_solution: &&GradedSolution| {
            let source = Some(self.session.package.require(&graded_solution.solution.path)?);
            Ok(HuntTarget {
                subject: Subject::of(&graded_solution.program, Role::Suspect),
                source,
                subtasks: graded_solution.passed.clone(),
            })
        };
        let hunt =
            Hunt { searcher, goal: Goal::EachSubtask, tries_tests: false, served_reference: None, budget };
        for (graded_solution, result) in
            hunted.iter().zip(hunt.run(hunted.iter().map(target).collect::<Result<_>>()?)?)
        {
            let mut finds = by_input(&result.examples);
            finds.sort_by_key(|(found, _)| found.input.len());
            for (found, subtasks) in finds {
                collector.verify(&searcher.tester, verifier, graded_solution, found, &subtasks)?;
            }
        }
        Ok(())
    }

    /// Says whether the reference fails on it in an ordinary run too.
    fn verify_failure(
        &self,
        verifier: &InputVerifier,
        reference: &GradedSolution,
        candidate: &Candidate,
        collector: &mut FindingCollector,
    ) -> Result<bool> {
        let mut unanswering = self.searcher()?;
        unanswering.tester.solver = None;
        let subject = Subject::of(&reference.program, Role::Suspect);
        let Some(found) = unanswering.try_input(&subject, candidate)? else {
            let Some(cross_check) = verifier.verify(candidate, reference.name())? else { return Ok(false) };
            let Some((_, found)) = cross_check.failing.iter().find(|(own, _)| own.name() == reference.name())
            else {
                return Ok(false);
            };
            return collector
                .report_witnesses(&unanswering.tester, &cross_check, found, &[found.subtask])
                .map(|()| true);
        };
        let found = shrink(&unanswering, &subject, found)?;
        collector.verify(&unanswering.tester, verifier, reference, &found, &[found.subtask]).map(|()| true)
    }
}
