//! `statement` in a round.

use std::path::PathBuf;

use super::operation::Operation;
use super::project::{Project, all_or_faults};
use super::statements::{OutputKind, StatementRequest, Typesetter, chosen};
use crate::diagnostic::{Diagnostic, Result, refuse};
use crate::package::Round;
use crate::program::Session;
use crate::statement::{self, Booklet, Chapter, Typst};
use crate::store::{Destination, Store};

/// The one asked for; else the first task's primary one for a file, and for a folder all that every task has.
fn languages(
    project: &Project,
    operation: &Operation,
    request: &StatementRequest,
    takes_all: bool,
) -> Result<Vec<String>> {
    let mut of_tasks: Vec<Vec<String>> = Vec::new();
    for (_, package) in &project.packages()? {
        let documents = chosen(package, request, true).map_err(|error| error.within(&package.id))?;
        of_tasks.push(documents.iter().map(|document| document.language.clone()).collect());
    }
    let all: indexmap::IndexSet<String> = of_tasks.concat().into_iter().collect();
    let (mut common, partial): (Vec<_>, Vec<_>) =
        all.into_iter().partition(|language| of_tasks.iter().all(|own| own.contains(language)));
    for language in partial.iter().filter(|_| takes_all) {
        let warning = Diagnostic::warning(format!(
            "there is no booklet in `{language}`, since a task lacks that language"
        ));
        operation.workers.report(warning.help("`olympack check` shows each task's languages"));
    }
    if common.is_empty() {
        let help = "`olympack check` shows each task's languages";
        return refuse("the tasks have no language in common", help);
    }
    common.truncate(if takes_all { usize::MAX } else { 1 });
    Ok(common)
}

/// The files that were written. Nothing is written unless every source is right.
pub fn booklet(
    project: &Project,
    round: &Round,
    operation: &Operation,
    request: &StatementRequest,
) -> Result<Vec<PathBuf>> {
    let (ledger, wanted) = (project.ledger()?, OutputKind::at(&request.out)?);
    if wanted == OutputKind::Template {
        let template = Destination::new(&ledger, &request.out)?;
        return template.write(statement::COVER.as_bytes()).map(|()| vec![request.out.clone()]);
    }
    let languages = languages(project, operation, request, wanted == OutputKind::Folder)?;
    let typst = Typst::find(&operation.sandbox);
    if let (Err(missing), OutputKind::Pdf) = (&typst, wanted) {
        return Err(missing.clone().into());
    }
    let typst_to_use = typst.as_ref().ok().filter(|_| wanted != OutputKind::Page);
    let chapters = |_: &str, session: &Session| -> Result<Vec<Chapter>> {
        let all = chosen(&session.package, request, true)?;
        let in_language = |language: &String| all.iter().copied().find(|own| own.language == *language);
        let documents: Vec<_> = languages.iter().filter_map(in_language).collect();
        let typesetter = Typesetter::new(session, &documents)?;
        documents.iter().map(|own| typesetter.chapter(own, request.editorial, typst_to_use)).collect()
    };
    let typeset = project.for_each_task(operation, |_| false, chapters)?;
    let by_task = all_or_faults(typeset.tasks.into_iter().map(|task| Ok(task.result?.1)))?;
    let (store, mut files) = (Store::open(&round.root, &operation.workers)?, Vec::new());
    for (index, language) in languages.iter().enumerate() {
        let booklet = Booklet { round, language, chapters: by_task.iter().map(|own| &own[index]).collect() };
        let path = |kind: &str| wanted.path(request, &round.id, language, kind);
        if wanted == OutputKind::Page || (wanted == OutputKind::Folder && booklet.can_be_a_page()) {
            files.push((path("html"), booklet.html()?.into_bytes()));
        }
        if let Some(typst) = typst_to_use {
            files.push((path("pdf"), booklet.pdf(typst, &store)?));
        }
    }
    super::statements::write_all(&ledger, files, typst.err().filter(|_| wanted == OutputKind::Folder))
}
