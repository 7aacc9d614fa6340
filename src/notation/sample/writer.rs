//! Walks the format, drawing each value and writing it at once.

use std::io::{self, Write};

use super::formula;
use super::interval::{ENDLESS, Interval};
use super::layout::Layout;
use super::plan::SamplingPlan;
use super::settings::{RandomSettings, Setting};
use super::solver::Solver;
use super::values::Prospect;
use crate::notation::model::{AxisId, Form, Line, Notation, ROOT, Statement, VarId};

const MOST_VALUES: i128 = 200_000_000;
const MOST_VALUES_IN_HASTE: i128 = 12_000_000;

pub enum DeadEnd {
    Io(io::Error),
    /// The settings and the constraints contradict each other.
    Impossible,
    Unmet(VarId),
    Unbounded(VarId),
    TooLarge,
    /// A shape cannot be made, for this reason.
    Misshapen(String),
}

impl From<io::Error> for DeadEnd {
    fn from(error: io::Error) -> DeadEnd {
        DeadEnd::Io(error)
    }
}

pub struct Sampler<'a> {
    pub notation: &'a Notation,
    pub plan: &'a SamplingPlan,
    pub settings: &'a RandomSettings,
    pub solver: Solver<'a>,
    pub prospects: Vec<Prospect>,
    pub layouts: Vec<Layout>,
    pub attempt: usize,
    pub spent: i128,
    /// How many values were tried one after another, where guessing had failed.
    pub(super) walked: i128,
    pub out: &'a mut dyn Write,
    pub at_line_start: bool,
}

impl Sampler<'_> {
    pub fn input(&mut self) -> Result<(), DeadEnd> {
        if self.solver.bounds.iter().any(|range| range.is_empty()) || !self.solver.settle() {
            return Err(DeadEnd::Impossible);
        }
        // `m=max` means as large as can be, whatever comes before it in the format.
        for (var, setting) in self.settings.each.iter().filter(|(var, setting)| {
            self.notation.vars[*var].axis == ROOT
                && matches!(setting, Setting::Least | Setting::Most | Setting::Between(_))
        }) {
            if self.settings.between(*var).is_some_and(|last| *setting != Setting::Between(last.clone())) {
                continue;
            }
            let range = self.shaved(*var, self.solver.bounds[*var]);
            let is_free = self.plan.members[*var].is_none()
                && self.plan.demands[*var].stride.is_none()
                && range.count() < ENDLESS;
            let end = match setting {
                Setting::Between(ends) if is_free && !range.is_empty() => {
                    let wished = formula::between(ends, range, self.scale(*var)).unwrap_or(range);
                    // A shape chooses within the range later.
                    if self.settings.shapings(*var).next().is_some()
                        && !self.notation.vars[*var].kind.is_word()
                    {
                        continue;
                    }
                    self.solver.rng.between(wished.low, wished.high)
                }
                Setting::Most => range.high,
                _ => range.low,
            };
            let _ = is_free && self.pin(*var, Interval::point(end));
        }
        self.block(&self.notation.body, ROOT)
    }

    pub fn spend(&mut self, values: i128) -> Result<(), DeadEnd> {
        self.spent += values;
        let most = if self.settings.is_hasty { MOST_VALUES_IN_HASTE } else { MOST_VALUES };
        if self.spent > most { Err(DeadEnd::TooLarge) } else { Ok(()) }
    }

    /// The scalars of a case are drawn first, wherever they stand, since its arrays rest on them.
    fn block(&mut self, body: &[Statement], axis: AxisId) -> Result<(), DeadEnd> {
        let notation = self.notation;
        let lines = body.iter().filter_map(|statement| {
            if let Statement::Line(line) = statement { Some(line.clone()) } else { None }
        });
        for item in lines.flatten().map(|index| &notation.items[index]).filter(|item| item.axis == axis) {
            item.vars()
                .iter()
                .filter(|&&var| self.plan.is_parameter[var])
                .try_for_each(|&var| self.draw(var))?;
        }
        for statement in body {
            match statement {
                Statement::Line(line) => self.line(line)?,
                Statement::Repeat { axis, body } => {
                    self.repeat(*axis, &mut |sampler| sampler.block(body, *axis))?
                }
                Statement::Choose { choice, alternatives } => {
                    self.draw(*choice)?;
                    let chosen = self.solver.machine.var(*choice).unwrap_or(0);
                    self.line(&alternatives[chosen as usize])?;
                }
            }
        }
        Ok(())
    }

    fn repeat(
        &mut self,
        axis: AxisId,
        each: &mut dyn FnMut(&mut Self) -> Result<(), DeadEnd>,
    ) -> Result<(), DeadEnd> {
        let declared = &self.notation.axes[axis];
        let length = self
            .solver
            .machine
            .eval(&declared.length)
            .ok()
            .filter(|length| *length >= 0)
            .ok_or(DeadEnd::Impossible)?;
        self.spend(length)?;
        let span = self.solver.machine.data.spans[axis]
            .record(self.solver.machine.cursor[declared.parent], length as usize);
        let before = self.solver.bounds.clone();
        (self.solver.outer_bounds[axis], self.solver.is_placed[axis]) = (Some(before.clone()), true);
        for flat in span {
            self.solver.machine.cursor[axis] = flat;
            each(self)?;
            if declared.is_cases {
                self.solver.bounds.clone_from(&before);
            }
        }
        (self.solver.outer_bounds[axis], self.solver.is_placed[axis]) = (None, false);
        Ok(())
    }

    fn draw(&mut self, var: VarId) -> Result<(), DeadEnd> {
        let flat = self.solver.machine.cursor[self.notation.vars[var].axis];
        if self.notation.vars[var].kind.is_word() {
            let word = self.word(var)?;
            let column = &mut self.solver.machine.data.columns[var];
            column.begin_word().extend(word);
            column.end_word(flat);
        } else {
            let value = self.number(var)?;
            self.solver.machine.data.columns[var].set(flat, value);
        }
        self.solver.drawn[var] = flat + 1;
        Ok(())
    }

    fn separate(&mut self) -> io::Result<()> {
        if std::mem::take(&mut self.at_line_start) { Ok(()) } else { self.out.write_all(b" ") }
    }

    fn put(&mut self, var: VarId) -> Result<(), DeadEnd> {
        if !self.plan.is_parameter[var] {
            self.draw(var)?;
        }
        let machine = &self.solver.machine;
        let value = machine.var(var).map_err(|_| DeadEnd::Unmet(var))?;
        Ok(self.notation.vars[var].kind.write(value, || machine.word(value), self.out)?)
    }

    fn line(&mut self, line: &Line) -> Result<(), DeadEnd> {
        self.at_line_start = true;
        for item in &self.notation.items[line.clone()] {
            match &item.form {
                Form::Literal(word) => self.separate().and_then(|()| self.out.write_all(word.as_bytes()))?,
                Form::Value(var) => {
                    self.separate()?;
                    self.put(*var)?;
                }
                Form::Row(vars) => {
                    let (is_joined, mut is_first) = (self.notation.is_joined(vars), true);
                    let mut put_all = |sampler: &mut Self| {
                        vars.iter().try_for_each(|&var| {
                            if std::mem::take(&mut is_first) || !is_joined {
                                sampler.separate()?;
                            }
                            sampler.put(var)
                        })
                    };
                    self.repeat(item.axis, &mut put_all)?;
                }
            }
        }
        Ok(self.out.write_all(b"\n")?)
    }
}
