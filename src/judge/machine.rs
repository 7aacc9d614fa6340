//! Whether this machine can judge as the package asks.

use crate::diagnostic::{Diagnostic, Result};
use crate::package::{Package, Size};
use crate::program::STACK_MARGIN;
use crate::sandbox;

/// Refuses where the machine cannot confine a program.
pub fn check_machine() -> Result<()> {
    let missing: Vec<String> = sandbox::protections()
        .iter()
        .filter(|feature| !feature.works)
        .map(|feature| format!("{} {}", feature.name, feature.detail))
        .collect();
    if missing.is_empty() {
        return Ok(());
    }
    let help = "see `olympack doctor`; to run programs that you trust without containment, pass --no-sandbox";
    Err(Diagnostic::error(format!("this machine cannot confine programs: {}", missing.join("; ")))
        .help(help)
        .into())
}

pub fn stack_warning(package: &Package) -> Option<Diagnostic> {
    let most_memory = package
        .groups
        .iter()
        .map(|group| group.limits.base.memory)
        .fold(package.limits.base.memory, u64::max);
    let ceiling = sandbox::stack_ceiling().filter(|&ceiling| ceiling < most_memory + STACK_MARGIN)?;
    let message = format!(
        "this shell's hard limit keeps a program's stack to {}, below the memory limit, so deep recursion gets no verdict",
        Size(ceiling)
    );
    Some(Diagnostic::warning(message).help("use a shell in which `ulimit -Hs` is unlimited"))
}
