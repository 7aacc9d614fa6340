//! Changes to an input that a search aims: at a comparison that was nearly met, at the edge of a type, or at a large size.

use super::editable::EditableInput;
use super::rng::SeededRng;

/// The powers of two at which common types end, and their square roots.
const EDGES_OF_TYPES: [u32; 10] = [7, 8, 15, 16, 24, 31, 32, 53, 62, 63];

impl EditableInput<'_> {
    /// Moves one number so that a program which compared `left` with `right` may find them equal.
    pub fn steer(&mut self, (left, right): (i128, i128), rng: &mut SeededRng) {
        let places = self
            .numbers()
            .into_iter()
            .flat_map(|var| (0..self.columns[var].len()).map(move |element| (var, element)));
        let places: Vec<_> = places.collect();
        let is_operand =
            |&&(var, element): &&(usize, usize)| [left, right].contains(&self.columns[var][element]);
        let operands: Vec<_> = places.iter().filter(is_operand).copied().collect();
        let is_direct = !operands.is_empty() && !rng.one_in(4);
        let Some(&(var, element)) = rng.pick(if is_direct { &operands } else { &places }) else { return };
        let value = &mut self.columns[var][element];
        if is_direct {
            *value = left + right - *value + if rng.one_in(4) { rng.between(-1, 1) } else { 0 };
            return;
        }
        // The number may count once in an operand, a few times, or be one factor of it.
        let gap = right - left;
        let step = match rng.below(4) {
            0 | 1 => gap,
            2 => gap >> rng.below(gap.unsigned_abs().max(1).ilog2() as usize + 1),
            _ => value.saturating_mul(gap).checked_div(left).unwrap_or(gap),
        };
        *value = value.saturating_add(if rng.one_in(2) { step } else { -step });
    }

    /// Sets one number beside the edge of a type, or so that its square is.
    pub fn move_to_edge_of_type(&mut self, rng: &mut SeededRng) {
        let Some(&var) = rng.pick(&self.numbers()) else { return };
        let edge = 1i128 << EDGES_OF_TYPES[rng.below(EDGES_OF_TYPES.len())];
        let value = if rng.one_in(4) { edge.isqrt() } else { edge } + rng.between(-1, 1);
        let element = rng.below(self.columns[var].len());
        self.columns[var][element] = if rng.one_in(6) { -value } else { value };
    }

    /// Repeats all that one size counts, so many times over. `choice` says which size.
    pub fn repeat(&mut self, choice: usize, times: usize) {
        let sizes = self.sizes();
        let size =
            sizes.get(choice % sizes.len().max(1)).and_then(|&var| Some((var, *self.columns[var].first()?)));
        if let Some((var, size)) = size {
            self.resize(var, 0, 0..size.clamp(0, 1 << 30) as usize, times);
        }
    }
}
