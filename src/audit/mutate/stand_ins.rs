//! Mutations that only a search uses. Each stands for a mistake that people make, and is never shown as a diff.
//!
//! | mistake | its stand-in |
//! | --- | --- |
//! | a narrow or a floating type in an intermediate value | a probe that cuts the value |
//! | an array that is a little too small | a probe of each index, whose greatest value a test is kept for |
//! | a shortcut that does on random data | an inner loop that ends after some turns |

use tree_sitter::Node;

use super::sites::{self, MutationSite, Probe, ancestors};

const LOOPS: [&str; 5] =
    ["for_statement", "for_range_loop", "while_statement", "for_expression", "while_expression"];

pub fn sites_at(node: Node, source: &str) -> Vec<MutationSite> {
    if sites::statement(node, source).is_none()
        || !ancestors(node).any(|outer| outer.kind().starts_with("function_"))
    {
        return Vec::new();
    }
    let value =
        |part: Option<Node>, probe: Probe| part.map(|part| MutationSite::Value(part.byte_range(), probe));
    let operator = node.child_by_field_name("operator").map_or("", |operator| operator.kind());
    let sites = match (node.kind(), operator) {
        ("binary_expression", "*") => [value(Some(node), Probe::Narrow), value(Some(node), Probe::Floating)],
        ("binary_expression", "+" | "-") => [value(Some(node), Probe::Narrow), None],
        ("binary_expression", "/") => {
            [value(node.child_by_field_name("left"), Probe::Floating), value(Some(node), Probe::Narrow)]
        }
        ("subscript_argument_list", _) => {
            [value(node.named_child(0).filter(is_variable_index), Probe::Index), None]
        }
        ("index_expression", _) => [value(node.named_child(1).filter(is_variable_index), Probe::Index), None],
        ("expression_statement", _) => [update(node, source), None],
        (kind, _) if LOOPS.contains(&kind) => [shortcut(node, source), None],
        _ => [None, None],
    };
    sites.into_iter().flatten().collect()
}

fn is_variable_index(index: &Node) -> bool {
    !index.kind().ends_with("_literal") && index.kind() != "initializer_list"
}

/// Its target is written a second time, so that must do nothing.
fn update(statement: Node, source: &str) -> Option<MutationSite> {
    let assignment = statement.named_child(0)?;
    let (operator, target) =
        (assignment.child_by_field_name("operator")?.kind(), assignment.child_by_field_name("left")?);
    let text = &source[target.byte_range()];
    let is_pure = !["++", "--", "(", "="].iter().any(|sign| text.contains(sign));
    (["+=", "-=", "*="].contains(&operator) && is_pure)
        .then(|| MutationSite::Update { statement: statement.byte_range(), target: target.byte_range() })
}

/// An outer loop mostly reads or prints, and any long input shows that it was cut.
fn shortcut(whole: Node, source: &str) -> Option<MutationSite> {
    let body = sites::branch(whole.child_by_field_name("body")?, source)?;
    ancestors(whole)
        .any(|outer| LOOPS.contains(&outer.kind()))
        .then(|| MutationSite::Shortcut { whole: whole.byte_range(), body })
}
