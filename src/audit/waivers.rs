//! Turns the warnings that the author accepts into notes, and reports the waivers that are of no more use.

use wildmatch::WildMatch;

use super::result::Finding;
use crate::diagnostic::{Diagnostic, Level, Subject};
use crate::package::{FindingKind, Package, Waiver};

/// Whether `words` stand in `message` by themselves, so that `n <= 10` is not found in `n <= 100`.
fn mentions(message: &str, words: &str) -> bool {
    let joins = |[left, right]: [Option<char>; 2]| {
        [left, right].iter().all(|side| side.is_some_and(char::is_alphanumeric))
    };
    message.match_indices(words).any(|(start, _)| {
        !joins([message[..start].chars().next_back(), words.chars().next()])
            && !joins([words.chars().next_back(), message[start + words.len()..].chars().next()])
    })
}

/// A warning about several tests is covered only if `wanted` matches them all.
fn is_about(package: &Package, warning: &Diagnostic, subject: Subject, wanted: &str) -> bool {
    let pattern = WildMatch::new(wanted.trim_start_matches("./"));
    let matches = |value: &str| match subject {
        Subject::Bound => value.replace(' ', "") == wanted.replace(' ', ""),
        Subject::Test => {
            pattern.matches(value)
                || value.strip_prefix(&package.id).is_some_and(|short| pattern.matches(short))
        }
        _ => pattern.matches(value),
    };
    let mut values = warning.subjects.iter().filter(|(own, _)| *own == subject).peekable();
    values.peek().is_some() && values.all(|(_, value)| matches(value))
}

fn covers(package: &Package, waiver: &Waiver, finding: &Finding) -> bool {
    let is_named =
        |(subject, wanted): &(Subject, String)| is_about(package, &finding.diagnostic, *subject, wanted);
    waiver.kind.value == finding.kind
        && (finding.diagnostic.level == Level::Warning || finding.waiver.is_some())
        && waiver.subjects().iter().all(is_named)
        && waiver.about.as_ref().is_none_or(|words| mentions(&finding.diagnostic.message, words))
}

/// `was_sought` tells the kinds for which this check has looked in full.
pub fn apply(package: &Package, findings: &mut Vec<Finding>, was_sought: impl Fn(FindingKind) -> bool) {
    for waiver in &package.waivers {
        let (kind, mut is_used) = (&waiver.kind, false);
        for finding in findings.iter_mut().filter(|finding| covers(package, waiver, finding)) {
            finding.diagnostic.level = Level::Note;
            finding.waiver.get_or_insert_with(|| waiver.reason.value.clone());
            is_used = true;
        }
        // A round's waiver may be meant for its other tasks.
        if is_used || !was_sought(kind.value) || package.source.is_inherited(&kind.span) {
            continue;
        }
        let mut about = String::new();
        for (subject, value) in waiver.subjects() {
            about += &format!(" with `{} = {value}`", format!("{subject:?}").to_lowercase());
        }
        about.extend(waiver.about.iter().map(|words| format!(" about `{words}`")));
        let message = format!("the waiver of `{}`{about} matches no warning", kind.name());
        let stale = match kind.value {
            FindingKind::Timing | FindingKind::Skipped => {
                Diagnostic::note(message).help("remove it, unless another machine needs it")
            }
            _ => Diagnostic::warning(message).help("remove it, or correct what it names"),
        };
        findings.extend(Finding::all(FindingKind::Waiver, [stale.at(package.source.place(&kind.span))]));
    }
}
