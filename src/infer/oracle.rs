//! Asks the author's validators about inputs, each input once, for as long as there is time.

use std::collections::HashMap;
use std::sync::Mutex;
use std::time::Instant;

use crate::diagnostic::{Error, Result};
use crate::store::Hash;
use crate::work::lock;

/// Gives the validators' words if they refuse an input.
pub type Validators<'a> = Box<dyn Fn(&[u8]) -> Result<Option<String>> + Sync + 'a>;

#[derive(Clone, PartialEq)]
pub enum Answer {
    Takes,
    /// With its words.
    Refuses(String),
    /// It crashed or broke a limit, as validators do on some invalid inputs, and on some large valid ones.
    Fails,
    /// There is no validator, or no time.
    Unasked,
}

#[derive(Default)]
pub struct Oracle<'a> {
    validators: Option<Validators<'a>>,
    state: Mutex<OracleState>,
}

#[derive(Default)]
struct OracleState {
    answers: HashMap<Hash, Answer>,
    deadline: Option<Instant>,
    has_run_out: bool,
}

impl<'a> Oracle<'a> {
    pub fn new(validators: Validators<'a>) -> Oracle<'a> {
        Oracle { validators: Some(validators), state: Mutex::default() }
    }

    pub fn exists(&self) -> bool {
        self.validators.is_some()
    }

    pub fn set_deadline(&self, deadline: Instant) {
        let mut state = lock(&self.state);
        (state.deadline, state.has_run_out) = (Some(deadline), false);
    }

    /// Whether a new input is still worth making.
    pub fn is_open(&self) -> bool {
        let mut state = lock(&self.state);
        let is_late = self.exists() && state.deadline.is_some_and(|deadline| Instant::now() > deadline);
        state.has_run_out |= is_late;
        self.exists() && !is_late
    }

    /// Whether some question went unasked for lack of time, since the deadline was last set.
    pub fn has_run_out(&self) -> bool {
        lock(&self.state).has_run_out
    }

    pub fn asked(&self) -> usize {
        lock(&self.state).answers.len()
    }

    pub fn ask(&self, input: &[u8]) -> Result<Answer> {
        let hash = Hash::of(input);
        if let Some(known) = lock(&self.state).answers.get(&hash) {
            return Ok(known.clone());
        }
        let Some(validators) = self.validators.as_ref().filter(|_| self.is_open()) else {
            return Ok(Answer::Unasked);
        };
        let answer = match validators(input) {
            Ok(refusal) => refusal.map_or(Answer::Takes, Answer::Refuses),
            Err(Error::Broken(_)) => Answer::Fails,
            Err(error) => return Err(error),
        };
        lock(&self.state).answers.insert(hash, answer.clone());
        Ok(answer)
    }
}
