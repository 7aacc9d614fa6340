//! Turns the warnings that the author accepts into notes, and reports the waivers that are of no more use.

use super::result::Finding;
use crate::diagnostic::{Diagnostic, Level};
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

fn covers(waiver: &Waiver, finding: &Finding) -> bool {
    waiver.kind.value == finding.kind
        && (finding.diagnostic.level == Level::Warning || finding.waiver.is_some())
        && waiver.about.as_ref().is_none_or(|words| mentions(&finding.diagnostic.message, words))
}

/// `was_sought` tells the kinds for which this check has looked in full.
pub fn apply(package: &Package, findings: &mut Vec<Finding>, was_sought: impl Fn(FindingKind) -> bool) {
    for waiver in &package.waivers {
        let (kind, mut is_used) = (&waiver.kind, false);
        for finding in findings.iter_mut().filter(|finding| covers(waiver, finding)) {
            finding.diagnostic.level = Level::Note;
            finding.waiver.get_or_insert_with(|| waiver.reason.value.clone());
            is_used = true;
        }
        // A round's waiver may be meant for its other tasks.
        if is_used || !was_sought(kind.value) || package.source.is_inherited(&kind.span) {
            continue;
        }
        let about = waiver.about.as_ref().map_or(String::new(), |words| format!(" about `{words}`"));
        let message = format!("the waiver of `{}`{about} matches no warning", kind.name());
        let stale = match kind.value {
            FindingKind::Timing | FindingKind::Skipped => {
                Diagnostic::note(message).help("remove it, unless another machine needs it")
            }
            _ => Diagnostic::warning(message).help("remove it, or correct its `about`"),
        };
        findings.extend(Finding::all(FindingKind::Waiver, [stale.at(package.source.place(&kind.span))]));
    }
}
