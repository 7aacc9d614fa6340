//! Works out what each variable is: a scalar, a size, an index, an end of edges or of ranges.

use crate::notation::analysis::{Analysis, Condition};
use crate::notation::expr::{Comparison, Expr, Total};
use crate::notation::index::{ROOT, VarId};
use crate::notation::model::{Form, Notation, ValueKind};

/// What needs no ranges: which variables are scalars and sizes, and which conditions tie each to others.
pub fn find_dependencies(notation: &Notation, analysis: &mut Analysis) {
    for item in notation.items.iter().filter(|item| item.alternative.is_none()) {
        if let Form::Value(var) = item.form {
            let is_single = item.axis == ROOT || notation.axes[item.axis].is_cases;
            analysis.vars[var].is_parameter = is_single && analysis.vars[var].source.is_none();
        }
    }
    for size in notation.axes.iter().flat_map(|axis| axis.length.vars()) {
        analysis.vars[size].is_size = true;
    }
    for (index, condition) in analysis.conditions.iter().enumerate() {
        for &var in &condition.vars {
            let declared = &notation.vars[var];
            if is_plain_bound(notation, analysis, var, condition)
                || !notation.encloses(condition.axis, declared.axis)
            {
                continue;
            }
            let sums_it = |part: &Expr| {
                let Expr::Total { function: Total::Sum, axis, arguments, .. } = part else { return false };
                *axis == declared.axis && arguments[0].vars().contains(&var)
            };
            let (own, has_amount) =
                (&mut analysis.vars[var], !matches!(declared.kind, ValueKind::Char | ValueKind::Choice));
            own.coupled.push(index);
            own.is_summed |= has_amount && own.counted.is_empty() && condition.expr.any(&sums_it);
        }
        for (left, test, right) in condition.expr.both_ways() {
            if let (Some(first), Some(second)) = (left.as_var(), right.as_var()) {
                let known = analysis.comparisons.entry([first, second]).or_insert(test);
                *known = if *known == Comparison::Unequal { test } else { *known };
            }
        }
    }
}

/// Whether the condition compares `var` with something that is the same for its whole array.
fn is_plain_bound(notation: &Notation, analysis: &Analysis, var: VarId, condition: &Condition) -> bool {
    let varies = |part: &Expr| match *part {
        Expr::Const(_) | Expr::Unary(..) | Expr::Binary(..) => false,
        Expr::Var(other) => {
            !analysis.vars[other].is_parameter || notation.vars[other].pass == notation.vars[var].pass
        }
        _ => true,
    };
    let mut sides = condition.expr.both_ways();
    sides.any(|(subject, test, limit)| {
        subject.as_var() == Some(var) && test != Comparison::Unequal && !limit.any(&varies)
    })
}

/// What rests on the ranges, and on `find_dependencies`.
pub fn find_roles(notation: &Notation, analysis: &mut Analysis) {
    let all = 0..notation.vars.len();
    let mut counts: Vec<VarId> =
        analysis.graphs.iter().flat_map(|graph| &graph.vertices).flat_map(Expr::vars).collect();
    counts.extend(notation.states.iter().flat_map(|state| &state.vertices).flat_map(Expr::vars));
    for var in all.clone() {
        let is_above = |&other: &VarId| {
            let test = analysis.comparisons.get(&[var, other]);
            analysis.vars[other].is_parameter
                && test.is_some_and(|test| test.holds(0, 1) && !test.holds(1, 0))
        };
        let (count_above, fixed_length) = (all.clone().find(is_above), fixed_length(notation, analysis, var));
        let own = &mut analysis.vars[var];
        (own.count_above, own.fixed_length) = (count_above, fixed_length);
        own.is_edge_end = own.graph.is_some_and(|graph| analysis.graphs[graph].is_network());
        counts.extend(fixed_length.into_iter().chain(count_above.filter(|_| !own.is_parameter)));
    }
    for var in all {
        analysis.vars[var].is_count = analysis.vars[var].is_size || counts.contains(&var);
        analysis.vars[var].mate = mate(notation, analysis, var);
    }
}

fn fixed_length(notation: &Notation, analysis: &Analysis, word: VarId) -> Option<VarId> {
    let is_word = notation.vars[word].kind.is_word();
    let own = analysis.conditions.iter().filter(|own| is_word && own.vars.contains(&word));
    let equations =
        own.filter_map(|own| own.expr.as_comparison()).filter(|(_, test, _)| *test == Comparison::Equal);
    let mut named = equations.flat_map(|(left, _, right)| [left.vars(), right.vars()].concat());
    named.find(|&var| var < word && notation.vars[var].kind.is_number())
}

/// The number after `var` in its line, or the next array of its length, if the two are ordered or alike.
fn mate(notation: &Notation, analysis: &Analysis, var: VarId) -> Option<VarId> {
    let (next, is_ordered) = (var + 1, analysis.comparisons.contains_key(&[var, var + 1]));
    let (declared, own, other) = (notation.vars.get(next)?, &analysis.vars[var], &analysis.vars[next]);
    let is_beside =
        notation.next_in_line(var).is_some() || (is_ordered && declared.axis == notation.vars[var].axis);
    let is_alike = own.range == other.range || own.count_above.zip(other.count_above).is_some();
    let are_free = [own, other].iter().all(|each| !each.is_parameter && !each.is_size && !each.is_edge_end);
    let are_numbers = declared.kind.is_number() && notation.vars[var].kind == declared.kind;
    (is_beside && are_numbers && are_free && (is_ordered || is_alike)).then_some(next)
}
