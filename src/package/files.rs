//! Every path that the manifest names.

use super::{Content, Package, PackagePath};

impl Package {
    /// Files, folders and patterns, and the words of commands, which may be paths. Some may not exist.
    pub fn named_files(&self) -> impl Iterator<Item = &str> {
        let texts = &self.texts;
        let mut paths: Vec<&PackagePath> = self.tools().flat_map(|tool| tool.files()).collect();
        paths.extend(self.solutions.iter().map(|solution| &solution.path));
        paths.extend(texts.statements.iter().chain(&texts.editorials).map(|document| &document.path));
        paths.extend(texts.template.iter().chain(&self.invalid_inputs));
        paths.extend(self.attachments.iter().chain(&self.other_sources));
        paths.extend(self.generators.values().flat_map(|own| own.header.iter().chain(&own.footer)));
        paths.extend(self.interactor.iter().flat_map(|interactor| &interactor.public));
        for grader in self.graders.values() {
            paths.extend(grader.files.iter().chain(&grader.public).chain(&grader.template));
        }
        for test in &self.checker_tests {
            paths.extend(
                [&test.input, &test.output].into_iter().chain(&test.answer).filter_map(Content::file),
            );
        }
        for test in &self.tests {
            paths.extend(test.typed_file().into_iter().chain(test.answer.as_ref().and_then(Content::file)));
        }
        let words = self.tests.iter().filter_map(|test| test.command()).flat_map(|words| &words[1..]);
        let files = words.map(String::as_str).filter(|word| self.root.join(word).is_file());
        paths.into_iter().map(|path| path.as_str()).chain(files).chain(
            self.tests.iter().flat_map(|test| &test.overrides.solution.files).map(|file| file.name.as_str()),
        )
    }
}
