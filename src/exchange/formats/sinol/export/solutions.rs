//! The solutions under their conventional names, with the results that sinol-make will see.

use std::collections::HashMap;

use super::super::config::{ExpectedGroup, ExpectedScores};
use super::programs::add_source;
use super::tests::TestLayout;
use crate::diagnostic::Result;
use crate::exchange::export::{ExportedSource, Exporter, Statuses, plain_stem, solutions, whole_points};
use crate::exchange::yaml::{Amount, Map, Word};
use crate::ids::GroupId;
use crate::judge::{Run, Trial};
use crate::package::Package;
use crate::score::{Points, Verdict};

/// The best for a model first. Without makefiles, SIO2 builds only the first two.
const JUDGES_LANGUAGES: [&str; 4] = ["cpp", "c", "py", "java"];
const SINOL_MAKES_LANGUAGES: [&str; 4] = ["cpp", "c", "py", "rs"];
/// SIO2's database has no room for more.
const LONGEST_NAME: usize = 30;
/// A group's status is the first of these that any of its tests has.
const STATUSES: [(&str, &[Verdict]); 4] = [
    ("TL", &[Verdict::Tle]),
    ("ML", &[Verdict::Mle]),
    ("RE", &[Verdict::Re, Verdict::Rv, Verdict::Ole]),
    ("WA", &[Verdict::Wa]),
];

/// Returns their expected scores.
pub fn add_all(
    exporter: &mut Exporter,
    graders: &[&str],
    layout: &TestLayout,
) -> Result<Option<Map<ExpectedScores>>> {
    let (package, id) = (exporter.package, exporter.id.clone());
    let most = package.max_points();
    let mut solutions = solutions(exporter, |language| graders.contains(&language))?;
    let rank = |extension: &str| {
        JUDGES_LANGUAGES.iter().position(|known| *known == extension).map_or(usize::MAX, |place| place.max(1))
    };
    solutions.sort_by_key(
        |(solution, source)| if solution.is_correct(&most) { rank(&source.extension) } else { usize::MAX },
    );
    let (mut counts, mut to_observe) = (HashMap::<&str, usize>::new(), Vec::new());
    for (solution, ExportedSource { text, extension }) in solutions {
        let class = match &solution.fails_with {
            _ if solution.is_correct(&most) => "",
            Some(verdicts) if verdicts.contains(&Verdict::Tle) && !verdicts.contains(&Verdict::Wa) => "s",
            _ => "b",
        };
        let count = counts.entry(class).or_default();
        *count += 1;
        let is_model = class.is_empty() && *count == 1;
        let start = if is_model { id.clone() } else { format!("{id}{class}{count}") };
        let room = if is_model { 0 } else { LONGEST_NAME.saturating_sub(start.len() + 1 + extension.len()) };
        let rest: String = format!("_{}", plain_stem(&solution.path)).chars().take(room).collect();
        let name = format!("{start}{}.{extension}", rest.trim_end_matches('_'));
        let losses = &mut exporter.losses;
        losses.add_if(
            name.len() > LONGEST_NAME,
            format!(
                "SIO2 refuses a solution's name of over {LONGEST_NAME} characters; shorten the task's id"
            ),
        );
        losses.add_if(
            is_model && ["py", "java"].contains(&extension.as_str()),
            format!("without makefiles SIO2 compiles a reference only in C++ or C, and refuses {name}; add a correct solution in one of those"),
        );
        losses.add_if(
            !JUDGES_LANGUAGES.contains(&extension.as_str()),
            format!("a stock SIO2 has no compiler for .{extension} files; they are in prog/, where it ignores them"),
        );
        add_source(exporter, &name, &text);
        to_observe.extend(SINOL_MAKES_LANGUAGES.contains(&extension.as_str()).then_some((name, solution)));
    }
    let trials = |(group, files): (&Option<GroupId>, &Vec<(String, &crate::judge::BuiltTest)>)| {
        files.iter().map(|(_, test)| Trial { test: test.id, groups: Vec::from_iter(*group) }).collect()
    };
    let lists: Vec<Vec<Trial>> = layout.files.iter().map(trials).collect();
    let observed = exporter
        .services
        .observe(&to_observe.iter().map(|(_, solution)| *solution).collect::<Vec<_>>(), &lists)?;
    let mut expected = Vec::new();
    for ((name, _), statuses) in to_observe.into_iter().zip(observed) {
        match statuses {
            Some(statuses) => expected.push((name, expectation(package, layout, &statuses))),
            None => exporter.losses.add(format!(
                "{name} has no expected scores: it did not run here; `sinol-make run` fills them in"
            )),
        }
    }
    Ok(Map::of(expected))
}

fn result<'a>(runs: impl Iterator<Item = &'a Run> + Clone, worth: &Points) -> (Points, &'static str) {
    let share = runs.clone().map(|run| run.score.share(Some(worth))).min().unwrap_or_default();
    let status =
        STATUSES.iter().find(|(_, verdicts)| runs.clone().any(|run| verdicts.contains(&run.verdict)));
    (Points((&share * worth).0.ceil()), status.map_or("OK", |(status, _)| status))
}

fn expectation(package: &Package, layout: &TestLayout, statuses: &Statuses) -> ExpectedScores {
    let runs: HashMap<Option<GroupId>, &Vec<Run>> = layout.files.keys().copied().zip(statuses).collect();
    let mut groups = Vec::new();
    for &group in layout.files.keys().filter(|group| !runs[group].is_empty()) {
        let worth = whole_points(package, group);
        let needs = group.and_then(|group| layout.needs.get(&group));
        let needed = needs.into_iter().flatten().flat_map(|other| runs[&Some(*other)]);
        let (own, with_needed) =
            (result(runs[&group].iter(), &worth), result(runs[&group].iter().chain(needed), &worth));
        // A dependency changes the status only where it lowers the points.
        groups
            .push((group.map_or(0, GroupId::number), if with_needed.0 < own.0 { with_needed } else { own }));
    }
    let total = groups.iter().map(|(_, (points, _))| points).sum();
    let scored = |(number, (points, status)): (usize, (Points, &str))| {
        (number, ExpectedGroup::Scored { points: Amount(points), status: Some(Word::of(status)) })
    };
    ExpectedScores { expected: Map::of(groups.into_iter().map(scored)), points: Some(Amount(total)) }
}
