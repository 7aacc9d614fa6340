//! Names the variables: as the author's programs do where that can be told, and otherwise as statements usually do.

use regex::{Captures, Regex, regex};

use super::conditions::ConditionKind;
use super::layout::{COUNTER, Format, Type};
use super::questions::Questions;
use crate::notation::is_name;

/// Those that the notation or the proposal uses for something else.
const TAKEN: [&str; 8] = ["i", COUNTER, "seed", "lines", "line", "times", "as", "of"];
/// A `random` command would take these for its own words.
const WORDS_OF_RANDOM: [&str; 12] =
    ["tree", "graph", "labels", "listing", "arrows", "split", "mix", "min", "max", "sqrt", "len", "sum"];
const LONGEST: usize = 20;

/// What tells a variable's name.
#[derive(Default)]
pub struct NameHints<'a> {
    /// The validators' sources, and then the reference's.
    pub sources: &'a [String],
    /// What the validators said when a variable was out of bounds.
    pub complaints: Vec<&'a (usize, String)>,
    /// The conditions that are rules somewhere.
    pub conditions: Vec<usize>,
    /// The package's constants.
    pub taken: Vec<&'a str>,
}

pub struct Names(Vec<String>);

/// A name for each value that a source reads, in the order of the text. It is empty for a value that gets none.
fn reads_of(source: &str) -> Vec<String> {
    let patterns: [&Regex; 5] = [
        // testlib, oi.h and Kattis's validator.h
        regex!(
            r#"(?:(\w+)(?:\[[^\]\n]*\])*\s*=\s*)?(?:\w+\.read(?:Ints?|Longs?|U?LL|UInt|Integer|(?:Strict)?(?:Doubles?|Reals?)|Tokens?|Words?|Line|String)\b|\b(?:Int|Float|Line|SpacedInts|SpacedFloats)(?:<[^>\n]*>)?\s*\(|\bChar\(\))(?:[^;\n]*?, *"(\w+)[^"\n]*"\))?"#
        ),
        // Checktestdata
        regex!(r"\b(?:INT|FLOAT|REGEX)\((?:[^\n]*?, *([a-z]\w*)(?:\[[^\]\n]*\])?\)(?:\s|$))?"),
        regex!(r"\b(?:cin|fin|in)\s*>>([^;)]*)"),
        regex!(r#"\bf?scanf\s*\([^"]*"[^"]*"\s*,([^;)]*)"#),
        regex!(
            r"(?m)^[ \t]*[(\[]?([\w, \[\]]+?)[)\]]? *= *[^=\n]*(?:input\(\)|readline\(\)|\.split\(|\bf\[\w+\])"
        ),
    ];
    let code = regex!(r"(?s)/\*.*?\*/|//[^\n]*|(?m:^[ \t]*#[^\n]*)").replace_all(source, "");
    let names = |found: Captures| {
        let list = found.iter().skip(1).flatten().last().map_or("", |own| own.as_str());
        let plain = regex!(r"\[[^\]]*\]+").replace_all(list, "");
        let parts = plain.split([',', '>']).filter_map(|part| crate::text::words(part).next());
        Some(Vec::from_iter(parts.map(str::to_owned)))
            .filter(|names| !names.is_empty())
            .unwrap_or(vec![String::new()])
    };
    let reads =
        patterns.into_iter().map(|pattern| Vec::from_iter(pattern.captures_iter(&code).flat_map(names)));
    reads.into_iter().find(|reads| !reads.is_empty()).unwrap_or_default()
}

/// All the names if the source reads as many values as there are variables, and otherwise only those of a first line of
/// single values.
fn from_source(format: &Format, source: &str) -> Vec<String> {
    let mut reads = reads_of(source);
    if reads.len() != format.variables.len() {
        // A lone read is in a function that reads any value.
        let first = &format.variables[0];
        reads.truncate(if reads.len() > 1 { usize::MAX } else { 0 });
        reads.truncate(
            format.variables.iter().take_while(|own| own.line == first.line && own.axes.is_empty()).count(),
        );
        reads.truncate(reads.iter().take_while(|name| name.len() <= 2).count());
    }
    reads
}

/// testlib names the value, and a failed assertion shows it between its bounds.
fn from_complaint(words: &str) -> Option<String> {
    let pattern = regex!(
        r"\[name=(\w+)|element (\w+)\[|[Aa]ssert[^\n]*?[\w)] *<=? *([A-Za-z]\w*)(?:\[[^\]\n]*\])* *(?:<|&&|and )"
    );
    Some(pattern.captures(words)?.iter().skip(1).flatten().next()?.as_str().to_owned())
}

/// From the most usual.
fn usual(questions: &Questions, hints: &NameHints, variable: usize) -> Vec<&'static str> {
    let own = &questions.format.variables[variable];
    let topics = || hints.conditions.iter().map(|&condition| &questions.conditions[condition]);
    let is_below_next = |first: usize| {
        topics().any(|own| {
            own.topic == ConditionKind::UpperBound(first) && own.text.ends_with(&format!(" _{}", first + 1))
        })
    };
    let ends = topics().find_map(|own| {
        if let ConditionKind::Graph(ends) = own.topic {
            Some(ends).filter(|ends| ends.contains(&variable))
        } else {
            None
        }
    });
    let names = match (own.kind, ends) {
        _ if own.counts_cases => "t",
        (Type::Letter, _) if own.axes.len() > own.depth_of_case + 1 => "g h",
        (Type::Letter, _) if own.axes.len() == own.depth_of_case => "c d",
        (Type::Letter | Type::Word | Type::Text, _) => "s t w",
        _ if own.is_single() && (own.is_size || variable == 0) => "n m q k",
        _ if own.is_size => "k c",
        _ if own.is_single() => "k x y z w d",
        (_, Some([first, second])) if first == second => "p",
        (_, Some([first, _])) => ["v", "u"][usize::from(first == variable)],
        _ if is_below_next(variable) => "l",
        _ if variable > 0 && is_below_next(variable - 1) => "r",
        _ => "",
    };
    names.split_whitespace().chain("a b c d e f x y z".split(' ')).collect()
}

impl Names {
    pub fn of(questions: &Questions, hints: &NameHints) -> Names {
        let count = questions.format.variables.len();
        let of_sources =
            Vec::from_iter(hints.sources.iter().map(|source| from_source(&questions.format, source)));
        let is_free = |names: &[String], name: &str| {
            let is_special =
                TAKEN.contains(&name) || WORDS_OF_RANDOM.contains(&name) || hints.taken.contains(&name);
            is_name(name)
                && name.len() <= LONGEST
                && !name.starts_with('_')
                && !is_special
                && names.iter().all(|own| !own.eq_ignore_ascii_case(name))
        };
        let mut names = vec![String::new(); count];
        for variable in 0..count {
            let complaints = hints
                .complaints
                .iter()
                .filter(|(own, _)| *own == variable)
                .filter_map(|(_, words)| from_complaint(words));
            let mut own =
                complaints.take(1).chain(of_sources.iter().filter_map(|names| names.get(variable).cloned()));
            names[variable] = own.find(|name| is_free(&names, name)).unwrap_or_default();
        }
        for variable in 0..count {
            let usual = usual(questions, hints, variable);
            let numbered = (2..).map(|number| format!("{}{number}", usual[0]));
            if names[variable].is_empty() {
                names[variable] = usual
                    .iter()
                    .map(|name| (*name).to_owned())
                    .chain(numbered)
                    .find(|name| is_free(&names, name))
                    .unwrap_or_default();
            }
        }
        Names(names)
    }

    /// For a format of which nothing more is known.
    pub fn plain(format: &Format) -> Names {
        let name = |index: usize| "nmkabcdexyz".get(index..=index).map_or(format!("x{index}"), str::to_owned);
        Names((0..format.variables.len()).map(name).collect())
    }

    /// The text with each variable under its name.
    pub fn put_in(&self, text: &str) -> String {
        let named = |found: &Captures| {
            let name = found.get(1).and_then(|number| self.0.get(number.as_str().parse::<usize>().ok()?));
            name.map_or(found[0].to_owned(), String::clone)
        };
        regex!(r#""[^"]*"|\b_(\d+)\b"#).replace_all(text, named).into_owned()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_reads_of_each_kind_of_validator_are_named() {
        let sources = [
            ("int n = inf.readInt(1, 9, \"rows\"); inf.readEoln();\ninf.readInts(n, 0, 5, \"a\");", "rows a"),
            (
                "int n = Int(1, Arg(\"most\")); Endl(); // Int(\nSpacedInts(n, 1, 2);\nv[i] = Int(1, n);",
                "n  v",
            ),
            ("INT(1, 50, n) NEWLINE\nREP(n, SPACE) INT(0, 7) END", "n "),
            ("cin >> n >> m;\nfor (;;) cin >> a[i][j];", "n m a"),
            ("scanf(\"%d %d\", &n, &p[i]);", "n p"),
            ("n, k = map(int, input().split())\n# x = input()\ns = input()", "n k s"),
        ];
        for (source, names) in sources {
            assert_eq!(reads_of(source).join(" "), names, "{source}");
        }
    }

    #[test]
    fn a_complaint_names_its_value() {
        let complaints = [
            "FAIL Integer parameter [name=k] equals to 0",
            "Integer element w[3] equals to 9",
            "    assert 1 <= h[i] <= 10",
            "v.c:3: Assertion `1 <= q && q <= 5' failed",
        ];
        assert_eq!(complaints.map(|words| from_complaint(words).unwrap()), ["k", "w", "h", "q"]);
    }
}
