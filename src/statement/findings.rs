//! What `check` says of statements that build.

use std::collections::HashSet;

use regex::regex;

use super::compose::Statement;
use super::node::plain_text;
use crate::diagnostic::{Diagnostic, Subject, some_of};
use crate::ids::Scope;
use crate::notation::Number;

/// Smaller bounds are often said in words, as "positive".
const LEAST_SOUGHT: f64 = 10.0;

/// `statements` are a statement's or an editorial's languages, the primary one first.
pub fn findings(statements: &[Statement]) -> Vec<Diagnostic> {
    let written: Vec<&Statement> = statements.iter().filter(|own| own.is_markdown()).collect();
    let primary = statements.first().filter(|first| first.is_markdown());
    let lacking = primary
        .iter()
        .flat_map(|primary| written.iter().filter_map(|other| lacking_placeholders(primary, other)));
    let omitted = written.iter().filter(|own| !own.is_editorial).filter_map(|own| omitted_bounds(own));
    lacking.chain(omitted).collect()
}

fn warning(statement: &Statement, what: String) -> Diagnostic {
    let path = &statement.document.path;
    let place = statement.package.source.place(&path.span);
    Diagnostic::warning(format!("{} {what}", path.value)).at(place).about(Subject::File, [&path.value])
}

fn lacking_placeholders(primary: &Statement, other: &Statement) -> Option<Diagnostic> {
    let mut known: HashSet<&String> = other.placeholders.iter().collect();
    let lacking = primary.placeholders.iter().filter(|name| known.insert(name));
    let names = some_of(lacking.map(|name| format!("{{{{{name}}}}}")), 10);
    let help = "a number that is typed goes stale; use the same placeholders in every language";
    (!names.is_empty()).then(|| {
        warning(other, format!("lacks {names}, which {} has", primary.document.path.value)).help(help)
    })
}

fn omitted_bounds(statement: &Statement) -> Option<Diagnostic> {
    let package = statement.package;
    let (notation, typed) =
        (&package.declaration.as_ref()?.notation, numbers_in(&plain_text(&statement.body)));
    let has = |name: &str| statement.placeholders.iter().any(|own| own == name);
    let task = (!has("constraints")).then_some((Scope::Task, &package.constants));
    let subtasks = package.subtasks.iter_enumerated().map(|(id, subtask)| (id.into(), &subtask.constants));
    let mut omitted = Vec::new();
    for (scope, constants) in task.into_iter().chain(subtasks.filter(|_| !has("subtasks"))) {
        for worded in notation.constraints_in_words(scope, constants, &statement.words.style()) {
            // A strict bound may be stated with the number beside it.
            let is_strict = worded.written.replace("<=", "").replace(">=", "").contains(['<', '>']);
            let slack = if is_strict { 1.0 } else { 0.0 };
            let is_missing = |bound: &&Number| {
                let size = bound.to_string().parse::<f64>().map_or(0.0, f64::abs);
                size >= LEAST_SOUGHT
                    && typed.iter().all(|number| (number - size).abs() > slack + size * 1e-12)
            };
            for bound in worded.bounds.iter().filter(is_missing) {
                omitted.push(format!("{bound} (`{}`)", worded.written));
            }
        }
    }
    let help = "correct it, or write {{constraints}} and {{subtasks}}, which cannot go stale";
    (!omitted.is_empty())
        .then(|| warning(statement, format!("never states the bound {}", some_of(&omitted, 6))).help(help))
}

/// Every value that the text may mean, in the ways that authors write numbers.
fn numbers_in(text: &str) -> Vec<f64> {
    let superscripts = "⁰¹²³⁴⁵⁶⁷⁸⁹";
    let plain = |letter: char| {
        superscripts
            .chars()
            .position(|own| own == letter)
            .map_or(letter.to_string(), |digit| format!("^{digit}"))
    };
    let text: String = text.replace(['{', '}'], "").chars().map(plain).collect();
    let text = regex!(r"(\^\d)\^").replace_all(&text, "$1");
    let grouped = regex!(r"\d{1,3}(?:(?:\\[,;: ]|[ ,.'_~\u{a0}\u{2009}\u{202f}])\d{3})+\b");
    let single = regex!(r"\d+(?:[.,]\d+)?(?:[eE]\d+)?|\d+");
    let power = regex!(
        r"(?:(\d+(?:[.,]\d+)?)\s*(?:\\cdot|\\times|[*x·⋅×])\s*)?(\d+)\s*\^\s*(\d+)(?:\s*([-+−])\s*(\d+))?"
    );
    let value = |digits: &str| digits.replace(',', ".").parse::<f64>().unwrap_or(0.0);
    let mut numbers: Vec<f64> = single.find_iter(&text).map(|found| value(found.as_str())).collect();
    numbers.extend(text.split(|letter: char| !letter.is_ascii_digit()).map(value));
    for found in grouped.find_iter(&text) {
        numbers.push(value(&found.as_str().replace(|letter: char| !letter.is_ascii_digit(), "")));
    }
    for found in power.captures_iter(&text) {
        let product = found.get(1).map_or(1.0, |factor| value(factor.as_str()))
            * value(&found[2]).powf(value(&found[3]));
        let sign = if found.get(4).is_some_and(|sign| sign.as_str() == "+") { 1.0 } else { -1.0 };
        numbers.extend([product, product + sign * found.get(5).map_or(0.0, |term| value(term.as_str()))]);
    }
    numbers
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_number_is_known_however_it_is_written() {
        for text in
            ["300000", r"300\,000", "300 000.", "300{,}000", r"3 \cdot 10^{5}", "3·10⁵", "3e5", "1,300000"]
        {
            assert!(super::numbers_in(text).contains(&300_000.0), "{text}");
        }
        assert!(!super::numbers_in("30 000 and 3 000 000").contains(&300_000.0));
    }
}
