//! Shapes that choose which values an array has.

use super::{ShapeInput, Shaped};
use crate::notation::interval::Interval;
use crate::notation::rng::SeededRng;

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Pool {
    Equal,
    Few,
    Twice,
    Distinct,
    Consecutive,
    Spaced,
    Extremes,
    Ends,
    Low,
    High,
    Magnitudes,
    MostlyMin,
    MostlyMax,
    Walk,
    Blocks,
    Inverted,
    Dip,
    Spike,
    Transfer,
}

pub const NAMES: [(&str, Pool); 19] = [
    ("equal", Pool::Equal),
    ("few", Pool::Few),
    ("twice", Pool::Twice),
    ("distinct", Pool::Distinct),
    ("consecutive", Pool::Consecutive),
    ("spaced", Pool::Spaced),
    ("extremes", Pool::Extremes),
    ("ends", Pool::Ends),
    ("low", Pool::Low),
    ("high", Pool::High),
    ("magnitudes", Pool::Magnitudes),
    ("mostly-min", Pool::MostlyMin),
    ("mostly-max", Pool::MostlyMax),
    ("walk", Pool::Walk),
    ("blocks", Pool::Blocks),
    ("inverted", Pool::Inverted),
    ("dip", Pool::Dip),
    ("spike", Pool::Spike),
    ("transfer", Pool::Transfer),
];

pub const TOO_FEW: &str = "its range has too few values";

/// In random order. The range must have enough.
pub fn distinct_values(count: usize, range: Interval, rng: &mut SeededRng) -> Vec<i128> {
    let top = (range.high - count as i128 + 1).max(range.low);
    let mut values: Vec<i128> = (0..count).map(|_| rng.between(range.low, top)).collect();
    values.sort_unstable();
    values.iter_mut().zip(0..).for_each(|(value, rank)| *value += rank);
    rng.shuffle(&mut values);
    values
}

/// Moves equal values apart, and keeps their order. Returns how many different values there were.
pub fn make_distinct(values: &mut [i128], range: Interval) -> usize {
    let mut places: Vec<usize> = (0..values.len()).collect();
    places.sort_by_key(|&place| values[place]);
    let different = places.chunk_by(|&first, &second| values[first] == values[second]).count();
    let mut least = range.low;
    for (rank, &place) in places.iter().enumerate() {
        let most = range.high - (places.len() - 1 - rank) as i128;
        values[place] = values[place].max(least).min(most);
        least = values[place] + 1;
    }
    different
}

impl Pool {
    pub fn narrowed(self, range: Interval, amount: Option<i128>) -> Interval {
        let count = amount.unwrap_or((range.count() / 100).max(2)).max(1);
        match self {
            Pool::Low => range.and(Interval::at_most(range.low + count - 1)),
            Pool::High => range.and(Interval::at_least(range.high - count + 1)),
            _ => range,
        }
    }

    pub fn fill(self, values: &mut [i128], canvas: &mut ShapeInput) -> Shaped {
        let (range @ Interval { low, high }, count) = (canvas.range, values.len());
        match self {
            Pool::Equal => values.fill(canvas.any()),
            Pool::Few => {
                let kinds = (canvas.count_or(3).min(count) as i128).min(range.count()) as usize;
                let chosen = distinct_values(kinds, range, canvas.rng);
                values.fill_with(|| chosen[canvas.rng.below(kinds)]);
            }
            Pool::Twice if range.count() < count.div_ceil(2) as i128 => return Err(TOO_FEW),
            Pool::Twice => {
                let chosen = distinct_values(count.div_ceil(2), range, canvas.rng);
                values.chunks_mut(2).zip(chosen).for_each(|(pair, value)| pair.fill(value));
                canvas.rng.shuffle(values);
            }
            Pool::Distinct | Pool::Consecutive if range.count() < count as i128 => return Err(TOO_FEW),
            Pool::Distinct => values.copy_from_slice(&distinct_values(count, range, canvas.rng)),
            Pool::Consecutive | Pool::Spaced => {
                let gaps = (count as i128 - 1).max(1);
                let span = if self == Pool::Spaced { high - low } else { gaps };
                values.iter_mut().zip(0..).for_each(|(value, rank)| *value = low + span * rank / gaps);
                canvas.rng.shuffle(values);
            }
            Pool::Extremes => values.fill_with(|| if canvas.rng.one_in(2) { low } else { high }),
            Pool::Ends => {
                // The least and the greatest move, so that a sorted or distinct array stays so.
                let least = (0..count).min_by_key(|&place| values[place]).unwrap_or(0);
                let greatest = (0..count).max_by_key(|&place| values[place]).unwrap_or(0);
                (values[least], values[greatest]) = (low, high);
            }
            Pool::Low | Pool::High => values.fill_with(|| canvas.any()),
            Pool::Magnitudes => {
                let centre = canvas.inside(0);
                values.fill_with(|| match centre == high || (centre > low && canvas.rng.one_in(2)) {
                    true => centre + 1 - canvas.magnitude(centre - low + 1),
                    false => centre - 1 + canvas.magnitude(high - centre + 1),
                });
            }
            Pool::MostlyMin | Pool::MostlyMax => {
                let (usual, rarity) = (if self == Pool::MostlyMin { low } else { high }, canvas.count_or(10));
                values.fill_with(|| if canvas.rng.one_in(rarity) { canvas.any() } else { usual });
            }
            Pool::Walk => {
                let step = canvas.amount.unwrap_or((range.count() / (2 * count.isqrt() as i128 + 2)).max(1));
                let mut at = canvas.any();
                values.fill_with(|| {
                    let next = at + canvas.rng.between(-step, step);
                    at = canvas.inside(next);
                    at
                });
            }
            Pool::Blocks => {
                let (length, mut at) = (canvas.count_or(count.isqrt() + 1), canvas.any());
                values.fill_with(|| {
                    if canvas.rng.one_in(length) {
                        at = canvas.any();
                    }
                    at
                });
            }
            Pool::Inverted => values.iter_mut().for_each(|value| *value = low + high - *value),
            Pool::Dip | Pool::Spike => self.change_one(values, canvas),
            Pool::Transfer if count < 2 => {}
            Pool::Transfer => {
                let giver = canvas.rng.below(count - 1);
                let room = (values[giver] - low).min(high - values[giver + 1]);
                let amount = canvas.magnitude(room).min(room).max(0);
                (values[giver], values[giver + 1]) = (values[giver] - amount, values[giver + 1] + amount);
            }
        }
        Ok(())
    }

    /// The amount is the place, in percent. A value at the end of its range moves the other way.
    fn change_one(self, values: &mut [i128], canvas: &mut ShapeInput) {
        let place = match canvas.amount {
            Some(percent) => (values.len() - 1) * percent.min(100) as usize / 100,
            None => canvas.rng.below(values.len()),
        };
        let old = canvas.inside(values[place]);
        let (below, above) = (old - canvas.range.low, canvas.range.high - old);
        let falls = if self == Pool::Dip { below > 0 } else { above == 0 };
        let new = if falls { old - canvas.magnitude(below) } else { old + canvas.magnitude(above) };
        values[place] = canvas.inside(new);
    }
}
