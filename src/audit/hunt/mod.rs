//! Looks for a valid input on which a program fails, and makes it small.

mod candidates;
mod save;
mod shrink;

use std::collections::HashMap;
use std::fs::File;
use std::io::{Read, Write};
use std::sync::Mutex;
use std::sync::atomic::{AtomicU64, Ordering};
use std::time::Instant;

pub use save::save;

use crate::build::{Builder, Built, InputFile};
use crate::diagnostic::{Diagnostic, Error, IoContext, Result};
use crate::judge::{self, Case, Judge, Run};
use crate::package::{Include, Verdict};
use crate::program::Program;
use crate::store::{CACHE, Hash, parent};
use crate::work::{Event, lock};
use candidates::Candidate;

const SHOWN_OUTPUT: u64 = 2000;

/// A failing input.
#[derive(Clone)]
pub struct Counterexample {
    pub input: Vec<u8>,
    pub subtask: usize,
    /// Every subtask whose limits it meets.
    pub fits: Vec<usize>,
    pub run: Run,
    /// The start of each.
    pub expected: Option<Vec<u8>>,
    pub got: Vec<u8>,
    pub origin: String,
}

pub struct Target<'a> {
    pub program: &'a Program,
    pub subtasks: Vec<usize>,
    /// False when it is known to pass the package's own tests.
    pub tries_tests: bool,
}

pub struct Hunter<'a> {
    builder: &'a Builder<'a>,
    built: &'a Built,
    judge: Judge<'a>,
    reference: Option<Program>,
    validator: Option<Program>,
    generators: HashMap<&'a str, Program>,
    /// The package's tests with their sizes, smallest first.
    tests: Vec<(usize, u64)>,
    pub seed: u64,
    /// How many valid inputs have been tried, by all hunts.
    pub tried: AtomicU64,
}

impl<'a> Hunter<'a> {
    pub fn new(
        builder: &'a Builder<'a>,
        built: &'a Built,
        options: judge::Options,
        seed: u64,
    ) -> Result<Hunter<'a>> {
        let (package, compilers) = (builder.package, builder.compilers);
        let reference = match package.reference() {
            _ if package.interactor.is_some() => None,
            Some(reference) => {
                Some(compilers.demand(&reference.path, compilers.listed_solution(&reference.path)?)?)
            }
            None => {
                return Err(Diagnostic::error("new inputs need a reference to give their answers")
                    .help("add `reference = true` to one [[solution]]")
                    .into());
            }
        };
        if package.subtasks.is_empty()
            || reference.as_ref().is_some_and(|reference| reference.outputs.is_some())
        {
            return Err(Diagnostic::error("there is nothing to hunt in")
                .help("the package needs a subtask, and a reference that is a program")
                .into());
        }
        let used = package.generators.iter().filter(|(name, _)| {
            package.tests.iter().any(|test| test.command().is_some_and(|words| words[0] == **name))
        });
        let size = |(index, state): (usize, &crate::build::TestState)| {
            Some((index, builder.store.size_of(state.input?)))
        };
        let mut tests: Vec<(usize, u64)> = built.tests.iter().enumerate().filter_map(size).collect();
        tests.sort_by_key(|&(_, size)| size);
        Ok(Hunter {
            judge: Judge::new(compilers, options)?,
            validator: builder.validator()?,
            generators: used
                .map(|(name, tool)| Ok((name.as_str(), compilers.tool(tool, name)?)))
                .collect::<Result<_>>()?,
            tried: AtomicU64::new(0),
            builder,
            built,
            reference,
            tests,
            seed,
        })
    }

    /// Each case depends only on the seed and its number, and the earliest that fails wins, so a hunt
    /// can be repeated with any `-j`.
    pub fn hunt(&self, target: &Target, deadline: Instant) -> Result<Option<Counterexample>> {
        let workers = self.builder.workers;
        workers.send(Event::Stage { name: "hunting", steps: 1 });
        workers.send(Event::Doing(&target.program.name));
        let found = self.search(deadline, u64::MAX, |case| {
            self.candidate(target, case)?
                .map_or(Ok(None), |candidate| self.try_input(target.program, &candidate))
        });
        let shrunk = found.and_then(|found| found.map(|example| self.shrink(target, example)).transpose());
        workers.send(Event::StageDone);
        shrunk
    }

    /// Hunts on until every subtask has a counterexample. Those that have none are left in `target`.
    pub fn hunt_each(&self, target: &mut Target, deadline: Instant) -> Result<Vec<Counterexample>> {
        let mut examples = Vec::new();
        while !target.subtasks.is_empty()
            && let Some(example) = self.hunt(target, deadline)?
        {
            target.subtasks.retain(|&subtask| !self.reaches(&example, subtask));
            examples.push(example);
        }
        Ok(examples)
    }

    /// Whether a counterexample, once saved, would be a test of `subtask` under the same conditions.
    pub fn reaches(&self, example: &Counterexample, subtask: usize) -> bool {
        let package = self.builder.package;
        let conditions = |subtask: usize| {
            let own = &package.subtasks[subtask];
            (&package.groups[own.groups.start].limits, &own.checker_args, &own.interactor_args)
        };
        let is_shared =
            matches!(package.subtasks[subtask].include, Include::Auto) && example.fits.contains(&subtask);
        subtask == example.subtask || (is_shared && conditions(subtask) == conditions(example.subtask))
    }

    /// Whether the subtask has this very input already.
    pub fn is_a_test(&self, example: &Counterexample) -> bool {
        let (package, hash) = (self.builder.package, Some(Hash::of(&example.input)));
        self.built
            .tests
            .iter()
            .any(|test| test.input == hash && package.any_in_subtask(&test.groups, example.subtask))
    }

    /// Tries the cases below `count` on all workers.
    fn search(
        &self,
        deadline: Instant,
        count: u64,
        attempt: impl Fn(u64) -> Result<Option<Counterexample>> + Sync,
    ) -> Result<Option<Counterexample>> {
        let (next, end, earliest) = (AtomicU64::new(0), AtomicU64::new(count), Mutex::new(None));
        self.builder.workers.map_quietly(&vec![(); self.builder.workers.jobs], |()| {
            while Instant::now() < deadline
                && let case = next.fetch_add(1, Ordering::Relaxed)
                && case < end.load(Ordering::Relaxed)
            {
                self.builder.workers.cancel.check()?;
                if let Some(result) = attempt(case).transpose() {
                    let mut earliest = lock(&earliest);
                    if end.fetch_min(case, Ordering::Relaxed) > case {
                        *earliest = Some(result);
                    }
                }
            }
            Ok(())
        })?;
        lock(&earliest).take().transpose()
    }

    /// The same input against another program.
    pub fn try_again(
        &self,
        program: &Program,
        example: &Counterexample,
        subtask: usize,
    ) -> Result<Option<Counterexample>> {
        self.try_input(
            program,
            &Candidate { input: example.input.clone(), subtask, origin: example.origin.clone() },
        )
    }

    /// None if the input is invalid, or the program is right on it.
    fn try_input(&self, program: &Program, candidate: &Candidate) -> Result<Option<Counterexample>> {
        let (builder, package) = (self.builder, self.builder.package);
        let mut input = builder.store.temporary_file()?;
        input.write_all(&candidate.input).on("write", input.path())?;
        let input_file = InputFile { name: "a new input", path: input.path(), hash: None };
        let Ok(facts) = builder.validate(input_file, candidate.subtask + 1, self.validator.as_ref())? else {
            return Ok(None);
        };
        self.tried.fetch_add(1, Ordering::Relaxed);
        let mut answer = self.reference.as_ref().map(|_| builder.store.temporary_file()).transpose()?;
        if let Some((reference, answer)) = self.reference.as_ref().zip(answer.as_mut()) {
            let _busy = builder.sandbox.share_machine();
            builder
                .write_answer(&self.judge, reference, input_file.name, input.path(), answer.as_file_mut())
                .map_err(|error| self.keeping(error, candidate))?;
        }
        let group = package.subtasks[candidate.subtask].groups.start;
        let case = self.judge.case(
            input_file.name,
            input.path(),
            answer.as_ref().map(|answer| answer.path()),
            Some(group),
            &program.language,
        );
        let (mut run, evidence) = self
            .judge
            .judge(program, &Case { keeps_output: true, ..case })
            .map_err(|error| self.keeping(error, candidate))?;
        if run.verdict == Verdict::Ok && run.is_absolute && run.score < package.groups[group].points {
            run.verdict = Verdict::Partial;
        }
        if run.verdict == Verdict::Ok {
            return Ok(None);
        }
        let mut fits = Vec::new();
        for subtask in 0..package.subtasks.len() {
            fits.extend(
                builder.fits(input_file, &facts, subtask, self.validator.as_ref())?.then_some(subtask),
            );
        }
        let start_of = |file: File| {
            let mut start = Vec::new();
            file.take(SHOWN_OUTPUT).read_to_end(&mut start).map(|_| start).unwrap_or_default()
        };
        let (expected, got) = (
            answer.and_then(|answer| answer.reopen().ok()).map(start_of),
            evidence.output.map(start_of).unwrap_or_default(),
        );
        Ok(Some(Counterexample {
            input: candidate.input.clone(),
            subtask: candidate.subtask,
            fits,
            run,
            expected,
            got,
            origin: candidate.origin.clone(),
        }))
    }

    /// An input on which the package's own programs fail is the best find of all.
    fn keeping(&self, error: Error, candidate: &Candidate) -> Error {
        let name = format!("{CACHE}/rejected/hunt.in");
        let path = self.builder.package.root.join(&name);
        let is_kept = std::fs::create_dir_all(parent(&path))
            .and_then(|()| std::fs::write(&path, &candidate.input))
            .is_ok();
        let noted = |fault: &Diagnostic| Diagnostic {
            help: format!(
                "{}\nthe input is valid, and is in {name}; it comes from {}",
                fault.help, candidate.origin
            ),
            ..fault.clone()
        };
        if is_kept && !matches!(error, Error::Interrupted) {
            Error::Broken(error.diagnostics().iter().map(noted).collect())
        } else {
            error
        }
    }
}
