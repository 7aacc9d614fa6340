//! One try of a solution on one test: its runs, and the ruling on what it wrote.

use std::fs::File;
use std::io::{Read, Seek};
use std::os::fd::AsFd;
use std::path::{Path, PathBuf};
use std::time::Duration;

use super::checker::Decision;
use super::clock::{Metering, instructions_in, time_of};
use super::protocol::Ruling;
use super::{Case, Judge};
use crate::diagnostic::{Diagnostic, IoContext, Result, printable};
use crate::program::{Family, Program};
use crate::sandbox::{self, End, MemoryFault, Outcome, Output, Request, Streams};

/// An output that may be larger goes to the disk.
const LARGEST_OUTPUT_IN_MEMORY: u64 = 64 << 20;
const JAVA_OUT_OF_MEMORY: End = End::Exited(3);

pub struct Attempt {
    pub end: End,
    pub time: Duration,
    pub memory: u64,
    /// None when it failed by itself, or when there is nothing to judge it against.
    pub ruling: Option<Ruling>,
    pub stderr: String,
    /// Its output or, in an interaction, the transcript.
    pub output: Option<File>,
}

impl Attempt {
    pub fn of(program: &Program, outcome: &Outcome, log: Option<&mut File>) -> Attempt {
        let stderr = printable(&outcome.stderr);
        let is_full = program.family == Family::Java
            && outcome.end == JAVA_OUT_OF_MEMORY
            && stderr.contains("OutOfMemoryError");
        // With no count, valgrind was killed before it could tell.
        let counted = log.map(|log| instructions_in(log).unwrap_or(0)).or(outcome.instructions);
        Attempt {
            end: if is_full { End::OutOfMemory(MemoryFault::Grew) } else { outcome.end.clone() },
            time: counted.map_or(outcome.cpu, time_of),
            memory: outcome.memory,
            ruling: None,
            stderr,
            output: None,
        }
    }

    fn unrun(end: End) -> Attempt {
        Attempt { end, time: Duration::ZERO, memory: 0, ruling: None, stderr: String::new(), output: None }
    }
}

pub fn memory_file() -> Result<File> {
    sandbox::memory_file().on("make", Path::new("a file in memory"))
}

pub fn valgrind_log(metering: Metering) -> Result<Option<File>> {
    matches!(metering, Metering::Valgrind { .. }).then(memory_file).transpose()
}

impl Judge<'_> {
    /// In a task of several runs, time and memory are the greatest of any run, and the score the least.
    pub(super) fn attempt(&self, program: &Program, case: &Case, metering: Metering) -> Result<Attempt> {
        let (mut next, mut time, mut memory) = (None, Duration::ZERO, 0);
        let mut earlier = None;
        let mut transcript =
            (case.keeps_output && self.interactor.is_some()).then(memory_file).transpose()?;
        for run in 1..=self.package.runs {
            let case =
                Case { input: next.as_ref().map_or(case.input, |(_, path): &(_, PathBuf)| path), ..*case };
            let (attempt, decision) = match &self.interactor {
                Some(interactor) => self.interact(
                    program,
                    interactor,
                    &case,
                    metering,
                    run == self.package.runs,
                    transcript.as_ref(),
                )?,
                None => self.batch(program, &case, metering)?,
            };
            (time, memory) = (time.max(attempt.time), memory.max(attempt.memory));
            let (ruling, next_input) = decision.map_or((None, None), |decision| {
                (Some(decision.ruling.capped_by(earlier.take())), decision.next_input)
            });
            if next_input.is_none() || ruling.as_ref().is_none_or(|ruling| ruling.score.is_zero()) {
                return Ok(Attempt {
                    time,
                    memory,
                    ruling,
                    output: transcript.take().or(attempt.output),
                    ..attempt
                });
            }
            (next, earlier) = (next_input, ruling);
        }
        let message = format!(
            "on {}, the judge asks for more than {} run(s) of the solution",
            case.name, self.package.runs
        );
        Err(Diagnostic::error(message)
            .help("this is the package's fault, so no verdict was given: raise `runs` in [task]")
            .into())
    }

    /// Gives a solution its input and takes its output, under the names that the task has for them.
    pub fn run_on(
        &self,
        mut request: Request,
        input: &Path,
        output: &File,
        log: Option<&File>,
    ) -> Result<Outcome> {
        request.links.extend(self.package.input_file.iter().map(|name| (name.into(), input.into())));
        request.output_file = self.package.output_file.as_ref().map(Into::into);
        let file =
            self.package.input_file.is_none().then(|| File::open(input)).transpose().on("read", input)?;
        let extra: Vec<_> = log.iter().map(|log| log.as_fd()).collect();
        self.sandbox.run(
            request,
            Streams {
                input: file.as_ref().map(File::as_fd),
                output: Output::Copied(output.as_fd()),
                extra: &extra,
            },
        )
    }

    fn batch(
        &self,
        program: &Program,
        case: &Case,
        metering: Metering,
    ) -> Result<(Attempt, Option<Decision>)> {
        let (mut output, path) = match self.checker.is_some() || case.limits.output > LARGEST_OUTPUT_IN_MEMORY
        {
            true => self
                .store
                .temporary_file()
                .map(|file| file.into_parts())
                .map(|(file, path)| (file, Some(path)))?,
            false => (memory_file()?, None),
        };
        let (mut attempt, missing) = match program.outputs.as_ref().map(|outputs| outputs.get(case.name)) {
            Some(None) => {
                (Attempt::unrun(End::Exited(0)), Some(format!("there is no file {}.out", case.name)))
            }
            Some(Some(given)) => {
                let size = File::open(given)
                    .and_then(|file| std::io::copy(&mut file.take(case.limits.output + 1), &mut output))
                    .on("read", given)?;
                (
                    Attempt::unrun(if size > case.limits.output {
                        End::TooMuchOutput
                    } else {
                        End::Exited(0)
                    }),
                    None,
                )
            }
            None => {
                let mut log = valgrind_log(metering)?;
                let outcome = self.run_on(
                    self.solution_request(program, case, metering, &[]),
                    case.input,
                    &output,
                    log.as_ref(),
                )?;
                let missing = self
                    .package
                    .output_file
                    .as_ref()
                    .filter(|_| !outcome.has_output)
                    .map(|name| format!("it did not write the file {name}"));
                (Attempt::of(program, &outcome, log.as_mut()), missing)
            }
        };
        let decision = match missing {
            _ if attempt.end != End::Exited(0) => None,
            Some(comment) => Some(Ruling::wrong(comment).into()),
            None if case.answer.is_none() => None,
            None => {
                Some(self.check(case, &mut output, path.as_deref().unwrap_or(Path::new("the output")))?)
            }
        };
        output.rewind().on("read", Path::new("the output"))?;
        attempt.output = case.keeps_output.then_some(output);
        Ok((attempt, decision))
    }
}
