//! The types in which a program holds an input: a record for the file and one for each kind of case.

use std::collections::HashMap;

use crate::ids::Scope;
use crate::notation::expr::Expr;
use crate::notation::index::{AxisId, VarId};
use crate::notation::model::{Form, FormatPart, Line, Notation, ValueKind};

#[derive(Clone, PartialEq)]
pub enum FieldType {
    Signed,
    Unsigned,
    /// An integer that may be negative, and may be 2^63 or more.
    Wide,
    /// With so many decimals.
    Real(u32),
    /// The same, with more digits than the language's floating point keeps.
    LongReal(u32),
    Char,
    Word,
    Text,
    /// By its name.
    Record(String),
}

pub struct Field {
    pub name: String,
    pub element: FieldType,
    /// The index of the record that has it.
    pub record: usize,
    /// It is a list along each of these, the outermost first.
    pub axes: Vec<AxisId>,
}

pub struct Record {
    pub name: String,
    /// The field that lists such records. The file's own has none.
    pub holder: Option<usize>,
}

/// Records and fields are in the order of the format.
pub struct Records {
    pub records: Vec<Record>,
    pub fields: Vec<Field>,
    /// The index of each variable's field.
    pub of_var: HashMap<VarId, usize>,
    /// The same for each `times`, by the address of its part of the format.
    of_cases: HashMap<*const FormatPart, usize>,
    reserved: &'static str,
    exact_digits: u32,
}

/// Where a part of the format lies: in which record, and in which lists within it.
#[derive(Clone)]
struct Nesting {
    record: usize,
    axes: Vec<AxisId>,
}

impl Records {
    /// `reserved` has the words that cannot name a field, with spaces between. Floating point keeps
    /// `exact_digits` decimal digits.
    pub fn of(notation: &Notation, reserved: &'static str, exact_digits: u32) -> Records {
        let mut all = Records {
            records: vec![Record { name: "Input".to_owned(), holder: None }],
            fields: Vec::new(),
            of_var: HashMap::new(),
            of_cases: HashMap::new(),
            reserved,
            exact_digits,
        };
        all.add_block(notation, &notation.body, &Nesting { record: 0, axes: Vec::new() });
        all
    }

    /// The fields that are lists along a repetition, and so get their length when it begins.
    pub fn within(&self, notation: &Notation, part: &FormatPart) -> Vec<usize> {
        let of_line = |line: &Line| {
            notation.items[line.clone()]
                .iter()
                .flat_map(|item| item.vars())
                .map(|var| self.of_var[var])
                .collect()
        };
        let mut fields: Vec<usize> = match (self.of_cases.get(&std::ptr::from_ref(part)), part) {
            (Some(&field), _) => vec![field],
            (_, FormatPart::Line(line)) => of_line(line),
            (_, FormatPart::Repeat { body, .. }) => {
                body.iter().flat_map(|own| self.within(notation, own)).collect()
            }
            (_, FormatPart::Choose { choice, alternatives }) => {
                alternatives.iter().flat_map(of_line).chain([self.of_var[choice]]).collect()
            }
        };
        fields.sort_unstable();
        fields.dedup();
        fields
    }

    fn add_block(&mut self, notation: &Notation, body: &[FormatPart], nesting: &Nesting) {
        for part in body {
            match part {
                FormatPart::Line(line) => self.add_line(notation, line, nesting),
                FormatPart::Choose { choice, alternatives } => {
                    let field = self.add_field(notation, None, "kind", FieldType::Word, nesting.clone());
                    self.of_var.insert(*choice, field);
                    alternatives.iter().for_each(|line| self.add_line(notation, line, nesting));
                }
                FormatPart::Repeat { axis, body } => {
                    let mut inner = Nesting { axes: [&nesting.axes[..], &[*axis]].concat(), ..*nesting };
                    if notation.axes[*axis].is_cases {
                        let number = self.records.len();
                        let name = if number == 1 { "Case".to_owned() } else { format!("Case{number}") };
                        let field =
                            self.add_field(notation, None, "cases", FieldType::Record(name.clone()), inner);
                        self.of_cases.insert(part, field);
                        self.records.push(Record { name, holder: Some(field) });
                        inner = Nesting { record: number, axes: Vec::new() };
                    }
                    self.add_block(notation, body, &inner);
                }
            }
        }
    }

    fn add_line(&mut self, notation: &Notation, line: &Line, nesting: &Nesting) {
        for item in &notation.items[line.clone()] {
            let is_row = matches!(item.form, Form::Row(_));
            for &var in item.vars() {
                if !self.of_var.contains_key(&var) {
                    let axes = nesting.axes.iter().copied().chain(is_row.then_some(item.axis)).collect();
                    let (name, element) =
                        (&notation.vars[var].name, type_of(notation, var, self.exact_digits));
                    let field =
                        self.add_field(notation, Some(var), name, element, Nesting { axes, ..*nesting });
                    self.of_var.insert(var, field);
                }
            }
        }
    }

    /// A name that the language or another variable has taken gets underscores at its end.
    fn add_field(
        &mut self,
        notation: &Notation,
        var: Option<VarId>,
        name: &str,
        element: FieldType,
        Nesting { record, axes }: Nesting,
    ) -> usize {
        let mut name = name.to_owned();
        while self.reserved.split_whitespace().any(|word| word == name)
            || self.fields.iter().any(|field| field.record == record && field.name == name)
            || notation.vars.iter().enumerate().any(|(other, own)| Some(other) != var && own.name == name)
        {
            name.push('_');
        }
        self.fields.push(Field { name, element, record, axes });
        self.fields.len() - 1
    }
}

fn type_of(notation: &Notation, var: VarId, exact_digits: u32) -> FieldType {
    let range = notation.analysis(Scope::Task).vars[var].range;
    // No file is long enough for a length of 2^63.
    let is_length = notation.axes.iter().any(|axis| axis.length == Expr::Var(var) && !axis.is_virtual);
    match notation.vars[var].kind {
        ValueKind::Number(0) if is_length || range.high <= i64::MAX.into() => FieldType::Signed,
        ValueKind::Number(0) if range.low >= 0 => FieldType::Unsigned,
        ValueKind::Number(0) => FieldType::Wide,
        ValueKind::Number(decimals) if range.abs().high <= 10i128.pow(exact_digits) => {
            FieldType::Real(decimals)
        }
        ValueKind::Number(decimals) => FieldType::LongReal(decimals),
        ValueKind::Char => FieldType::Char,
        ValueKind::Text => FieldType::Text,
        ValueKind::Word | ValueKind::Choice => FieldType::Word,
    }
}
