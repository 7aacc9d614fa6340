//! Writes a document as our Markdown, in which all its text stays text.

use regex::regex;

use super::document::{
    Block, Document, Example, ExampleContent, Inline, Piece, Style, Table, is_only_pictures, plain_text,
};

/// What stands where the source has its examples.
#[derive(Clone, Copy, PartialEq)]
pub enum SamplesAs {
    /// They are the package's samples.
    Placeholder,
    /// They are typed in, as the source has them.
    Typed,
}

/// Where a line stands.
#[derive(Clone, Copy, PartialEq)]
enum Host {
    Paragraph,
    Heading,
    Cell,
}

impl Document {
    /// As the heading of the top level.
    pub fn title_as_markdown(&self) -> Option<String> {
        self.title
            .as_ref()
            .filter(|title| !title.is_empty())
            .map(|title| format!("# {}", line(title, Host::Heading)))
    }

    /// Without its title.
    pub fn markdown(&self, samples: SamplesAs) -> String {
        blocks(&self.blocks, samples)
    }
}

fn blocks(all: &[Block], samples: SamplesAs) -> String {
    let (mut parts, mut is_other_mark) = (Vec::new(), false);
    for own in all {
        // Markdown would join two lists that have the same mark.
        let part = block(own, samples, is_other_mark);
        if !part.is_empty() {
            is_other_mark = !is_other_mark && matches!(own, Block::List { .. });
            parts.push(part);
        }
    }
    parts.join("\n\n")
}

fn block(block: &Block, samples: SamplesAs, is_other_mark: bool) -> String {
    match block {
        Block::Paragraph { line: inlines, is_centered } => paragraph(inlines, *is_centered),
        Block::Heading(level, inlines) => {
            format!("{} {}", "#".repeat(level + 1), line(inlines, Host::Heading))
        }
        Block::Formula(latex) => format!("$${latex}$$"),
        Block::Code(code) => {
            let fence = "`".repeat(longest_run_of_backticks(code).max(2) + 1);
            format!("{fence}\n{code}\n{fence}")
        }
        Block::Quote(within) if within.is_empty() => String::new(),
        Block::Quote(within) => indented(&blocks(within, samples), "> ", "> "),
        Block::List { is_numbered, items } => list(items, *is_numbered, is_other_mark),
        Block::Table(Table { columns, has_header, rows }) => {
            let rows = rows.iter().map(|row| row.iter().map(|own| cell(own)).collect());
            table(columns, *has_header, rows.collect())
        }
        Block::Row(boxes) => row(boxes),
        Block::Examples(_) if samples == SamplesAs::Placeholder => "{{samples}}".to_owned(),
        Block::Examples(examples) => typed_examples(examples),
        Block::Rule => "***".to_owned(),
    }
}

fn paragraph(inlines: &[Inline], is_centered: bool) -> String {
    // A picture that stands alone is centred anyway.
    if is_centered && !(inlines.len() == 1 && is_only_pictures(inlines)) {
        format!("<center>{}</center>", line(inlines, Host::Paragraph))
    } else {
        line(inlines, Host::Paragraph)
    }
}

fn indented(text: &str, first: &str, others: &str) -> String {
    let lines = text.split('\n').enumerate().map(|(index, line)| {
        let start = if index == 0 { first } else { others };
        if line.is_empty() { start.trim_end().to_owned() } else { format!("{start}{line}") }
    });
    lines.collect::<Vec<_>>().join("\n")
}

fn list(items: &[Vec<Block>], is_numbered: bool, is_other_mark: bool) -> String {
    let item = |(number, item): (usize, &Vec<Block>)| {
        let mark = match (is_numbered, is_other_mark) {
            (true, false) => format!("{number}. "),
            (true, true) => format!("{number}) "),
            (false, false) => "- ".to_owned(),
            (false, true) => "* ".to_owned(),
        };
        indented(&blocks(item, SamplesAs::Typed), &mark, &" ".repeat(mark.len()))
    };
    let items: Vec<String> = (1..).zip(items).map(item).collect();
    items.join(if items.iter().any(|item| item.contains("\n\n")) { "\n\n" } else { "\n" })
}

/// Markdown's table always has a header, and an empty one is not printed.
fn table(columns: &[char], has_header: bool, mut rows: Vec<Vec<String>>) -> String {
    if !has_header {
        rows.insert(0, vec![String::new(); columns.len()]);
    }
    let rule = |side: &char| match side {
        'c' => ":-:",
        'r' => "--:",
        _ => "---",
    };
    rows.insert(1, columns.iter().map(rule).map(str::to_owned).collect());
    rows.iter().map(|cells| format!("| {} |", cells.join(" | "))).collect::<Vec<_>>().join("\n")
}

fn cell(within: &[Block]) -> String {
    let part = |block: &Block| match block {
        Block::Paragraph { line: inlines, .. } => line(inlines, Host::Cell),
        Block::Formula(latex) => format!("$${latex}$$"),
        Block::Code(code) => code_in_cell(code),
        Block::Row(boxes) => boxes.iter().map(|own| cell(own)).collect(),
        _ => unreachable!("`Block::fits_cell` admits no other block"),
    };
    within
        .iter()
        .map(part)
        .collect::<Vec<_>>()
        .join("<br>")
        .replace("</pre><br>", "</pre>")
        .replace("<br><pre>", "<pre>")
}

fn code_in_cell(code: &str) -> String {
    let start = if code.starts_with('\n') { "<br>" } else { "" };
    format!("<pre>{start}{}</pre>", as_html(code.trim_end()).replace('\n', "<br>"))
}

fn as_html(text: &str) -> String {
    let letter = |letter: char| match letter {
        '&' | '<' | '>' | '"' | '`' | '|' | '\\' => format!("&#{};", u32::from(letter)),
        _ => letter.to_string(),
    };
    text.chars().map(letter).collect()
}

/// They stay beside each other, unless one holds what a cell cannot.
fn row(boxes: &[Vec<Block>]) -> String {
    let lone_picture = |within: &Vec<Block>| match &within[..] {
        [Block::Paragraph { line, .. }] if is_only_pictures(line) => Some(line.clone()),
        _ => None,
    };
    if let Some(lines) = boxes.iter().map(lone_picture).collect::<Option<Vec<_>>>() {
        return paragraph(&lines.join(&Inline::plain(Piece::Space)), true);
    }
    if boxes.len() > 1 && boxes.iter().flatten().all(Block::fits_cell) {
        return table(&vec!['l'; boxes.len()], false, vec![boxes.iter().map(|own| cell(own)).collect()]);
    }
    boxes.iter().map(|within| blocks(within, SamplesAs::Typed)).collect::<Vec<_>>().join("\n\n")
}

/// A table for each.
fn typed_examples(examples: &[Example]) -> String {
    let one = |example: &Example| {
        let mut rows = vec![example.headings.iter().map(|heading| escaped(heading)).collect()];
        match &example.content {
            ExampleContent::Sides(sides) => rows.push(sides.iter().map(|side| code_in_cell(side)).collect()),
            ExampleContent::Interaction(lines) => {
                for turn in lines.chunk_by(|first, second| first.0 == second.0) {
                    let said =
                        code_in_cell(&turn.iter().map(|(_, line)| format!("{line}\n")).collect::<String>());
                    rows.push(if turn[0].0 { vec![String::new(), said] } else { vec![said, String::new()] });
                }
            }
        }
        table(&['l', 'l'], true, rows)
    };
    examples.iter().map(one).collect::<Vec<_>>().join("\n\n")
}

/// What a run of a line may stand in, the outermost first.
#[derive(Clone, Copy, PartialEq)]
enum Wrapper {
    Link,
    Tag(&'static str),
    Code,
}

const WRAPPERS: [Wrapper; 7] = [
    Wrapper::Link,
    Wrapper::Tag("b"),
    Wrapper::Tag("i"),
    Wrapper::Tag("u"),
    Wrapper::Tag("sup"),
    Wrapper::Tag("sub"),
    Wrapper::Code,
];

impl Wrapper {
    /// None if the piece does not stand in it. Neighbours with equal values share one.
    fn value(self, Inline { piece, style }: &Inline) -> Option<&str> {
        let Style { link, is_bold, is_italic, is_underlined, is_code, is_raised, is_lowered } = style;
        let applies = match self {
            Wrapper::Link => return link.as_deref(),
            Wrapper::Tag("b") => *is_bold,
            Wrapper::Tag("i") => *is_italic,
            Wrapper::Tag("u") => *is_underlined,
            Wrapper::Tag("sup") => *is_raised,
            Wrapper::Tag(_) => *is_lowered,
            Wrapper::Code => *is_code && matches!(piece, Piece::Text(_) | Piece::Space),
        };
        (applies && !matches!(piece, Piece::Break | Piece::Picture { .. })).then_some("")
    }
}

fn line(inlines: &[Inline], host: Host) -> String {
    let mut writer = LineWriter { text: String::new(), host, depth: 0 };
    writer.runs(inlines, &WRAPPERS, None);
    let with_start_escaped = |line: &str| {
        // At a line's start these would begin a list or underline a heading.
        regex!(r"^([0-9]+)([.)](?: |\\?$))|^()([-+=])")
            .replace(line.trim_start_matches(' '), r"$1$3\$2$4")
            .into_owned()
    };
    match host {
        Host::Paragraph => writer.text.split('\n').map(with_start_escaped).collect::<Vec<_>>().join("\n"),
        Host::Heading | Host::Cell => writer.text,
    }
}

struct LineWriter {
    text: String,
    host: Host,
    /// How many wrappers are open.
    depth: usize,
}

impl LineWriter {
    /// `after` is the piece that follows them.
    fn runs(&mut self, inlines: &[Inline], wrappers: &[Wrapper], after: Option<&Inline>) {
        let Some((&wrapper, inner)) = wrappers.split_first() else {
            let followers = inlines.iter().skip(1).map(Some).chain([after]);
            return inlines.iter().zip(followers).for_each(|(inline, next)| self.piece(inline, next));
        };
        let mut done = 0;
        for run in inlines.chunk_by(|first, second| wrapper.value(first) == wrapper.value(second)) {
            done += run.len();
            let next = inlines.get(done).or(after);
            // Spaces at its ends stay outside the wrapper.
            let is_word = |inline: &Inline| inline.piece != Piece::Space;
            match (wrapper.value(&run[0]), run.iter().position(is_word), run.iter().rposition(is_word)) {
                (Some(value), Some(first), Some(last)) => {
                    self.runs(&run[..first], &[], None);
                    self.wrapped(&run[first..=last], (wrapper, value), inner, run.get(last + 1).or(next));
                    self.runs(&run[last + 1..], &[], next);
                }
                _ => self.runs(run, inner, next),
            }
        }
    }

    fn wrapped(
        &mut self,
        run: &[Inline],
        (wrapper, value): (Wrapper, &str),
        inner: &[Wrapper],
        next: Option<&Inline>,
    ) {
        let plain = plain_text(run);
        let mut within = LineWriter { text: String::new(), host: self.host, depth: self.depth + 1 };
        if wrapper != Wrapper::Code {
            within.runs(run, inner, None);
        }
        let within = within.text;
        let whole = match wrapper {
            Wrapper::Code => code_span(&plain.unwrap_or_default()),
            Wrapper::Link
                if plain.as_deref() == Some(value) && regex!(r"^https?://[-\w./:%?=#]+$").is_match(value) =>
            {
                format!("<{value}>")
            }
            Wrapper::Link => format!("<a href=\"{}\">{within}</a>", as_html(value)),
            Wrapper::Tag("b") if self.suits_asterisks(&within, next) => format!("**{within}**"),
            Wrapper::Tag("i") if self.suits_asterisks(&within, next) => format!("*{within}*"),
            Wrapper::Tag(tag) => format!("<{tag}>{within}</{tag}>"),
        };
        self.text += &whole;
    }

    /// Markdown takes asterisks for emphasis only around whole words.
    fn suits_asterisks(&self, within: &str, next: Option<&Inline>) -> bool {
        let is_free_after = next.is_none_or(|next| match &next.piece {
            Piece::Text(text) => {
                next.style == Style::default() && text.starts_with(['.', ',', ':', ';', '?', ')', '”'])
            }
            piece => *piece == Piece::Space,
        });
        self.depth == 0
            && self.text.chars().next_back().is_none_or(|last| " \n(“".contains(last))
            && within.starts_with(char::is_alphanumeric)
            && within.ends_with(|last: char| last.is_alphanumeric() || ".:!?".contains(last))
            && is_free_after
    }

    fn piece(&mut self, inline: &Inline, next: Option<&Inline>) {
        let written = match &inline.piece {
            Piece::Text(text) => {
                // A piece's first sign may complete markup that the last piece began.
                let last: String =
                    self.text.chars().next_back().filter(|last| *last == ']').into_iter().collect();
                escaped(&format!("{last}{text}"))[last.len()..].to_owned()
            }
            Piece::Space => " ".to_owned(),
            Piece::Break => match self.host {
                Host::Paragraph if self.text.ends_with('\n') => "<br>".to_owned(),
                Host::Paragraph => "\\\n".to_owned(),
                Host::Heading => " ".to_owned(),
                Host::Cell => "<br>".to_owned(),
            },
            Piece::Formula(latex) => {
                // Between dollars, these could be read as prices or as a displayed formula.
                let precedes_digit = next.is_some_and(
                    |next| matches!(&next.piece, Piece::Text(text) if text.starts_with(char::is_numeric)),
                );
                let may_be_price = regex!(r"^[0-9].*\s\p{L}{2,}(?:\s|$)").is_match(latex);
                let precedes_formula = next.is_some_and(|next| matches!(next.piece, Piece::Formula(_)));
                if precedes_digit || may_be_price || precedes_formula {
                    format!("\\({latex}\\)")
                } else {
                    format!("${latex}$")
                }
            }
            Piece::Picture { path, width, height } => picture(path, *width, *height),
        };
        self.text += &written;
    }
}

fn picture(path: &str, width: Option<f64>, height: Option<f64>) -> String {
    let lengths = [("width", width), ("height", height)].into_iter();
    let size: Vec<String> =
        lengths.filter_map(|(name, length)| Some(format!("{name}={:.1}cm", length?))).collect();
    match size.join(" ") {
        size if !regex!(r"^[-\w./]+$").is_match(path) => format!("<img src=\"{}\" {size}>", as_html(path)),
        size if size.is_empty() => format!("![]({path})"),
        size => format!("![]({path}){{{size}}}"),
    }
}

fn longest_run_of_backticks(text: &str) -> usize {
    text.split(|letter| letter != '`').map(str::len).max().unwrap_or(0)
}

fn code_span(code: &str) -> String {
    // Markdown changes these even between backticks: in a table's cell, or at the ends.
    if code.contains(['`', '|']) || code.starts_with(' ') || code.ends_with(' ') || code.contains("' ") {
        return format!("<code>{}</code>", as_html(code));
    }
    format!("`{code}`")
}

/// A backslash before a bracket would start a formula, so those signs become entities where they could be a link.
fn escaped(text: &str) -> String {
    let (mut result, mut previous) = (String::new(), ' ');
    for letter in text.chars() {
        match letter {
            '\\' => result += "&#92;",
            '(' | ':' if previous == ']' => result += &format!("&#{};", u32::from(letter)),
            '[' if previous == '!' => result += "&#91;",
            '*' | '_' | '`' | '~' | '$' | '#' | '<' | '>' | '&' | '|' | '{' | '}' | '^' => {
                result.extend(['\\', letter])
            }
            '!' if "[<".contains(previous) => result += "\\!",
            _ => result.push(letter),
        }
        previous = letter;
    }
    result
}
