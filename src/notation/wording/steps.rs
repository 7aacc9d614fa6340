//! The states, and what lines need of them and do to them, in words.

use super::formula::FormulaWriter;
use super::sentence::math;
use super::style::code_span;
use crate::notation::expr::Expr;
use crate::notation::index::StateId;
use crate::notation::model::{Moment, Purpose, Rule, State, StateKind};
use crate::notation::syntax::{Syntax, SyntaxNode};

impl FormulaWriter<'_> {
    /// `node` is the rule's syntax, or the part of it that is new.
    pub fn rule(&self, rule: &Rule, node: &SyntaxNode) -> String {
        let moments = Vec::from_iter(rule.atoms.iter().filter_map(|&atom| self.notation.atoms[atom].moment));
        match (rule.purpose, &node.form) {
            (Purpose::State(state), Syntax::Call(_, arguments)) => self.state(state, arguments),
            (Purpose::Does(kind), Syntax::Call(name, arguments)) => {
                self.say("line_does", &[&self.start_of_line(kind), &self.change(name, arguments)])
            }
            (Purpose::Needs(kind), _) => {
                self.say("line_needs", &[&self.start_of_line(kind), &self.sentence(node)])
            }
            _ if moments.is_empty() => self.constraint(node),
            _ if moments.iter().all(|&moment| moment == Moment::Always) => {
                self.say("always", &[&self.sentence(node)])
            }
            _ => self.say("before_each_line", &[&self.sentence(node)]),
        }
    }

    fn start_of_line(&self, kind: usize) -> String {
        let key = self
            .notation
            .steps
            .as_ref()
            .map_or(String::new(), |steps| self.notation.key_of(&steps.kinds[kind]));
        let has_literal = self
            .notation
            .steps
            .as_ref()
            .is_some_and(|steps| !self.notation.opening(&steps.kinds[kind]).is_empty());
        if has_literal { code_span(&key) } else { math(self.variable(&key, &[])) }
    }

    fn state(&self, state: StateId, arguments: &[SyntaxNode]) -> String {
        let (kind, name) =
            (self.notation.states[state].kind, math(self.symbol(&self.notation.states[state].name)));
        let (count, start) = arguments.split_at(usize::from(kind == StateKind::Graph));
        let vertices = count
            .first()
            .map_or(String::new(), |count| self.numbers_up_to(self.shifted(count, self.notation.base - 1)));
        let subject = self.say(&format!("state_{}", kind.name()), &[&name, &vertices]);
        match (kind, start.first()) {
            (StateKind::Counter, _) => self.say(
                "starts_at",
                &[&subject, &math(start.first().map_or("0".to_owned(), |value| self.latex(value)))],
            ),
            (StateKind::Graph, None) => self.say("starts_without_edges", &[&subject]),
            (_, None) => self.say("starts_empty", &[&subject]),
            (_, Some(members)) => {
                let phrase = match kind {
                    StateKind::Graph => "starts_with_edges",
                    StateKind::Stack | StateKind::Queue => "starts_in_order",
                    _ => "starts_holding",
                };
                let is_single = self.notation.states[state].first_size == Expr::Const(1);
                self.say(
                    phrase,
                    &[&subject, &math(if is_single { self.latex(members) } else { self.elements(members) })],
                )
            }
        }
    }

    fn change(&self, name: &str, arguments: &[SyntaxNode]) -> String {
        let is_named = |state: &&State| matches!(&arguments[0].form, Syntax::Name(own) if *own == state.name);
        let phrase = match (name, self.notation.states.iter().find(is_named).map(|state| state.kind)) {
            ("+=", Some(StateKind::Counter)) => "raises",
            ("-=", Some(StateKind::Counter)) => "lowers",
            (_, Some(StateKind::Counter)) => "resets",
            ("+=", Some(StateKind::Graph)) => "adds_edge",
            ("-=", Some(StateKind::Graph)) => "removes_edge",
            ("+=", _) => "adds",
            ("-=", Some(StateKind::Multiset)) => "removes_copy",
            ("-=", _) => "removes",
            ("pop", Some(StateKind::Stack)) => "pops_top",
            ("pop", _) => "pops_front",
            _ => "clears",
        };
        self.say_of(phrase, arguments)
    }
}
