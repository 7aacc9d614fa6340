//! Builds one of the author's programs that is a Cargo package.

use std::env;
use std::ffi::OsString;
use std::fs::{self, File};
use std::io::{BufRead, BufReader, Seek};
use std::path::{Path, PathBuf};
use std::time::{Duration, SystemTime};

use rustix::fd::AsFd;
use serde::Deserialize;

use super::error::Failure;
use super::grants::Grants;
use super::job::CompileJob;
use super::product::{BINARY, Product, compile_failure, dependencies, report_warnings};
use super::readable;
use super::session::Session;
use super::toolchain::{Toolchain, find_on_path, home_of_tool};
use crate::diagnostic::{Diagnostic, IoContext, Result, some_of};
use crate::sandbox::{Jail, Limits, Outcome, Output, Request, Streams};
use crate::store::{Hash, relative_to};
use crate::work::{Event, lock};

/// It may have to download and build its dependencies.
const PATIENCE: Duration = Duration::from_secs(20 * 60);
const VARIABLES: [&str; 4] =
    ["RUSTFLAGS", "CARGO_ENCODED_RUSTFLAGS", "CARGO_BUILD_RUSTFLAGS", "CARGO_BUILD_TARGET"];

#[derive(Deserialize)]
struct Artifact {
    package_id: String,
    manifest_path: PathBuf,
    target: CargoTarget,
    executable: Option<PathBuf>,
}

#[derive(Deserialize)]
struct CargoTarget {
    name: String,
}

/// Cargo, as it is started for the package in `folder`.
struct Cargo<'a> {
    session: &'a Session,
    program: PathBuf,
    rustc: &'a Toolchain,
    folder: &'a Path,
    target: PathBuf,
}

pub fn product(session: &Session, job: &CompileJob, folder: &Path) -> Result<Product, Failure> {
    let settings: Vec<Option<Hash>> =
        folder.ancestors().flat_map(settings_in).map(|path| session.store.hash_of(&path).ok()).collect();
    let binaries = folder.join("src/bin").read_dir().into_iter().flatten().count();
    let shape = (job.recipe.name, job.recipe.binary, binaries, folder.join("build.rs").exists());
    let reach = (Grants::of(&session.package), session.sandbox.confines());
    let tools = (job.toolchain.identity(), settings, VARIABLES.map(env::var_os));
    let key = Hash::key("cargo", &(shape, tools, reach));
    let _turn = lock(&session.compilers.cargo_turn);
    let is_current = |product: &Product| product.is_current(&session.package.root, &session.store);
    session.store.steps().get_or_compute_if(key, is_current, || build(session, job, folder, key))
}

fn build(session: &Session, job: &CompileJob, folder: &Path, key: Hash) -> Result<Product, Failure> {
    let (name, rustc, root) = (job.recipe.name, job.toolchain, &session.package.root);
    // rustup's proxy cannot run confined.
    let beside = Some(rustc.path.with_file_name("cargo")).filter(|path| path.is_file());
    let Some(program) = find_on_path("cargo", folder).map(|found| beside.unwrap_or(found)) else {
        let message = format!("`cargo` is not installed, and {name} needs it");
        return Err(Failure::NoCompiler(Diagnostic::error(message).help("install Rust's toolchain")));
    };
    let _busy = session.sandbox.share_machine();
    session.workers.send(Event::Doing(&format!("compiling {name}")));
    let began = SystemTime::now();
    let cargo = Cargo { session, program, rustc, folder, target: cargo_target(session, rustc)? };
    cargo.fetch()?;
    let (outcome, artifacts) = cargo.build()?;
    if !outcome.succeeded() {
        return Err(compile_failure(&outcome, session.store.folder(), session.package.compile_limits, false));
    }
    report_warnings(&session.workers, name, &outcome, session.store.folder());
    let binary = choose_binary(&artifacts, job.recipe.binary)?;
    let work = session.store.temporary_folder()?;
    fs::copy(binary, work.path().join(BINARY)).on("copy", binary)?;
    let mut product =
        Product { step: key, folder: session.store.keep_folder(work.path())?, ..Product::default() };

    let listing = binary.with_extension("d");
    let mut read = dependencies(&fs::read_to_string(&listing).on("read", &listing)?);
    read.extend(artifacts.iter().filter(|made| is_local(made)).map(|made| made.manifest_path.clone()));
    read.retain(|path| !path.starts_with(session.store.folder()));
    let relative = |path: &Path| relative_to(path, root).to_owned();
    product.add_inputs(read.iter().map(|path| relative(path)).collect(), began, root, &session.store);
    // Cargo may write the lock file itself, which is no sign of an edit during the build.
    let mut locks = folder.ancestors().map(|folder| folder.join("Cargo.lock"));
    product.inputs.extend(locks.find_map(|path| Some((relative(&path), session.store.hash_of(&path).ok()?))));
    product.note_sources(&[]);
    session.workers.send(Event::Did(&format!("compiled {name}")));
    Ok(product)
}

impl Cargo<'_> {
    fn build(&self) -> Result<(Outcome, Vec<Artifact>)> {
        let Cargo { session, folder, target, .. } = self;
        let run = |arguments: &[&str], output: &File| {
            let options = ["--release", "--quiet", "--color", "never", "--offline", "--target-dir"];
            let mut request = self.request(arguments.iter().chain(&options), folder);
            request.words.push(target.into());
            let streams = Streams { output: Output::Copied(output.as_fd()), ..Streams::default() };
            session.sandbox.run(request, streams)
        };
        let mut messages = session.store.temporary_file()?;
        // Cargo goes by times, and so would miss a file that was replaced with an older one.
        let locals = target.join(format!("local-{}", Hash::of_path(folder)));
        for package in fs::read_to_string(&locals).unwrap_or_default().lines() {
            run(&["clean", "--package", package], messages.as_file())?;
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

    /// Build scripts and macros are code like any other, so Cargo is confined, and gets no key to a registry.
    fn request(&self, words: impl IntoIterator<Item = impl Into<OsString>>, folder: &Path) -> Request {
        let Cargo { session, program, rustc, target, .. } = self;
        let home = home_of_tool("CARGO_HOME", ".cargo");
        let of_user = ["registry", "git", "config.toml", "config"].map(|part| home.join(part));
        let own = [program.clone(), session.package.root.clone(), "/etc/ssl".into()];
        let paths =
            folder.ancestors().flat_map(settings_in).chain(of_user).chain(own).chain(rustc.reads.clone());
        let variables = VARIABLES.iter().filter_map(|name| Some((name.into(), env::var_os(name)?)));
        let mut request = Request {
            reads: paths.map(Into::into).chain(super::system::commands()).collect(),
            writes_in: Some(target.into()),
            bare_environment: variables.chain([("CARGO_HOME".into(), home.into())]).collect(),
            environment: vec![("RUSTC".into(), rustc.path.clone().into())],
            ..Request::command(program, words, folder, Limits::new(PATIENCE, 1 << 40, 1 << 30))
        };
        readable::add_library_path(&session.package, &mut request.reads, &mut request.bare_environment);
        Grants::of(&session.package).give_to(&mut request);
        request
    }

    /// Downloads what is missing and writes `Cargo.lock`. That needs the network, and so runs outside the sandbox; but
    /// from a folder where the package's own settings, which can name programs, are not read.
    fn fetch(&self) -> Result<()> {
        let Cargo { session, rustc, folder, .. } = self;
        let look = self.request(["fetch", "--frozen", "--quiet"], folder);
        if rustc.path.starts_with(&session.package.root)
            || session.sandbox.run(look, Streams::default())?.succeeded()
        {
            return Ok(());
        }
        let words = ["fetch".into(), "--quiet".into(), "--manifest-path".into(), folder.join("Cargo.toml")];
        let request =
            Request { jail: Jail::Open, inherits_environment: true, ..self.request(words, Path::new("/")) };
        // If it fails, the build says what is missing.
        session.sandbox.run(request, Streams::default()).map(drop)
    }
}

/// One for each compiler and place of the package; the others are of no more use.
fn cargo_target(session: &Session, rustc: &Toolchain) -> Result<PathBuf> {
    let all = session.store.folder().join("cargo");
    let own = all
        .join(&Hash::key("target", &(rustc.identity(), session.package.root.as_os_str())).to_string()[..16]);
    for old in all.read_dir().into_iter().flatten().flatten().filter(|entry| entry.path() != own) {
        fs::remove_dir_all(old.path()).on("remove", &old.path())?;
    }
    fs::create_dir_all(&own).on("make", &own)?;
    Ok(own)
}

fn settings_in(folder: &Path) -> [PathBuf; 3] {
    ["Cargo.toml", ".cargo/config.toml", ".cargo/config"].map(|file| folder.join(file))
}

fn is_local(artifact: &Artifact) -> bool {
    artifact.package_id.contains("path+file:")
}

fn choose_binary<'a>(artifacts: &'a [Artifact], wanted: &str) -> Result<&'a PathBuf, Failure> {
    let binaries: Vec<(&str, &PathBuf)> = artifacts
        .iter()
        .filter_map(|made| Some((made.target.name.as_str(), made.executable.as_ref()?)))
        .collect();
    if let Some((_, binary)) = binaries.iter().find(|(name, _)| binaries.len() == 1 || *name == wanted) {
        return Ok(binary);
    }
    let names = some_of(binaries.iter().map(|(name, _)| name), 20);
    let message = format!("the Cargo package must have one binary, or one named `{wanted}`; it has: {names}");
    Err(Failure::rejected(message))
}

/// A stranger's Cargo package is compiled as its `src/main.rs` alone, with these flags, since Cargo would run its code.
pub fn flags_of_plain_package(folder: &Path) -> Result<Vec<String>, Failure> {
    let manifest =
        crate::text::read(&folder.join("Cargo.toml")).ok().and_then(|text| text.parse::<toml::Table>().ok());
    let has_dependencies = |manifest: &toml::Table| {
        manifest.get("dependencies").and_then(toml::Value::as_table).is_some_and(|table| !table.is_empty())
    };
    let is_plain = !folder.join("build.rs").exists() && folder.join("src/main.rs").is_file();
    let Some(manifest) = manifest.filter(|manifest| is_plain && !has_dependencies(manifest)) else {
        return Err(Failure::rejected(
            "a Cargo package that package.toml does not list must be a src/main.rs with no dependencies and no build script; \
             list it as a [[solution]], or grade its binary",
        ));
    };
    let edition =
        manifest.get("package").and_then(|package| package.get("edition")?.as_str()).unwrap_or("2015");
    Ok(vec!["-O".to_owned(), format!("--edition={edition}")])
}
