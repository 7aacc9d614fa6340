//! Errors, warnings and notes, laid out as rustc does.

use annotate_snippets::{AnnotationKind, Group, Renderer, Snippet, Title};

use super::wording::{and_more, safe};
use crate::diagnostic::{Diagnostic, printable};

const MOST_SHOWN: usize = 10;
const FIRST_LINES: usize = 40;
const LAST_LINES: usize = 8;
/// A `Place` is cut to size already.
const WIDEST_EXCERPT: usize = 1000;

#[derive(Clone, Copy, PartialEq)]
pub enum Stream {
    Out,
    Error,
}

pub fn render(diagnostic: &Diagnostic, stream: Stream) -> String {
    render_coded(diagnostic, None, stream)
}

/// The code stands in brackets after the level.
pub fn render_coded(diagnostic: &Diagnostic, code: Option<&str>, stream: Stream) -> String {
    use annotate_snippets::Level as Label;

    use crate::diagnostic::Level;
    let label = match diagnostic.level {
        Level::Error => Label::ERROR,
        Level::Warning => Label::WARNING,
        Level::Note => Label::NOTE,
    };
    let title = label.primary_title(safe(&diagnostic.message));
    let mut group = Group::with_title(code.into_iter().fold(title, Title::id));
    let mut origins = [String::new(), String::new()];
    if let Some(place) = &diagnostic.place {
        let [before, marked, after] = [&place.before, &place.marked, &place.after].map(|part| safe(part));
        let (file, line) = (safe(&place.file), place.line);
        // The excerpt may lack the start of its line, so the library's own column is corrected below.
        origins = [before.chars().count() as u64 + 1, place.column]
            .map(|column| format!(" {file}:{line}:{column}\n"));
        let excerpt = Snippet::source(format!("{before}{marked}{after}"))
            .path(file)
            .line_start(line as usize)
            .annotation(AnnotationKind::Primary.span(before.len()..before.len() + marked.len()));
        group = group.element(excerpt);
    }
    if !diagnostic.output.is_empty() {
        group = group.element(Label::NOTE.no_name().message(shortened(&diagnostic.output)));
    }
    for (index, line) in diagnostic.help.lines().enumerate() {
        group = group.element(if index == 0 { Label::HELP } else { Label::NOTE }.message(safe(line)));
    }
    let has_colors = match stream {
        Stream::Out => console::colors_enabled(),
        Stream::Error => console::colors_enabled_stderr(),
    };
    let renderer = if has_colors { Renderer::styled() } else { Renderer::plain() };
    renderer.term_width(WIDEST_EXCERPT).render(&[group]).replacen(&origins[0], &origins[1], 1) + "\n"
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
