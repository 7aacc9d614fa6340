//! The length of a row, or a number of lines, as an expression of earlier values.

/// A value at the start of a line: the line's shape, and its place there.
#[derive(Clone, Copy, PartialEq)]
pub struct Field {
    pub shape: usize,
    pub index: usize,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Term {
    Field(Field),
    /// The number of a repeated line, from 1.
    Counter,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Length {
    Fixed(i64),
    Linear {
        term: Term,
        times: i64,
        plus: i64,
    },
    Sum(Term, Term),
    /// The first less the second, plus a number.
    Difference(Term, Term, i64),
    Product(Term, Term),
    /// How many pairs so many things make.
    Pairs(Term),
    PowerOfTwo(Term),
}

/// The multiples and offsets of one value that tasks use, each with its cost. `n + 1` lines cost more than `n` lines and
/// one line, which is the likelier reading, and `2 * n` lines more than twice `n` lines.
const LINEAR: [(i64, i64, u32); 10] = [
    (1, 0, 0),
    (1, -1, 4),
    (1, -2, 12),
    (2, 0, 14),
    (1, 1, 16),
    (2, -1, 16),
    (3, 0, 18),
    (2, 1, 20),
    (1, 2, 20),
    (4, 0, 20),
];
const COST_OF_FIXED: u32 = 35;

impl Length {
    pub fn of(term: Term) -> Length {
        Length::Linear { term, times: 1, plus: 0 }
    }

    /// All that can be made of these values, the cheapest first.
    pub fn all(fields: &[Field], has_counter: bool) -> Vec<Length> {
        let mut all = Vec::new();
        for (index, &field) in fields.iter().enumerate() {
            let term = Term::Field(field);
            all.extend(LINEAR.map(|(times, plus, _)| Length::Linear { term, times, plus }));
            all.extend([Length::Pairs(term), Length::PowerOfTwo(term), Length::Product(term, term)]);
            for other in fields[..index].iter().copied().map(Term::Field) {
                all.extend([
                    Length::Sum(other, term),
                    Length::Product(other, term),
                    Length::Difference(other, term, 0),
                ]);
            }
            all.extend(
                [0, 1]
                    .map(|plus| Length::Difference(term, Term::Counter, plus))
                    .into_iter()
                    .filter(|_| has_counter),
            );
        }
        all.extend(
            [0, 1]
                .map(|plus| Length::Linear { term: Term::Counter, times: 1, plus })
                .into_iter()
                .filter(|_| has_counter),
        );
        all.sort_by_key(|length| length.cost());
        all
    }

    pub fn cost(self) -> u32 {
        match self {
            Length::Fixed(_) => COST_OF_FIXED,
            Length::Linear { times, plus, .. } => {
                LINEAR.iter().find(|own| (own.0, own.1) == (times, plus)).map_or(COST_OF_FIXED, |own| own.2)
            }
            Length::Difference(_, Term::Counter, _) => 4,
            Length::Product(..) | Length::Pairs(_) | Length::PowerOfTwo(_) => 14,
            Length::Sum(..) | Length::Difference(..) => 17,
        }
    }

    pub fn terms(self) -> Vec<Term> {
        match self {
            Length::Fixed(_) => Vec::new(),
            Length::Linear { term, .. } | Length::Pairs(term) | Length::PowerOfTwo(term) => vec![term],
            Length::Sum(first, second)
            | Length::Difference(first, second, _)
            | Length::Product(first, second) => vec![first, second],
        }
    }

    /// None if it is negative, or too large for any file.
    pub fn value(self, of: impl Fn(Term) -> Option<i64>) -> Option<usize> {
        let value = match self {
            Length::Fixed(value) => value,
            Length::Linear { term, times, plus } => of(term)?.checked_mul(times)?.checked_add(plus)?,
            Length::Sum(first, second) => of(first)?.checked_add(of(second)?)?,
            Length::Difference(first, second, plus) => {
                of(first)?.checked_sub(of(second)?)?.checked_add(plus)?
            }
            Length::Product(first, second) => of(first)?.checked_mul(of(second)?)?,
            Length::Pairs(term) => of(term)?.checked_mul(of(term)?.checked_sub(1)?)? / 2,
            Length::PowerOfTwo(term) => 2i64.checked_pow(of(term)?.try_into().ok()?)?,
        };
        value.try_into().ok()
    }

    /// In the notation, whose counters start at `base`.
    pub fn text(self, base: i64, name: impl Fn(Term) -> String) -> String {
        let with = |text: String, plus: i64| match plus {
            0 => text,
            1.. => format!("{text} + {plus}"),
            _ => format!("{text} - {}", -plus),
        };
        let shift = |term: Term| if term == Term::Counter { 1 - base } else { 0 };
        match self {
            Length::Fixed(value) => value.to_string(),
            Length::Linear { term, times: 1, plus } => with(name(term), plus + shift(term)),
            Length::Linear { term, times, plus } => with(format!("{times} * {}", name(term)), plus),
            Length::Sum(first, second) => format!("{} + {}", name(first), name(second)),
            Length::Difference(first, second, plus) => {
                with(format!("{} - {}", name(first), name(second)), plus - shift(second))
            }
            Length::Product(first, second) => format!("{} * {}", name(first), name(second)),
            Length::Pairs(term) => format!("{0} * ({0} - 1) / 2", name(term)),
            Length::PowerOfTwo(term) => format!("2 ^ {}", name(term)),
        }
    }
}
