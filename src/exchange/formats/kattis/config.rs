//! `problem.yaml`, and the settings of a folder of tests.

use serde::{Deserialize, Serialize};

use crate::exchange::yaml::{Amount, List, Map, Word, YamlLine, YamlText, settings};

pub const FILE: &str = "problem.yaml";
pub const LEGACY_GROUP_FILE: &str = "testdata.yaml";
pub const GROUP_FILE: &str = "test_group.yaml";
pub const SUBMISSIONS_FILE: &str = "submissions/submissions.yaml";
pub const NEWEST_VERSION: &str = "2025-09";

settings! {
    pub struct Problem {
        problem_format_version: Word,
        name: Name,
        uuid: Word,
        r#type: YamlLine,
        validation: YamlLine,
        validator_flags: YamlLine,
        limits: ProblemLimits,
        grading: Grading,
        languages: List,
        constants: Map<Constant>,
    }
}

#[derive(Clone, Serialize, Deserialize)]
#[serde(untagged)]
pub enum Name {
    One(YamlText),
    ByLanguage(Map<YamlText>),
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
        grader_flags: YamlLine,
        accept_score: Amount,
reject_score: Amount,
        range: YamlLine,
        input_validator_flags: ValidatorArguments,
        output_validator_flags: YamlLine,
        // The newer ones.
        score_aggregation: Word,
        max_score: Word,
        require_pass: List,
        input_validator_args: ValidatorArguments,
        output_validator_args: YamlLine,
        args: YamlLine,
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

#[derive(Clone, Serialize, Deserialize)]
#[serde(untagged)]
pub enum ValidatorArguments {
    All(YamlLine),
    ByValidator(Map<YamlLine>),
}

#[derive(Clone, Serialize, Deserialize)]
#[serde(untagged)]
pub enum Constant {
    Plain(YamlText),
    Variants(Map<YamlText>),
}
