//! The kinds of finding that `check` has, and the author's waivers of them.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::at::At;
use super::source::Source;
use crate::diagnostic::{Result, Subject};

/// Scripts rely on these names.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
pub enum FindingKind {
    GivenAnswer,
    Skipped,
    Solution,
    InvalidInput,
    CheckerTest,
    CheckerProbe,
    Bound,
    LineKind,
    RefusedDraws,
    ConstantAnswer,
    NotANumber,
    Timing,
    Duplicate,
    Generator,
    AlikeSubtasks,
    UndefinedBehaviour,
    LineEnds,
    Statement,
    Kit,
    Waiver,
}

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields, expecting = "a table")]
pub struct Waiver {
    /// The kind of the warnings, as `check` shows it in brackets.
    pub kind: At<FindingKind>,
    /// Only those about this test, by its name or a pattern such as "1*".
    pub test: Option<String>,
    /// Only those about this group, by its number.
    pub group: Option<usize>,
    /// Only those about this subtask, by its number.
    pub subtask: Option<usize>,
    /// Only those about this bound, such as "n <= N".
    pub bound: Option<String>,
    /// Only those about this solution, generator or statement, by its path or a pattern.
    pub file: Option<String>,
    /// Only those whose messages hold these words. Wording may change, so the other keys are safer.
    pub about: Option<String>,
    /// Why they do not matter here.
    pub reason: At<String>,
}

impl Waiver {
    pub fn subjects(&self) -> Vec<(Subject, String)> {
        let given = [
            (Subject::Test, self.test.clone()),
            (Subject::Group, self.group.map(|number| number.to_string())),
            (Subject::Subtask, self.subtask.map(|number| number.to_string())),
            (Subject::Bound, self.bound.clone()),
            (Subject::File, self.file.clone()),
        ];
        given.into_iter().filter_map(|(subject, value)| Some((subject, value?))).collect()
    }
}

impl FindingKind {
    pub fn name(self) -> String {
        serde_json::to_value(self).ok().and_then(|name| name.as_str().map(str::to_owned)).unwrap_or_default()
    }
}

pub fn check_waivers(source: &Source, waivers: &[Waiver]) -> Result<()> {
    use FindingKind::{CheckerTest, GivenAnswer, InvalidInput, Solution};
    for Waiver { kind, reason, .. } in waivers {
        if [GivenAnswer, Solution, InvalidInput, CheckerTest, FindingKind::Waiver].contains(&kind.value) {
            let help = "only warnings about weak spots can be; correct this fault instead";
            return source.refuse(&kind.span, format!("`{}` cannot be waived", kind.name()), help);
        }
        if reason.trim().is_empty() {
            let help = "say why the warning does not matter";
            return source.refuse(&reason.span, "a waiver needs a reason", help);
        }
    }
    Ok(())
}
