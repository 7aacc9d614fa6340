//! Finds a few constraints that no input can meet together.

use super::solver::RangeSolver;
use crate::notation::analysis::Condition;
use crate::notation::index::VarId;
use crate::notation::interval::Interval;
use crate::notation::model::Notation;

/// Their texts, of which none can be spared. Empty if no contradiction is seen, though there may be one.
pub fn among(notation: &Notation, conditions: &[Condition], ranges: &[Interval]) -> Vec<String> {
    let is_impossible = |conditions: &[Condition]| {
        let mut solver = notation.solver(conditions, ranges.to_vec());
        !solver.settle() || has_strict_circle(notation, &mut solver)
    };
    if !is_impossible(conditions) {
        return Vec::new();
    }
    let (mut needed, mut texts) = (conditions.to_vec(), Vec::new());
    // From the last, so that what is only implied goes before what the author wrote.
    for text in conditions.iter().rev().map(|condition| &condition.text) {
        let others = Vec::from_iter(needed.iter().filter(|other| other.text != *text).cloned());
        if is_impossible(&others) {
            needed = others;
        } else if !texts.contains(text) {
            texts.insert(0, text.clone());
        }
    }
    texts
}

/// As with `a < b` and `b <= a`, whose ranges would shrink by only one value in each round.
fn has_strict_circle(notation: &Notation, solver: &mut RangeSolver) -> bool {
    let mut rises: Vec<(VarId, VarId, bool)> = Vec::new();
    for condition in solver.conditions {
        for (left, test, right) in condition.expr.both_ways().filter(|(_, test, _)| !test.holds(1, 0)) {
            if let (Some(low), Some(high)) = (left.as_var(), right.as_var())
                && [low, high].iter().all(|&var| notation.vars[var].presence.is_none())
                && solver.surely_has_elements(condition.axis)
            {
                rises.push((low, high, !test.holds(0, 0)));
            }
        }
    }
    rises.iter().filter(|(.., is_strict)| *is_strict).any(|&(low, high, _)| {
        let (mut reached, mut next) = (vec![high], 0);
        while let Some(&own) = reached.get(next) {
            for &(from, to, _) in &rises {
                if from == own && !reached.contains(&to) {
                    reached.push(to);
                }
            }
            next += 1;
        }
        reached.contains(&low)
    })
}
