//! Text that Markdown reads as markup though its author hardly meant that, so that some of it would not be printed.

use std::ops::Range;

use pulldown_cmark::{CodeBlockKind, Event, Tag};
use regex::regex;

use super::leftovers::markup_in;
use super::scan::{Mistake, is_unspaced};

/// The event is at `range` of `source`.
pub fn find(source: &str, event: &Event, range: Range<usize>) -> Option<Mistake> {
    let (before, text, after) = (&source[..range.start], &source[range.clone()], &source[range.end..]);
    let (message, help) = match event {
        Event::Start(Tag::Emphasis | Tag::Strong) if are_plain_signs(before, text) => (
            "these signs are read as emphasis, and not printed",
            "write them as code or in a formula, or put a backslash before each; `<i>` and `<b>` work within a word",
        ),
        Event::Code(code)
            if (text.starts_with("``") && code.contains("''"))
                || (code.contains("' ") && after.starts_with(char::is_alphanumeric)) =>
        {
            ("these quotation marks of LaTeX are read as code", "type the marks themselves, as in “this”")
        }
        Event::Start(Tag::CodeBlock(CodeBlockKind::Indented)) if markup_in(text).is_some() => (
            "this is indented, so it is read as code, and its markup would be printed",
            "take the indentation away, or put real code between lines of ```",
        ),
        Event::Start(Tag::List(None))
            if interrupts_sentence(before)
                && regex!(r"^ *[-+] [^\n]*(?:\n[^-+\n][^\n]*)*\s*$").is_match(text) =>
        {
            (
                "this line is read as a list, and its sign is not printed",
                "join it to the line above, or leave an empty line before a list",
            )
        }
        Event::Start(Tag::BlockQuote(_)) if interrupts_sentence(before) => (
            "this line is read as a quotation, and its `>` is not printed",
            "join it to the line above, or leave an empty line before a quotation",
        ),
        Event::Start(Tag::Heading { level, .. })
            if regex!(r" (#+)\s*$").captures(text).is_some_and(|end| end[1].len() != *level as usize) =>
        {
            ("the `#` that ends this heading is not printed", "write it as `\\#`")
        }
        Event::Rule if before.is_empty() && regex!(r"^[\w-]+:").is_match(after) => (
            "a statement cannot start with a block of settings",
            "remove it; the title is a first heading, `# Title`",
        ),
        _ => return None,
    };
    Some(Mistake { range, message: message.to_owned(), help: help.to_owned() })
}

/// As in `2*3*4`, `2**10 and 3**5` or `'*' and '*'`. `text` has the marks around it.
fn are_plain_signs(before: &str, text: &str) -> bool {
    let (within, previous) = (text.trim_matches(['*', '_']), before.chars().next_back());
    let is_operand =
        |letter: char| (letter.is_alphanumeric() && !is_unspaced(letter)) || ")]}$".contains(letter);
    let is_single = !text[1..].starts_with(['*', '_']);
    let is_short_factor = is_single && previous.is_some_and(is_unspaced) && within.chars().count() == 1;
    // In a script with no spaces, emphasis may well follow a formula or a number directly.
    let follows_operand = previous.is_some_and(is_operand) && !within.contains(is_unspaced);
    let closes_something =
        |first: char| ",;)]/”’」".contains(first) || ("'\"".contains(first) && previous == Some(first));
    follows_operand || is_short_factor || within.starts_with(closes_something)
}

/// Whether the line before has text that does not end a sentence or lead up to a list.
fn interrupts_sentence(before: &str) -> bool {
    let mut lines = before.rsplit('\n');
    let (start, previous) = (lines.next().unwrap_or_default(), lines.next().unwrap_or_default().trim_end());
    let is_paragraph = !regex!(r"^\s*(?:[-+*>#]|[0-9]+\.|$)").is_match(previous);
    start.trim().is_empty()
        && is_paragraph
        && previous.ends_with(|last: char| last.is_alphanumeric() || "$)]".contains(last))
}
