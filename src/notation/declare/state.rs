//! The types of what is asked of a state, and of the changes to one.

use std::ops::Range;

use super::check::{Type, TypeChecker, Typed};
use super::functions::wrong_arguments;
use crate::diagnostic::suggest;
use crate::notation::expr::{Expr, Operation};
use crate::notation::index::{ROOT, StateId};
use crate::notation::model::{StateKind, ValueKind};
use crate::notation::state::MOST_PARTS;
use crate::notation::syntax::{Mistake, Parsed, Syntax, SyntaxNode};

const INTEGER: Type = Type::Number(0);

fn parts_of(member: &SyntaxNode) -> &[SyntaxNode] {
    if let Syntax::Tuple(parts) = &member.form { parts } else { std::slice::from_ref(member) }
}

fn kind_of(part: &Typed) -> ValueKind {
    match part.kind {
        Type::Number(_) | Type::Condition => ValueKind::Number(part.scale()),
        Type::Char => ValueKind::Char,
        Type::Word => ValueKind::Word,
    }
}

/// The type of a member, in words.
fn described(parts: &[ValueKind]) -> String {
    let one = |kind: &ValueKind| match kind {
        ValueKind::Number(0) => "an integer".to_owned(),
        ValueKind::Number(decimals) => format!("a `real({decimals})`"),
        ValueKind::Char => "a character".to_owned(),
        _ => "a word".to_owned(),
    };
    let all = Vec::from_iter(parts.iter().map(one)).join(", ");
    if parts.len() == 1 { all } else { format!("({all})") }
}

impl TypeChecker<'_> {
    pub(super) fn state_named(&self, node: &SyntaxNode) -> Option<StateId> {
        let Syntax::Name(name) = &node.form else { return None };
        self.notation.states.iter().position(|state| state.name == *name)
    }

    /// A counter is a number like any other, so it is left out.
    pub(super) fn collection_named(&self, node: &SyntaxNode) -> Option<StateId> {
        self.state_named(node).filter(|&state| self.notation.states[state].kind != StateKind::Counter)
    }

    fn unsuited(&self, state: StateId, span: &Range<usize>) -> Mistake {
        let (name, kind) = (&self.notation.states[state].name, self.notation.states[state].kind);
        let uses = match kind {
            StateKind::Set | StateKind::Multiset => {
                "`x in @`, `size(@)`, `min(@)`, `max(@)`, `@ += x`, `@ -= x`"
            }
            StateKind::Stack => "`x in @`, `size(@)`, `top(@)`, `min(@)`, `max(@)`, `@ += x`, `pop(@)`",
            StateKind::Queue => "`x in @`, `size(@)`, `front(@)`, `min(@)`, `max(@)`, `@ += x`, `pop(@)`",
            StateKind::Graph => "`(u, v) in @`, `size(@)`, `linked(@, u, v)`, `@ += (u, v)`, `@ -= (u, v)`",
            StateKind::Counter => "`@` as a number, `@ += x`, `@ -= x`",
        };
        let help = format!("it has {uses} and `clear(@)`").replace('@', name);
        self.wrong(span, &format!("does not suit the {} `{name}`", kind.name()), &help)
    }

    /// It has a value at each line of the steps.
    fn operation(
        &self,
        state: StateId,
        operation: Operation,
        parts: Vec<Typed>,
        kind: Type,
        span: &Range<usize>,
    ) -> Parsed<Typed> {
        let axis = self.notation.steps.as_ref().map_or(ROOT, |steps| steps.axis);
        let mut operands = parts;
        operands.push(Typed { expr: Expr::Const(0), kind, axis, span: span.clone() });
        let axis = self.pair_up(&mut operands)?;
        operands.pop();
        let arguments = operands.into_iter().map(|part| part.expr).collect();
        Ok(Typed { expr: Expr::State { state, operation, arguments }, kind, axis, span: span.clone() })
    }

    pub(super) fn value_of_counter(&self, state: StateId, span: &Range<usize>) -> Parsed<Typed> {
        match self.notation.states[state].kind {
            StateKind::Counter => self.operation(state, Operation::Size, Vec::new(), INTEGER, span),
            _ => Err(Mistake {
                message: format!("`{}` is not a value", &self.text[span.clone()]),
                ..self.unsuited(state, span)
            }),
        }
    }

    /// Makes the types of a state's members suit one that is added. Any mistake is left for `member`.
    pub(super) fn foresee_member(&mut self, state: StateId, member: &SyntaxNode) {
        let kinds = parts_of(member).iter().map(|node| self.check(node).map(|part| kind_of(&part)));
        let Ok(kinds) = kinds.collect::<Parsed<Vec<_>>>() else { return };
        let declared = &mut self.notation.states[state];
        if matches!(declared.kind, StateKind::Graph | StateKind::Counter) || kinds.len() > MOST_PARTS {
            return;
        }
        if declared.parts.is_empty() {
            declared.parts.clone_from(&kinds);
        }
        for (known, kind) in declared.parts.iter_mut().zip(kinds) {
            match (*known, kind) {
                (ValueKind::Number(fewer), ValueKind::Number(more)) if fewer < more => *known = kind,
                // The word may have been one quoted character.
                (ValueKind::Word, ValueKind::Char) => *known = kind,
                _ => {}
            }
        }
    }

    /// A number gets the decimals of the state's members, and one quoted character may be a character.
    pub(super) fn member(&mut self, state: StateId, member: &SyntaxNode) -> Parsed<Vec<Typed>> {
        self.member_of_parts(state, parts_of(member), &member.span)
    }

    fn member_of_parts(
        &mut self,
        state: StateId,
        nodes: &[SyntaxNode],
        span: &Range<usize>,
    ) -> Parsed<Vec<Typed>> {
        let mut parts = nodes.iter().map(|node| self.check(node)).collect::<Parsed<Vec<_>>>()?;
        for ((part, node), wanted) in parts.iter_mut().zip(nodes).zip(&self.notation.states[state].parts) {
            match (kind_of(part), *wanted) {
                (ValueKind::Number(own), ValueKind::Number(scale)) if own < scale => {
                    *part = self.rescale(part.clone(), scale)?
                }
                (ValueKind::Word, ValueKind::Char) => part.read_as_character(node),
                _ => {}
            }
        }
        if parts.len() > MOST_PARTS {
            return Err(self.wrong(
                span,
                &format!("has more than {MOST_PARTS} parts"),
                "join some into one number",
            ));
        }
        let (kinds, declared) = (Vec::from_iter(parts.iter().map(kind_of)), &mut self.notation.states[state]);
        if declared.parts.is_empty() {
            declared.parts.clone_from(&kinds);
        }
        let help = match declared.kind {
            _ if declared.parts == kinds => return Ok(parts),
            StateKind::Graph => "an edge is two integers, as in `(u, v)`".to_owned(),
            StateKind::Counter => "a counter is one integer".to_owned(),
            _ => format!("each member is {}, and this is {}", described(&declared.parts), described(&kinds)),
        };
        let complaint = format!("does not fit `{}`", declared.name);
        Err(self.wrong(span, &complaint, &help))
    }

    pub(super) fn ask_of_member(
        &mut self,
        state: StateId,
        operation: Operation,
        member: &SyntaxNode,
    ) -> Parsed<Typed> {
        let kind = self.notation.states[state].kind;
        if (operation, kind) == (Operation::Contains, StateKind::Counter)
            || (operation == Operation::Remove && kind.is_sequence())
        {
            return Err(self.unsuited(state, &(0..self.text.len())));
        }
        let parts = self.member(state, member)?;
        self.operation(state, operation, parts, Type::Condition, &member.span)
    }

    pub(super) fn call_on_state(
        &mut self,
        name: &str,
        state: StateId,
        rest: &[SyntaxNode],
        span: &Range<usize>,
    ) -> Parsed<Typed> {
        let operation = match (name, self.notation.states[state].kind, rest) {
            ("size", _, []) => return self.operation(state, Operation::Size, Vec::new(), INTEGER, span),
            ("linked", StateKind::Graph, [_, _]) => {
                let ends = self.member_of_parts(state, rest, span)?;
                return self.operation(state, Operation::Linked, ends, Type::Condition, span);
            }
            ("min", _, []) => Operation::Least,
            ("max", _, []) => Operation::Greatest,
            ("top", StateKind::Stack, []) | ("front", StateKind::Queue, []) => Operation::Next,
            ("pop" | "clear", ..) => {
                return Err(self.wrong(span, "is a change, not a value", "write it in `does`"));
            }
            _ => return Err(self.unsuited(state, span)),
        };
        let kind = match self.notation.states[state].parts[..] {
            [ValueKind::Number(scale)] => Type::Number(scale),
            [ValueKind::Char] => Type::Char,
            _ => {
                let help = "some step must add a single number or character to it";
                return Err(self.wrong(span, "is not a number or a character", help));
            }
        };
        self.operation(state, operation, Vec::new(), kind, span)
    }

    /// `node` is what `parse_change` gave.
    pub(super) fn change(&mut self, node: &SyntaxNode) -> Parsed<Typed> {
        let Syntax::Call(name, arguments) = &node.form else {
            return Err(wrong_arguments("pop", &node.span));
        };
        let Some(state) = self.state_named(&arguments[0]) else {
            let known = self.notation.states.iter().map(|state| state.name.as_str());
            let help = suggest(&self.text[arguments[0].span.clone()], known);
            return Err(self.wrong(&arguments[0].span, "is not in `state`", &help));
        };
        let operation = match (*name, &arguments[1..]) {
            ("+=", [member]) => return self.ask_of_member(state, Operation::Insert, member),
            ("-=", [member]) => return self.ask_of_member(state, Operation::Remove, member),
            ("pop", []) if self.notation.states[state].kind.is_sequence() => Operation::Pop,
            ("clear", []) => Operation::Clear,
            _ => return Err(self.unsuited(state, &node.span)),
        };
        self.operation(state, operation, Vec::new(), Type::Condition, &node.span)
    }
}
