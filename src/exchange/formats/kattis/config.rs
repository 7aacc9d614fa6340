//! `problem.yaml`, and the settings of a folder of tests.

use serde::de::IgnoredAny;
use serde::{Deserialize, Serialize};

use crate::exchange::yaml::{Amount, Line, List, Map, Text, Word, settings};

pub const FILE: &str = "problem.yaml";
pub const LEGACY_GROUP_FILE: &str = "testdata.yaml";
pub const GROUP_FILE: &str = "test_group.yaml";

settings! {
    pub struct Problem {
        problem_format_version: Word,
        name: Name,
        uuid: Word,
        r#type: Line,
        validation: Line,
        validator_flags: Line,
        limits: ProblemLimits,
        grading: Grading,
        #[serde(skip_serializing)]
        constants: Map<IgnoredAny>,
    }
}

#[derive(Clone, Serialize, Deserialize)]
#[serde(untagged)]
pub enum Name {
    One(Text),
    ByLanguage(Map<Text>),
}

settings! {
    pub struct ProblemLimits {
        /// In seconds.
        time_limit: Amount,
        /// In MiB.
        memory: Amount,
        /// In MiB.
        output: Amount,
        /// In KiB.
        code: Amount,
        time_multiplier: Amount,
        validation_passes: Amount,
    }
}

settings! {
    pub struct Grading {
        show_test_data_groups: Word,
    }
}

settings! {
    pub struct TestGroup {
        // The legacy version's keys.
        on_reject: Word,
        grader_flags: Line,
        accept_score: Amount,
        range: Line,
        input_validator_flags: Line,
        output_validator_flags: Line,
        // The newer ones.
        score_aggregation: Word,
        max_score: Amount,
        require_pass: List,
        input_validator_args: List,
        output_validator_args: List,
    }
}
