//! Whether a set of inputs stays far below a bound on their size.

use super::bounds::Unreached;
use super::expr::{Comparison, Expr};
use super::index::AtomId;
use super::model::Notation;
use super::validate::Facts;
use crate::ids::Scope;

/// A size is far below its bound if it is less than the bound divided by this.
const FAR: i128 = 2;
/// Below this, a bound is too small for anything to be far from it.
const LEAST_BOUND: i128 = 10;

impl Notation {
    /// Whether `unreached`, which `tests` leave untouched, bounds a size from above, and each of them is far below it.
    pub fn is_far_below(&self, scope: Scope, unreached: &Unreached, tests: &[&Facts]) -> bool {
        let (analysis, (owner, index)) = (self.analysis(scope), unreached.rule);
        let is_far = |&atom: &AtomId| {
            let expr = &self.atoms[atom].expr;
            let (subject, test, limit) = expr.as_bound()?;
            let is_size = |var: &usize| analysis.vars[*var].is_count || self.vars[*var].kind.is_word();
            let side = usize::from(matches!(expr.as_comparison()?.0, Expr::Const(_)));
            let reached =
                tests.iter().filter_map(|facts| Some((*facts.closest.get(atom)?)?.sides[side])).max()?;
            // Other constraints may keep it well below this bound.
            let most = subject.as_var().map_or(limit, |var| limit.min(analysis.vars[var].range.high));
            Some(
                self.bound_text(atom)? == unreached.bound
                    && matches!(test, Comparison::Less | Comparison::AtMost)
                    && subject.vars().iter().all(is_size)
                    && most >= LEAST_BOUND
                    && reached < most / FAR,
            )
        };
        self.rules(owner)[index].atoms.iter().any(|atom| is_far(atom) == Some(true))
    }
}
