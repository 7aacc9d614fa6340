//! `statement`, and the statements that `check` and `export` build.

use std::path::{Path, PathBuf};

use crate::build::{self, ChecksumMode, Goal, Selection};
use crate::diagnostic::{Diagnostic, Error, IoContext, Level, Result, refuse, suggest};
use crate::exchange::{BuiltStatement, Losses};
use crate::package::{Document, Package};
use crate::program::Session;
use crate::public;
use crate::statement::{self, Chapter, Composer, Sample, SourceKind, Statement, Typst};
use crate::store::{Destination, Hash, Ledger, extension};

#[derive(clap::Args)]
pub struct StatementRequest {
    /// A code from [statement]; by default the first for a file, and all for a folder
    #[arg(long, value_name = "CODE")]
    pub language: Option<String>,
    /// Write the editorial instead
    #[arg(long)]
    pub editorial: bool,
    /// A .pdf, an .html, or a folder for both; a .typ gets the built-in template, to change
    #[arg(long, value_name = "PATH")]
    pub out: PathBuf,
}

/// What `--out` asks for.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum OutputKind {
    Template,
    Pdf,
    Page,
    Folder,
}

impl OutputKind {
    pub fn at(out: &Path) -> Result<OutputKind> {
        match extension(&out.to_string_lossy()).as_str() {
            "typ" => Ok(OutputKind::Template),
            "pdf" => Ok(OutputKind::Pdf),
            "html" => Ok(OutputKind::Page),
            other @ ("md" | "tex" | "htm") => refuse(
                format!("a statement is not written as .{other}"),
                "name a .pdf, an .html or a folder; `olympack export kattis` writes LaTeX",
            ),
            _ => Ok(OutputKind::Folder),
        }
    }

    pub fn path(self, request: &StatementRequest, id: &str, language: &str, extension: &str) -> PathBuf {
        let kind = if request.editorial { "-editorial" } else { "" };
        match self {
            OutputKind::Folder => request.out.join(format!("{id}{kind}-{language}.{extension}")),
            _ => request.out.clone(),
        }
    }
}

/// Builds a package's statements during one session.
pub(super) struct Typesetter<'a> {
    session: &'a Session,
    samples: Vec<Sample>,
}

pub(super) fn samples(session: &Session) -> Result<Vec<Sample>> {
    let package = &session.package;
    let tests: Vec<_> = package.tests.keys().filter(|&test| package.tests[test].group.is_none()).collect();
    if tests.is_empty() {
        return Ok(Vec::new());
    }
    // Only the other tests can tell whether an output-only task's sample may show its answer.
    let tests = if package.is_output_only { Vec::new() } else { tests };
    let selection = Selection { tests, ..Selection::default() };
    let built =
        build::build(session, Goal::Answers, &selection, ChecksumMode::Leave).map_err(Error::into_broken)?;
    let samples = package.tests.iter().filter(|test| test.group.is_none());
    let places: Vec<_> = samples.map(|test| Some(Box::new(package.source.place(&test.span)))).collect();
    let unprinted = |fault: &Diagnostic| Diagnostic {
        message: format!("no statement prints a sample that is in doubt: {}", fault.message),
        ..fault.clone()
    };
    let doubts: Vec<_> =
        built.disagreements.iter().filter(|fault| places.contains(&fault.place)).map(unprinted).collect();
    if !doubts.is_empty() {
        return Err(Error::Broken(doubts));
    }
    statement::samples(session, &selection.suite(package, &built)?)
}

impl<'a> Typesetter<'a> {
    /// Builds the samples if one of `documents` shows them.
    pub fn new(session: &'a Session, documents: &[&Document]) -> Result<Typesetter<'a>> {
        let is_needed = documents.iter().any(|document| Composer::needs_samples(&session.package, document));
        Ok(Typesetter { session, samples: if is_needed { samples(session)? } else { Vec::new() } })
    }

    /// It is an error if the source has faults.
    fn compose<'s>(&'s self, document: &'s Document, is_editorial: bool) -> Result<Statement<'s>> {
        let statement = Composer { package: &self.session.package, samples: &self.samples }
            .compose(document, is_editorial)?;
        statement.lack_of_words().into_iter().for_each(|note| self.session.workers.report(note));
        statement.require_whole()?;
        Ok(statement)
    }

    fn pdf(&self, typst: &Typst, statement: &Statement) -> Result<Hash> {
        typst.pdf(statement, &self.session.store, &self.session.workers)
    }

    /// None if it cannot become one, or needs Typst and has none.
    fn pdf_bytes(&self, typst: Option<&Typst>, statement: &Statement) -> Result<Option<Vec<u8>>> {
        let document = statement.document;
        let path = match (typst, SourceKind::of(document)) {
            _ if extension(&document.path) == "pdf" => self.session.package.require(&document.path)?,
            (None, _) | (_, SourceKind::ReadyMade) => return Ok(None),
            (Some(typst), _) => self.session.store.path(self.pdf(typst, statement)?),
        };
        std::fs::read(&path).on("read", &path).map(Some)
    }

    pub fn chapter(&self, document: &Document, is_editorial: bool, typst: Option<&Typst>) -> Result<Chapter> {
        let statement = self.compose(document, is_editorial)?;
        self.warn_of_stale_pdfs()?;
        statement.chapter(self.pdf_bytes(typst, &statement)?)
    }

    /// Only `check` fails for them, so they are reported as warnings here.
    fn warn_of_stale_pdfs(&self) -> Result<Vec<Diagnostic>> {
        let stale = statement::stale_pdfs(&self.session.package, &self.session.store)?;
        stale.iter().for_each(|fault| {
            self.session.workers.report(Diagnostic { level: Level::Warning, ..fault.clone() })
        });
        Ok(stale)
    }

    /// The statements as judges get them.
    pub fn for_export(&self, losses: &mut Losses) -> Result<Vec<BuiltStatement>> {
        let (package, store, typst) =
            (&self.session.package, &self.session.store, Typst::find(&self.session.sandbox));
        for stale in self.warn_of_stale_pdfs()? {
            losses.add(stale.message);
        }
        let mut built = Vec::new();
        for document in &package.texts.statements {
            let (statement, kind) = (self.compose(document, false)?, SourceKind::of(document));
            let source = package.require(&document.path)?;
            let pdf = match (&typst, kind) {
                (_, SourceKind::ReadyMade) => (extension(&document.path) == "pdf").then(|| source.clone()),
                (Ok(typst), _) => Some(store.path(self.pdf(typst, &statement)?)),
                (Err(missing), _) => {
                    losses.add(format!("{}: {}", missing.message, missing.help));
                    None
                }
            };
            let is_markdown = kind == SourceKind::Markdown;
            let source = (kind == SourceKind::ReadyMade).then_some(source);
            built.push(BuiltStatement {
                uncommented: source.as_deref().map(without_comments).transpose()?.flatten(),
                language: document.names_language.then(|| document.language.clone()),
                source,
                html: is_markdown.then(|| statement.html()).transpose()?,
                latex: is_markdown.then(|| statement.latex()),
                pictures: statement.latex_pictures(),
                title: statement.title,
                pdf,
            });
        }
        Ok(built)
    }

    /// Builds every statement and editorial, and says what is wrong with them.
    pub fn findings(&self) -> Result<Vec<Diagnostic>> {
        let (package, typst) = (&self.session.package, Typst::find(&self.session.sandbox));
        let mut found = statement::stale_pdfs(package, &self.session.store)?;
        let mut lacks_typst = false;
        for (documents, is_editorial) in
            [(&package.texts.statements, false), (&package.texts.editorials, true)]
        {
            let mut whole = Vec::new();
            for document in documents {
                let built = self.compose(document, is_editorial).and_then(|statement| {
                    match &typst {
                        _ if SourceKind::of(document) == SourceKind::ReadyMade => {}
                        Ok(typst) => _ = self.pdf(typst, &statement)?,
                        Err(_) => lacks_typst = true,
                    }
                    Ok(statement)
                });
                match built {
                    Ok(statement) => whole.push(statement),
                    Err(Error::Broken(faults)) => found.extend(faults),
                    Err(error) => return Err(error),
                }
            }
            found.extend(statement::findings(&whole));
        }
        if let Some(missing) = typst.err().filter(|_| lacks_typst) {
            let note =
                Diagnostic::note("the statements' PDFs were not tried, since `typst` is not installed");
            self.session.workers.report(note.help(missing.help));
        }
        Ok(found)
    }
}

/// None for a kind of file that has none.
fn without_comments(path: &Path) -> Result<Option<Vec<u8>>> {
    let read = || std::fs::read(path).on("read", path);
    Ok(match extension(&path.to_string_lossy()).as_str() {
        "tex" => Some(public::tex_for_contestants(&read()?)),
        "html" | "htm" => Some(public::html_without_comments(&read()?)),
        _ => None,
    })
}

pub(super) fn chosen<'p>(
    package: &'p Package,
    request: &StatementRequest,
    takes_all: bool,
) -> Result<Vec<&'p Document>> {
    let (documents, table) = if request.editorial {
        (&package.texts.editorials, "editorial")
    } else {
        (&package.texts.statements, "statement")
    };
    if documents.is_empty() {
        let help = format!("add [{table}] to package.toml, with `en = \"{table}/en.md\"`");
        return refuse(format!("the package has no {table}"), help);
    }
    let Some(language) = &request.language else {
        return Ok(documents.iter().take(if takes_all { usize::MAX } else { 1 }).collect());
    };
    let missing = Diagnostic::error(format!("there is no {table} in the language `{language}`"))
        .help(suggest(language, documents.iter().map(|document| document.language.as_str())));
    Ok(vec![documents.iter().find(|document| document.language == *language).ok_or(missing)?])
}

/// The files that were written. Nothing is written unless every source is right.
pub fn statement(session: &Session, request: &StatementRequest) -> Result<Vec<PathBuf>> {
    let (package, out) = (&session.package, &request.out);
    let (wanted, ledger) = (OutputKind::at(out)?, package.ledger()?);
    if wanted == OutputKind::Template {
        Destination::new(&ledger, out)?.write(statement::TEMPLATE.as_bytes())?;
        return Ok(vec![out.clone()]);
    }
    let is_folder = wanted == OutputKind::Folder;
    let documents = chosen(package, request, is_folder)?;
    let (typesetter, typst) = (Typesetter::new(session, &documents)?, Typst::find(&session.sandbox));
    let built = session.workers.map_quietly(&documents, |document| {
        let (statement, kind) = (typesetter.compose(document, request.editorial)?, SourceKind::of(document));
        let path = |kind: &str| wanted.path(request, &package.id, &document.language, kind);
        let mut files = Vec::new();
        if wanted != OutputKind::Pdf && kind == SourceKind::Markdown {
            files.push((path("html"), statement.html()?.into_bytes()));
        }
        if wanted != OutputKind::Page {
            files
                .extend(typesetter.pdf_bytes(typst.as_ref().ok(), &statement)?.map(|pdf| (path("pdf"), pdf)));
            if let Err(missing) = &typst
                && files.is_empty()
                && kind != SourceKind::ReadyMade
            {
                return Err(missing.clone().into());
            }
        }
        if files.is_empty() {
            let message = format!("{} cannot become {}", document.path.value, out.display());
            let help = "a page needs Markdown, and a PDF needs Markdown or Typst";
            return package.source.refuse(&document.path.span, message, help);
        }
        Ok(files)
    })?;
    typesetter.warn_of_stale_pdfs()?;
    let lacks_pdfs =
        is_folder && documents.iter().any(|document| SourceKind::of(document) == SourceKind::Markdown);
    write_all(&ledger, built.concat(), typst.err().filter(|_| lacks_pdfs))
}

/// With `lack` of Typst, the pages are written and the command fails.
pub(super) fn write_all(
    ledger: &Ledger,
    files: Vec<(PathBuf, Vec<u8>)>,
    lack: Option<Diagnostic>,
) -> Result<Vec<PathBuf>> {
    for (path, content) in &files {
        Destination::new(ledger, path)?.signed(Some(statement::SIGNATURE)).write(content)?;
    }
    match lack {
        Some(lack) => {
            Err(Diagnostic { message: format!("{}; only the pages were written", lack.message), ..lack }
                .into())
        }
        None => Ok(files.into_iter().map(|(path, _)| path).collect()),
    }
}
