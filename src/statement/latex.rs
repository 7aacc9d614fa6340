//! A statement as the piece of LaTeX that Kattis wants, and plain text as LaTeX.

use std::path::PathBuf;

use pulldown_cmark::Alignment;

use super::compose::Statement;
use super::node::{Node, SampleBox, TextStyle, has_header, plain_text};
use super::picture::{Length, Picture};
use crate::store::{Hash, extension};

/// Web renderers know these, and LaTeX does not.
const WEB_COMMANDS: [(&str, &str); 13] = [
    ("\\lt", "{<}"),
    ("\\gt", "{>}"),
    ("\\N", "{\\mathbb{N}}"),
    ("\\Z", "{\\mathbb{Z}}"),
    ("\\R", "{\\mathbb{R}}"),
    ("\\rarr", "{\\rightarrow}"),
    ("\\larr", "{\\leftarrow}"),
    ("\\infin", "{\\infty}"),
    ("\\plusmn", "{\\pm}"),
    ("\\sdot", "{\\cdot}"),
    ("\\color", "[1]{}"),
    ("\\textcolor", "[2]{#2}"),
    ("\\cancel", "[1]{\\rlap{$/$}#1}"),
];
/// LaTeX does not break a table between pages.
const MOST_ROWS: usize = 30;
/// `verbatim` does not break a line.
const LONGEST_VERBATIM: usize = 80;
/// Of the built-in template, in points: the width of a line, and the most that a picture with no size is high.
const LINE: f64 = 465.0;
const HIGHEST_PICTURE: f64 = 213.0;
/// A column with a longer cell gets a width, and breaks its lines.
const LONGEST_IN_CELL: usize = 40;

/// TeX's usual fonts lack these as letters. Each is followed by its command.
const SIGNS: &str = "≤le ≥ge ≠ne ⩽le ⩾ge ⋅cdot ∈in ∉notin →to ←gets ↔leftrightarrow ⇒Rightarrow ∞infty ⌊lfloor ⌋rfloor ⌈lceil ⌉rceil \
    ⊕oplus ≡equiv ≈approx ∑sum ∏prod ∧wedge ∨vee ∪cup ∩cap ⊂subset ⊆subseteq ∅emptyset ∣mid ⋯cdots ∀forall ∃exists ℓell";
/// The same, but only a formula lacks these.
const GREEK: &str = "αalpha βbeta γgamma δdelta εvarepsilon θtheta λlambda μmu πpi ρrho σsigma τtau φvarphi ωomega ΔDelta ΘTheta ΣSigma ΩOmega";

fn spelt_out(text: String, signs: &str) -> String {
    signs.split(' ').fold(text, |text, entry| {
        let (sign, command) = entry.split_at(entry.ceil_char_boundary(1));
        text.replace(sign, &format!("\\ensuremath{{\\{command}}}"))
    })
}

/// The first arrow or mathematical sign that is still a letter in this LaTeX.
pub fn unknown_sign(latex: &str) -> Option<char> {
    latex.chars().find(|letter| ('\u{2100}'..='\u{2bff}').contains(letter))
}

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
    // TeX would join two hyphens into a dash.
    without_controls(text).chars().map(letter).collect::<String>().replace("--", "-{}-{}")
}

/// A name that LaTeX and every judge accept.
fn name_of(picture: &Picture) -> String {
    format!("picture-{}.{}", Hash::of(picture.name.as_bytes()).short(), extension(&picture.name))
}

impl Statement<'_> {
    /// The judge prints the title, the limits and the plain samples itself.
    pub fn latex(&self) -> String {
        let mut body = spelt_out(all(self.nodes()), SIGNS);
        if !self.document.language.starts_with("el") {
            body = spelt_out(body, GREEK);
        }
        let used = WEB_COMMANDS.iter().filter(|(command, _)| body.contains(command));
        let commands: String =
            used.map(|(command, meaning)| format!("\\providecommand{{{command}}}{meaning}\n")).collect();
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
    !code.contains("\\end")
        && spelt_out(spelt_out(code.to_owned(), SIGNS), GREEK) == code
        && code.lines().all(|line| line.len() <= LONGEST_VERBATIM)
}

fn typewriter(code: &str) -> String {
    let row = |row: &[char]| format!("\\texttt{{{}}}", escaped(&String::from_iter(row)).replace(' ', "~"));
    let line = |line: &str| {
        let rows: Vec<String> = Vec::from_iter(line.chars()).chunks(LONGEST_VERBATIM - 10).map(row).collect();
        "\\mbox{}".to_owned() + &rows.join("\\newline\n$\\hookrightarrow$")
    };
    let lines: Vec<String> = code.lines().map(line).collect();
    lines.join("\\newline\n")
}

fn one(node: &Node) -> String {
    match node {
        Node::Text(text) => escaped(text),
        Node::Code(code) => format!("\\texttt{{{}}}", escaped(code)),
        Node::Formula(formula) if formula.is_display => {
            format!("\\[{}\\]", spelt_out(formula.inner_latex(), GREEK))
        }
        Node::Formula(formula) => format!("${}$", spelt_out(formula.inner_latex(), GREEK)),
        Node::LineBreak => "\\mbox{}\\newline\n".to_owned(),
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
            // LaTeX would count a list within a list by letters.
            let label =
                |index: u64| first_number.map_or("{}".to_owned(), |first| format!("[{}.]", first + index));
            let items: String = (0..)
                .zip(items)
                .map(|(index, item)| format!("\\item{} {}\n", label(index), all(item)))
                .collect();
            environment("itemize", &items)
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
    let (header, body) = rows.split_at(rows.len().min(1));
    let header = if has_header(rows) { header } else { &[] };
    let part = |rows: &[Vec<Vec<Node>>]| {
        tabular(&columns, header.iter().chain(rows).map(|row| row.iter().map(all).collect()))
    };
    if body.is_empty() { part(body) } else { body.chunks(MOST_ROWS).map(part).collect() }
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
