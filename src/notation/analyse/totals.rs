//! The solver's view of a sum, a least or a greatest value whose elements are only partly drawn.

use super::solver::{RangeSolver, RunningTotal};
use crate::notation::expr::{Binary, Expr, Total};
use crate::notation::index::AxisId;
use crate::notation::interval::{ANYTHING, EITHER, ENDLESS, FALSE, Interval};

struct FoldedTotal<'e> {
    id: usize,
    operator: Binary,
    axis: AxisId,
    element: &'e Expr,
}

impl FoldedTotal<'_> {
    fn join(&self, parts: [Option<Interval>; 2]) -> Option<Interval> {
        parts.into_iter().flatten().reduce(|first, second| first.apply(self.operator, second))
    }
}

fn as_fold(expr: &Expr) -> Option<FoldedTotal<'_>> {
    let Expr::Total { id: Some(id), function, axis, arguments } = expr else { return None };
    Some(FoldedTotal { id: *id, operator: function.operator()?, axis: *axis, element: &arguments[0] })
}

impl RangeSolver<'_> {
    fn is_under_way(&self, axis: AxisId, future: Option<AxisId>) -> bool {
        self.outer_bounds[axis].is_some()
            && future.is_none_or(|later| {
                !self.evaluator.notation.encloses(later, self.evaluator.notation.axes[axis].parent)
            })
    }

    /// Whether it is over an array that is drawn wholly before the one in focus, or wholly after.
    fn is_of_other_pass(&self, total: &FoldedTotal) -> bool {
        let vars = &self.evaluator.notation.vars;
        let focus = vars.get(self.focus).filter(|focus| self.knows_passes && focus.axis == total.axis);
        focus.zip(total.element.as_var()).is_some_and(|(focus, var)| vars[var].pass != focus.pass)
    }

    /// Over the elements before `end`, each of which is looked at once.
    fn so_far(&mut self, total: &FoldedTotal, end: usize) -> Option<i128> {
        let parent = self.evaluator.cursor[self.evaluator.notation.axes[total.axis].parent];
        let fresh =
            RunningTotal { parent, next: self.evaluator.span(total.axis).start, ..RunningTotal::default() };
        let mut running = self.running[total.id]
            .take()
            .filter(|running| running.parent == parent && running.next <= end)
            .unwrap_or(fresh);
        for flat in running.next..end {
            if let Ok(value) =
                self.evaluator.visiting(total.axis, flat, |evaluator| evaluator.eval(total.element))
            {
                running.so_far =
                    running.so_far.map_or(Some(value), |known| total.operator.apply(known, value).ok());
            }
        }
        running.next = end;
        self.running[total.id].insert(running).so_far
    }

    /// What `count` more elements can come to; none if there surely are none.
    fn later(&mut self, total: &FoldedTotal, count: Interval, future: Option<AxisId>) -> Option<Interval> {
        let notation = self.evaluator.notation;
        let each = self
            .value(total.element, future.or(Some(total.axis)))
            .filter(|each| count.high > 0 && !each.is_empty())?;
        let may_be_absent = total.element.vars().iter().any(|&var| notation.vars[var].presence.is_some());
        let count = Interval::new(if may_be_absent { 0 } else { count.low.max(0) }, count.high);
        Some(if total.operator == Binary::Add { each.times(count) } else { each })
    }

    /// The finished elements together with those after the current one, and how many those are.
    fn others(&mut self, total: &FoldedTotal) -> (Option<Interval>, i128) {
        let current = self.evaluator.cursor[total.axis];
        let remaining = self.evaluator.span(total.axis).end.saturating_sub(current + 1) as i128;
        let finished = self.so_far(total, current).map(Interval::point);
        (total.join([finished, self.later(total, Interval::point(remaining), None)]), remaining)
    }

    pub(super) fn total(&mut self, expr: &Expr, future: Option<AxisId>) -> Option<Interval> {
        let Some(total) = as_fold(expr) else {
            return Some(match expr {
                Expr::Total { function: Total::Sum | Total::Min | Total::Max | Total::Product, .. } => {
                    ANYTHING
                }
                Expr::Total {
                    function:
                        Total::Frequency { .. } | Total::Degree(_) | Total::Different { .. } | Total::Diameter,
                    ..
                } => Interval::at_least(0),
                _ => EITHER,
            });
        };
        let (notation, span) = (self.evaluator.notation, self.evaluator.span(total.axis));
        let declared = &notation.axes[total.axis];
        let is_here = self.is_placed[declared.parent]
            && future.is_none_or(|later| !notation.encloses(later, declared.parent));
        let is_finished =
            |solver: &Self| total.element.vars().iter().all(|&var| solver.drawn[var] > 0) && !span.is_empty();
        let whole = if future.is_none() && self.is_of_other_pass(&total) && self.is_placed[total.axis] {
            match total.element.as_var().is_some_and(|var| var < self.focus) {
                true => self.so_far(&total, span.end).map(Interval::point),
                false => self.later(&total, Interval::point(span.len() as i128), future),
            }
        } else if self.is_under_way(total.axis, future) {
            total.join([self.others(&total).0, self.value(total.element, None)])
        } else if is_here && is_finished(self) {
            self.so_far(&total, span.end).map(Interval::point)
        } else {
            let count = self.value(&declared.length, future)?;
            self.later(&total, count, future)
        };
        whole.or((total.operator == Binary::Add).then_some(FALSE))
    }

    pub(super) fn require_total(&mut self, expr: &Expr, target: Interval) -> bool {
        let Some(total) = as_fold(expr) else { return true };
        if self.is_of_other_pass(&total) {
            return true;
        }
        if !self.is_under_way(total.axis, None) {
            return self.require_of_all(&total, target);
        }
        let (others, remaining) = self.others(&total);
        let wanted = match (total.operator, others) {
            (_, None) => target,
            (Binary::Add, Some(others)) => target.minus(others),
            (Binary::Min, Some(others)) if others.low <= target.high => Interval::at_least(target.low),
            (Binary::Max, Some(others)) if others.high >= target.low => Interval::at_most(target.high),
            _ => target,
        };
        let fair = self
            .shares
            .filter(|_| total.operator == Binary::Add && remaining > 0)
            .map_or(ANYTHING, |shares| self.quota(&total, target, remaining + 1, shares));
        self.require(total.element, wanted.and(fair))
    }

    /// Before any element is drawn: what the total asks of their number, and of each of them.
    fn require_of_all(&mut self, total: &FoldedTotal, target: Interval) -> bool {
        let length = &self.evaluator.notation.axes[total.axis].length;
        let (Some(count), Some(each)) =
            (self.value(length, None), self.value(total.element, Some(total.axis)))
        else {
            return true;
        };
        let is_everywhere =
            total.element.vars().iter().all(|&var| self.evaluator.notation.vars[var].presence.is_none());
        match total.operator {
            _ if each.is_empty() || !is_everywhere => true,
            Binary::Add => {
                let others = each.times(count.minus(Interval::point(1)).and(Interval::at_least(0)));
                self.require(length, target.without_factor(each))
                    && (count.low < 1 || self.require(total.element, target.minus(others)))
            }
            _ if count.low < 1 => true,
            Binary::Min => self.require(total.element, Interval::at_least(target.low)),
            _ => self.require(total.element, Interval::at_most(target.high)),
        }
    }

    /// Without it the first elements would take all that a sum allows, or leave all that it needs to the last.
    fn quota(&mut self, total: &FoldedTotal, target: Interval, count: i128, shares: i128) -> Interval {
        let current = self.evaluator.cursor[total.axis];
        let Some(running) = self.running[total.id].clone() else { return ANYTHING };
        if let Some((_, known)) = running.quota.filter(|(element, _)| *element == current) {
            return known;
        }
        let Some(each) = self.value(total.element, Some(total.axis)).filter(|each| each.low > -ENDLESS)
        else {
            return ANYTHING;
        };
        let above_least = target
            .minus(Interval::point(running.so_far.unwrap_or(0)))
            .minus(Interval::point(each.low.saturating_mul(count)));
        let share =
            |solver: &mut Self, amount: i128| each.low + (amount + solver.rng.between(0, count - 1)) / count;
        let mut quota = ANYTHING;
        if above_least.high < ENDLESS {
            quota.high = share(self, above_least.high.max(0) * shares);
        }
        if above_least.low > 0 && each.count().saturating_mul(count) > above_least.low {
            let amount = if shares == 1 { above_least.low } else { self.rng.between(0, 2 * above_least.low) };
            quota.low = share(self, amount).min(each.high);
            quota.high = if target.as_point().is_some() { quota.low } else { quota.high.max(quota.low) };
        }
        self.running[total.id] = Some(RunningTotal { quota: Some((current, quota)), ..running });
        quota
    }
}
