//! Paths as text with forward slashes, as packages and archives write them.

use std::path::Path;

pub fn file_name(path: &str) -> &str {
    path.rsplit('/').next().unwrap_or(path)
}

/// With its slash, if there is one.
pub fn folder_of(path: &str) -> &str {
    &path[..path.len() - file_name(path).len()]
}

/// The file's name without its extension.
pub fn stem(path: &str) -> &str {
    file_name(path).rsplit_once('.').map_or(file_name(path), |(stem, _)| stem)
}

/// In lower case; empty if there is none.
pub fn extension(path: &str) -> String {
    file_name(path).rsplit_once('.').map_or(String::new(), |(_, extension)| extension.to_lowercase())
}

/// Without `.` and `..`, and empty for the top itself. None if it is absolute or climbs out.
pub fn normalized(path: &str) -> Option<String> {
    let clean = path_clean::clean(path);
    if clean.is_absolute() || clean.starts_with("..") {
        return None;
    }
    Some(clean.strip_prefix(".").unwrap_or(&clean).to_string_lossy().into_owned())
}

/// The first of `candidate(1)`, `candidate(2)` and so on that is free.
pub fn first_free(candidate: impl Fn(usize) -> String, is_free: impl Fn(&str) -> bool) -> String {
    (1..).map(candidate).find(|name| is_free(name)).unwrap_or_default()
}

pub fn is_archive(path: &str) -> bool {
    [".zip", ".tgz", ".tar.gz"].iter().any(|end| path.ends_with(end))
}

pub fn parent(path: &Path) -> &Path {
    path.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// A path that is not under `base` stays as it is.
pub fn relative_to<'a>(path: &'a Path, base: &Path) -> &'a Path {
    path.strip_prefix(base).unwrap_or(path)
}

pub const FILES: &str = "files";
pub const FOLDERS: &str = "programs";
