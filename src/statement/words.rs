//! The words of one language: the built-in ones, and over them the package's.

use indexmap::IndexMap;

use super::direction::is_right_to_left;
use super::formula::Formula;
use super::markdown::markup_in;
use crate::diagnostic::{Diagnostic, Result, some_of, suggest};
use crate::notation::{Number, Style};
use crate::package::{LimitTable, Limits, Package, Wording};

const BUILT_IN: &str = include_str!("words.toml");
/// It stands in for a word that a language lacks.
const FALLBACK: &str = "en";
/// The phrases before this one are labels, which are printed as they are, but for those that name a file.
const FIRST_OF_MARKDOWN: &str = "and";
const LANGUAGES: [(&str, &str); 5] =
    [("cpp", "C++"), ("c", "C"), ("rust", "Rust"), ("python", "Python"), ("java", "Java")];

type Phrases = IndexMap<String, String>;

pub struct Vocabulary<'a> {
    pub language: &'a str,
    pub own: Option<&'a Wording>,
    phrases: Phrases,
    symbols: Phrases,
    /// The names of those that are English for want of a translation.
    pub untranslated: Vec<String>,
}

pub fn without_region(language: &str) -> &str {
    language.split('-').next().unwrap_or(language)
}

/// It chooses among the forms of Chinese letters, and of quotation marks.
pub fn region(language: &str) -> Option<&str> {
    let named = language
        .split('-')
        .skip(1)
        .find(|part| part.len() == 2 && part.bytes().all(|letter| letter.is_ascii_alphabetic()));
    named.or(language.contains("-Hant").then_some("TW"))
}

/// Only its own table is parsed, which is several times quicker.
fn built_in(language: &str) -> Phrases {
    let table = BUILT_IN.split("\n[").find_map(|table| table.strip_prefix(language)?.strip_prefix(']'));
    table.and_then(|table| toml::from_str(table).ok()).unwrap_or_default()
}

impl<'a> Vocabulary<'a> {
    pub fn of(package: &'a Package, language: &'a str) -> Result<Vocabulary<'a>> {
        let own = package.texts.wording.get(language).map(|wording| &wording.value);
        let (mut phrases, mut given) = (built_in(FALLBACK), built_in(without_region(language)));
        for (name, text) in own.iter().flat_map(|own| &own.words) {
            if !phrases.contains_key(name) {
                let help = suggest(name, phrases.keys().map(String::as_str));
                let message = format!("statements have no word named `{name}`");
                return package.source.refuse(&text.span, message, help);
            }
            let is_label = phrases.get_index_of(name) < phrases.get_index_of(FIRST_OF_MARKDOWN)
                && !name.starts_with("large_");
            if let Some(markup) = markup_in(text).filter(|_| is_label) {
                let message = format!("the word `{name}` is printed as it is typed, and has `{markup}`");
                return package.source.refuse(&text.span, message, "write it as plain text");
            }
            given.insert(name.clone(), text.value.clone());
        }
        let untranslated = phrases.keys().filter(|name| !given.contains_key(*name)).cloned().collect();
        phrases.extend(given);
        own.map_or(Ok(()), |own| check_names(package, own))?;
        Ok(Vocabulary { language, own, phrases, symbols: symbols(package)?, untranslated })
    }

    pub fn style(&self) -> Style<'_> {
        Style { phrases: &self.phrases, symbols: &self.symbols }
    }

    pub fn get(&self, name: &str) -> String {
        self.phrase(name, &[])
    }

    pub fn phrase(&self, name: &str, arguments: &[&str]) -> String {
        self.style().phrase(name, arguments)
    }

    pub fn all(&self) -> &Phrases {
        &self.phrases
    }

    /// As HTML and Typst write it.
    pub fn direction(&self) -> &'static str {
        if is_right_to_left(self.language) { "rtl" } else { "ltr" }
    }

    fn time_and_memory(&self, limits: Limits) -> [String; 2] {
        let style = self.style();
        let seconds = style.number_as_text(Number { digits: limits.time.as_millis() as i128, scale: 3 });
        let mebibytes =
            style.number_as_text(Number { digits: (i128::from(limits.memory) * 1000) >> 20, scale: 3 });
        [style.phrase("second", &[&seconds]), style.phrase("mebibyte", &[&mebibytes])]
    }

    /// The time and the memory, each with those of single languages in brackets.
    pub fn limits(&self, table: &LimitTable) -> [String; 2] {
        let mut languages: Vec<&str> = table.languages.iter().map(|(name, _)| name.as_str()).collect();
        languages.sort_unstable();
        languages.dedup();
        let usual = self.time_and_memory(table.base);
        [0, 1].map(|which| {
            let other = |language: &&str| {
                let own = &self.time_and_memory(table.for_language(Some(language)))[which];
                let name =
                    LANGUAGES.iter().find(|(key, _)| key == language).map_or(*language, |(_, name)| name);
                (*own != usual[which]).then(|| format!("{name}: {own}"))
            };
            let others: Vec<String> = languages.iter().filter_map(other).collect();
            if others.is_empty() {
                usual[which].clone()
            } else {
                format!("{} ({})", usual[which], others.join("; "))
            }
        })
    }

    pub fn lack(&self) -> Option<Diagnostic> {
        let Vocabulary { language, untranslated, .. } = self;
        let message = format!(
            "{} words have no translation into `{language}`, and are English where they are used",
            untranslated.len()
        );
        let help = format!("give them in [wording.{language}.words]: {}", some_of(untranslated, usize::MAX));
        (!untranslated.is_empty()).then(|| Diagnostic::note(message).help(help))
    }
}

fn symbols(package: &Package) -> Result<Phrases> {
    let names: Vec<&str> =
        package.declaration.iter().flat_map(|declaration| declaration.notation.variable_names()).collect();
    let mut symbols = Phrases::new();
    for (name, latex) in &package.texts.symbols {
        if !names.contains(&name.as_str()) {
            let help = suggest(name, names.iter().copied());
            return package.source.refuse(&latex.span, format!("[input] has no variable `{name}`"), help);
        }
        if let Err(reason) = Formula::parse(latex, false) {
            let message = format!("this symbol cannot be set: {reason}");
            return package.source.refuse(&latex.span, message, "write LaTeX with no `$`, such as '\\ell'");
        }
        symbols.insert(name.clone(), latex.trim().to_owned());
    }
    Ok(symbols)
}

/// Words for a constraint that has changed would be stale, so they are refused.
fn check_names(package: &Package, own: &Wording) -> Result<()> {
    let notation = package.declaration.as_ref().map(|declaration| &declaration.notation);
    let written: Vec<&str> = notation
        .iter()
        .flat_map(|notation| package.scopes().flat_map(|scope| notation.written_constraints(scope)))
        .collect();
    let samples = package.tests.iter().filter(|test| test.group.is_none());
    let samples: Vec<&str> = samples.map(|test| package.short_name(test)).collect();
    for (table, known, what) in [(&own.constraints, written, "constraint"), (&own.samples, samples, "sample")]
    {
        if let Some((name, text)) = table.iter().find(|(name, _)| !known.contains(&name.trim())) {
            let message = format!("there is no {what} `{name}`");
            return package.source.refuse(&text.span, message, suggest(name, known));
        }
    }
    if let Some((name, text)) = own.subtasks.iter().find(|(name, _)| package.find_subtask(name).is_err()) {
        let message = format!("there is no subtask `{name}`");
        return package.source.refuse(&text.span, message, "give its number or its name");
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_language_has_every_word_with_the_same_values() {
        let shape = |phrases: &Phrases| -> Vec<(String, [bool; 3])> {
            phrases
                .iter()
                .map(|(name, text)| (name.clone(), ["{0}", "{1}", "{2}"].map(|slot| text.contains(slot))))
                .collect()
        };
        assert!(built_in(FALLBACK).len() > 60);
        for language in ["pl", "de", "fr", "es", "it", "ru", "uk"] {
            assert_eq!(shape(&built_in(language)), shape(&built_in(FALLBACK)), "{language}");
        }
    }
}
