//! A statement as the piece of LaTeX that Kattis wants, and plain text as LaTeX.

use std::path::PathBuf;

use pulldown_cmark::Alignment;

use super::compose::Statement;
use super::node::{Node, SampleBox, TextStyle, plain_text};
use super::picture::{Length, Picture};
use crate::store::{Hash, extension};

/// Web renderers know these, and LaTeX does not.
const WEB_COMMANDS: [(&str, &str); 5] =
    [("\\lt", "<"), ("\\gt", ">"), ("\\N", "\\mathbb{N}"), ("\\Z", "\\mathbb{Z}"), ("\\R", "\\mathbb{R}")];
/// Of the built-in template, in points: the width of a line, and the most that a picture with no size is high.
const LINE: f64 = 465.0;
const HIGHEST_PICTURE: f64 = 213.0;
/// A column with a longer cell gets a width, and breaks its lines.
const LONGEST_IN_CELL: usize = 40;

/// TeX's usual fonts lack these as letters.
const SIGNS: [(char, &str); 9] = [
    ('≤', "le"),
    ('≥', "ge"),
    ('≠', "ne"),
    ('⩽', "le"),
    ('⩾', "ge"),
    ('⋅', "cdot"),
    ('∈', "in"),
    ('→', "to"),
    ('∞', "infty"),
];

/// TeX refuses control characters, or takes them for commands.
fn without_controls(text: &str) -> String {
    text.chars().filter(|&letter| !letter.is_control() || "\n\t".contains(letter)).collect()
}

pub fn escaped(text: &str) -> String {
    let letter = |letter: char| match letter {
        '\\' => "\\textbackslash{}".to_owned(),
        '^' => "\\textasciicircum{}".to_owned(),
        '~' => "\\textasciitilde{}".to_owned(),
        '<' => "\\textless{}".to_owned(),
        '>' => "\\textgreater{}".to_owned(),
        '\u{202f}' => "\\,".to_owned(),
        '\u{2002}' => " ".to_owned(),
        '\u{2003}' => "\\quad{}".to_owned(),
        '\u{2212}' => "$-$".to_owned(),
        '#' | '$' | '%' | '&' | '_' | '{' | '}' => format!("\\{letter}"),
        _ => letter.to_string(),
    };
    without_controls(text).chars().map(letter).collect()
}

/// A name that LaTeX and every judge accept.
fn name_of(picture: &Picture) -> String {
    format!("picture-{}.{}", &Hash::of(picture.name.as_bytes()).to_string()[..8], extension(&picture.name))
}

impl Statement<'_> {
    /// The judge prints the title, the limits and the plain samples itself.
    pub fn latex(&self) -> String {
        let spelt = |text: String, (sign, command): (char, &str)| {
            text.replace(sign, &format!("\\ensuremath{{\\{command}}}"))
        };
        let body = SIGNS.into_iter().fold(all(self.nodes()), spelt);
        let used = WEB_COMMANDS.iter().filter(|(command, _)| body.contains(command));
        let commands: String =
            used.map(|(command, meaning)| format!("\\providecommand{{{command}}}{{{meaning}}}\n")).collect();
        let title = &self.title;
        without_controls(&format!("\\problemname{{{}}}\n\n{commands}{body}", escaped(title)))
    }

    /// Each one's name in `latex` and its file, if it is shown there.
    pub fn latex_pictures(&self) -> Vec<Option<(String, PathBuf)>> {
        let picture = |node: &Node| match node {
            Node::Picture(picture) => Some(picture.pixels.map(|_| (name_of(picture), picture.path.clone()))),
            Node::Sample(SampleBox { picture: Some(_), .. }) => Some(None),
            _ => None,
        };
        self.nodes().flat_map(Node::all).filter_map(picture).collect()
    }
}

/// As a share of the line, which every judge's renderer understands.
fn width_of(picture: &Picture, [width, height]: [f64; 2]) -> f64 {
    let points = |length: Length| match length {
        Length::Points(points) => points,
        Length::Percent(percent) => percent / 100.0 * LINE,
    };
    let most = match (picture.size.width.map(points), picture.size.height.map(points)) {
        (None, None) => [width, HIGHEST_PICTURE],
        (width, height) => [width.unwrap_or(LINE), height.unwrap_or(f64::INFINITY)],
    };
    most[0].min(most[1] * width / height).min(LINE) / LINE
}

fn all<'a>(nodes: impl IntoIterator<Item = &'a Node>) -> String {
    nodes.into_iter().map(one).collect()
}

fn environment(name: &str, content: &str) -> String {
    format!("\\begin{{{name}}}\n{}\n\\end{{{name}}}\n\n", content.trim_end())
}

/// `verbatim` would end early, or print the command that stands for a sign.
fn suits_verbatim(code: &str) -> bool {
    !code.contains("\\end") && !code.contains(SIGNS.map(|(sign, _)| sign))
}

fn typewriter(code: &str) -> String {
    let lines: Vec<String> =
        code.lines().map(|line| format!("\\texttt{{{}}}", escaped(line).replace(' ', "~"))).collect();
    lines.join("\\newline\n")
}

fn one(node: &Node) -> String {
    match node {
        Node::Text(text) => escaped(text),
        Node::Code(code) => format!("\\texttt{{{}}}", escaped(code)),
        Node::Formula(formula) if formula.is_display => format!("\\[{}\\]", formula.inner_latex()),
        Node::Formula(formula) => format!("${}$", formula.inner_latex()),
        Node::LineBreak => "\\newline\n".to_owned(),
        Node::Styled(style, nodes) => {
            let command = match style {
                TextStyle::Emphasis => "\\emph",
                TextStyle::Strong => "\\textbf",
                TextStyle::Underline => "\\underline",
                TextStyle::Subscript => "\\textsubscript",
                TextStyle::Superscript => "\\textsuperscript",
                TextStyle::LeftToRight => "",
            };
            format!("{command}{{{}}}", all(nodes))
        }
        Node::Link { address, text } => format!("{} (\\texttt{{{}}})", all(text), escaped(address)),
        Node::Picture(picture) => match picture.pixels {
            Some(pixels) => format!(
                "\\includegraphics[width={:.3}\\textwidth]{{{}}}",
                width_of(picture, pixels),
                name_of(picture)
            ),
            // LaTeX cannot show SVG.
            None => escaped(&picture.description),
        },
        Node::Centered(nodes) => environment("center", &all(nodes)),
        Node::Paragraph(nodes) => all(nodes) + "\n\n",
        Node::Heading(1, nodes) => format!("\\section*{{{}}}\n\n", all(nodes)),
        Node::Heading(_, nodes) => format!("\\subsection*{{{}}}\n\n", all(nodes)),
        Node::List { first_number, items } => {
            let items: String = items.iter().map(|item| format!("\\item{{}} {}\n", all(item))).collect();
            match first_number {
                None => environment("itemize", &items),
                Some(1) => environment("enumerate", &items),
                Some(first) => environment(
                    "enumerate",
                    &format!("\\setcounter{{enumi}}{{{}}}\n{items}", *first as i64 - 1),
                ),
            }
        }
        Node::Quote(nodes) => environment("quote", &all(nodes)),
        Node::CodeBlock(code) if !suits_verbatim(code) => environment("quote", &typewriter(code)),
        Node::CodeBlock(code) => environment("verbatim", code),
        Node::Table { alignments, rows, .. } => table(alignments, rows),
        Node::Rule | Node::Limits(_) => String::new(),
        Node::Layout(lines) => {
            let lines: Vec<String> = lines
                .iter()
                .map(|(depth, nodes)| "\\mbox{}".to_owned() + &"\\qquad{}".repeat(*depth) + &all(nodes))
                .collect();
            environment("quote", &lines.join("\\newline\n"))
        }
        Node::Sample(sample) => sample_box(sample),
    }
}

fn table(alignments: &[Alignment], rows: &[Vec<Vec<Node>>]) -> String {
    let needs_lines = |cell: &Vec<Node>| {
        plain_text(cell).len() > LONGEST_IN_CELL
            || cell.iter().any(|node| node.is_block() || matches!(node, Node::LineBreak))
    };
    let is_broken = |column: usize| rows.iter().filter_map(|row| row.get(column)).any(needs_lines);
    let broken = (0..alignments.len()).filter(|&column| is_broken(column)).count();
    let width = (0.9 - 0.12 * (alignments.len() - broken) as f64).max(0.3) / broken.max(1) as f64;
    let column = |(index, alignment): (usize, &Alignment)| match alignment {
        _ if is_broken(index) => format!("p{{{width:.2}\\textwidth}}|"),
        Alignment::Center => "c|".to_owned(),
        Alignment::Right => "r|".to_owned(),
        Alignment::Left | Alignment::None => "l|".to_owned(),
    };
    let columns: String = alignments.iter().enumerate().map(column).collect();
    tabular(&columns, rows.iter().map(|row| row.iter().map(all).collect()))
}

fn tabular(columns: &str, rows: impl Iterator<Item = Vec<String>>) -> String {
    let rows: String = rows.map(|row| format!("{} \\\\ \\hline\n", row.join(" & "))).collect();
    environment("center", &format!("\\begin{{tabular}}{{|{columns}}}\n\\hline\n{rows}\\end{{tabular}}"))
}

fn sample_box(sample: &SampleBox) -> String {
    let title = sample
        .title
        .as_ref()
        .map_or(String::new(), |title| format!("\\subsection*{{{}}}\n\n", escaped(title)));
    if sample.is_plain {
        return if sample.is_explained { title } else { String::new() };
    }
    let cell = |nodes: &Vec<Node>| {
        let part = |node: &Node| {
            if let Node::CodeBlock(code) = node { format!(" {}", typewriter(code)) } else { one(node) }
        };
        nodes.iter().map(part).collect::<String>()
    };
    let rows = sample.rows.iter().map(|row| row.iter().map(cell).collect());
    let headings = sample.headings.iter().map(|heading| escaped(heading)).collect();
    title + &tabular("p{0.42\\textwidth}|p{0.42\\textwidth}|", [headings].into_iter().chain(rows))
}
