//! What goes wrong, as plain data: `report` draws it, `cli` turns it into an exit status.

mod offered;

use std::io;
use std::ops::Range;
use std::path::Path;

use serde::{Deserialize, Serialize};

pub use offered::{command_in, commands_in, path_argument};

pub type Result<T, E = Error> = std::result::Result<T, E>;

#[derive(Debug, Clone)]
pub enum Error {
    /// The thing examined is wrong: exit status 1.
    Wrong(Vec<Diagnostic>),
    /// The command could not do its job: exit status 2.
    Broken(Vec<Diagnostic>),
    /// The machine, or someone outside, spoiled a step, which may be worth another try: exit status 2.
    Machine(Vec<Diagnostic>),
    Interrupted,
}

impl Error {
    pub fn diagnostics(&self) -> &[Diagnostic] {
        match self {
            Error::Wrong(list) | Error::Broken(list) | Error::Machine(list) => list,
            Error::Interrupted => &[],
        }
    }

    /// As seen from the round that has this task.
    pub fn within(self, task: &str) -> Error {
        self.map(|diagnostic| diagnostic.within(task))
    }

    /// With its commands made to work in `folder`.
    pub fn offered_in(self, folder: &str) -> Error {
        self.map(|diagnostic| diagnostic.offered_in(folder))
    }

    fn map(mut self, change: impl Fn(Diagnostic) -> Diagnostic) -> Error {
        if let Error::Wrong(list) | Error::Broken(list) | Error::Machine(list) = &mut self {
            *list = list.drain(..).map(change).collect();
        }
        self
    }

    /// For commands whose subject is a program, to which a wrong package is an obstacle.
    pub fn into_broken(self) -> Error {
        match self {
            Error::Wrong(list) => Error::Broken(list),
            other => other,
        }
    }
}

/// Ends a command that cannot do its job.
pub fn refuse<T>(message: impl Into<String>, help: impl Into<String>) -> Result<T> {
    Err(Diagnostic::error(message).help(help).into())
}

impl From<Diagnostic> for Error {
    fn from(diagnostic: Diagnostic) -> Error {
        Error::Broken(vec![diagnostic])
    }
}

#[derive(
    Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize, schemars::JsonSchema,
)]
#[serde(rename_all = "lowercase")]
pub enum Level {
    Error,
    Warning,
    Note,
}

impl Level {
    pub fn name(self) -> &'static str {
        match self {
            Level::Error => "error",
            Level::Warning => "warning",
            Level::Note => "note",
        }
    }
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Diagnostic {
    pub level: Level,
    pub message: String,
    pub place: Option<Box<Place>>,
    /// Another program's own words.
    pub output: String,
    pub help: String,
    /// What it is about, for waivers and for scripts.
    pub subjects: Vec<(Subject, String)>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, Serialize, Deserialize, schemars::JsonSchema)]
#[serde(rename_all = "lowercase")]
pub enum Subject {
    Test,
    Group,
    Subtask,
    Bound,
    /// A solution, a tool or a statement, by its path in the package.
    File,
}

impl Diagnostic {
    fn new(level: Level, message: String) -> Diagnostic {
        Diagnostic {
            level,
            message,
            place: None,
            output: String::new(),
            help: String::new(),
            subjects: Vec::new(),
        }
    }

    pub fn error(message: impl Into<String>) -> Diagnostic {
        Diagnostic::new(Level::Error, message.into())
    }

    pub fn warning(message: impl Into<String>) -> Diagnostic {
        Diagnostic::new(Level::Warning, message.into())
    }

    pub fn note(message: impl Into<String>) -> Diagnostic {
        Diagnostic::new(Level::Note, message.into())
    }

    pub fn at(self, place: Place) -> Diagnostic {
        Diagnostic { place: Some(Box::new(place)), ..self }
    }

    /// As seen from the round that has this task. A task by itself has an empty folder.
    pub fn within(mut self, task: &str) -> Diagnostic {
        if task.is_empty() {
            return self;
        }
        self.move_place_into(task);
        Diagnostic { message: format!("{task}: {}", self.message), ..self }.offered_in(task)
    }

    /// With its commands made to work in `folder`.
    pub fn offered_in(self, folder: &str) -> Diagnostic {
        Diagnostic {
            message: commands_in(folder, &self.message),
            help: commands_in(folder, &self.help),
            ..self
        }
    }

    pub fn move_place_into(&mut self, folder: &str) {
        if let Some(place) = &mut self.place {
            place.file =
                path_clean::clean(Path::new(folder).join(&place.file)).to_string_lossy().into_owned();
        }
    }

    pub fn about(mut self, subject: Subject, values: impl IntoIterator<Item = impl ToString>) -> Diagnostic {
        self.subjects.extend(values.into_iter().map(|value| (subject, value.to_string())));
        self
    }

    pub fn output(self, output: impl Into<String>) -> Diagnostic {
        Diagnostic { output: output.into(), ..self }
    }

    pub fn help(self, help: impl Into<String>) -> Diagnostic {
        Diagnostic { help: help.into(), ..self }
    }
}

/// A spot in a file, with enough of its line to show.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Place {
    pub file: String,
    pub line: u64,
    pub column: u64,
    pub before: String,
    pub marked: String,
    pub after: String,
}

impl Place {
    pub const CONTEXT: usize = 70;

    /// The place of a byte range of `text`; a range of several lines is cut at the first.
    pub fn in_text(file: &str, text: &str, span: Range<usize>) -> Place {
        let bytes = text.as_bytes();
        let start = span.start.min(bytes.len());
        let line_start = memchr::memrchr(b'\n', &bytes[..start]).map_or(0, |at| at + 1);
        let line_end = memchr::memchr(b'\n', &bytes[start..]).map_or(bytes.len(), |at| start + at);
        let end = span.end.clamp(start, line_end);
        let piece = |range: Range<usize>| String::from_utf8_lossy(&bytes[range]).into_owned();
        let before = piece(line_start..start);
        Place {
            file: file.to_owned(),
            line: memchr::memchr_iter(b'\n', &bytes[..start]).count() as u64 + 1,
            column: before.chars().count() as u64 + 1,
            before: keep_end(&before, Place::CONTEXT),
            marked: keep_start(&piece(start..end), 2 * Place::CONTEXT),
            after: keep_start(&piece(end..line_end), Place::CONTEXT),
        }
    }
}

pub fn keep_start(text: &str, most: usize) -> String {
    match text.char_indices().nth(most) {
        Some((cut, _)) => format!("{}...", &text[..cut]),
        None => text.to_owned(),
    }
}

pub fn keep_end(text: &str, most: usize) -> String {
    match text.char_indices().nth_back(most) {
        Some((cut, letter)) => format!("...{}", &text[cut + letter.len_utf8()..]),
        None => text.to_owned(),
    }
}

/// Any bytes as text that is safe on a terminal. Line breaks and tabs stay.
pub fn printable(bytes: &[u8]) -> String {
    let mut text = String::with_capacity(bytes.len());
    for chunk in bytes.utf8_chunks() {
        for letter in chunk.valid().chars() {
            match letter {
                '\n' | '\t' => text.push(letter),
                '\r' => text.push_str("\\r"),
                _ if letter.is_ascii_control() => text.push_str(&format!("\\x{:02x}", letter as u8)),
                _ if letter.is_control() || is_invisible(letter) => text.extend(letter.escape_unicode()),
                _ => text.push(letter),
            }
        }
        for byte in chunk.invalid() {
            text.push_str(&format!("\\x{byte:02x}"));
        }
    }
    text
}

fn is_invisible(letter: char) -> bool {
    matches!(letter, '\u{a0}' | '\u{200b}'..='\u{200f}' | '\u{2028}'..='\u{202f}' | '\u{2060}'..='\u{2069}' | '\u{feff}')
}

/// Any bytes as one safe line of at most `most` characters.
pub fn one_line(bytes: &[u8], most: usize) -> String {
    let start = &bytes[..bytes.len().min(most * 4 + 4)];
    keep_start(&printable(start).replace('\n', "\\n").replace('\t', "\\t"), most)
}

/// "1 test", "2 tests".
pub fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// The first few of a list, and how many more there are.
pub fn some_of<T: ToString>(items: impl IntoIterator<Item = T>, most: usize) -> String {
    let mut items = items.into_iter();
    let shown: Vec<String> = items.by_ref().take(most).map(|item| item.to_string()).collect();
    match items.count() {
        0 => shown.join(", "),
        more => format!("{} and {more} more", shown.join(", ")),
    }
}

/// The known name that an unknown one is most likely a slip for.
pub fn nearest<'a>(name: &str, known: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let name = keep_start(name, 80).to_lowercase();
    let distance = |other: &str| strsim::damerau_levenshtein(&name, &other.to_lowercase());
    let is_part =
        |other: &str| other.len() > 2 && name.len() > 2 && (name.contains(other) || other.contains(&name));
    let is_near = |other: &&str| {
        (distance(other) <= name.len().div_ceil(3) && name.len() > 1)
            || distance(other) == 0
            || is_part(other)
    };
    known.into_iter().filter(is_near).min_by_key(|other| distance(other))
}

/// Advice for an unknown name: the nearest known one, or else the known ones.
pub fn suggest<'a>(name: &str, known: impl IntoIterator<Item = &'a str>) -> String {
    let known: Vec<&str> = known.into_iter().collect();
    match nearest(name, known.iter().copied()) {
        Some(near) => format!("did you mean `{near}`?"),
        None if known.is_empty() => "none is defined here".to_owned(),
        None => format!("known here: {}", some_of(known.iter().map(|other| format!("`{other}`")), 20)),
    }
}

/// Gives an operating system's error the file that it is about.
pub trait IoContext<T> {
    fn on(self, action: &str, path: &Path) -> Result<T>;
}

impl<T, E: Into<io::Error>> IoContext<T> for Result<T, E> {
    fn on(self, action: &str, path: &Path) -> Result<T> {
        self.map_err(|error| {
            let error = error.into();
            let fault = Diagnostic::error(format!("cannot {action} {}: {error}", path.display()))
                .help(io_cure(error.kind()));
            if is_machines_fault(&error) { Error::Machine(vec![fault]) } else { fault.into() }
        })
    }
}

/// Whether an error says nothing about the file that it came from.
pub fn is_machines_fault(error: &io::Error) -> bool {
    use io::ErrorKind::*;
    matches!(error.kind(), StorageFull | QuotaExceeded | FileTooLarge | OutOfMemory | StaleNetworkFileHandle)
        || matches!(error.raw_os_error(), Some(libc::EIO | libc::EMFILE | libc::ENFILE))
}

pub fn io_cure(kind: io::ErrorKind) -> &'static str {
    use io::ErrorKind::*;
    match kind {
        StorageFull | QuotaExceeded => "free some disk space and run the command again",
        FileTooLarge => "raise the limit on file sizes (`ulimit -f`) and run the command again",
        PermissionDenied | ReadOnlyFilesystem => "check the permissions of it and of its folder",
        NotFound => "check the path",
        _ => "",
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn hostile_bytes_are_escaped() {
        assert_eq!(one_line(b"\xff\x1b[2J\n\xef\xbb\xbf\xc5\xbc", 40), "\\xff\\x1b[2J\\n\\u{feff}ż");
    }

    #[test]
    fn columns_count_characters() {
        let place = Place::in_text("f", "a\nżółw = x\n", 12..13);
        assert_eq!((place.line, place.column, place.marked.as_str()), (2, 8, "x"));
    }

    #[test]
    fn suggestions_name_the_nearest() {
        assert_eq!(suggest("pionts", ["tests", "points"]), "did you mean `points`?");
        assert_eq!(suggest("time_limit", ["time", "memory"]), "did you mean `time`?");
        assert_eq!(suggest("k", ["n", "m"]), "known here: `n`, `m`");
    }
}
