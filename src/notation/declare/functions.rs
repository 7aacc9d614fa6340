//! The types of the notation's functions.

use std::ops::Range;

use regex::bytes::RegexBuilder;

use super::check::{Type, TypeChecker, Typed, intern};
use crate::notation::expr::{Binary, Comparison, Expr, Total, Unary};
use crate::notation::functions::{self, Property, Signature};
use crate::notation::index::{AxisId, ROOT};
use crate::notation::letters::Letters;
use crate::notation::model::{Aggregate, Atom, Axis};
use crate::notation::syntax::{Mistake, Parsed, Syntax, SyntaxNode};

const LARGEST_PATTERN: usize = 1 << 20;

pub fn wrong_arguments(name: &str, span: &Range<usize>) -> Mistake {
    let usage = functions::usages().find(|(known, _)| *known == name).map_or(name, |(_, usage)| usage);
    Mistake::new(span, format!("wrong arguments for `{name}`"), format!("write it like {usage}"))
}

fn wrong_pattern(error: regex::Error, span: &Range<usize>) -> Mistake {
    if let regex::Error::CompiledTooBig(_) = error {
        let help = "bound the length with `len(s)`, not with `{1,100000}`";
        return Mistake::new(span, "this pattern is too large", help);
    }
    let report = error.to_string();
    let help = report.lines().last().unwrap_or("").trim_start_matches("error: ");
    Mistake::new(span, "this is not a regular expression", help)
}

impl TypeChecker<'_> {
    pub(super) fn call(
        &mut self,
        name: &str,
        arguments: &[SyntaxNode],
        span: &Range<usize>,
    ) -> Parsed<Typed> {
        const INTEGER: Type = Type::Number(0);
        let is_word = |argument: &Typed| argument.kind == Type::Word;
        if let Some(property) = functions::property(name) {
            return self.property(property, arguments, span);
        }
        if let Some(state) = arguments.first().and_then(|first| self.collection_named(first)) {
            return self.call_on_state(name, state, &arguments[1..], span);
        }
        match (name, arguments) {
            ("abs", [value]) => {
                let value = self.number(value)?;
                let kind = value.kind;
                Ok(value.wrap(Unary::Abs, kind))
            }
            ("prime", [value]) => Ok(self.integer(value)?.wrap(Unary::Prime, Type::Condition)),
            ("len", [word]) => match self.check(word)? {
                word if is_word(&word) => Ok(word.wrap(Unary::Length, INTEGER)),
                _ => {
                    let help = "declare it as `s:string`; a row's length is the one declared";
                    Err(self.wrong(&word.span, "is not a word", help))
                }
            },
            ("index", [array]) => match self.check(array)? {
                single if single.axis == ROOT => {
                    let help = "only an array's elements have indices";
                    Err(self.wrong(&single.span, "is a single value", help))
                }
                array => Ok(Typed { expr: Expr::Position(array.axis), kind: INTEGER, ..array }),
            },
            ("matches", [word, SyntaxNode { form: Syntax::Quoted(pattern), span, .. }]) => {
                self.matches(word, pattern, span)
            }
            ("min", [left, right]) => self.arithmetic(Binary::Min, left, right),
            ("max", [left, right]) => self.arithmetic(Binary::Max, left, right),
            ("gcd", [left, right]) => self.arithmetic(Binary::Gcd, left, right),
            ("sum", [values]) => self.folded(Total::Sum, values, TypeChecker::number, span),
            ("min", [values]) => self.folded(Total::Min, values, TypeChecker::number, span),
            ("max", [values]) => self.folded(Total::Max, values, TypeChecker::number, span),
            ("count", [test]) => {
                Ok(Typed { kind: INTEGER, ..self.folded(Total::Sum, test, TypeChecker::condition, span)? })
            }
            ("all", [test]) => self.folded(Total::All, test, TypeChecker::condition, span),
            ("any", [test]) => self.folded(Total::Any, test, TypeChecker::condition, span),
            ("freq", [values]) => {
                let values = self.check(values)?;
                let (axis, words) = (values.axis, is_word(&values));
                Ok(Typed { axis, ..self.total(Total::Frequency { words }, vec![values], INTEGER, span)? })
            }
            ("product", [values]) => {
                let values = self.integer(values)?;
                self.total(Total::Product, vec![values], INTEGER, span)
            }
            ("different", [values]) => {
                let values = self.check(values)?;
                self.total(Total::Different { words: is_word(&values) }, vec![values], INTEGER, span)
            }
            ("diameter", [count, from, to]) => {
                let arguments = self.graph(name, [from, to, count], span)?.0;
                self.total(Total::Diameter, arguments, INTEGER, span)
            }
            ("region" | "count", [text, SyntaxNode { form: Syntax::Quoted(letters), .. }]) => {
                match (name, self.check(text)?, Letters::of(letters)) {
                    ("region", grid, Some(letters)) => self.region(grid, letters, span),
                    (_, word, Some(letters)) if is_word(&word) => {
                        Ok(word.wrap(Unary::Count(letters), INTEGER))
                    }
                    _ => Err(wrong_arguments(name, span)),
                }
            }
            ("ord", [letter]) => match self.check(letter)? {
                letter if letter.kind == Type::Char => Ok(Typed { kind: INTEGER, ..letter }),
                _ => Err(wrong_arguments(name, span)),
            },
            ("degree", [count, from, to]) => {
                let (arguments, edges) = self.graph(name, [from, to, count], span)?;
                let axis = self.axis_of_vertices(self.notation.axes[edges].parent, &arguments[2])?;
                Ok(Typed { axis, ..self.total(Total::Degree(axis), arguments, INTEGER, span)? })
            }
            _ => Err(wrong_arguments(name, span)),
        }
    }

    fn property(
        &mut self,
        property: &'static Property,
        nodes: &[SyntaxNode],
        span: &Range<usize>,
    ) -> Parsed<Typed> {
        let arguments = match (property.arguments, nodes) {
            (Signature::Ordered, [kind @ SyntaxNode { form: Syntax::Quoted(_), .. }]) => {
                vec![self.condition(kind)?]
            }
            (Signature::Ordered, [_]) | (Signature::OneOrTwo, [_] | [_, _]) => {
                nodes.iter().map(|node| self.check(node)).collect::<Parsed<_>>()?
            }
            (Signature::Integers(count), _) if count == nodes.len() => {
                nodes.iter().map(|node| self.integer(node)).collect::<Parsed<_>>()?
            }
            (Signature::Points, [x, y]) => vec![self.number(x)?, self.number(y)?],
            (Signature::Letters, [letters]) => match self.check(letters)? {
                word if word.kind == Type::Word => return Ok(word.wrap(Unary::Balanced, Type::Condition)),
                row if row.kind == Type::Char => vec![row],
                _ => return Err(wrong_arguments(property.name, span)),
            },
            (Signature::Graph, [count, from, to]) => self.graph(property.name, [from, to, count], span)?.0,
            _ => return Err(wrong_arguments(property.name, span)),
        };
        let are_words = [0, 1].map(|index| arguments.get(index).is_some_and(|own| own.kind == Type::Word));
        self.total(Total::Property { property, are_words }, arguments, Type::Condition, span)
    }

    fn region(&mut self, grid: Typed, letters: Letters, span: &Range<usize>) -> Parsed<Typed> {
        let (axis, cells) = match grid.kind {
            Type::Word => (grid.axis, None),
            Type::Char => (self.notation.axes[grid.axis].parent, Some(grid.axis)),
            _ => (ROOT, None),
        };
        if axis == ROOT || !grid.expr.as_var().is_some_and(|var| self.notation.is_table(var)) {
            return Err(wrong_arguments("region", span));
        }
        self.total(Total::Region { letters, cells }, vec![Typed { axis, ..grid }], Type::Condition, span)
    }

    /// `vertex(n, s)` is the two bounds of `s`, and a note of its role.
    pub(super) fn vertex(&mut self, arguments: &[SyntaxNode], span: &Range<usize>) -> Parsed<Vec<Atom>> {
        let [count, vertex] = arguments else { return Err(wrong_arguments("vertex", span)) };
        let (count, vertex, base) = (self.integer(count)?, self.integer(vertex)?, self.notation.base);
        self.notation.vertices.push(vertex.expr.as_var().ok_or_else(|| wrong_arguments("vertex", span))?);
        let text = |side: &Typed| self.text[side.span.clone()].to_owned();
        let first = Typed { expr: Expr::Const(base), axis: ROOT, ..count.clone() };
        let below = if base == 0 { Comparison::Less } else { Comparison::AtMost };
        let links = [
            (base.to_string(), first, Comparison::AtMost, &vertex),
            (text(&vertex), vertex.clone(), below, &count),
        ];
        let atom = |(left_text, left, test, right): (String, Typed, Comparison, &Typed)| {
            let Typed { expr, axis, .. } =
                self.join(Binary::Compare(test), [left, right.clone()], Type::Condition)?;
            Ok(Atom { expr, axis, sides: Some(([left_text, text(right)], 0)), moment: None })
        };
        links.into_iter().map(atom).collect()
    }

    pub(super) fn matches(
        &mut self,
        subject: &SyntaxNode,
        pattern: &str,
        span: &Range<usize>,
    ) -> Parsed<Typed> {
        let build = |pattern: &str| {
            RegexBuilder::new(pattern).unicode(!pattern.is_ascii()).size_limit(LARGEST_PATTERN).build()
        };
        // Built alone first, or `a)|(b` would escape from the anchors.
        let anchored = build(pattern).and_then(|_| build(&format!("^(?:{pattern})$")));
        let whole = anchored.map_err(|error| wrong_pattern(error, span))?;
        let subject = self.check(subject)?;
        let test = match subject.kind {
            Type::Char => {
                Unary::In((0..=u8::MAX).filter(|&byte| whole.is_match(&[byte])).map(i128::from).collect())
            }
            Type::Word => Unary::Matches(intern(&mut self.notation.patterns, whole, |one, other| {
                one.as_str() == other.as_str()
            })),
            _ => {
                let help = "for numbers, write `x in [1, 2]` or `x in 1..n`";
                return Err(self.wrong(&subject.span, "is not text", help));
            }
        };
        Ok(subject.wrap(test, Type::Condition))
    }

    /// `sought in array`, for operands of the same type.
    pub(super) fn contains(&mut self, [sought, array]: [Typed; 2]) -> Parsed<Typed> {
        let (span, words) = (array.span.clone(), array.kind == Type::Word);
        let mut found = self.total(Total::Contains { words }, vec![array], Type::Condition, &span)?;
        if self.notation.encloses(found.axis, sought.axis) {
            found.axis = sought.axis;
        } else if !self.notation.encloses(sought.axis, found.axis) {
            let help = "search one of its rows with `any` and indices";
            return Err(self.wrong(&span, "is several arrays here", help));
        }
        // Added last, so that the array's table is remembered whatever is sought in it.
        if let Expr::Total { arguments, .. } = &mut found.expr {
            arguments.push(sought.expr);
        }
        Ok(found)
    }

    fn folded(
        &mut self,
        fold: Total,
        argument: &SyntaxNode,
        leaf: fn(&mut Self, &SyntaxNode) -> Parsed<Typed>,
        span: &Range<usize>,
    ) -> Parsed<Typed> {
        let values = self.fold(fold, argument, leaf)?;
        let kind = values.kind;
        if matches!(argument.form, Syntax::For(..)) {
            Ok(values)
        } else {
            self.total(fold, vec![values], kind, span)
        }
    }

    fn total(
        &mut self,
        function: Total,
        mut arguments: Vec<Typed>,
        kind: Type,
        span: &Range<usize>,
    ) -> Parsed<Typed> {
        let axis = self.pair_up(&mut arguments)?;
        if axis == ROOT {
            let help = "this function works along an array";
            return Err(self.wrong(&arguments[0].span, "is a single value", help));
        }
        let arguments: Vec<Expr> = arguments.into_iter().map(|argument| argument.expr).collect();
        let depends_on_loop =
            arguments.iter().any(|argument| argument.any(&|part| matches!(part, Expr::Loop(_))));
        let aggregate = Aggregate {
            expr: Expr::Total { id: None, function, axis, arguments: arguments.clone() },
            text: self.text[span.clone()].to_owned(),
            scale: if let Type::Number(scale) = kind { scale } else { 0 },
        };
        let id = (!depends_on_loop)
            .then(|| intern(&mut self.notation.totals, aggregate, |one, other| one.expr == other.expr));
        let expr = Expr::Total { id, function, axis, arguments };
        Ok(Typed { expr, kind, axis: self.notation.axes[axis].parent, span: span.clone() })
    }

    /// The two ends and the number of vertices, and the axis of the edges.
    fn graph(
        &mut self,
        name: &str,
        parts: [&SyntaxNode; 3],
        span: &Range<usize>,
    ) -> Parsed<(Vec<Typed>, AxisId)> {
        let mut arguments = parts.into_iter().map(|part| self.integer(part)).collect::<Parsed<Vec<_>>>()?;
        let edges = self.pair_up(&mut arguments[..2])?;
        arguments[0].axis = edges;
        arguments[1].axis = edges;
        let outer = self.notation.axes[edges].parent;
        if edges == ROOT || !self.notation.encloses(arguments[2].axis, outer) {
            let help =
                format!("write `{name}(n, u, v)`: the number of vertices, then the two arrays of ends");
            return Err(Mistake::new(span, format!("wrong arguments for `{name}`"), help));
        }
        Ok((arguments, edges))
    }

    fn axis_of_vertices(&mut self, parent: AxisId, count: &Typed) -> Parsed<AxisId> {
        if count.expr.any(&|part| matches!(part, Expr::Loop(_))) {
            let help = "`degree` needs a fixed number of vertices";
            return Err(self.wrong(&count.span, "changes with a `for`", help));
        }
        let text = self.text[count.span.clone()].to_owned();
        Ok(self.notation.share_axis(Axis { is_virtual: true, ..Axis::new(parent, count.expr.clone(), text) }))
    }
}
