//! `problem.json`, `subtasks.json` and `solutions.json`.

use crate::exchange::yaml::{Amount, Map, Word, YamlText, settings};

pub const PROBLEM_FILE: &str = "problem.json";
pub const SUBTASKS_FILE: &str = "subtasks.json";
pub const SOLUTIONS_FILE: &str = "solutions.json";
pub const DATA_FILE: &str = "gen/data";
pub const SAMPLES: &str = "samples";

settings! {
    pub struct Problem {
        name: YamlText,
        code: YamlText,
        title: YamlText,
        r#type: YamlText,
        /// In seconds.
        time_limit: Amount,
        /// In MiB.
        memory_limit: Amount,
        has_grader: Word,
        has_checker: Word,
        has_manager: Word,
        grader_name: YamlText,
        num_processes: Amount,
        java_enabled: Word,
        python_enabled: Word,
    }
}

settings! {
    /// A validator is a source in `validator/`, and its arguments.
    pub struct Subtasks {
        global_validators: Vec<YamlText>,
        subtask_sensitive_validators: Vec<YamlText>,
        subtasks: Map<Subtask>,
    }
}

settings! {
    pub struct Subtask {
        index: Amount,
        score: Amount,
        validators: Vec<YamlText>,
    }
}

settings! {
    pub struct Solution {
        verdict: YamlText,
        /// By subtask.
        except: Map<YamlText>,
    }
}
