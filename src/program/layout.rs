//! Which files a compile has, and under what names.

use std::fs;
use std::path::{Path, PathBuf};

use super::includes::{Access, named_by};
use super::language::{Family, Language};
use super::{Compilers, Made, Unbuilt, text};
use crate::diagnostic::{IoContext, Result};
use crate::package::Grader;
use crate::store::{file_name, parent};

#[derive(Default)]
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

impl Compilers<'_> {
    /// `source` is a real path. `rename` is the stem under which its compiler sees it.
    pub(super) fn lay_out(
        &self,
        source: &Path,
        language: &Language,
        access: &Access,
        is_solution: bool,
        rename: Option<&str>,
    ) -> Result<Made<Layout>> {
        let grader = self.package.graders.get(&language.name).filter(|_| is_solution);
        if is_solution && grader.is_none() && !self.package.graders.is_empty() {
            let known = self.package.graders.keys().cloned().collect::<Vec<_>>().join(", ");
            return Ok(Err(Unbuilt::Rejected(format!(
                "this task has no grader for {}; it has one for {known}",
                language.name
            ))));
        }
        let root = &self.package.root;
        let own_extension = source.extension().unwrap_or_default().to_string_lossy();
        let extension = language
            .extensions
            .iter()
            .find(|known| **known == own_extension.to_lowercase())
            .unwrap_or(&language.extensions[0]);
        let inside = source
            .strip_prefix(root)
            .ok()
            .filter(|_| matches!(access, Access::Author) && *extension == own_extension);
        let mut layout = Layout {
            is_in_place: inside.is_some()
                && (language.family == Family::C || (language.family == Family::Rust && grader.is_none())),
            ..Layout::default()
        };
        let keeps_paths =
            layout.is_in_place || (inside.is_some() && grader.is_none() && language.family != Family::Java);
        let stem = source.file_stem().unwrap_or_default().to_string_lossy();
        let is_plain = stem.chars().all(|letter| letter.is_alphanumeric() || "_-.".contains(letter));
        let name = match (inside.filter(|_| keeps_paths), grader.filter(|grader| grader.main.is_some())) {
            (Some(inside), _) => text(inside),
            _ if language.family == Family::Java => {
                format!("{}.java", public_class(source).unwrap_or_else(|| "Solution".to_owned()))
            }
            (_, Some(grader)) => format!("{}.{extension}", grader.module),
            _ => format!("{}.{extension}", rename.unwrap_or(if is_plain { &stem } else { "solution" })),
        };
        layout.entry = name.clone();
        layout.add(name, source.to_owned(), true);
        if let Some(grader) = grader
            && let Err(clash) = self.add_grader(&mut layout, grader, language)?
        {
            return Ok(Err(clash));
        }
        if !layout.is_in_place {
            let base = if keeps_paths { root } else { parent(source) };
            let mut beside = named_by(source, base, language.family, access);
            beside.sort();
            beside.iter().for_each(|path| {
                _ = layout.add(text(path), base.join(path), language.family == Family::Java)
            });
        }
        Ok(Ok(layout))
    }

    fn add_grader(&self, layout: &mut Layout, grader: &Grader, language: &Language) -> Result<Made<()>> {
        for file in &grader.files {
            let name = if layout.is_in_place { file.as_str() } else { file_name(file) };
            let is_source = Path::new(name)
                .extension()
                .is_some_and(|own| language.extensions.iter().any(|known| own == known.as_str()));
            if !layout.add(name.to_owned(), self.package.require(file)?, is_source) {
                return Ok(Err(Unbuilt::Rejected(format!(
                    "its name, {name}, is that of one of the grader's files"
                ))));
            }
            if language.family == Family::C {
                let folder = text(parent(Path::new(name)));
                layout.includes.extend(Some(folder).filter(|folder| !layout.includes.contains(folder)));
            }
            if grader.main.as_ref().is_some_and(|main| main.value == file.value) {
                layout.entry = name.to_owned();
            }
        }
        Ok(Ok(()))
    }
}

impl Layout {
    /// The first file of a name wins, so a neighbour cannot stand in for the grader.
    fn add(&mut self, name: String, path: PathBuf, is_source: bool) -> bool {
        let is_new = self.files.iter().all(|(known, _)| *known != name);
        if is_new {
            self.sources.extend(is_source.then(|| name.clone()));
            self.files.push((name, path));
        }
        is_new
    }

    /// Sources lose what Windows editors add and compilers refuse.
    pub fn copy_to(&self, folder: &Path, family: Family) -> Result<()> {
        for (name, path) in &self.files {
            let target = folder.join(name);
            fs::create_dir_all(parent(&target)).on("write", &target)?;
            if self.sources.contains(name) && family != Family::Other {
                let mut text = crate::text::decode_stream(fs::File::open(path).on("read", path)?);
                fs::File::create(&target)
                    .and_then(|mut file| std::io::copy(&mut text, &mut file))
                    .on("write", &target)?;
            } else {
                fs::copy(path, &target).on("copy", path)?;
            }
        }
        Ok(())
    }
}

/// javac insists that the file is named after it.
fn public_class(source: &Path) -> Option<String> {
    let text = crate::text::read(source).ok()?;
    let tokens = regex::Regex::new(
        r#"(?s)//[^\n]*|/\*.*?\*/|""".*?"""|"(?:\\.|[^"\\])*"|'(?:\\.|[^'\\])*'|[{}]|[\w$]+"#,
    )
    .ok()?;
    let (mut depth, mut is_public, mut previous) = (0, false, "");
    for token in tokens.find_iter(&text).map(|token| token.as_str()).filter(|token| !token.starts_with('/')) {
        match token {
            "{" => (depth, is_public) = (depth + 1, false),
            "}" => depth -= 1,
            "public" if depth == 0 => is_public = true,
            name if is_public && ["class", "enum", "interface", "record"].contains(&previous) => {
                return Some(name.to_owned())
                    .filter(|name| name.len() < 200 && !name.starts_with(['"', '\'']));
            }
            _ => {}
        }
        previous = token;
    }
    None
}
