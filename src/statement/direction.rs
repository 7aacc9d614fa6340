//! In a statement that runs from right to left, keeps numbers, arrays, code and formulas running from left to right.

use std::ops::Range;

use regex::regex;
use unicode_script::{Script, UnicodeScript};

use super::node::{Node, SampleBox, TextStyle};

/// In the text of a line, these stand for a node that is no text: one that runs from left to right, and any other.
const OPERAND: char = '\u{fffc}';
const BARRIER: char = 'א';
const BRACKETS: [(char, char); 3] = [('(', ')'), ('[', ']'), ('{', '}')];
const QUOTES: [(char, char); 4] = [('"', '"'), ('\'', '\''), ('“', '”'), ('«', '»')];
const PUNCTUATION: &str = ",.;:!?،؛؟";
const LANGUAGES: [&str; 10] = ["ar", "ckb", "dv", "fa", "he", "ps", "sd", "ug", "ur", "yi"];

fn is_right_to_left_script(script: Script) -> bool {
    use Script::{Adlam, Arabic, Hebrew, Nko, Syriac, Thaana};
    matches!(script, Arabic | Hebrew | Thaana | Syriac | Nko | Adlam)
}

pub fn is_right_to_left_letter(letter: char) -> bool {
    letter.is_alphabetic() && is_right_to_left_script(letter.script())
}

/// By the tag's script, as in `az-Arab`, or else by its language.
pub fn is_right_to_left(tag: &str) -> bool {
    let mut parts = tag.split('-');
    let language = parts.next().unwrap_or(tag);
    parts.find_map(Script::from_short_name).map_or(LANGUAGES.contains(&language), is_right_to_left_script)
}

fn left_to_right(nodes: Vec<Node>) -> Node {
    Node::Styled(TextStyle::LeftToRight, nodes)
}

fn has_own_letters(text: &str) -> bool {
    text.chars().any(is_right_to_left_letter)
}

pub fn isolate_within(node: &mut Node) {
    let is_foreign = !has_own_letters(&node.plain_text());
    match node {
        Node::Styled(TextStyle::LeftToRight, _) => {}
        Node::Table { is_left_to_right, .. } if is_foreign => *is_left_to_right = true,
        Node::Styled(_, nodes) | Node::Link { text: nodes, .. } | Node::Quote(nodes) => isolate(nodes),
        Node::Paragraph(nodes) | Node::Centered(nodes) | Node::Heading(_, nodes) => isolate(nodes),
        Node::List { items, .. } => items.iter_mut().for_each(isolate),
        Node::Table { rows, .. } => rows.iter_mut().flatten().for_each(isolate),
        Node::Limits(rows) | Node::Sample(SampleBox { rows, .. }) => {
            rows.iter_mut().flatten().for_each(isolate)
        }
        _ => {}
    }
}

fn breaks_line(node: &Node) -> bool {
    match node {
        Node::Formula(formula) => formula.is_display,
        _ => node.is_block() || matches!(node, Node::LineBreak | Node::Picture(_)),
    }
}

fn isolate(nodes: &mut Vec<Node>) {
    let stand_in = |node: &Node| match node {
        Node::Text(text) => text.clone(),
        Node::Code(_) | Node::Formula(_) if !breaks_line(node) => OPERAND.to_string(),
        _ if breaks_line(node) || has_own_letters(&node.plain_text()) => BARRIER.to_string(),
        _ => OPERAND.to_string(),
    };
    let line: String = nodes.iter().map(stand_in).collect();
    let ranges = if has_own_letters(&line) {
        expressions(&line)
    } else {
        Vec::from_iter((!line.is_empty()).then_some(0..line.len()))
    };
    let (mut ranges, mut at, mut within) = (ranges.into_iter().peekable(), 0, Vec::new());
    for mut node in std::mem::take(nodes) {
        let end = at + stand_in(&node).len();
        if line[at..end].starts_with(BARRIER) {
            isolate_within(&mut node);
        }
        // A text is cut where an expression starts or ends.
        while at < end {
            let is_within = ranges.peek().is_some_and(|range| range.start <= at);
            let cut =
                ranges.peek().map_or(end, |range| if is_within { range.end } else { range.start }).min(end);
            let part = match &node {
                Node::Text(_) if is_within => Node::Text(with_ordered_digits(&line[at..cut])),
                Node::Text(_) => Node::Text(line[at..cut].to_owned()),
                other => other.clone(),
            };
            if is_within {
                within.push(part)
            } else {
                nodes.push(part)
            }
            if ranges.next_if(|range| range.end == cut).is_some() {
                nodes.push(left_to_right(std::mem::take(&mut within)));
            }
            at = cut;
        }
    }
}

/// Numbers in Arabic digits run from right to left among themselves, unless a mark of direction stands between them.
fn with_ordered_digits(text: &str) -> String {
    regex!("[٠-٩]+(?:[٫٬][٠-٩]+)*").replace_all(text, "$0\u{200e}").into_owned()
}

/// A title with Unicode's isolates around its expressions.
pub fn isolate_text(text: &str) -> String {
    let mut isolated = text.to_owned();
    for range in expressions(text).into_iter().rev().filter(|_| has_own_letters(text)) {
        isolated
            .replace_range(range.clone(), &format!("\u{2066}{}\u{2069}", with_ordered_digits(&text[range])));
    }
    isolated
}

/// `code` with each word of a right-to-left script put through `isolate`, so that the words keep their order.
pub fn words_in_order(code: &str, isolate: impl Fn(&str) -> String) -> String {
    if !has_own_letters(code) {
        return code.to_owned();
    }
    let word = |found: &regex::Captures| {
        if has_own_letters(&found[0]) { isolate(&found[0]) } else { found[0].to_owned() }
    };
    regex!(r"\S+").replace_all(code, word).into_owned()
}

/// The length of the brackets or the quotation that `text` starts with, if they close before any right-to-left letter.
fn enclosed(text: &str) -> Option<usize> {
    let first = text.chars().next()?;
    let letters = text.char_indices().take(400).take_while(|&(_, letter)| !is_right_to_left_letter(letter));
    if let Some(&(_, closing)) = QUOTES.iter().find(|(opening, _)| *opening == first) {
        return letters.skip(1).find(|&(_, letter)| letter == closing).map(|(at, _)| at + closing.len_utf8());
    }
    let mut depth = 0;
    for (at, letter) in letters {
        depth += i32::from(BRACKETS.iter().any(|pair| pair.0 == letter))
            - i32::from(BRACKETS.iter().any(|pair| pair.1 == letter));
        if depth <= 0 {
            return Some(at + letter.len_utf8()).filter(|_| at > 0);
        }
    }
    None
}

/// The parts of a right-to-left line that run from left to right, such as `-44`, `12:30`, `C++` or `[3, 2, 1]`.
///
/// Punctuation and a space end such a part, so a list of bare numbers runs with its sentence. Latin words keep their commas.
fn expressions(line: &str) -> Vec<Range<usize>> {
    let (mut found, mut at) = (Vec::new(), 0);
    // Its start, the end of what it surely holds, and whether that is more than signs.
    let mut open: Option<(Range<usize>, bool)> = None;
    let mut close = |open: &mut Option<(Range<usize>, bool)>| {
        found.extend(open.take().filter(|own| own.1).map(|own| own.0))
    };
    while let Some(letter) = line[at..].chars().next() {
        let (before, rest) = (&line[..at], &line[at + letter.len_utf8()..]);
        let follows_word = before.ends_with(is_right_to_left_letter);
        let is_loose =
            rest.chars().next().is_none_or(|next| next.is_whitespace() || is_right_to_left_letter(next));
        let is_latin = |text: &str| text.starts_with(|own: char| own.is_ascii_alphabetic());
        let joins_latin =
            before.ends_with(|own: char| own.is_ascii_alphabetic()) && is_latin(rest.trim_start());
        let is_quote = QUOTES.iter().any(|pair| pair.0 == letter || pair.1 == letter);
        let whole = enclosed(&line[at..]).filter(|_| !(is_quote && before.ends_with(char::is_alphanumeric)));
        let end = at + whole.unwrap_or(letter.len_utf8());
        let is_operand = whole.is_some() || letter == OPERAND || letter.is_alphanumeric();
        let is_unpaired = !is_operand
            && !joins_latin
            && (is_quote || BRACKETS.iter().any(|pair| pair.0 == letter || pair.1 == letter));
        let is_punctuation = PUNCTUATION.contains(letter);
        // A dash between spaces belongs to an expression only if that goes on. A hyphen that joins a word is no minus.
        let is_tentative = !is_operand
            && (letter.is_whitespace()
                || is_punctuation
                || (is_loose && before.ends_with(' '))
                || (letter == '-' && (follows_word || is_loose)));
        match &mut open {
            _ if is_right_to_left_letter(letter)
                || is_unpaired
                || (is_punctuation && is_loose && !joins_latin) =>
            {
                close(&mut open)
            }
            _ if is_tentative => {}
            Some((range, has_operand)) => (range.end, *has_operand) = (end, *has_operand || is_operand),
            None => open = Some((at..end, is_operand)),
        }
        at = end;
    }
    close(&mut open);
    found
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn expressions_are_isolated_and_sentences_are_not() {
        for (text, expected) in [
            ("מערך [[3, 2], [1]] וגם -44.", vec!["[[3, 2], [1]]", "-44"]),
            ("עד 100 000, (כלומר 1 + 2)", vec!["100 000", "1 + 2"]),
            ("הם 1, 2 ו-3", vec!["1", "2", "3"]),
            ("הדפס Hello, world או a[i].", vec!["Hello, world", "a[i]"]),
            ("ב 12:30 ב 1..10 ב C++ ב 6 ÷ 2 - ב", vec!["12:30", "1..10", "C++", "6 ÷ 2"]),
            ("\"שלום\", \"(()\" או \"#..\"", vec!["\"(()\"", "\"#..\""]),
            ("آرایه [۳، ۲] و ۱۰۰ ۰۰۰", vec!["[۳، ۲]", "۱۰۰ ۰۰۰"]),
        ] {
            assert_eq!(expressions(text).into_iter().map(|range| &text[range]).collect::<Vec<_>>(), expected);
        }
    }

    #[test]
    fn a_script_in_the_tag_decides() {
        assert_eq!(
            ["he", "az-Arab-IR", "sd-Deva", "zh-Hans-CN"].map(is_right_to_left),
            [true, true, false, false]
        );
    }
}
