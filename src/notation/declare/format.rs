//! The grammar of `format`: lines, repetitions and alternatives.

use std::ops::Range;

use super::check::TypeChecker;
use crate::diagnostic::suggest;
use crate::notation::expr::{Expr, Total};
use crate::notation::index::{AxisId, ROOT, VarId};
use crate::notation::model::{Axis, Form, FormatPart, Item, Line, Notation, Presence, ValueKind, Var};
use crate::notation::number::{Constants, MOST_DECIMALS};
use crate::notation::syntax::lexer::Token;
use crate::notation::syntax::{self, Mistake, Parsed, Parser};

const MOST_ITEMS: usize = 500;
const MOST_NESTING: usize = 8;
const MOST_ALTERNATIVES: usize = 64;
const ITEM_HELP: &str = "a line holds names such as `n`, rows such as `a[n]`, and quoted words";

impl Notation {
    pub(super) fn empty(base: i128) -> Notation {
        let axes = vec![Axis::new(ROOT, Expr::Const(1), "1".to_owned())];
        let mut notation = Notation { axes, base, ..Notation::default() };
        notation.set_scope_count(1);
        notation
    }

    pub(super) fn check_is_free(&self, name: &str, span: &Range<usize>, constants: &Constants) -> Parsed<()> {
        let vars = self.vars.iter().map(|var| &var.name);
        let counters = self.counters.iter().map(|(name, _)| name);
        if vars.chain(counters).chain(constants.keys()).any(|other| other == name) {
            let help = "each variable and constant needs a name of its own";
            return Err(Mistake::new(span, format!("the name `{name}` is taken"), help));
        }
        Ok(())
    }

    pub(super) fn share_axis(&mut self, axis: Axis) -> AxisId {
        let is_same = |other: &Axis| {
            (other.parent, &other.length, other.within) == (axis.parent, &axis.length, axis.within)
        };
        let known = (1..self.axes.len()).find(|&other| is_same(&self.axes[other]));
        known.unwrap_or_else(|| {
            self.axes.push(axis);
            self.axes.len() - 1
        })
    }
}

struct FormatLine<'a> {
    indent: usize,
    parser: Parser<'a>,
}

/// Where in the format we are.
#[derive(Clone)]
struct FormatPosition {
    axis: AxisId,
    passes: Vec<usize>,
    alternative: Option<(VarId, usize)>,
}

struct FormatReader<'a> {
    text: &'a str,
    constants: &'a Constants,
    notation: Notation,
    lines: std::iter::Peekable<std::vec::IntoIter<FormatLine<'a>>>,
    passes: usize,
}

pub fn parse(text: &str, notation: Notation, constants: &Constants) -> Parsed<Notation> {
    let (mut lines, mut start) = (Vec::new(), 0);
    for line in text.split_inclusive('\n') {
        let parser = Parser::new(text, start..start + line.len())?;
        if lines.len() == MOST_ITEMS {
            return Err(too_long(&parser.span()));
        }
        if parser.peek() != Token::End {
            let width = |blank| if blank == '\t' { 4 } else { 1 };
            let indent = line.chars().take_while(|blank| blank.is_whitespace()).map(width).sum();
            lines.push(FormatLine { indent, parser });
        }
        start += line.len();
    }
    if lines.is_empty() {
        let help = "describe each line of the input, as in `n m`";
        return Err(Mistake::new(&(0..0), "the format is empty", help));
    }
    let mut reader =
        FormatReader { text, constants, notation, lines: lines.into_iter().peekable(), passes: 0 };
    let body = reader.block(None, &FormatPosition { axis: ROOT, passes: vec![0], alternative: None })?;
    // Nothing reads an axis that a length made up, so its size would be unknown when it is needed.
    let is_degree = |expr: &Expr| matches!(expr, Expr::Total { function: Total::Degree(_), .. });
    if reader.notation.totals.iter().any(|total| is_degree(&total.expr)) {
        return Err(Mistake::new(&(0..0), "`degree` cannot give a length", "use it in constraints only"));
    }
    Ok(Notation { body, ..reader.notation })
}

fn too_long(span: &Range<usize>) -> Mistake {
    Mistake::new(span, format!("the format has more than {MOST_ITEMS} items"), "use rows and repeated lines")
}

impl<'a> FormatReader<'a> {
    /// The next line that is indented more than `outer`; all such lines must be indented alike.
    fn next_line(
        &mut self,
        outer: Option<usize>,
        indent: &mut Option<usize>,
    ) -> Parsed<Option<FormatLine<'a>>> {
        let Some(line) = self.lines.next_if(|line| Some(line.indent) > outer) else { return Ok(None) };
        if *indent.get_or_insert(line.indent) != line.indent {
            let help = "indent a line only under `times:` or `one of:`, and the lines of a block alike";
            return Err(Mistake::new(&line.parser.span(), "this line's indentation fits no block", help));
        }
        Ok(Some(line))
    }

    fn block(&mut self, outer: Option<usize>, context: &FormatPosition) -> Parsed<Vec<FormatPart>> {
        let (mut body, mut indent) = (Vec::new(), None);
        while let Some(mut line) = self.next_line(outer, &mut indent)? {
            body.push(self.statement(&mut line, context)?);
        }
        Ok(body)
    }

    fn statement(&mut self, line: &mut FormatLine<'a>, context: &FormatPosition) -> Parsed<FormatPart> {
        let tokens: Vec<&Token> = line.parser.remaining().collect();
        let is_repetition = |pair: &[&Token]| {
            matches!(
                pair,
                [Token::Name("lines" | "line" | "times"), Token::Symbol(":" | ",") | Token::Name("as")]
            )
        };
        if !tokens[1..].windows(2).any(is_repetition) {
            if tokens[1..].iter().any(|token| matches!(token, Token::Name("lines" | "times"))) {
                let help = "write it like `m lines: u v`";
                return Err(Mistake::new(&line.parser.span(), "this repetition lacks its colon", help));
            }
            return self.line(&mut line.parser, context).map(FormatPart::Line);
        }
        let (span, parser) = (line.parser.span(), &mut line.parser);
        let mut axis = self.axis(parser, context)?;
        axis.is_cases = parser.take("times");
        if !axis.is_cases && !parser.take("line") {
            parser.expect("lines", "a repetition starts its line, as in `m lines: u v`")?;
        }
        let is_cases = axis.is_cases;
        let inner = self.enter(axis, context, &span)?;
        if parser.take("as") {
            let (name, span) = parser.name("name the counter, as in `n lines as i: a[i]`")?;
            self.notation.check_is_free(name, &span, self.constants)?;
            self.notation.counters.push((name.to_owned(), inner.axis));
        }
        let chooses = parser.take(",");
        for word in if chooses { &["one", "of", ":"][..] } else { &[":"] } {
            parser.expect(word, "write `m lines: u v`, `t times:` or `q lines, one of:`")?;
        }
        let body = match parser.peek() {
            Token::End if chooses => vec![self.alternatives(line.indent, &inner, &span)?],
            Token::End => self.block(Some(line.indent), &inner)?,
            _ if chooses => {
                return Err(parser
                    .unexpected("the end of the line", "put each alternative on an indented line below"));
            }
            _ => vec![self.statement(line, &inner)?],
        };
        if body.is_empty() || (!is_cases && body.len() > 1) {
            let help =
                "write `m lines: u v` for one repeated line, or `t times:` and an indented block for several";
            let message = "this repetition needs one line, or a block under `times:`";
            return Err(Mistake::new(&span, message, help));
        }
        Ok(FormatPart::Repeat { axis: inner.axis, body })
    }

    fn axis(&mut self, parser: &mut Parser<'a>, context: &FormatPosition) -> Parsed<Axis> {
        let node = parser.sum()?;
        let mut checker = TypeChecker::new(&mut self.notation, self.constants, self.text);
        let length = checker.integer(&node)?;
        let is_unfinished = |part: &Expr| match part {
            Expr::Total { axis, .. } => checker.notation.encloses(*axis, context.axis),
            _ => false,
        };
        if !checker.notation.encloses(length.axis, context.axis) || length.expr.any(&is_unfinished) {
            let help = "a length is a single value read earlier; try `sum(k)` or `k[1]`";
            return Err(checker.wrong(&node.span, "is not one known number here", help));
        }
        let (text, within) = (self.text[node.span].to_owned(), context.alternative.map(|(choice, _)| choice));
        Ok(Axis { syntax: Some(syntax::parse(&text)?), within, ..Axis::new(context.axis, length.expr, text) })
    }

    fn enter(&mut self, axis: Axis, context: &FormatPosition, span: &Range<usize>) -> Parsed<FormatPosition> {
        if context.passes.len() > MOST_NESTING {
            let message = format!("repetitions are nested more than {MOST_NESTING} deep");
            return Err(Mistake::new(span, message, "flatten the format"));
        }
        self.passes += 1;
        let passes = [context.passes.as_slice(), &[self.passes]].concat();
        Ok(FormatPosition { axis: self.notation.share_axis(axis), passes, alternative: context.alternative })
    }

    fn alternatives(
        &mut self,
        outer: usize,
        context: &FormatPosition,
        span: &Range<usize>,
    ) -> Parsed<FormatPart> {
        let choice = self.notation.vars.len();
        let pass = context.passes[context.passes.len() - 1];
        self.notation.vars.push(Var {
            name: String::new(),
            kind: ValueKind::Choice,
            axis: context.axis,
            pass,
            presence: None,
            has_free_spaces: false,
        });
        let (mut alternatives, mut indent) = (Vec::<Line>::new(), None);
        while let Some(mut source) = self.next_line(Some(outer), &mut indent)? {
            let span = source.parser.span();
            if alternatives.len() == MOST_ALTERNATIVES {
                let message = format!("there are more than {MOST_ALTERNATIVES} alternatives");
                return Err(Mistake::new(&span, message, "merge those of one shape"));
            }
            let alternative = Some((choice, alternatives.len()));
            let line = self.line(&mut source.parser, &FormatPosition { alternative, ..context.clone() })?;
            let own = self.notation.opening(&line);
            let clashes = |other: &Line| {
                self.notation.opening(other).iter().zip(&own).all(|(first, second)| first == second)
            };
            if own.is_empty() || alternatives.iter().any(clashes) {
                let help = "start each alternative with a quoted word of its own, as in `\"+\" x`";
                return Err(Mistake::new(&span, "nothing tells this alternative from the others", help));
            }
            alternatives.push(line);
        }
        if alternatives.is_empty() {
            let help = "list them on indented lines, such as `\"+\" x`";
            return Err(Mistake::new(span, "`one of:` has no alternatives", help));
        }
        Ok(FormatPart::Choose { choice, alternatives })
    }

    fn line(&mut self, parser: &mut Parser<'a>, context: &FormatPosition) -> Parsed<Line> {
        let first = self.notation.items.len();
        while parser.peek() != Token::End {
            let is_text =
                |item: &Item| item.vars().iter().any(|&var| self.notation.vars[var].kind == ValueKind::Text);
            if self.notation.items[first..].last().is_some_and(is_text) {
                return Err(parser.unexpected("the end of the line", "`:text` takes the rest of its line"));
            }
            if self.notation.items.len() == MOST_ITEMS {
                return Err(too_long(&parser.span()));
            }
            let (form, FormatPosition { axis, passes, alternative }) = self.item(parser, context)?;
            self.notation.items.push(Item { form, axis, passes, alternative });
        }
        Ok(first..self.notation.items.len())
    }

    fn item(&mut self, parser: &mut Parser<'a>, context: &FormatPosition) -> Parsed<(Form, FormatPosition)> {
        let span = parser.span();
        let literal = match parser.peek() {
            Token::Quoted(word) => Some(word),
            Token::Number(_) => Some(&self.text[span.clone()]),
            _ => None,
        };
        if let Some(word) = literal {
            let is_blank = |letter: char| letter.is_whitespace() || letter.is_control();
            if word.is_empty() || word.len() > 200 || word.contains(is_blank) {
                let help = "quote each word by itself";
                return Err(Mistake::new(&span, "a literal is one word of at most 200 bytes", help));
            }
            parser.advance();
            return Ok((Form::Literal(word.to_owned()), context.clone()));
        }
        let mut names = Vec::new();
        let is_tuple = parser.take("(");
        while names.is_empty() || (is_tuple && !parser.take(")")) {
            names.push((parser.name(ITEM_HELP)?, kind(parser)?));
        }
        if !is_tuple && parser.peek() != Token::Symbol("[") {
            let (name, kind) = names.remove(0);
            let var = self.declare(name, kind, context)?;
            return Ok((Form::Value(var), context.clone()));
        }
        parser.expect("[", "a row of pairs is `(x y)[k]`")?;
        let axis = self.axis(parser, context)?;
        parser.expect("]", "close the bracket; a matrix is `n lines: a[m]`")?;
        let (inner, of_row) = (self.enter(axis, context, &span)?, kind(parser)?);
        if parser.peek() == Token::Symbol("[") {
            return Err(parser.unexpected("the next item", "a matrix is `n lines: a[m]`"));
        }
        if names.iter().any(|(_, kind)| kind.or(of_row).is_some_and(|own| own.kind == ValueKind::Text)) {
            return Err(Mistake::new(&span, "a row cannot hold `:text`", "use `:string` for words"));
        }
        let vars = names.into_iter().map(|(name, kind)| self.declare(name, kind.or(of_row), &inner));
        Ok((Form::Row(vars.collect::<Parsed<_>>()?), inner))
    }

    /// Alternatives of one choice may share a variable of one kind and shape.
    fn declare(
        &mut self,
        (name, span): (&str, Range<usize>),
        written: Option<WrittenType>,
        context: &FormatPosition,
    ) -> Parsed<VarId> {
        let WrittenType { kind, has_free_spaces } = written.unwrap_or(ValueKind::Number(0).into());
        let own = context
            .alternative
            .map(|(choice, alternative)| Presence { choice, alternatives: 1 << alternative });
        for (id, var) in self.notation.vars.iter_mut().enumerate() {
            if let (Some(own), Some(known)) = (own, &mut var.presence)
                && (var.name.as_str(), var.kind, var.axis, known.choice)
                    == (name, kind, context.axis, own.choice)
                && var.has_free_spaces == has_free_spaces
                && known.alternatives & own.alternatives == 0
            {
                known.alternatives |= own.alternatives;
                return Ok(id);
            }
        }
        self.notation.check_is_free(name, &span, self.constants)?;
        let pass = context.passes[context.passes.len() - 1];
        self.notation.vars.push(Var {
            name: name.to_owned(),
            kind,
            axis: context.axis,
            pass,
            presence: own,
            has_free_spaces,
        });
        Ok(self.notation.vars.len() - 1)
    }
}

#[derive(Clone, Copy)]
struct WrittenType {
    kind: ValueKind,
    has_free_spaces: bool,
}

impl From<ValueKind> for WrittenType {
    fn from(kind: ValueKind) -> WrittenType {
        WrittenType { kind, has_free_spaces: false }
    }
}

fn kind(parser: &mut Parser) -> Parsed<Option<WrittenType>> {
    if !parser.take(":") {
        return Ok(None);
    }
    let (name, span) = parser.name("the types are string, char, text, line and real(6)")?;
    Ok(Some(WrittenType::from(match name {
        "line" => return Ok(Some(WrittenType { kind: ValueKind::Text, has_free_spaces: true })),
        "int" => ValueKind::Number(0),
        "string" => ValueKind::Word,
        "char" => ValueKind::Char,
        "text" => ValueKind::Text,
        "real" => {
            let help = format!("give the most digits after the point, from 0 to {MOST_DECIMALS}: `real(6)`");
            parser.expect("(", &help)?;
            let decimals = match parser.peek() {
                Token::Number(number) if number.scale == 0 && number.digits <= MOST_DECIMALS.into() => {
                    number.digits as u32
                }
                _ => return Err(parser.unexpected("a number of digits", &help)),
            };
            parser.advance();
            parser.expect(")", &help)?;
            ValueKind::Number(decimals)
        }
        _ => {
            let help = suggest(name, ["int", "string", "char", "text", "line", "real"]);
            return Err(Mistake::new(&span, format!("unknown type `{name}`"), help));
        }
    })))
}
