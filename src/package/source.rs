//! The text of `package.toml` or another file of settings, and errors that point into it.

use std::fs::File;
use std::io::Read;
use std::ops::Range;
use std::path::Path;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE};
use serde::de::DeserializeOwned;
use toml::de::{DeTable, DeValue, Deserializer};

use super::at::At;
use crate::diagnostic::{Diagnostic, IoContext, Place, Result, refuse, suggest};
use crate::notation::Mistake;

const LARGEST_MANIFEST: u64 = 16 << 20;

/// With LF line ends and no byte-order mark, however it was saved.
#[derive(Default)]
pub struct Source {
    name: String,
    pub text: String,
    /// The name and the text of the file that gives its defaults. The spans there come after its own.
    round: Option<(String, String)>,
    /// The encoding that its byte-order mark named.
    mark: Option<&'static Encoding>,
    line_end: &'static str,
}

impl Source {
    pub fn read(path: &Path) -> Result<Source> {
        let (name, mut bytes) =
            (path.file_name().unwrap_or_default().to_string_lossy().into_owned(), Vec::new());
        File::open(path)
            .and_then(|file| file.take(LARGEST_MANIFEST + 1).read_to_end(&mut bytes))
            .on("read", path)?;
        if bytes.len() as u64 > LARGEST_MANIFEST {
            let help = match name == super::MANIFEST {
                true => "put large tests in files, with `file = ...`",
                false => "check that it is the right file",
            };
            return refuse(format!("{name} is larger than 16 MiB"), help);
        }
        let (decoded, _, is_malformed) = UTF_8.decode(&bytes);
        let text = crate::text::with_unix_line_ends(&decoded);
        if is_malformed {
            let at = text.find(char::REPLACEMENT_CHARACTER).unwrap_or(0);
            let place = Place::in_text(&name, &text, at..at + char::REPLACEMENT_CHARACTER.len_utf8());
            let error = Diagnostic::error(format!("{name} is not UTF-8")).at(place);
            return Err(error.help("save it as UTF-8").into());
        }
        Ok(Source {
            name,
            text,
            round: None,
            mark: Encoding::for_bom(&bytes).map(|(encoding, _)| encoding),
            line_end: ["\r\n", "\r"].into_iter().find(|end| decoded.contains(end)).unwrap_or("\n"),
        })
    }

    /// With its comments and its layout.
    pub fn editable(&self) -> Result<toml_edit::DocumentMut> {
        self.text.parse().map_err(std::io::Error::other).on("read", self.name.as_ref())
    }

    /// An edited text, with the encoding and the line ends that this file has.
    pub(super) fn encode(&self, edited: &str) -> Vec<u8> {
        let mark = if self.mark.is_some() { "\u{feff}" } else { "" };
        let text = format!("{mark}{}", edited.replace('\n', self.line_end));
        // `encoding_rs` does not write UTF-16.
        match self.mark {
            Some(encoding) if encoding == UTF_16LE => {
                text.encode_utf16().flat_map(u16::to_le_bytes).collect()
            }
            Some(encoding) if encoding == UTF_16BE => {
                text.encode_utf16().flat_map(u16::to_be_bytes).collect()
            }
            _ => text.into_bytes(),
        }
    }

    pub(super) fn with_text(&self, text: String) -> Source {
        Source { name: self.name.clone(), text, round: self.round.clone(), ..*self }
    }

    pub(super) fn inherit(&mut self, name: String, text: String) {
        self.round = Some((name, text));
    }

    /// Its own, and then the round's.
    pub(super) fn lines(&self) -> impl Iterator<Item = &str> {
        self.text.lines().chain(self.round.iter().flat_map(|(_, text)| text.lines()))
    }

    /// The name and the text of the file that holds `span`, and the span within it.
    fn locate(&self, span: &Range<usize>) -> (&str, &str, Range<usize>) {
        match (&self.round, span.start.checked_sub(self.text.len() + 1)) {
            (Some((name, text)), Some(start)) => (name, text, start..start + span.len()),
            _ => (&self.name, &self.text, span.clone()),
        }
    }

    pub(super) fn written(&self, span: &Range<usize>) -> &str {
        let (_, text, span) = self.locate(span);
        text.get(span).unwrap_or("")
    }

    /// Whether the value there comes from the round's defaults.
    pub fn is_inherited(&self, span: &Range<usize>) -> bool {
        span.start > self.text.len()
    }

    pub fn place(&self, span: &Range<usize>) -> Place {
        let (name, text, span) = self.locate(span);
        Place::in_text(name, text, span)
    }

    pub fn error(
        &self,
        span: &Range<usize>,
        message: impl Into<String>,
        help: impl Into<String>,
    ) -> Diagnostic {
        Diagnostic::error(message).at(self.place(span)).help(help)
    }

    pub fn warning(&self, span: &Range<usize>, message: String, help: &str) -> Diagnostic {
        Diagnostic::warning(message).at(self.place(span)).help(help)
    }

    pub fn refuse<T>(
        &self,
        span: &Range<usize>,
        message: impl Into<String>,
        help: impl Into<String>,
    ) -> Result<T> {
        Err(self.error(span, message, help).into())
    }

    /// Points inside the string, unless escapes make its text differ from its value.
    pub(super) fn mistake(&self, string: &At<String>, mistake: Mistake) -> Diagnostic {
        let written = self.written(&string.span);
        let span = match written.get(1..).and_then(|inside| inside.find(&string.value)) {
            Some(at) => {
                string.span.start + 1 + at + mistake.span.start..string.span.start + 1 + at + mistake.span.end
            }
            None => string.span.clone(),
        };
        self.error(&span, mistake.message, mistake.help)
    }

    pub fn parse<T: DeserializeOwned>(&self) -> Result<T> {
        // A newer format has keys that we lack; its number is the error to show.
        #[derive(serde::Deserialize)]
        struct Version {
            format: At<i64>,
        }
        let rounds = self.round.as_ref().map(|(_, text)| format!("{}\n{text}", " ".repeat(self.text.len())));
        let reworded = |error: toml::de::Error| self.reword(error.message(), error.span().unwrap_or(0..0));
        let mut table = DeTable::parse(&self.text).map_err(reworded)?;
        let stated = DeTable::from_iter(
            table.get_ref().get_key_value("format").map(|(key, value)| (key.clone(), value.clone())),
        );
        let version = <Version as serde::Deserialize>::deserialize(Deserializer::from(toml::Spanned::new(
            table.span(),
            stated,
        )));
        if let Some(version) = version.ok().map(|file| file.format).filter(|version| version.value != 1) {
            let help = "this olympack reads `format = 1`; a newer package needs a newer olympack";
            return self.refuse(&version.span, format!("unknown format {}", version.value), help);
        }
        let round = rounds.as_deref().map(DeTable::parse).transpose().map_err(reworded)?;
        let defaults =
            round.and_then(|round| round.into_inner().remove("defaults")).map(toml::Spanned::into_inner);
        if let Some(DeValue::Table(defaults)) = defaults {
            super::defaults::join(table.get_mut(), defaults);
        }
        Ok(T::deserialize(Deserializer::from(table)).map_err(reworded)?)
    }

    /// With the round's defaults written in. Only a file that needs none keeps its comments.
    pub fn standing_alone(&self) -> Result<String> {
        let joined: toml::Table = self.parse()?;
        if self.text.parse().is_ok_and(|own: toml::Table| own == joined) {
            return Ok(self.text.clone());
        }
        Ok(toml::to_string(&joined)
            .map_err(|error| Diagnostic::error(format!("cannot write {}: {error}", self.name)))?)
    }

    fn reword(&self, message: &str, span: Range<usize>) -> Diagnostic {
        let mut quoted = message.split('`').skip(1).step_by(2);
        let first = quoted.next().unwrap_or("");
        let line = self.place(&span);
        let (message, help) = match message.split_once('\n') {
            _ if message.starts_with("unknown field") => {
                (format!("unknown key `{first}`"), suggest(first, quoted))
            }
            _ if message.starts_with("unknown variant") => {
                (format!("unknown value `{first}`"), suggest(first, quoted))
            }
            _ if message.starts_with("missing field") => {
                (format!("the key `{first}` is missing"), example_of(first))
            }
            Some((message, help)) => (message.to_owned(), help.to_owned()),
            None if message.starts_with("invalid type: map, expected a sequence") => (
                "expected a list, found a table".to_owned(),
                "the header of a repeated table has double brackets, as in `[[subtask]]`".to_owned(),
            ),
            None if message.starts_with("invalid type") || message.starts_with("invalid value") => {
                let plain = message
                    .replace("a sequence", "a list in brackets")
                    .replace("sequence", "list")
                    .replace("u32", "a whole number")
                    .replace("i64", "a whole number");
                (plain, String::new())
            }
            None if [&line.before, &line.marked, &line.after]
                .iter()
                .any(|part| part.contains(['“', '”', '„', '‘', '’'])) =>
            {
                (format!("this is not valid TOML: {message}"), "use straight quotes: \"".to_owned())
            }
            None if [&line.before, &line.marked].iter().any(|part| part.contains(looks_like_a_blank)) => (
                "this is not valid TOML: the line holds an invisible character, such as a no-break space"
                    .to_owned(),
                "type the line again, with plain spaces".to_owned(),
            ),
            None if ["True", "False", "TRUE", "FALSE"].contains(&line.marked.as_str()) => (
                format!("this is not valid TOML: {message}"),
                format!("write `{}`", line.marked.to_lowercase()),
            ),
            None if message.contains("must be quoted") => {
                ("this is not valid TOML: text needs quotes".to_owned(), format!("write \"{}\"", line.marked))
            }
            None if message.starts_with("expected") => (message.to_owned(), String::new()),
            None => (
                format!("this is not valid TOML: {message}"),
                "see `olympack schema`, or the package that `olympack new` writes".to_owned(),
            ),
        };
        self.error(&span, message, help)
    }
}

fn looks_like_a_blank(letter: char) -> bool {
    !letter.is_ascii() && (letter.is_whitespace() || ['\u{200b}', '\u{feff}'].contains(&letter))
}

fn example_of(key: &str) -> String {
    let example = match key {
        "format" => "start the file with `format = 1`",
        "task" => "add `[task]`, with `id = \"abc\"`",
        "contest" => "add `[contest]`, with `id = \"day1\"` and `tasks = [\"abc\"]`",
        "reason" => "add `reason = \"...\"`; the results show it",
        "limits" => "add `[limits]`, with `time = \"2s\"` and `memory = \"256MiB\"`",
        "time" => "add `time = \"2s\"`",
        "memory" => "add `memory = \"256MiB\"`",
        "protocol" => return crate::protocol::Protocol::help(),
        _ => return format!("add `{key} = ...` to this table"),
    };
    example.to_owned()
}
