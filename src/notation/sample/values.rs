//! Chooses the value of one element.

use super::edges::{self, TreeShape};
use super::plan::ValueSource;
use super::sampler::{ArrayState, DeadEnd, Sampler};
use super::settings::Setting;
use crate::notation::expr::{Binary, Comparison, Expr};
use crate::notation::index::{ROOT, VarId};
use crate::notation::interval::{ENDLESS, Interval};
use crate::notation::pattern;

const GUESSES: usize = 24;
const STEPS: i128 = 3000;
/// For `n=max` where few values will do, such as powers of two. It is tried once.
const STEPS_TO_AN_EXTREME: i128 = 500_000;
/// One attempt may walk this far, and further for each value, so that a long array of rare values fails soon.
const STEPS_IN_ALL: i128 = 2_000_000;
const STEPS_FOR_A_VALUE: i128 = 30;
/// When there are no more values than this many for each element, they are dealt from a deck.
const DENSE: i128 = 4;
const LONGEST_SHAPED_TO_RETRY: usize = 1000;
const LARGEST_GRAPH: i128 = 20_000_000;

impl Sampler<'_> {
    /// Narrows a range to what a search prefers, if that leaves anything.
    pub(super) fn preferred(&self, var: VarId, range: Interval) -> Interval {
        let is_length = self.analysis.vars[var].is_size || self.notation.vars[var].kind.is_word();
        let Some(spread) = self.settings.smallness[usize::from(!is_length)] else { return range };
        let centre = 0.clamp(range.low, range.high.max(range.low));
        range.and(Interval::new(centre - spread, centre + spread))
    }

    /// Forgets the array before, and says whether a new one has begun.
    pub(super) fn begin_array(&mut self, var: VarId) -> bool {
        let parent =
            Some(self.solver.evaluator.cursor[self.notation.axes[self.notation.vars[var].axis].parent]);
        let is_new = self.arrays[var].parent != parent;
        if is_new {
            self.arrays[var] = ArrayState { parent, ..ArrayState::default() };
        }
        is_new
    }

    fn prepare(&mut self, var: VarId) -> Result<(), DeadEnd> {
        let (axis, demands) = (self.notation.vars[var].axis, &self.analysis.vars[var]);
        if !self.begin_array(var) {
            return Ok(());
        }
        let (count, whole) = (self.solver.evaluator.span(axis).len(), self.solver.bounds[var]);
        let copies = demands.most_copies.unwrap_or(ENDLESS);
        let needed = (count as i128 + copies - 1) / copies;
        let range = Some(self.preferred(var, whole)).filter(|range| range.count() >= needed).unwrap_or(whole);
        if let Some(graph) = demands.graph {
            return self.plan_edges(graph, count);
        }
        if range.is_empty() || range.count() >= ENDLESS || self.notation.vars[var].kind.is_word() {
            return Ok(());
        }
        if demands.order.is_some() || demands.has_exact_copies {
            // Values drawn from a shorter range, sorted and then spread out, repeat at most so often.
            let top = (range.high - needed + 1).max(range.low);
            let drawn = if demands.has_exact_copies { needed as usize } else { count };
            let mut values: Vec<i128> = (0..drawn).map(|_| self.solver.rng.between(range.low, top)).collect();
            values.sort_unstable();
            // A value that `!=` forbids gives way to the next, so the values that end the range need room too.
            let at_top = values.iter().rev().take_while(|&&value| value == top).count() as i128;
            if top > range.low && self.forbids_any(var, range.high - at_top + 1..=range.high) {
                values.iter_mut().for_each(|value| *value = (*value).min(top - 1));
            }
            let spread = |index: usize| {
                values[if demands.has_exact_copies { index / copies as usize } else { index }]
                    + index as i128 / copies
            };
            let mut planned: Vec<i128> = (0..count).map(spread).collect();
            match demands.order {
                None => self.solver.rng.shuffle(&mut planned),
                Some(1) => planned.reverse(),
                Some(_) => {}
            }
            self.arrays[var].planned = planned;
        } else if range.count().saturating_mul(copies) <= DENSE * count as i128 {
            let deck = (range.low..=range.high).flat_map(|value| std::iter::repeat_n(value, copies as usize));
            self.arrays[var].deck = Some(deck.collect());
        }
        Ok(())
    }

    fn forbids_any(&mut self, var: VarId, mut values: impl Iterator<Item = i128>) -> bool {
        let is_unequal = |part: &Expr| matches!(part, Expr::Binary(Binary::Compare(Comparison::Unequal), ..));
        let mut bans = self.analysis.vars[var].coupled.clone();
        bans.retain(|&index| self.analysis.conditions[index].expr.any(&is_unequal));
        !bans.is_empty()
            && values.any(|value| self.solver.narrowed(var, Interval::point(value), &bans).is_none())
    }

    /// The shape of trees in this attempt, and whether they stay unshuffled. Should a random tree break a
    /// subtask's rule, the rule may be one that asks for a plain path, star or binary tree.
    pub(super) fn shape(&self) -> (Option<TreeShape>, bool) {
        let plain = [TreeShape::Path, TreeShape::Star, TreeShape::Binary, TreeShape::Random]
            .get((self.attempt % 8).wrapping_sub(2));
        let wished = self.settings.tree.filter(|_| self.settings.smallness[0].is_none() || plain.is_none());
        (wished.or(plain.copied()), plain.is_some())
    }

    fn plan_edges(&mut self, graph: usize, count: usize) -> Result<(), DeadEnd> {
        let graph = &self.analysis.graphs[graph];
        let mut exact = |expr| self.solver.evaluator.eval(expr).ok();
        let (vertices, most_degree) =
            (graph.vertices.as_ref().and_then(&mut exact), graph.most_degree.as_ref().and_then(&mut exact));
        let own = graph.ends.map(|end| self.solver.bounds[end]);
        let ranges = match vertices {
            Some(count) if count > LARGEST_GRAPH => return Err(DeadEnd::TooLarge),
            Some(count) => [Interval::new(self.notation.base, self.notation.base + count - 1); 2],
            None if own.iter().any(|range| range.count() >= ENDLESS) => {
                return Err(DeadEnd::Unbounded(graph.ends[0]));
            }
            None if graph.is_simple || graph.order.is_some() => [own[0].or(own[1]); 2],
            None => own,
        };
        let (shape, is_plain) = self.shape();
        let (shape, is_plain) = (shape.unwrap_or(TreeShape::Random), is_plain && graph.is_connected);
        let most_degree = most_degree.map(|most| most.clamp(0, LARGEST_GRAPH) as usize);
        let diameter = self.solver.allowed_by(&graph.diameter);
        let request = edges::EdgeRequest { graph, count, ranges, most_degree, diameter, shape, is_plain };
        let edges = edges::draw(&request, &mut self.solver.rng);
        let parent = self.arrays[graph.ends[0]].parent.max(self.arrays[graph.ends[1]].parent);
        for (side, end) in graph.ends.into_iter().enumerate() {
            let planned = edges.iter().rev().map(|edge| edge[side]).collect();
            self.arrays[end] = ArrayState { planned, parent, ..ArrayState::default() };
        }
        Ok(())
    }

    pub(super) fn accepts(&mut self, var: VarId, value: i128) -> bool {
        let demands = &self.analysis.vars[var];
        let is_free = |most| self.arrays[var].copies.get(&value).is_none_or(|&copies| copies < most);
        (self.notation.vars[var].kind.is_word() || demands.most_copies.is_none_or(is_free))
            && self.solver.narrowed(var, Interval::point(value), &demands.coupled).is_some()
            && (!demands.is_parameter || self.pin(var, Interval::point(value)))
    }

    /// Tightens all bounds to suit, or leaves them as they were.
    pub(super) fn pin(&mut self, var: VarId, range: Interval) -> bool {
        let before = self.solver.bounds.clone();
        self.solver.bounds[var] = range;
        let holds = self.solver.settle();
        if !holds {
            self.solver.bounds = before;
        }
        holds
    }

    /// Cuts off the ends of a range that bounds alone show to be impossible.
    pub(super) fn shaved(&mut self, var: VarId, mut range: Interval) -> Interval {
        let before = self.solver.bounds.clone();
        for from_top in [true, false] {
            let mut step = range.count() / 2;
            while step > 0 {
                let end = if from_top {
                    Interval::at_least(range.high - step + 1)
                } else {
                    Interval::at_most(range.low + step - 1)
                };
                match self.pin(var, range.and(end)) {
                    true => self.solver.bounds.clone_from(&before),
                    false if from_top => range.high -= step,
                    false => range.low += step,
                }
                step = (step / 2 + step % 2 * i128::from(step > 1)).min(range.count() - 1);
            }
        }
        range
    }

    /// A number, a character, an alternative, or the length of a word.
    pub(super) fn number(&mut self, var: VarId) -> Result<i128, DeadEnd> {
        let (plan, demands) = (self.plan, &self.analysis.vars[var]);
        let extreme = plan.extremes[var].as_ref();
        if plan.is_plain[var]
            && self.settings.smallness[1].is_none()
            && let range @ Interval { low, high } = self.solver.bounds[var]
            && (1..ENDLESS).contains(&range.count())
        {
            return Ok(self.solver.rng.between(low, high));
        }
        match plan.sources[var] {
            ValueSource::Shaped => return self.shaped_number(var),
            ValueSource::Measured => return self.measured_number(var),
            ValueSource::Free => self.prepare(var)?,
        }
        let planned = self.arrays[var].planned.pop();
        let mut bounds = self.room_before_shaped(var, self.solver.bounds[var])?;
        if let (Some(order), Some(previous)) = (demands.order, self.arrays[var].previous) {
            let onward = if order > 0 { Interval::at_least(previous) } else { Interval::at_most(previous) };
            bounds = bounds.and(onward);
        }
        for shares in [Some(if extreme.is_some() { 1 } else { 2 }), None] {
            self.solver.shares = shares;
            let Some(range) = self.solver.narrowed(var, bounds, &demands.coupled) else { continue };
            let found = match planned {
                Some(value) if demands.graph.is_some() => {
                    Some(value).filter(|&value| range.holds(value) && self.accepts(var, value))
                }
                None if demands.graph.is_some() => None,
                Some(value) if extreme.is_none() || demands.most_copies.is_some() => {
                    self.walk(var, range, value.clamp(range.low, range.high), 1)
                }
                _ => self.search(var, range, extreme)?,
            };
            if let Some(value) = found {
                let array = &mut self.arrays[var];
                array.previous = Some(value).filter(|_| !self.notation.vars[var].kind.is_word());
                if demands.most_copies.is_some() && array.deck.is_none() {
                    *array.copies.entry(value).or_default() += 1;
                }
                return Ok(value);
            }
        }
        Err(DeadEnd::Unmet(var))
    }

    fn search(
        &mut self,
        var: VarId,
        mut range: Interval,
        extreme: Option<&Setting>,
    ) -> Result<Option<i128>, DeadEnd> {
        let (plan, demands) = (self.plan, &self.analysis.vars[var]);
        if let Some(mut deck) = self.arrays[var].deck.take() {
            let start = self.solver.rng.below(deck.len());
            let found = (start..deck.len())
                .chain(0..start)
                .find(|&index| range.holds(deck[index]) && self.accepts(var, deck[index]));
            let value = found.map(|index| deck.swap_remove(index));
            self.arrays[var].deck = Some(deck);
            return Ok(value);
        }
        if let Some(source) = demands.source {
            let span = self.solver.evaluator.span(self.notation.vars[source].axis);
            let start = span.start + self.solver.rng.below(span.len());
            let value_at = |sampler: &Self, flat| {
                sampler.solver.evaluator.data.columns[source].get(flat).filter(|&value| range.holds(value))
            };
            let mut places = (start..span.end).chain(span.start..start);
            return Ok(places.find_map(|flat| value_at(self, flat).filter(|&value| self.accepts(var, value))));
        }
        if let Some(members) = &plan.members[var] {
            let start = extreme.map_or_else(|| self.solver.rng.below(members.len()), |_| 0);
            let mut order =
                members[start..].iter().chain(&members[..start]).copied().filter(|&value| range.holds(value));
            return Ok(if extreme == Some(&Setting::Most) {
                order.rfind(|&value| self.accepts(var, value))
            } else {
                order.find(|&value| self.accepts(var, value))
            });
        }
        if self.settings.smallness[0].is_some() && range.count() >= ENDLESS {
            let low = range.low.max(-1000).min(range.high - 1000);
            let high = range.high.min(1000).max(range.low + 1000);
            range = range.and(Interval::new(low, high));
        }
        if range.count() >= ENDLESS {
            return Err(DeadEnd::Unbounded(var));
        }
        if let Some(shape) = self.shape().0.filter(|_| demands.is_parent) {
            let (evaluator, axis) = (&self.solver.evaluator, self.notation.vars[var].axis);
            let count = evaluator.span(axis).len() + 1;
            let vertex = (range.count().min(count as i128) as usize).max(evaluator.position(axis));
            let parent = range.low + shape.parent(vertex, count, &mut self.solver.rng) as i128;
            return Ok(self.walk(var, range, parent.min(range.high), 1));
        }
        for guess in (0..GUESSES).take_while(|_| extreme.is_none()) {
            if guess == 2 && demands.is_parameter {
                range = self.shaved(var, range);
            }
            let near = if guess < GUESSES / 2 { self.preferred(var, range) } else { range };
            let value = self.solver.rng.between(near.low, near.high);
            let value = self.aligned(var, value, -1);
            if range.holds(value) && self.accepts(var, value) {
                return Ok(Some(value));
            }
        }
        if extreme.is_some() && demands.is_parameter {
            range = self.shaved(var, range);
        }
        // Values that must differ go on from the one before, and do not search from the end each time.
        let previous = self.arrays[var].previous;
        let resumed = previous.filter(|&previous| demands.most_copies.is_some() && range.holds(previous));
        Ok(match extreme {
            Some(Setting::Most) => self.walk(var, range, resumed.unwrap_or(range.high), -1),
            Some(_) => self.walk(var, range, resumed.unwrap_or(range.low), 1),
            None => {
                let start = self.solver.rng.between(range.low, range.high);
                self.walk(var, range, start, 1)
                    .or_else(|| self.walk(var, range, range.low, 1))
                    .or_else(|| self.walk(var, range, range.high, -1))
            }
        })
    }

    fn aligned(&self, var: VarId, value: i128, direction: i128) -> i128 {
        let Some((modulus, rest)) = self.analysis.vars[var].stride else { return value };
        value + direction * ((rest - value) * direction).rem_euclid(modulus)
    }

    /// The first acceptable value from `start` on.
    pub(super) fn walk(&mut self, var: VarId, range: Interval, start: i128, direction: i128) -> Option<i128> {
        let first = self.aligned(var, start, direction);
        let step = self.analysis.vars[var].stride.map_or(1, |(modulus, _)| modulus);
        let is_worth_more =
            self.attempt == 0 && self.notation.vars[var].axis == ROOT && self.plan.extremes[var].is_some();
        let steps_left = STEPS_IN_ALL + STEPS_FOR_A_VALUE * self.spent - self.walked;
        (0..steps_left.min(if is_worth_more { STEPS_TO_AN_EXTREME } else { STEPS }))
            .map(|steps| first.saturating_add(step.saturating_mul(direction * steps)))
            .take_while(|&value| range.holds(value))
            .find(|&value| {
                self.walked += 1;
                self.accepts(var, value)
            })
    }

    pub(super) fn word(&mut self, var: VarId) -> Result<Vec<u8>, DeadEnd> {
        self.prepare(var)?;
        let Some(order) = self.analysis.vars[var].order else { return self.any_word(var) };
        if self.arrays[var].planned_words.is_empty() {
            let count = self.solver.evaluator.span(self.notation.vars[var].axis).len();
            let mut words = (0..count).map(|_| self.any_word(var)).collect::<Result<Vec<_>, _>>()?;
            words.sort();
            if order > 0 {
                words.reverse();
            }
            self.arrays[var].planned_words = words;
        }
        self.arrays[var].planned_words.pop().ok_or(DeadEnd::Unmet(var))
    }

    fn any_word(&mut self, var: VarId) -> Result<Vec<u8>, DeadEnd> {
        let (demands, before) = (&self.analysis.vars[var], self.solver.bounds.clone());
        let has_free_spaces = self.notation.vars[var].has_free_spaces;
        for _ in 0..GUESSES * 10 {
            let mut word = Vec::new();
            match (self.solver.rng.pick(&demands.choices), &self.plan.patterns[var]) {
                (Some(&literal), _) => word.extend(self.notation.words[literal].bytes()),
                (None, _) if self.settings.steps(var).next().is_some() || demands.is_built_whole() => {
                    word = self.shaped_word(var)?
                }
                (None, Some(pattern)) => {
                    let length = self.number(var)?;
                    self.spend(length)?;
                    pattern::draw(pattern, length as usize, has_free_spaces, &mut self.solver.rng, &mut word);
                }
                (None, None) => break,
            }
            self.limit_letters(var, &mut word);
            let has_room = |most| {
                let copies = self.arrays[var].words.entry(word.clone()).or_default();
                *copies += 1;
                *copies <= most
            };
            if (has_free_spaces || !word.is_empty())
                && !demands.forbidden.iter().any(|&pattern| self.notation.patterns[pattern].is_match(&word))
                && demands.most_copies.is_none_or(has_room)
                && self.accepts(var, word.len() as i128)
            {
                return Ok(word);
            }
            self.solver.bounds.clone_from(&before);
            if word.len() > LONGEST_SHAPED_TO_RETRY && self.settings.steps(var).next().is_some() {
                break;
            }
        }
        Err(DeadEnd::Unmet(var))
    }
}
