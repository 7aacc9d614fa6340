//! A generator's command: its braces, its words and its seed.

use std::fmt;

use indexmap::IndexMap;

use crate::notation::{self, Constants, Mistake, Number};
use crate::store::Hash;

const BYTES_OF_EMPTY_WORD: usize = 48;
const SEED: &str = "{seed}";
/// Stands for the seed until the words are known. TOML can spell it, but no command can hold it.
const SEED_MARK: char = '\0';
/// Linux passes no longer argument to a program.
const LONGEST_FILLED: usize = 128 << 10;

/// What a command's braces may name.
#[derive(Clone, Default)]
pub struct Names {
    pub numbers: Constants,
    pub texts: IndexMap<String, String>,
}

impl Names {
    pub fn set(&mut self, name: &str, value: String) {
        match Number::parse(&value) {
            Some(number) => self.numbers.insert(name.to_owned(), number),
            None => self.numbers.shift_remove(name),
        };
        self.texts.insert(name.to_owned(), value);
    }

    pub fn fill(&self, text: &str) -> Result<String, Mistake> {
        let mistake = |at: usize, message: &str, help: &str| Mistake {
            message: message.to_owned(),
            help: help.to_owned(),
            span: at..at + 1,
        };
        if let Some(at) = text.find(SEED_MARK) {
            return Err(mistake(at, "a command cannot hold a zero byte", "remove it"));
        }
        let (mut filled, mut done) = (String::new(), 0);
        while let Some(at) = text[done..].find(['{', '}']).map(|found| done + found) {
            filled.push_str(&text[done..at]);
            let brace = &text[at..=at];
            if text[at + 1..].starts_with(brace) {
                filled.push_str(brace);
                done = at + 2;
                continue;
            }
            let close = text[at..].find('}').filter(|_| brace == "{").map(|found| at + found);
            let help = "a brace that is meant as text is doubled: `{{` or `}}`";
            let close = close.ok_or_else(|| mistake(at, "this brace has no partner", help))?;
            let shifted = |mistake: Mistake| Mistake {
                span: mistake.span.start + at + 1..mistake.span.end + at + 1,
                ..mistake
            };
            filled.push_str(&self.value(&text[at + 1..close]).map_err(shifted)?);
            if filled.len() > LONGEST_FILLED {
                return Err(mistake(
                    at,
                    "with its braces filled in, this is longer than 128 KiB",
                    "put long data in a file",
                ));
            }
            done = close + 1;
        }
        Ok(filled + &text[done..])
    }

    fn value(&self, expression: &str) -> Result<String, Mistake> {
        let name = expression.trim();
        if let Some(text) = self.texts.get(name) {
            return Ok(text.clone());
        }
        if name == "seed" {
            return Ok(SEED_MARK.to_string());
        }
        let mut mistake = match notation::evaluate(expression, &self.numbers) {
            Ok(number) => return Ok(number.to_string()),
            Err(mistake) => mistake,
        };
        if notation::is_name(name) {
            let texts = self.texts.keys().filter(|name| !self.numbers.contains_key(*name));
            let known = self.numbers.keys().chain(texts).map(String::as_str);
            mistake.help = crate::diagnostic::suggest(name, known.chain(["seed"]));
        }
        Err(mistake)
    }
}

/// What prints a test. In each list, the first word is a generator's name.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub struct TestCommand {
    pub words: Vec<String>,
    /// It reads what `words` prints, and prints the test.
    pub then: Option<Vec<String>>,
}

impl TestCommand {
    pub fn plain(words: Vec<String>) -> TestCommand {
        TestCommand { words, then: None }
    }

    pub fn stages(&self) -> impl Iterator<Item = &[String]> {
        [&self.words].into_iter().chain(&self.then).map(Vec::as_slice)
    }
}

impl fmt::Display for TestCommand {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str(&Vec::from_iter(self.stages().map(show_command)).join(", then "))
    }
}

/// Quotes only where a reader would otherwise split or expand a word.
pub fn show_command(words: &[String]) -> String {
    join_words(words, "-_=+.,:/%@^")
}

/// Quotes each word that is empty, or has more than letters, digits and the `plain` symbols.
pub fn join_words(words: &[String], plain: &str) -> String {
    let is_plain = |letter: char| letter.is_alphanumeric() || plain.contains(letter);
    let quoted = words.iter().map(|word| match !word.is_empty() && word.chars().all(is_plain) {
        true => word.into(),
        false => shell_words::quote(word),
    });
    quoted.collect::<Vec<_>>().join(" ")
}

/// The words of `every`, in which `<` and `>` need no quotes.
pub fn words_of_every(text: &str, names: &Names) -> Result<Vec<String>, Mistake> {
    let (filled, whole) = (names.fill(text)?, 0..text.len());
    if filled.contains(SEED_MARK) {
        return Err(Mistake::new(
            &whole,
            "`every` takes no seed",
            "it leaves nothing to chance; remove `{seed}`",
        ));
    }
    shell_words::split(&filled).map_err(|_| Mistake::new(&whole, "a quote here is never closed", "close it"))
}

#[derive(Debug, Clone, PartialEq)]
pub struct CommandTemplate(Vec<String>);

impl CommandTemplate {
    pub fn parse(text: &str, names: &Names) -> Result<CommandTemplate, Mistake> {
        let whole =
            |message: String, help: &str| Mistake { message, help: help.to_owned(), span: 0..text.len() };
        let filled = names.fill(text)?;
        if let Some(symbol) = unquoted_redirection(&filled) {
            let help = "no shell runs a command: the generator prints the test; quote the symbol if it is an argument";
            return Err(whole(format!("a command cannot use `{symbol}`"), help));
        }
        match shell_words::split(&filled) {
            Ok(words) if words.is_empty() => {
                Err(whole("this command is empty".to_owned(), "start it with a generator's name"))
            }
            Ok(words) => Ok(CommandTemplate(words)),
            Err(_) => Err(whole("a quote in this command is never closed".to_owned(), "close it")),
        }
    }

    /// About how much memory its words take.
    pub fn size(&self) -> usize {
        self.0.iter().map(|word| word.len() + BYTES_OF_EMPTY_WORD).sum()
    }

    pub fn generator(&self) -> &str {
        &self.0[0]
    }

    pub fn has_seed(&self) -> bool {
        self.0.iter().any(|word| word.contains(SEED_MARK))
    }

    /// Packages rest on this derivation, so it never changes: SHA-256 of the words, each followed by a
    /// zero byte and with `{seed}` as written, then of the repeat index in decimal; the first four
    /// bytes, big-endian, without the top bit.
    pub fn words(&self, repeat: u32) -> Vec<String> {
        let text: String = self.0.iter().map(|word| word.replace(SEED_MARK, SEED) + "\0").collect();
        let [first, second, third, fourth, ..] = Hash::of(format!("{text}{repeat}").as_bytes()).bytes();
        self.with_seed(u32::from_be_bytes([first, second, third, fourth]) & 0x7fff_ffff)
    }

    pub fn with_seed(&self, seed: u32) -> Vec<String> {
        self.0.iter().map(|word| word.replace(SEED_MARK, &seed.to_string())).collect()
    }
}

fn unquoted_redirection(command: &str) -> Option<char> {
    let (mut letters, mut quote) = (command.chars(), None);
    while let Some(letter) = letters.next() {
        match (quote, letter) {
            (None | Some('"'), '\\') => drop(letters.next()),
            (None, '"' | '\'') => quote = Some(letter),
            (None, '|' | '<' | '>') => return Some(letter),
            (Some(open), _) if open == letter => quote = None,
            _ => {}
        }
    }
    None
}

#[cfg(test)]
mod tests {
    use super::*;

    fn words(text: &str, repeat: u32) -> Result<Vec<String>, String> {
        let mut names = Names::default();
        names.set("n", "70".to_owned());
        names.set("family", "ties".to_owned());
        CommandTemplate::parse(text, &names)
            .map(|command| command.words(repeat))
            .map_err(|mistake| mistake.message)
    }

    /// The values were computed apart from this code, by the rule in the manual.
    #[test]
    fn the_seed_is_pinned() {
        assert_eq!(
            words("gen {family}  --n {300 / n} --seed {seed}", 0).unwrap(),
            ["gen", "ties", "--n", "4", "--seed", "1590931864"]
        );
        assert_eq!(words("gen ties --n 4 --seed {seed}", 1).unwrap()[5], "1161680939");
    }

    #[test]
    fn commands_are_split_as_a_shell_would_but_run_by_none() {
        assert_eq!(words("gen 'a b' \"<\" \\| {{x}}", 0).unwrap(), ["gen", "a b", "<", "|", "{x}"]);
        assert_eq!(words("gen > x", 0).unwrap_err(), "a command cannot use `>`");
        assert_eq!(words("gen {m}", 0).unwrap_err(), "unknown name `m`");
    }
}
