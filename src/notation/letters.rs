//! A set of ASCII characters.

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Letters(u128);

impl Letters {
    /// None if one of them is not ASCII.
    pub fn of(text: &str) -> Option<Letters> {
        text.is_ascii().then(|| Letters(text.bytes().fold(0, |bits, letter| bits | 1 << letter)))
    }

    pub fn has(self, letter: impl Into<i128>) -> bool {
        let letter = letter.into();
        (0..128).contains(&letter) && self.0 >> letter & 1 == 1
    }

    pub fn count_in(self, word: &[u8]) -> usize {
        word.iter().filter(|&&letter| self.has(letter)).count()
    }

    pub fn text(self) -> String {
        (0..128u8).filter(|&letter| self.has(letter)).map(char::from).collect()
    }
}
