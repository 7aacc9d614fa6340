//! Works out from the conditions and the settings how each variable is to be drawn.

use regex_syntax::hir::Hir;

use super::interval::{ANYTHING, Interval};
use super::settings::{RandomSettings, Setting};
use super::solver::{Condition, Solver};
use super::structures::{Demands, Graph, Structures};
use super::words;
use crate::ids::Scope;
use crate::notation::data::Data;
use crate::notation::eval::Machine;
use crate::notation::expr::{Binary, Comparison, Expr};
use crate::notation::model::{Form, Item, Kind, Notation, ROOT, Statement, VarId};
use crate::notation::rng::SeededRng;

/// What is worked out once for all attempts. Each list has an entry for each variable.
pub struct SamplingPlan {
    pub conditions: Vec<Condition>,
    pub graphs: Vec<Graph>,
    pub demands: Vec<Demands>,
    /// The conditions that its bounds alone do not capture.
    pub coupled: Vec<Vec<usize>>,
    /// A scalar of the file or of a case.
    pub is_parameter: Vec<bool>,
    pub is_size: Vec<bool>,
    /// Any value within its bounds will do.
    pub is_plain: Vec<bool>,
    pub extremes: Vec<Option<Setting>>,
    pub members: Vec<Option<Vec<i128>>>,
    pub patterns: Vec<Option<Hir>>,
    pub bounds: Vec<Interval>,
}

impl SamplingPlan {
    pub fn new(notation: &Notation, scope: Scope, settings: &RandomSettings) -> SamplingPlan {
        let Structures { conditions, demands, graphs, .. } = Structures::of(notation, &[Scope::Task, scope]);
        let each = || 0..notation.vars.len();
        let is_parameter = |var: VarId| {
            let axis = notation.vars[var].axis;
            let is_scalar = |item: &Item| {
                matches!(item.form, Form::Value(own) if own == var) && item.alternative.is_none()
            };
            (axis == ROOT || notation.axes[axis].is_cases)
                && notation.items.iter().any(is_scalar)
                && demands[var].source.is_none()
        };
        let is_parameter: Vec<bool> = each().map(is_parameter).collect();
        let is_bound = |var: VarId, condition: &Condition| {
            let varies = |part: &Expr| match *part {
                Expr::Const(_) | Expr::Unary(..) | Expr::Binary(..) => false,
                Expr::Var(other) => {
                    !is_parameter[other] || notation.vars[other].pass == notation.vars[var].pass
                }
                _ => true,
            };
            let is_fixed = |side: &Expr| !side.any(&varies);
            matches!(&condition.expr, Expr::Binary(Binary::Compare(test), left, right) if *test != Comparison::Unequal
                && ((**left == Expr::Var(var) && is_fixed(right)) || (**right == Expr::Var(var) && is_fixed(left))))
        };
        let concerns = |var: VarId, condition: &Condition| {
            condition.vars.contains(&var)
                && !is_bound(var, condition)
                && notation.encloses(condition.axis, notation.vars[var].axis)
        };
        let coupled: Vec<Vec<usize>> = each()
            .map(|var| (0..conditions.len()).filter(|&index| concerns(var, &conditions[index])).collect())
            .collect();
        let liked = |var| {
            settings.of(var).find_map(|setting| {
                if let Setting::Like(pattern) = setting { Some(pattern.as_str()) } else { None }
            })
        };
        let members = |var: VarId| match (
            notation.vars[var].kind,
            liked(var).or(demands[var].members.is_none().then_some("[a-z]")),
        ) {
            (Kind::Char, Some(class)) if liked(var).is_some() || coupled[var].is_empty() => {
                let class = regex::bytes::Regex::new(class).ok()?;
                Some((b'!'..=b'~').filter(|&letter| class.is_match(&[letter])).map(i128::from).collect())
            }
            _ => demands[var].members.clone(),
        };
        let pattern = |var: VarId| {
            let declared = demands[var].pattern.map(|pattern| notation.patterns[pattern].as_str());
            notation.vars[var]
                .kind
                .is_word()
                .then(|| words::parse(liked(var).or(declared).unwrap_or(words::DEFAULT_PATTERN)))?
        };
        let (members, patterns): (Vec<_>, Vec<_>) = each().map(|var| (members(var), pattern(var))).unzip();
        let extremes: Vec<Option<Setting>> = each()
            .map(|var| {
                settings.of(var).find(|setting| matches!(setting, Setting::Least | Setting::Most)).cloned()
            })
            .collect();
        let bounds = |var: VarId| {
            let natural = match (notation.vars[var].kind, &patterns[var]) {
                (Kind::Char, _) => Interval::new(b'!'.into(), b'~'.into()),
                (Kind::Choice, _) => Interval::new(0, alternatives_of(&notation.body, var) as i128 - 1),
                (_, Some(pattern)) => words::lengths(pattern).and(Interval::at_least(1)),
                _ => ANYTHING,
            };
            settings.of(var).fold(natural, |range, setting| {
                if let Setting::Within(wished) = setting { range.and(*wished) } else { range }
            })
        };
        let is_size: Vec<bool> =
            each().map(|var| notation.axes.iter().any(|axis| axis.length.vars().contains(&var))).collect();
        let is_plain = |var: VarId| {
            coupled[var].is_empty()
                && !is_parameter[var]
                && !is_size[var]
                && extremes[var].is_none()
                && members[var].is_none()
                && patterns[var].is_none()
                && demands[var].graph.is_none()
        };
        let (is_plain, bounds) = (each().map(is_plain).collect(), each().map(bounds).collect());
        SamplingPlan {
            conditions,
            graphs,
            demands,
            coupled,
            is_parameter,
            is_size,
            is_plain,
            extremes,
            members,
            patterns,
            bounds,
        }
    }

    pub fn solver<'a>(
        &'a self,
        notation: &'a Notation,
        is_kept: impl Fn(VarId) -> bool,
        rng: SeededRng,
    ) -> Solver<'a> {
        let machine = Machine::new(notation, Data::new(notation, is_kept));
        Solver::new(machine, &self.conditions, self.bounds.clone(), rng)
    }
}

fn alternatives_of(body: &[Statement], var: VarId) -> usize {
    let count = |statement: &Statement| match statement {
        Statement::Choose { choice, alternatives } if *choice == var => alternatives.len(),
        Statement::Repeat { body, .. } => alternatives_of(body, var),
        _ => 0,
    };
    body.iter().map(count).sum()
}
