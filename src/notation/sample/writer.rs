//! Walks the format, drawing each value and writing it at once.

use super::formula;
use super::sampler::{DeadEnd, Sampler};
use super::settings::Setting;
use crate::notation::index::{AxisId, ROOT, VarId};
use crate::notation::interval::{ENDLESS, Interval};
use crate::notation::model::{FormatPart, Item, Line};
use crate::notation::walk::{Visited, Visitor};

const MOST_VALUES: i128 = 200_000_000;
const MOST_VALUES_IN_HASTE: i128 = 12_000_000;

impl Sampler<'_> {
    pub fn input(&mut self) -> Result<(), DeadEnd> {
        if self.solver.bounds.iter().any(|range| range.is_empty()) || !self.solver.settle() {
            return Err(DeadEnd::Impossible);
        }
        // `m=max` means as large as can be, whatever comes before it in the format.
        for &(var, ref setting) in &self.settings.each {
            let is_relative = matches!(setting, Setting::Least | Setting::Most | Setting::Between(_));
            if self.notation.vars[var].axis != ROOT || !is_relative {
                continue;
            }
            if self.settings.between(var).is_some_and(|last| *setting != Setting::Between(last.clone())) {
                continue;
            }
            let range = self.shaved(var, self.solver.bounds[var]);
            let is_free = self.plan.members[var].is_none()
                && self.analysis.vars[var].stride.is_none()
                && range.count() < ENDLESS;
            let end = match setting {
                Setting::Between(ends) if is_free && !range.is_empty() => {
                    let wished = formula::between(ends, range, self.scale(var)).unwrap_or(range);
                    // A shape chooses within the range later.
                    if self.settings.is_shaped(var) && !self.notation.vars[var].kind.is_word() {
                        continue;
                    }
                    self.solver.rng.between(wished.low, wished.high)
                }
                Setting::Most => range.high,
                _ => range.low,
            };
            let _ = is_free && self.pin(var, Interval::point(end));
        }
        self.notation.walk(self)
    }

    pub fn spend(&mut self, values: i128) -> Result<(), DeadEnd> {
        self.spent += values;
        let most = if self.settings.is_hasty { MOST_VALUES_IN_HASTE } else { MOST_VALUES };
        if self.spent > most { Err(DeadEnd::TooLarge) } else { Ok(()) }
    }

    fn draw(&mut self, var: VarId) -> Result<(), DeadEnd> {
        let flat = self.solver.evaluator.cursor[self.notation.vars[var].axis];
        if self.notation.vars[var].kind.is_word() {
            let word = self.word(var)?;
            let column = &mut self.solver.evaluator.data.columns[var];
            column.begin_word().extend(word);
            column.end_word(flat);
        } else {
            let value = self.number(var)?;
            self.solver.evaluator.data.columns[var].set(flat, value);
        }
        self.solver.drawn[var] = flat + 1;
        Ok(())
    }
}

impl Visitor for Sampler<'_> {
    type Stop = DeadEnd;

    /// The scalars of a case are drawn first, wherever they stand, since its arrays rest on them.
    fn begin_block(&mut self, body: &[FormatPart]) -> Visited<Self> {
        for statement in body {
            let FormatPart::Line(line) = statement else { continue };
            for &var in self.notation.items[line.clone()].iter().flat_map(Item::vars) {
                if self.analysis.vars[var].is_parameter {
                    self.draw(var)?;
                }
            }
        }
        Ok(())
    }

    fn each(&mut self, axis: AxisId, mut element: impl FnMut(&mut Self) -> Visited<Self>) -> Visited<Self> {
        let declared = &self.notation.axes[axis];
        let length = self.solver.evaluator.eval(&declared.length).ok();
        let length = length.filter(|length| *length >= 0).ok_or(DeadEnd::Impossible)?;
        self.spend(length)?;
        let span = self.solver.evaluator.data.spans[axis]
            .record(self.solver.evaluator.cursor[declared.parent], length as usize);
        let before = self.solver.bounds.clone();
        (self.solver.outer_bounds[axis], self.solver.is_placed[axis]) = (Some(before.clone()), true);
        for flat in span {
            self.solver.evaluator.cursor[axis] = flat;
            element(self)?;
            if declared.is_cases {
                self.solver.bounds.clone_from(&before);
            }
        }
        (self.solver.outer_bounds[axis], self.solver.is_placed[axis]) = (None, false);
        Ok(())
    }

    fn choose(&mut self, choice: VarId, _: &[Line]) -> Result<usize, DeadEnd> {
        self.draw(choice)?;
        Ok(self.solver.evaluator.var(choice).unwrap_or(0) as usize)
    }

    fn space_before(&mut self, _: usize) -> Visited<Self> {
        Ok(self.out.write_all(b" ")?)
    }

    fn literal(&mut self, _: usize, word: &str) -> Visited<Self> {
        Ok(self.out.write_all(word.as_bytes())?)
    }

    fn value(&mut self, _: usize, var: VarId) -> Visited<Self> {
        if !self.analysis.vars[var].is_parameter {
            self.draw(var)?;
        }
        let evaluator = &self.solver.evaluator;
        let value = evaluator.var(var).map_err(|_| DeadEnd::Unmet(var))?;
        Ok(self.notation.vars[var].kind.write(value, || evaluator.word(value), self.out)?)
    }

    fn end_line(&mut self) -> Visited<Self> {
        Ok(self.out.write_all(b"\n")?)
    }
}
