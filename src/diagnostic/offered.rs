//! The commands that messages offer for pasting.
//!
//! Such a command stands between backticks, and is written as if for the package's own folder. Whatever passes a
//! message on from another folder adds that folder here, so the command works where the user reads it.

const START: &str = "`olympack ";
const FOLDER_OPTION: &str = "-C ";
/// These mean the same in any folder.
const WITHOUT_PACKAGE: [&str; 4] = ["doctor", "schema", "new`", "new DIR"];

/// A path as one word of a command, which is never taken for an option.
pub fn path_argument(path: &str) -> String {
    let start = if path.starts_with('-') { "./" } else { "" };
    shell_words::quote(&format!("{start}{path}")).into_owned()
}

/// The command with these arguments, for the package in `folder`. An empty one is the current folder.
pub fn command_in(folder: &str, arguments: &str) -> String {
    if folder.is_empty() || WITHOUT_PACKAGE.iter().any(|start| arguments.starts_with(start)) {
        return format!("olympack {arguments}");
    }
    let folder = path_argument(folder);
    match arguments.strip_prefix(FOLDER_OPTION) {
        // A shell joins two quoted parts into one word.
        Some(rest) => format!("olympack {FOLDER_OPTION}{}/{rest}", folder.trim_end_matches('/')),
        None => format!("olympack {FOLDER_OPTION}{folder} {arguments}"),
    }
}

/// `text` with each of its commands made to work in `folder`.
pub fn commands_in(folder: &str, text: &str) -> String {
    let mut parts = text.split(START);
    let before = parts.next().unwrap_or_default().to_owned();
    parts.fold(before, |text, arguments| text + "`" + &command_in(folder, arguments))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_command_gets_the_folder_unless_it_needs_no_package() {
        let text = "olympack says: `olympack build`, `olympack doctor` or `olympack run a.c 1a`";
        assert_eq!(commands_in("", text), text);
        assert_eq!(
            commands_in("p", text),
            "olympack says: `olympack -C p build`, `olympack doctor` or `olympack -C p run a.c 1a`"
        );
    }

    #[test]
    fn a_rounds_folder_and_a_tasks_become_one_word() {
        let text = commands_in("-day 1", &commands_in("it's", "`olympack build`"));
        assert_eq!(
            shell_words::split(text.trim_matches('`')).unwrap(),
            ["olympack", "-C", "./-day 1/it's", "build"]
        );
    }
}
