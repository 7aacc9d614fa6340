//! Works out from the conditions and the settings how each variable is to be drawn.

use regex_syntax::hir::Hir;

use super::interval::{ANYTHING, Interval};
use super::settings::{JointSetting, JointShape, RandomSettings, Setting};
use super::shapes::graphs::GraphShape;
use super::solver::{Condition, Solver};
use super::structures::{Demands, Graph, Structures, is_met_by_layout};
use super::words;
use crate::ids::Scope;
use crate::notation::data::Data;
use crate::notation::eval::Machine;
use crate::notation::expr::{Binary, Comparison, Expr, Total};
use crate::notation::model::{Form, Item, Kind, Notation, ROOT, VarId};
use crate::notation::rng::SeededRng;

/// Where a variable's values come from.
#[derive(Clone, Copy, PartialEq)]
pub enum Way {
    /// Any that the constraints allow.
    Free,
    /// A layout.
    Shaped,
    /// A formula for a word's length, or the split of a sum.
    Measured,
}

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
    /// A sum along its own axis is bounded.
    pub is_summed: Vec<bool>,
    pub ways: Vec<Way>,
    /// The values of its layout need no checking one by one.
    pub is_trusted: Vec<bool>,
    /// The two variables that it is laid out with.
    pub pairs: Vec<Option<[VarId; 2]>>,
    /// For the first end of edges, the weight that their shape sets.
    pub weights: Vec<Option<VarId>>,
    /// The shaped variables that follow it in its line, and that bound it.
    pub shaped_later: Vec<Vec<VarId>>,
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
                (Kind::Choice, _) => Interval::new(0, notation.alternatives_of(var) as i128 - 1),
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
        let is_summed = |var: VarId| {
            let sums_it = |part: &Expr| {
                matches!(part, Expr::Total { function: Total::Sum, axis, arguments, .. }
                    if *axis == notation.vars[var].axis && arguments[0].vars().contains(&var))
            };
            coupled[var].iter().any(|&index| conditions[index].expr.any(&sums_it))
                && matches!(notation.vars[var].kind, Kind::Number(_) | Kind::Word | Kind::Text)
                && demands[var].counted.is_empty()
        };
        let count = notation.vars.len();
        let mut plan = SamplingPlan {
            is_summed: each().map(is_summed).collect(),
            ways: vec![Way::Free; count],
            is_trusted: vec![false; count],
            pairs: vec![None; count],
            weights: vec![None; count],
            shaped_later: vec![Vec::new(); count],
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
        };
        plan.pair_up(notation, settings);
        plan.choose_ways(notation, settings);
        plan
    }

    /// With no settings, and with bounds as tight as the conditions alone make them.
    pub fn settled(notation: &Notation, scope: Scope) -> SamplingPlan {
        let plan = SamplingPlan::new(notation, scope, &RandomSettings::default());
        let mut solver = plan.solver(notation, |_| true, SeededRng::new(0, 0));
        solver.settle();
        SamplingPlan { bounds: solver.bounds, ..plan }
    }

    /// The settings that shape `var` together with another.
    pub fn joints_of<'s>(
        &self,
        var: VarId,
        settings: &'s RandomSettings,
    ) -> impl Iterator<Item = &'s JointSetting> + use<'s> {
        let (pair, is_declared) = (self.pairs[var], self.demands[var].graph.is_some());
        settings
            .joint
            .iter()
            .filter(move |joint| if joint.vars.is_some() { joint.vars == pair } else { is_declared })
    }

    fn pair_up(&mut self, notation: &Notation, settings: &RandomSettings) {
        let is_for_all = settings.labels.is_some() || settings.joint.iter().any(|joint| joint.vars.is_none());
        let has_shape =
            |var: &VarId| settings.shapings(*var).next().is_some() || settings.between(*var).is_some();
        let declared = self
            .graphs
            .iter()
            .map(|graph| graph.ends)
            .filter(|ends| is_for_all || ends.iter().any(has_shape));
        let pairs: Vec<[VarId; 2]> =
            declared.chain(settings.joint.iter().filter_map(|joint| joint.vars)).collect();
        for &pair in &pairs {
            // A variable is in one pair only, and the last one named wins.
            self.pairs
                .iter_mut()
                .for_each(|old| *old = old.filter(|old| old.iter().all(|var| !pair.contains(var))));
            pair.into_iter().for_each(|var| self.pairs[var] = Some(pair));
        }
        for [first, second] in pairs {
            let sets_weights = |joint: &JointSetting| {
                matches!(joint.shape, JointShape::Graph(GraphShape::Spfa | GraphShape::Dijkstra))
            };
            if self.joints_of(first, settings).any(sets_weights) {
                self.weights[first] = notation.next_in_line(first.max(second)).filter(|&weight| {
                    self.pairs[weight].is_none() && settings.shapings(weight).next().is_none()
                });
            }
        }
    }

    fn choose_ways(&mut self, notation: &Notation, settings: &RandomSettings) {
        for (var, declared) in notation.vars.iter().enumerate() {
            let has_formula = settings.between(var).is_some();
            let is_split = settings.split.is_some() && self.is_summed[var];
            let is_shaped = settings.shapings(var).next().is_some()
                || self.pairs[var].is_some()
                || self.weights.contains(&Some(var));
            self.ways[var] = match declared.kind.is_word() {
                true if has_formula || is_split => Way::Measured,
                true => Way::Free,
                false if is_shaped || has_formula => Way::Shaped,
                false if is_split => Way::Measured,
                false if settings.is_partner(var) && self.demands[var].graph.is_none() => Way::Shaped,
                false => Way::Free,
            };
            self.is_trusted[var] = !self.is_parameter[var]
                && self.coupled[var].iter().all(|&index| {
                    self.pairs[var].is_none() && is_met_by_layout(&self.conditions[index].expr)
                });
            self.is_plain[var] &= self.ways[var] == Way::Free;
        }
        for (var, declared) in notation.vars.iter().enumerate().filter(|(var, _)| !self.is_parameter[*var]) {
            let bounds_it = |&later: &VarId| {
                let other = &notation.vars[later];
                (self.ways[later], other.axis, other.pass) == (Way::Shaped, declared.axis, declared.pass)
                    && settings.steps(later).all(|step| step.partner.is_none())
                    && self.coupled[var].iter().any(|&index| self.conditions[index].vars.contains(&later))
            };
            self.shaped_later[var] = (var + 1..notation.vars.len()).filter(bounds_it).collect();
        }
    }

    pub fn solver<'a>(
        &'a self,
        notation: &'a Notation,
        is_kept: impl Fn(VarId) -> bool,
        rng: SeededRng,
    ) -> Solver<'a> {
        let machine = Machine::new(notation, Data::new(notation, is_kept));
        let mut solver = Solver::new(machine, &self.conditions, self.bounds.clone(), rng);
        solver.knows_passes = self.ways.contains(&Way::Shaped);
        solver
    }
}
