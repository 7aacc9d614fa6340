//! Environments, and blocks of code.

use super::document::Block;
use super::lexer::Kind;
use super::reader::{Ending, Reader};
use super::source::{Converted, Dialect};
use super::symbols::{is_among, settings};

/// Options that change only how a listing looks. Others choose its lines, number them, or read LaTeX within it.
const LOOKS_OF_LISTING: &str = "language basicstyle keywordstyle commentstyle stringstyle identifierstyle frame \
    backgroundcolor rulecolor tabsize breaklines showstringspaces columns keepspaces aboveskip belowskip xleftmargin \
    xrightmargin fontsize upquote morekeywords inputencoding extendedchars";
const SIZES: &str = "tiny scriptsize footnotesize small normalsize large Large LARGE huge Huge";

impl Reader<'_> {
    /// After its `\begin`, within its group.
    pub fn environment(&mut self, name: &str) -> Converted<()> {
        let end = Ending::Environment(name.into());
        if let Some(begin) = self.input.meaning(&format!("begin {name}")) {
            self.input.call(&begin)?;
            return self.run_to(&end);
        }
        let has_olymp = self.source.dialect != Dialect::Kattis;
        match name {
            "document" | "samepage" | "sloppypar" => self.run_to(&end),
            _ if is_among(SIZES, name) => self.run_to(&end),
            "center" | "centering" | "flushleft" | "flushright" => {
                self.paragraphs(&end, name.starts_with("center"))
            }
            "multicols" => {
                self.input.argument()?;
                self.paragraphs(&end, false)
            }
            "quote" | "quotation" | "framed" | "mdframed" => self.quote(name),
            "itemize" | "enumerate" | "description" | "list" => self.list(name),
            "tabular" | "tabular*" | "tabularx" | "longtable" => self.table(name),
            "figure" | "figure*" | "wrapfigure" | "table" | "table*" | "wraptable" => self.float(name),
            "minipage" | "subfigure" => self.side_box(name),
            "math" | "displaymath" => self.formula_until(&Kind::End(name.into()), name != "math"),
            _ if is_among("equation align gather eqnarray", name.trim_end_matches('*')) => {
                self.equations(name)
            }
            "example" | "examplewide" if has_olymp => self.examples(name),
            "solution" if self.source.dialect == Dialect::Cms => {
                self.document.has_solution = true;
                self.input.tokens_until(&Kind::End(name.into())).map(drop)
            }
            _ => self.unknown(Kind::Begin(name.into())),
        }
    }

    pub fn paragraphs(&mut self, end: &Ending, is_centered: bool) -> Converted<()> {
        self.end_paragraph();
        self.settings.is_centered = is_centered;
        self.run_to(end)?;
        self.end_paragraph();
        Ok(())
    }

    fn quote(&mut self, name: &str) -> Converted<()> {
        if name == "mdframed" && self.input.options()?.contains("title") {
            return self.stop("`mdframed` has a title");
        }
        let (blocks, ()) = self.nested(|reader| reader.run_to(&Ending::Environment(name.into())))?;
        self.block(Block::Quote(blocks))
    }

    pub fn listing(&mut self, options: &str, code: &str) -> Converted<()> {
        let options = format!("{},{options}", self.listing_options);
        if let Some((key, _)) = settings(&options).iter().find(|(key, _)| !is_among(LOOKS_OF_LISTING, key)) {
            return self.stop(format!("a listing has the option `{key}`"));
        }
        self.require_printable(code)?;
        self.block(Block::Code(code.trim_end().to_owned()))
    }

    pub fn listing_in_file(&mut self) -> Converted<()> {
        let (options, name) = (self.input.options()?, self.input.word()?);
        let code = self.input.file_text(&name)?;
        self.listing(&options, &code)
    }
}
