//! The table of languages.

use serde::Serialize;

use crate::diagnostic::{Result, suggest};
use crate::package::raw::{self, At};
use crate::package::{Package, Words};

/// What a language needs beyond its commands: how its compiler is found and its sources name each other.
#[derive(Debug, Clone, Copy, Default, PartialEq, Serialize)]
pub enum Family {
    C,
    Rust,
    Python,
    Java,
    #[default]
    Other,
}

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
}

/// The language of a ready executable, for limits.
pub const EXECUTABLE: &str = "executable";

const CHECK_SYNTAX: &str =
    "import sys; sys.tracebacklimit = 0; compile(open(sys.argv[1], 'rb').read(), sys.argv[1], 'exec')";
const JAVA_RUN: &str = "{runner} -Xmx{heap}m -Xmn16m -Xss{stack}m -XX:+UseSerialGC -XX:-UsePerfData -XX:ActiveProcessorCount=1 \
    -XX:+ExitOnOutOfMemoryError -XX:+DisplayVMOutputToStderr -XX:+DisableAttachMechanism -Xlog:disable \
    -Dfile.encoding=UTF-8 -cp {out} {main}";

fn words(text: &str) -> Vec<String> {
    text.split_whitespace().map(str::to_owned).collect()
}

pub fn built_in() -> Vec<Language> {
    let row = |name: &str, family, extensions, compiler: &str, flags, compile, run| Language {
        name: name.to_owned(),
        family,
        extensions: words(extensions),
        compiler: compiler.to_owned(),
        flags: words(flags),
        compile: words(compile),
        run: words(run),
        reads: Vec::new(),
        memory_allowance: 0,
    };
    let c_compile = "{compiler} {sources} {flags} -o {binary}";
    let rust_compile = "{compiler} {flags} -C strip=debuginfo --crate-name solution {source} -o {binary}";
    let java_compile = "{compiler} -J-Xmx1g -J-XX:+UseSerialGC -J-XX:-UsePerfData -J-XX:TieredStopAtLevel=1 -proc:none {flags} -d {out} {sources}";
    vec![
        row("cpp", Family::C, "cpp cc cxx c++", "g++", "-O3 -static -std=c++20", c_compile, "{binary}"),
        row("c", Family::C, "c", "gcc", "-O3 -static -std=gnu17 -lm", c_compile, "{binary}"),
        row("rust", Family::Rust, "rs", "rustc", "-O --edition 2021", rust_compile, "{binary}"),
        Language {
            compile: ["{compiler}", "-I", "-S", "-c", CHECK_SYNTAX, "{own}"].map(str::to_owned).into(),
            ..row("python", Family::Python, "py", "python3", "", "", "{compiler} -B {flags} {source}")
        },
        Language {
            memory_allowance: 96 << 20,
            ..row("java", Family::Java, "java", "javac", "-encoding UTF-8", java_compile, JAVA_RUN)
        },
    ]
}

pub fn table(package: &Package) -> Result<Vec<Language>> {
    let mut languages = built_in();
    for (name, settings) in &package.languages {
        let known =
            languages.iter().position(|language| language.name == *name).map(|index| languages.remove(index));
        // A package's own extensions win over the built-in ones.
        languages.insert(0, configured(package, name, known, settings)?);
    }
    let names = || languages.iter().map(|language| language.name.as_str()).chain([EXECUTABLE]);
    match package.named_languages.iter().find(|named| names().all(|name| name != named.value)) {
        Some(named) => Err(package
            .source
            .error(&named.span, format!("unknown language `{}`", named.value), suggest(named, names()))
            .into()),
        None => Ok(languages),
    }
}

fn configured(
    package: &Package,
    name: &str,
    known: Option<Language>,
    settings: &At<raw::Language>,
) -> Result<Language> {
    let is_whole = settings.extensions.is_some()
        && settings.compiler.is_some()
        && (settings.compile.is_some() || settings.run.is_some());
    if known.is_none() && !is_whole {
        let help = "the built-in ones are cpp, c, rust, python and java; a new one needs `extensions`, `compiler`, and `compile` or `run`";
        return Err(package.source.error(&settings.span, format!("unknown language `{name}`"), help).into());
    }
    let base = known.unwrap_or_else(|| Language {
        family: Family::Other,
        flags: Vec::new(),
        compile: Vec::new(),
        ..built_in().remove(0)
    });
    let given =
        |words: &Option<Words>, default: Vec<String>| words.as_ref().map_or(default, |words| words.0.clone());
    let extensions = settings.extensions.clone().unwrap_or(base.extensions);
    let language = Language {
        name: name.to_owned(),
        family: base.family,
        extensions: extensions
            .iter()
            .map(|extension| extension.trim_start_matches('.').to_lowercase())
            .collect(),
        compiler: settings.compiler.clone().unwrap_or(base.compiler),
        flags: given(&settings.flags, base.flags),
        compile: given(&settings.compile, base.compile),
        run: given(&settings.run, base.run),
        reads: settings.reads.clone(),
        memory_allowance: settings.memory_allowance.map_or(base.memory_allowance, |size| size.0),
    };
    const KNOWN: [&str; 12] = [
        "compiler", "flags", "source", "sources", "binary", "out", "memory", "main", "runner", "heap",
        "stack", "own",
    ];
    let commands = [&settings.compile, &settings.run].into_iter().flatten().flat_map(|words| &words.0);
    let mut names =
        commands.flat_map(|word| word.split('{').skip(1)).filter_map(|rest| Some(rest.split_once('}')?.0));
    match names.find(|name| !KNOWN.contains(name)) {
        Some(unknown) => Err(package
            .source
            .error(
                &settings.span,
                format!("unknown name `{{{unknown}}}` in a command"),
                suggest(unknown, KNOWN),
            )
            .into()),
        None if language.run.is_empty() || language.extensions.is_empty() => Err(package
            .source
            .error(&settings.span, "`run` or `extensions` is empty", "give it a value, or leave it out")
            .into()),
        None => Ok(language),
    }
}

impl Language {
    /// Whether compiling makes the files that are run; otherwise it only checks the source.
    pub fn has_product(&self) -> bool {
        self.compile.iter().any(|word| word.contains("{binary}") || word.contains("{out}"))
    }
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
