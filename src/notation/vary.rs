//! Changes to an input: random ones that look for a fault, and orderly ones that make it smaller.

use super::dice::Dice;
use super::expr::{Binary, Expr, Total};
use super::model::{Kind, ROOT, TASK, VarId};
use super::sheet::Sheet;

/// Values are simplified one by one only in inputs with no more than this many.
const MOST_FOR_DETAIL: usize = 400;

/// Says whether a changed input is still of interest, in which case it takes the old one's place.
pub type Keep<'k, E> = &'k mut dyn FnMut(&[u8]) -> Result<bool, E>;

impl Sheet<'_> {
    fn sizes(&self) -> Vec<VarId> {
        (0..self.columns.len()).filter(|&var| !self.axes_sized_by(var).is_empty()).collect()
    }

    /// Those that can change without changing the input's shape.
    fn free_vars(&self) -> Vec<VarId> {
        let notation = self.notation;
        let is_free = |&var: &VarId| {
            notation.vars[var].kind != Kind::Choice
                && notation.axes.iter().all(|axis| axis.is_virtual || !axis.length.vars().contains(&var))
        };
        (0..self.columns.len()).filter(is_free).filter(|&var| !self.columns[var].is_empty()).collect()
    }

    fn is_word(&self, var: VarId) -> bool {
        matches!(self.notation.vars[var].kind, Kind::Word | Kind::Text)
    }

    fn numbers(&self) -> Vec<VarId> {
        self.free_vars()
            .into_iter()
            .filter(|&var| matches!(self.notation.vars[var].kind, Kind::Number(_)))
            .collect()
    }

    /// What a variable is compared with, where that is a constant or a scalar of the file.
    fn limits(&self, var: VarId, scope: usize) -> Vec<i128> {
        let notation = self.notation;
        let value = |side: &Expr| match side {
            Expr::Const(value) => Some(*value),
            Expr::Var(other) if notation.vars[*other].axis == ROOT => Some(self.columns[*other][0]),
            _ => None,
        };
        let limit = |atom: usize| match &notation.atoms[atom].expr {
            Expr::Binary(Binary::Compare(_), left, right) if **left == Expr::Var(var) => value(right),
            Expr::Binary(Binary::Compare(_), left, right) if **right == Expr::Var(var) => value(left),
            _ => None,
        };
        notation.atoms_of(TASK).chain(notation.atoms_of(scope)).filter_map(limit).collect()
    }

    fn set_word(&mut self, var: VarId, element: usize, word: Vec<u8>) {
        self.columns[var][element] = self.words.len() as i128;
        self.words.push(word);
    }

    /// One random change: a value moved to a bound, copied from a neighbour or nudged, or a part cut or doubled.
    pub fn vary(&mut self, scope: usize, dice: &mut Dice) {
        if dice.one_in(4) && !self.sizes().is_empty() {
            return self.resize_somewhere(if dice.one_in(3) { 2 } else { 0 }, dice);
        }
        let free = self.free_vars();
        let Some(&var) = dice.pick(&free) else { return };
        let (count, limits) = (self.columns[var].len(), self.limits(var, scope));
        let element = dice.below(count);
        let old = self.columns[var][element];
        if self.is_word(var) {
            let mut word = self.words[old as usize].clone();
            let (from, to) = (dice.below(word.len()), dice.below(word.len()));
            match word.get(from).copied() {
                Some(letter) if dice.one_in(2) => word[to] = letter,
                Some(letter) => word.insert(to, letter),
                None => {}
            }
            return self.set_word(var, element, word);
        }
        let alike: Vec<VarId> = free
            .into_iter()
            .filter(|&other| self.notation.vars[other].kind == self.notation.vars[var].kind)
            .collect();
        let other =
            dice.pick(&alike).and_then(|&other| dice.pick(&self.columns[other])).copied().unwrap_or(old);
        let column = &mut self.columns[var];
        let new = match dice.below(8) {
            0 | 1 => dice.pick(&limits).copied().unwrap_or(0),
            2 => column[(element + if dice.one_in(2) { 1 } else { count - 1 }) % count],
            3 => other,
            4 => other + dice.between(-1, 1),
            5 => old + if dice.one_in(2) { 1 } else { -1 },
            6 => std::mem::replace(&mut column[dice.below(count)], old),
            _ => {
                column.sort_unstable();
                return;
            }
        };
        match dice.below(12) {
            0 => column.fill(new),
            1 => column[element..].fill(new),
            _ => column[element] = new,
        }
    }

    /// Replaces a random part of some arrays by so many copies of it.
    pub fn resize_somewhere(&mut self, copies: usize, dice: &mut Dice) {
        let Some(&var) = dice.pick(&self.sizes()).filter(|&&var| !self.columns[var].is_empty()) else {
            return;
        };
        let element = dice.below(self.columns[var].len());
        let size = self.columns[var][element].clamp(0, 1 << 30) as usize;
        let start = dice.below(size);
        self.resize(var, element, start..start + 1 + dice.below(size.saturating_sub(start)), copies);
        self.relabel(var, element);
    }

    /// After a cut: closes the gaps among the vertices or indices that a size counts.
    fn relabel(&mut self, size: VarId, element: usize) {
        let notation = self.notation;
        let mut labels: Vec<VarId> = Vec::new();
        for atom in &notation.atoms {
            match &atom.expr {
                Expr::Total {
                    function: Total::Tree | Total::Forest | Total::Connected | Total::Dag,
                    arguments,
                    ..
                } if arguments[2] == Expr::Var(size) => {
                    labels.extend(arguments[..2].iter().flat_map(Expr::vars))
                }
                Expr::Total { function: Total::Permutation, axis, arguments, .. }
                    if notation.axes[*axis].length.vars() == [size] =>
                {
                    self.compress(&arguments[0].vars(), (size, element), notation.base)
                }
                Expr::Binary(Binary::Compare(_), left, right) if right.vars() == [size] => {
                    labels.extend(left.vars())
                }
                _ => {}
            }
        }
        labels.retain(|&var| {
            notation.vars[var].axis != notation.vars[size].axis
                && notation.encloses(notation.vars[size].axis, notation.vars[var].axis)
                && self.numbers().contains(&var)
        });
        labels.sort_unstable();
        labels.dedup();
        let least = labels
            .iter()
            .flat_map(|&var| &self.columns[var])
            .min()
            .map_or(0, |&least| least.min(notation.base));
        self.compress(&labels, (size, element), least);
    }

    /// Replaces values by their ranks from `least`, within one element of a size's axis.
    fn compress(&mut self, vars: &[VarId], (size, element): (VarId, usize), least: i128) {
        let outer = self.notation.vars[size].axis;
        let is_inside = |var: &&VarId| self.notation.encloses(outer, self.notation.vars[**var].axis);
        let places = |&var: &VarId| {
            self.owners(self.notation.vars[var].axis, outer)
                .into_iter()
                .enumerate()
                .filter(move |(_, owner)| *owner == element)
                .map(move |(flat, _)| (var, flat))
        };
        let places: Vec<(VarId, usize)> = vars.iter().filter(is_inside).flat_map(places).collect();
        self.rank(&places, least);
    }

    fn rank(&mut self, places: &[(VarId, usize)], least: i128) {
        let mut values: Vec<i128> = places.iter().map(|&(var, flat)| self.columns[var][flat]).collect();
        values.sort_unstable();
        values.dedup();
        for &(var, flat) in places {
            self.columns[var][flat] =
                least + values.partition_point(|&value| value < self.columns[var][flat]) as i128;
        }
    }

    /// Only a change that makes the text shorter, or smaller at the same length, is offered; so shrinking ends.
    fn offer<E>(
        &mut self,
        text: &mut Vec<u8>,
        keep: Keep<E>,
        change: impl FnOnce(&mut Self),
    ) -> Result<bool, E> {
        let mut changed = self.clone();
        change(&mut changed);
        let bytes = changed.to_bytes();
        let is_kept = (bytes.len(), &bytes) < (text.len(), text) && keep(&bytes)?;
        if is_kept {
            (*self, *text) = (changed, bytes);
        }
        Ok(is_kept)
    }

    /// Cuts parts out and simplifies values for as long as `keep` accepts the result.
    pub fn shrink<E>(&mut self, keep: Keep<E>) -> Result<(), E> {
        let mut text = self.to_bytes();
        loop {
            let before = text.clone();
            self.cut_parts(&mut text, keep)?;
            self.simplify_together(&mut text, keep)?;
            if self.columns.iter().map(Vec::len).sum::<usize>() <= MOST_FOR_DETAIL {
                self.simplify_each(&mut text, keep)?;
            }
            if text == before {
                return Ok(());
            }
        }
    }

    fn cut_parts<E>(&mut self, text: &mut Vec<u8>, keep: Keep<E>) -> Result<(), E> {
        /// A long array is not cut finer than this, or a large input would take as many runs as it has values.
        const MOST_PARTS: usize = 64;
        for var in self.sizes() {
            let mut element = 0;
            while let Some(size) = self.columns[var]
                .get(element)
                .map(|&size| size.clamp(0, 1 << 30) as usize)
                .filter(|_| element < MOST_FOR_DETAIL)
            {
                let mut width = size.div_ceil(2);
                while width > 0 && self.columns[var][element] as usize / width <= MOST_PARTS {
                    let mut end = self.columns[var][element] as usize;
                    while let Some(start) = end.checked_sub(width) {
                        let cut = |sheet: &mut Self| sheet.resize(var, element, start..end, 0);
                        let _ = self.offer(text, keep, cut)?
                            || self.offer(text, keep, |sheet| (cut(sheet), sheet.relabel(var, element)).1)?;
                        end = start;
                    }
                    width /= 2;
                }
                element += 1;
            }
        }
        Ok(())
    }

    /// Sorted rows line up what belongs together, which lets more be cut; ranks keep all that order decides.
    fn simplify_together<E>(&mut self, text: &mut Vec<u8>, keep: Keep<E>) -> Result<(), E> {
        let numbers = self.numbers();
        let mut groups: Vec<Vec<VarId>> = vec![numbers.clone()];
        groups.extend(numbers.iter().map(|&var| {
            numbers
                .iter()
                .copied()
                .filter(|&other| self.limits(other, TASK) == self.limits(var, TASK))
                .collect()
        }));
        groups.dedup();
        for group in groups {
            let places: Vec<(VarId, usize)> = group
                .iter()
                .flat_map(|&var| (0..self.columns[var].len()).map(move |flat| (var, flat)))
                .collect();
            let _ = self.offer(text, keep, |sheet| sheet.rank(&places, 0))?
                || self.offer(text, keep, |sheet| sheet.rank(&places, 1))?;
        }
        for var in numbers {
            let _ = self.offer(text, keep, |sheet| sheet.columns[var].fill(0))?
                || self.offer(text, keep, |sheet| sheet.columns[var].fill(1))?;
            self.offer(text, keep, |sheet| sheet.sort_rows(var, false))?;
            self.offer(text, keep, |sheet| sheet.sort_rows(var, true))?;
        }
        Ok(())
    }

    /// Sorts each row of `var`, alone or together with the other arrays of its axis.
    fn sort_rows(&mut self, var: VarId, carries_others: bool) {
        let (notation, axis) = (self.notation, self.notation.vars[var].axis);
        if axis == ROOT || (carries_others && notation.axes.iter().any(|other| other.parent == axis)) {
            return;
        }
        let owners = self.owners(axis, notation.axes[axis].parent);
        let mut order: Vec<usize> = (0..owners.len()).collect();
        order.sort_by_key(|&flat| (owners[flat], self.columns[var][flat]));
        for other in (0..self.columns.len())
            .filter(|&other| other == var || (carries_others && notation.vars[other].axis == axis))
        {
            self.columns[other] = order.iter().map(|&flat| self.columns[other][flat]).collect();
        }
    }

    fn simplify_each<E>(&mut self, text: &mut Vec<u8>, keep: Keep<E>) -> Result<(), E> {
        for var in self.free_vars() {
            for element in 0..self.columns[var].len() {
                if self.is_word(var) {
                    self.shorten_word(var, element, text, keep)?;
                    continue;
                }
                let old = self.columns[var][element];
                let round = (1..old.unsigned_abs().checked_ilog10().unwrap_or(0) + 1)
                    .map(|zeros| old.signum() * 10i128.pow(zeros));
                let least = self.columns[var].iter().min().copied();
                for new in [0, 1].into_iter().chain(least).chain(round).chain([old / 2]) {
                    if self.offer(text, keep, |sheet| sheet.columns[var][element] = new)? {
                        break;
                    }
                }
            }
        }
        Ok(())
    }

    fn shorten_word<E>(
        &mut self,
        var: VarId,
        element: usize,
        text: &mut Vec<u8>,
        keep: Keep<E>,
    ) -> Result<(), E> {
        let word = |sheet: &Self| sheet.words[sheet.columns[var][element] as usize].clone();
        let mut width = word(self).len() / 2;
        while width > 0 && word(self).len() / width <= 64 {
            for start in (0..word(self).len()).step_by(width).rev() {
                let mut shorter = word(self);
                shorter.drain(start..shorter.len().min(start + width));
                self.offer(text, keep, |sheet| sheet.set_word(var, element, shorter))?;
            }
            width /= 2;
        }
        Ok(())
    }
}
