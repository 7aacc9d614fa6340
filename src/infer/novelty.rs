//! What sets a new input apart from a subtask's tests. Where a validator forgets a promise of the statement, this shows it.

use super::evidence::{self, Evidence, TestFile};
use super::names::Names;
use super::questions::Questions;
use super::rules::Side;
use crate::diagnostic::Result;
use crate::ids::Scope;

/// Of the conditions, and of the bounds.
const MOST_SHOWN: usize = 3;

/// What each subtask's tests have in common.
pub struct TestProperties {
    pub(super) questions: Questions,
    pub(super) names: Names,
    pub(super) tests: Vec<TestFile>,
    /// By the number of the scope.
    pub(super) evidence: Vec<Evidence>,
}

impl TestProperties {
    /// A few constraints that every test of the scope meets, and the input does not.
    pub fn broken_by(&self, input: &[u8], scope: Scope) -> Result<Vec<String>> {
        let (questions, evidence) = (&self.questions, &self.evidence[scope.number()]);
        if evidence.test_count == 0 {
            return Ok(Vec::new());
        }
        let is_notable = |&condition: &usize| !questions.conditions[condition].needs_proof;
        let notable = Vec::from_iter(evidence.holding.iter().copied().filter(is_notable));
        let Some(surveyed) = questions.questionnaire(notable)?.of_bytes(input) else { return Ok(Vec::new()) };
        let mut broken = surveyed.broken;
        // The large tests have not been asked these.
        for test in self.tests.iter().rev().filter(|test| test.scopes.contains(&scope)) {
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
            let Some((own, seen)) = surveyed.extents[quantity].zip(evidence.extents[quantity]) else {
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
        let conditions = broken.iter().map(|&condition| &questions.conditions[condition].text);
        Ok(conditions
            .take(MOST_SHOWN)
            .chain(texts.iter().take(MOST_SHOWN))
            .map(|text| self.names.put_in(text))
            .collect())
    }
}
