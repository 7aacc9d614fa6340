//! Exact tests on points with integer coordinates of up to 126 bits.

use std::cmp::Ordering;

pub type Point = [i128; 2];

/// A coordinate must be nearer to zero than this, so that differences do not overflow.
pub const FARTHEST: u128 = 1 << 126;

pub fn minus(to: Point, from: Point) -> Point {
    [to[0] - from[0], to[1] - from[1]]
}

/// The sign of the cross product: `Greater` if `second` points to the left of `first`.
#[inline]
pub fn cross(first: Point, second: Point) -> Ordering {
    let factors = [first[0], second[1], first[1], second[0]];
    if let [Ok(a), Ok(b), Ok(c), Ok(d)] = factors.map(i64::try_from) {
        return (i128::from(a) * i128::from(b)).cmp(&(i128::from(c) * i128::from(d)));
    }
    let product = |a: i128, b: i128| {
        let (low, high) = a.unsigned_abs().carrying_mul(b.unsigned_abs(), 0);
        (a.signum() * b.signum(), (high, low))
    };
    let ((sign, size), (other_sign, other_size)) =
        (product(first[0], second[1]), product(first[1], second[0]));
    sign.cmp(&other_sign).then(if sign < 0 { other_size.cmp(&size) } else { size.cmp(&other_size) })
}

/// `Greater` for a left turn, and `Equal` for three points on one line.
#[inline]
pub fn turn(first: Point, second: Point, third: Point) -> Ordering {
    cross(minus(second, first), minus(third, first))
}

/// Whether two segments have a point in common.
pub fn touch([a, b]: [Point; 2], [c, d]: [Point; 2]) -> bool {
    match [turn(a, b, c), turn(a, b, d), turn(c, d, a), turn(c, d, b)] {
        [Ordering::Equal, Ordering::Equal, ..] => a.min(b).max(c.min(d)) <= a.max(b).min(c.max(d)),
        [first, second, third, fourth] => first != second && third != fourth,
    }
}
