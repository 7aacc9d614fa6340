//! Works out, for each kind of line that uses a state, where its values come from and what they must meet.

use std::collections::BTreeSet;

use super::shapes::states::Trend;
use crate::ids::Scope;
use crate::notation::expr::{Binary, Expr, Operation, Unary, binary};
use crate::notation::index::{AtomId, StateId, VarId};
use crate::notation::model::{Moment, Notation, StateKind};

/// Why a line's values are taken from a state.
#[derive(Clone, Copy, PartialEq)]
pub enum Draw {
    /// They must be a member.
    Member,
    /// They are removed, which does something only to a member.
    Removed,
    /// They must be two linked vertices.
    Linked,
    /// Other lines add these variables, so this one is likely to ask about a member.
    Asked,
    /// They are added, and may be a member that has left.
    Added,
}

#[derive(Clone)]
pub struct Source {
    pub state: StateId,
    pub draw: Draw,
    /// For each part of a member, the line's variable that it is.
    pub vars: Vec<Option<VarId>>,
}

pub struct StepPlan {
    /// Its single values, each with the conditions that may narrow its range.
    pub vars: Vec<(VarId, Vec<Expr>)>,
    /// The conditions that rest on none of its values, and all the others.
    pub gates: Vec<Expr>,
    pub needs: Vec<Expr>,
    pub changes: Vec<Expr>,
    pub sources: Vec<Source>,
    /// For each state.
    pub trends: Vec<Trend>,
}

/// The atoms that start the states, and a plan for each kind of line.
pub fn plan(notation: &Notation, scope: Scope) -> (Vec<AtomId>, Vec<StepPlan>) {
    let atoms: BTreeSet<AtomId> = notation.all_atoms(scope).collect();
    let kinds = notation.steps.as_ref().map_or(&[][..], |steps| &steps.kinds);
    let of_kind = |kind: usize| {
        StepPlan::new(notation, &notation.step_atoms(&atoms, kind), &notation.single_vars(&kinds[kind]))
    };
    let mut plans: Vec<StepPlan> = (0..kinds.len()).map(of_kind).collect();
    let sources = plans.iter().flat_map(|plan| &plan.sources);
    let added: Vec<Source> = sources.filter(|source| source.draw == Draw::Added).cloned().collect();
    for plan in plans.iter_mut().filter(|plan| plan.sources.is_empty()) {
        let is_own = |var: &Option<VarId>| plan.vars.iter().any(|(own, _)| Some(*own) == *var);
        let asked = added.iter().find(|source| source.vars.iter().all(is_own));
        plan.sources.extend(asked.map(|source| Source { draw: Draw::Asked, ..source.clone() }));
    }
    (notation.starting_atoms(&atoms), plans)
}

impl StepPlan {
    fn new(notation: &Notation, atoms: &[AtomId], vars: &[VarId]) -> StepPlan {
        let (mut conditions, mut changes) = (Vec::new(), Vec::new());
        for atom in atoms.iter().map(|&atom| &notation.atoms[atom]) {
            match atom.moment {
                Some(Moment::Change(_)) => changes.push(atom.expr.clone()),
                Some(Moment::Always) => conditions.push(
                    changes.iter().rfold(atom.expr.clone(), |after, change| before(notation, after, change)),
                ),
                _ => conditions.push(atom.expr.clone()),
            }
        }
        // A change such as `S -= min(S)` needs a member.
        for part in changes.first().into_iter().flat_map(Expr::parts) {
            if let Expr::State {
                state,
                operation: Operation::Least | Operation::Greatest | Operation::Next,
                ..
            } = *part
            {
                conditions.push(binary(Binary::Min, size(state), Expr::Const(1)));
            }
        }
        let (mut sources, mut trends) = (Vec::<Source>::new(), vec![Trend::Level; notation.states.len()]);
        for expr in conditions.iter().chain(&changes) {
            let Expr::State { state, operation, arguments } = expr else { continue };
            let is_negative = matches!(arguments[..], [Expr::Const(..0)])
                && notation.states[*state].kind == StateKind::Counter;
            let (draw, trend) = match operation {
                Operation::Contains => (Some(Draw::Member), Trend::Level),
                Operation::Linked => (Some(Draw::Linked), Trend::Level),
                Operation::Insert => (Some(Draw::Added), if is_negative { Trend::Down } else { Trend::Up }),
                Operation::Remove => (Some(Draw::Removed), if is_negative { Trend::Up } else { Trend::Down }),
                _ => (None, Trend::Down),
            };
            trends[*state] = if trends[*state] == Trend::Level { trend } else { trends[*state] };
            let is_free = |var: &VarId| {
                vars.contains(var) && sources.iter().all(|known| !known.vars.contains(&Some(*var)))
            };
            let own: Vec<Option<VarId>> =
                arguments.iter().map(|part| part.as_var().filter(is_free)).collect();
            let is_of_use =
                notation.states[*state].kind != StateKind::Counter && own.iter().any(Option::is_some);
            sources.extend(draw.filter(|_| is_of_use).map(|draw| Source { state: *state, draw, vars: own }));
        }
        let (needs, gates): (Vec<Expr>, _) = conditions
            .into_iter()
            .partition(|condition| condition.vars().iter().any(|var| vars.contains(var)));
        let narrowing = |&var: &VarId| {
            let own = needs
                .iter()
                .filter(|need| !notation.vars[var].kind.is_word() && is_outside_members(need, var));
            (var, own.cloned().collect())
        };
        StepPlan { vars: vars.iter().map(narrowing).collect(), gates, needs, changes, sources, trends }
    }
}

fn size(state: StateId) -> Expr {
    Expr::State { state, operation: Operation::Size, arguments: Vec::new() }
}

fn is_outside_members(expr: &Expr, var: VarId) -> bool {
    *expr == Expr::Var(var)
        || (!matches!(expr, Expr::State { .. })
            && expr.children().into_iter().any(|child| is_outside_members(child, var)))
}

/// What must hold before a change so that `after` holds after it. Only sizes and counters are followed, and the
/// validator has the last word on the rest.
fn before(notation: &Notation, after: Expr, change: &Expr) -> Expr {
    let Expr::State { state, operation, arguments } = change else { return after };
    match after {
        Expr::Unary(operator, inner) => {
            return Expr::Unary(operator, Box::new(before(notation, *inner, change)));
        }
        Expr::Binary(operator, left, right) => {
            return binary(operator, before(notation, *left, change), before(notation, *right, change));
        }
        _ if after != size(*state) => return after,
        _ => {}
    }
    let is_member =
        Expr::State { state: *state, operation: Operation::Contains, arguments: arguments.clone() };
    match (operation, notation.states[*state].kind) {
        (Operation::Insert, StateKind::Counter) => binary(Binary::Add, after, arguments[0].clone()),
        (Operation::Remove, StateKind::Counter) => binary(Binary::Subtract, after, arguments[0].clone()),
        (Operation::Insert, StateKind::Set | StateKind::Graph) => {
            binary(Binary::Add, after, Expr::Unary(Unary::Not, Box::new(is_member)))
        }
        (Operation::Insert, _) => binary(Binary::Add, after, Expr::Const(1)),
        (Operation::Remove, _) => binary(Binary::Subtract, after, is_member),
        (Operation::Pop, _) => {
            binary(Binary::Max, binary(Binary::Subtract, after, Expr::Const(1)), Expr::Const(0))
        }
        _ => Expr::Const(0),
    }
}
