//! Has Typst make a PDF, confined to the package and the system's fonts.

use std::ffi::OsString;
use std::fs;
use std::path::{Path, PathBuf};
use std::time::{Duration, SystemTime};

use serde::{Deserialize, Serialize};
use unicode_script::{Script, UnicodeScript};

use super::compose::{SourceKind, Statement};
use super::literals::{BUILT_IN_TEMPLATE, MAIN, VALUES};
use crate::diagnostic::{Diagnostic, Error, IoContext, Result};
use crate::program::{find_on_path, overlay, system_libraries};
use crate::sandbox::{Limits, Request, Sandbox, Streams};
use crate::store::{Hash, Stamp, Store, parent};
use crate::work::{Event, Workers};

pub const TEMPLATE: &str = include_str!("template.typ");
const PATIENCE: Duration = Duration::from_secs(120);
const MEMORY: u64 = 4 << 30;
const LARGEST_PDF: u64 = 256 << 20;
const FLAGS: &str = "--creation-timestamp 0 --diagnostic-format short --deps-format json";
const NO_FONT: &str = "could not be displayed";
const FONT_PATHS: &str = "TYPST_FONT_PATHS";

pub struct Typst<'a> {
    path: PathBuf,
    sandbox: &'a Sandbox,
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
    inputs: Vec<(PathBuf, Option<Hash>)>,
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

impl<'a> Typst<'a> {
    /// Beside our own binary, or else on the `PATH`.
    pub fn find(sandbox: &'a Sandbox) -> Result<Typst<'a>, Diagnostic> {
        // A release calls it by the first name, so as not to take the place of the user's own.
        let own = std::env::current_exe().unwrap_or_default();
        let beside = ["olympack-typst", "typst"]
            .map(|name| own.with_file_name(name))
            .into_iter()
            .find(|path| path.is_file());
        let path = beside.or_else(|| find_on_path("typst", Path::new("."))).ok_or_else(|| {
            Diagnostic::error("`typst` is not installed, and a PDF needs it").help(
                "put Typst 0.15 on the PATH or beside olympack: `cargo install --locked typst-cli`, or the package `typst` of conda-forge",
            )
        })?;
        Ok(Typst { path, sandbox })
    }

    /// Such as "typst 0.15.1, at /usr/bin/typst".
    pub fn describe(&self) -> Result<String> {
        let request = self.request(vec!["--version".into()], Path::new("."))?;
        Ok(format!("{}, at {}", self.sandbox.run(request, Streams::default())?.words(), self.path.display()))
    }

    /// It may read itself and the fonts.
    fn request(&self, arguments: Vec<OsString>, folder: &Path) -> Result<Request> {
        let program = self.path.canonicalize().on("open", &self.path)?;
        let own = [parent(parent(&program)).join("lib"), program];
        Ok(Request {
            reads: own.into_iter().chain(font_folders()).map(Into::into).chain(system_libraries()).collect(),
            bare_environment: variables(),
            ..Request::command(&self.path, arguments, folder, Limits::new(PATIENCE, MEMORY, LARGEST_PDF))
        })
    }

    /// The PDF, in the store.
    pub fn pdf(&self, statement: &Statement, store: &Store, workers: &Workers) -> Result<Hash> {
        let (package, source) = (statement.package, &statement.document.path);
        let mut files =
            vec![(VALUES.into(), statement.typst_values()), (BUILT_IN_TEMPLATE.into(), TEMPLATE.to_owned())];
        let main =
            if SourceKind::of(statement.document) == SourceKind::Typst { source.as_str() } else { MAIN };
        if main == MAIN {
            files.push((MAIN.into(), statement.typst_main()));
        }
        // Typst reads only UTF-8.
        for path in package.texts.template.iter().chain((main != MAIN).then_some(source)) {
            let full = package.require(path)?;
            files.push((PathBuf::from(path.as_str()), crate::text::read(&full).on("read", &full)?));
        }
        let fonts: Vec<_> = font_folders()
            .iter()
            .flat_map(|top| walkdir::WalkDir::new(top).max_depth(2).sort_by_file_name())
            .flatten()
            .filter(|entry| entry.file_type().is_dir())
            .map(|entry| Stamp::at(entry.path()))
            .collect();
        let key = Hash::key("pdf", &(Stamp::at(&self.path), fonts, variables(), main, &files));
        let is_current = |typeset: &Typeset| {
            let is_same = |(path, hash): &(PathBuf, Option<Hash>)| {
                hash.is_some() && store.hash_of(&package.root.join(path)).ok() == *hash
            };
            typeset.inputs.iter().all(is_same) && store.has(typeset.pdf)
        };
        let typeset = store.steps().get_or_compute_if(key, is_current, || {
            workers.send(Event::Doing(&format!("typesetting {}", source.value)));
            let job =
                TypstJob { root: &package.root, reads: Vec::new(), main, files: &files, is_archival: true };
            let typeset = self.typeset(&job, store, |words, ending| failure(statement, words, ending))?;
            workers.send(Event::Did(&format!("typeset {}", source.value)));
            Ok::<_, Error>(typeset)
        })?;
        Ok(typeset.pdf)
    }

    /// `failure` gets Typst's words, and how it ended.
    pub(super) fn typeset(
        &self,
        job: &TypstJob,
        store: &Store,
        failure: impl Fn(&str, &str) -> Diagnostic,
    ) -> Result<Typeset> {
        let (TypstJob { root, main, files, .. }, work, began) =
            (job, store.temporary_folder()?, SystemTime::now());
        let (sources, [pdf, listing, nothing]) =
            (work.path().join("source"), ["out.pdf", "inputs", "none"].map(|name| work.path().join(name)));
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
            return Err(failure(&outcome.words(), &outcome.end.describe()).into());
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

fn failure(statement: &Statement, words: &str, ending: &str) -> Diagnostic {
    let source = &statement.document.path;
    let letters = words
        .lines()
        .filter(|line| line.contains(NO_FONT))
        .flat_map(str::chars)
        .filter(|letter| !letter.is_ascii());
    let error = match letters.min_by_key(|letter| matches!(letter.script(), Script::Common | Script::Inherited)) {
        Some(letter) => {
            let script = match letter.script() {
                Script::Han => "the Han script (Chinese)".to_owned(),
                Script::Common | Script::Inherited | Script::Unknown => "a sign".to_owned(),
                other => format!("the {} script", other.full_name()),
            };
            Diagnostic::error(format!("no font here has {script}, which {} uses: `{letter}`", source.value))
                .help(format!("install one, such as a Noto font, or name its folder in {FONT_PATHS}"))
        }
        None => Diagnostic::error(format!("Typst could not set {}: it {ending}", source.value))
            .output(words)
            .help("correct that; Typst must be 0.15 or later, and gets no packages and no file outside this one"),
    };
    error.at(statement.package.source.place(&source.span))
}
