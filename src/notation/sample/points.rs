//! Lays out points that must make a polygon, or lie in general position.

use super::layout::MOST_SHAPED;
use super::sampler::{DeadEnd, Sampler};
use super::settings::{JointSetting, JointShape};
use super::shapes::figures::FigureShape;
use crate::notation::analysis::Figure;
use crate::notation::expr::Expr;
use crate::notation::functions::MOST_IN_GENERAL_POSITION;
use crate::notation::geometry::Point;
use crate::notation::index::VarId;
use crate::notation::interval::Interval;

/// The shape that has room for the most points that meet the constraints.
fn usual_shape(figure: &Figure) -> FigureShape {
    match figure {
        Figure { is_convex: true, .. } => FigureShape::Convex,
        Figure { is_in_general_position: true, .. } => FigureShape::Scattered,
        _ => FigureShape::Fan,
    }
}

impl Sampler<'_> {
    /// Keeps each number of points within what its coordinates have room for.
    pub(super) fn leave_room_for_figures(&mut self) {
        for figure in &self.analysis.figures {
            let length = &self.notation.axes[self.notation.vars[figure.coordinates[0]].axis].length;
            let Some((size, 1, added)) = length.as_linear(&Expr::as_var) else { continue };
            let (ranges, bounds) =
                (figure.coordinates.map(|var| self.solver.bounds[var]), self.solver.bounds[size]);
            if ranges.iter().any(|range| range.count() > 1 << 65) || bounds.high + added > MOST_SHAPED as i128
            {
                continue;
            }
            let most =
                usual_shape(figure).capacity(ranges, (bounds.high + added).max(0) as usize) as i128 - added;
            if (bounds.low..bounds.high).contains(&most) && self.pin(size, Interval::new(bounds.low, most)) {
                self.crowded.push((size, most));
            }
        }
    }

    /// The ranges that a search's small inputs keep to, if the figure fits them.
    pub(super) fn ranges_for_figure(
        &self,
        vars: [VarId; 2],
        ranges: [Interval; 2],
        count: usize,
    ) -> [Interval; 2] {
        let near = [0, 1].map(|side| self.preferred(vars[side], ranges[side]));
        let fits =
            |figure: &Figure| near != ranges && usual_shape(figure).capacity(near, 2 * count) == 2 * count;
        if self.analysis.figure_of(vars[0]).is_some_and(fits) { near } else { ranges }
    }

    /// Gives the points the figure that the constraints ask for, as far as the command's shapes have not.
    pub(super) fn finish_figure(
        &mut self,
        figure: &Figure,
        joints: &[&JointSetting],
        points: &mut Vec<Point>,
        ranges: [Interval; 2],
    ) -> Result<(), DeadEnd> {
        let (var, usual) = (figure.coordinates[0], usual_shape(figure));
        let shapes = Vec::from_iter(joints.iter().filter_map(|joint| {
            if let JointShape::Figure(shape) = joint.shape { Some(shape) } else { None }
        }));
        if figure.is_in_general_position && points.len() > MOST_IN_GENERAL_POSITION {
            return Err(self.misshapen(
                var,
                &format!("`no_three_collinear` takes at most {MOST_IN_GENERAL_POSITION} points"),
            ));
        }
        if joints.is_empty() && !usual.joins_points() {
            if let Some(&shaped) = figure.coordinates.iter().find(|&&var| self.settings.is_shaped(var)) {
                return Err(
                    self.misshapen(shaped, "these points take their shape together, as in `x,y=convex`")
                );
            }
            self.shape_figure(usual, points, ranges, var)?;
        }
        if figure.is_polygon && !figure.is_convex {
            if shapes.iter().all(|&shape| shape == FigureShape::Scattered) {
                self.shape_figure(FigureShape::Fan, points, ranges, var)?;
            }
            // Should another constraint ask for one direction, the next attempt has it.
            if (self.settings.seed % 2 + self.attempt as u64) % 2 == 1 {
                points.reverse();
            }
        }
        Ok(())
    }

    pub(super) fn shape_figure(
        &mut self,
        shape: FigureShape,
        points: &mut Vec<Point>,
        ranges: [Interval; 2],
        var: VarId,
    ) -> Result<(), DeadEnd> {
        if shape.joins_points() {
            self.replace_repeats(points, ranges, None, var)?;
        }
        let count = points.len();
        shape
            .fill(points, ranges, &mut self.solver.rng)
            .map_err(|why| self.misshapen(var, &format!("{why}, only for {}", shape.capacity(ranges, count))))
    }
}
