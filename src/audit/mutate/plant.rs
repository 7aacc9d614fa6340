//! Finds, on a syntax tree, the small bugs that can be planted in a source.

use std::ops::Range;

use tree_sitter::{Node, Parser};

use super::sites::{self, Branch, MutationSite};
use super::{harmless, stand_ins};
use crate::program::Grammar;

const SWAPPED_OPERATORS: [(&str, &str, &str); 13] = [
    ("<", "<=", COMPARISON),
    ("<=", "<", COMPARISON),
    (">", ">=", COMPARISON),
    (">=", ">", COMPARISON),
    ("==", "!=", COMPARISON),
    ("!=", "==", COMPARISON),
    ("&&", "||", OPERATOR),
    ("||", "&&", OPERATOR),
    ("+", "-", OPERATOR),
    ("-", "+", OPERATOR),
    ("+=", "=", OPERATOR),
    ("-=", "+=", OPERATOR),
    ("..=", "..", OFF_BY_ONE),
];
const OPPOSITE_NAMES: [(&str, &str); 8] = [
    ("min", "max"),
    ("min_element", "max_element"),
    ("min_by_key", "max_by_key"),
    ("lower_bound", "upper_bound"),
    ("front", "back"),
    ("first", "last"),
    ("next", "next_back"),
    ("multiset", "set"),
];
const STAND_IN: &str = "a common mistake";
/// Names that a source of random numbers usually has.
const RANDOM_FUNCTIONS: [&str; 7] = ["rand", "random", "rng", "rnd", "mt", "gen", "engine"];
/// A modulus with which a hash collides on any input of some size.
const WEAK_MODULUS: u32 = 1_000_003;
const NARROWER_TYPES: [(&str, &str); 10] = [
    ("long double", "double"),
    ("i128", "i64"),
    ("i64", "i32"),
    ("u64", "u32"),
    ("f64", "f32"),
    ("long long", "int"),
    ("unsigned long long", "unsigned"),
    ("int64_t", "int32_t"),
    ("uint64_t", "uint32_t"),
    ("double", "float"),
];
const COMPARISON: &str = "a changed comparison";
const OPERATOR: &str = "a changed operator";
const OFF_BY_ONE: &str = "an off-by-one";
const DROPPED: &str = "a dropped statement";
const SIMPLER: &str = "a missed case";
const NARROWER: &str = "a narrower type";

#[derive(Debug, Clone)]
pub struct Mutation {
    pub kind: &'static str,
    /// In the order of the source.
    pub edits: Vec<(Range<usize>, String)>,
    /// None if it takes a compile of its own.
    pub site: Option<MutationSite>,
    /// It cannot change what a correct program prints.
    pub is_harmless: bool,
}

pub struct Planted {
    pub mutations: Vec<Mutation>,
    pub branches: Vec<Branch>,
}

impl Mutation {
    /// Whether only large values or sizes can show it.
    pub fn needs_size(&self) -> bool {
        [STAND_IN, NARROWER].contains(&self.kind)
    }
    /// The lines keep their numbers.
    pub fn apply(&self, source: &str) -> String {
        let mut text = source.to_owned();
        for (range, new) in self.edits.iter().rev() {
            let lost_lines =
                source[range.clone()].matches('\n').count().saturating_sub(new.matches('\n').count());
            text.replace_range(range.clone(), &(new.clone() + &"\n".repeat(lost_lines)));
        }
        text
    }
}

struct Planter<'a> {
    source: &'a str,
    needs_casts: bool,
    mutations: Vec<Mutation>,
    /// Rust's types must all change together to compile.
    narrowed: Vec<(Range<usize>, String)>,
}

/// With `is_for_search` there are more, which only serve as signals and are never shown.
pub fn plant(source: &str, grammar: &Grammar, is_for_search: bool) -> Option<Planted> {
    let mut parser = Parser::new();
    parser.set_language(&grammar.language).ok()?;
    let tree = parser.parse(source, None)?;
    let mut planter =
        Planter { source, needs_casts: grammar.needs_casts, mutations: Vec::new(), narrowed: Vec::new() };
    let (mut pending, mut branches) = (vec![tree.root_node()], Vec::new());
    while let Some(node) = pending.pop() {
        planter.visit(node);
        if is_for_search {
            planter.simplify(node);
            let stand_in =
                |site| Mutation { kind: STAND_IN, edits: Vec::new(), site: Some(site), is_harmless: false };
            planter.mutations.extend(stand_ins::sites_at(node, source).into_iter().map(stand_in));
        }
        branches.extend(sites::branch(node, source));
        let is_inert = ["attribute_item", "use_declaration", "preproc_include"].contains(&node.kind());
        let children: Vec<Node> = node.children(&mut node.walk()).filter(|_| !is_inert).collect();
        pending.extend(children.into_iter().rev());
    }
    let Planter { mut mutations, narrowed, .. } = planter;
    if narrowed.len() > 1 {
        mutations.push(Mutation { kind: NARROWER, edits: narrowed, site: None, is_harmless: false });
    }
    Some(Planted { mutations, branches })
}

impl Planter<'_> {
    fn plant(&mut self, kind: &'static str, node: Node, new: impl Into<String>) {
        let site = match kind {
            DROPPED => sites::statement(node, self.source),
            // A switch between two types gives the wider one, so only what is cast back can be switched.
            NARROWER if !self.needs_casts => None,
            _ => sites::expression_around(node, self.source),
        };
        let is_harmless = harmless::is_in_incidental_statement(node, self.source);
        let edits = vec![(node.byte_range(), new.into())];
        self.mutations.push(Mutation { kind, edits, site, is_harmless });
    }

    fn visit(&mut self, node: Node) {
        let text = &self.source[node.byte_range()];
        let parent = node.parent().map_or("", |parent| parent.kind());
        let is_operation =
            ["binary_expression", "compound_assignment_expr", "assignment_expression", "range_expression"]
                .contains(&parent);
        if let Some((_, new, kind)) =
            SWAPPED_OPERATORS.iter().find(|(old, ..)| *old == node.kind() && is_operation)
        {
            self.plant(kind, node, *new);
        }
        let operator = node.child_by_field_name("operator").map(|operator| operator.kind());
        match node.kind() {
            "integer_literal" | "number_literal" if parent != "field_expression" => self.nudge(node, text),
            "range_expression" => self.shift_range(node),
            "identifier" if text == "sqrtl" => self.plant(NARROWER, node, "sqrt"),
            "-" if parent == "unary_expression" => self.plant(OPERATOR, node, ""),
            "identifier" | "field_identifier" | "type_identifier" if self.is_called(node) => {
                let mut swaps = OPPOSITE_NAMES.iter().flat_map(|&(one, other)| [(one, other), (other, one)]);
                if let Some((_, new)) = swaps.find(|(old, _)| *old == text) {
                    self.plant("the opposite function", node, new);
                }
            }
            "primitive_type" | "sized_type_specifier" => {
                let spelling =
                    text.split_whitespace().filter(|word| *word != "int").collect::<Vec<_>>().join(" ");
                if let Some((_, new)) = NARROWER_TYPES.iter().find(|(old, _)| *old == spelling) {
                    self.narrowed.push((node.byte_range(), new.to_string()));
                    match (self.needs_casts, parent) {
                        (true, "type_cast_expression") => {
                            self.plant(NARROWER, node, format!("{new} as {text}"))
                        }
                        (true, _) => {}
                        (false, _) => self.plant(NARROWER, node, *new),
                    }
                }
            }
            "binary_expression" if self.needs_casts && operator == Some("*") => {
                self.plant(NARROWER, node, format!("(({text}) as i32 as i64)"));
            }
            "expression_statement" | "break_statement" | "continue_statement"
                if text.ends_with(';') && text.len() > 1 =>
            {
                self.plant(DROPPED, node, ";")
            }
            _ => {}
        }
    }

    /// What someone would write who had missed a case.
    fn simplify(&mut self, node: Node) {
        let part = |field: &str| node.child_by_field_name(field);
        let text = |field: &str| part(field).map_or("", |part| &self.source[part.byte_range()]);
        let (left, right) = (text("left"), text("right"));
        match (node.kind(), text("operator")) {
            ("binary_expression", "&&" | "||") => {
                [left, right].into_iter().for_each(|side| self.plant(SIMPLER, node, side))
            }
            ("binary_expression", "%") => {
                self.plant(SIMPLER, node, left);
                if right.len() > 2 {
                    self.plant(STAND_IN, node, format!("{left} % {WEAK_MODULUS}"));
                }
            }
            ("call_expression", _)
                if RANDOM_FUNCTIONS.contains(&text("function")) && text("arguments") == "()" =>
            {
                self.plant(STAND_IN, node, "0")
            }
            ("assignment_expression", "=" | "") if right != "0" => {
                self.plant(SIMPLER, node, format!("{left} = 0"))
            }
            ("while_statement" | "while_expression", _) => {
                let keyword = node.start_byte()..node.start_byte() + "while".len();
                let site = sites::statement(node, self.source).map(|_| MutationSite::Loop(node.byte_range()));
                let edits = vec![(keyword, "if".to_owned())];
                self.mutations.push(Mutation { kind: SIMPLER, edits, site, is_harmless: false });
            }
            ("if_statement" | "if_expression", _) => {
                let test = part("condition").map(|test| test.child_by_field_name("value").unwrap_or(test));
                if let Some(test) = test.filter(|test| test.kind() != "let_condition") {
                    ["0 == 0", "0 == 1"].into_iter().for_each(|truth| self.plant(SIMPLER, test, truth));
                }
            }
            _ => {}
        }
    }

    /// Or instantiated, for a template; a variable of the same name is left alone.
    fn is_called(&self, node: Node) -> bool {
        self.source[node.end_byte()..].starts_with(['(', '<'])
            && node.parent().is_some_and(|parent| !parent.kind().starts_with("function_"))
    }

    fn nudge(&mut self, node: Node, text: &str) {
        let end = text.find(|letter: char| !letter.is_ascii_digit() && !"_'".contains(letter));
        let (digits, suffix) = text.split_at(end.unwrap_or(text.len()));
        let Ok(value) = digits.replace(['_', '\''], "").parse::<u64>() else { return };
        if suffix.starts_with(['x', 'X', 'b', 'o', '.', 'e', 'E']) {
            return;
        }
        for new in [value.checked_add(1), value.checked_sub(1)].into_iter().flatten() {
            self.plant(OFF_BY_ONE, node, format!("{new}{suffix}"));
            if let Some(planted) = self.mutations.last_mut().filter(|_| new > value) {
                planted.is_harmless |= harmless::only_sizes_arrays(node, self.source);
            }
        }
        let is_factor = node
            .parent()
            .and_then(|outer| outer.child_by_field_name("operator"))
            .is_some_and(|own| own.kind() == "*");
        if value == 4 && is_factor && harmless::only_sizes_arrays(node, self.source) {
            self.plant("a smaller array", node, format!("2{suffix}"));
        }
        if suffix.eq_ignore_ascii_case("ll") {
            self.plant(NARROWER, node, digits);
        }
    }

    fn shift_range(&mut self, node: Node) {
        for end in node.named_children(&mut node.walk()).filter(|end| end.kind() != "integer_literal") {
            for sign in ["+", "-"] {
                self.plant(OFF_BY_ONE, end, format!("{} {sign} 1", &self.source[end.byte_range()]));
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::program::Languages;

    fn mutants(source: &str, language: &str) -> Vec<String> {
        let grammar = Languages::built_in().named(language).unwrap().family.rules().grammar().unwrap();
        plant(source, &grammar, false)
            .unwrap()
            .mutations
            .iter()
            .map(|mutation| mutation.apply(source))
            .collect()
    }

    #[test]
    fn templates_strings_and_comments_are_not_comparisons() {
        let source = "vector<long long> v; // a < b\nvoid f() { if (a < b) g(max(a, 1), \"<\"); }";
        let changed = |old: &str, new: &str| source.replace(old, new);
        let expected = [
            changed("long long", "int"),
            changed("(a < b)", "(a <= b)"),
            changed("g(max(a, 1), \"<\");", ";"),
            changed("max", "min"),
            changed("1", "2"),
            changed("1", "0"),
        ];
        assert_eq!(mutants(source, "cpp"), expected);
    }

    #[test]
    fn rusts_types_narrow_together() {
        assert!(
            mutants("fn f(a: i64) -> i64 { a }", "rust").contains(&"fn f(a: i32) -> i32 { a }".to_owned())
        );
    }
}
