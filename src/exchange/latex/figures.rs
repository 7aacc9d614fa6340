//! Pictures, the floats that hold them, and boxes that stand beside each other.

use regex::regex;

use super::document::{Block, Piece};
use super::files::drawing_of;
use super::lexer::Kind;
use super::reader::{Ending, LINE_WIDTH, Reader};
use super::source::{Converted, Dialect};
use super::symbols::{is_among, settings};
use crate::statement::media_type;
use crate::store::{extension, normalized};

/// In centimetres.
const PAGE_HEIGHT: f64 = 24.0;
const SMALLEST: f64 = 0.1;
/// Options of `\includegraphics` that show the whole picture as it is.
const HARMLESS_OPTIONS: &str = "keepaspectratio natwidth natheight";

/// None unless it is a plain length, such as `3cm` or `0.5\linewidth`.
pub fn centimetres(length: &str, line_width: f64) -> Option<f64> {
    let parts = regex!(r"^(-?[0-9]*\.?[0-9]*) *(\\?[a-z]+)$").captures(length)?;
    let unit = match &parts[2] {
        "cm" => 1.0,
        "mm" => 0.1,
        "in" => 2.54,
        "pt" | "bp" | "px" => 2.54 / 72.0,
        "em" => 0.39,
        "ex" => 0.17,
        "\\textwidth" | "\\linewidth" | "\\columnwidth" | "\\hsize" => line_width,
        "\\textheight" => PAGE_HEIGHT,
        _ => return None,
    };
    Some(unit * if parts[1].is_empty() { 1.0 } else { parts[1].parse().ok()? })
}

impl Reader<'_> {
    pub fn picture(&mut self) -> Converted<()> {
        let (options, name) = (self.input.options()?, self.input.word()?.replace(['{', '}', '"'], ""));
        let (mut width, mut height, mut scale) = (None, None, 1.0);
        for (key, value) in settings(&options) {
            let length = centimetres(value, self.settings.line_width).filter(|length| *length >= SMALLEST);
            match (key, value.parse::<f64>()) {
                ("width", _) => width = length.map(|width| width.min(LINE_WIDTH)),
                ("height", _) => height = length.map(|height| height.min(PAGE_HEIGHT)),
                ("scale", Ok(factor)) if factor > 0.0 => scale = factor,
                _ if is_among(HARMLESS_OPTIONS, key) => {}
                _ => return self.stop(format!("the picture {name} has the option `{key}`")),
            }
        }
        let path = self.picture_file(&name)?;
        if extension(&path) != "pdf" {
            return self.add(Piece::Picture { path, width, height });
        }
        let (path, own_width) = (self.source.draw)(&path)
            .or_else(|reason| self.stop(format!("the picture {path} cannot be drawn: {reason}")))?;
        let width = width.or(height.is_none().then(|| (own_width * scale).clamp(SMALLEST, LINE_WIDTH)));
        self.add(Piece::Picture { path, width, height })
    }

    fn picture_file(&self, name: &str) -> Converted<String> {
        let folders = [""].into_iter().chain(self.picture_folders.iter().map(String::as_str));
        let paths = folders.filter_map(|folder| normalized(&format!("{folder}{name}")));
        // Where a source leaves out the extension, Kattis's web pages and pdfLaTeX each have their order.
        let kinds = match self.source.dialect {
            Dialect::Kattis => ["png", "jpg", "jpeg", "pdf", "eps"],
            _ => ["pdf", "png", "jpg", "jpeg", "eps"],
        };
        let with_kinds =
            |path: String| [path.clone()].into_iter().chain(kinds.map(|kind| format!("{path}.{kind}")));
        match paths.flat_map(with_kinds).find(|path| self.input.folder.has(path)) {
            Some(path) if media_type(&path).is_some() || extension(&path) == "pdf" => Ok(path),
            Some(path) => self.stop(format!("the picture {path} is no PNG, JPEG, SVG or PDF file")),
            None if self.input.folder.has(&drawing_of(name)) => {
                self.stop(format!("the picture {name} is missing; draw it with Asymptote, and import again"))
            }
            None => self.stop(format!("the picture {name} is not in the statement's folder")),
        }
    }

    /// It stands where the source has it.
    pub fn float(&mut self, name: &str) -> Converted<()> {
        self.input.skip_arguments(if name.starts_with("wrap") { "[{[{" } else { "[" })?;
        self.settings.float = Some(if name.contains("figure") { "figure" } else { "table" });
        self.settings.style = Default::default();
        self.counters.remove("subfigure");
        self.paragraphs(&Ending::Environment(name.into()), name.starts_with("wrap"))
    }

    pub fn caption(&mut self) -> Converted<()> {
        let is_numbered = !self.input.take("*");
        self.input.optional()?;
        let text = self.input.argument()?;
        let start = match self.settings.float {
            _ if !is_numbered => String::new(),
            None => return self.stop("`\\caption` stands in no figure or table"),
            Some("subfigure") => {
                let Some(letter) = ('a'..='z').nth(self.step("subfigure") - 1) else {
                    return self.stop("a figure has more parts than there are letters");
                };
                self.settings.number = None;
                format!("({letter}) ")
            }
            Some(float) => {
                let number = self.step(float);
                self.settings.number = Some(number.to_string());
                format!("\\{float}name~{number}{}", if text.is_empty() { "" } else { ": " })
            }
        };
        self.end_paragraph();
        let tokens = [
            self.input.tokens_of(&format!("\\centering {start}"))?,
            text,
            vec![self.input.token(Kind::EmptyLine)],
        ];
        self.group(tokens.concat(), |_| {})
    }

    /// `minipage` or `subfigure`. It joins the box before it, if the line has room for both.
    pub fn side_box(&mut self, name: &str) -> Converted<()> {
        self.input.skip_arguments("[[[")?;
        let room = self.settings.line_width;
        let width = centimetres(&self.input.word()?, room).unwrap_or(room);
        let joined = self.flow.row_width.map(|taken| taken + width).filter(|both| *both <= room * 1.05);
        self.end_paragraph();
        (self.settings.line_width, self.settings.is_centered) = (width, false);
        if name == "subfigure" {
            self.settings.float = Some("subfigure");
        }
        let (blocks, ()) = self.nested(|reader| reader.run_to(&Ending::Environment(name.into())))?;
        match self.flow.blocks.last_mut() {
            Some(Block::Row(boxes)) if joined.is_some() => boxes.push(blocks),
            _ => self.block(Block::Row(vec![blocks]))?,
        }
        self.flow.row_width = joined.or(Some(width));
        Ok(())
    }
}
