//! Runs the reference and the subjects on one input, each in the cheapest way that will do.
//!
//! A served run only proposes. Whatever looks like a failure, sets a record or comes near a limit is run again
//! in the ordinary way, against the ordinary reference's answer. No failure counts until the validators accept the input.

use std::fs;
use std::io::{Cursor, Read};
use std::time::Duration;

use super::answer::AnswerSummary;
use super::candidates::Candidate;
use super::cost;
use super::counts::ValidationOutcome;
use super::judging::Judged;
use super::observation::{Examination, Outcome, SubjectRun};
use super::subject::{Order, Role, Subject};
use super::tester::{InputTester, PreparedInput, Usage};
use super::trust::ValidationTiming;
use crate::audit::line_kinds::unless_broken;
use crate::diagnostic::{Error, IoContext, Result};
use crate::judge::{
    Case, ForkServers, Judge, ServedEnd, ServedOrder, ServedProgram, ServedRun, Trace, compare,
};
use crate::notation::Facts;
use crate::package::{Checker, Limits};
use crate::program::Program;
use crate::score::Verdict;
use crate::store::Hash;

/// Comparisons are watched on inputs that are small enough to steer.
pub const LARGEST_STEERED: usize = 4000;
/// On a larger input, counting slows the reference down by more than a fresh process does.
const LARGEST_TRACED: usize = 100_000;
/// A served run that takes this share of its time or memory limit is judged.
const WORRYING_SHARE: f64 = 0.6;
/// So is the reference, after a counting run that takes this share of the time limit.
const WORRYING_TIME: f64 = 0.8;
/// A served run may take so many time limits. That ends a loop in code that counts no steps.
const LIMITS_OF_CPU: u32 = 4;
/// A mutant may take so many times the reference's steps, and so many more. At a twelfth of that it lags.
const MUTANTS_STEPS: (u64, u64) = (24, 200_000);
const LEAST_LAG: u64 = 50;
/// A mutant that is not served may take so many times the reference's time, and this much more.
const MUTANTS_TIME: (u32, Duration) = (3, Duration::from_millis(50));
/// The mutants may cost as much as the rest of a step, and at least this.
const LEAST_FOR_MUTANTS: u64 = 2500;

/// A reference that is held to the limits, and whose work is counted on inputs of every size.
pub struct WatchedReference<'a> {
    pub program: Program,
    /// The same with its branches counted, if it could be built so.
    pub counting: Option<Program>,
    /// It counts CPU time, waits a little past the limit, and repeats no close call.
    pub quick: Judge<'a>,
}

/// What makes served runs.
pub trait Executor: Sync {
    fn run(&self, served: &ServedProgram, input: &[u8], order: ServedOrder) -> Result<ServedRun>;
}

impl Executor for ForkServers<'_> {
    fn run(&self, served: &ServedProgram, input: &[u8], order: ServedOrder) -> Result<ServedRun> {
        ForkServers::run(self, served, input, order)
    }
}

pub struct Examiner<'a> {
    pub tester: &'a InputTester<'a>,
    pub servers: Box<dyn Executor + 'a>,
    pub served_reference: Option<ServedProgram>,
    pub watched: Option<&'a WatchedReference<'a>>,
    pub subjects: Vec<Subject>,
}

/// What to do with an input.
pub struct Orders {
    /// With the index of each.
    pub subjects: Vec<(usize, Order)>,
    pub reference: Order,
    pub validating: ValidationTiming,
    /// The subtasks that it fits are worked out, whatever that costs.
    pub needs_fits: bool,
    /// Every solution gets an ordinary run, since a build for the search may hide a fault.
    pub is_audited: bool,
    /// No mutant is left out for its cost.
    pub tries_all_mutants: bool,
}

/// Why an examination ends early.
enum Halt {
    Refused(ValidationOutcome),
    Failed(Error),
}

impl From<Error> for Halt {
    fn from(error: Error) -> Halt {
        Halt::Failed(error)
    }
}

/// One input while it is examined.
struct InputUnderTest<'a, 'c> {
    examiner: &'c Examiner<'a>,
    candidate: &'c Candidate,
    facts: Facts,
    validating: ValidationTiming,
    validation: ValidationOutcome,
    /// Its files, once something has needed them.
    prepared: Option<PreparedInput<'c>>,
    answer: Vec<u8>,
    /// Whether the checker accepts that answer itself, once it has been asked.
    is_answer_accepted: Option<bool>,
    /// The reference's served run gave that answer, so a mutant's can be believed.
    has_served_well: bool,
}

impl Examiner<'_> {
    /// There is no examination of an input that is refused.
    pub fn examine(
        &self,
        candidate: &Candidate,
        hash: Hash,
        orders: &Orders,
    ) -> Result<(ValidationOutcome, Option<Examination>)> {
        let runs_programs = self.tester.validator.runs_programs(candidate.subtask.into());
        let is_asked_first = runs_programs && orders.validating == ValidationTiming::First;
        let facts = if is_asked_first { None } else { self.tester.declared_facts(candidate) };
        let is_settled = orders.validating == ValidationTiming::Never || (facts.is_some() && !runs_programs);
        let mut input = InputUnderTest {
            examiner: self,
            candidate,
            // Only what the declaration accepts is run unvalidated.
            validating: if facts.is_some() { orders.validating } else { ValidationTiming::First },
            validation: if is_settled { ValidationOutcome::Valid } else { ValidationOutcome::Unvalidated },
            facts: facts.unwrap_or_default(),
            prepared: None,
            is_answer_accepted: None,
            answer: Vec::new(),
            has_served_well: false,
        };
        match input.examine(hash, orders).or_else(|halt| input.blame(halt)) {
            Ok(examination) => Ok((input.validation, Some(examination))),
            Err(Halt::Refused(outcome)) => Ok((outcome, None)),
            Err(Halt::Failed(error)) => Err(error),
        }
    }
}

impl<'c> InputUnderTest<'_, 'c> {
    fn examine(&mut self, hash: Hash, orders: &Orders) -> Result<Examination, Halt> {
        let Examiner { tester, subjects, .. } = self.examiner;
        if self.validating == ValidationTiming::First {
            self.validate()?;
        }
        let mut reference = self.reference(orders)?;
        self.check_reference(&mut reference)?;
        let (mut runs, mut spent) = (Vec::<(usize, SubjectRun)>::new(), 0);
        let allowance = LEAST_FOR_MUTANTS.max(reference.cost + cost::of_making(self.candidate.input.len()));
        for &(index, order) in orders.subjects.iter().filter(|_| reference.failure().is_none()) {
            let subject = &subjects[index];
            let run = match subject.role {
                Role::Mutant { .. } if spent > allowance && !orders.tries_all_mutants => break,
                Role::Mutant { probe: Some(probe), .. }
                    if !probe.changes(reference.trace.magnitude(subject.switch)) =>
                {
                    continue;
                }
                Role::Mutant { .. } => self.mutant(subject, &reference).inspect(|run| spent += run.cost)?,
                Role::Suspect | Role::Rival => self.solution(subject, order, orders.is_audited)?,
            };
            runs.push((index, run));
        }
        let has_failed =
            |run: &SubjectRun| matches!(run.outcome, Outcome::Failed(_) | Outcome::CheckerFailed(_));
        if has_failed(&reference) || runs.iter().any(|(_, run)| has_failed(run)) {
            self.validate()?;
        }
        let mut fits = tester.declared_fits(&self.facts);
        if fits.is_none() && orders.needs_fits {
            self.validate()?;
            fits = Some(tester.fits(self.prepared()?)?);
        }
        let failure = runs.iter().find_map(|(_, run)| run.failure());
        let fits = fits.or_else(|| failure.map(|failure| failure.fits.clone()));
        let (candidate, facts) = (self.candidate.clone(), std::mem::take(&mut self.facts));
        Ok(Examination {
            candidate,
            hash,
            facts,
            fits,
            answer: AnswerSummary::of(&self.answer),
            reference,
            runs,
        })
    }

    /// The package's programs may fail as they like on an invalid input.
    fn blame(&mut self, halt: Halt) -> Result<Examination, Halt> {
        match halt {
            Halt::Failed(error) if self.prepared.as_ref().is_some_and(|own| own.is_unvalidated) => {
                self.validate()?;
                Err(self.examiner.tester.keeping_input(error, self.prepared()?).into())
            }
            halt => Err(halt),
        }
    }

    fn before_ordinary_run(&mut self) -> Result<(), Halt> {
        if self.validating == ValidationTiming::AfterFailure { Ok(()) } else { self.validate() }
    }

    fn validate(&mut self) -> Result<(), Halt> {
        if self.validation == ValidationOutcome::Unvalidated {
            self.validation = self.examiner.tester.validate(self.prepared()?)?;
            self.facts = self.prepared()?.facts.clone();
        }
        if self.validation.is_refusal() { Err(Halt::Refused(self.validation)) } else { Ok(()) }
    }

    fn prepared(&mut self) -> Result<&mut PreparedInput<'c>> {
        let prepared = match self.prepared.take() {
            Some(prepared) => prepared,
            None => PreparedInput {
                is_unvalidated: self.validation == ValidationOutcome::Unvalidated,
                ..self.examiner.tester.written(self.candidate, self.facts.clone())?
            },
        };
        Ok(self.prepared.insert(prepared))
    }

    /// With the ordinary reference's answer.
    fn answered(&mut self) -> Result<&PreparedInput<'c>, Halt> {
        self.before_ordinary_run()?;
        let (tester, prepared) = (self.examiner.tester, self.prepared()?);
        tester.add_answer(prepared)?;
        Ok(prepared)
    }

    fn limits(&self, served: &ServedProgram) -> Limits {
        let package = &self.examiner.tester.session.package;
        package.limits_of(
            Some(package.subtasks[self.candidate.subtask].first_group()),
            served.program.language(),
        )
    }

    fn serve(
        &self,
        program: &ServedProgram,
        mutant: Option<usize>,
        most_steps: u64,
    ) -> Result<(ServedRun, u64)> {
        let input = &self.candidate.input;
        let (cpu, watches_comparisons) =
            (LIMITS_OF_CPU * self.limits(program).time, input.len() <= LARGEST_STEERED);
        let run = self.examiner.servers.run(
            program,
            input,
            ServedOrder { mutant, most_steps, cpu, watches_comparisons },
        )?;
        let cost = cost::of_served_run(input.len(), run.trace.steps());
        Ok((run, cost))
    }

    fn work_of(&self, run: &ServedRun) -> u64 {
        let is_timed =
            self.examiner.tester.uses_clock && run.cpu >= Duration::from_millis(cost::LEAST_TIME_MS);
        run.trace.steps().max(if is_timed { cost::steps_in(run.cpu) } else { 0 })
    }

    fn is_near_a_limit(&self, served: &ServedProgram, run: &ServedRun) -> bool {
        let limits = self.limits(served);
        run.cpu > limits.time.mul_f64(WORRYING_SHARE)
            || (run.memory_kib << 10) as f64 > WORRYING_SHARE * limits.memory as f64
    }

    /// Notes what an ordinary run took. One that was made only for the sake of a measured time or memory leaves no mark on
    /// a search that is to be repeated.
    fn note_ordinary(&self, result: &mut SubjectRun, is_only_worry: bool) {
        if is_only_worry && !self.examiner.tester.uses_clock && result.failure().is_none() {
            result.usage = None;
        } else {
            result.cost += self.cost_of(result.usage.as_ref());
        }
    }

    fn cost_of(&self, usage: Option<&Usage>) -> u64 {
        let time_ms = usage.filter(|_| self.examiner.tester.uses_clock).map_or(0, |usage| usage.run.time_ms);
        cost::of_ordinary_run(self.candidate.input.len(), time_ms)
    }

    /// Fills in the answer.
    fn reference(&mut self, orders: &Orders) -> Result<SubjectRun, Halt> {
        let Examiner { served_reference, watched, .. } = self.examiner;
        let (mut result, mut served_answer) = (SubjectRun::default(), None);
        let mut is_enough = false;
        let is_worth_serving = watched.is_some() || self.candidate.input.len() <= LARGEST_TRACED;
        let served = served_reference.as_ref().filter(|_| orders.reference.is_served && is_worth_serving);
        if let Some(served) = served {
            let (run, cost) = self.serve(served, None, cost::steps_in(self.limits(served).time))?;
            let (work, is_worrying) =
                (self.work_of(&run), watched.is_some() && self.is_near_a_limit(served, &run));
            let is_due = watched.is_some() && (orders.is_audited || work > orders.reference.judged_above);
            is_enough = run.end == ServedEnd::Succeeded && !is_due;
            (result.trace, result.work, result.cost) = (run.trace, work, cost);
            // If the ordinary run fails too, that ends the search.
            result.is_false_alarm = Some(run.end == ServedEnd::Failed);
            if is_enough && !is_worrying {
                (self.answer, self.has_served_well) = (run.output, true);
                return Ok(result);
            }
            served_answer = (run.end == ServedEnd::Succeeded).then_some(run.output);
        }
        if let Some(watched) = watched {
            self.judge_reference(watched, served.is_none(), &mut result)?;
        } else if let Some(answer) = &self.answered()?.answer {
            self.answer = fs::read(answer.path()).on("read", answer.path())?;
        }
        self.has_served_well = served_answer.as_ref() == Some(&self.answer);
        self.note_ordinary(&mut result, is_enough);
        Ok(result)
    }

    /// A checker may refuse the reference's own output, and no such input may become a test.
    fn check_reference(&mut self, result: &mut SubjectRun) -> Result<(), Halt> {
        let Examiner { tester, watched, .. } = self.examiner;
        let package = &tester.session.package;
        let is_checked =
            package.checker_program().is_some() && package.interactor.is_none() && package.runs == 1;
        let Some(watched) = watched.filter(|_| is_checked && result.failure().is_none()) else {
            return Ok(());
        };
        result.cost += self.cost_of(None);
        if !self.is_right(&self.answer.clone())?
            && let (_, Some(failure)) = tester
                .run_by(&tester.judge, &watched.program, self.answered()?)?
                .into_result(tester.session)?
        {
            result.outcome = Outcome::Failed(Box::new(failure));
        }
        Ok(())
    }

    /// With `counts`, the counting build runs first, and the reference itself only if that does badly.
    fn judge_reference(
        &mut self,
        watched: &WatchedReference,
        counts: bool,
        result: &mut SubjectRun,
    ) -> Result<(), Halt> {
        self.before_ordinary_run()?;
        let tester = self.examiner.tester;
        let package = &tester.session.package;
        let prints_answer = package.interactor.is_none() && package.runs == 1;
        if !prints_answer {
            self.answered()?;
        }
        let prepared = self.prepared()?;
        let case = Case { keeps_output: true, ..prepared.case(package, &watched.program) };
        let counting = watched.counting.as_ref().filter(|_| counts);
        let (mut run, mut evidence) = watched.quick.judge(counting.unwrap_or(&watched.program), &case)?;
        if counting.is_some() {
            result.trace = Trace::of_stderr(&evidence.stderr);
        }
        if run.verdict != Verdict::Ok
            || run.time_ms as f64 > WORRYING_TIME * case.limits.time.as_millis() as f64
        {
            (run, evidence) = tester.judge.judge(&watched.program, &case)?;
        }
        if run.verdict != Verdict::Ok {
            result.outcome = Outcome::Failed(Box::new(tester.counterexample(prepared, run, evidence)?));
            return Ok(());
        }
        let mut answer = Vec::new();
        if let Some(mut output) = evidence.output {
            output.read_to_end(&mut answer).on("read", prepared.file.path())?;
        }
        result.usage = Some(Usage::of(run, &watched.program, case.limits));
        if prints_answer {
            prepared.answer = Some(tester.file_of(&answer)?);
        }
        self.answer = answer;
        Ok(())
    }

    /// Whether a served run's output would surely get the full score.
    fn is_right(&mut self, output: &[u8]) -> Result<bool> {
        let tester = self.examiner.tester;
        let package = &tester.session.package;
        match package.checker {
            _ if package.scorer.is_some() => Ok(false),
            Checker::Builtin(_) if output == self.answer => Ok(true),
            Checker::Builtin(how) => {
                Ok(matches!(compare(how, &self.answer[..], &mut Cursor::new(output)), Ok(None)))
            }
            Checker::Program(_) => {
                let is_answer = output == self.answer;
                if let Some(known) = self.is_answer_accepted.filter(|_| is_answer) {
                    return Ok(known);
                }
                let answer = tester.file_of(&self.answer)?;
                let is_accepted = tester.accepts(self.prepared()?, answer.path(), output)?;
                self.is_answer_accepted = self.is_answer_accepted.or(is_answer.then_some(is_accepted));
                Ok(is_accepted)
            }
        }
    }

    fn solution(&mut self, subject: &Subject, order: Order, is_audited: bool) -> Result<SubjectRun, Halt> {
        let Examiner { tester, watched, .. } = self.examiner;
        let mut result = SubjectRun::default();
        let mut is_enough = false;
        if let Some(served) = subject.served.as_ref().filter(|_| order.is_served) {
            let (run, cost) = self.serve(served, subject.switch, cost::steps_in(self.limits(served).time))?;
            let (work, is_worrying) = (self.work_of(&run), self.is_near_a_limit(served, &run));
            // Only the checker's comment has a measure that is sought.
            let is_due = is_audited || tester.sought.is_some() || work > order.judged_above;
            is_enough = run.end == ServedEnd::Succeeded && !is_due && self.is_right(&run.output)?;
            // A scorer's verdict always takes an ordinary run.
            let can_tell =
                !is_due && run.end != ServedEnd::OutOfSteps && tester.session.package.scorer.is_none();
            result.is_false_alarm = can_tell.then_some(!is_enough);
            (result.trace, result.work, result.cost) = (run.trace, work, cost);
            if is_enough && !is_worrying {
                return Ok(result);
            }
        }
        let quick = watched.filter(|_| subject.role == Role::Rival).map(|watched| &watched.quick);
        match tester.run_by(quick.unwrap_or(&tester.judge), &subject.program, self.answered()?)? {
            Judged::CheckerFailed(fault) if subject.is_planted => {
                result.outcome = Outcome::CheckerFailed(fault)
            }
            judged => {
                let (usage, failure) = judged.into_result(tester.session)?;
                // A run just over the limit may pass on another day.
                let is_unclear =
                    quick.is_some() && usage.run.verdict == Verdict::Tle && !usage.run.was_cut_off;
                result.is_false_alarm = result.is_false_alarm.filter(|_| failure.is_none());
                if let Some(failure) = failure.filter(|_| !is_unclear) {
                    result.outcome = Outcome::Failed(Box::new(failure));
                }
                result.usage = Some(usage);
            }
        }
        self.note_ordinary(&mut result, is_enough);
        Ok(result)
    }

    fn mutant(&mut self, subject: &Subject, reference: &SubjectRun) -> Result<SubjectRun, Halt> {
        let Examiner { tester, watched, .. } = self.examiner;
        let (package, steps) = (&tester.session.package, reference.trace.steps());
        let mut result = SubjectRun::default();
        if let Some(served) = subject.served.as_ref().filter(|_| self.has_served_well) {
            let (run, cost) =
                self.serve(served, subject.switch, MUTANTS_STEPS.0 * steps + MUTANTS_STEPS.1)?;
            (result.cost, result.has_lagged) =
                (cost, run.trace.steps() > steps * MUTANTS_STEPS.0 / 12 + LEAST_LAG);
            result.outcome = match run.end {
                ServedEnd::OutOfSteps => Outcome::Overran,
                ServedEnd::Failed => Outcome::Killed,
                ServedEnd::Succeeded if run.output == self.answer => Outcome::Passed,
                ServedEnd::Succeeded if package.checker_program().is_some() => {
                    result.cost += self.cost_of(None);
                    let answer = tester.file_of(&self.answer)?;
                    tester.outcome_of_planted(self.prepared()?, answer.path(), &run.output)?
                }
                ServedEnd::Succeeded if self.is_right(&run.output)? => Outcome::Passed,
                ServedEnd::Succeeded => Outcome::Killed,
            };
            return Ok(result);
        }
        let quick = watched.map_or(&tester.judge, |watched| &watched.quick);
        let mut case = self.answered()?.case(package, &subject.program);
        if let Some(usage) = reference.usage.as_ref().filter(|_| tester.uses_clock) {
            case.limits.time = case
                .limits
                .time
                .min(MUTANTS_TIME.0 * Duration::from_millis(usage.run.time_ms) + MUTANTS_TIME.1);
        }
        result.outcome =
            match unless_broken(quick.judge(&subject.program, &case))?.map(|(run, _)| run.verdict) {
                Some(Verdict::Ok) => Outcome::Passed,
                Some(Verdict::Tle | Verdict::Mle | Verdict::Ole) => Outcome::Overran,
                Some(_) => Outcome::Killed,
                None => return self.solution(subject, Order { is_served: false, judged_above: 0 }, true),
            };
        result.cost = self.cost_of(reference.usage.as_ref());
        Ok(result)
    }
}
