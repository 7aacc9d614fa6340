//! `convex`, `simple_polygon` and `no_three_collinear`.

use std::cmp::Ordering;
use std::collections::BTreeSet;
use std::ops::Bound::{Excluded, Unbounded};

use super::property::{CheckResult, Elements, Property, Signature, Structure, Witness};
use crate::notation::geometry::{FARTHEST, Point, cross, minus, touch, turn};
use crate::notation::stop::Stop;

/// Each point sorts the directions to the others, so more than this would pass the limit on steps.
pub const MOST_IN_GENERAL_POSITION: usize = 10_000;

pub const CONVEX: Property = Property {
    name: "convex",
    usage: "convex(x, y)",
    arguments: Signature::Points,
    check: |elements| check(elements, convex),
    structure: Structure::Convex,
    cpp: "return convex(points_of(all));",
    words: |name, terms| (name, Vec::from_iter(terms.pairs.clone())),
};

pub const SIMPLE_POLYGON: Property = Property {
    name: "simple_polygon",
    usage: "simple_polygon(x, y)",
    check: |elements| check(elements, simple_polygon),
    structure: Structure::SimplePolygon,
    cpp: "return simple_polygon(points_of(all));",
    ..CONVEX
};

pub const NO_THREE_COLLINEAR: Property = Property {
    name: "no_three_collinear",
    usage: "no_three_collinear(x, y)",
    check: |elements| check(elements, no_three_collinear),
    structure: Structure::GeneralPosition,
    cpp: "return no_three_collinear(points_of(all));",
    ..CONVEX
};

/// The point at fault, if one is, and why. The test is given the number of the first point.
type Fault = Option<(Option<usize>, String)>;

fn check(elements: &mut dyn Elements, test: fn(&[Point], usize) -> Result<Fault, Stop>) -> CheckResult {
    let (mut points, mut flats) = (Vec::new(), Vec::new());
    elements.scan(&mut |element| {
        points.push(element.values);
        flats.push(element.flat);
        None
    })?;
    if points.iter().flatten().any(|coordinate| coordinate.unsigned_abs() >= FARTHEST) {
        return Err(Stop::Overflow);
    }
    let fault = test(&points, elements.base() as usize)?;
    Ok(fault.map(|(point, reason)| Witness { element: point.map(|point| flats[point]), reason }))
}

fn too_few(points: &[Point]) -> Fault {
    (points.len() < 3).then(|| (None, "a polygon has at least 3 vertices".to_owned()))
}

fn at(point: usize, reason: &str) -> Fault {
    Some((Some(point), reason.to_owned()))
}

/// A vertex between the one before it and the one after it.
fn corner(points: &[Point], vertex: usize) -> [Point; 3] {
    [points.len() - 1, 0, 1].map(|offset| points[(vertex + offset) % points.len()])
}

fn convex(points: &[Point], _: usize) -> Result<Fault, Stop> {
    let mut lowest = 0;
    let at_vertex = |vertex: usize| {
        let [before, own, after] = corner(points, vertex);
        lowest += usize::from(own < before && own < after);
        match turn(before, own, after) {
            Ordering::Less => at(vertex, "the boundary turns clockwise here"),
            Ordering::Equal => at(vertex, "it is on one line with its neighbours"),
            Ordering::Greater if lowest > 1 => at(vertex, "the boundary goes round more than once"),
            Ordering::Greater => None,
        }
    };
    Ok(too_few(points).or_else(|| (0..points.len()).find_map(at_vertex)))
}

/// A side of a polygon, from its lesser end. Those that the sweep is within are ordered from the bottom up.
#[derive(Clone, Copy, PartialEq, Eq)]
struct Side {
    ends: [Point; 2],
    first_vertex: usize,
}

impl Ord for Side {
    fn cmp(&self, other: &Side) -> Ordering {
        let ([start, end], [other_start, other_end]) = (self.ends, other.ends);
        match start.cmp(&other_start) {
            Ordering::Less => turn(start, end, other_start).reverse(),
            Ordering::Equal => turn(start, other_end, end),
            Ordering::Greater => turn(other_start, other_end, start),
        }
    }
}

impl PartialOrd for Side {
    fn partial_cmp(&self, other: &Side) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

/// Shamos and Hoey's sweep: two sides that meet are next to each other in the sweep before they do.
fn simple_polygon(points: &[Point], base: usize) -> Result<Fault, Stop> {
    let count = points.len();
    let mut order: Vec<usize> = (0..count).collect();
    order.sort_by_key(|&vertex| points[vertex]);
    let repeated = order.windows(2).find(|pair| points[pair[0]] == points[pair[1]]);
    let folds = |&vertex: &usize| {
        let [before, own, after] = corner(points, vertex);
        turn(before, own, after).is_eq() && (before < own) == (after < own)
    };
    let fault = too_few(points)
        .or_else(|| at(repeated?[1], "it repeats an earlier vertex"))
        .or_else(|| at((0..count).find(folds)?, "the boundary turns back on itself here"));
    let met = |one: &Side, other: &Side| {
        let [first, second] =
            [one.first_vertex.min(other.first_vertex), one.first_vertex.max(other.first_vertex)];
        at(second, &format!("the side from here meets the side from vertex {}", first + base))
    };
    let clash = |one: Option<&Side>, other: Option<&Side>| {
        let (one, other) = one.zip(other)?;
        let are_neighbours = [1, count - 1].contains(&one.first_vertex.abs_diff(other.first_vertex));
        if !are_neighbours && touch(one.ends, other.ends) { met(one, other) } else { None }
    };
    let mut open: BTreeSet<Side> = BTreeSet::new();
    let pass = |vertex: usize| {
        let mut sides = [(vertex + count - 1) % count, vertex].map(|first_vertex| {
            let [from, to] = [points[first_vertex], points[(first_vertex + 1) % count]];
            Side { ends: [from.min(to), from.max(to)], first_vertex }
        });
        // Those that end here come first.
        sides.sort_by_key(|side| side.ends[0]);
        sides.into_iter().find_map(|side| {
            let begins = side.ends[0] == points[vertex];
            if !begins {
                open.remove(&side);
            } else if let Some(other) = open.replace(side) {
                return met(&side, &other);
            }
            let (below, above) =
                (open.range(..side).next_back(), open.range((Excluded(side), Unbounded)).next());
            if begins {
                clash(below, Some(&side)).or_else(|| clash(Some(&side), above))
            } else {
                clash(below, above)
            }
        })
    };
    Ok(fault.or_else(|| order.iter().copied().find_map(pass)))
}

fn no_three_collinear(points: &[Point], base: usize) -> Result<Fault, Stop> {
    if points.len() > MOST_IN_GENERAL_POSITION {
        return Err(Stop::TooMuchWork);
    }
    let with_earlier = |last: usize| {
        if points[..last].contains(&points[last]) {
            return at(last, "it repeats an earlier point").filter(|_| points.len() > 2);
        }
        // All directions lie in one half of the plane, where the cross product orders them.
        let direction = |other: Point| minus(other.max(points[last]), other.min(points[last]));
        let mut directions: Vec<(Point, usize)> =
            points[..last].iter().copied().map(direction).zip(base..).collect();
        directions.sort_unstable_by(|one, other| cross(one.0, other.0));
        let pair = directions.windows(2).find(|pair| cross(pair[0].0, pair[1].0).is_eq())?;
        let (first, second) = (pair[0].1.min(pair[1].1), pair[0].1.max(pair[1].1));
        at(last, &format!("it is on one line with the points {first} and {second}"))
    };
    Ok((0..points.len()).find_map(with_earlier))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::notation::SeededRng;

    /// By the parameters at which the two segments' lines meet.
    fn share_a_point([a, b]: [Point; 2], [c, d]: [Point; 2]) -> bool {
        let area = |one: Point, other: Point| one[0] * other[1] - one[1] * other[0];
        let (own, theirs, gap) = (minus(b, a), minus(d, c), minus(c, a));
        let overlaps = |axis: usize| {
            a[axis].min(b[axis]).max(c[axis].min(d[axis])) <= a[axis].max(b[axis]).min(c[axis].max(d[axis]))
        };
        match area(own, theirs) {
            0 => area(gap, own) == 0 && overlaps(0) && overlaps(1),
            whole => [theirs, own]
                .iter()
                .all(|&side| (0..=whole.abs()).contains(&(area(gap, side) * whole.signum()))),
        }
    }

    #[test]
    fn the_checks_agree_with_trying_all_pairs_and_triples_at_any_magnitude() {
        let (rng, mut held) = (&mut SeededRng::new(1, 0), [0; 3]);
        for _ in 0..6000 {
            let (count, side) = (3 + rng.below(5), rng.between(1, 5));
            let points: Vec<Point> =
                (0..count).map(|_| [rng.between(0, side), rng.between(0, side)]).collect();
            let edge = |from: usize| [points[from % count], points[(from + 1) % count]];
            let pairs = || {
                (0..count)
                    .flat_map(|one| (0..count).map(move |other| (one, other)))
                    .filter(|(one, other)| one != other)
            };
            let is_convex = pairs().all(|(one, other)| {
                (one + 1) % count == other || turn(edge(one)[0], edge(one)[1], points[other]).is_gt()
            });
            let is_simple = pairs().all(|(one, other)| match (other + count - one) % count {
                1 => points[one] != points[other] && !share_a_point(edge(one), [edge(other)[1]; 2]),
                gap if gap == count - 1 => !share_a_point(edge(one), [points[other]; 2]),
                _ => !share_a_point(edge(one), edge(other)),
            });
            let is_general = pairs().all(|(one, other)| {
                (one.max(other) + 1..count)
                    .all(|third| turn(points[one], points[other], points[third]).is_ne())
            });
            let huge: Vec<Point> =
                points.iter().map(|[x, y]| [(x - 3) * (1 << 100) + y, (y - 2) * (1 << 90)]).collect();
            for (index, (test, expected)) in [convex, simple_polygon, no_three_collinear]
                .into_iter()
                .zip([is_convex, is_simple, is_general])
                .enumerate()
            {
                assert_eq!(
                    [&points, &huge].map(|own| test(own, 1).unwrap().is_none()),
                    [expected; 2],
                    "test {index} of {points:?}"
                );
                held[index] += usize::from(expected);
            }
        }
        assert!(held.iter().all(|&count| count > 300), "{held:?}");
    }
}
