//! Which Python a program of the original is written for.

use std::sync::LazyLock;

use regex::Regex;

use super::draft::Draft;
use super::languages::language_of;
use crate::program::{PYTHON, PYTHON_2, find_on_path, interpreter_named_in, is_python_2};
use crate::store::{extension, file_name};

/// The name by which PyPy runs Python 2.
const OLD_PYPY: &str = "pypy";
const PYPY: &str = "pypy3";

fn pattern(text: &str) -> Regex {
    Regex::new(text).expect("the pattern is fixed")
}

static STRING_OR_COMMENT: LazyLock<Regex> =
    LazyLock::new(|| pattern(r#"(?s)""".*?"""|'''.*?'''|"(?:\\.|[^"\\\n])*"|'(?:\\.|[^'\\\n])*'|#[^\n]*"#));
static SYNTAX_OF_2: LazyLock<Regex> = LazyLock::new(|| {
    pattern(r#"(?m)(^|[:;])[ \t]*print([ \t]*("|>>)|[ \t]+[\w\[])|^[ \t]*except [\w.]+ *, *\w+ *:|<>|`"#)
});
static NAME_OF_2: LazyLock<Regex> = LazyLock::new(|| {
    pattern(r"(^|[^.\w])(xrange|raw_input)\b|\.(iteritems|itervalues|iterkeys|has_key)\(|\bsys\.maxint\b")
});
/// A program that uses those names only where they exist.
static SUITS_BOTH: LazyLock<Regex> = LazyLock::new(|| {
    pattern(r"\b(xrange|raw_input) *=|\bdef (xrange|raw_input|has_key)\b|NameError|version_info|\bsix\b")
});
static SYNTAX_OF_3: LazyLock<Regex> = LazyLock::new(|| {
    pattern(r#"\bf"|\bnonlocal\b|\byield from\b|:=|\) *->|\bprint\(\*|\bprint\(.*\b(end|sep|file) *="#)
});

/// Each string becomes `""`, and each comment is dropped.
fn code_of(text: &str) -> String {
    let blank = |found: &regex::Captures| if found[0].starts_with('#') { "" } else { "\"\"" };
    STRING_OR_COMMENT.replace_all(text, blank).into_owned()
}

fn needs_python_2(text: &str) -> bool {
    let code = code_of(text);
    SYNTAX_OF_2.is_match(&code) || (NAME_OF_2.is_match(&code) && !SUITS_BOTH.is_match(&code))
}

fn needs_python_3(text: &str) -> bool {
    !text.contains("__future__") && SYNTAX_OF_3.is_match(&code_of(text))
}

impl Draft<'_> {
    /// The command that the original runs it with, as far as it says.
    fn interpreter_of(&self, name: &str) -> String {
        let of_first_line = || interpreter_named_in(&self.text_of(name)).first().cloned().unwrap_or_default();
        file_name(&self.interpreters.get(name).cloned().unwrap_or_else(of_first_line)).to_owned()
    }

    /// A source that names no version is Python 3, unless its text or its format says otherwise.
    pub fn is_in_python_2(&self, name: &str) -> bool {
        if extension(name) != "py" {
            return language_of(name).is_some_and(|language| language.name == PYTHON_2);
        }
        let interpreter = self.interpreter_of(name);
        if is_python_2(&interpreter) || interpreter.contains('3') {
            return is_python_2(&interpreter);
        }
        let texts: Vec<String> =
            self.companions(name).into_iter().chain([name]).map(|part| self.text_of(part)).collect();
        let is_usual = self.plain_python_is_2 || interpreter == OLD_PYPY;
        texts.iter().any(|text| needs_python_2(text))
            || (is_usual && !texts.iter().any(|text| needs_python_3(text)))
    }

    /// Its file's name here. One in Python 2 ends in `.py2`, unless its first line says so.
    pub(super) fn name_by_language(&self, name: &str) -> String {
        let says_so =
            || interpreter_named_in(&self.text_of(name)).first().is_some_and(|word| is_python_2(word));
        let is_renamed = extension(name) == "py" && self.is_in_python_2(name) && !says_so();
        format!("{}{}", file_name(name), if is_renamed { "2" } else { "" })
    }

    /// For a judge that runs each Python source with PyPy, whichever interpreter it names.
    pub fn run_with_pypy(&mut self, name: &str) {
        if extension(name).starts_with("py") {
            let pypy = if self.is_in_python_2(name) { "pypy2" } else { PYPY };
            self.interpreters.insert(name.to_owned(), pypy.to_owned());
        }
    }

    /// A package has one interpreter for each version. That is PyPy if a program is run with it, and it is installed.
    pub(super) fn choose_pypy(&mut self) {
        for (language, pypy) in [(PYTHON, PYPY), (PYTHON_2, OLD_PYPY)] {
            let is_user = |name: &&String| {
                self.interpreter_of(name).starts_with(OLD_PYPY)
                    && self.is_in_python_2(name) == (language == PYTHON_2)
            };
            let Some(user) = self.programs.iter().find(is_user) else { continue };
            if find_on_path(pypy, "/".as_ref()).is_some() {
                self.language_table(language).compiler = Some(pypy.to_owned());
            } else {
                self.losses.add(format!(
                    "the original runs {user} with `{pypy}`, which is not installed; here it gets the slower CPython, unless you set `compiler` in [languages.{language}]"
                ));
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn python_2_is_told_by_its_code_and_not_by_strings_or_comments() {
        let older =
            ["print 'a'", "if x: print x", "print >> f, 1", "for i in xrange(3): pass", "n = raw_input()"];
        assert_eq!(older.map(needs_python_2), [true; 5]);
        let newer = [
            "print ('a')",
            "# print x\ns = 'xrange'",
            "\"\"\"\nprint the `sum`\n\"\"\"",
            "try: input = raw_input\nexcept NameError: pass",
            "printed = a.xrange",
        ];
        assert_eq!(newer.map(needs_python_2), [false; 5]);
        assert_eq!(
            ["print(f'{x}')", "print(1, end='')", "print(1)"].map(needs_python_3),
            [true, true, false]
        );
    }
}
