//! Every path that the manifest names.

use std::collections::HashSet;
use std::path::PathBuf;

use super::at::PackagePath;
use super::{CheckerTest, Content, Package};
use crate::diagnostic::{Diagnostic, Error, Result, nearest};
use crate::store::{file_name, parent};

impl Package {
    /// Files, folders and patterns, and the words of commands, which may be paths. Some may not exist.
    pub fn named_files(&self) -> impl Iterator<Item = &str> {
        let texts = &self.texts;
        let mut paths: Vec<&PackagePath> = self.tools().flat_map(|tool| tool.files()).collect();
        paths.extend(self.solutions.iter().map(|solution| &solution.path));
        paths.extend(texts.documents().map(|document| &document.path));
        paths.extend(
            texts.template.iter().chain(self.invalid_inputs.iter().filter_map(|own| own.content.file())),
        );
        paths.extend(self.attachments.iter().chain(&self.other_sources));
        paths.extend(self.generators.values().flat_map(|own| own.header.iter().chain(&own.footer)));
        paths.extend(self.interactor.iter().flat_map(|interactor| &interactor.public));
        for grader in self.graders.values() {
            paths.extend(grader.files.iter().chain(&grader.public).chain(&grader.template));
        }
        paths.extend(self.checker_tests.iter().flat_map(CheckerTest::files));
        for test in &self.tests {
            paths.extend(test.typed_file().into_iter().chain(test.answer.as_ref().and_then(Content::file)));
        }
        let words = self.tests.iter().flat_map(|test| test.commands()).flat_map(|words| &words[1..]);
        let files = words.map(String::as_str).filter(|word| self.root.join(word).is_file());
        paths.into_iter().map(|path| path.as_str()).chain(files).chain(
            self.tests.iter().flat_map(|test| &test.overrides.solution.files).map(|file| file.name.as_str()),
        )
    }

    /// Names every missing file at once.
    pub fn require_all<'a>(&self, paths: impl IntoIterator<Item = &'a PackagePath>) -> Result<()> {
        let mut seen = HashSet::new();
        let missing = paths
            .into_iter()
            .filter(|path| seen.insert(&path.value))
            .filter_map(|path| self.require(path).err());
        let faults: Vec<Diagnostic> = missing.flat_map(|error| error.diagnostics().to_vec()).collect();
        if faults.is_empty() { Ok(()) } else { Err(Error::Broken(faults)) }
    }

    /// The full path of a file or folder that must exist now.
    pub fn require(&self, path: &PackagePath) -> Result<PathBuf> {
        let full = self.root.join(&path.value);
        let (message, help) = match full.canonicalize() {
            Ok(real) if real.starts_with(&self.root) => return Ok(full),
            Ok(real) => (
                format!("`{}` is a link to {}, outside the package", path.value, real.display()),
                "copy the file into the package".to_owned(),
            ),
            Err(error) if error.kind() != std::io::ErrorKind::NotFound => {
                (format!("cannot reach `{}`: {error}", path.value), "check the path".to_owned())
            }
            Err(_) => {
                let beside = parent(&full).read_dir().into_iter().flatten().flatten();
                let beside: Vec<String> =
                    beside.map(|entry| entry.file_name().to_string_lossy().into_owned()).collect();
                let help = match nearest(file_name(path), beside.iter().map(String::as_str)) {
                    Some(near) => format!("did you mean `{near}`?"),
                    None => "create it, or correct the path; paths start at the package's folder".to_owned(),
                };
                (format!("`{}` does not exist", path.value), help)
            }
        };
        self.source.refuse(&path.span, message, help)
    }
}
