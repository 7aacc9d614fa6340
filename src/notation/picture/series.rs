//! The values of one variable, as a picture needs them.

use crate::notation::eval::Machine;
use crate::notation::index::VarId;
use crate::notation::model::Kind;
use crate::notation::number::Number;

#[derive(Clone)]
pub struct Series {
    pub name: String,
    pub kind: Kind,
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
    pub fn empty(machine: &Machine, var: VarId) -> Series {
        let declared = &machine.notation.vars[var];
        let kind = if declared.kind.is_word() { Kind::Char } else { declared.kind };
        Series { name: declared.name.clone(), kind, values: Vec::new(), base: machine.notation.base }
    }

    /// Under the element of the parent axis that the machine is at.
    pub fn read(machine: &mut Machine, var: VarId) -> Series {
        let (mut series, axis) = (Series::empty(machine, var), machine.notation.vars[var].axis);
        for flat in machine.span(axis) {
            machine.cursor[axis] = flat;
            series.values.extend(machine.var(var).ok());
        }
        series
    }

    pub fn show(&self, value: i128) -> String {
        match self.kind {
            Kind::Number(scale) => Number { digits: value, scale }.to_string(),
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
