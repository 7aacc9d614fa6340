//! Reads an expression by recursive descent.

use std::ops::Range;

use super::lexer::{self, Token, Tokens};
use super::mistake::{Mistake, Parsed};
use super::node::{Syntax, SyntaxNode};
use crate::diagnostic::suggest;
use crate::notation::expr::{Binary, Comparison};
use crate::notation::functions;

const KEYWORDS: [&str; 5] = ["and", "or", "not", "in", "for"];
const MOST_NESTING: usize = 32;
const MOST_TERMS: usize = 100;

/// Whether `text` can name a variable or a constant.
pub fn is_name(text: &str) -> bool {
    let mut letters = text.chars();
    letters.next().is_some_and(lexer::starts_name)
        && letters.all(lexer::continues_name)
        && !KEYWORDS.contains(&text)
}

pub fn parse(text: &str) -> Parsed<SyntaxNode> {
    let mut parser = Parser::new(text, 0..text.len())?;
    let node = parser.quantified()?;
    let help = match parser.peek() {
        Token::End => return Ok(node),
        Token::Symbol(",") => "give each variable a constraint of its own, or join them with `and`",
        _ => "a product needs its `*`, and a number has no spaces: 300_000",
    };
    Err(parser.unexpected("an operator", help))
}

/// `S += x` and `S -= x` become calls of their signs, as `pop(S)` is a call.
pub fn parse_change(text: &str) -> Parsed<SyntaxNode> {
    const HELP: &str = "write `S += x`, `S -= x`, `pop(S)` or `clear(S)`; several changes go in a list";
    let mut parser = Parser::new(text, 0..text.len())?;
    let target = parser.primary()?;
    let node = match (&target.form, ["+=", "-="].into_iter().find(|sign| parser.take(sign))) {
        (Syntax::Call("pop" | "clear", _), None) => target,
        (_, Some(sign)) => {
            let value = parser.sum()?;
            parser.node(target.span.start, Syntax::Call(sign, vec![target, value]))?
        }
        _ => return Err(parser.unexpected("`+=` or `-=`", HELP)),
    };
    if parser.peek() == Token::End { Ok(node) } else { Err(parser.unexpected("the end", HELP)) }
}

/// `graph(n) from (u, v)` becomes a call of its kind, with the number of vertices and the start where it has them.
pub fn parse_state(text: &str, kinds: &[&'static str]) -> Parsed<SyntaxNode> {
    const HELP: &str = "write it like `set`, `multiset from a` or `graph(n) from (u, v)`";
    let mut parser = Parser::new(text, 0..text.len())?;
    let (name, span) = parser.name(HELP)?;
    let Some(&kind) = kinds.iter().find(|kind| **kind == name) else {
        let help = format!("the kinds are {}", kinds.join(", "));
        return Err(Mistake::new(&span, format!("unknown kind of state `{name}`"), help));
    };
    let mut arguments = Vec::new();
    if kind == "graph" {
        parser.expect("(", "give its number of vertices, as in `graph(n)`")?;
        arguments.push(parser.sum()?);
        parser.expect(")", HELP)?;
    }
    if parser.take("from") {
        arguments.push(parser.sum()?);
    }
    if parser.peek() != Token::End {
        return Err(parser.unexpected("the end", HELP));
    }
    parser.node(span.start, Syntax::Call(kind, arguments))
}

pub struct Parser<'a> {
    text: &'a str,
    tokens: Tokens<'a>,
    next: usize,
    nesting: usize,
}

impl<'a> Parser<'a> {
    pub fn new(text: &'a str, range: Range<usize>) -> Parsed<Parser<'a>> {
        Ok(Parser { text, tokens: lexer::tokens(text, range)?, next: 0, nesting: 0 })
    }

    pub fn peek(&self) -> Token<'a> {
        self.tokens[self.next].0.clone()
    }

    pub fn remaining(&self) -> impl Iterator<Item = &Token<'a>> {
        self.tokens[self.next..].iter().map(|(token, _)| token)
    }

    pub fn span(&self) -> Range<usize> {
        self.tokens[self.next].1.clone()
    }

    pub fn advance(&mut self) {
        self.next = (self.next + 1).min(self.tokens.len() - 1);
    }

    /// Takes a symbol or a keyword, if it is next.
    pub fn take(&mut self, word: &str) -> bool {
        let found = matches!(self.peek(), Token::Symbol(next) | Token::Name(next) if next == word);
        if found {
            self.advance();
        }
        found
    }

    pub fn expect(&mut self, word: &str, help: &str) -> Parsed<()> {
        if self.take(word) { Ok(()) } else { Err(self.unexpected(&format!("`{word}`"), help)) }
    }

    pub fn unexpected(&self, expected: &str, help: &str) -> Mistake {
        let found = match self.peek() {
            Token::End => "the end".to_owned(),
            _ => format!("`{}`", &self.text[self.span()]),
        };
        Mistake::new(&self.span(), format!("expected {expected}, found {found}"), help)
    }

    pub fn name(&mut self, help: &str) -> Parsed<(&'a str, Range<usize>)> {
        match (self.peek(), self.span()) {
            (Token::Name(name), span) if !KEYWORDS.contains(&name) => {
                self.advance();
                Ok((name, span))
            }
            _ => Err(self.unexpected("a name", help)),
        }
    }

    fn node(&self, start: usize, form: Syntax) -> Parsed<SyntaxNode> {
        let (span, height) = (start..self.tokens[self.next.saturating_sub(1)].1.end, form.height());
        if height > MOST_TERMS {
            let message = format!("this is more than {MOST_TERMS} operations deep");
            return Err(Mistake::new(&span, message, "split it up"));
        }
        Ok(SyntaxNode { form, span, height })
    }

    fn nested(&mut self, part: fn(&mut Self) -> Parsed<SyntaxNode>) -> Parsed<SyntaxNode> {
        if self.nesting == MOST_NESTING {
            let message = format!("this is nested more than {MOST_NESTING} deep");
            return Err(Mistake::new(&self.span(), message, "write it more simply"));
        }
        self.nesting += 1;
        let node = part(self);
        self.nesting -= 1;
        node
    }

    /// The first `for` is the outermost, so that later ranges may use its counter.
    fn quantified(&mut self) -> Parsed<SyntaxNode> {
        const HELP: &str = "write it like `p[i] < i for i in 2..n`";
        let mut body = self.either()?;
        let mut ranges = Vec::new();
        while self.take("for") {
            let (name, _) = self.name(HELP)?;
            self.expect("in", HELP)?;
            let first = self.sum()?;
            self.expect("..", HELP)?;
            ranges.push((name, first, self.sum()?));
        }
        for (name, first, last) in ranges.into_iter().rev() {
            body = self.node(body.span.start, Syntax::For(name.to_owned(), Box::new([first, last, body])))?;
        }
        Ok(body)
    }

    fn operations(
        &mut self,
        operators: &[(&str, Binary)],
        operand: fn(&mut Self) -> Parsed<SyntaxNode>,
    ) -> Parsed<SyntaxNode> {
        let mut left = operand(self)?;
        while let Some(&(_, operator)) = operators.iter().find(|(symbol, _)| self.take(symbol)) {
            let right = operand(self)?;
            left = self.node(left.span.start, Syntax::Binary(operator, Box::new([left, right])))?;
        }
        Ok(left)
    }

    fn either(&mut self) -> Parsed<SyntaxNode> {
        self.operations(&[("or", Binary::Or)], |parser| {
            parser.operations(&[("and", Binary::And)], Parser::negation)
        })
    }

    fn negation(&mut self) -> Parsed<SyntaxNode> {
        let start = self.span().start;
        if !self.take("not") {
            return self.comparison();
        }
        let inner = self.nested(Parser::negation)?;
        self.node(start, Syntax::Not(Box::new(inner)))
    }

    fn comparison(&mut self) -> Parsed<SyntaxNode> {
        use Comparison::*;
        let first = self.sum()?;
        let start = first.span.start;
        let negated = self.take("not");
        if negated || self.peek() == Token::Name("in") {
            self.expect("in", "write `x not in [1, 2]`")?;
            let set = self.set()?;
            let test = self.node(start, Syntax::In(Box::new([first, set])))?;
            return if negated { self.node(start, Syntax::Not(Box::new(test))) } else { Ok(test) };
        }
        let (mut operands, mut tests) = (vec![first], Vec::new());
        while let Some(test) =
            [Less, AtMost, Equal, Unequal, AtLeast, Greater].into_iter().find(|test| self.take(test.symbol()))
        {
            tests.push(test);
            operands.push(self.sum()?);
        }
        if tests.is_empty() {
            Ok(operands.remove(0))
        } else {
            self.node(start, Syntax::Chain(operands, tests))
        }
    }

    fn set(&mut self) -> Parsed<SyntaxNode> {
        let start = self.span().start;
        if self.take("[") {
            let members = self.list("]")?;
            return self.node(start, Syntax::List(members));
        }
        let first = self.sum()?;
        if !self.take("..") {
            return Ok(first);
        }
        let last = self.sum()?;
        self.node(start, Syntax::Range(Box::new([first, last])))
    }

    pub fn sum(&mut self) -> Parsed<SyntaxNode> {
        const PRODUCTS: [(&str, Binary); 3] =
            [("*", Binary::Multiply), ("/", Binary::Divide), ("%", Binary::Remainder)];
        let product = |parser: &mut Self| parser.operations(&PRODUCTS, Parser::signed);
        self.operations(&[("+", Binary::Add), ("-", Binary::Subtract)], product)
    }

    fn signed(&mut self) -> Parsed<SyntaxNode> {
        let start = self.span().start;
        if self.take("-") {
            let inner = self.nested(Parser::signed)?;
            return self.node(start, Syntax::Negate(Box::new(inner)));
        }
        let base = self.indexed()?;
        if !self.take("^") {
            return Ok(base);
        }
        let exponent = self.nested(Parser::signed)?;
        self.node(start, Syntax::Binary(Binary::Power, Box::new([base, exponent])))
    }

    fn indexed(&mut self) -> Parsed<SyntaxNode> {
        let inner = self.primary()?;
        let mut indices = Vec::new();
        while self.take("[") {
            indices.extend(self.list("]")?);
        }
        if indices.is_empty() {
            Ok(inner)
        } else {
            self.node(inner.span.start, Syntax::Index(Box::new(inner), indices))
        }
    }

    fn list(&mut self, closing: &str) -> Parsed<Vec<SyntaxNode>> {
        let mut nodes = vec![self.nested(Parser::quantified)?];
        while self.take(",") {
            nodes.push(self.nested(Parser::quantified)?);
        }
        self.expect(closing, "close the bracket").map(|()| nodes)
    }

    fn primary(&mut self) -> Parsed<SyntaxNode> {
        let start = self.span().start;
        let form = match self.peek() {
            Token::Number(number) => Syntax::Number(number),
            Token::Quoted(text) => Syntax::Quoted(text.to_owned()),
            Token::Name(name) if !KEYWORDS.contains(&name) => Syntax::Name(name.to_owned()),
            Token::Symbol("(") => {
                self.advance();
                let mut parts = self.list(")")?;
                let form = if parts.len() == 1 { parts.remove(0).form } else { Syntax::Tuple(parts) };
                return self.node(start, form);
            }
            _ => return Err(self.unexpected("a number, a name or `(`", "an operand is missing here")),
        };
        self.advance();
        match form {
            Syntax::Name(name) if self.take("(") => {
                let arguments = self.list(")")?;
                let Some((name, _)) = functions::usages().find(|(known, _)| *known == name) else {
                    let help = suggest(&name, functions::usages().map(|(known, _)| known));
                    let message = format!("unknown function `{name}`");
                    return Err(Mistake::new(&(start..start + name.len()), message, help));
                };
                self.node(start, Syntax::Call(name, arguments))
            }
            form => self.node(start, form),
        }
    }
}
