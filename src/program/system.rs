//! The system's own folders, which any confined program may read.

use std::collections::BTreeSet;
use std::ffi::OsString;
use std::path::Path;
use std::sync::LazyLock;

const LIBRARIES: [&str; 8] = [
    "/lib",
    "/lib64",
    "/usr/lib",
    "/usr/lib64",
    "/usr/local/lib",
    "/etc/ld.so.cache",
    "/nix/store",
    "/gnu/store",
];

pub const COMPILER_PARTS: [&str; 9] = [
    "/bin",
    "/usr/bin",
    "/usr/libexec",
    "/usr/include",
    "/usr/share",
    "/usr/local/bin",
    "/usr/local/include",
    "/usr/local/libexec",
    "/etc/ld.so.conf.d",
];

/// Those that exist, sorted and each once.
fn real_paths(paths: &[&str]) -> Vec<OsString> {
    let real = paths.iter().filter_map(|path| Path::new(path).canonicalize().ok());
    Vec::from_iter(real.map(OsString::from).collect::<BTreeSet<_>>())
}

pub fn libraries() -> Vec<OsString> {
    real_paths(&LIBRARIES)
}

/// What the system's own programs need, such as those that a script starts.
pub fn commands() -> Vec<OsString> {
    static ALL: LazyLock<Vec<OsString>> =
        LazyLock::new(|| real_paths(&[&COMPILER_PARTS[..], &LIBRARIES].concat()));
    ALL.clone()
}
