//! A test as lines of words, whatever its whitespace. Empty lines are left out.

use std::ops::Range;

pub struct Tokens {
    bytes: Vec<u8>,
    words: Vec<Range<u32>>,
    /// For each line, its words.
    lines: Vec<Range<u32>>,
}

#[derive(Clone, Copy)]
pub struct Line<'a> {
    bytes: &'a [u8],
    words: &'a [Range<u32>],
}

impl Tokens {
    /// There must be less than 4 GiB of `bytes`.
    pub fn of(bytes: Vec<u8>) -> Tokens {
        let (mut words, mut lines) = (Vec::new(), Vec::new());
        let mut start = bytes.len() - bytes.strip_prefix(b"\xef\xbb\xbf").unwrap_or(&bytes).len();
        for line in bytes[start..].split(|&byte| byte == b'\n') {
            let first = words.len() as u32;
            for word in line.split(|byte| b" \t\r".contains(byte)) {
                words.extend((!word.is_empty()).then(|| start as u32..(start + word.len()) as u32));
                start += word.len() + 1;
            }
            lines.extend(Some(first..words.len() as u32).filter(|line| !line.is_empty()));
        }
        Tokens { bytes, words, lines }
    }

    pub fn bytes(&self) -> &[u8] {
        &self.bytes
    }

    pub fn line_count(&self) -> usize {
        self.lines.len()
    }

    pub fn line(&self, index: usize) -> Line<'_> {
        let Range { start, end } = self.lines[index];
        Line { bytes: &self.bytes, words: &self.words[start as usize..end as usize] }
    }

    /// The number that a line has in the file, from 1.
    pub fn number_of_line(&self, index: usize) -> usize {
        let start = self
            .lines
            .get(index)
            .map_or(self.bytes.len(), |line| self.words[line.start as usize].start as usize);
        memchr::memchr_iter(b'\n', &self.bytes[..start]).count() + 1
    }
}

impl<'a> Line<'a> {
    /// In words.
    pub fn width(self) -> usize {
        self.words.len()
    }

    pub fn word(self, index: usize) -> &'a [u8] {
        let Range { start, end } = self.words[index];
        &self.bytes[start as usize..end as usize]
    }

    pub fn integer(self, index: usize) -> Option<i64> {
        str::from_utf8(self.words.get(index).map(|_| self.word(index))?).ok()?.parse().ok()
    }
}
