//! The commands of running text.

use regex::regex;
use unicode_normalization::UnicodeNormalization;

use super::document::{Block, Piece, Style, is_only_pictures, plain_text};
use super::figures::centimetres;
use super::files::{OF_TEX, picture_folders};
use super::lexer::{Kind, Token, written};
use super::reader::Reader;
use super::source::{Converted, Dialect};
use super::symbols::{self, is_among};
use super::{definitions, dialect};
use crate::exchange::spoken;

const CLASSES: &str = "article extarticle scrartcl amsart report";
const EM_SPACE: &str = "\u{2003}";
const CENTIMETRES_IN_EM: f64 = 0.39;
const WIDEST_SPACE: f64 = 12.0;

/// The change that a command such as `\textbf` makes to its argument, or one such as `\bfseries` to all after it.
fn change_of_style(name: &str) -> Option<fn(&mut Style)> {
    Some(match name {
        "textbf" | "bfseries" => |style| style.is_bold = true,
        "textmd" | "mdseries" => |style| style.is_bold = false,
        "textit" | "textsl" | "itshape" | "slshape" => |style| style.is_italic = true,
        "textup" | "upshape" | "scshape" => |style| style.is_italic = false,
        "emph" | "em" => |style| style.is_italic = !style.is_italic,
        "texttt" | "ttfamily" => |style| style.is_code = true,
        "textrm" | "textsf" | "rmfamily" | "sffamily" => |style| style.is_code = false,
        "underline" | "uline" => |style| style.is_underlined = true,
        "textsuperscript" => |style| style.is_raised = true,
        "textsubscript" => |style| style.is_lowered = true,
        "textnormal" | "normalfont" | "rm" | "sf" | "sc" => |style| set_font(style, [false; 3]),
        "bf" => |style| set_font(style, [true, false, false]),
        "it" | "sl" => |style| set_font(style, [false, true, false]),
        "tt" => |style| set_font(style, [false, false, true]),
        _ => return None,
    })
}

fn set_font(style: &mut Style, [is_bold, is_italic, is_code]: [bool; 3]) {
    (style.is_bold, style.is_italic, style.is_code) = (is_bold, is_italic, is_code);
}

impl Reader<'_> {
    pub fn command(&mut self, name: &str) -> Converted<()> {
        if let Some(symbol) = symbols::symbol(name) {
            return self.text(symbol);
        }
        if let Some(mark) = symbols::accent(name) {
            return self.accent(name, mark);
        }
        if let Some(arguments) = symbols::layout_arguments(name) {
            return self.input.skip_arguments(arguments);
        }
        if let Some(change) = change_of_style(name) {
            if name.starts_with("text") || is_among("emph underline uline", name) {
                return self.argument(change);
            }
            change(&mut self.settings.style);
            return Ok(());
        }
        if definitions::read(&mut self.input, name)? || self.spacing(name)? || self.setting(name)? {
            return Ok(());
        }
        match name {
            "(" => self.formula_until(&Kind::Command(")".into()), false),
            "[" => self.formula_until(&Kind::Command("]".into()), true),
            "ensuremath" => self.formula_in_argument(),
            "problemname" => self.title(),
            "section" => self.heading(1),
            "subsection" => self.heading(2),
            "subsubsection" => self.heading(3),
            "paragraph" => self.heading(4),
            "mbox" | "hbox" | "text" | "afterpage" | "frame" => self.argument(|_| {}),
            "makebox" => self.unframed("[["),
            "makecell" | "shortstack" => self.unframed("["),
            "raisebox" => self.raised(),
            "scalebox" => self.scaled(1),
            "resizebox" => self.scaled(2),
            "fbox" | "framebox" => self.framed(),
            "sout" => self.marked("\\sout", "\\cancel"),
            "textcolor" => self.coloured(),
            "url" | "href" => self.link(name),
            "footnote" | "footnotemark" | "footnotetext" => self.footnote(name),
            "includegraphics" => self.picture(),
            "caption" => self.caption(),
            "label" => self.label(),
            "ref" | "eqref" => self.reference(name),
            "input" | "include" => self.input_file(),
            "verbatiminput" | "VerbatimInput" | "lstinputlisting" => self.listing_in_file(),
            "char" | "symbol" => self.letter_by_code(name),
            "num" => self.number(),
            "hrule" | "hrulefill" => self.block(Block::Rule),
            "nextsample" => self.judges_examples(1),
            "remainingsamples" => self.judges_examples(usize::MAX),
            "next@subtask" => {
                let number = self.step("subtask");
                self.text(&number.to_string())
            }
            "Level" | "ding" => self.ornament(name),
            "Solution" if self.source.dialect == Dialect::Cms => {
                self.input.skip_rest_of_file();
                (self.document.has_solution, self.is_past_statement) = (true, true);
                Ok(())
            }
            _ => self.unknown(Kind::Command(name.into())),
        }
    }

    /// Carries out the command, if it makes a space or ends a line.
    fn spacing(&mut self, name: &str) -> Converted<bool> {
        match name {
            " " if self.settings.style.is_code => self.text(" ")?,
            " " | "space" | "hfill" | "hfil" | "enspace" | "enskip" | ";" | ":" => self.space(),
            "," | "thinspace" => self.fixed_space("\u{202f}")?,
            "quad" => self.fixed_space(EM_SPACE)?,
            "qquad" => (0..2).try_for_each(|_| self.fixed_space(EM_SPACE))?,
            "!" => {}
            "hspace" => {
                self.input.take("*");
                let width = centimetres(&self.input.word()?, self.settings.line_width).unwrap_or(0.1);
                match (width / CENTIMETRES_IN_EM).round().min(WIDEST_SPACE) as usize {
                    _ if width <= 0.0 => {}
                    0 => self.space(),
                    ems => (0..ems).try_for_each(|_| self.fixed_space(EM_SPACE))?,
                }
            }
            "phantom" | "hphantom" => self.phantom()?,
            "xspace" => {
                let is_sign = |letter: char| ".,:;!?/-')~".contains(letter);
                match self.input.peek() {
                    Some(Kind::Letter(letter)) if is_sign(*letter) => {}
                    Some(Kind::Open | Kind::Close) => {}
                    _ => self.space(),
                }
            }
            "\\" | "linebreak" | "newline" => {
                if name != "newline" {
                    self.skip_size_of_break()?;
                }
                self.line_break();
            }
            "par" | "smallskip" | "medskip" | "bigskip" | "smallbreak" | "medbreak" | "bigbreak"
            | "vfill" | "newpage" | "clearpage" | "columnbreak" => self.end_paragraph(),
            "vskip" | "hskip" => {
                self.input.skip_length()?;
                if name == "vskip" { self.end_paragraph() } else { self.space() }
            }
            _ => return Ok(false),
        }
        Ok(true)
    }

    /// As in `\\[2mm]`. Other text in brackets is an error in LaTeX, and is printed by the judges' web pages.
    pub fn skip_size_of_break(&mut self) -> Converted<()> {
        self.input.take("*");
        let size = self.input.options()?;
        if size.is_empty() || regex!(r"^[0-4]$|^-?[0-9.]* *(?:pt|mm|cm|in|em|ex|\\[a-z]+)$").is_match(&size) {
            return Ok(());
        }
        self.stop(format!("`[{size}]` follows a line break, and is no length"))
    }

    /// Carries out the command, if it sets something for later.
    fn setting(&mut self, name: &str) -> Converted<bool> {
        match name {
            "centering" | "center" => self.settings.is_centered = true,
            "documentclass" => {
                self.input.optional()?;
                let class = self.input.word()?;
                if !is_among(CLASSES, &class) {
                    return self.stop(format!("the class `{class}` is not known"));
                }
            }
            "usepackage" => self.packages()?,
            "graphicspath" => {
                let list = self.input.word()?;
                self.picture_folders = picture_folders(&list);
            }
            "lstset" => self.listing_options += &format!(",{}", self.input.word()?),
            "setcounter" => {
                let (counter, value) = (self.input.word()?, self.input.word()?);
                let known = ["figure", "table", "equation", "footnote", "page"]
                    .into_iter()
                    .find(|own| *own == counter);
                let (Some(known), Ok(value)) = (known, value.parse::<u16>()) else {
                    return self.stop(format!("`\\setcounter` sets `{counter}`"));
                };
                self.counters.insert(known, value.into());
            }
            _ if symbols::is_length(name) => self.input.skip_length()?,
            _ => return Ok(false),
        }
        Ok(true)
    }

    /// What a package defines stops the reader where it is used. One of the author's own may change anything.
    fn packages(&mut self) -> Converted<()> {
        let (options, names) = (self.input.options()?, self.input.word()?);
        for name in names.split(',').map(str::trim) {
            if self.input.folder.has(&format!("{name}.sty")) {
                return self.stop(format!("the package {name}.sty is the author's own"));
            }
            if name == "babel" {
                let languages: Vec<&str> = options.split(',').map(str::trim).collect();
                self.has_shorthands = languages.iter().any(|own| !is_among("english italian", own));
                self.document.language = languages.last().and_then(|main| spoken::code_of(main));
                self.insert(&dialect::words(self.document.language.unwrap_or(self.source.language)))?;
            }
        }
        Ok(())
    }

    fn accent(&mut self, name: &str, mark: char) -> Converted<()> {
        let tokens = self.input.argument()?;
        let base = plain_text(&self.line_of(tokens, "an accent")?).unwrap_or_default().replace('ı', "i");
        match (base.chars().count(), name) {
            (0, "^" | "~" | "`" | "'" | "\"") => self.text(name),
            (1, _) => self.text(&base.chars().chain([mark]).nfc().collect::<String>()),
            _ => self.stop(format!("the accent `\\{name}` is not on one letter")),
        }
    }

    /// Its text is not printed. In code its width may line things up.
    fn phantom(&mut self) -> Converted<()> {
        let hidden = written(&self.input.argument()?);
        if self.settings.style.is_code {
            if hidden.contains(['\\', '{', '$']) {
                return self.stop("`\\phantom` in code has a width that is not plain");
            }
            return self.text(&" ".repeat(hidden.chars().count()));
        }
        let follows_bracket =
            |piece: &Piece| matches!(piece, Piece::Text(text) if text.ends_with(['[', '(']));
        if !self.flow.line.last().is_some_and(|last| follows_bracket(&last.piece)) {
            self.space();
        }
        Ok(())
    }

    fn title(&mut self) -> Converted<()> {
        let tokens = self.input.argument()?;
        let line = self.line_of(tokens, "the title")?;
        if self.document.title.replace(line).is_some() {
            return self.stop("it has a second title");
        }
        Ok(())
    }

    fn heading(&mut self, level: usize) -> Converted<()> {
        self.input.skip_arguments("*[")?;
        let tokens = self.input.argument()?;
        self.end_section();
        let line = self.line_of(tokens, "a heading")?;
        let words = plain_text(&line).unwrap_or_default();
        // The Italian booklets print a task's solution after its statement.
        if self.source.dialect == Dialect::Cms && regex!(r"(?i)^(?:soluzion|solution)").is_match(&words) {
            return self.stop(format!("the section `{words}` may give the solution away"));
        }
        self.settings.number = None;
        if line.is_empty() { Ok(()) } else { self.block(Block::Heading(level, line)) }
    }

    /// A box that only places its text.
    fn unframed(&mut self, arguments: &str) -> Converted<()> {
        let has_width = arguments == "[[" && self.input.peek() == Some(&Kind::Letter('['));
        self.input.skip_arguments(arguments)?;
        self.argument(|_| {})?;
        if has_width {
            self.space();
        }
        Ok(())
    }

    /// Text that is raised may be a power or an index.
    fn raised(&mut self) -> Converted<()> {
        self.input.skip_arguments("{[[")?;
        let tokens = self.input.argument()?;
        let line = self.line_of(tokens, "`\\raisebox`")?;
        if !is_only_pictures(&line) {
            return self.stop("`\\raisebox` moves more than a picture");
        }
        line.into_iter().try_for_each(|inline| self.add(inline.piece))
    }

    /// It has this many sizes, and a negative one makes a mirror image.
    fn scaled(&mut self, sizes: usize) -> Converted<()> {
        self.input.take("*");
        let sizes =
            (0..sizes).map(|_| self.input.word()).collect::<Converted<String>>()? + &self.input.options()?;
        if sizes.contains('-') {
            return self.stop("a box is mirrored");
        }
        self.argument(|_| {})
    }

    fn link(&mut self, name: &str) -> Converted<()> {
        let address = match &self.input.argument()?[..] {
            [Token { kind: Kind::Address(address), .. }] => address.to_string(),
            tokens => written(&self.input.expanded(tokens.to_vec())?),
        };
        let is_on_web = regex!(r"^(?:https?://|mailto:)[^\s\\{}]+$").is_match(&address);
        if name == "href" && is_on_web {
            return self.argument(|style| style.link = Some(address.into()));
        }
        if name == "href" || address.contains(['\\', '{']) {
            return self.stop(format!("`{address}` is no address on the web"));
        }
        self.scoped(|reader| {
            reader.settings.style.link = is_on_web.then(|| address.as_str().into());
            reader.text(&address)
        })
    }

    /// Its mark is in brackets, since a bare number after a formula would read as a power.
    fn footnote(&mut self, name: &str) -> Converted<()> {
        if self.input.peek() == Some(&Kind::Letter('[')) {
            return self.stop(format!("`\\{name}` is given its number"));
        }
        let number = match name {
            "footnotetext" => self.counters.get("footnote").copied().unwrap_or_default(),
            _ => self.step("footnote"),
        };
        let mark = self.input.tokens_of(&format!("\\textnormal{{\\textsuperscript{{[{number}]}}}}"))?;
        if name != "footnotetext" {
            self.group(mark.clone(), |_| {})?;
        }
        if name != "footnotemark" {
            let tokens = [mark, vec![self.input.token(Kind::Space)], self.input.argument()?].concat();
            let (blocks, ()) = self.scoped(|reader| {
                reader.settings.is_centered = false;
                reader.nested(|reader| reader.group(tokens, |style| *style = Style::default()))
            })?;
            self.footnotes.extend(blocks);
        }
        Ok(())
    }

    pub fn label(&mut self) -> Converted<()> {
        let label = self.input.word()?;
        self.labels.extend(self.settings.number.clone().map(|number| (label, number)));
        Ok(())
    }

    fn reference(&mut self, name: &str) -> Converted<()> {
        let label = self.input.word()?;
        let Some(labels) = &self.known_labels else { return self.text("?") };
        match labels.get(&label).cloned() {
            Some(number) if name == "eqref" => self.text(&format!("({number})")),
            Some(number) => self.text(&number),
            None => self.stop(format!("`{label}` labels no figure, table, equation or item")),
        }
    }

    fn input_file(&mut self) -> Converted<()> {
        let name = match self.input.peek() {
            Some(Kind::Open) => self.input.word()?,
            _ => self.input.take_matching(regex!("^[^ ]+")).unwrap_or_default(),
        };
        if name == OF_TEX { Ok(()) } else { self.input.insert_file(&name) }
    }

    /// Beyond ASCII, and for its signs outside code, a code means another letter in each font.
    fn letter_by_code(&mut self, name: &str) -> Converted<()> {
        let code = match name {
            "char" => self.input.take_matching(regex!("^[0-9]+ ?")).unwrap_or_default(),
            _ => self.input.word()?,
        };
        match code.trim().parse::<u8>().map(char::from) {
            Ok(letter) if letter.is_ascii_graphic() && self.settings.style.is_code => {
                self.text(&letter.to_string())
            }
            _ => self.unknown(Kind::Command(name.into())),
        }
    }

    /// `\num` of siunitx, which sets five digits or more in groups of three.
    pub fn number(&mut self) -> Converted<()> {
        let number = self.input.word()?;
        let Some(parts) = regex!(r"^([0-9]+)((?:\.[0-9]+)?)$").captures(&number) else {
            return self.stop(format!("`\\num` has `{number}`, which is more than digits"));
        };
        let groups = parts[1].as_bytes().rchunks(if parts[1].len() < 5 { 4 } else { 3 });
        let groups: Vec<_> = groups.rev().map(String::from_utf8_lossy).collect();
        self.insert(&format!("{{{}{}}}", groups.join("\\,"), &parts[2]))
    }

    /// The Italian statements give a subtask's difficulty in little books, and put a hand or a pencil by a warning.
    fn ornament(&mut self, name: &str) -> Converted<()> {
        match (name, self.input.word()?.parse::<usize>()) {
            ("ding", Ok(43 | 45)) | ("Level", Ok(0)) => Ok(()),
            ("Level", Ok(level @ 1..=5)) => self.add(Piece::Formula("{\\star}".repeat(level))),
            _ => self.unknown(Kind::Command(name.into())),
        }
    }
}
