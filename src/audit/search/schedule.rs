//! Shares a search's work between sizes of input.

use std::ops::{Index, IndexMut};

/// In microseconds: a step of about this cost, or less, takes one place in the driver's window.
const COST_OF_A_PLACE: f64 = 3000.0;
const MOST_PLACES: f64 = 8.0;

#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug)]
pub enum Stage {
    /// Up to some dozens of values.
    Small,
    /// Up to some thousands, where arrays, blocks and thresholds begin to matter.
    Middle,
    /// A fixed part of the greatest sizes, where a slowdown shows for a fraction of its cost.
    Screening,
    Top,
}

pub const STAGES: [Stage; 4] = [Stage::Small, Stage::Middle, Stage::Screening, Stage::Top];

/// In the order of [`STAGES`].
#[derive(Clone, Copy, Default)]
pub struct PerStage<T>(pub [T; 4]);

impl<T> Index<Stage> for PerStage<T> {
    type Output = T;

    fn index(&self, stage: Stage) -> &T {
        &self.0[stage as usize]
    }
}

impl<T> IndexMut<Stage> for PerStage<T> {
    fn index_mut(&mut self, stage: Stage) -> &mut T {
        &mut self.0[stage as usize]
    }
}

#[derive(Clone, Copy, Default)]
struct StageCosts {
    planned: u64,
    finished: u64,
    /// Of the finished steps.
    cost: f64,
    /// What a step is taken to cost before any has finished.
    guess: f64,
}

impl StageCosts {
    fn mean_cost(&self) -> f64 {
        (self.cost + self.guess) / (self.finished + 1) as f64
    }
}

#[derive(Default)]
pub struct Schedule(PerStage<StageCosts>);

impl Schedule {
    pub fn guess(&mut self, stage: Stage, cost: f64) {
        self.0[stage].guess = cost;
    }

    /// The stage that is furthest behind its share. None if no stage has one.
    pub fn next(&mut self, share: impl Fn(Stage) -> f64) -> Option<Stage> {
        let use_of =
            |&stage: &Stage| (self.0[stage].planned + 1) as f64 * self.0[stage].mean_cost() / share(stage);
        let open = STAGES.into_iter().filter(|&stage| share(stage) > 0.0);
        let stage = open.min_by(|first, second| use_of(first).total_cmp(&use_of(second)))?;
        self.0[stage].planned += 1;
        Some(stage)
    }

    pub fn note(&mut self, stage: Stage, cost: u64) {
        self.0[stage].finished += 1;
        self.0[stage].cost += cost as f64;
    }

    /// Of a step in the driver's window.
    pub fn weight(&self, stage: Stage) -> u32 {
        (self.0[stage].mean_cost() / COST_OF_A_PLACE).clamp(1.0, MOST_PLACES) as u32
    }

    /// Steps that were planned and then dropped cost nothing.
    pub fn forget_unfinished(&mut self) {
        self.0.0.iter_mut().for_each(|account| account.planned = account.finished);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_stage_gets_its_share_of_the_cost() {
        let (shares, costs) = (PerStage([0.25, 0.0, 0.25, 0.5]), PerStage([500, 1, 5000, 100_000]));
        let (mut schedule, mut spent) = (Schedule::default(), PerStage([0u64; 4]));
        for _ in 0..20_000 {
            let stage = schedule.next(|stage| shares[stage]).unwrap();
            schedule.note(stage, costs[stage]);
            spent[stage] += costs[stage];
        }
        let total: u64 = spent.0.iter().sum();
        assert_eq!(spent.0.map(|own| (100.0 * own as f64 / total as f64).round()), [25.0, 0.0, 25.0, 50.0]);
    }
}
