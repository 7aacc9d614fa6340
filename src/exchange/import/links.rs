//! The links that lead out of a folder, and may still be followed.

use std::path::{Path, PathBuf};

use super::languages::is_header;
use crate::store::{Tree, extension, home, parent};

/// A folder in a collection of tasks may link to a header or a Python module that they share, such as `testlib.h`.
pub fn follow_to_shared_modules(tree: &mut Tree, source: &Path) {
    let Some(source) = source.canonicalize().ok().filter(|source| source.is_dir()) else { return };
    tree.links.retain(|(name, target)| {
        let is_shared = |real: &PathBuf| {
            let real_name = real.to_string_lossy();
            let is_beside = is_header(&real_name) && real.starts_with(parent(&source));
            let is_module = is_header(&real_name) || extension(&real_name) == "py";
            let is_named_so =
                Path::new(target).is_relative() && real.file_name() == Path::new(name).file_name();
            real.is_file() && (is_beside || (is_module && is_named_so && is_in_collection(real, &source)))
        };
        let real = source.join(name).canonicalize().ok().filter(is_shared);
        real.map(|real| tree.files.insert(name.clone(), real)).is_none()
    });
}

/// Whether a file lies directly in a folder above the package, or in the package's git checkout. A stranger's link
/// must not reach the user's own files, so the home folder and those above it are no collection.
fn is_in_collection(file: &Path, package: &Path) -> bool {
    let home = home().and_then(|home| home.canonicalize().ok()).unwrap_or_else(|| PathBuf::from("/"));
    let mut above = package.ancestors().take_while(|folder| !home.starts_with(folder));
    above.any(|folder| parent(file) == folder || (file.starts_with(folder) && folder.join(".git").exists()))
}
