//! Makes a possible input impossible, by as little as can be.

use clap::ValueEnum;

use crate::input::Layers;

#[derive(Clone, Copy, ValueEnum)]
pub enum Place {
    First,
    Second,
    Middle,
    SecondLast,
    Last,
}

impl Place {
    fn among(self, count: usize) -> usize {
        match self {
            Place::First => 0,
            Place::Second => 1,
            Place::Middle => count / 2,
            Place::SecondLast => count.saturating_sub(2),
            Place::Last => count - 1,
        }
    }
}

/// Afterwards exactly one meter, at the nearest place where that can be done, falls by exactly one.
pub fn break_one(layers: &mut Layers, month: Place, rank: Place) -> Option<()> {
    let (months, meters) = (layers.len() - 1, layers[0].len());
    let starts_a_value =
        |layer: &[u32], index: usize| layer[index] > index.checked_sub(1).map_or(0, |below| layer[below]);
    let places = (0..months).flat_map(|before| (0..meters).map(move |index| (before, index)));
    let distance = |&(before, index): &(usize, usize)| {
        (before.abs_diff(month.among(months)), index.abs_diff(rank.among(meters)))
    };
    let (before, index) =
        places.filter(|&(before, index)| starts_a_value(&layers[before], index)).min_by_key(distance)?;
    let too_low = layers[before][index] - 1;
    layers[before + 1][..=index].iter_mut().for_each(|reading| *reading = too_low.min(*reading));
    Some(())
}
