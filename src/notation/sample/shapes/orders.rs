//! Shapes that put an array's values in an order.

use super::Canvas;

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Order {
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

pub const NAMES: [(&str, Order); 14] = [
    ("sorted", Order::Sorted),
    ("reversed", Order::Reversed),
    ("shuffled", Order::Shuffled),
    ("nearly-sorted", Order::NearlySorted),
    ("rotated", Order::Rotated),
    ("zigzag", Order::Zigzag),
    ("mountain", Order::Mountain),
    ("valley", Order::Valley),
    ("runs", Order::Runs),
    ("periodic", Order::Periodic),
    ("palindrome", Order::Palindrome),
    ("cycle", Order::Cycle),
    ("quicksort", Order::Quicksort),
    ("median-of-three", Order::MedianOfThree),
];

/// Puts at each place the value whose rank `rank_at` gives.
fn by_rank(values: &mut [i128], rank_at: impl Fn(usize) -> usize) {
    let mut sorted = values.to_vec();
    sorted.sort_unstable();
    values.iter_mut().enumerate().for_each(|(place, value)| *value = sorted[rank_at(place)]);
}

impl Order {
    pub fn arrange(self, values: &mut [i128], canvas: &mut Canvas) {
        let (count, last) = (values.len(), values.len() - 1);
        let peaked = |place: usize| (2 * place).min(2 * (last - place) + 1);
        match self {
            Order::Sorted => values.sort_unstable(),
            Order::Reversed => by_rank(values, |place| last - place),
            Order::Shuffled => canvas.rng.shuffle(values),
            Order::NearlySorted => {
                values.sort_unstable();
                for _ in 0..canvas.count_or(count.isqrt() / 4).min(count) {
                    values.swap(canvas.rng.below(count), canvas.rng.below(count));
                }
            }
            Order::Rotated => {
                let shift = canvas.count_or(1);
                by_rank(values, |place| (place + shift) % count);
            }
            Order::Zigzag => {
                by_rank(values, |place| if place % 2 == 0 { place / 2 } else { last - place / 2 })
            }
            Order::Mountain => by_rank(values, peaked),
            Order::Valley => by_rank(values, |place| last - peaked(place)),
            Order::Runs => {
                values.chunks_mut(canvas.count_or(count.isqrt() + 1)).for_each(<[i128]>::sort_unstable)
            }
            Order::Periodic => {
                let period = canvas.count_or(count.isqrt());
                (period..count).for_each(|place| values[place] = values[place - period]);
            }
            Order::Palindrome => (0..count / 2).for_each(|place| values[last - place] = values[place]),
            Order::Cycle => {
                values.sort_unstable();
                (1..count).rev().for_each(|place| values.swap(place, canvas.rng.below(place)));
            }
            // The middle of each part that is left holds that part's greatest value.
            Order::Quicksort => {
                values.sort_unstable();
                (2..count).for_each(|place| values.swap(place, place / 2));
            }
            // Musser's sequence (1997), on the longest start whose length is a multiple of four.
            Order::MedianOfThree => {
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
