//! The searches of a review, while one solution gives the answers.

use std::time::Instant;

use super::docket::{Docket, by_input};
use super::entrants::{Entrant, Entrants, Standing};
use super::hearing::Court;
use super::planted;
use super::result::Review;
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

pub struct Searches<'a> {
    pub session: &'a Session,
    pub built: &'a Built,
    pub suite: &'a Suite,
    pub entrants: &'a Entrants,
    pub seed: u64,
    pub deadline: Option<Instant>,
    pub runs: Option<u64>,
}

pub enum Ending {
    Done,
    /// It wrote no answer to some valid input, so another must take its place.
    ReferenceFailed,
}

impl Searches<'_> {
    pub fn run(&self, reference: &Entrant, docket: &mut Docket, review: &mut Review) -> Result<Ending> {
        let searcher = self.searcher()?;
        let court = Court::new(&searcher.tester, self.entrants)?;
        self.check_answers_can_be_made(&searcher, &court)?;
        let searched = self.search(&searcher, &court, reference, docket, review);
        if searcher.has_checker_failed() {
            review.notes.push(
                "the checker gave no verdict on the output of a planted bug; `mutate` shows it".to_owned(),
            );
        }
        review.new_inputs += searcher.conclude(&[]).new;
        let unanswered = lock(&searcher.tester.unanswered).take();
        match (searched, unanswered) {
            (Err(Error::Broken(faults)), Some(candidate)) => {
                match self.hear_failure(&court, reference, &candidate, docket)? {
                    true => Ok(Ending::ReferenceFailed),
                    false => Err(Error::Broken(faults)),
                }
            }
            (searched, _) => searched.map(|()| Ending::Done),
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

    /// Some checkers read an answer that no solution prints, such as a best known score.
    fn check_answers_can_be_made(&self, searcher: &Searcher, court: &Court) -> Result<()> {
        let package = &self.session.package;
        let tests = searcher.candidates.own_tests(&self.suite.subtasks(package));
        for &(test, subtask) in tests.iter().take(TRIAL_TESTS).filter(|_| package.checker_program().is_some())
        {
            let candidate = searcher.candidates.test(test, subtask)?;
            if court.hear(&candidate, "")?.is_some_and(|hearing| !hearing.is_unanimous()) {
                let name = &package.tests[test].name;
                let message = format!(
                    "on the test {name}, the checker does not take a correct solution's output as the answer"
                );
                return refuse(
                    message,
                    "a new input would have no answer, so such a task cannot be searched",
                );
            }
        }
        Ok(())
    }

    fn search(
        &self,
        searcher: &Searcher,
        court: &Court,
        reference: &Entrant,
        docket: &mut Docket,
        review: &mut Review,
    ) -> Result<()> {
        let can_plant =
            MutantSet::of(self.session, (&reference.solution, &reference.program), false)?.is_some();
        let has_others = self.entrants.all.iter().filter(|own| !own.passed.is_empty()).count() > 1;
        let share = match (can_plant, has_others) {
            (false, _) => 1.0,
            (true, true) => SHARES_OF_HUNT.0,
            (true, false) => SHARES_OF_HUNT.1,
        };
        let budget = self.budget();
        self.hear_failed_tests(searcher, court, docket)?;
        self.hunt(searcher, court, docket, budget.part(share))?;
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
        review.notes.extend(planted::hear_all(docket, &searcher.tester, court, reference, &mutants)?);
        Ok(())
    }

    fn hear_failed_tests(&self, searcher: &Searcher, court: &Court, docket: &mut Docket) -> Result<()> {
        for entrant in &self.entrants.all {
            let Standing::FailsTest(test) = entrant.standing else { continue };
            let package = &self.session.package;
            let Some(subtask) = package.subtask_of(test).or(package.subtasks.keys().next_back()) else {
                continue;
            };
            let subject = Subject::of(&entrant.program, Role::Suspect);
            if let Some(found) = searcher.try_input(&subject, &searcher.candidates.test(test, subtask)?)? {
                docket.hear(
                    &searcher.tester,
                    court,
                    entrant,
                    &shrink(searcher, &subject, found)?,
                    &[subtask],
                )?;
            }
        }
        Ok(())
    }

    fn hunt(&self, searcher: &Searcher, court: &Court, docket: &mut Docket, budget: Budget) -> Result<()> {
        let is_hunted =
            |own: &&Entrant| !own.passed.is_empty() && !matches!(own.standing, Standing::FailsTest(_));
        let hunted = Vec::from_iter(self.entrants.all.iter().filter(is_hunted));
        let target = |entrant: &&Entrant| {
            let source = Some(self.session.package.require(&entrant.solution.path)?);
            Ok(HuntTarget {
                subject: Subject::of(&entrant.program, Role::Suspect),
                source,
                subtasks: entrant.passed.clone(),
            })
        };
        let hunt =
            Hunt { searcher, goal: Goal::EachSubtask, tries_tests: false, served_reference: None, budget };
        for (entrant, result) in
            hunted.iter().zip(hunt.run(hunted.iter().map(target).collect::<Result<_>>()?)?)
        {
            let mut finds = by_input(&result.examples);
            finds.sort_by_key(|(found, _)| found.input.len());
            for (found, subtasks) in finds {
                docket.hear(&searcher.tester, court, entrant, found, &subtasks)?;
            }
        }
        Ok(())
    }

    /// Says whether the reference fails on it in an ordinary run too.
    fn hear_failure(
        &self,
        court: &Court,
        reference: &Entrant,
        candidate: &Candidate,
        docket: &mut Docket,
    ) -> Result<bool> {
        let mut unanswering = self.searcher()?;
        unanswering.tester.solver = None;
        let subject = Subject::of(&reference.program, Role::Suspect);
        let Some(found) = unanswering.try_input(&subject, candidate)? else { return Ok(false) };
        let found = shrink(&unanswering, &subject, found)?;
        docket.hear(&unanswering.tester, court, reference, &found, &[found.subtask]).map(|()| true)
    }
}
