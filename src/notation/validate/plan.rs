//! Decides when each condition is checked, and so which columns must be kept.

use std::collections::BTreeSet;

use crate::ids::Scope;
use crate::notation::expr::{Comparison, Expr};
use crate::notation::index::{AtomId, ROOT, VarId};
use crate::notation::model::{Form, Item, Notation, ValueKind};

#[derive(Clone, Copy, PartialEq)]
pub enum Precision {
    /// Finds whether there is a fault, and which other scopes the input meets.
    Quick,
    /// Finds the first fault.
    Exact,
    /// Checks the form alone, and keeps all values.
    FormOnly,
    /// Checks the form alone, and stops at this element.
    Locate(VarId, usize),
}

/// `var test limit`, where the limit is the same for the whole file.
pub struct Bound<'a> {
    pub atom: AtomId,
    pub var: VarId,
    pub test: Comparison,
    pub limit: &'a Expr,
    pub is_mirrored: bool,
}

pub struct ValidationPlan<'a> {
    pub precision: Precision,
    pub is_required: Vec<bool>,
    /// For each item of the format, the atoms to check once it, or each of its elements, is read.
    pub after_item: Vec<Vec<AtomId>>,
    /// The atoms that start the states, and those of each kind of line that uses them.
    pub at_start: Vec<AtomId>,
    pub after_step: Vec<Vec<AtomId>>,
    pub bounds: Vec<Bound<'a>>,
    /// The cheapest first, since it may make the others needless.
    pub at_end: Vec<AtomId>,
    pub is_kept: Vec<bool>,
    /// For each item, whether it is a row of integers that needs no check after each element.
    pub is_plain_row: Vec<bool>,
}

impl<'a> ValidationPlan<'a> {
    pub fn new(notation: &'a Notation, required: &[Scope], precision: Precision) -> ValidationPlan<'a> {
        let mut plan = ValidationPlan {
            precision,
            is_required: vec![false; notation.atoms.len()],
            after_item: vec![Vec::new(); notation.items.len()],
            at_start: Vec::new(),
            after_step: Vec::new(),
            bounds: Vec::new(),
            at_end: Vec::new(),
            is_plain_row: Vec::new(),
            is_kept: vec![precision == Precision::FormOnly; notation.vars.len()],
        };
        required
            .iter()
            .flat_map(|&scope| notation.atoms_of(scope))
            .for_each(|atom| plan.is_required[atom] = true);
        for item in &notation.items {
            for axis in notation.path(item.axis) {
                plan.keep_for(notation, &notation.axes[axis].length, Some(item));
            }
        }
        for axis in notation.axes.iter().filter(|axis| axis.is_virtual) {
            plan.keep_for(notation, &axis.length, None);
        }
        let is_checked = |&atom: &AtomId| {
            precision == Precision::Quick || (precision == Precision::Exact && plan.is_required[atom])
        };
        let checked: BTreeSet<AtomId> = (0..notation.atoms.len()).filter(is_checked).collect();
        checked.iter().for_each(|&atom| plan.schedule(notation, atom));
        if let Some(steps) = &notation.steps {
            plan.at_start = notation.starting_atoms(&checked);
            plan.after_step =
                (0..steps.kinds.len()).map(|kind| notation.step_atoms(&checked, kind)).collect();
        }
        plan.at_end.sort_by_key(|&atom| depth_of_loops(&notation.atoms[atom].expr));
        for (item, checks) in notation.items.iter().zip(&plan.after_item) {
            let is_of_integers = matches!(&item.form, Form::Row(vars) if vars.len() == 1 && notation.vars[vars[0]].kind == ValueKind::Number(0));
            plan.is_plain_row
                .push(is_of_integers && checks.is_empty() && !matches!(precision, Precision::Locate(..)));
        }
        plan
    }

    fn schedule(&mut self, notation: &'a Notation, atom: AtomId) {
        let expr = &notation.atoms[atom].expr;
        if let Some(steps) = notation.steps.as_ref().filter(|_| notation.atoms[atom].moment.is_some()) {
            let first = &notation.items[steps.kinds[0].start];
            return self.keep_for(notation, expr, Some(first).filter(|first| first.axis == steps.axis));
        }
        if let Some(bound) = as_bound(notation, atom).filter(|_| self.precision == Precision::Quick) {
            return self.bounds.push(bound);
        }
        match last_items(notation, atom) {
            Some(items) => {
                for item in items {
                    self.after_item[item].push(atom);
                    self.keep_for(notation, expr, Some(&notation.items[item]));
                }
            }
            None => {
                self.at_end.push(atom);
                self.keep_for(notation, expr, None);
            }
        }
    }

    /// Keeps each column that `expr` needs, unless its latest value is the one meant when `item` is read.
    fn keep_for(&mut self, notation: &Notation, expr: &Expr, item: Option<&Item>) {
        expr.each_var(true, &mut |id, here| {
            let var = &notation.vars[id];
            if !(here && item.is_some_and(|item| item.passes.contains(&var.pass))) {
                self.is_kept[id] = true;
                var.presence.inspect(|presence| self.is_kept[presence.choice] = true);
            }
        });
    }
}

/// A total that can be remembered is computed once, so it counts for nothing.
fn depth_of_loops(expr: &Expr) -> usize {
    let inner = expr.children().into_iter().map(depth_of_loops).max().unwrap_or(0);
    inner + usize::from(matches!(expr, Expr::For { .. } | Expr::Total { id: None, .. }))
}

fn as_bound(notation: &Notation, atom: AtomId) -> Option<Bound<'_>> {
    let varies = |part: &Expr| match part {
        Expr::Var(var) => notation.vars[*var].axis != ROOT,
        Expr::Const(_) | Expr::Unary(..) | Expr::Binary(..) => false,
        _ => true,
    };
    let mut sides = notation.atoms[atom].expr.both_ways().zip([false, true]);
    sides.find_map(|((subject, test, limit), is_mirrored)| match *subject {
        Expr::Var(var) if varies(subject) && !limit.any(&varies) && test != Comparison::Unequal => {
            Some(Bound { atom, var, test, limit, is_mirrored })
        }
        _ => None,
    })
}

/// The items after which an atom has all its values: one, or one for each alternative. None when it
/// looks beyond the current element, or when those items do not lie on its axis.
fn last_items(notation: &Notation, atom: AtomId) -> Option<Vec<usize>> {
    let atom = &notation.atoms[atom];
    if atom.expr.any(&|part| matches!(part, Expr::At { .. } | Expr::Total { .. } | Expr::For { .. })) {
        return None;
    }
    let vars = atom.expr.vars();
    let is_used = |&index: &usize| {
        let item = &notation.items[index];
        item.vars().iter().any(|var| vars.contains(var))
            || (item.alternative.is_some_and(|(choice, _)| vars.contains(&choice))
                && matches!(item.form, Form::Literal(_)))
    };
    let last = (0..notation.items.len()).rfind(is_used)?;
    let items = match notation.items[last].alternative {
        None => vec![last],
        Some((choice, _)) => {
            let last_of = |alternative| {
                let own: Vec<usize> = (0..notation.items.len())
                    .filter(|&index| notation.items[index].alternative == Some((choice, alternative)))
                    .collect();
                own.iter().copied().rfind(is_used).or(own.first().copied())
            };
            (0..).map_while(last_of).collect()
        }
    };
    // Going along another array is safe only if that array was finished before this repetition began.
    let mut is_ready = true;
    atom.expr.each_var(true, &mut |var, here| {
        is_ready &= here
            || !notation.items[last].passes.contains(&notation.vars[var].pass)
            || notation.vars[var].axis == ROOT
    });
    (is_ready && items.iter().all(|&item| notation.items[item].axis == atom.axis)).then_some(items)
}
