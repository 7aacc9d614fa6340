//! A task as a contest needs it: built, and described so that a change to its tests or rules shows.

use std::fs;

use super::Outcome;
use super::results::{Machine, TaskFacts, TestFacts, TestOutcome, Worth};
use crate::build::sums_of_suite;
use crate::ids::GroupId;
use crate::judge::{BuiltTest, Grade, Judge, Suite, TestResult, main_result};
use crate::package::{Clock, Limits, Package, PackagePath};
use crate::program::Languages;
use crate::score::Verdict;
use crate::store::{Hash, Store};

pub struct Task<'a> {
    pub facts: TaskFacts,
    pub(super) package: &'a Package,
    pub(super) languages: &'a Languages,
    pub(super) store: &'a Store,
    pub(super) suite: Suite,
    pub(super) judge: Judge<'a>,
    /// All that the package adds to a compile.
    pub(super) compiling: Hash,
    pub(super) machine: Machine,
}

impl<'a> Task<'a> {
    pub fn new(
        package: &'a Package,
        languages: &'a Languages,
        store: &'a Store,
        suite: Suite,
        judge: Judge<'a>,
    ) -> Task<'a> {
        let options = judge.options();
        let hash_of = |path: &PackagePath| store.hash_of(&package.root.join(path.as_str())).ok();
        let graders = package.graders.iter().map(|(language, grader)| {
            let files: Vec<_> = grader.files.iter().map(|file| (&file.value, hash_of(file))).collect();
            (language, grader.main.as_deref(), &grader.module, files)
        });
        let compiling = Hash::lasting(
            "compiling",
            &(graders.collect::<Vec<_>>(), package.compile_limits, languages, judge.confines()),
        )
        .lasting_with(judge.lacking());

        let limits = |group| -> Vec<Limits> {
            languages.all().iter().map(|language| package.limits_of(group, Some(&language.name))).collect()
        };
        let groups = package.groups.iter_enumerated().map(|(id, group)| {
            let subtask = &package.subtasks[group.subtask];
            (
                group.subtask,
                group.points.exact(),
                limits(Some(id)),
                &subtask.checker_args,
                &subtask.interactor_args,
            )
        });
        let holders: Vec<&Vec<GroupId>> = suite.tests.iter().map(|test| &test.groups).collect();
        let referees: Vec<_> = package.judging_tools().flat_map(|tool| tool.files()).map(hash_of).collect();
        let scoring =
            (package.scoring.round, package.scoring.time, package.memory_measure, judge.confines(), options);
        let of_scorer = package
            .subtasks
            .iter_enumerated()
            .filter_map(|(id, subtask)| Some((id, subtask.scorer_args.as_ref()?)));
        let of_tests = package.tests.iter().filter(|test| test.overrides != Default::default()).map(|test| {
            let own = &test.overrides;
            (
                &test.name,
                package.limits_of_test(test, test.group, None),
                &own.checker_args,
                &own.interactor_args,
            )
        });
        let for_solutions =
            package.tests.iter().map(|test| (&test.name, &test.overrides.solution, &test.overrides.part));
        let for_solutions =
            for_solutions.filter(|(_, given, part)| **given != Default::default() || part.is_some());
        let inclusions = package.subtasks.iter().map(|subtask| subtask.include_as).enumerate();
        let inclusions = inclusions.filter(|(_, how)| *how != Default::default());
        let rules = (
            groups.collect::<Vec<_>>(),
            limits(None),
            holders,
            referees,
            scoring,
            compiling,
            Judge::settings(package)
                .lasting_with(of_scorer)
                .lasting_with(of_tests)
                .lasting_with(for_solutions)
                .lasting_with(inclusions),
        );

        let test_facts = |test: &BuiltTest| TestFacts {
            name: package.tests[test.id].name.clone(),
            input_sha256: test.input,
            answer_sha256: test.answer,
        };
        let facts = TaskFacts {
            id: package.id.clone(),
            title: package.title.clone(),
            subtasks: package.subtasks.keys().map(|subtask| Worth(package.subtask_points(subtask))).collect(),
            tests: suite.tests.iter().map(test_facts).collect(),
            tests_sha256: Hash::of(sums_of_suite(package, &suite).text().as_bytes()),
            rules_sha256: Hash::lasting("scoring", &rules),
            referees_sha256: judge.sources(),
            counts_instructions: options.clock == Clock::Instructions,
        };
        Task { machine: machine(&judge), package, languages, store, facts, suite, judge, compiling }
    }

    pub(super) fn outcome(&self, grade: &Grade, language: Option<&str>) -> Outcome {
        let package = self.package;
        let test = |result: &TestResult| TestOutcome {
            name: package.tests[result.test].name.clone(),
            verdict: result.run.verdict,
            time_ms: result.run.time_ms,
            memory_kib: result.run.memory_kib,
            time_limit_ms: result.limit_ms,
            memory_limit_kib: package
                .limits_of_test(&package.tests[result.test], result.groups.first().copied(), language)
                .memory
                >> 10,
            message: result.run.message.clone(),
            is_public: crate::public::shows_messages(package, &package.tests[result.test]),
        };
        let earned = |subtask| Worth(grade.of_subtask(package, subtask).map(|group| &group.points).sum());
        // Under other groups' limits a test is listed again, if it ran there.
        let shown = grade.tests.iter().flat_map(|results| {
            results
                .iter()
                .filter(|&result| result.run.verdict != Verdict::Skip || Some(result) == main_result(results))
        });
        Outcome {
            language: language.unwrap_or_default().to_owned(),
            subtasks: package.subtasks.keys().map(earned).collect(),
            tests: shown.map(test).collect(),
            ..Outcome::default()
        }
    }
}

fn machine(judge: &Judge) -> Machine {
    let (system, processors) =
        (rustix::system::uname(), fs::read_to_string("/proc/cpuinfo").unwrap_or_default());
    let field = |name: &str| {
        processors
            .lines()
            .filter_map(|line| line.split_once(':'))
            .find(|(key, _)| key.trim() == name)
            .map(|(_, value)| value.trim())
    };
    // Virtual machines hide the model's name, but not its numbers.
    let numbers: Vec<&str> =
        ["cpu family", "model", "CPU implementer", "CPU part"].into_iter().filter_map(field).collect();
    Machine {
        host: system.nodename().to_string_lossy().into_owned(),
        processor: format!(
            "{} ({})",
            field("model name").unwrap_or(std::env::consts::ARCH),
            numbers.join("/")
        ),
        kernel: system.release().to_string_lossy().into_owned(),
        clock: judge.describe_clock().to_owned(),
        sandbox: judge.confines() && judge.lacking().is_empty(),
        lacked: judge.lacking().into_iter().map(str::to_owned).collect(),
        olympack: env!("CARGO_PKG_VERSION").to_owned(),
    }
}
