//! The format of the input, line by line.

use super::formula::FormulaWriter;
use super::style::{Style, code_span};
use crate::notation::model::{Form, FormatPart, Line, Notation};
use crate::notation::number::Constants;

const GAP: &str = " \\quad ";

pub struct LayoutLine {
    pub depth: usize,
    pub markdown: String,
}

impl Notation {
    pub fn format_in_words(&self, constants: &Constants, style: &Style) -> Vec<LayoutLine> {
        let mut lines = Vec::new();
        add_block(&FormulaWriter::new(self, "", constants, style), &self.body, 0, &mut lines);
        lines
    }
}

fn add_block(writer: &FormulaWriter, block: &[FormatPart], depth: usize, lines: &mut Vec<LayoutLine>) {
    let line = |depth, markdown| LayoutLine { depth, markdown };
    for statement in block {
        match statement {
            FormatPart::Line(items) => lines.push(line(depth, written(writer, items))),
            FormatPart::Choose { alternatives, .. } => {
                lines.extend(alternatives.iter().map(|items| line(depth, written(writer, items))));
            }
            FormatPart::Repeat { axis, body } => match &body[..] {
                [FormatPart::Line(items)] if !writer.notation.axes[*axis].is_cases => {
                    let [first, last] =
                        writer.ends(*axis).map(|index| written(&writer.at(*axis, index), items));
                    lines.extend([first, "$\\vdots$".to_owned(), last].map(|markdown| line(depth, markdown)));
                }
                _ => {
                    let chooses = matches!(body[..], [FormatPart::Choose { .. }]);
                    let phrase = if chooses { "lines_one_of" } else { "times" };
                    let count = format!("${}$", writer.length(*axis, 0));
                    lines.push(line(depth, writer.style.phrase(phrase, &[&count])));
                    add_block(writer, body, depth + 1, lines);
                }
            },
        }
    }
}

fn written(writer: &FormulaWriter, line: &Line) -> String {
    let notation = writer.notation;
    let names = |writer: &FormulaWriter, vars: &[usize]| {
        vars.iter().map(|&var| writer.variable(&notation.vars[var].name, &[])).collect::<Vec<_>>().join(GAP)
    };
    let items = notation.items[line.clone()].iter().map(|item| match &item.form {
        Form::Literal(word) => code_span(word),
        Form::Value(_) => format!("${}$", names(writer, item.vars())),
        Form::Row(vars) => {
            let [first, last] = writer.ends(item.axis).map(|index| names(&writer.at(item.axis, index), vars));
            let gap = if notation.is_joined(vars) { " " } else { GAP };
            if first == last {
                return format!("${first}$");
            }
            format!("${first}{gap}\\ldots{gap}{last}$")
        }
    });
    items.collect::<Vec<_>>().join("\u{2003}")
}
