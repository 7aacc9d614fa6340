//! An input as a picture, drawn from the declaration alone.
//!
//! `figures` reads which graphs, grids, points, ranges and arrays an input holds. `network` and `charts` draw each
//! on a canvas of `svg`: in full if it is small, and otherwise as a summary of its shape.

mod charts;
mod figures;
mod network;
mod series;
mod svg;

#[cfg(test)]
mod tests;

use std::io::Read;

use figures::{Figure, FigureReader};
use svg::Canvas;
pub use svg::SIGNATURE as PICTURE_SIGNATURE;

use super::Notation;
use crate::ids::Scope;

/// In bytes. A picture needs all of its input's values in memory.
pub const LARGEST_DRAWN: u64 = 32 << 20;

impl Notation {
    /// As SVG. None if the input is too large, lacks the declared form, or holds only single numbers.
    pub fn picture(&self, input: impl Read, scope: Scope) -> Option<String> {
        let mut input = input.take(LARGEST_DRAWN + 1);
        let data = self.read_whole(&mut input).filter(|_| input.limit() > 0)?;
        let draw = |figure: Figure| match figure {
            Figure::Heading(text) => Canvas::titled(&text, &[]),
            Figure::Network(graph) => network::draw(&graph),
            Figure::Grid(grid) => charts::grid(&grid),
            Figure::Points(pair) => charts::points(&pair, false),
            Figure::Polygon(pair) => charts::points(&pair, true),
            Figure::Ranges(pair) => charts::ranges(&pair),
            Figure::Bars(series) => charts::bars(&series),
        };
        let parts: Vec<Canvas> =
            FigureReader::new(self, scope, data).figures().into_iter().map(draw).collect();
        (!parts.is_empty()).then(|| svg::stacked(&parts))
    }
}
