//! Undoes what editors do to a test that was typed by hand.

use std::io::{self, BufRead, BufReader, Write};

use encoding_rs::{Encoding, UTF_8};

use crate::text;

/// Copies `input`, tidied, and names each kind of change. Empty lines at the end are dropped, save
/// for `empty_lines_kept` of them: an empty row is an empty line. `keeps_blanks` says of a line, counted from 0,
/// whether the blanks at its end are data.
pub fn tidy(
    mut input: impl BufRead,
    output: &mut impl Write,
    empty_lines_kept: usize,
    keeps_blanks: impl Fn(usize) -> bool,
) -> io::Result<Vec<&'static str>> {
    let mut state = Tidier::default();
    if let Some((encoding, _)) = Encoding::for_bom(input.fill_buf()?) {
        state.note(if encoding == UTF_8 { "a byte-order mark" } else { "UTF-16" });
    }
    let mut input = BufReader::new(text::decode_stream(input));
    loop {
        let chunk = input.fill_buf()?;
        if chunk.is_empty() {
            break;
        }
        output.write_all(&state.feed(chunk, &keeps_blanks))?;
        let length = chunk.len();
        input.consume(length);
    }
    let mut last_blanks = Vec::new();
    state.end_blanks(keeps_blanks(state.line), &mut last_blanks);
    output.write_all(&last_blanks)?;
    let wanted = usize::from(state.has_text) + empty_lines_kept;
    match state.line_ends.cmp(&wanted) {
        std::cmp::Ordering::Less => state.note("a missing last newline"),
        std::cmp::Ordering::Greater => state.note("empty lines at the end"),
        std::cmp::Ordering::Equal => {}
    }
    output.write_all(&vec![b'\n'; wanted])?;
    Ok(state.changes)
}

#[derive(Default)]
struct Tidier {
    changes: Vec<&'static str>,
    /// Held back until we know whether text follows.
    spaces: usize,
    line_ends: usize,
    line: usize,
    has_text: bool,
    previous: u8,
}

impl Tidier {
    fn note(&mut self, change: &'static str) {
        if !self.changes.contains(&change) {
            self.changes.push(change);
        }
    }

    fn end_blanks(&mut self, are_data: bool, tidied: &mut Vec<u8>) {
        if are_data && self.spaces > 0 {
            self.release(tidied);
        } else if std::mem::take(&mut self.spaces) > 0 {
            self.note("trailing blanks");
        }
    }

    /// Writes what was held back.
    fn release(&mut self, tidied: &mut Vec<u8>) {
        tidied.extend(std::iter::repeat_n(b'\n', std::mem::take(&mut self.line_ends)));
        tidied.extend(std::iter::repeat_n(b' ', std::mem::take(&mut self.spaces)));
        self.has_text = true;
    }

    fn feed(&mut self, bytes: &[u8], keeps_blanks: impl Fn(usize) -> bool) -> Vec<u8> {
        let mut tidied = Vec::with_capacity(bytes.len());
        for &byte in bytes {
            match byte {
                b'\n' if self.previous == b'\r' => {}
                b'\n' | b'\r' => {
                    if byte == b'\r' {
                        self.note("CRLF line ends");
                    }
                    self.end_blanks(keeps_blanks(self.line), &mut tidied);
                    self.line += 1;
                    self.line_ends += 1;
                }
                b' ' if self.previous == b'\t' => {}
                b' ' => self.spaces += 1,
                b'\t' => {
                    self.note("tabs");
                    self.spaces = 1;
                }
                _ => {
                    self.release(&mut tidied);
                    tidied.push(byte);
                }
            }
            self.previous = byte;
        }
        tidied
    }
}
