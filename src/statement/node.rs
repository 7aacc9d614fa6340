//! A statement as a tree.

use std::path::PathBuf;

use pulldown_cmark::Alignment;

use super::formula::Formula;

#[derive(Clone)]
pub enum Node {
    Text(String),
    Code(String),
    Formula(Formula),
    LineBreak,
    Emphasis(Vec<Node>),
    Strong(Vec<Node>),
    Link {
        address: String,
        text: Vec<Node>,
    },
    Picture(Picture),
    Paragraph(Vec<Node>),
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
    },
    Rule,
    /// Names and their values.
    Limits(Vec<[Vec<Node>; 2]>),
    /// The lines of the input, each with its depth.
    Layout(Vec<(usize, Vec<Node>)>),
    Sample(SampleBox),
}

#[derive(Clone)]
pub struct Picture {
    /// In the package.
    pub name: String,
    pub path: PathBuf,
    pub description: String,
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
    fn children(&self) -> Vec<&Node> {
        match self {
            Node::Emphasis(nodes) | Node::Strong(nodes) | Node::Link { text: nodes, .. } => {
                nodes.iter().collect()
            }
            Node::Paragraph(nodes) | Node::Heading(_, nodes) | Node::Quote(nodes) => nodes.iter().collect(),
            Node::List { items, .. } => items.iter().flatten().collect(),
            Node::Table { rows, .. } => rows.iter().flatten().flatten().collect(),
            Node::Limits(rows) | Node::Sample(SampleBox { rows, .. }) => {
                rows.iter().flatten().flatten().collect()
            }
            Node::Layout(lines) => lines.iter().flat_map(|(_, nodes)| nodes).collect(),
            _ => Vec::new(),
        }
    }

    /// With formulas as their LaTeX, and a line break between blocks.
    pub fn plain_text(&self) -> String {
        let within = || self.children().into_iter().map(Node::plain_text).collect::<String>();
        match self {
            Node::Text(text) | Node::Code(text) | Node::CodeBlock(text) => text.clone(),
            Node::Formula(formula) => formula.latex.clone(),
            Node::Emphasis(_) | Node::Strong(_) | Node::Link { .. } => within(),
            Node::List { items, .. } => items.iter().map(|item| plain_text(item) + "\n").collect(),
            Node::Table { rows, .. } => rows.iter().flatten().map(|cell| plain_text(cell) + "\n").collect(),
            _ => format!("\n{}", within()),
        }
    }

    /// Itself and all within it, in order.
    pub fn all(&self) -> Vec<&Node> {
        [self].into_iter().chain(self.children().into_iter().flat_map(Node::all)).collect()
    }
}

/// As CSS and Typst call it.
pub fn side(alignment: &Alignment) -> String {
    match alignment {
        Alignment::None => "start".to_owned(),
        other => format!("{other:?}").to_lowercase(),
    }
}

pub fn plain_text(nodes: &[Node]) -> String {
    nodes.iter().map(Node::plain_text).collect()
}
