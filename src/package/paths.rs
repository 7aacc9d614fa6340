//! Paths in `package.toml`, which stay inside the package.

use std::collections::HashSet;
use std::path::PathBuf;

use super::model::{Package, PackagePath};
use super::raw::At;
use super::source::Source;
use super::{ANSWERS, INPUTS};
use crate::diagnostic::{Diagnostic, Error, Result, nearest};
use crate::store::{CACHE, file_name, normalized, parent};

pub fn inside(source: &Source, path: &At<String>) -> Result<PackagePath> {
    let refuse = |message: &str, help: &str| source.refuse(&path.span, message, help);
    let Some(inside) = normalized(path) else {
        let message = format!("`{}` is outside the package", path.value);
        return refuse(&message, "copy the file into the package, and give its path from there");
    };
    if path.contains(|letter: char| letter == '\\' || letter.is_control()) {
        return refuse("this path holds a backslash or a control character", "separate folders with `/`");
    }
    if inside.is_empty() || inside.split('/').next() == Some(CACHE) {
        return refuse("this path names no file of the package", "give a path such as \"solutions/a.cpp\"");
    }
    Ok(path.with(inside))
}

pub fn all_inside(source: &Source, paths: &[At<String>]) -> Result<Vec<PackagePath>> {
    paths.iter().map(|path| inside(source, path)).collect()
}

pub fn source_of_test(source: &Source, path: &At<String>) -> Result<PackagePath> {
    let path = inside(source, path)?;
    match [INPUTS, ANSWERS]
        .into_iter()
        .find(|built| path.strip_prefix(built).is_some_and(|rest| rest.starts_with('/')))
    {
        Some(built) => source.refuse(
            &path.span,
            format!("{built}/ is for built tests, which are replaced"),
            "move the file to tests-data/manual/",
        ),
        None => Ok(path),
    }
}

impl Package {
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
