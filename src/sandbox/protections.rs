//! Which launcher is in use, and which protections it has on this machine.

use std::sync::LazyLock;

use super::request::Protection;
use super::system;
use crate::diagnostic::{Diagnostic, Result};

const CHOICE: &str = "OLYMPACK_LAUNCHER";
const PORTABLE: &str = "portable";

pub fn check_choice() -> Result<()> {
    match std::env::var_os(CHOICE).filter(|choice| !choice.is_empty() && choice != PORTABLE) {
        Some(choice) => {
            Err(Diagnostic::error(format!("{CHOICE} names the unknown launcher `{}`", choice.display()))
                .help(format!("set it to `{PORTABLE}`, or unset it"))
                .into())
        }
        None => Ok(()),
    }
}

pub fn is_portable() -> bool {
    !cfg!(target_os = "linux") || std::env::var_os(CHOICE).is_some_and(|choice| choice == PORTABLE)
}

pub fn protections() -> &'static [Protection] {
    static FOUND: LazyLock<Vec<Protection>> = LazyLock::new(|| {
        let portable = Protection {
            name: "a sandbox",
            works: false,
            detail: format!("needs Linux, with {CHOICE} unset"),
            loss: "programs can do all that you can, no run is RV, and memory is always measured as resident",
        };
        if is_portable() { vec![portable] } else { system::protections() }
    });
    &FOUND
}

/// By their names.
pub fn lacking() -> Vec<&'static str> {
    protections().iter().filter(|protection| !protection.works).map(|protection| protection.name).collect()
}

/// None with the full sandbox.
pub fn describe_loss() -> Option<String> {
    let missing = protections().iter().filter(|protection| !protection.works);
    let losses: Vec<String> = missing.map(|lack| format!("without {}, {}", lack.name, lack.loss)).collect();
    (!losses.is_empty()).then(|| losses.join("; "))
}

pub fn counts_instructions() -> bool {
    !is_portable() && system::counts_instructions()
}
