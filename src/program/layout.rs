//! Which files a compile has, and under what names.

use std::path::{Path, PathBuf};

use super::error::Failure;
use super::family::Family;
use super::includes::{Access, named_by};
use super::language::Language;
use super::toolchain::Toolchain;
use crate::diagnostic::Result;
use crate::package::{Grader, Package};
use crate::store::parent;

#[derive(Clone, Default)]
pub struct Layout {
    /// The name that the compiler sees, and the real file. The program's own source is first.
    pub files: Vec<(String, PathBuf)>,
    /// What the compiler is given; again the own source is first.
    pub sources: Vec<String>,
    /// Where the program starts.
    pub entry: String,
    pub includes: Vec<String>,
    /// Compiled in the package's folder, and not from a copy.
    pub is_in_place: bool,
}

/// A source, and what decides its layout.
pub struct LayoutRequest<'a> {
    /// A real path.
    pub source: &'a Path,
    pub language: &'a Language,
    pub toolchain: &'a Toolchain,
    pub access: &'a Access<'a>,
    pub grader: Option<&'a Grader>,
    /// The stem under which its compiler sees it, if not its own.
    pub stem: Option<&'a str>,
}

impl Layout {
    pub fn of_source(package: &Package, request: &LayoutRequest) -> Result<Layout, Failure> {
        let LayoutRequest { source, language, toolchain, access, grader, stem } = *request;
        let rules = language.family.rules();
        let own_extension = source.extension().unwrap_or_default().to_string_lossy();
        let known = language.extensions.iter().find(|known| **known == own_extension.to_lowercase());
        let extension = known.unwrap_or(&language.extensions[0]);
        let own_stem = stem.map_or_else(|| plain_stem(source), str::to_owned);
        let is_graders = |name: &String| {
            grader.is_some_and(|grader| grader.files.iter().any(|file| grader.name_of(file) == name))
        };
        let required_name = rules.likely_names(&own_stem).into_iter().find(|name| !is_graders(name));
        let is_authors = matches!(access, Access::Author) && *extension == own_extension;
        let in_package = source.strip_prefix(&package.root).ok().filter(|_| is_authors);
        let is_in_place = in_package.is_some() && rules.compiles_in_place(grader.is_some());
        let kept_path = in_package.filter(|_| is_in_place || (grader.is_none() && required_name.is_none()));
        let module = grader.filter(|grader| grader.main.is_some()).map(|grader| grader.module.as_str());
        // `queue.py` could not import `queue`, so it gets a name that no import can spell.
        let hides_module = toolchain.module_names.split(' ').any(|name| name == own_stem);
        let own_name = format!("{own_stem}{}.{extension}", if hides_module { "-main" } else { "" });
        let name = match (kept_path, &required_name, module) {
            (Some(path), ..) if hides_module => path_text(&path.with_file_name(own_name)),
            (Some(path), ..) => path_text(path),
            (None, Some(name), _) => name.clone(),
            (None, None, Some(module)) => {
                format!("{module}.{}", rules.module_extension().unwrap_or(extension))
            }
            (None, None, None) => own_name,
        };
        let mut layout = Layout { entry: name.clone(), is_in_place, ..Layout::default() };
        layout.add(name, source.to_owned(), true);
        if let Some(grader) = grader {
            layout.add_grader(package, grader, language)?;
        }
        if !is_in_place {
            let base = if kept_path.is_some() { &package.root } else { parent(source) };
            for path in named_by(source, base, language.family, access) {
                layout.add(path_text(&path), base.join(path), required_name.is_some());
            }
        }
        Ok(layout)
    }

    /// For what is run as it is. A script takes along the files under `base` that it names.
    pub fn of_executable(path: &Path, base: &Path, script_access: Option<&Access>) -> Layout {
        let entry = path_text(path.strip_prefix(base).unwrap_or(path));
        let mut layout = Layout { entry: entry.clone(), ..Layout::default() };
        layout.add(entry, path.to_owned(), false);
        for name in script_access.iter().flat_map(|access| named_by(path, base, Family::Other, access)) {
            layout.add(path_text(&name), base.join(name), false);
        }
        layout
    }

    /// With its own source under another name, which no other file may have.
    pub fn renamed(&self, name: &str) -> Result<Layout, Failure> {
        if self.files.iter().any(|(known, _)| known == name) {
            return Err(name_is_taken(name));
        }
        let mut layout = self.clone();
        if layout.entry == layout.files[0].0 {
            layout.entry = name.to_owned();
        }
        (layout.files[0].0, layout.sources[0]) = (name.to_owned(), name.to_owned());
        Ok(layout)
    }

    fn add_grader(&mut self, package: &Package, grader: &Grader, language: &Language) -> Result<(), Failure> {
        for file in &grader.files {
            let name = if self.is_in_place { file.as_str() } else { grader.name_of(file) };
            let is_source =
                language.extensions.iter().any(|known| Path::new(name).extension() == Some(known.as_ref()));
            if !self.add(name.to_owned(), package.require(file)?, is_source) {
                return Err(name_is_taken(name));
            }
            let folder = path_text(parent(Path::new(name)));
            if language.family.rules().is_linked() && !self.includes.contains(&folder) {
                self.includes.push(folder);
            }
            if grader.main.as_ref().is_some_and(|main| main.value == file.value) {
                self.entry = name.to_owned();
            }
        }
        Ok(())
    }

    /// The first file of a name wins, so a neighbour cannot stand in for the grader.
    fn add(&mut self, name: String, path: PathBuf, is_source: bool) -> bool {
        let is_new = self.files.iter().all(|(known, _)| *known != name);
        if is_new {
            self.sources.extend(is_source.then(|| name.clone()));
            self.files.push((name, path));
        }
        is_new
    }
}

fn name_is_taken(name: &str) -> Failure {
    Failure::rejected(format!("its name, {name}, is that of one of the grader's files"))
}

pub fn path_text(path: &Path) -> String {
    path.to_string_lossy().into_owned()
}

fn plain_stem(source: &Path) -> String {
    let stem = source.file_stem().unwrap_or_default().to_string_lossy();
    let is_plain = stem.chars().all(|letter| letter.is_alphanumeric() || "_-.".contains(letter));
    if is_plain { stem.into_owned() } else { "solution".to_owned() }
}
