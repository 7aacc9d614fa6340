//! `grade`.

use std::path::PathBuf;

use super::given::find_program;
use super::suites::suite;
use crate::build::{Filter, Selection, SolutionFilter, solutions_named};
use crate::diagnostic::Result;
use crate::judge::{Grade, Grading, Judge, Suite, judging_options};
use crate::program::{Prepared, Session};
use crate::score::Verdict;

#[derive(clap::Args)]
pub struct GradeRequest {
    /// Sources or ready executables
    #[arg(value_name = "PROGRAM", required_unless_present = "solution")]
    pub programs: Vec<PathBuf>,
    /// Run every test, even those that can no longer change the points
    #[arg(long)]
    pub all_tests: bool,
    #[command(flatten)]
    pub filter: Filter,
    #[command(flatten)]
    pub listed: SolutionFilter,
}

pub struct GradedProgram {
    pub name: String,
    pub compile_error: Option<String>,
    pub grade: Grade,
}

pub struct GradeResult {
    pub suite: Suite,
    pub programs: Vec<GradedProgram>,
}

impl GradeResult {
    pub fn all_earn_full_points(&self) -> bool {
        // With no group to give points, the samples are all there is to go by.
        let passes_samples = |grade: &Grade| {
            !self.suite.groups.is_empty() || grade.results().all(|result| result.run.verdict == Verdict::Ok)
        };
        self.programs.iter().all(|program| {
            program.compile_error.is_none() && program.grade.is_full() && passes_samples(&program.grade)
        })
    }
}

pub fn grade(session: &Session, request: &GradeRequest) -> Result<GradeResult> {
    let package = &session.package;
    let mut sources = Vec::new();
    for path in &request.programs {
        sources.push(find_program(&session.package, path)?);
    }
    if !request.listed.solution.is_empty() {
        for solution in solutions_named(package, &request.listed.solution)? {
            sources.push((solution.path.value.clone(), package.require(&solution.path)?));
        }
    }
    let options = judging_options(session);
    let suite = suite(session, &Selection::new(package, &request.filter, true)?)?;
    let judge = Judge::new(session, options)?;
    let prepared =
        session.workers.map("compiling", &sources, |(name, path)| session.compile_given(name, path))?;
    let grading = Grading::new(&judge, &suite).on_all_tests(request.all_tests || suite.is_partial);
    let results = grading.all_prepared(prepared)?;
    let programs = sources.into_iter().zip(results).map(|((name, _), result)| GradedProgram {
        name,
        compile_error: result.compile_error().map(str::to_owned),
        grade: if let Prepared::Ready((_, grade)) = result { grade } else { Grade::nothing(&suite) },
    });
    let programs = programs.collect();
    Ok(GradeResult { suite, programs })
}
