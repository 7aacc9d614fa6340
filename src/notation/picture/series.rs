//! The values of one variable, as a picture needs them.

use crate::notation::eval::Evaluator;
use crate::notation::index::VarId;
use crate::notation::model::ValueKind;
use crate::notation::number::Number;

#[derive(Clone)]
pub struct Series {
    pub name: String,
    pub kind: ValueKind,
    pub values: Vec<i128>,
    /// The number of its first element.
    pub base: i128,
}

/// Rows of cells, which may differ in length.
pub struct Grid {
    /// Row after row.
    pub cells: Series,
    pub lengths: Vec<usize>,
}

impl Series {
    pub fn empty(evaluator: &Evaluator, var: VarId) -> Series {
        let declared = &evaluator.notation.vars[var];
        let kind = if declared.kind.is_word() { ValueKind::Char } else { declared.kind };
        Series { name: declared.name.clone(), kind, values: Vec::new(), base: evaluator.notation.base }
    }

    /// Under the element of the parent axis that the evaluator is at.
    pub fn read(evaluator: &mut Evaluator, var: VarId) -> Series {
        let (mut series, axis) = (Series::empty(evaluator, var), evaluator.notation.vars[var].axis);
        for flat in evaluator.span(axis) {
            evaluator.cursor[axis] = flat;
            series.values.extend(evaluator.var(var).ok());
        }
        series
    }

    pub fn show(&self, value: i128) -> String {
        match self.kind {
            ValueKind::Number(scale) => Number { digits: value, scale }.to_string(),
            _ if (value as u8).is_ascii_graphic() => char::from(value as u8).to_string(),
            _ => " ".to_owned(),
        }
    }

    /// The least and the greatest.
    pub fn extent(&self) -> [i128; 2] {
        [self.values.iter().min(), self.values.iter().max()].map(|value| value.copied().unwrap_or(0))
    }

    pub fn describe_extent(&self) -> String {
        let [least, most] = self.extent().map(|value| self.show(value));
        format!("{} from {least} to {most}", self.name)
    }
}

impl Grid {
    pub fn push(&mut self, row: impl IntoIterator<Item = i128>) {
        let before = self.cells.values.len();
        self.cells.values.extend(row);
        self.lengths.push(self.cells.values.len() - before);
    }

    pub fn rows(&self) -> impl Iterator<Item = &[i128]> {
        let mut rest = self.cells.values.as_slice();
        self.lengths.iter().filter_map(move |&length| rest.split_off(..length))
    }
}
