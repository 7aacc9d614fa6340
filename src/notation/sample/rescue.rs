//! The shapes that are worth trying when a plain draw breaks a constraint.

use super::settings::RandomSettings;
use crate::notation::analysis::Analysis;
use crate::notation::index::VarId;
use crate::notation::model::{Notation, ValueKind};

const OF_NUMBERS: [&str; 12] = [
    "twice",
    "sorted",
    "reversed",
    "distinct",
    "walk(1)",
    "palindrome",
    "zigzag",
    "mountain",
    "valley",
    "few",
    "consecutive",
    "equal",
];
const OF_LETTERS: [&str; 6] = ["palindrome", "sorted", "reversed", "alternating", "brackets", "equal"];
const OF_GRIDS: [&str; 4] = ["maze", "frame", "halves:down", "high(1)"];
const OF_PAIRS: [&str; 6] = ["convex", "scattered", "disjoint", "nested", "touching", "single"];
const OF_EDGES: [&str; 3] = ["star", "path", "binary"];

/// Each is some words for a command, about those of `vars` that it says nothing of yet.
pub fn shapes_for(
    notation: &Notation,
    analysis: &Analysis,
    settings: &RandomSettings,
    vars: &[VarId],
) -> Vec<String> {
    let is_free = |var: VarId| {
        settings.of(var).next().is_none()
            && settings.joint.iter().all(|joint| joint.vars.is_some_and(|pair| !pair.contains(&var)))
    };
    let (mut all, name) = (Vec::new(), |var: VarId| notation.vars[var].name.as_str());
    if let Some(graph) =
        analysis.networks().find(|graph| graph.ends.iter().any(|&end| vars.contains(&end) && is_free(end)))
    {
        let trees = settings
            .tree
            .map_or(OF_EDGES.map(|tree| format!("tree={tree} ")).to_vec(), |_| vec![String::new()]);
        let scalars = vars
            .iter()
            .filter(|&&var| analysis.vars[var].is_parameter && !analysis.vars[var].is_count && is_free(var));
        let mut numberings = Vec::from_iter(scalars.map(|&var| format!("{}=hubs", name(var))));
        let labels = [
            "labels=reversed",
            "labels=ordered",
            "labels=reversed graph=turned",
            "labels=ordered graph=turned",
        ];
        numberings.extend(labels.map(str::to_owned).into_iter().filter(|_| settings.labels.is_none()));
        all.extend(
            trees
                .iter()
                .flat_map(|tree| numberings.iter().map(move |numbering| format!("{tree}{numbering}"))),
        );
        all.extend(
            ["graph=local", "graph=cycle"].map(str::to_owned).into_iter().filter(|_| !graph.is_forest),
        );
    }
    let arrays = vars
        .iter()
        .copied()
        .filter(|&var| is_free(var) && !analysis.vars[var].is_edge_end && !analysis.vars[var].is_size);
    for var in arrays.clone() {
        if let Some(mate) = analysis.vars[var].mate.filter(|&mate| vars.contains(&mate) && is_free(mate)) {
            all.extend(OF_PAIRS.map(|shape| format!("{},{}={shape}", name(var), name(mate))));
        }
    }
    for var in arrays {
        let shapes: &[&str] = match notation.vars[var].kind {
            ValueKind::Choice => &[],
            ValueKind::Number(_) | ValueKind::Char if analysis.vars[var].is_parameter => &[],
            ValueKind::Number(_) => &OF_NUMBERS,
            ValueKind::Char if notation.is_table(var) => &OF_GRIDS,
            _ => &OF_LETTERS,
        };
        let sign = if notation.vars[var].kind.is_number() { '=' } else { ':' };
        all.extend(shapes.iter().map(|shape| format!("{}{sign}{shape}", name(var))));
    }
    all
}
