//! The declaration as a statement says it: Markdown with LaTeX formulas, in any language.

mod formula;
mod layout;
mod sentence;
mod steps;
mod style;

use formula::FormulaWriter;

use super::declare::evaluate_part;
use super::expr::Binary;
use super::model::{Notation, Purpose, Rule, ValueKind};
use super::number::{Constants, Number};
use super::syntax::{Syntax, SyntaxNode};
use crate::ids::Scope;

pub use style::{Style, code_span};

/// One constraint.
pub struct Worded {
    /// As `package.toml` has it.
    pub written: String,
    pub markdown: String,
    /// The constant sides of its comparisons.
    pub bounds: Vec<Number>,
}

impl Notation {
    /// For a subtask, only what is tighter than the task's own constraints. `constants` are the scope's.
    pub fn constraints_in_words(&self, scope: Scope, constants: &Constants, style: &Style) -> Vec<Worded> {
        let mut worded: Vec<Worded> = Vec::new();
        let mut rules: Vec<&Rule> = self.rules(scope).iter().collect();
        // What uses a state comes after the words that introduce it.
        rules.sort_by_key(|rule| match rule.purpose {
            Purpose::Constraint if rule.atoms.iter().all(|&atom| self.atoms[atom].moment.is_none()) => {
                (0, 0, 0)
            }
            Purpose::State(_) => (1, 0, 0),
            Purpose::Needs(kind) => (2, kind, 0),
            Purpose::Does(kind) => (2, kind, 1),
            Purpose::Constraint => (3, 0, 0),
        });
        for rule in rules {
            let is_new: Vec<bool> =
                rule.atoms.iter().map(|&atom| scope == Scope::Task || !self.task_implies(atom)).collect();
            if !is_new.contains(&true) {
                continue;
            }
            let node = without_known_ends(rule.syntax.clone(), &is_new);
            let markdown = FormulaWriter::new(self, &rule.text, constants, style).rule(rule, &node);
            if matches!(rule.purpose, Purpose::Does(_))
                || worded.iter().all(|earlier| earlier.markdown != markdown)
            {
                let bounds = bounds(&node, &rule.text, constants);
                worded.push(Worded { written: rule.text.clone(), markdown, bounds });
            }
        }
        if scope == Scope::Task {
            worded.extend(self.vars.iter().filter_map(|var| {
                let ValueKind::Number(decimals @ 1..) = var.kind else { return None };
                let name =
                    format!("${}$", FormulaWriter::new(self, "", constants, style).variable(&var.name, &[]));
                let markdown = style.phrase("decimals", &[&name, &decimals.to_string()]);
                let written = format!("{}:real({decimals})", var.name);
                Some(Worded { written, markdown, bounds: Vec::new() })
            }));
        }
        worded
    }

    /// Every constraint of a scope, as it is written.
    pub fn written_constraints(&self, scope: Scope) -> impl Iterator<Item = &str> {
        self.rules(scope).iter().map(|rule| rule.text.as_str())
    }

    pub fn variable_names(&self) -> impl Iterator<Item = &str> {
        self.vars
            .iter()
            .map(|var| var.name.as_str())
            .chain(self.states.iter().map(|state| state.name.as_str()))
    }
}

/// `1 <= n <= 10` becomes `n <= 10` where its first link is known.
fn without_known_ends(mut node: SyntaxNode, is_new: &[bool]) -> SyntaxNode {
    if let Syntax::Chain(operands, tests) = &mut node.form
        && tests.len() == is_new.len()
        && let Some((first, last)) =
            is_new.iter().position(|&new| new).zip(is_new.iter().rposition(|&new| new))
    {
        (*operands, *tests) = (operands[first..=last + 1].to_vec(), tests[first..=last].to_vec());
    }
    node
}

fn bounds(node: &SyntaxNode, text: &str, constants: &Constants) -> Vec<Number> {
    match &node.form {
        Syntax::Chain(operands, _) => {
            operands.iter().filter_map(|side| evaluate_part(text, side, constants).ok()).collect()
        }
        Syntax::Binary(Binary::And, sides) => {
            sides.iter().flat_map(|side| bounds(side, text, constants)).collect()
        }
        Syntax::For(_, parts) => bounds(&parts[2], text, constants),
        _ => Vec::new(),
    }
}
