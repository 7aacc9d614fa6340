//! What `[sandbox]` gives the package's own programs, as it is on this machine.

use std::env;
use std::ffi::OsString;
use std::path::Path;
use std::time::SystemTime;

use serde::Serialize;
use walkdir::WalkDir;

use crate::package::{Package, TESTS_DATA};
use crate::sandbox::Request;
use crate::store::{CACHE, Hash, Stamp};

/// What a program says when the sandbox keeps something from it.
const SIGNS_OF_REFUSAL: [&str; 7] = [
    "ModuleNotFoundError",
    "Permission denied",
    "Access is denied",
    "Function not implemented",
    "not found",
    "KeyError",
    "AccessDenied",
];
const MOST_FILES: usize = 100_000;
const CURE: &str = "it runs in a sandbox, with no network: name the files and environment variables that it needs \
    in [sandbox], or pass --no-sandbox if you trust the package";

#[derive(Debug, Clone, Default, Serialize)]
pub struct Grants {
    reads: Vec<OsString>,
    writes: Vec<OsString>,
    environment: Vec<(OsString, OsString)>,
    /// Changes when a file in `reads` does, so that no result outlives what it was made from.
    state: Hash,
}

impl Grants {
    pub fn of(package: &Package) -> Grants {
        let full = |path: &String| match (path.strip_prefix("~/"), crate::store::home()) {
            (Some(rest), Some(home)) => home.join(rest).into(),
            _ => package.root.join(Path::new(path)).into(),
        };
        let given = &package.grants;
        let variables = given.environment.iter().filter_map(|name| Some((name.into(), env::var_os(name)?)));
        let reads: Vec<OsString> = given.reads.iter().map(full).collect();
        Grants {
            state: state_of(&reads, package),
            reads,
            writes: given.writes.iter().map(full).collect(),
            environment: variables.collect(),
        }
    }

    /// `path` is a real one.
    pub fn lets_read(&self, path: &Path) -> bool {
        let mut places =
            self.reads.iter().chain(&self.writes).filter_map(|own| Path::new(own).canonicalize().ok());
        places.any(|place| path.starts_with(place))
    }

    pub fn give_to(&self, request: &mut Request) {
        request.reads.extend(self.reads.iter().cloned());
        request.writes.extend(self.writes.iter().cloned());
        request.bare_environment.extend(self.environment.iter().cloned());
    }
}

/// Past `MOST_FILES` it is new each time, and nothing is reused.
fn state_of(places: &[OsString], package: &Package) -> Hash {
    let is_built = |path: &Path| {
        let is_own = || path.canonicalize().is_ok_and(|real| real == package.root.join(TESTS_DATA));
        path.ends_with(CACHE) || path.ends_with(".git") || (path.ends_with(TESTS_DATA) && is_own())
    };
    let walk = |place| {
        WalkDir::new(place).sort_by_file_name().into_iter().filter_entry(|entry| !is_built(entry.path()))
    };
    let files = places.iter().flat_map(walk).flatten().filter(|entry| !entry.file_type().is_dir());
    let stamps = files.map(|file| (Stamp::at(file.path()), file.into_path().into_os_string()));
    let stamps: Vec<_> = stamps.take(MOST_FILES + 1).collect();
    let moment = (stamps.len() > MOST_FILES).then(SystemTime::now);
    Hash::key("granted files", &(stamps, moment))
}

/// The cure, if the words of a program that failed suggest that the sandbox was in its way.
pub fn sandbox_cure(words: &str) -> Option<&'static str> {
    SIGNS_OF_REFUSAL.iter().any(|sign| words.contains(sign)).then_some(CURE)
}
