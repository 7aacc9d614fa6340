//! Errors, warnings and notes, laid out as rustc does.

use console::{Style, measure_text_width};
use serde_json::{Value, json};

use super::{and_more, safe};
use crate::diagnostic::{Diagnostic, Level, Place, printable};

const MOST_SHOWN: usize = 10;
const FIRST_LINES: usize = 40;
const LAST_LINES: usize = 8;

#[derive(Clone, Copy, PartialEq)]
pub enum Stream {
    Out,
    Error,
}

pub fn render(diagnostic: &Diagnostic, stream: Stream) -> String {
    let base = if stream == Stream::Error { Style::new().for_stderr() } else { Style::new() }.bold();
    let (label, color) = match diagnostic.level {
        Level::Error => ("error", base.clone().red()),
        Level::Warning => ("warning", base.clone().yellow()),
        Level::Note => ("note", base.clone().cyan()),
    };
    let frame = base.clone().blue();
    let mut text = format!("{}: {}\n", color.apply_to(label), base.apply_to(safe(&diagnostic.message)));
    let margin = " ".repeat(diagnostic.place.as_ref().map_or(1, |place| place.line.to_string().len()));
    let bar = frame.apply_to(format!("{margin} |"));
    if let Some(place) = &diagnostic.place {
        let Place { file, line, column, .. } = &**place;
        let [before, marked, after] =
            [&place.before, &place.marked, &place.after].map(|part| safe(part).replace('\t', "    "));
        let carets = color.apply_to("^".repeat(measure_text_width(&marked).max(1)));
        text += &format!("{margin}{} {}:{line}:{column}\n{bar}\n", frame.apply_to("-->"), safe(file));
        text += &format!(
            "{} {before}{marked}{after}\n{bar} {}{carets}\n",
            frame.apply_to(format!("{line} |")),
            " ".repeat(measure_text_width(&before))
        );
    }
    for line in shortened(&diagnostic.output).lines() {
        text += format!("{bar} {line}").trim_end();
        text.push('\n');
    }
    for (index, line) in diagnostic.help.lines().enumerate() {
        text += &format!(
            "{margin} {} {}: {}\n",
            frame.apply_to("="),
            base.apply_to(if index == 0 { "help" } else { "note" }),
            safe(line)
        );
    }
    text
}

/// Another program's words, without their middle if they are long.
pub fn shortened(output: &str) -> String {
    let mut lines: Vec<String> =
        output.lines().map(|line| crate::diagnostic::keep_start(&printable(line.as_bytes()), 400)).collect();
    if lines.len() > FIRST_LINES + LAST_LINES + 1 {
        let middle = FIRST_LINES..lines.len() - LAST_LINES;
        lines.splice(middle.clone(), [format!("[{} lines left out]", middle.len())]);
    }
    lines.join("\n")
}

pub fn render_all(diagnostics: &[Diagnostic]) -> String {
    let mut parts: Vec<String> =
        diagnostics.iter().take(MOST_SHOWN).map(|diagnostic| render(diagnostic, Stream::Error)).collect();
    parts.extend(and_more(diagnostics.len(), MOST_SHOWN));
    parts.join("\n")
}

pub fn json(diagnostic: &Diagnostic) -> Value {
    let place = diagnostic.place.as_deref();
    json!({
        "level": diagnostic.level,
        "message": diagnostic.message,
        "file": place.map(|place| &place.file),
        "line": place.map(|place| place.line),
        "column": place.map(|place| place.column),
        "output": diagnostic.output,
        "help": diagnostic.help,
    })
}
