//! Widens each variable's characters from those in the tests to those that the validators take.

use super::learner::Learner;
use super::oracle::Answer;
use super::rules::Certainty;
use crate::diagnostic::Result;
use crate::notation::EditableInput;

/// A validator that takes this one is unlikely to check the characters at all.
const STRANGER: char = '~';
const CLASSES: [std::ops::RangeInclusive<char>; 3] = ['a'..='z', 'A'..='Z', '0'..='9'];
/// After so many refusals in a row, a class is passed over up to its next known letter.
const PATIENCE: usize = 2;

/// A place in a base where any character can be put.
#[derive(Clone, Copy)]
struct CharacterPosition {
    base: usize,
    variable: usize,
    element: usize,
}

pub fn learn(learner: &mut Learner) -> Result<()> {
    for variable in 0..learner.rules.letters.len() {
        if learner.rules.stated_letters(learner.questions, variable).is_some()
            && let Some(spot) = working_spot(learner, variable)?
        {
            learner.rules.letters[variable].1 = widen(learner, spot)?;
        }
    }
    Ok(())
}

/// The validators' answer to the base with this character at the spot. None if that breaks a chosen condition.
fn try_letter(
    learner: &mut Learner,
    CharacterPosition { base, variable, element }: CharacterPosition,
    letter: char,
) -> Result<Option<Answer>> {
    let (questions, column) = (learner.questions, learner.questions.column(variable));
    let Some(mut input) = EditableInput::read(&questions.notation, &learner.bases[base]) else {
        return Ok(None);
    };
    let before = input.to_bytes();
    if element >= input.values(column).len() || !letter.is_ascii_graphic() {
        return Ok(None);
    } else if questions.format.variables[variable].kind.is_word() {
        let mut word = String::from_utf8_lossy(input.word(column, element)).into_owned();
        word.pop();
        input.set_word(column, element, format!("{word}{letter}").into_bytes());
    } else {
        input.values_mut(column)[element] = letter as i128;
    }
    let input = input.to_bytes();
    let keeps_rules = |broken: &Vec<usize>| {
        input != before && broken.iter().all(|own| !learner.rules.conditions.contains_key(own))
    };
    let broken = learner.survey(&input).map(|own| own.broken).filter(keeps_rules);
    broken.map(|broken| learner.ask(&input, &broken)).transpose()
}

/// One where the validators take another of the known characters, if there is another.
fn working_spot(learner: &mut Learner, variable: usize) -> Result<Option<CharacterPosition>> {
    let known = Vec::from_iter(learner.rules.letters[variable].0.iter().copied().take(2));
    for (base, element) in
        (0..learner.bases.len().min(4)).flat_map(|base| [1, 0, 2].map(|element| (base, element)))
    {
        let spot = CharacterPosition { base, variable, element };
        for &letter in if known.len() > 1 { &known[..] } else { &[STRANGER] } {
            match try_letter(learner, spot, letter)? {
                Some(Answer::Takes) => return Ok(Some(spot)),
                Some(Answer::Refuses(_)) if letter == STRANGER => return Ok(Some(spot)),
                _ => {}
            }
        }
    }
    Ok(None)
}

fn widen(learner: &mut Learner, spot: CharacterPosition) -> Result<Certainty> {
    if try_letter(learner, spot, STRANGER)? == Some(Answer::Takes) {
        return Ok(Certainty::Unchecked);
    }
    for class in CLASSES {
        let mut refusals = 0;
        for letter in class {
            if learner.rules.letters[spot.variable].0.contains(&letter) {
                refusals = 0;
            } else if refusals < PATIENCE {
                match try_letter(learner, spot, letter)? {
                    Some(Answer::Takes) => learner.rules.letters[spot.variable].0.extend([letter]),
                    Some(Answer::Unasked) => return Ok(Certainty::Seen),
                    _ => refusals += 1,
                }
            }
        }
    }
    Ok(Certainty::Confirmed)
}
