//! Computes expressions at a cursor in an input's data.

use std::ops::Range;
use std::rc::Rc;

use super::data::Data;
use super::expr::{Binary, Expr, Total, Unary};
use super::functions::{MOST_VERTICES, Witness, is_balanced};
use super::index::{AxisId, ROOT, VarId};
use super::model::{Notation, ValueKind};
use super::state::Collection;
use super::stop::{MOST_STEPS, Stop};

/// Takes the place of a variable in the handle of a word that the declaration itself spells.
const LITERAL: i128 = 1 << 32;

pub type Value = Result<i128, Stop>;

#[derive(Clone)]
pub enum Computed {
    One(i128),
    Table(Rc<LookupTable>),
}

pub enum LookupTable {
    Frequencies(foldhash::HashMap<i128, u32>),
    Degrees(Vec<u32>),
}

#[derive(Clone)]
pub struct Evaluator<'a> {
    pub notation: &'a Notation,
    pub data: Data,
    /// The current flat index on each axis.
    pub cursor: Vec<usize>,
    pub loops: Vec<i128>,
    pub states: Vec<Collection>,
    /// Why the latest structural test failed.
    pub witness: Option<Witness>,
    /// For each aggregate, its latest result and the element of the parent axis that it is for.
    memory: Vec<Option<(usize, Result<Computed, Stop>)>>,
    steps: u64,
}

pub fn literal_handle(word: usize) -> i128 {
    LITERAL << 64 | word as i128
}

impl<'a> Evaluator<'a> {
    pub fn new(notation: &'a Notation, data: Data) -> Evaluator<'a> {
        let (cursor, memory) = (vec![0; notation.axes.len()], vec![None; notation.totals.len()]);
        let states = (0..notation.states.len()).map(|state| Collection::new(notation, state)).collect();
        Evaluator { notation, data, cursor, loops: Vec::new(), states, witness: None, memory, steps: 0 }
    }

    /// To be called when values change.
    pub fn forget(&mut self) {
        self.memory.fill(None);
        self.steps = 0;
    }

    /// Each constraint has steps of its own, so that a costly one cannot spoil the next.
    pub fn renew_budget(&mut self) {
        if self.steps > MOST_STEPS {
            self.forget();
        }
        self.steps = 0;
    }

    /// The flat indices on `axis` under the current element of its parent.
    #[inline]
    pub fn span(&self, axis: AxisId) -> Range<usize> {
        self.data.spans[axis].of(self.cursor[self.notation.axes[axis].parent])
    }

    /// Counted from 0.
    pub fn position(&self, axis: AxisId) -> usize {
        self.cursor[axis].saturating_sub(self.span(axis).start)
    }

    pub fn word(&self, handle: i128) -> &[u8] {
        let index = handle as u64 as usize;
        match handle >> 64 {
            LITERAL => self.notation.words[index].as_bytes(),
            var => self.data.columns[var as usize].word(index),
        }
    }

    #[inline(always)]
    pub fn is_present(&self, var: VarId) -> bool {
        self.notation.vars[var].presence.is_none_or(|presence| {
            let line = self.cursor[self.notation.vars[presence.choice].axis];
            self.data.columns[presence.choice]
                .get(line)
                .is_some_and(|chosen| presence.alternatives >> chosen & 1 == 1)
        })
    }

    #[inline(always)]
    pub fn var(&self, var: VarId) -> Value {
        let declared = &self.notation.vars[var];
        let flat = self.cursor[declared.axis];
        match declared.kind {
            _ if !self.is_present(var) => Err(Stop::Absent),
            ValueKind::Word | ValueKind::Text => Ok((var as i128) << 64 | flat as i128),
            _ => self.data.columns[var].get(flat).ok_or(Stop::Absent),
        }
    }

    #[inline(always)]
    pub fn eval(&mut self, expr: &Expr) -> Value {
        match expr {
            Expr::Const(value) => Ok(*value),
            Expr::Var(var) => self.var(*var),
            _ => self.eval_compound(expr),
        }
    }

    fn eval_compound(&mut self, expr: &Expr) -> Value {
        match expr {
            Expr::Const(_) | Expr::Var(_) => self.eval(expr),
            Expr::Loop(depth) => self.loops.get(*depth).copied().ok_or(Stop::Absent),
            Expr::Position(axis) => Ok(self.position(*axis) as i128 + self.notation.base),
            Expr::Unary(operator, inner) => {
                let value = self.eval(inner)?;
                self.unary(operator, value)
            }
            Expr::Binary(operator @ (Binary::And | Binary::Or), left, right) => {
                let deciding = Ok(i128::from(*operator == Binary::Or));
                match self.eval(left) {
                    // The other side may decide alone: `x > 0 or "?"` is about both kinds of line.
                    Err(Stop::Absent) => {
                        Some(self.eval(right)).filter(|right| *right == deciding).unwrap_or(Err(Stop::Absent))
                    }
                    Err(stop) => Err(self.unless_absent(stop, [&**right])),
                    left if left == deciding => left,
                    _ => self.eval(right),
                }
            }
            Expr::Binary(operator, left, right) => {
                let (left, right) = self.eval_both(left, right)?;
                match operator {
                    Binary::CompareWords(test) => Ok(test.holds(self.word(left), self.word(right)).into()),
                    _ => operator.apply(left, right),
                }
            }
            Expr::At { inner, indices } => self.at(indices, &mut |evaluator| evaluator.eval(inner)),
            Expr::Along { inner, axis, from } => {
                let flat = self.span(*axis).start + self.position(*from);
                self.visiting(*axis, flat, |evaluator| evaluator.eval(inner))
            }
            Expr::Total { id, function, axis, arguments } => self.total(*id, *function, *axis, arguments),
            Expr::For { depth, fold, range, body } => self.repeat(*depth, *fold, range, body),
            Expr::State { state, operation, arguments } => self.operate(*state, *operation, arguments),
        }
    }

    /// Why an operation has no value, where one operand has `stop`. An absent operand outranks one that fails, so
    /// their order makes no difference.
    #[cold]
    pub(super) fn unless_absent<'e>(
        &mut self,
        stop: Stop,
        others: impl IntoIterator<Item = &'e Expr>,
    ) -> Stop {
        let is_absent =
            stop == Stop::Absent || others.into_iter().any(|other| self.eval(other) == Err(Stop::Absent));
        if is_absent { Stop::Absent } else { stop }
    }

    #[inline(always)]
    fn eval_both(&mut self, left: &Expr, right: &Expr) -> Result<(i128, i128), Stop> {
        Ok((self.eval(left).map_err(|stop| self.unless_absent(stop, [right]))?, self.eval(right)?))
    }

    pub fn visiting<T>(&mut self, axis: AxisId, flat: usize, act: impl FnOnce(&mut Self) -> T) -> T {
        let before = std::mem::replace(&mut self.cursor[axis], flat);
        let result = act(self);
        self.cursor[axis] = before;
        result
    }

    /// Runs `act` at the element that `indices` name. They are all computed before the cursor moves.
    pub fn at(&mut self, indices: &[(AxisId, Expr)], act: &mut dyn FnMut(&mut Self) -> Value) -> Value {
        let Some(((axis, index), outer)) = indices.split_last() else { return act(self) };
        let others = outer.iter().map(|(_, other)| other);
        let index = self.eval(index).map_err(|stop| self.unless_absent(stop, others))?;
        let position = index.saturating_sub(self.notation.base);
        self.at(outer, &mut |evaluator| {
            let span = evaluator.span(*axis);
            match usize::try_from(position) {
                Ok(position) if position < span.len() => {
                    evaluator.visiting(*axis, span.start + position, &mut *act)
                }
                _ if !evaluator.axis_is_present(*axis) => Err(Stop::Absent),
                _ => Err(Stop::IndexOutOfRange),
            }
        })
    }

    fn axis_is_present(&self, axis: AxisId) -> bool {
        let mut vars = self.notation.vars.iter().enumerate();
        self.notation.axes[axis].within.is_none()
            || vars.any(|(id, var)| var.axis == axis && self.is_present(id))
    }

    pub fn unary(&self, operator: &Unary, value: i128) -> Value {
        match operator {
            Unary::Negate => value.checked_neg().ok_or(Stop::Overflow),
            Unary::Abs => value.checked_abs().ok_or(Stop::Overflow),
            Unary::Not => Ok(value ^ 1),
            Unary::Prime if value < 2 => Ok(0),
            Unary::Prime => {
                Ok(primal_check::miller_rabin(value.try_into().map_err(|_| Stop::Overflow)?).into())
            }
            Unary::Balanced => Ok(is_balanced(self.word(value)).into()),
            Unary::Count(letters) => Ok(letters.count_in(self.word(value)) as i128),
            Unary::Length => Ok(self.word(value).len() as i128),
            Unary::Matches(pattern) => Ok(self.notation.patterns[*pattern].is_match(self.word(value)).into()),
            Unary::In(values) => Ok(values.binary_search(&value).is_ok().into()),
        }
    }

    pub(super) fn spend(&mut self, steps: u128) -> Result<(), Stop> {
        self.steps = self.steps.saturating_add(steps.try_into().unwrap_or(u64::MAX));
        if self.steps > MOST_STEPS { Err(Stop::TooMuchWork) } else { Ok(()) }
    }

    /// When it stops early, the counter stays at the value that decided, for the message.
    fn repeat(&mut self, depth: usize, fold: Total, range: &[Expr; 2], body: &Expr) -> Value {
        let (first, last) = self.eval_both(&range[0], &range[1])?;
        self.spend(last.saturating_sub(first).max(0) as u128)?;
        self.loops.resize(self.loops.len().max(depth + 1), 0);
        let mut total = Fold::new(fold);
        for counter in first..=last {
            self.loops[depth] = counter;
            if total.add(self.eval(body))? {
                break;
            }
        }
        total.result()
    }

    fn total(&mut self, id: Option<usize>, function: Total, axis: AxisId, arguments: &[Expr]) -> Value {
        let parent = self.cursor[self.notation.axes[axis].parent];
        let computed = match id.and_then(|id| self.memory[id].as_ref()) {
            Some((known_for, known)) if *known_for == parent => known.clone(),
            _ if !self.axis_is_present(axis) => Err(Stop::Absent),
            _ => {
                if id.is_none() {
                    self.spend(self.span(axis).len() as u128)?;
                }
                let computed = self.visiting(axis, 0, |evaluator| evaluator.along(function, axis, arguments));
                if let Some(id) = id {
                    self.memory[id] = Some((parent, computed.clone()));
                }
                computed
            }
        };
        match computed? {
            Computed::One(value) => Ok(value),
            Computed::Table(table) => self.look_up(&table, function, arguments),
        }
    }

    /// Calls `act` at each element of `axis` in the file, until it gives something. The cursor stays there.
    pub fn find<T>(&mut self, axis: AxisId, act: &mut dyn FnMut(&mut Self) -> Option<T>) -> Option<T> {
        if axis == ROOT {
            return act(self);
        }
        self.find(self.notation.axes[axis].parent, &mut |evaluator| {
            evaluator.span(axis).find_map(|flat| {
                evaluator.cursor[axis] = flat;
                act(evaluator)
            })
        })
    }

    /// Gives lengths to the axes that `degree` made up, once all else is read.
    pub fn measure_virtual_axes(&mut self) {
        for (id, axis) in self.notation.axes.iter().enumerate().filter(|(_, axis)| axis.is_virtual) {
            self.data.spans[id] = Default::default();
            self.find::<()>(axis.parent, &mut |evaluator| {
                let claimed = evaluator.eval(&axis.length).unwrap_or(0).max(0);
                // Too large a graph is refused at its first vertex, so the others need no visit.
                let length = if claimed > MOST_VERTICES { 1 } else { claimed };
                evaluator.data.spans[id].record(evaluator.cursor[axis.parent], length as usize);
                None
            });
        }
    }
}

/// A running `sum`, `min`, `max`, `all` or `any`, which passes over what is absent.
pub struct Fold(Total, Option<i128>);

impl Fold {
    pub fn new(function: Total) -> Fold {
        let start = match function {
            Total::Min | Total::Max => None,
            Total::All => Some(1),
            _ => Some(0),
        };
        Fold(function, start)
    }

    /// Returns whether the result is now decided.
    #[inline]
    pub fn add(&mut self, value: Value) -> Result<bool, Stop> {
        if value == Err(Stop::Absent) {
            return Ok(false);
        }
        let value = value?;
        let operator = self.0.operator().unwrap_or(Binary::Add);
        self.1 = Some(self.1.map_or(Ok(value), |total| operator.apply(total, value))?);
        Ok(matches!((self.0, value), (Total::All, 0) | (Total::Any, 1)))
    }

    pub fn result(&self) -> Value {
        self.1.ok_or(Stop::Absent)
    }
}
