//! The bounds that no test reaches, and those that no validator checks.

use indexmap::IndexMap;
use regex::{Captures, regex};

use crate::build::Built;
use crate::ids::{Scope, SubtaskId};
use crate::infer::Inference;
use crate::judge::Suite;
use crate::notation::Constants;
use crate::package::Package;

pub struct LooseBound {
    pub bound: String,
    pub subtasks: Vec<SubtaskId>,
    /// How near the first of those subtasks' tests come. None for a bound that the validators do not check.
    pub nearest: Option<String>,
}

/// The reader has not seen the names of inferred constants.
fn with_values(bound: &str, constants: &Constants) -> String {
    let value = |name: &Captures| constants.get(&name[0]).map_or(name[0].to_owned(), ToString::to_string);
    regex!(r"\w+").replace_all(bound, value).into_owned()
}

pub fn all(
    package: &Package,
    built: &Built,
    suite: &Suite,
    inference: Option<&Inference>,
) -> Vec<LooseBound> {
    let mut unreached: IndexMap<String, LooseBound> = IndexMap::new();
    for (declaration, subtask) in package
        .declaration
        .iter()
        .flat_map(|own| suite.subtasks(package).into_iter().map(move |id| (own, id)))
    {
        let tests = suite.tests.iter().filter(|test| package.any_in_subtask(&test.groups, subtask));
        let facts = Vec::from_iter(tests.map(|test| &built.tests[test.id].facts));
        // A seen bound says nothing of what the author meant.
        for found in declaration
            .notation
            .unreached(subtask.into(), &facts)
            .into_iter()
            .filter(|own| !declaration.is_seen(own.rule))
        {
            let bound = with_values(&found.bound, &package.subtasks[subtask].constants);
            let new = LooseBound { bound: bound.clone(), subtasks: Vec::new(), nearest: Some(found.nearest) };
            unreached.entry(bound).or_insert(new).subtasks.push(subtask);
        }
    }
    let unchecked = inference.into_iter().flat_map(|own| &own.unchecked).map(|own| LooseBound {
        bound: own.text.clone(),
        subtasks: own.scopes.iter().copied().filter_map(Scope::subtask).collect(),
        nearest: None,
    });
    unreached.into_values().chain(unchecked).collect()
}
