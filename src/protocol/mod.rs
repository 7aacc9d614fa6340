//! How each judge calls a validator, a checker and an interactor, and what their answers mean.
//!
//! A protocol is one file with its [`Rules`], and a line in [`Protocol`]. Nothing else matches on one.

mod cms;
mod kattis;
mod rules;
mod ruling;
mod sinol;
mod testlib;

pub use kattis::{scorer_input, scorer_ruling};
pub use rules::{Feedback, Files, Reply, Role, Rules, ValidatorCall, ValidatorInput, Wiring};
pub use ruling::{ProtocolViolation, Ruling};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
pub enum Protocol {
    Testlib,
    Sinol,
    Kattis,
    Cms,
}

impl Protocol {
    const ALL: [Protocol; 4] = [Protocol::Testlib, Protocol::Sinol, Protocol::Kattis, Protocol::Cms];

    /// For a manifest that names none.
    pub fn help() -> String {
        let names = Protocol::ALL.map(|protocol| format!("\"{}\"", protocol.rules().name));
        format!("add `protocol = {}`, or {}", names[0], names[1..].join(" or "))
    }

    pub fn rules(self) -> &'static Rules {
        match self {
            Protocol::Testlib => &testlib::RULES,
            Protocol::Sinol => &sinol::RULES,
            Protocol::Kattis => &kattis::RULES,
            Protocol::Cms => &cms::RULES,
        }
    }
}
