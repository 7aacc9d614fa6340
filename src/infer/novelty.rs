//! What sets a new input apart from all the tests. Where a validator forgets a promise of the statement, this shows it.

use super::evidence::{self, Evidence, TestFile};
use super::names::Names;
use super::questions::Questions;
use super::rules::Side;
use crate::diagnostic::Result;

const MOST_SHOWN: usize = 3;

/// What all the tests have in common.
pub struct Habits {
    pub(super) questions: Questions,
    pub(super) names: Names,
    pub(super) tests: Vec<TestFile>,
    pub(super) evidence: Evidence,
}

impl Habits {
    /// A few constraints that every test meets, and the input does not.
    pub fn broken_by(&self, input: &[u8]) -> Result<Vec<String>> {
        let questions = &self.questions;
        let is_notable = |&condition: &usize| !questions.conditions[condition].needs_proof;
        let notable = Vec::from_iter(self.evidence.holding.iter().copied().filter(is_notable));
        let Some(surveyed) = questions.questionnaire(notable)?.of_bytes(input) else { return Ok(Vec::new()) };
        let mut broken = surveyed.broken;
        // The large tests have not been asked these.
        for test in self.tests.iter().rev() {
            if !broken.is_empty()
                && let Ok(own) = evidence::of_test(questions, test, broken.clone())?
            {
                broken.retain(|condition| own.holding.contains(condition));
            }
        }
        let mut texts = Vec::new();
        for (quantity, _) in
            questions.quantities.iter().enumerate().filter(|(_, own)| own.variable().is_some())
        {
            let Some((own, seen)) = surveyed.extents[quantity].zip(self.evidence.extents[quantity]) else {
                continue;
            };
            let is_beyond =
                |side: &Side| side.sign() * own[*side as usize] > side.sign() * seen[*side as usize];
            texts.extend(
                Side::BOTH
                    .into_iter()
                    .filter(is_beyond)
                    .map(|side| questions.bound_text(quantity, side, seen[side as usize])),
            );
        }
        texts.truncate(MOST_SHOWN - broken.len().min(1));
        texts.extend(broken.iter().map(|&condition| questions.conditions[condition].text.clone()));
        Ok(texts.iter().take(MOST_SHOWN).map(|text| self.names.put_in(text)).collect())
    }
}
