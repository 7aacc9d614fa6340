//! Compiles and runs the submissions, keeping every finished run.

use std::collections::BTreeMap;
use std::fs::File;
use std::path::Path;

use super::collect::Work;
use super::{Outcome, ResultsFolder, Task};
use crate::diagnostic::{Diagnostic, Error, IoContext, Result};
use crate::judge::{Grade, Grading};
use crate::program::{Author, Compilers, Recipe, Unbuilt};
use crate::store::{Hash, Journal, Store};
use crate::work::Event;

/// Binaries are thrown away after so many submissions, or a large round would fill the disk.
const BATCH: usize = 250;

pub struct Contest<'a> {
    pub tasks: &'a [Task<'a>],
    pub out: &'a ResultsFolder,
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
        let known = workers.map_quietly(works, |&(id, work)| {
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
            let fresh = workers.map_quietly(batch, |&(id, work)| {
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
        journal.compact(4 * task.suite.tests.len() + 20, &self.out.scratch).map(|()| outcome)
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
                let compiler = match language {
                    Some(language) => {
                        compilers.toolchain(language)?.ok().map(|toolchain| toolchain.describe(language))
                    }
                    None => None,
                };
                let nothing = task
                    .outcome(&Grade::nothing(&task.suite), language.map_or("", |language| &language.name));
                Ok(Outcome { compile_error: Some(words), compiler: compiler.unwrap_or_default(), ..nothing })
            }
            Err(Unbuilt::NoCompiler(missing)) => Err(missing.into()),
        }
    }
}
