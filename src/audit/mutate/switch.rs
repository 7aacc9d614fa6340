//! Writes a source that holds many mutants, each behind a switch, and that can count its branches.

use std::cmp::Reverse;
use std::ops::Range;

use super::plant::{Mutation, Planted};
use super::sites::MutationSite;

/// The number of the mutant that a run is to be.
pub const VARIABLE: &str = "OLYMPACK_MUTANT";
/// Starts the last line of standard error, which has the counts.
pub const COUNTS: &str = "olympack-counts";
/// Their line must fit in the part of standard error that is kept.
const MOST_BRANCHES: usize = 200;

const IN_C: &str = r#"
#include <stdio.h>
#include <stdlib.h>
static int olympack_mutant = -1;
static unsigned long olympack_counts[BRANCHES + 1];
__attribute__((constructor(101))) static void olympack_begin(void) {
    if (getenv("VARIABLE")) olympack_mutant = atoi(getenv("VARIABLE"));
}
__attribute__((destructor)) static void olympack_end(void) {
    fputs("\nCOUNTS", stderr);
    for (int index = 0; index < BRANCHES; index++) fprintf(stderr, " %lu", olympack_counts[index]);
}
#define olympack_is(number) __builtin_expect(olympack_mutant == number, 0)
#define olympack_count(number) olympack_counts[number]++
"#;

const IN_RUST: &str = r#"
static OLYMPACK_MUTANT: std::sync::atomic::AtomicI64 = std::sync::atomic::AtomicI64::new(-2);
static OLYMPACK_COUNTS: [std::sync::atomic::AtomicU64; BRANCHES] =
    [const { std::sync::atomic::AtomicU64::new(0) }; BRANCHES];
#[cold]
fn olympack_begin() -> i64 {
    extern "C" { fn atexit(function: extern "C" fn()) -> i32; }
    extern "C" fn end() {
        let counts = OLYMPACK_COUNTS.iter().map(|count| format!(" {count:?}"));
        eprint!("\nCOUNTS{}", counts.collect::<String>());
    }
    unsafe { atexit(end) };
    let mutant = std::env::var("VARIABLE").ok().and_then(|text| text.parse().ok()).unwrap_or(-1);
    OLYMPACK_MUTANT.store(mutant, std::sync::atomic::Ordering::Relaxed);
    mutant
}
#[inline(always)]
fn olympack_is(number: i64) -> bool {
    let mutant = OLYMPACK_MUTANT.load(std::sync::atomic::Ordering::Relaxed);
    mutant == number || (mutant == -2 && olympack_begin() == number)
}
#[inline(always)]
fn olympack_count(number: usize) {
    olympack_is(i64::MAX);
    let (count, order) = (&OLYMPACK_COUNTS[number], std::sync::atomic::Ordering::Relaxed);
    count.store(count.load(order) + 1, order);
}
"#;

pub struct Switched {
    pub text: String,
    /// For each mutant in it: its number, the lines of its own code, and those of its whole switch.
    pub places: Vec<(usize, [Range<usize>; 2])>,
}

/// Text to go before and after a part of the source.
struct Wrapper {
    range: Range<usize>,
    before: String,
    after: &'static str,
    mutant: Option<usize>,
}

fn wrapper(number: usize, mutation: &Mutation, source: &str, is_rust: bool) -> Option<Wrapper> {
    let changed = mutation.apply(source);
    let copy = |range: &Range<usize>| &changed[range.start..changed.len() - (source.len() - range.end)];
    let is_it = format!("olympack_is({number})");
    let (range, before, after) = match (mutation.site.as_ref()?, is_rust) {
        (MutationSite::Statement(range), true) => (range, format!("\nif !{is_it} {{\n"), "}"),
        (MutationSite::Statement(range), false) => (range, format!("\n{{ if (!{is_it})\n"), "}"),
        (MutationSite::Loop(range), true) => {
            (range, format!("\nif {is_it} {{ {} }} else {{\n", copy(range)), "}")
        }
        (MutationSite::Loop(range), false) => {
            (range, format!("\n{{ if ({is_it}) {{ {} }} else\n", copy(range)), "}")
        }
        (MutationSite::Expression(range), true) => {
            (range, format!("\n(if {is_it} {{ {} }} else {{\n", copy(range)), "})")
        }
        (MutationSite::Expression(range), false) => {
            (range, format!("\n({is_it} ? ({}) :\n(", copy(range)), "))")
        }
    };
    Some(Wrapper { range: range.clone(), before, after, mutant: Some(number) })
}

/// `numbers` are indices into the planted mutations.
pub fn switched(
    source: &str,
    planted: &Planted,
    numbers: &[usize],
    counts_branches: bool,
    is_rust: bool,
) -> Switched {
    let branches =
        &planted.branches[..if counts_branches { planted.branches.len().min(MOST_BRANCHES) } else { 0 }];
    let mut wrappers: Vec<Wrapper> = Vec::new();
    for (number, branch) in branches.iter().enumerate() {
        let (count, Range { start, end }) = (format!("olympack_count({number});"), branch.range.clone());
        wrappers.push(match branch.has_braces {
            true => Wrapper { range: start + 1..end - 1, before: count, after: "", mutant: None },
            false => Wrapper { range: start..end, before: format!("{{ {count} "), after: "}", mutant: None },
        });
    }
    wrappers.extend(
        numbers.iter().filter_map(|&number| wrapper(number, &planted.mutations[number], source, is_rust)),
    );
    let support = if is_rust { IN_RUST } else { IN_C };
    let support = support
        .replace("BRANCHES", &branches.len().to_string())
        .replace("\"VARIABLE\"", &format!("\"{VARIABLE}\""))
        .replace("\\nCOUNTS", &format!("\\n{COUNTS}"));
    // The precompiled header serves only if it comes first.
    let first = source
        .find("#include")
        .filter(|&start| source[start..].lines().next().is_some_and(|line| line.contains("bits/stdc++.h")));
    let after_header = first.and_then(|start| Some(start + source[start..].find('\n')?)).unwrap_or(0);
    let at = if is_rust { source.len() } else { after_header };
    wrappers.push(Wrapper { range: at..at, before: support, after: "", mutant: None });
    wrappers.sort_by_key(|wrapper| (wrapper.range.start, Reverse(wrapper.range.end)));
    write(source, &wrappers)
}

/// `wrappers` nest, and the outer ones come first.
fn write(source: &str, wrappers: &[Wrapper]) -> Switched {
    let mut writer = SchemaWriter { source, done: 0, text: String::new(), line: 1 };
    let (mut open, mut places): (Vec<(&Wrapper, Range<usize>)>, _) = (Vec::new(), Vec::new());
    for next in wrappers.iter().map(Some).chain([None]) {
        let start = next.map_or(source.len(), |next| next.range.start);
        while let Some((wrapper, own)) = open.pop_if(|(wrapper, _)| wrapper.range.end <= start) {
            writer.put(wrapper.range.end, wrapper.after);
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
