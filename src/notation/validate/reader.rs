//! Walks the format over an input, storing values and checking conditions as planned.

use std::io::{self, Read};
use std::ops::Range;

use super::fit::{Closest, Facts, Truth};
use super::plan::{Precision, ValidationPlan};
use super::scanner::{NumberFault, Scanner};
use crate::diagnostic::one_line;
use crate::ids::Scope;
use crate::notation::data::Data;
use crate::notation::eval::Evaluator;
use crate::notation::expr::{Binary, Comparison, Expr, binary};
use crate::notation::index::{AtomId, AxisId, ROOT, VarId};
use crate::notation::model::{Form, Line, Moment, Notation, ValueKind};
use crate::notation::stop::Stop;
use crate::notation::walk::Visitor;

/// Repetitions that read nothing are not bounded by the file's size.
const MOST_EMPTY_TURNS: usize = 10_000_000;

/// What loose whitespace allows within a line, and between lines.
const BLANKS: &[u8] = b" \t\r";
const BLANK_LINES: &[u8] = b" \t\r\n";
const BYTE_ORDER_MARK: &[u8] = b"\xef\xbb\xbf";

pub enum ExpectedToken {
    Value(VarId, NumberFault),
    /// Before this item.
    Space(usize),
    Literal(usize),
    Alternative(Vec<String>),
    LineEnd,
    FileEnd,
}

pub enum Halt {
    Io(io::Error),
    Form {
        wanted: ExpectedToken,
        offset: u64,
        ahead: Vec<u8>,
    },
    Length {
        axis: AxisId,
        value: Result<i128, Stop>,
        offset: u64,
    },
    /// The cursor is at the element.
    Broken(AtomId),
    Located(u64),
}

type ReadResult = Result<(), Box<Halt>>;

pub struct InputReader<'a> {
    pub evaluator: Evaluator<'a>,
    /// If it is set, spaces may end any line, and it gets the index of each line that ends in a `:line`.
    pub free_lines: Option<Vec<usize>>,
    line: usize,
    /// With loose whitespace, the offset of the current line's first value.
    line_start: u64,
    notation: &'a Notation,
    plan: &'a ValidationPlan<'a>,
    scanner: Scanner<'a>,
    /// The least and the greatest value of each variable.
    extents: Vec<(i128, i128)>,
    truths: Vec<Truth>,
    closest: Vec<Option<Closest>>,
    empty_turns: usize,
    /// A change to a state could not be computed, so nothing more is known of the states.
    has_lost_states: bool,
}

impl<'a> InputReader<'a> {
    pub fn new(
        notation: &'a Notation,
        plan: &'a ValidationPlan<'a>,
        input: &'a mut dyn Read,
    ) -> InputReader<'a> {
        InputReader {
            evaluator: Evaluator::new(notation, Data::new(notation, |var| plan.is_kept[var])),
            free_lines: None,
            line: 0,
            line_start: 0,
            notation,
            plan,
            scanner: Scanner::new(input),
            extents: vec![(i128::MAX, i128::MIN); notation.vars.len()],
            truths: vec![Truth::Holds; notation.atoms.len()],
            closest: vec![None; notation.atoms.len()],
            empty_turns: 0,
            has_lost_states: false,
        }
    }

    pub fn read(&mut self) -> Result<(), Halt> {
        if self.notation.has_loose_whitespace {
            if self.scanner.ahead().starts_with(BYTE_ORDER_MARK) {
                self.scanner.skip(BYTE_ORDER_MARK.len());
            }
            self.skip_to_next_line();
        }
        let result = self.notation.walk(self).and_then(|()| self.finish());
        self.scanner.error.take().map_or(result.map_err(|halt| *halt), |error| Err(Halt::Io(error)))
    }

    pub fn facts(self) -> Facts {
        let notation = self.notation;
        let scalars =
            notation.vars.iter().enumerate().filter(|(_, var)| var.axis == ROOT).filter_map(|(id, var)| {
                let value = self.evaluator.var(id).ok()?;
                let is_word = var.kind.is_word();
                Some((
                    var.name.clone(),
                    if is_word { one_line(self.evaluator.word(value), 20) } else { notation.show(id, value) },
                ))
            });
        let fits =
            (0..notation.scopes.len()).map(Scope::from_number).map(|scope| notation.fit(scope, &self.truths));
        Facts { fits: fits.collect(), scalars: scalars.collect(), closest: self.closest }
    }

    #[cold]
    fn wanted(&mut self, wanted: ExpectedToken) -> Box<Halt> {
        let ahead = self.scanner.ahead().iter().take(64).copied().collect();
        Box::new(Halt::Form { wanted, offset: self.scanner.offset(), ahead })
    }
}

impl Visitor for InputReader<'_> {
    type Stop = Box<Halt>;

    /// Only notes the length: memory grows with what the file holds, not with what it claims.
    fn each(&mut self, axis: AxisId, mut element: impl FnMut(&mut Self) -> ReadResult) -> ReadResult {
        let declared = &self.notation.axes[axis];
        let length = match self.evaluator.eval(&declared.length) {
            Ok(length @ 0..) => length.min(1 << 62) as usize,
            value => return Err(Box::new(Halt::Length { axis, value, offset: self.scanner.offset() })),
        };
        let mut left = self.evaluator.data.spans[axis].record(self.evaluator.cursor[declared.parent], length);
        while !left.is_empty() {
            self.evaluator.cursor[axis] = left.start;
            let offset = self.scanner.offset();
            element(self)?;
            self.empty_turns += usize::from(offset == self.scanner.offset());
            if self.empty_turns > MOST_EMPTY_TURNS {
                return Err(Box::new(Halt::Length { axis, value: Err(Stop::TooMuchWork), offset }));
            }
            // A plain row is read many elements at a time.
            left.start = self.evaluator.cursor[axis] + 1;
        }
        Ok(())
    }

    fn choose(&mut self, choice: VarId, alternatives: &[Line]) -> Result<usize, Box<Halt>> {
        let (ahead, items) = (self.scanner.ahead(), &self.notation.items);
        let opens = |line: &Line| {
            let mut rest = ahead;
            let mut literals = items[line.clone()]
                .iter()
                .map_while(|item| if let Form::Literal(word) = &item.form { Some(word) } else { None });
            literals.all(|word| match rest.strip_prefix(word.as_bytes()) {
                Some(after) if after.first().is_none_or(u8::is_ascii_whitespace) => {
                    rest = after.get(1..).unwrap_or_default();
                    true
                }
                _ => false,
            })
        };
        let Some(chosen) = alternatives.iter().position(opens) else {
            let openings = alternatives.iter().map(|line| self.notation.opening(line).join(" ")).collect();
            return Err(self.wanted(ExpectedToken::Alternative(openings)));
        };
        let flat = self.stop_if_sought(choice)?;
        self.evaluator.data.columns[choice].set(flat, chosen as i128);
        Ok(chosen)
    }

    #[inline]
    fn space_before(&mut self, item: usize) -> ReadResult {
        let has_space =
            self.scanner.take(b' ') || (self.notation.has_loose_whitespace && self.scanner.take(b'\t'));
        self.skip_loose_blanks();
        if has_space { Ok(()) } else { Err(self.wanted(ExpectedToken::Space(item))) }
    }

    fn literal(&mut self, item: usize, word: &str) -> ReadResult {
        let after = self.scanner.ahead().strip_prefix(word.as_bytes());
        if !after.is_some_and(|after| after.first().is_none_or(u8::is_ascii_whitespace)) {
            return Err(self.wanted(ExpectedToken::Literal(item)));
        }
        self.scanner.skip(word.len());
        Ok(())
    }

    #[inline]
    fn value(&mut self, item: usize, var: VarId) -> ReadResult {
        if self.plan.is_plain_row[item] {
            let axis = self.notation.vars[var].axis;
            let all_but_last = self.evaluator.cursor[axis]..self.evaluator.span(axis).end - 1;
            self.evaluator.cursor[axis] += self.plain_integers(var, all_but_last);
            self.skip_loose_blanks();
        }
        self.read_value(var)
    }

    #[inline]
    fn end_item(&mut self, item: usize) -> ReadResult {
        for &atom in &self.plan.after_item[item] {
            if self.truths[atom] != Truth::Broken {
                let truth = truth_of(&mut self.evaluator, atom, &mut self.closest[atom]);
                self.note(atom, truth)?;
            }
        }
        Ok(())
    }

    fn begin_steps(&mut self) -> ReadResult {
        self.compute_in_turn(&self.plan.at_start)
    }

    #[inline]
    fn end_step(&mut self, kind: usize) -> ReadResult {
        self.compute_in_turn(&self.plan.after_step[kind])
    }

    fn end_line(&mut self) -> ReadResult {
        if self.notation.has_loose_whitespace {
            return self.end_loose_line();
        }
        while self.free_lines.is_some() && self.scanner.take(b' ') {}
        self.line += 1;
        if self.scanner.take(b'\n') { Ok(()) } else { Err(self.wanted(ExpectedToken::LineEnd)) }
    }
}

impl InputReader<'_> {
    #[inline]
    fn skip_loose_blanks(&mut self) {
        if self.notation.has_loose_whitespace {
            self.scanner.skip_all(BLANKS);
        }
    }

    fn skip_to_next_line(&mut self) {
        self.scanner.skip_all(BLANK_LINES);
        self.line_start = self.scanner.offset();
    }

    /// Empty lines are skipped, so an empty row takes no line.
    fn end_loose_line(&mut self) -> ReadResult {
        if self.scanner.offset() > self.line_start {
            self.scanner.skip_all(BLANKS);
            if !self.scanner.take(b'\n') && !self.scanner.ahead().is_empty() {
                return Err(self.wanted(ExpectedToken::LineEnd));
            }
            self.skip_to_next_line();
        }
        Ok(())
    }

    #[inline]
    fn compute_in_turn(&mut self, atoms: &[AtomId]) -> ReadResult {
        for &atom in atoms {
            if self.truths[atom] != Truth::Broken && !self.has_lost_states {
                let truth = truth_of(&mut self.evaluator, atom, &mut self.closest[atom]);
                let changes =
                    matches!(self.notation.atoms[atom].moment, Some(Moment::Start | Moment::Change(_)));
                self.has_lost_states = changes && truth != Truth::Holds;
                self.note(atom, truth)?;
            }
        }
        Ok(())
    }

    /// Reads short integers, each with the space after it, and says how many. They are the bulk of most large tests.
    fn plain_integers(&mut self, var: VarId, elements: Range<usize>) -> usize {
        let (mut least, mut greatest) = (i64::MAX, i64::MIN);
        let (column, mut flat) = (&mut self.evaluator.data.columns[var], elements.start);
        let count = self.scanner.spaced_integers(elements.len(), |value| {
            (least, greatest) = (least.min(value), greatest.max(value));
            if column.is_kept {
                column.set(flat, value.into());
                flat += 1;
            }
        });
        if count > 0 {
            let extent = &mut self.extents[var];
            *extent = (extent.0.min(least.into()), extent.1.max(greatest.into()));
        }
        count
    }

    #[inline(always)]
    fn stop_if_sought(&self, var: VarId) -> Result<usize, Box<Halt>> {
        let flat = self.evaluator.cursor[self.notation.vars[var].axis];
        if self.plan.precision == Precision::Locate(var, flat) {
            Err(Box::new(Halt::Located(self.scanner.offset())))
        } else {
            Ok(flat)
        }
    }

    #[inline(always)]
    fn read_value(&mut self, var: VarId) -> ReadResult {
        let flat = self.stop_if_sought(var)?;
        let read = match self.notation.vars[var].kind {
            ValueKind::Number(decimals) => self.scanner.number(decimals),
            ValueKind::Char | ValueKind::Choice => {
                let letter = self
                    .scanner
                    .ahead()
                    .first()
                    .filter(|byte| byte.is_ascii_graphic())
                    .map(|&byte| i128::from(byte));
                letter.inspect(|_| self.scanner.skip(1)).ok_or(NumberFault::Missing)
            }
            kind @ (ValueKind::Word | ValueKind::Text) => {
                return self.word(var, flat, kind == ValueKind::Text);
            }
        };
        let value = read.map_err(|flaw| self.wanted(ExpectedToken::Value(var, flaw)))?;
        self.evaluator.data.columns[var].set(flat, value);
        let extent = &mut self.extents[var];
        *extent = (extent.0.min(value), extent.1.max(value));
        Ok(())
    }

    fn word(&mut self, var: VarId, flat: usize, has_spaces: bool) -> ReadResult {
        let column = &mut self.evaluator.data.columns[var];
        let (letters, mut length) = (column.begin_word(), 0);
        if self.notation.vars[var].has_free_spaces {
            self.scanner.take_while(letters, |byte| byte >= b' ' && byte != 0x7f);
            column.end_word(flat);
            if let Some(lines) = &mut self.free_lines {
                lines.push(self.line);
            }
            return Ok(());
        }
        loop {
            let word = self.scanner.take_while(letters, |byte| byte > b' ' && byte != 0x7f);
            length += word;
            if word == 0 || !has_spaces || !matches!(self.scanner.ahead(), [b' ', next, ..] if *next > b' ') {
                break;
            }
            self.scanner.skip(1);
            letters.push(b' ');
        }
        column.end_word(flat);
        if length > 0 { Ok(()) } else { Err(self.wanted(ExpectedToken::Value(var, NumberFault::Missing))) }
    }

    #[inline]
    fn note(&mut self, atom: AtomId, truth: Truth) -> ReadResult {
        if truth == Truth::Holds || self.truths[atom] == Truth::Broken {
            return Ok(());
        }
        self.truths[atom] = truth;
        if truth == Truth::Broken && self.plan.is_required[atom] {
            Err(Box::new(Halt::Broken(atom)))
        } else {
            Ok(())
        }
    }

    fn finish(&mut self) -> ReadResult {
        if !self.scanner.ahead().is_empty() {
            return Err(self.wanted(ExpectedToken::FileEnd));
        }
        for bound in &self.plan.bounds {
            let (least, greatest) = self.extents[bound.var];
            for value in [least, greatest].into_iter().filter(|_| least <= greatest) {
                let limit = self.evaluator.eval(bound.limit);
                let (test, sides) = if bound.is_mirrored {
                    (bound.test.mirrored(), [limit, Ok(value)])
                } else {
                    (bound.test, [Ok(value), limit])
                };
                let truth = match compares(test, sides, &mut self.closest[bound.atom]) {
                    Ok(true) => Truth::Holds,
                    Ok(false) => Truth::Broken,
                    Err(stop) => {
                        let limit = bound.limit.clone();
                        Truth::after(
                            stop,
                            &mut self.evaluator,
                            &binary(Binary::Compare(bound.test), Expr::Const(value), limit),
                        )
                    }
                };
                self.note(bound.atom, truth)?;
            }
        }
        self.evaluator.measure_virtual_axes();
        for &atom in &self.plan.at_end {
            if self.plan.is_required[atom] || !self.notation.is_needless(atom, &self.truths) {
                let truth = self.truth_everywhere(atom);
                self.note(atom, truth)?;
            }
        }
        Ok(())
    }

    /// If it is broken, the cursor stays at that element.
    fn truth_everywhere(&mut self, atom: AtomId) -> Truth {
        let (closest, mut worst) = (&mut self.closest[atom], Truth::Holds);
        self.evaluator.renew_budget();
        self.evaluator.find(self.notation.atoms[atom].axis, &mut |evaluator| {
            match truth_of(evaluator, atom, closest) {
                Truth::Holds => {}
                other => worst = other,
            }
            matches!(worst, Truth::Broken | Truth::Unknown(Stop::TooMuchWork)).then_some(())
        });
        worst
    }
}

#[inline]
fn truth_of(evaluator: &mut Evaluator, atom: AtomId, closest: &mut Option<Closest>) -> Truth {
    let condition = &evaluator.notation.atoms[atom].expr;
    let holds = match condition {
        Expr::Binary(Binary::Compare(test), left, right) => {
            compares(*test, [evaluator.eval(left), evaluator.eval(right)], closest)
        }
        _ => evaluator.eval(condition).map(|value| value == 1),
    };
    match holds {
        Ok(true) | Err(Stop::Absent) => Truth::Holds,
        Ok(false) => Truth::Broken,
        Err(stop) => Truth::after(stop, evaluator, condition),
    }
}

#[inline]
fn compares(
    test: Comparison,
    sides: [Result<i128, Stop>; 2],
    closest: &mut Option<Closest>,
) -> Result<bool, Stop> {
    if sides.contains(&Err(Stop::Absent)) {
        return Err(Stop::Absent);
    }
    let (left, right) = (sides[0]?, sides[1]?);
    if !test.holds(left, right) {
        return Ok(false);
    }
    if let Some(slack) =
        test.slack(left, right).filter(|&slack| closest.is_none_or(|known| slack < known.slack))
    {
        *closest = Some(Closest { slack, sides: [left, right] });
    }
    Ok(true)
}
