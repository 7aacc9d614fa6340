//! Tries the proposal's own draws on the validators, which shows what they ask and it does not say.

use std::collections::BTreeMap;

use regex::regex;

use super::oracle::{Answer, Oracle};
use crate::diagnostic::{Result, one_line};
use crate::ids::Scope;
use crate::notation::recipes::{Catalogue, Scale, Tally};
use crate::notation::{Notation, SeededRng};

const SMALL_DRAWS: u32 = 20;
/// At most so many draws of full size are made, with about so many bytes together.
const FULL_DRAWS: (usize, usize) = (10, 6_000_000);
const LONGEST_COMPLAINT: usize = 160;

#[derive(Clone, Copy, Default)]
pub struct RefusalCount {
    pub tried: usize,
    pub refused: usize,
}

pub struct Trial {
    pub scope: Scope,
    pub small: RefusalCount,
    pub full: RefusalCount,
    /// What the validators said, and how often.
    pub complaints: Vec<(String, usize)>,
    /// Why no input of full size can be drawn.
    pub fault: Option<String>,
}

/// The line that says what is wrong. Python's last line names only the exception.
fn gist(words: &str) -> String {
    let lines =
        Vec::from_iter(words.lines().map(str::trim).filter(|line| line.contains(char::is_alphabetic)));
    let line =
        lines.iter().rfind(|line| line.contains("assert") || line.contains("Assertion `")).or(lines.last());
    one_line(
        regex!(r"^.*: (Assertion `)").replace(line.unwrap_or(&"[no words]"), "$1").as_bytes(),
        LONGEST_COMPLAINT,
    )
}

pub fn run(notation: &Notation, scope: Scope, oracle: &Oracle) -> Result<Trial> {
    let (catalogue, rng) = (Catalogue::new(notation, scope), &mut SeededRng::new(0, 1));
    let mut trial = Trial {
        scope,
        small: RefusalCount::default(),
        full: RefusalCount::default(),
        complaints: Vec::new(),
        fault: None,
    };
    let mut recipes = Vec::from_iter(
        (0..SMALL_DRAWS)
            .map(|amount| (catalogue.random(Scale::Small(amount), &Tally::default(), rng), false)),
    );
    match catalogue.top_scale() {
        Ok((top, bytes)) => {
            trial.fault = (top != Scale::Part(1))
                .then(|| "only smaller ones meet the constraints, or fit in memory".to_owned());
            for index in 0..(FULL_DRAWS.1 / bytes.max(1)).clamp(2, FULL_DRAWS.0) {
                let recipe = if index % 2 == 0 {
                    catalogue.plain(top).reseeded(rng)
                } else {
                    catalogue.random(top, &Tally::default(), rng)
                };
                recipes.push((recipe, true));
            }
        }
        Err(fault) => trial.fault = Some(fault.message),
    }
    // Complaints that differ only in their numbers are one.
    let mut complaints: BTreeMap<String, (String, usize)> = BTreeMap::new();
    for (recipe, is_full) in recipes.into_iter().take_while(|_| oracle.is_open()) {
        let Ok((input, _)) = catalogue.draw(&catalogue.words(&recipe)) else { continue };
        let complaint = match oracle.ask(&input)? {
            Answer::Takes => None,
            Answer::Refuses(words) => Some(gist(&words)),
            Answer::Fails => Some("it crashed, or broke a limit".to_owned()),
            Answer::Unasked => break,
        };
        let refusals = if is_full { &mut trial.full } else { &mut trial.small };
        refusals.tried += 1;
        if let Some(complaint) = complaint {
            refusals.refused += 1;
            complaints
                .entry(regex!(r"-?\d+").replace_all(&complaint, "").into_owned())
                .or_insert((complaint, 0))
                .1 += 1;
        }
    }
    trial.complaints = complaints.into_values().collect();
    trial.complaints.sort_by_key(|(_, count)| std::cmp::Reverse(*count));
    Ok(trial)
}
