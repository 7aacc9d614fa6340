//! The built-in generator: draws a valid input from the declaration.
//!
//! Packages rest on its bytes. A change that alters what an existing command prints for a seed breaks
//! them, and `tests/cli/random.rs` pins those bytes.

mod edges;
mod interval;
mod plan;
mod solver;
mod structures;
mod totals;
mod values;
mod wishes;
mod words;
mod writer;

use std::io::{self, BufWriter, Cursor, Read, Seek, Write};

pub use wishes::Wishes;

use super::dice::Dice;
use super::expr::Expr;
use super::model::{AxisId, Notation, ROOT, VarId};
use crate::diagnostic::Diagnostic;
use plan::Plan;
use solver::Condition;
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

impl Notation {
    /// False only if ranges alone show that no input of `scope` has `condition` true at an element of `axis`.
    pub(super) fn may_hold(&self, scope: usize, condition: Expr, axis: AxisId) -> bool {
        let mut plan = Plan::new(self, scope, &Wishes::default());
        let mut solver = plan.solver(self, |_| true, Dice::new(0, 0));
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
        holds && (axis != ROOT || plan.solver(self, |_| true, Dice::new(0, 0)).settle())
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
            let solver = plan.solver(self, is_kept, Dice::new(wishes.seed, attempt as u64));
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
