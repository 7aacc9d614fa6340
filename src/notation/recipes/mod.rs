//! The `random` commands that suit a declaration, as a space to search.
//!
//! `roles` reads what each variable is, and by that it gets *factors*: lists of *choices*, such as its values or
//! their order. A [`Recipe`] is a choice for each factor and a *sizing*, and can be written out at any scale.

mod choices;
mod factors;
mod free_sizes;
mod roles;
mod sizings;
mod tally;
#[cfg(test)]
mod tests;

use std::cmp::Reverse;
use std::io::Cursor;

use factors::Factor;
use free_sizes::FreeSizes;

use super::model::SamplerVersion;
use super::sample::PAST_LUCK;
use super::validate::Facts;
use super::{Notation, RandomSettings, SampleError, SeededRng};
use crate::diagnostic::Diagnostic;
use crate::ids::Scope;

pub use choices::{Aspect, Choice, Trait};
pub use sizings::{Scale, Sizing};
pub use tally::{Tally, weighted};

const SEEDS: usize = 100_000;

/// What a word of a command is about, such as `a`, `l,r` or `tree`.
fn key_of(word: &str) -> &str {
    word.split(['=', ':']).next().unwrap_or(word)
}

pub struct Catalogue<'a> {
    notation: &'a Notation,
    scope: Scope,
    factors: Vec<Factor>,
    /// Never empty. The first has every size at its greatest.
    sizings: Vec<Sizing>,
    /// The shapes without which a plain command does not meet the constraints.
    needed: Vec<String>,
    free_sizes: FreeSizes,
    has_cases: bool,
}

#[derive(Debug, Clone, PartialEq)]
pub struct Recipe {
    pub scale: Scale,
    pub seed: u64,
    sizing: usize,
    /// For each factor, the index of its choice.
    picks: Vec<Option<usize>>,
    /// Words that set the sizes, in place of those of the sizing.
    free_sizes: Option<Vec<String>>,
}

impl Recipe {
    pub fn at(&self, scale: Scale) -> Recipe {
        Recipe { scale, free_sizes: None, ..self.clone() }
    }

    pub fn reseeded(self, rng: &mut SeededRng) -> Recipe {
        Recipe { seed: rng.below(SEEDS) as u64, ..self }
    }

    pub fn has_free_sizes(&self) -> bool {
        self.free_sizes.is_some()
    }
}

impl<'a> Catalogue<'a> {
    pub fn new(notation: &'a Notation, scope: Scope) -> Catalogue<'a> {
        let roles = roles::Roles::new(notation, scope);
        let mut catalogue = Catalogue {
            notation,
            scope,
            factors: factors::of(&roles),
            sizings: sizings::of(&roles),
            needed: Vec::new(),
            free_sizes: FreeSizes::of(&roles),
            has_cases: notation.case_layout(scope).is_some(),
        };
        catalogue.needed =
            notation.needed_shapes(scope, &catalogue.words(&catalogue.plain(Scale::Small(PAST_LUCK)))[1..]);
        // The shape of a pair would hide those of its two variables.
        let pairs = catalogue.needed.iter().map(|word| key_of(word)).filter(|key| key.contains(','));
        let hidden = Vec::from_iter(pairs.flat_map(|pair| pair.split(',')));
        for factor in &mut catalogue.factors {
            factor.choices.retain(|choice| choice.words.iter().all(|word| !hidden.contains(&key_of(word))));
            factor.is_required &= !factor.choices.is_empty();
        }
        catalogue
    }

    pub fn notation(&self) -> &'a Notation {
        self.notation
    }

    /// Whether a file holds many cases.
    pub fn has_cases(&self) -> bool {
        self.has_cases
    }

    /// With each size drawn by itself, at most about `largest` above its least, and all multiplied at most about `room`.
    pub fn with_free_sizes(&self, recipe: Recipe, largest: u32, room: u64, rng: &mut SeededRng) -> Recipe {
        Recipe {
            scale: Scale::Small(largest),
            free_sizes: Some(self.free_sizes.words(largest.into(), room, rng)),
            ..recipe
        }
    }

    /// The greatest sizes, and uniform values.
    pub fn plain(&self, scale: Scale) -> Recipe {
        self.tidied(Recipe {
            scale,
            seed: 1,
            sizing: 0,
            picks: vec![None; self.factors.len()],
            free_sizes: None,
        })
    }

    /// With every value at one end of its range: `min` or `max`.
    pub fn extreme(&self, scale: Scale, end: &str) -> Recipe {
        let picks =
            self.factors.iter().map(|factor| factor.choices.iter().position(|choice| choice.shape == end));
        self.tidied(Recipe { picks: picks.collect(), ..self.plain(scale) })
    }

    /// With just one choice, which has this rank by weight. None past the last of at least `least_weight`. Choices for
    /// the whole input come before those for one variable.
    pub fn alone(&self, scale: Scale, least_weight: u8, rank: usize) -> Option<Recipe> {
        let all = self.factors.iter().enumerate().flat_map(|(factor, own)| {
            own.choices.iter().enumerate().map(move |(pick, choice)| (factor, pick, choice))
        });
        let mut heavy: Vec<_> = all
            .filter(|(.., choice)| choice.weight >= least_weight && choice.aspect != Aspect::Flaw)
            .collect();
        heavy.sort_by_key(|&(_, pick, choice)| {
            (Reverse(choice.weight), matches!(choice.aspect, Aspect::Values | Aspect::Order), pick)
        });
        let &(factor, pick, _) = heavy.get(rank)?;
        let mut recipe = self.plain(scale);
        recipe.picks[factor] = Some(pick);
        Some(self.tidied(recipe))
    }

    /// It leans toward the choices that `tally` has seen least.
    pub fn random(&self, scale: Scale, tally: &Tally, rng: &mut SeededRng) -> Recipe {
        let mut recipe = Recipe { seed: rng.below(SEEDS) as u64, ..self.plain(scale) };
        recipe.sizing = self.some_sizing(tally, rng);
        let density = [0.5, 0.8, 1.2][rng.below(3)];
        for (index, factor) in self.factors.iter().enumerate() {
            if rng.fraction() < density * factor.aspect.likelihood() {
                recipe.picks[index] = factor.some_choice(tally, rng);
            }
        }
        if rng.one_in(4) {
            self.spread_one(&mut recipe, rng);
        }
        // A search has time for few large inputs, so the worst cases come early, and mostly at the greatest sizes.
        let untried = self
            .factors
            .iter()
            .enumerate()
            .find_map(|(index, factor)| Some((index, factor.untried_construction(tally)?)));
        if let Some((factor, choice)) = untried.filter(|_| matches!(scale, Scale::Part(_)) && !rng.one_in(3))
        {
            recipe.picks[factor] = Some(choice);
        }
        if self.choices(&recipe).any(|choice| choice.weight == choices::CONSTRUCTION) && !rng.one_in(4) {
            recipe.sizing = 0;
        }
        self.tidied(recipe)
    }

    /// With one or two things different.
    pub fn changed(&self, parent: &Recipe, tally: &Tally, rng: &mut SeededRng) -> Recipe {
        let mut recipe = parent.clone();
        for _ in 0..=usize::from(rng.one_in(3)) {
            let factor = weighted(self.factors.iter().map(|factor| factor.aspect.likelihood() + 0.1), rng);
            match (rng.below(10), factor) {
                (0, _) => self.spread_one(&mut recipe, rng),
                (1 | 2, _) | (_, None) => recipe.sizing = self.some_sizing(tally, rng),
                (3, Some(factor)) if recipe.picks[factor].is_some() => recipe.picks[factor] = None,
                (_, Some(factor)) => {
                    recipe.picks[factor] = self.factors[factor].some_choice(tally, rng);
                    if let Some(joint) = self.factors[factor].overruled_by {
                        recipe.picks[joint] = None;
                    }
                }
            }
        }
        let recipe = self.tidied(recipe);
        if recipe == *parent { Recipe { seed: rng.below(SEEDS) as u64, ..recipe } } else { recipe }
    }

    /// The same input, but for one value. None if it has such a flaw already.
    pub fn flawed(&self, parent: &Recipe, tally: &Tally, rng: &mut SeededRng) -> Option<Recipe> {
        let flaws = (0..self.factors.len()).filter(|&index| self.factors[index].aspect == Aspect::Flaw);
        let flaws: Vec<usize> = flaws.collect();
        let &factor = rng.pick(&flaws).filter(|_| flaws.iter().all(|&flaw| parent.picks[flaw].is_none()))?;
        let mut recipe = parent.clone();
        recipe.picks[factor] = self.factors[factor].some_choice(tally, rng);
        Some(self.tidied(recipe)).filter(|recipe| recipe != parent)
    }

    fn some_sizing(&self, tally: &Tally, rng: &mut SeededRng) -> usize {
        // The main sizings never go stale: all other choices are to be tried at them.
        let need = |sizing: &Sizing| match sizing.is_main {
            true => tally.feasibility(sizing.id),
            false => 0.5 * tally.need(sizing.id).max(0.1 * tally.feasibility(sizing.id)),
        };
        weighted(self.sizings.iter().map(need), rng).unwrap_or(0)
    }

    /// Gives one choice to every variable that can take it.
    fn spread_one(&self, recipe: &mut Recipe, rng: &mut SeededRng) {
        let picked: Vec<&Choice> = self.choices(recipe).collect();
        let shape = rng.pick(&picked).map(|choice| choice.shape);
        let Some(shape) = shape.filter(|shape| !shape.is_empty()) else { return };
        for (pick, factor) in recipe.picks.iter_mut().zip(&self.factors) {
            *pick = factor.choices.iter().position(|choice| choice.shape == shape).or(*pick);
        }
    }

    /// Drops the choices that another would undo.
    fn tidied(&self, mut recipe: Recipe) -> Recipe {
        let only_kind = self.choices(&recipe).find_map(|choice| choice.only_kind);
        let has = |recipe: &Recipe, wanted: Trait| self.choices(recipe).any(|choice| choice.has(wanted));
        for (index, factor) in self.factors.iter().enumerate() {
            let values = self.arranged_by(factor, &recipe);
            let copies = recipe.picks[index].is_some_and(|pick| factor.choices[pick].has(Trait::Copying));
            if factor.overruled_by.is_some_and(|joint| recipe.picks[joint].is_some())
                || only_kind.is_some_and(|kind| factor.kinds >> kind & 1 == 0)
                || factor.yields_to.iter().any(|&stronger| has(&recipe, stronger))
                || factor.needs.is_some_and(|needed| !has(&recipe, needed))
                || values.is_some_and(|own| own.has(Trait::Arranged) || (copies && own.has(Trait::Counted)))
            {
                recipe.picks[index] = None;
            }
            recipe.picks[index] = recipe.picks[index].or(factor.is_required.then_some(0));
        }
        if self.sizing(&recipe).is_sparse && has(&recipe, Trait::Dense) {
            let roomy = self.sizings.iter().position(|sizing| sizing.is_main && !sizing.is_sparse);
            recipe.sizing = roomy.unwrap_or(recipe.sizing);
        }
        recipe
    }

    pub fn choices<'c>(&'c self, recipe: &'c Recipe) -> impl Iterator<Item = &'c Choice> {
        self.factors.iter().zip(&recipe.picks).filter_map(|(factor, pick)| Some(&factor.choices[(*pick)?]))
    }

    /// Whether it is an order of values so few that little of it shows.
    pub fn is_blurred(&self, recipe: &Recipe, choice: &Choice) -> bool {
        let own = self.factors.iter().find(|factor| factor.choices.iter().any(|own| own.id == choice.id));
        own.and_then(|own| self.arranged_by(own, recipe)).is_some_and(|values| values.has(Trait::Coarse))
    }

    /// The choice of the values that `order` arranges.
    fn arranged_by(&self, order: &Factor, recipe: &Recipe) -> Option<&Choice> {
        let values = order.arranges?;
        Some(&self.factors[values].choices[recipe.picks[values]?])
    }

    pub fn sizing(&self, recipe: &Recipe) -> &Sizing {
        &self.sizings[recipe.sizing]
    }

    /// What a tally counts of it.
    pub fn ids(&self, recipe: &Recipe) -> Vec<u64> {
        self.choices(recipe).map(|choice| choice.id).chain([self.sizing(recipe).id]).collect()
    }

    /// The command, from `random` on.
    pub fn words(&self, recipe: &Recipe) -> Vec<String> {
        let mut words = vec!["random".to_owned()];
        words.extend(recipe.free_sizes.clone().unwrap_or_else(|| self.sizing(recipe).words(recipe.scale)));
        // Another shape may meet the constraint too, so a choice takes the place of a needed one, unless it only rearranges.
        let own =
            self.choices(recipe).filter(|choice| !matches!(choice.aspect, Aspect::Order | Aspect::Flaw));
        let keys = Vec::from_iter(own.flat_map(|choice| &choice.words).map(|word| key_of(word)));
        words.extend(self.needed.iter().filter(|word| !keys.contains(&key_of(word))).cloned());
        words.extend(self.choices(recipe).flat_map(|choice| choice.words.iter().cloned()));
        words.extend(self.last_words(recipe.seed));
        words
    }

    /// The words that end a new command. They ask for the latest sampler, unless the package does.
    pub fn last_words(&self, seed: u64) -> Vec<String> {
        let is_behind = self.notation.sampler < SamplerVersion::LATEST;
        let version = is_behind.then(|| ["--sampler".to_owned(), (SamplerVersion::LATEST as u8).to_string()]);
        version.into_iter().flatten().chain(["--seed".to_owned(), seed.to_string()]).collect()
    }

    /// The recipe that a command was written from, as far as its words show. `scales` are those to consider.
    pub fn recognize(&self, words: &[String], scales: &[Scale]) -> Option<Recipe> {
        let mut sized =
            scales.iter().flat_map(|&scale| (0..self.sizings.len()).map(move |sizing| (scale, sizing)));
        let (scale, sizing) =
            sized.find(|&(scale, sizing)| words[1..].starts_with(&self.sizings[sizing].words(scale)))?;
        let pick = |factor: &Factor| {
            let is_there =
                |&index: &usize| factor.choices[index].words.iter().all(|word| words.contains(word));
            (0..factor.choices.len()).filter(is_there).max_by_key(|&index| factor.choices[index].words.len())
        };
        Some(Recipe {
            scale,
            sizing,
            seed: 1,
            picks: self.factors.iter().map(pick).collect(),
            free_sizes: None,
        })
    }

    /// What the command prints, unless that takes many tries.
    pub fn draw(&self, words: &[String]) -> Result<(Vec<u8>, Facts), Diagnostic> {
        let mut settings = RandomSettings::parse(self.notation, &words[1..])?;
        settings.is_hasty = true;
        let mut output = Cursor::default();
        match self.notation.sample(self.scope, &settings, &mut output) {
            Ok(sampled) => Ok((output.into_inner(), sampled.facts)),
            Err(SampleError::Unmet(fault)) => Err(fault),
            Err(SampleError::Io(error)) => Err(Diagnostic::error(error.to_string())),
        }
    }

    /// The largest scale at which anything can be drawn, and the bytes of such an input.
    pub fn top_scale(&self) -> Result<(Scale, usize), Diagnostic> {
        let mut first_fault = None;
        for scale in [1, 10, 100, 10_000].map(Scale::Part).into_iter().chain([8, 2, 0].map(Scale::Small)) {
            let main = (0..self.sizings.len()).filter(|&sizing| self.sizings[sizing].is_main);
            let plain = main.map(|sizing| Recipe { sizing, ..self.plain(scale) });
            for recipe in plain.chain(["min", "max"].map(|end| self.extreme(scale, end))) {
                match self.draw(&self.words(&recipe)) {
                    Ok((input, _)) => return Ok((scale, input.len())),
                    Err(fault) => drop(first_fault.get_or_insert(fault)),
                }
            }
        }
        Err(first_fault.unwrap_or_else(|| Diagnostic::error("found no input")))
    }
}
