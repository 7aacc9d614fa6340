//! The kinds of finding that `check` has, and the author's waivers of them.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::raw::At;
use super::source::Source;
use crate::diagnostic::Result;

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
    /// Words that their messages hold, such as a bound or a test's name; by default, any.
    pub about: Option<String>,
    /// Why they do not matter here.
    pub reason: At<String>,
}

impl FindingKind {
    pub fn name(self) -> String {
        serde_json::to_value(self).ok().and_then(|name| name.as_str().map(str::to_owned)).unwrap_or_default()
    }
}

pub fn check_waivers(source: &Source, waivers: &[Waiver]) -> Result<()> {
    for Waiver { kind, reason, .. } in waivers {
        if matches!(
            kind.value,
            FindingKind::GivenAnswer
                | FindingKind::Solution
                | FindingKind::InvalidInput
                | FindingKind::CheckerTest
                | FindingKind::Waiver
        ) {
            let help = "only warnings about weak spots can be; correct this fault instead";
            return source.refuse(&kind.span, format!("`{}` cannot be waived", kind.name()), help);
        }
        if reason.trim().is_empty() {
            return source.refuse(
                &reason.span,
                "a waiver needs a reason",
                "say why the warning does not matter",
            );
        }
    }
    Ok(())
}
