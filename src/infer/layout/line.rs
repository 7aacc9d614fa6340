//! What some lines have in common: their values, their row, or their several kinds.

use std::collections::BTreeMap;

use super::cut::LineSpan;
use super::length::{Field, Length, Term};
use super::{Item, Shape, Type};
use crate::infer::tokens::Line;
use crate::notation::MOST_DECIMALS;

/// A wider line is a row.
const MOST_VALUES: usize = 9;
/// Values before a row, and after it.
const AROUND_ROW: [usize; 2] = [5, 2];
const MOST_KINDS: usize = 12;
/// Lines of one width are split into kinds only if there are so many, and so few kinds.
const FOR_KINDS_OF_ONE_WIDTH: (usize, usize) = (30, 6);
/// One kind's values are of another sort than another's if they are this many times as large.
const OTHER_MAGNITUDE: i64 = 8;
/// Numbers of only zeros and ones are words if so many are no power of ten.
const LEAST_BINARY_WORDS: usize = 3;
const COST_OF_ROW: u32 = 2;
const COST_BESIDE_ROW: u32 = 20;
/// Numbers and words in one place suggest that two parts were taken for one.
const COST_OF_MIXING: u32 = 25;
const COST_OF_KINDS: u32 = 14;
const COST_OF_TEXT: u32 = 16;

/// How the lines of one shape are to be read.
#[derive(Clone, Copy)]
pub struct LineReading<'a> {
    pub shape: usize,
    /// The values that a length may use.
    pub fields: &'a [Field],
    pub is_repeated: bool,
    /// The line is nothing but a row of this length.
    pub row: Option<Length>,
    pub allows_text: bool,
    /// Only about so many stretches, lines of a stretch, and words of a row are looked at.
    pub most: usize,
}

#[derive(Clone, Copy)]
struct Sample<'a> {
    line: Line<'a>,
    earlier: &'a [Option<Line<'a>>],
    /// In its stretch, from 1.
    number: usize,
}

/// The first and the last few of so many.
fn ends_of(count: usize, most: usize) -> impl Iterator<Item = usize> {
    let half = (most / 2).min(count);
    (0..half).chain(half.max(count - half)..count)
}

/// None unless the notation would read it as a number.
fn decimals_of(word: &[u8]) -> Option<u32> {
    let unsigned = word.strip_prefix(b"-").unwrap_or(word);
    let mut parts = unsigned.splitn(2, |&byte| byte == b'.');
    let (whole, fraction) = (parts.next()?, parts.next());
    let is_digits = |part: &[u8]| !part.is_empty() && part.iter().all(u8::is_ascii_digit);
    let is_signed = unsigned.len() < word.len();
    let is_plain =
        is_digits(whole) && fraction.is_none_or(is_digits) && (whole[0] != b'0' || whole.len() == 1);
    let is_signed_zero = is_signed && unsigned.iter().all(|byte| b"0.".contains(byte));
    let fits = || {
        str::from_utf8(whole)
            .ok()
            .and_then(|digits| digits.parse::<u64>().ok())
            .is_some_and(|size| !is_signed || size <= 1 << 63)
    };
    let decimals = fraction.map_or(0, |fraction| fraction.len() as u32);
    (is_plain && !is_signed_zero && decimals <= MOST_DECIMALS && (whole.len() < 19 || fits()))
        .then_some(decimals)
}

/// With its cost.
fn type_of<'a>(words: impl Iterator<Item = &'a [u8]>) -> (Type, u32) {
    let (mut decimals, mut has_names, mut is_numeric, mut is_letter) = (None, false, true, true);
    let (mut is_binary, mut with_ones) = (true, 0);
    for word in words {
        is_binary &= word.iter().all(|byte| b"01".contains(byte));
        with_ones += usize::from(is_binary && word.iter().filter(|&&byte| byte == b'1').nth(1).is_some());
        let own = decimals_of(word);
        decimals = decimals.max(own);
        is_numeric &= own.is_some();
        has_names |= own.is_none() && !word.iter().any(u8::is_ascii_digit);
        is_letter &= matches!(word, [letter] if letter.is_ascii_graphic());
    }
    let cost = if has_names && decimals.is_some() { COST_OF_MIXING } else { 0 };
    match (is_numeric, is_letter) {
        _ if is_binary && with_ones >= LEAST_BINARY_WORDS => (Type::Word, 0),
        (true, _) => (Type::Number(decimals.unwrap_or(0)), 0),
        (false, true) => (Type::Letter, cost),
        (false, false) => (Type::Word, cost),
    }
}

fn first_words<'a>(samples: &[Sample<'a>]) -> Option<BTreeMap<&'a str, Vec<Sample<'a>>>> {
    let mut kinds: BTreeMap<&str, Vec<Sample>> = BTreeMap::new();
    for sample in samples {
        let is_literal = |word: &&str| {
            word.len() <= 30 && !word.contains(|letter: char| letter == '"' || letter.is_control())
        };
        kinds.entry(str::from_utf8(sample.line.word(0)).ok().filter(is_literal)?).or_default().push(*sample);
        if kinds.len() > MOST_KINDS {
            return None;
        }
    }
    Some(kinds).filter(|kinds| kinds.len() > 1 && samples.len() >= 2 * kinds.len())
}

/// Whether two kinds of line of one width hold values of different sizes, or in a different order.
fn differ(first: &[Sample], second: &[Sample], width: usize) -> bool {
    let greatest = |samples: &[Sample], index| {
        samples.iter().filter_map(|own| own.line.integer(index)).map(i64::saturating_abs).max().unwrap_or(0)
    };
    let rises = |samples: &[Sample], index| {
        samples.iter().all(|own| own.line.integer(index - 1) <= own.line.integer(index))
    };
    (1..width).any(|index| {
        greatest(first, index) / OTHER_MAGNITUDE > greatest(second, index)
            || (index > 1 && first.len() >= 10 && rises(first, index) && !rises(second, index))
    })
}

impl LineReading<'_> {
    /// None if the lines have nothing in common, or if there are none.
    pub fn shape_of(&self, stretches: &[LineSpan]) -> Option<Shape> {
        let chosen = ends_of(stretches.len(), self.most.saturating_mul(4)).map(|index| &stretches[index]);
        let samples = Vec::from_iter(chosen.flat_map(|stretch| {
            ends_of(stretch.lines.len(), self.most).map(|index| Sample {
                line: stretch.tokens.line(stretch.lines.start + index),
                earlier: &stretch.earlier,
                number: index + 1,
            })
        }));
        samples.first()?;
        let plain = self.items(&samples, 0).map(|(items, cost)| Shape { kinds: vec![items], cost });
        let kinds = self.is_repeated.then(|| self.kinds(&samples, plain.as_ref())).flatten();
        kinds.or(plain).or_else(|| self.text(&samples))
    }

    fn kinds(&self, samples: &[Sample], plain: Option<&Shape>) -> Option<Shape> {
        let (kinds, mut shape) = (first_words(samples)?, Shape::default());
        for (word, own) in &kinds {
            let (items, cost) = self.items(own, 1)?;
            shape.kinds.push([vec![Item::Literal((*word).to_owned())], items].concat());
            shape.cost = shape.cost.max(cost + COST_OF_KINDS);
        }
        let Some(plain) = plain.filter(|plain| plain.cost <= shape.cost) else { return Some(shape) };
        let (least_lines, most_kinds) = FOR_KINDS_OF_ONE_WIDTH;
        let (width, is_name) = (samples[0].line.width(), |word: &&str| {
            word.parse::<i64>().ok().is_none_or(|number| (0..=most_kinds as i64).contains(&number))
        });
        let is_of_values = plain.kinds[0].iter().all(|item| matches!(item, Item::Value(_)));
        let may_split = is_of_values
            && samples.len() >= least_lines
            && kinds.len() <= most_kinds
            && kinds.keys().all(is_name);
        let is_worth_it = may_split
            && kinds.values().any(|first| kinds.values().any(|second| differ(first, second, width)));
        is_worth_it.then_some(Shape { cost: plain.cost, ..shape })
    }

    /// The values that all lines start with, and then the rest as one text.
    fn text(&self, samples: &[Sample]) -> Option<Shape> {
        let narrowest = samples
            .iter()
            .map(|own| own.line.width())
            .min()
            .filter(|_| self.allows_text && self.row.is_none())?;
        let is_integer =
            |&index: &usize| type_of(samples.iter().map(|own| own.line.word(index))).0 == Type::INTEGER;
        let values = (0..(narrowest - 1).min(AROUND_ROW[0]))
            .take_while(is_integer)
            .map(|_| Item::Value(Type::INTEGER));
        Some(Shape { kinds: vec![values.chain([Item::Value(Type::Text)]).collect()], cost: COST_OF_TEXT })
    }

    fn length(&self, sample: &Sample, length: Length) -> Option<usize> {
        length.value(|term| match term {
            Term::Field(field) if field.shape == self.shape => sample.line.integer(field.index),
            Term::Field(field) => sample.earlier[field.shape]?.integer(field.index),
            Term::Counter => Some(sample.number as i64),
        })
    }

    /// Those that may follow `items`, which start at the word `start`.
    fn lengths(&self, items: &[Item], start: usize) -> Vec<Length> {
        let own = items.iter().zip(start..).filter(|(item, _)| **item == Item::Value(Type::INTEGER));
        let own = own.map(|(_, index)| Field { shape: self.shape, index });
        self.row.map_or_else(
            || Length::all(&Vec::from_iter(own.chain(self.fields.iter().copied())), self.is_repeated),
            |row| vec![row],
        )
    }

    /// The cheapest way to read the words from `start` on, with its cost.
    fn items(&self, samples: &[Sample], start: usize) -> Option<(Vec<Item>, u32)> {
        let widths = samples.iter().map(|own| own.line.width());
        let (narrowest, widest) = (widths.clone().min()?, widths.max()?);
        let (mut head, mut cost, mut readings) = (Vec::new(), 0, Vec::new());
        for index in start..=narrowest.min(MOST_VALUES) {
            let is_only_row = |items: &[Item]| matches!(items, [Item::Letters(_)]) || self.row.is_none();
            if index == widest && is_only_row(&head) {
                readings.insert(0, (head.clone(), cost));
            } else if head.len() <= AROUND_ROW[0] && index < widest && (head.is_empty() || self.row.is_none())
            {
                let row = self.row_from(samples, &head, start, narrowest == widest);
                readings.extend(row.map(|(items, own)| ([head.clone(), items].concat(), cost + own)));
            }
            if index < narrowest {
                let (item, own) = self.value(samples, &head, start);
                head.push(item);
                cost += own;
            }
        }
        readings.into_iter().min_by_key(|(_, cost)| *cost)
    }

    /// The word that follows `head`.
    fn value(&self, samples: &[Sample], head: &[Item], start: usize) -> (Item, u32) {
        let words = || samples.iter().map(|own| own.line.word(start + head.len()));
        let (kind, cost) = type_of(words());
        let lengths = words().map(<[u8]>::len);
        let (shortest, longest) = (lengths.clone().min().unwrap_or(0), lengths.max().unwrap_or(0));
        // A short number may have as many digits as some value says by chance.
        let may_be_letters = if kind == Type::Word { longest > 1 } else { shortest < longest && longest > 3 };
        if (may_be_letters || self.row.is_some()) && words().flatten().all(u8::is_ascii_graphic) {
            let fits = |length: &Length| {
                samples.iter().zip(words()).all(|(own, word)| self.length(own, *length) == Some(word.len()))
            };
            let is_likely = |length: &Length| shortest < longest || length.cost() == 0;
            if let Some(length) = self.lengths(head, start).into_iter().filter(is_likely).find(fits) {
                return (Item::Letters(length), 1);
            }
        }
        (Item::Value(kind), cost + 1)
    }

    /// A row that follows `head`, and the values after it.
    fn row_from(
        &self,
        samples: &[Sample],
        head: &[Item],
        start: usize,
        is_even: bool,
    ) -> Option<(Vec<Item>, u32)> {
        let (first, mut lengths) = (start + head.len(), self.lengths(head, start));
        lengths.extend(
            (is_even && self.row.is_none()).then(|| Length::Fixed((samples[0].line.width() - first) as i64)),
        );
        let tails = 0..=if self.row.is_none() { AROUND_ROW[1] } else { 0 };
        let fits = |&(length, tail): &(Length, usize)| {
            samples.iter().all(|own| {
                self.length(own, length).is_some_and(|count| first + count + tail == own.line.width())
            })
        };
        let readings = tails.flat_map(|tail| lengths.iter().map(move |&length| (length, tail))).filter(fits);
        let with_cost = |(length, tail): (Length, usize)| {
            let is_counted_here = length
                .terms()
                .iter()
                .any(|term| matches!(term, Term::Field(field) if field.shape == self.shape));
            let (items, cost) = self.row_of(samples, first, (length, is_counted_here), tail);
            let beside = tail as u32 + u32::from(!is_counted_here && !head.is_empty());
            (items, cost + COST_OF_ROW + COST_BESIDE_ROW * beside)
        };
        readings.map(with_cost).min_by_key(|(_, cost)| *cost)
    }

    fn row_of(
        &self,
        samples: &[Sample],
        first: usize,
        (length, is_counted_here): (Length, bool),
        tail: usize,
    ) -> (Vec<Item>, u32) {
        let (mut cost, mut items) = (length.cost(), Vec::new());
        // Twice `k` values after `k` are pairs.
        let (length, step) = match length {
            Length::Linear { term, times, plus: 0 } if is_counted_here => (Length::of(term), times as usize),
            _ => (length, 1),
        };
        let mut typed = |(kind, own): (Type, u32)| {
            cost += own;
            kind
        };
        let column = |place: usize| {
            samples.iter().flat_map(move |own| {
                ends_of((own.line.width() - first - tail) / step, self.most)
                    .map(move |element| own.line.word(first + element * step + place))
            })
        };
        items.push(Item::Row((0..step).map(|place| typed(type_of(column(place)))).collect(), length));
        for from_end in (1..=tail).rev() {
            items.push(Item::Value(typed(type_of(
                samples.iter().map(|own| own.line.word(own.line.width() - from_end)),
            ))));
        }
        (items, cost)
    }
}
