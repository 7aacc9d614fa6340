//! Mends an input that has been changed, where one change calls for another.

use std::io::Cursor;

use super::data::Data;
use super::editable::EditableInput;
use super::eval::Evaluator;
use super::expr::{Comparison, Expr, Total};
use super::rng::SeededRng;
use crate::ids::Scope;

impl EditableInput<'_> {
    pub(super) fn mend(&mut self) {
        self.drop_unmet_steps();
        self.measure_again();
    }

    /// None if a change has left a size that does not match its array.
    fn as_data(&self) -> Option<Data> {
        let data = self.notation.read_whole(&mut Cursor::new(self.to_bytes()))?;
        let mut axes = data.spans.iter().zip(&self.lengths).skip(1);
        axes.all(|(spans, lengths)| spans.total() == lengths.iter().sum::<usize>()).then_some(data)
    }

    /// Sets each scalar that must equal a diameter, a product or a number of different values.
    fn measure_again(&mut self) {
        let notation = self.notation;
        for atom in notation.atoms_of(Scope::Task).map(|atom| &notation.atoms[atom]) {
            for (subject, test, measure) in atom.expr.both_ways() {
                if let (&Expr::Var(var), Comparison::Equal, Expr::Total { function, .. }) =
                    (subject, test, measure)
                    && matches!(function, Total::Diameter | Total::Product | Total::Different { .. })
                    && notation.vars[var].axis == atom.axis
                    && notation.axes.iter().all(|axis| !axis.length.vars().contains(&var))
                    && let Some(data) = self.as_data()
                {
                    Evaluator::new(notation, data).find::<()>(atom.axis, &mut |evaluator| {
                        let own = &mut self.columns[var][evaluator.cursor[atom.axis]];
                        *own = evaluator.eval(measure).unwrap_or(*own);
                        None
                    });
                }
            }
        }
    }

    /// Drops each line whose needs are no longer met, as a deletion's are not once its insertion is cut.
    fn drop_unmet_steps(&mut self) {
        let notation = self.notation;
        let Some(axis) = notation.steps.as_ref().map(|steps| steps.axis) else { return };
        let (outer, length) = (notation.axes[axis].parent, &notation.axes[axis].length);
        // The number of lines must be a value of their own case, on which no other length rests.
        let Some((size, 1, _)) = length.as_linear(&Expr::as_var) else { return };
        let sized =
            notation.axes.iter().filter(|other| !other.is_virtual && other.length.vars().contains(&size));
        if notation.vars[size].axis != outer || sized.count() > 1 {
            return;
        }
        let Some(data) = self.as_data() else { return };
        let mut is_kept = Vec::new();
        Evaluator::new(notation, data).find::<()>(outer, &mut |evaluator| {
            evaluator.replay(|evaluator, is_met| {
                is_kept.push(is_met);
                self.columns[size][evaluator.cursor[outer]] -= i128::from(!is_met);
            });
            None
        });
        self.select(|own, _, span| span.filter(|&flat| own != axis || is_kept[flat]).collect());
    }

    /// Moves one line of the steps to another place in its case, or repeats it there in place of another.
    pub(super) fn move_step(&mut self, rng: &mut SeededRng) {
        let Some(axis) = self.notation.steps.as_ref().map(|steps| steps.axis) else { return };
        let case = rng.below(self.lengths[axis].len());
        self.select(|own, parent, span| {
            let mut order = Vec::from_iter(span);
            if (own, parent) == (axis, case) && !order.is_empty() {
                let (from, to) = (rng.below(order.len()), rng.below(order.len()));
                if rng.one_in(3) {
                    order[to] = order[from];
                } else {
                    let line = order.remove(from);
                    order.insert(to, line);
                }
            }
            order
        });
    }
}
