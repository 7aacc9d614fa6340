//! `tabular` and its like.

use regex::regex;

use super::document::{Block, Inline, Piece, Table, plain_text};
use super::figures::centimetres;
use super::lexer::{Kind, Token, written};
use super::reader::{Ending, Reader, Within};
use super::source::Converted;
use super::symbols::is_among;

const MOST_COLUMNS: usize = 100;
const RULES: &str = "hline toprule midrule bottomrule";

/// A column's side, as `l`, `c` or `r`, and its width if it has one.
type Column = (char, Option<f64>);

/// Lines of code in one cell are a block of code.
fn with_code_joined(blocks: Vec<Block>) -> Vec<Block> {
    let code = |block: &Block| match block {
        Block::Paragraph { line, .. } if is_code(line) => plain_text(line),
        _ => None,
    };
    match blocks.iter().map(code).collect::<Option<Vec<String>>>().map(|lines| lines.join("\n")) {
        Some(code) if code.contains('\n') => vec![Block::Code(code)],
        _ => blocks,
    }
}

fn is_code(line: &[Inline]) -> bool {
    line.iter().all(|inline| inline.style.is_code || inline.is_blank())
}

/// A header is set in bold, which would single out a first row of data.
fn may_be_heading(cell: &[Block]) -> bool {
    let has_letter = |inline: &Inline| matches!(&inline.piece, Piece::Text(text) | Piece::Formula(text) if text.contains(char::is_alphabetic));
    cell.iter().all(|block| {
        matches!(block, Block::Paragraph { line, .. } if !is_code(line) && line.iter().any(has_letter))
    })
}

impl Reader<'_> {
    fn columns(&mut self) -> Converted<Vec<Column>> {
        let (mut columns, mut tokens) = (Vec::new(), self.input.argument()?);
        tokens.push(self.input.token(Kind::Close));
        self.input.insert(tokens)?;
        while let Some(Token { kind, .. }) = self.input.next()?.filter(|token| token.kind != Kind::Close) {
            match kind {
                _ if columns.len() > MOST_COLUMNS => {
                    return self.stop(format!("a table has over {MOST_COLUMNS} columns"));
                }
                Kind::Letter('|') | Kind::Space | Kind::LineEnd => {}
                Kind::Letter(side @ ('l' | 'c' | 'r')) => columns.push((side, None)),
                Kind::Letter('X') => columns.push(('l', None)),
                Kind::Letter('p' | 'm' | 'b') => {
                    columns.push(('l', centimetres(&self.input.word()?, self.settings.line_width)))
                }
                Kind::Letter('*') => {
                    let (count, repeated) = (self.input.word()?, self.input.argument()?);
                    let Ok(count) = count.parse::<u8>() else {
                        return self.stop("a table's columns are not plain");
                    };
                    (0..count).try_for_each(|_| self.input.insert(repeated.clone()))?;
                }
                Kind::Letter(sign @ ('@' | '>' | '<' | '!')) => {
                    let put = self.input.word()?;
                    let only_spaces = regex!(
                        r"^(?:\\(?:centering|ragged[a-z]+|arraybackslash|q?quad|[ ,;]|hspace\{[^}]*\}|extracolsep\{[^}]*\})| )*$"
                    );
                    if !only_spaces.is_match(&put) {
                        return self.stop(format!("a table's columns have `{sign}{{{put}}}`"));
                    }
                }
                other => {
                    return self
                        .stop(format!("a table has the column `{}`", written(&[self.input.token(other)])));
                }
            }
        }
        Ok(columns)
    }

    /// Passes over the blanks and the rules before a cell, and returns whether there was a rule.
    fn skip_rules(&mut self) -> Converted<bool> {
        let mut has_rule = false;
        while let Some(token) = self.input.next()? {
            match &token.kind {
                Kind::Command(name) if is_among(RULES, name) => has_rule = true,
                Kind::Command(name) if is_among("endhead addlinespace", name) => {}
                Kind::Space | Kind::LineEnd | Kind::EmptyLine => {}
                _ => return self.input.insert(vec![token]).map(|()| has_rule),
            }
        }
        Ok(has_rule)
    }

    /// How many columns the cell that starts here takes.
    fn span(&mut self) -> Converted<usize> {
        self.skip_rules()?;
        if !self.input.peek().is_some_and(|kind| kind.is_command("multicolumn")) {
            return Ok(1);
        }
        self.input.next_written();
        let count = self.input.word()?;
        self.input.argument()?;
        match count.parse() {
            Ok(count @ 1..=MOST_COLUMNS) => Ok(count),
            _ => self.stop(format!("`\\multicolumn` takes `{count}` columns")),
        }
    }

    /// Markdown joins no cells. A heading is as true of each column under it, but a value may not be.
    fn row(&mut self, columns: &[Column], is_first: bool) -> Converted<(Vec<Vec<Block>>, Ending)> {
        let mut cells = Vec::new();
        loop {
            let span = self.span()?;
            let Some((_, width)) = columns.get(cells.len() + span - 1) else {
                return self.stop("a row has more cells than its table has columns");
            };
            let (blocks, ending) = self.scoped(|reader| {
                reader.settings.line_width = width.unwrap_or(reader.settings.line_width);
                reader.nested(|reader| reader.run(Within::Table))
            })?;
            if !blocks.iter().all(Block::fits_cell) {
                return self.stop("a table's cell holds a list, a table or a heading");
            }
            for _ in 1..span {
                cells.push(match &blocks[..] {
                    [] => Vec::new(),
                    [Block::Paragraph { line, .. }] if is_first && may_be_heading(&blocks) => {
                        vec![Block::Paragraph { line: line.clone(), is_centered: false }]
                    }
                    _ => return self.stop("`\\multicolumn` joins cells below a table's header"),
                });
            }
            cells.push(with_code_joined(blocks));
            if ending != Ending::Cell {
                return Ok((cells, ending));
            }
        }
    }

    pub fn table(&mut self, name: &str) -> Converted<()> {
        self.input.skip_arguments(if is_among("tabular* tabularx", name) { "{[" } else { "[" })?;
        let (columns, mut rows, mut is_first_row_ruled) = (self.columns()?, Vec::new(), false);
        loop {
            is_first_row_ruled |= self.skip_rules()? && rows.len() == 1;
            let (mut cells, ending) = self.row(&columns, rows.is_empty())?;
            if ending == Ending::Row || cells.len() > 1 || !cells[0].is_empty() {
                cells.resize_with(columns.len(), Vec::new);
                rows.push(cells);
            }
            if ending != Ending::Row {
                self.expect(&ending, &Ending::Environment(name.into()))?;
                break;
            }
            self.skip_size_of_break()?;
        }
        // Authors use a table of one column to break a line within a cell, or to frame a text.
        if columns.len() == 1 && !is_first_row_ruled || rows.is_empty() {
            return rows.into_iter().flatten().flatten().try_for_each(|block| self.block(block));
        }
        // Columns that no row reaches take no room in LaTeX.
        let used = rows.iter().filter_map(|row| row.iter().rposition(|cell| !cell.is_empty())).max();
        let has_words =
            rows[0].iter().any(|cell| !cell.is_empty()) && rows[0].iter().all(|cell| may_be_heading(cell));
        let has_header = is_first_row_ruled && rows.len() > 1 && has_words;
        let width = used.filter(|_| has_header).map_or(columns.len(), |last| last + 1);
        rows.iter_mut().for_each(|row| row.truncate(width));
        let columns = columns[..width].iter().map(|(side, _)| *side).collect();
        self.block(Block::Table(Table { columns, has_header, rows }))
    }
}
