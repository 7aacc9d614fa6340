//! Works out from the conditions and the settings how each variable is to be drawn.

use regex_syntax::hir::Hir;

use super::settings::{JointSetting, JointShape, RandomSettings, Setting, Shaping};
use super::shapes::graphs::GraphShape;
use super::step_plan::{self, StepPlan};
use crate::ids::Scope;
use crate::notation::analyse::is_met_by_layout;
use crate::notation::analysis::{Analysis, Graph};
use crate::notation::index::{AtomId, VarId};
use crate::notation::interval::Interval;
use crate::notation::model::{Notation, ValueKind};

/// Where a variable's values come from.
#[derive(Clone, Copy, PartialEq)]
pub enum ValueSource {
    /// Any that the constraints allow.
    Free,
    /// A layout.
    Shaped,
    /// A formula for a word's length, or the split of a sum.
    Measured,
}

/// What is worked out once for all attempts. Each list has an entry for each variable.
pub struct SamplingPlan {
    /// Any value within its bounds will do.
    pub is_plain: Vec<bool>,
    pub extremes: Vec<Option<Setting>>,
    pub members: Vec<Option<Vec<i128>>>,
    pub patterns: Vec<Option<Hir>>,
    pub bounds: Vec<Interval>,
    pub sources: Vec<ValueSource>,
    /// The values of its layout need no checking one by one.
    pub is_trusted: Vec<bool>,
    /// The two variables that it is laid out with.
    pub pairs: Vec<Option<[VarId; 2]>>,
    /// For the first end of edges, the weight that their shape sets.
    pub weights: Vec<Option<VarId>>,
    /// The shaped variables that follow it in its line, and that bound it.
    pub shaped_later: Vec<Vec<VarId>>,
    /// A state starts from it, or a step looks back at it.
    pub is_read_by_steps: Vec<bool>,
    /// It is drawn with its whole line, before any of that is written.
    pub is_of_step: Vec<bool>,
    /// These two have an entry for each atom that starts the states, and for each kind of line that uses them.
    pub starting: Vec<AtomId>,
    pub steps: Vec<StepPlan>,
}

impl SamplingPlan {
    pub fn new(notation: &Notation, scope: Scope, settings: &RandomSettings) -> SamplingPlan {
        let analysis = notation.analysis(scope);
        let (vars, each) = (&analysis.vars, || 0..notation.vars.len());
        let liked = |var| {
            settings.of(var).find_map(|setting| {
                if let Setting::Like(pattern) = setting { Some(pattern.as_str()) } else { None }
            })
        };
        let members = |var: VarId| {
            let is_unconstrained = vars[var].members.is_none() && vars[var].coupled.is_empty();
            match liked(var).or(is_unconstrained.then_some("[a-z]")) {
                Some(class) if notation.vars[var].kind == ValueKind::Char => {
                    let class = regex::bytes::Regex::new(class).ok()?;
                    Some((b'!'..=b'~').filter(|&letter| class.is_match(&[letter])).map(i128::from).collect())
                }
                _ => vars[var].members.clone(),
            }
        };
        let pattern = |var: VarId| notation.pattern_of(analysis, var, liked(var));
        let (members, patterns): (Vec<_>, Vec<_>) = each().map(|var| (members(var), pattern(var))).unzip();
        let is_extreme = |setting: &&Setting| matches!(setting, Setting::Least | Setting::Most);
        let extremes: Vec<_> = each().map(|var| settings.of(var).find(is_extreme).cloned()).collect();
        let bounds = |var: VarId| {
            let natural = notation.natural_range(var, patterns[var].as_ref());
            settings.of(var).fold(natural, |range, setting| {
                if let Setting::Within(wished) = setting { range.and(*wished) } else { range }
            })
        };
        let is_plain = |var: VarId| {
            vars[var].coupled.is_empty()
                && !vars[var].is_parameter
                && !vars[var].is_size
                && extremes[var].is_none()
                && members[var].is_none()
                && patterns[var].is_none()
                && vars[var].graph.is_none()
        };
        let (is_plain, bounds) = (each().map(is_plain).collect(), each().map(bounds).collect());
        let count = notation.vars.len();
        let (starting, steps) = step_plan::plan(notation, scope);
        let is_of_step: Vec<bool> =
            each().map(|var| steps.iter().any(|step| step.vars.iter().any(|(own, _)| *own == var))).collect();
        let mut is_read_by_steps = vec![false; count];
        for atom in notation.atoms.iter().filter(|atom| atom.moment.is_some()) {
            atom.expr.vars().into_iter().for_each(|var| is_read_by_steps[var] = !is_of_step[var]);
        }
        let mut plan = SamplingPlan {
            is_read_by_steps,
            is_of_step,
            starting,
            steps,
            sources: vec![ValueSource::Free; count],
            is_trusted: vec![false; count],
            pairs: vec![None; count],
            weights: vec![None; count],
            shaped_later: vec![Vec::new(); count],
            is_plain,
            extremes,
            members,
            patterns,
            bounds,
        };
        plan.pair_up(notation, analysis, settings);
        plan.choose_sources(notation, analysis, settings);
        plan
    }

    /// The settings that shape `var` together with another.
    pub fn joints_of<'s>(
        &self,
        analysis: &Analysis,
        var: VarId,
        settings: &'s RandomSettings,
    ) -> impl Iterator<Item = &'s JointSetting> + use<'s> {
        let (pair, is_declared) = (self.pairs[var], analysis.vars[var].graph.is_some());
        let applies = move |vars: Option<[VarId; 2]>| if vars.is_some() { vars == pair } else { is_declared };
        settings.joint.iter().filter(move |joint| applies(joint.vars))
    }

    fn pair_up(&mut self, notation: &Notation, analysis: &Analysis, settings: &RandomSettings) {
        let has_places = settings
            .each
            .iter()
            .any(|(_, setting)| matches!(setting, Setting::Shaping(Shaping::Place(_), _)));
        let is_for_all = has_places
            || settings.labels.is_some()
            || settings.listing.is_some()
            || settings.arrows.is_some()
            || settings.joint.iter().any(|joint| joint.vars.is_none());
        let has_shape = |&var: &VarId| settings.is_shaped(var) || settings.between(var).is_some();
        let ends = analysis.graphs.iter().map(|graph| graph.ends);
        let declared = ends.filter(|ends| {
            is_for_all || ends.iter().any(has_shape) || notation.vars[ends[0]].presence.is_some()
        });
        let declared = declared.chain(analysis.figures.iter().map(|figure| figure.coordinates));
        let pairs: Vec<[VarId; 2]> =
            declared.chain(settings.joint.iter().filter_map(|joint| joint.vars)).collect();
        for &pair in &pairs {
            // A variable is in one pair only, and the last one named wins.
            for old in &mut self.pairs {
                old.take_if(|old| old.iter().any(|var| pair.contains(var)));
            }
            pair.into_iter().for_each(|var| self.pairs[var] = Some(pair));
        }
        for [first, second] in pairs {
            let sets_weights = |joint: &JointSetting| {
                matches!(
                    joint.shape,
                    JointShape::Graph(GraphShape::Spfa | GraphShape::Dijkstra | GraphShape::Deque)
                )
            };
            if self.joints_of(analysis, first, settings).any(sets_weights) {
                let is_free = |&weight: &VarId| self.pairs[weight].is_none() && !settings.is_shaped(weight);
                self.weights[first] = notation.next_in_line(first.max(second)).filter(is_free);
            }
        }
    }

    fn choose_sources(&mut self, notation: &Notation, analysis: &Analysis, settings: &RandomSettings) {
        for (var, declared) in notation.vars.iter().enumerate() {
            let demands = &analysis.vars[var];
            let has_formula = settings.between(var).is_some();
            let is_split = settings.split.is_some() && demands.is_summed;
            let has_edges = |graph: &Graph| {
                notation.vars[graph.ends[0]].presence.is_some_and(|presence| presence.choice == var)
            };
            let is_shaped = demands.is_built_whole()
                || analysis.graphs.iter().any(has_edges)
                || settings.is_shaped(var)
                || self.pairs[var].is_some()
                || self.weights.contains(&Some(var));
            self.sources[var] = match declared.kind.is_word() {
                true if has_formula || is_split => ValueSource::Measured,
                true => ValueSource::Free,
                false if is_shaped || has_formula => ValueSource::Shaped,
                false if is_split => ValueSource::Measured,
                false if settings.is_partner(var) && demands.graph.is_none() => ValueSource::Shaped,
                false => ValueSource::Free,
            };
            let is_met = |&index: &usize| {
                self.pairs[var].is_none() && is_met_by_layout(&analysis.conditions[index].expr)
            };
            self.is_trusted[var] = !demands.is_parameter && demands.coupled.iter().all(is_met);
            self.is_plain[var] &= self.sources[var] == ValueSource::Free;
        }
        for var in (0..notation.vars.len()).filter(|&var| !analysis.vars[var].is_parameter) {
            let (declared, coupled) = (&notation.vars[var], &analysis.vars[var].coupled);
            let bounds_it = |&later: &VarId| {
                let other = &notation.vars[later];
                !self.is_of_step[later]
                    && (self.sources[later], other.axis, other.pass)
                        == (ValueSource::Shaped, declared.axis, declared.pass)
                    && settings.steps(later).all(|step| step.partner.is_none())
                    && coupled.iter().any(|&index| analysis.conditions[index].vars.contains(&later))
            };
            self.shaped_later[var] = (var + 1..notation.vars.len()).filter(bounds_it).collect();
        }
    }
}
