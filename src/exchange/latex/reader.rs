//! Reads tokens into blocks. Each kind of construct has its methods in a file of its own.

use std::collections::HashMap;
use std::rc::Rc;

use super::dialect;
use super::document::{Block, Document, Inline, Piece, Style};
use super::input::Input;
use super::lexer::{Kind, Token, written};
use super::source::{Converted, Dialect, Source};
use super::symbols::{CYRILLIC_LIGATURES, LIGATURES};

const DEEPEST: usize = 40;
/// That of the built-in template, in centimetres.
pub const LINE_WIDTH: f64 = 16.4;

/// What `\ref` prints for each label.
pub type Labels = HashMap<String, String>;

/// What may end a run of text, beside a brace and an environment's end.
#[derive(Clone, Copy, PartialEq)]
pub enum Within {
    Text,
    List,
    Table,
}

#[derive(PartialEq)]
pub enum Ending {
    Source,
    Brace,
    Environment(Rc<str>),
    Item,
    Cell,
    Row,
}

/// What lasts to the end of a group.
#[derive(Clone, Default)]
pub struct Settings {
    pub style: Style,
    pub is_centered: bool,
    /// In centimetres.
    pub line_width: f64,
    /// `figure`, `table` or `subfigure`, for a caption.
    pub float: Option<&'static str>,
    /// What a label here stands for.
    pub number: Option<String>,
    /// How many numbered lists are open.
    pub enumerations: usize,
}

/// The blocks of the document, or of an item, a cell or the like.
#[derive(Default)]
pub struct Flow {
    pub blocks: Vec<Block>,
    pub line: Vec<Inline>,
    /// The width of the boxes that end the blocks, while another can still join their row.
    pub row_width: Option<f64>,
    is_nested: bool,
}

pub struct Reader<'a> {
    pub source: &'a Source<'a>,
    pub input: Input<'a>,
    pub settings: Settings,
    pub flow: Flow,
    pub document: Document,
    pub counters: HashMap<&'static str, usize>,
    pub labels: Labels,
    /// Those of the first pass; none during it.
    pub known_labels: Option<Labels>,
    /// They are printed at the end of their section.
    pub footnotes: Vec<Block>,
    pub picture_folders: Vec<String>,
    /// What `\lstset` has set.
    pub listing_options: String,
    /// `babel` has been given a language in which `"` starts a command.
    pub has_shorthands: bool,
    /// A solution has begun whose end is not marked.
    pub is_past_statement: bool,
}

pub fn read(source: &Source, known_labels: Option<Labels>) -> Converted<(Document, Labels)> {
    let mut reader = Reader {
        source,
        input: Input::new(source.folder, source.name),
        settings: Settings { line_width: LINE_WIDTH, ..Settings::default() },
        flow: Flow::default(),
        document: Document { title: None, blocks: Vec::new(), language: None, has_solution: false },
        counters: HashMap::new(),
        labels: Labels::new(),
        known_labels,
        footnotes: Vec::new(),
        picture_folders: Vec::new(),
        listing_options: String::new(),
        has_shorthands: false,
        is_past_statement: false,
    };
    reader.input.insert_file(source.name)?;
    reader.insert(&dialect::preamble(source))?;
    let ending = reader.run(Within::Text)?;
    reader.expect(&ending, &Ending::Source)?;
    reader.end_section();
    reader.judges_examples(usize::MAX)?;
    Ok((Document { blocks: reader.flow.blocks, ..reader.document }, reader.labels))
}

impl Reader<'_> {
    pub fn stop<T>(&self, reason: impl Into<String>) -> Converted<T> {
        self.input.stop(reason)
    }

    pub fn insert(&mut self, latex: &str) -> Converted<()> {
        self.input.insert(self.input.tokens_of(latex)?)
    }

    /// Counts one more, and returns the count.
    pub fn step(&mut self, counter: &'static str) -> usize {
        *self.counters.entry(counter).and_modify(|count| *count += 1).or_insert(1)
    }

    pub fn run(&mut self, within: Within) -> Converted<Ending> {
        while let Some(token) = self.input.next()? {
            match token.kind {
                Kind::Close => return Ok(Ending::Brace),
                Kind::End(name) => return Ok(Ending::Environment(name)),
                Kind::Letter('&') if within == Within::Table => return Ok(Ending::Cell),
                Kind::Command(name) => match (&*name, within) {
                    ("item", Within::List) => return Ok(Ending::Item),
                    ("\\" | "tabularnewline", Within::Table) => return Ok(Ending::Row),
                    _ => self.command(&name)?,
                },
                Kind::Open => self.scoped(|reader| reader.run_to(&Ending::Brace))?,
                Kind::Begin(name) => self.scoped(|reader| reader.environment(&name))?,
                Kind::Letter(letter) => self.letter(letter)?,
                Kind::Space | Kind::LineEnd => self.space(),
                Kind::EmptyLine => self.end_paragraph(),
                Kind::Code(code) => self.code(&code)?,
                Kind::Listing { options, code } => self.listing(&options, &code)?,
                Kind::Address(_) => return self.stop("`\\url` or `\\href` has been redefined"),
            }
        }
        Ok(Ending::Source)
    }

    pub fn expect(&self, found: &Ending, wanted: &Ending) -> Converted<()> {
        let name = |ending: &Ending| match ending {
            Ending::Environment(name) => format!("`\\end{{{name}}}`"),
            Ending::Brace => "`}`".to_owned(),
            _ => "the source's end".to_owned(),
        };
        if found == wanted {
            Ok(())
        } else {
            self.stop(format!("{} comes before {}", name(found), name(wanted)))
        }
    }

    pub fn run_to(&mut self, wanted: &Ending) -> Converted<()> {
        let found = self.run(Within::Text)?;
        self.expect(&found, wanted)
    }

    /// Settings and definitions that `read` makes end with it.
    pub fn scoped<T>(&mut self, read: impl FnOnce(&mut Self) -> Converted<T>) -> Converted<T> {
        if self.input.depth() >= DEEPEST {
            return self.stop(format!("it is nested more than {DEEPEST} deep"));
        }
        let outer = self.settings.clone();
        self.input.open_group();
        let result = read(self)?;
        self.input.close_group();
        self.settings = outer;
        Ok(result)
    }

    /// Reads the tokens as if they stood in braces.
    pub fn group(&mut self, mut tokens: Vec<Token>, change: impl FnOnce(&mut Style)) -> Converted<()> {
        tokens.push(self.input.token(Kind::Close));
        self.input.insert(tokens)?;
        self.scoped(|reader| {
            change(&mut reader.settings.style);
            reader.run_to(&Ending::Brace)
        })
    }

    pub fn argument(&mut self, change: impl FnOnce(&mut Style)) -> Converted<()> {
        let tokens = self.input.argument()?;
        self.group(tokens, change)
    }

    /// What `read` prints is returned, and is not added to the flow.
    pub fn nested<T>(&mut self, read: impl FnOnce(&mut Self) -> Converted<T>) -> Converted<(Vec<Block>, T)> {
        let outer = std::mem::replace(&mut self.flow, Flow { is_nested: true, ..Flow::default() });
        let result = read(self)?;
        self.end_paragraph();
        Ok((std::mem::replace(&mut self.flow, outer).blocks, result))
    }

    /// The tokens of a heading, a label or the like, as one line. `what` names it.
    pub fn line_of(&mut self, tokens: Vec<Token>, what: &str) -> Converted<Vec<Inline>> {
        let (mut blocks, ()) = self.nested(|reader| reader.group(tokens, |_| {}))?;
        match (blocks.pop(), blocks.is_empty()) {
            (None, _) => Ok(Vec::new()),
            (Some(Block::Paragraph { line, .. }), true) => Ok(line),
            _ => self.stop(format!("{what} holds more than a line of text")),
        }
    }

    fn require_statement(&self) -> Converted<()> {
        if self.is_past_statement {
            self.stop("this follows `\\Solution`, and may be a part of it")
        } else {
            Ok(())
        }
    }

    pub fn add(&mut self, piece: Piece) -> Converted<()> {
        let inline = Inline { piece, style: self.settings.style.clone() };
        if !inline.is_blank() {
            self.require_statement()?;
            self.flow.row_width = None;
        }
        match (self.flow.line.last_mut(), &inline.piece) {
            (Some(Inline { piece: Piece::Text(text), style }), Piece::Text(more))
                if *style == inline.style =>
            {
                text.push_str(more)
            }
            _ => self.flow.line.push(inline),
        }
        Ok(())
    }

    pub fn require_printable(&self, text: &str) -> Converted<()> {
        if text.contains(char::REPLACEMENT_CHARACTER) {
            return self.stop("the file is not UTF-8");
        }
        match text.chars().find(|letter| letter.is_control() && !"\n\t".contains(*letter)) {
            Some(letter) => self.stop(format!("it has the control character {}", letter.escape_unicode())),
            None => Ok(()),
        }
    }

    pub fn text(&mut self, text: &str) -> Converted<()> {
        self.require_printable(text)?;
        self.add(Piece::Text(text.to_owned()))
    }

    fn code(&mut self, code: &str) -> Converted<()> {
        self.scoped(|reader| {
            reader.settings.style.is_code = true;
            reader.text(&code.replace('\t', " "))
        })
    }

    pub fn space(&mut self) {
        if self.flow.line.last().is_some_and(|last| !matches!(last.piece, Piece::Space | Piece::Break)) {
            self.flow.line.push(Inline { piece: Piece::Space, style: self.settings.style.clone() });
        }
    }

    /// One that is always printed. In code it is a plain one, so that it can be copied.
    pub fn fixed_space(&mut self, sign: &str) -> Converted<()> {
        self.text(if self.settings.style.is_code { " " } else { sign })
    }

    pub fn line_break(&mut self) {
        self.flow.row_width = None;
        self.flow.line.pop_if(|last| last.piece == Piece::Space);
        if !self.flow.line.is_empty() {
            self.flow.line.push(Inline { piece: Piece::Break, style: self.settings.style.clone() });
        }
    }

    fn letter(&mut self, letter: char) -> Converted<()> {
        match letter {
            '$' => return self.formula_in_dollars(),
            '~' => return self.fixed_space("\u{a0}"),
            '&' | '#' | '^' | '_' => return self.stop(format!("`{letter}` stands in plain text")),
            '"' if self.has_shorthands => return self.stop("`\"` may be a shorthand of `babel`"),
            _ => {}
        }
        let is_cyrillic =
            self.source.dialect == Dialect::Polygon && ["ru", "uk"].contains(&self.source.language);
        let ligatures = CYRILLIC_LIGATURES.iter().filter(|_| is_cyrillic).chain(&LIGATURES);
        for (typed, printed) in ligatures.filter(|_| !self.settings.style.is_code) {
            if typed.strip_prefix(letter).is_some_and(|rest| self.input.take(rest)) {
                return self.text(printed);
            }
        }
        self.text(letter.encode_utf8(&mut [0; 4]))
    }

    pub fn end_paragraph(&mut self) {
        self.flow.row_width = None;
        let mut line = std::mem::take(&mut self.flow.line);
        if line.iter().all(Inline::is_blank) {
            return;
        }
        while line.pop_if(|last| matches!(last.piece, Piece::Space | Piece::Break)).is_some() {}
        self.flow.blocks.push(Block::Paragraph { line, is_centered: self.settings.is_centered });
    }

    pub fn block(&mut self, block: Block) -> Converted<()> {
        self.require_statement()?;
        self.end_paragraph();
        self.flow.blocks.push(block);
        Ok(())
    }

    pub fn end_section(&mut self) {
        self.end_paragraph();
        if !self.flow.is_nested && !self.footnotes.is_empty() {
            self.flow.blocks.append(&mut self.footnotes);
        }
    }

    pub fn unknown<T>(&self, kind: Kind) -> Converted<T> {
        self.stop(format!("`{}` has no Markdown here", written(&[self.input.token(kind)])))
    }
}
