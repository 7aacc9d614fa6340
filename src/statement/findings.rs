//! What `check` says of statements that build.

use std::collections::HashSet;

use regex::regex;

use super::compose::Statement;
use super::node::{Node, plain_text};
use super::placeholders;
use crate::diagnostic::{Diagnostic, Level, Subject, some_of};
use crate::ids::Scope;
use crate::notation::{Constants, Worded};
use crate::package::{Content, Origin, Test};

/// Smaller bounds are often said in words, as "positive".
const LEAST_SOUGHT: f64 = 10.0;
/// The same for one line of wording that has numbers.
const LEAST_IN_WORDING: f64 = 2.0;

/// `statements` are a statement's or an editorial's languages, the primary one first.
pub fn findings(statements: &[Statement]) -> Vec<Diagnostic> {
    let written: Vec<&Statement> = statements.iter().filter(|own| own.is_markdown()).collect();
    let primary = statements.first().filter(|first| first.is_markdown());
    let lacking = primary
        .iter()
        .flat_map(|primary| written.iter().filter_map(|other| lacking_placeholders(primary, other)));
    let mut found: Vec<Diagnostic> = lacking.collect();
    for statement in written.iter().filter(|own| !own.is_editorial) {
        let typed = numbers_in(&plain_text(statement.nodes()));
        found.extend(omitted_sections(statement, &typed));
        found.extend(omitted_bounds(statement, &typed));
        found.extend(omitted_settings(statement, &typed));
    }
    found.extend(statements.iter().filter(|own| !own.is_editorial).flat_map(stale_wordings));
    found
}

fn has(statement: &Statement, placeholder: &str) -> bool {
    statement.placeholders.iter().any(|own| own == placeholder)
}

fn is_among(typed: &[f64], value: f64, slack: f64) -> bool {
    typed.iter().any(|number| (number - value).abs() <= slack + value * 1e-12)
}

/// Its bounds of at least `least` that are not among `typed`, each with the constraint's text.
fn unstated(worded: &Worded, typed: &[f64], least: f64) -> Vec<String> {
    // A strict bound may be stated with the number beside it.
    let is_strict = worded.written.replace("<=", "").replace(">=", "").contains(['<', '>']);
    let is_missing = |bound: &String| {
        let size = bound.parse::<f64>().map_or(0.0, f64::abs);
        size >= least && !is_among(typed, size, if is_strict { 1.0 } else { 0.0 })
    };
    let bounds = worded.bounds.iter().map(ToString::to_string);
    bounds.filter(is_missing).map(|bound| format!("{bound} (`{}`)", worded.written)).collect()
}

/// Words that have numbers must have the bounds. Those that have none may leave them to the rest of the statement.
fn stale_wordings(statement: &Statement) -> Vec<Diagnostic> {
    let of_statement = numbers_in(&plain_text(statement.nodes()));
    let mut found = Vec::new();
    for own in &statement.own_wordings {
        let typed = numbers_in(&own.printed);
        let (typed, least) = match typed.iter().any(|&number| number >= LEAST_IN_WORDING) {
            true => (&typed, LEAST_IN_WORDING),
            false if statement.is_markdown() => (&of_statement, LEAST_SOUGHT),
            false => continue,
        };
        let omitted: Vec<String> =
            own.replaced.iter().flat_map(|worded| unstated(worded, typed, least)).collect();
        if !omitted.is_empty() {
            let path = &statement.document.path.value;
            let warning = Diagnostic::warning(format!(
                "this wording for {path} never states the bound {}",
                some_of(&omitted, 6)
            ));
            let help = "correct it; a constant's placeholder, such as {{N}}, cannot go stale";
            found.push(
                warning.at(statement.package.source.place(&own.span)).about(Subject::File, [path]).help(help),
            );
        }
    }
    found
}

/// Whether the statement has the sample's input and answer in blocks of code, as the package gives them.
fn is_typed_in(statement: &Statement, sample: &Test) -> bool {
    let blocks: Vec<&Node> =
        statement.nodes().flat_map(Node::all).filter(|node| matches!(node, Node::CodeBlock(_))).collect();
    let is_there = |content: &Content| {
        let text = match content {
            Content::Text(text) => Ok(text.clone()),
            Content::File(path) => crate::text::read(&statement.package.root.join(&path.value)),
        };
        text.is_ok_and(|text| {
            blocks.iter().any(|block| block.plain_text().split_whitespace().eq(text.split_whitespace()))
        })
    };
    matches!(&sample.origin, Origin::Typed { content, .. } if is_there(content))
        && sample.answer.iter().all(is_there)
}

/// A package with no sample yet is a draft. An output-only task has no limits, and hands out its samples as files.
fn omitted_sections(statement: &Statement, typed: &[f64]) -> Option<Diagnostic> {
    let package = statement.package;
    let mut samples = package.tests.iter().filter(|test| test.group.is_none()).peekable();
    samples.peek().filter(|_| !package.is_output_only)?;
    let [time, memory] = [package.limits.base.time.as_secs_f64(), (package.limits.base.memory >> 20) as f64];
    let has_time = is_among(typed, time, 0.0) || is_among(typed, time * 1000.0, 0.0);
    let has_memory =
        is_among(typed, memory, 0.0) || (memory >= 1024.0 && is_among(typed, memory / 1024.0, 0.0));
    let has_limits = has(statement, "limits") || (has_time && has_memory);
    if let Some(sample) = samples.find(|sample| !has(statement, "samples") && !is_typed_in(statement, sample))
    {
        let also = if has_limits { "" } else { ", nor the limits" };
        let help = "write {{limits}} and {{samples}}; [typesetting.shown] shows a sample otherwise than it is judged";
        let finding = warning(statement, format!("does not show the sample {}{also}", sample.name));
        return Some(Diagnostic { level: Level::Error, ..finding.help(help) });
    }
    let help = "write {{limits}}; if the judge prints them itself, waive this";
    (!has_limits).then(|| warning(statement, "does not state the limits".to_owned()).help(help))
}

/// The checker's tolerance, and the numbers by which the subtasks' referees differ, such as the most queries.
fn omitted_settings(statement: &Statement, typed: &[f64]) -> Option<Diagnostic> {
    let package = statement.package;
    let tolerances = placeholders::with_tolerance(&Constants::new(), package);
    let mut settings: Vec<(String, String)> =
        tolerances.values().map(|value| (value.to_string(), "the checker's tolerance".to_owned())).collect();
    settings.retain(|(value, _)| value != "0");
    settings.dedup();
    for (id, subtask) in package.subtasks.iter_enumerated() {
        let is_everywhere = |word: &&String| {
            package
                .subtasks
                .iter()
                .all(|own| own.interactor_args.contains(word) || own.checker_args.contains(word))
        };
        let own =
            subtask.interactor_args.iter().chain(&subtask.checker_args).filter(|word| !is_everywhere(word));
        let numbers = own.filter(|word| word.parse::<f64>().is_ok_and(|value| value >= LEAST_SOUGHT));
        settings.extend(
            numbers.map(|word| (word.clone(), format!("an argument of {}", package.describe_subtask(id)))),
        );
    }
    settings.retain(|(value, _)| value.parse().is_ok_and(|value| !is_among(typed, value, 0.0)));
    let omitted = some_of(settings.iter().map(|(value, what)| format!("{value} ({what})")), 6);
    let help = "correct it; {{tolerance}} and the placeholders of constants cannot go stale";
    (!settings.is_empty()).then(|| warning(statement, format!("never states {omitted}")).help(help))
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

fn omitted_bounds(statement: &Statement, typed: &[f64]) -> Option<Diagnostic> {
    let package = statement.package;
    let declaration = package.declaration.as_ref()?;
    let (notation, is_seen) =
        (&declaration.notation, |text: &str| declaration.all_seen().any(|seen| seen.trim() == text));
    let task = (!has(statement, "constraints")).then_some((Scope::Task, &package.constants));
    let subtasks = package.subtasks.iter_enumerated().map(|(id, subtask)| (id.into(), &subtask.constants));
    let mut omitted = Vec::new();
    for (scope, constants) in task.into_iter().chain(subtasks.filter(|_| !has(statement, "subtasks"))) {
        for worded in notation.constraints_in_words(scope, constants, &statement.words.style()) {
            if !is_seen(&worded.written) {
                omitted.extend(unstated(&worded, typed, LEAST_SOUGHT));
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
    let single = regex!(r"\d+(?:[.,]\d+)?(?:[eE]-?\d+)?|\d+");
    let power = regex!(
        r"(?:(\d+(?:[.,]\d+)?)\s*(?:\\cdot|\\times|[*x·⋅×])\s*)?(\d+)\s*\^\s*([-−]?\d+)(?:\s*([-+−])\s*(\d+))?"
    );
    let value = |digits: &str| digits.replace(',', ".").replace('−', "-").parse::<f64>().unwrap_or(0.0);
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
