//! Lays out two variables together: ranges, points and edges.

use foldhash::HashSet;

use super::edges::{EdgeRequest, TreeShape};
use super::layout::MOST_SHAPED;
use super::sampler::{DeadEnd, PlannedValues, Sampler};
use super::settings::{JointSetting, JointShape};
use super::shapes::ShapeInput;
use super::shapes::graphs::{self, GraphShape};
use super::shapes::labels::Labels;
use crate::notation::analysis::Graph;
use crate::notation::expr::Comparison;
use crate::notation::index::VarId;
use crate::notation::interval::{ENDLESS, Interval};

const TRIES_FOR_A_NEW_PAIR: usize = 100;

impl Sampler<'_> {
    pub(super) fn lay_out_pair(
        &mut self,
        vars: [VarId; 2],
        count: usize,
        owner: usize,
    ) -> Result<(), DeadEnd> {
        let (plan, settings) = (self.plan, self.settings);
        let declared = self.analysis.vars[vars[0]].graph.map(|graph| &self.analysis.graphs[graph]);
        let declared = declared.filter(|graph| graph.ends == vars);
        let test = self.analysis.comparisons.get(&vars).copied();
        let graph = declared.cloned().unwrap_or_else(|| Graph {
            ends: vars,
            lacks_loops: test.is_some_and(|test| !test.holds(0, 0)),
            order: test.filter(|test| test.holds(0, 1) != test.holds(1, 0)),
            ..Graph::default()
        });
        let joints: Vec<&JointSetting> = plan.joints_of(self.analysis, vars[0], settings).collect();
        let as_graph = joints.iter().rev().find_map(|joint| match joint.shape {
            JointShape::Graph(shape) => Some((shape, joint.amount)),
            JointShape::Pairs(_) | JointShape::Figure(_) => None,
        });
        let ranges = [self.whole_range(vars[0])?, self.whole_range(vars[1])?];
        let presence = declared.and(self.notation.vars[vars[0]].presence);
        let count = presence.map_or(count, |presence| self.count_edge_lines(&graph, presence));
        let ranges = self.ranges_for_figure(vars, ranges, count);
        let mut pairs = if as_graph.is_some() || graph.is_network() {
            if let Some(&end) = vars.iter().find(|&&end| settings.is_shaped(end)) {
                let why = "the ends of edges take their shape from `graph=` or `tree=`";
                return Err(self.misshapen(end, why));
            }
            self.edges(&graph, as_graph, count, ranges, owner)?
        } else {
            let first = self.values_for(vars[0], 1, count)?;
            // The second may follow the first.
            self.layouts[vars[0]] = PlannedValues::new(first.clone(), owner);
            first.into_iter().zip(self.values_for(vars[1], 1, count)?).map(<[i128; 2]>::from).collect()
        };
        for joint in &joints {
            if let JointShape::Figure(shape) = joint.shape {
                self.shape_figure(shape, &mut pairs, ranges, vars[0])?;
            }
            if let JointShape::Pairs(shape) = joint.shape {
                let range = ranges[0].or(ranges[1]);
                let mut canvas = ShapeInput { range, amount: joint.amount, rng: &mut self.solver.rng };
                shape.apply(&mut pairs, ranges, i128::from(graph.lacks_loops), &mut canvas);
            }
        }
        if let Some(figure) = self.analysis.figure_of(vars[0]).filter(|figure| figure.coordinates == vars) {
            self.finish_figure(figure, &joints, &mut pairs, ranges)?;
        }
        if self.has_places(vars) {
            self.renumber_for_scalars(&graph, &mut pairs);
        }
        if graph.is_distinct && !graph.is_network() {
            self.replace_repeats(&mut pairs, ranges, graph.order, vars[0])?;
        }
        for (side, var) in vars.into_iter().enumerate() {
            let values = pairs.iter().map(|pair| pair[side]).collect();
            self.layouts[var] = PlannedValues::new(values, owner);
        }
        Ok(())
    }

    fn edges(
        &mut self,
        graph: &Graph,
        shape: Option<(GraphShape, Option<i128>)>,
        count: usize,
        ranges: [Interval; 2],
        owner: usize,
    ) -> Result<Vec<[i128; 2]>, DeadEnd> {
        let mut exact = |expr| self.solver.evaluator.eval(expr).ok();
        let (declared, most_degree) =
            (graph.vertices.as_ref().and_then(&mut exact), graph.most_degree.as_ref().and_then(&mut exact));
        let base = self.notation.base;
        let names = declared.map_or(ranges[0].or(ranges[1]), |count| Interval::new(base, base + count - 1));
        let vertices = declared.unwrap_or(names.count().min(2 * count as i128 + 2));
        if !(1..=MOST_SHAPED as i128).contains(&vertices) {
            return Err(DeadEnd::TooLarge);
        }
        let weight =
            self.plan.weights[graph.ends[0]].filter(|&weight| self.solver.bounds[weight].count() < ENDLESS);
        let weights = weight.map(|weight| self.whole_range(weight)).transpose()?;
        let tree = self.settings.tree.unwrap_or(TreeShape::Random);
        let order = EdgeRequest {
            graph,
            count,
            ranges: [Interval::new(0, vertices - 1); 2],
            most_degree: most_degree.map(|most| most.clamp(0, MOST_SHAPED as i128) as usize),
            diameter: self.solver.allowed_by(&graph.diameter),
            shape: tree,
            is_plain: false,
        };
        let usual_labels = if shape.is_some() { Labels::Ends } else { Labels::Shuffled };
        let request = graphs::GraphRequest {
            order: &order,
            shape: shape.map_or(GraphShape::Tree(tree), |(shape, _)| shape),
            amount: shape.and_then(|(_, amount)| amount),
            labels: self.settings.labels.unwrap_or(usual_labels),
            listing: self.settings.listing,
            arrows: self.settings.arrows,
            terminals: if self.has_places(graph.ends) { self.terminals() } else { [None; 2] },
            names,
            weights: weights.unwrap_or(Interval::new(1, vertices)),
        };
        let edges =
            graphs::draw(&request, &mut self.solver.rng).map_err(|why| self.misshapen(graph.ends[0], why))?;
        if let Some((weight, range)) = weight.zip(weights) {
            let rng = &mut self.solver.rng;
            let heavy = (range.low + range.high) / 2;
            let values =
                edges.iter().map(|edge| edge.weight.unwrap_or_else(|| rng.between(heavy, range.high)));
            self.layouts[weight] = PlannedValues::new(values.collect(), owner);
        }
        Ok(edges.into_iter().map(|edge| edge.ends).collect())
    }

    /// A pair that has occurred moves to a free place, near by if it can.
    pub(super) fn replace_repeats(
        &mut self,
        pairs: &mut [[i128; 2]],
        ranges: [Interval; 2],
        order: Option<Comparison>,
        var: VarId,
    ) -> Result<(), DeadEnd> {
        let mut seen = HashSet::default();
        for pair in pairs {
            let (old, rng) = (*pair, &mut self.solver.rng);
            let near = |tries: usize| {
                let reach = (1i128 << tries.min(66)) - 1;
                [0, 1].map(|side| {
                    let room = ranges[side].and(Interval::new(old[side] - reach, old[side] + reach));
                    if room.is_empty() { old[side] } else { rng.between(room.low, room.high) }
                })
            };
            let free = (0..TRIES_FOR_A_NEW_PAIR)
                .map(near)
                .find(|new| order.is_none_or(|test| test.holds(new[0], new[1])) && seen.insert(*new));
            *pair = free.ok_or_else(|| self.misshapen(var, "there are too few different pairs"))?;
        }
        Ok(())
    }
}
