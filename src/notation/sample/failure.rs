//! Says why no input was drawn.

use std::io;

use super::sampler::DeadEnd;
use super::settings::{RandomSettings, Setting};
use super::shapes::{Pattern, Shape};
use crate::diagnostic::{Diagnostic, some_of};
use crate::ids::Scope;
use crate::notation::analysis::Analysis;
use crate::notation::index::VarId;
use crate::notation::model::{Moment, Notation, Rule};

pub const OWN_GENERATOR: &str = "fix more values in the command, or write a generator for this test";
const TOO_LARGE: &str =
    "the input would have more than 200 million values, or 20 million vertices or shaped values";
const MOST_NAMED: usize = 8;

fn quoted<'t>(texts: impl IntoIterator<Item = &'t String>) -> String {
    let texts: indexmap::IndexSet<&String> = texts.into_iter().collect();
    some_of(texts.into_iter().map(|text| format!("`{text}`")), MOST_NAMED)
}

/// None unless the constraints are seen to rule each other out.
pub fn contradiction(analysis: &Analysis) -> Option<Diagnostic> {
    let together = if analysis.contradiction.len() > 1 { " together" } else { "" };
    let message = format!("no input meets {}{together}", quoted(&analysis.contradiction));
    (!analysis.contradiction.is_empty()).then(|| Diagnostic::error(message).help("correct one of them"))
}

impl Notation {
    /// A warning for each word of a command that got less than it says. `crowded` has the sizes that had to be lowered.
    pub(super) fn shortfalls(&self, settings: &RandomSettings, crowded: &[(VarId, i128)]) -> Vec<Diagnostic> {
        let asked = crowded.iter().filter(|(size, _)| settings.of(*size).any(|own| *own == Setting::Most));
        let lowered = asked.map(|&(size, most)| {
            let name = &self.vars[size].name;
            Diagnostic::warning(format!("`{name}=max` gives {name} = {most}, since `random` finds no room for more points within their coordinates"))
                .help(format!("widen the coordinates, or lower the bound on {name}"))
        });
        let skips_kinds = |var: VarId| {
            self.alternatives_of(var) > 2
                && settings.steps(var).any(|step| step.shape == Shape::Pattern(Pattern::Alternating))
        };
        let skipping = (0..self.vars.len()).any(skips_kinds).then(|| {
            Diagnostic::warning("`mix=alternating` uses only the first and the last kind of line in this version of the sampler")
                .help("add `--sampler 3`, and it uses every kind")
        });
        lowered.chain(skipping).collect()
    }

    /// Says why an attempt ended. `blamed` is the constraint that was last in its way.
    pub(super) fn explain(&self, scope: Scope, end: DeadEnd, blamed: Option<&str>) -> io::Result<Diagnostic> {
        let unmet = blamed.map_or("its constraints".to_owned(), |text| format!("`{text}`"));
        let name = |var: VarId| match self.vars[var].name.as_str() {
            "" => "the kind of a line",
            name => name,
        };
        let rules = |test: &dyn Fn(usize) -> bool| {
            let all = self.rules(Scope::Task).iter().chain(self.rules(scope));
            quoted(
                all.filter(|rule: &&Rule| rule.atoms.iter().any(|&atom| test(atom))).map(|rule| &rule.text),
            )
        };
        Ok(match end {
            DeadEnd::Io(error) => return Err(error),
            DeadEnd::Impossible => Diagnostic::error(format!("no input with these values meets {unmet}"))
                .help("change the values in the command, or list it under another subtask"),
            DeadEnd::Unmet(var) => {
                let own =
                    self.analysis(scope).conditions.iter().filter(|condition| condition.vars.contains(&var));
                let others =
                    quoted(own.map(|condition| &condition.text).filter(|text| Some(text.as_str()) != blamed));
                let also = if others.is_empty() { others } else { format!(", under {others}") };
                Diagnostic::error(format!("found no value of {} that meets {unmet}{also}", name(var)))
                    .help(OWN_GENERATOR)
            }
            DeadEnd::BadStart(broken) => Diagnostic::error(format!(
                "found no start of the states that meets {}",
                rules(&|atom| atom == broken)
            ))
            .help(OWN_GENERATOR),
            DeadEnd::Stuck => {
                let needs = rules(&|atom| {
                    matches!(self.atoms[atom].moment, Some(Moment::Before(_) | Moment::Always))
                });
                let needs = if needs.is_empty() { unmet } else { needs };
                Diagnostic::error(format!("no kind of line could come next under {needs}"))
                    .help("ask for fewer lines, or see that some kind of line is possible in every state, an empty one too")
            }
            DeadEnd::Unbounded(var) => Diagnostic::error(format!("nothing bounds {}", name(var)))
                .help(format!("add a constraint, or `{}=1..100` to the command", name(var))),
            DeadEnd::Misshapen(message) => Diagnostic::error(message)
                .help("choose another shape or other sizes, or list it under another subtask"),
            DeadEnd::TooLarge => {
                let sizes_it =
                    |var: &VarId| self.analysis(scope).vars[*var].is_count || self.vars[*var].kind.is_word();
                let bounds = rules(&|atom| {
                    self.atoms[atom].sides.is_some() && self.atoms[atom].expr.vars().iter().all(sizes_it)
                });
                let under = if bounds.is_empty() { bounds } else { format!(", under {bounds}") };
                Diagnostic::error(format!("{TOO_LARGE}{under}"))
                    .help("give smaller sizes in the command, or bound their product or their sum")
            }
        })
    }
}
