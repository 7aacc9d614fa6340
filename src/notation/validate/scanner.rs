//! Reads numbers and words from a stream, strictly and fast.

use std::io::{self, Read};

const BUFFER: usize = 64 << 10;
/// Enough for the longest number and the longest opening of an alternative that we compare at once.
pub const LOOKAHEAD: usize = 256;
const LEAST: i128 = i64::MIN as i128;
const GREATEST: i128 = u64::MAX as i128;

/// Why the next bytes are not a number.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum NumberFault {
    Missing,
    LeadingZero,
    SignedZero,
    TooLarge,
    TooManyDecimals,
}

pub struct Scanner<'a> {
    input: &'a mut dyn Read,
    buffer: Vec<u8>,
    next: usize,
    end: usize,
    /// Bytes before the buffer.
    passed: u64,
    is_exhausted: bool,
    /// A failed read looks like the end of the file, until the caller asks.
    pub error: Option<io::Error>,
}

impl<'a> Scanner<'a> {
    pub fn new(input: &'a mut dyn Read) -> Scanner<'a> {
        Scanner {
            input,
            buffer: vec![0; BUFFER],
            next: 0,
            end: 0,
            passed: 0,
            is_exhausted: false,
            error: None,
        }
    }

    pub fn offset(&self) -> u64 {
        self.passed + self.next as u64
    }

    /// At least `LOOKAHEAD` bytes, unless the file ends sooner.
    #[inline]
    pub fn ahead(&mut self) -> &[u8] {
        if self.end - self.next < LOOKAHEAD && !self.is_exhausted {
            self.refill();
        }
        &self.buffer[self.next..self.end]
    }

    #[cold]
    fn refill(&mut self) {
        self.buffer.copy_within(self.next..self.end, 0);
        (self.passed, self.end, self.next) = (self.offset(), self.end - self.next, 0);
        while self.end < LOOKAHEAD && !self.is_exhausted {
            match self.input.read(&mut self.buffer[self.end..]) {
                Ok(length) => (self.end, self.is_exhausted) = (self.end + length, length == 0),
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                Err(error) => (self.error, self.is_exhausted) = (Some(error), true),
            }
        }
    }

    #[inline]
    pub fn skip(&mut self, length: usize) {
        self.next += length;
    }

    #[inline]
    pub fn take(&mut self, byte: u8) -> bool {
        let found = self.ahead().first() == Some(&byte);
        self.next += usize::from(found);
        found
    }

    pub fn skip_all(&mut self, blanks: &[u8]) {
        while self.ahead().first().is_some_and(|byte| blanks.contains(byte)) {
            self.next += 1;
        }
    }

    /// Appends bytes while `belongs` accepts them, and says how many there were.
    pub fn take_while(&mut self, letters: &mut Vec<u8>, belongs: impl Fn(u8) -> bool) -> usize {
        let before = letters.len();
        loop {
            let ahead = self.ahead();
            let (length, available) = (ahead.iter().take_while(|&&byte| belongs(byte)).count(), ahead.len());
            letters.extend_from_slice(&ahead[..length]);
            self.next += length;
            if length < available || available == 0 {
                return letters.len() - before;
            }
        }
    }

    /// The number times `10^decimals`. Nothing is taken if it is flawed.
    #[inline]
    pub fn number(&mut self, decimals: u32) -> Result<i128, NumberFault> {
        let ahead = self.ahead();
        let quick = ahead.first_chunk().filter(|_| decimals == 0).and_then(short_integer);
        let (value, length) = match quick {
            Some((value, length)) => (value.into(), length),
            None => any_number(ahead, decimals)?,
        };
        self.next += length;
        Ok(value)
    }

    /// Reads up to `most` short integers, each followed by a space, and says how many.
    #[inline]
    pub fn spaced_integers(&mut self, most: usize, mut each: impl FnMut(i64)) -> usize {
        let mut rest = &self.buffer[self.next..self.end];
        let mut count = 0;
        while count < most
            && let Some((value, length)) = rest.first_chunk().and_then(short_integer)
            && rest[length] == b' '
        {
            each(value);
            rest = &rest[length + 1..];
            count += 1;
        }
        self.next = self.end - rest.len();
        count
    }
}

/// A well-formed integer of at most 15 digits before a space or a line end, eight bytes at a time.
#[inline(always)]
fn short_integer(bytes: &[u8; 18]) -> Option<(i64, usize)> {
    const POWERS: [u64; 9] = [1, 10, 100, 1000, 10_000, 100_000, 1_000_000, 10_000_000, 100_000_000];
    let sign = usize::from(bytes[0] == b'-');
    let (mut value, mut length) = leading_digits(bytes[sign..].first_chunk()?);
    if length == 8 {
        let (low, more) = leading_digits(bytes[sign + 8..].first_chunk()?);
        (value, length) = (value * POWERS[more] + low, 8 + more);
    }
    let is_padded = (bytes[sign] == b'0') & (length + sign > 1);
    let is_ended = matches!(bytes[sign + length], b' ' | b'\n');
    ((length > 0) & !is_padded & is_ended)
        .then(|| (if sign == 1 { -(value as i64) } else { value as i64 }, sign + length))
}

#[inline(always)]
fn leading_digits(bytes: &[u8; 8]) -> (u64, usize) {
    const EACH: u64 = 0x0101_0101_0101_0101;
    let digits = u64::from_le_bytes(*bytes) ^ (EACH * b'0' as u64);
    // A byte above 9 gets its top bit set; a carry can only disturb bytes after such a one.
    let others = (digits.wrapping_add(EACH * 0x76) | digits) & (EACH * 0x80);
    let length = others.trailing_zeros() as usize / 8;
    let digits = digits.checked_shl(64 - 8 * length as u32).unwrap_or(0);
    let pairs = (digits.wrapping_mul(10) + (digits >> 8)) & 0x00ff_00ff_00ff_00ff;
    let fours = (pairs.wrapping_mul(100) + (pairs >> 16)) & 0x0000_ffff_0000_ffff;
    ((fours.wrapping_mul(10_000) + (fours >> 32)) & 0xffff_ffff, length)
}

#[cold]
fn any_number(ahead: &[u8], decimals: u32) -> Result<(i128, usize), NumberFault> {
    let token = &ahead[..ahead.iter().take(LOOKAHEAD).take_while(|byte| !byte.is_ascii_whitespace()).count()];
    let unsigned = token.strip_prefix(b"-").unwrap_or(token);
    let (whole, fraction) = match unsigned.iter().position(|&byte| byte == b'.') {
        Some(point) if decimals > 0 && point + 1 < unsigned.len() => {
            (&unsigned[..point], &unsigned[point + 1..])
        }
        _ => (unsigned, &[][..]),
    };
    let digits = || whole.iter().chain(fraction);
    match whole {
        _ if whole.is_empty() || !digits().all(u8::is_ascii_digit) => return Err(NumberFault::Missing),
        [b'0', _, ..] => return Err(NumberFault::LeadingZero),
        _ if whole.len() > 20 => return Err(NumberFault::TooLarge),
        _ if fraction.len() > decimals as usize => return Err(NumberFault::TooManyDecimals),
        _ => {}
    }
    let size = digits().fold(0, |value, digit| value * 10 + i128::from(digit - b'0'))
        * 10i128.pow(decimals - fraction.len() as u32);
    let value = if unsigned.len() < token.len() { -size } else { size };
    match value {
        0 if unsigned.len() < token.len() => Err(NumberFault::SignedZero),
        _ if !(LEAST..=GREATEST).contains(&(value / 10i128.pow(decimals))) => Err(NumberFault::TooLarge),
        _ => Ok((value, token.len())),
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    proptest! {
        #![proptest_config(crate::notation::tests::seeded(3000))]
        #[test]
        fn the_quick_path_agrees_with_the_plain_one(text in "-?[0-9]{0,19}[ \n:/.\u{ff}-][0-9 ]{18}") {
            if let Some((value, length)) = short_integer(text.as_bytes().first_chunk().unwrap()) {
                prop_assert_eq!(any_number(text.as_bytes(), 0), Ok((value.into(), length)));
            }
        }
    }
}
