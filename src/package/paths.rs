//! Paths in `package.toml`, which stay inside the package.

use super::at::{At, PackagePath};
use super::source::Source;
use super::{ANSWERS, INPUTS};
use crate::diagnostic::Result;
use crate::store::{CACHE, normalized};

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

pub fn optional_inside(source: &Source, path: &Option<At<String>>) -> Result<Option<PackagePath>> {
    path.as_ref().map(|path| inside(source, path)).transpose()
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
