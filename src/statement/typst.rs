//! A statement as Typst's code. Every text is a quoted string, so none is ever read as markup.
//!
//! Beside each run of text stands a call into `layout.typ`, which measures the pieces that no line break can part.

use unicode_linebreak::{BreakClass, break_property, linebreaks};

use super::compose::{Block, Statement};
use super::direction::{is_right_to_left_letter, isolate_text, words_in_order};
use super::literals::{BUILT_IN_TEMPLATE, LAYOUT, VALUES, array, dictionary, quoted, quoted_or_none};
use super::markdown::is_unspaced;
use super::node::{Node, SampleBox, TextStyle, plain_text, side};
use super::picture::Length;
use super::words::{region, without_region};
use crate::notation::Constants;
use crate::package::Limits;

/// Outside a table, a shorter word fits any line, and is not measured.
const SHORTEST_MEASURED: usize = 12;
/// A sample with a longer line needs the page's width, so its picture stands below it.
const LONGEST_BESIDE_PICTURE: usize = 20;
const MOST_LINES_BESIDE_PICTURE: usize = 24;
const LONGEST_UNBROKEN: usize = 40;

fn numbers(limits: Limits, points: String, constants: &Constants) -> Vec<(&'static str, String)> {
    // Typst's integers have 64 bits.
    let number = |value: String| {
        if value.parse::<i64>().is_ok() || value.contains('.') { value } else { value + ".0" }
    };
    vec![
        ("time_ms", limits.time.as_millis().to_string()),
        ("memory_mib", (limits.memory >> 20).to_string()),
        ("points", points),
        (
            "constants",
            dictionary(constants.iter().map(|(name, value)| (name.as_str(), number(value.to_string())))),
        ),
    ]
}

impl Statement<'_> {
    /// The module that gives a Typst source, and the template, the package's values.
    pub(super) fn typst_values(&self) -> String {
        let (package, language) = (self.package, &self.document.language);
        let subtasks = package.subtasks.iter_enumerated().map(|(id, subtask)| {
            let limits = package.groups[subtask.first_group()].limits.base;
            dictionary(numbers(limits, package.subtask_points(id).to_string(), &subtask.constants))
        });
        let samples = self.samples.iter().map(|sample| {
            dictionary([
                ("name", quoted(&sample.name)),
                ("input", quoted_or_none(sample.input.as_ref())),
                ("output", quoted_or_none(sample.output.as_ref())),
                ("transcript", quoted_or_none(sample.transcript.as_ref())),
                ("picture", quoted_or_none(sample.picture.as_ref())),
            ])
        });
        let mut task = vec![
            ("id", quoted(&package.id)),
            ("title", quoted(&isolate_text(&self.title))),
            ("language", quoted(without_region(language))),
            ("region", quoted_or_none(region(language))),
            ("direction", self.words.direction().to_owned()),
            ("is_editorial", self.is_editorial.to_string()),
            ("words", dictionary(self.words.all().iter().map(|(name, text)| (name.as_str(), quoted(text))))),
            ("subtasks", array(subtasks)),
            ("samples", array(samples)),
        ];
        task.extend(numbers(package.limits.base, package.max_points().to_string(), &package.constants));
        let template = package.texts.template.as_ref().map_or(BUILT_IN_TEMPLATE, |path| path.as_str());
        let section = |(name, blocks): &(&str, Result<Vec<Block>, String>)| match blocks {
            Ok(blocks) => format!("#let {name} = {}\n", self.typst_blocks(blocks)),
            // Only a source that places the section is stopped by its fault.
            Err(fault) => format!("#let {name} = context assert(false, message: {})\n", quoted(fault)),
        };
        format!(
            "#import {} as template\n#import \"/{LAYOUT}\" as measured\n#let task = {}\n#let statement = template.statement.with(task)\n{}",
            quoted(&format!("/{template}")),
            dictionary(task),
            self.sections.iter().map(section).collect::<String>()
        )
    }

    pub(super) fn typst_main(&self) -> String {
        // The template sets the title, so it is measured at the size of the built-in one's.
        let words = words(&self.title)
            .map(|word| array([quoted(word), format!("strong(text(21pt, {}))", quoted(word))]));
        let title = format!("measured.fits(0, {})", array(words));
        let body = self.typst_blocks(&self.body);
        format!("#import \"/{VALUES}\": statement, template, measured\n#statement({title} + {body})\n")
    }

    fn typst_blocks(&self, blocks: &[Block]) -> String {
        joined(blocks.iter().enumerate().map(|(index, block)| {
            let part = index + 1;
            let typst = TypstWriter { part }.one(&block.node);
            if block.node.all().iter().any(|node| matches!(node, Node::CodeBlock(_))) {
                format!(
                    "{} + measured.legend({part}, {})\n",
                    typst.trim_end(),
                    quoted(&self.words.get("broken_line"))
                )
            } else {
                typst
            }
        }))
    }
}

fn joined(parts: impl IntoIterator<Item = String>) -> String {
    format!("{}.join()", array(["[]".to_owned()].into_iter().chain(parts)))
}

/// The pieces between the places where a line may break. Typst breaks Thai and its like by a dictionary.
fn words(text: &str) -> impl Iterator<Item = &str> {
    let ends = linebreaks(text).map(|(end, _)| end);
    let pieces = ends.scan(0, |start, end| Some(&text[std::mem::replace(start, end)..end]));
    let needs_dictionary = |letter: char| break_property(letter as u32) == BreakClass::ComplexContext;
    pieces.flat_map(move |piece| piece.split(needs_dictionary)).map(str::trim).filter(|word| !word.is_empty())
}

fn styled(style: TextStyle, nodes: &[Node], typst: String) -> String {
    let has_no_italics = |letter: char| is_unspaced(letter) || is_right_to_left_letter(letter);
    match style {
        TextStyle::Emphasis if plain_text(nodes).contains(has_no_italics) => {
            format!("underline(emph({typst}), offset: 0.22em)")
        }
        TextStyle::Emphasis => format!("emph({typst})"),
        TextStyle::Strong => format!("strong({typst})"),
        TextStyle::Underline => format!("underline({typst})"),
        TextStyle::Subscript => format!("sub({typst})"),
        TextStyle::Superscript => format!("super({typst})"),
        // Broken between two lines that run the other way, a short expression could not be read.
        TextStyle::LeftToRight if plain_text(nodes).len() <= LONGEST_UNBROKEN => {
            format!("box(text(dir: ltr, {typst}))")
        }
        // Unicode's isolate.
        TextStyle::LeftToRight => joined([quoted("\u{2066}"), typst, quoted("\u{2069}")]),
    }
}

/// What cannot be broken in a line of `nodes`, each as its source text and as Typst. Shorter ones are left out.
fn unbreakable(nodes: &[Node], shortest: usize) -> Vec<(String, String)> {
    let long_words =
        |text: &str| words(text).filter(|word| word.len() >= shortest).map(str::to_owned).collect::<Vec<_>>();
    let mut pieces = Vec::new();
    for node in nodes {
        match node {
            Node::Text(text) => {
                pieces.extend(long_words(text).into_iter().map(|word| (word.clone(), quoted(&word))))
            }
            Node::Code(code) => pieces.extend(
                long_words(code).into_iter().map(|word| (word.clone(), format!("raw({})", quoted(&word)))),
            ),
            Node::Formula(formula) if !formula.is_display && formula.latex.len() >= shortest => {
                pieces.extend(
                    formula.typst_pieces().map(|piece| (formula.latex.clone(), format!("${piece}$"))),
                );
            }
            Node::Styled(style, within) => {
                let inner = unbreakable(within, shortest).into_iter();
                pieces.extend(inner.map(|(text, typst)| (text, styled(*style, &[], typst))));
            }
            Node::Link { text, .. } => pieces.extend(unbreakable(text, shortest)),
            _ => {}
        }
    }
    pieces
}

/// Enough of a text to find it in the source.
fn start_of(text: &str) -> String {
    quoted(&text.lines().next().unwrap_or_default().chars().take(24).collect::<String>())
}

/// Writes one block of a statement.
#[derive(Clone, Copy)]
struct TypstWriter {
    /// The block's number, from 1.
    part: usize,
}

impl TypstWriter {
    fn all(self, nodes: &[Node]) -> String {
        joined(nodes.iter().map(|node| self.one(node)))
    }

    /// A run of text that has a line's whole width.
    fn measured(self, nodes: &[Node], shortest: usize) -> String {
        let pieces = unbreakable(nodes, shortest);
        if pieces.is_empty() {
            return self.all(nodes);
        }
        let pieces = array(pieces.into_iter().map(|(text, typst)| array([start_of(&text), typst])));
        format!("measured.fits({}, {pieces}) + {}", self.part, self.all(nodes))
    }

    fn text(self, nodes: &[Node]) -> String {
        self.measured(nodes, SHORTEST_MEASURED)
    }

    /// A cell may be narrow, and in a block that does not break.
    fn cell(self, nodes: &[Node]) -> String {
        match nodes.last() {
            Some(last) if !last.is_block() => {
                format!("{} + measured.on-page({})", self.measured(nodes, 1), self.part)
            }
            _ => self.measured(nodes, 1),
        }
    }

    fn cells(self, rows: &[impl AsRef<[Vec<Node>]>], write: fn(Self, &[Node]) -> String) -> String {
        array(rows.iter().map(|row| array(row.as_ref().iter().map(|cell| write(self, cell)))))
    }

    fn one(self, node: &Node) -> String {
        let part = self.part;
        match node {
            Node::Text(text) => quoted(&text.replace('\n', " ")),
            Node::Code(code) => format!("raw({})", quoted(code)),
            Node::Formula(formula) if formula.is_display => {
                format!("measured.displayed({part}, {}, $ {} $)", start_of(&formula.latex), formula.typst())
            }
            Node::Formula(formula) => format!("${}$", formula.typst()),
            Node::LineBreak => "linebreak()".to_owned(),
            Node::Styled(style, nodes) => styled(*style, nodes, self.all(nodes)),
            Node::Link { address, text } => format!("link({}, {})", quoted(address), self.all(text)),
            Node::Picture(picture) => {
                let bytes = format!("read({}, encoding: none)", quoted(&format!("/{}", picture.name)));
                let description = quoted(&picture.description);
                let length =
                    |length: Option<Length>| length.map_or("none".to_owned(), |length| length.to_string());
                match (picture.size.width, picture.size.height) {
                    (None, None) => format!("template.picture({bytes}, {description})"),
                    (width, height) => format!(
                        "measured.sized-picture({bytes}, {description}, {}, {})",
                        length(width),
                        length(height)
                    ),
                }
            }
            Node::Paragraph(nodes) => format!("parbreak() + {} + parbreak()\n", self.text(nodes)),
            Node::Centered(nodes) => format!("align(center, {})\n", self.text(nodes)),
            Node::Heading(level, nodes) => format!("heading(level: {level}, {})\n", self.text(nodes)),
            Node::List { first_number, items } => {
                let items = array(items.iter().map(|item| self.text(item)));
                first_number.map_or(format!("list(..{items})\n"), |first| {
                    format!("enum(start: {first}, ..{items})\n")
                })
            }
            Node::Quote(nodes) => format!("quote(block: true, {})\n", self.all(nodes)),
            Node::CodeBlock(code) => {
                format!(
                    "measured.code({part}, {})\n",
                    quoted(&words_in_order(code.strip_suffix('\n').unwrap_or(code), |word| format!(
                        "{word}\u{200e}"
                    )))
                )
            }
            Node::Table { alignments, rows, is_left_to_right } => {
                let table = format!(
                    "template.data-table({}, {})",
                    array(alignments.iter().map(side)),
                    self.cells(rows, Self::cell)
                );
                if *is_left_to_right { format!("text(dir: ltr, {table})\n") } else { table + "\n" }
            }
            Node::Rule => "line(length: 100%)\n".to_owned(),
            Node::Limits(rows) => format!("template.limits({})\n", self.cells(rows, Self::all)),
            Node::Layout(lines) => {
                let lines = lines.iter().map(|(depth, nodes)| array([depth.to_string(), self.cell(nodes)]));
                format!("template.input-format({})\n", array(lines))
            }
            Node::Sample(sample) => self.sample(sample, &node.plain_text()),
        }
    }

    fn sample(self, sample: &SampleBox, text: &str) -> String {
        let SampleBox { title, headings, rows, is_wide, picture, .. } = sample;
        let (title, headings) =
            (quoted_or_none(title.as_ref()), array(headings.iter().map(|heading| quoted(heading))));
        let table =
            format!("template.sample({title}, {headings}, {}, {is_wide})", self.cells(rows, Self::cell));
        let Some(picture) = picture else { return table + "\n" };
        let picture = format!("template.picture(bytes({}), \"\")", quoted(picture));
        let is_small = text.lines().count() <= MOST_LINES_BESIDE_PICTURE
            && text.lines().all(|line| line.len() <= LONGEST_BESIDE_PICTURE);
        if is_small {
            format!(
                "block(breakable: false, above: 1.3em, grid(columns: (3fr, 2fr), gutter: 1em, {table}, {picture}))\n"
            )
        } else {
            format!("{table} + align(center, {picture})\n")
        }
    }
}
