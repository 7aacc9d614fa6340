//! Where in a source a mutation can be switched on while the program runs, and where branches can be counted.

use std::ops::Range;

use tree_sitter::Node;

/// The bytes of source that are wrapped in a run-time condition, which chooses the original code or the mutated code.
#[derive(Debug, Clone, PartialEq)]
pub enum MutationSite {
    Expression(Range<usize>),
    /// A statement that is skipped when the mutation is on.
    Statement(Range<usize>),
    /// A `while` loop that becomes an `if` when the mutation is on.
    Loop(Range<usize>),
    /// An expression whose greatest value is noted in every run, and which is changed when the mutation is on.
    Value(Range<usize>, Probe),
    /// A statement such as `sum += a;`, after which its target is probed as by `Probe::Narrow`.
    Update {
        statement: Range<usize>,
        target: Range<usize>,
    },
    /// A loop that ends early when the mutation is on.
    Shortcut {
        whole: Range<usize>,
        body: Branch,
    },
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Probe {
    /// The value is cut to 32 bits, or a real one to a `float`.
    Narrow,
    /// It passes through a `double`.
    Floating,
    /// It is an array's index, and never changed.
    Index,
}

impl Probe {
    /// As `switches.h` calls it.
    pub fn name(self) -> &'static str {
        match self {
            Probe::Narrow => "olympack_narrow",
            Probe::Floating => "olympack_floating",
            Probe::Index => "olympack_index",
        }
    }

    /// Whether its mutant can differ from the reference in a run where the value came to this magnitude.
    pub fn changes(self, magnitude: u64) -> bool {
        match self {
            Probe::Narrow => magnitude >= 1 << 31,
            Probe::Floating => magnitude > 1 << 53,
            Probe::Index => false,
        }
    }
}

impl MutationSite {
    pub fn probe(&self) -> Option<Probe> {
        match self {
            MutationSite::Value(_, probe) => Some(*probe),
            MutationSite::Update { .. } => Some(Probe::Narrow),
            _ => None,
        }
    }
}

/// A branch or a loop's body.
#[derive(Debug, Clone, PartialEq)]
pub struct Branch {
    pub range: Range<usize>,
    pub has_braces: bool,
}

/// Within these, a value must be known to the compiler.
const CONSTANT_CONTEXTS: [&str; 13] = [
    "array_declarator",
    "template_argument_list",
    "enumerator",
    "static_assert_declaration",
    "optional_parameter_declaration",
    "const_item",
    "static_item",
    "array_type",
    "type_arguments",
    "match_pattern",
    "mod_item",
    "preproc_def",
    "ERROR",
];
const BLOCKS: [&str; 2] = ["compound_statement", "block"];
/// Control flow and closures. The grammar calls them expressions, but only their parts are wrapped, never the whole.
const CONTROL: [&str; 8] = [
    "if_expression",
    "while_expression",
    "for_expression",
    "loop_expression",
    "match_expression",
    "closure_expression",
    "lambda_expression",
    "return_expression",
];
/// These nodes occur inside an expression, but are not treated as expressions themselves.
const INNER_PARTS: [&str; 8] = [
    "argument_list",
    "arguments",
    "subscript_argument_list",
    "token_tree",
    "qualified_identifier",
    "template_function",
    "scoped_identifier",
    "generic_function",
];

pub fn ancestors(node: Node) -> impl Iterator<Item = Node> {
    std::iter::successors(node.parent(), Node::parent)
}

fn is_evaluated_at_run_time(node: Node, source: &str) -> bool {
    let is_constant = |outer: Node| {
        let text = &source[outer.byte_range()];
        let head = &text[..text.find(['=', '{', '(']).unwrap_or(0)];
        let has = |word: &str| head.split_whitespace().any(|own| own == word);
        match outer.kind() {
            "declaration" => {
                has("constexpr") || has("static") || (has("const") && !text.contains(['(', '[']))
            }
            "function_definition" => has("constexpr") || has("consteval"),
            "function_item" => has("const"),
            "case_statement" => {
                outer.child_by_field_name("value").is_some_and(|value| value.end_byte() >= node.end_byte())
            }
            kind => CONSTANT_CONTEXTS.contains(&kind),
        }
    };
    !ancestors(node).any(is_constant)
}

fn is_expression(node: Node) -> bool {
    let kind = node.kind();
    let is_named_so = kind.ends_with("_expression") || kind.ends_with("_literal");
    let is_condition = kind == "parenthesized_expression"
        && node.parent().is_some_and(|outer| {
            outer.kind().ends_with("_statement")
                && outer.kind() != "expression_statement"
                && outer.kind() != "return_statement"
        });
    (is_named_so || ["compound_assignment_expr", "macro_invocation", "identifier"].contains(&kind))
        && !CONTROL.contains(&kind)
        && !is_condition
}

/// The whole expression around `node`, so that a changed operator binds as it would in the changed source.
pub fn expression_around(node: Node, source: &str) -> Option<MutationSite> {
    let is_part = |&outer: &Node| is_expression(outer) || INNER_PARTS.contains(&outer.kind());
    let within = [node].into_iter().chain(ancestors(node).take_while(is_part));
    let whole = within.filter(|&outer| is_expression(outer)).last()?;
    let is_in_body = ancestors(whole).any(|outer| BLOCKS.contains(&outer.kind()));
    let is_sound =
        whole.parent().is_some_and(|outer| !outer.children(&mut outer.walk()).any(|part| part.is_missing()));
    (is_in_body && is_sound && !whole.has_error() && is_evaluated_at_run_time(node, source))
        .then(|| MutationSite::Expression(whole.byte_range()))
}

pub fn statement(node: Node, source: &str) -> Option<MutationSite> {
    // Rust code may no longer type-check if a `return` becomes conditional.
    let returns = node.child(0).is_some_and(|inner| inner.kind() == "return_expression");
    (!node.has_error() && !returns && is_evaluated_at_run_time(node, source))
        .then(|| MutationSite::Statement(node.byte_range()))
}

pub fn branch(node: Node, source: &str) -> Option<Branch> {
    let outer = node.parent()?;
    let is_body = ["body", "consequence"].iter().any(|field| outer.child_by_field_name(field) == Some(node));
    let has_braces = BLOCKS.contains(&node.kind());
    let is_bare = (is_body || outer.kind() == "else_clause") && node.kind().ends_with("_statement");
    let counts = (has_braces || is_bare) && outer.kind() != "switch_statement" && !node.has_error();
    (counts && is_evaluated_at_run_time(node, source))
        .then(|| Branch { range: node.byte_range(), has_braces })
}
