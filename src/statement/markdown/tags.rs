//! The few HTML tags that statements use. Any other tag, attribute or style is refused, since it might hide text.

use std::collections::BTreeMap;

use html5gum::{Token, Tokenizer};
use regex::regex;

use crate::statement::node::{Node, TextStyle};
use crate::statement::picture::PictureSize;

const KNOWN: &str = "statements know img, br, hr, pre, code, b, i, u, sub, sup, a, span, p, div, center and figure; \
                     a plain `<` is written `\\<`, or within a formula or code";
const CODE: [&str; 5] = ["pre", "code", "tt", "kbd", "samp"];
/// Attributes and properties of style that only move or size an element.
const HARMLESS: [&str; 12] = [
    "align",
    "text-align",
    "dir",
    "width",
    "height",
    "max-width",
    "margin",
    "margin-left",
    "margin-right",
    "title",
    "vertical-align",
    "markdown",
];

/// A message and its cure.
type Refusal = (String, String);

pub enum Html {
    /// One with no end tag, or a whole piece of code.
    Node(Node),
    Picture {
        address: String,
        description: String,
        size: PictureSize,
    },
    Start(String, Container),
    End(String),
}

pub enum Container {
    Styled(TextStyle),
    Link(String),
    Plain,
    Block { is_centered: bool },
}

fn text_of(bytes: &[u8]) -> String {
    String::from_utf8_lossy(bytes).into_owned()
}

/// The length and the meaning of the tag that `text` starts with, if it starts with one.
pub fn read(text: &str) -> Option<(usize, Result<Html, Refusal>)> {
    let tag =
        regex!(r#"^</?[A-Za-z][A-Za-z0-9_:-]*(?:[ \t\n](?:[^<>"\n]|"[^"\n]*"|\n[ \t]*[^<>"\n \t])*)?/?>"#)
            .find(text)?;
    let Ok(token) = Tokenizer::new(tag.as_str()).find(|token| !matches!(token, Ok(Token::Error(_))))?;
    match token {
        Token::EndTag(end) => Some((tag.end(), Ok(Html::End(text_of(&end.name))))),
        Token::StartTag(start) => {
            let name = text_of(&start.name);
            let attributes = start.attributes.iter().map(|(key, value)| (text_of(key), text_of(value)));
            let attributes = with_style(attributes.collect());
            if CODE.contains(&name.as_str()) && attributes.keys().all(|key| HARMLESS.contains(&key.as_str()))
            {
                return Some(code(&name, text, tag.end()));
            }
            Some((tag.end(), element(name, attributes)))
        }
        _ => None,
    }
}

/// The properties of `style` count as attributes.
fn with_style(mut attributes: BTreeMap<String, String>) -> BTreeMap<String, String> {
    let style = attributes.remove("style").unwrap_or_default().to_lowercase();
    for property in style.split(';').map(str::trim).filter(|property| !property.is_empty()) {
        let (name, value) = property.split_once(':').unwrap_or((property, ""));
        if (name.trim(), value.trim()) != ("display", "block") {
            attributes.insert(name.trim().to_owned(), value.trim().to_owned());
        }
    }
    attributes
}

fn element(name: String, mut attributes: BTreeMap<String, String>) -> Result<Html, Refusal> {
    let mut take = |key: &str| attributes.remove(key);
    let start = |container| Html::Start(name.clone(), container);
    let html = match name.as_str() {
        "br" => Html::Node(Node::LineBreak),
        "hr" => Html::Node(Node::Rule),
        "img" => Html::Picture {
            address: take("src").unwrap_or_default(),
            description: take("alt").unwrap_or_default(),
            size: PictureSize::of(take("width").or(take("max-width")).as_deref(), take("height").as_deref())?,
        },
        "b" | "strong" => start(Container::Styled(TextStyle::Strong)),
        "i" | "em" | "var" => start(Container::Styled(TextStyle::Emphasis)),
        "u" => start(Container::Styled(TextStyle::Underline)),
        "sub" => start(Container::Styled(TextStyle::Subscript)),
        "sup" => start(Container::Styled(TextStyle::Superscript)),
        "a" => start(Container::Link(take("href").unwrap_or_default())),
        "span" | "bdi" if take("dir").is_some_and(|direction| direction == "ltr") => {
            start(Container::Styled(TextStyle::LeftToRight))
        }
        "span" | "bdi" => start(Container::Plain),
        "center" | "figure" | "figcaption" => start(Container::Block { is_centered: true }),
        "p" | "div" => {
            let side = take("align").or(take("text-align"));
            start(Container::Block {
                is_centered: side.is_some_and(|side| side.eq_ignore_ascii_case("center")),
            })
        }
        _ if CODE.contains(&name.as_str()) => start(Container::Plain),
        _ => return Err((format!("a statement cannot have the tag `<{name}>`"), KNOWN.to_owned())),
    };
    match attributes.keys().find(|key| !HARMLESS.contains(&key.as_str())) {
        Some(key) => {
            let help = "remove it; a plain `<` is written `\\<`, or within a formula or code";
            Err((format!("a statement's `<{name}>` cannot have `{key}`"), help.to_owned()))
        }
        None => Ok(html),
    }
}

/// The whole element, whose start tag is the first `start` bytes of `text`.
fn code(name: &str, text: &str, start: usize) -> (usize, Result<Html, Refusal>) {
    let ends = regex!(r"(?i-u)</(pre|code|tt|kbd|samp)>").captures_iter(text);
    let Some(end) = ends.filter(|end| end[1].eq_ignore_ascii_case(name)).find_map(|end| end.get(0)) else {
        // All the rest is passed over, so that it is not searched again for each such tag.
        return (
            text.len(),
            Err((format!("this `<{name}>` has no end"), format!("end it with `</{name}>`"))),
        );
    };
    let mut code = String::new();
    for Ok(token) in Tokenizer::new(&text[start..end.start()]) {
        match token {
            Token::String(text) => code += &text_of(&text),
            Token::StartTag(tag) if *tag.name == *b"br" => code.push('\n'),
            Token::StartTag(tag) if *tag.name == *b"code" && tag.attributes.is_empty() => {}
            Token::EndTag(tag) if *tag.name == *b"code" => {}
            Token::Error(error) if error.value != html5gum::Error::EofInTag => {}
            _ => {
                let help = "write `<` as `&lt;` there, or use Markdown's backticks";
                return (end.end(), Err((format!("this `<{name}>` holds another tag"), help.to_owned())));
            }
        }
    }
    let node = match name {
        "pre" => Node::CodeBlock(code.strip_prefix('\n').unwrap_or(&code).to_owned()),
        _ => Node::Code(code.replace('\n', " ")),
    };
    (end.end(), Ok(Html::Node(node)))
}
