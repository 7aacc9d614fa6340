//! What `[sandbox]` gives the package's own programs, as it is on this machine.

use std::env;
use std::ffi::OsString;
use std::path::Path;

use serde::Serialize;

use crate::package::Package;
use crate::sandbox::Request;

/// What a program says when the sandbox keeps something from it.
const SIGNS_OF_REFUSAL: [&str; 6] = [
    "Permission denied",
    "Access is denied",
    "Function not implemented",
    "not found",
    "KeyError",
    "AccessDenied",
];
const CURE: &str = "it runs in a sandbox, with no network: name the files and environment variables that it needs \
    in [sandbox], or pass --no-sandbox if you trust the package";

#[derive(Debug, Clone, Default, Serialize)]
pub struct Grants {
    reads: Vec<OsString>,
    writes: Vec<OsString>,
    environment: Vec<(OsString, OsString)>,
}

impl Grants {
    pub fn of(package: &Package) -> Grants {
        let full = |path: &String| match (path.strip_prefix("~/"), crate::store::home()) {
            (Some(rest), Some(home)) => home.join(rest).into(),
            _ => package.root.join(Path::new(path)).into(),
        };
        let given = &package.grants;
        let variables = given.environment.iter().filter_map(|name| Some((name.into(), env::var_os(name)?)));
        Grants {
            reads: given.reads.iter().map(full).collect(),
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

/// The cure, if the words of a program that failed suggest that the sandbox was in its way.
pub fn sandbox_cure(words: &str) -> Option<&'static str> {
    SIGNS_OF_REFUSAL.iter().any(|sign| words.contains(sign)).then_some(CURE)
}
