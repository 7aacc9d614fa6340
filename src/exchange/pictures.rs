//! Which pictures the source of a statement uses.

use crate::store::{extension, file_name, stem};

const KINDS: [&str; 7] = ["png", "jpg", "jpeg", "gif", "svg", "pdf", "eps"];

/// LaTeX may leave out the extension.
pub fn shows(source: &str, path: &str) -> bool {
    KINDS.contains(&extension(path).as_str())
        && (source.contains(file_name(path)) || source.contains(&format!("{}}}", stem(path))))
}
