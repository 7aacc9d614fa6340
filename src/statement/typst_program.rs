//! Finds Typst, and runs it confined to the package and the system's fonts.

use std::ffi::OsString;
use std::fs;
use std::path::{Path, PathBuf};
use std::time::{Duration, SystemTime};

use regex::regex;
use serde::{Deserialize, Serialize};

use crate::diagnostic::{Diagnostic, Error, IoContext, Result, refuse};
use crate::program::{find_on_path, is_script, overlay, system_libraries};
use crate::sandbox::{Limits, Request, Sandbox, Streams};
use crate::store::{CACHE, Hash, Stamp, Store, parent};

pub const FONT_PATHS: &str = "TYPST_FONT_PATHS";
const OLDEST: (u32, u32) = (0, 15);
const INSTALL: &str = "put Typst 0.15 on the PATH or beside olympack: `cargo install --locked typst-cli`, or the package `typst` of conda-forge";
const PATIENCE: Duration = Duration::from_secs(120);
const MEMORY: u64 = 4 << 30;
const LARGEST_PDF: u64 = 256 << 20;
const FLAGS: &str = "--creation-timestamp 0 --diagnostic-format short --deps-format json";

pub struct Typst<'a> {
    path: PathBuf,
    pub(super) sandbox: &'a Sandbox,
}

pub(super) struct TypstJob<'a> {
    pub root: &'a Path,
    /// Further folders that links in `root` lead to.
    pub reads: Vec<PathBuf>,
    pub main: &'a str,
    /// In place of those in `root`, or beside them.
    pub files: &'a [(PathBuf, String)],
    /// With PDF/A, Typst refuses a letter that no font has, where it would otherwise print a box.
    pub is_archival: bool,
}

#[derive(Serialize, Deserialize)]
pub(super) struct Typeset {
    pub pdf: Hash,
    /// The package's files that Typst read, with none for one that was edited meanwhile.
    pub inputs: Vec<(PathBuf, Option<Hash>)>,
}

#[derive(Deserialize)]
struct Dependencies {
    inputs: Vec<PathBuf>,
}

/// Those of the user's that choose the fonts.
fn variables() -> Vec<(OsString, OsString)> {
    let names = ["HOME", FONT_PATHS, "TYPST_IGNORE_SYSTEM_FONTS", "XDG_DATA_HOME", "FONTCONFIG_FILE"];
    names.into_iter().filter_map(|name| Some((name.into(), std::env::var_os(name)?))).collect()
}

fn font_folders() -> Vec<PathBuf> {
    let system = [
        "/usr/share/fonts",
        "/usr/local/share/fonts",
        "/etc/fonts",
        "/usr/share/texmf/fonts",
        "/usr/share/fontconfig",
    ];
    let home = crate::store::home().unwrap_or_default();
    let own = [".fonts", ".local/share/fonts", ".config/fontconfig"].map(|folder| home.join(folder));
    let given = std::env::var_os(FONT_PATHS).map(|list| std::env::split_paths(&list).collect::<Vec<_>>());
    system.map(PathBuf::from).into_iter().chain(own).chain(given.unwrap_or_default()).collect()
}

/// Typst itself opens nothing outside its root, but it follows links.
fn refuse_links_outward(job: &TypstJob) -> Result<()> {
    let tops = job.reads.iter().map(PathBuf::as_path).chain([job.root]);
    let tops: Vec<PathBuf> = tops.filter_map(|top| top.canonicalize().ok()).collect();
    for top in &tops {
        for entry in walkdir::WalkDir::new(top)
            .into_iter()
            .filter_entry(|entry| entry.depth() != 1 || entry.file_name() != CACHE)
        {
            let entry = entry.on("read", top)?;
            let leads_out = |real: PathBuf| {
                tops.iter().all(|top| !real.starts_with(top) || real.starts_with(top.join(CACHE)))
            };
            if entry.path_is_symlink() && entry.path().canonicalize().is_ok_and(leads_out) {
                let message = format!(
                    "`typst` is a script, which cannot be confined, and {} is a link out of the package",
                    entry.path().display()
                );
                return refuse(message, "remove the link, or put Typst's own binary first on the PATH");
            }
        }
    }
    Ok(())
}

impl<'a> Typst<'a> {
    /// Beside our own binary, or else on the `PATH`.
    pub fn find(sandbox: &'a Sandbox) -> Result<Typst<'a>, Diagnostic> {
        // A release calls it by the first name, so as not to take the place of the user's own.
        let own = std::env::current_exe().unwrap_or_default();
        let beside = ["olympack-typst", "typst"]
            .map(|name| own.with_file_name(name))
            .into_iter()
            .find(|path| path.is_file());
        let path = beside.or_else(|| find_on_path("typst", Path::new(".")));
        let path = path
            .ok_or_else(|| Diagnostic::error("`typst` is not installed, and a PDF needs it").help(INSTALL))?;
        Ok(Typst { path, sandbox })
    }

    /// Such as "typst 0.15.1, at /usr/bin/typst", or why this one will not do.
    pub fn describe(&self) -> Result<Result<String, Diagnostic>> {
        let request = self.request(vec!["--version".into()], Path::new("."))?;
        let (words, path) = (self.sandbox.run(request, Streams::default())?.words(), self.path.display());
        let found = regex!(r"typst ([0-9]{1,5})\.([0-9]{1,5})\.[0-9]+").captures(&words);
        let version = found.as_ref().and_then(|found| found[1].parse().ok().zip(found[2].parse().ok()));
        let fault = match found.zip(version) {
            Some((found, version)) if version >= OLDEST => {
                return Ok(Ok(format!("{}, at {path}", &found[0])));
            }
            Some((found, _)) => {
                format!("{}, at {path}, is too old: a PDF needs {}.{}", &found[0], OLDEST.0, OLDEST.1)
            }
            None => format!("{path} does not say its version"),
        };
        Ok(Err(Diagnostic::error(fault).output(words).help(INSTALL)))
    }

    /// It changes with Typst and with the fonts.
    pub(super) fn identity(&self) -> Hash {
        let entries = font_folders()
            .into_iter()
            .flat_map(|top| walkdir::WalkDir::new(top).max_depth(2).sort_by_file_name());
        let folders = entries.flatten().filter(|entry| entry.file_type().is_dir());
        let fonts: Vec<_> = folders.map(|entry| Stamp::at(entry.path())).collect();
        Hash::key("typst", &(Stamp::at(&self.path), fonts, variables()))
    }

    /// It may read itself and the fonts.
    pub(super) fn request(&self, arguments: Vec<OsString>, folder: &Path) -> Result<Request> {
        let program = self.path.canonicalize().on("open", &self.path)?;
        let request =
            Request::command(&self.path, arguments, folder, Limits::new(PATIENCE, MEMORY, LARGEST_PDF));
        if is_script(&program) {
            // A wrapper may keep its parts anywhere. Like every tool, it changes nothing and has no network.
            return Ok(Request { reads: vec!["/".into()], inherits_environment: true, ..request });
        }
        let own = [parent(parent(&program)).join("lib"), program];
        let reads = own.into_iter().chain(font_folders()).map(Into::into).chain(system_libraries()).collect();
        Ok(Request { reads, bare_environment: variables(), ..request })
    }

    /// `failure` gets Typst's words, and how it ended.
    pub(super) fn typeset(
        &self,
        job: &TypstJob,
        store: &Store,
        failure: impl Fn(&str, &str) -> Vec<Diagnostic>,
    ) -> Result<Typeset> {
        let (TypstJob { root, main, files, .. }, work, began) =
            (job, store.temporary_folder()?, SystemTime::now());
        let (sources, [pdf, listing, nothing]) =
            (work.path().join("source"), ["out.pdf", "inputs", "none"].map(|name| work.path().join(name)));
        if is_script(&self.path) {
            refuse_links_outward(job)?;
        }
        overlay(root, &sources, files)?;
        let mut arguments: Vec<OsString> =
            ["compile", "--root", "."].into_iter().chain(FLAGS.split(' ')).map(Into::into).collect();
        arguments.extend(job.is_archival.then(|| "--pdf-standard=a-2b".into()));
        for (flag, path) in
            [("--deps", &listing), ("--package-path", &nothing), ("--package-cache-path", &nothing)]
        {
            arguments.extend([flag.into(), path.into()]);
        }
        arguments.extend([format!("./{main}").into(), pdf.clone().into()]);
        let mut request = self.request(arguments, &sources)?;
        request.reads.extend(job.reads.iter().map(Into::into).chain([root.into()]));
        request.writes_in = Some(work.path().into());
        let outcome = self.sandbox.run_sharing(request, Streams::default())?;
        if !outcome.succeeded() {
            // Its version is asked for only now, since that costs a run.
            self.describe()??;
            return Err(Error::Broken(failure(&outcome.words(), &outcome.end.describe())));
        }
        let read: Dependencies =
            serde_json::from_slice(&fs::read(&listing).on("read", &listing)?).on("read", &listing)?;
        let names =
            read.inputs.iter().map(|path| path_clean::clean(path.strip_prefix(&sources).unwrap_or(path)));
        let inputs = names.filter(|name| files.iter().all(|(own, _)| own != name)).map(|name| {
            let path = root.join(&name);
            let hash = store.hash_of(&path).ok();
            (name, hash.filter(|_| Stamp::at(&path).is_some_and(|stamp| stamp.changed() <= began)))
        });
        Ok(Typeset { inputs: inputs.collect(), pdf: store.keep_moved(&pdf)? })
    }
}
