//! A statement that has been read from LaTeX, in the terms that our Markdown has.

use std::rc::Rc;

pub struct Document {
    pub title: Option<Vec<Inline>>,
    pub blocks: Vec<Block>,
    /// That which the source gives to `babel`.
    pub language: Option<&'static str>,
    /// The source has one, which the blocks lack.
    pub has_solution: bool,
}

pub enum Block {
    Paragraph {
        line: Vec<Inline>,
        is_centered: bool,
    },
    /// The level is 1 for a section.
    Heading(usize, Vec<Inline>),
    Formula(String),
    Code(String),
    Quote(Vec<Block>),
    List {
        is_numbered: bool,
        items: Vec<Vec<Block>>,
    },
    Table(Table),
    /// Boxes that stand beside each other.
    Row(Vec<Vec<Block>>),
    Examples(Vec<Example>),
    Rule,
}

pub struct Table {
    /// Each is `l`, `c` or `r`.
    pub columns: Vec<char>,
    pub has_header: bool,
    pub rows: Vec<Vec<Vec<Block>>>,
}

#[derive(Clone)]
pub struct Inline {
    pub piece: Piece,
    pub style: Style,
}

#[derive(Clone, PartialEq)]
pub enum Piece {
    Text(String),
    /// One that joins with its neighbours, and vanishes at the ends of a line.
    Space,
    Break,
    Formula(String),
    /// The lengths are in centimetres.
    Picture {
        path: String,
        width: Option<f64>,
        height: Option<f64>,
    },
}

#[derive(Clone, Default, PartialEq)]
pub struct Style {
    pub link: Option<Rc<str>>,
    pub is_bold: bool,
    pub is_italic: bool,
    pub is_underlined: bool,
    pub is_code: bool,
    pub is_raised: bool,
    pub is_lowered: bool,
}

#[derive(Clone)]
pub struct Example {
    /// Of its two columns.
    pub headings: [String; 2],
    pub content: ExampleContent,
}

#[derive(Clone)]
pub enum ExampleContent {
    /// The input and the output.
    Sides([String; 2]),
    /// Each line, with whether the solution writes it.
    Interaction(Vec<(bool, String)>),
}

impl Inline {
    pub fn plain(piece: Piece) -> Inline {
        Inline { piece, style: Style::default() }
    }

    pub fn is_blank(&self) -> bool {
        match &self.piece {
            Piece::Text(text) => text.trim().is_empty(),
            other => matches!(other, Piece::Space | Piece::Break),
        }
    }
}

/// None if the line has a formula or a picture.
pub fn plain_text(line: &[Inline]) -> Option<String> {
    let text = |inline: &Inline| match &inline.piece {
        Piece::Text(text) => Some(text.clone()),
        Piece::Space => Some(" ".to_owned()),
        Piece::Break => Some("\n".to_owned()),
        Piece::Formula(_) | Piece::Picture { .. } => None,
    };
    line.iter().map(text).collect()
}

pub fn is_only_pictures(line: &[Inline]) -> bool {
    line.iter().all(|inline| inline.is_blank() || matches!(inline.piece, Piece::Picture { .. }))
}

impl Block {
    /// Whether a cell of a Markdown table can hold it.
    pub fn fits_cell(&self) -> bool {
        match self {
            Block::Paragraph { .. } | Block::Formula(_) | Block::Code(_) => true,
            Block::Row(boxes) => boxes.len() == 1 && boxes[0].iter().all(Block::fits_cell),
            _ => false,
        }
    }

    /// Itself and all within it, in order.
    fn all(&self) -> Vec<&Block> {
        let within: Vec<&Block> = match self {
            Block::Quote(blocks) => blocks.iter().collect(),
            Block::List { items: parts, .. } | Block::Row(parts) => parts.iter().flatten().collect(),
            Block::Table(table) => table.rows.iter().flatten().flatten().collect(),
            _ => Vec::new(),
        };
        [self].into_iter().chain(within.into_iter().flat_map(Block::all)).collect()
    }
}

impl Document {
    /// Its examples, if they stand together where a placeholder can stand.
    pub fn only_examples(&self) -> Option<&[Example]> {
        let is_examples = |block: &&Block| matches!(block, Block::Examples(_));
        let count = self.blocks.iter().flat_map(Block::all).filter(is_examples).count();
        match self.blocks.iter().find(is_examples) {
            Some(Block::Examples(examples)) if count == 1 => Some(examples),
            _ => None,
        }
    }

    /// Every block of code, with the sides of the examples.
    pub fn code(&self) -> Vec<&str> {
        let mut code = Vec::new();
        for block in self.blocks.iter().flat_map(Block::all) {
            match block {
                Block::Code(text) => code.push(text.as_str()),
                Block::Examples(examples) => code.extend(examples.iter().flat_map(Example::sides)),
                _ => {}
            }
        }
        code
    }
}

impl Example {
    /// An interaction has none.
    pub fn sides(&self) -> Vec<&str> {
        match &self.content {
            ExampleContent::Sides(sides) => sides.iter().map(String::as_str).collect(),
            ExampleContent::Interaction(_) => Vec::new(),
        }
    }
}
