//! Splits what was learnt of each subtask into the task's rules, and what each subtask asks on top.

use std::collections::BTreeSet;

use super::evidence::Evidence;
use super::learner::LearntRules;
use super::questions::Questions;
use super::rules::{Bound, Certainty, Rules, Side};

/// The loosest rules, which the samples meet too.
pub fn of_task(questions: &Questions, all: &[LearntRules], samples: &Evidence) -> Rules {
    let mut task = all[0].rules.clone();
    let chosen = BTreeSet::from_iter(all.iter().flat_map(|own| own.rules.conditions.keys().copied()));
    let is_common = |condition: &usize| {
        samples.holding.contains(condition) && all.iter().all(|own| own.holding.contains(condition))
    };
    let marked = |condition: usize| {
        (condition, surest(all.iter().filter_map(|own| own.rules.conditions.get(&condition).copied())))
    };
    task.conditions = chosen.into_iter().filter(is_common).map(marked).collect();
    for (variable, letters) in task.letters.iter_mut().enumerate() {
        let own = || all.iter().map(|own| &own.rules.letters[variable]);
        let union: BTreeSet<char> =
            own().flat_map(|(letters, _)| letters).chain(&samples.letters[variable]).copied().collect();
        let is_sayable = own().all(|(_, mark)| *mark != Certainty::Implied)
            && !union.contains(&char::REPLACEMENT_CHARACTER);
        let mark = surest(own().filter(|(letters, _)| *letters == union).map(|(_, mark)| *mark));
        *letters = (union, if is_sayable { mark } else { Certainty::Implied });
    }
    let sides =
        Vec::from_iter((0..task.bounds.len()).flat_map(|quantity| Side::BOTH.map(|side| (quantity, side))));
    let mut implied_in_subtask = Vec::new();
    for &(quantity, side) in &sides {
        let Some(bound) = loosest(all, samples, quantity, side) else { continue };
        let is_plain = questions.quantities[quantity].variable().is_some();
        implied_in_subtask.extend((is_plain && bound.mark == Certainty::Implied).then_some((
            quantity,
            side,
            bound.value,
        )));
        // What implies it there may be that subtask's alone.
        let mark = match bound.mark {
            Certainty::Implied if is_plain && all.iter().all(|own| own.rules.has_only_confirmed_bounds()) => {
                Certainty::Confirmed
            }
            Certainty::Implied if is_plain => Certainty::Seen,
            _ if !is_plain && side == Side::Low => Certainty::Implied,
            mark => mark,
        };
        task.set_bound(quantity, side, Bound { mark, ..bound });
    }
    for (quantity, side, value) in implied_in_subtask.into_iter().rev() {
        let is_implied = task
            .implied(questions, quantity, side)
            .is_some_and(|limit| side.sign() * limit <= side.sign() * value);
        // A reader looks for a size's least value.
        if is_implied && !(side == Side::Low && questions.quantities[quantity].is_size) {
            task.set_bound(quantity, side, Bound::implied(value));
        }
    }
    drop_implied_signs(questions, &mut task);
    task
}

/// A probe may have shown `x != 0` before the bounds came to say it.
fn drop_implied_signs(questions: &Questions, rules: &mut Rules) {
    for (quantity, own) in questions.quantities.iter().enumerate() {
        if rules.stated_bound(quantity, Side::Low).is_some_and(|low| low.value > 0) {
            let text = format!("{} != 0", own.text);
            rules.conditions.retain(|&condition, _| questions.conditions[condition].text != text);
        }
    }
}

fn surest(marks: impl Iterator<Item = Certainty>) -> Certainty {
    let marks = Vec::from_iter(marks);
    [Certainty::Confirmed, Certainty::Unchecked]
        .into_iter()
        .find(|mark| marks.contains(mark))
        .unwrap_or(Certainty::Seen)
}

fn loosest(all: &[LearntRules], samples: &Evidence, quantity: usize, side: Side) -> Option<Bound> {
    let bounds = Vec::from_iter(all.iter().filter_map(|own| own.rules.bound(quantity, side)));
    let rank = |mark| {
        [Certainty::Seen, Certainty::Unchecked, Certainty::Confirmed, Certainty::Implied]
            .iter()
            .position(|own| *own == mark)
    };
    let loosest = bounds.into_iter().max_by_key(|bound| (side.sign() * bound.value, rank(bound.mark)))?;
    let of_samples = samples.extents[quantity]
        .map(|extent| extent[side as usize])
        .filter(|value| side.sign() * value > side.sign() * loosest.value);
    Some(of_samples.map_or(loosest, |value| Bound { value, mark: Certainty::Seen }))
}

/// The rules of a subtask, with those that the task's say already marked as implied.
pub fn further(questions: &Questions, own: &Rules, task: &Rules) -> Rules {
    let mut further = own.clone();
    drop_implied_signs(questions, &mut further);
    further.conditions.retain(|condition, _| !task.conditions.contains_key(condition));
    for (own, task) in
        further.bounds.iter_mut().flatten().flatten().zip(task.bounds.iter().flatten().flatten())
    {
        own.mark = if own.value == task.value { Certainty::Implied } else { own.mark };
    }
    for (own, task) in further.letters.iter_mut().zip(&task.letters) {
        own.1 = if own.0 == task.0 { Certainty::Implied } else { own.1 };
    }
    further
}
