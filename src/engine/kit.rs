//! Tries what contestants get, as they would.

use std::collections::HashMap;
use std::fs;
use std::path::Path;

use super::operation::Operation;
use super::session::Session;
use super::workspace::Workspace;
use crate::diagnostic::{Diagnostic, Error, IoContext, Level, Result};
use crate::exchange::{TESTER, tester_files};
use crate::judge::{BuiltTest, Suite};
use crate::package::{Package, PackagePath};
use crate::program::{Author, Compiler, Prepared, Program, Recipe};
use crate::sandbox::{Request, Streams};
use crate::store::{Hash, file_name};

pub(super) struct Kit<'a> {
    pub workspace: &'a Workspace,
    pub session: &'a Session<'a>,
    pub operation: &'a Operation,
    pub suite: &'a Suite,
}

impl Kit<'_> {
    /// `right` is a correct solution, if the package has one.
    pub fn findings(&self, right: Option<&Program>) -> Result<Vec<Diagnostic>> {
        let package = self.workspace.package();
        let tester = package.interactor.iter().filter_map(|interactor| interactor.public.as_ref());
        if let Err(missing) = package
            .require_all(tester.chain(package.graders.values().filter_map(|own| own.template.as_ref())))
        {
            return Ok(missing.diagnostics().to_vec());
        }
        Ok([self.secrets(), self.broken_templates()?, self.failed_samples(right)?].concat())
    }

    fn secrets(&self) -> Vec<Diagnostic> {
        let package = self.workspace.package();
        let hash_of = |path: &PackagePath| self.session.store.hash_of(&package.root.join(path.as_str())).ok();
        let public: Vec<_> = package.public_files().filter_map(|path| Some((path, hash_of(path)?))).collect();
        if public.is_empty() {
            return Vec::new();
        }
        let correct = package.solutions.iter().filter(|solution| solution.is_correct(&package.max_points()));
        let sources = correct
            .map(|solution| &solution.path)
            .chain(package.texts.editorials.iter().map(|own| &own.path));
        let mut secrets: HashMap<Hash, &str> =
            sources.filter_map(|path| Some((hash_of(path)?, path.as_str()))).collect();
        let (samples, others): (Vec<&BuiltTest>, Vec<&BuiltTest>) = self
            .suite
            .tests
            .iter()
            .partition(|test| package.tests[test.id].group.is_none() || package.is_output_only);
        secrets.extend(others.iter().map(|test| (test.input, package.tests[test.id].name.as_str())));
        samples.iter().for_each(|test| _ = secrets.remove(&test.input));
        let warning = |(path, hash): (&PackagePath, Hash)| {
            let message = format!(
                "contestants get {}, which is the same as the secret {}",
                path.value,
                secrets.get(&hash)?
            );
            Some(
                Diagnostic::warning(message)
                    .at(package.source.place(&path.span))
                    .help("take it off this list"),
            )
        };
        public.into_iter().filter_map(warning).collect()
    }

    fn broken_templates(&self) -> Result<Vec<Diagnostic>> {
        let package = self.workspace.package();
        if package.graders.values().all(|grader| grader.template.is_none()) {
            return Ok(Vec::new());
        }
        let mut public = Package::open(package.root.clone())?;
        for grader in public.graders.values_mut() {
            let is_main = |file: &&PackagePath| {
                grader.main.as_ref().is_some_and(|main| file_name(main) == file_name(file))
            };
            (grader.main, grader.root) = (grader.public.iter().find(is_main).cloned(), None);
            grader.files = grader.public.clone();
        }
        let Operation { workers, sandbox, .. } = self.operation;
        let compiler =
            Compiler::new(&public, self.workspace.languages(), &self.session.store, sandbox, workers);
        let templates: Vec<_> =
            public.graders.values().filter_map(|grader| grader.template.as_ref()).collect();
        let found = workers.map("compiling", &templates, |template| {
            let path = public.require(template)?;
            Ok(match compiler.prepare(&Recipe::solution(template, &path, Author::Contestant))? {
                Prepared::Ready(_) => None,
                Prepared::NoCompiler(missing) => Some(Diagnostic { level: Level::Note, ..missing }),
                Prepared::Rejected(error) => {
                    let message =
                        format!("the template {} does not compile with the public files", template.value);
                    Some(
                        package
                            .source
                            .error(&template.span, message, "`public` must list all that it needs")
                            .output(error.0),
                    )
                }
            })
        })?;
        Ok(found.into_iter().flatten().collect())
    }

    fn failed_samples(&self, right: Option<&Program>) -> Result<Vec<Diagnostic>> {
        let (package, store) = (self.workspace.package(), &self.session.store);
        let files = tester_files(package)?;
        if files.is_empty() {
            return Ok(Vec::new());
        }
        let samples: Vec<_> =
            self.suite.tests.iter().filter(|test| package.tests[test.id].group.is_none()).collect();
        let (compiler, mut request) = (
            self.session.compiler(),
            right.map(|right| right.request([""; 0], package.tool_limits)).unwrap_or_default(),
        );
        let python = compiler.lend("python", &mut request)?;
        for language in files.iter().filter_map(|(name, _)| self.workspace.languages().of_file(name)) {
            compiler.lend(&language.name, &mut request)?;
        }
        let (Some(right), Some(python), false) = (right, python, samples.is_empty()) else {
            let warning = Diagnostic::warning("the contestants' tester was not tried");
            return Ok(vec![warning.help("that needs python3, a sample and a correct solution")]);
        };
        let contents: Vec<_> = samples.iter().map(|test| (test.input, test.answer)).collect();
        let tried = store.steps().get_or_compute(
            Hash::key("tester", &(&files, right, contents, package.tool_limits)),
            || {
                let folder = store.temporary_folder()?;
                for (name, text) in &files {
                    fs::write(folder.path().join(name), text).on("write in", folder.path())?;
                }
                samples
                    .iter()
                    .try_for_each(|test| self.try_sample(test, &request, &python, folder.path()))
                    .map(|()| true)
            },
        );
        match tried {
            Err(Error::Wrong(faults)) => Ok(faults),
            other => other.map(|_| Vec::new()),
        }
    }

    /// `solution` is the request that would run the solution by itself.
    fn try_sample(&self, test: &BuiltTest, solution: &Request, python: &Path, folder: &Path) -> Result<()> {
        let (package, store) = (self.workspace.package(), &self.session.store);
        let name = &package.tests[test.id].name;
        for (extension, hash) in
            [("in", test.input)].into_iter().chain(test.answer.map(|answer| ("out", answer)))
        {
            let path = folder.join(format!("{name}.{extension}"));
            fs::copy(store.path(hash), &path).on("write", &path)?;
        }
        let words = [python.into(), TESTER.into(), format!("{name}.in").into()];
        let request = Request {
            words: words.into_iter().chain(solution.words.iter().cloned()).collect(),
            folder: Some(folder.into()),
            writes_in: Some(folder.into()),
            sets_modes: true,
            ..solution.clone()
        };
        let outcome = self.operation.sandbox.run_sharing(request, Streams::default())?;
        if outcome.succeeded() {
            return Ok(());
        }
        let error = Diagnostic::error(format!(
            "{} does not pass {name} through the contestants' tester",
            solution.name
        ));
        Err(Error::Wrong(vec![
            error.output(outcome.words()).help("correct the interactor that `public` names"),
        ]))
    }
}
