//! Tells a wrapped referee which arguments and points a test has, on judges that keep neither.
//!
//! Each distinct pair of those is a variant. The wrapper learns a test's variant from a flag where the judge passes
//! one, or from a first line in a file that only the referee reads, or else by the hash of the input.

use std::collections::BTreeMap;
use std::fs;

use indexmap::IndexSet;

use super::cpp_strings;
use crate::diagnostic::{IoContext, Result};
use crate::exchange::export::{BundleItem, Exporter, holders};
use crate::ids::GroupId;
use crate::judge::BuiltTest;
use crate::package::{Package, Referee};
use crate::protocol::Role;

/// A test's arguments, and its group's points, exactly.
type Variant = (Vec<String>, String);

pub struct Variants<'a> {
    package: &'a Package,
    role: Role,
    counts_points: bool,
    all: IndexSet<Variant>,
    /// By the hash of the input, and the flag that comes with it.
    by_input: BTreeMap<(u64, Option<usize>), usize>,
    pub(super) packs_tests: bool,
    /// The judge runs it as an interactor, and gives it no answer.
    pub(super) is_manager: bool,
}

/// FNV-1a, as the wrapper has it.
fn hash_of(bytes: &[u8]) -> u64 {
    bytes
        .iter()
        .fold(0xcbf2_9ce4_8422_2325, |hash, &byte| (hash ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3))
}

impl<'a> Variants<'a> {
    pub(super) fn new(
        exporter: &Exporter<'a>,
        role: Role,
        counts_points: bool,
        is_manager: bool,
    ) -> Variants<'a> {
        let package = exporter.package;
        let mut variants = Variants {
            package,
            role,
            counts_points,
            all: IndexSet::new(),
            by_input: BTreeMap::new(),
            packs_tests: false,
            is_manager,
        };
        for test in &exporter.suite.tests {
            for group in holders(package, test) {
                variants.all.insert(variants.variant(test, group));
            }
        }
        variants
    }

    fn variant(&self, test: &BuiltTest, group: Option<GroupId>) -> Variant {
        let arguments = self.package.arguments_of_test(&self.package.tests[test.id], group);
        let words = if self.role == Role::Checker { arguments.checker } else { arguments.interactor };
        let points = self.package.points_of(group.filter(|_| self.counts_points));
        (words.to_vec(), points.as_float().to_string())
    }

    pub fn of_test(&self, test: &BuiltTest, group: Option<GroupId>) -> usize {
        self.all.get_index_of(&self.variant(test, group)).unwrap_or(0)
    }

    /// That of its first test.
    fn of_group(&self, exporter: &Exporter, group: Option<GroupId>) -> usize {
        exporter.held_by(group).first().map_or(0, |test| self.of_test(test, group))
    }

    pub fn flag(&self, exporter: &Exporter, group: Option<GroupId>) -> String {
        format!("variant={}", self.of_group(exporter, group))
    }

    /// Notes the inputs whose variant the wrapper cannot tell otherwise. False if one input has two.
    pub(super) fn learn_inputs(&mut self, exporter: &Exporter, has_flags: bool) -> Result<bool> {
        if self.all.len() < 2 {
            return Ok(true);
        }
        let groups = exporter.samples_and_groups();
        let flags: BTreeMap<_, _> =
            groups.map(|group| (group, has_flags.then(|| self.of_group(exporter, group)))).collect();
        let (mut is_clear, mut seen) = (true, BTreeMap::new());
        for test in &exporter.suite.tests {
            let mut hash = None;
            for group in holders(self.package, test) {
                let (flag, variant) = (flags[&group], self.of_test(test, group));
                let first = *seen.entry((test.input.bytes(), flag)).or_insert(variant);
                is_clear &= first == variant;
                if first != flag.unwrap_or(0) {
                    if hash.is_none() {
                        let path = exporter.store.path(test.input);
                        hash = Some(hash_of(&fs::read(&path).on("read", &path)?));
                    }
                    self.by_input.extend(hash.map(|hash| ((hash, flag), first)));
                }
            }
        }
        Ok(is_clear)
    }

    pub(super) fn pack_tests(&mut self, exporter: &Exporter) {
        let has_answers =
            self.is_manager && exporter.suite.tests.iter().any(|test| exporter.answer_size(test) > 0);
        self.packs_tests = self.all.len() > 1 || has_answers;
    }

    /// The judge's inputs are then not the task's own, and no validator would accept them.
    pub fn changes_inputs(&self) -> bool {
        self.packs_tests && self.is_manager
    }

    /// The input and the answer that the judge gets.
    pub fn files(&self, exporter: &Exporter, test: &BuiltTest, group: Option<GroupId>) -> [BundleItem; 2] {
        let (input, answer, variant) =
            (exporter.input(test), exporter.answer(test), self.of_test(test, group));
        let line = |length: u64| BundleItem::Text(format!("olympack-test {variant} {length}\n"));
        match (self.packs_tests, self.is_manager) {
            (true, true) if variant > 0 || exporter.answer_size(test) > 0 => [
                BundleItem::Joined(vec![line(exporter.store.size_of(test.input)), input, answer]),
                BundleItem::Text(String::new()),
            ],
            (true, false) if variant > 0 => [input, BundleItem::Joined(vec![line(0), answer])],
            _ => [input, answer],
        }
    }

    pub(super) fn to_cpp(&self, referee: Option<&Referee>) -> String {
        let conditions = self.all.iter().map(|(words, points)| {
            let words = [referee.map_or(&[][..], |referee| &referee.tool.args), words].concat();
            let report = referee
                .and_then(|referee| (referee.protocol.rules().report_file)(&words))
                .cloned()
                .unwrap_or_default();
            format!("{{{points}, {}, {}}}", crate::notation::cpp_string(&report), cpp_strings(&words))
        });
        let known = self.by_input.iter().map(|((hash, flag), variant)| {
            format!("{{{hash}ULL, {}, {variant}}}", flag.map_or("-1".to_owned(), |flag| flag.to_string()))
        });
        format!(
            "struct Conditions {{ double points; std::string report_file; std::vector<std::string> arguments; }};\n\
             struct KnownInput {{ unsigned long long hash; int flag, variant; }};\n\
             static std::vector<Conditions> conditions() {{ return {{{}}}; }}\n\
             static std::vector<KnownInput> known_inputs() {{ return {{{}}}; }}\n",
            conditions.collect::<Vec<_>>().join(",\n    "),
            known.collect::<Vec<_>>().join(",\n    ")
        )
    }
}
