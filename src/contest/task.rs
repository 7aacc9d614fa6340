//! A task as a contest needs it: built, and described so that a change to its tests or rules shows.

use std::fs;

use super::SubmissionResult;
use super::results::{ExactPoints, Machine, TaskFacts, TestFacts, TestOutcome};
use crate::build::sums_of_suite;
use crate::diagnostic::{IoContext, Result};
use crate::judge::{BuiltTest, Grade, Judge, Suite, TestResult, main_result};
use crate::package::{Clock, Grader, Package};
use crate::program::{Languages, OUTPUT_EXTENSIONS, Session};
use crate::score::Verdict;
use crate::store::{Hash, extension};

pub struct Task<'a> {
    pub facts: TaskFacts,
    pub session: &'a Session,
    pub(super) suite: Suite,
    pub(super) judge: Judge<'a>,
    /// All that the package adds to a compile.
    pub(super) compiling: Hash,
    pub(super) machine: Machine,
}

impl<'a> Task<'a> {
    pub fn new(session: &'a Session, suite: Suite, judge: Judge<'a>) -> Result<Task<'a>> {
        let (Session { package, languages, .. }, options) = (session, judge.options());
        let compiling = compiling_key(session, &judge)?;
        let test_facts = |test: &BuiltTest| TestFacts {
            name: package.tests[test.id].name.clone(),
            input_sha256: test.input,
            answer_sha256: test.answer,
        };
        let worth = |subtask| ExactPoints(package.subtask_points(subtask));
        let scoring = scoring_key(package, languages, &suite, &judge);
        let facts = TaskFacts {
            id: package.id.clone(),
            title: package.title.clone(),
            subtasks: package.subtasks.keys().map(worth).collect(),
            tests: suite.tests.iter().map(test_facts).collect(),
            tests_sha256: Hash::of(sums_of_suite(package, &suite).text().as_bytes()),
            rules_sha256: Hash::key("rules of a task", &(compiling, scoring)),
            counts_instructions: options.clock == Clock::Instructions,
        };
        Ok(Task { machine: machine(&judge), session, facts, suite, judge, compiling })
    }

    /// Whether a file of this name can be handed in for it.
    pub(super) fn takes(&self, name: &str) -> bool {
        if self.session.package.is_output_only {
            OUTPUT_EXTENSIONS.contains(&extension(name).as_str())
        } else {
            self.session.languages.of_file(name).is_some()
        }
    }

    pub(super) fn outcome(&self, grade: &Grade, language: Option<&str>) -> SubmissionResult {
        let package = &self.session.package;
        let test = |result: &TestResult| {
            let test = &package.tests[result.test];
            let limits = package.limits_of_test(test, result.groups.first().copied(), language);
            TestOutcome {
                name: test.name.clone(),
                verdict: result.run.verdict,
                time_ms: result.run.time_ms,
                memory_kib: result.run.memory_kib,
                time_limit_ms: result.limit_ms,
                memory_limit_kib: limits.memory >> 10,
                message: result.run.message.clone(),
                is_public: crate::public::shows_messages(package, test),
            }
        };
        let earned =
            |subtask| ExactPoints(grade.of_subtask(package, subtask).map(|group| &group.points).sum());
        // Under other groups' limits a test is listed again, if it ran there.
        let shown = grade.tests.iter().flat_map(|results| {
            results
                .iter()
                .filter(|&result| result.run.verdict != Verdict::Skip || Some(result) == main_result(results))
        });
        SubmissionResult {
            language: language.unwrap_or_default().to_owned(),
            subtasks: package.subtasks.keys().map(earned).collect(),
            tests: shown.map(test).collect(),
            ..SubmissionResult::default()
        }
    }
}

fn compiling_key(session: &Session, judge: &Judge) -> Result<Hash> {
    let Session { package, languages, store, .. } = session;
    let mut graders = Vec::new();
    for (language, Grader { files, main, module, root, forks, template: _, public: _ }) in &package.graders {
        let mut contents = Vec::new();
        for file in files {
            let path = package.require(file)?;
            contents.push((&file.value, store.hash_of(&path).on("read", &path)?));
        }
        graders.push((language, contents, main.as_deref(), module, root.as_deref(), forks));
    }
    Ok(Hash::key(
        "compiling",
        &(graders, package.compile_limits, languages, judge.confines(), judge.lacking()),
    ))
}

/// Of what each test is judged under, and of how its results become points. It is the same on every machine.
fn scoring_key(package: &Package, languages: &Languages, suite: &Suite, judge: &Judge) -> Hash {
    let mut trials = Vec::new();
    for built in &suite.tests {
        let test = &package.tests[built.id];
        for group in built.groups.iter().copied().map(Some).chain([None]) {
            let limits = languages
                .all()
                .iter()
                .map(|language| package.limits_of_test(test, group, Some(&language.name)));
            let conditions = (limits.collect::<Vec<_>>(), package.arguments_of_test(test, group));
            trials.push((group, test.group, &test.overrides.part, conditions));
        }
    }
    let groups = package
        .groups
        .iter()
        .map(|group| (group.subtask, group.points.exact(), package.subtasks[group.subtask].include_as));
    let scoring = (groups.collect::<Vec<_>>(), package.scoring.round, package.scoring.time);
    Hash::key("scoring", &(trials, scoring, package.judging_rules(), judge.sources(), judge.options()))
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
    let model = field("model name").unwrap_or(std::env::consts::ARCH);
    Machine {
        host: system.nodename().to_string_lossy().into_owned(),
        processor: format!("{model} ({})", numbers.join("/")),
        kernel: system.release().to_string_lossy().into_owned(),
        clock: judge.describe_clock().to_owned(),
        sandbox: judge.confines() && judge.lacking().is_empty(),
        lacked: judge.lacking().into_iter().map(str::to_owned).collect(),
        olympack: env!("CARGO_PKG_VERSION").to_owned(),
    }
}
