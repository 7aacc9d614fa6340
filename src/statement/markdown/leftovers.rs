//! What looks like markup, and would be printed as it was typed.

use std::sync::LazyLock;

use regex::bytes::Regex;

use super::scan::Mistake;

/// A pattern, what it finds, and the cure.
const LEFTOVERS: [(&str, &str, &str); 13] = [
    (
        r"\{#[A-Za-z][-\w]*\}|\[!(?:NOTE|TIP|IMPORTANT|WARNING|CAUTION)\]",
        "markup of another tool",
        "remove it",
    ),
    (
        r"\*\*+|(?:^|[ (\x01])[*_]+[A-Za-z\x01\x80-\xff]|\b__|__\b",
        "a mark of emphasis",
        "close it, with no space inside its marks",
    ),
    (r"~~", "a mark for struck text", "remove it"),
    (r"`+", "a mark of code", "close it with as many backticks"),
    (
        r"^ *\| .*\| *$|^\|.*\|\n\||^ *\|.*\|.*\|.*\| *$|-{3}:? *\||\| *:?-{3}",
        "a part of a table",
        "give the table a line of dashes with as many cells as its header, and an empty line before it",
    ),
    (r"</[A-Za-z]|<(?:img|div|pre|br|span|table)\b|<!-", "a tag", "end it with `>`"),
    (r"-->", "the end of a comment", "start it with `<!--`; an arrow is `$\\to$`"),
    (
        r"&#?[A-Za-z0-9]{2,31};|&(?:nbsp|amp|lt|gt)\b",
        "an entity that HTML does not have",
        "correct it, or type the sign itself",
    ),
    (r"\{\{[ A-Za-z_]+\}?|\{[A-Za-z_]+\}\}", "a placeholder", "write it as `{{N}}`"),
    (r"[\^_]\{", "LaTeX outside any formula", "put it between dollar signs"),
    (
        r"!\[[^\]\n]*\]|\]\((?:https?:|[^)\n]*\.(?:png|jpe?g|svg))",
        "a picture or a link",
        "write a picture as `![description](file.png){width=5cm}`, with `%20` for a space",
    ),
    (r"\[\^[A-Za-z0-9]+\]", "a footnote", "put the note in the text"),
    (r"^#{2,}[^#\s]|^#[A-Z\x80-\xff]", "a heading", "put a space after its `#`"),
];

const NAMES_OF_GCC: [&str; 3] = ["__int128", "__builtin", "__gcd"];

/// These are found before Markdown is read, so only a plain text can have them.
const IN_PLAIN_TEXT: &str = r"\$[^$]+\$|\\[A-Za-z(\[]|<[A-Za-z][^<>]*>";

fn compiled(pattern: &str) -> Regex {
    Regex::new(&format!("(?m-u){pattern}")).expect("it is a valid pattern")
}

/// `prose` is a source in which all but its text has been masked.
pub fn find(prose: &[u8]) -> impl Iterator<Item = Mistake> {
    static ANY: LazyLock<Regex> =
        LazyLock::new(|| compiled(&LEFTOVERS.map(|(pattern, ..)| format!("({pattern})")).join("|")));
    ANY.captures_iter(prose).filter_map(|found| {
        let (index, part) =
            found.iter().skip(1).enumerate().find_map(|(index, part)| Some((index, part?)))?;
        let (_, what, cure) = LEFTOVERS[index];
        let from_mark = prose[part.start()..].trim_ascii_start();
        if NAMES_OF_GCC.iter().any(|name| from_mark.starts_with(name.as_bytes())) {
            return None;
        }
        Some(Mistake {
            range: part.range(),
            message: format!("this looks like {what}, and would be printed as it is typed"),
            help: format!("{cure}; to print a sign itself, put a backslash before it or write it as code"),
        })
    })
}

/// The first thing like markup in a text that is printed as it is, such as a title in `package.toml`.
pub fn markup_in(text: &str) -> Option<String> {
    static OTHER: LazyLock<Regex> = LazyLock::new(|| compiled(IN_PLAIN_TEXT));
    if !text.contains(|letter: char| letter.is_ascii_punctuation()) {
        return None;
    }
    let range = OTHER
        .find(text.as_bytes())
        .map(|found| found.range())
        .or_else(|| Some(find(text.as_bytes()).next()?.range))?;
    Some(text[text.floor_char_boundary(range.start)..text.ceil_char_boundary(range.end)].to_owned())
}
