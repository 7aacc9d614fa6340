//! Plain text and Markdown as LaTeX.

use pulldown_cmark::{Event, HeadingLevel, Options, Parser, Tag, TagEnd};

/// TeX refuses control characters, or takes them for commands.
fn without_controls(text: &str) -> String {
    text.chars().filter(|&letter| !letter.is_control() || "\n\t".contains(letter)).collect()
}

pub fn escaped(text: &str) -> String {
    let letter = |letter: char| match letter {
        '\\' => "\\textbackslash{}".to_owned(),
        '^' => "\\textasciicircum{}".to_owned(),
        '~' => "\\textasciitilde{}".to_owned(),
        '<' => "\\textless{}".to_owned(),
        '>' => "\\textgreater{}".to_owned(),
        '#' | '$' | '%' | '&' | '_' | '{' | '}' => format!("\\{letter}"),
        _ => letter.to_string(),
    };
    without_controls(text).chars().map(letter).collect()
}

pub fn has_pictures(markdown: &str) -> bool {
    Parser::new(markdown).any(|event| matches!(event, Event::Start(Tag::Image { .. })))
}

/// A first heading of the top level is left out, since the judge prints the title itself.
pub fn from_markdown(markdown: &str) -> String {
    let (mut text, mut is_code, mut is_first_cell, mut headings) = (String::new(), false, true, 0);
    let mut events = Parser::new_ext(markdown, Options::ENABLE_TABLES | Options::ENABLE_MATH);
    while let Some(event) = events.next() {
        headings += usize::from(matches!(event, Event::Start(Tag::Heading { .. })));
        let piece = match &event {
            Event::Start(Tag::Heading { level: HeadingLevel::H1, .. }) if headings == 1 => {
                events.find(|event| matches!(event, Event::End(TagEnd::Heading(_))));
                continue;
            }
            Event::Start(Tag::Heading { .. }) => "\\section*{".to_owned(),
            Event::Start(Tag::Emphasis) => "\\emph{".to_owned(),
            Event::Start(Tag::Strong) => "\\textbf{".to_owned(),
            Event::Start(Tag::List(Some(_))) => "\\begin{enumerate}\n".to_owned(),
            Event::Start(Tag::List(None)) => "\\begin{itemize}\n".to_owned(),
            Event::Start(Tag::Item) => "\n\\item{} ".to_owned(),
            Event::Start(Tag::CodeBlock(_)) => "\\begin{verbatim}\n".to_owned(),
            Event::Start(Tag::Table(columns)) => {
                format!("\\begin{{tabular}}{{{}}}\n", "l".repeat(columns.len()))
            }
            Event::Start(Tag::TableCell) if !is_first_cell => " & ".to_owned(),
            Event::End(TagEnd::Heading(_)) => "}\n\n".to_owned(),
            Event::End(TagEnd::Emphasis | TagEnd::Strong) => "}".to_owned(),
            Event::End(TagEnd::List(true)) => "\n\\end{enumerate}\n\n".to_owned(),
            Event::End(TagEnd::List(false)) => "\n\\end{itemize}\n\n".to_owned(),
            Event::End(TagEnd::CodeBlock) => "\\end{verbatim}\n\n".to_owned(),
            Event::End(TagEnd::Table) => "\\end{tabular}\n\n".to_owned(),
            Event::End(TagEnd::TableHead | TagEnd::TableRow) => " \\\\\n".to_owned(),
            Event::End(TagEnd::Paragraph) | Event::HardBreak => "\n\n".to_owned(),
            Event::SoftBreak => "\n".to_owned(),
            Event::Text(words) if is_code => words.to_string(),
            Event::Text(words) | Event::Html(words) | Event::InlineHtml(words) => escaped(words),
            Event::Code(words) => format!("\\texttt{{{}}}", escaped(words)),
            Event::InlineMath(formula) => format!("${formula}$"),
            Event::DisplayMath(formula) => format!("\\[{formula}\\]"),
            _ => String::new(),
        };
        is_code =
            matches!(event, Event::Start(Tag::CodeBlock(_))) || (is_code && matches!(event, Event::Text(_)));
        is_first_cell = matches!(event, Event::Start(Tag::TableHead | Tag::TableRow));
        text += &piece;
    }
    without_controls(&text)
}
