//! Random changes to an input, which look for a fault.

use super::editable::EditableInput;
use super::expr::Expr;
use super::functions::Structure;
use super::index::{ROOT, VarId};
use super::model::ValueKind;
use super::rng::SeededRng;
use crate::ids::Scope;

impl EditableInput<'_> {
    pub(super) fn sizes(&self) -> Vec<VarId> {
        let counts_vertices =
            |var| self.notation.states.iter().any(|state| state.vertices == Some(Expr::Var(var)));
        (0..self.columns.len())
            .filter(|&var| !self.axes_sized_by(var).is_empty() || counts_vertices(var))
            .collect()
    }

    /// Those that can change without changing the input's shape.
    pub(super) fn free_vars(&self) -> Vec<VarId> {
        let notation = self.notation;
        let is_free = |&var: &VarId| {
            notation.vars[var].kind != ValueKind::Choice
                && notation.axes.iter().all(|axis| axis.is_virtual || !axis.length.vars().contains(&var))
        };
        (0..self.columns.len()).filter(is_free).filter(|&var| !self.columns[var].is_empty()).collect()
    }

    pub(super) fn numbers(&self) -> Vec<VarId> {
        self.free_vars().into_iter().filter(|&var| self.notation.vars[var].kind.is_number()).collect()
    }

    /// What a variable is compared with, where that is a constant or a scalar of the file.
    pub(super) fn limits(&self, var: VarId, scope: Scope) -> Vec<i128> {
        let notation = self.notation;
        let value = |side: &Expr| match side {
            Expr::Const(value) => Some(*value),
            Expr::Var(other) if notation.vars[*other].axis == ROOT => Some(self.columns[*other][0]),
            _ => None,
        };
        let comparisons = notation.all_atoms(scope).flat_map(|atom| notation.atoms[atom].expr.both_ways());
        let own = comparisons.filter(|(subject, ..)| subject.as_var() == Some(var));
        own.filter_map(|(.., other)| value(other)).collect()
    }

    pub fn set_word(&mut self, var: VarId, element: usize, word: Vec<u8>) {
        self.columns[var][element] = self.words.len() as i128;
        self.words.push(word);
    }

    /// One random change: a value moved to a bound, copied from a neighbour or nudged, or a part cut or doubled.
    pub fn vary(&mut self, scope: Scope, rng: &mut SeededRng) {
        if self.notation.steps.is_some() && rng.one_in(4) {
            self.move_step(rng);
        } else {
            self.change_something(scope, rng);
        }
        self.mend();
    }

    fn change_something(&mut self, scope: Scope, rng: &mut SeededRng) {
        if rng.one_in(4) && !self.sizes().is_empty() {
            return self.resize_somewhere(if rng.one_in(3) { 2 } else { 0 }, rng);
        }
        let free = self.free_vars();
        let Some(&var) = rng.pick(&free) else { return };
        let (count, limits) = (self.columns[var].len(), self.limits(var, scope));
        let element = rng.below(count);
        let old = self.columns[var][element];
        if self.notation.vars[var].kind.is_word() {
            let mut word = self.words[old as usize].clone();
            let (from, to) = (rng.below(word.len()), rng.below(word.len()));
            match word.get(from).copied() {
                Some(letter) if rng.one_in(2) => word[to] = letter,
                Some(letter) => word.insert(to, letter),
                None => {}
            }
            return self.set_word(var, element, word);
        }
        let is_alike = |&other: &VarId| self.notation.vars[other].kind == self.notation.vars[var].kind;
        let alike: Vec<VarId> = free.into_iter().filter(is_alike).collect();
        let other =
            rng.pick(&alike).and_then(|&other| rng.pick(&self.columns[other])).copied().unwrap_or(old);
        let column = &mut self.columns[var];
        let new = match rng.below(8) {
            0 | 1 => rng.pick(&limits).copied().unwrap_or(0),
            2 => column[(element + if rng.one_in(2) { 1 } else { count - 1 }) % count],
            3 => other,
            4 => other + rng.between(-1, 1),
            5 => old + if rng.one_in(2) { 1 } else { -1 },
            6 => std::mem::replace(&mut column[rng.below(count)], old),
            _ => {
                column.sort_unstable();
                return;
            }
        };
        match rng.below(12) {
            0 => column.fill(new),
            1 => column[element..].fill(new),
            _ => column[element] = new,
        }
    }

    /// Replaces a random part of some arrays by so many copies of it.
    pub fn resize_somewhere(&mut self, copies: usize, rng: &mut SeededRng) {
        let Some(&var) = rng.pick(&self.sizes()).filter(|&&var| !self.columns[var].is_empty()) else {
            return;
        };
        let element = rng.below(self.columns[var].len());
        let size = self.columns[var][element].clamp(0, 1 << 30) as usize;
        let start = rng.below(size);
        self.resize(var, element, start..start + 1 + rng.below(size.saturating_sub(start)), copies);
        self.relabel(var, element);
        self.mend();
    }

    /// After a cut: closes the gaps among the vertices or indices that a size counts.
    pub(super) fn relabel(&mut self, size: VarId, element: usize) {
        let notation = self.notation;
        let mut labels: Vec<VarId> = Vec::new();
        for atom in &notation.atoms {
            match (atom.expr.as_structure(), atom.expr.as_comparison()) {
                (Some((_, _, [from, to, count])), _) if count.as_var() == Some(size) => {
                    labels.extend([from.vars(), to.vars()].concat())
                }
                (Some((Structure::Permutation, axis, [values])), _)
                    if notation.axes[axis].length.vars() == [size] =>
                {
                    self.compress(&values.vars(), (size, element), notation.base)
                }
                (_, Some((left, _, right))) if right.vars() == [size] => labels.extend(left.vars()),
                _ => {}
            }
        }
        for part in notation.atoms.iter().flat_map(|atom| atom.expr.parts()) {
            if let Expr::State { state, arguments, .. } = part
                && notation.states[*state].vertices == Some(Expr::Var(size))
            {
                labels.extend(arguments.iter().filter_map(Expr::as_var));
            }
        }
        labels.retain(|&var| {
            notation.vars[var].axis != notation.vars[size].axis
                && notation.encloses(notation.vars[size].axis, notation.vars[var].axis)
                && self.numbers().contains(&var)
        });
        labels.sort_unstable();
        labels.dedup();
        let values = labels.iter().flat_map(|&var| &self.columns[var]);
        let least = values.min().map_or(0, |&least| least.min(notation.base));
        self.compress(&labels, (size, element), least);
    }

    /// Replaces values by their ranks from `least`, within one element of a size's axis.
    fn compress(&mut self, vars: &[VarId], (size, element): (VarId, usize), least: i128) {
        let outer = self.notation.vars[size].axis;
        let mut places = Vec::new();
        for &var in vars.iter().filter(|&&var| self.notation.encloses(outer, self.notation.vars[var].axis)) {
            let owners = self.owners(self.notation.vars[var].axis, outer);
            places.extend((0..owners.len()).filter(|&flat| owners[flat] == element).map(|flat| (var, flat)));
        }
        self.rank(&places, least);
    }

    pub(super) fn rank(&mut self, places: &[(VarId, usize)], least: i128) {
        let mut values: Vec<i128> = places.iter().map(|&(var, flat)| self.columns[var][flat]).collect();
        values.sort_unstable();
        values.dedup();
        for &(var, flat) in places {
            self.columns[var][flat] =
                least + values.partition_point(|&value| value < self.columns[var][flat]) as i128;
        }
    }
}
