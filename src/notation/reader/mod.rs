//! Writes source code that reads the declared input into records, and writes such records as an input again.
//!
//! `records` decides the types, this file the statements, and each language's file how they are spelt.

mod cpp;
mod dialect;
mod python;
mod records;
mod rust;

use dialect::Dialect;
use records::{FieldType, Records};

use super::expr::{Binary, Expr, Total, Unary};
use super::index::{AxisId, VarId};
use super::model::{Form, FormatPart, Line, Notation, ValueKind};

const COUNTERS: [&str; 3] = ["i", "j", "k"];
const INDENT: &str = "    ";

#[derive(Clone, Copy)]
pub enum ReaderLanguage {
    Cpp,
    Python,
    Rust,
}

#[derive(Clone, Copy, PartialEq)]
enum Direction {
    Read,
    Write,
}

impl Notation {
    /// `note` becomes its first line, as a comment. The error says what the code could not do.
    pub fn reader(&self, language: ReaderLanguage, note: &str) -> Result<String, String> {
        let dialect: &dyn Dialect = match language {
            ReaderLanguage::Cpp => &cpp::Cpp,
            ReaderLanguage::Python => &python::Python,
            ReaderLanguage::Rust => &rust::Rust,
        };
        let records = &Records::of(self, dialect.reserved(), dialect.exact_digits());
        let body = |direction| {
            let (indices, code) = (Vec::new(), String::new());
            let mut function =
                Function { notation: self, dialect, records, direction, indices, depth: 1, totals: 0, code };
            function.block(&self.body).map(|()| function.code)
        };
        let mut source = format!("{} {note}\n", dialect.comment());
        for line in dialect.frame().split_inclusive('\n') {
            source += &match line.trim_end() {
                "$RECORDS" => declarations(records, dialect),
                "$READ" => body(Direction::Read)?,
                "$WRITE" => body(Direction::Write)?,
                _ => line.to_owned(),
            };
        }
        Ok(source)
    }
}

/// A record comes before those that hold it.
fn declarations(records: &Records, dialect: &dyn Dialect) -> String {
    let declared = records.records.iter().enumerate().rev().map(|(index, record)| {
        let own = records.fields.iter().filter(|field| field.record == index);
        dialect.record(
            &record.name,
            &Vec::from_iter(own.map(|field| (&*field.name, &field.element, field.axes.len()))),
        )
    });
    declared.collect()
}

/// The body of `read_input` or of `write_input`, as it is being written.
struct Function<'a> {
    notation: &'a Notation,
    dialect: &'a dyn Dialect,
    records: &'a Records,
    direction: Direction,
    /// The code of the current index on each axis that has one. A later entry hides an earlier one.
    indices: Vec<(AxisId, String)>,
    /// How far statements are indented.
    depth: usize,
    /// How many variables have been made for totals.
    totals: usize,
    code: String,
}

type Written = Result<(), String>;

impl Function<'_> {
    fn put(&mut self, statement: &str) {
        if !statement.is_empty() {
            self.code += &format!("{}{statement}\n", INDENT.repeat(self.depth));
        }
    }

    fn nested<T>(&mut self, opening: &str, inner: impl FnOnce(&mut Self) -> T) -> T {
        self.put(opening);
        self.depth += 1;
        let result = inner(self);
        self.depth -= 1;
        self.put(self.dialect.end_block());
        result
    }

    fn index_on(&self, axis: AxisId) -> Option<&str> {
        self.indices.iter().rfind(|(own, _)| *own == axis).map(|(_, index)| index.as_str())
    }

    /// A field, with the current index on each of its axes up to the first that has none, or up to `end`.
    fn place(&self, field: usize, end: Option<AxisId>) -> String {
        let field = &self.records.fields[field];
        let holder = self.records.records[field.record].holder;
        let owner = holder.map_or("input".to_owned(), |holder| self.place(holder, None));
        let indices = field.axes.iter().take_while(|&&axis| Some(axis) != end);
        let indices = indices.map_while(|&axis| Some(format!("[{}]", self.index_on(axis)?)));
        format!("{owner}.{}{}", field.name, String::from_iter(indices))
    }

    fn repeat<T>(&mut self, axis: AxisId, length: &str, inner: impl FnOnce(&mut Self) -> T) -> T {
        let counter = COUNTERS
            .get(self.indices.len())
            .map_or(format!("i{}", self.indices.len()), |own| own.to_string());
        let opening = self.dialect.repeat(&counter, length);
        self.indices.push((axis, counter));
        let result = self.nested(&opening, inner);
        self.indices.pop();
        result
    }

    /// The code of an axis's length. In reading, `fields` are given that length.
    fn begin_axis(&mut self, axis: AxisId, fields: &[usize]) -> Result<String, String> {
        let declared = &self.notation.axes[axis];
        let length = self.operand(&declared.length);
        let length =
            length.ok_or_else(|| format!("a reader cannot compute the length `{}`", declared.text))?;
        for &field in if self.direction == Direction::Read { fields } else { &[] } {
            let own = &self.records.fields[field];
            let inner = own.axes.iter().rev().take_while(|&&other| other != axis).count();
            self.put(&self.dialect.resize(&self.place(field, Some(axis)), &length, &own.element, inner));
        }
        Ok(length)
    }

    fn block(&mut self, body: &[FormatPart]) -> Written {
        for part in body {
            match part {
                FormatPart::Line(line) => {
                    self.begin_line();
                    self.line(line.clone())?;
                }
                FormatPart::Repeat { axis, body } => {
                    let length = self.begin_axis(*axis, &self.records.within(self.notation, part))?;
                    self.repeat(*axis, &length, |function| function.block(body))?;
                }
                FormatPart::Choose { choice, alternatives } => self.choose(*choice, alternatives)?,
            }
        }
        Ok(())
    }

    fn begin_line(&mut self) {
        if self.direction == Direction::Read {
            self.put(self.dialect.begin_line());
        }
    }

    /// The kind of a line is held as the literals that start it, with spaces between.
    fn choose(&mut self, choice: VarId, alternatives: &[Line]) -> Written {
        let (dialect, kind) = (self.dialect, self.place(self.records.of_var[&choice], None));
        let openings: Vec<Vec<&str>> = alternatives.iter().map(|line| self.notation.opening(line)).collect();
        self.begin_line();
        self.value(choice, None);
        if self.direction == Direction::Read {
            let mut unfinished: Vec<&[&str]> =
                openings.iter().flat_map(|words| (1..words.len()).map(|count| &words[..count])).collect();
            unfinished.sort_unstable();
            unfinished.dedup();
            for words in unfinished {
                self.nested(&dialect.when(&kind, &words.join(" ")), |function| {
                    function.put(&dialect.read_more(&kind))
                });
            }
        }
        for (line, words) in
            alternatives.iter().zip(&openings).filter(|(line, words)| line.len() > words.len())
        {
            let rest = line.start + words.len()..line.end;
            self.nested(&dialect.when(&kind, &words.join(" ")), |function| function.items(rest, true))?;
        }
        self.end_line();
        Ok(())
    }

    fn line(&mut self, line: Line) -> Written {
        self.items(line, false).map(|()| self.end_line())
    }

    fn end_line(&mut self) {
        // A text may be empty or start with spaces, so the reader must know where its line begins.
        let has_text = self.notation.vars.iter().any(|var| var.kind == ValueKind::Text);
        match self.direction {
            Direction::Write => self.put(self.dialect.end_line()),
            Direction::Read if has_text => self.put(self.dialect.skip_line_end()),
            Direction::Read => {}
        }
    }

    /// `is_started` says whether something comes before them in their line.
    fn items(&mut self, items: Line, is_started: bool) -> Written {
        let (notation, dialect) = (self.notation, self.dialect);
        // For each row so far, the condition that it is not empty.
        let mut rows = Vec::new();
        for (index, item) in notation.items[items].iter().enumerate() {
            match (&item.form, self.direction) {
                (Form::Literal(_), Direction::Read) => self.put(dialect.skip_word()),
                (Form::Literal(word), _) => {
                    self.put(&dialect.write(&dialect.string(word), &FieldType::Word, None))
                }
                (Form::Value(var), Direction::Read) if notation.vars[*var].kind == ValueKind::Text => {
                    let place = self.place(self.records.of_var[var], None);
                    let follows = match is_started || index > rows.len() {
                        false if !rows.is_empty() => rows.join(" || "),
                        follows => follows.to_string(),
                    };
                    self.put(&dialect.read_text(&place, &follows));
                }
                (Form::Value(var), _) => self.value(*var, None),
                (Form::Row(vars), direction) => {
                    let fields = Vec::from_iter(vars.iter().map(|var| self.records.of_var[var]));
                    let (length, is_joined) =
                        (self.begin_axis(item.axis, &fields)?, notation.is_joined(vars));
                    rows.push(format!("{length} > 0"));
                    if is_joined && direction == Direction::Read {
                        self.put(&dialect.begin_letters(&length));
                    }
                    self.repeat(item.axis, &length, |function| {
                        let is_first = function.index_on(item.axis).map(|counter| format!("{counter} == 0"));
                        vars.iter()
                            .for_each(|&var| function.value(var, is_first.as_deref().filter(|_| is_joined)));
                    });
                }
            }
        }
        Ok(())
    }

    fn value(&mut self, var: VarId, is_apart: Option<&str>) {
        let field = self.records.of_var[&var];
        let (place, element) = (self.place(field, None), &self.records.fields[field].element);
        self.put(&match self.direction {
            Direction::Read => self.dialect.read(&place, element),
            Direction::Write => self.dialect.write(&place, element, is_apart),
        });
    }

    /// The code of an expression in a length. It may put statements before the one that will use it.
    fn operand(&mut self, expr: &Expr) -> Option<String> {
        let (dialect, base) = (self.dialect, self.notation.base);
        match expr {
            Expr::Const(value) => i64::try_from(*value).ok().map(|value| value.to_string()),
            Expr::Var(var) => {
                let field = self.records.of_var[var];
                match self.records.fields[field].element {
                    FieldType::Signed => Some(self.place(field, None)),
                    FieldType::Unsigned | FieldType::Wide => Some(dialect.signed(&self.place(field, None))),
                    _ => None,
                }
            }
            Expr::Position(axis) => {
                dialect.operation(Binary::Add, &dialect.signed(self.index_on(*axis)?), &base.to_string())
            }
            Expr::Unary(Unary::Length, word) => {
                Some(dialect.length(&self.place(self.records.of_var[&word.as_var()?], None)))
            }
            Expr::Unary(Unary::Negate, inner) => {
                dialect.operation(Binary::Subtract, "0", &self.operand(inner)?)
            }
            Expr::Unary(Unary::Abs, inner) => {
                let value = self.operand(inner)?;
                dialect.operation(Binary::Max, &value, &dialect.operation(Binary::Subtract, "0", &value)?)
            }
            Expr::Binary(operator, left, right) => {
                dialect.operation(*operator, &self.operand(left)?, &self.operand(right)?)
            }
            Expr::At { inner, indices } => {
                let mut moved = Vec::new();
                for (axis, index) in indices {
                    let position =
                        dialect.operation(Binary::Subtract, &self.operand(index)?, &base.to_string())?;
                    moved.push((*axis, dialect.index(&position)));
                }
                let before = self.indices.len();
                self.indices.extend(moved);
                let value = self.operand(inner);
                self.indices.truncate(before);
                value
            }
            Expr::Total { function, axis, arguments, .. } => self.total(*function, *axis, arguments.first()?),
            _ => None,
        }
    }

    fn total(&mut self, function: Total, axis: AxisId, element: &Expr) -> Option<String> {
        // A field holds 0 on the lines that lack its variable, which only a plain sum passes over.
        let is_partial = element.vars().iter().any(|&var| self.notation.vars[var].presence.is_some());
        let start = match function {
            Total::Sum if !is_partial || element.as_var().is_some() => 0,
            Total::Min if !is_partial => i64::MAX,
            Total::Max if !is_partial => -i64::MAX,
            _ => return None,
        };
        let length = self.operand(&self.notation.axes[axis].length)?;
        self.totals += 1;
        let (name, operator) = (format!("total{}", self.totals), function.operator()?);
        self.put(&self.dialect.declare(&name, &start.to_string()));
        self.repeat(axis, &length, |function| {
            let element = function.operand(element)?;
            let joined = function.dialect.operation(operator, &name, &element)?;
            function.put(&function.dialect.assign(&name, &joined));
            Some(name)
        })
    }
}
