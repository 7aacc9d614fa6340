//! Computes what expressions ask of a state, and makes their changes to it.

use std::collections::BTreeSet;

use super::keys::Member;
use crate::ids::Scope;
use crate::notation::eval::{Evaluator, Value};
use crate::notation::expr::{Expr, Operation};
use crate::notation::functions::MOST_VERTICES;
use crate::notation::index::{AtomId, StateId};
use crate::notation::model::{Moment, StateKind};
use crate::notation::stop::Stop;

/// What searching one edge of a graph costs, beside a step of `for`.
const STEPS_FOR_AN_EDGE: u128 = 5;

impl Evaluator<'_> {
    pub(in crate::notation) fn operate(
        &mut self,
        state: StateId,
        operation: Operation,
        arguments: &[Expr],
    ) -> Value {
        let first_part = |member: Option<Member>| member.map(|member| member[0]).ok_or(Stop::EmptyState);
        match operation {
            Operation::Size => return Ok(self.states[state].size),
            Operation::Least => return first_part(self.states[state].extreme(false)),
            Operation::Greatest => return first_part(self.states[state].extreme(true)),
            Operation::Next => return first_part(self.states[state].next()),
            Operation::Contains | Operation::Linked => {
                let (member, own) = (self.member(state, arguments)?, &mut self.states[state]);
                let holds = if operation == Operation::Linked {
                    own.are_linked(&member)
                } else {
                    own.contains(&member)
                };
                return Ok(holds.into());
            }
            Operation::Insert | Operation::Remove
                if self.notation.states[state].kind == StateKind::Counter =>
            {
                let (amount, value) = (self.eval(&arguments[0])?, self.states[state].size);
                let changed = if operation == Operation::Insert {
                    value.checked_add(amount)
                } else {
                    value.checked_sub(amount)
                };
                self.states[state].size = changed.ok_or(Stop::Overflow)?;
            }
            Operation::Insert => {
                let member = self.member(state, arguments)?;
                self.states[state].insert(&member);
            }
            Operation::Remove => {
                let member = self.member(state, arguments)?;
                let searched = self.states[state].remove(&member);
                self.spend(STEPS_FOR_AN_EDGE * u128::from(searched))?;
            }
            Operation::Pop => self.states[state].pop(),
            Operation::Clear => self.states[state].clear(),
            Operation::Begin => {
                let vertices = arguments.first().map_or(Ok(0), |count| self.eval(count))?;
                if vertices > MOST_VERTICES {
                    return Err(Stop::TooMuchWork);
                }
                self.states[state].vertices = vertices.max(0) as usize;
                self.states[state].clear();
            }
        }
        Ok(1)
    }

    /// An edge has its lesser end first.
    #[inline]
    fn member(&mut self, state: StateId, arguments: &[Expr]) -> Result<Member, Stop> {
        let (declared, mut member) = (&self.notation.states[state], Member::default());
        for ((part, argument), kind) in member.iter_mut().zip(arguments).zip(&declared.parts) {
            *part = self.eval(argument).map_err(|stop| self.unless_absent(stop, arguments))?;
            if kind.is_word() {
                let word = self.word(*part).to_vec();
                *part = self.states[state].keys.number_of(word);
            }
        }
        if declared.kind == StateKind::Graph {
            let [from, to] = [0, 1].map(|side| member[side].saturating_sub(self.notation.base));
            (member[0], member[1]) = (from.min(to), from.max(to));
            if member[0] < 0 || member[1] >= self.states[state].vertices as i128 {
                return Err(Stop::NoSuchVertex);
            }
        }
        Ok(member)
    }

    /// Goes through the steps of the case at the cursor, in an input that is all in memory. After each line, `visit` is
    /// told whether its needs were met. If they were not, it changed nothing.
    pub(in crate::notation) fn replay(&mut self, mut visit: impl FnMut(&mut Self, bool)) {
        let notation = self.notation;
        let Some(steps) = &notation.steps else { return };
        let mut atoms: BTreeSet<AtomId> = notation.atoms_of(Scope::Task).collect();
        atoms.retain(|&atom| notation.atoms[atom].moment != Some(Moment::Always));
        let of_kinds = Vec::from_iter((0..steps.kinds.len()).map(|kind| notation.step_atoms(&atoms, kind)));
        let meets = |evaluator: &mut Self, atoms: &[AtomId]| {
            atoms
                .iter()
                .all(|&atom| matches!(evaluator.eval(&notation.atoms[atom].expr), Ok(1) | Err(Stop::Absent)))
        };
        meets(self, &notation.starting_atoms(&atoms));
        for flat in self.span(steps.axis) {
            self.cursor[steps.axis] = flat;
            let kind = steps.choice.and_then(|choice| self.var(choice).ok()).unwrap_or(0);
            let is_met = meets(self, &of_kinds[kind as usize]);
            visit(self, is_met);
        }
    }
}
