//! The programs that a search tries to break, and which of them each input is given to.

use foldhash::HashMap;

use super::observation::{Outcome, SubjectRun};
use super::schedule::{PerStage, Stage};
use crate::audit::mutate::Probe;
use crate::ids::SubtaskId;
use crate::judge::ServedProgram;
use crate::notation::SeededRng;
use crate::program::Program;

/// A solution sits out while it has cost this many times what the cheapest has, and this many microseconds more.
const GREATEST_LEAD: (u64, u64) = (2, 20_000);
/// A step is finished even when the time is up, so only so many solutions run on one input: a cheap one, or a costly one.
const MOST_SOLUTIONS: [usize; 2] = [64, 8];
/// A mutant that so many inputs have stopped is tried no more on small ones.
const ENOUGH_KILLS: u32 = 6;
/// Past so many tries, a mutant is tried ever more seldom: it may be no bug at all.
const EAGER_TRIES: u32 = 40;
/// A program is served no more after so many false alarms in a row.
const MOST_FALSE_ALARMS: u32 = 20;
/// A run is judged in the ordinary way if it takes this many times the steps of any that was.
const NEW_RECORD: f64 = 1.1;

#[derive(Clone, Copy, PartialEq)]
pub enum Role {
    /// Any verdict but the best is a failure.
    Suspect,
    /// It is meant to fail, and does so only if it would on any day.
    Rival,
    /// A bug in the reference that stands for people's bugs. An output that is refused kills it.
    Mutant { probe: Option<Probe>, needs_size: bool },
}

#[derive(Clone)]
pub struct Subject {
    pub program: Program,
    /// The same as a fork server.
    pub served: Option<ServedProgram>,
    /// Its number in the schema that it is a mutant of.
    pub switch: Option<usize>,
    /// The checker's failure on its output ends no search, since no person wrote it.
    pub is_planted: bool,
    pub role: Role,
}

impl Subject {
    pub fn of(program: &Program, role: Role) -> Subject {
        Subject { program: program.clone(), served: None, switch: None, is_planted: false, role }
    }
}

/// How a program is to run on an input.
#[derive(Clone, Copy)]
pub struct Order {
    /// By its server, if it has one.
    pub is_served: bool,
    /// A served run of more steps is followed by an ordinary one.
    pub judged_above: u64,
}

/// What a subject, or the reference, has done so far.
#[derive(Clone, Default)]
pub struct Record {
    /// The subtasks in which it is still tried.
    pub open: Vec<SubtaskId>,
    cost: PerStage<u64>,
    /// The most steps of a run that was also judged, in each subtask.
    judged: HashMap<SubtaskId, u64>,
    false_alarms: u32,
    tries: u32,
    large_tries: u32,
    kills: u32,
    has_looped: bool,
    /// It has done much more work than the reference, so a large input may stop it.
    has_lagged: bool,
}

impl Record {
    pub fn open_in(open: Vec<SubtaskId>) -> Record {
        Record { open, ..Record::default() }
    }

    /// Few inputs stop it, so it tells strong tests from weak ones.
    pub fn is_subtle(&self) -> bool {
        !self.has_looped && (8 * self.kills <= self.tries || self.kills <= self.large_tries)
    }

    /// At least half of the inputs miss it. An input that kills many such mutants exercises much of the program.
    pub fn is_often_missed(&self) -> bool {
        !self.has_looped && 2 * self.kills <= self.tries
    }

    pub fn has_few_kills(&self) -> bool {
        self.kills <= ENOUGH_KILLS
    }

    pub fn note(&mut self, run: &SubjectRun, subtask: SubtaskId, stage: Stage, is_large: bool) {
        self.cost[stage] += run.cost;
        self.tries += 1;
        self.large_tries += u32::from(is_large);
        self.kills += u32::from(matches!(run.outcome, Outcome::Killed | Outcome::Overran));
        self.has_looped |= matches!(run.outcome, Outcome::Overran) && stage == Stage::Small;
        self.has_lagged |= run.has_lagged;
        if run.usage.is_some() {
            let most = self.judged.entry(subtask).or_default();
            *most = run.work.max(*most);
        }
        if let Some(is_false_alarm) = run.is_false_alarm.filter(|_| self.false_alarms < MOST_FALSE_ALARMS) {
            self.false_alarms = if is_false_alarm { self.false_alarms + 1 } else { 0 };
        }
        if matches!(run.outcome, Outcome::CheckerFailed(_)) {
            self.open.clear();
        }
    }

    pub fn order(&self, subtask: SubtaskId) -> Order {
        let judged_above = self.judged.get(&subtask).map_or(0, |&steps| (steps as f64 * NEW_RECORD) as u64);
        Order { is_served: self.false_alarms < MOST_FALSE_ALARMS, judged_above }
    }

    /// `needs_size`: only large values or sizes can show it.
    fn is_worth_trying(&self, needs_size: bool, class: InputClass, rng: &mut SeededRng) -> bool {
        let mut is_due = |tries: u32| self.kills > 0 || rng.below(tries as usize) < EAGER_TRIES as usize;
        !self.has_looped
            && match class {
                InputClass::Held => self.kills < ENOUGH_KILLS || self.is_often_missed(),
                InputClass::Small => self.kills < ENOUGH_KILLS && is_due(self.tries),
                InputClass::Top => {
                    (self.kills < ENOUGH_KILLS || self.is_often_missed()) && is_due(self.tries)
                }
                InputClass::Large => {
                    (needs_size || self.has_lagged)
                        && self.kills < ENOUGH_KILLS
                        && is_due(8 * self.large_tries)
                }
            }
    }
}

/// What kind of input the mutants are tried on.
#[derive(Clone, Copy, PartialEq)]
pub enum InputClass {
    /// A small test that the subtask holds.
    Held,
    Small,
    /// One of the subtask's largest, where those are small.
    Top,
    /// A run on it is costly.
    Large,
}

/// The solutions come first, and then the mutants, of which the last may be left out. The solutions together get about
/// twice `own_cost`, which is what the stage has cost without them.
pub fn orders(
    subjects: &[Subject],
    records: &[Record],
    (subtask, stage, class): (SubtaskId, Stage, InputClass),
    own_cost: Option<u64>,
    rng: &mut SeededRng,
) -> Vec<(usize, Order)> {
    let open = (0..subjects.len()).filter(|&subject| records[subject].open.contains(&subtask));
    let (mut mutants, mut solutions): (Vec<usize>, Vec<usize>) =
        open.partition(|&subject| matches!(subjects[subject].role, Role::Mutant { .. }));
    let share = own_cost.map(|cost| cost / solutions.len().max(1) as u64);
    let least = solutions.iter().map(|&subject| records[subject].cost[stage]).chain(share).min().unwrap_or(0);
    solutions.retain(|&subject| records[subject].cost[stage] <= GREATEST_LEAD.0 * least + GREATEST_LEAD.1);
    while solutions.len() > MOST_SOLUTIONS[usize::from(class == InputClass::Large)] {
        solutions.remove(rng.below(solutions.len()));
    }
    mutants.retain(|&subject| {
        let needs_size = matches!(subjects[subject].role, Role::Mutant { needs_size: true, .. });
        // A test of the greatest sizes is to have the credit for what a screened one would show.
        stage != Stage::Screening && records[subject].is_worth_trying(needs_size, class, rng)
    });
    rng.shuffle(&mut mutants);
    solutions.into_iter().chain(mutants).map(|subject| (subject, records[subject].order(subtask))).collect()
}
