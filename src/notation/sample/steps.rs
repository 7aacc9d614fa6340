//! Draws a line that uses the states: its kind, and then all its single values, before any of it is written.

use super::plan::ValueSource;
use super::sampler::{DeadEnd, Sampler};
use super::shapes::states::{StateShape, Trend};
use super::step_plan::{Draw, Source, StepPlan};
use crate::notation::expr::Expr;
use crate::notation::index::{StateId, VarId};
use crate::notation::interval::{ENDLESS, Interval};
use crate::notation::model::{StateKind, Steps};
use crate::notation::state::{Member, Pick};
use crate::notation::stop::Stop;

/// So many tries keep to the shapes of the line's values. Only if no kind of line is found so do the later ones follow.
const SHAPED_TRIES: usize = 6;
const ALL_TRIES: usize = 300;

impl Sampler<'_> {
    pub(super) fn start_states(&mut self) -> Result<(), DeadEnd> {
        let (notation, plan) = (self.notation, self.plan);
        for source in
            plan.steps.iter().flat_map(|step| &step.sources).filter(|source| source.draw != Draw::Added)
        {
            self.solver.evaluator.states[source.state].has_history = true;
        }
        for &(state, ..) in self.settings.states.iter().filter(|(_, shape, _)| *shape == StateShape::Again) {
            self.solver.evaluator.states[state].has_history = true;
        }
        self.solver.evaluator.renew_budget();
        match plan.starting.iter().find(|&&atom| !self.meets(&notation.atoms[atom].expr)) {
            Some(&atom) => Err(DeadEnd::BadStart(atom)),
            None => Ok(()),
        }
    }

    #[inline]
    fn meets(&mut self, condition: &Expr) -> bool {
        matches!(self.solver.evaluator.eval(condition), Ok(1) | Err(Stop::Absent))
    }

    /// Returns the line's kind, and changes the states by it.
    pub(super) fn draw_step(&mut self, steps: &Steps) -> Result<usize, DeadEnd> {
        let (drawn, plans) = (steps.choice.map_or(Ok(0), |choice| self.number(choice))?, &self.plan.steps);
        let wish = self.by_flows(steps, drawn as usize);
        if self.try_kind(steps, wish, 0..SHAPED_TRIES)? {
            return Ok(wish);
        }
        // A line most often fails for want of members, so those that add come first.
        let mut kinds: Vec<usize> = (0..plans.len()).collect();
        self.solver.rng.shuffle(&mut kinds);
        if !plans[wish].trends.contains(&Trend::Up) || !self.settings.states.is_empty() {
            kinds.sort_by_key(|&kind| plans[kind].trends.iter().min());
        }
        for tries in [0..SHAPED_TRIES, SHAPED_TRIES..ALL_TRIES] {
            for &kind in kinds.iter().filter(|&&kind| kind != wish || tries.start > 0) {
                if self.try_kind(steps, kind, tries.clone())? {
                    return Ok(kind);
                }
            }
        }
        Err(DeadEnd::Stuck)
    }

    /// A kind of line that moves each state as its shape asks, in place of the one that was drawn.
    fn by_flows(&mut self, steps: &Steps, mut kind: usize) -> usize {
        let plans = &self.plan.steps;
        for &(state, shape, amount) in &self.settings.states {
            let (StateShape::Flow(flow), evaluator) = (shape, &self.solver.evaluator) else { continue };
            let place = (evaluator.position(steps.axis), evaluator.span(steps.axis).len());
            let wish = flow.wish(plans[kind].trends[state], place, evaluator.states[state].size, amount);
            if wish != plans[kind].trends[state] {
                let mut suited = (0..plans.len()).filter(|&other| plans[other].trends[state] == wish);
                kind = suited.nth(self.solver.rng.below(suited.clone().count())).unwrap_or(kind);
            }
        }
        kind
    }

    fn try_kind(
        &mut self,
        steps: &Steps,
        kind: usize,
        tries: std::ops::Range<usize>,
    ) -> Result<bool, DeadEnd> {
        let (step, flat) = (&self.plan.steps[kind], self.solver.evaluator.cursor[steps.axis]);
        if let Some(choice) = steps.choice {
            self.solver.drawn[choice] = flat;
            self.plan
                .steps
                .iter()
                .flat_map(|step| &step.vars)
                .for_each(|&(var, _)| self.solver.drawn[var] = flat);
            if !self.allows(choice, kind as i128) {
                return Ok(false);
            }
            self.put(choice, flat, kind as i128);
        }
        if !step.gates.iter().all(|gate| self.meets(gate)) {
            return Ok(false);
        }
        for attempt in tries {
            match self.try_values(step, flat, attempt) {
                Ok(false) => self.walked += 1,
                Ok(true) if step.changes.iter().all(|change| self.meets(change)) => return Ok(true),
                Ok(true) => return Err(DeadEnd::Stuck),
                Err(DeadEnd::Unmet(_)) => break,
                Err(end) => return Err(end),
            }
        }
        Ok(false)
    }

    /// Fails with `Unmet` where another try would do no better.
    fn try_values(&mut self, step: &StepPlan, flat: usize, attempt: usize) -> Result<bool, DeadEnd> {
        self.taken.clear();
        for source in &step.sources {
            if let Some(member) = self.member_for(source, attempt)? {
                let parts = source.vars.iter().zip(member);
                self.taken.extend(parts.filter_map(|(var, part)| Some(((*var)?, source.state, part))));
            }
        }
        step.vars.iter().for_each(|&(var, _)| self.solver.drawn[var] = flat);
        // Two variables that are shaped together are tried again at one place of their layouts.
        let place = self.solver.rng.below(1 << 31);
        for (var, limits) in &step.vars {
            let (var, is_word) = (*var, self.notation.vars[*var].kind.is_word());
            match self.taken.iter().find(|(own, ..)| *own == var).copied() {
                Some((_, state, number)) if is_word => {
                    let word = self.solver.evaluator.states[state].keys.word(number).to_vec();
                    self.put_word(var, flat, &word);
                }
                Some((.., value)) if self.allows(var, value) => self.put(var, flat, value),
                Some(_) => return Ok(false),
                None if is_word => {
                    let word = self.word(var)?;
                    self.put_word(var, flat, &word);
                }
                None => {
                    let Some(value) = self.value_within(step, var, limits, (attempt, place))? else {
                        return Ok(false);
                    };
                    self.put(var, flat, value);
                }
            }
        }
        Ok(step.needs.iter().all(|need| self.meets(need)))
    }

    /// Whether the constraints that use no state let it have this value.
    #[inline]
    fn allows(&mut self, var: VarId, value: i128) -> bool {
        self.solver.bounds[var].holds(value)
            && (self.analysis.vars[var].coupled.is_empty() || self.accepts(var, value))
    }

    fn value_within(
        &mut self,
        step: &StepPlan,
        var: VarId,
        limits: &[Expr],
        (attempt, place): (usize, usize),
    ) -> Result<Option<i128>, DeadEnd> {
        let whole = self.solver.bounds[var];
        let room = if limits.is_empty() { Some(whole) } else { self.solver.narrowed_by(var, whole, limits) };
        let Some(room) = room.filter(|room| !room.is_empty()) else {
            return if step.vars[0].0 == var { Err(DeadEnd::Unmet(var)) } else { Ok(None) };
        };
        let is_shaped = self.plan.sources[var] == ValueSource::Shaped;
        if !is_shaped && attempt < SHAPED_TRIES {
            self.solver.bounds[var] = room;
            let value = self.number(var);
            self.solver.bounds[var] = whole;
            return match value {
                Err(DeadEnd::Unmet(_)) => Ok(None),
                value => value.map(Some),
            };
        }
        if room.count() >= ENDLESS {
            return Err(DeadEnd::Unbounded(var));
        }
        let wish = if attempt < SHAPED_TRIES {
            self.lay_out(var)?;
            // The order of a shape is that of the members that are added, so other lines do not use it up.
            let takes_turn = attempt == 0
                && step
                    .sources
                    .iter()
                    .all(|source| source.draw == Draw::Added || !source.vars.contains(&Some(var)));
            let layout = &mut self.layouts[var];
            let index = if takes_turn { layout.next } else { place };
            layout.next += usize::from(takes_turn);
            layout.values[index % layout.values.len()]
        } else {
            self.solver.rng.between(room.low, room.high)
        };
        let value = if room.holds(wish) { wish } else { scaled(wish, whole, room) };
        Ok(Some(value).filter(|&value| self.allows(var, value)))
    }

    /// None if the line's values are to be drawn freely.
    fn member_for(&mut self, source: &Source, attempt: usize) -> Result<Option<Member>, DeadEnd> {
        let (state, is_graph) = (source.state, self.notation.states[source.state].kind == StateKind::Graph);
        let (pick, is_again) = (
            self.pick_of(state),
            self.settings.states.iter().any(|own| (own.0, own.1) == (state, StateShape::Again)),
        );
        let is_paired = source.vars[0].is_some_and(|var| self.plan.pairs[var].is_some());
        let (own, rng) = (&mut self.solver.evaluator.states[state], &mut self.solver.rng);
        let is_last = attempt + 1 == SHAPED_TRIES;
        let mut some = |rng: &mut _| match pick {
            _ if attempt == 0 || pick == Pick::Any => own.pick(pick, rng),
            _ => own.glance(rng).or_else(|| own.pick(pick, rng)),
        };
        let member = match source.draw {
            Draw::Member => Some(some(rng).ok_or(DeadEnd::Unmet(0))?),
            Draw::Removed if pick != Pick::Any || !rng.one_in(4) => some(rng),
            Draw::Asked if !is_graph && rng.one_in(2) => own.glance(rng),
            Draw::Linked if is_last => some(rng),
            Draw::Linked | Draw::Asked
                if is_graph && (source.draw == Draw::Linked || is_paired || rng.one_in(2)) =>
            {
                // One end of each of two edges.
                own.glance(rng)
                    .zip(own.glance(rng))
                    .map(|(one, other)| [one[rng.below(2)], other[rng.below(2)], 0, 0])
            }
            // Where nearly all is taken, what has left is the likeliest to fit.
            Draw::Added if (is_again && attempt == 0) || is_last => own.take_departed(),
            _ => None,
        };
        Ok(member.map(|member| if is_graph { self.as_edge(member, &source.vars) } else { member }))
    }

    fn pick_of(&self, state: StateId) -> Pick {
        let mut picks = self.settings.states.iter().filter_map(|&(own, shape, _)| match shape {
            StateShape::Pick(pick) if own == state => Some(pick),
            _ => None,
        });
        picks.next_back().unwrap_or(Pick::Any)
    }

    /// With the input's numbers, and either way round unless a constraint orders its ends.
    fn as_edge(&mut self, member: Member, vars: &[Option<VarId>]) -> Member {
        let [low, high] =
            [member[0].min(member[1]), member[0].max(member[1])].map(|end| end + self.notation.base);
        let is_turned = match *vars {
            [Some(from), Some(to)] if self.analysis.is_range([from, to]) => false,
            [Some(from), Some(to)] if self.analysis.is_range([to, from]) => true,
            _ => self.solver.rng.one_in(2),
        };
        if is_turned { [high, low, 0, 0] } else { [low, high, 0, 0] }
    }
}

/// The value that lies in `room` about where `value` lies in `whole`.
fn scaled(value: i128, whole: Interval, room: Interval) -> i128 {
    let offset = (value - whole.low)
        .checked_mul(room.count())
        .map_or(value - room.low, |product| product / whole.count());
    (room.low + offset).clamp(room.low, room.high)
}
