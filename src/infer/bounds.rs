//! Moves each bound out from what the tests reach to what the validators take.

use super::conditions::ConditionKind;
use super::edge::{Edge, EdgeSearch};
use super::learner::{LARGEST_BASE, Learner};
use super::oracle::Answer;
use super::questions::Measure;
use super::rules::{Bound, Certainty, Rules, Side};
use super::witness::{self, Witness, WitnessMaker, WitnessMethod};
use crate::diagnostic::Result;
use crate::notation::{Constants, Number, evaluate};

/// No value past this is tried.
const FAR_VALUE: i128 = 4_000_000_000_000_000_000;
/// A size is unchecked if the validators take this, or ten times what the tests have.
const FAR_SIZE: i128 = 2_000_000;
/// Where no larger input can be made, a size is unchecked if it is taken at this many times what the tests have.
const FAR_ENOUGH: i128 = 4;
/// A validator that stops here only has no larger type.
const EDGE_OF_INT: std::ops::RangeInclusive<i128> = (1 << 31) - 1..=1 << 31;
/// Of the methods, so many are tried at what the tests reach, and so many that work are kept.
const METHODS: (usize, usize) = (6, 2);
const MOST_ROUNDS: usize = 3;
/// With no word from a validator, a total is bounded only if the tests stay below what its parts allow by this factor.
const SLACK_OF_SIZES: i128 = 3;
const SLACK_OF_VALUES: i128 = 1000;

/// `seen` has the bounds to start from.
pub fn learn(learner: &mut Learner, seen: &Rules) -> Result<()> {
    learner.rules.bounds = seen.bounds.clone();
    let all = (0..seen.bounds.len()).filter(|&quantity| seen.bounds[quantity].is_some());
    let (plain, totals): (Vec<usize>, Vec<usize>) =
        all.partition(|&quantity| learner.questions.quantities[quantity].variable().is_some());
    for side in Side::BOTH {
        // What only the tests show of the vertices must not hold back the size that numbers them.
        for &quantity in &plain {
            if let Some(limit) = reached_limit(learner, quantity, side) {
                learner.rules.set_bound(quantity, side, Bound::implied(limit));
            }
        }
        let mut open = Vec::from_iter(
            plain.iter().copied().filter(|&own| learner.rules.stated_bound(own, side).is_some()),
        );
        for _ in 0..MOST_ROUNDS {
            settle_all(learner, open, side)?;
            // A bound that followed from another must be tried again if that one has moved.
            let has_moved = |&quantity: &usize| {
                learner.rules.bound(quantity, side).is_some_and(|bound| {
                    bound.mark == Certainty::Implied
                        && learner.rules.implied(learner.questions, quantity, side) != Some(bound.value)
                })
            };
            open = plain.iter().copied().filter(has_moved).collect();
        }
        // What still moves would be no bound at all.
        for quantity in open {
            learner.rules.bounds[quantity]
                .iter_mut()
                .for_each(|own| own[side as usize].mark = Certainty::Seen);
        }
    }
    totals.into_iter().try_for_each(|quantity| settle_total(learner, quantity))
}

/// What the other rules allow an array, if the tests come near it. To try the values at a bound such as `a <= n` would
/// take an input of full size.
fn reached_limit(learner: &Learner, quantity: usize, side: Side) -> Option<i128> {
    let (questions, variable) = (learner.questions, learner.questions.quantities[quantity].variable()?);
    let [low, high] = learner.rules.bounds[quantity]?.map(|bound| bound.value);
    let limit = learner
        .rules
        .implied(questions, quantity, side)
        .filter(|_| !questions.format.variables[variable].is_single())?;
    let slack = if is_vertex(learner, variable) { 2 } else { 10 };
    (side == Side::High && limit - high <= (limit - low) / slack).then_some(limit)
}

fn is_vertex(learner: &Learner, variable: usize) -> bool {
    let mut topics =
        learner.rules.conditions.keys().map(|&condition| learner.questions.conditions[condition].topic);
    topics.any(|topic| matches!(topic, ConditionKind::Graph(ends) if ends.contains(&variable)))
}

/// A quantity that others bound comes after them.
fn settle_all(learner: &mut Learner, mut open: Vec<usize>, side: Side) -> Result<()> {
    while !open.is_empty() {
        let is_free = |&quantity: &usize| learner.rules.implied(learner.questions, quantity, side).is_none();
        let quantity = open.remove(open.iter().position(is_free).unwrap_or(0));
        let bound = settled(learner, quantity, side)?;
        bound.into_iter().for_each(|bound| learner.rules.set_bound(quantity, side, bound));
    }
    Ok(())
}

fn settled(learner: &mut Learner, quantity: usize, side: Side) -> Result<Option<Bound>> {
    let (questions, sign) = (learner.questions, side.sign());
    let own = &questions.quantities[quantity];
    let Some((bounds, variable)) = learner.rules.bounds[quantity].zip(own.variable()) else {
        return Ok(None);
    };
    let (seen, limit) = (bounds[side as usize].value, learner.rules.implied(questions, quantity, side));
    let is_near = |limit: i128| side == Side::High && limit - seen <= (limit - bounds[0].value) / 10;
    let follows = reached_limit(learner, quantity, side).is_some()
        || (bounds[side as usize].mark == Certainty::Implied && is_vertex(learner, variable));
    if let Some(limit) = limit.filter(|&limit| follows || sign * limit <= sign * seen) {
        return Ok(Some(Bound::implied(limit)));
    }
    let far = if own.is_size { FAR_SIZE.max(10 * seen) } else { FAR_VALUE * 10i128.pow(own.decimals) };
    let end = limit.map(|limit| sign * limit).filter(|&limit| limit <= far);
    let rounded = if own.is_size || limit.is_some() { seen } else { rounded_out(seen, sign) };
    let marked = |mark| Bound { value: rounded, mark };
    Ok(Some(match find_edge(learner, WitnessMaker { quantity, side }, seen, end.unwrap_or(far))? {
        Edge::At(edge) if EDGE_OF_INT.contains(&edge) && seen.abs() < edge / 2 => {
            marked(Certainty::Unchecked)
        }
        Edge::At(edge) => Bound { value: sign * edge, mark: Certainty::Confirmed },
        Edge::Beyond => end.map_or(marked(Certainty::Unchecked), |end| Bound::implied(sign * end)),
        Edge::Unknown(taken) if side == Side::High && limit.is_none() && taken / FAR_ENOUGH > seen.abs() => {
            marked(Certainty::Unchecked)
        }
        Edge::Unknown(_) => limit
            .filter(|&limit| is_near(limit) && !own.is_size)
            .map_or(marked(Certainty::Seen), Bound::implied),
    }))
}

/// Random values seldom reach their bound, so one that comes within a thousandth of a round number is taken for it.
fn rounded_out(seen: i128, sign: i128) -> i128 {
    let Some(unit) = (sign * seen).checked_ilog10().map(|digits| 10i128.pow(digits)) else { return seen };
    let round = (sign * seen + unit - 1) / unit * unit;
    if round - sign * seen <= round / 1000 && round - sign * seen != 1 { sign * round } else { seen }
}

/// The most that the bounds of its parts allow.
fn ceiling(learner: &Learner, quantity: usize) -> Option<i128> {
    let (quantities, most) =
        (&learner.questions.quantities, |own: usize| Some(learner.rules.bound(own, Side::High)?.value));
    match &quantities[quantity].measure {
        Measure::Variable(_) => most(quantity),
        &Measure::Product(first, second) => most(first)?.checked_mul(most(second)?),
        Measure::Sum(part, length) => {
            let values = (0..quantities.len())
                .filter_map(|own| Some((quantities[own].text.clone(), Number::whole(most(own)?))));
            evaluate(length, &Constants::from_iter(values)).ok()?.digits.checked_mul(most(*part)?.max(0))
        }
    }
}

fn settle_total(learner: &mut Learner, quantity: usize) -> Result<()> {
    let Some(Bound { value: seen, .. }) = learner.rules.bound(quantity, Side::High) else { return Ok(()) };
    let (is_size, ceiling) =
        (learner.questions.quantities[quantity].is_size, ceiling(learner, quantity).unwrap_or(i128::MAX));
    let is_far_below = seen > 0 && seen <= ceiling / if is_size { SLACK_OF_SIZES } else { SLACK_OF_VALUES };
    let mut bound = Bound::implied(ceiling);
    if seen < ceiling && !takes_fullest(learner)? {
        let end = ceiling.min(if is_size { FAR_SIZE.max(10 * seen) } else { FAR_VALUE });
        bound = match find_edge(learner, WitnessMaker { quantity, side: Side::High }, seen, end)? {
            Edge::At(edge) => Bound { value: edge, mark: Certainty::Confirmed },
            Edge::Beyond if end == ceiling || !is_size => bound,
            Edge::Beyond => Bound { value: seen, mark: Certainty::Unchecked },
            Edge::Unknown(taken)
                if is_far_below && (taken == seen || is_size) && learner.needs_total(quantity) =>
            {
                Bound { value: seen, mark: Certainty::Seen }
            }
            Edge::Unknown(_) => bound,
        };
    }
    learner.rules.set_bound(quantity, Side::High, bound);
    Ok(())
}

impl Learner<'_> {
    /// Two sizes that never multiply in the input, such as those of two arrays, are seldom both large in a test.
    fn needs_total(&self, quantity: usize) -> bool {
        let (questions, own) = (self.questions, &self.questions.quantities[quantity]);
        let sizes = questions.variables_in(&own.text);
        let multiplies = |variable: &super::layout::Variable| {
            let named = questions.variables_in(&variable.axes.join(" "));
            sizes.iter().all(|size| named.contains(size))
        };
        sizes.len() == 1 || questions.format.variables.iter().any(multiplies)
    }
}

/// If so, no total needs a further bound.
fn takes_fullest(learner: &mut Learner) -> Result<bool> {
    if learner.fullest.as_ref().is_none_or(|(texts, _)| *texts != learner.rules.texts(learner.questions)) {
        let input = learner.oracle.is_open().then(|| witness::fullest(learner)).flatten();
        let answer = input.map(|input| learner.ask(&input, &[])).transpose()?;
        learner.fullest = Some((learner.rules.texts(learner.questions), answer == Some(Answer::Takes)));
    }
    Ok(learner.fullest.as_ref().is_some_and(|(_, is_taken)| *is_taken))
}

/// The edge and `end` are times the side's sign.
fn find_edge(learner: &mut Learner, witnesses: WitnessMaker, seen: i128, end: i128) -> Result<Edge> {
    let (own, sign) = (&learner.questions.quantities[witnesses.quantity], witnesses.side.sign());
    let methods = working_methods(learner, &witnesses, seen)?;
    let search = EdgeSearch { start: sign * seen, end, is_size: own.is_size, has_decimals: own.decimals > 0 };
    search.run(|guess| {
        let mut result = None;
        let others = witnesses.methods(learner).into_iter().filter(|_| !methods.is_empty());
        for (index, method) in methods.iter().copied().chain(others).enumerate() {
            // The other methods serve only where the proven ones can make no input.
            if (index >= methods.len() && result.is_some()) || !learner.oracle.is_open() {
                break;
            }
            let Some(Witness { input, value, broken }) = witnesses.near(learner, method, sign * guess) else {
                continue;
            };
            match learner.ask(&input, &broken)? {
                Answer::Takes => return Ok(Some((sign * value, true))),
                Answer::Refuses(words) => {
                    learner.complaints.extend(own.variable().map(|variable| (variable, words)));
                    result = Some((sign * value, false));
                }
                Answer::Fails if input.len() <= LARGEST_BASE => result = Some((sign * value, false)),
                Answer::Fails | Answer::Unasked => break,
            }
        }
        Ok(result)
    })
}

/// Those whose inputs the validators take at what the tests reach. A refusal means little without that.
fn working_methods(
    learner: &mut Learner,
    witnesses: &WitnessMaker,
    seen: i128,
) -> Result<Vec<WitnessMethod>> {
    let (mut working, mut tried) = (Vec::new(), Vec::new());
    for method in witnesses.methods(learner) {
        if working.len() == METHODS.1 || tried.len() == METHODS.0 || !learner.oracle.is_open() {
            break;
        }
        let Some(Witness { input, broken, .. }) =
            witnesses.at(learner, method, seen).filter(|own| !tried.contains(&own.input))
        else {
            continue;
        };
        if learner.ask(&input, &broken)? == Answer::Takes {
            working.push(method);
        }
        if input.len() > LARGEST_BASE * 100 && (!working.is_empty() || !tried.is_empty()) {
            break;
        }
        tried.push(input);
    }
    Ok(working)
}
