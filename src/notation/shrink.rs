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
            shrinker.cut_bracket_pairs()?;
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
        changed.mend();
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
                        end = start.min(self.editable.columns[var][element] as usize);
                    }
                    width /= 2;
                }
            }
        }
        Ok(())
    }

    /// Most cuts of a balanced sequence break it, but never that of a bracket that is closed at once.
    fn cut_bracket_pairs(&mut self) -> Result<(), E> {
        let notation = self.editable.notation;
        for var in
            (0..notation.vars.len()).filter(|&var| notation.analysis(Scope::Task).vars[var].is_balanced)
        {
            let (declared, size) =
                (&notation.vars[var], notation.axes[notation.vars[var].axis].length.as_var());
            let Some(holder) = declared.kind.is_word().then_some(var).or(size) else { continue };
            for element in 0..self.editable.columns[holder].len().min(MOST_FOR_DETAIL) {
                for start in (0..MOST_FOR_DETAIL).rev() {
                    let Some(&own) = self.editable.columns[holder].get(element) else { break };
                    if !declared.kind.is_word() && start as i128 + 2 <= own {
                        self.offer(|editable| editable.resize(holder, element, start..start + 2, 0))?;
                    } else if declared.kind.is_word() && start + 2 <= self.editable.words[own as usize].len()
                    {
                        let word = &self.editable.words[own as usize];
                        let shorter = [&word[..start], &word[start + 2..]].concat();
                        self.offer(|editable| editable.set_word(var, element, shorter))?;
                    }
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
            // A change may drop lines, and so shorten the column.
            for element in 0..self.editable.columns[var].len() {
                let Some(&old) = self.editable.columns[var].get(element) else { break };
                if self.editable.notation.vars[var].kind.is_word() {
                    self.shorten_word(var, element)?;
                    continue;
                }
                let round = (1..old.unsigned_abs().checked_ilog10().unwrap_or(0) + 1)
                    .map(|zeros| old.signum() * 10i128.pow(zeros));
                let least = self.editable.columns[var].iter().min().copied();
                for new in [0, 1].into_iter().chain(least).chain(round).chain([old / 2]) {
                    // The lines that share a member of a state must change together.
                    let everywhere = |editable: &mut EditableInput| {
                        editable.columns[var].iter_mut().filter(|own| **own == old).for_each(|own| *own = new)
                    };
                    if (self.editable.notation.steps.is_some() && self.offer(everywhere)?)
                        || self.offer(|editable| editable.columns[var][element] = new)?
                    {
                        break;
                    }
                }
            }
        }
        Ok(())
    }

    fn shorten_word(&mut self, var: VarId, element: usize) -> Result<(), E> {
        let word = |editable: &EditableInput| {
            editable.columns[var]
                .get(element)
                .map_or(Vec::new(), |&word| editable.words[word as usize].clone())
        };
        let mut width = word(self.editable).len() / 2;
        while width > 0 && word(self.editable).len() / width <= 64 {
            for start in (0..word(self.editable).len()).step_by(width).rev() {
                let mut shorter = word(self.editable);
                if start >= shorter.len() {
                    continue;
                }
                shorter.drain(start..shorter.len().min(start + width));
                self.offer(|editable| editable.set_word(var, element, shorter))?;
            }
            width /= 2;
        }
        Ok(())
    }
}
