//! Compiles and runs the submissions, keeping every finished run.

use std::collections::BTreeMap;
use std::fs::{self, File};
use std::path::Path;

use super::collect::Work;
use super::{Machine, Out, Outcome, TaskFacts, TestFacts, TestOutcome, Worth};
use crate::build::{Builder, Goal, Recording, Selection};
use crate::diagnostic::{Diagnostic, Error, IoContext, Result};
use crate::judge::{self, Grade, Grading, Judge, Suite, TestResult};
use crate::package::{Clock, Inside, Package, Points, Verdict};
use crate::program::{Author, Compilers, Recipe, Unbuilt};
use crate::store::{Hash, Journal, Store};
use crate::work::Event;

/// Binaries are thrown away after so many submissions, or a large round would fill the disk.
const BATCH: usize = 250;

pub struct Task<'a> {
    pub builder: &'a Builder<'a>,
    pub facts: TaskFacts,
    suite: Suite,
    judge: Judge<'a>,
    /// All that the package adds to a compile.
    compiling: Hash,
    machine: Machine,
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
        let hash_of = |path: &Inside| builder.store.hash_of(&package.root.join(path.as_str())).ok();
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
        let compiling = Hash::key(
            "compiling",
            &(graders, package.compile_limits, &builder.compilers.languages, options.confines),
        );
        let groups = package.groups.iter().map(|group| {
            let subtask = &package.subtasks[group.subtask];
            let limits: Vec<_> = builder
                .compilers
                .languages
                .iter()
                .map(|language| group.limits.for_language(&language.name))
                .collect();
            (group.subtask, group.points.exact(), limits, &subtask.checker_args, &subtask.interactor_args)
        });
        let of_samples: Vec<_> = builder
            .compilers
            .languages
            .iter()
            .map(|language| package.limits.for_language(&language.name))
            .collect();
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
        let sums: String = tests
            .iter()
            .flat_map(|test| {
                [
                    Some(format!("{}  in/{}.in\n", test.input_sha256, test.name)),
                    test.answer_sha256.map(|hash| format!("{hash}  out/{}.out\n", test.name)),
                ]
            })
            .flatten()
            .collect();
        let facts = TaskFacts {
            id: package.id.clone(),
            title: package.title.clone(),
            subtasks: (0..package.subtasks.len())
                .map(|subtask| Worth(package.subtask_points(subtask)))
                .collect(),
            tests,
            tests_sha256: Hash::of(sums.as_bytes()),
            rules_sha256: Hash::key(
                "scoring",
                &(
                    groups.collect::<Vec<_>>(),
                    of_samples,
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

    fn outcome(&self, grade: &Grade, language: &str) -> Outcome {
        let package = self.package();
        let test = |result: &TestResult| {
            let limits = result
                .groups
                .first()
                .map_or(&package.limits, |&group| &package.groups[group].limits)
                .for_language(language);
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

pub struct Contest<'a> {
    pub tasks: &'a [Task<'a>],
    pub out: &'a Out,
    pub all_tests: bool,
}

/// The work's name as a program, which holds across compiles, and the key of its outcome.
struct Keys {
    program: Hash,
    outcome: Hash,
}

impl Contest<'_> {
    fn keys(&self, id: Hash, work: &Work) -> Result<Keys> {
        let (task, compilers) = (&self.tasks[work.task], self.tasks[work.task].builder.compilers);
        let toolchain = compilers
            .language_of(Path::new(&work.files[0].0))
            .map(|language| compilers.toolchain(language))
            .transpose()?;
        // By its version, so that machines with the same compiler can share results.
        let program = Hash::key(
            "submission",
            &(id, task.compiling, toolchain.and_then(Result::ok).map(|toolchain| toolchain.version)),
        );
        let conditions = (
            task.facts.tests_sha256,
            task.facts.rules_sha256,
            task.judge.rules(),
            &task.machine.clock,
            self.all_tests,
        );
        Ok(Keys { program, outcome: Hash::key("outcome", &(program, conditions)) })
    }

    /// Also says how many were not known already.
    pub fn grade(&self, works: &[(Hash, &Work)], scratch: &Path) -> Result<(BTreeMap<Hash, Outcome>, usize)> {
        let Some(workers) = self.tasks.first().map(|task| task.builder.workers) else {
            return Ok(Default::default());
        };
        let known = workers.map("", works, |&(id, work)| {
            Ok(self.out.journal(id).get::<Outcome>(self.keys(id, work)?.outcome))
        })?;
        let pending: Vec<(Hash, &Work)> =
            works.iter().zip(&known).filter(|(_, known)| known.is_none()).map(|(work, _)| *work).collect();
        let mut outcomes: BTreeMap<Hash, Outcome> =
            works.iter().zip(known).filter_map(|((id, _), known)| Some((*id, known?))).collect();
        workers.send(Event::Stage { name: "grading", steps: pending.len() });
        let graded = pending.chunks(BATCH).try_for_each(|batch| {
            let folder = tempfile::tempdir_in(scratch).on("write in", scratch)?;
            let store = Store::open(folder.path(), workers)?;

            let compilers = self
                .tasks
                .iter()
                .map(|task| {
                    Compilers::new(
                        task.builder.package,
                        &store,
                        task.builder.sandbox,
                        workers,
                        task.builder.compilers.confines,
                    )
                })
                .collect::<Result<Vec<_>>>()?;
            let fresh = workers.map("", batch, |&(id, work)| {
                self.grade_one(id, work, &compilers[work.task]).inspect(|_| workers.send(Event::StepDone))
            })?;
            outcomes.extend(batch.iter().map(|(id, _)| *id).zip(fresh));
            Ok(())
        });
        workers.send(Event::StageDone);
        graded.map(|()| (outcomes, pending.len()))
    }

    /// The judge's failure on one submission is noted, and not kept, so that the next run tries it again.
    fn grade_one(&self, id: Hash, work: &Work, compilers: &Compilers) -> Result<Outcome> {
        let (journal, keys, task) = (self.out.journal(id), self.keys(id, work)?, &self.tasks[work.task]);
        let mut outcome = match self.run(work, compilers, &journal, keys.program) {
            Err(Error::Interrupted) => return Err(Error::Interrupted),
            Err(error) => {
                let words = error
                    .diagnostics()
                    .iter()
                    .map(|fault| fault.message.as_str())
                    .collect::<Vec<_>>()
                    .join("; ");
                return Ok(Outcome { judge_error: Some(words), ..Outcome::default() });
            }
            Ok(outcome) => outcome,
        };
        // Runs that were kept may be from another machine.
        outcome.machines = journal.get(keys.program).unwrap_or_default();
        outcome.machines.retain(|known| *known != task.machine);
        outcome.machines.push(task.machine.clone());
        journal.put(keys.program, &outcome.machines)?;
        journal.put(keys.outcome, &outcome)?;
        journal.compact(4 * task.suite.tests.len() + 20).map(|()| outcome)
    }

    fn run(&self, work: &Work, compilers: &Compilers, journal: &Journal, identity: Hash) -> Result<Outcome> {
        let (task, copy) = (&self.tasks[work.task], compilers.store.temporary_folder()?);
        for (name, path, hash) in &work.files {
            let copied = File::open(path)
                .and_then(|mut source| {
                    Hash::while_copying(&mut source, File::create(copy.path().join(name))?)
                })
                .on("copy", path)?;
            if copied != *hash {
                return Err(Diagnostic::error("the file changed while the contest was being graded").into());
            }
        }
        let source = if task.package().is_output_only {
            copy.path().to_owned()
        } else {
            copy.path().join(&work.files[0].0)
        };
        match compilers.prepare(&Recipe::solution("", &source, Author::Contestant))? {
            Ok(mut program) => {
                program.identity = identity;
                let grade = Grading {
                    judge: &task.judge,
                    suite: &task.suite,
                    all_tests: self.all_tests,
                    journal: Some((journal, true)),
                }
                .one(&program)?;
                Ok(Outcome { compiler: program.compiler.clone(), ..task.outcome(&grade, &program.language) })
            }
            Err(Unbuilt::Rejected(words)) => {
                let language = compilers.language_of(&source);
                let compiler = language
                    .map(|language| {
                        Ok::<_, Error>(
                            compilers
                                .toolchain(language)?
                                .map(|toolchain| toolchain.describe(language))
                                .unwrap_or_default(),
                        )
                    })
                    .transpose()?;
                let nothing = task
                    .outcome(&Grade::nothing(&task.suite), language.map_or("", |language| &language.name));
                Ok(Outcome { compile_error: Some(words), compiler: compiler.unwrap_or_default(), ..nothing })
            }
            Err(Unbuilt::NoCompiler(missing)) => Err(missing.into()),
        }
    }
}
