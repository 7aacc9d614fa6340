//! Mutations that cannot change what a correct program prints.

use std::sync::LazyLock;

use regex::Regex;
use tree_sitter::Node;

use super::sites::ancestors;

/// Statements that only make a program faster, or watch over it.
static INCIDENTAL: LazyLock<Option<Regex>> = LazyLock::new(|| {
    let pattern = r"^(std::)?(ios(_base)?::sync_with_stdio|(cin|cout)\.(tie|sync_with_stdio|exceptions)|cerr\b|clog\b|(debug_)?assert\w*!?\(|eprint|[\w.\[\]]+\.(reserve|shrink_to_fit)\()";
    Regex::new(pattern).ok()
});

pub fn is_in_incidental_statement(node: Node, source: &str) -> bool {
    let statement =
        [node].into_iter().chain(ancestors(node)).find(|outer| outer.kind() == "expression_statement");
    // An assertion may do the reading, as in `assert(scanf(...) == 1)`.
    let text = statement
        .map(|statement| &source[statement.byte_range()])
        .filter(|text| !text.contains("scanf") && !text.contains(">>"));
    text.zip(INCIDENTAL.as_ref()).is_some_and(|(text, pattern)| pattern.is_match(text))
}

/// Whether a greater value in place of this literal only makes arrays larger.
pub fn only_sizes_arrays(literal: Node, source: &str) -> bool {
    let grows = |outer: &Node| !source[outer.byte_range()].contains(['-', '/', '%']);
    let is_size =
        |node: Node| ancestors(node).any(|outer| outer.kind() == "array_declarator" && grows(&outer));
    if is_size(literal) {
        return true;
    }
    let constant = ancestors(literal).find(|outer| outer.kind() == "init_declarator").filter(grows);
    let (Some(name), Some(root)) =
        (constant.and_then(|own| own.child_by_field_name("declarator")), ancestors(literal).last())
    else {
        return false;
    };
    let text = &source[name.byte_range()];
    let places =
        source.match_indices(text).map(|(start, _)| start).filter(|&start| start != name.start_byte());
    let nodes = places.filter_map(|start| root.descendant_for_byte_range(start, start + text.len()));
    let uses: Vec<Node> =
        nodes.filter(|node| &source[node.byte_range()] == text || node.kind() == "preproc_arg").collect();
    !uses.is_empty() && uses.into_iter().all(is_size)
}
