//! The original's statements and editorials, in each language, and its attachments.

use std::collections::BTreeSet;

use indexmap::IndexMap;

use super::draft::{Draft, DraftContent};
use super::typesetting::first_fault;
use crate::diagnostic::{IoContext, Result};
use crate::exchange::latex::{self, Dialect, Example, Folder, TreeFolder};
use crate::exchange::pictures;
use crate::package::{Package, is_language_code};
use crate::store::{extension, file_name, folder_of};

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

    /// The same, where those in LaTeX can be converted. `examples` are those that the judge adds to each.
    pub fn statements_in(
        &mut self,
        dialect: Dialect,
        candidates: Vec<StatementCandidate>,
        examples: Vec<Example>,
    ) {
        (self.latex.dialect, self.latex.examples) = (Some(dialect), examples);
        self.statements(candidates);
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
        let tables = [
            (&package.texts.statements, &mut self.manifest.statement),
            (&package.texts.editorials, &mut self.manifest.editorial),
        ];
        for (documents, table) in tables {
            for document in documents {
                if let Some(fault) = first_fault(package, document) {
                    table.shift_remove(&document.language);
                    self.manifest.task.statement.take_if(|path| *path == document.path.value);
                    self.losses.add(format!(
                        "{} is copied, and not named in package.toml: {fault}",
                        document.path.value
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
            let path = self.with_its_files(name, folder, &format!("{own_stem}.{}", extension(name)));
            if folder == "statement" && extension(name) == "tex" {
                self.latex.paths.entry(language.clone()).or_insert_with(|| path.clone());
            }
            let best = chosen.entry(language).or_insert_with(|| path.clone());
            if rank(&path) < rank(best) {
                *best = path;
            }
        }
        chosen
    }

    /// Copies a source as `own_name`, and what it uses under the names by which it finds them.
    fn with_its_files(&mut self, source: &str, folder: &str, own_name: &str) -> String {
        let (files, start) = (self.files_used_by(source), folder_of(source).len());
        let files: Vec<(&str, &str)> = files.iter().map(|name| (name.as_str(), &name[start..])).collect();
        let folder = self.room_for(folder, &files);
        for (name, own) in files {
            self.copy(name, &format!("{folder}/{own}"));
        }
        self.copy(source, &format!("{folder}/{own_name}"))
    }

    fn files_used_by(&self, source: &str) -> BTreeSet<String> {
        let (tree, path) = (self.tree, folder_of(source));
        let text = if extension(source) == "pdf" { String::new() } else { self.text_of(source) };
        let mut files: BTreeSet<String> =
            tree.names(path).filter(|name| pictures::shows(&text, name)).map(str::to_owned).collect();
        if extension(source) == "tex" {
            let folder = TreeFolder { tree, path };
            let used = latex::files_used(&folder, file_name(source), crate::public::tex_without_comments);
            files.extend(used.found.iter().map(|name| format!("{path}{name}")));
            // A drawing's program may use any file of its own folder.
            let drawings =
                used.missing.iter().map(|name| latex::drawing_of(name)).filter(|name| folder.has(name));
            for drawing in drawings {
                let is_used = |name: &&str| drawing.contains('/') || extension(name) == "asy";
                files.extend(
                    tree.names(&format!("{path}{}", folder_of(&drawing))).filter(is_used).map(str::to_owned),
                );
            }
        }
        files
    }

    /// All under a folder.
    pub fn attachments(&mut self, folder: &str) {
        for name in self.tree.under(folder) {
            let path = self.copy(name, &format!("attachments/{}", &name[folder.len()..]));
            self.manifest.task.attachments.push(path);
        }
    }
}
