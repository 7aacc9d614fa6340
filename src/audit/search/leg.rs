//! One call of the driver: plans each step from what has been learnt, executes it, and learns from it.

use std::collections::VecDeque;
use std::ops::ControlFlow;
use std::sync::Mutex;
use std::time::Instant;

use super::budget::{Budget, BudgetSpent};
use super::corpus::CorpusEntry;
use super::counts::TriedInputs;
use super::draft::{self, Draft, InputMaker, Merit};
use super::driver::{StepPlanner, drive};
use super::examiner::{Examiner, Orders};
use super::lane::{SourceRarities, SubtaskSearch};
use super::observation::{Examination, Outcome};
use super::schedule::{PerStage, Stage};
use super::searcher::Searcher;
use super::state::{Finding, GivenDraft, LARGEST_CHEAP, Objective, Search, SearchState};
use super::subject::{self, InputClass};
use super::{cost, feedback};
use crate::audit::line_kinds::LineEffects;
use crate::diagnostic::Result;
use crate::ids::SubtaskId;
use crate::notation::SeededRng;
use crate::notation::recipes::Recipe;
use crate::store::Hash;
use crate::work::lock;

/// One input in so many is run in the ordinary way too, whatever its served runs show: of cheap ones, and of others.
const RARITY_OF_AUDITS: [usize; 2] = [200, 8];
/// The corpus keeps so many of an input's comparisons.
const MOST_HINTS: usize = 64;

struct Step {
    lane: usize,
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
    is_repeat: bool,
    /// None unless the input was new and valid.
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
    learning: &'s mut SearchState<'a>,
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
        let Search { searcher, examiner, lines, tried, learning } = self;
        let (searcher, examiner, lines, tried) = (*searcher, &*examiner, *lines, &*tried);
        let given = given.into_iter().enumerate().collect();
        learning.schedule.forget_unfinished();
        let mut leg = SearchPass {
            searcher,
            examiner,
            has_lines: lines.is_some(),
            tried,
            learning,
            given,
            shares,
            objective,
        };
        drive(&searcher.session.workers, budget, &mut leg, |step| {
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
        let cost = self.draft.cost_of_runs() + cost::of_making(bytes);
        let mut finished =
            FinishedStep { step: self, hash: None, is_repeat: false, examination: None, merit: None, cost };
        let Some((candidate, merit)) = made else { return Ok(finished) };
        let hash = Hash::of(&candidate.input);
        finished.is_repeat = lock(tried).has(subtask, hash, finished.step.horizon);
        if !finished.is_repeat {
            finished.examination = examiner.examine(candidate, hash, &finished.step.orders)?;
        }
        finished.cost +=
            finished.examination.iter().flat_map(Examination::all_runs).map(|run| run.cost).sum::<u64>();
        Ok(FinishedStep { hash: Some(hash), merit, ..finished })
    }
}

impl<O> SearchPass<'_, '_, O> {
    fn is_open(&self, lane: &SubtaskSearch) -> bool {
        self.examiner.watched.is_some()
            || self.learning.records.iter().any(|record| record.open.contains(&lane.subtask))
    }

    fn rarities(&self, lane: &SubtaskSearch) -> SourceRarities {
        let (tester, scope) = (&self.searcher.tester, lane.subtask.into());
        let has_cases = tester.solver.is_some() && lane.catalogue.is_some_and(|own| own.has_cases());
        // A pack takes the time of many steps.
        let packs = match tester.validator.has_answer_pattern(scope) {
            true => Some(25),
            false => lane.answers.has_stock_answers().then_some(1000),
        };
        let grown = (self.has_lines && !self.searcher.session.package.validators.is_empty()).then_some(8);
        SourceRarities { packs: packs.filter(|_| has_cases), grown }
    }

    /// The lane of the next step of its own, and that step.
    fn own_draft(&mut self, rng: &mut SeededRng) -> Option<(usize, GivenDraft)> {
        let lanes = &self.learning.lanes;
        let open: Vec<usize> = (0..lanes.len()).filter(|&lane| self.is_open(&lanes[lane])).collect();
        let SearchState { lanes, schedule, .. } = &mut *self.learning;
        let having =
            |stage: Stage| Vec::from_iter(open.iter().copied().filter(|&lane| lanes[lane].has(stage)));
        let stage = schedule.next(|stage| if having(stage).is_empty() { 0.0 } else { self.shares[stage] })?;
        let lane = *rng.pick(&having(stage))?;
        let rarities = self.rarities(&self.learning.lanes[lane]);
        let own = &mut self.learning.lanes[lane];
        Some((
            lane,
            GivenDraft { subtask: own.subtask, stage, draft: own.next(stage, rarities, rng), is_held: false },
        ))
    }

    fn learn(&mut self, step: &Step, examination: &Examination, recipe: Option<&Recipe>) {
        let SearchState { lanes, records, reference_judged, own_cost, .. } = &mut *self.learning;
        own_cost[step.stage] +=
            cost::of_making(examination.candidate.input.len()) + examination.reference.cost;
        let (lane, candidate) = (&mut lanes[step.lane], &examination.candidate);
        let is_large = candidate.input.len() > LARGEST_CHEAP;
        for (subject, run) in &examination.runs {
            if let Outcome::CheckerFailed(fault) = &run.outcome {
                self.searcher.warn_of_checker(fault);
            }
            records[*subject].note(run, step.subtask, step.stage, is_large);
        }
        if examination.reference.usage.is_some() {
            reference_judged.note(step.subtask, examination.reference.work);
        }
        lane.answers.note(&examination.answer);
        let choices =
            lane.catalogue.zip(recipe).map(|(catalogue, recipe)| catalogue.ids(recipe)).unwrap_or_default();
        let aims = (self.searcher.tester.uses_clock, self.examiner.watched.is_some());
        let features = feedback::features(examination, &choices, &lane.answers, aims);

        // A loop's counter comes within 1 of its end, and any small change tries that much.
        let comparisons = examination.all_runs().flat_map(|run| &run.trace.comparisons);
        let hints = comparisons.filter(|own| own.left.abs_diff(own.right) > 1).copied().take(MOST_HINTS);
        lane.shelves[step.stage].corpus.offer(&features, || CorpusEntry {
            input: (!is_large).then(|| candidate.input.clone()),
            recipe: recipe.cloned(),
            origin: draft::first_origin(candidate).to_owned(),
            answer: lane.answers.kind(&examination.answer),
            comparisons: hints.collect(),
            is_promoted: false.into(),
        });
    }

    /// A choice is used up faster where it gave an informative answer at the main sizes.
    fn tally(&mut self, finished: &FinishedStep, recipe: &Recipe) {
        let lane = &mut self.learning.lanes[finished.step.lane];
        let Some(catalogue) = lane.catalogue else { return };
        let is_informative =
            finished.examination.as_ref().is_some_and(|own| lane.answers.is_informative(&own.answer));
        let (tally, ids) = (&mut lane.shelves[finished.step.stage].tally, catalogue.ids(recipe));
        tally.note_draw(&ids, finished.examination.is_some() || finished.is_repeat);
        if finished.hash.is_some() {
            tally.note_use(&ids, if is_informative && catalogue.sizing(recipe).is_main { 1.0 } else { 0.3 });
        }
    }
}

impl<O: Objective> StepPlanner for SearchPass<'_, '_, O> {
    type Step = Step;
    type Outcome = FinishedStep;

    fn plan(&mut self) -> Option<(Step, u32)> {
        let first_subtask = self.learning.lanes.first()?.subtask.number() as u64;
        let mut rng =
            SeededRng::new(self.searcher.candidates.seed, first_subtask << 44 | self.learning.planned);
        self.learning.planned += 1;
        let (given, (lane, GivenDraft { subtask, stage, draft, is_held })) = match self.given.pop_front() {
            Some((place, own)) => {
                (Some(place), (self.learning.lanes.iter().position(|lane| lane.subtask == own.subtask)?, own))
            }
            None => (None, self.own_draft(&mut rng)?),
        };
        let SearchState { lanes, records, reference_judged, schedule, absorbed, .. } = &*self.learning;
        let occasion = match stage {
            _ if lanes[lane].bytes(stage) > LARGEST_CHEAP => InputClass::Large,
            _ if is_held => InputClass::Held,
            Stage::Top => InputClass::Top,
            _ => InputClass::Small,
        };
        let own_cost = self.examiner.watched.map(|_| self.learning.own_cost[stage]);
        let orders = Orders {
            subjects: subject::orders(
                &self.examiner.subjects,
                records,
                (subtask, stage, occasion),
                own_cost,
                &mut rng,
            ),
            reference_judged_above: reference_judged.threshold(subtask),
            is_audited: matches!(draft, Draft::Test(_)) && !is_held
                || rng.one_in(RARITY_OF_AUDITS[usize::from(occasion == InputClass::Large)]),
            tries_all_mutants: occasion == InputClass::Held,
        };
        let horizon = if is_held { 0 } else { *absorbed };
        let usual_bytes = if matches!(draft, Draft::Recipe(..)) { lanes[lane].bytes(stage) } else { 0 };
        Some((
            Step { lane, subtask, stage, draft, usual_bytes, given, orders, horizon, rng },
            schedule.weight(stage),
        ))
    }

    fn absorb(&mut self, finished: FinishedStep) -> Result<ControlFlow<()>> {
        let (recipe, flawed_from) = match &finished.step.draft {
            Draft::Recipe(recipe, flawed_from) => (Some(recipe.clone()), *flawed_from),
            _ => (None, None),
        };
        recipe.iter().for_each(|recipe| self.tally(&finished, recipe));
        let FinishedStep { step, hash, examination, merit, cost, .. } = finished;
        // Two steps in one window may have made the same input.
        let is_first =
            hash.is_some_and(|hash| lock(self.tried).note(step.subtask, hash, self.learning.absorbed));
        self.learning.absorbed += 1;
        if step.given.is_none() {
            self.learning.schedule.note(step.stage, cost);
        }
        let Some(examination) = examination.filter(|_| is_first || step.given.is_some()) else {
            return Ok(ControlFlow::Continue(()));
        };
        self.learn(&step, &examination, recipe.as_ref());
        let finding =
            Finding { examination, stage: step.stage, given: step.given, recipe, flawed_from, merit };
        (self.objective)(finding, &mut self.learning.records)
    }
}
