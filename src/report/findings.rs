//! An audit's findings, grouped by their cause.

use console::style;
use indexmap::IndexSet;

use super::diagnostics::{self, Stream};
use super::wording::{and_more, safe};
use crate::audit::{Finding, FindingKind};
use crate::diagnostic::{Diagnostic, Level, counted};

const MOST_LISTED: usize = 12;

/// Findings of one kind and level, or those that one reason waives.
pub struct FindingGroup<'a>(pub Vec<&'a Finding>);

fn cause(kind: FindingKind) -> &'static str {
    match kind {
        FindingKind::GivenAnswer => "the reference misses given answers",
        FindingKind::Skipped => "solutions were skipped",
        FindingKind::Solution => "results are not as declared",
        FindingKind::InvalidInput => "invalid inputs are accepted",
        FindingKind::CheckerTest => "the checker fails its own tests",
        FindingKind::CheckerProbe => "the checker accepts wrong outputs",
        FindingKind::Bound => "no test reaches some bounds",
        FindingKind::LineKind => "kinds of line go untested",
        FindingKind::RefusedDraws => "the validator refuses most draws",
        FindingKind::ConstantAnswer => "groups have one answer throughout",
        FindingKind::NotANumber => "answers hold numbers that are not finite",
        FindingKind::Timing => "times are near their limits",
        FindingKind::Duplicate => "tests have the same input",
        FindingKind::Generator => "generators do not repeat their bytes",
        FindingKind::AlikeSubtasks => "no solution tells some subtasks apart",
        FindingKind::UndefinedBehaviour => "correct solutions have undefined behaviour",
        FindingKind::LineEnds => "answers have carriage returns",
        FindingKind::Statement => "the statements need attention",
        FindingKind::Kit => "the contestants' kit needs attention",
        FindingKind::Waiver => "waivers match no warning",
    }
}

/// Errors first.
pub fn grouped<'a>(findings: impl IntoIterator<Item = &'a Finding>) -> Vec<FindingGroup<'a>> {
    let key = |finding: &'a Finding| (finding.diagnostic.level, finding.kind, &finding.waiver);
    let mut groups: Vec<FindingGroup> = Vec::new();
    for finding in findings {
        match groups.iter_mut().find(|group| key(group.0[0]) == key(finding)) {
            Some(group) => group.0.push(finding),
            None => groups.push(FindingGroup(vec![finding])),
        }
    }
    groups.sort_by_key(|group| (group.level(), group.is_waived()));
    groups
}

pub fn place_of(diagnostic: &Diagnostic) -> Option<String> {
    diagnostic.place.as_ref().map(|place| format!("{}:{}", place.file, place.line))
}

impl FindingGroup<'_> {
    pub fn level(&self) -> Level {
        self.0[0].diagnostic.level
    }

    pub fn is_waived(&self) -> bool {
        self.0[0].waiver.is_some()
    }

    pub fn heading(&self) -> String {
        let Finding { kind, waiver, .. } = self.0[0];
        match waiver {
            Some(reason) => {
                format!("{} waived [{}]: {reason}", counted(self.0.len(), "warning"), kind.name())
            }
            None => {
                format!("{}: {} [{}]", counted(self.0.len(), self.level().name()), cause(*kind), kind.name())
            }
        }
    }

    /// The cure, if all have the same.
    pub fn common_help(&self) -> Option<&str> {
        let helps: IndexSet<&str> = self.0.iter().map(|finding| finding.diagnostic.help.as_str()).collect();
        helps.first().copied().filter(|_| helps.len() == 1)
    }

    pub fn text(&self) -> String {
        let heading = style(safe(&self.heading()));
        if self.is_waived() {
            return format!("{}\n", heading.dim());
        }
        // An error is shown with its line, and so is whatever quotes another program.
        if self.level() == Level::Error && self.0.len() <= 2
            || self.0.iter().any(|finding| !finding.diagnostic.output.is_empty())
        {
            let whole = |finding: &&Finding| {
                diagnostics::render_coded(&finding.diagnostic, Some(&finding.kind.name()), Stream::Out)
            };
            return self.0.iter().map(whole).collect::<Vec<_>>().join("\n");
        }
        let help = |indent: &str, text: &str| -> String {
            text.lines().map(|line| format!("{indent}{} {}\n", style("help:").cyan(), safe(line))).collect()
        };
        let mut text = match self.level() {
            Level::Error => format!("{}\n", heading.red().bold()),
            Level::Warning => format!("{}\n", heading.yellow().bold()),
            Level::Note => format!("{}\n", heading.bold()),
        };
        let common_help = self.common_help();
        for Finding { diagnostic, .. } in self.0.iter().take(MOST_LISTED) {
            let place = place_of(diagnostic)
                .map_or(String::new(), |place| format!("  {}", style(safe(&place)).dim()));
            text += &format!("  {}{place}\n", safe(&diagnostic.message));
            text.extend(common_help.is_none().then(|| help("    ", &diagnostic.help)));
        }
        text.extend(and_more(self.0.len(), MOST_LISTED).map(|line| format!("  {line}")));
        text + &help("  ", common_help.unwrap_or(""))
    }
}
