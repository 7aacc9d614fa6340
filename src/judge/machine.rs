//! Whether this machine can judge as the package asks.

use crate::diagnostic::Diagnostic;
use crate::package::{Package, Size};
use crate::program::STACK_MARGIN;
use crate::sandbox;

/// What this machine's runs lack.
pub fn machine_warnings(package: &Package) -> Vec<Diagnostic> {
    let loss = sandbox::describe_loss().map(|loss| Diagnostic::note(loss).help("see `olympack doctor`"));
    loss.into_iter().chain(stack_warning(package)).collect()
}

fn stack_warning(package: &Package) -> Option<Diagnostic> {
    let most_memory = package
        .groups
        .iter()
        .map(|group| group.limits.base.memory)
        .fold(package.limits.base.memory, u64::max);
    let ceiling = sandbox::stack_ceiling().filter(|&ceiling| ceiling < most_memory + STACK_MARGIN)?;
    if sandbox::LINKED_STACK.is_some() {
        return Some(Diagnostic::note(format!("a program's stack has at most {} here", Size(ceiling))));
    }
    let message = format!(
        "this shell's hard limit keeps a program's stack to {}, below the memory limit, so deep recursion gets no verdict",
        Size(ceiling)
    );
    Some(Diagnostic::warning(message).help("use a shell in which `ulimit -Hs` is unlimited"))
}
