//! Takes each value from its layout, or the nearest that the constraints allow.

use super::formula;
use super::layout::{Domain, MOST_SHAPED};
use super::sampler::{DeadEnd, Sampler};
use super::settings::{Shaping, Split};
use super::shapes::{Direction, Shape, Tie};
use crate::notation::index::{ROOT, VarId};
use crate::notation::interval::{ENDLESS, Interval};
use crate::notation::pattern;

const OTHER_MEMBERS_TRIED: usize = 24;
/// A shorter array may give way as a whole.
const LEAST_TO_BE_BENT: usize = 8;

impl Sampler<'_> {
    pub(super) fn shaped_number(&mut self, var: VarId) -> Result<i128, DeadEnd> {
        let (plan, demands) = (self.plan, &self.analysis.vars[var]);
        self.lay_out(var)?;
        let place = self.layouts[var].next;
        let wish = *self.layouts[var].values.get(place).ok_or(DeadEnd::Unmet(var))?;
        self.layouts[var].next += 1;
        let bounds = self.solver.bounds[var];
        // Checking each part of a sum is slow, and a layout keeps within its share; the validator has the last word.
        let is_hoped =
            self.attempt == 0 && demands.is_summed && !demands.is_parameter && plan.pairs[var].is_none();
        if (plan.is_trusted[var] || is_hoped) && bounds.holds(wish) {
            return Ok(wish);
        }
        self.begin_array(var);
        self.solver.shares = None;
        let range = self.solver.narrowed(var, bounds, &demands.coupled).ok_or(DeadEnd::Unmet(var))?;
        let value = match range.holds(wish) && self.accepts(var, wish) {
            true => wish,
            false => self.instead_of(var, wish, range)?,
        };
        self.layouts[var].values[place] = value;
        if demands.most_copies.is_some() {
            *self.arrays[var].copies.entry(value).or_default() += 1;
        }
        Ok(value)
    }

    fn instead_of(&mut self, var: VarId, wish: i128, range: Interval) -> Result<i128, DeadEnd> {
        let count = self.layouts[var].values.len();
        let is_exact = self.settings.shapings(var).last().is_some_and(|(shaping, _)| match shaping {
            Shaping::Step(step) => matches!(step.shape, Shape::Numbers(_)),
            Shaping::List(_) => true,
            Shaping::Weights(_) | Shaping::Place(_) => false,
        });
        self.layouts[var].bent += usize::from(!range.holds(wish));
        let is_undone = count >= LEAST_TO_BE_BENT && 10 * self.layouts[var].bent > 9 * count;
        let found = match is_exact {
            _ if is_undone && self.settings.is_shaped(var) => None,
            true => (0..OTHER_MEMBERS_TRIED).find_map(|_| {
                let other = self.layouts[var].values[self.solver.rng.below(count)];
                (range.holds(other) && self.accepts(var, other)).then_some(other)
            }),
            false => self.nearest(var, wish, range),
        };
        found.ok_or_else(|| {
            let rule =
                self.solver.blamed.map_or("the constraints", |index| &self.analysis.conditions[index].text);
            self.misshapen(var, &format!("it goes against `{rule}`"))
        })
    }

    fn nearest(&mut self, var: VarId, wish: i128, range: Interval) -> Option<i128> {
        let wish = wish.clamp(range.low, range.high);
        let Some(members) = &self.plan.members[var] else {
            return self.walk(var, range, wish, 1).or_else(|| self.walk(var, range, wish, -1));
        };
        let mut members: Vec<i128> = members.iter().copied().filter(|&member| range.holds(member)).collect();
        members.sort_by_key(|member| (member - wish).abs());
        members.into_iter().find(|&member| self.accepts(var, member))
    }

    /// A word's length by a formula, or an element's part of a sum.
    pub(super) fn measured_number(&mut self, var: VarId) -> Result<i128, DeadEnd> {
        let (bounds, coupled) = (self.solver.bounds[var], &self.analysis.vars[var].coupled);
        let split = self.settings.split.filter(|_| self.analysis.vars[var].is_summed);
        self.solver.shares = matches!(split, None | Some(Split::Even)).then_some(1);
        let range = self.solver.narrowed(var, bounds, coupled).ok_or(DeadEnd::Unmet(var))?;
        if range.count() >= ENDLESS {
            return Err(DeadEnd::Unbounded(var));
        }
        let range = if self.analysis.vars[var].is_parameter { self.shaved(var, range) } else { range };
        let (evaluator, axis) = (&self.solver.evaluator, self.notation.vars[var].axis);
        let left = evaluator.span(axis).end.saturating_sub(evaluator.cursor[axis]) as i128;
        let wish = match (split, self.settings.between(var)) {
            (None, Some(ends)) => {
                let wished = formula::between(ends, range, 0).ok_or(DeadEnd::Unmet(var))?;
                self.solver.rng.between(wished.low, wished.high)
            }
            (Some(Split::Last), _) if left > 1 => range.low,
            (Some(Split::Halving), _) if left > 1 => range.low + range.count() / 2,
            (Some(Split::Random), _) if left > 1 => {
                range.low + self.solver.rng.between(0, 2 * range.count() / left)
            }
            _ => range.high,
        };
        self.solver.shares = None;
        self.nearest(var, wish, range).ok_or(DeadEnd::Unmet(var))
    }

    /// What is left of `range` once the shaped variables that come later in the line have their values.
    pub(super) fn room_before_shaped(&mut self, var: VarId, range: Interval) -> Result<Interval, DeadEnd> {
        let mut room = range;
        for &later in &self.plan.shaped_later[var] {
            self.lay_out(later)?;
            let layout = &self.layouts[later];
            let next = layout.values.get(layout.next).filter(|_| self.solver.evaluator.is_present(later));
            let Some(&value) = next else { continue };
            let before = std::mem::replace(&mut self.solver.bounds[later], Interval::point(value));
            self.solver.shares = None;
            room = self.solver.narrowed(var, room, &self.analysis.vars[var].coupled).unwrap_or(room);
            self.solver.bounds[later] = before;
        }
        Ok(room)
    }

    /// The word of this line or case, or else any of those that were drawn last.
    pub(super) fn some_word_of(&mut self, var: VarId) -> Vec<u8> {
        let (evaluator, axis) = (&self.solver.evaluator, self.notation.vars[var].axis);
        let span = evaluator.span(axis);
        let flat = match self.solver.is_placed[axis] {
            true => evaluator.cursor[axis],
            false => span.start + self.solver.rng.below(span.len()),
        };
        let is_drawn = flat < self.solver.drawn[var];
        if is_drawn { evaluator.data.columns[var].word(flat).to_vec() } else { Vec::new() }
    }

    /// Words that a shape treats as a table all take the length of the first.
    pub(super) fn shaped_word(&mut self, var: VarId) -> Result<Vec<u8>, DeadEnd> {
        let (settings, axis) = (self.settings, self.notation.vars[var].axis);
        let among = settings.steps(var).find(|step| step.shape == Shape::Tie(Tie::Among));
        if let Some(partner) = among.and_then(|step| step.partner) {
            return Ok(self.some_word_of(partner));
        }
        let alphabet = self.plan.patterns[var].as_ref().map(pattern::alphabet).unwrap_or_default();
        if alphabet.is_empty() {
            return Err(self.misshapen(var, "its pattern has no class of plain letters"));
        }
        let domain = Domain::of_members(alphabet);
        let is_table = axis != ROOT
            && !self.analysis.vars[var].is_parameter
            && (!self.analysis.vars[var].regions.is_empty()
                || settings.steps(var).any(|step| {
                    matches!(step.shape, Shape::Grid(_))
                        || matches!(step.direction, Some(Direction::Down | Direction::Whole))
                }));
        let rows = if is_table { self.solver.evaluator.span(axis).len() } else { 1 };
        let row = if is_table { self.solver.evaluator.position(axis) } else { 0 };
        if row == 0 {
            let length = self.number(var)?;
            if length.saturating_mul(rows as i128) > MOST_SHAPED as i128 {
                return Err(DeadEnd::TooLarge);
            }
            self.spend(length * rows as i128)?;
            let mut letters = self.whole_values(var, &domain, rows, length as usize)?;
            self.connect_regions(var, &mut letters, length as usize, &domain, &[]);
            self.layouts[var].values = letters;
        }
        let letters = &self.layouts[var].values;
        let width = letters.len() / rows;
        Ok(letters[row * width..][..width].iter().map(|&letter| letter as u8).collect())
    }
}
