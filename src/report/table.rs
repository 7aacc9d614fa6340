//! Aligned columns with no borders, which read well in a pipe too.

use comfy_table::{CellAlignment, presets};
use console::style;

pub struct Table {
    inner: comfy_table::Table,
    right_aligned: Vec<usize>,
}

impl Table {
    /// A heading that starts with `>` aligns its column to the right.
    pub fn new(headings: impl IntoIterator<Item = impl AsRef<str>>) -> Table {
        let headings: Vec<String> = headings.into_iter().map(|heading| heading.as_ref().to_owned()).collect();
        let mut inner = comfy_table::Table::new();
        inner.load_style(presets::NOTHING);
        inner.set_header(
            headings.iter().map(|heading| style(heading.trim_start_matches('>')).bold().to_string()),
        );
        Table {
            inner,
            right_aligned: (0..headings.len()).filter(|&index| headings[index].starts_with('>')).collect(),
        }
    }

    pub fn row(&mut self, cells: impl IntoIterator<Item = String>) {
        self.inner.add_row(cells);
    }

    /// The heading and then each row, if no cell has a line break.
    pub fn lines(mut self) -> Vec<String> {
        for (index, column) in self.inner.column_iter_mut().enumerate() {
            column.set_padding((0, 2));
            if self.right_aligned.contains(&index) {
                column.set_cell_alignment(CellAlignment::Right);
            }
        }
        self.inner.lines().map(|line| line.trim_end().to_owned() + "\n").collect()
    }

    pub fn text(self) -> String {
        self.lines().concat()
    }
}
