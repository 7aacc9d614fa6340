//! Finds a constraint by which a case may be valid among others, but not alone in its file.

use crate::ids::Scope;
use crate::notation::analyse::RangeSolver;
use crate::notation::expr::{Binary, Comparison, Expr, Total, Unary};
use crate::notation::functions::Structure;
use crate::notation::index::{AxisId, ROOT, VarId};
use crate::notation::interval::TRUE;
use crate::notation::model::Notation;

/// What a value may do when other cases join the one case of a file.
#[derive(Clone, Copy, PartialEq)]
enum Trend {
    Level,
    Rises,
    Falls,
    Unknown,
}

impl Trend {
    fn reversed(self) -> Trend {
        match self {
            Trend::Rises => Trend::Falls,
            Trend::Falls => Trend::Rises,
            same => same,
        }
    }

    /// Of a value that grows with each of two others.
    fn with(self, other: Trend) -> Trend {
        match (self, other) {
            (Trend::Level, only) | (only, Trend::Level) => only,
            _ if self == other => self,
            _ => Trend::Unknown,
        }
    }
}

struct Trends<'a> {
    solver: RangeSolver<'a>,
    count: VarId,
    cases: AxisId,
}

/// The constraint's text. `count` is the number of cases.
pub fn find(notation: &Notation, scope: Scope, count: VarId) -> Option<String> {
    let analysis = notation.analysis(scope);
    let solver = notation.solver(&analysis.conditions, analysis.vars.iter().map(|var| var.range).collect());
    let cases = notation.axes.iter().position(|axis| axis.length == Expr::Var(count))?;
    let mut trends = Trends { solver, count, cases };
    let mut is_tie = |condition: &Expr| {
        (condition.uses_state() || condition.vars().iter().any(|&var| var != count))
            && matches!(trends.of(condition), Trend::Rises | Trend::Unknown)
            && trends.solver.value(condition, Some(ROOT)) != Some(TRUE)
    };
    let mut rules = [Scope::Task, scope].into_iter().flat_map(|scope| notation.rules(scope));
    let tie = rules.find(|rule| rule.atoms.iter().any(|&atom| is_tie(&notation.atoms[atom].expr)));
    tie.map(|rule| rule.text.clone())
}

impl Trends<'_> {
    fn is_never_negative(&mut self, expr: &Expr) -> bool {
        self.solver.value(expr, Some(ROOT)).is_some_and(|range| range.low >= 0)
    }

    fn of(&mut self, expr: &Expr) -> Trend {
        let count = Expr::Var(self.count);
        match expr {
            _ if *expr == count || *expr == Expr::Position(self.cases) => Trend::Rises,
            Expr::Unary(Unary::Negate | Unary::Not, inner) => self.of(inner).reversed(),
            Expr::Binary(Binary::Compare(Comparison::Equal), left, right)
                if **left == count && **right == Expr::Const(1) =>
            {
                Trend::Falls
            }
            Expr::Binary(operator, left, right) => self.of_operation(*operator, left, right),
            Expr::Total { function, axis, arguments, .. } if *axis == self.cases => {
                let own = match function {
                    Total::Sum if self.is_never_negative(&arguments[0]) => Trend::Rises,
                    Total::Max | Total::Any => Trend::Rises,
                    Total::Min | Total::All => Trend::Falls,
                    _ if arguments.iter().any(|argument| self.of(argument) != Trend::Level) => Trend::Unknown,
                    Total::Frequency { .. } | Total::Different { .. } | Total::Contains { .. } => {
                        Trend::Rises
                    }
                    Total::Property { property, .. }
                        if matches!(property.structure, Structure::Distinct | Structure::Sorted { .. }) =>
                    {
                        Trend::Falls
                    }
                    _ => Trend::Unknown,
                };
                own.with(self.of(&arguments[0]))
            }
            Expr::Total { function, arguments, .. } if function.operator().is_some() => {
                self.of(&arguments[0])
            }
            // A rule for each case from the second on asks nothing of a single one.
            Expr::For { fold: Total::All, range, .. }
                if matches!(range[0], Expr::Const(2..)) && range[1] == count =>
            {
                Trend::Falls
            }
            Expr::At { indices, .. } if indices.iter().any(|(axis, _)| *axis == self.cases) => Trend::Unknown,
            _ if expr.children().into_iter().all(|child| self.of(child) == Trend::Level) => Trend::Level,
            _ => Trend::Unknown,
        }
    }

    fn of_operation(&mut self, operator: Binary, left: &Expr, right: &Expr) -> Trend {
        use Comparison::{AtLeast, AtMost, Greater, Less};
        let (first, second) = (self.of(left), self.of(right));
        match operator {
            _ if [first, second] == [Trend::Level; 2] => Trend::Level,
            Binary::Add | Binary::Min | Binary::Max | Binary::And | Binary::Or => first.with(second),
            Binary::Subtract | Binary::Compare(AtLeast | Greater) => first.with(second.reversed()),
            Binary::Compare(AtMost | Less) => first.reversed().with(second),
            _ if !self.is_never_negative(left) || !self.is_never_negative(right) => Trend::Unknown,
            Binary::Multiply => first.with(second),
            Binary::Divide => first.with(second.reversed()),
            Binary::Power if second == Trend::Level => first,
            _ => Trend::Unknown,
        }
    }
}
