//! Lets the search run a generator's own commands with other seeds.

use indexmap::{IndexMap, IndexSet};

use crate::package::show_command;

/// The search picks among the commands blindly, so only those of small tests are quick enough.
pub const LARGEST_SMALL_TEST: u64 = 100_000;
const MOST_COMMANDS: usize = 20;

/// How the original makes a test.
#[derive(Clone)]
pub struct StatedCommand {
    /// The generator's name in `[generators]`, and its arguments.
    pub words: Vec<String>,
    /// The same arguments with `{seed}` where another seed would go. Empty if there is no such place.
    pub with_seed: Vec<String>,
}

pub const SEED: &str = "{seed}";

/// The arguments before the word with the seed, that word, and those after it. None if `args` could not hold them.
fn parts(command: &StatedCommand) -> Option<[String; 3]> {
    let words = &command.with_seed;
    let place = words.iter().position(|word| word.contains(SEED))?;
    let is_plain = |letter: char| letter.is_ascii_alphanumeric() || "-_=".contains(letter);
    let parts = [show_command(&words[..place]), words[place].clone(), show_command(&words[place + 1..])];
    let fits = words[place].replace(SEED, "").chars().all(is_plain)
        && [&parts[0], &parts[2]].iter().all(|part| !part.contains(['{', '}', '|', '\n']));
    fits.then_some(parts)
}

/// The generator's `args`, from its commands and the sizes of their tests. It has one choice, of whole lists of
/// arguments, since a mix of two commands may ask for the impossible and never end.
pub fn search_arguments<'a>(commands: impl Iterator<Item = (&'a StatedCommand, u64)>) -> Option<String> {
    let small = commands.filter(|(_, size)| *size <= LARGEST_SMALL_TEST);
    // By what stands before the choice and after it.
    let mut choices: IndexMap<[String; 2], IndexSet<String>> = IndexMap::new();
    for [before, seed, after] in small.filter_map(|(command, _)| parts(command)) {
        choices.entry([format!("{before} {seed}"), String::new()]).or_default().insert(after.clone());
        choices.entry([String::new(), format!("{seed} {after}")]).or_default().insert(before);
    }
    let ([start, end], lists) = choices.into_iter().max_by_key(|(_, lists)| lists.len())?;
    let lists: Vec<String> = lists.into_iter().take(MOST_COMMANDS).collect();
    let choice = if lists.len() == 1 { lists.concat() } else { format!("{{words:{}}}", lists.join("|")) };
    Some([start.trim(), &choice, end.trim()].join(" ").trim().to_owned())
}

#[cfg(test)]
mod tests {
    use super::*;

    fn arguments(commands: &[(&str, u64)]) -> Option<String> {
        let command =
            |line: &str| StatedCommand { words: Vec::new(), with_seed: shell_words::split(line).unwrap() };
        let commands: Vec<_> = commands.iter().map(|(line, size)| (command(line), *size)).collect();
        search_arguments(commands.iter().map(|(command, size)| (command, *size)))
    }

    #[test]
    fn the_small_commands_that_take_a_seed_become_one_choice() {
        let last =
            [("n=5 {seed}", 9), ("n=7 'a b' {seed}", 9), ("n=5 {seed}", 9), ("n=1000000 {seed}", 1 << 20)];
        assert_eq!(arguments(&last).unwrap(), "{words:n=5|n=7 'a b'} {seed}");
        let first = [("--seed={seed} 1", 9), ("--seed={seed} 2 3", 9), ("--seed={seed} 'a|b'", 9)];
        assert_eq!(arguments(&first).unwrap(), "--seed={seed} {words:1|2 3}");
        assert_eq!(arguments(&[("4 {seed}", 9)]).unwrap(), "4 {seed}");
        assert_eq!(arguments(&[("4", 9)]), None);
    }
}
