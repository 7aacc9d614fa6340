//! Finds the lines that each part of a layout takes, from the lengths alone.

use std::ops::Range;

use super::length::{Length, Term};
use super::{Layout, Part};
use crate::infer::tokens::{Line, Tokens};

/// Some lines of a test.
#[derive(Clone)]
pub struct LineSpan<'a> {
    pub test: usize,
    pub tokens: &'a Tokens,
    pub lines: Range<usize>,
    /// For each shape of a single line, the latest such line before these.
    pub earlier: Vec<Option<Line<'a>>>,
}

pub struct LineAssignment<'a> {
    /// By the shape of their lines.
    pub stretches: Vec<Vec<LineSpan<'a>>>,
    /// What follows the layout's last part, in each test that gets there.
    pub rests: Vec<LineSpan<'a>>,
}

enum Progress {
    GoesOn,
    /// At the end of a body that is open.
    Arrived,
    /// An open part has no case in this test.
    NeverArrives,
}

impl<'a> LineSpan<'a> {
    pub fn length(&self, length: Length) -> Option<usize> {
        length.value(|term| match term {
            Term::Field(field) => self.earlier[field.shape]?.integer(field.index),
            Term::Counter => None,
        })
    }

    /// None if it has fewer.
    pub fn first(&self, count: usize) -> Option<LineSpan<'a>> {
        (count <= self.lines.len())
            .then(|| LineSpan { lines: self.lines.start..self.lines.start + count, ..self.clone() })
    }
}

impl<'a> LineAssignment<'a> {
    /// None if some test has too few lines.
    pub fn of(layout: &Layout, tests: &'a [Tokens]) -> Option<LineAssignment<'a>> {
        let mut cut = LineAssignment { stretches: vec![Vec::new(); layout.shapes.len()], rests: Vec::new() };
        for (test, tokens) in tests.iter().enumerate() {
            let mut rest = LineSpan {
                test,
                tokens,
                lines: 0..tokens.line_count(),
                earlier: vec![None; layout.shapes.len()],
            };
            if !matches!(cut.block(&layout.parts, &mut rest)?, Progress::NeverArrives) {
                cut.rests.push(rest);
            }
        }
        Some(cut)
    }

    fn take(&mut self, shape: usize, count: usize, rest: &mut LineSpan<'a>) -> Option<()> {
        self.stretches[shape].push(rest.first(count)?);
        rest.lines.start += count;
        Some(())
    }

    fn block(&mut self, parts: &[Part], rest: &mut LineSpan<'a>) -> Option<Progress> {
        for part in parts {
            match *part {
                Part::Line { row: Some(length), .. } if rest.length(length)? == 0 => {}
                Part::Line { shape, .. } => {
                    self.take(shape, 1, rest)?;
                    rest.earlier[shape] = Some(rest.tokens.line(rest.lines.start - 1));
                }
                Part::Lines { shape, count } => self.take(shape, rest.length(count)?, rest)?,
                Part::Cases { count, ref body, is_open } => {
                    let count = rest.length(count).filter(|&count| count <= rest.lines.len())?;
                    if is_open && count == 0 {
                        return Some(Progress::NeverArrives);
                    } else if is_open {
                        return match self.block(body, rest)? {
                            Progress::GoesOn => Some(Progress::Arrived),
                            other => Some(other),
                        };
                    }
                    (0..count).try_for_each(|_| self.block(body, rest).map(drop))?;
                }
            }
        }
        Some(Progress::GoesOn)
    }
}
