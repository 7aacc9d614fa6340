//! The values of one input, a column for each variable.

use std::ops::Range;

use super::index::VarId;
use super::model::Notation;

/// Integers in the narrowest type that has held them so far.
#[derive(Debug, Clone)]
pub enum Integers {
    Bytes(Vec<i8>),
    Shorts(Vec<i16>),
    Words(Vec<i32>),
    Longs(Vec<i64>),
    Wide(Vec<i128>),
}

macro_rules! each_width {
    ($integers:expr, $values:ident => $body:expr) => {
        match $integers {
            Integers::Bytes($values) => $body,
            Integers::Shorts($values) => $body,
            Integers::Words($values) => $body,
            Integers::Longs($values) => $body,
            Integers::Wide($values) => $body,
        }
    };
}

impl Default for Integers {
    fn default() -> Integers {
        Integers::Bytes(Vec::new())
    }
}

impl Integers {
    pub fn len(&self) -> usize {
        each_width!(self, values => values.len())
    }

    #[inline(always)]
    pub fn get(&self, index: usize) -> Option<i128> {
        #[inline]
        fn at<T: Copy + Into<i128>>(values: &[T], index: usize) -> Option<i128> {
            values.get(index).map(|&value| value.into())
        }
        each_width!(self, values => at(values, index))
    }

    #[inline(always)]
    pub fn push(&mut self, value: i128) {
        #[inline]
        fn add<T: TryFrom<i128>>(values: &mut Vec<T>, value: i128) -> bool {
            T::try_from(value).map(|value| values.push(value)).is_ok()
        }
        while !each_width!(self, values => add(values, value)) {
            self.widen();
        }
    }

    #[cold]
    fn widen(&mut self) {
        fn wider<T, U: From<T>>(values: Vec<T>) -> Vec<U> {
            values.into_iter().map(U::from).collect()
        }
        *self = match std::mem::take(self) {
            Integers::Bytes(values) => Integers::Shorts(wider(values)),
            Integers::Shorts(values) => Integers::Words(wider(values)),
            Integers::Words(values) => Integers::Longs(wider(values)),
            Integers::Longs(values) => Integers::Wide(wider(values)),
            wide => wide,
        };
    }

    fn last(&self) -> i128 {
        self.get(self.len().wrapping_sub(1)).unwrap_or(0)
    }
}

/// A column that nothing will look back at keeps only its latest value, so a large test streams.
#[derive(Debug, Clone, Default)]
pub struct Column {
    pub is_kept: bool,
    latest: i128,
    /// For words: where each ends in `letters`.
    values: Integers,
    letters: Vec<u8>,
}

impl Column {
    #[inline(always)]
    pub fn get(&self, flat: usize) -> Option<i128> {
        if self.is_kept { self.values.get(flat) } else { Some(self.latest) }
    }

    /// Elements are set in order. Those passed over belong to other alternatives.
    #[inline(always)]
    pub fn set(&mut self, flat: usize, value: i128) {
        self.latest = value;
        if self.is_kept {
            while self.values.len() < flat {
                self.values.push(self.values.last());
            }
            self.values.push(value);
        }
    }

    /// Forgets the elements from `flat` on, so that they can be set again.
    #[inline]
    pub fn truncate(&mut self, flat: usize) {
        if self.is_kept && self.values.len() > flat {
            each_width!(&mut self.values, values => values.truncate(flat));
            self.letters.truncate(self.values.last().max(0) as usize);
        }
    }

    /// The letters of the next word go here, and `end_word` follows.
    pub fn begin_word(&mut self) -> &mut Vec<u8> {
        if !self.is_kept {
            self.letters.clear();
        }
        &mut self.letters
    }

    pub fn end_word(&mut self, flat: usize) {
        self.set(flat, self.letters.len() as i128);
    }

    pub fn word(&self, flat: usize) -> &[u8] {
        if !self.is_kept {
            return &self.letters;
        }
        let start = self.values.get(flat.wrapping_sub(1)).unwrap_or(0);
        &self.letters[start as usize..self.values.get(flat).unwrap_or(start) as usize]
    }
}

/// The flat indices on an axis that belong to each element of its parent.
#[derive(Debug, Clone, Default)]
pub struct Spans {
    parents: usize,
    /// The length of the first `uniform` spans; `ends` lists the later ones.
    length: usize,
    uniform: usize,
    ends: Integers,
}

impl Spans {
    pub fn total(&self) -> usize {
        self.end_of(self.parents)
    }

    /// The end of the first `count` spans. A length that a file merely claims may saturate it.
    #[inline]
    fn end_of(&self, count: usize) -> usize {
        match count.checked_sub(self.uniform + 1) {
            None => count.saturating_mul(self.length),
            Some(index) => self.ends.get(index).unwrap_or(0) as usize,
        }
    }

    #[inline]
    pub fn of(&self, parent: usize) -> Range<usize> {
        if parent < self.parents { self.end_of(parent)..self.end_of(parent + 1) } else { 0..0 }
    }

    /// Notes a span, unless another repetition on this axis already has.
    #[inline]
    pub fn record(&mut self, parent: usize, length: usize) -> Range<usize> {
        while self.parents <= parent {
            let length = if self.parents == parent { length } else { 0 };
            if self.parents == 0 || (self.uniform == self.parents && length == self.length) {
                (self.length, self.uniform) = (length, self.uniform + 1);
            } else {
                self.ends.push(self.total().saturating_add(length) as i128);
            }
            self.parents += 1;
        }
        self.of(parent)
    }
}

#[derive(Debug, Clone)]
pub struct Data {
    pub columns: Vec<Column>,
    pub spans: Vec<Spans>,
}

impl Data {
    pub fn new(notation: &Notation, is_kept: impl Fn(VarId) -> bool) -> Data {
        let column = |var| Column { is_kept: is_kept(var), ..Column::default() };
        Data {
            columns: (0..notation.vars.len()).map(column).collect(),
            spans: vec![Spans::default(); notation.axes.len()],
        }
    }
}
