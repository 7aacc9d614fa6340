//! All that is asked of the inputs of one format: the conditions that they may meet, and the quantities that have bounds.

use std::io::{Cursor, Read, Seek};

use super::conditions::{self, Condition};
use super::layout::{Format, Type, Variable};
use super::spelling::Spelling;
use crate::diagnostic::{Diagnostic, Result};
use crate::ids::Scope;
use crate::notation::{Constants, EditableInput, Notation, Survey, Surveyed};

/// Products are made only of the first so many sizes.
const MOST_FACTORS: usize = 4;

pub struct Questions {
    pub format: Format,
    /// With no constraint.
    pub notation: Notation,
    pub conditions: Vec<Condition>,
    /// Those of the variables come first, and each total after what it is made of.
    pub quantities: Vec<Quantity>,
}

pub struct Quantity {
    pub text: String,
    pub decimals: u32,
    pub measure: Measure,
    /// The larger it is, the longer the input.
    pub is_size: bool,
}

#[derive(Clone, PartialEq)]
pub enum Measure {
    /// A variable's value, or a word's length.
    Variable(usize),
    /// Of two quantities.
    Product(usize, usize),
    /// Of a quantity, over a repetition of this length.
    Sum(usize, String),
}

/// Asks some of the conditions, and all of the quantities.
pub struct InputMeasurer {
    survey: Survey,
    conditions: Vec<usize>,
}

impl Quantity {
    pub fn variable(&self) -> Option<usize> {
        if let Measure::Variable(variable) = self.measure { Some(variable) } else { None }
    }

    /// The word of `random` that gives a variable's quantity this value.
    pub fn setting(&self, value: impl std::fmt::Display) -> String {
        format!("{}={value}", self.text.trim_start_matches("len(").trim_end_matches(')'))
    }
}

fn quantities(variables: &[Variable]) -> Vec<Quantity> {
    let mut all = Vec::new();
    for (index, own) in variables.iter().enumerate() {
        let (text, decimals) = match own.kind {
            Type::Number(decimals) => (own.name.clone(), decimals),
            Type::Word | Type::Text => (format!("len({})", own.name), 0),
            Type::Letter => continue,
        };
        all.push(Quantity {
            text,
            decimals,
            measure: Measure::Variable(index),
            is_size: own.is_size || own.kind.is_word(),
        });
    }
    let own = Vec::from_iter(
        all.iter()
            .enumerate()
            .filter_map(|(index, own)| Some((index, &variables[own.variable()?], own.is_size))),
    );
    let sum = |all: &mut Vec<Quantity>, of: usize, variable: &Variable| {
        let (text, is_size) = (format!("sum({})", all[of].text), all[of].is_size);
        all.extend(variable.axes.last().map(|length| Quantity {
            text,
            decimals: 0,
            measure: Measure::Sum(of, length.clone()),
            is_size,
        }));
    };
    own.iter()
        .filter(|(.., is_size)| *is_size)
        .for_each(|&(index, variable, _)| sum(&mut all, index, variable));
    let factors = Vec::from_iter(
        own.iter()
            .filter(|(_, own, _)| own.is_size && own.is_single() && !own.counts_cases)
            .take(MOST_FACTORS),
    );
    for (place, &&(second, variable, _)) in factors.iter().enumerate() {
        for &&(first, ..) in factors[..place].iter().filter(|(_, other, _)| other.axes == variable.axes) {
            let text = format!("{} * {}", all[first].text, all[second].text);
            all.push(Quantity { text, decimals: 0, measure: Measure::Product(first, second), is_size: true });
            let product = all.len() - 1;
            sum(&mut all, product, variable);
        }
    }
    let is_summable =
        |(_, own, is_size): &&(usize, &Variable, bool)| !is_size && own.is_integer() && !own.is_of_one_kind;
    own.iter().filter(is_summable).for_each(|&(index, variable, _)| sum(&mut all, index, variable));
    all
}

impl Questions {
    /// The `examples` suggest lists of values and patterns. None if the format is past the notation's limits.
    pub fn of(format: Format, examples: &[&[u8]]) -> Option<Questions> {
        let notation = format.notation()?;
        let mut questions =
            Questions { quantities: quantities(&format.variables), format, notation, conditions: Vec::new() };
        let spellings = questions.spellings(examples);
        let is_well_formed = |own: &Condition| {
            questions.notation.clone().constrain(Scope::Task, &own.text, &Constants::new()).is_ok()
        };
        questions.conditions =
            conditions::all(&questions.format, &spellings).into_iter().filter(is_well_formed).collect();
        Some(questions)
    }

    fn spellings(&self, examples: &[&[u8]]) -> Vec<Spelling> {
        let mut spellings = vec![Spelling::default(); self.format.variables.len()];
        for example in examples {
            self.each_word(&mut Cursor::new(example), |variable, word| spellings[variable].note_word(word));
            let Some(input) = EditableInput::read(&self.notation, example) else { continue };
            for (index, _) in self
                .format
                .variables
                .iter()
                .enumerate()
                .filter(|(_, own)| own.is_integer() && !own.is_of_one_kind)
            {
                input
                    .values(self.column(index))
                    .iter()
                    .for_each(|&value| spellings[index].note_number(value));
            }
        }
        spellings
    }

    /// The notation's number for a variable. It also counts each choice among kinds of line.
    pub fn column(&self, variable: usize) -> usize {
        self.notation
            .var_named(&self.format.variables[variable].name)
            .expect("the notation was made from this format")
    }

    /// Gives `visit` each word and character with its variable.
    pub fn each_word(&self, input: &mut impl Read, mut visit: impl FnMut(usize, &[u8])) {
        if self.format.variables.iter().any(|own| !matches!(own.kind, Type::Number(_))) {
            let columns =
                Vec::from_iter((0..self.format.variables.len()).map(|variable| self.column(variable)));
            self.notation
                .each_word(input, |column, word| visit(columns.partition_point(|&own| own < column), word));
        }
    }

    pub fn questionnaire(&self, conditions: Vec<usize>) -> Result<InputMeasurer> {
        let texts = Vec::from_iter(conditions.iter().map(|&index| self.conditions[index].text.as_str()));
        let quantities = Vec::from_iter(self.quantities.iter().map(|own| (own.text.as_str(), own.decimals)));
        let survey = self.notation.survey(&texts, &quantities).map_err(|mistake| {
            Diagnostic::error(format!("cannot measure the tests: {}", mistake.message))
                .help("please report it, and write [input] by hand")
        })?;
        Ok(InputMeasurer { survey, conditions })
    }

    /// The variables that a text of the notation names.
    pub fn variables_in(&self, text: &str) -> Vec<usize> {
        let is_named =
            |&index: &usize| crate::text::words(text).any(|word| word == self.format.variables[index].name);
        (0..self.format.variables.len()).filter(is_named).collect()
    }
}

impl InputMeasurer {
    /// The conditions are numbered as in the questions. The inner error says why the input lacks the format.
    pub fn answers(&self, input: &mut (impl Read + Seek)) -> std::io::Result<Result<Surveyed, Diagnostic>> {
        Ok(match self.survey.of(input)? {
            Ok(own) => Ok(Surveyed {
                broken: own.broken.iter().map(|&index| self.conditions[index]).collect(),
                ..own
            }),
            Err(fault) => Err(Diagnostic::error(fault.message).at(fault.place)),
        })
    }

    /// None if it lacks the format.
    pub fn of_bytes(&self, input: &[u8]) -> Option<Surveyed> {
        self.answers(&mut Cursor::new(input)).ok()?.ok()
    }
}
