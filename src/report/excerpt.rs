//! Inputs and outputs on a terminal.

use console::style;

use crate::diagnostic::counted;
use crate::judge::Excerpt;

/// With line numbers where they help, and `>` before the line that differs.
pub fn block(title: &str, excerpt: &Excerpt) -> String {
    let last = excerpt.first_line + excerpt.lines.len() as u64;
    let is_numbered = excerpt.mark.is_some() || excerpt.first_line > 1;
    let gutter = |index: usize, sign: char| match is_numbered {
        true => {
            let (number, width) = (excerpt.first_line + index as u64, last.to_string().len());
            format!("  {} {}", style(sign).red().bold(), style(format!("{number:>width$} | ")).dim())
        }
        false => "    ".to_owned(),
    };
    let mut text = format!("  {}\n", style(title).bold());
    for (index, line) in excerpt.lines.iter().enumerate() {
        text += &match excerpt.marked(index) {
            Some([before, word, after]) => {
                format!("{}{before}{}{after}\n", gutter(index, '>'), style(word).red().bold())
            }
            None => format!("{}{line}\n", gutter(index, ' ')),
        };
    }
    if excerpt.is_marked_at_end() {
        text += &format!("{}[the end]\n", gutter(excerpt.lines.len(), '>'));
    } else if excerpt.lines.is_empty() {
        text += "    [nothing]\n";
    }
    if excerpt.lines_after > 0 {
        text += &format!("    [{} more]\n", counted(excerpt.lines_after as usize, "line"));
    }
    text
}
