//! The shapes that `random` knows, by name. Each is a pure function of its sizes and of the random stream.
//!
//! A shape's bytes are promised like all of `random`'s, so none uses floating point, and a better shape
//! gets a new name.

pub mod figures;
mod frequencies;
pub mod graphs;
mod grids;
pub mod labels;
mod numbers;
mod orders;
pub mod pairs;
mod patterns;
mod pools;
pub mod states;
mod ties;

pub use frequencies::Frequency;
pub use grids::GridShape;
pub use numbers::NumberKind;
pub use orders::OrderShape;
pub use patterns::Pattern;
pub use pools::{Pool, distinct_values, make_distinct};
pub use ties::Tie;

use crate::notation::index::VarId;
use crate::notation::interval::Interval;
use crate::notation::rng::SeededRng;

/// What gives the values of one variable their form.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Shape {
    Pool(Pool),
    Frequency(Frequency),
    Numbers(NumberKind),
    Order(OrderShape),
    Pattern(Pattern),
    Tie(Tie),
    Grid(GridShape),
}

pub fn of_values() -> impl Iterator<Item = (&'static str, Shape)> {
    fn listed<T: Copy>(
        names: &'static [(&'static str, T)],
        wrap: fn(T) -> Shape,
    ) -> impl Iterator<Item = (&'static str, Shape)> {
        names.iter().map(move |&(name, shape)| (name, wrap(shape)))
    }
    listed(&pools::NAMES, Shape::Pool)
        .chain(listed(&frequencies::NAMES, Shape::Frequency))
        .chain(listed(&numbers::NAMES, Shape::Numbers))
        .chain(listed(&orders::NAMES, Shape::Order))
        .chain(listed(&patterns::NAMES, Shape::Pattern))
        .chain(listed(&ties::NAMES, Shape::Tie))
        .chain(listed(&grids::NAMES, Shape::Grid))
}

/// The parts of a table that a shape is given to, one at a time, or the one half of an array that gets it.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Direction {
    Across,
    Down,
    Whole,
    First,
    Last,
}

pub const DIRECTIONS: [(&str, Direction); 5] = [
    ("across", Direction::Across),
    ("down", Direction::Down),
    ("whole", Direction::Whole),
    ("first", Direction::First),
    ("last", Direction::Last),
];

/// A shape as a command gives it.
#[derive(Debug, Clone, PartialEq)]
pub struct ShapeStep {
    pub shape: Shape,
    pub amount: Option<i128>,
    pub partner: Option<VarId>,
    pub direction: Option<Direction>,
}

/// What a shape has to work with.
pub struct ShapeInput<'a> {
    /// Never empty, and within 65 bits.
    pub range: Interval,
    /// The number in the shape's brackets.
    pub amount: Option<i128>,
    pub rng: &'a mut SeededRng,
}

impl ShapeInput<'_> {
    fn any(&mut self) -> i128 {
        self.rng.between(self.range.low, self.range.high)
    }

    fn inside(&self, value: i128) -> i128 {
        value.clamp(self.range.low, self.range.high)
    }

    /// The amount, as a count of at least 1.
    fn count_or(&self, usual: usize) -> usize {
        self.amount.map_or(usual, |amount| amount.min(1 << 40) as usize).max(1)
    }

    /// From 1 to `most`, with each number of bits equally likely.
    fn magnitude(&mut self, most: i128) -> i128 {
        let bits = self.rng.between(0, most.max(1).ilog2().into());
        self.rng.between(1 << bits, ((2 << bits) - 1).min(most.max(1)))
    }
}

/// Why a shape cannot be made, as the end of a sentence.
pub type Shaped = Result<(), &'static str>;

impl ShapeStep {
    /// `values` is a table with rows of `width`. `low` and `high` narrow `range` for the steps that follow, and
    /// a flaw may leave it, as far as `bounds`.
    pub fn apply(
        &self,
        values: &mut [i128],
        width: usize,
        (range, bounds): (&mut Interval, Interval),
        partner: &[i128],
        rng: &mut SeededRng,
    ) -> Shaped {
        if values.is_empty() {
            return Ok(());
        }
        let own =
            if let Shape::Pool(pool) = self.shape { pool.narrowed(*range, self.amount) } else { *range };
        if !matches!(self.direction, Some(Direction::First | Direction::Last)) {
            *range = own;
        }
        let mut canvas =
            ShapeInput { range: if self.is_flaw() { bounds } else { own }, amount: self.amount, rng };
        let mut shape = |part: &mut [i128]| {
            match self.shape {
                Shape::Pool(pool) => return pool.fill(part, &mut canvas),
                Shape::Frequency(frequency) => return frequency.fill(part, &mut canvas),
                Shape::Numbers(kind) => return kind.fill(part, &mut canvas),
                Shape::Order(order) => order.arrange(part, &mut canvas),
                Shape::Pattern(pattern) => pattern.fill(part, &mut canvas),
                Shape::Tie(tie) => tie.fill(part, partner, &mut canvas),
                Shape::Grid(grid) => grid.fill(part, width, &mut canvas),
            }
            Ok(())
        };
        let half = values.len() / 2;
        match self.direction.unwrap_or(self.usual_direction()) {
            Direction::Whole => shape(values),
            Direction::First if half == 0 => Ok(()),
            Direction::First => shape(&mut values[..half]),
            Direction::Last => shape(&mut values[half..]),
            Direction::Across => values.chunks_mut(width).try_for_each(shape),
            Direction::Down => (0..width).try_for_each(|first| {
                let mut column: Vec<i128> = values[first..].iter().step_by(width).copied().collect();
                shape(&mut column)?;
                values[first..].iter_mut().step_by(width).zip(column).for_each(|(cell, new)| *cell = new);
                Ok(())
            }),
        }
    }

    /// Whether it changes only a value or two.
    pub fn is_flaw(&self) -> bool {
        matches!(self.shape, Shape::Pool(Pool::Dip | Pool::Spike | Pool::Transfer))
    }

    fn usual_direction(&self) -> Direction {
        match self.shape {
            Shape::Order(_) | Shape::Pattern(_) | Shape::Tie(Tie::Along | Tie::Against) => Direction::Across,
            _ => Direction::Whole,
        }
    }
}
