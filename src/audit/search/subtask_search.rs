//! One subtask's part of a search: what it has learnt, and what it tries next at each size.

use super::answer::AnswerCounts;
use super::candidates::{Candidate, Candidates};
use super::corpus::{Corpus, Kind};
use super::draft::Draft;
use super::examiner::LARGEST_STEERED;
use super::schedule::{PerStage, Stage};
use super::sources::ranges::Reach;
use super::sources::tiny::TinyInputs;
use super::trust::ValidationPolicy;
use crate::ids::SubtaskId;
use crate::notation::SeededRng;
use crate::notation::recipes::{Catalogue, Recipe, Scale, Tally};

/// How far above their least the sizes of a small input may be. The first steps keep to the first ones.
pub const SMALL_SCALES: [u32; 14] = [1, 2, 3, 4, 5, 6, 7, 8, 10, 10, 12, 16, 24, 50];
const MIDDLE_SCALES: [u32; 8] = [70, 110, 140, 270, 400, 530, 1100, 2100];
/// The most that the sizes of such an input may come to, multiplied.
const ROOM: [u64; 2] = [600, 40_000];
const SCREENING_PARTS: u32 = 16;
/// The most bytes of a listed test that counts as small, and as middling.
const LARGEST_TESTS: [u64; 2] = [2000, 100_000];
/// A smaller input costs too little to be worth screening.
const LEAST_TO_SCREEN: usize = 100_000;
/// A shape of this weight or more is tried by itself: in screening, and at the greatest sizes.
const WEIGHTS_SHOWN: [u8; 2] = [3, 4];
/// So many recipes are tried before any is built upon.
const FIRST_FEW: u64 = 12;
/// Where the least input has more bytes, there are no tiny ones, and trying to list them takes long.
const LARGEST_LEAST: usize = 500;

const FOR_CORRECTNESS: [Kind; 6] =
    [Kind::Coverage, Kind::Coverage, Kind::Distance, Kind::Count, Kind::Answer, Kind::Magnitude];
const FOR_COST: [Kind; 6] = [Kind::Cost, Kind::Cost, Kind::Cost, Kind::Count, Kind::Count, Kind::Magnitude];

#[derive(Default)]
pub struct StageState {
    pub corpus: Corpus,
    pub tally: Tally,
    pub trust: ValidationPolicy,
    planned: u64,
    /// How many shapes have been tried by themselves.
    shown: usize,
    /// How much more the steps with the package's generators have cost than the others.
    lead_of_generators: i64,
}

impl StageState {
    pub fn note_cost(&mut self, draft: &Draft, cost: u64) {
        self.lead_of_generators += if draft.is_generated() { cost as i64 } else { -(cost as i64) };
    }
}

/// One step in so many goes to each of these. None where it has nothing to give.
#[derive(Clone, Copy)]
pub struct SourceRarities {
    pub packs: Option<usize>,
    pub grown: Option<usize>,
    /// Large inputs of any kind, while there are shapes that have not been tried by themselves.
    pub mixtures: u64,
}

pub struct SubtaskSearch<'a> {
    candidates: &'a Candidates<'a>,
    pub subtask: SubtaskId,
    pub catalogue: Option<&'a Catalogue<'a>>,
    /// The largest scale that can be drawn and the bytes of such an input, once that is known.
    pub top: Option<(Scale, usize)>,
    pub stages: PerStage<StageState>,
    pub answers: AnswerCounts,
    /// Those that are still to be tried, smallest first.
    tiny: Option<TinyInputs<'a>>,
}

impl<'a> SubtaskSearch<'a> {
    pub fn new(candidates: &'a Candidates<'a>, subtask: SubtaskId) -> SubtaskSearch<'a> {
        let (catalogue, stages) = (candidates.catalogue(subtask), PerStage::default());
        let has_tiny = |own: &&Catalogue| {
            let least = candidates.drawn_by(subtask, &own.plain(Scale::Small(0)));
            least.is_none_or(|least| least.input.len() <= LARGEST_LEAST)
        };
        SubtaskSearch {
            candidates,
            subtask,
            catalogue,
            top: None,
            stages,
            answers: AnswerCounts::default(),
            tiny: catalogue.filter(has_tiny).map(|own| TinyInputs::new(own.notation(), subtask.into())),
        }
    }

    fn screening(&self) -> Option<Scale> {
        match self.top? {
            (Scale::Part(parts), bytes) if bytes >= LEAST_TO_SCREEN => {
                Some(Scale::Part(parts * SCREENING_PARTS))
            }
            _ => None,
        }
    }

    pub fn has(&self, stage: Stage) -> bool {
        match stage {
            Stage::Middle => self.bytes(Stage::Top) > self.bytes(Stage::Small),
            Stage::Screening => self.screening().is_some(),
            Stage::Small | Stage::Top => true,
        }
    }

    /// About how many bytes its inputs have.
    pub fn bytes(&self, stage: Stage) -> usize {
        let top = self.top.map_or(LEAST_TO_SCREEN, |(_, bytes)| bytes);
        match stage {
            Stage::Small => top.min(100),
            Stage::Middle => top.min(8000),
            Stage::Screening => top / SCREENING_PARTS as usize,
            Stage::Top => top,
        }
    }

    pub fn reach(stage: Stage, rng: &mut SeededRng) -> Reach {
        match stage {
            Stage::Small => Reach::Near(1 + u64::from(SMALL_SCALES[rng.below(SMALL_SCALES.len())])),
            Stage::Middle => Reach::Near(MIDDLE_SCALES[rng.below(MIDDLE_SCALES.len())].into()),
            Stage::Screening | Stage::Top => Reach::Far,
        }
    }

    /// The plainest recipes of a stage, which come before any other.
    pub fn opening(&self, stage: Stage) -> Vec<Recipe> {
        let Some(catalogue) = self.catalogue else { return Vec::new() };
        match (stage, self.top) {
            (Stage::Small, _) => {
                let extremes = [(0, "min"), (1, "min"), (0, "max")]
                    .map(|(size, end)| catalogue.extreme(Scale::Small(size), end));
                (0..3).map(|size| catalogue.plain(Scale::Small(size))).chain(extremes).collect()
            }
            (Stage::Top, Some((top, _))) => {
                vec![catalogue.plain(top), catalogue.extreme(top, "max"), catalogue.extreme(top, "min")]
            }
            _ => Vec::new(),
        }
    }

    pub fn next(&mut self, stage: Stage, rarities: SourceRarities, rng: &mut SeededRng) -> Draft {
        // There may be time for only a few inputs of the greatest sizes, so a screened slowdown comes before all others.
        if let Some((top, _)) = self.top.filter(|_| stage == Stage::Top)
            && let Some(recipe) = self.stages[Stage::Screening].corpus.take_leap()
        {
            return Draft::Recipe(recipe.at(top), None);
        }
        let number = self.stages[stage].planned;
        self.stages[stage].planned += 1;
        if let Some(recipe) =
            (number < 6).then(|| self.opening(stage).into_iter().nth(number as usize)).flatten()
        {
            return Draft::Recipe(recipe, None);
        }
        let largest = LARGEST_TESTS.get(stage as usize).copied().unwrap_or(u64::MAX);
        let is_drawn = self.catalogue.is_some() && (self.top.is_some() || stage != Stage::Top);
        // Beside draws, the generators get at most half of the work, however slow they are to start.
        let may_generate =
            stage != Stage::Screening && (!is_drawn || self.stages[stage].lead_of_generators <= 0);
        // Each of the other sources has one of the first steps, so that a short search meets it too.
        let mut is_due = |turn: u64, rarity: Option<usize>| {
            rarity.is_some_and(|rarity| number == turn || rng.one_in(rarity))
        };
        if may_generate && is_due(6, self.candidates.has_ranges().then_some(if is_drawn { 4 } else { 2 })) {
            return Draft::Ranged;
        }
        if stage == Stage::Small && is_due(7, rarities.packs) {
            return Draft::Pack;
        }
        if stage == Stage::Small && is_due(8, rarities.grown) {
            return Draft::Grown;
        }
        let has_commands = may_generate && self.candidates.has_seeded_test(self.subtask, largest);
        let Some(catalogue) = self.catalogue.filter(|_| is_drawn && !(has_commands && rng.one_in(12))) else {
            // Where no test is small, the large ones are all there is.
            return Draft::Regenerated(if has_commands || !rng.one_in(8) { largest } else { u64::MAX });
        };
        let (top, screening) = (self.top.map(|(top, _)| top), self.screening());
        match (stage, top, screening) {
            (Stage::Screening, _, Some(scale)) | (Stage::Top, Some(scale), _) => {
                // Each shape has a turn by itself, the weightiest first.
                let least_weight = if stage == Stage::Top { WEIGHTS_SHOWN[1] } else { WEIGHTS_SHOWN[0] };
                let alone = (!number.is_multiple_of(rarities.mixtures))
                    .then(|| catalogue.alone(scale, least_weight, self.stages[stage].shown));
                if let Some(recipe) = alone.flatten() {
                    self.stages[stage].shown += 1;
                    return Draft::Recipe(recipe, None);
                }
                self.large(catalogue, stage, scale, rng)
            }
            (Stage::Small, ..) => self.small(catalogue, number, rng),
            _ => self.middle(catalogue, rng),
        }
    }

    fn small(&mut self, catalogue: &Catalogue, number: u64, rng: &mut SeededRng) -> Draft {
        let size = SMALL_SCALES[rng.below(SMALL_SCALES.len().min(3 + number as usize / 6))];
        let choice = rng.below(20);
        let known = match choice {
            0..3 => {
                let origin = "the list of all tiny inputs".to_owned();
                self.tiny
                    .as_mut()
                    .and_then(Iterator::next)
                    .map(|input| Draft::Ready(Candidate::new(input, self.subtask, origin)))
            }
            3..6 => self.steered(Stage::Small, rng),
            6..11 => self.changed(catalogue, Stage::Small, &FOR_CORRECTNESS, Scale::Small(size), rng),
            11 => self.candidates.some_test(self.subtask, LARGEST_TESTS[0], rng).map(Draft::ChangedTest),
            12 | 13 => Some(Draft::Uniform(size.into())),
            _ => None,
        };
        known.unwrap_or_else(|| self.fresh(catalogue, Stage::Small, size, rng))
    }

    fn middle(&self, catalogue: &Catalogue, rng: &mut SeededRng) -> Draft {
        let size = MIDDLE_SCALES[rng.below(MIDDLE_SCALES.len())];
        let small = self.stages[Stage::Small].corpus.parent(&FOR_CORRECTNESS, rng);
        let known = match rng.below(10) {
            0..3 => self.changed(catalogue, Stage::Middle, &FOR_CORRECTNESS, Scale::Small(size), rng),
            3 => small.map(|kept| Draft::Repeated(kept.clone(), 8 * size as usize)),
            4 => small
                .and_then(|kept| kept.recipe.as_ref())
                .map(|own| self.resized(catalogue, own.clone(), Stage::Middle, size, rng)),
            _ => None,
        };
        known.unwrap_or_else(|| self.fresh(catalogue, Stage::Middle, size, rng))
    }

    fn large(&self, catalogue: &Catalogue, stage: Stage, scale: Scale, rng: &mut SeededRng) -> Draft {
        let StageState { tally, planned, .. } = &self.stages[stage];
        let is_screened = stage == Stage::Top && self.has(Stage::Screening);
        let below = &self.stages[if is_screened { Stage::Screening } else { Stage::Small }].corpus;
        let scaled = |recipe: &Recipe| Draft::Recipe(recipe.at(scale), None);
        let known = match rng.below(20) {
            16..20 if self.bytes(stage) <= LARGEST_STEERED => self.steered(stage, rng),
            0..6 if is_screened => below.promote(rng).map(scaled),
            0 => below.promote(rng).map(scaled),
            // Where most answers are stock ones, a recipe that gave another is the likeliest to do so again.
            6..10 if self.answers.has_stock_answers() => {
                below.pick(Kind::Answer, rng).and_then(|kept| kept.recipe.as_ref()).map(scaled)
            }
            10 => {
                let small = self.stages[Stage::Small].corpus.pick(Kind::Count, rng);
                small.filter(|_| rng.one_in(2)).map(|kept| Draft::Repeated(kept.clone(), self.bytes(stage)))
            }
            1..4 | 11..16 if *planned > FIRST_FEW => self.changed(catalogue, stage, &FOR_COST, scale, rng),
            _ => None,
        };
        known.unwrap_or_else(|| Draft::Recipe(catalogue.random(scale, tally, rng), None))
    }

    fn steered(&self, stage: Stage, rng: &mut SeededRng) -> Option<Draft> {
        let parent = self.stages[stage].corpus.parent(&[Kind::Distance, Kind::Coverage], rng)?;
        (parent.input.is_some() && (!parent.comparisons.is_empty() || rng.one_in(6)))
            .then(|| Draft::Steered(parent.clone()))
    }

    /// A kept input with other values, or its recipe with another choice or one flaw.
    fn changed(
        &self,
        catalogue: &Catalogue,
        stage: Stage,
        kinds: &[Kind],
        scale: Scale,
        rng: &mut SeededRng,
    ) -> Option<Draft> {
        let StageState { corpus, tally, .. } = &self.stages[stage];
        if self.answers.has_stock_answers() && rng.one_in(4) {
            let parent = corpus.pick(Kind::Answer, rng)?;
            return Some(Draft::Recipe(
                catalogue.flawed(parent.recipe.as_ref()?, tally, rng)?,
                Some(parent.answer),
            ));
        }
        let parent = corpus.parent(kinds, rng)?;
        let is_typed = parent.input.is_some() && rng.below(4) < if stage == Stage::Small { 3 } else { 1 };
        match parent.recipe.as_ref().filter(|_| !is_typed) {
            Some(recipe) if matches!(scale, Scale::Small(_)) && rng.one_in(2) => {
                Some(Draft::Recipe(catalogue.changed(recipe, tally, rng), None))
            }
            Some(recipe) if stage != Stage::Middle => {
                Some(Draft::Recipe(catalogue.changed(&recipe.at(scale), tally, rng), None))
            }
            _ => parent.input.is_some().then(|| Draft::Changed(parent.clone())),
        }
    }

    /// A quarter have no shape at all, since shapes are what most faults do not need.
    fn fresh(&self, catalogue: &Catalogue, stage: Stage, size: u32, rng: &mut SeededRng) -> Draft {
        let recipe = match rng.one_in(4) {
            true => catalogue.plain(Scale::Small(size)).reseeded(rng),
            false => catalogue.random(Scale::Small(size), &self.stages[stage].tally, rng),
        };
        self.resized(catalogue, recipe, stage, size, rng)
    }

    /// Mostly each size is drawn by itself.
    fn resized(
        &self,
        catalogue: &Catalogue,
        recipe: Recipe,
        stage: Stage,
        size: u32,
        rng: &mut SeededRng,
    ) -> Draft {
        let recipe = match stage == Stage::Small && size <= 12 && rng.one_in(3) {
            true => recipe.at(Scale::Small(rng.below(size as usize + 1) as u32)),
            false => catalogue.with_free_sizes(recipe, size, ROOM[stage as usize], rng),
        };
        Draft::Recipe(recipe, None)
    }
}
