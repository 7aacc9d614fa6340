//! Compiles and runs the submissions, keeping every finished run.

use std::collections::BTreeMap;
use std::fs::File;
use std::path::Path;
use std::sync::Arc;

use super::SubmissionResult;
use super::collect::Work;
use super::out::ResultsFolder;
use super::task::Task;
use crate::diagnostic::{Diagnostic, Error, IoContext, Result};
use crate::judge::{Grade, Grading};
use crate::program::{Author, CompileRequest, Prepared, Program, Session};
use crate::store::{Cache, Hash, Journal, Store};
use crate::work::{Event, Workers};

/// Binaries are thrown away after so many submissions, or a large round would fill the disk.
const BATCH: usize = 250;

pub struct Contest<'a> {
    pub tasks: &'a [Task<'a>],
    pub out: &'a ResultsFolder,

    pub workers: &'a Workers,
    pub all_tests: bool,
}

/// A piece of work, with the keys under which its results are kept.
struct Keyed<'a> {
    id: Hash,
    work: &'a Work,
    /// Its name as a program, which holds across compiles.
    program: Hash,
    outcome: Hash,
    /// The version and flags of its compiler.
    compiler: String,
}

impl Contest<'_> {
    fn keyed<'w>(&self, id: Hash, work: &'w Work) -> Result<Keyed<'w>> {
        let task = &self.tasks[work.task];
        // By its version, so that machines with the same compiler can share results.
        let compiler = match task.session.languages.of_file(&work.files[0].0) {
            Some(language) => {
                task.session.toolchain(language)?.ready().map(|toolchain| toolchain.describe(language))
            }
            None => None,
        };
        let program = Hash::key("submission", &(id, task.compiling, &compiler));
        let conditions = (
            task.facts.tests_sha256,
            task.facts.rules_sha256,
            task.judge.rules(),
            &task.machine.clock,
            self.all_tests,
        );
        Ok(Keyed {
            id,
            work,
            program,
            outcome: Hash::key("outcome", &(program, conditions)),
            compiler: compiler.unwrap_or_default(),
        })
    }

    /// Also says how many were not known already.
    pub fn grade(&self, works: &[(Hash, &Work)]) -> Result<(BTreeMap<Hash, SubmissionResult>, usize)> {
        let looked_up = self.workers.map_quietly(works, |&(id, work)| {
            let keyed = self.keyed(id, work)?;
            Ok((self.out.journal(id).get::<SubmissionResult>(keyed.outcome), keyed))
        })?;
        let (mut outcomes, mut pending) = (BTreeMap::new(), Vec::new());
        for (known, keyed) in looked_up {
            match known {
                Some(outcome) => _ = outcomes.insert(keyed.id, outcome),
                None => pending.push(keyed),
            }
        }
        self.workers.send(Event::Stage { name: "grading", steps: pending.len() });
        let graded = pending.chunks(BATCH).try_for_each(|batch| {
            outcomes.extend(batch.iter().map(|keyed| keyed.id).zip(self.grade_batch(batch)?));
            Ok(())
        });
        self.workers.send(Event::StageDone);
        graded.map(|()| (outcomes, pending.len()))
    }

    /// Gives `act` a session for each task, whose binaries are thrown away afterwards.
    fn with_scratch_cache<T>(&self, act: impl FnOnce(&[Session]) -> Result<T>) -> Result<T> {
        let folder = tempfile::tempdir_in(&self.out.scratch).on("write in", &self.out.scratch)?;
        let store = Arc::new(Store::open(folder.path(), self.workers)?);
        let sessions =
            self.tasks.iter().map(|task| task.session.with(task.session.package.clone(), store.clone()));
        act(&sessions.collect::<Vec<_>>())
    }

    /// Those of one task's works that compile, for as long as `act` runs.
    pub fn with_programs<T>(
        &self,
        task: usize,
        works: &[(Hash, &Work)],
        act: impl FnOnce(Vec<(Hash, Program)>) -> Result<T>,
    ) -> Result<T> {
        self.with_scratch_cache(|sessions| {
            let programs = self.workers.map("compiling", works, |&(id, work)| {
                let copy = sessions[task].store.temporary_folder()?;
                Ok(prepare(&sessions[task], work, copy.path())?.ready().map(|program| (id, program.clone())))
            })?;
            act(programs.into_iter().flatten().collect())
        })
    }

    fn grade_batch(&self, batch: &[Keyed]) -> Result<Vec<SubmissionResult>> {
        self.with_scratch_cache(|sessions| {
            self.workers.map_quietly(batch, |keyed| {
                let outcome = self.grade_one(keyed, &sessions[keyed.work.task])?;
                self.workers.send(Event::StepDone);
                Ok(outcome)
            })
        })
    }

    /// The judge's failure on one submission is noted, and not kept, so that the next run tries it again.
    fn grade_one(&self, keyed: &Keyed, session: &Session) -> Result<SubmissionResult> {
        let (journal, task) = (self.out.journal(keyed.id), &self.tasks[keyed.work.task]);
        let graded = Cache::new(&journal).get_or_compute(keyed.outcome, || {
            let mut outcome = self.run(keyed, session, &journal)?;
            // Runs that were kept may be from another machine.
            outcome.machines = journal.get(keyed.program).unwrap_or_default();
            outcome.machines.retain(|known| *known != task.machine);
            outcome.machines.push(task.machine.clone());
            journal.put(keyed.program, &outcome.machines)?;
            Ok(outcome)
        });
        match graded {
            Ok(outcome) => {
                journal.compact(4 * task.suite.tests.len() + 20, &self.out.scratch).map(|()| outcome)
            }
            Err(Error::Interrupted) => Err(Error::Interrupted),
            Err(error) => {
                let messages: Vec<&str> =
                    error.diagnostics().iter().map(|fault| fault.message.as_str()).collect();
                Ok(SubmissionResult { judge_error: Some(messages.join("; ")), ..SubmissionResult::default() })
            }
        }
    }

    fn run(&self, keyed: &Keyed, session: &Session, journal: &Journal) -> Result<SubmissionResult> {
        let (task, copy) = (&self.tasks[keyed.work.task], session.store.temporary_folder()?);
        let outcome = match prepare(session, keyed.work, copy.path())? {
            Prepared::Ready(mut program) => {
                program.identity = keyed.program;
                let grading = Grading::new(&task.judge, &task.suite);
                let grade =
                    grading.on_all_tests(self.all_tests).kept_in(Cache::new(journal)).one(&program)?;
                task.outcome(&grade, program.language())
            }
            Prepared::Rejected(error) => {
                let language = task.session.languages.of_file(&keyed.work.files[0].0);
                let language = language.map(|language| language.name.as_str());
                SubmissionResult {
                    compile_error: Some(error.0),
                    is_error_secret: language
                        .is_some_and(|name| crate::public::has_secret_grader(&task.session.package, name)),
                    ..task.outcome(&Grade::nothing(&task.suite), language)
                }
            }
            Prepared::NoCompiler(missing) => return Err(missing.into()),
        };
        Ok(SubmissionResult { compiler: keyed.compiler.clone(), ..outcome })
    }
}

/// It is copied into `folder` first.
fn prepare(session: &Session, work: &Work, folder: &Path) -> Result<Prepared<Program>> {
    for (name, path, hash) in &work.files {
        let copy = |mut source: File| Hash::while_copying(&mut source, File::create(folder.join(name))?);
        if File::open(path).and_then(copy).on("copy", path)? != *hash {
            return Err(Diagnostic::error("the file changed while the contest was being graded").into());
        }
    }
    let source =
        if session.package.is_output_only { folder.to_owned() } else { folder.join(&work.files[0].0) };
    session.compile(&CompileRequest::solution("the submission", &source, Author::Contestant).temporary())
}
