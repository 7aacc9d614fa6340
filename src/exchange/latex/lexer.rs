//! LaTeX as tokens, without its comments. What LaTeX reads letter by letter, such as `\verb`, is one token.

use std::rc::Rc;

use regex::regex;

#[derive(Clone, Debug, PartialEq)]
pub enum Kind {
    /// Without its backslash.
    Command(Rc<str>),
    Begin(Rc<str>),
    End(Rc<str>),
    Open,
    Close,
    Letter(char),
    Space,
    LineEnd,
    EmptyLine,
    /// Of `\verb` and its like.
    Code(Rc<str>),
    /// Of `verbatim` and its like.
    Listing {
        options: Rc<str>,
        code: Rc<str>,
    },
    /// What follows `\url` or `\href`.
    Address(Rc<str>),
}

/// The file is an index into those that have been read.
#[derive(Clone, Copy, Default)]
pub struct Position {
    pub file: usize,
    pub line: usize,
}

#[derive(Clone)]
pub struct Token {
    pub kind: Kind,
    pub position: Position,
    /// It has LaTeX's own meaning, whatever the source has defined since.
    pub is_built_in: bool,
}

impl Kind {
    pub fn is_blank(&self) -> bool {
        matches!(self, Kind::Space | Kind::LineEnd)
    }

    pub fn is_command(&self, name: &str) -> bool {
        matches!(self, Kind::Command(own) if **own == *name)
    }
}

/// The tokens as LaTeX on one line.
pub fn written(tokens: &[Token]) -> String {
    let (mut text, mut follows_word) = (String::new(), false);
    for token in tokens {
        let piece = match &token.kind {
            Kind::Command(name) => format!("\\{name}"),
            Kind::Begin(name) => format!("\\begin{{{name}}}"),
            Kind::End(name) => format!("\\end{{{name}}}"),
            Kind::Open => "{".to_owned(),
            Kind::Close => "}".to_owned(),
            Kind::Letter(letter) => letter.to_string(),
            Kind::Space | Kind::LineEnd | Kind::EmptyLine if text.ends_with(' ') => continue,
            Kind::Space | Kind::LineEnd | Kind::EmptyLine => " ".to_owned(),
            Kind::Code(code) | Kind::Listing { code, .. } => format!("\\verb|{code}|"),
            Kind::Address(address) => format!("{{{address}}}"),
        };
        // A space after a command ends its name, so one that is to be printed needs the braces.
        if follows_word && piece == " " {
            text += "{}";
        } else if follows_word && !piece.starts_with(['{', '}', '[', '(', ')', '_', '^', ',']) {
            text.push(' ');
        }
        text += &piece;
        follows_word = matches!(&token.kind, Kind::Command(name) if name.starts_with(char::is_alphabetic));
    }
    text
}

struct Lexer<'a> {
    rest: &'a str,
    position: Position,
    /// As after `\makeatletter`.
    is_at_sign_a_letter: bool,
    tokens: Vec<Token>,
}

/// The error has the line and the reason.
pub fn tokens(text: &str, file: usize) -> Result<Vec<Token>, (usize, String)> {
    let position = Position { file, line: 1 };
    let mut lexer = Lexer { rest: text, position, is_at_sign_a_letter: false, tokens: Vec::new() };
    while let Some(letter) = lexer.rest.chars().next() {
        lexer.step(letter).map_err(|reason| (lexer.position.line, reason))?;
    }
    Ok(lexer.tokens)
}

impl<'a> Lexer<'a> {
    fn take(&mut self, length: usize) -> &'a str {
        let (taken, rest) = self.rest.split_at(length);
        self.position.line += taken.matches('\n').count();
        self.rest = rest;
        taken
    }

    /// The token stands for the next `length` bytes.
    fn add(&mut self, kind: Kind, length: usize) {
        self.tokens.push(Token { kind, position: self.position, is_built_in: false });
        self.take(length);
    }

    fn skip_spaces(&mut self) {
        self.take(self.rest.len() - self.rest.trim_start_matches([' ', '\t']).len());
    }

    /// At the start of a line.
    fn empty_lines(&mut self) {
        while let Some(line) = regex!(r"^[ \t]*\n").find(self.rest) {
            self.add(Kind::EmptyLine, line.end());
        }
    }

    /// Passes over the line's end, which then is no space.
    fn join_next_line(&mut self) {
        self.take(self.rest.find('\n').map_or(self.rest.len(), |end| end + 1));
        self.empty_lines();
        self.skip_spaces();
    }

    fn step(&mut self, letter: char) -> Result<(), String> {
        match letter {
            '\\' => return self.command(),
            '%' => self.join_next_line(),
            '\n' => {
                self.add(Kind::LineEnd, 1);
                self.empty_lines();
            }
            ' ' | '\t' => self.add(Kind::Space, 1),
            '{' => self.add(Kind::Open, 1),
            '}' => self.add(Kind::Close, 1),
            _ => self.add(Kind::Letter(letter), letter.len_utf8()),
        }
        Ok(())
    }

    fn command(&mut self) -> Result<(), String> {
        let is_letter =
            |letter: char| letter.is_ascii_alphabetic() || (self.is_at_sign_a_letter && letter == '@');
        let after = &self.rest[1..];
        let name = &after[..after.len() - after.trim_start_matches(is_letter).len()];
        match name {
            "" => match after.chars().next() {
                None | Some('\n') => self.add(Kind::Command(" ".into()), 1),
                Some(sign) => self.add(Kind::Command(sign.to_string().into()), 1 + sign.len_utf8()),
            },
            "begin" | "end" => return self.environment(),
            "verb" | "lstinline" => return self.code(name),
            _ => self.word(name),
        }
        Ok(())
    }

    fn word(&mut self, name: &str) {
        self.add(Kind::Command(name.into()), 1 + name.len());
        self.skip_spaces();
        match name {
            "makeatletter" | "makeatother" => self.is_at_sign_a_letter = name == "makeatletter",
            "url" | "href" => {
                let found = regex!(r"^\{((?:https?|mailto):[^{}\n]*)\}").captures(self.rest);
                // In a macro's definition, `#1` is no part of an address.
                if let Some(found) = found.filter(|found| !regex!(r"#[1-9]\b").is_match(&found[1])) {
                    let address = regex!(r"\\([#%&_~$])").replace_all(&found[1], "$1");
                    return self.add(Kind::Address(address.into()), found[0].len());
                }
            }
            _ => {}
        }
        if self.rest.starts_with('\n') {
            self.join_next_line();
        }
    }

    fn code(&mut self, name: &str) -> Result<(), String> {
        let after = &self.rest[1 + name.len()..];
        let after = after.strip_prefix('*').unwrap_or(after);
        let mut letters = after.chars();
        let closing = match (name, letters.next()) {
            ("lstinline", Some('[')) => return Err("`\\lstinline` has options".to_owned()),
            ("lstinline", Some('{')) => Some('}'),
            (_, opening) => opening,
        };
        let rest = letters.as_str();
        let end = closing.and_then(|closing| Some((rest.find(closing)?, closing.len_utf8())));
        let (length, of_closing) = (end.filter(|(length, _)| !rest[..*length].contains('\n')))
            .ok_or_else(|| format!("`\\{name}` has no end in its line"))?;
        self.add(Kind::Code(rest[..length].into()), self.rest.len() - rest.len() + length + of_closing);
        Ok(())
    }

    fn environment(&mut self) -> Result<(), String> {
        let found = (regex!(r"^\\(begin|end)\s*\{([^{}\\#%\n]*)\}").captures(self.rest))
            .ok_or("`\\begin` or `\\end` is not followed by a plain name")?;
        let (name, start) = (&found[2], found[0].len());
        if &found[1] == "end" {
            // LaTeX reads nothing after the document's end.
            self.add(Kind::End(name.into()), if name == "document" { self.rest.len() } else { start });
            return Ok(());
        }
        if !["verbatim", "verbatim*", "Verbatim", "lstlisting", "minted", "comment"].contains(&name) {
            self.add(Kind::Begin(name.into()), start);
            return Ok(());
        }
        let closing = format!("\\end{{{name}}}");
        let (content, _) = (self.rest[start..].split_once(&closing))
            .ok_or_else(|| format!("the environment `{name}` has no end"))?;
        let length = start + content.len() + closing.len();
        match name {
            "comment" => _ = self.take(length),
            _ => self.add(listing(name, content), length),
        }
        Ok(())
    }
}

fn listing(name: &str, content: &str) -> Kind {
    let options = regex!(r"^[ \t]*\[((?:[^\]{]|\{[^}]*\})*)\]").captures(content);
    let options = options.filter(|_| !name.starts_with("verbatim"));
    let mut code = &content[options.as_ref().map_or(0, |found| found[0].len())..];
    if let Some((_language, rest)) = code.split_once('}').filter(|_| name == "minted") {
        code = rest;
    }
    let code = code.trim_start_matches([' ', '\t']).strip_prefix('\n').unwrap_or(code);
    Kind::Listing { options: options.as_ref().map_or("", |found| &found[1]).into(), code: code.into() }
}
