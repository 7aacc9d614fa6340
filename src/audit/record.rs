//! Declares for each solution the result that it was seen to get.

use std::collections::BTreeSet;

use toml_edit::{Array, InlineTable, Item, TableLike, Value};

use super::result::SolutionResult;
use crate::diagnostic::Result;
use crate::ids::SubtaskId;
use crate::judge::Grade;
use crate::package::{Expect, Package, PackageEditor, Solution};
use crate::score::Points;
use crate::work::Workers;

/// The keys that changed, for each solution that was not as declared. A reference that fails is a fault to correct.
pub fn record(package: &Package, solutions: &[SolutionResult], workers: &Workers) -> Result<Vec<String>> {
    let is_open = |entry: &&SolutionResult| {
        !entry.is_as_declared
            && !entry.solution.is_reference
            && !package.source.is_inherited(&entry.solution.span)
    };
    let open: Vec<_> = solutions
        .iter()
        .filter(is_open)
        .filter_map(|entry| Some((&entry.solution, entry.grade()?)))
        .collect();
    let mut lines = Vec::new();
    if open.is_empty() {
        return Ok(lines);
    }
    let mut editor = PackageEditor::open(package, workers)?;
    for (solution, grade) in open {
        let index = package.solutions.iter().take_while(|other| other.span != solution.span).count();
        let mut declaration =
            DeclaredResult { table: editor.solution(index, &solution.path)?, changes: Vec::new() };
        declaration.follow(package, solution, grade);
        if !declaration.changes.is_empty() {
            lines.push(format!("{}: {}", solution.path.value, declaration.changes.join(", ")));
        }
    }
    editor.save().map(|()| lines)
}

/// Points with more than two decimals become the range that holds them.
fn value_of(points: &Points) -> Value {
    let hundredths = points * &Points::whole(100);
    let decimal = |count: f64| Value::from(count / 100.0);
    match (points.as_integer(), hundredths.as_integer()) {
        (Some(whole), _) => whole.into(),
        (None, Some(count)) => decimal(count as f64),
        (None, None) => {
            Array::from_iter([hundredths.as_float().floor(), hundredths.as_float().ceil()].map(decimal))
                .into()
        }
    }
}

/// No key is ever removed, since its comments would go with it.
fn put(table: &mut dyn TableLike, key: &str, mut value: Value) -> Option<String> {
    let bare = |value: &Value| value.clone().decorated("", "").to_string();
    let written = bare(&value);
    match table.get_mut(key).and_then(Item::as_value_mut) {
        Some(old) if bare(old) == written => return None,
        Some(old) => {
            *value.decor_mut() = old.decor().clone();
            let comments = comments_within(old);
            if let Some(list) = value.as_array_mut().filter(|_| !comments.is_empty()) {
                list.set_trailing(comments);
            }
            *old = value;
        }
        None => _ = table.insert(key, Item::Value(value)),
    }
    Some(format!("{key} = {written}"))
}

/// Those between the brackets of a list, each on a line of its own.
fn comments_within(value: &Value) -> String {
    let Some(list) = value.as_array() else { return String::new() };
    let gaps = list
        .iter()
        .flat_map(|item| [item.decor().prefix(), item.decor().suffix()])
        .chain([Some(list.trailing())]);
    let lines = gaps.flatten().filter_map(|gap| gap.as_str()).flat_map(str::lines);
    lines.filter(|line| line.contains('#')).map(|line| format!(" {}\n", line.trim())).collect()
}

struct DeclaredResult<'a> {
    table: &'a mut dyn TableLike,
    changes: Vec<String>,
}

impl DeclaredResult<'_> {
    fn follow(&mut self, package: &Package, solution: &Solution, grade: &Grade) {
        if solution.total.is_some() {
            self.changes.extend(put(self.table, "points", value_of(&grade.points())));
        }
        let mut passes = Array::new();
        for (subtask, &expect) in solution.expected.iter_enumerated() {
            let earned: Points = grade.of_subtask(package, subtask).map(|group| &group.points).sum();
            let declared = solution.earns.iter().find(|(own, _)| *own == subtask);
            match declared {
                Some((_, [least, most])) if (least..=most).contains(&&earned) => {}
                Some(_) => self.earn(package, subtask, &earned),
                None if expect == Expect::Either => {}
                None if grade.passes(package, subtask) => match &package.subtasks[subtask].name {
                    Some(name) => passes.push(name),
                    None => passes.push(subtask.number() as i64),
                },
                None if !earned.is_zero() => self.earn(package, subtask, &earned),
                None => {}
            }
        }
        if solution.total.is_none() {
            self.changes.extend(put(self.table, "passes", passes.into()));
        }
        let failures =
            grade.results().filter(|result| result.run.verdict.is_failure() && !result.groups.is_empty());
        let verdicts: BTreeSet<_> = failures.map(|result| result.run.verdict).collect();
        let allowed = solution.fails_with.as_deref().unwrap_or_default();
        if verdicts.iter().any(|seen| !allowed.contains(seen)) {
            let names = Array::from_iter(verdicts.iter().map(ToString::to_string));
            self.changes.extend(put(self.table, "fails_with", names.into()));
        }
    }

    fn earn(&mut self, package: &Package, subtask: SubtaskId, earned: &Points) {
        let earns = self.table.entry("earns").or_insert(Item::Value(InlineTable::new().into()));
        let Some(earns) = earns.as_table_like_mut() else { return };
        let known = earns
            .iter()
            .map(|(key, _)| key)
            .find(|key| package.find_subtask(key).is_ok_and(|own| own == subtask));
        let key = known.map_or(subtask.number().to_string(), str::to_owned);
        self.changes.extend(put(earns, &key, value_of(earned)).map(|change| format!("earns.{change}")));
    }
}
