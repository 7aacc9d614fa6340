//! Builds one of the author's programs that is a Cargo package.

use std::fs::{self, File};
use std::io::{BufRead, BufReader, Seek};
use std::os::fd::AsFd;
use std::path::{Path, PathBuf};
use std::time::{Duration, SystemTime};

use serde::Deserialize;

use super::compile::{BINARY, Product, dependencies};
use super::toolchain::{Toolchain, find_on_path};
use super::{Compilers, Made, Unbuilt};
use crate::diagnostic::{Diagnostic, IoContext, Result};
use crate::sandbox::{Limits, Outcome, Output, Request, Streams};
use crate::store::Hash;
use crate::work::{Event, lock};

/// It may have to download and build its dependencies.
const PATIENCE: Duration = Duration::from_secs(20 * 60);
const VARIABLES: [&str; 4] =
    ["RUSTFLAGS", "CARGO_ENCODED_RUSTFLAGS", "CARGO_BUILD_RUSTFLAGS", "CARGO_BUILD_TARGET"];

#[derive(Deserialize)]
struct Artifact {
    package_id: String,
    manifest_path: PathBuf,
    target: Target,
    executable: Option<PathBuf>,
}

#[derive(Deserialize)]
struct Target {
    name: String,
}

impl Compilers<'_> {
    /// `wanted` chooses among several binaries.
    pub(super) fn build_cargo(
        &self,
        name: &str,
        folder: &Path,
        wanted: &str,
        rustc: &Toolchain,
    ) -> Result<Made<Product>> {
        let settings = folder.ancestors().flat_map(|folder| {
            ["Cargo.toml", ".cargo/config.toml", ".cargo/config"].map(|file| folder.join(file))
        });
        let settings: Vec<Option<Hash>> = settings.map(|path| self.store.hash_of(&path).ok()).collect();
        let binaries = folder.join("src/bin").read_dir().into_iter().flatten().count();
        let shape = (name, wanted, binaries, folder.join("build.rs").exists());
        let key = Hash::key("cargo", &(shape, rustc.identity(), settings, VARIABLES.map(std::env::var_os)));
        let _one_at_a_time = lock(&self.cargo);
        if let Some(product) = self.recall_product(key)? {
            return Ok(Ok(product));
        }
        let Some(cargo) = find_on_path("cargo", folder) else {
            return Ok(Err(Unbuilt::NoCompiler(
                Diagnostic::error(format!("`cargo` is not installed, and {name} needs it"))
                    .help("install Rust's toolchain"),
            )));
        };
        let _busy = self.sandbox.share_machine();
        self.workers.send(Event::Doing(&format!("compiling {name}")));
        let began = SystemTime::now();
        let (outcome, artifacts) = self.run_cargo(&cargo, folder, rustc)?;
        if !outcome.succeeded() {
            return self.compile_error(&outcome, &self.store.folder).map(Err);
        }
        let binaries: Vec<(&str, &PathBuf)> = artifacts
            .iter()
            .filter_map(|made| Some((made.target.name.as_str(), made.executable.as_ref()?)))
            .collect();
        let Some((_, binary)) = binaries.iter().find(|(name, _)| binaries.len() == 1 || *name == wanted)
        else {
            let names = binaries.iter().map(|(name, _)| *name).collect::<Vec<_>>().join(", ");
            return Ok(Err(Unbuilt::Rejected(format!(
                "the Cargo package must have one binary, or one named `{wanted}`; it has: {names}"
            ))));
        };
        let work = self.store.temporary_folder()?;
        fs::copy(binary, work.path().join(BINARY)).on("copy", binary)?;
        let listing = binary.with_extension("d");
        let mut read = dependencies(&fs::read_to_string(&listing).on("read", &listing)?);
        read.extend(artifacts.iter().filter(|made| is_local(made)).map(|made| made.manifest_path.clone()));
        read.retain(|path| !path.starts_with(&self.store.folder));
        // Relative, so that a copy of the package looks at its own files.
        let inside = |path: &Path| path.strip_prefix(&self.package.root).unwrap_or(path).to_owned();
        // Cargo may write the lock file itself, which is no sign of an edit during the build.
        let locks = folder
            .ancestors()
            .map(|folder| folder.join("Cargo.lock"))
            .filter_map(|path| Some((inside(&path), self.store.hash_of(&path).ok()?)));
        let stored = self.store.keep_folder(work.path())?;
        let product = Product {
            step: key,
            folder: stored,
            inputs: locks.take(1).collect(),
            main: String::new(),
            is_static: false,
            lacked_static_libraries: false,
        };
        self.workers.send(Event::Did(&format!("compiled {name}")));
        self.remember_product(product, read.iter().map(|path| inside(path)).collect(), began).map(Ok)
    }

    fn run_cargo(&self, cargo: &Path, folder: &Path, rustc: &Toolchain) -> Result<(Outcome, Vec<Artifact>)> {
        let target = self.cargo_target(rustc)?;
        let run = |arguments: &[&str], output: &File| {
            let words = arguments.iter().chain(&["--release", "--quiet", "--color", "never", "--target-dir"]);
            let mut request = Request::trusted(cargo, words, folder, Limits::new(PATIENCE, 1 << 40, 1 << 30));
            request.words.push(target.clone().into());
            request.environment.push(("RUSTC".into(), rustc.path.clone().into()));
            self.sandbox
                .run(request, Streams { output: Output::Copied(output.as_fd()), ..Streams::default() })
        };
        let mut messages = self.store.temporary_file()?;
        // Cargo goes by times, and so would miss a file that was replaced with an older one.
        let locals = target.join(format!("local-{}", Hash::of_path(folder)));
        for package in fs::read_to_string(&locals).unwrap_or_default().lines() {
            run(&["clean", "--offline", "--package", package], messages.as_file())?;
        }
        let outcome = run(&["build", "--message-format", "json-render-diagnostics"], messages.as_file())?;
        messages.rewind().on("read", messages.path())?;
        let lines = BufReader::new(messages.as_file()).lines().map_while(Result::ok);
        let artifacts: Vec<Artifact> = lines.filter_map(|line| serde_json::from_str(&line).ok()).collect();
        let mut packages: Vec<&str> =
            artifacts.iter().filter(|made| is_local(made)).map(|made| made.package_id.as_str()).collect();
        packages.sort_unstable();
        packages.dedup();
        fs::write(&locals, packages.join("\n")).on("write", &locals)?;
        Ok((outcome, artifacts))
    }

    /// One for each compiler and place of the package; the others are of no more use.
    fn cargo_target(&self, rustc: &Toolchain) -> Result<PathBuf> {
        let all = self.store.folder.join("cargo");
        let own = all
            .join(&Hash::key("target", &(rustc.identity(), self.package.root.as_os_str())).to_string()[..16]);
        for old in all.read_dir().into_iter().flatten().flatten().filter(|entry| entry.path() != own) {
            fs::remove_dir_all(old.path()).on("remove", &old.path())?;
        }
        fs::create_dir_all(&own).on("make", &own)?;
        Ok(own)
    }
}

fn is_local(artifact: &Artifact) -> bool {
    artifact.package_id.contains("path+file:")
}

/// A stranger's Cargo package is compiled as its `src/main.rs` alone, since Cargo would run its code.
pub fn edition_of_plain_package(folder: &Path) -> Made<String> {
    let manifest =
        fs::read_to_string(folder.join("Cargo.toml")).ok().and_then(|text| text.parse::<toml::Table>().ok());
    let has_dependencies = |manifest: &toml::Table| {
        manifest.get("dependencies").and_then(toml::Value::as_table).is_some_and(|table| !table.is_empty())
    };
    match manifest {
        Some(manifest) if !has_dependencies(&manifest) && !folder.join("build.rs").exists() && folder.join("src/main.rs").is_file() => {
            Ok(manifest.get("package").and_then(|package| package.get("edition")?.as_str()).unwrap_or("2015").to_owned())
        }
        _ => Err(Unbuilt::Rejected(
            "a Cargo package that package.toml does not list must be a src/main.rs with no dependencies and no build script; \
             list it as a [[solution]], or grade its binary"
                .to_owned(),
        )),
    }
}
