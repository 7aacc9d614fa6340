//! Aligned columns with no borders, which read well in a pipe too.

use console::{Alignment, measure_text_width, pad_str, style};

pub struct Table {
    alignments: Vec<Alignment>,
    /// The headings first.
    rows: Vec<Vec<String>>,
}

impl Table {
    /// A heading that starts with `>` aligns its column to the right.
    pub fn new(headings: impl IntoIterator<Item = impl AsRef<str>>) -> Table {
        let column = |heading: &str| match heading.strip_prefix('>') {
            Some(name) => (Alignment::Right, style(name).bold().to_string()),
            None => (Alignment::Left, style(heading).bold().to_string()),
        };
        let (alignments, headings) = headings.into_iter().map(|heading| column(heading.as_ref())).unzip();
        Table { alignments, rows: vec![headings] }
    }

    pub fn row(&mut self, cells: impl IntoIterator<Item = String>) {
        self.rows.push(cells.into_iter().collect());
    }

    /// The heading and then each row.
    pub fn lines(self) -> Vec<String> {
        let mut lines = vec![String::new(); self.rows.len()];
        for (column, &alignment) in self.alignments.iter().enumerate() {
            let cells = || self.rows.iter().map(|row| row.get(column).map_or("", String::as_str));
            let width = cells().map(measure_text_width).fold(1, usize::max);
            for (line, cell) in lines.iter_mut().zip(cells()) {
                *line += &format!("{}  ", pad_str(cell, width, alignment, None));
            }
        }
        lines.iter().map(|line| format!("{}\n", line.trim_end())).collect()
    }

    pub fn text(self) -> String {
        self.lines().concat()
    }

    /// With no row, not even the headings.
    pub fn text_unless_empty(self) -> String {
        if self.rows.len() > 1 { self.text() } else { String::new() }
    }
}
