//! `grade`.

use std::path::PathBuf;

use super::operation::Operation;
use super::session::Session;
use super::workspace::{Filter, Workspace};
use crate::build::solutions_named;
use crate::diagnostic::Result;
use crate::judge::{Grade, Grading, Suite};
use crate::program::{Prepared, Program};
use crate::score::Verdict;
use crate::work::Workers;

pub struct GradeRequest {
    pub programs: Vec<PathBuf>,
    /// Listed solutions, by name.
    pub solutions: Vec<String>,
    pub filter: Filter,
    pub all_tests: bool,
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

/// Grades those that are ready, all at once.
pub(super) fn grade_prepared(
    grading: &Grading,
    workers: &Workers,
    prepared: Vec<Prepared<Program>>,
) -> Result<Vec<Prepared<(Program, Grade)>>> {
    let ready: Vec<&Program> = prepared.iter().filter_map(Prepared::ready).collect();
    let mut grades = grading.all(workers, &ready)?.into_iter();
    Ok(prepared
        .into_iter()
        .map(|prepared| prepared.map(|program| (program, grades.next().unwrap_or_default())))
        .collect())
}

pub fn grade(workspace: &Workspace, operation: &Operation, request: &GradeRequest) -> Result<GradeResult> {
    let (package, session) = (workspace.package(), Session::begin(workspace, operation)?);
    let mut sources = Vec::new();
    for path in &request.programs {
        sources.push(workspace.program(path)?);
    }
    if !request.solutions.is_empty() {
        for solution in solutions_named(package, &request.solutions)? {
            sources.push((solution.path.value.clone(), package.require(&solution.path)?));
        }
    }
    let (options, compiler) = (operation.judging(package), session.compiler());
    let suite = session.suite(&compiler, &request.filter.held_tests(package)?)?;
    let judge = session.judge(&compiler, options)?;
    let prepared =
        operation.workers.map("compiling", &sources, |(name, path)| compiler.given_solution(name, path))?;
    let grading = session.grading(&judge, &suite).on_all_tests(request.all_tests || suite.is_partial);
    let results = grade_prepared(&grading, &operation.workers, prepared)?;
    let programs = sources.into_iter().zip(results).map(|((name, _), result)| GradedProgram {
        name,
        compile_error: result.compile_error().map(str::to_owned),
        grade: if let Prepared::Ready((_, grade)) = result { grade } else { Grade::nothing(&suite) },
    });
    let programs = programs.collect();
    Ok(GradeResult { suite, programs })
}
