//! One call of the driver: plans each step from what has been learnt, executes it, and learns from it.

use std::collections::VecDeque;
use std::ops::ControlFlow;
use std::sync::Mutex;
use std::time::Instant;

use super::budget::{Budget, BudgetSpent};
use super::corpus::{Corpus, CorpusEntry};
use super::counts::{TriedInputs, ValidationOutcome};
use super::draft::{self, Draft, InputMaker, Merit};
use super::driver::{StepPlanner, drive};
use super::examiner::{Examiner, Orders};
use super::observation::{Examination, Outcome};
use super::schedule::{PerStage, Stage};
use super::searcher::Searcher;
use super::state::{Finding, GivenDraft, LARGEST_CHEAP, Objective, Search, SearchState};
use super::subject::{self, InputClass};
use super::subtask_search::{SourceRarities, StageState, SubtaskSearch};
use super::trust::ValidationTiming;
use super::{cost, feedback};
use crate::audit::line_kinds::LineEffects;
use crate::diagnostic::Result;
use crate::ids::SubtaskId;
use crate::notation::{Facts, SeededRng};
use crate::store::Hash;
use crate::work::lock;

/// One input in so many is run in the ordinary way too, whatever its served runs show: of cheap ones, and of others.
const RARITY_OF_AUDITS: [usize; 2] = [500, 8];
/// The corpus keeps so many of an input's comparisons.
const MOST_HINTS: usize = 64;

struct Step {
    /// Of its subtask among those of the search.
    index: usize,
    subtask: SubtaskId,
    stage: Stage,
    draft: Draft,
    /// A draw that fails costs at least what one of this size would.
    usual_bytes: usize,
    given: Option<usize>,
    orders: Orders,
    /// An input that one of the steps before this one has tried is not tried again.
    horizon: u64,
    rng: SeededRng,
}

struct FinishedStep {
    step: Step,
    /// None if it gave no input.
    hash: Option<Hash>,
    is_draw: bool,
    /// None unless it gave an input that had not been tried.
    validation: Option<ValidationOutcome>,
    /// None if that was refused, too.
    examination: Option<Examination>,
    merit: Option<Merit>,
    cost: u64,
}

/// One call of the driver.
struct SearchPass<'s, 'a, O> {
    searcher: &'a Searcher<'a>,
    examiner: &'s Examiner<'a>,
    has_lines: bool,
    tried: &'s Mutex<TriedInputs>,
    state: &'s mut SearchState<'a>,
    given: VecDeque<(usize, GivenDraft)>,
    shares: PerStage<f64>,
    objective: O,
}

impl Search<'_> {
    /// Tries the given drafts, and then its own, with these shares of the work for each stage.
    pub fn run(
        &mut self,
        given: Vec<GivenDraft>,
        shares: PerStage<f64>,
        budget: Budget,
        objective: impl Objective,
    ) -> Result<BudgetSpent> {
        let Search { searcher, examiner, lines, tried, state } = self;
        let (searcher, examiner, lines, tried) = (*searcher, &*examiner, *lines, &*tried);
        let given = given.into_iter().enumerate().collect();
        state.schedule.forget_unfinished();
        let mut pass = SearchPass {
            searcher,
            examiner,
            has_lines: lines.is_some(),
            tried,
            state,
            given,
            shares,
            objective,
        };
        drive(&searcher.session.workers, budget, &mut pass, |step| {
            let began = Instant::now();
            let finished = step.execute(searcher, examiner, lines, tried)?;
            // A draw or a tool may take far longer than its size suggests.
            let measured = Some(began.elapsed())
                .filter(|time| searcher.tester.uses_clock && time.as_millis() >= cost::LEAST_TIME_MS.into());
            Ok(FinishedStep {
                cost: measured.map_or(finished.cost, |time| time.as_micros() as u64),
                ..finished
            })
        })
    }
}

impl Step {
    fn execute(
        mut self,
        searcher: &Searcher,
        examiner: &Examiner,
        lines: Option<&LineEffects>,
        tried: &Mutex<TriedInputs>,
    ) -> Result<FinishedStep> {
        let (reach, subtask) = (SubtaskSearch::reach(self.stage, &mut self.rng), self.subtask);
        let maker =
            InputMaker { candidates: &searcher.candidates, tester: &searcher.tester, lines, subtask, reach };
        let made = maker.make(&self.draft, &mut self.rng)?;
        let bytes = made.as_ref().map_or(self.usual_bytes, |(candidate, _)| candidate.input.len());
        let cost = self.draft.cost_of_runs(&searcher.candidates) + cost::of_making(bytes);
        let (hash, is_draw, validation, examination, merit) = Default::default();
        let mut finished = FinishedStep { step: self, hash, is_draw, validation, examination, merit, cost };
        let Some((candidate, merit)) = made else { return Ok(finished) };
        let (hash, Step { horizon, orders, .. }) = (Hash::of(&candidate.input), &finished.step);
        if !lock(tried).has(subtask, hash, *horizon) {
            let (validation, examination) = examiner.examine(&candidate, hash, orders)?;
            finished.cost +=
                examination.iter().flat_map(Examination::all_runs).map(|run| run.cost).sum::<u64>();
            (finished.validation, finished.examination) = (Some(validation), examination);
        }
        Ok(FinishedStep { hash: Some(hash), is_draw: candidate.is_draw(), merit, ..finished })
    }
}

impl<O> SearchPass<'_, '_, O> {
    fn is_open(&self, subtask: SubtaskId) -> bool {
        self.examiner.watched.is_some()
            || self.state.records.iter().any(|record| record.open.contains(&subtask))
    }

    fn rarities(&self, own: &SubtaskSearch) -> SourceRarities {
        let (tester, scope) = (&self.searcher.tester, own.subtask.into());
        let has_cases =
            tester.solver.is_some() && own.catalogue.is_some_and(|catalogue| catalogue.has_cases());
        // A pack takes the time of many steps, and so does a grown input.
        let packs = match tester.validator.has_answer_pattern(scope) {
            true => Some(25),
            false => own.answers.has_stock_answers().then_some(4000),
        };
        let can_grow = self.has_lines && !self.searcher.session.package.validators.is_empty();
        let grown = if own.stages[Stage::Small].trust.refuses_many() { 8 } else { 2000 };
        // Where the reference is watched, the slow programs are unknown, so its costs are worth less than the shapes.
        let mixtures = if self.examiner.watched.is_some() { 4 } else { 2 };
        SourceRarities { packs: packs.filter(|_| has_cases), grown: can_grow.then_some(grown), mixtures }
    }

    /// The next step that was not given.
    fn own_draft(&mut self, rng: &mut SeededRng) -> Option<GivenDraft> {
        let is_open = Vec::from_iter(self.state.subtasks.iter().map(|own| self.is_open(own.subtask)));
        let SearchState { subtasks, schedule, .. } = &mut *self.state;
        let having = |stage: Stage| {
            Vec::from_iter((0..subtasks.len()).filter(|&index| is_open[index] && subtasks[index].has(stage)))
        };
        let stage = schedule.next(|stage| if having(stage).is_empty() { 0.0 } else { self.shares[stage] })?;
        let index = *rng.pick(&having(stage))?;
        let rarities = self.rarities(&self.state.subtasks[index]);
        let own = &mut self.state.subtasks[index];
        Some(GivenDraft {
            subtask: own.subtask,
            stage,
            draft: own.next(stage, rarities, rng),
            is_held: false,
        })
    }

    fn validating(
        &mut self,
        index: usize,
        stage: Stage,
        draft: &Draft,
        rng: &mut SeededRng,
    ) -> ValidationTiming {
        let (Searcher { session, candidates, tester, .. }, own) =
            (self.searcher, &mut self.state.subtasks[index]);
        let is_large = own.bytes(stage) > LARGEST_CHEAP;
        match *draft {
            Draft::Validated(_) => ValidationTiming::Never,
            Draft::Test(test) if candidates.is_validated(test, own.subtask) => ValidationTiming::Never,
            _ if session.package.validators.is_empty() => ValidationTiming::First,
            _ if tester.validator.has_answer_pattern(own.subtask.into()) => ValidationTiming::First,
            _ => own.stages[stage].trust.plan(is_large, rng),
        }
    }

    /// The validators see an input before the corpus keeps it, and nothing is learnt from one that they refuse.
    fn learn(
        &mut self,
        step: &Step,
        examination: &Examination,
        validation: &mut ValidationOutcome,
    ) -> Result<()> {
        let SearchState { subtasks, records, reference, own_cost, .. } = &mut *self.state;
        let (own, candidate, tester) =
            (&mut subtasks[step.index], &examination.candidate, &self.searcher.tester);
        let recipe = step.draft.recipe();
        let choices =
            own.catalogue.zip(recipe).map(|(catalogue, recipe)| catalogue.ids(recipe)).unwrap_or_default();
        let aims = (tester.uses_clock, self.examiner.watched.is_some());
        let features = feedback::features(examination, &choices, &own.answers, aims);
        let StageState { corpus, trust, .. } = &mut own.stages[step.stage];
        let is_large = candidate.input.len() > LARGEST_CHEAP;
        // Nearly every large input is the best at something, and only its recipe is kept.
        let is_trusted = is_large && !trust.has_refused();
        let is_wanted = features.iter().any(|own| (own.is_total() || !is_trusted) && corpus.wants(own));
        trust.note_offer(is_wanted);
        if is_wanted && *validation == ValidationOutcome::Unvalidated {
            *validation = tester.validate(&mut tester.written(candidate, Facts::default())?)?;
        }
        if validation.is_refusal() {
            return Ok(());
        }

        own_cost[step.stage] += cost::of_making(candidate.input.len()) + examination.reference.cost;
        for (subject, run) in &examination.runs {
            if let Outcome::CheckerFailed(fault) = &run.outcome {
                self.searcher.warn_of_checker(fault);
            }
            records[*subject].note(run, step.subtask, step.stage, is_large);
        }
        reference.note(&examination.reference, step.subtask, step.stage, is_large);
        own.answers.note(&examination.answer);

        // A loop's counter comes within 1 of its end, and any small change tries that much.
        let comparisons = examination.all_runs().flat_map(|run| &run.trace.comparisons);
        let hints = comparisons.filter(|own| own.left.abs_diff(own.right) > 1).copied().take(MOST_HINTS);
        corpus.offer(&features, || CorpusEntry {
            input: (!is_large).then(|| candidate.input.clone()),
            recipe: recipe.cloned(),
            origin: draft::first_origin(candidate).to_owned(),
            answer: own.answers.kind(&examination.answer),
            comparisons: hints.collect(),
            is_promoted: false.into(),
        });
        Ok(())
    }

    /// Counts the input, and the choices that made it.
    fn count(&mut self, finished: &FinishedStep) {
        let FinishedStep { step, hash, validation, examination, .. } = finished;
        let own = &mut self.state.subtasks[step.index];
        let is_large = own.bytes(step.stage) > LARGEST_CHEAP;
        let StageState { corpus, tally, trust, .. } = &mut own.stages[step.stage];
        if let Some((hash, outcome)) = hash.zip(*validation) {
            let is_fair_draw = finished.is_draw && step.orders.validating == ValidationTiming::First;
            lock(&self.searcher.tester.inputs).note(step.subtask, hash, outcome, is_fair_draw);
            let is_refused = outcome == ValidationOutcome::RefusedByValidator;
            if is_fair_draw {
                trust.note_draw(is_refused);
            }
            if is_refused && !trust.has_refused() {
                trust.note_refusal();
                // The recipes that were kept on trust may be invalid too.
                if is_large {
                    *corpus = Corpus::default();
                }
            }
        }
        let Some((catalogue, recipe)) = own.catalogue.zip(step.draft.recipe()) else { return };
        let ids = catalogue.ids(recipe);
        tally.note_draw(&ids, hash.is_some() && !validation.is_some_and(ValidationOutcome::is_refusal));
        if hash.is_some() {
            // A choice is used up faster where it gave an informative answer at the main sizes.
            let is_informative =
                examination.as_ref().is_some_and(|seen| own.answers.is_informative(&seen.answer));
            tally.note_use(&ids, if is_informative && catalogue.sizing(recipe).is_main { 1.0 } else { 0.3 });
        }
    }
}

impl<O: Objective> StepPlanner for SearchPass<'_, '_, O> {
    type Step = Step;
    type Outcome = FinishedStep;

    fn plan(&mut self) -> Option<(Step, u32)> {
        let first_subtask = self.state.subtasks.first()?.subtask.number() as u64;
        let mut rng = SeededRng::new(self.searcher.candidates.seed, first_subtask << 44 | self.state.planned);
        self.state.planned += 1;
        let (given, GivenDraft { subtask, stage, draft, is_held }) = match self.given.pop_front() {
            Some((place, own)) => (Some(place), own),
            None => (None, self.own_draft(&mut rng)?),
        };
        let index = self.state.subtasks.iter().position(|own| own.subtask == subtask)?;
        let validating = self.validating(index, stage, &draft, &mut rng);
        let SearchState { subtasks, records, reference, schedule, absorbed, .. } = &*self.state;
        let own = &subtasks[index];
        let class = match stage {
            _ if own.bytes(stage) > LARGEST_CHEAP => InputClass::Large,
            _ if is_held => InputClass::Held,
            Stage::Top => InputClass::Top,
            _ => InputClass::Small,
        };
        let own_cost = self.examiner.watched.map(|_| self.state.own_cost[stage]);
        let orders = Orders {
            subjects: subject::orders(
                &self.examiner.subjects,
                records,
                (subtask, stage, class),
                own_cost,
                &mut rng,
            ),
            reference: reference.order(subtask),
            validating,
            needs_fits: is_held && matches!(draft, Draft::Ready(_)),
            is_audited: matches!(draft, Draft::Test(_)) && !is_held
                || rng.one_in(RARITY_OF_AUDITS[usize::from(class == InputClass::Large)]),
            tries_all_mutants: class == InputClass::Held,
        };
        let horizon = if is_held { 0 } else { *absorbed };
        let usual_bytes = if draft.recipe().is_some() { own.bytes(stage) } else { 0 };
        Some((
            Step { index, subtask, stage, draft, usual_bytes, given, orders, horizon, rng },
            schedule.weight(stage),
        ))
    }

    fn absorb(&mut self, mut finished: FinishedStep) -> Result<ControlFlow<()>> {
        let FinishedStep { step, hash, validation, examination, .. } = &mut finished;
        // Two steps in one window may have made the same input.
        let is_first =
            hash.is_some_and(|hash| lock(self.tried).note(step.subtask, hash, self.state.absorbed));
        let is_new = is_first || step.given.is_some();
        self.state.absorbed += 1;
        if let Some((examination, validation)) =
            examination.as_ref().zip(validation.as_mut()).filter(|_| is_new)
        {
            self.learn(step, examination, validation)?;
        }
        self.count(&finished);
        let FinishedStep { step, validation, examination, merit, cost, .. } = finished;
        if step.given.is_none() {
            self.state.schedule.note(step.stage, cost);
            self.state.subtasks[step.index].stages[step.stage].note_cost(&step.draft, cost);
        }
        let is_refused = validation.is_some_and(ValidationOutcome::is_refusal);
        let Some(examination) = examination.filter(|_| is_new && !is_refused) else {
            return Ok(ControlFlow::Continue(()));
        };
        let (recipe, flawed_from) = match step.draft {
            Draft::Recipe(recipe, flawed_from) => (Some(recipe), flawed_from),
            _ => (None, None),
        };
        let is_validated = validation == Some(ValidationOutcome::Valid);
        let finding = Finding {
            examination,
            is_validated,
            stage: step.stage,
            given: step.given,
            recipe,
            flawed_from,
            merit,
        };
        (self.objective)(finding, &mut self.state.records)
    }
}
