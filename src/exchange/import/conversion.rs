//! Gives each statement in LaTeX a twin in Markdown, where that says exactly the same.

use std::cell::RefCell;
use std::fs;
use std::path::Path;

use super::draft::Draft;
use super::examples::{self, Shown};
use super::trials::ImportContext;
use super::typesetting::{Drawings, Typesetting};
use crate::diagnostic::{IoContext, Result};
use crate::exchange::latex::{self, ConversionError, Dialect, Example, PackageFolder, SamplesAs, Source};
use crate::package::{At, Document, Package};
use crate::store::{extension, file_name, folder_of, parent, stem};

/// A statement that has been converted.
struct ConvertedStatement {
    /// The Markdown's name in the package.
    name: String,
    /// The Markdown, and the pictures that were drawn for it.
    files: Vec<(String, Vec<u8>)>,
    language: Option<&'static str>,
    has_solution: bool,
    /// How `{{samples}}` is to print the samples; none if the Markdown does not have it.
    shown: Option<Shown>,
}

struct StatementConverter<'a> {
    package: &'a Package,
    dialect: Dialect,
    typesetting: Typesetting<'a>,
    /// What an earlier language needs of `[typesetting.shown]`, which holds for all of them.
    shown: Option<Shown>,
}

impl Draft<'_> {
    /// `package` has the files, and lists the originals.
    pub(super) fn convert_statements(
        &mut self,
        package: &Package,
        means: ImportContext,
        scratch: &Path,
    ) -> Result<()> {
        let Some(dialect) = self.latex.dialect else { return Ok(()) };
        let mut converter = StatementConverter {
            package,
            dialect,
            typesetting: Typesetting::new(means, scratch),
            shown: None,
        };
        for listed in &package.texts.statements {
            let language = if listed.names_language { listed.language.as_str() } else { "" };
            match (extension(&listed.path).as_str(), self.latex.paths.get(language).cloned()) {
                ("md", _) => {
                    let shown = examples::shown_as(package, &self.latex.examples);
                    self.losses.add_if(
                        shown.is_none() && examples::has_interactions(package),
                        format!("{} prints a correct solution's moves as its samples; see that they give nothing away", listed.path.value),
                    );
                    converter.shown = shown.or(converter.shown);
                }
                // Polygon makes its PDF from the LaTeX. The other judges show the PDF, so there that is the statement.
                ("pdf", Some(source)) if dialect == Dialect::Polygon => {
                    self.convert(&mut converter, listed, &source)?
                }
                ("tex", Some(source)) => self.convert(&mut converter, listed, &source)?,
                _ => {}
            }
        }
        self.manifest.typesetting.shown = converter.shown.unwrap_or_default();
        Ok(())
    }

    /// The twin takes the place of `listed`, or else the losses say why there is none.
    fn convert(&mut self, converter: &mut StatementConverter, listed: &Document, source: &str) -> Result<()> {
        let twin = match converter.twin(&listed.language, source, &self.latex.examples)? {
            Ok(twin) => converter.place(&twin, listed)?.map_or(Ok(twin), Err),
            Err(reason) => Err(reason),
        };
        let twin = match twin {
            Ok(twin) => twin,
            Err(reason) => {
                self.losses.add(format!("{source} stays LaTeX: {reason}"));
                return Ok(());
            }
        };
        let ConvertedStatement { name, language, has_solution, shown, .. } = twin;
        self.losses
            .add_if(has_solution, format!("{source} also holds the solution, which {name} leaves out"));
        converter.shown = shown.or(converter.shown.take());
        match listed.names_language.then_some(listed.language.as_str()).or(language) {
            Some(language) => {
                self.manifest.task.statement = None;
                self.manifest.statement.insert(language.to_owned(), name);
            }
            None => self.manifest.task.statement = Some(name),
        }
        Ok(())
    }
}

impl StatementConverter<'_> {
    /// Or why there can be none.
    fn twin(
        &self,
        language: &str,
        source: &str,
        examples: &[Example],
    ) -> Result<Result<ConvertedStatement, String>> {
        let (package, path) = (self.package, self.package.root.join(source));
        let drawings = RefCell::new(Drawings::new(&self.typesetting, parent(&path)));
        let document = latex::convert(&Source {
            folder: &PackageFolder { root: &package.root, path: parent(&path) },
            name: file_name(source),
            dialect: self.dialect,
            language,
            streams: [package.input_file.as_deref(), package.output_file.as_deref()],
            examples,
            draw: &|picture| drawings.borrow_mut().draw(picture),
        });
        let drawings = drawings.into_inner().finish()?;
        let document = match document {
            Ok(document) => document,
            Err(ConversionError { file, line, reason }) => {
                return Ok(Err(format!("at {}{file}:{line}, {reason}", folder_of(source))));
            }
        };
        let shown = document.only_examples().and_then(|own| examples::shown_as(package, own));
        let has_all_samples = examples::are_among(package, &document.code());
        // Typed examples need no program to run, so they give way only to samples that are exactly the same.
        let shown = shown.filter(|shown| shown.is_empty() || !has_all_samples);
        let adds_samples = shown.is_none() && !has_all_samples;
        if adds_samples && examples::has_interactions(package) {
            return Ok(Err(
                "its examples are not the samples, whose transcripts could give a solution away".to_owned()
            ));
        }
        let parts = [
            Some(format!("<!-- Converted from {}, which is no longer read. -->", file_name(source))),
            document.title_as_markdown(),
            (!package.is_output_only).then(|| "{{limits}}".to_owned()),
            Some(document.markdown(if shown.is_some() { SamplesAs::Placeholder } else { SamplesAs::Typed })),
            adds_samples.then(|| "{{samples}}".to_owned()),
        ];
        let shown = shown.or(adds_samples.then(Shown::new));
        if shown.as_ref().zip(self.shown.as_ref()).is_some_and(|(own, earlier)| own != earlier) {
            return Ok(Err("its examples are not those of another language".to_owned()));
        }
        let markdown = parts.into_iter().flatten().collect::<Vec<_>>().join("\n\n") + "\n";
        let folder = folder_of(source);
        let name = format!("{folder}{}.md", stem(source));
        let pictures = drawings.into_iter().map(|(name, drawing)| (format!("{folder}{name}"), drawing.png));
        Ok(Ok(ConvertedStatement {
            files: pictures.chain([(name.clone(), markdown.into_bytes())]).collect(),
            name,
            language: document.language,
            has_solution: document.has_solution,
            shown,
        }))
    }

    /// Writes the twin's files. If `statement` would refuse them, it takes them back, and returns why.
    fn place(&self, twin: &ConvertedStatement, listed: &Document) -> Result<Option<String>> {
        let root = &self.package.root;
        // Two languages may show one picture.
        let is_there =
            |(name, bytes): &(String, Vec<u8>)| fs::read(root.join(name)).is_ok_and(|own| own == *bytes);
        let new: Vec<_> = twin.files.iter().filter(|file| !is_there(file)).collect();
        if let Some((name, _)) = new.iter().find(|(name, _)| root.join(name).exists()) {
            return Ok(Some(format!("there is already a file {name}")));
        }
        for (name, bytes) in &new {
            fs::write(root.join(name), bytes).on("write", name.as_ref())?;
        }
        let document = Document {
            language: listed.language.clone(),
            path: At { value: twin.name.clone(), span: listed.path.span.clone() },
            names_language: listed.names_language,
        };
        let Some(fault) = self.typesetting.fault(self.package, &document)? else { return Ok(None) };
        for (name, _) in new {
            fs::remove_file(root.join(name)).on("remove", name.as_ref())?;
        }
        Ok(Some(format!("in its Markdown, {fault}")))
    }
}
