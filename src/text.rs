//! Turns files as people save them into text.

use std::borrow::Cow;
use std::fs::File;
use std::io::{self, BufRead, BufReader, BufWriter, Read, Write};
use std::path::Path;

use encoding_rs_io::DecodeReaderBytesBuilder;

/// UTF-8, or what a byte-order mark says, without the mark. Malformed bytes become U+FFFD.
pub fn decode(bytes: &[u8]) -> Cow<'_, str> {
    encoding_rs::UTF_8.decode(bytes).0
}

pub fn read(path: &Path) -> io::Result<String> {
    Ok(decode(&std::fs::read(path)?).into_owned())
}

/// As `decode`, but malformed UTF-8 passes unchanged: a test or a source may mean those very bytes.
pub fn decode_stream(input: impl Read) -> impl Read {
    DecodeReaderBytesBuilder::new().utf8_passthru(true).strip_bom(true).build(input)
}

pub fn with_unix_line_ends(text: &str) -> String {
    text.replace("\r\n", "\n").replace('\r', "\n")
}

/// Copies a file without what an editor adds: a byte-order mark, UTF-16 and CRLF.
pub fn copy_as_unix_text(input: impl Read, output: impl Write) -> io::Result<()> {
    let mut input = BufReader::new(decode_stream(input));
    let (mut output, mut piece) = (BufWriter::new(output), Vec::new());
    while input.by_ref().take(1 << 20).read_until(b'\r', &mut piece)? > 0 {
        let is_line_end = piece.ends_with(b"\r") && input.fill_buf()?.starts_with(b"\n");
        output.write_all(&piece[..piece.len() - usize::from(is_line_end)])?;
        piece.clear();
    }
    output.flush()
}

pub fn has_carriage_return(path: &Path) -> io::Result<bool> {
    let mut input = BufReader::with_capacity(128 << 10, File::open(path)?);
    loop {
        let piece = input.fill_buf()?;
        let (length, is_found) = (piece.len(), memchr::memchr(b'\r', piece).is_some());
        if length == 0 || is_found {
            return Ok(is_found);
        }
        input.consume(length);
    }
}

/// Its runs of letters, digits and `_`.
pub fn words(text: &str) -> impl Iterator<Item = &str> {
    text.split(|letter: char| !letter.is_alphanumeric() && letter != '_').filter(|word| !word.is_empty())
}
