//! The built-in generator: draws a valid input from the declaration.
//!
//! Packages rest on its bytes. A change that alters what an existing command prints for a seed breaks
//! them, and `tests/cli/random.rs` pins those bytes.

mod edges;
mod interval;
mod solver;
mod structures;
mod totals;
mod values;
mod wishes;
mod words;
mod writer;

use std::io::{self, BufWriter, Cursor, Read, Seek, Write};

use regex_syntax::hir::Hir;

pub use wishes::Wishes;

use super::data::Data;
use super::dice::Dice;
use super::eval::Machine;
use super::expr::{Binary, Comparison, Expr};
use super::model::{AxisId, Form, Item, Kind, Notation, ROOT, Statement, TASK, VarId};
use crate::diagnostic::Diagnostic;
use interval::{ANYTHING, Interval};
use solver::{Condition, Solver};
use structures::{Demands, Graph, Structures};
use wishes::Wish;
use writer::{Drawer, Stuck};

const MOST_ATTEMPTS: usize = 200;
/// No new attempt begins once so many values have been drawn, after the first few.
const PATIENCE: i128 = 2_000_000;
const FIRST_FEW: usize = 8;
/// Without trees there are no shapes to go through, and a large input that keeps failing is given up sooner.
const FIRST_FEW_WITHOUT_TREES: usize = 3;

/// Where an input is drawn, and drawn again if it turns out invalid.
pub trait Slate: Read + Write + Seek {
    fn wipe(&mut self) -> io::Result<()>;
}

impl Slate for std::fs::File {
    fn wipe(&mut self) -> io::Result<()> {
        self.set_len(0).and_then(|()| self.rewind())
    }
}

impl Slate for Cursor<Vec<u8>> {
    fn wipe(&mut self) -> io::Result<()> {
        *self = Cursor::default();
        Ok(())
    }
}

/// What is worked out once for all attempts. Each list has an entry for each variable.
struct Plan {
    conditions: Vec<Condition>,
    graphs: Vec<Graph>,
    demands: Vec<Demands>,
    /// The conditions that its bounds alone do not capture.
    coupled: Vec<Vec<usize>>,
    /// A scalar of the file or of a case.
    is_parameter: Vec<bool>,
    is_size: Vec<bool>,
    /// Any value within its bounds will do.
    is_plain: Vec<bool>,
    extremes: Vec<Option<Wish>>,
    members: Vec<Option<Vec<i128>>>,
    patterns: Vec<Option<Hir>>,
    bounds: Vec<Interval>,
}

impl Plan {
    fn new(notation: &Notation, scope: usize, wishes: &Wishes) -> Plan {
        let Structures { conditions, demands, graphs, .. } = Structures::of(notation, &[TASK, scope]);
        let each = || 0..notation.vars.len();
        let is_parameter = |var: VarId| {
            let axis = notation.vars[var].axis;
            let is_scalar = |item: &Item| {
                matches!(item.form, Form::Value(own) if own == var) && item.alternative.is_none()
            };
            (axis == ROOT || notation.axes[axis].is_cases)
                && notation.items.iter().any(is_scalar)
                && demands[var].source.is_none()
        };
        let is_parameter: Vec<bool> = each().map(is_parameter).collect();
        let is_bound = |var: VarId, condition: &Condition| {
            let is_fixed = |side: &Expr| {
                !side.any(&|part| !matches!(part, Expr::Const(_) | Expr::Unary(..) | Expr::Binary(..)) && !matches!(part, Expr::Var(other) if is_parameter[*other] && notation.vars[*other].pass != notation.vars[var].pass))
            };
            matches!(&condition.expr, Expr::Binary(Binary::Compare(test), left, right) if *test != Comparison::Unequal
                && ((**left == Expr::Var(var) && is_fixed(right)) || (**right == Expr::Var(var) && is_fixed(left))))
        };
        let concerns = |var: VarId, condition: &Condition| {
            condition.vars.contains(&var)
                && !is_bound(var, condition)
                && notation.encloses(condition.axis, notation.vars[var].axis)
        };
        let coupled: Vec<Vec<usize>> = each()
            .map(|var| (0..conditions.len()).filter(|&index| concerns(var, &conditions[index])).collect())
            .collect();
        let liked = |var| {
            wishes
                .of(var)
                .find_map(|wish| if let Wish::Like(pattern) = wish { Some(pattern.as_str()) } else { None })
        };
        let members = |var: VarId| match (
            notation.vars[var].kind,
            liked(var).or(demands[var].members.is_none().then_some("[a-z]")),
        ) {
            (Kind::Char, Some(class)) if liked(var).is_some() || coupled[var].is_empty() => {
                let class = regex::bytes::Regex::new(class).ok()?;
                Some((b'!'..=b'~').filter(|&letter| class.is_match(&[letter])).map(i128::from).collect())
            }
            _ => demands[var].members.clone(),
        };
        let pattern = |var: VarId| {
            let declared = demands[var].pattern.map(|pattern| notation.patterns[pattern].as_str());
            matches!(notation.vars[var].kind, Kind::Word | Kind::Text)
                .then(|| words::parse(liked(var).or(declared).unwrap_or(words::DEFAULT_PATTERN)))?
        };
        let (members, patterns): (Vec<_>, Vec<_>) = each().map(|var| (members(var), pattern(var))).unzip();
        let extremes: Vec<Option<Wish>> = each()
            .map(|var| wishes.of(var).find(|wish| matches!(wish, Wish::Least | Wish::Most)).cloned())
            .collect();
        let bounds = |var: VarId| {
            let natural = match (notation.vars[var].kind, &patterns[var]) {
                (Kind::Char, _) => Interval::new(b'!'.into(), b'~'.into()),
                (Kind::Choice, _) => Interval::new(0, alternatives_of(&notation.body, var) as i128 - 1),
                (_, Some(pattern)) => words::lengths(pattern).and(Interval::at_least(1)),
                _ => ANYTHING,
            };
            wishes.of(var).fold(natural, |range, wish| {
                if let Wish::Within(wished) = wish { range.and(*wished) } else { range }
            })
        };
        let is_size: Vec<bool> =
            each().map(|var| notation.axes.iter().any(|axis| axis.length.vars().contains(&var))).collect();
        let is_plain = |var: VarId| {
            coupled[var].is_empty()
                && !is_parameter[var]
                && !is_size[var]
                && extremes[var].is_none()
                && members[var].is_none()
                && patterns[var].is_none()
                && demands[var].graph.is_none()
        };
        let (is_plain, bounds) = (each().map(is_plain).collect(), each().map(bounds).collect());
        Plan {
            conditions,
            graphs,
            demands,
            coupled,
            is_parameter,
            is_size,
            is_plain,
            extremes,
            members,
            patterns,
            bounds,
        }
    }
}

fn alternatives_of(body: &[Statement], var: VarId) -> usize {
    let count = |statement: &Statement| match statement {
        Statement::Choose { choice, alternatives } if *choice == var => alternatives.len(),
        Statement::Repeat { body, .. } => alternatives_of(body, var),
        _ => 0,
    };
    body.iter().map(count).sum()
}

impl Notation {
    /// False only if ranges alone show that no input of `scope` has `condition` true at an element of `axis`.
    pub(super) fn may_hold(&self, scope: usize, condition: Expr, axis: AxisId) -> bool {
        let mut plan = Plan::new(self, scope, &Wishes::default());
        let mut solver = Solver::new(
            Machine::new(self, Data::new(self, |_| true)),
            &plan.conditions,
            plan.bounds.clone(),
            Dice::new(0, 0),
        );
        let holds =
            solver.settle() && solver.value(&condition, Some(ROOT)).is_none_or(|truth| truth.high > 0);
        plan.bounds = solver.bounds;
        // Of scalars, it can be asked together with all the rest.
        plan.conditions.push(Condition {
            vars: condition.vars(),
            expr: condition,
            axis,
            text: String::new(),
        });
        holds
            && (axis != ROOT
                || Solver::new(
                    Machine::new(self, Data::new(self, |_| true)),
                    &plan.conditions,
                    plan.bounds,
                    Dice::new(0, 0),
                )
                .settle())
    }

    /// Writes an input that is valid for `scope`, or says which constraint it could not meet.
    pub fn sample(
        &self,
        scope: usize,
        wishes: &Wishes,
        slate: &mut impl Slate,
    ) -> io::Result<Result<(), Diagnostic>> {
        let plan = Plan::new(self, scope, wishes);
        let (mut spent, mut walked, mut complaint) = (0, 0, None);
        let attempts = if wishes.smallness[0].is_some() { FIRST_FEW } else { MOST_ATTEMPTS };
        let has_trees = !plan.graphs.is_empty() || plan.demands.iter().any(|demands| demands.is_parent);
        let first_few = if has_trees { FIRST_FEW } else { FIRST_FEW_WITHOUT_TREES };
        for attempt in 0..attempts {
            slate.wipe()?;
            let mut out = BufWriter::with_capacity(64 << 10, &mut *slate);
            let is_kept = |var: VarId| {
                !plan.is_plain[var]
                    || plan.conditions.iter().any(|condition| {
                        condition.vars.contains(&var)
                            && condition.vars.iter().any(|&other| other != var && !plan.is_parameter[other])
                    })
            };
            let solver = Solver::new(
                Machine::new(self, Data::new(self, is_kept)),
                &plan.conditions,
                plan.bounds.clone(),
                Dice::new(wishes.seed, attempt as u64),
            );
            let prospects = self.vars.iter().map(|_| Default::default()).collect();
            let mut drawer = Drawer {
                notation: self,
                plan: &plan,
                wishes,
                solver,
                prospects,
                attempt,
                spent: 0,
                walked: 0,
                out: &mut out,
                at_line_start: true,
            };
            let (result, blamed) = (drawer.input(), drawer.solver.blamed);
            spent += drawer.spent;
            walked += drawer.walked;
            drop(drawer);
            out.into_inner()?;
            let unmet = blamed
                .map_or("its constraints".to_owned(), |index| format!("`{}`", plan.conditions[index].text));
            let name = |var: VarId| {
                Some(self.vars[var].name.as_str())
                    .filter(|name| !name.is_empty())
                    .unwrap_or("the kind of a line")
            };
            let is_final = matches!(result, Err(Stuck::Unbounded(_)))
                || (matches!(result, Err(Stuck::Impossible)) && spent == 0);
            let fault = match result {
                Ok(()) => match self.validate(slate, scope)? {
                    Ok(_) => return Ok(Ok(())),
                    Err(fault) => Diagnostic::error(format!(
                        "found no input that meets the constraints; in one try, {}",
                        fault.message
                    ))
                    .help(OWN_GENERATOR),
                },
                Err(Stuck::Io(error)) => return Err(error),
                Err(Stuck::Impossible) => {
                    Diagnostic::error(format!("no input with these values meets {unmet}"))
                        .help("change the values in the command, or list it under another subtask")
                }
                Err(Stuck::Unmet(var)) => {
                    Diagnostic::error(format!("found no value of {} that meets {unmet}", name(var)))
                        .help(OWN_GENERATOR)
                }
                Err(Stuck::Unbounded(var)) => Diagnostic::error(format!("nothing bounds {}", name(var)))
                    .help(format!("add a constraint, or `{}=1..100` to the command", name(var))),
                Err(Stuck::TooLarge) => Diagnostic::error(
                    "the input would have more than 200 million values, or 20 million vertices",
                )
                .help("give its sizes in the command"),
            };
            complaint.get_or_insert(fault);
            if is_final || (attempt + 1 >= first_few && spent.max(walked / 4) > PATIENCE) {
                break;
            }
        }
        Ok(complaint.map_or(Ok(()), Err))
    }
}

const OWN_GENERATOR: &str = "fix more values in the command, or write a generator for this test";
