//! The statements and editorials that a package names, and how they are worded.

use indexmap::IndexMap;
use regex::regex;
use schemars::JsonSchema;
use serde::Deserialize;

use super::at::{At, PackagePath};
use super::source::Source;
use super::{paths, raw};
use crate::diagnostic::Result;
use crate::store::extension;

/// That of `task.statement`, which names none.
const DEFAULT_LANGUAGE: &str = "en";
const KINDS: [&str; 5] = ["md", "markdown", "typ", "pdf", "tex"];

type Texts = IndexMap<String, At<String>>;

#[derive(Default, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields, expecting = "a table")]
pub struct Typesetting {
    /// A Typst file in place of the built-in template, which `olympack statement --out FILE.typ` writes.
    pub template: Option<At<String>>,
    /// LaTeX for a variable of [input], such as `'\ell'`.
    #[serde(default)]
    pub symbols: Texts,
    /// The samples, by names such as "0a", whose inputs are drawn beside them.
    #[serde(default)]
    pub pictures: Vec<At<String>>,
    /// What a sample, by a name such as "0a", looks like in the statement, where that is not how it is judged.
    #[serde(default)]
    pub shown: IndexMap<String, At<ShownSample>>,
    /// No validator looks at the subtask that it is told, so the table of subtasks needs no words for them.
    #[serde(default)]
    pub validators_ignore_subtask: bool,
}

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields, expecting = "a table")]
pub struct ShownSample {
    /// Printed in place of the input.
    pub input: Option<String>,
    /// Printed in place of the answer.
    pub output: Option<String>,
    /// An interaction: lines that start with "< " are read by the solution, and those with "> " written.
    pub transcript: Option<String>,
}

#[derive(Default, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields, expecting = "a table")]
pub struct Wording {
    /// Headings and phrases, by their names.
    #[serde(default)]
    pub words: Texts,
    /// Markdown for a constraint, by its text in this file; "" leaves it out.
    #[serde(default)]
    pub constraints: Texts,
    /// Markdown for a subtask's row, by its number or name.
    #[serde(default)]
    pub subtasks: Texts,
    /// Markdown that explains a sample, by its name, such as "0a".
    #[serde(default)]
    pub samples: Texts,
}

pub struct Document {
    pub language: String,
    pub path: PackagePath,
    /// False for `task.statement`, whose language is taken to be English.
    pub names_language: bool,
}

pub struct Statements {
    /// The primary one first.
    pub statements: Vec<Document>,
    pub editorials: Vec<Document>,
    pub template: Option<PackagePath>,
    pub symbols: Texts,
    pub pictures: Vec<At<String>>,
    pub shown: IndexMap<String, At<ShownSample>>,
    pub validators_ignore_subtask: bool,
    pub wording: IndexMap<String, At<Wording>>,
}

impl Statements {
    /// The statements, and then the editorials.
    pub fn documents(&self) -> impl Iterator<Item = &Document> {
        self.statements.iter().chain(&self.editorials)
    }
}

/// A language, and then perhaps a script, a region and a variant, as in `zh-Hans-CN`.
pub fn is_language_code(code: &str) -> bool {
    regex!("^[a-z]{2,3}(?:-[A-Za-z0-9]{2,8}){0,3}$").is_match(code)
}

fn check_shown(source: &Source, shown: &At<ShownSample>) -> Result<()> {
    let ShownSample { input, output, transcript } = &shown.value;
    if transcript.is_some() == (input.is_some() || output.is_some()) {
        return source.refuse(
            &shown.span,
            "a sample is shown as its sides or as an interaction",
            "give `input` or `output`, or `transcript` alone",
        );
    }
    match transcript
        .iter()
        .flat_map(|text| text.lines())
        .find(|line| !regex!("^[0-9]*[<>](?: |$)").is_match(line))
    {
        Some(line) => {
            let help = "start it with \"< \" if the solution reads it, or with \"> \" if it writes it";
            source.refuse(
                &shown.span,
                format!("the line `{line}` of this transcript is on neither side"),
                help,
            )
        }
        None => Ok(()),
    }
}

fn documents(source: &Source, table: &Texts) -> Result<Vec<Document>> {
    let document = |(language, path): (&String, &At<String>)| {
        if !is_language_code(language) {
            let message = format!("`{language}` is not a language's code");
            return source.refuse(&path.span, message, "write it like `en`, `pt-BR` or `zh-Hans-CN`");
        }
        if !KINDS.contains(&extension(path).as_str()) {
            let help = "name Markdown (.md), Typst (.typ), or a ready .pdf or .tex file";
            return source.refuse(&path.span, format!("`{}` is no kind of statement", path.value), help);
        }
        Ok(Document { language: language.clone(), path: paths::inside(source, path)?, names_language: true })
    };
    table.iter().map(document).collect()
}

/// Takes its tables out of `file`.
pub fn statements(source: &Source, file: &mut raw::File) -> Result<Statements> {
    let mut statements = documents(source, &file.statement)?;
    if let Some(path) = &file.task.statement {
        if !statements.is_empty() {
            let help = "move it into [statement]";
            return source.refuse(&path.span, "there is both `task.statement` and [statement]", help);
        }
        let language = DEFAULT_LANGUAGE.to_owned();
        statements.push(Document { language, path: paths::inside(source, path)?, names_language: false });
    }
    let editorials = documents(source, &file.editorial)?;
    let is_used = |language: &String| {
        statements.iter().chain(&editorials).any(|document| document.language == *language)
    };
    if let Some((language, table)) = file.wording.iter().find(|(language, _)| !is_used(language)) {
        let help = "add it to [statement], or correct the code";
        return source.refuse(&table.span, format!("no statement is in the language `{language}`"), help);
    }
    if let Some(both) = editorials
        .iter()
        .find(|editorial| statements.iter().any(|own| own.path.value == editorial.path.value))
    {
        let message = "this editorial is a statement too, which contestants get";
        return source.refuse(&both.path.span, message, "name another file");
    }
    let Typesetting { template, symbols, pictures, shown, validators_ignore_subtask } =
        std::mem::take(&mut file.typesetting);
    shown.values().try_for_each(|sample| check_shown(source, sample))?;
    let template = paths::optional_inside(source, &template)?;
    let wording = std::mem::take(&mut file.wording);
    Ok(Statements {
        statements,
        editorials,
        template,
        symbols,
        pictures,
        shown,
        validators_ignore_subtask,
        wording,
    })
}
