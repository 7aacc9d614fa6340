//! The examples that a statement prints.

use super::document::{Block, Example, ExampleContent, plain_text};
use super::lexer::{Kind, Token};
use super::reader::Reader;
use super::source::Converted;
use super::symbols;

impl Reader<'_> {
    /// The next of those that the judge adds.
    pub fn judges_examples(&mut self, most: usize) -> Converted<()> {
        let shown = self.counters.entry("example").or_default();
        let examples: Vec<Example> = self.source.examples.iter().skip(*shown).take(most).cloned().collect();
        *shown += examples.len();
        if examples.is_empty() { Ok(()) } else { self.block(Block::Examples(examples)) }
    }

    /// The environment `example` of Polygon and of the Italian class.
    pub fn examples(&mut self, name: &str) -> Converted<()> {
        self.input.optional()?;
        let headings = [self.heading_of_side("input")?, self.heading_of_side("output")?];
        let mut examples = Vec::new();
        loop {
            let sides = match self.input.next()?.map(|token| token.kind) {
                Some(Kind::End(own)) if *own == *name => return self.block(Block::Examples(examples)),
                Some(Kind::Space | Kind::LineEnd | Kind::EmptyLine) => continue,
                Some(kind) if kind.is_command("exmp") => [self.typed_side()?, self.typed_side()?],
                Some(kind) if kind.is_command("exmpfile") => {
                    self.input.optional()?;
                    [self.side_in_file()?, self.side_in_file()?]
                }
                _ => return self.stop(format!("`{name}` holds more than `\\exmp` and `\\exmpfile`")),
            };
            sides.iter().try_for_each(|side| self.require_printable(side))?;
            examples.push(Example { headings: headings.clone(), content: ExampleContent::Sides(sides) });
        }
    }

    fn heading_of_side(&mut self, side: &str) -> Converted<String> {
        let tokens = self.input.tokens_of(&format!("\\makeatletter\\this@{side}filename"))?;
        Ok(plain_text(&self.line_of(tokens, "an example's heading")?).unwrap_or_else(|| side.to_owned()))
    }

    fn side_in_file(&mut self) -> Converted<String> {
        let name = self.input.word()?;
        self.input.file_text(&name)
    }

    /// Its spaces and the ends of its lines are printed.
    fn typed_side(&mut self) -> Converted<String> {
        let mut tokens = self.input.argument()?;
        tokens.push(self.input.token(Kind::End("exmp".into())));
        self.input.insert(tokens)?;
        let mut text = String::new();
        while let Some(Token { kind, .. }) = self.input.next()? {
            match &kind {
                Kind::End(name) if &**name == "exmp" => break,
                Kind::Open | Kind::Close => {}
                Kind::Space | Kind::Letter('~') => text.push(' '),
                Kind::LineEnd | Kind::EmptyLine => text.push('\n'),
                Kind::Letter(letter) if !"$&#^_".contains(*letter) => text.push(*letter),
                Kind::Code(code) => text += code,
                Kind::Command(name) if &**name == "verbatiminput" => text += &self.side_in_file()?,
                Kind::Command(name) if symbols::symbol(name).is_some() => text.extend(symbols::symbol(name)),
                _ => return self.unknown(kind),
            }
        }
        Ok(text.strip_prefix('\n').unwrap_or(&text).to_owned())
    }
}
