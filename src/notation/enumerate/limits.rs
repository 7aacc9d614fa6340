//! The words of `every`: reads them, and writes those that keep a declaration's inputs tiny.

use super::path::alphabet;
use crate::diagnostic::Diagnostic;
use crate::ids::Scope;
use crate::notation::index::VarId;
use crate::notation::model::{Notation, ValueKind};
use crate::notation::number::Constants;

/// How tiny inputs are to be.
#[derive(Clone, Copy)]
pub struct TinyLimits {
    /// How far each size may be above its least.
    pub growth: i128,
    /// How many different values, or letters, an array may draw on.
    pub values: i128,
}

/// `notation` with each word as one more constraint.
pub fn constrained(notation: &Notation, words: &[String]) -> Result<Notation, Diagnostic> {
    let mut constrained = notation.clone();
    constrained.keeps_every_input = true;
    constrained.analyses.fill(Default::default());
    for word in words {
        let text = as_constraint(notation, word);
        constrained.constrain(Scope::Task, &text, &Constants::new()).map_err(|mistake| {
            let help = match text.get(mistake.span.clone()) {
                Some("min" | "max") => {
                    "only `random` knows `min` and `max` as values; write the number, or a constant in braces"
                        .to_owned()
                }
                _ => format!(
                    "{}; each word is a constraint with no spaces, or in quotes; a constant goes in braces",
                    mistake.help
                ),
            };
            Diagnostic::error(format!("in `{word}`, {}", mistake.message)).help(help)
        })?;
    }
    Ok(constrained)
}

/// `n=5`, `a=1..3` and `s=[ab]` mean what they do for `random`.
fn as_constraint(notation: &Notation, word: &str) -> String {
    let Some((name, value)) = word.split_once('=').filter(|(_, value)| !value.starts_with('=')) else {
        return word.to_owned();
    };
    let var = notation.vars.iter().find(|var| var.name == name);
    match var.map(|var| var.kind) {
        Some(ValueKind::Number(_)) if value.contains("..") => format!("{name} in {value}"),
        Some(ValueKind::Number(_)) => format!("{name} == {value}"),
        Some(ValueKind::Char) => {
            let class = regex::Regex::new(value).ok().filter(|_| value.len() > 2 && value.starts_with('['));
            let members = class.map(|class| ('!'..='~').filter(move |own| class.is_match(&own.to_string())));
            format!("{name} in \"{}\"", members.map_or(value.to_owned(), String::from_iter))
        }
        Some(ValueKind::Word | ValueKind::Text) => {
            let repeats = if var.is_some_and(|var| var.has_free_spaces) { "*" } else { "+" };
            format!("matches({name}, \"{value}{}\")", if value.ends_with(']') { repeats } else { "" })
        }
        _ => word.to_owned(),
    }
}

impl Notation {
    /// How a constraint names a number, or the length of a word.
    pub(in crate::notation) fn size_name(&self, var: VarId) -> String {
        let name = &self.vars[var].name;
        if self.vars[var].kind.is_word() { format!("len({name})") } else { name.clone() }
    }

    /// Words for `every`. None if the input has decimals, of which no few stand for the rest.
    pub fn tiny_words(&self, scope: Scope, limits: TinyLimits) -> Option<Vec<String>> {
        let (analysis, cases) = (self.analysis(scope), self.case_layout(scope).map(|layout| layout.count));
        let mut words = Vec::new();
        for (var, own) in analysis.vars.iter().enumerate().filter(|(var, _)| Some(*var) != cases) {
            let (declared, range) = (&self.vars[var], own.range);
            let longest = range.low.saturating_add(limits.growth);
            let size = (longest < range.high).then(|| format!("{}<={longest}", self.size_name(var)));
            let is_index = own.count_above.is_some_and(|above| analysis.vars[above].is_count)
                || own.is_edge_end
                || own.is_permutation
                || own.is_parent;
            match declared.kind {
                ValueKind::Number(1..) => return None,
                ValueKind::Number(0) if own.is_count => words.extend(size),
                ValueKind::Number(0) if is_index || own.members.is_some() => {}
                ValueKind::Number(0) => {
                    // A scalar is often a count or a target, so it grows with the sizes.
                    let count = limits.values + if own.is_parameter { limits.growth } else { 0 };
                    let low = (-(count / 2)).min(range.high - count + 1).max(range.low);
                    let word = format!("{}={low}..{}", declared.name, low + count - 1);
                    words.extend((count < range.count()).then_some(word));
                }
                ValueKind::Char => {
                    let members = own.members.iter().flatten().map(|&letter| letter as u8).collect();
                    let letters = if own.members.is_some() { members } else { (b'!'..=b'~').collect() };
                    words.extend(few_letters(&declared.name, letters, limits));
                }
                ValueKind::Word | ValueKind::Text if own.choices.is_empty() => {
                    words.extend(size.filter(|_| own.fixed_length.is_none()));
                    words.extend(few_letters(&declared.name, alphabet(self, scope, var), limits));
                }
                _ => {}
            }
        }
        Some(words)
    }
}

/// None if they are few already, or are symbols, which each have a meaning of their own.
fn few_letters(name: &str, mut letters: Vec<u8>, limits: TinyLimits) -> Option<String> {
    let (all, wanted) = (letters.len(), limits.values as usize);
    letters.retain(u8::is_ascii_alphanumeric);
    letters.sort_by_key(|letter| !letter.is_ascii_lowercase());
    let few = letters.get(..wanted).filter(|_| all > wanted)?;
    Some(format!("{name}=[{}]", String::from_utf8_lossy(few)))
}
