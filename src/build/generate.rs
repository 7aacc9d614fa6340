//! Runs the package's generators, and the built-in one.

use std::collections::{HashMap, HashSet};
use std::fs::File;
use std::ops::Range;
use std::path::Path;
use std::sync::{Mutex, OnceLock};

use rustix::fd::AsFd;
use tempfile::NamedTempFile;
use walkdir::WalkDir;

use super::error::StepError;
use crate::diagnostic::{Diagnostic, Error, IoContext, Result};
use crate::ids::Scope;
use crate::notation::{RandomSettings, SampleError};
use crate::package::{Declaration, Limits, Package, PackagePath, Test, TestCommand, show_command};
use crate::program::{Call, Program, Session};
use crate::sandbox::{Output, Request, Streams};
use crate::store::{Hash, copy_into, relative_to};
use crate::work::{Event, lock};

/// The files that one run of a generator wrote, in natural order.
type Listing = Vec<(String, Hash)>;

/// A generator that writes files makes all the tests at once, so it has the time of so many.
const TIME_OF_TESTS: u32 = 10;

/// What a generator is run for, as its failure names it.
#[derive(Clone, Copy)]
pub struct Purpose<'a> {
    pub name: &'a str,
    /// In the manifest.
    pub span: Option<&'a Range<usize>>,
    /// The limits within which `random` draws.
    pub scope: Scope,
}

impl<'a> Purpose<'a> {
    pub fn of_test(test: &'a Test, scope: Scope) -> Purpose<'a> {
        Purpose { name: &test.name, span: Some(&test.span), scope }
    }
}

pub struct InputGenerator<'a> {
    session: &'a Session,
    package: &'a Package,
    programs: HashMap<&'a str, OnceLock<Result<Program>>>,
    listings: Mutex<HashMap<Hash, Listing>>,
    /// Each `random` command and scope for which an old sampler drew a tree that no seed changes.
    fixed_trees: Mutex<HashSet<(Vec<String>, usize)>>,
    /// The places of the commands that have had that warning.
    warned: Mutex<HashSet<usize>>,
    /// Whether a draw that is no listed test gives its warnings. Those of a search would only be noise.
    warns_of_every_draw: bool,
}

impl<'a> InputGenerator<'a> {
    pub fn new(session: &'a Session) -> InputGenerator<'a> {
        let programs =
            session.package.generators.keys().map(|name| (name.as_str(), OnceLock::new())).collect();
        InputGenerator {
            session,
            package: &session.package,
            programs,
            listings: Mutex::default(),
            fixed_trees: Mutex::default(),
            warned: Mutex::default(),
            warns_of_every_draw: false,
        }
    }

    pub fn warning_of_every_draw(self) -> InputGenerator<'a> {
        InputGenerator { warns_of_every_draw: true, ..self }
    }

    /// Compiles it on first use. None for the built-in generator.
    pub fn program(&self, name: &str) -> Result<Option<&Program>> {
        let Some(slot) = self.programs.get(name) else { return Ok(None) };
        let compiled = slot.get_or_init(|| self.session.compile_tool(&self.package.generators[name].tool));
        compiled.as_ref().map(Some).map_err(Error::clone)
    }

    /// A word of the command that names a file of the package is a part of its program.
    pub fn program_for(&self, words: &[String]) -> Result<Option<Program>> {
        let Some(mut program) = self.program(&words[0])?.cloned() else { return Ok(None) };
        for word in &words[1..] {
            let name = word.rsplit('=').next().unwrap_or(word).trim_start_matches("./");
            let could_be_path = name.contains(|letter: char| !letter.is_ascii_digit())
                && !name.starts_with(['/', '-'])
                && !name.contains("..");
            if could_be_path && self.package.root.join(name).is_file() {
                program.add_need(&self.session.store, &self.package.root, name)?;
            }
        }
        Ok(Some(program))
    }

    pub fn call<'c>(&self, program: &'c Program, words: &'c [String]) -> Call<'c> {
        Call { program, arguments: &words[1..], limits: self.package.tool_limits }
    }

    /// The header and the footer of a command's generator.
    fn frame(&self, words: &[String]) -> [Option<&'a PackagePath>; 2] {
        let generator = self.package.generators.get(&words[0]);
        generator.map_or([None; 2], |generator| [generator.header.as_ref(), generator.footer.as_ref()])
    }

    fn append(&self, path: Option<&PackagePath>, output: &mut File) -> Result<()> {
        let Some(path) = path else { return Ok(()) };
        let path = self.package.require(path)?;
        copy_into(&path, output).on("make a copy of", &path)
    }

    /// The input that a command prints.
    pub fn printed(&self, test: &Test, command: &TestCommand, scope: Scope) -> Result<Hash> {
        let drawn = self.printed_by(test, &command.words, scope, None)?;
        command.then.as_ref().map_or(Ok(drawn), |then| self.printed_by(test, then, scope, Some(drawn)))
    }

    /// One stage of a command, which reads `input` if it has one.
    fn printed_by(&self, test: &Test, words: &[String], scope: Scope, input: Option<Hash>) -> Result<Hash> {
        let (store, program) = (&self.session.store, self.program_for(words)?);
        let declaration = self.package.declaration.as_ref().filter(|_| program.is_none());
        let declared = declaration.map(|declaration| (declaration.key, scope));

        let hash_of = |path: &PackagePath| {
            store.hash_of(&self.package.require(path)?).on("read", Path::new(&path.value))
        };
        let [header, footer] = self.frame(words).map(|path| path.map(hash_of).transpose());
        let call = program.as_ref().map(|program| self.call(program, words));
        let key = Hash::key("generate", &(call, header?, footer?, declared, &words[1..], input));
        let (purpose, input) = (Purpose::of_test(test, scope), input.map(|hash| store.path(hash)));
        let hash = store
            .cached_file(key, |file| self.run(purpose, program.as_ref(), words, input.as_deref(), file))?;
        if program.is_none() && test.seeded.is_some() {
            self.warn_of_fixed_tree(test, words, scope, key)?;
        }
        Ok(hash)
    }

    /// A command's bytes are promised, so a tree that its seed does not change can only be pointed out.
    fn warn_of_fixed_tree(&self, test: &Test, words: &[String], scope: Scope, key: Hash) -> Result<()> {
        let find = || Ok::<_, Error>(lock(&self.fixed_trees).remove(&(words.to_vec(), scope.number())));
        let has_trees = self.package.declaration.as_ref().is_some_and(|own| own.notation.has_trees(scope));
        if has_trees
            && self.session.store.steps().get_or_compute(Hash::key("fixed tree", &key), find)?
            && lock(&self.warned).insert(test.span.start)
        {
            let warning = Diagnostic::warning("this command draws the same tree for every seed");
            let help = "add `--sampler 2`, and each seed numbers its vertices and orders its edges anew";
            self.session.workers.report(warning.at(self.package.source.place(&test.span)).help(help));
        }
        Ok(())
    }

    /// What a command prints, past the cache.
    pub fn afresh(&self, purpose: Purpose, command: &TestCommand) -> Result<NamedTempFile, StepError> {
        let drawn = self.stage_afresh(purpose, &command.words, None)?;
        match &command.then {
            Some(then) => self.stage_afresh(purpose, then, Some(drawn.path())),
            None => Ok(drawn),
        }
    }

    /// The same for one stage, which reads `input` if it has one.
    pub fn stage_afresh(
        &self,
        purpose: Purpose,
        words: &[String],
        input: Option<&Path>,
    ) -> Result<NamedTempFile, StepError> {
        let mut file = self.session.store.temporary_file()?;
        self.run(purpose, self.program_for(words)?.as_ref(), words, input, file.as_file_mut())?;
        Ok(file)
    }

    /// `program` is what `program_for` gives.
    fn run(
        &self,
        Purpose { name, span, scope }: Purpose,
        program: Option<&Program>,
        words: &[String],
        input: Option<&Path>,
        output: &mut File,
    ) -> Result<(), StepError> {
        self.session.workers.send(Event::Doing(&format!("generating {name}")));
        let subject = || format!("for {name}, `{}`", show_command(words));
        let blame = |fault: Diagnostic| {
            StepError::Program(Diagnostic {
                place: span.map(|span| self.package.source.place(span).into()),
                ..fault
            })
        };
        let Some(program) = program else {
            return self.draw(words, scope, span.is_some() || self.warns_of_every_draw, output).map_err(
                |error| match error {
                    StepError::Program(fault) => {
                        blame(Diagnostic { message: format!("{}: {}", subject(), fault.message), ..fault })
                    }
                    fatal => fatal,
                },
            );
        };
        let limits = self.package.tool_limits;
        let [header, footer] = self.frame(words);
        self.append(header, output)?;
        let input = input.map(|path| File::open(path).on("read", path)).transpose()?;
        let streams = Streams {
            input: input.as_ref().map(File::as_fd),
            output: Output::Copied(output.as_fd()),
            ..Streams::default()
        };
        let outcome = self.session.sandbox.run_sharing(self.call(program, words).request(), streams)?;
        program.check_undisturbed(&outcome)?;
        if !outcome.succeeded() {
            return Err(blame(program.failure(&subject(), &outcome, limits)));
        }
        if outcome.output_size == 0 {
            let fault = Diagnostic::error(format!("{} printed nothing", subject())).output(outcome.words());
            return Err(blame(fault.help("a generator prints its test on standard output")));
        }
        Ok(self.append(footer, output)?)
    }

    /// The file `name` among those that a command writes.
    pub fn written(&self, test: &Test, words: &[String], name: &str) -> Result<Hash> {
        if let Some((_, hash)) = self.listing(test, words)?.iter().find(|(written, _)| written == name) {
            return Ok(*hash);
        }
        let message = format!("the generator no longer writes {name}");
        self.package.source.refuse(&test.span, message, "make it write the same files every time")
    }

    pub(super) fn listing(&self, test: &Test, words: &[String]) -> Result<Listing> {
        let Some(program) = self.program_for(words)? else {
            return self.package.source.refuse(&test.span, "`random` writes no files", "remove `files`");
        };
        let (store, usual) = (&self.session.store, self.package.tool_limits);
        let limits = Limits { time: usual.time * TIME_OF_TESTS, ..usual };
        let call = Call { limits, ..self.call(&program, words) };
        let key = Hash::key("generate files", &call);
        // Many tests come from one run, so the first to ask looks at its files for all.
        let mut known = lock(&self.listings);
        if let Some(listing) = known.get(&key) {
            return Ok(listing.clone());
        }
        let is_stored = |listing: &Listing| listing.iter().all(|(_, hash)| store.has(*hash));
        let listing =
            store.steps().get_or_compute_if(key, is_stored, || self.write_files(test, call, words))?;
        known.insert(key, listing.clone());
        Ok(listing)
    }

    fn write_files(&self, test: &Test, call: Call, words: &[String]) -> Result<Listing> {
        self.session.workers.send(Event::Doing(&format!("running {}", show_command(words))));
        let (work, Call { program, limits, .. }) = (self.session.store.temporary_folder()?, call);
        let request = Request {
            folder: Some(work.path().into()),
            writes_in: Some(work.path().into()),
            ..call.request()
        };
        let outcome = self.session.sandbox.run_sharing(request, Streams::default())?;
        program.check_undisturbed(&outcome)?;
        if !outcome.succeeded() {
            let failure = program.failure(&format!("`{}`", show_command(words)), &outcome, limits);
            return Err(failure.at(self.package.source.place(&test.span)).into());
        }
        let mut listing = Listing::new();
        for entry in WalkDir::new(work.path()) {
            let entry = entry.on("read", work.path())?;
            if entry.file_type().is_file() {
                let name = relative_to(entry.path(), work.path()).to_string_lossy().into_owned();
                listing.push((name, self.session.store.keep_moved(entry.path())?));
            }
        }
        listing.sort_by(|(first, _), (second, _)| natord::compare(first, second));
        Ok(listing)
    }

    fn draw(&self, words: &[String], scope: Scope, warns: bool, output: &mut File) -> Result<(), StepError> {
        let Some(Declaration { notation, .. }) = &self.package.declaration else {
            let fault = Diagnostic::error("`random` draws from the declared input, and there is none");
            return Err(StepError::Program(fault.help("add [input] with its `format`")));
        };
        let settings = RandomSettings::parse(notation, &words[1..]).map_err(StepError::Program)?;
        match notation.sample(scope, &settings, output) {
            Ok(sampled) => {
                if notation.could_vary_tree(scope, &settings, &sampled) {
                    lock(&self.fixed_trees).insert((words.to_vec(), scope.number()));
                }
                sampled
                    .warnings
                    .into_iter()
                    .filter(|_| warns)
                    .for_each(|warning| self.session.workers.report(warning));
                Ok(())
            }
            Err(SampleError::Unmet(fault)) => Err(StepError::Program(fault)),
            Err(SampleError::Io(error)) => Ok(Err(error).on("write", Path::new("the test"))?),
        }
    }
}
