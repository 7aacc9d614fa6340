//! Declares states, and what each kind of line needs of them and does to them.
//!
//! The lines are named first, then the states. What is added to a state gives its members their types, and then all
//! else is checked.

use std::ops::Range;

use super::check::TypeChecker;
use crate::diagnostic::suggest;
use crate::ids::Scope;
use crate::notation::expr::{Binary, Expr, Operation, Total, unless_of_kinds};
use crate::notation::index::{AxisId, ROOT, StateId, VarId};
use crate::notation::model::{
    Atom, FormatPart, Line, Moment, Notation, Purpose, STATE_KINDS, State, StateKind, Steps, ValueKind,
};
use crate::notation::number::Constants;
use crate::notation::state::MOST_PARTS;
use crate::notation::syntax::{self, Mistake, Parsed, Syntax, SyntaxNode};

const MOST_STATES: usize = 64;

fn atom(expr: Expr, axis: AxisId, moment: Moment) -> Atom {
    Atom { expr, axis, sides: None, moment: Some(moment) }
}

fn parse_state(text: &str) -> Parsed<SyntaxNode> {
    syntax::parse_state(text, &STATE_KINDS.map(|(name, _)| name))
}

impl Notation {
    /// Each repetition of single lines in `body`.
    fn possible_steps(&self, body: &[FormatPart]) -> Vec<Steps> {
        let of_part = |part: &FormatPart| {
            let FormatPart::Repeat { axis, body } = part else { return Vec::new() };
            let choice = match body[..] {
                [FormatPart::Choose { choice, .. }] => Some(choice),
                [FormatPart::Line(_)] if !self.axes[*axis].is_cases => None,
                _ => return self.possible_steps(body),
            };
            vec![Steps { axis: *axis, choice, kinds: FormatPart::kinds_of(body).to_vec() }]
        };
        body.iter().flat_map(of_part).collect()
    }

    /// The literals that start a line, or else its first variable.
    pub(in crate::notation) fn key_of(&self, line: &Line) -> String {
        match self.items[line.start].vars().first() {
            Some(&var) => self.vars[var].name.clone(),
            None => self.opening(line).join(" "),
        }
    }

    /// The kind of line that starts with `key`.
    pub fn name_step(&mut self, key: &str) -> Parsed<usize> {
        let (all, span) = (self.possible_steps(&self.body), 0..key.len());
        let kind_in = |steps: &Steps| steps.kinds.iter().position(|line| self.key_of(line) == key);
        let found: Vec<(&Steps, usize)> =
            all.iter().filter_map(|steps| Some((steps, kind_in(steps)?))).collect();
        match found[..] {
            [] => {
                let keys: Vec<String> =
                    all.iter().flat_map(|steps| &steps.kinds).map(|line| self.key_of(line)).collect();
                let help = suggest(key, keys.iter().map(String::as_str));
                Err(Mistake::new(&span, format!("no repeated line starts with `{key}`"), help))
            }
            [(steps, kind)] if self.steps.as_ref().is_none_or(|known| known.kinds == steps.kinds) => {
                self.steps = Some(steps.clone());
                Ok(kind)
            }
            _ => {
                let help = "name the lines of one repetition, and give others different literals";
                Err(Mistake::new(&span, "the steps lie in several repetitions", help))
            }
        }
    }

    fn declared_steps(&self, span: &Range<usize>) -> Parsed<Steps> {
        let help = "say under [input.steps] what each kind of line needs and does";
        self.steps.clone().ok_or_else(|| Mistake::new(span, "no line uses this state", help))
    }

    /// Gives a state its name and its kind. Its rule comes with `start_state`.
    pub fn declare_state(&mut self, name: &str, text: &str, constants: &Constants) -> Parsed<()> {
        let (node, state) = (parse_state(text)?, self.states.len());
        let span = &node.span;
        self.declared_steps(span)?;
        self.check_is_free(name, span, constants)?;
        if !syntax::is_name(name) || state == MOST_STATES {
            let help = format!("there may be {MOST_STATES} states, each named as a variable is");
            return Err(Mistake::new(span, format!("`{name}` cannot name a state"), help));
        }
        let Syntax::Call(kind, arguments) = &node.form else { return Ok(()) };
        let kind = STATE_KINDS.iter().find(|(own, _)| own == kind).map_or(StateKind::Set, |(_, kind)| *kind);
        let integers = match kind {
            StateKind::Graph => 2,
            StateKind::Counter => 1,
            _ => 0,
        };
        let parts = vec![ValueKind::Number(0); integers];
        self.states.push(State {
            name: name.to_owned(),
            kind,
            parts,
            vertices: None,
            first_size: Expr::Const(0),
        });
        if let Some(start) = arguments.first() {
            TypeChecker::new(self, constants, text).foresee_member(state, start);
        }
        Ok(())
    }

    /// `text` is what declared the state.
    pub fn start_state(&mut self, state: StateId, text: &str, constants: &Constants) -> Parsed<()> {
        let (node, State { name, kind, .. }) = (parse_state(text)?, self.states[state].clone());
        let (steps, span) = (self.declared_steps(&node.span)?, &node.span);
        let Syntax::Call(_, arguments) = &node.form else { return Ok(()) };
        let (count, start) = arguments.split_at(usize::from(kind == StateKind::Graph));
        let mut checker = TypeChecker::new(self, constants, text);
        let count = count.first().map(|count| checker.integer(count)).transpose()?;
        let mut start = start.first().map_or(Ok(Vec::new()), |member| checker.member(state, member))?;
        let (from, outer) = (checker.pair_up(&mut start)?, self.axes[steps.axis].parent);
        let is_array = !self.encloses(from, outer);
        let is_misplaced = count.as_ref().is_some_and(|count| !self.encloses(count.axis, outer))
            || (is_array && (kind == StateKind::Counter || !self.encloses(self.axes[from].parent, outer)));
        let is_early = |expr: &Expr| !expr.uses_state() && self.is_known_before(expr, &steps, &[]);
        if is_misplaced || !count.iter().chain(&start).all(|part| is_early(&part.expr)) {
            let help = "a state starts from values or arrays of its own case that come before the steps; a counter, from one value";
            return Err(Mistake::new(span, format!("`{name}` cannot start so"), help));
        }

        let vertices = count.map(|count| count.expr);
        let mut changes = vec![Expr::State {
            state,
            operation: Operation::Begin,
            arguments: Vec::from_iter(vertices.clone()),
        }];
        self.states[state].vertices = vertices;
        if !start.is_empty() {
            let arguments = start.into_iter().map(|part| part.expr).collect();
            let insert = Expr::State { state, operation: Operation::Insert, arguments };
            self.states[state].first_size = self.axes[if is_array { from } else { ROOT }].length.clone();
            changes.push(match is_array {
                true => Expr::Total { id: None, function: Total::All, axis: from, arguments: vec![insert] },
                false => insert,
            });
        }
        let atoms = changes.into_iter().map(|change| atom(change, outer, Moment::Start)).collect();
        self.add_rule(Scope::Task, (text, parse_state(text.trim())?), atoms, Purpose::State(state));
        Ok(())
    }

    /// The variables that the second kind of line shares with the first, if it has no others and no state is declared.
    pub(in crate::notation) fn undone_vars(&self) -> Option<(Steps, Vec<VarId>)> {
        let steps = self.possible_steps(&self.body).into_iter().find(|steps| steps.kinds.len() > 1)?;
        let [done, undone] = [0, 1].map(|kind| self.single_vars(&steps.kinds[kind]));
        let is_shared =
            (1..=MOST_PARTS).contains(&undone.len()) && undone.iter().all(|var| done.contains(var));
        (self.steps.is_none() && is_shared).then_some((steps, undone))
    }

    /// Declares that the second kind of line takes back what the first gave. Each other kind waits until there is
    /// something, and where it has one number of its own that may be 1, that is a rank.
    pub(in crate::notation) fn guess_state(&mut self) -> Option<()> {
        const NAME: &str = "_undone";
        let ((steps, vars), none) = (self.undone_vars()?, &Constants::new());
        let member =
            format!("({})", Vec::from_iter(vars.iter().map(|&var| self.vars[var].name.as_str())).join(", "));
        let of_other_kind = |line: &Line| match self.single_vars(line)[..] {
            [rank]
                if !vars.contains(&rank)
                    && self.vars[rank].kind == ValueKind::Number(0)
                    && self.analysis(Scope::Task).vars[rank].range.holds(self.base) =>
            {
                format!("{} {} size({NAME})", self.vars[rank].name, if self.base == 0 { "<" } else { "<=" })
            }
            _ => format!("size({NAME}) > 0"),
        };
        let needs = Vec::from_iter(
            [format!("{member} in {NAME}")].into_iter().chain(steps.kinds[2..].iter().map(of_other_kind)),
        );
        self.steps = Some(steps);
        self.declare_state(NAME, "multiset", none).ok()?;
        self.start_state(0, "multiset", none).ok()?;
        self.does(0, &format!("{NAME} += {member}"), none).ok()?;
        self.does(1, &format!("{NAME} -= {member}"), none).ok()?;
        (1..).zip(needs).try_for_each(|(kind, text)| self.needs(Scope::Task, kind, &text, none).ok())
    }

    /// Gives a state the types of the members that a change adds, if they are known by now. Any mistake is left for `does`.
    pub fn foresee(&mut self, text: &str, constants: &Constants) {
        let mut checker = TypeChecker::new(self, constants, text);
        if let Ok(SyntaxNode { form: Syntax::Call("+=", sides), .. }) = syntax::parse_change(text)
            && let [state, member] = &sides[..]
            && let Some(state) = checker.state_named(state)
        {
            checker.foresee_member(state, member);
        }
    }

    pub fn does(&mut self, kind: usize, text: &str, constants: &Constants) -> Parsed<()> {
        let node = syntax::parse_change(text)?;
        let change = TypeChecker::new(self, constants, text).change(&node)?;
        let change = atom(change.expr, change.axis, Moment::Change(1 << kind));
        self.check_step(&change, Some(kind), &node.span)?;
        self.add_rule(
            Scope::Task,
            (text, syntax::parse_change(text.trim())?),
            vec![change],
            Purpose::Does(kind),
        );
        Ok(())
    }

    /// The parts that use no state become plain constraints on that kind of line.
    pub fn needs(&mut self, scope: Scope, kind: usize, text: &str, constants: &Constants) -> Parsed<()> {
        let node = syntax::parse(text)?;
        let (steps, mut atoms) =
            (self.declared_steps(&node.span)?, TypeChecker::new(self, constants, text).atoms(&node)?);
        for atom in &mut atoms {
            self.check_line_has(&atom.expr, &steps, kind, &node.span)?;
            if self.encloses(atom.axis, steps.axis) {
                atom.axis = steps.axis;
            }
            if atom.expr.uses_state() || !self.encloses(steps.axis, atom.axis) {
                self.check_step(atom, Some(kind), &node.span)?;
                atom.moment = Some(Moment::Before(1 << kind));
            } else if let Some(choice) =
                steps.choice.filter(|_| !self.is_absent_from_others(&atom.expr, kind))
            {
                let others = (0..steps.kinds.len()).filter(|&other| other != kind);
                (atom.expr, atom.sides) = (unless_of_kinds(choice, others, atom.expr.clone()), None);
            }
        }
        self.add_rule(scope, (text, syntax::parse(text.trim())?), atoms, Purpose::Needs(kind));
        Ok(())
    }

    /// A need of a value that its line lacks would ask nothing.
    fn check_line_has(&self, need: &Expr, steps: &Steps, kind: usize, span: &Range<usize>) -> Parsed<()> {
        let mut lacking = None;
        need.each_var_at_cursor(true, &mut |var, here| {
            if (here || self.vars[var].axis != steps.axis) && self.line_lacks(kind, var) {
                lacking = Some(&self.vars[var].name);
            }
        });
        let Some(name) = lacking else { return Ok(()) };
        let message =
            format!("a line that starts with `{}` has no `{name}`", self.key_of(&steps.kinds[kind]));
        Err(Mistake::new(span, message, "use the values of that line, or move this to the line that has it"))
    }

    /// Whether a condition has no value on the other kinds of line, and so asks nothing of them.
    fn is_absent_from_others(&self, expr: &Expr, kind: usize) -> bool {
        let is_own =
            |&var: &VarId| self.vars[var].presence.is_some_and(|presence| presence.alternatives == 1 << kind);
        let is_strict = |part: &&Expr| {
            !matches!(
                part,
                Expr::Binary(Binary::And | Binary::Or, ..)
                    | Expr::Total { .. }
                    | Expr::For { .. }
                    | Expr::At { .. }
            )
        };
        expr.vars().iter().any(is_own) && expr.parts().iter().all(is_strict)
    }

    /// One on the states alone holds at all times. One that also names a line's values holds before that line.
    pub(super) fn moment_of_constraint(&self, atom: &Atom, span: &Range<usize>) -> Parsed<Moment> {
        self.check_step(atom, None, span)?;
        let steps = self.declared_steps(span)?;
        let mut names_line = atom.expr.any(&|part| matches!(part, Expr::Position(_) | Expr::Along { .. }));
        atom.expr.each_var_at_cursor(true, &mut |var, here| {
            names_line |= here && self.vars[var].axis == steps.axis
        });
        Ok(if names_line { Moment::Before(u64::MAX) } else { Moment::Always })
    }

    /// Whether it rests only on what comes before the steps, and on the values that `own` have in the current line.
    fn is_known_before(&self, expr: &Expr, steps: &Steps, own: &[VarId]) -> bool {
        let earlier = &self.items[..steps.kinds[0].start];
        let is_earlier = |var: VarId| {
            earlier.iter().any(|item| {
                item.vars().contains(&var) || item.alternative.is_some_and(|(choice, _)| choice == var)
            })
        };
        let is_unfinished = |part: &Expr| match part {
            Expr::Total { function: Total::Degree(_), .. } => true,
            Expr::Total { axis, .. } => {
                part.uses_state() || self.encloses(*axis, self.axes[steps.axis].parent)
            }
            Expr::At { inner, indices } => {
                inner.uses_state()
                    || indices.iter().any(|(axis, _)| self.encloses(*axis, self.axes[steps.axis].parent))
            }
            _ => false,
        };
        let mut is_known = !expr.any(&is_unfinished);
        let mut visit = |var, here| is_known &= is_earlier(var) || (here && own.contains(&var));
        expr.each_var_at_cursor(true, &mut visit);
        is_known
    }

    /// With no kind, the atom may name the values of any.
    fn check_step(&self, atom: &Atom, kind: Option<usize>, span: &Range<usize>) -> Parsed<()> {
        let steps = self.declared_steps(span)?;
        let lines = kind.map_or(&steps.kinds[..], |kind| &steps.kinds[kind..=kind]);
        let own: Vec<VarId> =
            lines.iter().flat_map(|line| self.single_vars(line)).chain(steps.choice).collect();
        if atom.axis == steps.axis && self.is_known_before(&atom.expr, &steps, &own) {
            return Ok(());
        }
        let help = "use the single values of that line, and what comes before the steps; no function of an array may hold a state";
        Err(Mistake::new(span, "this rests on values that the line does not have", help))
    }
}
