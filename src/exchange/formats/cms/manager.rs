//! Tells from their sources how a CMS manager and its stubs use their pipes, which on CMS run either way.

use std::sync::LazyLock;

use regex::Regex;

/// The opening of a program's first argument, up to the end of the call.
static FIRST_ARGUMENT: LazyLock<Option<Regex>> = LazyLock::new(|| {
    let argument = r"(?:argv\s*\[\s*(?:1|2\s*\*\s*\w+\s*\+\s*1|1\s*\+\s*2\s*\*\s*\w+|\w+\s*\*\s*2\s*\+\s*1)\s*\]|args\[0\])";
    Regex::new(&format!(
        r"(?m)^.*?(\w*(?i:open|stream|reader|writer)\w*[^;\n(]*\(\s*(?:sys\.)?{argument}[^)\n]*)"
    ))
    .ok()
});

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Use {
    Reads,
    Writes,
    /// It is opened, in a way that does not say which.
    Unclear,
}

/// None if the source does not seem to open its first argument.
pub fn use_of_first_argument(source: &str) -> Option<Use> {
    let call = FIRST_ARGUMENT.as_ref()?.captures(source)?.get(1)?.as_str().replace('\'', "\"");
    let has = |signs: &[&str]| signs.iter().any(|sign| call.contains(sign));
    Some(if has(&["\"w", "\"a", "O_WRONLY", "ofstream", "OutputStream", "Writer", "::out"]) {
        Use::Writes
    } else if has(&["\"r", "O_RDONLY", "ifstream", "InputStream", "Reader", "::in"])
        || call.starts_with("open(sys")
    {
        Use::Reads
    } else if let Some((stream, _)) = source.split_once(&format!(".{call}")) {
        // As in `to_user.open(argv[1])`: the stream's declaration tells.
        let name = crate::text::words(stream).last().unwrap_or("");
        let declares = |kind: &str| {
            source
                .split(';')
                .any(|part| part.contains(kind) && crate::text::words(part).any(|word| word == name))
        };
        match (declares("ifstream"), declares("ofstream")) {
            (true, false) => Use::Reads,
            (false, true) => Use::Writes,
            _ => Use::Unclear,
        }
    } else {
        Use::Unclear
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_usual_ways_of_opening_a_pipe_are_told_apart() {
        for (source, expected) in [
            ("FILE *to = fopen(argv[2], \"w\"), *from = fopen(argv[1], \"r\");", Some(Use::Reads)),
            ("pipe = fopen(argv[ 1 ], \"a\");", Some(Use::Writes)),
            ("out[i] = open(argv[2 * i + 1], O_WRONLY);", Some(Use::Writes)),
            ("std::ofstream to(argv[1]);", Some(Use::Writes)),
            ("ofstream a; ifstream b;\na.open(argv[2]);\nb.open(argv[1]);", Some(Use::Reads)),
            ("with open(sys.argv[1], 'wb') as pipe:", Some(Use::Writes)),
            ("pipe = open(sys.argv[1])", Some(Use::Reads)),
            ("var out = new FileOutputStream(args[0]);", Some(Use::Writes)),
            ("auto pipe = open_pipe(argv[1]);", Some(Use::Unclear)),
            ("int copy = atoi(argv[1]);", None),
        ] {
            assert_eq!(use_of_first_argument(source), expected, "{source}");
        }
    }
}
