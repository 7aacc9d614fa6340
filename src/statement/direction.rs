//! In a statement that runs from right to left, keeps numbers, arrays, code and formulas running from left to right.

use std::sync::LazyLock;

use regex::Regex;
use unicode_script::{Script, UnicodeScript};

use super::node::{Node, SampleBox, TextStyle, plain_text};

const LANGUAGES: [&str; 10] = ["ar", "ckb", "dv", "fa", "he", "ps", "sd", "ug", "ur", "yi"];

fn is_right_to_left_script(script: Script) -> bool {
    use Script::{Adlam, Arabic, Hebrew, Nko, Syriac, Thaana};
    matches!(script, Arabic | Hebrew | Thaana | Syriac | Nko | Adlam)
}

pub fn is_right_to_left_letter(letter: char) -> bool {
    is_right_to_left_script(letter.script())
}

/// By the tag's script, as in `az-Arab`, or else by its language.
pub fn is_right_to_left(tag: &str) -> bool {
    let mut parts = tag.split('-');
    let language = parts.next().unwrap_or(tag);
    parts.find_map(Script::from_short_name).map_or(LANGUAGES.contains(&language), is_right_to_left_script)
}

/// An expression of numbers, Latin words and brackets, such as `-44`, `100 000`, `1 + 2` or `[3, 2, 1]`.
static EXPRESSION: LazyLock<Regex> = LazyLock::new(|| {
    let inner = r"[[ -~−×·≤≥≠…\u{202f}]--[()\[\]{}]]";
    let brackets = (0..3).fold(inner.to_owned(), |within, _| format!(r"[(\[{{](?:{inner}|{within})*[)\]}}]"));
    let operand = format!(r"(?:[A-Za-z0-9_]+(?:[.,\u{{202f}}][0-9]+)*|{brackets})");
    let operator = r"[-−+*/×·=<>≤≥≠^%! ]";
    // A list of bare numbers runs with the sentence, while Latin words keep their own commas.
    let pattern =
        format!("[A-Za-z](?:(?:{operator}|[,.:;'])*{operand})*|[-−+]?{operand}(?:{operator}*{operand})*");
    Regex::new(&pattern).expect("it is a valid pattern")
});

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

fn isolate(nodes: &mut Vec<Node>) {
    let breaks_line = |node: &Node| match node {
        Node::Formula(formula) => formula.is_display,
        _ => node.is_block() || matches!(node, Node::LineBreak | Node::Picture(_)),
    };
    if !nodes.is_empty() && !nodes.iter().any(breaks_line) && !has_own_letters(&plain_text(&*nodes)) {
        *nodes = vec![left_to_right(std::mem::take(nodes))];
        return;
    }
    for mut node in std::mem::take(nodes) {
        match node {
            Node::Text(text) => nodes.extend(isolate_expressions(&text)),
            Node::Code(_) | Node::Formula(_) if !breaks_line(&node) => nodes.push(left_to_right(vec![node])),
            _ => {
                isolate_within(&mut node);
                nodes.push(node);
            }
        }
    }
}

fn isolate_expressions(text: &str) -> Vec<Node> {
    let (mut nodes, mut done) = (Vec::new(), 0);
    for found in EXPRESSION.find_iter(text) {
        // A hyphen that joins a prefix to a number is no minus.
        let is_prefixed =
            found.as_str().starts_with('-') && text[..found.start()].ends_with(is_right_to_left_letter);
        let start = found.start() + usize::from(is_prefixed);
        nodes.push(Node::Text(text[done..start].to_owned()));
        nodes.push(left_to_right(vec![Node::Text(text[start..found.end()].to_owned())]));
        done = found.end();
    }
    nodes.push(Node::Text(text[done..].to_owned()));
    nodes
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
        ] {
            let isolated =
                isolate_expressions(text).into_iter().filter(|node| matches!(node, Node::Styled(..)));
            assert_eq!(isolated.map(|node| node.plain_text()).collect::<Vec<_>>(), expected);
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
