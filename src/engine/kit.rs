//! Tries what contestants get, as they would.

use std::fs;
use std::path::Path;
use std::sync::Arc;

use crate::diagnostic::{Diagnostic, Error, IoContext, Level, Result};
use crate::exchange::{TESTER, WITHOUT_ARGUMENTS, tester_files};
use crate::judge::{BuiltTest, Case, Judge, Options, Run, Suite};
use crate::package::{Grader, Package, PackagePath, Solution};
use crate::program::{Author, CompileRequest, Prepared, Program, Session};
use crate::public::{self, PublicFile};
use crate::sandbox::{Request, Streams};
use crate::score::Verdict;
use crate::store::{Hash, file_name, parent};

/// `right` is a correct solution, if the package has one.
pub fn findings(session: &Session, suite: &Suite, right: Option<&Program>) -> Result<Vec<Diagnostic>> {
    let package = &session.package;
    let tester = package.interactor.iter().filter_map(|interactor| interactor.public.as_ref());
    let files = package
        .require_all(tester)
        .and_then(|()| public::files(package, &session.languages, &session.store, suite));
    let samples: Vec<_> = suite.tests.iter().filter(|test| package.tests[test.id].group.is_none()).collect();
    match files {
        Ok(files) => {
            Ok([faults_of_graders(session, &samples)?, failed_samples(session, &samples, right, &files)?]
                .concat())
        }
        Err(Error::Broken(faults)) => Ok(faults),
        Err(error) => Err(error),
    }
}

fn faults_of_graders(session: &Session, samples: &[&BuiltTest]) -> Result<Vec<Diagnostic>> {
    let package = &session.package;
    if package.graders.values().all(|grader| grader.template.is_none() && grader.public.is_empty()) {
        return Ok(Vec::new());
    }
    let mut public = Package::open(package.root.clone())?;
    for grader in public.graders.values_mut() {
        let is_main =
            |file: &&PackagePath| grader.main.as_ref().is_some_and(|main| file_name(main) == file_name(file));
        (grader.main, grader.root) = (grader.public.iter().find(is_main).cloned(), None);
        grader.files = grader.public.clone();
    }
    let public = session.with(Arc::new(public), session.store.clone());
    let templates: Vec<_> =
        public.package.graders.values().filter_map(|grader| grader.template.as_ref()).collect();
    let found = session.workers.map("compiling", &templates, |template| {
        let path = package.require(template)?;
        Ok(match public.compile(&CompileRequest::solution(template, &path, Author::Contestant))? {
            Prepared::Ready(_) => None,
            Prepared::NoCompiler(missing) => Some(Diagnostic { level: Level::Note, ..missing }),
            Prepared::Rejected(error) => {
                let message =
                    format!("the template {} does not compile with the public files", template.value);
                let help = "`public` must list all that it needs";
                Some(package.source.error(&template.span, message, help).output(error.0))
            }
        })
    })?;
    let mut faults: Vec<Diagnostic> = found.into_iter().flatten().collect();
    for (language, grader) in &package.graders {
        faults.extend(try_public_grader(session, &public, language, grader, samples)?);
    }
    Ok(faults)
}

/// The session `public` gives solutions the public files in place of the real ones.
fn try_public_grader(
    session: &Session,
    public: &Session,
    language: &str,
    grader: &Grader,
    samples: &[&BuiltTest],
) -> Result<Option<Diagnostic>> {
    let package = &session.package;
    let is_in_language =
        |path: &PackagePath| session.languages.of_file(path.as_str()).is_some_and(|own| own.name == language);
    let is_right = |own: &&Solution| own.is_correct(&package.max_points()) && is_in_language(&own.path);
    let (Some(source), Some(right)) =
        (grader.public.iter().find(|path| is_in_language(path)), package.solutions.iter().find(is_right))
    else {
        return Ok(None);
    };
    let fault = |what: String| {
        let message = format!("with the contestants' {}, {} {what}", source.value, right.path.value);
        package.source.error(&source.span, message, "make the public grader fit the real one")
    };
    let program = match public.compile_listed(right)? {
        Prepared::Ready(program) => program,
        Prepared::NoCompiler(missing) => return Ok(Some(Diagnostic { level: Level::Note, ..missing })),
        Prepared::Rejected(error) => {
            return Ok(Some(fault("does not compile".to_owned()).output(error.0)));
        }
    };
    // There the public grader stands in for the interactor, and what it prints has no answer.
    if package.interactor.is_some() {
        return Ok(None);
    }

    let judge = Judge::new(session, Options::USUAL)?;
    for test in samples {
        let sample = &package.tests[test.id];
        let case = Case::of_test(package, sample, (test.input, test.answer), None, None);
        let subject = (&program, case.with_limits(package.tool_limits));
        let run: Run =
            judge.remembered(session.store.steps(), "public grader", subject, |judge, program, case| {
                Ok(judge.judge(program, case)?.0)
            })?;
        if run.verdict != Verdict::Ok {
            let error = fault(format!("gets {} on {}", run.verdict, sample.name)).output(run.message);
            return Ok(Some(Diagnostic { level: Level::Warning, ..error }));
        }
    }
    Ok(None)
}

fn failed_samples(
    session: &Session,
    samples: &[&BuiltTest],
    right: Option<&Program>,
    beside: &[PublicFile],
) -> Result<Vec<Diagnostic>> {
    let (package, store) = (&session.package, &session.store);
    let files = tester_files(package)?;
    if files.is_empty() {
        return Ok(Vec::new());
    }
    let mut request = right.map(|right| right.request([""; 0], package.tool_limits)).unwrap_or_default();
    let python = session.lend("python", &mut request)?;
    for language in files.iter().filter_map(|(name, _)| session.languages.of_file(name)) {
        session.lend(&language.name, &mut request)?;
    }
    let (Some(right), Some(python), false) = (right, python, samples.is_empty()) else {
        let warning = Diagnostic::warning("the contestants' tester was not tried");
        return Ok(vec![warning.help("that needs python3, a sample and a correct solution")]);
    };
    let contents: Vec<_> = samples.iter().map(|test| (test.input, test.answer)).collect();
    let hashed =
        beside.iter().map(|file| Ok((&file.name, store.hash_of(&file.path).on("read", &file.path)?)));
    let hashed = hashed.collect::<Result<Vec<_>>>()?;
    let tried = store.steps().get_or_compute(
        Hash::key("tester", &(&files, hashed, right, contents, package.tool_limits)),
        || {
            let folder = store.temporary_folder()?;
            for file in beside {
                let copy = folder.path().join(&file.name);
                fs::create_dir_all(parent(&copy))
                    .and_then(|()| fs::copy(&file.path, &copy))
                    .on("write", &copy)?;
            }
            for (name, text) in &files {
                fs::write(folder.path().join(name), text).on("write in", folder.path())?;
            }
            samples
                .iter()
                .try_for_each(|test| try_sample(session, test, &request, &python, folder.path()))
                .map(|()| true)
        },
    );
    match tried {
        Err(Error::Wrong(faults)) => Ok(faults),
        other => other.map(|_| Vec::new()),
    }
}

/// `solution` is the request that would run the solution by itself.
fn try_sample(
    session: &Session,
    test: &BuiltTest,
    solution: &Request,
    python: &Path,
    folder: &Path,
) -> Result<()> {
    let (package, store) = (&session.package, &session.store);
    let name = &package.tests[test.id].name;
    for (extension, hash) in [("in", test.input)].into_iter().chain(test.answer.map(|answer| ("out", answer)))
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
    let outcome = session.sandbox.run_sharing(request, Streams::default())?;
    if outcome.succeeded() {
        return Ok(());
    }
    let error =
        Diagnostic::error(format!("{} does not pass {name} through the contestants' tester", solution.name));
    let help = match public::withholds_arguments(package) {
        true => WITHOUT_ARGUMENTS,
        false => {
            "correct the interactor that `public` names; a header under `#if` must be among the attachments"
        }
    };
    Err(Error::Wrong(vec![error.output(outcome.words()).help(help)]))
}
