//! The meters' prices, listed from the lowest start to the highest.

use clap::ValueEnum;
use rand::Rng;

use crate::input::LARGEST;

#[derive(Clone, Copy, ValueEnum)]
pub enum Costs {
    Random,
    /// Three prices, the least and the largest among them
    Few,
    /// All near the largest, and close together
    Close,
    Least,
    Largest,
    /// The higher the start, the dearer
    WithStart,
    /// The lower the start, the dearer
    AgainstStart,
}

pub fn draw(kind: Costs, count: u32, random: &mut impl Rng) -> Vec<u32> {
    let one = |_| match kind {
        Costs::Few => [1, LARGEST - 1, LARGEST][random.random_range(0..3u32) as usize],
        Costs::Close => LARGEST - random.random_range(0..=count.min(1000)),
        Costs::Least => 1,
        Costs::Largest => LARGEST,
        _ => random.random_range(1..=LARGEST),
    };
    let mut costs: Vec<u32> = (0..count).map(one).collect();
    match kind {
        Costs::WithStart => costs.sort_unstable(),
        Costs::AgainstStart => costs.sort_unstable_by(|first, second| second.cmp(first)),
        _ => {}
    }
    costs
}
