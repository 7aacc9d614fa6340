//! Brings what the author typed into the cache: inputs tidied, answers with Unix line ends.

use std::fs::File;
use std::io::{self, BufRead, BufReader, BufWriter, Seek};
use std::path::Path;

use serde::Serialize;

use super::validate::validate_in_turn;
use crate::diagnostic::{Diagnostic, IoContext, Result};
use crate::ids::Scope;
use crate::notation::Validity;
use crate::package::{Content, MANIFEST};
use crate::program::Session;
use crate::store::{Hash, Watched};

/// A typed test may end in so many empty rows.
const MOST_EMPTY_LINES: usize = 100;

pub fn verbatim_copy(session: &Session, content: &Content) -> Result<Hash> {
    stored(session, "copy", content, |file| io::copy(&mut open(session, content)?, file).map(drop))
}

pub fn typed_input(session: &Session, content: &Content, is_verbatim: bool) -> Result<Hash> {
    if is_verbatim {
        return verbatim_copy(session, content);
    }
    let declaration = session.package.declaration.as_ref().map(|declaration| declaration.key);
    stored(session, ("tidy", declaration), content, |file| {
        let changes = tidy(session, content, file)?;
        if let Some(path) = content.file().filter(|_| !changes.is_empty()) {
            let note = format!("the test from {} was tidied: it had {}", path.value, changes.join(", "));
            session.workers.report(Diagnostic::note(note));
        }
        Ok(())
    })
}

/// Kept as it is, but for what an editor adds: a byte-order mark and CRLF.
pub fn typed_answer(session: &Session, content: &Content, is_verbatim: bool) -> Result<Hash> {
    match content {
        Content::Text(text) if !text.ends_with('\n') => {
            verbatim_copy(session, &Content::Text(format!("{text}\n")))
        }
        Content::File(_) if !is_verbatim => stored(session, "answer", content, |file| {
            crate::text::copy_as_unix_text(open(session, content)?, file)
        }),
        _ => verbatim_copy(session, content),
    }
}

/// `how` tells one way of copying from another.
fn stored(
    session: &Session,
    how: impl Serialize,
    content: &Content,
    copy: impl FnOnce(&mut File) -> io::Result<()>,
) -> Result<Hash> {
    let name = Path::new(content.file().map_or(MANIFEST, |path| path));
    let watched = content.file().map(|path| Watched::at(&session.package.root.join(&**path)));
    let source = match content {
        Content::Text(text) => Hash::of(text.as_bytes()),
        Content::File(path) => session.store.hash_of(&session.package.require(path)?).on("read", name)?,
    };
    session.store.cached_file(Hash::key("typed", &(how, source)), |file| {
        copy(file).on("make a copy of", name)?;
        watched.iter().try_for_each(Watched::check)
    })
}

fn open<'c>(session: &Session, content: &'c Content) -> io::Result<Box<dyn BufRead + 'c>> {
    Ok(match content {
        Content::Text(text) => Box::new(text.as_bytes()),
        Content::File(path) => Box::new(BufReader::new(File::open(session.package.root.join(&**path))?)),
    })
}

/// Ends the input with as many empty lines as its declaration wants, and names the changes.
fn tidy(session: &Session, content: &Content, file: &mut File) -> io::Result<Vec<&'static str>> {
    let write = |file: &mut File, empty_lines, keeps_blanks: &dyn Fn(usize) -> bool| {
        file.set_len(0)?;
        file.rewind()?;
        let mut output = BufWriter::new(&mut *file);
        let changes = crate::notation::tidy(open(session, content)?, &mut output, empty_lines, keeps_blanks)?;
        output.into_inner()?.rewind().map(|()| changes)
    };
    // The spaces at the end of a `:line` are data, and only a reading tells which lines those are.
    let notation = session.package.declaration.as_ref().map(|declaration| &declaration.notation);
    let free_lines = match notation.filter(|notation| notation.has_free_lines()) {
        Some(notation) => write(file, 0, &|_| true).and_then(|_| notation.free_lines(file))?,
        None => Vec::new(),
    };
    let mut empty_lines = 0;
    loop {
        let changes = write(file, empty_lines, &|line| free_lines.binary_search(&line).is_ok())?;
        if empty_lines == MOST_EMPTY_LINES || !lacks_empty_line(session, file)? {
            return Ok(changes);
        }
        empty_lines += 1;
    }
}

fn lacks_empty_line(session: &Session, file: &mut File) -> io::Result<bool> {
    let Some(declaration) = &session.package.declaration else { return Ok(false) };
    let validity = validate_in_turn(&declaration.notation, file, Scope::Task)?;
    Ok(matches!(validity, Ok(Validity::Invalid(fault)) if fault.lacks_empty_line))
}
