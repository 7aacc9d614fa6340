//! What a `random` command asks for.

use super::edges::{TREE_SHAPES, TreeShape};
use super::formula::RangeFormula;
use super::shapes::ShapeStep;
use super::shapes::figures::FigureShape;
use super::shapes::graphs::GraphShape;
use super::shapes::labels::{Arrows, Labels, Listing};
use super::shapes::pairs::Pairs;
use super::shapes::states::StateShape;
use crate::notation::index::{StateId, VarId};
use crate::notation::interval::Interval;
use crate::notation::model::{Notation, SamplerVersion};
use crate::notation::rng::SeededRng;

#[derive(Debug, Clone, PartialEq)]
pub enum Setting {
    Within(Interval),
    Least,
    Most,
    /// A regular expression for a word, or a class for a character.
    Like(String),
    /// A range, or twice the same value.
    Between([RangeFormula; 2]),
    /// With the word that gave it.
    Shaping(Shaping, String),
}

#[derive(Debug, Clone, PartialEq)]
pub enum Shaping {
    Step(ShapeStep),
    List(Vec<RangeFormula>),
    /// How often each kind of line comes.
    Weights(Vec<u32>),
    Place(Place),
}

/// Where in the graph a vertex is.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Place {
    Leaves,
    Hubs,
    Far,
    /// The first vertex of the graph's shape, and its last.
    Start,
    End,
}

pub const PLACES: [(&str, Place); 5] = [
    ("leaves", Place::Leaves),
    ("hubs", Place::Hubs),
    ("far", Place::Far),
    ("start", Place::Start),
    ("end", Place::End),
];

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum JointShape {
    Pairs(Pairs),
    Graph(GraphShape),
    Figure(FigureShape),
}

/// A shape of two variables together.
#[derive(Debug, Clone)]
pub struct JointSetting {
    /// None for the ends of each declared graph.
    pub vars: Option<[VarId; 2]>,
    pub shape: JointShape,
    pub amount: Option<i128>,
    pub word: String,
}

/// How the elements of a bounded sum share it.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Split {
    Even,
    Random,
    First,
    Last,
    Halving,
}

pub const SPLITS: [(&str, Split); 5] = [
    ("even", Split::Even),
    ("random", Split::Random),
    ("first", Split::First),
    ("last", Split::Last),
    ("halving", Split::Halving),
];

#[derive(Debug, Clone, Default)]
pub struct RandomSettings {
    pub seed: u64,
    pub(super) version: SamplerVersion,
    /// For a search: it gives up early, and on large inputs. What it does draw is the same.
    pub is_hasty: bool,
    pub(super) each: Vec<(VarId, Setting)>,
    pub(super) joint: Vec<JointSetting>,
    /// Each with the number in its brackets.
    pub(super) states: Vec<(StateId, StateShape, Option<i128>)>,
    pub(super) tree: Option<TreeShape>,
    pub(super) labels: Option<Labels>,
    pub(super) listing: Option<Listing>,
    pub(super) arrows: Option<Arrows>,
    pub(super) split: Option<Split>,
    /// The declaration with the command's own constraints, if it has any.
    pub(super) constrained: Option<Notation>,
    /// Keeps lengths, and then other values, this near to their least where the constraints allow.
    pub(super) smallness: [Option<i128>; 2],
}

impl RandomSettings {
    /// For a search: short inputs, in which values often repeat.
    pub fn small(length: u64, rng: &mut SeededRng) -> RandomSettings {
        let spread =
            [Some(1), Some(3), Some(length as i128 + 2), Some(20 * length as i128), None][rng.below(5)];
        let tree = rng.pick(&TREE_SHAPES).map(|(_, shape)| *shape);
        RandomSettings {
            seed: rng.between(0, u64::MAX.into()) as u64,
            version: SamplerVersion::LATEST,
            tree,
            smallness: [Some(length.into()), spread],
            ..RandomSettings::default()
        }
    }

    /// The same, with these sizes or lengths so much above their least.
    pub(super) fn with_sizes_near_least(&self, sizes: &[VarId], amount: u32) -> RandomSettings {
        let (mut small, formula) = (self.clone(), RangeFormula::parse(&format!("min+{amount}")));
        small.each.retain(|(var, setting)| {
            !sizes.contains(var) || matches!(setting, Setting::Like(_) | Setting::Shaping(..))
        });
        small.each.extend(
            sizes
                .iter()
                .filter_map(|&size| Some((size, Setting::Between([formula.clone()?, formula.clone()?])))),
        );
        small
    }

    pub(super) fn of(&self, var: VarId) -> impl Iterator<Item = &Setting> {
        self.each.iter().filter(move |(own, _)| *own == var).map(|(_, setting)| setting)
    }

    pub(super) fn shapings(&self, var: VarId) -> impl Iterator<Item = (&Shaping, &str)> {
        self.of(var).filter_map(|setting| match setting {
            Setting::Shaping(shaping, word) => Some((shaping, word.as_str())),
            _ => None,
        })
    }

    pub(super) fn is_shaped(&self, var: VarId) -> bool {
        self.shapings(var).next().is_some()
    }

    pub(super) fn steps(&self, var: VarId) -> impl Iterator<Item = &ShapeStep> {
        self.shapings(var)
            .filter_map(|(shaping, _)| if let Shaping::Step(step) = shaping { Some(step) } else { None })
    }

    /// The first two variables that are given the shape of a graph by name.
    pub(super) fn named_edges(&self) -> Option<[VarId; 2]> {
        self.joint
            .iter()
            .filter(|joint| matches!(joint.shape, JointShape::Graph(_)))
            .find_map(|joint| joint.vars)
    }

    /// The last one written.
    pub(super) fn between(&self, var: VarId) -> Option<&[RangeFormula; 2]> {
        self.of(var)
            .filter_map(|setting| if let Setting::Between(ends) = setting { Some(ends) } else { None })
            .last()
    }

    /// Whether another variable's shape follows this one.
    pub(super) fn is_partner(&self, var: VarId) -> bool {
        self.each.iter().any(|(own, _)| self.steps(*own).any(|step| step.partner == Some(var)))
    }
}
