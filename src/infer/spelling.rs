//! How a variable's values are written in some tests: their characters, and the patterns that they may follow.

use std::collections::BTreeSet;

/// More different words than this are not listed.
const MOST_LISTED: usize = 12;
const MOST_NUMBERS: usize = 8;
/// A pattern is made of the first so many different words. The other tests then keep it or rule it out.
const MOST_WORDS: usize = 5000;
const LONGEST_WORD: usize = 40;
const MOST_RUNS: usize = 12;
const MOST_RARE_LETTERS: usize = 8;

pub type Letters = BTreeSet<char>;

#[derive(Clone, Default)]
pub struct Spelling {
    pub letters: Letters,
    words: BTreeSet<String>,
    has_long_word: bool,
    numbers: BTreeSet<i128>,
    count: usize,
}

/// As the notation writes a text, if it can.
pub fn quoted(text: impl ToString) -> Option<String> {
    Some(format!("\"{}\"", text.to_string())).filter(|quoted| quoted.matches('"').count() == 2)
}

fn escaped(letter: char) -> String {
    if letter == '"' { r"\x22".to_owned() } else { regex::escape(&letter.to_string()) }
}

/// As a class of a regular expression, with ranges for runs of letters or digits.
pub fn class(letters: &Letters) -> String {
    let letters = Vec::from_iter(letters.iter().copied());
    let follows = |first: &char, second: &char| {
        first.is_alphanumeric() && second.is_alphanumeric() && *first as u32 + 1 == *second as u32
    };
    let run = |run: &[char]| match *run {
        [first, _, .., last] => format!("{first}-{last}"),
        _ => run.iter().map(|&letter| escaped(letter)).collect(),
    };
    match letters[..] {
        [only] => escaped(only),
        _ => format!("[{}]", letters.chunk_by(follows).map(run).collect::<String>()),
    }
}

/// One character stands for all small letters, one for the capitals, and one for the digits.
fn sort_of(letter: char) -> char {
    match letter {
        _ if letter.is_ascii_digit() => '0',
        _ if letter.is_lowercase() => 'a',
        _ if letter.is_uppercase() => 'A',
        _ => letter,
    }
}

impl Spelling {
    pub fn note_word(&mut self, word: &[u8]) {
        let word = String::from_utf8_lossy(word);
        self.letters.extend(word.chars());
        self.count += 1;
        self.has_long_word |= word.len() > LONGEST_WORD;
        if self.words.len() < MOST_WORDS && word.len() <= LONGEST_WORD {
            self.words.insert(word.into_owned());
        }
    }

    pub fn note_number(&mut self, number: i128) {
        self.count += 1;
        if self.numbers.len() <= MOST_NUMBERS {
            self.numbers.insert(number);
        }
    }

    /// Its values, if they are few, recur, and are no range.
    pub fn few_numbers(&self) -> Option<Vec<i128>> {
        let (count, width) = (self.numbers.len(), self.numbers.last()? - self.numbers.first()? + 1);
        (count <= MOST_NUMBERS && self.count >= 6 * count && width > count as i128)
            .then(|| self.numbers.iter().copied().collect())
    }

    /// Those of a small alphabet, in which each may have a role.
    pub fn rare_letters(&self) -> impl Iterator<Item = char> {
        self.letters.iter().copied().filter(|_| self.letters.len() <= MOST_RARE_LETTERS)
    }

    /// From the narrowest.
    pub fn patterns(&self) -> Vec<String> {
        let is_number = !self.letters.is_empty() && self.letters.iter().all(char::is_ascii_digit);
        let of_short = [self.list(), self.by_place(), self.by_runs()]
            .into_iter()
            .flatten()
            .filter(|_| !self.has_long_word);
        let of_numbers =
            ["[1-9][0-9]*", "0|[1-9][0-9]*"].map(str::to_owned).into_iter().filter(|_| is_number);
        of_short.chain(of_numbers).collect()
    }

    fn list(&self) -> Option<String> {
        let words = self.words.iter().map(|word| word.chars().map(escaped).collect::<String>());
        ((1..=MOST_LISTED).contains(&self.words.len()) && self.count >= 4 * self.words.len())
            .then(|| Vec::from_iter(words).join("|"))
    }

    /// For times and dates: each place has characters of its own.
    fn by_place(&self) -> Option<String> {
        let words = Vec::from_iter(self.words.iter().map(|word| Vec::from_iter(word.chars())));
        let length =
            words.first().map(Vec::len).filter(|&length| words.iter().all(|word| word.len() == length))?;
        let places =
            Vec::from_iter((0..length).map(|place| Letters::from_iter(words.iter().map(|word| word[place]))));
        let is_separator =
            |letters: &Letters| letters.len() == 1 && !letters.iter().any(|letter| letter.is_alphanumeric());
        (length <= MOST_RUNS && places.iter().any(is_separator)).then(|| places.iter().map(class).collect())
    }

    /// For names and the like: the same sorts of character come in the same order.
    fn by_runs(&self) -> Option<String> {
        let mut runs: Vec<(Letters, usize)> = Vec::new();
        for word in &self.words {
            let letters = Vec::from_iter(word.chars());
            let own = Vec::from_iter(letters.chunk_by(|first, second| sort_of(*first) == sort_of(*second)));
            runs.resize(if runs.is_empty() { own.len() } else { runs.len() }, Default::default());
            let is_alike = |((letters, _), own): (&(Letters, usize), &&[char])| {
                letters.first().is_none_or(|&known| sort_of(known) == sort_of(own[0]))
            };
            if own.len() != runs.len() || !runs.iter().zip(&own).all(is_alike) {
                return None;
            }
            for ((letters, longest), own) in runs.iter_mut().zip(own) {
                letters.extend(own);
                *longest = own.len().max(*longest);
            }
        }
        let run =
            |(letters, longest): &(Letters, usize)| class(letters) + if *longest > 1 { "+" } else { "" };
        (2..=MOST_RUNS).contains(&runs.len()).then(|| runs.iter().map(run).collect())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn patterns(words: &str) -> Vec<String> {
        let mut spelling = Spelling::default();
        words.split(' ').for_each(|word| spelling.note_word(word.as_bytes()));
        spelling.patterns()
    }

    #[test]
    fn words_suggest_their_patterns() {
        assert_eq!(patterns("N S N N S S N S"), ["N|S"]);
        assert_eq!(patterns("Abc Bcd Cb"), ["[A-C][b-d]+"]);
        assert_eq!(patterns("09:30 11:05"), ["[01][19]:[03][05]", "[019]+:[035]+"]);
        assert_eq!(class(&Letters::from_iter("\"-]abcx".chars())), r"[\x22\-\]a-cx]");
    }
}
