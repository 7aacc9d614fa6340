//! From a source to a statement.

use std::ops::Range;

use super::markdown::{self, Notes, Piece, TextOrigin};
use super::node::Node;
use super::placeholders::{self, SECTIONS};
use super::samples::Sample;
use super::sections::Sections;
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
    pub(super) body: Vec<Node>,
    /// For a Typst source, which places them itself.
    pub(super) sections: Vec<(&'static str, Vec<Node>)>,
    pub(super) samples: &'a [Sample],
    pub(super) placeholders: Vec<String>,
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
        let mut sections =
            Sections { package, words: &words, samples, folder: folder_of(name), faults: Vec::new() };
        let (mut notes, mut body, mut of_typst) = (Notes::default(), Vec::new(), Vec::new());
        match SourceKind::of(document) {
            SourceKind::Markdown => {
                let text = read_source(package, document)?;
                let place = |range: Range<usize>| Place::in_text(name, &text, range);
                if let Some(at) = text.find(char::REPLACEMENT_CHARACTER) {
                    let error = Diagnostic::error("this file is not UTF-8")
                        .at(place(at..at + char::REPLACEMENT_CHARACTER.len_utf8()));
                    notes.faults.push(error.help("save it as UTF-8"));
                }
                let origin = TextOrigin {
                    text: &text,
                    folder: folder_of(name),
                    constants: &package.constants,
                    place: &place,
                };
                body = joined(markdown::read(package, &words.style(), &origin, &mut notes), &mut sections);
            }
            SourceKind::Typst => {
                let place = package.source.place(&document.path.span);
                of_typst =
                    SECTIONS.map(|name| (name, sections.section(name, &place).unwrap_or_default())).into();
            }
            SourceKind::ReadyMade => _ = package.require(&document.path)?,
        }
        let title = take_title(&mut body).unwrap_or_else(|| package.title.clone());
        let Notes { mut faults, placeholders } = notes;
        faults.append(&mut sections.faults);
        Ok(Statement {
            document,
            title,
            faults,
            package,
            words,
            is_editorial,
            body,
            sections: of_typst,
            samples,
            placeholders,
        })
    }
}

/// A section gets a heading unless the author gave it one.
fn joined(pieces: Vec<Piece>, sections: &mut Sections) -> Vec<Node> {
    let levels = pieces.iter().skip(1).filter_map(|piece| match piece {
        Piece::Node(Node::Heading(level, _)) => Some(*level),
        _ => None,
    });
    let (level, mut nodes) = (levels.min().unwrap_or(2), Vec::new());
    for piece in pieces {
        let (name, place) = match piece {
            Piece::Node(node) => {
                nodes.push(node);
                continue;
            }
            Piece::Section(name, place) => (name, place),
        };
        let Some(section) = sections.section(name, &place) else {
            let error = Diagnostic::error(format!("the package has nothing for `{{{{{name}}}}}`")).at(place);
            sections.faults.push(error.help("declare that in package.toml, or remove the placeholder"));
            continue;
        };
        if let Some(heading) = sections.heading(name) {
            let stem: String = heading.to_lowercase().chars().take(LETTERS_OF_STEM).collect();
            let last = nodes.iter().rfind(|node| matches!(node, Node::Heading(..)));
            let follows_heading = nodes.len() > 1 && matches!(nodes.last(), Some(Node::Heading(..)));
            if !follows_heading && last.is_none_or(|last| !last.plain_text().to_lowercase().contains(&stem)) {
                nodes.push(Node::Heading(level, vec![Node::Text(heading)]));
            }
        }
        nodes.extend(section);
    }
    nodes
}

/// A first heading of the top level is the title. The highest of the others then get level 1.
fn take_title(body: &mut Vec<Node>) -> Option<String> {
    let title = matches!(body.first(), Some(Node::Heading(1, _)))
        .then(|| body.remove(0).plain_text().trim().to_owned());
    let levels = body
        .iter_mut()
        .filter_map(|node| if let Node::Heading(level, _) = node { Some(level) } else { None });
    let mut levels: Vec<&mut usize> = levels.collect();
    let highest = levels.iter().map(|level| **level).min().unwrap_or(1);
    levels.iter_mut().for_each(|level| **level -= highest - 1);
    title
}
