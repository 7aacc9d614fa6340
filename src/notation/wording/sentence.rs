//! A condition as Markdown: in words where an author would use words, and otherwise as a formula.

use super::formula::{FormulaWriter, Precedence, relation};
use super::style::code_span;
use crate::notation::Number;
use crate::notation::expr::{Binary, Comparison};
use crate::notation::functions::{self, WordedArguments};
use crate::notation::model::ValueKind;
use crate::notation::syntax::{Syntax, SyntaxNode};

pub fn math(latex: String) -> String {
    format!("${}$", latex.trim())
}

/// The phrase that says so of a quantity.
fn predicate(test: Comparison) -> &'static str {
    ["less", "at_most", "exactly", "unequal", "at_least", "more"][test as usize]
}

/// `a` and `b` in `max(a, max(b, c))`, and `c` too.
fn members<'n>(function: &str, node: &'n SyntaxNode) -> Vec<&'n SyntaxNode> {
    match &node.form {
        Syntax::Call(name, pair) if *name == function && pair.len() == 2 => {
            pair.iter().flat_map(|member| members(function, member)).collect()
        }
        _ => vec![node],
    }
}

/// Whether a condition asks only what kind a line is, so that its words have no index.
fn is_about_kinds(node: &SyntaxNode) -> bool {
    match &node.form {
        Syntax::Not(inner) => is_about_kinds(inner),
        Syntax::Binary(_, pair) => pair.iter().all(is_about_kinds),
        form => matches!(form, Syntax::Quoted(_)),
    }
}

fn listed(letters: &str) -> String {
    Vec::from_iter(letters.chars().map(|letter| code_span(&letter.to_string()))).join(", ")
}

/// The letters of a plain class such as `a-z0-9`, as a list.
fn letters_of_class(class: &str) -> Option<String> {
    let (mut letters, mut parts) = (class.chars().peekable(), Vec::new());
    while let Some(first) = letters.next() {
        if "\\^[]".contains(first) {
            return None;
        }
        let mut part = code_span(&first.to_string());
        if letters.clone().nth(1).is_some() && letters.next_if_eq(&'-').is_some() {
            part += &format!("\u{2013}{}", code_span(&letters.next()?.to_string()));
        }
        parts.push(part);
    }
    Some(parts.join(", "))
}

impl FormulaWriter<'_> {
    pub fn sentence(&self, node: &SyntaxNode) -> String {
        self.paired_with(node).clause(node)
    }

    /// A whole constraint. A denial in it is of each element, and not of all at once.
    pub fn constraint(&self, node: &SyntaxNode) -> String {
        let Syntax::Not(inner) = &node.form else { return self.sentence(node) };
        if let Syntax::Quoted(word) = &inner.form {
            let count = self.say("count_of_lines", &[&self.openings(word)]);
            return self.say(predicate(Comparison::Equal), &[&count, &math("0".to_owned())]);
        }
        let sentence = self.sentence(node);
        let is_denial = sentence == self.paired_with(node).denial(inner);
        match self.last_index(inner).filter(|_| is_denial && !is_about_kinds(inner)) {
            Some(index) => self.say("for_every", &[&format!("({sentence})"), &index]),
            None => sentence,
        }
    }

    /// How the lines that quoted text names start.
    fn openings(&self, text: &str) -> String {
        let named = self.notation.alternatives_named(text);
        if named.iter().all(|(.., line)| self.notation.starts_with(line, text)) {
            return code_span(text);
        }
        let each = named.iter().map(|(.., line)| code_span(&self.notation.opening(line).join(" ")));
        each.reduce(|earlier, next| self.say("or", &[&earlier, &next])).unwrap_or_default()
    }

    pub fn say(&self, phrase: &str, values: &[&str]) -> String {
        self.style.phrase(phrase, values)
    }

    /// With each argument as a formula.
    pub fn say_of(&self, phrase: &str, arguments: &[SyntaxNode]) -> String {
        let values: Vec<String> = arguments.iter().map(|argument| math(self.latex(argument))).collect();
        self.say(phrase, &Vec::from_iter(values.iter().map(String::as_str)))
    }

    fn clause(&self, node: &SyntaxNode) -> String {
        self.in_words(node).unwrap_or_else(|| math(self.latex(node)))
    }

    /// In brackets if it joins clauses in another way than `operator` does.
    fn part(&self, node: &SyntaxNode, operator: Binary) -> String {
        match &node.form {
            Syntax::Binary(own @ (Binary::And | Binary::Or), _) if *own != operator => {
                format!("({})", self.clause(node))
            }
            Syntax::For(..) | Syntax::Not(_) => format!("({})", self.clause(node)),
            _ => self.clause(node),
        }
    }

    fn in_words(&self, node: &SyntaxNode) -> Option<String> {
        if let Syntax::Binary(Binary::Or, pair) = &node.form
            && let Syntax::Not(denied) = &pair[0].form
            && let Syntax::Quoted(word) = &denied.form
        {
            return Some(self.say("if_starts_with", &[&self.openings(word), &self.clause(&pair[1])]));
        }
        match &node.form {
            Syntax::Binary(operator @ (Binary::And | Binary::Or), pair) => {
                let phrase = if *operator == Binary::And { "and" } else { "or" };
                Some(self.say(phrase, &[&self.part(&pair[0], *operator), &self.part(&pair[1], *operator)]))
            }
            Syntax::For(..) => {
                let (mut ranges, mut body) = (Vec::new(), node);
                while let Syntax::For(counter, parts) = &body.form {
                    ranges.push(math(self.range(counter, parts)));
                    body = &parts[2];
                }
                Some(self.say("for_all", &[&self.clause(body), &ranges.join(", ")]))
            }
            Syntax::Not(inner) => self.negation(inner),
            Syntax::In(pair) => self.characters(pair),
            Syntax::Chain(operands, tests) => self.comparison(operands, tests),
            Syntax::Call(name, arguments) => self.property(name, arguments),
            Syntax::Quoted(word) => Some(self.say("starts_with", &[&self.openings(word)])),
            _ => None,
        }
    }

    fn is_word(&self, node: &SyntaxNode) -> bool {
        matches!(&node.form, Syntax::Name(name) if self.var(name).is_some_and(|var| var.kind != ValueKind::Char))
    }

    fn negation(&self, inner: &SyntaxNode) -> Option<String> {
        match &inner.form {
            Syntax::In(pair) if !matches!(pair[1].form, Syntax::Quoted(_)) || !self.is_word(&pair[0]) => None,
            Syntax::Call("matches", arguments) => self.pattern("does_not_match", arguments),
            Syntax::Call("linked", arguments) => Some(self.say_of("not_linked", arguments)),
            Syntax::Chain(operands, tests) if tests.len() == 1 => {
                let mut flipped = inner.clone();
                flipped.form = Syntax::Chain(operands.clone(), vec![tests[0].negated()]);
                Some(self.clause(&flipped))
            }
            _ => Some(self.denial(inner)),
        }
    }

    fn denial(&self, inner: &SyntaxNode) -> String {
        self.say("not", &[&format!("({})", self.clause(inner))])
    }

    fn characters(&self, [value, set]: &[SyntaxNode; 2]) -> Option<String> {
        let Syntax::Quoted(letters) = &set.form else { return None };
        let phrase = if self.is_word(value) { "consists" } else { "one_of" };
        Some(self.say(phrase, &[&math(self.latex(value)), &listed(letters)]))
    }

    fn pattern(&self, phrase: &str, arguments: &[SyntaxNode]) -> Option<String> {
        let [word, SyntaxNode { form: Syntax::Quoted(pattern), .. }] = arguments else { return None };
        let name = math(self.latex(word));
        let plain = || {
            let (class, count) = pattern.strip_prefix('[')?.split_once(']')?;
            let consists = self.say("consists", &[&name, &letters_of_class(class)?]);
            if ["+", "*"].contains(&count) {
                return Some(consists);
            }
            let count = count.strip_prefix('{')?.strip_suffix('}')?;
            let (least, most) = count.split_once(',').unwrap_or((count, count));
            let [least, most] =
                [least, most].map(|end| Number::parse(end).map(|end| self.style.number_as_latex(end)));
            let length = format!("{} \\le {{\\lvert {} \\rvert}} \\le {}", least?, self.latex(word), most?);
            Some(self.say("and", &[&consists, &math(length)]))
        };
        plain()
            .filter(|_| phrase == "matches")
            .or_else(|| Some(self.say(phrase, &[&name, &code_span(pattern)])))
    }

    pub fn numbers_up_to(&self, last: String) -> String {
        math(format!("{}, \\ldots, {last}", self.notation.base))
    }

    fn terms(&self, arguments: &[SyntaxNode]) -> Option<WordedArguments> {
        let (count, arrays) =
            if let [count, _, _] = arguments { (Some(count), &arguments[1..]) } else { (None, arguments) };
        let (first, base) = (arrays.first()?, self.notation.base);
        let last = match count {
            Some(count) => Some(self.shifted(count, base - 1)),
            None => self.axis_of(first).map(|axis| self.length(axis, base - 1)),
        };
        let mut terms = WordedArguments {
            elements: math(self.elements(first)),
            pairs: (arrays.len() == 2).then(|| math(format!("({})", self.list(arrays)))),
            numbers: self.numbers_up_to(last.unwrap_or_default()),
            ..WordedArguments::default()
        };
        match &first.form {
            Syntax::Negate(inner) => terms.negated = Some(math(self.elements(inner))),
            Syntax::Quoted(word) => terms.kind_of_line = Some(self.openings(word)),
            _ => {}
        }
        Some(terms)
    }

    fn property(&self, name: &str, arguments: &[SyntaxNode]) -> Option<String> {
        if name == "balanced" && self.is_word(arguments.first()?) {
            return Some(self.say_of(name, arguments));
        }
        if let Some(property) = functions::property(name) {
            let (phrase, values) =
                (property.words)(property.name, &self.paired_with(arguments.last()?).terms(arguments)?);
            return Some(self.say(phrase, &Vec::from_iter(values.iter().map(String::as_str))));
        }
        Some(match (name, arguments) {
            ("prime" | "linked", _) => self.say_of(name, arguments),
            ("vertex", [count, vertex]) => self.say(
                name,
                &[
                    &math(self.latex(vertex)),
                    &self.numbers_up_to(self.shifted(count, self.notation.base - 1)),
                ],
            ),
            (
                "region",
                [
                    SyntaxNode { form: Syntax::Name(grid), .. },
                    SyntaxNode { form: Syntax::Quoted(letters), .. },
                ],
            ) => self.say(name, &[&math(self.symbol(grid)), &listed(letters)]),
            ("matches", _) => self.pattern(name, arguments)?,
            ("all", [condition]) => {
                self.say("for_every", &[&self.sentence(condition), &self.last_index(condition)?])
            }
            ("any", [condition]) => {
                let (mut condition, mut indices) = (condition, vec![self.last_index(condition)?]);
                while let Syntax::Call("any", inner) = &condition.form {
                    condition = inner.first()?;
                    indices.push(self.last_index(condition)?);
                }
                self.say("for_some", &[&self.sentence(condition), &indices.join(", ")])
            }
            _ => return None,
        })
    }

    fn last_index(&self, array: &SyntaxNode) -> Option<String> {
        let axis = self.axis_of(array).filter(|&axis| !self.notation.axes[axis].is_cases)?;
        Some(math(self.index(axis)))
    }

    /// A quantity that has a name in words.
    fn quantity(&self, node: &SyntaxNode) -> Option<String> {
        let Syntax::Call(name, arguments) = &node.form else { return None };
        let is_over_cases = |array| self.axis_of(array).is_some_and(|axis| self.notation.axes[axis].is_cases);
        Some(match (*name, &arguments[..]) {
            ("count", [SyntaxNode { form: Syntax::Quoted(word), .. }]) => {
                self.say("count_of_lines", &[&self.openings(word)])
            }
            ("sum", [array]) if is_over_cases(array) => {
                self.say("sum_over_cases", &[&math(self.latex(array))])
            }
            ("sum", [SyntaxNode { form: Syntax::Call("count", inner), .. }]) => {
                let indices =
                    format!("{}, {}", self.last_index(&arguments[0])?, self.last_index(inner.first()?)?);
                self.say("count_of_indices", &[&format!("({indices})"), &self.sentence(inner.first()?)])
            }
            ("count", [condition]) => {
                self.say("count_of_indices", &[&self.last_index(condition)?, &self.sentence(condition)])
            }
            ("freq", [array]) => {
                self.say("frequency", &[&math(self.latex(array)), &math(self.elements(array))])
            }
            ("count", [word, SyntaxNode { form: Syntax::Quoted(letters), .. }]) => {
                self.say("count_of_letters", &[&math(self.latex(word)), &listed(letters)])
            }
            ("different", [array]) => self.say(name, &[&math(self.elements(array))]),
            ("diameter", [_, ends @ ..]) => self.say(name, &[&math(format!("({})", self.list(ends)))]),
            ("top" | "front", _) => self.say_of(name, arguments),
            ("degree", _) => self.say("degree", &[]),
            ("max", [SyntaxNode { form: Syntax::Call("degree", _), .. }]) => self.say("greatest_degree", &[]),
            _ => return None,
        })
    }

    fn comparison(&self, operands: &[SyntaxNode], tests: &[Comparison]) -> Option<String> {
        use Comparison::{AtLeast, AtMost, Equal, Greater, Less};
        let bound = |node: &SyntaxNode| self.quantity(node).is_none().then(|| math(self.latex(node)));
        match (operands, tests) {
            ([least, middle, most], [AtMost, AtMost]) => {
                Some(self.say("between", &[&self.quantity(middle)?, &bound(least)?, &bound(most)?]))
            }
            ([SyntaxNode { form: Syntax::Binary(Binary::Remainder, pair), .. }, zero], [Equal])
                if self.constant(zero).is_some_and(|zero| zero.digits == 0) =>
            {
                let is_one = self.constant(&pair[1]) == Some(Number::whole(1));
                let sides = [&pair[0], &pair[1]].map(|side| math(self.latex(side)));
                Some(self.say(if is_one { "integer" } else { "divisible" }, &[&sides[0], &sides[1]]))
            }
            ([left, right], &[test]) => {
                if let Some((quantity, bound)) = self.quantity(left).zip(bound(right)) {
                    return Some(self.say(predicate(test), &[&quantity, &bound]));
                }
                if let Some((quantity, bound)) = self.quantity(right).zip(bound(left)) {
                    return Some(self.say(predicate(test.mirrored()), &[&quantity, &bound]));
                }
                // `max(n, m) <= 9` is written `n, m <= 9`.
                let function = match test {
                    Less | AtMost => "max",
                    Greater | AtLeast => "min",
                    _ => return None,
                };
                let side = |node: &SyntaxNode| self.within(node, Precedence::Total);
                let all: Vec<String> = members(function, left).into_iter().map(side).collect();
                Some(math(format!("{}{}{}", all.join(", "), relation(test), side(right))))
            }
            _ => None,
        }
    }
}
