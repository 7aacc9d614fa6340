//! The well-known sequences of words, in any values.

use super::ShapeInput;

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Pattern {
    Alternating,
    Halves,
    ThueMorse,
    FibonacciWord,
    Ruler,
    Brackets,
    Phases,
}

pub const NAMES: [(&str, Pattern); 7] = [
    ("alternating", Pattern::Alternating),
    ("halves", Pattern::Halves),
    ("thue-morse", Pattern::ThueMorse),
    ("fibonacci-word", Pattern::FibonacciWord),
    ("ruler", Pattern::Ruler),
    ("brackets", Pattern::Brackets),
    ("phases", Pattern::Phases),
];

impl Pattern {
    pub fn fill(self, values: &mut [i128], canvas: &mut ShapeInput) {
        let (low, high, count) = (canvas.range.low, canvas.range.high, values.len());
        let either = |is_second: bool| if is_second { high } else { low };
        let mut depth = 0;
        for (place, value) in values.iter_mut().enumerate() {
            *value = match self {
                Pattern::Alternating => either(place % 2 == 1),
                Pattern::Halves => either(place >= count / 2),
                Pattern::ThueMorse => either(place.count_ones() % 2 == 1),
                Pattern::FibonacciWord => either(ends_in_one(place)),
                Pattern::Ruler => canvas.inside(low + i128::from((place + 1).trailing_zeros())),
                Pattern::Phases => {
                    low + (place / canvas.count_or(count.isqrt())) as i128 % canvas.range.count()
                }
                Pattern::Brackets => {
                    let opens = depth == 0 || (depth + 1 < count - place && canvas.rng.one_in(2));
                    depth = if opens { depth + 1 } else { depth - 1 };
                    canvas.inside(low + i128::from(!opens))
                }
            };
        }
    }
}

/// Whether the number's greedy sum of Fibonacci numbers has a 1.
fn ends_in_one(mut number: usize) -> bool {
    let (mut term, mut next) = (1, 2);
    while next <= number {
        (term, next) = (next, term + next);
    }
    while number > 1 {
        if term <= number {
            number -= term;
        }
        (term, next) = (next - term, term);
    }
    number == 1
}
