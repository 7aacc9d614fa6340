//! Makes a test's input: by a generator, or from what the author typed.

use std::collections::HashMap;
use std::fs::{self, File};
use std::io::{self, BufRead, BufReader, BufWriter, Cursor, Read, Seek, Write};
use std::os::fd::AsFd;
use std::path::Path;

use wildmatch::WildMatch;

use super::Builder;
use crate::diagnostic::{Diagnostic, IoContext, Result, some_of};
use crate::notation::{self, TASK};
use crate::package::{Content, MANIFEST, Origin, PackagePath, Test, show_command};
use crate::program::Program;
use crate::sandbox::{Output, Streams};
use crate::store::Hash;
use crate::work::Event;

/// A typed test may end in so many empty rows.
const MOST_EMPTY_LINES: usize = 100;

/// The files that one run of a generator wrote, in natural order.
pub type Listing = Vec<(String, Hash)>;

impl Builder<'_> {
    /// `generator` is none for typed tests and for the built-in generator.
    pub(super) fn input(&self, index: usize, generator: Option<&Program>) -> Result<Hash> {
        let test = &self.package.tests[index];
        match (&test.origin, generator) {
            (Origin::Typed { content, is_verbatim }, _) => self.typed(content, *is_verbatim),
            (Origin::Run(words), generator) => {
                let scope = self.package.scope_of(index);
                let generator =
                    generator.map(|generator| self.with_named_files(generator, words)).transpose()?;
                let maker = generator.as_ref().map(|program| program.identity);
                let declared = self
                    .package
                    .declaration
                    .as_ref()
                    .filter(|_| maker.is_none())
                    .map(|declaration| (declaration.key, scope));
                let key = Hash::key("generate", &(maker, declared, &words[1..], self.package.tool_limits));
                self.file_step(key, |file| self.generate(test, generator.as_ref(), words, scope, file))
            }
            (Origin::Written { words, name, .. }, generator) => {
                let listing = generator
                    .map(|generator| self.listing(test, generator, words))
                    .transpose()?
                    .unwrap_or_default();
                let lost = || {
                    self.package.source.error(
                        &test.span,
                        format!("the generator no longer writes {name}"),
                        "make it write the same files every time",
                    )
                };
                Ok(listing.into_iter().find(|(written, _)| written == name).ok_or_else(lost)?.1)
            }
        }
    }

    /// A step whose result is one file.
    pub(super) fn file_step(&self, key: Hash, write: impl FnOnce(&mut File) -> Result<()>) -> Result<Hash> {
        if let Some(known) = self.store.recall(key, |&hash| self.store.has(hash))? {
            return Ok(known);
        }
        let mut file = self.store.temporary_file()?;
        write(file.as_file_mut())?;
        let hash = self.store.keep(file)?;
        self.store.steps.put(key, &hash).map(|()| hash)
    }

    /// A word of the command that names a file of the package is an input of the generator.
    pub fn with_named_files(&self, generator: &Program, words: &[String]) -> Result<Program> {
        let mut program = generator.clone();
        for name in
            words[1..].iter().map(|word| word.rsplit('=').next().unwrap_or(word).trim_start_matches("./"))
        {
            let could_be_path = name.contains(|letter: char| !letter.is_ascii_digit())
                && !name.starts_with(['/', '-'])
                && !name.contains("..");
            if could_be_path && self.package.root.join(name).is_file() {
                program.add_need(self.compilers, name, &self.package.root.join(name))?;
            }
        }
        Ok(program)
    }

    /// Runs a command as `test`'s generator, or the built-in one if there is no program.
    pub fn generate(
        &self,
        test: &Test,
        generator: Option<&Program>,
        words: &[String],
        scope: usize,
        output: &mut File,
    ) -> Result<()> {
        self.workers.send(Event::Doing(&format!("generating {}", test.name)));
        let subject = || format!("for {}, `{}`", test.name, show_command(words));
        let place = || self.package.source.place(&test.span);
        let Some(generator) = generator else {
            return self.draw(words, scope, output).map_err(|error| error.about(&subject(), place()));
        };
        let streams = Streams { output: Output::Copied(output.as_fd()), ..Streams::default() };
        let outcome = self.sandbox.run(generator.request(&words[1..], self.package.tool_limits), streams)?;
        let failure = || generator.failure(&subject(), &outcome, self.package.tool_limits).at(place());
        match outcome.succeeded() {
            false => Err(failure().into()),
            true if outcome.output_size > 0 => Ok(()),
            true => Err(Diagnostic { message: format!("{} printed nothing", subject()), ..failure() }
                .help("a generator prints its test on standard output")
                .into()),
        }
    }

    fn listing(&self, test: &Test, generator: &Program, words: &[String]) -> Result<Listing> {
        let generator = self.with_named_files(generator, words)?;
        let key = Hash::key("generate files", &(generator.identity, &words[1..], self.package.tool_limits));
        // Many tests come from one run, so the first to ask does it for all.
        let mut known = crate::work::lock(&self.listings);
        if let Some(listing) = known.get(&key) {
            return Ok(listing.clone());
        }
        let listing = match self
            .store
            .recall(key, |listing: &Listing| listing.iter().all(|(_, hash)| self.store.has(*hash)))?
        {
            Some(listing) => listing,
            None => self
                .write_files(test, &generator, words)
                .and_then(|listing| self.store.steps.put(key, &listing).map(|()| listing))?,
        };
        Ok(known.entry(key).or_insert(listing).clone())
    }

    fn write_files(&self, test: &Test, generator: &Program, words: &[String]) -> Result<Listing> {
        self.workers.send(Event::Doing(&format!("running {}", show_command(words))));
        let work = self.store.temporary_folder()?;
        // It makes all the tests at once, so it has the time of ten.
        let limits =
            crate::package::Limits { time: self.package.tool_limits.time * 10, ..self.package.tool_limits };
        let mut request = generator.request(&words[1..], limits);
        request.folder = Some(work.path().into());
        let outcome = self.sandbox.run(request, Streams::default())?;
        if !outcome.succeeded() {
            return Err(generator
                .failure(&format!("`{}`", show_command(words)), &outcome, limits)
                .at(self.package.source.place(&test.span))
                .into());
        }
        let mut listing = Listing::new();
        for entry in walkdir::WalkDir::new(work.path()) {
            let entry = entry.on("read", work.path())?;
            if entry.file_type().is_file() {
                let name = entry
                    .path()
                    .strip_prefix(work.path())
                    .unwrap_or(entry.path())
                    .to_string_lossy()
                    .into_owned();
                let file = self.store.temporary_file()?.into_temp_path();
                let moved = fs::rename(entry.path(), &file)
                    .and_then(|()| File::open(&file))
                    .on("move", entry.path())?;
                listing.push((name, self.store.keep(tempfile::NamedTempFile::from_parts(moved, file))?));
            }
        }
        listing.sort_by(|(first, _), (second, _)| natord::compare(first, second));
        Ok(listing)
    }

    /// For each `files` pattern, by its command and itself, the names that it matches.
    pub fn match_patterns(&self) -> Result<HashMap<String, Vec<String>>> {
        let mut matches = HashMap::new();
        for test in &self.package.tests {
            let Origin::Written { words, name, is_pattern: true, except } = &test.origin else { continue };
            let fault = |message: String, help: String| self.package.source.error(&test.span, message, help);
            let tool =
                self.package.generators.get(&words[0]).ok_or_else(|| {
                    fault("`random` writes no files".to_owned(), "remove `files`".to_owned())
                })?;
            let listing =
                self.store.building(|| self.listing(test, &self.compilers.tool(tool, &words[0])?, words))?;
            let pattern = WildMatch::new(name);
            // `a1*.in` is group 1, not group 10 as well.
            let continues_number = |written: &str| {
                name.split_once('*').is_some_and(|(start, _)| {
                    start.ends_with(|last: char| last.is_ascii_digit())
                        && written.get(start.len()..).is_some_and(|rest| {
                            rest.starts_with(|next: char| next.is_ascii_digit())
                                || (rest.contains("ocen") && !name.contains("ocen"))
                        })
                })
            };
            let names: Vec<String> = listing
                .iter()
                .map(|(written, _)| written.clone())
                .filter(|written| pattern.matches(written) && !continues_number(written))
                .filter(|written| except.as_ref().is_none_or(|except| !except.contains(written)))
                .collect();
            if names.is_empty() && except.is_none() {
                let written = some_of(listing.iter().map(|(written, _)| written), 10);
                return Err(fault(
                    format!("`{}` wrote no file that matches `{name}`", show_command(words)),
                    format!("it wrote: {written}"),
                )
                .into());
            }
            matches.insert(test.describe_origin(), names);
        }
        Ok(matches)
    }

    fn open(&self, content: &Content) -> Result<Box<dyn BufRead>> {
        Ok(match content {
            Content::Text(text) => Box::new(Cursor::new(text.clone())),
            Content::File(path) => Box::new(BufReader::new(
                File::open(self.package.require(path)?).on("read", Path::new(&**path))?,
            )),
        })
    }

    fn hash_of(&self, content: &Content) -> Result<Hash> {
        match content {
            Content::Text(text) => Ok(Hash::of(text.as_bytes())),
            Content::File(path) => {
                self.store.hash_of(&self.package.root.join(&**path)).on("read", Path::new(&**path))
            }
        }
    }

    pub fn verbatim(&self, content: &Content) -> Result<Hash> {
        let copy = |file: &mut File| {
            io::copy(&mut self.open(content)?, file).map(drop).on("make a copy of", name_of(content))
        };
        self.file_step(Hash::key("copy", &self.hash_of(content)?), copy)
    }

    pub fn typed(&self, content: &Content, is_verbatim: bool) -> Result<Hash> {
        if is_verbatim {
            return self.verbatim(content);
        }
        let declaration = self.package.declaration.as_ref();
        self.file_step(
            Hash::key("tidy", &(self.hash_of(content)?, declaration.map(|declaration| declaration.key))),
            |file| {
                let mut changes = Vec::new();
                for empty_lines in 0..=MOST_EMPTY_LINES {
                    let input = self.open(content)?;
                    let lacks_empty_line = || {
                        file.set_len(0).and_then(|()| file.rewind())?;
                        let mut output = BufWriter::new(&mut *file);
                        changes = notation::tidy(input, &mut output, empty_lines)?;
                        output.into_inner()?;
                        let verdict = declaration
                            .map(|declaration| {
                                self.in_turn(file, |file| declaration.notation.validate(file, TASK))
                            })
                            .transpose()?;
                        Ok::<bool, io::Error>(matches!(verdict, Some(Err(fault)) if fault.lacks_empty_line))
                    };
                    if !{ lacks_empty_line }().on("make a copy of", name_of(content))? {
                        break;
                    }
                }
                if let Some(path) = content.file().filter(|_| !changes.is_empty()) {
                    self.workers.report(Diagnostic::note(format!(
                        "the test from {} was tidied: it had {}",
                        path.value,
                        changes.join(", ")
                    )));
                }
                Ok(())
            },
        )
    }

    /// Kept as it is, but for what an editor adds: a byte-order mark and CRLF.
    pub fn given_answer(&self, content: &Content, is_verbatim: bool) -> Result<Hash> {
        match content {
            Content::Text(text) if !text.ends_with('\n') => {
                self.verbatim(&Content::Text(format!("{text}\n")))
            }
            Content::File(_) if !is_verbatim => {
                let copy = |file: &mut File| {
                    copy_as_unix_text(self.open(content)?, file).on("make a copy of", name_of(content))
                };
                self.file_step(Hash::key("answer", &self.hash_of(content)?), copy)
            }
            _ => self.verbatim(content),
        }
    }
}

fn name_of(content: &Content) -> &Path {
    Path::new(content.file().map_or(MANIFEST, |path: &PackagePath| path))
}

fn copy_as_unix_text(input: impl Read, output: &mut File) -> io::Result<()> {
    let mut input = BufReader::new(crate::text::decode_stream(input));
    let (mut output, mut piece) = (BufWriter::new(output), Vec::new());
    while input.by_ref().take(1 << 20).read_until(b'\r', &mut piece)? > 0 {
        let is_line_end = piece.ends_with(b"\r") && input.fill_buf()?.starts_with(b"\n");
        output.write_all(&piece[..piece.len() - usize::from(is_line_end)])?;
        piece.clear();
    }
    output.flush()
}
