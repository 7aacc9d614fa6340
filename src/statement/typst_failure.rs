//! Turns Typst's errors into ones about the author's source.

use regex::regex;
use unicode_script::{Script, UnicodeScript};

use super::compose::Statement;
use super::node::Node;
use super::typst_program::FONT_PATHS;
use crate::diagnostic::{Diagnostic, Place};

const NO_FONT: &str = "could not be displayed";

/// `words` are all that Typst printed.
pub fn explain(statement: &Statement, words: &str, ending: &str) -> Vec<Diagnostic> {
    let refusals = regex!(r"(?m)olympack-layout ([0-9]+) (wide|high) ?(.*)$").captures_iter(words);
    let mut faults: Vec<Diagnostic> = Vec::new();
    for refusal in refusals {
        let fault = overflow(statement, refusal[1].parse().unwrap_or(0), &refusal[2] == "wide", &refusal[3]);
        if faults.iter().all(|earlier| earlier.place != fault.place) {
            faults.push(fault);
        }
    }
    if faults.is_empty() {
        faults.push(missing_font(statement, words).unwrap_or_else(|| {
            let message = format!("Typst could not set {}: it {ending}", statement.document.path.value);
            let help = "correct that; Typst gets no packages, and no file outside this one";
            Diagnostic::error(message).output(words).help(help).at(listing(statement))
        }));
    }
    faults
}

/// Where `package.toml` names the statement.
fn listing(statement: &Statement) -> Place {
    statement.package.source.place(&statement.document.path.span)
}

/// Where `text` first stands within the block numbered `part`, or else where that block does.
fn place_in_block(statement: &Statement, part: usize, text: &str) -> Place {
    let range = match part.checked_sub(1).map(|index| statement.body.get(index)) {
        Some(Some(block)) => block.range.clone(),
        None if statement.is_markdown() => 0..statement.source.len(),
        _ => return listing(statement),
    };
    let start = statement.source[range.clone()]
        .find(text)
        .filter(|_| !text.is_empty())
        .map(|offset| range.start + offset);
    let range = start.map_or(range, |start| start..start + text.len());
    Place::in_text(&statement.document.path, &statement.source, range)
}

fn overflow(statement: &Statement, part: usize, is_wide: bool, text: &str) -> Diagnostic {
    let is_table = part
        .checked_sub(1)
        .and_then(|index| statement.body.get(index))
        .is_some_and(|block| matches!(block.node, Node::Table { .. }));
    let (message, help) = match (is_wide, is_table) {
        (true, true) => (
            format!("`{text}` is wider than its column in the PDF"),
            "give the table fewer columns, or shorter cells",
        ),
        (true, false) => (
            format!("`{text}` starts a word or a formula that is wider than a line of the PDF"),
            "break it: a formula with `aligned` and `\\\\`, and a long string by putting it in a block of code",
        ),
        (false, _) => (
            "this runs off the foot of the PDF's page".to_owned(),
            "split it; a template of your own must let a long sample or table break, as the built-in one does",
        ),
    };
    Diagnostic::error(message).help(help).at(place_in_block(statement, part, text))
}

fn missing_font(statement: &Statement, words: &str) -> Option<Diagnostic> {
    let letters = words
        .lines()
        .filter(|line| line.contains(NO_FONT))
        .flat_map(str::chars)
        .filter(|letter| !letter.is_ascii());
    let letter =
        letters.min_by_key(|letter| matches!(letter.script(), Script::Common | Script::Inherited))?;
    let script = match letter.script() {
        Script::Han => "the Han script (Chinese)".to_owned(),
        Script::Common | Script::Inherited | Script::Unknown => "a sign".to_owned(),
        other => format!("the {} script", other.full_name()),
    };
    let place = if statement.source.contains(letter) {
        place_in_block(statement, 0, &letter.to_string())
    } else {
        listing(statement)
    };
    let message =
        format!("no font here has {script}, which {} uses: `{letter}`", statement.document.path.value);
    Some(
        Diagnostic::error(message)
            .help(format!("install one, such as a Noto font, or name its folder in {FONT_PATHS}"))
            .at(place),
    )
}
