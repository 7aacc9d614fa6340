//! Writes a source that holds many mutants, each behind a switch, and that can count its branches.

use std::cmp::Reverse;
use std::ops::Range;

use super::plant::{Mutation, Planted};
use super::sites::{Branch, MutationSite};

/// The runtime has so many counters.
const MOST_BRANCHES: usize = 8192;
/// A loop that is cut short makes so many turns.
const TURNS_OF_SHORTCUT: usize = 100;

pub struct Switched {
    pub text: String,
    /// For each mutant in it: its number, the lines of its own code, and those of its whole switch.
    pub places: Vec<(usize, [Range<usize>; 2])>,
}

/// Text to go before and after a part of the source.
struct Wrapper {
    range: Range<usize>,
    before: String,
    after: String,
    mutant: Option<usize>,
}

impl Wrapper {
    /// Puts `statement` first in a branch.
    fn at_start_of(branch: &Branch, statement: String, mutant: Option<usize>) -> Wrapper {
        let Range { start, end } = branch.range;
        match branch.has_braces {
            true => Wrapper { range: start + 1..end - 1, before: statement, after: String::new(), mutant },
            false => Wrapper {
                range: start..end,
                before: format!("{{ {statement} "),
                after: "}".to_owned(),
                mutant,
            },
        }
    }
}

/// The mutant's own code is on a line of its own, so that a compiler's error can be traced to it.
fn wrappers(number: usize, mutation: &Mutation, source: &str, is_rust: bool) -> Vec<Wrapper> {
    let Some(site) = &mutation.site else { return Vec::new() };
    let changed = mutation.apply(source);
    let copy = |range: &Range<usize>| &changed[range.start..changed.len() - (source.len() - range.end)];
    let wrapper = |range: &Range<usize>, before: String, after: &str| Wrapper {
        range: range.clone(),
        before,
        after: after.to_owned(),
        mutant: Some(number),
    };
    let is_it = format!("olympack_is({number})");
    vec![match (site, is_rust) {
        (MutationSite::Statement(range), true) => wrapper(range, format!("\nif !{is_it} {{\n"), "}"),
        (MutationSite::Statement(range), false) => wrapper(range, format!("\n{{ if (!{is_it})\n"), "}"),
        (MutationSite::Loop(range), true) => {
            wrapper(range, format!("\nif {is_it} {{ {} }} else {{\n", copy(range)), "}")
        }
        (MutationSite::Loop(range), false) => {
            wrapper(range, format!("\n{{ if ({is_it}) {{ {} }} else\n", copy(range)), "}")
        }
        (MutationSite::Expression(range), true) => {
            wrapper(range, format!("\n(if {is_it} {{ {} }} else {{\n", copy(range)), "})")
        }
        (MutationSite::Expression(range), false) => {
            wrapper(range, format!("\n({is_it} ? ({}) :\n(", copy(range)), "))")
        }
        (MutationSite::Value(range, probe), _) => {
            wrapper(range, format!("\nolympack_value({number}, {},\n", probe.name()), ")")
        }
        (MutationSite::Update { statement, target }, _) => {
            let target = format!("{}{}", if is_rust { "&mut " } else { "" }, &source[target.clone()]);
            wrapper(statement, "\n{\n".to_owned(), &format!(" olympack_store({number}, {target}); }}"))
        }
        (MutationSite::Shortcut { whole, body }, _) => {
            let (turns, declaration) =
                (format!("olympack_turns_{number}"), if is_rust { "let mut" } else { "int" });
            let check = format!(
                "\nif ({is_it}) {{ {turns} += 1; if ({turns} > {TURNS_OF_SHORTCUT}) {{ break; }} }}\n"
            );
            let counted = wrapper(whole, format!("\n{{ {declaration} {turns} = 0;\n"), "}");
            return vec![counted, Wrapper::at_start_of(body, check, Some(number))];
        }
    }]
}

/// `numbers` are indices into the planted mutations.
pub fn switched(source: &str, planted: &Planted, numbers: &[usize], is_rust: bool) -> Switched {
    let counted = planted.branches.iter().take(MOST_BRANCHES).enumerate();
    let mut all: Vec<Wrapper> = counted
        .map(|(number, branch)| Wrapper::at_start_of(branch, format!("olympack_count({number});"), None))
        .collect();
    all.extend(
        numbers.iter().flat_map(|&number| wrappers(number, &planted.mutations[number], source, is_rust)),
    );
    let support = if is_rust { include_str!("switches.rs.in") } else { include_str!("switches.h") };
    // The precompiled header serves only if it comes first.
    let first = source
        .find("#include")
        .filter(|&start| source[start..].lines().next().is_some_and(|line| line.contains("bits/stdc++.h")));
    let after_header = first.and_then(|start| Some(start + source[start..].find('\n')?)).unwrap_or(0);
    let at = if is_rust { source.len() } else { after_header };
    all.push(Wrapper { range: at..at, before: support.to_owned(), after: String::new(), mutant: None });
    all.sort_by_key(|wrapper| (wrapper.range.start, Reverse(wrapper.range.end)));
    write(source, &all)
}

/// `wrappers` nest, and the outer ones come first.
fn write(source: &str, wrappers: &[Wrapper]) -> Switched {
    let mut writer = SchemaWriter { source, done: 0, text: String::new(), line: 1 };
    let (mut open, mut places): (Vec<(&Wrapper, Range<usize>)>, _) = (Vec::new(), Vec::new());
    for next in wrappers.iter().map(Some).chain([None]) {
        let start = next.map_or(source.len(), |next| next.range.start);
        while let Some((wrapper, own)) = open.pop_if(|(wrapper, _)| wrapper.range.end <= start) {
            writer.put(wrapper.range.end, &wrapper.after);
            places.extend(wrapper.mutant.map(|number| (number, [own.clone(), own.start..writer.line + 1])));
        }
        writer.put(start, "");
        if let Some(wrapper) = next {
            let first = writer.line + 1;
            writer.put(start, &wrapper.before);
            open.push((wrapper, first..writer.line));
        }
    }
    Switched { text: writer.text, places }
}

struct SchemaWriter<'a> {
    source: &'a str,
    done: usize,
    text: String,
    line: usize,
}

impl SchemaWriter<'_> {
    /// The source up to `end`, and then `added`.
    fn put(&mut self, end: usize, added: &str) {
        for part in [&self.source[self.done..end.max(self.done)], added] {
            self.line += part.matches('\n').count();
            self.text.push_str(part);
        }
        self.done = end.max(self.done);
    }
}
