//! Orderly changes that make an input smaller.

use super::editable::EditableInput;
use super::index::{ROOT, VarId};
use crate::ids::Scope;

/// Values are simplified one by one only in inputs with no more than this many.
const MOST_FOR_DETAIL: usize = 400;

/// Says whether a changed input is still of interest, in which case it takes the old one's place.
type Keep<'k, E> = &'k mut dyn FnMut(&[u8]) -> Result<bool, E>;

struct Shrinker<'s, 'a, E> {
    editable: &'s mut EditableInput<'a>,
    /// The input as bytes.
    text: Vec<u8>,
    keep: Keep<'s, E>,
}

impl EditableInput<'_> {
    /// Cuts parts out and simplifies values for as long as `keep` accepts the result.
    pub fn shrink<E>(&mut self, keep: Keep<E>) -> Result<(), E> {
        let mut shrinker = Shrinker { text: self.to_bytes(), editable: self, keep };
        loop {
            let before = shrinker.text.clone();
            shrinker.cut_parts()?;
            shrinker.simplify_together()?;
            if shrinker.editable.columns.iter().map(Vec::len).sum::<usize>() <= MOST_FOR_DETAIL {
                shrinker.simplify_each()?;
            }
            if shrinker.text == before {
                return Ok(());
            }
        }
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
}

impl<E> Shrinker<'_, '_, E> {
    /// Only a change that makes the text shorter, or smaller at the same length, is offered; so shrinking ends.
    fn offer(&mut self, change: impl FnOnce(&mut EditableInput)) -> Result<bool, E> {
        let mut changed = self.editable.clone();
        change(&mut changed);
        let bytes = changed.to_bytes();
        let is_kept = (bytes.len(), &bytes) < (self.text.len(), &self.text) && (self.keep)(&bytes)?;
        if is_kept {
            (*self.editable, self.text) = (changed, bytes);
        }
        Ok(is_kept)
    }

    fn cut_parts(&mut self) -> Result<(), E> {
        /// A long array is not cut finer than this, or a large input would take as many runs as it has values.
        const MOST_PARTS: usize = 64;
        for var in self.editable.sizes() {
            for element in 0..MOST_FOR_DETAIL {
                let Some(&size) = self.editable.columns[var].get(element) else { break };
                let mut width = (size.clamp(0, 1 << 30) as usize).div_ceil(2);
                while width > 0 && self.editable.columns[var][element] as usize / width <= MOST_PARTS {
                    let mut end = self.editable.columns[var][element] as usize;
                    while let Some(start) = end.checked_sub(width) {
                        let cut = |editable: &mut EditableInput| editable.resize(var, element, start..end, 0);
                        if !self.offer(cut)? {
                            self.offer(|editable| {
                                cut(editable);
                                editable.relabel(var, element);
                            })?;
                        }
                        end = start;
                    }
                    width /= 2;
                }
            }
        }
        Ok(())
    }

    /// Sorted rows line up what belongs together, which lets more be cut; ranks keep all that order decides.
    fn simplify_together(&mut self) -> Result<(), E> {
        let numbers = self.editable.numbers();
        let mut groups: Vec<Vec<VarId>> = vec![numbers.clone()];
        let limits = |var: VarId| self.editable.limits(var, Scope::Task);
        for &var in &numbers {
            groups.push(numbers.iter().copied().filter(|&other| limits(other) == limits(var)).collect());
        }
        groups.dedup();
        for group in groups {
            let places: Vec<(VarId, usize)> = group
                .iter()
                .flat_map(|&var| (0..self.editable.columns[var].len()).map(move |flat| (var, flat)))
                .collect();
            let _ = self.offer(|editable| editable.rank(&places, 0))?
                || self.offer(|editable| editable.rank(&places, 1))?;
        }
        for var in numbers {
            let _ = self.offer(|editable| editable.columns[var].fill(0))?
                || self.offer(|editable| editable.columns[var].fill(1))?;
            self.offer(|editable| editable.sort_rows(var, false))?;
            self.offer(|editable| editable.sort_rows(var, true))?;
        }
        Ok(())
    }

    fn simplify_each(&mut self) -> Result<(), E> {
        for var in self.editable.free_vars() {
            for element in 0..self.editable.columns[var].len() {
                if self.editable.notation.vars[var].kind.is_word() {
                    self.shorten_word(var, element)?;
                    continue;
                }
                let old = self.editable.columns[var][element];
                let round = (1..old.unsigned_abs().checked_ilog10().unwrap_or(0) + 1)
                    .map(|zeros| old.signum() * 10i128.pow(zeros));
                let least = self.editable.columns[var].iter().min().copied();
                for new in [0, 1].into_iter().chain(least).chain(round).chain([old / 2]) {
                    if self.offer(|editable| editable.columns[var][element] = new)? {
                        break;
                    }
                }
            }
        }
        Ok(())
    }

    fn shorten_word(&mut self, var: VarId, element: usize) -> Result<(), E> {
        let word = |editable: &EditableInput| editable.words[editable.columns[var][element] as usize].clone();
        let mut width = word(self.editable).len() / 2;
        while width > 0 && word(self.editable).len() / width <= 64 {
            for start in (0..word(self.editable).len()).step_by(width).rev() {
                let mut shorter = word(self.editable);
                shorter.drain(start..shorter.len().min(start + width));
                self.offer(|editable| editable.set_word(var, element, shorter))?;
            }
            width /= 2;
        }
        Ok(())
    }
}
