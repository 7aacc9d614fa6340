//! Puts a fault of an input into words, and finds its line and column.

use std::io::{self, Read, Seek, SeekFrom};

use super::Violation;
use super::plan::{Precision, ValidationPlan};
use super::reader::{ExpectedToken, Halt, InputReader};
use super::scanner::NumberFault;
use crate::diagnostic::{Place, one_line};
use crate::ids::Scope;
use crate::notation::eval::Evaluator;
use crate::notation::expr::{Binary, Expr, Operation, Total};
use crate::notation::index::{AtomId, VarId};
use crate::notation::model::{Aggregate, Form, Notation, State, StateKind, ValueKind};
use crate::notation::number::Number;

#[derive(Default)]
pub struct InputFault {
    message: String,
    help: String,
    offset: u64,
    /// If set, it gives the place and not `offset`.
    element: Option<(VarId, usize)>,
    rule: Option<(Scope, usize)>,
    lacks_empty_line: bool,
}

pub fn fault(halt: Halt, evaluator: &mut Evaluator, required: &[Scope]) -> InputFault {
    match halt {
        Halt::Form { wanted, offset, ahead } => {
            let (message, help) = form_fault(evaluator, &wanted, &ahead);
            let lacks_empty_line = ahead.is_empty() && matches!(wanted, ExpectedToken::LineEnd);
            InputFault { message, help: help.to_owned(), offset, lacks_empty_line, ..InputFault::default() }
        }
        Halt::Length { axis, value, offset } => {
            let text = &evaluator.notation.axes[axis].text;
            let message = match value {
                Ok(value) => format!("the length `{text}` is {value}, which is negative"),
                Err(stop) => format!("the length `{text}` cannot be used: {}", stop.describe()),
            };
            let help = "correct the value that it comes from".to_owned();
            InputFault { message, help, offset, ..InputFault::default() }
        }
        Halt::Broken(atom) => broken_rule(evaluator, atom, required),
        Halt::Io(_) | Halt::Located(_) => InputFault::default(),
    }
}

/// Such as `a[2][3]`, or `a[3] of case 2`.
fn label(evaluator: &Evaluator, var: VarId) -> String {
    let notation = evaluator.notation;
    let (mut name, mut cases) = (notation.vars[var].name.clone(), String::new());
    for axis in notation.path(notation.vars[var].axis) {
        match notation.axes[axis].is_cases {
            true => cases += &format!(" of case {}", evaluator.position(axis) + 1),
            false => name += &format!("[{}]", evaluator.position(axis) as i128 + notation.base),
        }
    }
    name + &cases
}

fn form_fault(evaluator: &Evaluator, wanted: &ExpectedToken, ahead: &[u8]) -> (String, &'static str) {
    let notation = evaluator.notation;
    let word = &ahead[..ahead.iter().take_while(|byte| !byte.is_ascii_whitespace()).count()];
    let item_name = |item: usize| match &notation.items[item].form {
        Form::Literal(word) => format!("`{word}`"),
        _ => label(evaluator, notation.items[item].vars()[0]),
    };
    let expected = match wanted {
        ExpectedToken::Value(var, NumberFault::Missing) => {
            let kind = match notation.vars[*var].kind {
                ValueKind::Number(0) => "an integer",
                ValueKind::Number(_) => "a decimal",
                ValueKind::Char => "a character",
                _ => "a word",
            };
            format!("{kind} for {}", label(evaluator, *var))
        }
        ExpectedToken::Value(var, flaw) => {
            let (complaint, help) = match flaw {
                NumberFault::LeadingZero => ("has a leading zero", "write it without"),
                NumberFault::SignedZero => ("is a zero with a sign", "write it without"),
                NumberFault::TooManyDecimals => {
                    ("has too many digits after the point", "round it, or raise the number in `real(...)`")
                }
                _ => (
                    "is too large to hold",
                    "numbers lie between -2^63 and 2^64 - 1; declare a longer one as `:string`",
                ),
            };
            return (format!("{} = {} {complaint}", label(evaluator, *var), one_line(word, 40)), help);
        }
        ExpectedToken::Space(item) => format!("a space and {}", item_name(*item)),
        ExpectedToken::Literal(item) => item_name(*item),
        ExpectedToken::Alternative(openings) => format!("one of `{}`", openings.join("`, `")),
        ExpectedToken::LineEnd => "the end of the line".to_owned(),
        ExpectedToken::FileEnd => "the end of the file".to_owned(),
    };
    let (found, help) = match ahead {
        [] if matches!(wanted, ExpectedToken::LineEnd) => {
            ("the end of the file".into(), "every line, the last too, ends with a newline")
        }
        [] => ("the end of the file".into(), "the file holds less than its sizes say"),
        [b'\n', ..] if matches!(wanted, ExpectedToken::FileEnd) => {
            ("an empty line".into(), "nothing may follow the last line")
        }
        [b'\n', ..] => ("the end of the line".into(), "the line holds less than the format says"),
        [b'\r', ..] => ("a carriage return".into(), "save the file with LF line ends, not CRLF"),
        [b'\t', ..] => ("a tab".into(), "values are separated by one space"),
        [b' ', next, ..] if matches!(wanted, ExpectedToken::LineEnd) && !next.is_ascii_whitespace() => {
            ("more values".into(), "the line holds more than the format says")
        }
        [b' ', ..] => {
            ("a space".into(), "values are separated by one space, with none at either end of a line")
        }
        [0xef, 0xbb, 0xbf, ..] => ("a byte-order mark".into(), "save the file as UTF-8 without it"),
        [0xff, 0xfe, ..] | [0xfe, 0xff, ..] => ("UTF-16 text".into(), "save the file as UTF-8"),
        _ => (
            format!("`{}`", one_line(&ahead[..word.len().max(1)], 40)),
            "make the input and the declared format agree",
        ),
    };
    (format!("expected {expected}, found {found}"), help)
}

/// The values that an expression rests on, and the latest element among them.
#[derive(Default)]
struct InvolvedValues {
    values: Vec<String>,
    reasons: Vec<String>,
    element: Option<(VarId, usize)>,
}

impl InvolvedValues {
    fn add(&mut self, value: String) {
        if !self.values.contains(&value) {
            self.values.push(value);
        }
    }

    fn gather(&mut self, evaluator: &mut Evaluator, expr: &Expr) {
        let notation = evaluator.notation;
        match expr {
            Expr::Var(var) => {
                let Ok(value) = evaluator.var(*var) else { return };
                self.element = self.element.max(Some((*var, evaluator.cursor[notation.vars[*var].axis])));
                match notation.vars[*var].kind {
                    ValueKind::Choice => {}
                    ValueKind::Word | ValueKind::Text => {
                        let word = one_line(evaluator.word(value), 30);
                        self.add(format!("{} = \"{word}\"", label(evaluator, *var)));
                    }
                    _ => self.add(format!("{} = {}", label(evaluator, *var), notation.show(*var, value))),
                }
            }
            Expr::At { inner, indices } => {
                indices.iter().for_each(|(_, index)| self.gather(evaluator, index));
                let _ = evaluator.at(indices, &mut |evaluator| {
                    self.gather(evaluator, inner);
                    Ok(0)
                });
            }
            Expr::Along { inner, axis, from } => {
                let flat = evaluator.span(*axis).start + evaluator.position(*from);
                evaluator.visiting(*axis, flat, |evaluator| self.gather(evaluator, inner));
            }
            Expr::Total { function: Total::Contains { .. }, arguments, .. } => {
                arguments.iter().skip(1).for_each(|sought| self.gather(evaluator, sought))
            }
            Expr::Total { id, function, axis, arguments } => {
                evaluator.forget();
                evaluator.witness = None;
                let Ok(value) = evaluator.eval(expr) else { return };
                let is_number = !matches!(
                    function,
                    Total::All | Total::Any | Total::Property { .. } | Total::Region { .. }
                );
                if let Some(Aggregate { text, scale, .. }) =
                    id.map(|id| &notation.totals[id]).filter(|_| is_number)
                {
                    let at = match function {
                        Total::Degree(vertices) => {
                            format!(" of vertex {}", evaluator.position(*vertices) as i128 + notation.base)
                        }
                        _ => String::new(),
                    };
                    self.add(format!("{text}{at} = {}", Number { digits: value, scale: *scale }));
                }
                let witness = evaluator.witness.take().filter(|_| !is_number);
                let own = matches!(function, Total::Frequency { .. }).then(|| evaluator.cursor[*axis]);
                let reason = witness.as_ref().map(|witness| witness.reason.clone());
                self.reasons.extend(reason.filter(|reason| !reason.is_empty()));
                match witness.and_then(|witness| witness.element).or(own) {
                    Some(flat) => evaluator.visiting(*axis, flat, |evaluator| {
                        arguments.iter().take(2).for_each(|argument| self.gather(evaluator, argument))
                    }),
                    None => {
                        let last = evaluator.span(*axis).last();
                        let var = arguments[0].vars().into_iter().find(|&var| {
                            notation.vars[var].axis == *axis && notation.vars[var].presence.is_none()
                        });
                        self.element = self.element.max(var.zip(last));
                    }
                }
            }
            Expr::State { state, operation: Operation::Size, .. } => {
                let State { name, kind, .. } = &notation.states[*state];
                let name = if *kind == StateKind::Counter { name.clone() } else { format!("size({name})") };
                self.add(format!("{name} = {}", evaluator.states[*state].size));
            }
            Expr::For { fold, body, .. } => {
                if *fold == Total::All && evaluator.eval(expr) != Ok(1) {
                    self.gather(evaluator, body);
                }
            }
            _ => expr.children().into_iter().for_each(|child| self.gather(evaluator, child)),
        }
    }
}

fn broken_rule(evaluator: &mut Evaluator, atom: AtomId, required: &[Scope]) -> InputFault {
    let notation = evaluator.notation;
    let holder = |&scope: &Scope| {
        Some((scope, notation.rules(scope).iter().position(|rule| rule.atoms.contains(&atom))?))
    };
    let rule = required.iter().find_map(holder);
    let text = rule.map_or("", |(scope, index)| &notation.rules(scope)[index].text);
    let atom = &notation.atoms[atom];
    let mut evidence = InvolvedValues::default();
    evidence.gather(evaluator, &atom.expr);
    if let Some(steps) =
        notation.steps.as_ref().filter(|steps| atom.moment.is_some() && atom.axis == steps.axis)
    {
        // The fault is at the line, even if none of its values has a part in it.
        let first = steps.choice.or(notation.single_vars(&steps.kinds[0]).first().copied());
        let is_reached = evaluator.span(steps.axis).contains(&evaluator.cursor[steps.axis]);
        evidence.element =
            evidence.element.max(first.filter(|_| is_reached).map(|var| (var, evaluator.cursor[steps.axis])));
    }
    evaluator.forget();
    match (evaluator.eval(&atom.expr), &atom.expr, &atom.sides) {
        (Err(stop), ..) => evidence.reasons.push(stop.describe().to_owned()),
        (_, Expr::Binary(Binary::Compare(_), left, right), Some((texts, scale))) => {
            for (side, text) in [left, right].into_iter().zip(texts) {
                let is_shown = Number::parse(text).is_some()
                    || evidence.values.iter().any(|value| value.starts_with(text))
                        && !matches!(**side, Expr::Binary(..));
                if let Ok(digits) = evaluator.eval(side)
                    && !is_shown
                    && !matches!(**side, Expr::At { .. })
                {
                    evidence.reasons.push(format!("{text} is {}", Number { digits, scale: *scale }));
                }
            }
        }
        _ => {}
    }
    let subject = match evidence.values.as_slice() {
        [] => "the input breaks".to_owned(),
        [one] => format!("{one} breaks"),
        several => format!("{} break", several.join(", ")),
    };
    let mut message = format!("{subject} `{text}`");
    if !evidence.reasons.is_empty() {
        message += &format!(": {}", evidence.reasons.join(", "));
    }
    InputFault { message, element: evidence.element, rule, ..InputFault::default() }
}

impl InputFault {
    pub fn locate(self, notation: &Notation, input: &mut (impl Read + Seek)) -> io::Result<Violation> {
        let mut offset = self.offset;
        if let Some((var, flat)) = self.element {
            input.rewind()?;
            let plan = ValidationPlan::new(notation, &[], Precision::Locate(var, flat));
            if let Err(Halt::Located(found)) = InputReader::new(notation, &plan, input).read() {
                offset = found;
            }
        }
        let is_letter = self.element.is_some_and(|(var, _)| notation.vars[var].kind == ValueKind::Char);
        let place = place_at(input, offset, is_letter)?;
        let lacks_empty_line = self.lacks_empty_line && place.column == 1;
        Ok(Violation { message: self.message, help: self.help, place, rule: self.rule, lacks_empty_line })
    }
}

fn place_at(input: &mut (impl Read + Seek), offset: u64, is_letter: bool) -> io::Result<Place> {
    const SHOWN: u64 = 40;
    input.rewind()?;
    let (mut line, mut line_start, mut passed) = (1, 0, 0);
    let mut buffer = vec![0; 64 << 10];
    while let length @ 1.. = input.by_ref().take(offset - passed).read(&mut buffer)? {
        line += memchr::memchr_iter(b'\n', &buffer[..length]).count() as u64;
        line_start =
            memchr::memrchr(b'\n', &buffer[..length]).map_or(line_start, |at| passed + at as u64 + 1);
        passed += length as u64;
    }
    let from = line_start.max(offset.saturating_sub(SHOWN));
    input.seek(SeekFrom::Start(from))?;
    let mut window = Vec::new();
    input.take(offset - from + 4 * SHOWN).read_to_end(&mut window)?;
    let (before, rest) = window.split_at(window.len().min((offset - from) as usize));
    let rest = &rest[..memchr::memchr(b'\n', rest).unwrap_or(rest.len())];
    let word =
        if is_letter { 1 } else { rest.iter().take_while(|byte| !byte.is_ascii_whitespace()).count().max(1) };
    let (marked, after) = rest.split_at(word.min(rest.len()));
    Ok(Place {
        file: String::new(),
        line,
        column: offset - line_start + 1,
        before: if from > line_start { "..." } else { "" }.to_owned() + &one_line(before, 4 * SHOWN as usize),
        marked: one_line(marked, SHOWN as usize),
        after: one_line(after, SHOWN as usize / 2),
    })
}
