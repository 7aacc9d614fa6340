//! Tries the reference's mutants and the listed solutions on an input, as far as each is worth its time.

use std::sync::Mutex;
use std::time::{Duration, Instant};

use super::oracle::{ListedSolution, Observation, Oracle};
use crate::audit::hunt::PreparedInput;
use crate::diagnostic::Result;
use crate::ids::SubtaskId;
use crate::notation::SeededRng;
use crate::program::Program;
use crate::score::Verdict;
use crate::work::lock;

/// Mutants are tried only on inputs that cost this little.
pub const LARGEST_FOR_MUTANTS: u64 = 20_000;
const SLOWEST_FOR_MUTANTS: u64 = 10;
/// A mutant that so many inputs have stopped is tried no more on small ones.
const ENOUGH_KILLS: u32 = 6;
/// Past so many tries, a mutant is tried ever more seldom: it may be no bug at all.
const EAGER_TRIES: u32 = 40;
/// A mutant that takes this long on such an input is taken to loop for ever.
const LEASH: Duration = Duration::from_millis(50);
/// The mutants together get this share of one worker's time.
const SHARE_OF_MUTANTS: f64 = 0.7;
/// All listed solutions together get this share of one worker's time.
const SHARE_OF_LISTED: f64 = 0.8;

#[derive(Clone, Copy, Default)]
pub struct MutantRecord {
    tries: u32,
    kills: u32,
    has_looped: bool,
}

impl MutantRecord {
    /// Few inputs stop it, so it tells strong tests from weak ones.
    pub fn is_subtle(&self) -> bool {
        !self.has_looped && 8 * self.kills <= self.tries
    }

    /// At least half of the inputs miss it. An input that kills many such mutants exercises much of the program.
    pub fn is_often_missed(&self) -> bool {
        !self.has_looped && 2 * self.kills <= self.tries
    }

    fn is_worth_trying(&self, kind: InputKind, rng: &mut SeededRng) -> bool {
        let is_due = kind == InputKind::Held
            || self.kills > 0
            || rng.below(self.tries as usize) < EAGER_TRIES as usize;
        !self.has_looped
            && is_due
            && (self.kills < ENOUGH_KILLS || (kind != InputKind::Small && self.is_often_missed()))
    }
}

/// What kind of input the mutants are tried on.
#[derive(Clone, Copy, PartialEq)]
pub enum InputKind {
    /// A test that the subtask holds.
    Held,
    Small,
    /// One of the subtask's largest.
    Top,
}

/// What the mutants and the listed solutions have done so far in one subtask, and how much time they have taken.
pub struct ProgramTracker<'a> {
    oracle: &'a Oracle<'a>,
    subtask: SubtaskId,
    began: Instant,
    mutants: Vec<Program>,
    spent_on_mutants: Mutex<Duration>,
    pub records: Mutex<Vec<MutantRecord>>,
    /// The time that each listed solution has taken; none once it is out of the search.
    spent: Mutex<Vec<Option<Duration>>>,
}

impl<'a> ProgramTracker<'a> {
    pub fn new(oracle: &'a Oracle<'a>, subtask: SubtaskId) -> ProgramTracker<'a> {
        let mutants: Vec<Program> = match &oracle.schema {
            Some(schema) => schema.numbers.iter().map(|&number| schema.mutant(number)).collect(),
            None => Vec::new(),
        };
        let faults = lock(&oracle.faults);
        let is_in = |listed: &ListedSolution| {
            let declared = [&listed.should_pass, &listed.may_fail, &listed.should_fail];
            declared.iter().any(|own| own.contains(&subtask))
                && faults.iter().all(|fault| fault.program.name != listed.program.name)
        };
        let spent =
            Mutex::new(oracle.listed.iter().map(|listed| is_in(listed).then_some(Duration::ZERO)).collect());
        let looping = lock(&oracle.looping);
        let record =
            |number| MutantRecord { has_looped: looping.contains(&number), ..MutantRecord::default() };
        let records = Mutex::new((0..mutants.len()).map(record).collect());
        let (began, spent_on_mutants) = (Instant::now(), Mutex::default());
        ProgramTracker { oracle, subtask, began, mutants, spent_on_mutants, records, spent }
    }

    pub fn try_mutants(
        &self,
        prepared: &PreparedInput,
        seen: &mut Observation,
        kind: InputKind,
        rng: &mut SeededRng,
    ) -> Result<()> {
        let began = Instant::now();
        let has_time = *lock(&self.spent_on_mutants) <= self.began.elapsed().mul_f64(SHARE_OF_MUTANTS);
        let is_costly = seen.size > LARGEST_FOR_MUTANTS || seen.time_ms >= SLOWEST_FOR_MUTANTS;
        if is_costly || !(has_time || kind == InputKind::Held) {
            return Ok(());
        }
        for (number, mutant) in self.mutants.iter().enumerate() {
            if !lock(&self.records)[number].is_worth_trying(kind, rng) {
                continue;
            }
            let mut case = prepared.case(self.oracle.package(), mutant);
            case.limits.time = LEASH;
            let (run, _) = self.oracle.quick.judge(mutant, &case)?;
            let record = &mut lock(&self.records)[number];
            record.tries += 1;
            record.has_looped |= matches!(run.verdict, Verdict::Tle | Verdict::Mle | Verdict::Ole);
            if run.verdict != Verdict::Ok {
                record.kills += 1;
                seen.kills.push(number);
            }
            lock(&self.oracle.looping).extend(record.has_looped.then_some(number));
        }
        *lock(&self.spent_on_mutants) += began.elapsed();
        Ok(())
    }

    pub fn try_listed(
        &self,
        prepared: &PreparedInput,
        seen: &mut Observation,
        deadline: Instant,
    ) -> Result<()> {
        let Oracle { hunter, quick, listed, .. } = self.oracle;
        for (index, ListedSolution { program, should_pass, .. }) in listed.iter().enumerate() {
            if !self.has_time(index) || Instant::now() > deadline {
                continue;
            }
            let began = Instant::now();
            let (run, _) = quick.judge(program, &prepared.case(self.oracle.package(), program))?;
            let is_out = match run.verdict {
                Verdict::Ok => false,
                // The reference itself and the real clock have the last word.
                _ if should_pass.contains(&self.subtask) => {
                    let failure = hunter.try_input(program, prepared.candidate)?;
                    failure.map(|failure| self.oracle.note_fault(program, failure)).is_some()
                }
                // A run just over the limit may pass on another day.
                Verdict::Tle if !run.was_cut_off => false,
                _ => {
                    seen.stops.push(index);
                    true
                }
            };
            seen.costs.extend((!is_out).then_some((index, run.time_ms)));
            let spent = &mut lock(&self.spent)[index];
            *spent = spent.filter(|_| !is_out).map(|spent| spent + began.elapsed());
        }
        Ok(())
    }

    fn has_time(&self, index: usize) -> bool {
        let spent = lock(&self.spent);
        let share = SHARE_OF_LISTED / spent.iter().flatten().count().max(1) as f64;
        spent[index].is_some_and(|own| own <= self.began.elapsed().mul_f64(share))
    }
}
