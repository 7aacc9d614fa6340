//! Shapes of whole tables. A wall is the least value and an open cell the greatest, as with `#` and `.`.

use super::ShapeInput;

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum GridShape {
    Maze,
    Snake,
    Spiral,
    Checker,
    Frame,
    Stripes,
    Blobs,
    Slope,
}

pub const NAMES: [(&str, GridShape); 8] = [
    ("maze", GridShape::Maze),
    ("snake", GridShape::Snake),
    ("spiral", GridShape::Spiral),
    ("checker", GridShape::Checker),
    ("frame", GridShape::Frame),
    ("stripes", GridShape::Stripes),
    ("blobs", GridShape::Blobs),
    ("slope", GridShape::Slope),
];

const MOVES: [(isize, isize); 4] = [(0, 1), (1, 0), (0, -1), (-1, 0)];

struct GridCells {
    is_open: Vec<bool>,
    width: usize,
}

impl GridCells {
    fn moved(&self, cell: usize, (down, right): (isize, isize), steps: isize) -> Option<usize> {
        let row = (cell / self.width).checked_add_signed(down * steps)?;
        let column =
            (cell % self.width).checked_add_signed(right * steps).filter(|&column| column < self.width)?;
        Some(row * self.width + column).filter(|&cell| cell < self.is_open.len())
    }

    /// Opens two cells ahead, if the second is still a wall.
    fn dig(&mut self, cell: usize, way: (isize, isize)) -> Option<usize> {
        let next = self.moved(cell, way, 2).filter(|&next| !self.is_open[next])?;
        (self.is_open[(cell + next) / 2], self.is_open[next]) = (true, true);
        Some(next)
    }

    fn maze(&mut self, canvas: &mut ShapeInput) {
        let mut trail = vec![0];
        while let Some(&cell) = trail.last() {
            let mut ways = MOVES;
            canvas.rng.shuffle(&mut ways);
            match ways.into_iter().find_map(|way| self.dig(cell, way)) {
                Some(next) => trail.push(next),
                None => drop(trail.pop()),
            }
        }
    }

    fn spiral(&mut self) {
        let (mut cell, mut heading) = (0, 0);
        while let Some((turned, next)) =
            (heading..heading + 2).find_map(|way| Some((way, self.dig(cell, MOVES[way % 4])?)))
        {
            (cell, heading) = (next, turned);
        }
    }

    fn blobs(&mut self, canvas: &mut ShapeInput) {
        let length = canvas.count_or(self.is_open.len().isqrt());
        let mut cell = 0;
        for _ in 0..self.is_open.len() {
            let way = MOVES[canvas.rng.below(4)];
            cell = match self.moved(cell, way, 1) {
                Some(next) if !canvas.rng.one_in(length) => next,
                _ => canvas.rng.below(self.is_open.len()),
            };
            self.is_open[cell] = true;
        }
    }
}

impl GridShape {
    pub fn fill(self, values: &mut [i128], width: usize, canvas: &mut ShapeInput) {
        let (low, high, width) = (canvas.range.low, canvas.range.high, width.min(values.len()));
        let height = values.len() / width;
        let mut board = GridCells { is_open: vec![false; values.len()], width };
        board.is_open[0] = true;
        match self {
            GridShape::Maze => board.maze(canvas),
            GridShape::Spiral => board.spiral(),
            GridShape::Blobs => board.blobs(canvas),
            _ => {}
        }
        for (cell, value) in values.iter_mut().enumerate() {
            let (row, column) = (cell / width, cell % width);
            let is_open = match self {
                GridShape::Maze | GridShape::Spiral | GridShape::Blobs => board.is_open[cell],
                GridShape::Snake => row % 2 == 0 || column == if row % 4 == 1 { width - 1 } else { 0 },
                GridShape::Checker => (row + column) % 2 == 0,
                GridShape::Frame => row > 0 && column > 0 && row + 1 < height && column + 1 < width,
                GridShape::Stripes => (row + column) % (canvas.count_or(2) + 1) != 0,
                GridShape::Slope => {
                    *value =
                        low + (high - low) * (row + column) as i128 / (height + width - 2).max(1) as i128;
                    continue;
                }
            };
            *value = if is_open { high } else { low };
        }
    }
}
