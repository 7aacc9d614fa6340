//! Shapes of two variables together: the ends of ranges, and the coordinates of points.

use super::{ShapeInput, distinct_values};
use crate::notation::interval::Interval;

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Pairs {
    Ranges(Ranges),
    Points(PointPlacer),
    Sorted,
    Reversed,
    Shuffled,
    Turned,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Ranges {
    Uniform,
    Single,
    Short,
    Long,
    Full,
    Prefixes,
    Suffixes,
    Nested,
    Disjoint,
    Touching,
    Sliding,
    Swinging,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum PointPlacer {
    Horizontal,
    Vertical,
    Diagonal,
    Antidiagonal,
    Cross,
    Border,
    Corners,
    Lattice,
    Clusters,
    Circle,
    Parabola,
}

pub const NAMES: [(&str, Pairs); 27] = [
    ("uniform", Pairs::Ranges(Ranges::Uniform)),
    ("single", Pairs::Ranges(Ranges::Single)),
    ("short", Pairs::Ranges(Ranges::Short)),
    ("long", Pairs::Ranges(Ranges::Long)),
    ("full", Pairs::Ranges(Ranges::Full)),
    ("prefixes", Pairs::Ranges(Ranges::Prefixes)),
    ("suffixes", Pairs::Ranges(Ranges::Suffixes)),
    ("nested", Pairs::Ranges(Ranges::Nested)),
    ("disjoint", Pairs::Ranges(Ranges::Disjoint)),
    ("touching", Pairs::Ranges(Ranges::Touching)),
    ("sliding", Pairs::Ranges(Ranges::Sliding)),
    ("swinging", Pairs::Ranges(Ranges::Swinging)),
    ("horizontal", Pairs::Points(PointPlacer::Horizontal)),
    ("vertical", Pairs::Points(PointPlacer::Vertical)),
    ("diagonal", Pairs::Points(PointPlacer::Diagonal)),
    ("antidiagonal", Pairs::Points(PointPlacer::Antidiagonal)),
    ("cross", Pairs::Points(PointPlacer::Cross)),
    ("border", Pairs::Points(PointPlacer::Border)),
    ("corners", Pairs::Points(PointPlacer::Corners)),
    ("lattice", Pairs::Points(PointPlacer::Lattice)),
    ("clusters", Pairs::Points(PointPlacer::Clusters)),
    ("circle", Pairs::Points(PointPlacer::Circle)),
    ("parabola", Pairs::Points(PointPlacer::Parabola)),
    ("sorted", Pairs::Sorted),
    ("reversed", Pairs::Reversed),
    ("shuffled", Pairs::Shuffled),
    ("turned", Pairs::Turned),
];

impl Pairs {
    /// `ranges` holds each variable's own, and `gap` is how far the second must lie above the first.
    pub fn apply(self, pairs: &mut [[i128; 2]], ranges: [Interval; 2], gap: i128, canvas: &mut ShapeInput) {
        match self {
            Pairs::Ranges(shape) => shape.fill(pairs, gap, canvas),
            Pairs::Points(shape) => shape.fill(pairs, ranges, canvas),
            Pairs::Sorted => pairs.sort_unstable(),
            Pairs::Reversed => pairs.sort_unstable_by(|first, second| second.cmp(first)),
            Pairs::Shuffled => canvas.rng.shuffle(pairs),
            Pairs::Turned => pairs.iter_mut().for_each(|pair| pair.reverse()),
        }
    }
}

impl Ranges {
    fn fill(self, pairs: &mut [[i128; 2]], gap: i128, canvas: &mut ShapeInput) {
        let (Interval { low, high }, count) = (canvas.range, pairs.len() as i128);
        let (span, little) = (high - low, canvas.amount.unwrap_or((high - low).isqrt().min(10)));
        let window = canvas.amount.unwrap_or(span / 2).min(span);
        for (pair, index) in pairs.iter_mut().zip(0..) {
            let (start, other) = (canvas.any(), canvas.any());
            let [near, nearer] = [(); 2].map(|()| canvas.rng.between(0, little));
            let part = |whole: i128, index: i128| whole * index / count;
            let [first, last] = match self {
                Ranges::Uniform => [start.min(other), start.max(other)],
                Ranges::Single => [start, start],
                Ranges::Short => [start, start + near],
                Ranges::Long => [low + near, high - nearer],
                Ranges::Full => [low, high],
                Ranges::Prefixes => [low, start],
                Ranges::Suffixes => [start, high],
                Ranges::Nested => [low + part(span, index) / 2, high - part(span, index) / 2],
                Ranges::Disjoint => [low + part(span + 1, index), low + part(span + 1, index + 1) - 1],
                Ranges::Touching => [low + part(span, index), low + part(span, index + 1)],
                Ranges::Sliding => [0, window].map(|offset| low + part(span - window + 1, index) + offset),
                Ranges::Swinging if index % 2 == 0 => [low + near, low + near + nearer],
                Ranges::Swinging => [high - near - nearer, high - near],
            };
            let first = canvas.inside(first.min(high - gap));
            *pair = [first, canvas.inside(last.max(first + gap))];
        }
    }
}

impl PointPlacer {
    fn fill(self, pairs: &mut [[i128; 2]], [across, up]: [Interval; 2], canvas: &mut ShapeInput) {
        let (count, rng) = (pairs.len(), &mut *canvas.rng);
        // Different where the range allows it, so that points on a line seldom coincide.
        let mut spread = |range: Interval| match range.count() >= count as i128 {
            true => distinct_values(count, range, rng),
            false => (0..count).map(|_| rng.between(range.low, range.high)).collect(),
        };
        let side = across.count().min(up.count());
        let (xs, ys, offsets) = (spread(across), spread(up), spread(Interval::new(0, side - 1)));
        let (row, radius) = (count.isqrt() as i128 + 1, (side - 1) / 2);
        let clusters = canvas.amount.unwrap_or(4).clamp(1, count.max(1) as i128) as usize;
        for (index, pair) in pairs.iter_mut().enumerate() {
            let (x, y, offset) = (xs[index], ys[index], offsets[index]);
            let mut end = |range: Interval| if rng.one_in(2) { range.low } else { range.high };
            let [x, y] = match self {
                PointPlacer::Horizontal => [x, ys[0]],
                PointPlacer::Vertical => [xs[0], y],
                PointPlacer::Diagonal => [across.low + offset, up.low + offset],
                PointPlacer::Antidiagonal => [across.low + offset, up.high - offset],
                PointPlacer::Cross if index % 2 == 0 => [x, (up.low + up.high) / 2],
                PointPlacer::Cross => [(across.low + across.high) / 2, y],
                PointPlacer::Border if index % 2 == 0 => [x, end(up)],
                PointPlacer::Border => [end(across), y],
                PointPlacer::Corners => [end(across), end(up)],
                PointPlacer::Lattice => {
                    let pitch = canvas.amount.unwrap_or((side - 1) / row).clamp(1, side);
                    [across.low + index as i128 % row * pitch, up.low + index as i128 / row * pitch]
                }
                PointPlacer::Clusters => {
                    [xs[index % clusters], ys[index % clusters]].map(|centre| centre + rng.between(-row, row))
                }
                PointPlacer::Circle => {
                    let from_centre = (offset - radius).min(radius);
                    let height = (radius - from_centre).saturating_mul(radius + from_centre).isqrt();
                    [across.low + radius + from_centre, up.low + radius + end(Interval::new(-height, height))]
                }
                PointPlacer::Parabola => {
                    let reach = (up.count() - 1).isqrt().min((across.count() - 1) / 2);
                    let step = index as i128 % (2 * reach + 1) - reach;
                    [across.low + reach + step, up.low + step * step]
                }
            };
            *pair = [x.clamp(across.low, across.high), y.clamp(up.low, up.high)];
        }
        rng.shuffle(pairs);
    }
}
