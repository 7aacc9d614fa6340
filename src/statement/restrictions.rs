//! What sets a subtask apart that no declaration says, so that only its author can word it.

use crate::ids::{Scope, SubtaskId};
use crate::package::Package;
use crate::protocol::Protocol;

/// Why the subtask's row cannot be written from the package alone, if it cannot.
pub fn unworded(package: &Package, id: SubtaskId) -> Option<String> {
    let subtask = &package.subtasks[id];
    if subtask.answer_matches.is_some() {
        return Some("`answer_matches` asks something of its answers".to_owned());
    }
    if package.subtasks.len() == 1 {
        return None;
    }
    let is_everywhere =
        |scopes: &[Scope]| package.subtasks.keys().all(|other| scopes.contains(&other.into()));
    for validator in &package.validators {
        let (path, scopes) = (&validator.tool.path.value, validator.scopes.as_deref());
        if scopes.is_some_and(|scopes| !scopes.contains(&id.into())) {
            continue;
        }
        if scopes.is_some_and(|scopes| !is_everywhere(scopes)) {
            return Some(format!("{path} validates it and not every subtask"));
        }
        if validator.protocol != Some(Protocol::Kattis) && !package.texts.validators_ignore_subtask {
            return Some(format!("{path} is told which subtask it validates"));
        }
    }
    let mut own_tests =
        package.tests.iter().filter(|test| test.group.is_some_and(|group| subtask.groups.contains(&group)));
    if package.subtasks.iter().any(|other| other.validator_args != subtask.validator_args)
        || own_tests.any(|test| test.overrides.validator_args.is_some())
    {
        return Some("`validator_args` are not the same everywhere".to_owned());
    }
    package.declaration.is_none().then(|| "the package has no [input]".to_owned())
}
