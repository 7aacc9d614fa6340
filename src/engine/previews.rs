//! What a page shows of the package's own files: its tests and its statements.

use std::fs::File;

use super::operation::Operation;
use super::statements::samples;
use crate::audit::Audit;
use crate::diagnostic::{Diagnostic, Error, Result};
use crate::judge::Excerpt;
use crate::package::{Document, Package};
use crate::program::Session;
use crate::statement::{Composer, SourceKind};

/// A page that stands alone shows so many tests, and only names the others.
const MOST_EMBEDDED: usize = 500;

/// A statement or an editorial.
#[derive(PartialEq)]
pub struct Preview {
    pub path: String,
    /// None if it is not Markdown, or cannot be read.
    pub page: Option<String>,
    pub faults: Vec<Diagnostic>,
}

pub struct TestPreview {
    pub bytes: u64,
    pub input: Excerpt,
    pub answer: Option<Excerpt>,
    /// As SVG.
    pub picture: Option<String>,
}

/// By its place in the suite. None if the cache has dropped it since.
pub fn test_preview(package: &Package, audit: &Audit, index: usize) -> Option<TestPreview> {
    let ((input, answer), test) = (audit.files.get(index)?, &audit.suite.tests[index]);
    let (mut file, scope) = (File::open(input).ok()?, package.scope_of(test.id));
    Some(TestPreview {
        bytes: file.metadata().ok()?.len(),
        picture: package.declaration.as_ref().and_then(|own| own.notation.picture(&file, scope)),
        input: Excerpt::of_start(&mut file).ok()?,
        answer: answer.as_ref().and_then(|answer| Excerpt::of_start(&mut File::open(answer).ok()?).ok()),
    })
}

pub fn test_previews(
    operation: &Operation,
    package: &Package,
    audit: &Audit,
) -> Result<Vec<Option<TestPreview>>> {
    let indices = Vec::from_iter(0..audit.files.len().min(MOST_EMBEDDED));
    operation.workers.map("drawing", &indices, |&index| Ok(test_preview(package, audit, index)))
}

/// A source with faults is shown all the same.
pub(super) fn previews(session: &Session) -> Result<Vec<Preview>> {
    let package = &session.package;
    let texts = &package.texts;
    let statements = texts.statements.iter().map(|own| (own, false));
    let documents = statements.chain(texts.editorials.iter().map(|own| (own, true)));
    let is_needed = texts.documents().any(|document| Composer::needs_samples(package, document));
    let (samples, failure) = match is_needed.then(|| samples(session)) {
        Some(Ok(samples)) => (samples, None),
        Some(Err(Error::Interrupted)) => return Err(Error::Interrupted),
        Some(Err(error)) => (Vec::new(), Some(error)),
        None => (Vec::new(), None),
    };
    let preview = |(document, is_editorial): (&Document, bool)| {
        let compose = || -> Result<_> {
            let statement = Composer { package, samples: &samples }.compose(document, is_editorial)?;
            let is_markdown = SourceKind::of(document) == SourceKind::Markdown;
            Ok((is_markdown.then(|| statement.html()).transpose()?, statement.faults))
        };
        let (page, faults) = compose().unwrap_or_else(|error| (None, error.diagnostics().to_vec()));
        // Its own faults would say that the package has no samples.
        let failure = failure.as_ref().filter(|_| Composer::needs_samples(package, document));
        let faults = failure.map_or(faults, |error| error.diagnostics().to_vec());
        Preview { path: document.path.value.clone(), page, faults }
    };
    Ok(documents.map(preview).collect())
}
