//! Lays out the tests in SIO2's groups.

use std::collections::{BTreeMap, HashSet};

use super::super::config::LimitSettings;
use crate::exchange::export::{Exporter, Wrapped};
use crate::exchange::yaml::{Amount, List, Map, Word};
use crate::ids::{GroupId, TestId};
use crate::judge::BuiltTest;
use crate::package::{Package, letters};

/// Each group's files, with their names, and the groups that it depends on. The samples are in none.
#[derive(Default)]
pub struct TestLayout<'a> {
    pub files: BTreeMap<Option<GroupId>, Vec<(String, &'a BuiltTest)>>,
    pub needs: BTreeMap<GroupId, Vec<GroupId>>,
}

/// A group depends on another where it holds all of that one's tests, and gets copies of the rest. SIO2 judges a
/// dependency under its own limits and arguments, and without the falling score, so then all are copies.
pub fn add_all<'a>(exporter: &mut Exporter<'a>, wrapped: &Wrapped) -> TestLayout<'a> {
    let (package, mut layout) = (exporter.package, TestLayout::default());
    let samples = exporter.held_by(None).into_iter().map(|test| (exporter.short_name(test).to_owned(), test));
    layout.files.insert(None, samples.collect());
    let mut order: Vec<GroupId> = package.groups.keys().collect();
    order.sort_by_cached_key(|&group| exporter.held_by(Some(group)).len());
    for group in order {
        let is_own = |test: &&BuiltTest| package.tests[test.id].group == Some(group);
        let (mut tests, borrowed): (Vec<_>, Vec<_>) =
            exporter.held_by(Some(group)).into_iter().partition(is_own);
        // A group exists only if it has a test.
        let may_depend = package.scoring.time.is_none() && !tests.is_empty();
        let suits = |other: &GroupId| {
            let is_alike = |test: &BuiltTest| {
                wrapped.variants.of_test(test, Some(*other)) == wrapped.variants.of_test(test, Some(group))
            };
            package.groups[*other].limits == package.groups[group].limits
                && layout.files[&Some(*other)]
                    .iter()
                    .all(|(_, test)| test.groups.contains(&group) && is_alike(test))
        };
        let needed: Vec<GroupId> =
            layout.files.keys().flatten().copied().filter(|other| may_depend && suits(other)).collect();
        let covered: HashSet<TestId> =
            needed.iter().flat_map(|other| &layout.files[&Some(*other)]).map(|(_, test)| test.id).collect();
        tests.extend(borrowed.into_iter().filter(|test| !covered.contains(&test.id)));
        let named = tests
            .into_iter()
            .enumerate()
            .map(|(place, test)| (format!("{}{}", group.number(), letters(place)), test));
        layout.files.insert(Some(group), named.collect());
        layout.needs.extend((!needed.is_empty()).then_some((group, needed)));
    }
    for (group, files) in &layout.files {
        for (name, test) in files {
            let [input, answer] = wrapped.variants.files(exporter, test, *group);
            exporter.bundle.add(format!("in/{}{name}.in", exporter.id), input);
            exporter.bundle.add(format!("out/{}{name}.out", exporter.id), answer);
        }
    }
    exporter.losses.add_if(
        !layout.needs.is_empty(),
        "`subtask_dependencies` needs an SIO2 of April 2026 or later; an older one judges each group on its own files alone",
    );
    layout
}

impl TestLayout<'_> {
    pub fn dependencies(&self) -> Option<Map<List>> {
        let numbers =
            |groups: &Vec<GroupId>| List(groups.iter().map(|group| group.number().to_string()).collect());
        Map::of(self.needs.iter().map(|(group, needed)| (group.number(), numbers(needed))))
    }

    /// Returns whether any test has its own.
    pub fn add_test_limits(&self, package: &Package, settings: &mut LimitSettings) -> bool {
        let mut has_any = false;
        for (name, test) in self.files.values().flatten() {
            let own = package.tests[test.id].overrides.limits;
            let values =
                [own.time.map(|time| time.0.as_millis() as u64), own.memory.map(|size| size.0 >> 10)];
            for (table, value) in
                [&mut settings.time_limits, &mut settings.memory_limits].into_iter().zip(values)
            {
                if let Some(value) = value {
                    table
                        .get_or_insert_with(|| Map(Default::default()))
                        .0
                        .insert(Word::of(name), Amount::whole(value));
                    has_any = true;
                }
            }
        }
        has_any
    }
}
