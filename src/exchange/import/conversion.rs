//! Gives each statement in LaTeX a twin in Markdown, where that says exactly the same.

use std::fs;

use super::draft::Draft;
use super::examples::{self, Shown};
use crate::diagnostic::{IoContext, Result};
use crate::exchange::latex::{self, Dialect, Obstacle, PackageFolder, SamplesAs, Source};
use crate::package::{At, Document, Package};
use crate::statement::{Composer, Sample};
use crate::store::{extension, file_name, folder_of, parent, stem};

/// A statement that has been converted.
struct Twin {
    markdown: String,
    language: Option<&'static str>,
    has_solution: bool,
    shown: Shown,
}

/// Why `statement` would refuse it, if it would.
pub(super) fn first_fault(package: &Package, document: &Document) -> Option<String> {
    // Nothing is built yet, and what the samples hold cannot be a fault of the source.
    let samples = [Sample::default()];
    let composed = Composer { package, samples: &samples }.compose(document, false);
    let error = composed.and_then(|whole| whole.require_whole()).err()?;
    Some(
        error
            .diagnostics()
            .first()
            .map_or_else(|| "it cannot be read".to_owned(), |fault| fault.message.clone()),
    )
}

impl Draft<'_> {
    /// `package` has the files, and lists the originals. Returns whether the manifest has changed.
    pub(super) fn convert_statements(&mut self, package: &Package) -> Result<bool> {
        let Some(dialect) = self.latex.dialect else { return Ok(false) };
        let mut has_changed = false;
        for listed in &package.texts.statements {
            let language = if listed.names_language { listed.language.as_str() } else { "" };
            let source = self.latex.paths.get(language).cloned();
            match (extension(&listed.path).as_str(), source) {
                ("md", _) => {
                    let shown = examples::shown_as(package, &self.latex.examples).unwrap_or_default();
                    has_changed |= !shown.is_empty();
                    self.manifest.typesetting.shown.extend(shown);
                }
                // Polygon makes its PDF from the LaTeX. The other judges show the PDF, so there that is the statement.
                ("pdf", Some(source)) if dialect == Dialect::Polygon => {
                    has_changed |= self.convert(package, listed, &source, dialect)?
                }
                ("tex", Some(source)) => has_changed |= self.convert(package, listed, &source, dialect)?,
                _ => {}
            }
        }
        Ok(has_changed)
    }

    /// Returns whether the twin has taken the place of `listed`.
    fn convert(
        &mut self,
        package: &Package,
        listed: &Document,
        source: &str,
        dialect: Dialect,
    ) -> Result<bool> {
        let twin = match self.twin(package, &listed.language, source, dialect) {
            Ok(twin) => twin,
            Err(Obstacle { file, line, reason }) => {
                self.losses
                    .add(format!("{source} stays LaTeX: at {}{file}:{line}, {reason}", folder_of(source)));
                return Ok(false);
            }
        };
        let name = format!("{}{}.md", folder_of(source), stem(source));
        let path = package.root.join(&name);
        if path.exists() {
            self.losses.add(format!("{source} stays LaTeX: there is already a file {name}"));
            return Ok(false);
        }
        fs::write(&path, &twin.markdown).on("write", name.as_ref())?;
        let document = Document {
            language: listed.language.clone(),
            path: At { value: name.clone(), span: listed.path.span.clone() },
            names_language: listed.names_language,
        };
        let earlier = &self.manifest.typesetting.shown;
        let differs =
            twin.shown.iter().any(|(name, shown)| earlier.get(name).is_some_and(|other| other != shown));
        let fault = differs.then(|| "its examples are not those of another language".to_owned());
        if let Some(fault) = fault.or_else(|| first_fault(package, &document)) {
            fs::remove_file(&path).on("remove", name.as_ref())?;
            self.losses.add(format!("{source} stays LaTeX: in its Markdown, {fault}"));
            return Ok(false);
        }
        self.losses
            .add_if(twin.has_solution, format!("{source} also holds the solution, which {name} leaves out"));
        self.manifest.typesetting.shown.extend(twin.shown);
        match listed.names_language.then_some(listed.language.as_str()).or(twin.language) {
            Some(language) => {
                self.manifest.task.statement = None;
                self.manifest.statement.insert(language.to_owned(), name);
            }
            None => self.manifest.task.statement = Some(name),
        }
        Ok(true)
    }

    fn twin(
        &self,
        package: &Package,
        language: &str,
        source: &str,
        dialect: Dialect,
    ) -> Result<Twin, Obstacle> {
        let path = package.root.join(source);
        let document = latex::convert(&Source {
            folder: &PackageFolder { root: &package.root, path: parent(&path) },
            name: file_name(source),
            dialect,
            language,
            streams: [package.input_file.as_deref(), package.output_file.as_deref()],
            examples: &self.latex.examples,
        })?;
        let shown = document.only_examples().and_then(|own| examples::shown_as(package, own));
        let has_all_samples = examples::are_among(package, &document.code());
        // Typed examples need no program to run, so they give way only to samples that are exactly the same.
        let shown = shown.filter(|shown| shown.is_empty() || !has_all_samples);
        let parts = [
            Some(format!("<!-- Converted from {}, which is no longer read. -->", file_name(source))),
            document.title_as_markdown(),
            (!package.is_output_only).then(|| "{{limits}}".to_owned()),
            Some(document.markdown(if shown.is_some() { SamplesAs::Placeholder } else { SamplesAs::Typed })),
            (shown.is_none() && !has_all_samples).then(|| "{{samples}}".to_owned()),
        ];
        Ok(Twin {
            markdown: parts.into_iter().flatten().collect::<Vec<_>>().join("\n\n") + "\n",
            language: document.language,
            has_solution: document.has_solution,
            shown: shown.unwrap_or_default(),
        })
    }
}
