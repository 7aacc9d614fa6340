//! Undoes what editors do to a test that was typed by hand.

use std::io::{self, BufRead, Write};

/// The text of a file that starts with a UTF-16 byte-order mark, as PowerShell and Notepad write.
pub fn decode_utf16(bytes: &[u8]) -> Option<String> {
    let unit = match bytes.get(..2)? {
        [0xff, 0xfe] => u16::from_le_bytes,
        [0xfe, 0xff] => u16::from_be_bytes,
        _ => return None,
    };
    let (pairs, rest) = bytes[2..].as_chunks();
    String::from_utf16(&pairs.iter().copied().map(unit).collect::<Vec<_>>()).ok().filter(|_| rest.is_empty())
}

/// UTF-16 or UTF-8, without its byte-order mark. Other bytes become U+FFFD.
pub fn decode_text(bytes: &[u8]) -> String {
    decode_utf16(bytes)
        .unwrap_or_else(|| String::from_utf8_lossy(bytes).trim_start_matches('\u{feff}').to_owned())
}

/// Copies `input`, tidied, and names each kind of change. Empty lines at the end are dropped, save
/// for `empty_lines_kept` of them: an empty row is an empty line.
pub fn tidy(
    mut input: impl BufRead,
    output: &mut impl Write,
    empty_lines_kept: usize,
) -> io::Result<Vec<&'static str>> {
    let mut state = Tidier::default();
    let start = input.fill_buf()?;
    if start.starts_with(b"\xef\xbb\xbf") {
        input.consume(3);
        state.note("a byte-order mark");
    } else if start.starts_with(b"\xff\xfe") || start.starts_with(b"\xfe\xff") {
        let mut bytes = Vec::new();
        input.by_ref().read_to_end(&mut bytes)?;
        let decoded = decode_utf16(&bytes).inspect(|_| state.note("UTF-16"));
        output.write_all(&state.feed(&decoded.map_or(bytes, String::into_bytes)))?;
    }
    loop {
        let chunk = input.fill_buf()?;
        if chunk.is_empty() {
            break;
        }
        output.write_all(&state.feed(chunk))?;
        let length = chunk.len();
        input.consume(length);
    }
    let wanted = usize::from(state.has_text) + empty_lines_kept;
    state.end_blanks();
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
    has_text: bool,
    previous: u8,
}

impl Tidier {
    fn note(&mut self, change: &'static str) {
        if !self.changes.contains(&change) {
            self.changes.push(change);
        }
    }

    fn end_blanks(&mut self) {
        if std::mem::take(&mut self.spaces) > 0 {
            self.note("trailing blanks");
        }
    }

    fn feed(&mut self, bytes: &[u8]) -> Vec<u8> {
        let mut tidied = Vec::with_capacity(bytes.len());
        for &byte in bytes {
            match byte {
                b'\n' if self.previous == b'\r' => {}
                b'\n' | b'\r' => {
                    if byte == b'\r' {
                        self.note("CRLF line ends");
                    }
                    self.end_blanks();
                    self.line_ends += 1;
                }
                b' ' if self.previous == b'\t' => {}
                b' ' => self.spaces += 1,
                b'\t' => {
                    self.note("tabs");
                    self.spaces = 1;
                }
                _ => {
                    tidied.extend(std::iter::repeat_n(b'\n', std::mem::take(&mut self.line_ends)));
                    tidied.extend(std::iter::repeat_n(b' ', std::mem::take(&mut self.spaces)));
                    tidied.push(byte);
                    self.has_text = true;
                }
            }
            self.previous = byte;
        }
        tidied
    }
}
