//! Lists. Markdown has only bullets and numbers, so any other label becomes the start of its item.

use regex::regex;

use super::document::{Block, Inline, Piece};
use super::reader::{Ending, Reader, Within};
use super::source::Converted;
use super::symbols::{is_among, settings};

/// Options of enumitem that change only the spaces.
const SPACING: &str = "nolistsep noitemsep nosep itemsep topsep parsep partopsep leftmargin rightmargin labelsep \
    labelindent labelwidth itemindent align wide";
/// LaTeX's labels at each depth, as enumitem writes them.
const LABELS: [&str; 4] = ["\\arabic*.", "(\\alph*)", "\\roman*.", "\\Alph*."];
const ROMAN: [&str; 12] = ["i", "ii", "iii", "iv", "v", "vi", "vii", "viii", "ix", "x", "xi", "xii"];

/// The number alone, and the whole label. None if the pattern is not plain, or has no sign for this item.
fn label(pattern: &str, number: usize) -> Option<(String, String)> {
    let parts =
        regex!(r"^\{?([(\[]?)\\(arabic|alph|Alph|roman|Roman) ?\*([.):\]]?)\}?$").captures(pattern)?;
    let sign = match parts[2].to_lowercase().as_str() {
        "arabic" => number.to_string(),
        "alph" => ('a'..='z').nth(number - 1)?.to_string(),
        _ => (*ROMAN.get(number - 1)?).to_owned(),
    };
    let sign = if parts[2].starts_with(char::is_uppercase) { sign.to_uppercase() } else { sign };
    let whole = format!("{}{sign}{}", &parts[1], &parts[3]);
    Some((sign, whole))
}

fn is_bullet(label: &[Inline]) -> bool {
    label.iter().all(|inline| match &inline.piece {
        Piece::Text(text) => is_among("• – — ·", text),
        Piece::Formula(latex) => is_among("\\bullet \\blacksquare \\cdot", latex),
        _ => inline.is_blank(),
    })
}

fn with_label(mut label: Vec<Inline>, mut blocks: Vec<Block>) -> Vec<Block> {
    match blocks.first_mut() {
        _ if is_bullet(&label) => {}
        Some(Block::Paragraph { line, .. }) => {
            label.push(Inline::plain(Piece::Space));
            line.splice(..0, label);
        }
        _ => blocks.insert(0, Block::Paragraph { line: label, is_centered: false }),
    }
    blocks
}

impl Reader<'_> {
    /// The pattern of a numbered list's labels.
    fn list_options(&mut self, name: &str) -> Converted<Option<String>> {
        if name == "list" {
            if !self.input.word()?.is_empty() || self.input.word()?.contains("usecounter") {
                return self.stop("`list` has labels of its own");
            }
            return Ok(None);
        }
        let mut pattern = (name == "enumerate").then(|| LABELS[self.settings.enumerations.min(3)].to_owned());
        for (key, value) in settings(&self.input.options()?) {
            match key {
                "label" if pattern.is_some() => pattern = Some(value.to_owned()),
                _ if is_among(SPACING, key) => {}
                _ => return self.stop(format!("`{name}` has the option `{key}`")),
            }
        }
        Ok(pattern)
    }

    pub fn list(&mut self, name: &str) -> Converted<()> {
        self.end_paragraph();
        let pattern = self.list_options(name)?;
        let is_outermost = self.settings.enumerations == 0;
        self.settings.enumerations += usize::from(pattern.is_some());
        self.settings.is_centered = false;
        let (before, mut ending) = self.nested(|reader| reader.run(Within::List))?;
        self.flow.blocks.extend(before);
        let (mut items, mut count, mut is_numbered) = (Vec::new(), 0, pattern.as_deref() == Some(LABELS[0]));
        while ending == Ending::Item {
            let own_label = match (self.input.optional()?, &pattern) {
                (Some(tokens), _) => {
                    is_numbered = false;
                    let mut line = self.line_of(tokens, "an item's label")?;
                    line.iter_mut().for_each(|inline| inline.style.is_bold |= name == "description");
                    line
                }
                (None, Some(pattern)) => {
                    count += 1;
                    let Some((sign, whole)) = label(pattern, count) else {
                        return self.stop(format!("item {count} has the label `{pattern}`"));
                    };
                    self.settings.number = (is_outermost && pattern == LABELS[0]).then_some(sign);
                    vec![Inline::plain(Piece::Text(whole))]
                }
                (None, None) => Vec::new(),
            };
            let blocks;
            (blocks, ending) = self.nested(|reader| reader.run(Within::List))?;
            items.push((own_label, blocks));
        }
        self.expect(&ending, &Ending::Environment(name.into()))?;
        let items = items
            .into_iter()
            .map(|(label, blocks)| if is_numbered { blocks } else { with_label(label, blocks) });
        if name == "list" {
            return items.flatten().try_for_each(|block| self.block(block));
        }
        self.block(Block::List { is_numbered, items: items.collect() })
    }
}
