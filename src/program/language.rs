//! The table of languages.

use std::path::Path;

use serde::Serialize;

use super::executable::{self, Header};
use super::family::Family;
use crate::diagnostic::{Result, some_of, suggest};
use crate::package::{At, Package, Source, Words, raw};
use crate::store::file_name;

/// The language of a ready executable, for limits.
pub const EXECUTABLE: &str = "executable";
pub const PYTHON: &str = "python";
pub const PYTHON_2: &str = "python2";
const PLACEHOLDERS: [&str; 12] = [
    "compiler", "flags", "source", "sources", "binary", "out", "memory", "main", "runner", "heap", "stack",
    "own",
];

#[derive(Debug, Clone, Serialize)]
pub struct Language {
    pub name: String,
    pub family: Family,
    pub extensions: Vec<String>,
    pub compiler: String,
    pub flags: Vec<String>,
    pub compile: Vec<String>,
    pub run: Vec<String>,
    pub reads: Vec<String>,
    /// For a runtime that enforces the memory limit itself, and needs room of its own on top.
    pub memory_allowance: u64,
    /// A program that does nothing. Empty if none is known; an empty source may then be one, or not.
    pub trivial: String,
    /// Even a trivial program takes seconds, so `doctor` only looks for the compiler.
    pub compiles_slowly: bool,
}

/// A package's own first, so that their extensions win.
#[derive(Debug, Clone, Serialize)]
pub struct Languages(Vec<Language>);

fn words(text: &str) -> Vec<String> {
    text.split_whitespace().map(str::to_owned).collect()
}

impl Language {
    /// The files and folders that its settings may name, as they are written.
    pub fn files_of_package(&self) -> impl Iterator<Item = std::path::PathBuf> {
        let rules = self.family.rules();
        let folders = rules.search_folders(&self.flags).unwrap_or_default();
        let words = self.compile.iter().chain(&self.run).chain([&self.compiler]).map(Into::into);
        let all = folders.into_iter().chain(rules.files_in_flags(&self.flags)).chain(words);
        all.filter(|path| path.is_relative())
    }

    pub(super) fn new(name: &str, family: Family, extensions: &str, compiler: &str) -> Language {
        Language {
            name: name.to_owned(),
            family,
            extensions: words(extensions),
            compiler: compiler.to_owned(),
            flags: Vec::new(),
            compile: Vec::new(),
            run: words("{binary}"),
            reads: Vec::new(),
            memory_allowance: 0,
            trivial: family.rules().trivial_source().to_owned(),
            compiles_slowly: false,
        }
    }

    pub(super) fn commands(self, flags: &str, compile: &str, run: &str) -> Language {
        Language { flags: words(flags), compile: words(compile), run: words(run), ..self }
    }

    pub(super) fn with_trivial(self, source: &str) -> Language {
        Language { trivial: source.to_owned(), ..self }
    }

    pub fn is_linked(&self) -> bool {
        self.family.rules().is_linked()
    }

    pub fn is_script(&self) -> bool {
        self.family.rules().is_script()
    }

    pub fn is_module(&self, extension: &str) -> bool {
        self.family.rules().is_module(extension)
    }

    /// A language that a package adds has an allowance when it runs on the JVM or its like.
    pub fn is_on_virtual_machine(&self) -> bool {
        self.family.rules().has_virtual_machine() || self.memory_allowance > 0
    }

    /// Whether compiling makes the files that are run; otherwise it only checks the source.
    pub fn has_product(&self) -> bool {
        self.compile.iter().any(|word| word.contains("{binary}") || word.contains("{out}"))
    }

    fn with_settings(self, settings: &raw::Language) -> Language {
        let given = |words: &Option<Words>, default: Vec<String>| {
            words.as_ref().map_or(default, |words| words.0.clone())
        };
        // Another command may bring a `main` of its own.
        let built_in_trivial = if settings.compile.is_some() { String::new() } else { self.trivial };
        let extensions = settings.extensions.clone().unwrap_or(self.extensions);
        let plain = |extension: &String| extension.trim_start_matches('.').to_lowercase();
        Language {
            extensions: extensions.iter().map(plain).collect(),
            compiler: settings.compiler.clone().unwrap_or(self.compiler),
            flags: given(&settings.flags, self.flags),
            compile: given(&settings.compile, self.compile),
            run: given(&settings.run, self.run),
            reads: settings.reads.clone(),
            trivial: settings.trivial.clone().unwrap_or(built_in_trivial),
            memory_allowance: settings.memory_allowance.map_or(self.memory_allowance, |size| size.0),
            ..self
        }
    }
}

impl Languages {
    pub fn built_in() -> Languages {
        Languages(Family::ALL.iter().flat_map(|family| family.rules().built_in()).collect())
    }

    pub fn of(package: &Package) -> Result<Languages> {
        let mut languages = Languages::built_in().0;
        for (name, settings) in &package.languages {
            let known = languages.extract_if(.., |language| language.name == *name).next();
            languages.insert(0, configured(&package.source, name, known, settings)?);
        }
        // A package whose Python is Python 2 need not name it twice.
        let own_python = package.languages.get(PYTHON).and_then(|settings| settings.compiler.as_ref());
        if let Some(compiler) = own_python.filter(|compiler| is_python_2(compiler))
            && !package.languages.contains_key(PYTHON_2)
            && let Some(language) = languages.iter_mut().find(|language| language.name == PYTHON_2)
        {
            language.compiler = compiler.clone();
        }
        let names = || languages.iter().map(|language| language.name.as_str()).chain([EXECUTABLE]);
        let unknown = package.named_languages.iter().find(|named| names().all(|name| name != named.value));
        if let Some(named) = unknown {
            let message = format!("unknown language `{}`", named.value);
            return package.source.refuse(&named.span, message, suggest(named, names()));
        }
        Ok(Languages(languages))
    }

    pub fn all(&self) -> &[Language] {
        &self.0
    }

    pub fn named(&self, name: &str) -> Option<&Language> {
        self.0.iter().find(|language| language.name == name)
    }

    pub fn of_extension(&self, extension: &str) -> Option<&Language> {
        let extension = extension.to_lowercase();
        self.0.iter().find(|language| language.extensions.contains(&extension))
    }

    pub fn of_file(&self, path: impl AsRef<Path>) -> Option<&Language> {
        self.of_extension(path.as_ref().extension()?.to_str()?)
    }

    /// As `of_file`, but it reads the file: a Python source whose first line names Python 2 is in that language.
    pub fn of_source(&self, path: &Path) -> Option<Language> {
        let language = self.of_file(path)?;
        let names_python_2 =
            || matches!(executable::header(path), Header::Script(words) if is_python_2(&words[0]));
        match self.named(PYTHON_2) {
            Some(older) if language.name == PYTHON && names_python_2() => {
                Some(Language { extensions: language.extensions.clone(), ..older.clone() })
            }
            _ => Some(language.clone()),
        }
    }
}

fn configured(
    source: &Source,
    name: &str,
    known: Option<Language>,
    settings: &At<raw::Language>,
) -> Result<Language> {
    let refuse = |message: &str, help: &str| source.refuse(&settings.span, message, help);
    let is_whole = settings.extensions.is_some()
        && settings.compiler.is_some()
        && (settings.compile.is_some() || settings.run.is_some());
    if known.is_none() && !is_whole {
        let built_in = some_of(Languages::built_in().0.iter().map(|language| &language.name), 20);
        let help = format!(
            "the built-in ones are {built_in}; a new one needs `extensions`, `compiler`, and `compile` or `run`"
        );
        return refuse(&format!("unknown language `{name}`"), &help);
    }
    let language =
        known.unwrap_or_else(|| Language::new(name, Family::Other, "", "")).with_settings(settings);
    let commands = [&settings.compile, &settings.run].into_iter().flatten().flat_map(|words| &words.0);
    let mut names =
        commands.flat_map(|word| word.split('{').skip(1)).filter_map(|rest| Some(rest.split_once('}')?.0));
    if let Some(unknown) = names.find(|name| !PLACEHOLDERS.contains(name)) {
        let help = suggest(unknown, PLACEHOLDERS);
        return refuse(&format!("unknown name `{{{unknown}}}` in a command"), &help);
    }
    if language.run.is_empty() || language.extensions.is_empty() {
        return refuse("`run` or `extensions` is empty", "give it a value, or leave it out");
    }
    for (key, command) in [("run", &language.run), ("compile", &language.compile)] {
        if !command.is_empty() && fill(command, &[("flags", &language.flags)]).is_empty() {
            return refuse(&format!("`{key}` names no program"), "start it with `{compiler}` or `{binary}`");
        }
    }
    Ok(language)
}

/// Fills in a command. A name that stands for a list must be a word by itself.
pub fn fill(command: &[String], values: &[(&str, &[String])]) -> Vec<String> {
    let filled = |word: &String| {
        let name = word.strip_prefix('{').and_then(|rest| rest.strip_suffix('}'));
        match values.iter().find(|(known, _)| Some(*known) == name) {
            Some((_, list)) => list.to_vec(),
            None => vec![values.iter().fold(word.clone(), |word, (name, list)| {
                word.replace(&format!("{{{name}}}"), &list.join(" "))
            })],
        }
    };
    command.iter().flat_map(filled).collect()
}

/// Whether a command is named like `python2`, `python2.7` or `pypy2`.
pub fn is_python_2(command: &str) -> bool {
    ["python2", "pypy2"].iter().any(|start| file_name(command).starts_with(start))
}
