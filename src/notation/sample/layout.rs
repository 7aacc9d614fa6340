//! Lays out the values that shapes ask for, a whole array or table at a time.

use super::formula;
use super::sampler::{DeadEnd, PlannedValues, Sampler};
use super::settings::{Setting, Shaping};
use super::shapes::{self, Pool, Shape, ShapeStep};
use crate::notation::analysis::Graph;
use crate::notation::expr::Expr;
use crate::notation::index::{AxisId, ROOT, VarId};
use crate::notation::interval::{ENDLESS, Interval};
use crate::notation::model::ValueKind;
use crate::notation::rng::SeededRng;

pub(super) const MOST_SHAPED: usize = 20_000_000;
/// Keeps the arithmetic of shapes far from overflow.
const WIDEST: Interval = Interval { low: -(1 << 64), high: 1 << 64 };

/// What shapes draw from. With `members`, they work on indices into it.
pub(super) struct Domain {
    pub range: Interval,
    pub members: Option<Vec<i128>>,
}

impl Domain {
    pub fn of_members(members: Vec<i128>) -> Domain {
        Domain { range: Interval::new(0, members.len() as i128 - 1), members: Some(members) }
    }

    fn index_of(&self, value: i128) -> i128 {
        self.members.as_ref().map_or(value, |members| members.partition_point(|&own| own < value) as i128)
    }
}

impl Sampler<'_> {
    pub(super) fn scale(&self, var: VarId) -> u32 {
        if let ValueKind::Number(scale) = self.notation.vars[var].kind { scale } else { 0 }
    }

    pub(super) fn misshapen(&self, var: VarId, why: &str) -> DeadEnd {
        let mut words: Vec<&str> = self.settings.shapings(var).map(|(_, word)| word).collect();
        words.extend(self.plan.joints_of(self.analysis, var, self.settings).map(|joint| joint.word.as_str()));
        DeadEnd::Misshapen(match words.is_empty() {
            true => format!("{} cannot be drawn so: {why}", self.notation.vars[var].name),
            false => format!("`{}` cannot be met: {why}", words.join(" ")),
        })
    }

    /// The axis of the lines of a table, if `axis` is that of its rows and they all have one length.
    fn lines_of(&self, axis: AxisId) -> Option<AxisId> {
        let (notation, declared) = (self.notation, &self.notation.axes[axis]);
        let varies = |part: &Expr| match *part {
            Expr::Var(var) => notation.vars[var].axis == declared.parent,
            Expr::Position(_) => true,
            _ => false,
        };
        let is_table = declared.parent != ROOT
            && !notation.axes[declared.parent].is_cases
            && declared.within.is_none()
            && !declared.length.any(&varies);
        is_table.then_some(declared.parent)
    }

    /// The element that the current array or table of `var` lies in, and how many rows it has of which width.
    pub(super) fn extent(&self, var: VarId) -> (usize, usize, usize) {
        let (evaluator, axis) = (&self.solver.evaluator, self.notation.vars[var].axis);
        if self.analysis.vars[var].is_parameter || axis == ROOT {
            return (evaluator.cursor[axis], 1, 1);
        }
        let lines = self.lines_of(axis);
        let owner = evaluator.cursor[self.notation.axes[lines.unwrap_or(axis)].parent];
        (owner, lines.map_or(1, |lines| evaluator.span(lines).len()), evaluator.span(axis).len())
    }

    /// The range of a whole array, as its bounds and the command have it.
    pub(super) fn whole_range(&mut self, var: VarId) -> Result<Interval, DeadEnd> {
        let (mut range, demands) = (self.solver.bounds[var], &self.analysis.vars[var]);
        if demands.is_parameter || demands.is_summed {
            self.solver.shares = Some(1);
            let fair = self.solver.narrowed(var, range, &demands.coupled).unwrap_or(range);
            range = if demands.is_parameter {
                self.shaved(var, fair)
            } else {
                // A share may have been rounded up.
                let most = if fair.high < range.high { fair.high - 1 } else { fair.high };
                Interval::new(range.low, most.max(range.low))
            };
        }
        if range.count() >= ENDLESS {
            return Err(DeadEnd::Unbounded(var));
        }
        range = range.and(WIDEST);
        if range.is_empty() {
            return Err(DeadEnd::Unmet(var));
        }
        Ok(match (self.settings.between(var), &self.plan.extremes[var]) {
            (Some(ends), _) => formula::between(ends, range, self.scale(var))
                .ok_or_else(|| self.misshapen(var, "its arithmetic fails"))?,
            (_, Some(Setting::Most)) => Interval::point(range.high),
            (_, Some(_)) => Interval::point(range.low),
            _ => range,
        })
    }

    /// Does nothing if the current array or table has been laid out.
    pub(super) fn lay_out(&mut self, var: VarId) -> Result<(), DeadEnd> {
        let (owner, rows, width) = self.extent(var);
        if self.layouts[var].owner == Some(owner) {
            return Ok(());
        }
        if rows.saturating_mul(width) > MOST_SHAPED {
            return Err(DeadEnd::TooLarge);
        }
        if let Some(pair) = self.plan.pairs[var] {
            return self.lay_out_pair(pair, rows * width, owner);
        }
        let values = self.values_for(var, rows, width)?;
        self.layouts[var] = PlannedValues::new(values, owner);
        // The edges of some kinds of line decide how many such lines there may be.
        let has_edges = |graph: &&Graph| {
            self.notation.vars[graph.ends[0]].presence.is_some_and(|presence| presence.choice == var)
        };
        let ends = Vec::from_iter(self.analysis.graphs.iter().filter(has_edges).map(|graph| graph.ends[0]));
        ends.into_iter().try_for_each(|end| self.lay_out(end))
    }

    pub(super) fn values_for(&mut self, var: VarId, rows: usize, width: usize) -> Result<Vec<i128>, DeadEnd> {
        let (range, demands) = (self.whole_range(var)?, &self.analysis.vars[var]);
        let is_usual = |member: &i128| range.holds(*member) && !demands.counted.contains(member);
        let usual = self.plan.members[var].as_ref().map(|members| members.iter().copied().filter(is_usual));
        let domain = match usual.map(Vec::from_iter).filter(|usual| !usual.is_empty()) {
            Some(usual) => Domain::of_members(usual),
            None => Domain { range, members: None },
        };
        let mut values = self.whole_values(var, &domain, rows, width)?;
        let is_fixed = self.settle_cells(var, &mut values, width, &domain);
        let open = domain.members.as_ref().and_then(|members| members.last().copied());
        for (rank, &letter) in demands.counted.iter().enumerate().filter(|_| open.is_some()) {
            if let Some(place) = self.place_for_letter(var, (&values, &is_fixed), open, rank) {
                values[place] = letter;
            }
        }
        self.connect_regions(var, &mut values, width, &domain, &is_fixed);
        Ok(values)
    }

    /// An open cell if there is one. In a drawn figure, a start and a target go as far apart as they can.
    fn place_for_letter(
        &mut self,
        var: VarId,
        (values, is_fixed): (&[i128], &[bool]),
        open: Option<i128>,
        rank: usize,
    ) -> Option<usize> {
        let is_usual = |value: &i128| !self.analysis.vars[var].counted.contains(value);
        let has_open = values.iter().any(|&value| Some(value) == open);
        let mut places = (0..values.len())
            .filter(|&place| is_fixed.get(place) != Some(&true))
            .filter(|&place| if has_open { Some(values[place]) == open } else { is_usual(&values[place]) });
        let draws_figure = |step: &ShapeStep| matches!(step.shape, Shape::Grid(_) | Shape::Pool(Pool::High));
        let is_figure = self.settings.steps(var).any(draws_figure);
        match (is_figure, rank % 2) {
            (true, 0) => places.next(),
            (true, _) => places.next_back(),
            (false, _) => places.clone().nth(self.solver.rng.below(places.count())),
        }
    }

    /// Random values, put through each of the variable's shapes in turn.
    pub(super) fn shaped_values(
        &mut self,
        var: VarId,
        domain: &Domain,
        rows: usize,
        width: usize,
    ) -> Result<Vec<i128>, DeadEnd> {
        let (settings, demands) = (self.settings, &self.analysis.vars[var]);
        let is_word = self.notation.vars[var].kind.is_word();
        let is_distinct = demands.most_copies == Some(1) && !is_word;
        let (mut range, mut values) = (domain.range, Vec::with_capacity(rows * width));
        for _ in 0..rows {
            match is_distinct {
                true => values.extend(shapes::distinct_values(width, range, &mut self.solver.rng)),
                false => values.extend((0..width).map(|_| self.solver.rng.between(range.low, range.high))),
            }
        }
        let bounds =
            if domain.members.is_some() { domain.range } else { self.solver.bounds[var].and(WIDEST) };
        for (index, (shaping, _)) in settings.shapings(var).enumerate() {
            match shaping {
                Shaping::Step(step) => {
                    let partner = step.partner.map(|partner| self.partner_values(partner)).transpose()?;
                    let partner: Vec<i128> =
                        partner.into_iter().flatten().map(|value| domain.index_of(value)).collect();
                    // A flaw has a stream of its own, so that all else is as it would be without it.
                    let stream = !((self.spent as u64) << 16 | (var as u64) << 8 | index as u64);
                    let mut aside = step.is_flaw().then(|| SeededRng::new(settings.seed, stream));
                    let rng = aside.as_mut().unwrap_or(&mut self.solver.rng);
                    step.apply(&mut values, width, (&mut range, bounds), &partner, rng)
                        .map_err(|why| self.misshapen(var, why))?;
                }
                Shaping::List(list) => {
                    let whole = self.solver.bounds[var];
                    let is_allowed = |value: &i128| {
                        whole.holds(*value) && domain.members.as_ref().is_none_or(|own| own.contains(value))
                    };
                    let listed =
                        list.iter().map(|entry| entry.value(whole, self.scale(var)).filter(is_allowed));
                    let listed: Vec<i128> = listed
                        .collect::<Option<_>>()
                        .ok_or_else(|| self.misshapen(var, "one of these values is outside its bounds"))?;
                    values.fill_with(|| domain.index_of(listed[self.solver.rng.below(listed.len())]));
                }
                Shaping::Place(_) => self.place_values(var, &mut values),
                Shaping::Weights(weights) => {
                    let total: i128 = weights.iter().copied().map(i128::from).sum();
                    values.fill_with(|| {
                        let mut left = self.solver.rng.between(0, total - 1);
                        let is_reached = |&weight: &u32| {
                            left -= i128::from(weight);
                            left < 0
                        };
                        domain.index_of(weights.iter().position(is_reached).unwrap_or(0) as i128)
                    });
                }
            }
        }
        if !is_word && width > 0 {
            values.chunks_mut(width).try_for_each(|row| self.meet_demands(var, row, bounds))?;
        }
        if let Some(members) = &domain.members {
            for value in &mut values {
                *value = members[(*value).clamp(0, domain.range.high) as usize];
            }
        }
        Ok(values)
    }

    /// Makes a row distinct and sorted where the constraints ask it, unless that would undo its shape.
    fn meet_demands(&self, var: VarId, row: &mut [i128], range: Interval) -> Result<(), DeadEnd> {
        let demands = &self.analysis.vars[var];
        if demands.most_copies == Some(1)
            && (range.count() < row.len() as i128 || 2 * shapes::make_distinct(row, range) < row.len())
        {
            return Err(self.misshapen(var, "its values must differ"));
        }
        if let Some(sign) = demands.order.filter(|sign| !row.is_sorted_by_key(|value| value * sign)) {
            if self.settings.steps(var).any(|step| matches!(step.shape, Shape::Order(_))) {
                return Err(self.misshapen(var, "the constraints ask for another order"));
            }
            row.sort_unstable_by_key(|value| value * sign);
        }
        Ok(())
    }

    fn partner_values(&mut self, partner: VarId) -> Result<Vec<i128>, DeadEnd> {
        let declared = &self.notation.vars[partner];
        if declared.kind.is_word() {
            return Ok(self.some_word_of(partner).into_iter().map(i128::from).collect());
        }
        // One that shares the line is still to be drawn, and an earlier one has been.
        if self.solver.is_placed[declared.axis] {
            self.lay_out(partner)?;
        }
        Ok(self.layouts[partner].values.clone())
    }
}
