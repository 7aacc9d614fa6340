//! The shapes of the meters' hidden histories.

use clap::ValueEnum;
use rand::Rng;

use crate::input::Layers;
use crate::Options;

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub enum Family {
    /// Histories that cross at random
    Rising,
    /// Steps as small as the gaps between meters, so that every month constrains the next
    Creeping,
    /// Each meter steps to where the next one was, so that one choice shifts all the others
    Chain,
    /// The meters drift in a line, too slowly to trade places except in one month halfway
    Convoy,
    /// Each month lies above the whole of the one before, so that all meters want the same readings
    Apart,
    /// Nothing is ever used, and the answer is 0
    Still,
    /// From near the least reading to near the largest, for an answer with many odd digits
    Steep,
    /// From the least reading to the largest
    Full,
    /// The statement's tests
    #[value(name = "2ocen")]
    Second,
    #[value(name = "3ocen")]
    Third,
    #[value(name = "4ocen")]
    Fourth,
}

/// Sorted layers, each at least the one before it, place by place.
pub fn layers(options: &Options, random: &mut impl Rng) -> Layers {
    let mut layers = vec![Vec::new(); options.m as usize + 1];
    for meter in 0..options.n {
        for (layer, reading) in layers.iter_mut().zip(history(options, meter, random)) {
            layer.push(options.values.map_or(reading, |values| rounded(reading, values, options.max)));
        }
    }
    if options.zero_start {
        layers[0].fill(0);
    }
    layers.iter_mut().for_each(|layer| layer.sort_unstable());
    layers
}

fn rounded(reading: u32, values: u32, max: u32) -> u32 {
    let level = u64::from(reading) * u64::from(values) / (u64::from(max) + 1);
    (level * u64::from(max) / u64::from(values - 1)) as u32
}

fn history(options: &Options, meter: u32, random: &mut impl Rng) -> Vec<u32> {
    let Options { n, m, max, .. } = *options;
    let share = |part: u32, whole: u32| (u64::from(max) * u64::from(part) / u64::from(whole)) as u32;
    let mut history: Vec<u32> = match options.family {
        Family::Creeping => {
            // All the steps together take about half of the range at most.
            let step = (max / n).saturating_mul(3).min(max / m).max(1);
            let mut reading = random.random_range(0..=max - (step * m / 2).min(max));
            let next = |_| {
                let rise = if random.random_ratio(1, 8) { 0 } else { random.random_range(0..=step) };
                let before = reading;
                reading = (before + rise).min(max);
                before
            };
            (0..=m).map(next).collect()
        }
        Family::Chain => (0..=m).map(|month| share(meter + month, n + m - 1)).collect(),
        Family::Convoy => {
            let gap = u64::from(max / (n + 3));
            let drift = (3 * gap).min(gap.saturating_sub(1) * u64::from(m));
            let place = |month| u64::from(meter + u32::from(month > m / 2));
            (0..=m)
                .map(|month| (place(month) * gap + drift * u64::from(month) / u64::from(m)) as u32)
                .collect()
        }
        Family::Apart => {
            (0..=m).map(|month| random.random_range(share(month, m + 1)..=share(month + 1, m + 1))).collect()
        }
        Family::Still => vec![random.random_range(0..=max); m as usize + 1],
        Family::Steep => {
            let margins = (0..=m).map(|month| (month, random.random_range(0..=max / 100)));
            margins.map(|(month, margin)| if 2 * month <= m { margin } else { max - margin }).collect()
        }
        Family::Full => (0..=m).map(|month| if month == 0 { 0 } else { max }).collect(),
        _ => (0..=m).map(|_| random.random_range(0..=max)).collect(),
    };
    history.sort_unstable();
    history
}
