//! From a source to a statement.

use std::ops::Range;

use super::direction;
use super::markdown::{self, Notes, Piece, TextOrigin, markup_in};
use super::node::{Node, TextStyle};
use super::placeholders::{self, SECTIONS};
use super::samples::Sample;
use super::sections::{OwnWording, Sections};
use super::words::Vocabulary;
use crate::diagnostic::{Diagnostic, Error, IoContext, Place, Result};
use crate::package::{Document, Package};
use crate::store::{extension, folder_of};

const LARGEST_SOURCE: u64 = 1 << 20;
/// A heading that starts like ours, such as "Example" for "Examples", stands for it.
const LETTERS_OF_STEM: usize = 6;

#[derive(Clone, Copy, PartialEq)]
pub enum SourceKind {
    Markdown,
    Typst,
    /// A file that is carried as it is.
    ReadyMade,
}

impl SourceKind {
    pub fn of(document: &Document) -> SourceKind {
        match extension(&document.path).as_str() {
            "md" | "markdown" => SourceKind::Markdown,
            "typ" => SourceKind::Typst,
            _ => SourceKind::ReadyMade,
        }
    }
}

pub struct Statement<'a> {
    pub document: &'a Document,
    pub title: String,
    /// What is wrong in it. It can be shown all the same, with those parts as text.
    pub faults: Vec<Diagnostic>,
    pub(super) package: &'a Package,
    pub(super) words: Vocabulary<'a>,
    pub(super) is_editorial: bool,
    /// Empty unless it is Markdown.
    pub(super) source: String,
    pub(super) body: Vec<Block>,
    /// For a Typst source, which places them itself. The error is the first fault of a section.
    pub(super) sections: Vec<(&'static str, Result<Vec<Block>, String>)>,
    pub(super) own_wordings: Vec<OwnWording>,
    pub(super) samples: &'a [Sample],
    pub(super) placeholders: Vec<String>,
}

/// A paragraph, a table or the like, at the top of a statement.
pub(super) struct Block {
    pub node: Node,
    /// Where the source has it, or the placeholder that it comes from.
    pub range: Range<usize>,
}

pub struct Composer<'a> {
    pub package: &'a Package,
    pub samples: &'a [Sample],
}

impl Statement<'_> {
    pub fn require_whole(&self) -> Result<()> {
        if self.faults.is_empty() { Ok(()) } else { Err(Error::Broken(self.faults.clone())) }
    }

    pub(super) fn is_markdown(&self) -> bool {
        SourceKind::of(self.document) == SourceKind::Markdown
    }

    pub(super) fn nodes(&self) -> impl Iterator<Item = &Node> {
        self.body.iter().map(|block| &block.node)
    }

    /// Says so if some of its words are English for want of a translation.
    pub fn lack_of_words(&self) -> Option<Diagnostic> {
        let has_sections = self.placeholders.iter().any(|name| SECTIONS.contains(&name.as_str()));
        self.words.lack().filter(|_| has_sections)
    }
}

fn read_source(package: &Package, document: &Document) -> Result<String> {
    let (path, name) = (package.require(&document.path)?, document.path.as_str());
    if path.metadata().on("read", name.as_ref())?.len() > LARGEST_SOURCE {
        let message = format!("{name} is larger than 1 MiB");
        return package.source.refuse(&document.path.span, message, "keep pictures in files of their own");
    }
    Ok(crate::text::with_unix_line_ends(&crate::text::read(&path).on("read", name.as_ref())?))
}

impl<'a> Composer<'a> {
    /// Whether the samples must be built for it.
    pub fn needs_samples(package: &Package, document: &Document) -> bool {
        let kind = SourceKind::of(document);
        let names_them = |text: String| match kind {
            SourceKind::Typst => text.contains(super::literals::VALUES),
            _ => placeholders::find(&text).into_iter().any(|at| placeholders::inside(&text[at]) == "samples"),
        };
        kind != SourceKind::ReadyMade && read_source(package, document).is_ok_and(names_them)
    }

    pub fn compose(&self, document: &'a Document, is_editorial: bool) -> Result<Statement<'a>> {
        let Composer { package, samples } = *self;
        let (words, name) = (Vocabulary::of(package, &document.language)?, document.path.as_str());
        let mut sections = Sections::new(package, &words, samples, folder_of(name));
        let (mut notes, mut body, mut of_typst) = (Notes::default(), Vec::new(), Vec::new());
        let (kind, listed) = (SourceKind::of(document), package.source.place(&document.path.span));
        let source =
            if kind == SourceKind::Markdown { read_source(package, document)? } else { String::new() };
        let place = |range: Range<usize>| Place::in_text(name, &source, range);
        match kind {
            SourceKind::Markdown => {
                if let Some(at) = source.find(char::REPLACEMENT_CHARACTER) {
                    let error = Diagnostic::error("this file is not UTF-8")
                        .at(place(at..at + char::REPLACEMENT_CHARACTER.len_utf8()));
                    notes.faults.push(error.help("save it as UTF-8"));
                }
                let origin = TextOrigin {
                    text: &source,
                    folder: folder_of(name),
                    constants: &package.constants,
                    place: &place,
                };
                body = joined(
                    markdown::read(package, &words.style(), &origin, &mut notes),
                    &mut sections,
                    &place,
                );
            }
            SourceKind::Typst => {
                of_typst = SECTIONS.map(|name| (name, for_typst(&mut sections, name, &listed))).into()
            }
            SourceKind::ReadyMade => _ = package.require(&document.path)?,
        }
        let Notes { mut faults, placeholders } = notes;
        let Sections { faults: of_sections, own_wordings, .. } = sections;
        faults.extend(of_sections);
        let title = match take_title(&mut body) {
            Some(Block { node, range }) => as_title(&node).ok_or_else(|| {
                let help = "a title is plain text; a formula in it may have signs, and a power in digits";
                Diagnostic::error("this title cannot be set").at(place(range)).help(help)
            }),
            None => match markup_in(&package.title).filter(|_| kind != SourceKind::ReadyMade) {
                Some(markup) => Err(Diagnostic::error(format!(
                    "the task's title is printed as it is typed, and has `{markup}`"
                ))
                .at(listed)
                .help("write `title` as plain text, or start the statement with `# Title`")),
                None => Ok(package.title.clone()),
            },
        };
        let title = title.unwrap_or_else(|fault| {
            faults.push(fault);
            package.title.clone()
        });
        if direction::is_right_to_left(&document.language) {
            let of_sections = of_typst.iter_mut().flat_map(|(_, blocks)| blocks).flatten();
            body.iter_mut().chain(of_sections).for_each(|block| direction::isolate_within(&mut block.node));
        }
        Ok(Statement {
            document,
            title,
            faults,
            package,
            words,
            is_editorial,
            source,
            body,
            sections: of_typst,
            own_wordings,
            samples,
            placeholders,
        })
    }
}

fn for_typst(sections: &mut Sections, name: &str, place: &Place) -> Result<Vec<Block>, String> {
    let nodes = sections.section(name, place).unwrap_or_default();
    match std::mem::take(&mut sections.faults).first() {
        Some(fault) => Err(format!("{}; {}", fault.message, fault.help)),
        None => Ok(nodes.into_iter().map(|node| Block { node, range: 0..0 }).collect()),
    }
}

/// A section gets a heading unless the author gave it one.
fn joined(
    pieces: Vec<(Piece, Range<usize>)>,
    sections: &mut Sections,
    place: &dyn Fn(Range<usize>) -> Place,
) -> Vec<Block> {
    let levels = pieces.iter().skip(1).filter_map(|(piece, _)| match piece {
        Piece::Node(Node::Heading(level, _)) => Some(*level),
        _ => None,
    });
    let (level, mut blocks) = (levels.min().unwrap_or(2), Vec::new());
    let is_heading = |block: &&Block| matches!(block.node, Node::Heading(..));
    for (piece, range) in pieces {
        let block = |node: Node| Block { node, range: range.clone() };
        let name = match piece {
            Piece::Node(node) => {
                blocks.push(block(node));
                continue;
            }
            Piece::Section(name) => name,
        };
        let place = place(range.clone());
        let Some(section) = sections.section(name, &place) else {
            let error = Diagnostic::error(format!("the package has nothing for `{{{{{name}}}}}`")).at(place);
            sections.faults.push(error.help("declare that in package.toml, or remove the placeholder"));
            continue;
        };
        if let Some(heading) = sections.heading(name) {
            let stem: String = heading.to_lowercase().chars().take(LETTERS_OF_STEM).collect();
            let last = blocks.iter().rfind(is_heading);
            let follows_heading = blocks.len() > 1 && blocks.last().filter(is_heading).is_some();
            if !follows_heading
                && last.is_none_or(|last| !last.node.plain_text().to_lowercase().contains(&stem))
            {
                blocks.push(block(Node::Heading(level, vec![Node::Text(heading)])));
            }
        }
        blocks.extend(section.into_iter().map(block));
    }
    blocks
}

/// A first heading of the top level is the title. The highest of the others then get level 1.
fn take_title(body: &mut Vec<Block>) -> Option<Block> {
    let title = matches!(body.first(), Some(Block { node: Node::Heading(1, _), .. })).then(|| body.remove(0));
    let levels = body
        .iter_mut()
        .filter_map(|block| if let Node::Heading(level, _) = &mut block.node { Some(level) } else { None });
    let mut levels: Vec<&mut usize> = levels.collect();
    let highest = levels.iter().map(|level| **level).min().unwrap_or(1);
    levels.iter_mut().for_each(|level| **level -= highest - 1);
    title
}

/// None if plain text cannot say it.
fn as_title(node: &Node) -> Option<String> {
    match node {
        Node::Text(text) | Node::Code(text) => Some(text.clone()),
        Node::Formula(formula) => formula.as_text(),
        Node::LineBreak => Some(" ".to_owned()),
        Node::Picture(_) | Node::Styled(TextStyle::Subscript | TextStyle::Superscript, _) => None,
        _ => node.runs().into_iter().flatten().map(as_title).collect(),
    }
}
