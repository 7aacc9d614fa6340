//! Learns the rules of each subtask. Subtasks whose validators are called alike are learnt together.

use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::{Duration, Instant};

use super::evidence::{Evidence, TestFile};
use super::learner::{LARGEST_BASE, Learner, LearntRules};
use super::oracle::{Answer, Oracle};
use super::questions::Questions;
use super::relations::{self, Relations};
use super::rules::{Bound, Certainty, Rules, Side};
use super::{alphabet, bounds, doubts, lapses};
use crate::diagnostic::Result;
use crate::ids::Scope;
use crate::work::{Event, Workers};

/// So many of a scope's own small tests are bases. If it has fewer than the second number, others are sought.
const BASES: (usize, usize) = (12, 5);
const LARGEST_BASE_AT_NEED: u64 = 200_000;
/// A draw may have twice the size of the largest test, within these.
const DRAW_SIZES: (u64, u64) = (16 << 20, 128 << 20);

/// Of a family's time. Conditions are asked about first, and must leave enough for the bounds.
const SHARE_OF_CONDITIONS: f64 = 0.4;
/// Fewer tests of a subtask have anything in common by chance.
const LEAST_TELLING: usize = 3;

/// Some scopes, and the validators that they share.
pub struct ValidatorGroup<'a> {
    pub scopes: Vec<Scope>,
    pub oracle: Oracle<'a>,
}

pub struct SubtaskLearner<'a> {
    pub questions: &'a Questions,
    pub tests: &'a [TestFile],
    /// By the number of the scope.
    pub evidence: &'a [Evidence],
    pub workers: &'a Workers,
}

impl SubtaskLearner<'_> {
    /// In the order of the scopes.
    pub fn learn(&self, families: &[ValidatorGroup], deadline: Instant) -> Result<Vec<LearntRules>> {
        let waiting = AtomicUsize::new(families.len());
        let shared = self.workers.map("asking the validators", families, |family| {
            self.workers.send(Event::Doing(&format!("subtask {}", family.scopes[0].number())));
            let turns = waiting.fetch_sub(1, Ordering::Relaxed).div_ceil(self.workers.jobs);
            let time = deadline.saturating_duration_since(Instant::now()) / turns as u32;
            self.learn_together(&family.scopes, &family.oracle, time)
        })?;
        let with_scopes = families.iter().zip(shared).flat_map(|(family, learnt)| {
            family.scopes.iter().map(move |&scope| LearntRules { scope, ..learnt.clone() })
        });
        let mut all = Vec::from_iter(with_scopes);
        all.sort_by_key(|own| own.scope.number());
        if families.iter().any(|family| family.oracle.exists()) {
            let scopes = Vec::from_iter((0..self.evidence.len()).map(Scope::from_number));
            let of_tests = self.learn_together(&scopes, &Oracle::default(), Duration::ZERO)?;
            lapses::make_up_for(self.questions, &mut all, &of_tests);
        }
        self.workers.map_quietly(&all, |own| {
            let twins = all
                .iter()
                .filter(|other| other.scope != own.scope && self.are_alike(&other.rules, &own.rules));
            let twins = Vec::from_iter(twins.map(|other| other.scope));
            let twin = twins.last().copied().filter(|last| last.number() > own.scope.number());
            Ok(LearntRules { twin, ..self.told_apart(own, &twins)? })
        })
    }

    fn evidence_of(&self, scopes: &[Scope]) -> Evidence {
        Evidence::of_all(self.questions, scopes.iter().map(|scope| &self.evidence[scope.number()]))
    }

    fn learn_together(&self, scopes: &[Scope], oracle: &Oracle, time: Duration) -> Result<LearntRules> {
        let began = Instant::now();
        oracle.set_deadline(began + time.mul_f64(SHARE_OF_CONDITIONS));
        let (own, whole) = (self.evidence_of(scopes), Evidence::of_all(self.questions, self.evidence));
        let most_bytes =
            (2 * self.tests.last().map_or(0, |test| test.size)).clamp(DRAW_SIZES.0, DRAW_SIZES.1);
        let mut learner =
            Learner::new(self.questions, oracle, &self.workers.cancel, [&own, &whole], most_bytes)?;
        self.add_bases(&mut learner, scopes, &whole)?;
        let (seen, mut relations) = (learner.rules.clone(), Relations::default());
        relations.learn(&mut learner, false)?;
        oracle.set_deadline(began + time);
        alphabet::learn(&mut learner)?;
        // Wider bounds let more conditions be broken, and other conditions may move the bounds.
        for _ in 0..3 {
            bounds::learn(&mut learner, &seen)?;
            let before = Vec::from_iter(learner.rules.conditions.keys().copied());
            relations.learn(&mut learner, true)?;
            if learner.rules.conditions.keys().eq(&before) {
                break;
            }
        }
        doubts::lower_marks(&mut learner)?;
        Ok(LearntRules {
            scope: scopes[0],
            rules: learner.rules,
            holding: learner.holding,
            complaints: learner.complaints,
            twin: None,
        })
    }

    fn add_bases(&self, learner: &mut Learner, scopes: &[Scope], whole: &Evidence) -> Result<()> {
        let is_own = |test: &&TestFile| test.scopes.iter().any(|scope| scopes.contains(scope));
        let small = self.tests.iter().take_while(|test| test.size <= LARGEST_BASE as u64);
        let (own, others): (Vec<_>, Vec<_>) = small.partition(is_own);
        for test in own.iter().step_by(own.len().div_ceil(BASES.0).max(1)) {
            learner.add_base(&test.read()?);
        }
        for test in others.iter().step_by(others.len().div_ceil(BASES.0).max(1)) {
            let input = test.read()?;
            if let Some(surveyed) = learner.survey(&input).filter(|_| learner.bases.len() < BASES.1)
                && learner.ask(&input, &surveyed.broken)? == Answer::Takes
            {
                learner.add_base(&input);
            }
        }
        if learner.bases.len() < BASES.1 {
            relations::add_drawn_bases(learner, &Rules::seen_in(self.questions, whole, whole), BASES.1)?;
        }
        if let Some(test) = self
            .tests
            .iter()
            .find(is_own)
            .filter(|test| learner.bases.is_empty() && test.size <= LARGEST_BASE_AT_NEED)
        {
            learner.bases.push(test.read()?);
        }
        // A base that is smaller than the tests is valid too.
        for base in learner.bases.clone() {
            for (quantity, extent) in
                learner.survey(&base).into_iter().flat_map(|own| own.extents).enumerate()
            {
                for (bounds, [low, high]) in learner.rules.bounds[quantity].iter_mut().zip(extent) {
                    (bounds[0].value, bounds[1].value) =
                        (bounds[0].value.min(low), bounds[1].value.max(high));
                }
            }
        }
        Ok(())
    }

    /// Whether the validators ask the same of both, as far as that is known.
    fn are_alike(&self, first: &Rules, second: &Rules) -> bool {
        let confirmed = |rules: &Rules| {
            let bounds = rules
                .bounds
                .iter()
                .flatten()
                .flatten()
                .map(|bound| (bound.mark == Certainty::Confirmed).then_some(bound.value));
            let conditions = rules
                .conditions
                .iter()
                .filter(|(_, mark)| **mark == Certainty::Confirmed)
                .map(|(&own, _)| own);
            let letters = rules
                .letters
                .iter()
                .map(|(letters, mark)| (*mark == Certainty::Confirmed).then(|| letters.clone()));
            (Vec::from_iter(bounds), Vec::from_iter(conditions), Vec::from_iter(letters))
        };
        confirmed(first) == confirmed(second)
    }

    /// A statement may limit a subtask though no validator checks that. So where the validators do not tell it from its
    /// `twins`, it keeps to whatever clearly sets its tests apart from theirs.
    fn told_apart(&self, learnt: &LearntRules, twins: &[Scope]) -> Result<LearntRules> {
        if twins.is_empty() || self.evidence[learnt.scope.number()].test_count < LEAST_TELLING {
            return Ok(learnt.clone());
        }
        let (own, others) = (
            self.learn_together(&[learnt.scope], &Oracle::default(), Duration::ZERO)?,
            self.evidence_of(twins),
        );
        let (mut rules, mut holding) = (learnt.rules.clone(), learnt.holding.clone());
        for &condition in own.rules.conditions.keys().filter(|condition| !others.holding.contains(condition))
        {
            rules.conditions.entry(condition).or_insert(Certainty::Seen);
            holding.insert(condition);
        }
        for (quantity, extents) in
            self.evidence[learnt.scope.number()].extents.iter().zip(&others.extents).enumerate()
        {
            let (&Some([low, high]), &Some([others_low, others_high])) = extents else { continue };
            let is_size = self.questions.quantities[quantity].is_size;
            let narrower = [
                low > others_low && (low == high || (!is_size && low >= 0 && others_low < 0)),
                high < others_high && (low == high || high <= others_high / 2),
            ];
            for (side, value) in Side::BOTH.into_iter().zip([low, high]) {
                if narrower[side as usize] && own.rules.stated_bound(quantity, side).is_some() {
                    rules.set_bound(quantity, side, Bound { value, mark: Certainty::Seen });
                }
            }
        }
        for (variable, (letters, mark)) in own.rules.letters.into_iter().enumerate() {
            if mark == Certainty::Seen
                && letters.len() < others.letters[variable].len()
                && letters.is_subset(&others.letters[variable])
            {
                rules.letters[variable] = (letters, mark);
            }
        }
        Ok(LearntRules { rules, holding, ..learnt.clone() })
    }
}
