//! What each solution used, as the checker or the interactor counted it.

use indexmap::IndexMap;

use crate::ids::SubtaskId;
use crate::judge::Grade;
use crate::package::Package;

const MOST_MEASURES: usize = 8;

/// The words of a comment that have the form `queries=17`.
fn measures(comment: &str) -> impl Iterator<Item = (&str, f64)> {
    comment.split([' ', ',', ';', '(', ')']).filter_map(|word| {
        let (name, value) = word.split_once('=')?;
        let value: f64 = value.parse().ok().filter(|value: &f64| value.is_finite())?;
        crate::notation::is_name(name).then_some((name, value))
    })
}

/// For each measure, its greatest value in each subtask.
pub fn usage<'g>(package: &Package, grade: &'g Grade) -> IndexMap<&'g str, IndexMap<SubtaskId, f64>> {
    let mut usage: IndexMap<&str, IndexMap<SubtaskId, f64>> = IndexMap::new();
    // Our own comparison quotes the output, which may look like a measure.
    if package.judging_tools().next().is_none() {
        return usage;
    }
    for result in grade.results() {
        for (name, value) in measures(&result.run.message) {
            for &group in &result.groups {
                let most =
                    usage.entry(name).or_default().entry(package.groups[group].subtask).or_insert(value);
                *most = most.max(value);
            }
        }
    }
    usage.truncate(MOST_MEASURES);
    usage
}
