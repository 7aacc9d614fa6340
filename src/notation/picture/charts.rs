//! Arrays, ranges, points and grids.

use std::collections::{BTreeMap, BTreeSet};

use super::series::{Grid, Series};
use super::svg::{ACCENT, Anchor, Canvas, EDGE, INK, LINE, Point, SOFT, TINT, WARM, shade, width_of};
use crate::notation::model::ValueKind;

const WIDTH: f64 = 440.0;
const BARS_HEIGHT: f64 = 70.0;
const MOST_LABELLED: usize = 24;
const MOST_BARS: usize = 110;
const MOST_RANGES: usize = 40;
const MOST_POINTS: usize = 200;
const PLANE: f64 = 240.0;
/// A summary of points or of a grid has so many cells on a side.
const SUMMARY_SIDE: usize = 48;
const WIDEST_WRITTEN_GRID: f64 = 700.0;
const CELL: f64 = 20.0;
const SHADES: f64 = 8.0;

/// Where a value lies between the least and the greatest, from 0 to 1.
fn share(value: i128, [least, most]: [i128; 2]) -> f64 {
    if least == most { 0.5 } else { (value - least) as f64 / (most - least) as f64 }
}

fn describe_order(values: &[i128]) -> Option<String> {
    let order = match (values.is_sorted(), values.iter().rev().is_sorted()) {
        (true, false) => "rising",
        (false, true) => "falling",
        _ => return None,
    };
    Some(order.to_owned())
}

fn facts_of(series: &Series) -> Vec<String> {
    let mut distinct = series.values.clone();
    distinct.sort_unstable();
    distinct.dedup();
    let counts = format!("{} values, {} distinct", series.values.len(), distinct.len());
    [counts, series.describe_extent()].into_iter().chain(describe_order(&series.values)).collect()
}

pub fn bars(series: &Series) -> Canvas {
    let is_labelled = series.values.len() <= MOST_LABELLED;
    let mut canvas = Canvas::titled(&series.name, &if is_labelled { Vec::new() } else { facts_of(series) });
    if is_labelled {
        labelled_bars(&mut canvas, series);
    } else {
        profile(&mut canvas, &series.values);
    }
    canvas
}

/// The height on the canvas of each value, and so of zero, which is always in view.
fn heights(values: &[i128], top: f64) -> impl Fn(i128) -> f64 + use<> {
    let extent = values.iter().fold([0, 0], |[least, most], &value| [value.min(least), value.max(most)]);
    move |value| top + BARS_HEIGHT * (1.0 - share(value, extent))
}

fn upright(x: f64, width: f64, [first, second]: [f64; 2]) -> [Point; 2] {
    [[x, first.min(second)], [width, (first - second).abs().max(1.0)]]
}

fn labelled_bars(canvas: &mut Canvas, series: &Series) {
    let texts: Vec<String> = series.values.iter().map(|&value| series.show(value)).collect();
    let step = texts.iter().map(|text| width_of(text) + 6.0).fold(CELL, f64::max);
    // Long numbers go on several lines.
    let in_line = ((WIDEST_WRITTEN_GRID / step) as usize).max(1);
    for (values, texts) in series.values.chunks(in_line).zip(texts.chunks(in_line)) {
        let top = canvas.height;
        let height = heights(&series.values, top);
        canvas.line([0.0, height(0)], [step * values.len() as f64, height(0)], EDGE);
        for (index, (&value, text)) in values.iter().zip(texts).enumerate() {
            let middle = step * (index as f64 + 0.5);
            let color = if value < 0 { WARM } else { ACCENT };
            canvas.boxes([upright(middle - 8.0, 16.0, [height(0), height(value)])], color);
            canvas.text([middle, top + BARS_HEIGHT + 10.0], Anchor::Middle, INK, text);
        }
    }
}

/// Each bar stands for some neighbours: dark from their least to their greatest, and light down to zero.
pub fn profile(canvas: &mut Canvas, values: &[i128]) {
    let (height, count) = (heights(values, canvas.height), values.len().min(MOST_BARS));
    let width = (WIDTH / count as f64).min(CELL);
    let extents = (0..count).map(|bar| {
        let part = &values[bar * values.len() / count..(bar + 1) * values.len() / count];
        let ends = [part.iter().min(), part.iter().max()].map(|value| height(value.copied().unwrap_or(0)));
        (width * bar as f64, ends)
    });
    canvas.boxes(extents.clone().map(|(x, [least, _])| upright(x, width, [height(0), least])), &shade(0.3));
    canvas.boxes(extents.map(|(x, ends)| upright(x, width, ends)), ACCENT);
    canvas.line([0.0, height(0)], [width * count as f64, height(0)], EDGE);
}

pub fn ranges([starts, ends]: &[Series; 2]) -> Canvas {
    let (count, extent) =
        (starts.values.len().min(ends.values.len()), [starts.extent()[0], ends.extent()[1]]);
    let is_labelled = count <= MOST_LABELLED;
    let mut facts = Vec::new();
    if !is_labelled {
        let drawn =
            if count > MOST_RANGES { format!(", {MOST_RANGES} of them drawn") } else { String::new() };
        facts = vec![format!("{count} ranges{drawn}"), starts.describe_extent(), ends.describe_extent()];
    }
    let mut canvas = Canvas::titled(&format!("{} {}", starts.name, ends.name), &facts);
    let labels =
        starts.values.iter().filter(|_| is_labelled).map(|&start| width_of(&starts.show(start)) + 5.0);
    let (left, top, shown) = (labels.fold(0.0, f64::max), canvas.height, count.min(MOST_RANGES));
    let (length, step) = if is_labelled { (PLANE, LINE) } else { (WIDTH, 4.0) };
    for row in 0..shown {
        let (start, end) = (starts.values[row * count / shown], ends.values[row * count / shown]);
        let ([from, to], y) =
            ([start, end].map(|value| left + length * share(value, extent)), top + step * (row as f64 + 0.5));
        canvas.boxes([[[from, y - 1.5], [(to - from).max(3.0), 3.0]]], ACCENT);
        if is_labelled {
            canvas.text([from - 4.0, y], Anchor::End, INK, &starts.show(start));
            canvas.text([to + 7.0, y], Anchor::Start, INK, &ends.show(end));
        }
    }
    canvas
}

pub fn points([xs, ys]: &[Series; 2], is_polygon: bool) -> Canvas {
    let (count, extents) = (xs.values.len().min(ys.values.len()), [xs.extent(), ys.extent()]);
    let facts = Vec::from_iter((count > MOST_LABELLED).then(|| format!("{count} points")));
    let mut canvas = Canvas::titled(&format!("{} {}", xs.name, ys.name), &facts);
    // Both axes have one scale, unless that would leave a thin strip.
    let spans = extents.map(|[least, most]| (most - least).max(1) as f64);
    let [width, height] = spans.map(|span| PLANE * (span / spans[0].max(spans[1])).max(0.25));
    let y_labels = extents[1].map(|value| ys.show(value));
    let left = y_labels.iter().map(|label| width_of(label)).fold(0.0, f64::max) + 14.0;
    let top = canvas.height + LINE;
    let shares = (0..count)
        .map(|index| [share(xs.values[index], extents[0]), 1.0 - share(ys.values[index], extents[1])]);
    canvas.boxes([[[left - 8.0, top - 8.0], [width + 16.0, height + 16.0]]], TINT);
    if count > MOST_POINTS {
        let mut counts: BTreeMap<[usize; 2], f64> = BTreeMap::new();
        for point in shares {
            let cell = point.map(|share| ((share * SUMMARY_SIDE as f64) as usize).min(SUMMARY_SIDE - 1));
            *counts.entry(cell).or_default() += 1.0;
        }
        let most = counts.values().copied().fold(1.0, f64::max);
        let cells = counts.into_iter().map(|(cell, count)| (cell, 0.4 + 0.6 * count / most));
        shaded(&mut canvas, cells, [left, top], [width, height].map(|side| side / SUMMARY_SIDE as f64));
    } else {
        let places = shares.clone().map(|[x, y]| [left + width * x, top + height * y]).filter(|_| is_polygon);
        places
            .clone()
            .zip(places.cycle().skip(1))
            .take(count)
            .for_each(|(from, to)| canvas.line(from, to, SOFT));
        let mut numbers: BTreeMap<[i64; 2], Vec<String>> = BTreeMap::new();
        for (number, [x, y]) in (xs.base..).zip(shares) {
            let at = [left + width * x, top + height * y].map(|at| at as i64);
            numbers.entry(at).or_default().push(number.to_string());
        }
        for (at, numbers) in numbers {
            let [x, y] = at.map(|at| at as f64);
            canvas.circle([x, y], 3.0, ACCENT, "none");
            if count <= MOST_LABELLED {
                canvas.text([x + 5.0, y - 7.0], Anchor::Start, INK, &numbers.join(","));
            }
        }
    }
    let [least, most] = extents[0].map(|value| xs.show(value));
    let far = (left + width + 8.0).max(left + width_of(&least) + width_of(&most));
    canvas.text([left - 8.0, top + height + 18.0], Anchor::Start, SOFT, &least);
    canvas.text([far, top + height + 18.0], Anchor::End, SOFT, &most);
    canvas.text([left - 12.0, top + height], Anchor::End, SOFT, &y_labels[0]);
    canvas.text([left - 12.0, top], Anchor::End, SOFT, &y_labels[1]);
    canvas
}

/// Each cell is a column, a row, and how dark it is.
fn shaded(
    canvas: &mut Canvas,
    cells: impl Iterator<Item = ([usize; 2], f64)>,
    [left, top]: Point,
    size: Point,
) {
    let mut by_shade: BTreeMap<u8, Vec<[Point; 2]>> = BTreeMap::new();
    for ([column, row], darkness) in cells {
        let corner = [left + size[0] * column as f64, top + size[1] * row as f64];
        by_shade.entry((darkness * SHADES).round() as u8).or_default().push([corner, size]);
    }
    for (step, boxes) in by_shade {
        canvas.boxes(boxes, &shade(f64::from(step) / SHADES));
    }
}

/// How dark each value is. Letters go by their order, with those for an empty cell the lightest.
fn darkness(cells: &Series) -> Box<dyn Fn(i128) -> f64> {
    if cells.kind != ValueKind::Char {
        let extent = cells.extent();
        return Box::new(move |value| share(value, extent));
    }
    let mut letters = Vec::from_iter(cells.values.iter().copied().collect::<BTreeSet<i128>>());
    letters.sort_by_key(|&letter| (!b". ".contains(&(letter as u8)), letter == b'#'.into()));
    let last = (letters.len() - 1).max(1) as f64;
    Box::new(move |value| letters.iter().position(|&letter| letter == value).unwrap_or(0) as f64 / last)
}

pub fn grid(grid: &Grid) -> Canvas {
    let (cells, darkness) = (&grid.cells, darkness(&grid.cells));
    let (columns, rows) = (grid.lengths.iter().copied().max().unwrap_or(1), grid.lengths.len());
    let width =
        cells.extent().map(|value| width_of(&cells.show(value)) + 8.0).into_iter().fold(CELL, f64::max);
    if rows <= MOST_LABELLED && width * columns as f64 <= WIDEST_WRITTEN_GRID {
        let mut canvas = Canvas::titled(&cells.name, &[]);
        let top = canvas.height;
        for (row, values) in grid.rows().enumerate() {
            for (column, &value) in values.iter().enumerate() {
                let [x, y] = [width * column as f64, top + CELL * row as f64];
                canvas.boxes([[[x, y], [width - 1.0, CELL - 1.0]]], &shade(0.7 * darkness(value)));
                canvas.text([x + width / 2.0, y + CELL / 2.0], Anchor::Middle, INK, &cells.show(value));
            }
        }
        return canvas;
    }
    let mut facts = facts_of(cells);
    facts.insert(0, format!("{rows} by {columns}"));
    let mut canvas = Canvas::titled(&cells.name, &facts);
    let [across, down] = [columns, rows].map(|side| side.min(SUMMARY_SIDE));
    let mut sums = vec![(0.0, 0.0); across * down];
    for (row, values) in grid.rows().enumerate() {
        for (column, &value) in values.iter().enumerate() {
            let (sum, count) = &mut sums[row * down / rows * across + column * across / columns];
            (*sum, *count) = (*sum + darkness(value), *count + 1.0);
        }
    }
    let filled = sums.into_iter().enumerate().filter(|(_, (_, count))| *count > 0.0);
    let means = filled.map(|(index, (sum, count))| ([index % across, index / across], sum / count));
    let (top, size) = (canvas.height, [across, down].map(|side| (PLANE / side as f64).floor().min(CELL)));
    shaded(&mut canvas, means, [0.0, top], size);
    canvas.line([0.0, top], [size[0] * across as f64, top], EDGE);
    canvas
}
