//! Puts the contents of one Markdown element together: pairs its tags, and splits it into paragraphs at block tags.

use std::ops::Range;

use super::scan::Mistake;
use super::tags::Container;
use crate::statement::node::Node;
use crate::statement::picture::PictureSize;

pub enum Item {
    Node(Node),
    Start(OpenTag),
    End(String, Range<usize>),
    Size(PictureSize, Range<usize>),
}

pub struct OpenTag {
    pub name: String,
    pub container: Container,
    pub range: Range<usize>,
}

/// What lasts from one element to the next.
#[derive(Default)]
pub struct Assembler {
    /// Block tags may enclose many paragraphs.
    open_blocks: Vec<OpenTag>,
    pub mistakes: Vec<Mistake>,
}

#[derive(Default)]
struct Paragraph {
    nodes: Vec<Node>,
    /// Each with the nodes before it.
    open: Vec<(OpenTag, Vec<Node>)>,
}

impl OpenTag {
    fn unclosed(self) -> Mistake {
        let help = format!("end it with `</{}>`; a plain `<` is written `\\<`", self.name);
        Mistake { range: self.range, message: format!("this `<{}>` has no end", self.name), help }
    }
}

fn append(nodes: &mut Vec<Node>, node: Node) {
    match (nodes.last_mut(), node) {
        (Some(Node::Text(text)), Node::Text(more)) => text.push_str(&more),
        (_, node) => nodes.push(node),
    }
}

impl Assembler {
    /// The items as blocks. Only with `may_center` does `<center>` change a paragraph.
    pub fn blocks(&mut self, items: Vec<Item>, may_center: bool) -> Vec<Node> {
        let (mut blocks, mut paragraph) = (Vec::new(), Paragraph::default());
        for item in items {
            match item {
                Item::Node(node) if node.is_block() => {
                    blocks.extend(self.finish(&mut paragraph, may_center).into_iter().chain([node]));
                }
                Item::Node(node) => append(&mut paragraph.nodes, node),
                Item::Start(tag @ OpenTag { container: Container::Block { .. }, .. }) => {
                    blocks.extend(self.finish(&mut paragraph, may_center));
                    self.open_blocks.push(tag);
                }
                Item::Start(tag) => paragraph.open.push((tag, std::mem::take(&mut paragraph.nodes))),
                Item::End(name, _) if self.open_blocks.last().is_some_and(|tag| tag.name == name) => {
                    blocks.extend(self.finish(&mut paragraph, may_center));
                    self.open_blocks.pop();
                }
                Item::End(name, range) => self.close(&mut paragraph, &name, range),
                Item::Size(size, range) => match paragraph.nodes.last_mut() {
                    Some(Node::Picture(picture)) => picture.size = size,
                    _ => self.refuse(
                        range,
                        "this size follows no picture",
                        "put it right after the picture's `)`",
                    ),
                },
            }
        }
        blocks.extend(self.finish(&mut paragraph, may_center));
        blocks
    }

    /// Refuses the block tags that are still open at the end of the source.
    pub fn end(&mut self) {
        self.mistakes.extend(self.open_blocks.drain(..).map(OpenTag::unclosed));
    }

    fn refuse(&mut self, range: Range<usize>, message: impl Into<String>, help: &str) {
        self.mistakes.push(Mistake { range, message: message.into(), help: help.to_owned() });
    }

    fn close(&mut self, paragraph: &mut Paragraph, name: &str, range: Range<usize>) {
        let is_deep = paragraph.open.len() > super::DEEPEST;
        let Some((tag, before)) = paragraph.open.pop_if(|(tag, _)| tag.name == name && !is_deep) else {
            let help = "close tags in the order opposite to their opening, within one paragraph";
            return self.refuse(range, format!("this `</{name}>` closes nothing"), help);
        };
        let within = std::mem::replace(&mut paragraph.nodes, before);
        match tag.container {
            Container::Styled(style) => paragraph.nodes.push(Node::Styled(style, within)),
            Container::Link(address) => {
                let nodes = self.link(address, within, tag.range);
                paragraph.nodes.extend(nodes);
            }
            Container::Plain | Container::Block { .. } => {
                within.into_iter().for_each(|node| append(&mut paragraph.nodes, node))
            }
        }
    }

    /// Contestants can follow no link but one to the web. One within the statement is only its text.
    pub fn link(&mut self, address: String, text: Vec<Node>, range: Range<usize>) -> Vec<Node> {
        if super::is_web_address(&address) {
            return vec![Node::Link { address, text }];
        }
        if !address.starts_with('#') {
            let help = "a link starts with `https://`; write `a[i](x)` as a formula or as code";
            self.refuse(range, format!("this is read as a link to `{address}`, which leads nowhere"), help);
        }
        text
    }

    fn finish(&mut self, paragraph: &mut Paragraph, may_center: bool) -> Option<Node> {
        let Paragraph { nodes: last, open } = std::mem::take(paragraph);
        let mut nodes = Vec::new();
        for (tag, before) in open {
            self.mistakes.push(tag.unclosed());
            nodes.extend(before);
        }
        nodes.extend(last);
        if let Some(Node::Text(text)) = nodes.first_mut() {
            *text = text.trim_start_matches(' ').to_owned();
        }
        if let Some(Node::Text(text)) = nodes.last_mut() {
            *text = text.trim_end_matches(' ').to_owned();
        }
        nodes.retain(|node| !matches!(node, Node::Text(text) if text.is_empty()));
        let is_centering = |tag: &OpenTag| matches!(tag.container, Container::Block { is_centered: true });
        let is_centered =
            matches!(nodes[..], [Node::Picture(_)]) || self.open_blocks.iter().any(is_centering);
        match is_centered && may_center {
            _ if nodes.is_empty() => None,
            true => Some(Node::Centered(nodes)),
            false => Some(Node::Paragraph(nodes)),
        }
    }
}
