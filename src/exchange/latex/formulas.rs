//! Formulas, which stay LaTeX once their macros are expanded, and the marks on text that only a formula can show.

use regex::regex;

use super::document::{Block, Inline, Piece};
use super::lexer::{Kind, Token, written};
use super::reader::Reader;
use super::source::Converted;
use super::symbols::is_among;
use crate::statement::Formula;

/// A formula does not break between lines, so only a short text can go into one.
const LONGEST_MARKED: usize = 60;
/// Commands of formulas that LaTeX defines as macros, so that they take their arguments unexpanded.
const WITH_ONE_ARGUMENT: &str = "mathrm mathit mathbf mathsf mathtt mathbb mathcal boldsymbol text textrm textit \
    textbf textsf texttt mbox boxed pmod underline overbrace underbrace overrightarrow hat bar vec tilde";
const WITH_TWO_ARGUMENTS: &str = "frac dfrac tfrac binom dbinom tbinom overset underset stackrel";

impl Reader<'_> {
    /// After the first dollar.
    pub fn formula_in_dollars(&mut self) -> Converted<()> {
        let is_display = self.input.take("$");
        self.formula_until(&Kind::Letter('$'), is_display)?;
        if is_display && !self.input.take("$") {
            return self.stop("a formula starts with `$$` and ends with `$`");
        }
        Ok(())
    }

    pub fn formula_until(&mut self, end: &Kind, is_display: bool) -> Converted<()> {
        let tokens = self.formula_tokens(end)?;
        self.formula(&written(&tokens), is_display)
    }

    pub fn formula_in_argument(&mut self) -> Converted<()> {
        let mut tokens = self.input.argument()?;
        tokens.push(self.input.token(Kind::Close));
        self.input.insert(tokens)?;
        self.formula_until(&Kind::Close, false)
    }

    /// With their macros expanded.
    fn formula_tokens(&mut self, end: &Kind) -> Converted<Vec<Token>> {
        let (start, mut tokens, mut depth) = (self.input.position, Vec::new(), 0usize);
        self.input.is_in_formula = true;
        while let Some(token) = self.input.next()? {
            match &token.kind {
                kind if depth == 0 && kind == end => {
                    self.input.is_in_formula = false;
                    return Ok(tokens);
                }
                Kind::Open => depth += 1,
                Kind::Close if depth > 0 => depth -= 1,
                Kind::Close | Kind::EmptyLine => break,
                Kind::Command(name) if &**name == "xspace" => continue,
                Kind::Command(name) if &**name == "num" => {
                    self.number()?;
                    continue;
                }
                Kind::Command(name) => self.brace_arguments(name)?,
                _ => {}
            }
            tokens.push(token);
        }
        self.input.position = start;
        self.stop("a formula has no end")
    }

    /// `\frac\N2` takes all that `\N` stands for, where `2^\N` takes only its first sign.
    fn brace_arguments(&mut self, command: &str) -> Converted<()> {
        let count = usize::from(is_among(WITH_ONE_ARGUMENT, command))
            + 2 * usize::from(is_among(WITH_TWO_ARGUMENTS, command));
        let mut tokens = Vec::new();
        for _ in 0..count {
            let argument = self.input.argument()?;
            tokens.push(self.input.token(Kind::Open));
            tokens.extend(argument);
            tokens.push(self.input.token(Kind::Close));
        }
        self.input.insert(tokens)
    }

    fn formula(&mut self, latex: &str, is_display: bool) -> Converted<()> {
        if latex.contains("<!--") {
            return self.stop("a formula has `<!--`, which would start a comment");
        }
        self.require_printable(latex)?;
        // In our Markdown, double braces may be a placeholder.
        let mut latex = regex!(r"(^|[^\\])\{(\{[^{}\\$]*\})\}").replace_all(latex, "$1$2").trim().to_owned();
        if (latex.len() - latex.trim_end_matches('\\').len()) % 2 == 1 {
            latex += " {}";
        }
        if let Err(reason) = Formula::parse(&latex, is_display) {
            return self.stop(format!("a formula cannot be set: {reason}"));
        }
        if regex!(r"(?i)color\{white\}").is_match(&latex) {
            return self.stop("a formula has white text");
        }
        match is_display {
            _ if latex.is_empty() => Ok(()),
            true => self.block(Block::Formula(latex)),
            false => self.add(Piece::Formula(latex)),
        }
    }

    /// `equation`, `align` and their like. LaTeX numbers their rows, so each gets its number as a tag.
    pub fn equations(&mut self, name: &str) -> Converted<()> {
        let tokens = self.formula_tokens(&Kind::End(name.into()))?;
        let mut depth = 0;
        let rows = tokens.split(|token| {
            depth += i32::from(matches!(token.kind, Kind::Open | Kind::Begin(_)));
            depth -= i32::from(matches!(token.kind, Kind::Close | Kind::End(_)));
            depth == 0 && token.kind.is_command("\\")
        });
        let mut latex = Vec::new();
        for row in rows.map(written).filter(|row| !row.trim().is_empty()) {
            let row = regex!(r"^\[[^\]]*(?:pt|mm|cm|em|ex)\]").replace(&row, "");
            let is_numbered = !name.ends_with('*') && !regex!(r"\\(?:nonumber|notag|tag)\b").is_match(&row);
            if !is_numbered {
                latex.push(row.into_owned());
                continue;
            }
            let number = self.step("equation").to_string();
            let labels = regex!(r"\\label\{([^}]*)\}").captures_iter(&row);
            self.labels.extend(labels.map(|label| (label[1].to_owned(), number.clone())));
            latex.push(format!("{row} \\tag{{{number}}}"));
        }
        let (rows, kind) = (latex.join(" \\\\ "), name.trim_end_matches('*'));
        match kind {
            "equation" => self.formula(&rows, true),
            "eqnarray" => {
                let rows = regex!(r"&([^&]{0,12})&").replace_all(&rows, "&$1");
                self.formula(&format!("\\begin{{align*}}{rows}\\end{{align*}}"), true)
            }
            _ => self.formula(&format!("\\begin{{{kind}*}}{rows}\\end{{{kind}*}}"), true),
        }
    }

    pub fn coloured(&mut self) -> Converted<()> {
        let colour = self.input.word()?;
        self.marked("\\textcolor", &format!("\\textcolor{{{colour}}}"))
    }

    /// A frame around a picture says nothing, and one around a word may.
    pub fn framed(&mut self) -> Converted<()> {
        self.input.skip_arguments("[[")?;
        let tokens = self.input.argument()?;
        let holds = |is_wanted: fn(&Kind) -> bool| tokens.iter().any(|token| is_wanted(&token.kind));
        if holds(|kind| kind.is_command("includegraphics")) {
            return self.group(tokens, |_| {});
        }
        if holds(|kind| kind.is_command("parbox") || matches!(kind, Kind::Begin(_))) {
            let (blocks, ()) = self.nested(|reader| reader.group(tokens, |_| {}))?;
            return self.block(Block::Quote(blocks));
        }
        self.mark(tokens, "\\fbox", "\\boxed")
    }

    /// `command` does in a formula what `name` does to its argument in text.
    pub fn marked(&mut self, name: &str, command: &str) -> Converted<()> {
        let tokens = self.input.argument()?;
        self.mark(tokens, name, command)
    }

    fn mark(&mut self, tokens: Vec<Token>, name: &str, command: &str) -> Converted<()> {
        let has_space =
            [tokens.first(), tokens.last()].map(|edge| edge.is_some_and(|edge| edge.kind.is_blank()));
        let line = self.line_of(tokens, &format!("`{name}`"))?;
        let Some(latex) = as_formula(&line) else {
            return self.stop(format!("`{name}` marks more than a few plain words"));
        };
        if has_space[0] {
            self.space();
        }
        self.formula(&format!("{command}{{{latex}}}"), false)?;
        if has_space[1] {
            self.space();
        }
        Ok(())
    }
}

fn as_formula(line: &[Inline]) -> Option<String> {
    let (mut latex, mut length) = (String::new(), 0);
    for Inline { piece, style } in line {
        let text = match piece {
            _ if style.link.is_some() || style.is_raised || style.is_lowered || style.is_underlined => {
                return None;
            }
            Piece::Formula(formula) => {
                latex += &format!("{{{formula}}}");
                continue;
            }
            Piece::Text(text) => text,
            Piece::Space => " ",
            Piece::Break | Piece::Picture { .. } => return None,
        };
        let font = match () {
            () if style.is_code => "texttt",
            () if style.is_bold => "textbf",
            () if style.is_italic => "textit",
            () => "text",
        };
        length += text.chars().count();
        latex += &format!("\\{font}{{{}}}", crate::statement::latex::escaped(text));
    }
    (length <= LONGEST_MARKED).then_some(latex)
}
