//! The original's statements and editorials, in each language, and its attachments.

use indexmap::IndexMap;

use super::draft::{Draft, DraftContent};
use crate::diagnostic::{IoContext, Result};
use crate::exchange::pictures;
use crate::package::{Package, is_language_code};
use crate::statement::{Composer, Sample};
use crate::store::{extension, folder_of};

/// The best first.
const KINDS: [&str; 4] = ["pdf", "md", "typ", "tex"];

/// A file, and its language if that is known.
pub type StatementCandidate<'a> = (Option<String>, &'a str);

fn rank(name: &str) -> Option<usize> {
    KINDS.iter().position(|kind| *kind == extension(name))
}

impl Draft<'_> {
    /// The first candidate's language is the primary one.
    pub fn statements(&mut self, candidates: Vec<StatementCandidate>) {
        let mut chosen = self.documents(candidates, "statement");
        if chosen.len() == 1 && chosen.contains_key("") {
            self.manifest.task.statement = chosen.pop().map(|(_, path)| path);
        }
        if let Some(path) = chosen.shift_remove("") {
            self.losses.add(format!("the language of {path} is not known; add it to [statement]"));
        }
        self.manifest.statement = chosen;
    }

    pub fn editorials(&mut self, candidates: Vec<StatementCandidate>) {
        self.manifest.editorial = self.documents(candidates, "editorial");
        if let Some(path) = self.manifest.editorial.shift_remove("") {
            self.losses.add(format!("the language of {path} is not known; add it to [editorial]"));
        }
    }

    /// A judge such as Kattis adds the limits and the samples to a statement in Markdown, so ours must ask for them.
    pub(super) fn complete_statements(&mut self) -> Result<()> {
        let listed = self.manifest.statement.values().chain(&self.manifest.task.statement);
        for path in listed.filter(|path| extension(path) == "md") {
            let Some(content) = self.files.get_mut(path) else { continue };
            let text = match &*content {
                DraftContent::Text(text) => text.clone(),
                DraftContent::Files(parts) => parts
                    .iter()
                    .map(|part| crate::text::read(part).on("read", part))
                    .collect::<Result<_>>()?,
            };
            let text = crate::text::with_unix_line_ends(&text);
            let title =
                text.split_inclusive('\n').next().filter(|line| line.starts_with("# ")).unwrap_or_default();
            let heading = if title.is_empty() { String::new() } else { format!("{}\n\n", title.trim_end()) };
            let samples = if self.manifest.sample.is_empty() { "" } else { "\n{{samples}}\n" };
            *content = DraftContent::Text(format!(
                "{heading}{{{{limits}}}}\n\n{}\n{samples}",
                text[title.len()..].trim_matches('\n')
            ));
        }
        Ok(())
    }

    /// Markdown for another tool may use what ours lacks, and would then fail `check`. Returns whether there was any.
    pub(super) fn unlist_broken_documents(&mut self, package: &Package) -> bool {
        let mut has_any = false;
        // Nothing is built yet, and what the samples hold cannot be a fault of the source.
        let samples = [Sample::default()];
        let tables = [
            (&package.texts.statements, &mut self.manifest.statement),
            (&package.texts.editorials, &mut self.manifest.editorial),
        ];
        for (documents, table) in tables {
            for document in documents {
                let composed = Composer { package, samples: &samples }
                    .compose(document, false)
                    .and_then(|whole| whole.require_whole());
                if let Some(fault) = composed.err().and_then(|error| error.diagnostics().first().cloned()) {
                    table.shift_remove(&document.language);
                    self.manifest.task.statement.take_if(|path| *path == document.path.value);
                    self.losses.add(format!(
                        "{} is copied, and not named in package.toml: {}",
                        document.path.value, fault.message
                    ));
                    has_any = true;
                }
            }
        }
        has_any
    }

    /// Copies them all, and returns the best for each language.
    fn documents(&mut self, candidates: Vec<StatementCandidate>, folder: &str) -> IndexMap<String, String> {
        let mut chosen = IndexMap::<String, String>::new();
        for (language, name) in candidates.into_iter().filter(|(_, name)| rank(name).is_some()) {
            let language = language.filter(|code| is_language_code(code)).unwrap_or_default();
            let own_stem = if language.is_empty() { folder } else { &language };
            let path = self.copy(name, &format!("{folder}/{own_stem}.{}", extension(name)));
            self.pictures(name, folder);
            let best = chosen.entry(language).or_insert_with(|| path.clone());
            if rank(&path) < rank(best) {
                *best = path;
            }
        }
        chosen
    }

    /// Those that a source names.
    fn pictures(&mut self, source: &str, folder: &str) {
        let text = if extension(source) == "pdf" { String::new() } else { self.text_of(source) };
        let own_folder = folder_of(source);
        for name in self.tree.names(own_folder).filter(|name| pictures::shows(&text, name)) {
            self.copy(name, &format!("{folder}/{}", &name[own_folder.len()..]));
        }
    }

    /// All under a folder.
    pub fn attachments(&mut self, folder: &str) {
        for name in self.tree.under(folder) {
            let path = self.copy(name, &format!("attachments/{}", &name[folder.len()..]));
            self.manifest.task.attachments.push(path);
        }
    }
}
