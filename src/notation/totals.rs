//! Computes the functions that look at a whole axis: sums, frequencies, degrees and properties.

use std::rc::Rc;

use foldhash::HashMap;

use super::eval::{Computed, Evaluator, Fold, LookupTable, Value};
use super::expr::{Expr, Total};
use super::functions::{CheckResult, Element, Elements, Witness, cells_apart, diameter, word_key};
use super::index::AxisId;
use super::letters::Letters;
use super::stop::Stop;

/// The arguments of a function, under the current element of their axis's parent.
struct ArgumentArrays<'m, 'a> {
    evaluator: &'m mut Evaluator<'a>,
    axis: AxisId,
    arguments: &'m [Expr],
    are_words: [bool; 2],
}

impl Elements for ArgumentArrays<'_, '_> {
    fn count(&self) -> usize {
        self.evaluator.span(self.axis).len()
    }

    fn base(&self) -> i128 {
        self.evaluator.notation.base
    }

    fn claimed_vertices(&mut self) -> Value {
        self.evaluator.eval(&self.arguments[2])
    }

    fn scan(&mut self, visit: &mut dyn FnMut(Element) -> Option<String>) -> CheckResult {
        for flat in self.evaluator.span(self.axis) {
            self.evaluator.cursor[self.axis] = flat;
            let first = self.evaluator.eval(&self.arguments[0]);
            let second = self.arguments.get(1).map_or(Ok(0), |second| self.evaluator.eval(second));
            if first == Err(Stop::Absent) || second == Err(Stop::Absent) {
                continue;
            }
            let values = [first?, second?];
            let word = |side: usize| self.are_words[side].then(|| self.evaluator.word(values[side]));
            if let Some(reason) = visit(Element { flat, values, words: [word(0), word(1)] }) {
                return Ok(Some(Witness { element: Some(flat), reason }));
            }
        }
        Ok(None)
    }
}

impl Evaluator<'_> {
    pub(super) fn along(
        &mut self,
        function: Total,
        axis: AxisId,
        arguments: &[Expr],
    ) -> Result<Computed, Stop> {
        match function {
            Total::Sum | Total::Min | Total::Max | Total::All | Total::Any => {
                let mut total = Fold::new(function);
                for flat in self.span(axis) {
                    self.cursor[axis] = flat;
                    if total.add(self.eval(&arguments[0]))? {
                        self.witness = Some(Witness { element: Some(flat), reason: String::new() });
                        break;
                    }
                }
                total.result().map(Computed::One)
            }
            Total::Product => match self.bounded_product(axis, &arguments[0])? {
                (product, true) => Ok(Computed::One(product)),
                _ => Err(Stop::Overflow),
            },
            Total::Diameter => {
                diameter(&mut ArgumentArrays { evaluator: self, axis, arguments, are_words: [false; 2] })
                    .map(Computed::One)
            }
            Total::Region { letters, cells } => {
                let rows = self.marked_cells(axis, cells, &arguments[0], letters);
                let place = |cell: [usize; 2]| {
                    cell.map(|index| format!("[{}]", index as i128 + self.notation.base)).concat()
                };
                let reason = cells_apart(&rows).map(|[one, other]| {
                    format!("no path joins the cells {} and {}", place(one), place(other))
                });
                self.witness = reason.map(Witness::of_all);
                Ok(Computed::One(self.witness.is_none().into()))
            }
            Total::Frequency { words } | Total::Contains { words } | Total::Different { words } => {
                let mut counts = HashMap::default();
                let mut array = ArgumentArrays {
                    evaluator: self,
                    axis,
                    arguments: &arguments[..1],
                    are_words: [words, false],
                };
                array.scan(&mut |element| {
                    *counts.entry(element.keys()[0]).or_default() += 1;
                    None
                })?;
                Ok(match function {
                    Total::Different { .. } => Computed::One(counts.len() as i128),
                    _ => Computed::Table(Rc::new(LookupTable::Frequencies(counts))),
                })
            }
            Total::Degree(_) => {
                let edges: &mut dyn Elements =
                    &mut ArgumentArrays { evaluator: self, axis, arguments, are_words: [false; 2] };
                let mut degrees = vec![0; edges.vertex_count()?];
                let outside = edges.scan_edges(|ends| {
                    ends.into_iter().for_each(|end| degrees[end] += 1);
                    None
                })?;
                outside.map_or(Ok(Computed::Table(Rc::new(LookupTable::Degrees(degrees)))), |_| {
                    Err(Stop::IndexOutOfRange)
                })
            }
            Total::Property { property, are_words } => {
                self.witness =
                    (property.check)(&mut ArgumentArrays { evaluator: self, axis, arguments, are_words })?;
                Ok(Computed::One(self.witness.is_none().into()))
            }
        }
    }

    /// The product, or the nearest to it that 128 bits hold, and whether it is exact.
    pub(super) fn bounded_product(&mut self, axis: AxisId, factor: &Expr) -> Result<(i128, bool), Stop> {
        let (mut product, mut is_exact) = (1i128, true);
        for flat in self.span(axis) {
            let factor = match self.visiting(axis, flat, |evaluator| evaluator.eval(factor)) {
                Err(Stop::Absent) => continue,
                factor => factor?,
            };
            is_exact &= product.checked_mul(factor).is_some();
            product = product.saturating_mul(factor);
        }
        Ok((product, is_exact || product == 0))
    }

    /// For each line of a grid, whether each of its cells has one of the letters.
    fn marked_cells(
        &mut self,
        lines: AxisId,
        cells: Option<AxisId>,
        grid: &Expr,
        letters: Letters,
    ) -> Vec<Vec<bool>> {
        let span = self.span(lines);
        let of_line = |line: usize| {
            self.cursor[lines] = line;
            let Some(cells) = cells else {
                let word = self.eval(grid).map_or(&[][..], |word| self.word(word));
                return word.iter().map(|&letter| letters.has(letter)).collect();
            };
            self.span(cells)
                .map(|cell| {
                    self.visiting(cells, cell, |own| own.eval(grid)).is_ok_and(|letter| letters.has(letter))
                })
                .collect()
        };
        span.map(of_line).collect()
    }

    pub(super) fn look_up(&mut self, table: &LookupTable, function: Total, arguments: &[Expr]) -> Value {
        let mut key_of = |expr: &Expr, is_word: bool| {
            self.eval(expr).map(|value| if is_word { word_key(self.word(value)) } else { value })
        };
        let count = match (table, function) {
            (LookupTable::Frequencies(counts), Total::Frequency { words }) => {
                counts.get(&key_of(&arguments[0], words)?)
            }
            (LookupTable::Frequencies(counts), Total::Contains { words }) => {
                let sought = key_of(arguments.get(1).ok_or(Stop::Absent)?, words)?;
                return Ok(counts.contains_key(&sought).into());
            }
            (LookupTable::Degrees(degrees), Total::Degree(vertices)) => degrees.get(self.position(vertices)),
            _ => None,
        };
        count.map(|&count| count.into()).ok_or(Stop::Absent)
    }
}
