//! Works out which values a variable can still take, given those drawn so far.
//!
//! Each condition is evaluated on ranges, with what is not drawn yet standing for all it could be, and
//! the result that it must have is then pushed back down to the one variable in focus. This never rules
//! out a valid value but may let a bad one through; the finished input is validated anyway.

use crate::notation::analysis::{Condition, Limits};
use crate::notation::eval::Evaluator;
use crate::notation::expr::{Binary, Expr, Operation, Total, Unary};
use crate::notation::index::{AxisId, ROOT, VarId};
use crate::notation::interval::{ANYTHING, EITHER, ENDLESS, FALSE, Interval, TRUE};
use crate::notation::rng::SeededRng;

const MOST_ROUNDS: usize = 8;

pub struct RangeSolver<'a> {
    pub evaluator: Evaluator<'a>,
    pub rng: SeededRng,
    pub conditions: &'a [Condition],
    /// What holds of each variable in the current case. For a word, it is about the length.
    pub bounds: Vec<Interval>,
    /// For each axis being drawn, the bounds as they were before its current element.
    pub outer_bounds: Vec<Option<Vec<Interval>>>,
    /// Whether the cursor on an axis means anything.
    pub is_placed: Vec<bool>,
    /// How many elements of each column exist.
    pub drawn: Vec<usize>,
    pub running: Vec<Option<RunningTotal>>,
    /// When set, an element takes at most about this many even shares of what a sum has left.
    pub shares: Option<i128>,
    /// Tells apart the arrays that share an axis. The sampler's first version does so only for a command with shapes.
    pub knows_passes: bool,
    /// The latest condition that could not be met.
    pub blamed: Option<usize>,
    pub(super) focus: VarId,
    /// The element in focus; with none, all that are not drawn yet.
    element: Option<usize>,
    range: Interval,
    is_elsewhere: bool,
}

impl<'a> RangeSolver<'a> {
    pub fn new(
        evaluator: Evaluator<'a>,
        conditions: &'a [Condition],
        bounds: Vec<Interval>,
        rng: SeededRng,
    ) -> RangeSolver<'a> {
        let notation = evaluator.notation;
        RangeSolver {
            outer_bounds: vec![None; notation.axes.len()],
            is_placed: (0..notation.axes.len()).map(|axis| axis == ROOT).collect(),
            drawn: vec![0; notation.vars.len()],
            running: vec![None; notation.totals.len()],
            evaluator,
            rng,
            conditions,
            bounds,
            shares: None,
            knows_passes: false,
            blamed: None,
            focus: 0,
            element: None,
            range: ANYTHING,
            is_elsewhere: false,
        }
    }

    /// None if it is negative, or cannot be worked out.
    pub fn length_of(&mut self, axis: AxisId) -> Option<i128> {
        let notation = self.evaluator.notation;
        self.evaluator.eval(&notation.axes[axis].length).ok().filter(|length| *length >= 0)
    }

    /// Begins an array along `axis`, and gives the places of its elements.
    pub fn enter(&mut self, axis: AxisId, length: usize) -> std::ops::Range<usize> {
        (self.outer_bounds[axis], self.is_placed[axis]) = (Some(self.bounds.clone()), true);
        let parent = self.evaluator.cursor[self.evaluator.notation.axes[axis].parent];
        self.evaluator.data.spans[axis].record(parent, length)
    }

    /// The bounds that one case's scalars set do not hold in the next.
    #[inline]
    pub fn end_element(&mut self, axis: AxisId) {
        if self.evaluator.notation.axes[axis].is_cases
            && let Some(before) = &self.outer_bounds[axis]
        {
            self.bounds.clone_from(before);
        }
    }

    pub fn leave(&mut self, axis: AxisId) {
        (self.outer_bounds[axis], self.is_placed[axis]) = (None, false);
    }

    /// The part of `range` that the current element of `var` can take under these conditions.
    pub fn narrowed(&mut self, var: VarId, range: Interval, conditions: &[usize]) -> Option<Interval> {
        (self.focus, self.range) = (var, range);
        self.element = Some(self.evaluator.cursor[self.evaluator.notation.vars[var].axis]);
        let all = self.conditions;
        let broken = conditions
            .iter()
            .find(|&&index| !self.is_put_aside(&all[index]) && !self.require(&all[index].expr, TRUE));
        self.blamed = broken.copied().or(self.blamed);
        Some(self.range).filter(|range| broken.is_none() && !range.is_empty())
    }

    /// The same for conditions that are not among the solver's own.
    pub fn narrowed_by(&mut self, var: VarId, range: Interval, conditions: &[Expr]) -> Option<Interval> {
        self.narrowed(var, range, &[])?;
        conditions.iter().all(|condition| self.require(condition, TRUE)).then_some(self.range)
    }

    /// What a quantity may be under its limits, given the values drawn so far.
    pub fn allowed_by(&mut self, limits: &Limits) -> Interval {
        self.focus = usize::MAX;
        let ranges = limits
            .iter()
            .filter_map(|(test, limit)| Some(self.value(limit, None)?.compared(*test, ANYTHING)));
        ranges.fold(ANYTHING, Interval::and)
    }

    /// Tightens `bounds` until little changes, and says whether anything is still possible.
    pub fn settle(&mut self) -> bool {
        let (notation, shares) = (self.evaluator.notation, self.shares.take());
        self.element = None;
        let mut is_possible = true;
        'rounds: for _ in 0..MOST_ROUNDS {
            let before = self.bounds.clone();
            for (index, condition) in self.conditions.iter().enumerate() {
                // What is asked of an array that may be empty, or of some lines only, binds nothing else.
                let is_partial = condition.vars.iter().any(|&var| {
                    notation.vars[var].presence.is_some() && notation.vars[var].axis == condition.axis
                });
                let applies = !is_partial && self.surely_has_elements(condition.axis);
                for &var in condition.vars.iter().filter(|&&var| {
                    applies
                        || (notation.vars[var].axis == condition.axis
                            && notation.vars[var].presence.is_some() == is_partial)
                }) {
                    if (condition.vars.iter().any(|&other| self.bounds[other].is_empty()) && !applies)
                        || self.is_put_aside(condition)
                    {
                        break;
                    }
                    (self.focus, self.range) = (var, self.bounds[var]);
                    let holds = self.require(&condition.expr, TRUE) && !self.range.is_empty();
                    self.bounds[var] = if holds { self.range } else { Interval { low: 1, high: 0 } };
                    if !holds {
                        self.blamed = Some(index);
                        if applies && !self.may_have_no_value(var) {
                            is_possible = false;
                            break 'rounds;
                        }
                    }
                }
            }
            if self.bounds == before {
                break;
            }
        }
        self.shares = shares;
        is_possible
    }

    /// Whether an input that has no element of `var` is possible, and is to be kept.
    fn may_have_no_value(&mut self, var: VarId) -> bool {
        let notation = self.evaluator.notation;
        let declared = &notation.vars[var];
        notation.keeps_every_input
            && (declared.presence.is_some() || !self.surely_has_elements(declared.axis))
    }

    /// Ranges say nothing of a condition on an array that can have no element, which a valid input may have.
    #[inline]
    fn is_put_aside(&self, condition: &Condition) -> bool {
        self.evaluator.notation.keeps_every_input
            && condition.vars.iter().any(|&var| self.bounds[var].is_empty())
    }

    pub(super) fn surely_has_elements(&mut self, axis: AxisId) -> bool {
        let declared = &self.evaluator.notation.axes[axis];
        self.focus = usize::MAX;
        self.is_placed[axis]
            || (self.surely_has_elements(declared.parent)
                && self.value(&declared.length, None).is_some_and(|length| length.low > 0))
    }

    fn is_drawn(&self, var: VarId) -> bool {
        let axis = self.evaluator.notation.vars[var].axis;
        self.is_placed[axis] && self.drawn[var] > self.evaluator.cursor[axis]
    }

    fn is_focus(&self, var: VarId) -> bool {
        var == self.focus
            && (!self.is_elsewhere
                || self.element == Some(self.evaluator.cursor[self.evaluator.notation.vars[var].axis]))
    }

    fn variable(&self, var: VarId, future: Option<AxisId>) -> Option<Interval> {
        let notation = self.evaluator.notation;
        let declared = &notation.vars[var];
        if let Some(axis) = future.filter(|&axis| notation.encloses(axis, declared.axis)) {
            return Some(self.outer_bounds[axis].as_ref().unwrap_or(&self.bounds)[var]);
        }
        match declared.presence {
            Some(presence) if self.is_drawn(presence.choice) && !self.evaluator.is_present(var) => None,
            _ if self.is_focus(var) => Some(self.range),
            _ if !self.is_drawn(var) => Some(self.bounds[var]),
            _ => {
                let value = self.evaluator.var(var).ok()?;
                let is_word = declared.kind.is_word();
                Some(Interval::point(if is_word { self.evaluator.word(value).len() as i128 } else { value }))
            }
        }
    }

    /// All that `expr` can be, now or at a later element of the axis `future`. None if it is absent.
    pub fn value(&mut self, expr: &Expr, future: Option<AxisId>) -> Option<Interval> {
        let notation = self.evaluator.notation;
        Some(match expr {
            Expr::Const(value) => Interval::point(*value),
            Expr::Var(var) => self.variable(*var, future)?,
            Expr::Loop(depth) => {
                self.evaluator.loops.get(*depth).map_or(ANYTHING, |&counter| Interval::point(counter))
            }
            Expr::Position(axis) if self.is_placed[*axis] && future.is_none() => {
                Interval::point(self.evaluator.position(*axis) as i128 + notation.base)
            }
            Expr::Position(axis) => Interval::new(
                notation.base,
                self.value(&notation.axes[*axis].length, future)?.high + notation.base - 1,
            ),
            Expr::Unary(Unary::Matches(_) | Unary::Balanced, _)
            | Expr::Binary(Binary::CompareWords(_), ..) => EITHER,
            Expr::Unary(Unary::Length | Unary::Count(_), word) if matches!(**word, Expr::Const(_)) => {
                Interval::point(self.evaluator.eval(expr).ok()?)
            }
            Expr::Unary(operator, inner) => match (operator, self.value(inner, future)?) {
                (Unary::Length, length) => length,
                (Unary::Count(_), length) => Interval::new(0, length.high),
                (Unary::Negate, range) => range.negated(),
                (Unary::Abs, range) => range.abs(),
                (Unary::Not, truth) => TRUE.minus(truth),
                (_, range) if range.low == range.high => {
                    self.evaluator.unary(operator, range.low).map_or(EITHER, Interval::point)
                }
                (Unary::In(values), range) if !values.iter().any(|&value| range.holds(value)) => FALSE,
                _ => EITHER,
            },
            Expr::Binary(operator @ (Binary::And | Binary::Or), left, right) => {
                match [self.value(left, future), self.value(right, future)] {
                    [Some(left), Some(right)] => left.apply(*operator, right),
                    sides => sides
                        .into_iter()
                        .flatten()
                        .find(|side| side.as_point() == Some((*operator == Binary::Or).into()))?,
                }
            }
            Expr::Binary(operator, left, right) => {
                self.value(left, future)?.apply(*operator, self.value(right, future)?)
            }
            Expr::At { inner, .. } | Expr::Along { inner, .. } => match future
                .map_or_else(|| self.elsewhere(expr, |solver| solver.value(inner, None)), |_| None)
            {
                Some(value) => value?,
                None => inner.as_var().map_or(ANYTHING, |var| self.bounds[var]),
            },
            Expr::Total { .. } => self.total(expr, future)?,
            Expr::For { fold: Total::All | Total::Any, .. } => EITHER,
            Expr::For { .. } => ANYTHING,
            Expr::State { operation: Operation::Contains | Operation::Linked, .. } => EITHER,
            Expr::State { .. }
                if future.is_none()
                    && notation.steps.as_ref().is_some_and(|steps| self.is_placed[steps.axis]) =>
            {
                self.evaluator.eval(expr).map_or(ANYTHING, Interval::point)
            }
            Expr::State { .. } => ANYTHING,
        })
    }

    /// Runs `act` at the element that an index names, if that is known.
    fn elsewhere<T>(&mut self, expr: &Expr, act: impl FnOnce(&mut Self) -> T) -> Option<T> {
        let notation = self.evaluator.notation;
        let mut moves = Vec::new();
        match expr {
            Expr::At { indices, .. } => {
                for (axis, index) in indices {
                    let position = self.value(index, None)?.as_point()? - notation.base;
                    moves.push((*axis, usize::try_from(position).ok()?));
                }
            }
            Expr::Along { axis, from, .. } if self.is_placed[*from] => {
                moves.push((*axis, self.evaluator.position(*from)))
            }
            _ => return None,
        }
        let saved: Vec<_> = moves
            .iter()
            .map(|&(axis, _)| (axis, self.evaluator.cursor[axis], self.is_placed[axis]))
            .collect();
        let is_there = moves.into_iter().all(|(axis, position)| {
            let span = self.evaluator.span(axis);
            (self.evaluator.cursor[axis], self.is_placed[axis]) = (span.start.saturating_add(position), true);
            self.is_placed[notation.axes[axis].parent] && position < span.len()
        });
        let was_elsewhere = std::mem::replace(&mut self.is_elsewhere, true);
        let result = is_there.then(|| act(self));
        self.is_elsewhere = was_elsewhere;
        saved.into_iter().for_each(|(axis, cursor, is_placed)| {
            (self.evaluator.cursor[axis], self.is_placed[axis]) = (cursor, is_placed)
        });
        result
    }

    /// Narrows the focus so that `expr` can lie in `target`, and says whether it can.
    pub fn require(&mut self, expr: &Expr, target: Interval) -> bool {
        let Some(value) = self.value(expr, None) else { return true };
        let target = target.and(value);
        if target.is_empty() || target == value {
            return !target.is_empty() || value.is_empty();
        }
        match expr {
            Expr::Var(var) if self.is_focus(*var) => {
                self.range = target;
                true
            }
            Expr::Unary(operator, inner) => self.require_unary(operator, inner, target),
            Expr::Binary(operator, left, right) => self.require_binary(*operator, [left, right], target),
            Expr::At { inner, .. } | Expr::Along { inner, .. } => {
                self.elsewhere(expr, |solver| solver.require(inner, target)).unwrap_or(true)
            }
            Expr::Total { .. } => self.require_total(expr, target),
            Expr::For { fold: Total::All, .. } if target == TRUE => self.require_for_all(expr),
            _ => true,
        }
    }

    fn require_unary(&mut self, operator: &Unary, inner: &Expr, target: Interval) -> bool {
        let Some(range) = self.value(inner, None) else { return true };
        let wanted = match operator {
            Unary::Length => target,
            Unary::Count(_) => Interval::at_least(target.low),
            Unary::Negate => target.negated(),
            Unary::Not => TRUE.minus(target),
            Unary::Abs if range.low > -target.low => target,
            Unary::Abs if range.high < target.low => target.negated(),
            Unary::Abs => target.or(target.negated()),
            Unary::In(values) if target == TRUE => {
                let possible = values.iter().copied().filter(|&value| range.holds(value));
                possible.map(Interval::point).reduce(Interval::or).unwrap_or(range)
            }
            _ => return true,
        };
        self.require(inner, wanted)
    }

    fn require_binary(&mut self, operator: Binary, [left, right]: [&Expr; 2], target: Interval) -> bool {
        let (Some(first), Some(second)) = (self.value(left, None), self.value(right, None)) else {
            return true;
        };
        let wanted = match operator {
            Binary::And if target == TRUE => [TRUE; 2],
            Binary::Or if target == FALSE => [FALSE; 2],
            Binary::And | Binary::Or => {
                let before = self.range;
                let ways = [left, right].map(|side| {
                    self.range = before;
                    self.require(side, target).then_some(self.range)
                });
                let either = ways.into_iter().flatten().reduce(Interval::or);
                self.range = either.unwrap_or(self.range);
                return either.is_some();
            }
            Binary::Compare(test) => {
                let test = if target == TRUE { test } else { test.negated() };
                [second.compared(test, first), first.compared(test.mirrored(), second)]
            }
            Binary::Add => [target.minus(second), target.minus(first)],
            Binary::Subtract => [target.plus(second), first.minus(target)],
            Binary::Multiply => [target.without_factor(second), target.without_factor(first)],
            Binary::Divide if second.low > 0 => {
                [target.times(second).plus(Interval::new(0, second.high - 1)), ANYTHING]
            }
            Binary::Power if second.as_point() == Some(2) && target.high < ENDLESS => {
                [Interval::new(-target.high.max(0).isqrt(), target.high.max(0).isqrt()), ANYTHING]
            }
            Binary::Min => [second, first]
                .map(|other| if other.low > target.high { target } else { Interval::at_least(target.low) }),
            Binary::Max => [second, first]
                .map(|other| if other.high < target.low { target } else { Interval::at_most(target.high) }),
            _ => return true,
        };
        self.require(left, wanted[0]) && self.require(right, wanted[1])
    }

    /// Only the turns of the loops that touch the element in focus matter.
    fn require_for_all(&mut self, expr: &Expr) -> bool {
        let (mut ranges, mut body) = (Vec::new(), expr);
        while let Expr::For { fold: Total::All, range, body: inner, .. } = body {
            ranges.push(&**range);
            body = inner;
        }
        let mut turns = Vec::new();
        if self.element.is_some() && self.evaluator.loops.is_empty() {
            self.find_turns(body, ranges.len(), &mut turns);
        }
        let holds = turns.into_iter().all(|counters| {
            self.evaluator.loops = counters.clone();
            let mut within = |(range, counter): (&&[Expr; 2], i128)| {
                self.value(&range[0], None).is_some_and(|first| first.high <= counter)
                    && self.value(&range[1], None).is_some_and(|last| last.low >= counter)
            };
            !ranges.iter().zip(counters).all(&mut within) || self.require(body, TRUE)
        });
        self.evaluator.loops.clear();
        holds
    }

    fn find_turns(&self, expr: &Expr, loops: usize, turns: &mut Vec<Vec<i128>>) {
        if let Expr::At { inner, indices } = expr
            && **inner == Expr::Var(self.focus)
        {
            let mut counters = vec![None; loops];
            for (axis, index) in indices {
                let is_counter = |part: &Expr| if let Expr::Loop(depth) = part { Some(*depth) } else { None };
                if let Some((depth, 1, offset)) =
                    index.as_linear(&is_counter).filter(|(depth, ..)| *depth < loops)
                {
                    counters[depth] =
                        Some(self.evaluator.position(*axis) as i128 + self.evaluator.notation.base - offset);
                }
            }
            turns.extend(counters.into_iter().collect::<Option<Vec<_>>>());
        }
        expr.children().into_iter().for_each(|child| self.find_turns(child, loops, turns));
    }
}

/// What the finished elements of a total come to.
#[derive(Clone, Default)]
pub struct RunningTotal {
    pub parent: usize,
    pub next: usize,
    pub so_far: Option<i128>,
    /// The part of a sum that was allotted to an element.
    pub quota: Option<(usize, Interval)>,
}
