//! `config.yml`.

use serde::{Deserialize, Serialize};

use crate::exchange::yaml::{Amount, List, Map, Word, YamlText, settings};

pub const FILE: &str = "config.yml";
/// sinol-make wants an ingen, even where every test is shipped.
pub const IDLE_INGEN: &str = "#!/bin/sh\n# Every test is in in/ already.\n";

#[derive(Default, Serialize, Deserialize)]
pub struct Config {
    #[serde(flatten)]
    pub task: TaskSettings,
    #[serde(flatten)]
    pub limits: LimitSettings,
    #[serde(flatten)]
    pub rest: Settings,
}

settings! {
    pub struct TaskSettings {
        title: YamlText,
        title_en: YamlText,
        title_pl: YamlText,
        sinol_task_id: Word,
        sinol_contest_type: Word,
        no_outgen: Word,
        sinol_undocumented_test_limits: Word,
    }
}

settings! {
    /// In milliseconds and KiB. The tables are by group or by test.
    pub struct LimitSettings {
        time_limit: Amount,
        time_limits: Map<Amount>,
        memory_limit: Amount,
        memory_limits: Map<Amount>,
    }
}

settings! {
    /// Languages go by their extensions.
    pub struct Settings {
        override_limits: Map<LimitSettings>,
        scores: Map<Amount>,
        subtask_dependencies: Map<List>,
        num_processes: Amount,
        extra_compilation_files: List,
        extra_compilation_args: Map<List>,
        extra_execution_files: Map<List>,
        sinol_expected_scores: Map<ExpectedScores>,
        sinol_static_tests: List,
        library: Word,
        extra_execution_args: Map<List>,
        fake_time: Word,
    }
}

settings! {
    pub struct ExpectedScores {
        expected: Map<ExpectedGroup>,
        points: Amount,
    }
}

#[derive(Clone, Serialize, Deserialize)]
#[serde(untagged)]
pub enum ExpectedGroup {
    Scored {
        points: Amount,
        status: Option<Word>,
    },
    /// As older packages write it.
    Status(Word),
}
