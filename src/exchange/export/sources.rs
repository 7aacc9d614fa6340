//! The author's programs as single files that another judge can compile.

use super::exporter::Exporter;
use super::headers::{Inliner, read_text};
use crate::diagnostic::{Result, some_of};
use crate::package::{Grader, PackagePath, Solution};
use crate::program::files_used_by;

/// A program's text, and the extension that it goes under.
pub struct ExportedSource {
    pub text: String,
    pub extension: String,
}

/// With its local headers written into it. None, with a loss noted, if it is not one file.
pub fn single_file(exporter: &mut Exporter, path: &PackagePath) -> Result<Option<ExportedSource>> {
    let package = exporter.package;
    let full = package.require(path)?;
    let Some(language) = exporter.languages.of_file(&full).filter(|_| full.is_file()) else {
        exporter.losses.add(format!("{} is left out: it is not a single source file", path.value));
        return Ok(None);
    };
    let extension = language.extensions[0].clone();
    if language.is_linked() {
        return Ok(Some(ExportedSource { text: with_headers(exporter, path)?, extension }));
    }
    let modules = files_used_by(package, &full, language);
    let names = some_of(modules.iter().map(|module| module.display()), usize::MAX);
    exporter.losses.add_if(
        !modules.is_empty(),
        format!("{} uses other files ({names}), which are left out", path.value),
    );
    Ok(Some(ExportedSource { text: read_text(&full)?, extension }))
}

/// Those that can be carried, the reference first. `has_grader` says whether a language's grader was.
pub fn solutions<'a>(
    exporter: &mut Exporter<'a>,
    has_grader: impl Fn(&str) -> bool,
) -> Result<Vec<(&'a Solution, ExportedSource)>> {
    let mut carried = Vec::new();
    for solution in &exporter.package.solutions {
        let language = exporter.languages.of_file(solution.path.as_str());
        if exporter.package.graders.is_empty() || language.is_some_and(|language| has_grader(&language.name))
        {
            carried.extend(single_file(exporter, &solution.path)?.map(|source| (solution, source)));
        } else {
            exporter.losses.add(format!("{} is left out with its language's grader", solution.path.value));
        }
    }
    carried.sort_by_key(|(solution, _)| !solution.is_reference);
    Ok(carried)
}

/// A grader's own headers stay includes, as far as the judge takes them.
pub fn with_headers(exporter: &Exporter, path: &PackagePath) -> Result<String> {
    let package = exporter.package;
    let graders = package.graders.values().flat_map(|grader| &grader.files);
    let kept = graders.filter(|file| (exporter.kept_headers)(file));
    let kept = kept.filter_map(|file| package.root.join(&**file).canonicalize().ok()).collect();
    Inliner::for_judge(package, kept).text(&package.require(path)?)
}

/// A grader of one file, for a judge on which the solution is the module `name`.
pub fn python_grader(exporter: &Exporter, grader: &Grader, name: &str) -> Result<String> {
    let text = read_text(&exporter.package.require(&grader.files[0])?)?;
    if grader.module == name {
        return Ok(text);
    }
    let source = serde_json::to_string(&text).unwrap_or_default();
    Ok(format!(
        "import importlib, sys\nsys.modules[{:?}] = importlib.import_module({name:?})\nexec({source})\n",
        grader.module
    ))
}
