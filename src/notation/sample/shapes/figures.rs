//! Shapes of polygons, and points in general position.

use std::cmp::Reverse;
use std::collections::{BTreeSet, BinaryHeap};

use super::distinct_values;
use crate::notation::expr::Binary;
use crate::notation::geometry::{Point, cross, minus, turn};
use crate::notation::interval::Interval;
use crate::notation::rng::SeededRng;

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum FigureShape {
    Convex,
    Tight,
    Sliver,
    Scattered,
    Star,
    Comb,
    Spiral,
    /// These two only join the points that there are.
    Fan,
    Monotone,
}

pub const NAMES: [(&str, FigureShape); 9] = [
    ("convex", FigureShape::Convex),
    ("tight", FigureShape::Tight),
    ("sliver", FigureShape::Sliver),
    ("scattered", FigureShape::Scattered),
    ("star", FigureShape::Star),
    ("comb", FigureShape::Comb),
    ("spiral", FigureShape::Spiral),
    ("fan", FigureShape::Fan),
    ("monotone", FigureShape::Monotone),
];

/// A small convex polygon is chosen among the vertices of one with so many more in each quarter.
const SPARE_IN_A_QUARTER: usize = 3;
const NO_ROOM: &str = "the coordinates leave no room for so many points in this shape";

impl FigureShape {
    /// How many points it can place within these ranges, counted up to `enough`.
    pub fn capacity(self, ranges: [Interval; 2], enough: usize) -> usize {
        let size @ [width, height] = ranges.map(|range| range.count() - 1);
        let most = match self {
            _ if width < 1 || height < 1 => 0,
            FigureShape::Convex | FigureShape::Tight | FigureShape::Sliver => {
                4 + 4 * shortest_chain(size, enough.div_ceil(4)).len() as i128
            }
            FigureShape::Scattered => modulus(size),
            FigureShape::Star => 4 + 4 * spokes(size, enough.div_ceil(4)).len() as i128,
            FigureShape::Comb if height < 3 => 0,
            FigureShape::Comb => 2 * width + 2,
            FigureShape::Spiral => 2 * ((width - 1).min(height) - 4).max(0),
            FigureShape::Fan | FigureShape::Monotone => (width + 1).saturating_mul(height + 1),
        };
        most.min(enough as i128) as usize
    }

    pub fn joins_points(self) -> bool {
        matches!(self, FigureShape::Fan | FigureShape::Monotone)
    }

    /// A polygon goes counter-clockwise. Points that are only joined must differ.
    pub fn fill(
        self,
        points: &mut Vec<Point>,
        ranges: [Interval; 2],
        rng: &mut SeededRng,
    ) -> Result<(), &'static str> {
        let (count, size) = (points.len(), ranges.map(|range| range.count() - 1));
        if count == 0 {
            return Ok(());
        }
        if self.capacity(ranges, count) < count {
            return Err(NO_ROOM);
        }
        // The least of the doubled sides at which the polygon fits.
        let least = |size_of: &dyn Fn(i128) -> Point| {
            let mut sizes = (0..66).map(|power| size_of(1 << power));
            sizes
                .find(|size| self.capacity(size.map(|side| Interval::new(0, side)), count) >= count)
                .unwrap_or(size)
        };
        let own = match self {
            FigureShape::Tight => least(&|side| size.map(|most| most.min(side))),
            FigureShape::Sliver => least(&|side| [size[0], size[1].min(side)]),
            _ => size,
        };
        let made = match self {
            FigureShape::Fan | FigureShape::Monotone => {
                if self == FigureShape::Fan {
                    fan(points)
                } else {
                    monotone(points)
                }
                return Ok(());
            }
            FigureShape::Scattered => scattered(count, own, rng),
            FigureShape::Star if count > 4 => star(count, own, rng),
            FigureShape::Comb if count > 3 => comb(count, own, rng),
            FigureShape::Spiral if count > 3 => spiral(count, own),
            _ => convex(count, own, rng),
        };
        *points = made
            .into_iter()
            .map(|point| [0, 1].map(|side| ranges[side].high - own[side] + point[side]))
            .collect();
        points.rotate_left(rng.below(count));
        Ok(())
    }
}

/// The directions that point up and to the right, the shortest first, as measured against a box of this size.
fn directions([width, height]: Point) -> impl Iterator<Item = Point> {
    // As in the Stern-Brocot tree, each is the sum of its two neighbours.
    let between = move |low: Point, high: Point| {
        Reverse(((low[0] + high[0]) * height + (low[1] + high[1]) * width, low, high))
    };
    let mut waiting = BinaryHeap::from([between([1, 0], [0, 1])]);
    std::iter::from_fn(move || {
        let Reverse((_, low, high)) = waiting.pop()?;
        let own = [low[0] + high[0], low[1] + high[1]];
        waiting.extend([between(low, own), between(own, high)]);
        Some(own)
    })
}

/// As many of the sides as fit into a quarter of the box, where a level and an upright side also need room.
fn chain(size: Point, sides: impl Iterator<Item = Point>) -> Vec<Point> {
    let mut room = size.map(|side| (side - 1) / 2);
    let fits = |side: &Point| {
        room = minus(room, *side);
        room[0] >= 0 && room[1] >= 0
    };
    sides.take_while(fits).collect()
}

fn shortest_chain(size: Point, most: usize) -> Vec<Point> {
    chain(size, directions(size).take(most))
}

/// Sides of random slopes. None if the box has no room to spare for them.
fn random_chain(size: Point, count: usize, rng: &mut SeededRng) -> Option<Vec<Point>> {
    let [across, up] = size.map(|side| (side - 1) * 9 / 10 / count as i128);
    let mut slopes = BTreeSet::new();
    let sides = std::iter::repeat_with(|| [rng.between(1, across.max(1)), rng.between(1, up.max(1))]);
    let is_new = |side: &Point| {
        Binary::Gcd.apply(side[0], side[1]).is_ok_and(|gcd| slopes.insert(side.map(|part| part / gcd)))
    };
    let mut sides: Vec<Point> = sides.take(3 * count).filter(is_new).take(count).collect();
    if chain(size, sides.iter().copied()).len() < sides.len() {
        sides.iter_mut().for_each(|side| *side = side.map(|part| (part + 1) / 2));
        sides.sort_by(|&one, &other| cross(one, other));
        sides.dedup_by(|one, other| cross(*one, *other).is_eq());
    }
    Some(chain(size, sides.into_iter())).filter(|sides| sides.len() + SPARE_IN_A_QUARTER >= count)
}

/// Some of the vertices of a polygon that touches all four sides of the box.
fn convex(count: usize, size @ [width, height]: Point, rng: &mut SeededRng) -> Vec<Point> {
    let in_a_quarter = count.saturating_sub(1) / 4 + SPARE_IN_A_QUARTER;
    let mut points = Vec::new();
    for (right, is_top) in [(true, false), (true, true), (false, true), (false, false)] {
        let mut sides =
            random_chain(size, in_a_quarter, rng).unwrap_or_else(|| shortest_chain(size, in_a_quarter));
        sides.sort_by(|&one, &other| cross(other, one));
        // Each quarter is built as the lower right one, by distances from its corner, and then mirrored.
        let mut at = [sides.iter().map(|side| side[0]).sum(), 0];
        let mut quarter = vec![at];
        quarter.extend(sides.iter().map(|side| {
            at = [at[0] - side[0], at[1] + side[1]];
            at
        }));
        if right == is_top {
            quarter.reverse();
        }
        points.extend(
            quarter
                .into_iter()
                .map(|[x, y]| [if right { width - x } else { x }, if is_top { height - y } else { y }]),
        );
    }
    let mut kept = distinct_values(count, Interval::new(0, points.len() as i128 - 1), rng);
    kept.sort_unstable();
    kept.into_iter().map(|index| points[index as usize]).collect()
}

/// The greatest prime that the box has room for, within 2^62.
fn modulus([width, height]: Point) -> i128 {
    let mut candidates = (2..=(width.min(height) + 1).min(1 << 62)).rev();
    candidates.find(|&number| primal_check::miller_rabin(number as u64)).unwrap_or(0)
}

/// A line meets a parabola modulo a prime in two points at most.
fn scattered(count: usize, size: Point, rng: &mut SeededRng) -> Vec<Point> {
    let prime = modulus(size);
    let [square, linear, constant] = [1, 0, 0].map(|least| rng.between(least, prime - 1));
    let stretch = size.map(|side| side / (prime - 1));
    let point =
        |x: i128| [x * stretch[0], ((square * x + linear) % prime * x + constant) % prime * stretch[1]];
    distinct_values(count, Interval::new(0, prime - 1), rng).into_iter().map(point).collect()
}

/// The directions that reach from the box's centre to a point in one quarter of it.
fn spokes(size: Point, most: usize) -> Vec<Point> {
    directions(size)
        .take(most)
        .take_while(|spoke| spoke[0] <= size[0] / 2 && spoke[1] <= size[1] / 2)
        .collect()
}

/// Long and short spokes in turn.
fn star(count: usize, size: Point, rng: &mut SeededRng) -> Vec<Point> {
    let (centre, all) = (size.map(|side| side / 2), spokes(size, count.div_ceil(4)));
    let mut rays: Vec<Point> = Vec::new();
    for (quarter, (axis, signs)) in
        [([1, 0], [1, 1]), ([0, 1], [-1, 1]), ([-1, 0], [-1, -1]), ([0, -1], [1, -1])].into_iter().enumerate()
    {
        let mut own: Vec<Point> = all[..(count - 1 - quarter) / 4]
            .iter()
            .map(|spoke| [spoke[0] * signs[0], spoke[1] * signs[1]])
            .collect();
        own.sort_by(|&one, &other| cross(other, one));
        rays.extend([axis].into_iter().chain(own));
    }
    let end = |(index, ray): (usize, Point)| {
        let reach = (0..2)
            .filter(|&side| ray[side] != 0)
            .map(|side| centre[side] / ray[side].abs())
            .min()
            .unwrap_or(1);
        let length = if index % 2 == 0 { reach } else { rng.between(1, (reach / 4).max(1)) };
        [0, 1].map(|side| centre[side] + ray[side] * length)
    };
    rays.into_iter().enumerate().map(end).collect()
}

/// Tall teeth on a flat back. An odd vertex dents the back.
fn comb(count: usize, [width, height]: Point, rng: &mut SeededRng) -> Vec<Point> {
    let (columns, back) = ((count as i128 - 2) / 2, 1 + height / 20);
    let mut points = vec![[0, 1]];
    points.extend((count % 2 == 1).then_some([width / 2, 0]));
    points.push([width, 1]);
    for column in (0..columns).rev() {
        let top = if column % 2 == 0 { rng.between(height - height / 4, height) } else { back + 1 };
        points.extend([column + 1, column].map(|edge| [width * edge / columns, top]));
    }
    points
}

/// A corridor that winds inward: along its outer wall, and back along its inner one.
fn spiral(count: usize, [width, height]: Point) -> Vec<Point> {
    let (corners, odd) = (count as i128 / 2, count as i128 % 2);
    let gap = [width - 1, height].map(|side| side / (corners + 4));
    // The wall of each stretch fixes one coordinate. The walls end level with each other.
    let wall = |stretch: i128, is_inner: bool| {
        let inset = 2 * stretch.div_euclid(4) + i128::from(is_inner && stretch < corners - 1);
        match stretch % 4 {
            -1 => odd,
            0 => inset * gap[1],
            1 => width - inset * gap[0],
            2 => height - inset * gap[1],
            _ => odd + inset * gap[0],
        }
    };
    let corner = |index: i128, is_inner: bool| {
        let [before, after] = [index - 1, index].map(|stretch| wall(stretch, is_inner));
        if index % 2 == 0 { [before, after] } else { [after, before] }
    };
    let (outer, inner) =
        ((0..corners).map(|index| corner(index, false)), (0..corners).rev().map(|index| corner(index, true)));
    outer.chain(inner).chain((odd == 1).then_some([0, gap[1] / 2])).collect()
}

/// By their direction from the leftmost.
fn fan(points: &mut [Point]) {
    points.sort_unstable();
    let Some((&mut pivot, rest)) = points.split_first_mut() else { return };
    rest.sort_by(|&one, &other| turn(pivot, other, one));
    let Some(&last) = rest.last() else { return };
    let before_last_ray = rest.partition_point(|&point| turn(pivot, point, last).is_ne());
    rest[before_last_ray..].reverse();
}

/// To the right along those below the line between the two ends, and back along those above it.
fn monotone(points: &mut Vec<Point>) {
    points.sort_unstable();
    let (first, last) = (points[0], points[points.len() - 1]);
    let has_upper = points.iter().any(|&point| turn(first, last, point).is_gt());
    let is_upper = |point: &Point| {
        turn(first, last, *point).is_gt() || (!has_upper && turn(first, last, *point).is_eq())
    };
    let (upper, lower): (Vec<Point>, Vec<Point>) = points.iter().partition(|point| is_upper(point));
    *points = lower.into_iter().chain(upper.into_iter().rev()).collect();
}
