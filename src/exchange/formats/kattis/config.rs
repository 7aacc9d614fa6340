//! `problem.yaml`, and the settings of a folder of tests.

use serde::{Deserialize, Serialize};

use crate::exchange::yaml::{Amount, List, Map, Word, YamlText, settings};

pub const FILE: &str = "problem.yaml";
pub const LEGACY_GROUP_FILE: &str = "testdata.yaml";
pub const GROUP_FILE: &str = "test_group.yaml";
pub const SUBMISSIONS_FILE: &str = "submissions/submissions.yaml";
pub const NEWEST_VERSION: &str = "2025-09";

settings! {
    pub struct Problem {
        problem_format_version: Word,
        name: OneOrMap<YamlText>,
        uuid: Word,
        r#type: List,
        validation: List,
        validator_flags: List,
        limits: ProblemLimits,
        grading: Grading,
        languages: List,
        constants: Map<OneOrMap<YamlText>>,
    }
}

/// One value, or one for each language, variant or validator.
#[derive(Clone, Serialize, Deserialize)]
#[serde(untagged)]
pub enum OneOrMap<T> {
    One(T),
    Map(Map<T>),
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
        time_multipliers: Map<Amount>,
        time_resolution: Amount,
        validation_passes: Amount,
    }
}

settings! {
    pub struct Grading {
        objective: Word,
        show_test_data_groups: Word,
    }
}

settings! {
    pub struct TestGroup {
        // The legacy version's keys.
        on_reject: Word,
        grading: Word,
        grader_flags: List,
        accept_score: Amount,
        reject_score: Amount,
        range: List,
        input_validator_flags: OneOrMap<List>,
        output_validator_flags: List,
        // The newer ones.
        score_aggregation: Word,
        max_score: Word,
        require_pass: List,
        input_validator_args: OneOrMap<List>,
        output_validator_args: List,
        args: List,
        scoring: DraftScoring,
    }
}

settings! {
    /// As the draft of 2023 had it.
    pub struct DraftScoring {
        score: Word,
        aggregation: Word,
        require_pass: List,
    }
}
