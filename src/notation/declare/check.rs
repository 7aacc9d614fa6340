//! Gives an expression its type and its axis, and fills in constants.

use std::ops::Range;

use crate::diagnostic::suggest;
use crate::notation::eval::literal_handle;
use crate::notation::expr::{Binary, Comparison, Expr, Operation, Total, Unary, binary};
use crate::notation::index::{AxisId, ROOT};
use crate::notation::model::{Atom, Notation, ValueKind};
use crate::notation::number::{Constants, MOST_DECIMALS, Number};
use crate::notation::stop::Stop;
use crate::notation::syntax::{Mistake, Parsed, Syntax, SyntaxNode};

const MOST_NODES: usize = 2000;
/// A quotient of decimals keeps at least so many digits after the point.
const QUOTIENT_DECIMALS: u32 = 9;

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Type {
    /// With so many decimals.
    Number(u32),
    Condition,
    Char,
    Word,
}

#[derive(Debug, Clone)]
pub struct Typed {
    pub expr: Expr,
    pub kind: Type,
    pub axis: AxisId,
    pub span: Range<usize>,
}

impl Typed {
    pub fn scale(&self) -> u32 {
        if let Type::Number(scale) = self.kind { scale } else { 0 }
    }

    /// One quoted character is a word, unless it stands where a character is wanted. `node` is its syntax.
    pub fn read_as_character(&mut self, node: &SyntaxNode) {
        if let Syntax::Quoted(text) = &node.form
            && text.len() == 1
        {
            (self.expr, self.kind) = (Expr::Const(text.as_bytes()[0].into()), Type::Char);
        }
    }

    pub fn wrap(self, operator: Unary, kind: Type) -> Typed {
        let expr = match (&operator, self.expr) {
            (Unary::Negate, Expr::Const(value)) => Expr::Const(value.saturating_neg()),
            (Unary::Abs, Expr::Const(value)) => Expr::Const(value.saturating_abs()),
            (_, inner) => Expr::Unary(operator, Box::new(inner)),
        };
        Typed { expr, kind, ..self }
    }
}

type Link<'a> = (&'a SyntaxNode, Comparison, &'a SyntaxNode);

fn chain<'a>(operands: &'a [SyntaxNode], tests: &[Comparison]) -> Vec<Link<'a>> {
    operands.windows(2).zip(tests).map(|(pair, &test)| (&pair[0], test, &pair[1])).collect()
}

fn between<'a>(subject: &'a SyntaxNode, [first, last]: &'a [SyntaxNode; 2]) -> Vec<Link<'a>> {
    vec![(first, Comparison::AtMost, subject), (subject, Comparison::AtMost, last)]
}

pub struct TypeChecker<'a> {
    pub notation: &'a mut Notation,
    pub text: &'a str,
    constants: &'a Constants,
    counters: Vec<String>,
    /// A chain checks its inner operands twice, so nested chains need a bound.
    visits: usize,
}

impl<'a> TypeChecker<'a> {
    pub fn new(notation: &'a mut Notation, constants: &'a Constants, text: &'a str) -> TypeChecker<'a> {
        TypeChecker { notation, text, constants, counters: Vec::new(), visits: 0 }
    }

    /// Splits a constraint at each `and` and each link of a chain, so that each part has its own axis.
    pub fn atoms(&mut self, node: &SyntaxNode) -> Parsed<Vec<Atom>> {
        let links = match &node.form {
            Syntax::Binary(Binary::And, sides) => {
                return Ok([self.atoms(&sides[0])?, self.atoms(&sides[1])?].concat());
            }
            Syntax::Call("vertex", arguments) => return self.vertex(arguments, &node.span),
            Syntax::Chain(operands, tests) => chain(operands, tests),
            Syntax::In(pair) => match &pair[1].form {
                Syntax::Range(ends) => between(&pair[0], ends),
                _ => Vec::new(),
            },
            _ => Vec::new(),
        };
        if links.is_empty() {
            let whole = self.condition(node)?;
            return Ok(vec![Atom { expr: whole.expr, axis: whole.axis, sides: None, moment: None }]);
        }
        let atom = |(left, test, right): Link| {
            let (link, scale) = self.compare(left, test, right)?;
            let texts = [left, right].map(|side| self.text[side.span.clone()].to_owned());
            Ok(Atom {
                expr: link.expr,
                axis: link.axis,
                sides: scale.map(|scale| (texts, scale)),
                moment: None,
            })
        };
        links.into_iter().map(atom).collect()
    }

    pub fn check(&mut self, node: &SyntaxNode) -> Parsed<Typed> {
        let span = &node.span;
        self.visits += 1;
        if self.visits > MOST_NODES {
            let message = format!("this has more than {MOST_NODES} operations");
            return Err(Mistake::new(span, message, "split it up"));
        }
        let checked = match &node.form {
            Syntax::Number(number) => constant(*number, span),
            Syntax::Name(name) => self.name(name, span)?,
            Syntax::Quoted(text) => {
                let known = intern(&mut self.notation.words, text.to_string(), String::eq);
                Typed { kind: Type::Word, ..constant(Number::whole(literal_handle(known)), span) }
            }
            Syntax::Negate(inner) => {
                let inner = self.number(inner)?;
                let kind = inner.kind;
                inner.wrap(Unary::Negate, kind)
            }
            Syntax::Not(inner) => self.condition(inner)?.wrap(Unary::Not, Type::Condition),
            Syntax::Binary(operator @ (Binary::And | Binary::Or), sides) => {
                let sides = [self.condition(&sides[0])?, self.condition(&sides[1])?];
                self.join(*operator, sides, Type::Condition)?
            }
            Syntax::Binary(operator, sides) => self.arithmetic(*operator, &sides[0], &sides[1])?,
            Syntax::Chain(operands, tests) => self.links(Binary::And, chain(operands, tests))?,
            Syntax::In(pair) => self.membership(&pair[0], &pair[1])?,
            Syntax::Index(inner, indices) => self.index(inner, indices)?,
            Syntax::Call(name, arguments) => self.call(name, arguments, span)?,
            Syntax::For(..) => self.fold(Total::All, node, TypeChecker::condition)?,
            Syntax::Tuple(_) => {
                let help = "a tuple is a member of a state, as in `(u, v) in G`";
                return Err(Mistake::new(span, "this is not a value", help));
            }
            Syntax::List(_) | Syntax::Range(_) => {
                return Err(Mistake::new(span, "this is not a value", "it may follow `in`"));
            }
        };
        Ok(Typed { span: span.clone(), ..checked })
    }

    /// A condition counts as 0 or 1.
    pub fn number(&mut self, node: &SyntaxNode) -> Parsed<Typed> {
        let checked = self.check(node)?;
        match checked.kind {
            Type::Number(_) | Type::Condition => Ok(Typed { kind: Type::Number(checked.scale()), ..checked }),
            _ => {
                let help = "use `len`, `matches`, `in` or a comparison with quoted text";
                Err(self.wrong(&node.span, "is text, not a number", help))
            }
        }
    }

    pub fn integer(&mut self, node: &SyntaxNode) -> Parsed<Typed> {
        Some(self.number(node)?)
            .filter(|number| number.scale() == 0)
            .ok_or_else(|| self.wrong(&node.span, "is not an integer", "only an integer fits here"))
    }

    pub fn condition(&mut self, node: &SyntaxNode) -> Parsed<Typed> {
        if let Syntax::Quoted(word) = &node.form {
            return self.is_alternative(word, &node.span);
        }
        let checked = Some(self.check(node)?).filter(|checked| checked.kind == Type::Condition);
        checked.ok_or_else(|| {
            self.wrong(&node.span, "is not a condition", "compare it with something, as in `1 <= n <= 1000`")
        })
    }

    pub fn wrong(&self, span: &Range<usize>, complaint: &str, help: &str) -> Mistake {
        Mistake::new(span, format!("`{}` {complaint}", &self.text[span.clone()]), help)
    }

    fn name(&self, name: &str, span: &Range<usize>) -> Parsed<Typed> {
        let typed = |expr, kind, axis| Ok(Typed { expr, kind, axis, span: span.clone() });
        let notation = &*self.notation;
        if let Some(depth) = self.counters.iter().rposition(|counter| counter == name) {
            return typed(Expr::Loop(depth), Type::Number(0), ROOT);
        }
        if let Some((id, var)) = notation.vars.iter().enumerate().find(|(_, var)| var.name == name) {
            let kind = match var.kind {
                ValueKind::Number(scale) => Type::Number(scale),
                ValueKind::Choice => Type::Number(0),
                ValueKind::Char => Type::Char,
                ValueKind::Word | ValueKind::Text => Type::Word,
            };
            return typed(Expr::Var(id), kind, var.axis);
        }
        if let Some((_, axis)) = notation.counters.iter().find(|(counter, _)| counter == name) {
            return typed(Expr::Position(*axis), Type::Number(0), *axis);
        }
        if let Some(state) = notation.states.iter().position(|state| state.name == name) {
            return self.value_of_counter(state, span);
        }
        if let Some(number) = self.constants.get(name) {
            return Ok(constant(number.whole_if_it_can_be(), span));
        }
        let known =
            notation.vars.iter().map(|var| &var.name).chain(self.constants.keys()).chain(&self.counters);
        let known = known.chain(notation.states.iter().map(|state| &state.name));
        let help = suggest(name, known.map(String::as_str).filter(|name| !name.is_empty()));
        Err(Mistake::new(span, format!("unknown name `{name}`"), help))
    }

    fn is_alternative(&self, word: &str, span: &Range<usize>) -> Parsed<Typed> {
        let found = self.notation.alternatives_named(word);
        match found.first() {
            Some(&(choice, ..)) if found.iter().all(|(other, ..)| *other == choice) => {
                let chosen = Unary::In(found.iter().map(|(_, index, _)| *index as i128).collect());
                let expr = Expr::Unary(chosen, Box::new(Expr::Var(choice)));
                let axis = self.notation.vars[choice].axis;
                Ok(Typed { expr, kind: Type::Condition, axis, span: span.clone() })
            }
            _ => {
                let help = "a quoted word alone must name an alternative of exactly one `one of`";
                Err(self.wrong(span, "is not a condition", help))
            }
        }
    }

    /// Brings operands to their common axis. An array pairs with the inner axis of a deeper one, too.
    pub fn pair_up(&self, operands: &mut [Typed]) -> Parsed<AxisId> {
        let notation = &*self.notation;
        let Some(deepest) = operands.iter().max_by_key(|operand| notation.path(operand.axis).len()).cloned()
        else {
            return Ok(ROOT);
        };
        for operand in operands.iter_mut().filter(|operand| !notation.encloses(operand.axis, deepest.axis)) {
            let (own, theirs) = (&notation.axes[operand.axis], notation.path(deepest.axis));
            let is_alike = |&from: &AxisId| {
                notation.axes[from].length == own.length
                    && notation.encloses(own.parent, from)
                    && own.within.is_none()
            };
            let Some(from) = theirs.into_iter().rfind(is_alike) else {
                let (first, second) = (&self.text[operand.span.clone()], &self.text[deepest.span.clone()]);
                let lengths = format!(
                    "`{first}` has {} elements and `{second}` has {}",
                    own.text, notation.axes[deepest.axis].text
                );
                let help = "only arrays declared with the same length pair up; use an index, or `min`, `max` or `sum`";
                let message = format!("these arrays do not pair up: {lengths}");
                return Err(Mistake::new(&operand.span, message, help));
            };
            operand.expr = Expr::Along { inner: Box::new(operand.expr.clone()), axis: operand.axis, from };
        }
        Ok(deepest.axis)
    }

    pub fn join(&self, operator: Binary, mut sides: [Typed; 2], kind: Type) -> Parsed<Typed> {
        let axis = self.pair_up(&mut sides)?;
        let [left, right] = sides;
        let span = left.span.start.min(right.span.start)..left.span.end.max(right.span.end);
        let expr = match (left.expr, right.expr) {
            (Expr::Const(left), Expr::Const(right)) if !matches!(operator, Binary::CompareWords(_)) => {
                let failed = |stop: Stop| {
                    self.wrong(&span, &format!("has no value: {}", stop.describe()), "check the numbers")
                };
                Expr::Const(operator.apply(left, right).map_err(failed)?)
            }
            (left, right) => binary(operator, left, right),
        };
        Ok(Typed { expr, kind, axis, span })
    }

    pub fn rescale(&self, number: Typed, scale: u32) -> Parsed<Typed> {
        if scale > 2 * MOST_DECIMALS {
            return Err(self.wrong(&number.span, "needs too many digits after the point", "the most is 36"));
        }
        if scale == number.scale() {
            return Ok(number);
        }
        let factor = constant(Number::whole(10i128.pow(scale - number.scale())), &number.span);
        self.join(Binary::Multiply, [number, factor], Type::Number(scale))
    }

    /// Whether a whole number in it is written like `2.0`. Such a number is an integer in all but division.
    pub fn has_point(&self, node: &SyntaxNode) -> bool {
        match &node.form {
            Syntax::Number(_) => Number::has_point(&self.text[node.span.clone()]),
            Syntax::Name(name) => self.constants.get(name).is_some_and(|number| number.scale > 0),
            Syntax::Negate(inner) => self.has_point(inner),
            Syntax::For(_, parts) => self.has_point(&parts[2]),
            Syntax::Binary(_, sides) => sides.iter().any(|side| self.has_point(side)),
            Syntax::Call(name, arguments) if ["abs", "min", "max", "sum"].contains(name) => {
                arguments.iter().any(|argument| self.has_point(argument))
            }
            _ => false,
        }
    }

    pub fn arithmetic(&mut self, operator: Binary, left: &SyntaxNode, right: &SyntaxNode) -> Parsed<Typed> {
        let keeps_decimals = operator == Binary::Divide && (self.has_point(left) || self.has_point(right));
        let (left, right) = (self.number(left)?, self.number(right)?);
        let (first, second) = (left.scale(), right.scale());
        let (scales, result) = match (operator, &right.expr) {
            _ if first + second == 0 && !keeps_decimals => ([0, 0], 0),
            (Binary::Multiply, _) => ([first, second], first + second),
            (Binary::Divide, _) => {
                ([first.max(QUOTIENT_DECIMALS) + second, second], first.max(QUOTIENT_DECIMALS))
            }
            (Binary::Power, &Expr::Const(exponent @ 0..=36)) if second == 0 => {
                ([first, 0], first * exponent as u32)
            }
            (Binary::Power | Binary::Gcd, _) => {
                let help = "use integers, or a constant exponent";
                return Err(self.wrong(&right.span, "does not go with decimals here", help));
            }
            _ => ([first.max(second); 2], first.max(second)),
        };
        let sides = [self.rescale(left, scales[0])?, self.rescale(right, scales[1])?];
        self.rescale(self.join(operator, sides, Type::Number(result))?, result)
    }

    /// Also returns the scale, when the sides are numbers.
    fn compare(
        &mut self,
        left: &SyntaxNode,
        test: Comparison,
        right: &SyntaxNode,
    ) -> Parsed<(Typed, Option<u32>)> {
        let sides = self.comparable(left, right)?;
        let (operator, scale) = match sides[0].kind {
            Type::Word => (Binary::CompareWords(test), None),
            Type::Char => (Binary::Compare(test), None),
            _ => (Binary::Compare(test), Some(sides[0].scale())),
        };
        Ok((self.join(operator, sides, Type::Condition)?, scale))
    }

    /// Two words, two characters, or two numbers of one scale.
    fn comparable(&mut self, left: &SyntaxNode, right: &SyntaxNode) -> Parsed<[Typed; 2]> {
        let mut sides = [self.check(left)?, self.check(right)?];
        if sides.iter().any(|side| side.kind == Type::Char) {
            for (side, node) in sides.iter_mut().zip([left, right]) {
                side.read_as_character(node);
            }
        }
        match [sides[0].kind, sides[1].kind] {
            [Type::Word, Type::Word] | [Type::Char, Type::Char] => Ok(sides),
            [Type::Word | Type::Char, _] | [_, Type::Word | Type::Char] => {
                let help = "compare a number with a number, a character with one quoted character, and a word with a word";
                let complaint = format!("cannot be compared with `{}`", &self.text[left.span.clone()]);
                Err(self.wrong(&right.span, &complaint, help))
            }
            _ => {
                let scale = sides[0].scale().max(sides[1].scale());
                let [left, right] = sides;
                Ok([self.rescale(left, scale)?, self.rescale(right, scale)?])
            }
        }
    }

    fn links(&mut self, operator: Binary, links: Vec<Link>) -> Parsed<Typed> {
        let mut parts = Vec::new();
        for (left, test, right) in links {
            parts.push(self.compare(left, test, right)?.0);
        }
        // Joined pairwise, so that a long list stays shallow.
        while parts.len() > 1 {
            let joined = parts.chunks(2).map(|pair| match pair {
                [left, right] => self.join(operator, [left.clone(), right.clone()], Type::Condition),
                _ => Ok(pair[0].clone()),
            });
            parts = joined.collect::<Parsed<_>>()?;
        }
        Ok(parts.remove(0))
    }

    fn membership(&mut self, subject: &SyntaxNode, set: &SyntaxNode) -> Parsed<Typed> {
        if let Some(state) = self.state_named(set) {
            return self.ask_of_member(state, Operation::Contains, subject);
        }
        match &set.form {
            Syntax::Range(ends) => self.links(Binary::And, between(subject, ends)),
            Syntax::List(members) => {
                let equalities = members.iter().map(|member| (subject, Comparison::Equal, member));
                let any = self.links(Binary::Or, equalities.collect())?;
                Ok(Typed { expr: as_set(&any.expr).unwrap_or(any.expr.clone()), ..any })
            }
            Syntax::Quoted(letters) if !letters.is_empty() => {
                let class: String = letters.bytes().map(|byte| format!("\\x{byte:02x}")).collect();
                self.matches(subject, &format!("[{class}]+"), &set.span)
            }
            _ if self.check(set)?.axis != ROOT => {
                let sides = self.comparable(subject, set)?;
                self.contains(sides)
            }
            _ => {
                let help = "write a list `[1, 2]`, a range `1..n`, an array or quoted characters";
                Err(self.wrong(&set.span, "cannot follow `in`", help))
            }
        }
    }

    fn index(&mut self, inner: &SyntaxNode, indices: &[SyntaxNode]) -> Parsed<Typed> {
        let array = self.check(inner)?;
        let path = self.notation.path(array.axis);
        let Some(free) = path.len().checked_sub(indices.len()) else {
            let help = "only arrays have indices; to reach the letters of a word, declare it as `s[n]:char`";
            return Err(self.wrong(&inner.span, &format!("does not take {} index(es)", indices.len()), help));
        };
        let mut operands = indices.iter().map(|index| self.integer(index)).collect::<Parsed<Vec<_>>>()?;
        let outer = self.notation.axes[path[free]].parent;
        operands.push(Typed { expr: Expr::Const(0), axis: outer, ..array.clone() });
        let axis = self.pair_up(&mut operands)?;
        if !self.notation.encloses(outer, axis) {
            let help = "write it like `a[i][j]`";
            return Err(self.wrong(&inner.span, "needs an index for its outer axis too", help));
        }
        let indices =
            path[free..].iter().copied().zip(operands.into_iter().map(|index| index.expr)).collect();
        Ok(Typed { expr: Expr::At { inner: Box::new(array.expr), indices }, axis, ..array })
    }

    /// `node` is a `for`, or the body of the innermost one.
    pub fn fold(
        &mut self,
        fold: Total,
        node: &SyntaxNode,
        leaf: fn(&mut Self, &SyntaxNode) -> Parsed<Typed>,
    ) -> Parsed<Typed> {
        let Syntax::For(name, parts) = &node.form else { return leaf(self, node) };
        if self.name(name, &node.span).is_ok_and(|known| !matches!(known.expr, Expr::Position(_))) {
            let message = format!("the name `{name}` is taken");
            return Err(Mistake::new(&node.span, message, "give the counter another name"));
        }
        let (first, last) = (self.integer(&parts[0])?, self.integer(&parts[1])?);
        self.counters.push(name.to_string());
        let body = self.fold(fold, &parts[2], leaf);
        self.counters.pop();
        let mut operands = [first, last, body?];
        let axis = self.pair_up(&mut operands)?;
        let [first, last, body] = operands;
        let range = Box::new([first.expr, last.expr]);
        let expr = Expr::For { depth: self.counters.len(), fold, range, body: Box::new(body.expr) };
        Ok(Typed { expr, axis, kind: body.kind, span: node.span.clone() })
    }
}

fn constant(number: Number, span: &Range<usize>) -> Typed {
    let Number { digits, scale } = number;
    Typed { expr: Expr::Const(digits), kind: Type::Number(scale), axis: ROOT, span: span.clone() }
}

/// `x == 1 or x == 5` as one look-up.
fn as_set(expr: &Expr) -> Option<Expr> {
    match expr {
        Expr::Binary(Binary::Compare(Comparison::Equal), subject, member) => match **member {
            Expr::Const(value) => Some(Expr::Unary(Unary::In(vec![value]), subject.clone())),
            _ => None,
        },
        Expr::Binary(Binary::Or, left, right) => match (as_set(left)?, as_set(right)?) {
            (Expr::Unary(Unary::In(mut values), subject), Expr::Unary(Unary::In(more), other))
                if subject == other =>
            {
                values.extend(more);
                values.sort_unstable();
                Some(Expr::Unary(Unary::In(values), subject))
            }
            _ => None,
        },
        _ => None,
    }
}

/// The index of `item` in `list`, to which it is added unless one like it is there.
pub fn intern<T>(list: &mut Vec<T>, item: T, are_alike: fn(&T, &T) -> bool) -> usize {
    list.iter().position(|known| are_alike(known, &item)).unwrap_or_else(|| {
        list.push(item);
        list.len() - 1
    })
}
