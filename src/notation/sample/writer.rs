//! Walks the format, drawing each value and writing it at once.

use super::formula;
use super::sampler::{DeadEnd, Sampler};
use super::settings::Setting;
use crate::notation::expr::Expr;
use crate::notation::index::{AxisId, ROOT, VarId};
use crate::notation::interval::{ENDLESS, Interval};
use crate::notation::model::{FormatPart, Item, Line, Var};
use crate::notation::walk::{Visited, Visitor};

const MOST_VALUES: i128 = 200_000_000;
const MOST_VALUES_IN_HASTE: i128 = 12_000_000;

impl Sampler<'_> {
    pub fn input(&mut self) -> Result<(), DeadEnd> {
        if self.solver.bounds.iter().any(|range| range.is_empty()) || !self.solver.settle() {
            return Err(DeadEnd::Impossible);
        }
        self.leave_room_for_figures();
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
        if self.least_values() > MOST_VALUES {
            return Err(DeadEnd::TooLarge);
        }
        self.notation.walk(self)
    }

    /// Of the largest array, so that one that is past the limit is refused before it is written.
    fn least_values(&mut self) -> i128 {
        let notation = self.notation;
        // Until the scalars of the file are fixed, the greatest size within a case is not known.
        let mut scalars = (0..notation.vars.len()).filter(|&var| notation.vars[var].axis == ROOT);
        let is_settled = scalars.all(|var| self.solver.bounds[var].as_point().is_some());
        let of_var = |(var, declared): (VarId, &Var)| {
            let is_most = |own: VarId| {
                is_settled
                    && self.plan.extremes[own] == Some(Setting::Most)
                    && self.analysis.vars[own].coupled.is_empty()
            };
            let least = |own: VarId| {
                if is_most(own) { self.solver.bounds[own].high } else { self.solver.bounds[own].low }
            };
            let length = |axis: AxisId| match notation.axes[axis].length {
                Expr::Const(length) => length,
                ref length => length
                    .as_linear(&Expr::as_var)
                    .filter(|(_, times, _)| *times > 0)
                    .map_or(0, |(own, times, added)| least(own).saturating_mul(times).saturating_add(added)),
            };
            let lengths = notation
                .path(declared.axis)
                .into_iter()
                .map(length)
                .chain(declared.kind.is_word().then(|| least(var)));
            lengths
                .map(|length| if length >= ENDLESS { 0 } else { length.max(0) })
                .fold(1, i128::saturating_mul)
        };
        notation
            .vars
            .iter()
            .enumerate()
            .filter(|(_, var)| var.presence.is_none())
            .map(of_var)
            .max()
            .unwrap_or(0)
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
            self.put_word(var, flat, &word);
        } else {
            let value = self.number(var)?;
            self.put(var, flat, value);
        }
        Ok(())
    }

    /// Sets an element, in place of an earlier try at it.
    #[inline]
    pub(super) fn put(&mut self, var: VarId, flat: usize, value: i128) {
        let column = &mut self.solver.evaluator.data.columns[var];
        column.truncate(flat);
        column.set(flat, value);
        self.solver.drawn[var] = flat + 1;
    }

    pub(super) fn put_word(&mut self, var: VarId, flat: usize, word: &[u8]) {
        let column = &mut self.solver.evaluator.data.columns[var];
        column.truncate(flat);
        column.begin_word().extend(word);
        column.end_word(flat);
        self.solver.drawn[var] = flat + 1;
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
        let length = self.solver.length_of(axis).ok_or(DeadEnd::Impossible)?;
        self.spend(length)?;
        for flat in self.solver.enter(axis, length as usize) {
            self.solver.evaluator.cursor[axis] = flat;
            element(self)?;
            self.solver.end_element(axis);
        }
        self.solver.leave(axis);
        Ok(())
    }

    fn choose(&mut self, choice: VarId, _: &[Line]) -> Result<usize, DeadEnd> {
        if let Some(steps) = self.notation.steps.as_ref().filter(|steps| steps.choice == Some(choice)) {
            return self.draw_step(steps);
        }
        self.draw(choice)?;
        Ok(self.solver.evaluator.var(choice).unwrap_or(0) as usize)
    }

    fn begin_steps(&mut self) -> Visited<Self> {
        self.start_states()
    }

    fn begin_only_step(&mut self) -> Visited<Self> {
        self.notation.steps.iter().try_for_each(|steps| self.draw_step(steps).map(drop))
    }

    fn space_before(&mut self, _: usize) -> Visited<Self> {
        Ok(self.out.write_all(b" ")?)
    }

    fn literal(&mut self, _: usize, word: &str) -> Visited<Self> {
        Ok(self.out.write_all(word.as_bytes())?)
    }

    fn value(&mut self, _: usize, var: VarId) -> Visited<Self> {
        if !self.analysis.vars[var].is_parameter && !self.plan.is_of_step[var] {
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
