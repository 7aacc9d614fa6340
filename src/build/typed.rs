//! Brings what the author typed into the cache: inputs tidied, answers with Unix line ends.

use std::fs::File;
use std::io;
use std::io::{BufRead, BufReader, BufWriter, Seek};
use std::path::Path;

use serde::Serialize;

use super::validate::validate_in_turn;
use crate::diagnostic::{Diagnostic, IoContext, Result};
use crate::ids::Scope;
use crate::notation::Validity;
use crate::package::{Content, MANIFEST, Package};
use crate::store::{Hash, Store, Watched};
use crate::work::Workers;

/// A typed test may end in so many empty rows.
const MOST_EMPTY_LINES: usize = 100;

pub struct TypedFiles<'a> {
    package: &'a Package,
    store: &'a Store,
    workers: &'a Workers,
}

impl<'a> TypedFiles<'a> {
    pub fn new(package: &'a Package, store: &'a Store, workers: &'a Workers) -> TypedFiles<'a> {
        TypedFiles { package, store, workers }
    }

    pub fn verbatim(&self, content: &Content) -> Result<Hash> {
        self.stored("copy", content, |file| io::copy(&mut self.open(content)?, file).map(drop))
    }

    pub fn input(&self, content: &Content, is_verbatim: bool) -> Result<Hash> {
        if is_verbatim {
            return self.verbatim(content);
        }
        let declaration = self.package.declaration.as_ref().map(|declaration| declaration.key);
        self.stored(("tidy", declaration), content, |file| {
            let changes = self.tidy(content, file)?;
            if let Some(path) = content.file().filter(|_| !changes.is_empty()) {
                let note = format!("the test from {} was tidied: it had {}", path.value, changes.join(", "));
                self.workers.report(Diagnostic::note(note));
            }
            Ok(())
        })
    }

    /// Kept as it is, but for what an editor adds: a byte-order mark and CRLF.
    pub fn answer(&self, content: &Content, is_verbatim: bool) -> Result<Hash> {
        match content {
            Content::Text(text) if !text.ends_with('\n') => {
                self.verbatim(&Content::Text(format!("{text}\n")))
            }
            Content::File(_) if !is_verbatim => self
                .stored("answer", content, |file| crate::text::copy_as_unix_text(self.open(content)?, file)),
            _ => self.verbatim(content),
        }
    }

    /// `how` tells one way of copying from another.
    fn stored(
        &self,
        how: impl Serialize,
        content: &Content,
        copy: impl FnOnce(&mut File) -> io::Result<()>,
    ) -> Result<Hash> {
        let name = Path::new(content.file().map_or(MANIFEST, |path| path));
        let watched = content.file().map(|path| Watched::at(&self.package.root.join(&**path)));
        let source = match content {
            Content::Text(text) => Hash::of(text.as_bytes()),
            Content::File(path) => self.store.hash_of(&self.package.require(path)?).on("read", name)?,
        };
        self.store.cached_file(Hash::key("typed", &(how, source)), |file| {
            copy(file).on("make a copy of", name)?;
            watched.iter().try_for_each(Watched::check)
        })
    }

    fn open<'c>(&self, content: &'c Content) -> io::Result<Box<dyn BufRead + 'c>> {
        Ok(match content {
            Content::Text(text) => Box::new(text.as_bytes()),
            Content::File(path) => Box::new(BufReader::new(File::open(self.package.root.join(&**path))?)),
        })
    }

    /// Ends the input with as many empty lines as its declaration wants, and names the changes.
    fn tidy(&self, content: &Content, file: &mut File) -> io::Result<Vec<&'static str>> {
        let mut empty_lines = 0;
        loop {
            file.set_len(0)?;
            file.rewind()?;
            let mut output = BufWriter::new(&mut *file);
            let changes = crate::notation::tidy(self.open(content)?, &mut output, empty_lines)?;
            output.into_inner()?;
            if empty_lines == MOST_EMPTY_LINES || !self.lacks_empty_line(file)? {
                return Ok(changes);
            }
            empty_lines += 1;
        }
    }

    fn lacks_empty_line(&self, file: &mut File) -> io::Result<bool> {
        let Some(declaration) = &self.package.declaration else { return Ok(false) };
        let validity = validate_in_turn(&declaration.notation, file, Scope::Task)?;
        Ok(matches!(validity, Ok(Validity::Invalid(fault)) if fault.lacks_empty_line))
    }
}
