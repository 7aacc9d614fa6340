//! A statement as one page that needs no other file.

use base64::Engine;
use minijinja::HtmlEscape;
use pulldown_cmark::Alignment;

use super::compose::Statement;
use super::direction::{isolate_text, words_in_order};
use super::node::{Node, SampleBox, TextStyle, has_header, side};
use super::picture::{Picture, media_type, picture_bytes};
use crate::diagnostic::Result;

/// Starts every page, so that we know a page of ours from a user's file.
pub const SIGNATURE: &str = "<!doctype html>\n<!-- written by olympack -->";
const STYLE: &str = include_str!("page.css");
const POLICY: &str = "default-src 'none'; style-src 'unsafe-inline'; img-src data:";

pub(super) fn page(title: &str, language: &str, direction: &str, body: &str) -> String {
    let title = HtmlEscape(title);
    format!(
        "{SIGNATURE}\n<html lang=\"{language}\" dir=\"{direction}\">\n<meta charset=\"utf-8\">\n\
         <meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n\
         <meta http-equiv=\"Content-Security-Policy\" content=\"{POLICY}\">\n<title>{title}</title>\n<style>\n{STYLE}</style>\n\
         <main>\n{body}</main>\n</html>\n"
    )
}

/// A picture as an address that holds it.
pub(super) fn embedded(name: &str, bytes: &[u8]) -> String {
    let kind = media_type(name).unwrap_or_default();
    format!("data:{kind};base64,{}", base64::prelude::BASE64_STANDARD.encode(bytes))
}

impl Statement<'_> {
    pub fn html(&self) -> Result<String> {
        Ok(page(&self.title, &self.document.language, self.words.direction(), &self.html_body()?))
    }

    pub(super) fn html_body(&self) -> Result<String> {
        let kind = if self.is_editorial {
            format!(" \u{b7} {}", HtmlEscape(&self.words.get("editorial")))
        } else {
            String::new()
        };
        Ok(format!(
            "<header><h1>{}</h1><span>{}{kind}</span></header>\n{}",
            HtmlEscape(&isolate_text(&self.title)),
            self.package.id.to_uppercase(),
            all(self.nodes())?
        ))
    }
}

fn all<'a>(nodes: impl IntoIterator<Item = &'a Node>) -> Result<String> {
    nodes.into_iter().map(one).collect()
}

fn tagged(tag: &str, nodes: &[Node]) -> Result<String> {
    Ok(format!("<{tag}>{}</{}>", all(nodes)?, tag.split(' ').next().unwrap_or(tag)))
}

fn each<T>(items: &[T], write: impl Fn(&T) -> Result<String>) -> Result<String> {
    items.iter().map(write).collect()
}

fn one(node: &Node) -> Result<String> {
    Ok(match node {
        Node::Text(text) => HtmlEscape(text).to_string(),
        Node::Code(code) => format!("<code>{}</code>", HtmlEscape(code)),
        Node::Formula(formula) => formula.mathml(),
        Node::LineBreak => "<br>".to_owned(),
        Node::Styled(style, nodes) => tagged(tag_of(*style), nodes)?,
        Node::Link { address, text } => tagged(&format!("a href=\"{}\"", HtmlEscape(address)), text)?,
        Node::Picture(picture) => image(picture)?,
        Node::Paragraph(nodes) => tagged("p", nodes)? + "\n",
        Node::Centered(nodes) => tagged("p class=\"centered\"", nodes)? + "\n",
        Node::Heading(level, nodes) => tagged(&format!("h{}", (level + 1).min(6)), nodes)? + "\n",
        Node::List { first_number, items } => {
            let items = each(items, |item| tagged("li", item))?;
            first_number.map_or(format!("<ul>{items}</ul>\n"), |first| {
                format!("<ol start=\"{first}\">{items}</ol>\n")
            })
        }
        Node::Quote(nodes) => tagged("blockquote", nodes)? + "\n",
        // A browser drops a line break that comes first.
        Node::CodeBlock(code) => {
            let code = words_in_order(&HtmlEscape(code).to_string(), |word| format!("<bdi>{word}</bdi>"));
            format!("<pre tabindex=\"0\">\n{code}</pre>")
        }
        Node::Table { alignments, rows, is_left_to_right } => {
            let direction = if *is_left_to_right { " dir=\"ltr\"" } else { "" };
            format!("<div class=\"scrolled\" tabindex=\"0\"{direction}>{}</div>\n", table(alignments, rows)?)
        }
        Node::Rule => "<hr>\n".to_owned(),
        Node::Limits(rows) => {
            let pair = |[name, value]: &[Vec<Node>; 2]| {
                Ok(format!("<div>{}{}</div>", tagged("dt", name)?, tagged("dd", value)?))
            };
            format!("<dl class=\"limits\">{}</dl>\n", each(rows, pair)?)
        }
        Node::Layout(lines) => {
            let line = |(depth, nodes): &(usize, Vec<Node>)| {
                tagged(&format!("div style=\"margin-left: {}em\"", 2 * depth), nodes)
            };
            format!("<div class=\"layout\" dir=\"ltr\" tabindex=\"0\">{}</div>\n", each(lines, line)?)
        }
        Node::Sample(sample) => sample_box(sample)?,
    })
}

fn tag_of(style: TextStyle) -> &'static str {
    match style {
        TextStyle::Emphasis => "em",
        TextStyle::Strong => "strong",
        TextStyle::Underline => "u",
        TextStyle::Subscript => "sub",
        TextStyle::Superscript => "sup",
        TextStyle::LeftToRight => "bdi dir=\"ltr\"",
    }
}

fn image(picture: &Picture) -> Result<String> {
    let style = match (picture.size.width, picture.size.height) {
        (None, None) => String::new(),
        (Some(width), None) => format!(" style=\"width: {width}; max-height: none\""),
        (None, Some(height)) => format!(" style=\"height: {height}; max-height: none\""),
        (Some(width), Some(height)) => format!(" style=\"width: {width}; max-height: {height}\""),
    };
    let address = embedded(&picture.name, &picture_bytes(&picture.path)?);
    Ok(format!("<img alt=\"{}\"{style} src=\"{address}\">", HtmlEscape(&picture.description)))
}

fn table(alignments: &[Alignment], rows: &[Vec<Vec<Node>>]) -> Result<String> {
    let mut html = "<table>".to_owned();
    for (index, row) in rows.iter().enumerate().skip(usize::from(!has_header(rows))) {
        html += "<tr>";
        for (cell, alignment) in row.iter().zip(alignments) {
            let tag = if index == 0 { "th" } else { "td" };
            html += &tagged(&format!("{tag} style=\"text-align: {}\"", side(alignment)), cell)?;
        }
        html += "</tr>\n";
    }
    Ok(html + "</table>")
}

fn sample_box(sample: &SampleBox) -> Result<String> {
    let [first, second] =
        sample.headings.each_ref().map(|heading| format!("<th>{}</th>", HtmlEscape(heading)));
    let row = |[left, right]: &[Vec<Node>; 2]| {
        let (left, right) = (tagged("td", left)?, tagged("td", right)?);
        Ok(if sample.is_wide {
            format!("<tr>{left}</tr><tr>{second}</tr><tr>{right}</tr>")
        } else {
            format!("<tr>{left}{right}</tr>")
        })
    };
    let headings = if sample.is_wide { first } else { format!("{first}{second}") };
    let title =
        sample.title.as_ref().map_or(String::new(), |title| format!("<h3>{}</h3>", HtmlEscape(title)));
    let table = format!("<table class=\"sample\"><tr>{headings}</tr>{}</table>", each(&sample.rows, row)?);
    Ok(match &sample.picture {
        Some(picture) => format!(
            "{title}<div class=\"drawn\">{table}<img alt=\"\" src=\"{}\"></div>\n",
            embedded("input.svg", picture.as_bytes())
        ),
        None => format!("{title}{table}\n"),
    })
}
