//! Finds the files and programs that the user names on the command line.

use std::path::{Path, PathBuf};

use crate::build::solutions_named;
use crate::diagnostic::{Result, nearest, refuse, some_of};
use crate::package::Package;
use crate::store::stem;

/// A file, or else a listed solution by its short name; with the name that reports give it.
pub fn find_program(package: &Package, given: &Path) -> Result<(String, PathBuf)> {
    let name = given.to_string_lossy().into_owned();
    if let Ok(path) = find_file(package, given) {
        return Ok((name, path));
    }
    let stems = package.solutions.iter().map(|solution| stem(&solution.path));
    let (message, help) = match solutions_named(package, std::slice::from_ref(&name)).as_deref() {
        Ok([solution]) => return Ok((solution.path.value.clone(), package.require(&solution.path)?)),
        Ok(several) => {
            let paths = some_of(several.iter().map(|solution| &solution.path.value), 6);
            (format!("`{name}` names several solutions"), format!("choose one of {paths}"))
        }
        Err(_) => {
            let near = nearest(stem(&name), stems).map(|near| format!("did you mean the solution `{near}`?"));
            (format!("{name} does not exist"), near.unwrap_or_else(|| "check the path".to_owned()))
        }
    };
    refuse(message, help)
}

/// A path as given or, if nothing is there, in the package.
pub fn find_file(package: &Package, given: &Path) -> Result<PathBuf> {
    match [given.to_owned(), package.root.join(given)].into_iter().find(|path| path.exists()) {
        Some(path) => Ok(path),
        None => refuse(format!("{} does not exist", given.display()), "check the path"),
    }
}
