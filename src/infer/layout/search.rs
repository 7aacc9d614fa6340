//! Builds layouts one part at a time, always going on from the cheapest, until one takes every test whole.

use std::collections::{BTreeMap, HashMap, HashSet};

use super::cut::{LineAssignment, LineSpan};
use super::length::{Field, Length, Term};
use super::line::LineReading;
use super::{Item, Layout, Part, Shape, Type};
use crate::diagnostic::Result;
use crate::infer::tokens::Tokens;
use crate::work::Cancel;

const MOST_STEPS: usize = 3000;
const MOST_SHAPES: usize = 24;
const MOST_NESTING: usize = 2;
/// Lengths are made of the first so many values.
const MOST_FIELDS: usize = 10;
/// Of the layouts that reach the same place in every test.
const MOST_ALIKE: usize = 3;
const MOST_RESULTS: usize = 6;
/// Lines of a stretch, while the layout is incomplete.
const SAMPLED: usize = 16;
const COST_OF_PART: u32 = 10;
/// Cases are likeliest where the file starts with their number alone.
const COST_OF_OTHER_CASES: u32 = 8;

/// The layout that reads the most of the tests, and a line that it does not explain.
pub struct PartialLayout {
    pub layout: Layout,
    pub test: usize,
    /// In the file, from 1.
    pub line: usize,
}

struct Attempt {
    layout: Layout,
    /// Its shapes come from every line.
    is_final: bool,
}

struct LayoutSearch<'a> {
    tests: &'a [Tokens],
    allows_text: bool,
    /// By cost, and then in the order of arrival.
    queue: BTreeMap<(u32, usize), Attempt>,
    arrivals: usize,
    /// How often each place in the tests was reached, with so many bodies open.
    visits: HashMap<(Vec<usize>, usize), usize>,
    /// With the share of the tests that it reads.
    furthest: (f64, PartialLayout),
}

/// The simplest layouts that take every test, which are all equally simple.
pub fn search(tests: &[Tokens], cancel: &Cancel) -> Result<Result<Vec<Layout>, PartialLayout>> {
    let start = PartialLayout { layout: Layout::default(), test: 0, line: 1 };
    let mut search = LayoutSearch {
        tests,
        allows_text: false,
        queue: BTreeMap::new(),
        arrivals: 0,
        visits: HashMap::new(),
        furthest: (0.0, start),
    };
    // A text fits any line, so it is the last resort.
    for allows_text in [false, true] {
        search = LayoutSearch { allows_text, queue: BTreeMap::new(), visits: HashMap::new(), ..search };
        let found = search.run(cancel)?;
        if !found.is_empty() {
            return Ok(Ok(found));
        }
    }
    Ok(Err(search.furthest.1))
}

impl LayoutSearch<'_> {
    fn run(&mut self, cancel: &Cancel) -> Result<Vec<Layout>> {
        self.offer(Layout::default(), false);
        let (mut found, mut best) = (Vec::new(), u32::MAX);
        for _ in 0..MOST_STEPS {
            cancel.check()?;
            let Some(((cost, _), Attempt { layout, is_final })) = self.queue.pop_first() else { break };
            if cost > best || found.len() == MOST_RESULTS {
                break;
            } else if is_final {
                found.push(layout);
                best = cost;
            } else {
                self.go_on(layout);
            }
        }
        Ok(found)
    }

    fn offer(&mut self, layout: Layout, is_final: bool) {
        self.arrivals += 1;
        self.queue.insert((layout.cost(), self.arrivals), Attempt { layout, is_final });
    }

    fn go_on(&mut self, layout: Layout) {
        let Some(cut) = LineAssignment::of(&layout, self.tests) else { return };
        let (depth, rests) = (layout.open_bodies(), &cut.rests);
        if depth == 0 && !layout.parts.is_empty() && rests.iter().all(|rest| rest.lines.is_empty()) {
            return self.read_again(layout, usize::MAX).into_iter().for_each(|whole| self.offer(whole, true));
        }
        let visits =
            self.visits.entry((rests.iter().map(|rest| rest.lines.start).collect(), depth)).or_default();
        *visits += 1;
        if *visits > MOST_ALIKE || layout.shapes.len() == MOST_SHAPES {
            return;
        }
        if depth == 0 {
            self.note_progress(&layout, rests);
        } else if let Some(closed) = layout.closed().and_then(|closed| self.read_again(closed, SAMPLED)) {
            self.offer(closed, false);
        }
        self.add_parts(&layout, rests);
    }

    fn note_progress(&mut self, layout: &Layout, rests: &[LineSpan]) {
        let share: f64 =
            rests.iter().map(|rest| rest.lines.start as f64 / rest.lines.end.max(1) as f64).sum();
        if let Some(rest) = rests
            .iter()
            .find(|rest| !rest.lines.is_empty())
            .filter(|_| share > self.furthest.0 && !self.allows_text)
        {
            let line = rest.tokens.number_of_line(rest.lines.start);
            self.furthest = (share, PartialLayout { layout: layout.clone(), test: rest.test, line });
        }
    }

    fn add_parts(&mut self, layout: &Layout, rests: &[LineSpan]) {
        let (shape, fields) = (layout.shapes.len(), layout.fields_before(layout.shapes.len()));
        self.add(layout, Part::Line { shape, row: None }, rests.iter().map(|rest| rest.first(1)).collect());
        let mut lengths = Length::all(&fields, false);
        // Of two lengths that are equal in every test, one that sizes nothing yet is the likelier.
        lengths.sort_by_key(|length| (length.cost(), layout.uses(*length)));
        lengths.extend(
            rests
                .first()
                .into_iter()
                .flat_map(|rest| [0, 1].map(|left| Length::Fixed(rest.lines.len() as i64 - left))),
        );
        let mut tried = HashSet::new();
        for length in lengths {
            let Some(counts) = rests.iter().map(|rest| rest.length(length)).collect::<Option<Vec<usize>>>()
            else {
                continue;
            };
            if counts.iter().all(|&count| count <= 1) && length.cost() > 0 || !tried.insert(counts.clone()) {
                continue;
            }
            let firsts = |most: usize| {
                rests
                    .iter()
                    .zip(&counts)
                    .map(|(rest, &count)| rest.first(count.min(most)))
                    .collect::<Option<Vec<_>>>()
            };
            if counts.contains(&0) {
                self.add(layout, Part::Line { shape, row: Some(length) }, firsts(1));
            }
            let stretches = firsts(usize::MAX);
            if stretches.is_some()
                && length.cost() == 0
                && layout.open_bodies() < MOST_NESTING
                && counts.iter().any(|&count| count > 1)
            {
                self.offer(
                    layout.with(Part::Cases { count: length, body: Vec::new(), is_open: true }),
                    false,
                );
            }
            self.add(layout, Part::Lines { shape, count: length }, stretches);
        }
    }

    fn add(&mut self, layout: &Layout, part: Part, stretches: Option<Vec<LineSpan>>) {
        let fields = layout.fields_before(layout.shapes.len());
        if let Some(shape) =
            stretches.and_then(|stretches| self.reading(&part, &fields, SAMPLED)?.shape_of(&stretches))
        {
            let mut longer = layout.with(part);
            longer.shapes.push(shape);
            self.offer(longer, false);
        }
    }

    fn reading<'f>(&self, part: &Part, fields: &'f [Field], most: usize) -> Option<LineReading<'f>> {
        let (shape, row, is_repeated) = match *part {
            Part::Line { shape, row } => (shape, row, false),
            Part::Lines { shape, .. } => (shape, None, true),
            Part::Cases { .. } => return None,
        };
        Some(LineReading { shape, fields, is_repeated, row, allows_text: self.allows_text, most })
    }

    /// With each shape found anew, from all the cases. None if a value that a length uses is then no single integer.
    fn read_again(&self, mut layout: Layout, most: usize) -> Option<Layout> {
        let cut = LineAssignment::of(&layout, self.tests)?;
        for part in Vec::from_iter(all_parts(&layout.parts).into_iter().cloned()) {
            let fields = layout.fields_before(part.first_shape().unwrap_or(layout.shapes.len()));
            let is_known = |term: &Term| matches!(term, Term::Field(field) if fields.contains(field));
            if !part.length().iter().flat_map(|length| length.terms()).all(|term| is_known(&term)) {
                return None;
            }
            if let Some(reading) = self.reading(&part, &fields, most) {
                layout.shapes[reading.shape] = reading.shape_of(&cut.stretches[reading.shape])?;
            }
        }
        Some(layout)
    }
}

/// In the order of the input.
fn all_parts(parts: &[Part]) -> Vec<&Part> {
    let mut all = Vec::new();
    for part in parts {
        all.push(part);
        if let Part::Cases { body, .. } = part {
            all.extend(all_parts(body));
        }
    }
    all
}

/// The innermost one that is open, or else the whole.
fn open_body(parts: &mut Vec<Part>) -> &mut Vec<Part> {
    if !matches!(parts.last(), Some(Part::Cases { is_open: true, .. })) {
        return parts;
    }
    match parts.last_mut() {
        Some(Part::Cases { body, .. }) => open_body(body),
        _ => unreachable!("the last part was just seen to have cases"),
    }
}

/// Closes the innermost open body, unless repeated lines say the same.
fn close(parts: &mut [Part]) -> Option<()> {
    let Some(Part::Cases { body, is_open, .. }) = parts.last_mut() else { return None };
    match body[..] {
        [.., Part::Cases { is_open: true, .. }] => close(body),
        [] | [Part::Line { .. }] => None,
        _ => {
            *is_open = false;
            Some(())
        }
    }
}

impl Part {
    fn length(&self) -> Option<Length> {
        match *self {
            Part::Line { row, .. } => row,
            Part::Lines { count, .. } | Part::Cases { count, .. } => Some(count),
        }
    }

    fn first_shape(&self) -> Option<usize> {
        match self {
            Part::Line { shape, .. } | Part::Lines { shape, .. } => Some(*shape),
            Part::Cases { body, .. } => body.first()?.first_shape(),
        }
    }
}

impl Layout {
    fn with(&self, part: Part) -> Layout {
        let mut longer = self.clone();
        open_body(&mut longer.parts).push(part);
        longer
    }

    fn closed(&self) -> Option<Layout> {
        let mut closed = self.clone();
        close(&mut closed.parts).map(|()| closed)
    }

    fn open_bodies(&self) -> usize {
        all_parts(&self.parts).iter().filter(|part| matches!(part, Part::Cases { is_open: true, .. })).count()
    }

    fn uses(&self, length: Length) -> bool {
        all_parts(&self.parts).iter().any(|part| part.length() == Some(length))
    }

    fn cost(&self) -> u32 {
        let starts_with_count =
            matches!(self.shapes.first(), Some(Shape { kinds, .. }) if kinds[0].len() == 1);
        let of_part = |(index, part): (usize, &Part)| match part {
            Part::Line { .. } => COST_OF_PART,
            Part::Lines { count, .. } => COST_OF_PART + count.cost(),
            Part::Cases { .. } if index == 1 && starts_with_count => COST_OF_PART,
            Part::Cases { .. } => COST_OF_PART + COST_OF_OTHER_CASES,
        };
        all_parts(&self.parts)
            .into_iter()
            .enumerate()
            .map(of_part)
            .chain(self.shapes.iter().map(|shape| shape.cost))
            .sum()
    }

    /// The single integers that the lines of this shape may use: those of earlier lines of its own block and the ones
    /// around it. A new shape is in the open body.
    fn fields_before(&self, shape: usize) -> Vec<Field> {
        let (mut fields, mut parts) = (Vec::new(), self.parts.iter());
        while let Some(part) =
            parts.next().filter(|part| part.first_shape().is_none_or(|first| first <= shape))
        {
            match part {
                &Part::Line { shape: own, .. } if own < shape => {
                    let values =
                        self.shapes[own].kinds[0].iter().take_while(|item| !matches!(item, Item::Row(..)));
                    let integers =
                        values.enumerate().filter(|(_, item)| **item == Item::Value(Type::INTEGER));
                    fields.extend(integers.map(|(index, _)| Field { shape: own, index }));
                }
                Part::Cases { body, is_open, .. }
                    if *is_open || all_parts(body).iter().any(|inner| inner.first_shape() == Some(shape)) =>
                {
                    parts = body.iter();
                }
                _ => {}
            }
        }
        fields.truncate(MOST_FIELDS);
        fields
    }
}
