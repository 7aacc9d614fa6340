//! Follows a program's time and memory upward through recipes.
//!
//! A recipe is first screened at a part of its size, where a slowdown shows for a fraction of the cost, and only
//! the promising ones are run in full.

use std::sync::Mutex;

use super::tester::{Counterexample, FractionOfLimits, InputTester};
use crate::audit::hunt::{Candidate, Candidates};
use crate::audit::sources::ranges::Reach;
use crate::diagnostic::Result;
use crate::ids::SubtaskId;
use crate::notation::SeededRng;
use crate::notation::recipes::{Catalogue, Recipe, Scale, Tally, weighted};
use crate::program::Program;
use crate::work::lock;

const SCREENING_PARTS: u32 = 8;
/// A smaller input costs too little to be worth screening.
const LEAST_TO_SCREEN: usize = 100_000;
/// So many recipes are tried before any is built upon.
const FIRST_FEW: usize = 12;
/// A screened recipe is run in full if fewer than this share of the others cost as much.
const PROMISING: f64 = 0.12;
/// One step in so many goes to a generator's ranges, where there are any.
const RARITY_OF_RANGES: usize = 6;
const MOST_KEPT: usize = 2000;

/// One subtask's recipes, and what they cost.
struct SubtaskHillClimb<'a> {
    subtask: SubtaskId,
    catalogue: &'a Catalogue<'a>,
    top: Scale,
    screening: Option<Scale>,
    progress: Mutex<HillClimbProgress>,
}

#[derive(Default)]
struct HillClimbProgress {
    tally: Tally,
    screened: Vec<(Recipe, FractionOfLimits)>,
    in_full: Vec<(Recipe, FractionOfLimits)>,
}

pub struct Climber<'a> {
    candidates: &'a Candidates<'a>,
    tester: &'a InputTester<'a>,
    program: &'a Program,
    climbs: Vec<SubtaskHillClimb<'a>>,
}

/// One of the costliest, the very costliest most often.
fn costly<'r>(
    tried: &'r [(Recipe, FractionOfLimits)],
    cost: fn(&FractionOfLimits) -> f64,
    rng: &mut SeededRng,
) -> Option<&'r Recipe> {
    let mut ranked: Vec<&(Recipe, FractionOfLimits)> = tried.iter().collect();
    ranked.sort_by(|first, second| cost(&second.1).total_cmp(&cost(&first.1)));
    let rank = (0..ranked.len().checked_sub(1)?).take_while(|_| !rng.one_in(4)).count();
    Some(&ranked[rank].0)
}

fn keep(tried: &mut Vec<(Recipe, FractionOfLimits)>, recipe: Recipe, used: FractionOfLimits) {
    tried.push((recipe, used));
    if tried.len() > MOST_KEPT {
        tried.sort_by(|first, second| second.1.greater().total_cmp(&first.1.greater()));
        tried.truncate(MOST_KEPT / 2);
    }
}

impl SubtaskHillClimb<'_> {
    /// Where a program has come nearer to a limit, more is tried.
    fn promise(&self) -> f64 {
        let progress = lock(&self.progress);
        // A measure has no limit to come near to, so its subtasks are all alike.
        let share =
            |(_, used): &(Recipe, FractionOfLimits)| if used.amount.is_some() { 1.0 } else { used.time };
        let best = progress.in_full.iter().map(share).reduce(f64::max);
        best.unwrap_or(1.0).max(0.002)
    }

    fn next_recipe(&self, rng: &mut SeededRng) -> Recipe {
        let mut progress = lock(&self.progress);
        let HillClimbProgress { tally, screened, in_full } = &mut *progress;
        let cost: fn(&FractionOfLimits) -> f64 =
            if rng.one_in(8) { |used| used.memory } else { FractionOfLimits::sought };
        let scale = self.screening.filter(|_| !in_full.is_empty() && !rng.one_in(12)).unwrap_or(self.top);
        let builds_on = screened.len() + in_full.len() >= FIRST_FEW && rng.one_in(2);
        let tried = if screened.is_empty() || rng.one_in(3) { &*in_full } else { &*screened };
        let recipe = match costly(tried, cost, rng).filter(|_| builds_on) {
            Some(parent) => self.catalogue.changed(&parent.at(scale), tally, rng),
            None => self.catalogue.random(scale, tally, rng),
        };
        tally.note_use(&self.catalogue.ids(&recipe), if builds_on { 0.2 } else { 1.0 });
        recipe
    }

    /// Says whether it should now be run in full.
    fn note(&self, recipe: &Recipe, used: Option<FractionOfLimits>) -> bool {
        let mut progress = lock(&self.progress);
        progress.tally.note_draw(&self.catalogue.ids(recipe), used.is_some());
        let Some(used) = used else { return false };
        let is_full = recipe.scale == self.top;
        let tried = if is_full { &mut progress.in_full } else { &mut progress.screened };
        let stands_out = |cost: fn(&FractionOfLimits) -> f64, margin: f64| {
            let rivals = tried.iter().filter(|(_, other)| cost(other) * margin >= cost(&used)).count();
            rivals as f64 <= PROMISING * tried.len() as f64
        };
        let is_promising =
            !is_full && (stands_out(FractionOfLimits::sought, 1.0) || stands_out(|own| own.memory, 1.5));
        keep(tried, recipe.clone(), used);
        is_promising
    }
}

impl<'a> Climber<'a> {
    pub fn new(
        candidates: &'a Candidates<'a>,
        tester: &'a InputTester<'a>,
        program: &'a Program,
        subtasks: &[SubtaskId],
    ) -> Climber<'a> {
        let climb = |&subtask: &SubtaskId| {
            let (catalogue, &(top, bytes)) =
                (candidates.catalogue(subtask)?, candidates.top_scale(subtask)?.as_ref().ok()?);
            let screening = match top {
                Scale::Part(parts) if bytes >= LEAST_TO_SCREEN => Some(Scale::Part(parts * SCREENING_PARTS)),
                _ => None,
            };
            Some(SubtaskHillClimb { subtask, catalogue, top, screening, progress: Mutex::default() })
        };
        Climber { candidates, tester, program, climbs: subtasks.iter().filter_map(climb).collect() }
    }

    pub fn can_climb(&self) -> bool {
        !self.climbs.is_empty()
    }

    pub fn step(&self, number: u64) -> Result<Option<Counterexample>> {
        let rng = &mut SeededRng::new(self.candidates.seed, 1 << 62 | number);
        let promises = self.climbs.iter().map(SubtaskHillClimb::promise);
        let Some(climb) = weighted(promises, rng).map(|index| &self.climbs[index]) else { return Ok(None) };
        if self.candidates.has_ranges() && rng.one_in(RARITY_OF_RANGES) {
            let candidate = self.candidates.ranged(climb.subtask, Reach::Far, rng)?;
            return candidate.map_or(Ok(None), |candidate| self.tester.try_input(self.program, &candidate));
        }
        let recipe = climb.next_recipe(rng);
        let is_followed = self.candidates.is_time_for_then(climb.subtask, rng);
        let mut attempt = |recipe: &Recipe| {
            let candidate = match self.candidates.drawn_by(climb.subtask, recipe) {
                Some(drawn) if is_followed => self.candidates.followed(drawn, Reach::Far, rng)?,
                drawn => drawn,
            };
            self.attempt(climb, recipe, candidate)
        };
        let (is_promising, failure) = attempt(&recipe)?;
        // An input that breaks a limit is wanted at its largest.
        let is_below_top = recipe.scale != climb.top;
        let goes_on = failure.as_ref().map_or(is_promising, |failure| failure.is_of_limits() && is_below_top);
        Ok(if goes_on { attempt(&recipe.at(climb.top))?.1.or(failure) } else { failure })
    }

    /// Whether the recipe should now be run in full, and how the program failed on it.
    fn attempt(
        &self,
        climb: &SubtaskHillClimb,
        recipe: &Recipe,
        candidate: Option<Candidate>,
    ) -> Result<(bool, Option<Counterexample>)> {
        let measured =
            candidate.map(|candidate| self.tester.measure(self.program, &candidate)).transpose()?;
        let (used, failure) = measured.flatten().unzip();
        Ok((climb.note(recipe, used), failure.flatten()))
    }
}
