//! An input as plain columns that can be changed and written again. Nothing here keeps it valid.

use std::io::{self, Cursor, Write};
use std::ops::Range;

use super::expr::Expr;
use super::index::{AxisId, ROOT, VarId};
use super::model::{Line, Notation, ValueKind};
use super::walk::Visitor;

#[derive(Clone)]
pub struct EditableInput<'a> {
    pub(super) notation: &'a Notation,
    /// For each variable, a value at each element of its axis. A word's is its index in `words`.
    pub(super) columns: Vec<Vec<i128>>,
    /// For each axis, how many elements lie under each element of its parent.
    pub(super) lengths: Vec<Vec<usize>>,
    pub(super) words: Vec<Vec<u8>>,
}

impl<'a> EditableInput<'a> {
    /// None if the input does not have the declared form.
    pub fn read(notation: &'a Notation, input: &[u8]) -> Option<EditableInput<'a>> {
        let data = notation.read_whole(&mut Cursor::new(input))?;
        let count = |axis: AxisId| if axis == ROOT { 1 } else { data.spans[axis].total() };
        let lengths = notation.axes.iter().zip(&data.spans).map(|(axis, spans)| match axis.is_virtual {
            true => Vec::new(),
            false => (0..count(axis.parent)).map(|parent| spans.of(parent).len()).collect(),
        });
        let mut editable =
            EditableInput { notation, columns: Vec::new(), lengths: lengths.collect(), words: Vec::new() };
        for (var, column) in notation.vars.iter().zip(&data.columns) {
            let mut value = |flat| match var.kind {
                ValueKind::Word | ValueKind::Text => {
                    editable.words.push(column.word(flat).to_vec());
                    editable.words.len() as i128 - 1
                }
                _ => column.get(flat).unwrap_or(0),
            };
            let values = (0..count(var.axis)).map(&mut value).collect();
            editable.columns.push(values);
        }
        Some(editable)
    }

    pub fn to_bytes(&self) -> Vec<u8> {
        let mut writer = InputWriter {
            editable: self,
            starts: (0..self.lengths.len()).map(|axis| self.starts(axis)).collect(),
            cursor: vec![0; self.lengths.len()],
            out: Vec::new(),
        };
        // Writing to memory cannot fail.
        let _ = self.notation.walk(&mut writer);
        writer.out
    }

    /// Those of a word are no numbers, but can be copied and swapped as numbers are.
    pub fn values(&self, var: VarId) -> &[i128] {
        &self.columns[var]
    }

    pub fn values_mut(&mut self, var: VarId) -> &mut [i128] {
        &mut self.columns[var]
    }

    pub fn word(&self, var: VarId, element: usize) -> &[u8] {
        &self.words[self.columns[var][element] as usize]
    }

    /// Cuts the arrays that `var` sizes, or repeats their last elements, so that it can take this value.
    pub fn set_size(&mut self, var: VarId, element: usize, size: usize) {
        let old = self.columns[var][element].max(0) as usize;
        if size < old {
            self.resize(var, element, size..old, 0);
        } else {
            self.resize(var, element, (2 * old).saturating_sub(size)..old, 2);
        }
    }

    /// For each element of the parent of `axis`, the first element under it.
    fn starts(&self, axis: AxisId) -> Vec<usize> {
        let lengths = self.lengths[axis].iter();
        lengths.scan(0, |start, length| Some(std::mem::replace(start, *start + length))).collect()
    }

    /// The axes whose length is a multiple of `var` plus a constant, with that multiple.
    pub(super) fn axes_sized_by(&self, var: VarId) -> Vec<(AxisId, usize)> {
        let real = self.notation.axes.iter().enumerate().filter(|(_, axis)| !axis.is_virtual);
        real.filter_map(|(id, axis)| {
            let (own, times, _) = axis.length.as_linear(&Expr::as_var)?;
            (own == var && (1..100).contains(&times)).then_some((id, times as usize))
        })
        .collect()
    }

    /// For each element of `axis`, the element of `outer` that it lies under.
    pub(super) fn owners(&self, axis: AxisId, outer: AxisId) -> Vec<usize> {
        if axis == outer {
            return (0..if axis == ROOT { 1 } else { self.lengths[axis].iter().sum() }).collect();
        }
        let parents = self.owners(self.notation.axes[axis].parent, outer);
        let runs = parents.into_iter().zip(&self.lengths[axis]);
        runs.flat_map(|(owner, &length)| std::iter::repeat_n(owner, length)).collect()
    }

    /// Lowers one element of a size by `part.len()`, and cuts that part out of each array that it sizes.
    /// With `copies` at 2, it raises the size and doubles the part instead.
    pub(super) fn resize(&mut self, var: VarId, element: usize, part: Range<usize>, copies: usize) {
        let (notation, sized) = (self.notation, self.axes_sized_by(var));
        self.columns[var][element] += (copies as i128 - 1) * part.len() as i128;
        let owners: Vec<_> = sized
            .iter()
            .map(|&(axis, _)| self.owners(notation.axes[axis].parent, notation.vars[var].axis))
            .collect();
        self.select(|axis, parent, span| {
            let own = sized.iter().position(|&(sized, _)| sized == axis);
            let times = own.filter(|&own| owners[own][parent] == element).map_or(0, |own| sized[own].1);
            let count = (part.len() * times).min(span.len());
            let from = span.start + (part.start * times).min(span.len() - count);
            let repeated = (0..copies).flat_map(|_| from..from + count);
            (span.start..from).chain(repeated).chain(from + count..span.end).collect()
        });
    }

    /// `choose` is given an axis, an element of its parent and the elements under that, and lists those that take their place.
    pub(super) fn select(&mut self, mut choose: impl FnMut(AxisId, usize, Range<usize>) -> Vec<usize>) {
        let notation = self.notation;
        // For each axis, the old elements that make up the new one; parents come before their children.
        let mut kept: Vec<Vec<usize>> = vec![vec![0]];
        for (axis, declared) in notation.axes.iter().enumerate().skip(1) {
            let starts = self.starts(axis);
            let (mut elements, mut lengths) = (Vec::new(), Vec::new());
            for &parent in kept[declared.parent].iter().filter(|_| !declared.is_virtual) {
                let chosen =
                    choose(axis, parent, starts[parent]..starts[parent] + self.lengths[axis][parent]);
                lengths.push(chosen.len());
                elements.extend(chosen);
            }
            self.lengths[axis] = lengths;
            kept.push(elements);
        }
        for (column, var) in self.columns.iter_mut().zip(&notation.vars) {
            *column = kept[var.axis].iter().map(|&old| column[old]).collect();
        }
    }
}

struct InputWriter<'a> {
    editable: &'a EditableInput<'a>,
    starts: Vec<Vec<usize>>,
    cursor: Vec<usize>,
    out: Vec<u8>,
}

impl InputWriter<'_> {
    fn current(&self, var: VarId) -> i128 {
        self.editable.columns[var][self.cursor[self.editable.notation.vars[var].axis]]
    }
}

impl Visitor for InputWriter<'_> {
    type Stop = io::Error;

    fn each(&mut self, axis: AxisId, mut element: impl FnMut(&mut Self) -> io::Result<()>) -> io::Result<()> {
        let parent = self.cursor[self.editable.notation.axes[axis].parent];
        for position in 0..self.editable.lengths[axis][parent] {
            self.cursor[axis] = self.starts[axis][parent] + position;
            element(self)?;
        }
        Ok(())
    }

    fn choose(&mut self, choice: VarId, _: &[Line]) -> io::Result<usize> {
        Ok(self.current(choice) as usize)
    }

    fn space_before(&mut self, _: usize) -> io::Result<()> {
        self.out.write_all(b" ")
    }

    fn literal(&mut self, _: usize, word: &str) -> io::Result<()> {
        self.out.write_all(word.as_bytes())
    }

    fn value(&mut self, _: usize, var: VarId) -> io::Result<()> {
        let (value, editable) = (self.current(var), self.editable);
        editable.notation.vars[var].kind.write(value, || &editable.words[value as usize], &mut self.out)
    }

    fn end_line(&mut self) -> io::Result<()> {
        self.out.write_all(b"\n")
    }
}
