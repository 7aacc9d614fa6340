//! A validator may not check all that the statement promises. Where the tests clearly keep a promise that it lets through,
//! the declaration keeps it too, since an input that breaks it would prove nothing.

use super::conditions::ConditionKind;
use super::learner::LearntRules;
use super::questions::Questions;
use super::rules::{Bound, Certainty, Rules, Side};
use super::witness;

const LARGEST_DRAW: u64 = 16 << 20;
const STRUCTURES: [&str; 10] = [
    "tree",
    "forest",
    "connected",
    "dag",
    "permutation",
    "increasing",
    "sorted",
    "balanced",
    "convex",
    "simple_polygon",
];

/// Whether the validators let one of a variable's bounds, or its letters, go unchecked.
fn is_unchecked(questions: &Questions, rules: &Rules, variable: usize) -> bool {
    let quantity = questions.quantities.iter().position(|own| own.variable() == Some(variable));
    let bounds = quantity.and_then(|quantity| rules.bounds[quantity]);
    bounds.iter().flatten().any(|bound| bound.mark == Certainty::Unchecked)
        || rules.letters[variable].1 == Certainty::Unchecked
}

/// Whether tests would hardly all meet it unless they were meant to: a structure, a pattern, an equality, the order of a range's
/// ends, or indices that reach a size.
fn is_deliberate(questions: &Questions, of_tests: &LearntRules, condition: usize) -> bool {
    let (own, variables) = (&questions.conditions[condition], &questions.format.variables);
    match (own.topic, &questions.variables_in(&own.text)[..]) {
        (ConditionKind::Spelling(_), _) => true,
        (ConditionKind::UpperBound(_), &[first, second])
            if variables[first].line == variables[second].line && !variables[first].is_single() =>
        {
            true
        }
        (ConditionKind::UpperBound(array), &[size, other]) if other == array => {
            let with_room = format!("{} <= {} - 2", variables[array].name, variables[size].name);
            let is_reached = of_tests.holding.iter().all(|&own| questions.conditions[own].text != with_room);
            is_reached
                && variables[size].is_single()
                && !variables[array].is_single()
                && (size == 0 || variables[size].is_size)
        }
        _ => {
            own.text.contains(" == ")
                || own.text.split_once('(').is_some_and(|(name, _)| STRUCTURES.contains(&name))
        }
    }
}

/// Whether a plain draw as large as the tests breaks a condition on arrays, as random tests then would have too.
fn is_beyond_chance(questions: &Questions, of_tests: &LearntRules, condition: usize) -> bool {
    let (variables, mut others) =
        (questions.variables_in(&questions.conditions[condition].text), of_tests.rules.clone());
    others.conditions.remove(&condition);
    let sizes = questions.quantities.iter().filter(|own| own.is_size && own.variable().is_some());
    let words = Vec::from_iter(sizes.map(|own| own.setting("max")));
    let breaks = || {
        let input = witness::drawn(questions, &others, &words, 1, LARGEST_DRAW)?;
        Some(!questions.questionnaire(vec![condition]).ok()?.of_bytes(&input)?.broken.is_empty())
    };
    variables.iter().all(|&own| !questions.format.variables[own].is_single()) && breaks() == Some(true)
}

/// `of_tests` was learnt from all the tests with no validator.
pub fn make_up_for(questions: &Questions, all: &mut [LearntRules], of_tests: &LearntRules) {
    let is_dropped = |condition: &usize| all.iter().any(|own| !own.holding.contains(condition));
    let is_meant = |&condition: &usize| {
        is_deliberate(questions, of_tests, condition) || is_beyond_chance(questions, of_tests, condition)
    };
    let meant = Vec::from_iter(of_tests.rules.conditions.keys().copied().filter(is_dropped).filter(is_meant));
    all.iter_mut().for_each(|learnt| restore(questions, learnt, of_tests, &meant));
}

fn restore(questions: &Questions, learnt: &mut LearntRules, of_tests: &LearntRules, meant: &[usize]) {
    for &condition in
        of_tests.rules.conditions.keys().filter(|own| !learnt.holding.contains(own)).collect::<Vec<_>>()
    {
        let variables = questions.variables_in(&questions.conditions[condition].text);
        if variables.iter().any(|&own| is_unchecked(questions, &learnt.rules, own))
            || meant.contains(&condition)
        {
            learnt.rules.conditions.insert(condition, Certainty::Unchecked);
            learnt.holding.insert(condition);
        }
    }
    for (quantity, side) in
        (0..questions.quantities.len()).flat_map(|quantity| Side::BOTH.map(|side| (quantity, side)))
    {
        let is_lax =
            learnt.rules.bound(quantity, side).is_some_and(|bound| bound.mark == Certainty::Unchecked);
        let follows =
            of_tests.rules.bound(quantity, side).is_some_and(|bound| bound.mark == Certainty::Implied);
        if let Some(limit) =
            (is_lax && follows).then(|| learnt.rules.implied(questions, quantity, side)).flatten()
        {
            learnt.rules.set_bound(quantity, side, Bound::implied(limit));
        }
    }
}
