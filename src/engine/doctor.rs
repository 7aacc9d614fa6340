//! `doctor`: what this machine has.

use std::path::{Path, PathBuf};

use schemars::JsonSchema;
use serde::Serialize;

use super::operation::Operation;
use crate::diagnostic::Result;
use crate::judge::Timekeeper;
use crate::package::{Clock, Package, Size};
use crate::program::{Languages, Prepared, Toolchains};
use crate::sandbox;

#[derive(Clone, Serialize, JsonSchema)]
pub struct Facility {
    pub name: String,
    pub works: bool,
    /// Its version, or what would make it work.
    pub detail: String,
}

#[derive(Clone, Serialize, JsonSchema)]
pub struct Diagnosis {
    pub can_confine: bool,
    pub compilers: Vec<Facility>,
    pub clocks: Vec<Facility>,
    pub protections: Vec<Facility>,
}

fn facility(name: &str, state: Result<String, String>) -> Facility {
    Facility { name: name.to_owned(), works: state.is_ok(), detail: state.unwrap_or_else(|lack| lack) }
}

/// With the languages of the package in `folder`, or of the nearest one if there is any.
pub fn doctor(operation: &Operation, folder: Option<&Path>) -> Result<Diagnosis> {
    let package = match Package::find(folder) {
        Ok(root) => Some(Package::open(root)?),
        Err(error) if folder.is_some() => return Err(error),
        Err(_) => None,
    };
    let languages = package.as_ref().map_or_else(|| Ok(Languages::built_in()), Languages::of)?;
    let root = package.map_or(PathBuf::from("."), |package| package.root);
    let compilers = operation.workers.map_quietly(languages.all(), |language| {
        let state = match Toolchains::new(&root, &operation.sandbox, None).get(language)? {
            Prepared::Ready(found) => Ok(format!("{}, at {}", found.version, found.path.display())),
            Prepared::NoCompiler(missing) => Err(missing.message),
            Prepared::Rejected(error) => Err(error.0),
        };
        Ok(facility(&language.name, state))
    })?;
    let clocks = [("cpu", Clock::Cpu), ("instructions", Clock::Instructions)].map(|(name, clock)| {
        let keeper = Timekeeper::for_clock(clock).map(|keeper| keeper.describe().to_owned());
        facility(name, keeper.map_err(|_| "needs hardware counters or valgrind".to_owned()))
    });
    let needed = sandbox::protections().into_iter();
    let mut protections: Vec<Facility> = needed
        .map(|feature| Facility {
            name: feature.name.to_owned(),
            works: feature.works,
            detail: feature.detail,
        })
        .collect();
    let can_confine = protections.iter().all(|protection| protection.works);
    let stack = match sandbox::stack_ceiling() {
        None => Ok("as large as the memory limit".to_owned()),
        Some(bytes) => Err(format!("kept to {} by `ulimit -Hs`", Size(bytes))),
    };
    protections.push(facility("stack", stack));
    Ok(Diagnosis { can_confine, compilers, clocks: clocks.into(), protections })
}
