//! Random choices that are the same for a seed in every release and on every machine.

use rand_chacha::ChaCha8Rng;
use rand_chacha::rand_core::{Rng, SeedableRng};

/// Only ChaCha's raw stream comes from a crate: libraries change how they draw from a range.
pub struct SeededRng(ChaCha8Rng);

impl SeededRng {
    pub fn new(seed: u64, stream: u64) -> SeededRng {
        let mut key = [0; 32];
        key[..8].copy_from_slice(&seed.to_le_bytes());
        key[8..16].copy_from_slice(&stream.to_le_bytes());
        SeededRng(ChaCha8Rng::from_seed(key))
    }

    /// Both ends are included.
    pub fn between(&mut self, least: i128, most: i128) -> i128 {
        let count = most.wrapping_sub(least) as u128 + 1;
        let offset = match count {
            // The bias is below 2^-32.
            ..=0xffff_ffff => (u128::from(self.0.next_u64()) * count) >> 64,
            _ => (u128::from(self.0.next_u64()) << 64 | u128::from(self.0.next_u64())) % count,
        };
        least.wrapping_add(offset as i128)
    }

    pub fn below(&mut self, count: usize) -> usize {
        self.between(0, count.max(1) as i128 - 1) as usize
    }

    /// From 0 to below 1. Only searches use it, never what draws an input.
    pub fn fraction(&mut self) -> f64 {
        self.below(1 << 30) as f64 / f64::from(1 << 30)
    }

    pub fn one_in(&mut self, count: usize) -> bool {
        self.below(count) == 0
    }

    pub fn pick<'a, T>(&mut self, items: &'a [T]) -> Option<&'a T> {
        items.get(self.below(items.len()))
    }

    pub fn shuffle<T>(&mut self, items: &mut [T]) {
        for last in (1..items.len()).rev() {
            items.swap(last, self.below(last + 1));
        }
    }
}
