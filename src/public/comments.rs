//! Takes what authors write for each other out of texts and pictures.

use std::ops::Range;
use std::sync::LazyLock;

use pulldown_cmark::{Event, Options, Parser, Tag};
use regex::bytes::{Captures, Regex, regex};

/// Each makes the text be parsed again, since it may hold a mark of code.
const MOST_COMMENTS: usize = 2000;
const OPENING: &str = "<!--";
const CLOSING: &str = "-->";
const EDITORS_NAMESPACES: [&str; 3] = ["inkscape.org", "sodipodi", "ns.adobe.com"];

/// Markdown without its comments.
pub struct Uncommented {
    pub text: String,
    /// Where a comment starts that has no end, or that is one too many. All from there on is left out.
    pub unclosed: Option<usize>,
    /// For each comment, its place in `text` and its length.
    cuts: Vec<(usize, usize)>,
}

impl Uncommented {
    /// A comment runs to its end through blocks, cells and formulas. In code it is text.
    pub fn of(markdown: &str) -> Uncommented {
        let mut result = Uncommented { text: markdown.to_owned(), unclosed: None, cuts: Vec::new() };
        while let Some(start) = first_comment(&result.text, result.cuts.last().map_or(0, |cut| cut.0)) {
            let end = result.text[start + 2..].find(CLOSING).map(|at| start + 2 + at + CLOSING.len());
            let Some(end) = end.filter(|_| result.cuts.len() < MOST_COMMENTS) else {
                result.unclosed = Some(start);
                result.text.truncate(start);
                break;
            };
            result.text.replace_range(start..end, "");
            result.cuts.push((start, end - start));
        }
        result
    }

    /// The same place in the text as it was written.
    pub fn original(&self, range: Range<usize>) -> Range<usize> {
        let cut_before = |limit: usize| {
            self.cuts.iter().filter(|(at, _)| *at < limit).map(|(_, length)| length).sum::<usize>()
        };
        let start = range.start + cut_before(range.start + 1);
        start..start.max(range.end + cut_before(range.end))
    }
}

fn first_comment(markdown: &str, from: usize) -> Option<usize> {
    let starts = markdown[from..].match_indices(OPENING).map(|(at, _)| from + at);
    let mut starts = starts.filter(|&at| !markdown[..at].ends_with('\\')).peekable();
    starts.peek()?;
    let events = Parser::new_ext(markdown, Options::ENABLE_TABLES | Options::ENABLE_MATH).into_offset_iter();
    let code = events.filter(|(event, _)| matches!(event, Event::Code(_) | Event::Start(Tag::CodeBlock(_))));
    let code: Vec<Range<usize>> = code.map(|(_, range)| range).collect();
    starts.find(|at| {
        let next = code.partition_point(|range| range.end <= *at);
        !code.get(next).is_some_and(|range| range.contains(at))
    })
}

pub fn html_without_comments(html: &[u8]) -> Vec<u8> {
    let comment = regex!(r"(?s-u)<!--.*?(?:-->|\z)");
    comment.replace_all(html, &b""[..]).into_owned()
}

/// A comment's `%` stays, since it joins lines. It works on bytes, since old sources are seldom UTF-8.
pub fn tex_without_comments(tex: &[u8]) -> Vec<u8> {
    static PART: LazyLock<Regex> = LazyLock::new(|| {
        let kept = [
            r"\\begin\{(?:[vV]erbatim|lstlisting|minted|alltt)\*?\}.*?\\end\{(?:[vV]erbatim|lstlisting|minted|alltt)\*?\}",
            r"\\(?:url|href)\{[^}]*\}",
            r"\\verb\*?(?:\|[^|\n]*\||![^!\n]*!|\+[^+\n]*\+)",
            // Kattis reads the task's name from this line.
            r"%% ?plainproblemname:[^\n]*",
        ];
        let hidden = r"\\begin\{comment\}.*?\\end\{comment\}";
        let pattern = format!(
            r"(?s-u){}|(?<hidden>{hidden})|(?<last>\\end\{{document\}}).*|\\.|(?<sign>%)[^\n]*",
            kept.join("|")
        );
        Regex::new(&pattern).expect("it is a valid pattern")
    });
    let shown = |part: &Captures| match (part.name("sign"), part.name("last")) {
        _ if part.name("hidden").is_some() => Vec::new(),
        (Some(_), _) => b"%".to_vec(),
        (_, Some(last)) => [last.as_bytes(), b"\n"].concat(),
        _ => part[0].to_vec(),
    };
    without_false_branches(&PART.replace_all(tex, shown))
}

/// Also without the solution that an Italian statement may hold, which runs from `\Solution` to the file's end.
pub fn tex_for_contestants(tex: &[u8]) -> Vec<u8> {
    let solution = regex!(
        r"(?ms-u)\\begin\{solution\}.*?\\end\{solution\}|^[ \t]*\\Solution\b.*?(?<last>\\end\{document\}|\z)"
    );
    solution.replace_all(&tex_without_comments(tex), &b"$last"[..]).into_owned()
}

fn without_false_branches(tex: &[u8]) -> Vec<u8> {
    let command = regex!(r"(?s-u)\\(?:if0|[a-zA-Z]+|.)");
    // These only look like conditions, and have no `\fi`.
    const OTHERS: [&[u8]; 2] = [br"\iff", br"\ifthenelse"];
    let (mut shown, mut done, mut depth) = (Vec::new(), 0, 0);
    for found in command.find_iter(tex) {
        match (found.as_bytes(), depth) {
            (br"\iffalse" | br"\if0", 0) => {
                shown.extend(&tex[done..found.start()]);
                depth = 1;
            }
            (br"\else", 1) => {
                shown.extend(br"\iffalse");
                (done, depth) = (found.start(), 0);
            }
            (br"\fi", 1..) => (done, depth) = (found.end(), depth - 1),
            (name, 1..) if name.starts_with(br"\if") && !OTHERS.contains(&name) => depth += 1,
            _ => {}
        }
    }
    if depth == 0 { [&shown, &tex[done..]].concat() } else { shown }
}

/// Without comments, descriptions, hidden layers, and what an editor keeps for itself.
pub fn svg_without_notes(svg: &str) -> Result<String, roxmltree::Error> {
    let css_comment = regex!(r"(?s)/\*[^\]]*?\*/");
    let options = roxmltree::ParsingOptions { allow_dtd: true, ..Default::default() };
    let document = roxmltree::Document::parse_with_options(svg, options)?;
    let is_editors = |namespace: Option<&str>| {
        namespace.is_some_and(|own| EDITORS_NAMESPACES.iter().any(|name| own.contains(name)))
    };
    let mut cuts: Vec<Range<usize>> = Vec::new();
    for node in document.descendants() {
        let is_hidden = node.attribute("display") == Some("none")
            || node.attribute("style").is_some_and(|style| style.replace(' ', "").contains("display:none"));
        // A hidden part may be drawn elsewhere, by its id.
        let is_used = |part: roxmltree::Node| {
            part.attribute("id")
                .is_some_and(|id| ['"', '\'', ')'].iter().any(|end| svg.contains(&format!("#{id}{end}"))))
        };
        let is_hidden_layer = is_hidden && !node.descendants().any(is_used);
        if node.tag_name().name() == "style" {
            let comments = css_comment.find_iter(svg[node.range()].as_bytes());
            cuts.extend(comments.map(|own| node.range().start + own.start()..node.range().start + own.end()));
        }
        let is_note = ["metadata", "desc", "title"].contains(&node.tag_name().name());
        if node.is_comment()
            || node.is_pi()
            || is_note
            || is_hidden_layer
            || is_editors(node.tag_name().namespace())
        {
            cuts.push(node.range());
        }
        // draw.io keeps the whole diagram, with all its pages, in `content`.
        let attributes =
            node.attributes().filter(|own| is_editors(own.namespace()) || own.name() == "content");
        cuts.extend(attributes.map(|own| own.range()));
    }
    cuts.sort_by_key(|cut| cut.start);
    let (mut shown, mut done) = (String::new(), 0);
    for cut in cuts {
        shown += &svg[done..cut.start.max(done)];
        done = done.max(cut.end);
    }
    Ok(shown + &svg[done..])
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_comment_ends_only_at_its_mark_and_code_has_none() {
        for (written, shown) in [
            ("a <!-- x\n\ny --> b", "a  b"),
            ("$a <!-- x --> + b$", "$a  + b$"),
            ("a <!-- ` --> b <!-- x --> `c`", "a  b  `c`"),
            ("`<!--` a `-->`\n\n```\n<!-- x -->\n```\n", "`<!--` a `-->`\n\n```\n<!-- x -->\n```\n"),
        ] {
            assert_eq!(Uncommented::of(written).text, shown);
        }
        let cut = Uncommented::of("a<!--x-->bc<!-- open");
        assert_eq!((&*cut.text, cut.unclosed, cut.original(1..2)), ("abc", Some(3), 9..10));
    }

    #[test]
    fn latex_keeps_what_is_printed() {
        let written = r"5\% a% no
\\% no
\url{a%20b} \verb|%| \iffalse \ifx a b \fi no \fi b\begin{comment}no\end{comment}
\end{document} no";
        let shown = "5\\% a%\n\\\\%\n\\url{a%20b} \\verb|%|  b\n\\end{document}\n";
        assert_eq!(String::from_utf8(tex_without_comments(written.as_bytes())).unwrap(), shown);
    }

    #[test]
    fn a_picture_keeps_what_is_drawn() {
        let written = r#"<!-- no --><svg xmlns:i="http://www.inkscape.org/x" i:label="no" content="no"><desc>no</desc><g i:groupmode="layer" style="display:none"><text>no</text></g><text>yes</text></svg>"#;
        let shown = r#"<svg xmlns:i="http://www.inkscape.org/x"  ><text>yes</text></svg>"#;
        assert_eq!(svg_without_notes(written).unwrap(), shown);
    }
}
