//! The files that a source needs beside it. They are found by patterns, so that no command can stop the search.

use indexmap::IndexSet;
use regex::regex;

use super::folder::Folder;
use crate::store::{extension, normalized};

const PICTURE_KINDS: [&str; 8] = ["png", "jpg", "jpeg", "svg", "pdf", "eps", "gif", "mps"];
const MOST_SOURCES: usize = 200;
const MOST_PICTURE_FOLDERS: usize = 20;
/// This file comes with TeX, and only bears on copying from the PDF.
pub const OF_TEX: &str = "glyphtounicode";

#[derive(Default)]
pub struct UsedFiles {
    pub found: IndexSet<String>,
    /// Those of them that are read as LaTeX.
    pub latex: IndexSet<String>,
    /// As the source names them.
    pub missing: IndexSet<String>,
}

/// From the argument of `\graphicspath`.
pub fn picture_folders(list: &str) -> Vec<String> {
    regex!(r"\{([^{}]*)\}").captures_iter(list).map(|found| found[1].to_owned()).collect()
}

/// The Italian tools have Asymptote draw a picture from this file.
pub fn drawing_of(picture: &str) -> String {
    normalized(&format!("{}.asy", picture.trim_end_matches(".pdf"))).unwrap_or_default()
}

/// Those that `source` names, and those that they name in turn. `shown` takes out of a file what does not count.
pub fn files_used(folder: &dyn Folder, source: &str, shown: fn(&[u8]) -> Vec<u8>) -> UsedFiles {
    let mut search = Search { folder, picture_folders: vec![String::new()], used: UsedFiles::default() };
    search.used.latex.insert(source.to_owned());
    let mut next = 0;
    while let Some(name) = search.used.latex.get_index(next).filter(|_| next < MOST_SOURCES) {
        let text = shown(folder.text(name).unwrap_or_default().as_bytes());
        let text = String::from_utf8_lossy(&text);
        search.pictures(&text);
        search.texts(&text);
        next += 1;
    }
    search.used.found.shift_remove(source);
    search.used
}

struct Search<'a> {
    folder: &'a dyn Folder,
    picture_folders: Vec<String>,
    used: UsedFiles,
}

impl Search<'_> {
    /// Returns those that exist.
    fn add(&mut self, paths: impl IntoIterator<Item = String>) -> Vec<String> {
        let paths = paths.into_iter().filter_map(|path| normalized(&path));
        let found: Vec<String> = paths.filter(|path| self.folder.has(path)).collect();
        self.used.found.extend(found.iter().cloned());
        found
    }

    /// An author's macro may show a picture, so any argument that names one counts.
    fn pictures(&mut self, text: &str) {
        for list in regex!(r"\\graphicspath\s*\{((?:\s*\{[^{}]*\})*)").captures_iter(text) {
            self.picture_folders.extend(picture_folders(&list[1]));
        }
        self.picture_folders.truncate(MOST_PICTURE_FOLDERS);
        let arguments =
            regex!(r"(\\includegraphics\s*(?:\[[^\]]*\])?\s*)?\{([^{}\n]+)\}").captures_iter(text);
        let arguments: IndexSet<_> =
            arguments.map(|found| (found[2].trim().to_owned(), found.get(1).is_some())).collect();
        for (name, is_needed) in arguments {
            let has_kind = PICTURE_KINDS.contains(&extension(&name).as_str());
            let names = if has_kind {
                vec![name.clone()]
            } else {
                PICTURE_KINDS.map(|kind| format!("{name}.{kind}")).into()
            };
            let folders = self.picture_folders.clone();
            let paths =
                folders.iter().flat_map(|start| names.iter().map(move |name| format!("{start}{name}")));
            if self.add(paths).is_empty() && is_needed && !name.contains('#') {
                self.used.missing.insert(name);
            }
        }
    }

    /// Any other file may be secret, so it counts only where LaTeX reads it.
    fn texts(&mut self, text: &str) {
        let names = |found: regex::Captures| -> Vec<String> {
            found.iter().skip(1).flatten().map(|name| name.as_str().trim().to_owned()).collect()
        };
        let inputs = regex!(r"\\(?:input|include)\s*\{([^{}]*)\}|\\input +([^\s{}\\]+)");
        for name in inputs.captures_iter(text).flat_map(names).filter(|name| name != OF_TEX) {
            match self.add([format!("{name}.tex")]).pop().or_else(|| self.add([name.clone()]).pop()) {
                Some(path) => self.used.latex.insert(path),
                None => self.used.missing.insert(name),
            };
        }
        let listings = regex!(
            r"\\(?:[vV]erbatim[iI]nput|lstinputlisting|inputminted(?:\[[^\]]*\])?\{[^{}]*\})\s*(?:\[[^\]]*\])?\{([^{}]*)\}|\\exmpfile(?:\[[^\]]*\])?\{([^{}]*)\}\s*\{([^{}]*)\}"
        );
        for name in listings.captures_iter(text).flat_map(names) {
            if self.add([name.clone()]).is_empty() {
                self.used.missing.insert(name);
            }
        }
        let packages = regex!(r"\\(?:usepackage|documentclass)\s*(?:\[[^\]]*\])?\s*\{([^{}]*)\}");
        for list in packages.captures_iter(text).flat_map(names) {
            let files =
                list.split(',').flat_map(|name| ["sty", "cls"].map(|kind| format!("{}.{kind}", name.trim())));
            let found = self.add(files);
            self.used.latex.extend(found);
        }
    }
}
