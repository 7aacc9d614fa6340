//! Reads Markdown into nodes, with its numbers filled in. What is wrong is noted with its place, and read as text.

use std::ops::Range;
use std::path::Path;

use pulldown_cmark::{Event, OffsetIter, Options, Parser, Tag};

use super::formula::{Formula, SetFormula};
use super::node::{Node, Picture, plain_text};
use super::placeholders::{self, SECTIONS, unmasked};
use crate::diagnostic::{Diagnostic, Place};
use crate::notation::{Constants, Style};
use crate::package::Package;
use crate::public::Uncommented;
use crate::store::{extension, normalized};

const DEEPEST: usize = 32;
/// The usual ones, by which a formula that was not closed or opened right is known.
const LATEX_COMMANDS: [&str; 8] =
    ["\\le ", "\\leq", "\\ge ", "\\geq", "\\cdot", "\\ldots", "\\frac", "\\times"];
const LARGEST_PICTURE: u64 = 20 << 20;
pub const PICTURES: [(&str, &str); 4] =
    [("png", "image/png"), ("jpg", "image/jpeg"), ("jpeg", "image/jpeg"), ("svg", "image/svg+xml")];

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
    Section(&'static str, Place),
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
    origin: &'a TextOrigin<'a>,
    events: OffsetIter<'a>,
    notes: &'a mut Notes,
}

pub fn read(package: &Package, style: &Style, origin: &TextOrigin, notes: &mut Notes) -> Vec<Piece> {
    let shown = Uncommented::of(origin.text);
    let place = |range: Range<usize>| (origin.place)(shown.original(range));
    if let Some(start) = shown.unclosed {
        let error =
            Diagnostic::error("this comment has no end, or is one of over 2000").at(place(start..start + 4));
        notes.faults.push(error.help("end it with `-->`"));
    }
    let origin = &TextOrigin { text: &shown.text, place: &place, ..*origin };
    let masked = placeholders::masked(origin.text);
    let events =
        Parser::new_ext(&masked, Options::ENABLE_TABLES | Options::ENABLE_MATH | Options::ENABLE_FOOTNOTES)
            .into_offset_iter();
    let mut reader = MarkdownReader { package, style, origin, events, notes };
    let mut pieces = Vec::new();
    while let Some((event, range)) = reader.events.next() {
        let section = |line: &str| {
            let name = line.trim().strip_prefix("{{")?.strip_suffix("}}")?.trim();
            SECTIONS.into_iter().find(|section| *section == name)
        };
        let sections: Option<Vec<&str>> = masked[range.clone()].lines().map(section).collect();
        match sections.filter(|_| event == Event::Start(Tag::Paragraph)) {
            Some(sections) => {
                reader.skip();
                reader.notes.placeholders.extend(sections.iter().map(|name| (*name).to_owned()));
                pieces.extend(
                    sections.into_iter().map(|name| Piece::Section(name, (origin.place)(range.clone()))),
                );
            }
            None => pieces.extend(reader.nodes(event, range, 0).into_iter().map(Piece::Node)),
        }
    }
    pieces
}

impl<'a> MarkdownReader<'a> {
    fn fault(&mut self, range: Range<usize>, message: impl Into<String>, help: impl Into<String>) {
        self.notes.faults.push(Diagnostic::error(message).at((self.origin.place)(range)).help(help));
    }

    /// Where `part` stands within `range`, or else that range.
    fn narrowed(&self, range: &Range<usize>, part: &str) -> Range<usize> {
        let start = self.origin.text[range.clone()].find(part).map(|offset| range.start + offset);
        start.map_or(range.clone(), |start| start..start + part.len())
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

    fn children(&mut self, depth: usize) -> Vec<Node> {
        self.parts(|reader, event, range| reader.nodes(event, range, depth + 1)).concat()
    }

    fn raw_text(&mut self) -> String {
        let text = |_: &mut Self, event, _| match event {
            Event::Text(text) | Event::Html(text) => unmasked(&text),
            _ => String::new(),
        };
        self.parts(text).concat()
    }

    fn nodes(&mut self, event: Event<'a>, range: Range<usize>, depth: usize) -> Vec<Node> {
        vec![match event {
            Event::Start(_) if depth > DEEPEST => {
                self.skip();
                self.fault(range, format!("this is nested more than {DEEPEST} deep"), "write it more simply");
                return Vec::new();
            }
            Event::Start(tag) => return self.element(tag, range, depth),
            Event::Text(text) => return self.text(&unmasked(&text), &range),
            Event::Code(code) => Node::Code(unmasked(&code)),
            Event::InlineMath(latex) => self.formula(&unmasked(&latex), false, range),
            Event::DisplayMath(latex) => self.formula(&unmasked(&latex), true, range),
            Event::InlineHtml(html) if ["<br>", "<br/>", "<br />"].contains(&&*html) => Node::LineBreak,
            Event::Html(html) | Event::InlineHtml(html) => Node::Text(unmasked(&html)),
            Event::SoftBreak => Node::Text(" ".to_owned()),
            Event::HardBreak => Node::LineBreak,
            Event::Rule => Node::Rule,
            Event::FootnoteReference(_) => {
                self.fault(range, "a statement cannot have footnotes", "put the note in the text");
                return Vec::new();
            }
            _ => return Vec::new(),
        }]
    }

    fn element(&mut self, tag: Tag, range: Range<usize>, depth: usize) -> Vec<Node> {
        vec![match tag {
            Tag::Paragraph => Node::Paragraph(self.children(depth)),
            Tag::Heading { level, .. } => Node::Heading(level as usize, self.children(depth)),
            Tag::BlockQuote(_) => Node::Quote(self.children(depth)),
            Tag::Emphasis => Node::Emphasis(self.children(depth)),
            Tag::Strong => Node::Strong(self.children(depth)),
            Tag::CodeBlock(_) => Node::CodeBlock(self.raw_text()),
            Tag::HtmlBlock => {
                let html = self.raw_text();
                match html.trim() {
                    "" => return Vec::new(),
                    shown => Node::Paragraph(self.text(shown, &range)),
                }
            }
            Tag::List(first_number) => {
                Node::List { first_number, items: self.parts(|reader, _, _| reader.children(depth + 1)) }
            }
            Tag::Table(alignments) => {
                let rows = self.parts(|reader, _, row| reader.row(row, depth));
                Node::Table { alignments, rows }
            }
            Tag::Link { dest_url, .. }
                if ["https://", "http://", "mailto:"].iter().any(|start| dest_url.starts_with(start)) =>
            {
                Node::Link { address: unmasked(&dest_url), text: self.children(depth) }
            }
            Tag::Image { dest_url, .. } => {
                let description = plain_text(&self.children(depth));
                self.picture(&unmasked(&dest_url), description, range)
            }
            _ => return self.children(depth),
        }]
    }

    /// Markdown drops the cells that the header has no column for.
    fn row(&mut self, range: Range<usize>, depth: usize) -> Vec<Vec<Node>> {
        let mut end = range.start;
        let cells = self.parts(|reader, _, cell| {
            end = end.max(cell.end);
            reader.children(depth + 2)
        });
        let rest = self.origin.text.get(end..range.end).unwrap_or_default();
        if !rest.trim().trim_matches('|').trim().is_empty() {
            self.fault(
                range,
                "this row has more cells than the header",
                "in a table, write a bar as `\\vert`, or outside formulas as `\\|`",
            );
        }
        cells
    }

    fn value(&mut self, placeholder: &str, range: &Range<usize>) -> Option<crate::notation::Number> {
        let expression = placeholders::inside(placeholder);
        match placeholders::value(expression, self.origin.constants) {
            Ok(number) => {
                self.notes.placeholders.push(expression.replace(' ', ""));
                Some(number)
            }
            Err((message, help)) => {
                self.fault(self.narrowed(range, placeholder), message, help);
                None
            }
        }
    }

    fn text(&mut self, text: &str, range: &Range<usize>) -> Vec<Node> {
        if let Some(command) = LATEX_COMMANDS.into_iter().find(|command| text.contains(command)) {
            let help = "write a formula as `$n \\le 5$`, with no space inside the dollar signs";
            self.fault(self.narrowed(range, command), "this LaTeX is outside any formula", help);
        }
        let (mut nodes, mut done) = (Vec::new(), 0);
        for found in placeholders::find(text) {
            let Some(number) = self.value(&text[found.clone()], range) else { continue };
            nodes.push(Node::Text(text[done..found.start].to_owned()));
            let latex = self.style.number_as_latex(number);
            nodes.push(match latex.contains('^') {
                true => self.formula(&latex, false, range.clone()),
                false => Node::Text(self.style.number_as_text(number)),
            });
            done = found.end;
        }
        nodes.push(Node::Text(text[done..].to_owned()));
        nodes
    }

    fn formula(&mut self, written: &str, is_display: bool, range: Range<usize>) -> Node {
        let (mut latex, mut done) = (String::new(), 0);
        for found in placeholders::find(written) {
            let (before, placeholder) = (&written[..found.start], &written[found.clone()]);
            if !placeholders::is_latex(placeholders::inside(placeholder), before, self.origin.constants)
                && let Some(number) = self.value(placeholder, &range)
            {
                latex += &written[done..found.start];
                latex += &placeholders::in_formula(number, before, &written[found.end..], self.style);
                done = found.end;
            }
        }
        latex += &written[done..];
        if !latex.contains("\\text") {
            latex = latex.replace('\u{2013}', "-");
        }
        // Some tools need a brace's backslash doubled. Outside an environment that can mean nothing else.
        if !latex.contains("\\begin") && !latex.contains("\\substack") {
            latex = latex.replace("\\\\{", "\\{").replace("\\\\}", "\\}");
        }
        let set = SetFormula::of(&latex, is_display).map_err(|reason| {
            self.fault(
                range,
                format!("this formula cannot be set: {reason}"),
                "correct it; a plain dollar sign is written `\\$`",
            );
        });
        Node::Formula(Formula { latex, is_display, set: set.ok() })
    }

    fn picture(&mut self, address: &str, description: String, range: Range<usize>) -> Node {
        let root = &self.package.root;
        let name = normalized(&format!("{}{}", self.origin.folder, address.replace("%20", " ")));
        let name = name.filter(|_| !address.starts_with('/') && !address.contains("://"));
        let real = name.as_ref().map(|name| root.join(name).canonicalize());
        let is_small =
            |path: &Path| path.metadata().is_ok_and(|file| file.is_file() && file.len() <= LARGEST_PICTURE);
        let (fault, help) = match name.zip(real) {
            Some((name, Err(_))) => {
                (format!("the picture {name} does not exist"), "its path starts at this file's folder")
            }
            Some((name, Ok(path))) if path.starts_with(root) => {
                if is_small(&path) && PICTURES.iter().any(|(known, _)| *known == extension(&name)) {
                    return Node::Picture(Picture { name, path, description });
                }
                (format!("{name} cannot be a picture"), "use a PNG, JPEG or SVG file of at most 20 MiB")
            }
            _ => (format!("the picture {address} is outside the package"), "copy it into the package"),
        };
        self.fault(range, fault, help);
        Node::Text(description)
    }
}
