//! `doctor`: what this machine has.

use std::os::unix::fs::PermissionsExt;
use std::path::Path;

use schemars::JsonSchema;
use serde::Serialize;

use super::operation::Operation;
use crate::diagnostic::{Error, IoContext, Result};
use crate::judge::{Timekeeper, check_start, check_valgrind};
use crate::package::{Clock, MANIFEST, Package, Size};
use crate::program::{Author, Language, Prepared, Session, Toolchain};
use crate::sandbox;
use crate::statement::Typst;
use crate::store::PendingFolder;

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

/// Stands in for a package when there is none.
const EMPTY_PACKAGE: &str = r#"format = 1
task = { id = "doctor" }
limits = { time = "10s", memory = "256MiB" }
subtask = [{ points = 1, tests = [{ text = "1" }] }]
"#;

const NO_COUNTER: &str =
    "install valgrind, or give olympack hardware counters with `sysctl kernel.perf_event_paranoid=2`";

/// Compiles and runs a trivial program in each language, and on each clock. Version managers choose by `folder`.
/// Returns the compilers and the clocks.
fn try_programs(session: &Session, folder: &Path) -> Result<(Vec<Facility>, Vec<Facility>)> {
    let Session { package, languages, store, sandbox, workers, .. } = session;
    let try_it = |language: &Language| {
        session.check_compiles(language, Author::Contestant)?;
        check_start(session, &language.name, package.limits_of(None, Some(&language.name)))
    };
    let mut compilers = workers.map_quietly(languages.all(), |language| {
        let state = match Toolchain::probe(language, folder, sandbox)? {
            Prepared::Ready(found)
                if language.compiles_slowly && !package.languages.contains_key(&language.name) =>
            {
                Ok(format!("{}, at {}; not tried", found.version, found.path.display()))
            }
            Prepared::Ready(found) => match try_it(language) {
                Ok(()) => Ok(format!("{}, at {}", found.version, found.path.display())),
                Err(error) => Err(in_one_line(&error)?),
            },
            Prepared::NoCompiler(missing) => Err(format!("{}; {}", missing.message, missing.help)),
            Prepared::Rejected(error) => Err(error.0),
        };
        Ok(facility(&language.name, state))
    })?;
    let probe = store.temporary_folder()?;
    let program = probe.path().join("program");
    std::fs::write(&program, "")
        .and_then(|()| std::fs::set_permissions(&program, PermissionsExt::from_mode(0o755)))
        .on("write", &program)?;
    if sandbox::is_on_noexec(program.as_os_str()) {
        compilers.push(facility("the package", Err(sandbox::NOEXEC_CURE.to_owned())));
    }
    let working = languages.all().iter().zip(&compilers).find(|(_, compiler)| compiler.works);
    let mut clocks = Vec::new();
    for (name, clock) in [("cpu", Clock::Cpu), ("instructions", Clock::Instructions)] {
        let Ok(keeper) = Timekeeper::for_clock(clock) else {
            clocks.push(facility(name, Err(NO_COUNTER.to_owned())));
            continue;
        };
        let trial = match (&keeper, working) {
            (Timekeeper::Valgrind(valgrind), Some((language, _))) => {
                check_valgrind(session, valgrind, language, package.limits_of(None, Some(&language.name)))
            }
            _ => Ok(()),
        };
        let state = match trial {
            Ok(()) => Ok(keeper.describe().to_owned()),
            Err(error) => Err(in_one_line(&error)?),
        };
        clocks.push(facility(name, state));
    }
    Ok((compilers, clocks))
}

fn in_one_line(error: &Error) -> Result<String> {
    let fault = error.diagnostics().first().ok_or(Error::Interrupted)?;
    let parts = [&*fault.message, fault.output.lines().next().unwrap_or(""), &fault.help];
    Ok(parts.into_iter().filter(|part| !part.is_empty()).collect::<Vec<_>>().join("; "))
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
    let mut protections = Vec::from_iter(sandbox::protections().iter().map(|own| match own.works {
        true => facility(own.name, Ok(own.detail.clone())),
        false => facility(own.name, Err(format!("{}; without it, {}", own.detail, own.loss))),
    }));
    let can_confine = protections.iter().all(|protection| protection.works);

    let open = |package| Session::open(package, &operation.sandbox, &operation.workers);
    let (mut compilers, clocks) = match package.map(open).transpose()? {
        Some(session) => try_programs(&session, &session.package.root)?,
        None => {
            let (folder, place) = (PendingFolder::private()?, std::env::temp_dir());
            std::fs::write(folder.path().join(MANIFEST), EMPTY_PACKAGE).on("write in", &place)?;
            let package = Package::open(folder.path().canonicalize().on("open", &place)?)?;
            try_programs(&open(package)?, Path::new("."))?
        }
    };
    let typst = match Typst::find(&operation.sandbox) {
        Ok(typst) => typst.describe()?,
        Err(missing) => Err(missing),
    };
    let typst = typst.map_err(|fault| format!("{}; {}", fault.message, fault.help));
    compilers.push(facility("typst", typst));
    let stack = match sandbox::stack_ceiling() {
        None => Ok("as large as the memory limit".to_owned()),
        Some(bytes) if sandbox::LINKED_STACK.is_some() => Ok(format!("{} in C++, C and Rust", Size(bytes))),
        Some(bytes) => Err(format!(
            "kept to {} by `ulimit -Hs`; raise `stack` in /etc/security/limits.conf",
            Size(bytes)
        )),
    };
    protections.push(facility("stack", stack));
    Ok(Diagnosis { can_confine, compilers, clocks, protections })
}
