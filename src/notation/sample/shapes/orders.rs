//! Shapes that put an array's values in an order.

use super::ShapeInput;

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum OrderShape {
    Sorted,
    Reversed,
    Shuffled,
    NearlySorted,
    Rotated,
    Zigzag,
    Mountain,
    Valley,
    Runs,
    Periodic,
    Palindrome,
    Cycle,
    Quicksort,
    MedianOfThree,
}

pub const NAMES: [(&str, OrderShape); 14] = [
    ("sorted", OrderShape::Sorted),
    ("reversed", OrderShape::Reversed),
    ("shuffled", OrderShape::Shuffled),
    ("nearly-sorted", OrderShape::NearlySorted),
    ("rotated", OrderShape::Rotated),
    ("zigzag", OrderShape::Zigzag),
    ("mountain", OrderShape::Mountain),
    ("valley", OrderShape::Valley),
    ("runs", OrderShape::Runs),
    ("periodic", OrderShape::Periodic),
    ("palindrome", OrderShape::Palindrome),
    ("cycle", OrderShape::Cycle),
    ("quicksort", OrderShape::Quicksort),
    ("median-of-three", OrderShape::MedianOfThree),
];

/// Puts at each place the value whose rank `rank_at` gives.
fn by_rank(values: &mut [i128], rank_at: impl Fn(usize) -> usize) {
    let mut sorted = values.to_vec();
    sorted.sort_unstable();
    values.iter_mut().enumerate().for_each(|(place, value)| *value = sorted[rank_at(place)]);
}

impl OrderShape {
    pub fn arrange(self, values: &mut [i128], canvas: &mut ShapeInput) {
        let (count, last) = (values.len(), values.len() - 1);
        let peaked = |place: usize| (2 * place).min(2 * (last - place) + 1);
        match self {
            OrderShape::Sorted => values.sort_unstable(),
            OrderShape::Reversed => by_rank(values, |place| last - place),
            OrderShape::Shuffled => canvas.rng.shuffle(values),
            OrderShape::NearlySorted => {
                values.sort_unstable();
                for _ in 0..canvas.count_or(count.isqrt() / 4).min(count) {
                    values.swap(canvas.rng.below(count), canvas.rng.below(count));
                }
            }
            OrderShape::Rotated => {
                let shift = canvas.count_or(1);
                by_rank(values, |place| (place + shift) % count);
            }
            OrderShape::Zigzag => {
                by_rank(values, |place| if place % 2 == 0 { place / 2 } else { last - place / 2 })
            }
            OrderShape::Mountain => by_rank(values, peaked),
            OrderShape::Valley => by_rank(values, |place| last - peaked(place)),
            OrderShape::Runs => {
                values.chunks_mut(canvas.count_or(count.isqrt() + 1)).for_each(<[i128]>::sort_unstable)
            }
            OrderShape::Periodic => {
                let period = canvas.count_or(count.isqrt());
                (period..count).for_each(|place| values[place] = values[place - period]);
            }
            OrderShape::Palindrome => (0..count / 2).for_each(|place| values[last - place] = values[place]),
            OrderShape::Cycle => {
                values.sort_unstable();
                (1..count).rev().for_each(|place| values.swap(place, canvas.rng.below(place)));
            }
            // The middle of each part that is left holds that part's greatest value.
            OrderShape::Quicksort => {
                values.sort_unstable();
                (2..count).for_each(|place| values.swap(place, place / 2));
            }
            // Musser's sequence (1997), on the longest start whose length is a multiple of four.
            OrderShape::MedianOfThree => {
                let half = count / 4 * 2;
                by_rank(values, |place| match place {
                    _ if place >= 2 * half => place,
                    _ if place >= half => 2 * (place - half) + 1,
                    _ if place % 2 == 0 => place,
                    _ => half + place - 1,
                });
            }
        }
    }
}
