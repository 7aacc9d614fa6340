//! Reads Markdown into nodes, with its numbers filled in. What is wrong is noted with its place, and read as text.
//!
//! `scan` finds formulas, placeholders and tags, and masks them. The Markdown parser reads the masked text, and its
//! places lead back to the source. Then `leftovers` looks for markup in what has become plain text.

mod accidents;
mod assembly;
mod leftovers;
mod scan;
mod tags;

use std::collections::BTreeMap;
use std::ops::Range;

use pulldown_cmark::{CodeBlockKind, Event, LinkType, OffsetIter, Options, Parser, Tag};

use super::formula::Formula;
use super::node::{Node, TextStyle, plain_text, without_first_paragraph};
use super::picture::{Picture, PictureSize, media_type};
use super::placeholders::{self, SECTIONS};
use crate::diagnostic::{Diagnostic, Place};
use crate::notation::{Constants, Number, Style};
use crate::package::Package;
use crate::public::Uncommented;
use assembly::{Assembler, Item, OpenTag};
use scan::{MASK, MASKED_BAR, Mistake, Token};
use tags::Html;

pub use leftovers::markup_in;
pub use scan::is_unspaced;

const DEEPEST: usize = 32;
const MOST_FAULTS: usize = 50;
const MOST_SECTIONS: usize = 50;

/// `[//]: # (note)` is a usual way to write a comment.
const COMMENT_ADDRESSES: [&str; 2] = ["#", ""];

/// A piece of Markdown, and where it comes from.
pub struct TextOrigin<'a> {
    pub text: &'a str,
    /// With its slash; pictures are sought there.
    pub folder: &'a str,
    pub constants: &'a Constants,
    pub place: &'a dyn Fn(Range<usize>) -> Place,
}

pub enum Piece {
    Node(Node),
    /// One of `SECTIONS`.
    Section(&'static str),
}

#[derive(Default)]
pub struct Notes {
    pub faults: Vec<Diagnostic>,
    /// The placeholders that were met, without spaces.
    pub placeholders: Vec<String>,
}

struct MarkdownReader<'a> {
    package: &'a Package,
    style: &'a Style<'a>,
    folder: &'a str,
    constants: Constants,
    /// Without comments and control characters.
    source: &'a str,
    masked: &'a str,
    events: OffsetIter<'a>,
    tokens: BTreeMap<usize, (usize, Token)>,
    /// The source, with all masked that is not printed as plain text.
    prose: Vec<u8>,
    assembler: Assembler,
    placeholders: &'a mut Vec<String>,
}

fn is_web_address(address: &str) -> bool {
    ["https://", "http://", "mailto:"].iter().any(|start| address.starts_with(start))
}

/// Of the same length.
fn without_controls(text: &str) -> String {
    let blank =
        |letter: char| if letter.is_ascii_control() && !"\n\t".contains(letter) { ' ' } else { letter };
    // A heading that was pasted may have a space that does not break.
    text.chars().map(blank).collect::<String>().replace("#\u{a0}", "#  ")
}

/// Each piece with the range of `origin.text` that it comes from.
pub fn read(
    package: &Package,
    style: &Style,
    origin: &TextOrigin,
    notes: &mut Notes,
) -> Vec<(Piece, Range<usize>)> {
    let shown = Uncommented::of(origin.text);
    if let Some(start) = shown.unclosed {
        let place = (origin.place)(shown.original(start..start + 4));
        let error = Diagnostic::error("this comment has no end, or is one of over 2000").at(place);
        notes.faults.push(error.help("end it with `-->`"));
    }
    let source = without_controls(&shown.text);
    let scanned = scan::scan(&source);
    let mut reader = MarkdownReader {
        package,
        style,
        folder: origin.folder,
        constants: placeholders::with_tolerance(origin.constants, package),
        source: &source,
        masked: &scanned.masked,
        events: Parser::new_ext(&scanned.masked, Options::ENABLE_TABLES).into_offset_iter(),
        tokens: scanned.tokens,
        prose: scanned.masked.bytes().map(|byte| if byte == b'\n' { byte } else { 0 }).collect(),
        assembler: Assembler::default(),
        placeholders: &mut notes.placeholders,
    };
    let pieces = reader.pieces();
    let MarkdownReader { mut prose, assembler, .. } = reader;
    scanned.escaped.iter().for_each(|&at| prose[at] = 0);
    let mut mistakes = scanned.mistakes;
    mistakes.extend(assembler.mistakes.into_iter().chain(leftovers::find(&prose).take(MOST_FAULTS)));
    mistakes.sort_by_key(|mistake| mistake.range.start);
    for Mistake { range, message, help } in mistakes.into_iter().take(MOST_FAULTS) {
        let range = source.floor_char_boundary(range.start)..source.ceil_char_boundary(range.end);
        notes.faults.push(Diagnostic::error(message).at((origin.place)(shown.original(range))).help(help));
    }
    pieces.into_iter().map(|(piece, range)| (piece, shown.original(range))).collect()
}

impl<'a> MarkdownReader<'a> {
    fn refuse(&mut self, range: Range<usize>, message: impl Into<String>, help: impl Into<String>) {
        self.assembler.mistakes.push(Mistake { range, message: message.into(), help: help.into() });
    }

    fn pieces(&mut self) -> Vec<(Piece, Range<usize>)> {
        let section = |line: &str| {
            let name = line.trim().strip_prefix("{{")?.strip_suffix("}}")?.trim();
            SECTIONS.into_iter().find(|section| *section == name)
        };
        let (mut pieces, mut sections_met) = (Vec::new(), 0);
        while let Some((event, range)) = self.events.next() {
            let sections: Option<Vec<&str>> = self.source[range.clone()].lines().map(section).collect();
            if let Some(sections) = sections.filter(|_| event == Event::Start(Tag::Paragraph)) {
                self.skip();
                self.tokens.extract_if(range.clone(), |_, _| true).for_each(drop);
                sections_met += sections.len();
                if sections_met > MOST_SECTIONS {
                    self.refuse(
                        range,
                        format!("a statement may have {MOST_SECTIONS} such placeholders"),
                        "write each once",
                    );
                    break;
                }
                self.placeholders.extend(sections.iter().map(|name| (*name).to_owned()));
                pieces.extend(sections.into_iter().map(|name| (Piece::Section(name), range.clone())));
                continue;
            }
            let items = self.items(event, range.clone(), 0);
            let blocks = self.assembler.blocks(items, true);
            pieces.extend(blocks.into_iter().map(|node| (Piece::Node(node), range.clone())));
        }
        self.assembler.end();
        self.refuse_what_vanished();
        pieces
    }

    /// Markdown prints nothing of a line like `[i]: index`, nor of a link's address or title.
    fn refuse_what_vanished(&mut self) {
        let definitions = self.events.reference_definitions().iter().map(|(_, definition)| definition);
        let definitions = definitions.filter(|own| {
            !is_web_address(&own.dest)
                && !COMMENT_ADDRESSES.contains(&&*own.dest)
                && media_type(&own.dest).is_none()
        });
        for range in definitions.map(|own| own.span.clone()).collect::<Vec<_>>() {
            self.refuse(
                range,
                "this line is read as the address of a link, and not printed",
                "write `[i]` as a formula or as code",
            );
        }
        if self.assembler.mistakes.is_empty()
            && let Some((start, (end, _))) = self.tokens.pop_first()
        {
            self.refuse(start..end, "this stands where nothing is printed", "move it into the text");
        }
    }

    /// Passes over the rest of the element that has begun.
    fn skip(&mut self) {
        let mut depth = 1;
        while depth > 0 {
            match self.events.next() {
                Some((Event::Start(_), _)) => depth += 1,
                Some((Event::End(_), _)) | None => depth -= 1,
                Some(_) => {}
            }
        }
    }

    /// The parts of the element that has begun, each read by `read`.
    fn parts<T>(&mut self, mut read: impl FnMut(&mut Self, Event<'a>, Range<usize>) -> T) -> Vec<T> {
        let mut parts = Vec::new();
        while let Some((event, range)) =
            self.events.next().filter(|(event, _)| !matches!(event, Event::End(_)))
        {
            parts.push(read(self, event, range));
        }
        parts
    }

    fn blocks(&mut self, depth: usize, may_center: bool) -> Vec<Node> {
        let items = self.parts(|reader, event, range| reader.items(event, range, depth + 1));
        self.assembler.blocks(items.into_iter().flatten().collect(), may_center)
    }

    /// The contents of a list's item or a table's cell.
    fn contents(&mut self, depth: usize) -> Vec<Node> {
        without_first_paragraph(self.blocks(depth, false))
    }

    /// The contents of an element that is part of a line.
    fn line(&mut self, range: Range<usize>, depth: usize) -> Vec<Node> {
        let nodes = self.contents(depth);
        if nodes.iter().any(Node::is_block) {
            self.refuse(
                range,
                "a heading, a link or emphasis cannot hold a block's tag",
                "move the tag outside",
            );
        }
        nodes
    }

    fn items(&mut self, event: Event<'a>, range: Range<usize>, depth: usize) -> Vec<Item> {
        self.assembler.mistakes.extend(accidents::find(self.source, &event, range.clone()));
        let node = match event {
            Event::Start(_) if depth > DEEPEST => {
                self.skip();
                self.refuse(
                    range,
                    format!("this is nested more than {DEEPEST} deep"),
                    "write it more simply",
                );
                return Vec::new();
            }
            Event::Start(tag) => {
                return self.element(tag, range, depth).into_iter().map(Item::Node).collect();
            }
            // An entity.
            Event::Text(text) if *text != self.masked[range.clone()] => Node::Text(text.into_string()),
            Event::Text(_) => return self.text(range),
            Event::Code(code) => Node::Code(code.replace(char::from(MASKED_BAR), "|")),
            Event::SoftBreak => {
                let is_wide = |letter: Option<char>| {
                    letter.is_some_and(
                        |letter| matches!(letter, '\u{3000}'..='\u{9fff}' | '\u{ff00}'..='\u{ff60}'),
                    )
                };
                // Chinese and Japanese have no spaces, so a line's end is none either.
                if is_wide(self.source[..range.start].chars().next_back())
                    && is_wide(self.source[range.end..].trim_start().chars().next())
                {
                    return Vec::new();
                }
                Node::Text(" ".to_owned())
            }
            Event::HardBreak => Node::LineBreak,
            Event::Rule => Node::Rule,
            _ => {
                self.refuse(
                    range.clone(),
                    "a statement cannot have this HTML",
                    "a plain `<` is written `\\<`",
                );
                Node::Text(self.source[range].to_owned())
            }
        };
        vec![Item::Node(node)]
    }

    fn element(&mut self, tag: Tag, range: Range<usize>, depth: usize) -> Vec<Node> {
        vec![match tag {
            Tag::Heading { level, .. } => Node::Heading(level as usize, self.line(range, depth)),
            Tag::BlockQuote(_) => Node::Quote(self.blocks(depth, true)),
            Tag::Emphasis => Node::Styled(TextStyle::Emphasis, self.line(range, depth)),
            Tag::Strong => Node::Styled(TextStyle::Strong, self.line(range, depth)),
            Tag::CodeBlock(CodeBlockKind::Fenced(language)) if &*language == "math" => {
                let latex = self.code();
                self.formula(latex.trim_end(), true, range)
            }
            Tag::CodeBlock(_) => Node::CodeBlock(self.code()),
            Tag::List(first_number) => self.list(first_number, depth),
            Tag::Table(alignments) => {
                let rows =
                    self.parts(|reader, _, row| reader.row(row, depth)).into_iter().flatten().collect();
                Node::Table { alignments, rows, is_left_to_right: false }
            }
            Tag::Link { dest_url, link_type, .. } => {
                let scheme = if link_type == LinkType::Email { "mailto:" } else { "" };
                let text = self.line(range.clone(), depth);
                if link_type == LinkType::Autolink {
                    self.prose[range.clone()].fill(0);
                }
                return self.assembler.link(format!("{scheme}{dest_url}"), text, range);
            }
            Tag::Image { dest_url, .. } => {
                let description = plain_text(&self.line(range.clone(), depth));
                self.picture(&dest_url, description, PictureSize::default(), range)
            }
            _ => return self.blocks(depth, true),
        }]
    }

    fn code(&mut self) -> String {
        let lines = self.parts(|reader, event, range| match event {
            Event::Text(text) if *text == reader.masked[range.clone()] => reader.source[range].to_owned(),
            Event::Text(text) => text.replace(char::from(MASKED_BAR), "|"),
            _ => String::new(),
        });
        lines.concat()
    }

    /// Markdown counts the items itself, so other numbers that the author typed would be lost.
    fn list(&mut self, first_number: Option<u64>, depth: usize) -> Node {
        let mut index = 0;
        let items = self.parts(|reader, _, item| {
            let digits: String =
                reader.source[item.clone()].trim_start().chars().take_while(char::is_ascii_digit).collect();
            if let (Some(first), Ok(typed)) = (first_number, digits.parse::<u64>())
                && ![first, first + index].contains(&typed)
            {
                let message =
                    format!("this item is numbered {typed}, and would be printed as {}", first + index);
                reader.refuse(
                    item,
                    message,
                    "number the items in order, or write `\\.` after a number that starts no item",
                );
            }
            index += 1;
            reader.contents(depth + 1)
        });
        Node::List { first_number, items }
    }

    /// None for a line that only ends the `<div>` around the table.
    fn row(&mut self, range: Range<usize>, depth: usize) -> Option<Vec<Vec<Node>>> {
        let mut end = range.start;
        let cells = self.parts(|reader, _, cell| {
            end = end.max(cell.end);
            reader.contents(depth + 2)
        });
        // Markdown drops the cells that the header has no column for.
        let rest = self.masked.get(end..range.end).unwrap_or_default();
        let has_bars = self.masked[range.clone()].contains('|');
        if !rest.trim().trim_matches('|').trim().is_empty() {
            self.refuse(range, "this row has more cells than the header", "write a plain bar as `\\|`");
        } else if !has_bars && cells.len() > 1 && cells.iter().any(|cell| !cell.is_empty()) {
            self.refuse(
                range,
                "this line is read as a row of the table above",
                "leave an empty line after the table",
            );
        }
        (has_bars || cells.iter().any(|cell| !cell.is_empty())).then_some(cells)
    }

    /// Plain text, with the tokens that are hidden in it.
    fn text(&mut self, range: Range<usize>) -> Vec<Item> {
        self.prose[range.clone()].copy_from_slice(&self.source.as_bytes()[range.clone()]);
        let tokens: Vec<_> = self.tokens.extract_if(range.clone(), |_, _| true).collect();
        let (mut items, mut done) = (Vec::new(), range.start);
        for (start, (end, token)) in tokens {
            items.push(Item::Node(Node::Text(self.source[done..start].to_owned())));
            self.prose[start..end].fill(MASK);
            items.push(self.token(token, start..end));
            done = end;
        }
        items.push(Item::Node(Node::Text(self.source[done.min(range.end)..range.end].to_owned())));
        items.retain(|item| !matches!(item, Item::Node(Node::Text(text)) if text.is_empty()));
        items
    }

    fn token(&mut self, token: Token, range: Range<usize>) -> Item {
        let typed = &self.source[range.clone()];
        Item::Node(match token {
            Token::Formula { latex, is_display } => self.formula(&latex, is_display, range),
            Token::Placeholder => match self.value(typed, range.clone()) {
                Some(number) if self.style.number_as_latex(number).contains('^') => {
                    self.formula(&self.style.number_as_latex(number), false, range)
                }
                Some(number) => Node::Text(self.style.number_as_text(number)),
                None => Node::Text(typed.to_owned()),
            },
            Token::Html(Html::Node(node)) => node,
            Token::Html(Html::Picture { address, description, size }) => {
                self.picture(&address, description, size, range)
            }
            Token::Html(Html::Start(name, container)) => {
                return Item::Start(OpenTag { name, container, range });
            }
            Token::Html(Html::End(name)) => return Item::End(name, range),
            Token::Size(size) => return Item::Size(size, range),
            Token::Broken => Node::Text(typed.to_owned()),
        })
    }

    /// The placeholder stands within `range`.
    fn value(&mut self, placeholder: &str, range: Range<usize>) -> Option<Number> {
        let expression = placeholders::inside(placeholder);
        match placeholders::value(expression, &self.constants) {
            Ok(number) => {
                self.placeholders.push(expression.replace(' ', ""));
                Some(number)
            }
            Err((message, help)) => {
                let start = self.source[range.clone()].find(placeholder).map(|offset| range.start + offset);
                self.refuse(start.map_or(range, |start| start..start + placeholder.len()), message, help);
                None
            }
        }
    }

    fn formula(&mut self, written: &str, is_display: bool, range: Range<usize>) -> Node {
        let (mut latex, mut done) = (String::new(), 0);
        for found in placeholders::find(written) {
            let (before, placeholder) = (&written[..found.start], &written[found.clone()]);
            if !placeholders::is_latex(placeholders::inside(placeholder), before, &self.constants)
                && let Some(number) = self.value(placeholder, range.clone())
            {
                latex += &written[done..found.start];
                match placeholders::in_formula(number, before, &written[found.end..], self.style) {
                    Some(value) => latex += &value,
                    None => {
                        let help = "make the whole number one constant, or put `\\cdot` between the two";
                        self.refuse(
                            range.clone(),
                            format!("`{placeholder}` may be a factor or the digits of a fraction"),
                            help,
                        );
                    }
                }
                done = found.end;
            }
        }
        latex += &written[done..];
        Formula::parse(&latex, is_display).map(Node::Formula).unwrap_or_else(|reason| {
            let help = "correct it; a plain dollar sign is written `\\$`";
            self.refuse(range, format!("this formula cannot be set: {reason}"), help);
            Node::Code(latex)
        })
    }

    fn picture(
        &mut self,
        address: &str,
        description: String,
        size: PictureSize,
        range: Range<usize>,
    ) -> Node {
        match Picture::open(&self.package.root, self.folder, address) {
            Ok(picture) => Node::Picture(Picture { description, size, ..picture }),
            Err((message, help)) => {
                self.refuse(range, message, help);
                Node::Text(description)
            }
        }
    }
}
