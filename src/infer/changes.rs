//! Small changes to a valid input, each likely to break some condition narrowly.

use super::layout::Type;
use super::questions::Questions;
use super::rules::Rules;
use crate::notation::{EditableInput, SeededRng};

/// A size is not changed to more than this.
const LARGEST_SIZE: i128 = 200;

pub struct InputMutator<'a> {
    pub questions: &'a Questions,
    pub rules: &'a Rules,
    pub rng: &'a mut SeededRng,
}

impl InputMutator<'_> {
    /// Says which variable it changed.
    pub fn change(&mut self, input: &mut EditableInput) -> Option<usize> {
        let variable = self.rng.below(self.questions.format.variables.len());
        let (own, column) = (&self.questions.format.variables[variable], self.questions.column(variable));
        let count = input.values(column).len().checked_sub(1)? + 1;
        let (element, other) = (
            [0, count - 1, self.rng.below(count), self.rng.below(count)][self.rng.below(4)],
            self.rng.below(count),
        );
        match (own.kind, self.rng.below(12)) {
            _ if own.is_size => {
                let size = self.telling_value(input, variable, element)?.clamp(0, LARGEST_SIZE);
                input.set_size(column, element, size as usize);
            }
            (_, 0) => input.values_mut(column).swap(element, other),
            (_, 1) => self
                .columns_beside(variable)
                .into_iter()
                .for_each(|own| input.values_mut(own).swap(element, other)),
            (_, 2) => input.values_mut(column)[element] = input.values(column)[other],
            (_, 3) => self.copy_pair(input, variable, [other, element], false)?,
            (_, 4) => self.copy_pair(input, variable, [other, element], true)?,
            (_, 5) => self.copy_pair(input, variable, [element, element], true)?,
            (Type::Number(_), _) => {
                input.values_mut(column)[element] = self.telling_value(input, variable, element)?
            }
            (Type::Letter, _) => input.values_mut(column)[element] = self.letter(variable)?.into(),
            (Type::Word | Type::Text, _) => {
                let word = self.changed_word(input.word(column, element), variable)?;
                input.set_word(column, element, word);
            }
        }
        Some(variable)
    }

    /// Those of the same line that have as many values, unless a length rests on one.
    fn columns_beside(&self, variable: usize) -> Vec<usize> {
        let (variables, own) = (&self.questions.format.variables, &self.questions.format.variables[variable]);
        let is_beside = |&other: &usize| {
            (variables[other].line, &variables[other].axes) == (own.line, &own.axes)
                && !variables[other].is_size
        };
        (0..variables.len()).filter(is_beside).map(|other| self.questions.column(other)).collect()
    }

    /// Copies this variable and the next from one element to another.
    fn copy_pair(
        &self,
        input: &mut EditableInput,
        variable: usize,
        [from, to]: [usize; 2],
        is_turned: bool,
    ) -> Option<()> {
        let variables = &self.questions.format.variables;
        let next = variables.get(variable + 1).filter(|next| {
            next.kind == variables[variable].kind && next.axes == variables[variable].axes && !next.is_size
        });
        let columns = next.map(|_| [variable, variable + 1].map(|own| self.questions.column(own)))?;
        let values = columns.map(|column| input.values(column)[from]);
        for (place, column) in columns.into_iter().enumerate() {
            input.values_mut(column)[to] = values[place ^ usize::from(is_turned)];
        }
        Some(())
    }

    /// Some number of the input, preferably the one that goes with this element; for a word, its length.
    fn some_number(&mut self, input: &EditableInput, count: usize, element: usize) -> Option<i128> {
        let variable = self.rng.below(self.questions.format.variables.len());
        let column = self.questions.column(variable);
        let values = input.values(column);
        let place = if values.len() == count { element } else { self.rng.below(values.len()) };
        let value = *values.get(place)?;
        Some(if self.questions.format.variables[variable].kind.is_word() {
            input.word(column, place).len() as i128
        } else {
            value
        })
    }

    /// One at which a comparison with another value, a neighbour or the position is about to turn.
    fn telling_value(&mut self, input: &EditableInput, variable: usize, element: usize) -> Option<i128> {
        let values = input.values(self.questions.column(variable));
        let [first, second] = [
            self.some_number(input, values.len(), element)?,
            self.some_number(input, values.len(), element)?,
        ];
        let start = match self.rng.below(16) {
            0 | 1 => values[element],
            2 => values[element.saturating_sub(1)],
            3 => values[self.rng.below(values.len())],
            4 => element as i128 + i128::from(self.questions.format.base),
            5 => [0, -first, first / 2][self.rng.below(3)],
            6 => first.checked_mul([2, first, first - 1][self.rng.below(3)])?,
            7 => [first.checked_mul(first - 1)? / 2, first.checked_mul(second)?][self.rng.below(2)],
            8 => [first + second, first - second][self.rng.below(2)],
            // It brings the sum of the array to that number.
            9 => {
                first - values.iter().try_fold(0i128, |sum, &value| sum.checked_add(value))? + values[element]
            }
            _ => first,
        };
        start.checked_add(self.rng.between(-1, 1))
    }

    fn letter(&mut self, variable: usize) -> Option<u8> {
        let letters = &self.rules.letters[variable].0;
        letters
            .iter()
            .nth(self.rng.below(letters.len()))
            .filter(|letter| letter.is_ascii_graphic())
            .map(|&letter| letter as u8)
    }

    fn changed_word(&mut self, word: &[u8], variable: usize) -> Option<Vec<u8>> {
        let (mut word, place) = (
            Some(word.to_vec()).filter(|word| word.is_ascii() && !word.is_empty())?,
            self.rng.below(word.len()),
        );
        match self.rng.below(4) {
            0 => drop(word.remove(place)),
            1 => word.insert(place, self.letter(variable)?),
            _ => word[place] = self.letter(variable)?,
        }
        Some(word)
    }
}
