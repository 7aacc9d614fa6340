//! How often each choice has been used, and how often nothing could be drawn with it.

use foldhash::HashMap;

use crate::notation::rng::SeededRng;

#[derive(Default)]
pub struct Tally(HashMap<u64, Counts>);

#[derive(Default, Clone, Copy)]
struct Counts {
    drawn: f64,
    failed: f64,
    used: f64,
}

impl Tally {
    pub fn note_draw(&mut self, ids: &[u64], is_drawn: bool) {
        for &id in ids {
            let counts = self.0.entry(id).or_default();
            *(if is_drawn { &mut counts.drawn } else { &mut counts.failed }) += 1.0;
        }
    }

    pub fn note_use(&mut self, ids: &[u64], amount: f64) {
        ids.iter().for_each(|&id| self.0.entry(id).or_default().used += amount);
    }

    pub(super) fn has_seen(&self, id: u64) -> bool {
        self.0.contains_key(&id)
    }

    /// Near 0 for a choice that the constraints rule out.
    pub(super) fn feasibility(&self, id: u64) -> f64 {
        let Counts { drawn, failed, .. } = self.0.get(&id).copied().unwrap_or_default();
        ((drawn + 1.0) / (drawn + failed + 1.0)).powi(2)
    }

    pub(super) fn need(&self, id: u64) -> f64 {
        self.feasibility(id) / (1.0 + self.0.get(&id).map_or(0.0, |counts| counts.used))
    }
}

/// An index, each as likely as its weight.
pub fn weighted(weights: impl Iterator<Item = f64>, rng: &mut SeededRng) -> Option<usize> {
    let weights: Vec<f64> = weights.collect();
    let mut left = weights.iter().sum::<f64>() * rng.fraction();
    weights.iter().position(|weight| {
        left -= weight;
        left < 0.0
    })
}
