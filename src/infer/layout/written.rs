//! A layout as the text of a `format`, with its variables. Until the end they are called `_0`, `_1` and so on.

use super::length::{Field, Length, Term};
use super::{Item, Layout, Part, Type};
use crate::notation::{Constants, Notation};

/// The name of a repeated line's number.
pub const COUNTER: &str = "row";

#[derive(Clone)]
pub struct Variable {
    pub name: String,
    pub kind: Type,
    /// The lengths of the repetitions around it, from the outermost.
    pub axes: Vec<String>,
    /// How many of those repeat cases.
    pub depth_of_case: usize,
    /// Which line of the format has it. Each kind of line counts.
    pub line: usize,
    /// It is missing from the other kinds of line.
    pub is_of_one_kind: bool,
    /// Some length rests on it.
    pub is_size: bool,
    pub counts_cases: bool,
}

#[derive(Clone)]
pub struct Format {
    pub text: String,
    pub base: i64,
    pub variables: Vec<Variable>,
    /// Those that tell kinds of line apart.
    pub literals: Vec<String>,
}

struct FormatWriter<'a> {
    layout: &'a Layout,
    format: Format,
    /// Each with its variable, the latest last.
    fields: Vec<(Field, usize)>,
    axes: Vec<String>,
    depth_of_case: usize,
    uses_counter: bool,
    lines: usize,
}

impl Variable {
    /// There is one in the file, or one in each case.
    pub fn is_single(&self) -> bool {
        self.axes.len() == self.depth_of_case
    }

    pub fn is_integer(&self) -> bool {
        self.kind == Type::INTEGER
    }

    /// Whether each of its values has one value of `other` to go with.
    pub fn sees(&self, other: &Variable) -> bool {
        self.axes.starts_with(&other.axes) && (!other.is_of_one_kind || other.line == self.line)
    }
}

impl Format {
    /// It takes loose whitespace, and has no constraint. None if the format is past the notation's limits.
    pub fn notation(&self) -> Option<Notation> {
        let mut notation = Notation::new(&self.text, self.base.into(), &Constants::new()).ok()?;
        notation.has_loose_whitespace = true;
        notation.sampler = crate::notation::SamplerVersion::LATEST;
        Some(notation)
    }
}

impl Layout {
    pub fn written(&self, base: i64) -> Format {
        let format = Format { text: String::new(), base, variables: Vec::new(), literals: Vec::new() };
        let mut writer = FormatWriter {
            layout: self,
            format,
            fields: Vec::new(),
            axes: Vec::new(),
            depth_of_case: 0,
            uses_counter: false,
            lines: 0,
        };
        writer.block(&self.parts);
        writer.format
    }
}

impl FormatWriter<'_> {
    fn write(&mut self, indent: usize, line: &str) {
        self.format.text += &format!("{}{line}\n", "  ".repeat(self.depth_of_case + indent));
    }

    fn variable_of(&self, term: Term) -> Option<usize> {
        self.fields.iter().rfind(|(field, _)| Term::Field(*field) == term).map(|(_, variable)| *variable)
    }

    fn length(&mut self, length: Length) -> String {
        for term in length.terms() {
            match self.variable_of(term) {
                Some(variable) => self.format.variables[variable].is_size = true,
                None => self.uses_counter = true,
            }
        }
        length.text(self.format.base, |term| {
            self.variable_of(term).map_or(COUNTER.to_owned(), |variable| format!("_{variable}"))
        })
    }

    fn block(&mut self, parts: &[Part]) {
        for part in parts {
            match *part {
                Part::Line { shape, .. } => self.kinds(shape).iter().for_each(|line| self.write(0, line)),
                Part::Lines { shape, count } => self.repeated_lines(shape, count),
                Part::Cases { count, ref body, .. } => {
                    let text = self.length(count);
                    for variable in
                        Vec::from_iter(count.terms().into_iter().filter_map(|term| self.variable_of(term)))
                    {
                        self.format.variables[variable].counts_cases = true;
                    }
                    self.write(0, &format!("{text} times:"));
                    self.axes.push(text);
                    self.depth_of_case += 1;
                    self.block(body);
                    self.depth_of_case -= 1;
                    self.axes.pop();
                }
            }
        }
    }

    fn repeated_lines(&mut self, shape: usize, count: Length) {
        let count = self.length(count);
        self.axes.push(count.clone());
        let kinds = self.kinds(shape);
        self.axes.pop();
        // A counter's name can be given only once.
        let is_first = !self.format.text.contains(&format!(" as {COUNTER}"));
        let counter = if std::mem::take(&mut self.uses_counter) && is_first {
            format!(" as {COUNTER}")
        } else {
            String::new()
        };
        if let [only] = &kinds[..] {
            return self.write(0, &format!("{count} lines{counter}: {only}"));
        }
        self.write(0, &format!("{count} lines{counter}, one of:"));
        kinds.iter().for_each(|line| self.write(1, line));
    }

    fn kinds(&mut self, shape: usize) -> Vec<String> {
        let kinds = &self.layout.shapes[shape].kinds;
        let line = |items: &Vec<Item>| {
            self.lines += 1;
            let first = self.format.variables.len();
            let words = Vec::from_iter(
                items.iter().enumerate().map(|(index, item)| self.item(item, Field { shape, index })),
            );
            self.format.variables[first..]
                .iter_mut()
                .for_each(|variable| variable.is_of_one_kind = kinds.len() > 1);
            words.join(" ")
        };
        kinds.iter().map(line).collect()
    }

    fn item(&mut self, item: &Item, field: Field) -> String {
        let (kinds, length) = match item {
            Item::Literal(word) => {
                self.format.literals.push(word.clone());
                return format!("\"{word}\"");
            }
            Item::Value(kind) => {
                self.fields.push((field, self.format.variables.len()));
                return self.declare(*kind, None) + &suffix(*kind);
            }
            // A row of single characters would be written with no spaces.
            Item::Row(kinds, length) if kinds[..] == [Type::Letter] => (vec![Type::Word], *length),
            Item::Row(kinds, length) => (kinds.clone(), *length),
            Item::Letters(length) => (vec![Type::Letter], *length),
        };
        let length = self.length(length);
        match kinds[..] {
            [kind] => format!("{}[{length}]{}", self.declare(kind, Some(&length)), suffix(kind)),
            _ => {
                let names = Vec::from_iter(
                    kinds.iter().map(|&kind| self.declare(kind, Some(&length)) + &suffix(kind)),
                );
                format!("({})[{length}]", names.join(" "))
            }
        }
    }

    fn declare(&mut self, kind: Type, row: Option<&String>) -> String {
        let name = format!("_{}", self.format.variables.len());
        self.format.variables.push(Variable {
            name: name.clone(),
            kind,
            axes: self.axes.iter().chain(row).cloned().collect(),
            depth_of_case: self.depth_of_case,
            line: self.lines,
            is_of_one_kind: false,
            is_size: false,
            counts_cases: false,
        });
        name
    }
}

fn suffix(kind: Type) -> String {
    match kind {
        Type::INTEGER => String::new(),
        Type::Number(decimals) => format!(":real({decimals})"),
        Type::Letter => ":char".to_owned(),
        Type::Word => ":string".to_owned(),
        Type::Text => ":text".to_owned(),
    }
}
