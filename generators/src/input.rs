//! One input, and its text.

use std::io::{self, Write};

use clap::ValueEnum;
use rand::seq::SliceRandom;
use rand::Rng;

pub const LARGEST: u32 = 1_000_000;

/// The starts, and then each month's readings.
pub type Layers = Vec<Vec<u32>>;

pub struct Input {
    pub costs: Vec<u32>,
    pub layers: Layers,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub enum Order {
    Shuffled,
    Sorted,
    Reversed,
}

impl Input {
    /// `layers` are sorted, and `costs` belong to the starts in that order.
    pub fn arranged(costs: Vec<u32>, mut layers: Layers, order: Order, random: &mut impl Rng) -> Input {
        fn arrange<T>(line: &mut [T], order: Order, random: &mut impl Rng) {
            match order {
                Order::Shuffled => line.shuffle(random),
                Order::Reversed => line.reverse(),
                Order::Sorted => {}
            }
        }
        let mut meters: Vec<(u32, u32)> = costs.into_iter().zip(layers[0].clone()).collect();
        arrange(&mut meters, order, random);
        layers[1..].iter_mut().for_each(|month| arrange(month, order, random));
        let (costs, starts) = meters.into_iter().unzip();
        layers[0] = starts;
        Input { costs, layers }
    }

    pub fn write(&self, out: &mut impl Write) -> io::Result<()> {
        writeln!(out, "{} {}", self.costs.len(), self.layers.len() - 1)?;
        for line in [&self.costs].into_iter().chain(&self.layers) {
            for (index, value) in line.iter().enumerate() {
                write!(out, "{value}{}", if index + 1 < line.len() { ' ' } else { '\n' })?;
            }
        }
        Ok(())
    }
}
