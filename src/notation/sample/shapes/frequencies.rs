//! Shapes that set how often each value occurs, against sampling and against splits by frequency.

use super::pools::TOO_FEW;
use super::{ShapeInput, Shaped, distinct_values};

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Frequency {
    Majority,
    NearMajority,
    Once,
    Equally,
    Staircase,
}

pub const NAMES: [(&str, Frequency); 5] = [
    ("majority", Frequency::Majority),
    ("near-majority", Frequency::NearMajority),
    ("once", Frequency::Once),
    ("equally", Frequency::Equally),
    ("staircase", Frequency::Staircase),
];

impl Frequency {
    pub fn fill(self, values: &mut [i128], canvas: &mut ShapeInput) -> Shaped {
        let count = values.len();
        match self {
            Frequency::Majority => plant(values, count / canvas.count_or(2) + 1, canvas),
            Frequency::NearMajority => plant(values, count / canvas.count_or(2), canvas),
            Frequency::Once => plant(values, 1, canvas),
            Frequency::Equally => {
                let kinds = canvas.count_or(count.isqrt()).min(count);
                deal(values, &Vec::from_iter((0..kinds).map(|kind| (count + kind) / kinds)), canvas)
            }
            Frequency::Staircase => {
                let kinds = ((8 * count + 1).isqrt() - 1) / 2;
                let mut copies = Vec::from_iter(1..=kinds);
                // What is left over goes to the commonest value, so that no two are equally common.
                copies[kinds - 1] += count - kinds * (kinds + 1) / 2;
                deal(values, &copies, canvas)
            }
        }
    }
}

/// Puts one value at exactly so many random places. The others keep what earlier shapes gave them.
fn plant(values: &mut [i128], copies: usize, canvas: &mut ShapeInput) -> Shaped {
    if canvas.range.count() < 2 {
        return Err(TOO_FEW);
    }
    let chosen = distinct_values(2, canvas.range, canvas.rng);
    values.iter_mut().filter(|value| **value == chosen[0]).for_each(|value| *value = chosen[1]);
    let mut places = Vec::from_iter(0..values.len());
    canvas.rng.shuffle(&mut places);
    places.into_iter().take(copies).for_each(|place| values[place] = chosen[0]);
    Ok(())
}

/// Gives each of some different values its number of copies, in random order.
fn deal(values: &mut [i128], copies: &[usize], canvas: &mut ShapeInput) -> Shaped {
    if canvas.range.count() < copies.len() as i128 {
        return Err(TOO_FEW);
    }
    let chosen = distinct_values(copies.len(), canvas.range, canvas.rng);
    let dealt =
        chosen.into_iter().zip(copies).flat_map(|(value, &copies)| std::iter::repeat_n(value, copies));
    values.iter_mut().zip(dealt).for_each(|(value, own)| *value = own);
    canvas.rng.shuffle(values);
    Ok(())
}
