//! An expression as LaTeX.

use super::style::Style;
use crate::notation::declare::evaluate_part;
use crate::notation::expr::{Binary, Comparison};
use crate::notation::functions;
use crate::notation::index::AxisId;
use crate::notation::model::{Axis, Notation, StateKind, ValueKind, Var};
use crate::notation::number::{Constants, Number};
use crate::notation::syntax::{Syntax, SyntaxNode};

const INDEX_LETTERS: [&str; 8] = ["i", "j", "k", "l", "p", "q", "r", "s"];

/// How tightly a formula holds together.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub enum Precedence {
    Logic,
    Relation,
    /// A sum over an array, which would seem to take in whatever is added after it.
    Total,
    Sum,
    Product,
    Power,
    Atom,
}

#[derive(Clone)]
pub struct FormulaWriter<'a> {
    pub notation: &'a Notation,
    pub style: &'a Style<'a>,
    text: &'a str,
    /// The whole constraint, whose names no implied index may take.
    whole: &'a str,
    constants: &'a Constants,
    /// The indices that are set, innermost last.
    indices: Vec<(AxisId, String)>,
}

pub fn relation(test: Comparison) -> &'static str {
    [" < ", " \\le ", " = ", " \\ne ", " \\ge ", " > "][test as usize]
}

/// Any text, in a formula.
fn typewriter(text: &str) -> String {
    let letter = |letter: char| match letter {
        '\\' => "\\backslash ".to_owned(),
        '^' => "\\wedge ".to_owned(),
        '~' => "\\sim ".to_owned(),
        '#' | '$' | '%' | '&' | '_' | '{' | '}' | ' ' => format!("\\{letter}"),
        _ if letter.is_alphanumeric() => letter.to_string(),
        _ => format!("{{{letter}}}"),
    };
    format!("\\mathtt{{{}}}", text.chars().map(letter).collect::<String>())
}

impl<'a> FormulaWriter<'a> {
    pub fn new(
        notation: &'a Notation,
        text: &'a str,
        constants: &'a Constants,
        style: &'a Style,
    ) -> FormulaWriter<'a> {
        FormulaWriter { notation, style, text, whole: text, constants, indices: Vec::new() }
    }

    pub fn reading(&self, text: &'a str) -> FormulaWriter<'a> {
        FormulaWriter { text, ..self.clone() }
    }

    pub fn at(&self, axis: AxisId, index: String) -> FormulaWriter<'a> {
        let mut writer = self.clone();
        writer.indices.push((axis, index));
        writer
    }

    pub fn var(&self, name: &str) -> Option<&'a Var> {
        self.notation.vars.iter().find(|var| var.name == name)
    }

    /// Whether it names a state that has members.
    pub fn is_state(&self, node: &SyntaxNode) -> bool {
        let mut collections = self.notation.states.iter().filter(|state| state.kind != StateKind::Counter);
        matches!(&node.form, Syntax::Name(name) if collections.any(|state| state.name == *name))
    }

    /// The innermost axis along which an expression has many values.
    pub fn axis_of(&self, node: &SyntaxNode) -> Option<AxisId> {
        let deepest = |nodes: &[SyntaxNode]| {
            let axes = nodes.iter().filter_map(|node| self.axis_of(node));
            axes.max_by_key(|&axis| self.notation.path(axis).len())
        };
        // Beside other operands, quoted text is a value and names no line.
        let of_values = |nodes: &[SyntaxNode]| {
            let values = nodes.iter().filter(|node| !matches!(node.form, Syntax::Quoted(_)));
            values.filter_map(|node| self.axis_of(node)).max_by_key(|&axis| self.notation.path(axis).len())
        };
        let outward = |axis: AxisId, levels: usize| self.notation.path(axis).into_iter().nth_back(levels);
        let is_row = |node: &SyntaxNode| matches!(&node.form, Syntax::Name(name) if self.var(name).is_some_and(|var| var.kind == ValueKind::Char));
        match &node.form {
            Syntax::Name(name) => self.notation.path(self.var(name)?.axis).pop(),
            Syntax::Quoted(text) => self
                .notation
                .alternatives_named(text)
                .first()
                .map(|(choice, ..)| self.notation.vars[*choice].axis),
            Syntax::Call("balanced", arguments) => {
                outward(deepest(arguments)?, is_row(arguments.first()?).into())
            }
            Syntax::Call("region", arguments) => {
                outward(of_values(arguments)?, 1 + usize::from(is_row(arguments.first()?)))
            }
            Syntax::Call(name, arguments) if *name == "diameter" || functions::property(name).is_some() => {
                outward(deepest(arguments)?, 1)
            }
            Syntax::Call(
                "sum" | "min" | "max" | "count" | "all" | "any" | "product" | "different",
                arguments,
            ) if arguments.len() == 1 => outward(deepest(arguments)?, 1),
            Syntax::Negate(inner) | Syntax::Not(inner) => self.axis_of(inner),
            Syntax::Binary(_, pair) => deepest(&pair[..]),
            Syntax::In(pair) => self.axis_of(&pair[0]),
            Syntax::Chain(nodes, _) | Syntax::Tuple(nodes) | Syntax::Call(_, nodes) => of_values(nodes),
            Syntax::Index(_, indices) => deepest(indices),
            Syntax::Number(_) | Syntax::List(_) | Syntax::Range(_) | Syntax::For(..) => None,
        }
    }

    /// Statements speak of one case at a time, so cases have no index.
    fn indexed_axes(&self, axis: AxisId) -> Vec<AxisId> {
        self.notation.path(axis).into_iter().filter(|&axis| !self.notation.axes[axis].is_cases).collect()
    }

    /// The `rank`th letter that names no variable.
    pub fn free_letter(&self, rank: usize) -> String {
        let is_named =
            |letter: &str| self.whole.split(|sign: char| !sign.is_alphanumeric()).any(|word| word == letter);
        let mut free = INDEX_LETTERS.iter().filter(|letter| self.var(letter).is_none() && !is_named(letter));
        free.nth(rank).map_or_else(|| format!("i_{{{rank}}}"), |letter| (*letter).to_owned())
    }

    pub fn index(&self, axis: AxisId) -> String {
        let set = self.indices.iter().rfind(|(own, _)| *own == axis).map(|(_, index)| index);
        let named = self.notation.counters.iter().find(|(_, own)| *own == axis).map(|(name, _)| name);
        set.or(named)
            .cloned()
            .unwrap_or_else(|| self.free_letter(self.indexed_axes(axis).len().saturating_sub(1)))
    }

    /// With `s[n]` and `m lines: a[n]`, `s` goes along the rows of `a`, and so takes their index.
    pub fn paired_with(&self, node: &SyntaxNode) -> FormulaWriter<'a> {
        let (axes, mut writer) = (&self.notation.axes, self.clone());
        let path = self.axis_of(node).map_or(Vec::new(), |axis| self.notation.path(axis));
        for other in (1..axes.len()).filter(|other| !path.contains(other)) {
            let is_deeper = |own: AxisId| self.indexed_axes(own).len() > self.indexed_axes(other).len();
            if let Some(&own) =
                path.iter().find(|&&own| axes[own].length == axes[other].length && is_deeper(own))
            {
                writer.indices.push((other, self.index(own)));
            }
        }
        writer
    }

    pub fn symbol(&self, name: &str) -> String {
        match self.style.symbols.get(name) {
            Some(symbol) if symbol.contains(['_', '^']) => format!("{{{symbol}}}"),
            Some(symbol) => symbol.clone(),
            None if name.chars().count() == 1 && name != "_" => name.to_owned(),
            None => format!("\\mathit{{{}}}", name.replace('_', "\\_")),
        }
    }

    /// `given` are its innermost indices.
    pub fn variable(&self, name: &str, given: &[String]) -> String {
        let Some(var) = self.var(name) else {
            let counter = self.notation.counters.iter().find(|(own, _)| own == name);
            return counter.map_or_else(|| self.symbol(name), |(_, axis)| self.index(*axis));
        };
        let axes = self.indexed_axes(var.axis);
        let implied = axes[..axes.len().saturating_sub(given.len())].iter().map(|&axis| self.index(axis));
        let indices: Vec<String> = implied.chain(given.iter().cloned()).collect();
        if indices.is_empty() {
            self.symbol(name)
        } else {
            format!("{}_{{{}}}", self.symbol(name), indices.join(","))
        }
    }

    pub fn constant(&self, node: &SyntaxNode) -> Option<Number> {
        evaluate_part(self.text, node, self.constants).ok()
    }

    pub fn latex(&self, node: &SyntaxNode) -> String {
        self.written(node).0
    }

    pub fn list(&self, nodes: &[SyntaxNode]) -> String {
        nodes.iter().map(|node| self.latex(node)).collect::<Vec<_>>().join(", ")
    }

    /// In brackets, unless it holds together at least so tightly.
    pub fn within(&self, node: &SyntaxNode, least: Precedence) -> String {
        let (latex, level) = self.written(node);
        if level < least { format!("({latex})") } else { latex }
    }

    /// `node + amount`, with the numbers added up.
    pub fn shifted(&self, node: &SyntaxNode, amount: i128) -> String {
        let whole = |node| self.constant(node).filter(|number| number.scale == 0).map(|number| number.digits);
        if let Some(value) = whole(node) {
            return self.style.number_as_latex(Number::whole(value.saturating_add(amount)));
        }
        if let Syntax::Binary(operator @ (Binary::Add | Binary::Subtract), pair) = &node.form
            && let Some(term) = whole(&pair[1])
        {
            let sign = if *operator == Binary::Add { 1 } else { -1 };
            return self.shifted(&pair[0], amount.saturating_add(term.saturating_mul(sign)));
        }
        match amount {
            0 => self.latex(node),
            ..0 => format!("{} - {}", self.within(node, Precedence::Sum), amount.unsigned_abs()),
            _ => format!("{} + {amount}", self.within(node, Precedence::Sum)),
        }
    }

    fn written(&self, node: &SyntaxNode) -> (String, Precedence) {
        let names_constant =
            self.text[node.span.clone()].contains(|letter: char| letter.is_alphabetic() && letter != 'e');
        let is_value = names_constant || matches!(node.form, Syntax::Number(_) | Syntax::Name(_));
        if let Some(number) = self.constant(node).filter(|_| is_value) {
            let latex = self.style.number_as_latex(number);
            let level = if number.digits < 0 {
                Precedence::Sum
            } else if latex.contains('^') {
                Precedence::Product
            } else {
                Precedence::Atom
            };
            return (latex, level);
        }
        match &node.form {
            Syntax::Number(number) => (self.style.number_as_latex(*number), Precedence::Atom),
            Syntax::Name(name) => (self.variable(name, &[]), Precedence::Atom),
            Syntax::Quoted(text) => (typewriter(text), Precedence::Atom),
            Syntax::Negate(inner) => {
                (format!("-{}", self.within(inner, Precedence::Product)), Precedence::Sum)
            }
            Syntax::Not(inner) => match &inner.form {
                Syntax::In(pair) => (self.membership(pair, "\\notin"), Precedence::Relation),
                _ => (format!("\\lnot {}", self.within(inner, Precedence::Atom)), Precedence::Power),
            },
            Syntax::Binary(operator, pair) => self.operation(*operator, pair),
            Syntax::Chain(operands, tests) => {
                let mut latex = self.within(&operands[0], Precedence::Total);
                for (test, operand) in tests.iter().zip(&operands[1..]) {
                    latex += &format!("{}{}", relation(*test), self.within(operand, Precedence::Total));
                }
                (latex, Precedence::Relation)
            }
            Syntax::In(pair) => (self.membership(pair, "\\in"), Precedence::Relation),
            Syntax::List(members) => (format!("\\{{{}\\}}", self.list(members)), Precedence::Atom),
            Syntax::Tuple(parts) => (format!("({})", self.list(parts)), Precedence::Atom),
            Syntax::Range(ends) => (
                format!("\\{{{}, \\ldots, {}\\}}", self.latex(&ends[0]), self.latex(&ends[1])),
                Precedence::Atom,
            ),
            Syntax::Index(inner, indices) => {
                let indices: Vec<String> = indices.iter().map(|index| self.latex(index)).collect();
                match &inner.form {
                    Syntax::Name(name) => (self.variable(name, &indices), Precedence::Atom),
                    _ => {
                        let path = self.axis_of(inner).map_or(Vec::new(), |axis| self.notation.path(axis));
                        let pairs = path.into_iter().rev().zip(indices.into_iter().rev());
                        pairs
                            .fold(self.clone(), |writer, (axis, index)| writer.at(axis, index))
                            .written(inner)
                    }
                }
            }
            Syntax::Call(name, arguments) => self.call(name, arguments),
            Syntax::For(counter, parts) => {
                let body = self.within(&parts[2], Precedence::Relation);
                (format!("\\forall_{{{}}}\\, {body}", self.range(counter, parts)), Precedence::Logic)
            }
        }
    }

    pub fn range(&self, counter: &str, parts: &[SyntaxNode; 3]) -> String {
        format!("{} \\le {} \\le {}", self.latex(&parts[0]), self.symbol(counter), self.latex(&parts[1]))
    }

    fn membership(&self, [value, set]: &[SyntaxNode; 2], sign: &str) -> String {
        let set = match &set.form {
            Syntax::Quoted(letters) => {
                let letters: Vec<String> =
                    letters.chars().map(|letter| typewriter(&letter.to_string())).collect();
                format!("\\{{{}\\}}", letters.join(", "))
            }
            Syntax::List(_) | Syntax::Range(_) => self.latex(set),
            _ if self.is_state(set) => self.latex(set),
            _ => format!("\\{{{}\\}}", self.elements(set)),
        };
        format!("{} {sign} {set}", self.within(value, Precedence::Sum))
    }

    /// Such as `a_1, \ldots, a_n`.
    pub fn elements(&self, node: &SyntaxNode) -> String {
        let Some(axis) = self.axis_of(node) else { return self.latex(node) };
        let element = |index: String| match self.notation.axes[axis].is_cases {
            true => format!("{{{}}}^{{({index})}}", self.within(node, Precedence::Atom)),
            false => self.at(axis, index).latex(node),
        };
        let [first, last] = self.ends(axis).map(element);
        format!("{first}, \\ldots, {last}")
    }

    /// The first and the last index.
    pub fn ends(&self, axis: AxisId) -> [String; 2] {
        [self.notation.base.to_string(), self.length(axis, self.notation.base - 1)]
    }

    pub fn length(&self, axis: AxisId, more: i128) -> String {
        let Axis { text, syntax, .. } = &self.notation.axes[axis];
        syntax.as_ref().map_or_else(|| typewriter(text), |node| self.reading(text).shifted(node, more))
    }

    fn operation(&self, operator: Binary, [left, right]: &[SyntaxNode; 2]) -> (String, Precedence) {
        let joined = |sign: &str, level, right_level| {
            (format!("{} {sign} {}", self.within(left, level), self.within(right, right_level)), level)
        };
        let is_variable = matches!(&right.form, Syntax::Name(name) if self.var(name).is_some());
        match operator {
            Binary::Add => joined("+", Precedence::Sum, Precedence::Product),
            Binary::Subtract => joined("-", Precedence::Sum, Precedence::Product),
            Binary::Multiply if is_variable && matches!(left.form, Syntax::Number(_)) => {
                joined("", Precedence::Product, Precedence::Power)
            }
            Binary::Multiply => joined("\\cdot", Precedence::Product, Precedence::Product),
            Binary::Divide => {
                let quotient = joined("/", Precedence::Product, Precedence::Power);
                if self.has_decimals(left) || self.has_decimals(right) {
                    quotient
                } else {
                    (format!("\\lfloor {} \\rfloor", quotient.0), Precedence::Atom)
                }
            }
            Binary::Remainder => {
                (joined("\\bmod", Precedence::Product, Precedence::Power).0, Precedence::Sum)
            }
            Binary::Power => (
                format!("{{{}}}^{{{}}}", self.within(left, Precedence::Atom), self.latex(right)),
                Precedence::Power,
            ),
            Binary::And => {
                (joined("\\land", Precedence::Relation, Precedence::Relation).0, Precedence::Logic)
            }
            _ => (joined("\\lor", Precedence::Relation, Precedence::Relation).0, Precedence::Logic),
        }
    }

    fn has_decimals(&self, node: &SyntaxNode) -> bool {
        match &node.form {
            Syntax::Number(number) => number.scale > 0 || Number::has_point(&self.text[node.span.clone()]),
            Syntax::Name(name) => {
                self.var(name).is_some_and(|var| matches!(var.kind, ValueKind::Number(1..)))
                    || self.constants.get(name).is_some_and(|number| number.scale > 0)
            }
            form => form.children().into_iter().any(|child| self.has_decimals(child)),
        }
    }

    fn call(&self, name: &str, arguments: &[SyntaxNode]) -> (String, Precedence) {
        let atom = |latex| (latex, Precedence::Atom);
        match (name, arguments) {
            ("min" | "max", [state]) if self.is_state(state) => {
                atom(format!("\\{name}({})", self.latex(state)))
            }
            ("different", [array]) => atom(format!("\\#\\{{{}\\}}", self.elements(array))),
            ("abs" | "len" | "size", [value]) => atom(format!("{{\\lvert {} \\rvert}}", self.latex(value))),
            ("index", [array]) => {
                atom(self.axis_of(array).map_or_else(|| self.free_letter(0), |axis| self.index(axis)))
            }
            ("sum" | "min" | "max" | "all" | "any" | "count" | "product", [array]) => self.total(name, array),
            ("min" | "max" | "gcd", _) => atom(format!("\\{name}({})", self.list(arguments))),
            ("freq", [value]) => {
                let other =
                    self.free_letter(self.axis_of(value).map_or(1, |axis| self.indexed_axes(axis).len()));
                let there = self.axis_of(value).map_or(self.clone(), |axis| self.at(axis, other.clone()));
                atom(format!("\\#\\{{{other} : {} = {}\\}}", there.latex(value), self.latex(value)))
            }
            ("degree", _) => atom(format!("\\deg({})", self.free_letter(0))),
            _ => atom(format!("\\operatorname{{{name}}}({})", self.list(arguments))),
        }
    }

    fn total(&self, name: &str, array: &SyntaxNode) -> (String, Precedence) {
        let (range, body) = match (&array.form, self.axis_of(array)) {
            (Syntax::For(counter, parts), _) => (self.range(counter, parts), &parts[2]),
            (_, Some(axis)) if self.notation.axes[axis].is_cases => {
                (format!("\\text{{{}}}", self.style.phrase("cases", &[])), array)
            }
            (_, Some(axis)) => (self.index(axis), array),
            (_, None) => (String::new(), array),
        };
        let inside = self.paired_with(body);
        let sign = match name {
            "count" => return (format!("\\#\\{{{range} : {}\\}}", inside.latex(body)), Precedence::Atom),
            "product" => "prod",
            "all" => "forall",
            "any" => "exists",
            other => other,
        };
        let below = if range.is_empty() { String::new() } else { format!("_{{{range}}}") };
        (format!("\\{sign}{below} {}", inside.within(body, Precedence::Product)), Precedence::Total)
    }
}
