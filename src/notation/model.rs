//! A declaration in checked form.
//!
//! Each repetition (a row, repeated lines, cases) is an *axis* under a parent axis, and each variable
//! lies on one axis. Repetitions with the same parent and length share an axis, which is what makes
//! their arrays pair up. An element is named by its *flat* index, which counts through the whole file.

use std::collections::BTreeSet;
use std::io::{self, Write};
use std::sync::OnceLock;

use super::analysis::Analysis;
use super::expr::{Expr, Operation};
use super::index::{AtomId, AxisId, ROOT, StateId, VarId};
use super::number::Number;
use super::syntax::SyntaxNode;
use crate::ids::Scope;

#[derive(Debug, Clone, Default)]
pub struct Notation {
    pub(super) body: Vec<FormatPart>,
    pub(super) axes: Vec<Axis>,
    pub(super) vars: Vec<Var>,
    /// Every item of the format, in the order written.
    pub(super) items: Vec<Item>,
    /// Names that `as i` gave to the position on an axis.
    pub(super) counters: Vec<(String, AxisId)>,
    pub(super) atoms: Vec<Atom>,
    pub(super) scopes: Vec<Vec<Rule>>,
    pub(super) patterns: Vec<regex::bytes::Regex>,
    pub(super) words: Vec<String>,
    /// An aggregate's index is its place in the evaluator's memory.
    pub(super) totals: Vec<Aggregate>,
    pub(super) states: Vec<State>,
    pub(super) steps: Option<Steps>,
    /// The variables that `vertex` names.
    pub(super) vertices: Vec<VarId>,
    pub(super) base: i128,
    /// An input may have any blanks between its values, CRLF, and empty lines. Draws are strict all the same.
    pub has_loose_whitespace: bool,
    /// The version of the sampler for a `random` command that names none.
    pub sampler: SamplerVersion,
    /// Analyses edges on some kinds of line as the sampler's first two versions did, as if every line were one.
    pub(super) takes_each_line_for_edge: bool,
    /// The analysis rules out no valid input. Otherwise it may leave out some that the sampler does not draw, such as
    /// a graph with no vertices, and the sampler's bytes rest on that.
    pub(super) keeps_every_input: bool,
    /// For each scope, what `analyse` has worked out.
    pub(super) analyses: Vec<OnceLock<Analysis>>,
}

/// A version's bytes never change, so each better way of drawing comes as a new version.
#[derive(Debug, Clone, Copy, Default, PartialEq, PartialOrd)]
pub enum SamplerVersion {
    #[default]
    First = 1,
    /// It bounds the sums of two arrays of one length each by itself, and varies a tree whose shape is prescribed.
    Second,
    /// `mix=alternating` goes through every kind of line, and edges on some kinds of line are drawn as a graph.
    Third,
}

impl SamplerVersion {
    pub const LATEST: SamplerVersion = SamplerVersion::Third;

    pub fn numbered(number: i64) -> Option<SamplerVersion> {
        [SamplerVersion::First, SamplerVersion::Second, SamplerVersion::Third]
            .into_iter()
            .find(|&version| version as i64 == number)
    }
}

#[derive(Debug, Clone)]
pub struct Axis {
    pub parent: AxisId,
    pub length: Expr,
    /// The length as it is written, and its tree with places in that text. The root has no tree.
    pub text: String,
    pub syntax: Option<SyntaxNode>,
    pub is_cases: bool,
    /// The variable that holds the alternative, for a row that only some alternatives have.
    pub within: Option<VarId>,
    /// Nothing in the file lies on it: it holds the result of `degree`.
    pub is_virtual: bool,
}

impl Axis {
    pub fn new(parent: AxisId, length: Expr, text: String) -> Axis {
        Axis { parent, length, text, syntax: None, is_cases: false, within: None, is_virtual: false }
    }
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum ValueKind {
    /// With so many decimals; its values are stored times `10^decimals`.
    Number(u32),
    Char,
    Word,
    /// The rest of a line, spaces included.
    Text,
    /// Which alternative a line is.
    Choice,
}

impl ValueKind {
    pub fn is_number(self) -> bool {
        matches!(self, ValueKind::Number(_))
    }

    pub fn is_word(self) -> bool {
        matches!(self, ValueKind::Word | ValueKind::Text)
    }

    /// Writes a value as an input has it; `word` gives the letters of one that is a word.
    pub fn write<'w>(
        self,
        value: i128,
        word: impl FnOnce() -> &'w [u8],
        out: &mut dyn Write,
    ) -> io::Result<()> {
        match (self, i64::try_from(value)) {
            (ValueKind::Number(0), Ok(short)) => write!(out, "{short}"),
            (ValueKind::Number(scale), _) => write!(out, "{}", Number { digits: value, scale }),
            (ValueKind::Char, _) => out.write_all(&[value as u8]),
            _ => out.write_all(word()),
        }
    }
}

#[derive(Debug, Clone)]
pub struct Var {
    pub name: String,
    pub kind: ValueKind,
    pub axis: AxisId,
    /// The repetition that reads it. Two repetitions may share an axis.
    pub pass: usize,
    pub presence: Option<Presence>,
    /// It is a text that may be empty, and may have spaces anywhere.
    pub has_free_spaces: bool,
}

/// The alternatives, as bits, in which a variable occurs.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Presence {
    pub choice: VarId,
    pub alternatives: u64,
}

pub type Line = std::ops::Range<usize>;

#[derive(Debug, Clone)]
pub enum FormatPart {
    Line(Line),
    Repeat { axis: AxisId, body: Vec<FormatPart> },
    Choose { choice: VarId, alternatives: Vec<Line> },
}

impl FormatPart {
    /// The kinds of line of a repetition that has this body. It has none if it repeats a block.
    pub fn kinds_of(body: &[FormatPart]) -> &[Line] {
        match body {
            [FormatPart::Line(line)] => std::slice::from_ref(line),
            [FormatPart::Choose { alternatives, .. }] => alternatives,
            _ => &[],
        }
    }
}

#[derive(Debug, Clone)]
pub struct Item {
    pub form: Form,
    /// The axis of its values.
    pub axis: AxisId,
    /// The repetitions around its values, outermost first.
    pub passes: Vec<usize>,
    /// The choice and the alternative that it is a part of.
    pub alternative: Option<(VarId, usize)>,
}

#[derive(Debug, Clone)]
pub enum Form {
    Literal(String),
    Value(VarId),
    /// Each element of the row is these variables, in turn.
    Row(Vec<VarId>),
}

impl Item {
    pub fn vars(&self) -> &[VarId] {
        match &self.form {
            Form::Literal(_) => &[],
            Form::Value(var) => std::slice::from_ref(var),
            Form::Row(vars) => vars,
        }
    }
}

/// A condition that no `and` splits further. It must hold at each element of its axis.
#[derive(Debug, Clone, PartialEq)]
pub struct Atom {
    pub expr: Expr,
    pub axis: AxisId,
    /// For a comparison of numbers: the text of its sides, and their scale.
    pub sides: Option<([String; 2], u32)>,
    /// For one that uses a state, when it is computed.
    pub moment: Option<Moment>,
}

/// A point in the course of the steps. The numbers are kinds of line, as bits.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Moment {
    Start,
    Before(u64),
    Change(u64),
    /// After the start, and after each line.
    Always,
}

/// The repeated lines that use the states.
#[derive(Debug, Clone)]
pub struct Steps {
    pub axis: AxisId,
    /// None if there is one kind of line, with no `one of`.
    pub choice: Option<VarId>,
    pub kinds: Vec<Line>,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum StateKind {
    Set,
    Multiset,
    Stack,
    Queue,
    Graph,
    Counter,
}

pub const STATE_KINDS: [(&str, StateKind); 6] = [
    ("set", StateKind::Set),
    ("multiset", StateKind::Multiset),
    ("stack", StateKind::Stack),
    ("queue", StateKind::Queue),
    ("graph", StateKind::Graph),
    ("counter", StateKind::Counter),
];

impl StateKind {
    pub fn name(self) -> &'static str {
        STATE_KINDS[self as usize].0
    }

    /// Whether its members leave in an order of its own.
    pub fn is_sequence(self) -> bool {
        matches!(self, StateKind::Stack | StateKind::Queue)
    }
}

#[derive(Debug, Clone)]
pub struct State {
    pub name: String,
    pub kind: StateKind,
    /// The type of each part of a member. It is empty until a member is first named.
    pub parts: Vec<ValueKind>,
    /// For a graph, how many.
    pub vertices: Option<Expr>,
    /// How many members it starts with, at most.
    pub first_size: Expr,
}

/// An `Expr::Total` whose result can be remembered.
#[derive(Debug, Clone)]
pub struct Aggregate {
    pub expr: Expr,
    pub text: String,
    pub scale: u32,
}

/// One constraint, as the author wrote it.
#[derive(Debug, Clone)]
pub struct Rule {
    pub text: String,
    pub syntax: SyntaxNode,
    pub atoms: Vec<AtomId>,
    pub purpose: Purpose,
}

/// Where a rule is written. The numbers are kinds of line.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Purpose {
    Constraint,
    State(StateId),
    Needs(usize),
    Does(usize),
}

impl Notation {
    /// Whether a variable has rows and columns within a case. A word counts as a row.
    pub fn is_table(&self, var: VarId) -> bool {
        let axes = self.path(self.vars[var].axis).into_iter().filter(|&axis| !self.axes[axis].is_cases);
        axes.count() + usize::from(self.vars[var].kind.is_word()) > 1
    }

    pub fn var_named(&self, name: &str) -> Option<VarId> {
        self.vars.iter().position(|var| var.name == name)
    }

    /// From the outermost to `axis`, without the root.
    pub(super) fn path(&self, axis: AxisId) -> Vec<AxisId> {
        let mut path: Vec<AxisId> = std::iter::successors(Some(axis), |&axis| Some(self.axes[axis].parent))
            .take_while(|&axis| axis != ROOT)
            .collect();
        path.reverse();
        path
    }

    pub(super) fn encloses(&self, outer: AxisId, inner: AxisId) -> bool {
        outer == inner || (inner != ROOT && self.encloses(outer, self.axes[inner].parent))
    }

    /// The literals that start a line, by which an alternative is known.
    pub(super) fn opening(&self, line: &Line) -> Vec<&str> {
        let literals = self.items[line.clone()]
            .iter()
            .map_while(|item| if let Form::Literal(word) = &item.form { Some(word.as_str()) } else { None });
        literals.collect()
    }

    /// The lines of each `one of`, with its choice and their index there.
    fn alternatives(&self) -> Vec<(VarId, usize, Line)> {
        let (mut all, mut start) = (Vec::new(), 0);
        for items in self.items.chunk_by(|one, other| one.alternative == other.alternative) {
            let line = start..start + items.len();
            start = line.end;
            all.extend(items[0].alternative.map(|(choice, index)| (choice, index, line)));
        }
        all
    }

    /// Those that quoted text names. One word may be any literal of a line, and several are the ones that start it.
    pub(super) fn alternatives_named(&self, text: &str) -> Vec<(VarId, usize, Line)> {
        let is_it = |item: &Item| matches!(&item.form, Form::Literal(literal) if literal == text);
        let mut named = self.alternatives();
        named.retain(|(.., line)| self.starts_with(line, text) || self.items[line.clone()].iter().any(is_it));
        named
    }

    pub(super) fn starts_with(&self, line: &Line, literals: &str) -> bool {
        self.opening(line).starts_with(&Vec::from_iter(literals.split(' ')))
    }

    /// The task's atoms, and then those of `scope`.
    pub(super) fn all_atoms(&self, scope: Scope) -> impl Iterator<Item = AtomId> {
        self.atoms_of(Scope::Task).chain(self.atoms_of(scope))
    }

    /// Those of `atoms` that start the states, in the order in which they are computed.
    pub(super) fn starting_atoms(&self, atoms: &BTreeSet<AtomId>) -> Vec<AtomId> {
        self.atoms_at(atoms, |moment| match moment {
            Moment::Start => Some(0),
            Moment::Always => Some(1),
            _ => None,
        })
    }

    /// Those of `atoms` that a kind of line computes, in order.
    pub(super) fn step_atoms(&self, atoms: &BTreeSet<AtomId>, kind: usize) -> Vec<AtomId> {
        self.atoms_at(atoms, |moment| match moment {
            Moment::Before(kinds) if kinds >> kind & 1 == 1 => Some(0),
            Moment::Change(kinds) if kinds >> kind & 1 == 1 => Some(1),
            Moment::Always => Some(2),
            _ => None,
        })
    }

    fn atoms_at(&self, atoms: &BTreeSet<AtomId>, turn: impl Fn(Moment) -> Option<u8>) -> Vec<AtomId> {
        let turn = |atom: &AtomId| self.atoms[*atom].moment.and_then(&turn);
        let mut own: Vec<AtomId> = atoms.iter().copied().filter(|atom| turn(atom).is_some()).collect();
        own.sort_by_key(turn);
        own
    }

    /// Whether any rule does this to a state.
    pub(super) fn uses(&self, state: StateId, wanted: Operation) -> bool {
        let is_it = |part: &Expr| matches!(part, Expr::State { state: own, operation, .. } if (*own, *operation) == (state, wanted));
        self.atoms.iter().any(|atom| atom.expr.any(&is_it))
    }

    /// Whether only other kinds of step have this variable.
    pub(super) fn line_lacks(&self, kind: usize, var: VarId) -> bool {
        let choice = self.steps.as_ref().and_then(|steps| steps.choice);
        self.vars[var]
            .presence
            .is_some_and(|own| Some(own.choice) == choice && own.alternatives >> kind & 1 == 0)
    }

    /// The variables of a line that are in no row.
    pub(super) fn single_vars(&self, line: &Line) -> Vec<VarId> {
        let items = self.items[line.clone()].iter();
        items.filter_map(|item| if let Form::Value(var) = item.form { Some(var) } else { None }).collect()
    }

    /// How many kinds of line a choice is among.
    pub(super) fn alternatives_of(&self, choice: VarId) -> usize {
        let own = self.items.iter().filter_map(|item| item.alternative).filter(|(own, _)| *own == choice);
        own.map(|(_, alternative)| alternative + 1).max().unwrap_or(0)
    }

    /// The number that follows `var` in its line or row.
    pub(super) fn next_in_line(&self, var: VarId) -> Option<VarId> {
        let (own, next) = (&self.vars[var], self.vars.get(var + 1)?);
        let is_beside = (own.axis, own.pass, own.presence) == (next.axis, next.pass, next.presence);
        (is_beside && next.kind.is_number()).then_some(var + 1)
    }

    /// Whether a row of these variables has no spaces.
    pub(super) fn is_joined(&self, row: &[VarId]) -> bool {
        matches!(row, [var] if self.vars[*var].kind == ValueKind::Char)
    }

    pub(super) fn rules(&self, scope: Scope) -> &[Rule] {
        self.scopes.get(scope.number()).map_or(&[], Vec::as_slice)
    }

    pub(super) fn atoms_of(&self, scope: Scope) -> impl Iterator<Item = AtomId> {
        self.rules(scope).iter().flat_map(|rule| rule.atoms.iter().copied())
    }

    /// Whether two scopes ask for the same, word for word once constants are filled in.
    pub fn asks_the_same(&self, first: Scope, second: Scope) -> bool {
        let atoms = |scope| self.all_atoms(scope).collect::<BTreeSet<_>>();
        atoms(first) == atoms(second)
    }

    /// A value of a variable that is not a word, as a file would have it.
    pub(super) fn show(&self, var: VarId, value: i128) -> String {
        match self.vars[var].kind {
            ValueKind::Number(scale) => Number { digits: value, scale }.to_string(),
            ValueKind::Char => format!("\"{}\"", value as u8 as char),
            _ => value.to_string(),
        }
    }
}
