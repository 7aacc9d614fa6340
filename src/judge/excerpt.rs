//! The part of an input or an output that is worth showing.

use std::fs::File;
use std::io::{self, BufRead, BufReader, Read, Seek};
use std::path::Path;

use serde::{Deserialize, Serialize};

use super::compare::{count_lines, first_difference};
use crate::diagnostic::{IoContext, Result, keep_end, keep_start, printable};
use crate::package::{Checker, Comparison, Package};

const MOST_LINES: u64 = 12;
/// In bytes.
const WIDTH: usize = 100;
/// In characters.
const END_OF_STDERR: usize = 600;

#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
pub struct Excerpt {
    /// Counted from 1.
    pub first_line: u64,
    /// Safe to print.
    pub lines: Vec<String>,
    pub lines_after: u64,
    pub mark: Option<ExcerptMark>,
}

/// The word at which two files first differ.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct ExcerptMark {
    /// Among the excerpt's lines. It is past them if the file ends there.
    pub index: usize,
    /// Bytes of that line.
    pub span: std::ops::Range<usize>,
}

/// What a run wrote, for those who asked.
pub struct Evidence {
    pub output: Option<File>,
    pub stderr: String,
}

/// What a run wrote, beside what it should have.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
pub struct Written {
    pub answer: Option<Excerpt>,
    /// In an interaction, the end of the transcript.
    pub output: Option<Excerpt>,
    pub stderr: String,
}

/// Reads a line and keeps `WIDTH` bytes of it after `skipped`. The flag says whether it went on.
fn part_of_line(reader: &mut impl BufRead, skipped: u64) -> io::Result<(Vec<u8>, bool)> {
    io::copy(&mut reader.take(skipped), &mut io::sink())?;
    let mut part = Vec::new();
    reader.take(WIDTH as u64).read_until(b'\n', &mut part)?;
    let goes_on = part.pop_if(|last| *last == b'\n').is_none() && reader.skip_until(b'\n')? > 1;
    Ok((part, goes_on))
}

/// A crash is told at the start of standard error or at its end.
fn keep_ends(text: &str) -> String {
    match text.chars().count() > 2 * END_OF_STDERR {
        true => format!("{}\n{}", keep_start(text, END_OF_STDERR), keep_end(text, END_OF_STDERR)),
        false => text.to_owned(),
    }
}

impl Excerpt {
    pub fn of_start(file: &mut (impl Read + Seek)) -> io::Result<Excerpt> {
        Excerpt::read(file, |_| 0, None)
    }

    pub fn of_bytes(bytes: &[u8]) -> Excerpt {
        // Reading from memory cannot fail.
        Excerpt::of_start(&mut io::Cursor::new(bytes)).unwrap_or_default()
    }

    fn of_end(file: &mut (impl Read + Seek)) -> io::Result<Excerpt> {
        Excerpt::read(file, |count| count.saturating_sub(MOST_LINES), None)
    }

    fn around(file: &mut (impl Read + Seek), offset: u64) -> io::Result<Excerpt> {
        file.rewind()?;
        let (line, column) = count_lines(file.take(offset))?;
        let skipped =
            |count: u64| line.saturating_sub(MOST_LINES / 2).min(count.saturating_sub(MOST_LINES - 1));
        Excerpt::read(file, skipped, Some((line, column)))
    }

    /// `skipped` gives the lines to pass over, from how many there are. `spot` is a line and a column, from 0.
    fn read(
        file: &mut (impl Read + Seek),
        skipped: impl Fn(u64) -> u64,
        spot: Option<(u64, u64)>,
    ) -> io::Result<Excerpt> {
        file.rewind()?;
        let (ends, rest) = count_lines(&mut *file)?;
        let count = ends + u64::from(rest > 0);
        let shown = skipped(count)..count.min(skipped(count) + MOST_LINES);
        file.rewind()?;
        let mut reader = BufReader::new(file);
        (0..shown.start).try_for_each(|_| reader.skip_until(b'\n').map(drop))?;
        let mut excerpt =
            Excerpt { first_line: shown.start + 1, lines_after: count - shown.end, ..Excerpt::default() };
        excerpt.mark = spot.map(|(line, _)| ExcerptMark { index: (line - shown.start) as usize, span: 0..0 });
        for line in shown {
            let column = spot.filter(|(marked, _)| *marked == line).map(|(_, column)| column);
            let from = column
                .filter(|&column| column > WIDTH as u64 * 2 / 3)
                .map_or(0, |column| column - WIDTH as u64 / 3);
            let (part, goes_on) = part_of_line(&mut reader, from)?;
            let mut text = if from > 0 { "...".to_owned() } else { String::new() };
            if let Some((column, mark)) = column.zip(excerpt.mark.as_mut()) {
                let (before, rest) = part.split_at(((column - from) as usize).min(part.len()));
                let (word, after) =
                    rest.split_at(rest.iter().position(|&byte| byte == b' ').unwrap_or(rest.len()));
                text += &printable(before);
                mark.span = text.len()..text.len() + printable(word).len();
                text += &(printable(word) + &printable(after));
            } else {
                text += &printable(&part);
            }
            excerpt.lines.push(text + if goes_on { "..." } else { "" });
        }
        Ok(excerpt)
    }

    /// The line with the mark, as what is before it, in it and after it.
    pub fn marked(&self, index: usize) -> Option<[&str; 3]> {
        let (span, line) =
            (&self.mark.as_ref().filter(|mark| mark.index == index)?.span, self.lines.get(index)?);
        Some([line.get(..span.start)?, line.get(span.clone())?, line.get(span.end..)?])
    }

    /// Whether it holds all of its file.
    pub fn is_whole(&self) -> bool {
        self.first_line == 1
            && self.lines_after == 0
            && self.lines.iter().all(|line| !line.ends_with("...") && !line.starts_with("..."))
    }

    pub fn is_marked_at_end(&self) -> bool {
        self.mark.as_ref().is_some_and(|mark| mark.index >= self.lines.len())
    }
}

impl Written {
    /// A checker accepts outputs that differ from the answer, so there the mark is only a hint.
    pub fn of(package: &Package, answer: Option<&Path>, evidence: &mut Evidence) -> Result<Written> {
        let how = if let Checker::Builtin(how) = package.checker { how } else { Comparison::Oi };
        let mut written = Written { stderr: keep_ends(&evidence.stderr), ..Written::default() };
        let Some(output) = &mut evidence.output else { return Ok(written) };
        let mut read = || {
            if package.interactor.is_some() {
                written.output = Some(Excerpt::of_end(output)?);
                return output.rewind();
            }
            let mut answer = answer.map(File::open).transpose()?;
            let difference = answer.as_mut().map(|answer| first_difference(how, answer, output));
            let offsets = difference.transpose()?.flatten().map(|(offsets, _)| offsets);
            let excerpt = |file: &mut File, side: usize| match offsets {
                Some(offsets) => Excerpt::around(file, offsets[side]),
                None => Excerpt::of_start(file),
            };
            written.answer = answer.as_mut().map(|answer| excerpt(answer, 0)).transpose()?;
            written.output = Some(excerpt(output, 1)?);
            output.rewind()
        };
        read().on("read", Path::new("the output"))?;
        Ok(written)
    }
}

#[cfg(test)]
mod tests {
    use std::io::Cursor;

    use proptest::prelude::*;

    use super::*;

    #[test]
    fn a_difference_far_into_a_line_is_shown() {
        let text = format!("a\n{}wrong {}\nb", "1 ".repeat(5000), "2 ".repeat(5000));
        let excerpt = Excerpt::around(&mut Cursor::new(&text), 10_002).unwrap();
        let [before, word, after] = excerpt.marked(1).unwrap();
        assert!(before.starts_with("...") && word == "wrong" && after.ends_with("..."), "{excerpt:?}");
        assert_eq!((excerpt.lines.len(), excerpt.lines[2].as_str()), (3, "b"));
    }

    proptest! {
        #![proptest_config(crate::notation::tests::seeded(500))]
        #[test]
        fn every_line_is_counted_and_the_marked_one_is_shown(text in "[ab \n\n]{0,90}", share in 0.0..=1.0) {
            let offset = (text.len() as f64 * share) as usize;
            let excerpt = Excerpt::around(&mut Cursor::new(&text), offset as u64).unwrap();
            let (lines, skipped) = (Vec::from_iter(text.lines()), excerpt.first_line as usize - 1);
            prop_assert_eq!(&excerpt.lines, &lines[skipped..lines.len() - excerpt.lines_after as usize]);
            let index = excerpt.mark.as_ref().unwrap().index;
            prop_assert_eq!(skipped + index, text[..offset].matches('\n').count());
            prop_assert!(excerpt.marked(index).is_some() || (excerpt.is_marked_at_end() && offset == text.len()));
        }
    }
}
