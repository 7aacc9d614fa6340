//! The kinds of line that `one of` declares: counts them in an input, takes one kind out, and puts a line in.

use super::editable::EditableInput;
use super::index::VarId;
use super::model::{FormatPart, Notation};
use super::rng::SeededRng;
use crate::ids::Scope;

/// Taking lines out of each case copies the input, so the product of cases and lines is bounded.
const MOST_STEPS: usize = 20_000_000;

/// One alternative of a `one of`.
#[derive(Clone)]
pub struct LineKind {
    /// The literals that start it.
    pub opening: String,
    choice: VarId,
    index: i128,
}

impl Notation {
    pub fn line_kinds(&self) -> Vec<LineKind> {
        let (mut kinds, mut open) = (Vec::new(), Vec::from_iter(self.body.iter().rev()));
        while let Some(part) = open.pop() {
            match part {
                FormatPart::Line(_) => {}
                FormatPart::Repeat { body, .. } => open.extend(body.iter().rev()),
                FormatPart::Choose { choice, alternatives } => {
                    let openings = alternatives.iter().map(|line| self.opening(line).join(" "));
                    kinds.extend(openings.zip(0..).map(|(opening, index)| LineKind {
                        opening,
                        choice: *choice,
                        index,
                    }));
                }
            }
        }
        kinds
    }

    /// How many lines of each kind an input has. None if it does not have the declared form.
    pub fn count_lines(&self, kinds: &[LineKind], mut input: impl std::io::Read) -> Option<Vec<usize>> {
        let data = self.read_whole(&mut input)?;
        let count = |kind: &LineKind| {
            let lines = 0..data.spans[self.vars[kind.choice].axis].total();
            lines.filter(|&line| data.columns[kind.choice].get(line) == Some(kind.index)).count()
        };
        Some(kinds.iter().map(count).collect())
    }
}

impl EditableInput<'_> {
    /// The variable that counts the lines of this kind's `one of`, if nothing else rests on it and they hold no rows.
    fn line_count(&self, kind: &LineKind) -> Option<VarId> {
        let notation = self.notation;
        let (axis, pass) = (notation.vars[kind.choice].axis, notation.vars[kind.choice].pass);
        let count = notation.axes[axis].length.as_var()?;
        let is_alone = self.axes_sized_by(count) == [(axis, 1)]
            && notation.vars[count].axis == notation.axes[axis].parent
            && notation.vars.iter().all(|var| !notation.encloses(axis, var.axis) || var.pass == pass);
        is_alone.then_some(count)
    }

    /// The input with no line of this kind. It need not be valid. None where such lines cannot be taken out.
    pub fn without(mut self, kind: &LineKind) -> Option<Vec<u8>> {
        let (notation, count) = (self.notation, self.line_count(kind)?);
        let (axis, mut start) = (notation.vars[kind.choice].axis, 0);
        if self.lengths[axis].len() * self.columns[kind.choice].len() > MOST_STEPS {
            return None;
        }
        for case in 0..self.lengths[axis].len() {
            let length = self.lengths[axis][case];
            let kept: Vec<usize> = (start..start + length)
                .filter(|&line| self.columns[kind.choice][line] != kind.index)
                .collect();
            for (column, _) in self.columns.iter_mut().zip(&notation.vars).filter(|(_, var)| var.axis == axis)
            {
                (start..).zip(&kept).for_each(|(to, &from)| column[to] = column[from]);
            }
            self.resize(count, case, kept.len()..length, 0);
            start += kept.len();
        }
        Some(self.to_bytes())
    }

    /// The input with one more line of this kind, whose values are small or occur already. It need not be valid.
    pub fn with_line(mut self, kind: &LineKind, scope: Scope, rng: &mut SeededRng) -> Option<Vec<u8>> {
        let (notation, count) = (self.notation, self.line_count(kind)?);
        let axis = notation.vars[kind.choice].axis;
        let case = self.lengths[axis].len().checked_sub(1)?;
        let last = self.lengths[axis][case].checked_sub(1)?;
        self.resize(count, case, last..last + 1, 2);
        let line = self.columns[kind.choice].len() - 1;
        self.columns[kind.choice][line] = kind.index;
        for var in self.numbers().into_iter().filter(|&var| notation.vars[var].axis == axis) {
            let range = notation.analysis(scope).vars[var].range;
            let least = 0.max(range.low).min(range.high);
            let known = rng.pick(&self.columns[var]).copied().filter(|&value| range.holds(value));
            let small = rng.between(least, range.high.min(least + 3));
            self.columns[var][line] = known.filter(|_| rng.one_in(2)).unwrap_or(small);
        }
        Some(self.to_bytes())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::notation::tests::try_declare;

    #[test]
    fn a_kind_is_counted_and_taken_out_of_every_case() {
        let notation =
            try_declare("t\nt times:\n  q\n  q lines, one of:\n    \"+\" x\n    \"?\"", &[]).unwrap();
        let (kinds, input) = (notation.line_kinds(), "2\n3\n+ 5\n?\n+ 6\n2\n?\n+ 7\n".as_bytes());
        assert_eq!(notation.count_lines(&kinds, input), Some(vec![3, 2]));
        let without = |kind| EditableInput::read(&notation, input).unwrap().without(kind).unwrap();
        assert_eq!(without(&kinds[0]), b"2\n1\n?\n1\n?\n");
        assert_eq!(without(&kinds[1]), b"2\n2\n+ 5\n+ 6\n1\n+ 7\n");
    }
}
