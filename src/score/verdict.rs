//! The verdict of one run.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "UPPERCASE")]
pub enum Verdict {
    Ok,
    Partial,
    Wa,
    Tle,
    Mle,
    Ole,
    Re,
    Rv,
    Skip,
}

impl Verdict {
    pub fn is_failure(self) -> bool {
        !matches!(self, Verdict::Ok | Verdict::Skip)
    }
}

impl std::fmt::Display for Verdict {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        out.pad(["OK", "PARTIAL", "WA", "TLE", "MLE", "OLE", "RE", "RV", "SKIP"][*self as usize])
    }
}
