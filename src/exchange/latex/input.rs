//! The tokens that are still to be read, with macros and conditions expanded as TeX expands them.

use std::collections::HashMap;
use std::rc::Rc;

use regex::regex;

use super::folder::Folder;
use super::lexer::{self, Kind, Position, Token, written};
use super::source::{ConversionError, Converted};
use crate::store::normalized;

const LARGEST_FILE: usize = 1 << 20;
const MOST_FILES: usize = 200;
/// Of the files, and of all that macros and arguments put back.
const MOST_TOKENS: usize = 2_000_000;

pub struct Macro {
    pub parameters: usize,
    /// If it has one, the first argument is optional.
    pub default: Option<Vec<Token>>,
    pub body: Vec<Token>,
}

pub struct Input<'a> {
    pub folder: &'a dyn Folder,
    pub is_in_formula: bool,
    /// The next one last.
    pending: Vec<Token>,
    /// Of the token that was read last.
    pub position: Position,
    files: Vec<String>,
    /// An environment's two parts are under `begin NAME` and `end NAME`.
    macros: HashMap<String, Rc<Macro>>,
    /// For each open group, the meanings that its end brings back.
    outer_meanings: Vec<HashMap<String, Option<Rc<Macro>>>>,
    open_conditions: usize,
    files_read: usize,
    tokens_made: usize,
}

impl<'a> Input<'a> {
    pub fn new(folder: &'a dyn Folder, name: &str) -> Input<'a> {
        Input {
            folder,
            is_in_formula: false,
            pending: Vec::new(),
            position: Position { file: 0, line: 1 },
            files: vec![name.to_owned()],
            macros: HashMap::new(),
            outer_meanings: Vec::new(),
            open_conditions: 0,
            files_read: 0,
            tokens_made: 0,
        }
    }

    pub fn stop<T>(&self, reason: impl Into<String>) -> Converted<T> {
        let Position { file, line } = self.position;
        Err(ConversionError { file: self.files[file].clone(), line, reason: reason.into() })
    }

    pub fn token(&self, kind: Kind) -> Token {
        Token { kind, position: self.position, is_built_in: false }
    }

    fn count(&mut self, tokens: usize) -> Converted<()> {
        self.tokens_made += tokens + 1;
        if self.tokens_made > MOST_TOKENS {
            return self.stop(format!("its files and macros make over {MOST_TOKENS} tokens"));
        }
        Ok(())
    }

    /// They are read next.
    pub fn insert(&mut self, tokens: Vec<Token>) -> Converted<()> {
        self.count(tokens.len())?;
        self.pending.extend(tokens.into_iter().rev());
        Ok(())
    }

    /// The tokens of our own LaTeX, as if it stood here.
    pub fn tokens_of(&self, latex: &str) -> Converted<Vec<Token>> {
        let tokens = lexer::tokens(latex, 0).or_else(|(_, reason)| self.stop(reason))?;
        Ok(tokens.into_iter().map(|token| self.token(token.kind)).collect())
    }

    pub fn file_text(&mut self, name: &str) -> Converted<String> {
        let Some(path) = normalized(name) else {
            return self.stop(format!("the file {name} is outside the statement's folder"));
        };
        self.files_read += 1;
        match self.folder.text(&path) {
            _ if self.files_read > MOST_FILES => self.stop(format!("it reads over {MOST_FILES} files")),
            None => self.stop(format!("the file {name} is missing")),
            Some(text) if text.len() > LARGEST_FILE => self.stop(format!("{name} is larger than 1 MiB")),
            Some(text) => self.count(text.len() / 2).map(|()| crate::text::with_unix_line_ends(&text)),
        }
    }

    /// As `\input` does.
    pub fn insert_file(&mut self, name: &str) -> Converted<()> {
        let with_extension = normalized(&format!("{name}.tex")).filter(|path| self.folder.has(path));
        let name = with_extension.unwrap_or_else(|| name.to_owned());
        let text = self.file_text(&name)?;
        let tokens =
            lexer::tokens(&format!("{}\n", text.strip_suffix('\n').unwrap_or(&text)), self.files.len())
                .map_err(|(line, reason)| ConversionError { file: name.clone(), line, reason })?;
        self.files.push(name);
        self.insert(tokens)
    }

    pub fn skip_rest_of_file(&mut self) {
        let file = self.position.file;
        while self.pending.pop_if(|token| token.position.file == file).is_some() {}
    }

    /// With no expansion.
    pub fn next_written(&mut self) -> Option<Token> {
        self.pending.pop().inspect(|token| self.position = token.position)
    }

    pub fn peek(&self) -> Option<&Kind> {
        self.pending.last().map(|token| &token.kind)
    }

    /// The letters and spaces that come next, as far as a length or a ligature can reach.
    fn letters_ahead(&self) -> impl Iterator<Item = char> {
        self.pending.iter().rev().take(80).map_while(|token| match token.kind {
            Kind::Letter(letter) => Some(letter),
            Kind::Space => Some(' '),
            _ => None,
        })
    }

    /// Reads these letters, if they come next.
    pub fn take(&mut self, letters: &str) -> bool {
        let length = letters.chars().count();
        let is_next = self.letters_ahead().take(length).eq(letters.chars());
        if is_next {
            self.pending.truncate(self.pending.len() - length);
        }
        is_next
    }

    /// Reads what the pattern matches at the start of the letters that come next.
    pub fn take_matching(&mut self, pattern: &regex::Regex) -> Option<String> {
        let found = pattern.find(&self.letters_ahead().collect::<String>())?.as_str().to_owned();
        self.take(&found).then_some(found)
    }

    pub fn skip_blanks(&mut self) {
        while self.pending.pop_if(|token| token.kind.is_blank()).is_some() {}
    }

    /// Up to the first token outside braces that ends them, which is read too.
    pub fn tokens_until(&mut self, end: &Kind) -> Converted<Vec<Token>> {
        let (start, mut tokens, mut depth) = (self.position, Vec::new(), 0usize);
        while let Some(token) = self.next_written() {
            match token.kind {
                _ if depth == 0 && token.kind == *end => return Ok(tokens),
                Kind::Open => depth += 1,
                Kind::Close if depth == 0 => break,
                Kind::Close => depth -= 1,
                _ => {}
            }
            tokens.push(token);
        }
        self.position = start;
        self.stop(format!("a `{}` is missing after this", written(&[self.token(end.clone())])))
    }

    /// Without its braces.
    pub fn argument(&mut self) -> Converted<Vec<Token>> {
        self.skip_blanks();
        match self.next_written() {
            Some(Token { kind: Kind::Open, .. }) => self.tokens_until(&Kind::Close),
            None | Some(Token { kind: Kind::Close | Kind::EmptyLine, .. }) => {
                self.stop("an argument is missing")
            }
            Some(token) => Ok(vec![token]),
        }
    }

    /// Without its brackets.
    pub fn optional(&mut self) -> Converted<Option<Vec<Token>>> {
        let blanks = self.pending.iter().rev().take(200).take_while(|token| token.kind.is_blank()).count();
        if self.pending.iter().rev().nth(blanks).is_none_or(|token| token.kind != Kind::Letter('[')) {
            return Ok(None);
        }
        self.pending.truncate(self.pending.len() - blanks - 1);
        self.tokens_until(&Kind::Letter(']')).map(Some)
    }

    /// Passes over arguments: `*` stands for a star, `[` for an optional one and `{` for another.
    pub fn skip_arguments(&mut self, kinds: &str) -> Converted<()> {
        for kind in kinds.chars() {
            match kind {
                '*' => _ = self.take("*"),
                '[' => _ = self.optional()?,
                _ => _ = self.argument()?,
            }
        }
        Ok(())
    }

    /// With every macro in them expanded.
    pub fn expanded(&mut self, tokens: Vec<Token>) -> Converted<Vec<Token>> {
        let after = std::mem::take(&mut self.pending);
        self.insert(tokens)?;
        let tokens = std::iter::from_fn(|| self.next().transpose()).collect();
        self.pending = after;
        tokens
    }

    /// An argument that is a name or a setting.
    pub fn word(&mut self) -> Converted<String> {
        let tokens = self.argument()?;
        Ok(written(&self.expanded(tokens)?).trim().to_owned())
    }

    /// The same for an optional one; empty if there is none.
    pub fn options(&mut self) -> Converted<String> {
        let tokens = self.optional()?.unwrap_or_default();
        Ok(written(&self.expanded(tokens)?).trim().to_owned())
    }

    /// Such as `=2mm plus 1mm` or `0.5\parindent`, after a command that takes a length with no braces.
    pub fn skip_length(&mut self) -> Converted<()> {
        let with_unit = regex!(
            r"^ *=? *[-+]?[0-9.]+ *(?:pt|mm|cm|in|em|ex)(?: *(?:plus|minus) *[-+]?[0-9.]+ *(?:pt|mm|cm|em|ex|fill?))* ?"
        );
        if self.take_matching(with_unit).is_some() {
            return Ok(());
        }
        self.take_matching(regex!(r"^ *=? *[-+]?[0-9.]*"));
        match self.next_written() {
            Some(Token { kind: Kind::Command(name), .. }) if super::symbols::is_length(&name) => Ok(()),
            _ => self.stop("a length is not plain"),
        }
    }

    pub fn open_group(&mut self) {
        self.outer_meanings.push(HashMap::new());
    }

    pub fn close_group(&mut self) {
        for (name, meaning) in self.outer_meanings.pop().unwrap_or_default() {
            match meaning {
                Some(meaning) => self.macros.insert(name, meaning),
                None => self.macros.remove(&name),
            };
        }
    }

    pub fn depth(&self) -> usize {
        self.outer_meanings.len()
    }

    pub fn meaning(&self, name: &str) -> Option<Rc<Macro>> {
        self.macros.get(name).cloned()
    }

    pub fn define(&mut self, name: String, meaning: Rc<Macro>, is_global: bool) {
        let outer = self.macros.insert(name.clone(), meaning);
        if is_global {
            self.outer_meanings.iter_mut().for_each(|group| _ = group.remove(&name));
        } else if let Some(group) = self.outer_meanings.last_mut() {
            group.entry(name).or_insert(outer);
        }
    }

    /// Reads its arguments, and puts its body in their place.
    pub fn call(&mut self, called: &Macro) -> Converted<()> {
        let (position, mut arguments) = (self.position, Vec::new());
        if let Some(default) = &called.default {
            arguments.push(self.optional()?.unwrap_or_else(|| default.clone()));
        }
        while arguments.len() < called.parameters {
            arguments.push(self.argument()?);
        }
        self.position = position;
        let (mut body, mut tokens) = (called.body.iter(), Vec::new());
        while let Some(token) = body.next() {
            let own = Token { position, ..token.clone() };
            if token.kind != Kind::Letter('#') {
                tokens.push(own);
                continue;
            }
            match body.next().map(|token| &token.kind) {
                Some(Kind::Letter('#')) => tokens.push(own),
                Some(&Kind::Letter(digit @ '1'..='9'))
                    if digit as usize - ('1' as usize) < arguments.len() =>
                {
                    let argument = &arguments[digit as usize - '1' as usize];
                    self.count(argument.len())?;
                    tokens.extend_from_slice(argument);
                }
                _ => return self.stop("a macro uses an argument that it does not have"),
            }
        }
        self.insert(tokens)
    }

    /// The next token that is neither a macro nor part of a condition.
    pub fn next(&mut self) -> Converted<Option<Token>> {
        while let Some(token) = self.next_written() {
            let meaning = match &token.kind {
                _ if token.is_built_in => None,
                Kind::Command(name) => self.meaning(name),
                Kind::End(name) => self.meaning(&format!("end {name}")),
                _ => None,
            };
            match (&token.kind, meaning) {
                (Kind::End(_), Some(meaning)) => {
                    self.insert(vec![Token { is_built_in: true, ..token }])?;
                    self.call(&meaning)?;
                }
                (_, Some(meaning)) => self.call(&meaning)?,
                (Kind::Command(name), None) if self.condition(name)? => {}
                _ => return Ok(Some(token)),
            }
        }
        Ok(None)
    }

    /// Whether the command is part of a condition whose value is known.
    fn condition(&mut self, name: &str) -> Converted<bool> {
        let holds = match name {
            "iftrue" => true,
            // Kattis sets this only for its web pages.
            "iffalse" | "ifplastex" => false,
            "ifmmode" => self.is_in_formula,
            "else" | "fi" if self.open_conditions > 0 => {
                self.open_conditions -= 1;
                if name == "else" && self.skip_branch()? {
                    return self.stop("a condition has a second `\\else`");
                }
                return Ok(true);
            }
            _ => return Ok(false),
        };
        if holds || self.skip_branch()? {
            self.open_conditions += 1;
        }
        Ok(true)
    }

    /// Returns whether it ends with `\else`.
    fn skip_branch(&mut self) -> Converted<bool> {
        let (start, mut depth) = (self.position, 0);
        while let Some(token) = self.next_written() {
            let Kind::Command(name) = token.kind else { continue };
            match &*name {
                "else" | "fi" if depth == 0 => return Ok(&*name == "else"),
                "fi" => depth -= 1,
                "iff" | "ifthenelse" => {}
                other if other.starts_with("if") && self.meaning(other).is_none() => depth += 1,
                _ => {}
            }
        }
        self.position = start;
        self.stop("a condition has no `\\fi`")
    }
}
