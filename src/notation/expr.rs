//! Checked expressions. Every value is an integer: a condition is 0 or 1, a decimal is scaled, a
//! character is its byte, and a word is a handle.

use super::functions::{Property, Structure};
use super::index::{AxisId, StateId, VarId};
use super::letters::Letters;
use super::stop::Stop;

#[derive(Debug, Clone, PartialEq)]
pub enum Expr {
    Const(i128),
    Var(VarId),
    /// The counter of a `for`, by its depth.
    Loop(usize),
    Position(AxisId),
    Unary(Unary, Box<Expr>),
    Binary(Binary, Box<Expr>, Box<Expr>),
    /// `inner`, at the given positions on its innermost axes.
    At {
        inner: Box<Expr>,
        indices: Vec<(AxisId, Expr)>,
    },
    /// `inner`, at the position on `axis` that we have on `from`.
    Along {
        inner: Box<Expr>,
        axis: AxisId,
        from: AxisId,
    },
    /// `id` is none when it depends on a `for`, and so cannot be remembered.
    Total {
        id: Option<usize>,
        function: Total,
        axis: AxisId,
        arguments: Vec<Expr>,
    },
    For {
        depth: usize,
        fold: Total,
        range: Box<[Expr; 2]>,
        body: Box<Expr>,
    },
    /// Asks something of a state as it is now, or changes it. The arguments make up one member.
    State {
        state: StateId,
        operation: Operation,
        arguments: Vec<Expr>,
    },
}

/// A change has the value 1, so that it is computed, and fails, as a condition does.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Operation {
    /// For a counter, its value.
    Size,
    Contains,
    Least,
    Greatest,
    /// The top of a stack, or the front of a queue.
    Next,
    Linked,
    /// Empties it. A graph is given its number of vertices.
    Begin,
    Insert,
    Remove,
    Pop,
    Clear,
}

#[derive(Debug, Clone, PartialEq)]
pub enum Unary {
    Negate,
    Not,
    Abs,
    Prime,
    Length,
    Balanced,
    /// How many of a word's characters are among these.
    Count(Letters),
    Matches(usize),
    /// The values are sorted.
    In(Vec<i128>),
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Binary {
    Add,
    Subtract,
    Multiply,
    Divide,
    Remainder,
    Power,
    Min,
    Max,
    Gcd,
    And,
    Or,
    Compare(Comparison),
    CompareWords(Comparison),
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Comparison {
    Less,
    AtMost,
    Equal,
    Unequal,
    AtLeast,
    Greater,
}

/// The functions that work along an axis. For graphs the arguments are `u`, `v` and then `n`.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Total {
    Sum,
    Min,
    Max,
    All,
    Any,
    Property {
        property: &'static Property,
        are_words: [bool; 2],
    },
    /// Has a value at each element of the axis.
    Frequency {
        words: bool,
    },
    /// Whether the array holds the second argument, which is computed off the axis.
    Contains {
        words: bool,
    },
    /// Has a value at each element of the axis of vertices.
    Degree(AxisId),
    Product,
    /// How many values the array has.
    Different {
        words: bool,
    },
    Diameter,
    /// Its axis is that of a grid's lines. Each is a word, or else a row on the axis `cells`.
    Region {
        letters: Letters,
        cells: Option<AxisId>,
    },
}

impl Comparison {
    #[inline]
    pub fn holds<T: Ord>(self, left: T, right: T) -> bool {
        match self {
            Comparison::Less => left < right,
            Comparison::AtMost => left <= right,
            Comparison::Equal => left == right,
            Comparison::Unequal => left != right,
            Comparison::AtLeast => left >= right,
            Comparison::Greater => left > right,
        }
    }

    /// For an inequality `x test limit`: the last value of `x` for which it holds.
    pub fn edge(self, limit: i128) -> Option<i128> {
        match self {
            Comparison::Less => Some(limit.saturating_sub(1)),
            Comparison::Greater => Some(limit.saturating_add(1)),
            Comparison::AtMost | Comparison::AtLeast => Some(limit),
            Comparison::Equal | Comparison::Unequal => None,
        }
    }

    /// The same comparison with its sides swapped.
    pub fn mirrored(self) -> Comparison {
        match self {
            Comparison::Less => Comparison::Greater,
            Comparison::AtMost => Comparison::AtLeast,
            Comparison::AtLeast => Comparison::AtMost,
            Comparison::Greater => Comparison::Less,
            same => same,
        }
    }

    /// The comparison that holds just where this one does not.
    pub fn negated(self) -> Comparison {
        use Comparison::*;
        [AtLeast, Greater, Unequal, Equal, Less, AtMost][self as usize]
    }

    /// For an inequality that holds: how far `left` is from the last value for which it would.
    pub fn slack(self, left: i128, right: i128) -> Option<i128> {
        match self {
            Comparison::AtMost => Some(right.saturating_sub(left)),
            Comparison::Less => Some(right.saturating_sub(left) - 1),
            Comparison::AtLeast | Comparison::Greater => self.mirrored().slack(right, left),
            Comparison::Equal | Comparison::Unequal => None,
        }
    }

    pub fn symbol(self) -> &'static str {
        ["<", "<=", "==", "!=", ">=", ">"][self as usize]
    }
}

impl Binary {
    #[inline]
    pub fn apply(self, left: i128, right: i128) -> Result<i128, Stop> {
        let result = match self {
            Binary::Add => left.checked_add(right),
            Binary::Subtract => left.checked_sub(right),
            Binary::Multiply => left.checked_mul(right),
            Binary::Divide | Binary::Remainder if right == 0 => return Err(Stop::DivisionByZero),
            Binary::Divide => {
                left.checked_div(right).map(|quotient| quotient - i128::from(rounds_up(left, right)))
            }
            Binary::Remainder => {
                left.checked_rem(right).map(|rest| if rounds_up(left, right) { rest + right } else { rest })
            }
            Binary::Power if right < 0 => return Err(Stop::NegativePower),
            // Past 200 only the bases -1, 0 and 1 have a result, and for them only parity matters.
            Binary::Power => left.checked_pow(right.min(200 + right % 2) as u32),
            Binary::Min => Some(left.min(right)),
            Binary::Max => Some(left.max(right)),
            Binary::Gcd => {
                let (mut first, mut second) = (left.unsigned_abs(), right.unsigned_abs());
                while second != 0 {
                    (first, second) = (second, first % second);
                }
                first.try_into().ok()
            }
            Binary::And => Some(left & right),
            Binary::Or => Some(left | right),
            Binary::Compare(test) | Binary::CompareWords(test) => Some(test.holds(left, right).into()),
        };
        result.ok_or(Stop::Overflow)
    }
}

fn rounds_up(left: i128, right: i128) -> bool {
    (left < 0) != (right < 0) && left % right != 0
}

impl Total {
    /// What joins two elements, for a function that folds its array into one value.
    #[inline]
    pub fn operator(self) -> Option<Binary> {
        match self {
            Total::Sum => Some(Binary::Add),
            Total::Min | Total::All => Some(Binary::Min),
            Total::Max | Total::Any => Some(Binary::Max),
            _ => None,
        }
    }
}

pub fn binary(operator: Binary, left: Expr, right: Expr) -> Expr {
    Expr::Binary(operator, Box::new(left), Box::new(right))
}

/// The condition, for each line whose `choice` is none of these kinds.
pub fn unless_of_kinds(choice: VarId, kinds: impl IntoIterator<Item = usize>, condition: Expr) -> Expr {
    let kinds = Unary::In(kinds.into_iter().map(|kind| kind as i128).collect());
    binary(Binary::Or, Expr::Unary(kinds, Box::new(Expr::Var(choice))), condition)
}

pub fn plus(left: Expr, amount: i128) -> Expr {
    binary(Binary::Add, left, Expr::Const(amount))
}

impl Expr {
    pub fn as_var(&self) -> Option<VarId> {
        if let Expr::Var(var) = self { Some(*var) } else { None }
    }

    pub fn as_comparison(&self) -> Option<(&Expr, Comparison, &Expr)> {
        if let Expr::Binary(Binary::Compare(test), left, right) = self {
            Some((left, *test, right))
        } else {
            None
        }
    }

    /// A comparison as it is written and then mirrored, so that a caller need look only at the left side.
    pub fn both_ways(&self) -> impl Iterator<Item = (&Expr, Comparison, &Expr)> {
        let comparison = self.as_comparison().into_iter();
        comparison.flat_map(|(left, test, right)| [(left, test, right), (right, test.mirrored(), left)])
    }

    /// A comparison with a constant, which is put on the right.
    pub fn as_bound(&self) -> Option<(&Expr, Comparison, i128)> {
        self.both_ways().find_map(|(subject, test, limit)| match limit {
            Expr::Const(limit) => Some((subject, test, *limit)),
            _ => None,
        })
    }

    /// A call of a property: its structure, its axis and its arguments.
    pub fn as_structure(&self) -> Option<(Structure, AxisId, &[Expr])> {
        let Expr::Total { function: Total::Property { property, .. }, axis, arguments, .. } = self else {
            return None;
        };
        Some((property.structure, *axis, arguments))
    }

    /// As `times * x + offset`, where `x` is the one thing that `unknown` knows.
    pub fn as_linear<T>(&self, unknown: &impl Fn(&Expr) -> Option<T>) -> Option<(T, i128, i128)> {
        let Expr::Binary(operator, left, right) = self else {
            return unknown(self).map(|found| (found, 1, 0));
        };
        let (inner, constant) = match (&**left, &**right) {
            (inner, Expr::Const(constant)) => (inner, *constant),
            (Expr::Const(constant), inner) if *operator != Binary::Subtract => (inner, *constant),
            _ => return None,
        };
        let (found, times, offset) = inner.as_linear(unknown)?;
        match operator {
            Binary::Add | Binary::Subtract => Some((found, times, operator.apply(offset, constant).ok()?)),
            Binary::Multiply => Some((found, times.checked_mul(constant)?, offset.checked_mul(constant)?)),
            _ => None,
        }
    }

    pub fn children(&self) -> Vec<&Expr> {
        match self {
            Expr::Const(_) | Expr::Var(_) | Expr::Loop(_) | Expr::Position(_) => Vec::new(),
            Expr::Unary(_, inner) | Expr::Along { inner, .. } => vec![inner],
            Expr::Binary(_, left, right) => vec![left, right],
            Expr::At { inner, indices } => indices.iter().map(|(_, index)| index).chain([&**inner]).collect(),
            Expr::Total { arguments, .. } | Expr::State { arguments, .. } => arguments.iter().collect(),
            Expr::For { range, body, .. } => range.iter().chain([&**body]).collect(),
        }
    }

    pub fn any(&self, test: &impl Fn(&Expr) -> bool) -> bool {
        test(self) || self.children().into_iter().any(|child| child.any(test))
    }

    /// Itself, and all that it is made of.
    pub fn parts(&self) -> Vec<&Expr> {
        std::iter::once(self).chain(self.children().into_iter().flat_map(Expr::parts)).collect()
    }

    pub fn uses_state(&self) -> bool {
        self.any(&|part| matches!(part, Expr::State { .. }))
    }

    /// Calls `visit` for each variable, saying whether it is read just at the current element.
    pub fn each_var(&self, here: bool, visit: &mut impl FnMut(VarId, bool)) {
        if let Expr::Var(var) = self {
            visit(*var, here);
        }
        let moves = matches!(self, Expr::At { .. } | Expr::Along { .. } | Expr::Total { .. });
        self.children().into_iter().for_each(|child| child.each_var(here && !moves, visit));
    }

    /// The same, but an index counts as read at the current element, as `i` is in `a[i]`.
    pub fn each_var_at_cursor(&self, here: bool, visit: &mut impl FnMut(VarId, bool)) {
        match self {
            Expr::At { inner, indices } => {
                indices.iter().for_each(|(_, index)| index.each_var_at_cursor(here, visit));
                inner.each_var(false, visit);
            }
            Expr::Total { function: Total::Contains { .. }, arguments, .. } => {
                arguments[0].each_var(false, visit);
                arguments[1..].iter().for_each(|sought| sought.each_var_at_cursor(here, visit));
            }
            Expr::Var(_) | Expr::Along { .. } | Expr::Total { .. } => self.each_var(here, visit),
            _ => self.children().into_iter().for_each(|child| child.each_var_at_cursor(here, visit)),
        }
    }

    pub fn vars(&self) -> Vec<VarId> {
        let mut vars = Vec::new();
        self.each_var(true, &mut |var, _| vars.push(var));
        vars
    }
}
