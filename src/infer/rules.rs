//! What is held of the inputs of one scope, and how sure each part is.

use std::collections::BTreeMap;
use std::io::{self, Cursor, Read, Seek, SeekFrom, Write};

use super::conditions::ConditionKind;
use super::evidence::Evidence;
use super::layout::Type;
use super::questions::Questions;
use super::spelling::{Letters, class, quoted};
use crate::ids::Scope;
use crate::notation::{Constants, Notation, Number, RandomSettings, Rewritable, Surveyed};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Certainty {
    /// The validators take an input at it, and refuse one just past it.
    Confirmed,
    /// It holds in the tests.
    Seen,
    /// It holds in the tests, and the validators take inputs far past it.
    Unchecked,
    /// The other rules say it already.
    Implied,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Side {
    Low,
    High,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Bound {
    pub value: i128,
    pub mark: Certainty,
}

#[derive(Clone, PartialEq)]
pub struct Rules {
    pub conditions: BTreeMap<usize, Certainty>,
    /// For each quantity, by side. None if it has no value in any test.
    pub bounds: Vec<Option<[Bound; 2]>>,
    /// For each variable. A number has none.
    pub letters: Vec<(Letters, Certainty)>,
}

impl Side {
    pub const BOTH: [Side; 2] = [Side::Low, Side::High];

    /// Times this, a value rises as it goes out on this side.
    pub fn sign(self) -> i128 {
        if self == Side::Low { -1 } else { 1 }
    }
}

impl Bound {
    pub fn implied(value: i128) -> Bound {
        Bound { value, mark: Certainty::Implied }
    }
}

/// As authors write them: `1e9`, `200_000`, `-5`.
pub fn number_text(value: i128, decimals: u32) -> String {
    let text = Number { digits: value, scale: decimals }.to_string();
    let (digits, start) = (text.trim_start_matches('-'), text.trim_end_matches('0'));
    match text.len() - start.len() {
        _ if text.contains('.') || digits.len() < 5 => text,
        zeros @ 6.. if digits.len() - zeros == 1 => format!("{start}e{zeros}"),
        _ => {
            let groups = Vec::from_iter(digits.as_bytes().rchunks(3).rev().map(String::from_utf8_lossy));
            format!("{}{}", &text[..text.len() - digits.len()], groups.join("_"))
        }
    }
}

impl Questions {
    pub fn bound_text(&self, quantity: usize, side: Side, value: i128) -> String {
        let own = &self.quantities[quantity];
        format!(
            "{} {} {}",
            own.text,
            if side == Side::Low { ">=" } else { "<=" },
            number_text(value, own.decimals)
        )
    }

    pub fn letters_text(&self, variable: usize, letters: &Letters) -> String {
        let own = &self.format.variables[variable];
        match (own.kind, quoted(String::from_iter(letters))) {
            (Type::Letter, Some(list)) => format!("{} in {list}", own.name),
            (Type::Letter, None) => format!(
                "ord({}) in {:?}",
                own.name,
                Vec::from_iter(letters.iter().map(|&letter| letter as u32))
            ),
            (Type::Text, _) => {
                let word = class(&letters.iter().copied().filter(|&letter| letter != ' ').collect());
                format!("matches({}, \"{word}+( {word}+)*\")", own.name)
            }
            _ => format!("matches({}, \"{}+\")", own.name, class(letters)),
        }
    }
}

impl Rules {
    /// The extents and the letters of these tests, and no condition. What they lack is taken from `whole`. A total is
    /// bounded only once that proves necessary.
    pub fn seen_in(questions: &Questions, own: &Evidence, whole: &Evidence) -> Rules {
        let bounds = questions.quantities.iter().enumerate().map(|(index, quantity)| {
            let mark = if quantity.variable().is_some() { Certainty::Seen } else { Certainty::Implied };
            Some(own.extents[index].or(whole.extents[index])?.map(|value| Bound { value, mark }))
        });
        let letters = own.letters.iter().zip(&whole.letters).map(|(own, whole)| {
            let letters = if own.is_empty() { whole } else { own };
            // Bytes that are no UTF-8 cannot be named in a pattern.
            let is_sayable = !letters.is_empty() && !letters.contains(&char::REPLACEMENT_CHARACTER);
            (letters.clone(), if is_sayable { Certainty::Seen } else { Certainty::Implied })
        });
        Rules { conditions: BTreeMap::new(), bounds: bounds.collect(), letters: letters.collect() }
    }

    pub fn bound(&self, quantity: usize, side: Side) -> Option<Bound> {
        Some(self.bounds[quantity]?[side as usize])
    }

    /// Unless it is implied.
    pub fn stated_bound(&self, quantity: usize, side: Side) -> Option<Bound> {
        self.bound(quantity, side).filter(|bound| bound.mark != Certainty::Implied)
    }

    pub fn set_bound(&mut self, quantity: usize, side: Side, bound: Bound) {
        self.bounds[quantity].iter_mut().for_each(|own| own[side as usize] = bound);
    }

    /// Unless a pattern among the conditions says more.
    pub fn stated_letters(&self, questions: &Questions, variable: usize) -> Option<&(Letters, Certainty)> {
        let has_pattern = self
            .conditions
            .keys()
            .any(|&own| questions.conditions[own].topic == ConditionKind::Spelling(variable));
        Some(&self.letters[variable]).filter(|(_, mark)| *mark != Certainty::Implied && !has_pattern)
    }

    pub fn texts(&self, questions: &Questions) -> Vec<String> {
        let sides = (0..self.bounds.len()).flat_map(|quantity| Side::BOTH.map(|side| (quantity, side)));
        let bounds = sides.filter_map(|(quantity, side)| {
            Some(questions.bound_text(quantity, side, self.stated_bound(quantity, side)?.value))
        });
        let letters = (0..self.letters.len()).filter_map(|variable| {
            Some(questions.letters_text(variable, &self.stated_letters(questions, variable)?.0))
        });
        bounds
            .chain(letters)
            .chain(self.conditions.keys().map(|&own| questions.conditions[own].text.clone()))
            .collect()
    }

    /// With these rules as the task's, and `more`.
    pub fn notation(&self, questions: &Questions, more: Option<String>) -> Option<Notation> {
        let mut notation = questions.notation.clone();
        let mut texts = self.texts(questions).into_iter().chain(more);
        texts
            .all(|text| notation.constrain(Scope::Task, &text, &Constants::new()).is_ok())
            .then_some(notation)
    }

    /// The bound that the other rules put on a variable's quantity, if they put any.
    pub fn implied(&self, questions: &Questions, quantity: usize, side: Side) -> Option<i128> {
        let (mut others, variable) = (self.clone(), questions.quantities[quantity].variable()?);
        others.set_bound(quantity, side, Bound::implied(0));
        others.notation(questions, None)?.allowed_range(questions.column(variable))[side as usize]
    }

    pub fn has_only_confirmed_bounds(&self) -> bool {
        self.bounds
            .iter()
            .flatten()
            .flatten()
            .all(|bound| [Certainty::Confirmed, Certainty::Implied].contains(&bound.mark))
    }

    pub fn keeps_bounds(&self, input: &Surveyed) -> bool {
        let keeps = |quantity: usize, side: Side| {
            let pair = self.stated_bound(quantity, side).zip(input.extents[quantity]);
            pair.is_none_or(|(bound, extent)| {
                side.sign() * extent[side as usize] <= side.sign() * bound.value
            })
        };
        (0..self.bounds.len()).all(|quantity| Side::BOTH.into_iter().all(|side| keeps(quantity, side)))
    }
}

/// None if the notation cannot meet the settings in so many bytes.
pub fn draw(notation: &Notation, settings: &RandomSettings, most_bytes: u64) -> Option<Vec<u8>> {
    let mut output = BoundedBuffer { bytes: Cursor::default(), most_bytes };
    notation.sample(Scope::Task, settings, &mut output).ok().map(|_| output.bytes.into_inner())
}

struct BoundedBuffer {
    bytes: Cursor<Vec<u8>>,
    most_bytes: u64,
}

impl Write for BoundedBuffer {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if self.bytes.position() > self.most_bytes {
            Err(io::ErrorKind::FileTooLarge.into())
        } else {
            self.bytes.write(bytes)
        }
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

impl Read for BoundedBuffer {
    fn read(&mut self, bytes: &mut [u8]) -> io::Result<usize> {
        self.bytes.read(bytes)
    }
}

impl Seek for BoundedBuffer {
    fn seek(&mut self, place: SeekFrom) -> io::Result<u64> {
        self.bytes.seek(place)
    }
}

impl Rewritable for BoundedBuffer {
    fn wipe(&mut self) -> io::Result<()> {
        self.bytes.wipe()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_are_written_as_authors_write_them() {
        let texts = [(1000, 0), (200_000, 0), (-1_000_000_000, 0), (-1_000_001, 0), (25, 3), (5_000_000, 3)]
            .map(|(value, decimals)| number_text(value, decimals));
        assert_eq!(texts, ["1000", "200_000", "-1e9", "-1_000_001", "0.025", "5000"]);
    }
}
