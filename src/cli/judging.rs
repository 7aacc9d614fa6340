//! `grade` and `run`.

use std::io::{IsTerminal, Read};
use std::path::{Path, PathBuf};

use serde_json::json;

use super::building::{can_solve, copy_of_stream};
use super::session::{Session, locate, prefix};
use super::{AllIsWell, args};
use crate::build::{Builder, Goal, Selection, no_such_test, solutions_named, tests_named};
use crate::diagnostic::{Diagnostic, Error, IoContext, Result};
use crate::judge::{Case, Evidence, Grade, Grading, Judge, Run};
use crate::package::{Package, Verdict};
use crate::program::{Made, Program, Recipe, Unbuilt};
use crate::report::grade::{Graded, Grades, colored};
use crate::report::{self, Plain, mebibytes, safe, seconds};

const LONGEST_OUTPUT_IN_JSON: u64 = 16 << 20;

/// A missing compiler is our trouble, never the program's verdict.
pub fn prepare(builder: &Builder, name: &str, path: &Path) -> Result<Made<Program>> {
    match builder.compilers.prepare(&Recipe::solution(name, path, builder.compilers.author_of(path)))? {
        Err(missing @ Unbuilt::NoCompiler(_)) => Err(missing.diagnostic(name).into()),
        made => Ok(made),
    }
}

pub fn grade(session: &Session, args: &args::Grade) -> Result<AllIsWell> {
    session.in_package(|builder| {
        let package = builder.package;
        let mut sources = args
            .programs
            .iter()
            .map(|path| Ok((path.to_string_lossy().into_owned(), locate(package, path)?)))
            .collect::<Result<Vec<_>>>()?;
        for solution in solutions_named(package, &args.listed.solution)?
            .into_iter()
            .filter(|_| !args.listed.solution.is_empty())
        {
            sources.push((solution.path.value.clone(), package.require(&solution.path)?));
        }
        let options = session.judging(package)?;
        let selection = Selection::new(package, &args.filter.subtask, &args.filter.test, true)?;
        let suite = selection.suite(package, &session.build_for_use(builder, Goal::Answers, &selection)?)?;
        let judge = Judge::new(builder.compilers, options)?;
        let made = builder.workers.map("compiling", &sources, |(name, path)| prepare(builder, name, path))?;
        let grading = Grading {
            judge: &judge,
            suite: &suite,
            all_tests: args.all_tests || suite.is_partial,
            journal: None,
        };
        let mut grades =
            grading.all(builder.workers, &made.iter().flatten().collect::<Vec<_>>())?.into_iter();
        let graded = |((name, _), made): ((String, PathBuf), Made<Program>)| match made {
            Err(Unbuilt::Rejected(words)) => {
                Graded { name, compile_error: Some(words), grade: Grade::nothing(&suite) }
            }
            _ => Graded { name, compile_error: None, grade: grades.next().unwrap_or_default() },
        };
        let programs: Vec<Graded> = sources.into_iter().zip(made).map(graded).collect();
        session.print(&Grades { package, suite: &suite, programs: &programs, prefix: prefix(package) })?;
        // With no group to give points, the samples are all there is to go by.
        let passes_samples = |grade: &Grade| {
            !suite.groups.is_empty() || grade.results().all(|result| result.run.verdict == Verdict::Ok)
        };
        Ok(programs.iter().all(|program| {
            program.compile_error.is_none() && program.grade.is_full() && passes_samples(&program.grade)
        }))
    })
}

/// The test that a word names, unless it is a file here that is not that test's input.
fn test_named(package: &Package, given: &Path) -> Result<Option<usize>> {
    let wanted = given.to_string_lossy();
    if let Ok(real) = locate(package, given).and_then(|path| path.canonicalize().on("open", given))
        && !real.is_dir()
    {
        return Ok(package.tests.iter().position(|test| package.root.join(test.input_path()) == real));
    }
    match tests_named(package, &wanted)[..] {
        [test] => Ok(Some(test)),
        _ if given.starts_with("/dev") => Ok(None),
        [] => Err(Diagnostic {
            message: format!("`{wanted}` is neither a test nor a file"),
            ..no_such_test(package, &wanted)
        }
        .into()),
        _ => Err(Diagnostic::error(format!("`{wanted}` matches several tests"))
            .help("name one, or use `olympack grade --test`")
            .into()),
    }
}

pub fn run(session: &Session, args: &args::Run) -> Result<AllIsWell> {
    session.in_package(|builder| {
        let package = builder.package;
        let (source, options) = (locate(package, &args.program)?, session.judging(package)?);
        if args.transcript && package.interactor.is_none() {
            return Err(Diagnostic::error("only an interactive task has a transcript")
                .help("leave out --transcript")
                .into());
        }
        let chosen = args
            .subtask
            .as_ref()
            .map(|wanted| package.find_subtask(wanted))
            .transpose()?
            .map(|subtask| package.subtasks[subtask].groups.start);
        let given = args
            .input
            .as_deref()
            .or(args.test.as_deref())
            .filter(|path| *path != Path::new("-"))
            .unwrap_or(Path::new("/dev/stdin"));
        let mut _copy = None;
        let (name, input, answer, own) = match test_named(package, given)? {
            Some(test) => {
                let goal = if can_solve(builder, [test]) { Goal::Answers } else { Goal::Validity };
                let state = session
                    .build_for_use(builder, goal, &Selection { tests: vec![test], ..Selection::default() })?
                    .tests
                    .swap_remove(test);
                let [input, answer] =
                    [state.input, state.answer].map(|hash| hash.map(|hash| builder.store.path(hash)));
                (
                    package.tests[test].name.clone(),
                    input.unwrap_or_default(),
                    answer,
                    package.tests[test].group,
                )
            }
            None => {
                if given == Path::new("/dev/stdin") && std::io::stdin().is_terminal() {
                    session.workers.report(Diagnostic::note("type the input, and end it with Ctrl-D"));
                }
                let path = locate(package, given)?;
                _copy = copy_of_stream(builder, &path)?;
                let path = std::path::absolute(_copy.as_ref().map_or(&*path, |copy| copy.path()))
                    .on("open", given)?;
                (given.to_string_lossy().into_owned(), path, None, None)
            }
        };
        let label = args.program.to_string_lossy();
        let program = prepare(builder, &label, &source)?
            .map_err(|unbuilt| Error::Wrong(vec![unbuilt.diagnostic(&label)]))?;
        let judge = Judge::new(builder.compilers, options)?;
        let case = judge.case(&name, &input, answer.as_deref(), chosen.or(own), &program.language);
        let (run, evidence) = judge.judge(
            &program,
            &Case { keeps_output: args.transcript || package.interactor.is_none(), ..case },
        )?;
        show_run(session, &run, evidence, answer.is_some() || package.interactor.is_some())?;
        Ok(run.verdict == Verdict::Ok)
    })
}

fn show_run(session: &Session, run: &Run, evidence: Evidence, was_judged: bool) -> Result<()> {
    if session.common.json {
        let mut output = Vec::new();
        evidence
            .output
            .map(|file| file.take(LONGEST_OUTPUT_IN_JSON).read_to_end(&mut output))
            .transpose()
            .on("read", Path::new("the output"))?;
        let fields = json!({
            "verdict": run.verdict,
            "judged": was_judged,
            "time_ms": run.time_ms,
            "memory_kib": run.memory_kib,
            "message": run.message,
            "output": String::from_utf8_lossy(&output),
            "stderr": evidence.stderr,
        });
        return session.print(&Plain(String::new(), fields));
    }
    evidence.output.map(|mut file| report::write_out(&mut file)).transpose()?;
    let remark = if run.verdict == Verdict::Ok && !was_judged {
        "it ran to its end; there is no answer to compare with"
    } else {
        &run.message
    };
    let summary = format!(
        "{}  {}  {}  {}",
        colored(run.verdict, run.verdict).for_stderr(),
        seconds(run.time_ms),
        mebibytes(run.memory_kib),
        safe(remark)
    );
    report::write_error(
        &evidence
            .stderr
            .lines()
            .chain([summary.trim_end()])
            .map(|line| format!("{line}\n"))
            .collect::<String>(),
    );
    Ok(())
}
