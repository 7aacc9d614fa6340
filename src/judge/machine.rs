//! Whether this machine can judge as the package asks.

use super::case::Options;
use crate::diagnostic::Diagnostic;
use crate::package::{Package, Size};
use crate::program::{STACK_MARGIN, Session};
use crate::sandbox;

/// The options under which the session's solutions get their points. It first says what this machine lacks.
pub fn judging_options(session: &Session) -> Options {
    if session.sandbox.confines() {
        let loss = sandbox::describe_loss().map(|loss| Diagnostic::note(loss).help("see `olympack doctor`"));
        for warning in loss.into_iter().chain(stack_warning(&session.package)) {
            session.workers.report(warning);
        }
    }
    Options { clock: session.clock, ..Options::USUAL }
}

fn stack_warning(package: &Package) -> Option<Diagnostic> {
    let of_groups = package.groups.iter().map(|group| group.limits.base.memory);
    let most_memory = of_groups.fold(package.limits.base.memory, u64::max);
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
