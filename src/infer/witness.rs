//! Makes inputs in which one quantity has a given value, and which keep all the other rules.

use super::learner::Learner;
use super::questions::{Measure, Questions};
use super::rules::{Bound, Certainty, Rules, Side, draw, number_text};
use crate::notation::{EditableInput, RandomSettings};

const BASES_TRIED: usize = 6;
/// Other rules may forbid a value, as they do an odd one, so this many are tried.
const NEIGHBOURS: i128 = 3;
/// Only so many first factors of a product are tried.
const MOST_FACTORS: usize = 200_000;

/// One way of making such inputs.
#[derive(Clone, Copy)]
pub enum WitnessMethod {
    /// Changes one of the learner's bases.
    Change { base: usize, elements: Elements },
    /// Draws with the other sizes so, and with this seed.
    Draw { sizes: &'static str, seed: u64 },
}

#[derive(Clone, Copy)]
pub enum Elements {
    /// The one that is furthest out already.
    Outermost,
    First,
    All,
}

pub struct Witness {
    pub input: Vec<u8>,
    pub value: i128,
    /// Conditions that hold so far, but are not chosen.
    pub broken: Vec<usize>,
}

pub struct WitnessMaker {
    pub quantity: usize,
    pub side: Side,
}

/// A draw with the greatest sizes, and with values near their greatest.
pub fn fullest(learner: &Learner) -> Option<Vec<u8>> {
    let quantities = learner.questions.quantities.iter().filter(|own| own.variable().is_some());
    let (sizes, values): (Vec<_>, Vec<_>) = quantities.partition(|own| own.is_size);
    let sizes = Vec::from_iter(sizes.iter().map(|own| own.setting("max")));
    let is_free =
        |text: &String| {
            learner.rules.conditions.keys().all(|&own| {
                !crate::text::words(&learner.questions.conditions[own].text).any(|word| word == text)
            })
        };
    let values = values.iter().filter(|own| is_free(&own.text)).map(|own| own.setting("max"));
    drawn(
        learner.questions,
        &learner.rules,
        &Vec::from_iter(sizes.into_iter().chain(values)),
        1,
        learner.most_bytes,
    )
}

pub fn drawn(
    questions: &Questions,
    rules: &Rules,
    words: &[String],
    seed: u64,
    most_bytes: u64,
) -> Option<Vec<u8>> {
    let notation = rules.notation(questions, None)?;
    let mut settings = RandomSettings::parse(&notation, words).ok()?;
    (settings.seed, settings.is_hasty) = (seed, true);
    draw(&notation, &settings, most_bytes)
}

impl WitnessMaker {
    /// The likeliest first.
    pub fn methods(&self, learner: &Learner) -> Vec<WitnessMethod> {
        let own = &learner.questions.quantities[self.quantity];
        let variable = own.variable().map(|variable| &learner.questions.format.variables[variable]);
        let bases = 0..variable.map_or(0, |_| learner.bases.len().min(BASES_TRIED));
        let changes = [Elements::Outermost, Elements::First, Elements::All]
            .into_iter()
            .flat_map(|elements| bases.clone().map(move |base| WitnessMethod::Change { base, elements }));
        let draws =
            [("min", 1), ("min+3", 2), ("min+3", 3)].map(|(sizes, seed)| WitnessMethod::Draw { sizes, seed });
        let full = (!own.is_size).then_some(WitnessMethod::Draw { sizes: "max", seed: 4 });
        match variable {
            Some(variable) if variable.is_size => draws.into_iter().chain(changes).collect(),
            _ => changes.chain(draws).chain(full).collect(),
        }
    }

    /// With that value, or with the next one out that is possible.
    pub fn near(&self, learner: &Learner, method: WitnessMethod, value: i128) -> Option<Witness> {
        (0..NEIGHBOURS).find_map(|step| self.at(learner, method, value + self.side.sign() * step))
    }

    pub fn at(&self, learner: &Learner, method: WitnessMethod, value: i128) -> Option<Witness> {
        let (mut rules, mut value) = (learner.rules.clone(), value);
        let factors = match learner.questions.quantities[self.quantity].measure {
            Measure::Product(first, second) => Some(factors_from(&rules, [first, second], value)?),
            _ => None,
        };
        value = factors.map_or(value, |[(_, first), (_, second)]| first * second);
        rules.set_bound(self.quantity, self.side, Bound { value, mark: Certainty::Seen });
        let input = match method {
            WitnessMethod::Change { base, elements } => {
                self.changed(learner, &learner.bases[base], elements, value)?
            }
            WitnessMethod::Draw { sizes, seed } => drawn(
                learner.questions,
                &rules,
                &self.words(learner, sizes, value, factors),
                seed,
                learner.most_bytes,
            )?,
        };
        let surveyed = learner.survey(&input)?;
        let is_there = surveyed.extents[self.quantity]?[self.side as usize] == value;
        let keeps_rules = rules.keeps_bounds(&surveyed)
            && surveyed.broken.iter().all(|own| !rules.conditions.contains_key(own));
        (is_there && keeps_rules).then_some(Witness { input, value, broken: surveyed.broken })
    }

    fn changed(&self, learner: &Learner, base: &[u8], elements: Elements, value: i128) -> Option<Vec<u8>> {
        let variable = learner.questions.quantities[self.quantity].variable()?;
        let (own, column) =
            (&learner.questions.format.variables[variable], learner.questions.column(variable));
        let mut input = EditableInput::read(&learner.questions.notation, base)?;
        let all = 0..input.values(column).len();
        let measure = |&element: &usize| {
            if own.kind.is_word() {
                input.word(column, element).len() as i128
            } else {
                input.values(column)[element]
            }
        };
        let outermost = all.clone().max_by_key(|element| self.side.sign() * measure(element))?;
        let chosen = match elements {
            Elements::Outermost => outermost..outermost + 1,
            _ if all.len() == 1 => return None,
            Elements::First => 0..1,
            Elements::All => all,
        };
        let length = usize::try_from(value)
            .ok()
            .filter(|&length| length.saturating_mul(chosen.len()) as u64 <= learner.most_bytes);
        for element in chosen {
            if own.kind.is_word() {
                let word = input.word(column, element).iter().copied().cycle().take(length?).collect();
                input.set_word(column, element, word);
            } else if own.is_size {
                input.set_size(column, element, length?);
            } else {
                input.values_mut(column)[element] = value;
            }
        }
        Some(input.to_bytes())
    }

    fn words(
        &self,
        learner: &Learner,
        sizes: &str,
        value: i128,
        factors: Option<[(usize, i128); 2]>,
    ) -> Vec<String> {
        let (questions, own) = (learner.questions, &learner.questions.quantities[self.quantity]);
        let (number, mut left_free) =
            (number_text(value, own.decimals).replace('_', ""), questions.variables_in(&own.text));
        let mut words = match (&own.measure, factors) {
            (_, Some(factors)) => {
                factors.map(|(quantity, value)| questions.quantities[quantity].setting(value)).to_vec()
            }
            (Measure::Sum(_, length), _) => {
                left_free.extend(questions.variables_in(length).into_iter().filter(|_| sizes == "min"));
                vec![format!("{}=={number}", own.text.replace(' ', ""))]
            }
            (&Measure::Variable(variable), _)
                if sizes == "min" || own.is_size || questions.format.variables[variable].is_single() =>
            {
                vec![own.setting(number)]
            }
            _ => vec![own.setting("ends")],
        };
        let others = questions.quantities.iter().filter(|other| {
            other.is_size && other.variable().is_some_and(|variable| !left_free.contains(&variable))
        });
        words.extend(others.map(|other| other.setting(sizes)));
        words
    }
}

/// The values of two quantities, within their bounds, whose product is the least from `product` on.
fn factors_from(rules: &Rules, quantities: [usize; 2], product: i128) -> Option<[(usize, i128); 2]> {
    let [first, second] = [rules.bounds[quantities[0]]?, rules.bounds[quantities[1]]?]
        .map(|bounds| bounds.map(|bound| bound.value.max(1)));
    let above = |factor: i128| (product + factor - 1) / factor;
    let pairs = (first[0].max(above(second[1]))..=first[1])
        .take(MOST_FACTORS)
        .map(|own| (own, above(own).max(second[0])));
    // The squarest pair is the likeliest to keep a rule such as `m >= n - 1`.
    let (own, other) = pairs.min_by_key(|&(own, other)| (own * other, (other - own).abs()))?;
    Some([(quantities[0], own), (quantities[1], other)])
}
