//! Checks each `[[solution]]`, and the result that it declares.

use typed_index_collections::TiVec;

use super::at::At;
use super::model::{Expect, Solution};
use super::paths::inside;
use super::raw::{self, Total};
use super::source::Source;
use super::subtasks::subtask_id;
use crate::diagnostic::Result;
use crate::notation::Scalar;
use crate::score::Points;

pub fn solutions(source: &Source, file: &raw::File) -> Result<Vec<Solution>> {
    let mut solutions: Vec<Solution> = Vec::new();
    for raw in &file.solution {
        let solution = solution(source, file, raw)?;
        if solutions.iter().any(|other| other.path.value == solution.path.value) {
            let message = format!("`{}` is listed twice", solution.path.value);
            return source.refuse(&raw.path.span, message, "remove one");
        }
        if let Some(first) = solutions.iter().find(|other| other.is_reference)
            && let Some(flag) = raw.reference.as_ref().filter(|flag| flag.value)
        {
            let help = format!(
                "`{}` is the reference already; only one solution writes the answers",
                first.path.value
            );
            return source.refuse(&flag.span, "the package has two references", help);
        }
        solutions.push(solution);
    }
    Ok(solutions)
}

fn range(source: &Source, points: &At<Total>) -> Result<[Points; 2]> {
    match &points.value {
        Total::Range([least, most]) if least > most => {
            source.refuse(&points.span, "this range is empty", "put the smaller number first")
        }
        Total::Range(range) => Ok(range.clone()),
        Total::Exact(points) => Ok([points.clone(), points.clone()]),
    }
}

fn solution(source: &Source, file: &raw::File, raw: &At<raw::Solution>) -> Result<Solution> {
    let default = match (&raw.passes, &raw.points) {
        (None, None) if raw.earns.is_empty() => Expect::Pass,
        (_, None) => Expect::Fail,
        (None, Some(_)) => Expect::Either,
        (Some(_), Some(points)) => {
            let help = "remove one";
            return source.refuse(&points.span, "a solution has `passes` or `points`, not both", help);
        }
    };
    let mut expected = TiVec::from(vec![default; file.subtask.len()]);
    for subtask in raw.passes.iter().flatten() {
        expected[subtask_id(source, file, subtask)?] = Expect::Pass;
    }
    for subtask in &raw.may_pass {
        if std::mem::replace(&mut expected[subtask_id(source, file, subtask)?], Expect::Either)
            == Expect::Pass
            && raw.passes.is_some()
        {
            return source.refuse(&subtask.span, "this subtask is in `passes` too", "keep it in one list");
        }
    }
    if let Some(verdict) = raw.fails_with.iter().flatten().find(|verdict| !verdict.is_failure()) {
        let message = format!("{} is not a way to fail", verdict.value);
        return source.refuse(&verdict.span, message, "use PARTIAL, WA, TLE, MLE, OLE, RE or RV");
    }
    let mut earns = Vec::new();
    for (name, points) in &raw.earns {
        let subtask = subtask_id(source, file, &points.with(Scalar::Text(name.clone())))?;
        if std::mem::replace(&mut expected[subtask], Expect::Either) == Expect::Pass {
            return source.refuse(&points.span, "this subtask is in `passes` too", "keep it in one place");
        }
        earns.push((subtask, range(source, points)?));
    }
    let total = raw.points.as_ref().map(|total| range(source, total)).transpose()?;
    Ok(Solution {
        path: inside(source, &raw.path)?,
        is_reference: raw.reference.as_ref().is_some_and(|flag| flag.value),
        fails_with: raw.fails_with.as_ref().map(|all| all.iter().map(|verdict| verdict.value).collect()),
        span: raw.path.span.clone(),
        expected,
        earns,
        total,
    })
}
