//! Finds the tests that a `files` pattern stands for.

use std::collections::HashMap;

use wildmatch::WildMatch;

use super::generate::InputGenerator;
use crate::diagnostic::{Result, some_of};
use crate::package::{Origin, Package, show_command};

/// The names that each pattern matches, by the description of its origin.
pub fn match_patterns(package: &Package, generator: &InputGenerator) -> Result<HashMap<String, Vec<String>>> {
    let mut matches = HashMap::new();
    for test in &package.tests {
        let Origin::Written { words, name: pattern, is_pattern: true, except } = &test.origin else {
            continue;
        };
        let written = generator.names_written(test, words)?;
        let is_excepted = |name: &String| except.as_ref().is_some_and(|except| except.contains(name));
        let names: Vec<String> =
            written.iter().filter(|name| is_match(pattern, name) && !is_excepted(name)).cloned().collect();
        if names.is_empty() && except.is_none() {
            let message = format!("`{}` wrote no file that matches `{pattern}`", show_command(words));
            return package.source.refuse(
                &test.span,
                message,
                format!("it wrote: {}", some_of(&written, 10)),
            );
        }
        matches.insert(test.describe_origin(), names);
    }
    Ok(matches)
}

/// `a1*.in` is group 1, and neither group 10 nor the sample `a1ocen.in`.
fn is_match(pattern: &str, name: &str) -> bool {
    let number_end = pattern
        .split_once('*')
        .map(|(start, _)| start)
        .filter(|start| start.ends_with(|last: char| last.is_ascii_digit()));
    let rest = number_end.and_then(|start| name.get(start.len()..)).unwrap_or("");
    let is_other_group = rest.starts_with(|next: char| next.is_ascii_digit())
        || (rest.contains("ocen") && !pattern.contains("ocen"));
    WildMatch::new(pattern).matches(name) && !is_other_group
}
