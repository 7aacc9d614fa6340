//! A statement as a tree.

use pulldown_cmark::Alignment;

use super::formula::Formula;
use super::picture::Picture;

#[derive(Clone)]
pub enum Node {
    Text(String),
    Code(String),
    Formula(Formula),
    LineBreak,
    Styled(TextStyle, Vec<Node>),
    Link {
        address: String,
        text: Vec<Node>,
    },
    Picture(Picture),
    Paragraph(Vec<Node>),
    /// A paragraph in the middle of its line.
    Centered(Vec<Node>),
    /// The level is 1 for the sections of a statement.
    Heading(usize, Vec<Node>),
    List {
        first_number: Option<u64>,
        items: Vec<Vec<Node>>,
    },
    Quote(Vec<Node>),
    CodeBlock(String),
    /// The first row is the header.
    Table {
        alignments: Vec<Alignment>,
        rows: Vec<Vec<Vec<Node>>>,
        /// Its first column is on the left, though the statement runs from right to left.
        is_left_to_right: bool,
    },
    Rule,
    /// Names and their values.
    Limits(Vec<[Vec<Node>; 2]>),
    /// The lines of the input, each with its depth.
    Layout(Vec<(usize, Vec<Node>)>),
    Sample(SampleBox),
}

#[derive(Clone, Copy, PartialEq)]
pub enum TextStyle {
    Emphasis,
    Strong,
    Underline,
    Subscript,
    Superscript,
    /// Within text that runs from right to left.
    LeftToRight,
}

#[derive(Clone)]
pub struct SampleBox {
    /// None for the only one.
    pub title: Option<String>,
    pub headings: [String; 2],
    /// One for a plain sample, and one for each turn of an interaction. A side is code, or words about a file.
    pub rows: Vec<[Vec<Node>; 2]>,
    /// Its lines are too long to stand side by side.
    pub is_wide: bool,
    /// A judge that prints the samples itself shows this one.
    pub is_plain: bool,
    pub is_explained: bool,
    /// Its input, as SVG.
    pub picture: Option<String>,
}

impl Node {
    /// Whether it ends the paragraph before it.
    pub fn is_block(&self) -> bool {
        use Node::{Code, Formula, LineBreak, Link, Picture, Styled, Text};
        !matches!(self, Text(_) | Code(_) | Formula(_) | LineBreak | Styled(..) | Link { .. } | Picture(_))
    }

    /// Each run of nodes within it, such as a cell or an item.
    pub fn runs(&self) -> Vec<&Vec<Node>> {
        match self {
            Node::Styled(_, nodes) | Node::Link { text: nodes, .. } | Node::Quote(nodes) => vec![nodes],
            Node::Paragraph(nodes) | Node::Centered(nodes) | Node::Heading(_, nodes) => vec![nodes],
            Node::List { items, .. } => items.iter().collect(),
            Node::Table { rows, .. } => rows.iter().flatten().collect(),
            Node::Limits(rows) | Node::Sample(SampleBox { rows, .. }) => rows.iter().flatten().collect(),
            Node::Layout(lines) => lines.iter().map(|(_, nodes)| nodes).collect(),
            _ => Vec::new(),
        }
    }

    /// With formulas as their LaTeX, and a line break between blocks.
    pub fn plain_text(&self) -> String {
        let runs = self.runs().into_iter().map(plain_text);
        match self {
            Node::Text(text) | Node::Code(text) => text.clone(),
            Node::CodeBlock(text) => format!("\n{text}\n"),
            Node::Formula(formula) => formula.latex.clone(),
            Node::Styled(TextStyle::Superscript, nodes) => format!("^{}", plain_text(nodes)),
            Node::Styled(..) | Node::Link { .. } => runs.collect(),
            _ => format!("\n{}", runs.collect::<Vec<_>>().join("\n")),
        }
    }

    /// Itself and all within it, in order.
    pub fn all(&self) -> Vec<&Node> {
        [self].into_iter().chain(self.runs().into_iter().flatten().flat_map(Node::all)).collect()
    }
}

/// A first paragraph becomes its contents, unless another follows it.
pub fn without_first_paragraph(mut nodes: Vec<Node>) -> Vec<Node> {
    if let [Node::Paragraph(contents), rest @ ..] = &mut nodes[..]
        && !matches!(rest.first(), Some(Node::Paragraph(_)))
    {
        let contents = std::mem::take(contents);
        nodes.splice(..1, contents);
    }
    nodes
}

/// Markdown's table always has a first row, so an author who wants no header leaves that empty.
pub fn has_header(rows: &[Vec<Vec<Node>>]) -> bool {
    rows.first().is_some_and(|first| first.iter().any(|cell| !cell.is_empty()))
}

/// As CSS and Typst call it.
pub fn side(alignment: &Alignment) -> String {
    match alignment {
        Alignment::None => "start".to_owned(),
        other => format!("{other:?}").to_lowercase(),
    }
}

pub fn plain_text<'a>(nodes: impl IntoIterator<Item = &'a Node>) -> String {
    nodes.into_iter().map(Node::plain_text).collect()
}
