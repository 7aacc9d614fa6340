//! A statement as the piece of LaTeX that Kattis wants, and plain text as LaTeX.

use std::path::PathBuf;

use pulldown_cmark::Alignment;

use super::compose::Statement;
use super::node::{Node, Picture, SampleBox};
use crate::store::{Hash, extension};

/// Web renderers know these, and LaTeX does not.
const WEB_COMMANDS: &str = "\\providecommand{\\lt}{<}\\providecommand{\\gt}{>}\n";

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

/// LaTeX cannot show SVG.
fn is_shown(picture: &Picture) -> bool {
    extension(&picture.name) != "svg"
}

impl Statement<'_> {
    /// The judge prints the title, the limits and the plain samples itself.
    pub fn latex(&self) -> String {
        let spelt = |text: String, (sign, command): (char, &str)| {
            text.replace(sign, &format!("\\ensuremath{{\\{command}}}"))
        };
        let body = SIGNS.into_iter().fold(all(&self.body), spelt);
        let commands = if body.contains("\\lt") || body.contains("\\gt") { WEB_COMMANDS } else { "" };
        let title = &self.title;
        without_controls(&format!("\\problemname{{{}}}\n\n{commands}{body}", escaped(title)))
    }

    /// Each one's name in `latex` and its file, if it is shown there.
    pub fn latex_pictures(&self) -> Vec<Option<(String, PathBuf)>> {
        let picture = |node: &Node| match node {
            Node::Picture(picture) => {
                Some(is_shown(picture).then(|| (name_of(picture), picture.path.clone())))
            }
            Node::Sample(SampleBox { picture: Some(_), .. }) => Some(None),
            _ => None,
        };
        self.body.iter().flat_map(Node::all).filter_map(picture).collect()
    }
}

fn all(nodes: &[Node]) -> String {
    nodes.iter().map(one).collect()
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
        Node::Formula(formula) if formula.is_display => format!("\\[{}\\]", formula.latex),
        Node::Formula(formula) => format!("${}$", formula.latex),
        Node::LineBreak => "\\newline\n".to_owned(),
        Node::Emphasis(nodes) => format!("\\emph{{{}}}", all(nodes)),
        Node::Strong(nodes) => format!("\\textbf{{{}}}", all(nodes)),
        Node::Link { address, text } => format!("{} (\\texttt{{{}}})", all(text), escaped(address)),
        Node::Picture(picture) if is_shown(picture) => {
            format!("\\includegraphics[width=0.4\\textwidth]{{{}}}", name_of(picture))
        }
        Node::Picture(picture) => escaped(&picture.description),
        Node::Paragraph(nodes) if matches!(nodes[..], [Node::Picture(_)]) => {
            environment("center", &all(nodes))
        }
        Node::Paragraph(nodes) => all(nodes) + "\n\n",
        Node::Heading(1, nodes) => format!("\\section*{{{}}}\n\n", all(nodes)),
        Node::Heading(_, nodes) => format!("\\subsection*{{{}}}\n\n", all(nodes)),
        Node::List { first_number, items } => {
            let items: String = items.iter().map(|item| format!("\\item{{}} {}\n", all(item))).collect();
            environment(if first_number.is_some() { "enumerate" } else { "itemize" }, &items)
        }
        Node::Quote(nodes) => environment("quote", &all(nodes)),
        Node::CodeBlock(code) if !suits_verbatim(code) => environment("quote", &typewriter(code)),
        Node::CodeBlock(code) => environment("verbatim", code),
        Node::Table { alignments, rows } => {
            let column = |alignment: &Alignment| match alignment {
                Alignment::Center => "c|",
                Alignment::Right => "r|",
                Alignment::Left | Alignment::None => "l|",
            };
            let rows = rows.iter().map(|row| row.iter().map(|cell| all(cell)).collect());
            tabular(&alignments.iter().map(column).collect::<String>(), rows)
        }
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
