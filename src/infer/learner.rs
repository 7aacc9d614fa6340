//! The state of learning one scope's rules from its tests and its validators.

use std::collections::BTreeSet;

use super::evidence::Evidence;
use super::oracle::{Answer, Oracle};
use super::questions::{InputMeasurer, Questions};
use super::rules::Rules;
use crate::diagnostic::Result;
use crate::ids::Scope;
use crate::notation::{SeededRng, Surveyed};
use crate::work::Cancel;

/// A valid input up to this size is a good start for changes.
pub const LARGEST_BASE: usize = 1500;
const MOST_BASES: usize = 40;

#[derive(Clone)]
pub struct LearntRules {
    pub scope: Scope,
    pub rules: Rules,
    /// The conditions that no valid input is known to break, chosen or not.
    pub holding: BTreeSet<usize>,
    pub complaints: Vec<(usize, String)>,
    /// A later subtask of which the validators ask the same.
    pub twin: Option<Scope>,
}

pub struct Learner<'a> {
    pub questions: &'a Questions,
    pub oracle: &'a Oracle<'a>,
    pub cancel: &'a Cancel,
    pub rules: Rules,
    /// The conditions that no valid input is known to break.
    pub holding: BTreeSet<usize>,
    /// Valid inputs to make others from.
    pub bases: Vec<Vec<u8>>,
    /// What the validators said when a variable's value was out of bounds.
    pub complaints: Vec<(usize, String)>,
    /// Whether the validators take the fullest input that these constraints allow.
    pub fullest: Option<(Vec<String>, bool)>,
    /// No larger input is drawn.
    pub most_bytes: u64,
    pub rng: SeededRng,
    questionnaire: InputMeasurer,
}

impl<'a> Learner<'a> {
    pub fn new(
        questions: &'a Questions,
        oracle: &'a Oracle<'a>,
        cancel: &'a Cancel,
        [own, whole]: [&Evidence; 2],
        most_bytes: u64,
    ) -> Result<Learner<'a>> {
        Ok(Learner {
            questions,
            oracle,
            cancel,
            rules: Rules::seen_in(questions, own, whole),
            holding: own.holding.clone(),
            bases: Vec::new(),
            complaints: Vec::new(),
            fullest: None,
            most_bytes,
            rng: SeededRng::new(0, 0),
            questionnaire: questions.questionnaire(own.holding.iter().copied().collect())?,
        })
    }

    /// Only conditions that still hold count as broken. None if the input lacks the format.
    pub fn survey(&self, input: &[u8]) -> Option<Surveyed> {
        let mut surveyed = self.questionnaire.of_bytes(input)?;
        surveyed.broken.retain(|condition| self.holding.contains(condition));
        Some(surveyed)
    }

    /// Makes later surveys quicker, by leaving out the conditions that no longer hold.
    pub fn forget_broken(&mut self) -> Result<()> {
        self.questionnaire = self.questions.questionnaire(self.holding.iter().copied().collect())?;
        Ok(())
    }

    /// If the validators take an input, the conditions that it breaks are no rules.
    pub fn ask(&mut self, input: &[u8], broken: &[usize]) -> Result<Answer> {
        self.cancel.check()?;
        let answer = self.oracle.ask(input)?;
        if answer == Answer::Takes {
            self.holding.retain(|condition| !broken.contains(condition));
            self.rules.conditions.retain(|condition, _| !broken.contains(condition));
        }
        Ok(answer)
    }

    pub fn add_base(&mut self, input: &[u8]) {
        if input.len() <= LARGEST_BASE
            && self.bases.len() < MOST_BASES
            && self.bases.iter().all(|known| known != input)
        {
            self.bases.push(input.to_vec());
        }
    }
}
