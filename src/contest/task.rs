//! A task as a contest needs it: built, and described so that a change to its tests or rules shows.

use std::fs;

use super::{Machine, Outcome, TaskFacts, TestFacts, TestOutcome, Worth};
use crate::build::{Builder, Goal, Recording, Selection, sums_of_suite};
use crate::diagnostic::{Error, Result};
use crate::judge::{self, Grade, Judge, Suite, TestResult};
use crate::package::{Clock, Package, PackagePath, Points, Subtask, Verdict};
use crate::store::Hash;

pub struct Task<'a> {
    pub builder: &'a Builder<'a>,
    pub facts: TaskFacts,
    pub(super) suite: Suite,
    pub(super) judge: Judge<'a>,
    /// All that the package adds to a compile.
    pub(super) compiling: Hash,
    pub(super) machine: Machine,
}

impl<'a> Task<'a> {
    /// The tests must be those that `SHA256SUMS` lists.
    pub fn prepare(builder: &'a Builder<'a>, options: judge::Options) -> Result<Task<'a>> {
        let (package, everything) = (builder.package, Selection::default());
        let suite = everything.suite(
            package,
            &builder.build(Goal::Answers, &everything, Recording::Locked).map_err(Error::into_broken)?,
        )?;
        let judge = Judge::new(builder.compilers, options)?;
        let hash_of = |path: &PackagePath| builder.store.hash_of(&package.root.join(path.as_str())).ok();
        let graders: Vec<_> = package
            .graders
            .iter()
            .map(|(language, grader)| {
                (
                    language,
                    grader.main.as_deref(),
                    &grader.module,
                    grader.files.iter().map(|file| (&file.value, hash_of(file))).collect::<Vec<_>>(),
                )
            })
            .collect();
        let compiling = Hash::lasting(
            "compiling",
            &(graders, package.compile_limits, &builder.compilers.languages, options.confines),
        );
        let limits = |group| -> Vec<_> {
            let languages = builder.compilers.languages.iter();
            languages.map(|language| package.limits_of(group, &language.name)).collect()
        };
        let groups = package.groups.iter().enumerate().map(|(index, group)| {
            let Subtask { checker_args, interactor_args, .. } = &package.subtasks[group.subtask];
            (group.subtask, group.points.exact(), limits(Some(index)), checker_args, interactor_args)
        });
        let holders: Vec<&Vec<usize>> = suite.tests.iter().map(|test| &test.groups).collect();
        let referees: Vec<_> =
            package.referees().flat_map(|referee| referee.tool.files()).map(hash_of).collect();
        let scoring = (package.scoring.round, package.scoring.time, package.memory_measure, options);
        let tests: Vec<TestFacts> = suite
            .tests
            .iter()
            .map(|test| TestFacts {
                name: package.tests[test.index].name.clone(),
                input_sha256: test.input,
                answer_sha256: test.answer,
            })
            .collect();
        let sums = sums_of_suite(package, &suite).text();
        let facts = TaskFacts {
            id: package.id.clone(),
            title: package.title.clone(),
            subtasks: (0..package.subtasks.len())
                .map(|subtask| Worth(package.subtask_points(subtask)))
                .collect(),
            tests,
            tests_sha256: Hash::of(sums.as_bytes()),
            rules_sha256: Hash::lasting(
                "scoring",
                &(
                    groups.collect::<Vec<_>>(),
                    limits(None),
                    holders,
                    referees,
                    scoring,
                    compiling,
                    judge.settings(),
                ),
            ),
            counts_instructions: options.clock == Clock::Instructions,
        };
        Ok(Task { machine: machine(&judge), builder, facts, suite, judge, compiling })
    }

    pub fn package(&self) -> &Package {
        self.builder.package
    }

    pub(super) fn outcome(&self, grade: &Grade, language: &str) -> Outcome {
        let package = self.package();
        let test = |result: &TestResult| {
            let limits = package.limits_of(result.groups.first().copied(), language);
            let judge::Run { verdict, time_ms, memory_kib, message, .. } = result.run.clone();
            TestOutcome {
                name: package.tests[result.index].name.clone(),
                verdict,
                time_ms,
                memory_kib,
                time_limit_ms: result.limit_ms,
                memory_limit_kib: limits.memory >> 10,
                message,
            }
        };
        let earned =
            |subtask| Worth(grade.of_subtask(package, subtask).map(|group| &group.points).sum::<Points>());
        // Under other groups' limits a test is listed again, if it ran there.
        let shown = grade.tests.iter().flat_map(|results| {
            results.iter().filter(|&result| {
                result.run.verdict != Verdict::Skip || Some(result) == judge::main_result(results)
            })
        });
        Outcome {
            language: language.to_owned(),
            subtasks: (0..package.subtasks.len()).map(earned).collect(),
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
        clock: judge.timekeeper.describe().to_owned(),
        sandbox: judge.options.confines,
        olympack: env!("CARGO_PKG_VERSION").to_owned(),
    }
}
