//! What a format must say of itself.

use super::export::{Exporter, RoundExporter};
use super::import::{Draft, NewTestRule};
use crate::diagnostic::{Diagnostic, Result, some_of};

pub struct Format {
    /// As people write it.
    pub name: &'static str,
    pub export: Option<Export>,
    pub import: Option<Import>,
}

pub struct Export {
    /// For `--help`.
    pub about: &'static str,
    pub write: fn(&mut Exporter) -> Result<()>,
    /// Adds the files in which the judge lists a round's tasks, if it has any.
    pub describe_round: Option<fn(&mut RoundExporter) -> Result<()>>,
    pub shape: ExportLayout,
    /// What `--format-version` may choose; the first is the default.
    pub versions: &'static [&'static str],
}

#[derive(Clone, Copy)]
pub enum ExportLayout {
    /// An archive has all its files in a folder named after the task.
    InFolder,
    /// The same, but a zip has them at its top.
    BareZip,
    /// It needs no tests, and a path with the extension of one of its files gets that file alone.
    SingleFiles,
    /// The same, but users edit such a file, so its first line is no sign that it may be replaced.
    Templates,
}

pub struct Import {
    /// A package is in this format if one of its paths starts with one of these.
    pub signs: &'static [&'static str],
    /// Where it keeps its tests, for people.
    pub tests: &'static str,
    /// Patterns of the files that hold nothing which the import lacks.
    pub harmless: &'static [&'static str],
    /// Also gets the name of the package's folder.
    pub read: fn(&mut Draft, &str) -> Result<()>,
    pub new_tests: NewTestRule,
}

impl Export {
    /// Of one version, in a folder, and with no files of its own for a round.
    pub const fn new(about: &'static str, write: fn(&mut Exporter) -> Result<()>) -> Export {
        Export { about, write, describe_round: None, shape: ExportLayout::InFolder, versions: &[] }
    }
}

impl Format {
    /// As on the command line and in JSON.
    pub fn key(&self) -> String {
        self.name.to_lowercase()
    }

    pub fn check_version(&self, version: Option<&str>) -> Result<()> {
        let known = self.export.as_ref().map_or(&[][..], |export| export.versions);
        let Some(unknown) = version.filter(|version| !known.contains(version)) else { return Ok(()) };
        let help = if known.is_empty() {
            "leave out --format-version".to_owned()
        } else {
            format!("choose one of {}", some_of(known, usize::MAX))
        };
        Err(Diagnostic::error(format!("{} has no version `{unknown}`", self.name)).help(help).into())
    }

    pub fn needs_tests(&self) -> bool {
        !matches!(
            self.export,
            Some(Export { shape: ExportLayout::SingleFiles | ExportLayout::Templates, .. })
        )
    }
}
