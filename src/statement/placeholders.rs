//! Finds the `{{...}}` in a text, and tells them from LaTeX's own double braces.

use std::ops::Range;

use crate::notation::{self, Constants, Number, Style};
use crate::package::{Checker, Comparison, Package, Tolerance};
use regex::regex;

pub const SECTIONS: [&str; 5] = ["limits", "format", "constraints", "subtasks", "samples"];
const TOLERANCES: [&str; 3] = ["tolerance", "absolute_tolerance", "relative_tolerance"];
const LONGEST: usize = 200;

/// Of the placeholder that `text` starts with, braces included. It has no brace, backslash or line break inside.
pub fn length_at_start(text: &str) -> Option<usize> {
    let inner = text.strip_prefix("{{")?;
    let (length, _) = inner.char_indices().take(LONGEST).find(|(_, letter)| "{}\\\n$`".contains(*letter))?;
    inner[length..].starts_with("}}").then_some(length + 4)
}

pub fn find(text: &str) -> Vec<Range<usize>> {
    let at = |start: usize| Some(start..start + length_at_start(&text[start..])?);
    text.match_indices('{').filter_map(|(start, _)| at(start)).collect()
}

/// The constants, and the checker's tolerances under the names that no constant has.
pub fn with_tolerance(constants: &Constants, package: &Package) -> Constants {
    let mut all = constants.clone();
    if let Checker::Builtin(Comparison::Tokens {
        tolerance: Some(Tolerance { absolute, relative }), ..
    }) = package.checker
    {
        let only = (absolute == relative || absolute.min(relative) == 0.0).then_some(absolute.max(relative));
        for (name, value) in TOLERANCES.into_iter().zip([only, Some(absolute), Some(relative)]) {
            if let Some(number) = value.and_then(|value| Number::parse(&format!("{value:e}"))) {
                all.entry(name.to_owned()).or_insert(number);
            }
        }
    }
    all
}

pub fn inside(placeholder: &str) -> &str {
    placeholder[2..placeholder.len() - 2].trim()
}

fn names(expression: &str) -> impl Iterator<Item = &str> {
    crate::text::words(expression).filter(|word| notation::is_name(word))
}

/// The value, or what is wrong and its cure.
pub fn value(expression: &str, constants: &Constants) -> Result<Number, (String, String)> {
    notation::evaluate(expression, constants).map_err(|mistake| {
        if SECTIONS.contains(&expression) {
            return (
                format!("`{{{{{expression}}}}}` must be a paragraph of its own"),
                "put an empty line before and after it".to_owned(),
            );
        }
        if TOLERANCES.contains(&expression) {
            let help = "it needs the built-in checker \"floats\"; where that has two tolerances, write \
                        {{absolute_tolerance}} and {{relative_tolerance}}";
            return (format!("the package has no value for `{expression}`"), help.to_owned());
        }
        if !notation::is_name(expression) {
            return (mistake.message, mistake.help);
        }
        let known = SECTIONS.into_iter().chain(constants.keys().map(String::as_str));
        (format!("unknown placeholder `{expression}`"), crate::diagnostic::suggest(expression, known))
    })
}

/// Whether double braces in a formula are LaTeX's, as in `x^{{n}}` and `\frac{{a}}{b}`. `before` leads up to them.
pub fn is_latex(expression: &str, before: &str, constants: &Constants) -> bool {
    if names(expression).any(|name| constants.contains_key(name))
        && notation::evaluate(expression, constants).is_ok()
    {
        return false;
    }
    if regex!(r"\\(?:text[a-z]*|math[a-z]+|operatorname|mbox)$").is_match(before) {
        return true;
    }
    let is_argument = regex!(
        r"(?:[\^_}\]]|\\(?:[dt]?frac|[dt]?binom|sqrt|pmod|overline|underline|boxed|hat|bar|vec|tilde))$"
    )
    .is_match(before);
    let is_long = |name: &str| name.len() > 2 || (name.len() == 2 && name.contains(char::is_uppercase));
    let looks_like_constant =
        |name: &str| is_long(name) || (!is_argument && name.starts_with(char::is_uppercase));
    // `x_i` is a letter with an index.
    !names(expression).filter(|name| !regex!("^[a-z]_.$").is_match(name)).any(looks_like_constant)
}

/// A value as LaTeX that stays one number between `before` and `after`. None where it follows a decimal point.
pub fn in_formula(number: Number, before: &str, after: &str, style: &Style) -> Option<String> {
    let is_in_text = before
        .rsplit_once("\\text")
        .is_some_and(|(_, rest)| rest.matches('{').count() > rest.matches('}').count());
    if is_in_text {
        return Some(style.number_as_text(number));
    }
    if regex!(r"[0-9]\.[0-9]*$").is_match(before) {
        return None;
    }
    let (value, before) = (style.number_as_latex(number), before.trim_end());
    let follows_placeholder = find(before).last().is_some_and(|last| {
        last.end == before.len() && !regex!(r"[\^_]$|frac$|binom$").is_match(&before[..last.start])
    });
    let follows_factor = follows_placeholder || regex!(r"(?:^|[^\^_])[0-9]$").is_match(before);
    let follows_operator =
        follows_factor || ["+", "-", "\\cdot", "\\times"].iter().any(|sign| before.ends_with(sign));
    let follows_division = ["/", "%", "\\div", "\\bmod", "\\mod"].iter().any(|sign| before.ends_with(sign));
    let needs_brackets = (after.trim_start().starts_with(['^', '!']) && value.contains(['^', '-']))
        || (follows_division && value.contains("\\cdot"))
        || (follows_operator && number.digits < 0);
    let value = if needs_brackets { format!("({value})") } else { value };
    Some(format!("{}{{{value}}}", if follows_factor { " \\cdot " } else { "" }))
}
