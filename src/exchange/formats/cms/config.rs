//! `task.yaml`.

use serde::{Deserialize, Serialize};

use crate::exchange::yaml::{Amount, Word, YamlText, settings};

pub const FILE: &str = "task.yaml";

settings! {
    pub struct Config {
        name: YamlText,
        title: YamlText,
        /// In seconds.
        time_limit: Amount,
        /// In MiB.
        memory_limit: Amount,
        infile: YamlText,
        outfile: YamlText,
        output_only: Word,
        primary_language: Word,
        token_mode: Word,
        score_mode: Word,
        score_precision: Amount,
        n_input: Amount,
        public_testcases: YamlText,
        score_type: Word,
        score_type_parameters: Parameters,
        total_value: Amount,
        num_processes: Amount,
        user_io: Word,
        // The older names of the first four.
        nome_breve: YamlText,
        nome: YamlText,
        timeout: Amount,
        memlimit: Amount,
    }
}

#[derive(Clone, Serialize, Deserialize)]
#[serde(untagged)]
pub enum Parameters {
    /// The points of each test.
    Each(Amount),
    /// For each group: its points, its tests, and perhaps a threshold.
    Groups(Vec<Parameter>),
}

#[derive(Clone, Serialize, Deserialize)]
#[serde(untagged)]
pub enum Parameter {
    Text(YamlText),
    List(Vec<Parameter>),
    #[serde(skip_deserializing)]
    Group(serde_saphyr::FlowSeq<(Amount, YamlText)>),
}
