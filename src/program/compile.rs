//! Runs a compiler, in place for the author or confined on a private copy for anybody else.

use std::ffi::OsString;
use std::fs;
use std::path::{Path, PathBuf};
use std::time::SystemTime;

use serde::{Deserialize, Serialize};

use super::language::{Family, Language, fill};
use super::layout::Layout;
use super::toolchain::Toolchain;
use super::{Compilers, Made, Unbuilt, executable, readable, text};
use crate::diagnostic::{Diagnostic, IoContext, Result};
use crate::package::{Size, Time};
use crate::sandbox::{End, Jail, Limits, Outcome, Request, Streams};
use crate::store::{Folder, Hash, Stamp, parent};
use crate::work::Event;

pub const BINARY: &str = "program";
/// What changes a compiler's result from the user's environment.
pub const COMPILER_VARIABLES: [&str; 4] = ["CPATH", "C_INCLUDE_PATH", "CPLUS_INCLUDE_PATH", "LIBRARY_PATH"];

/// A finished compile, and every file that it read.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Product {
    /// The key under which it is remembered.
    pub step: Hash,
    pub folder: Folder,
    pub inputs: Vec<(PathBuf, Hash)>,
    /// Java's main class.
    pub main: String,
    pub is_static: bool,
    pub lacked_static_libraries: bool,
}

pub struct Job<'a> {
    pub name: &'a str,
    pub language: &'a Language,
    pub toolchain: &'a Toolchain,
    pub layout: &'a Layout,
    pub is_confined: bool,
}

impl Compilers<'_> {
    pub(super) fn recall_product(&self, key: Hash) -> Result<Option<Product>> {
        let is_same = |(path, hash): &(PathBuf, Hash)| {
            self.store.hash_of(&self.package.root.join(path)).is_ok_and(|now| now == *hash)
        };
        self.store.recall(key, |known: &Product| {
            known.inputs.iter().all(is_same) && self.store.has_folder(&known.folder)
        })
    }

    /// A product is not remembered if a file was saved while the compiler ran: it may be of the older text.
    pub(super) fn remember_product(
        &self,
        mut product: Product,
        read: Vec<PathBuf>,
        began: SystemTime,
    ) -> Result<Product> {
        let mut is_sound = true;
        for path in read {
            let full = self.package.root.join(&path);
            let hash = self.store.hash_of(&full);
            is_sound &= hash.is_ok() && Stamp::at(&full).is_some_and(|stamp| stamp.changed() <= began);
            product.inputs.extend(hash.map(|hash| (path, hash)));
        }
        if is_sound {
            self.store.steps.put(product.step, &product)?;
        }
        Ok(product)
    }

    pub(super) fn compile(&self, job: &Job) -> Result<Made<Product>> {
        let layout = job.layout;
        let hashed =
            |(name, path): &(String, PathBuf)| Ok((name.clone(), self.store.hash_of(path).on("read", path)?));
        let files = layout.files.iter().map(hashed).collect::<Result<Vec<_>>>()?;
        let variables = COMPILER_VARIABLES.map(|name| std::env::var_os(name).filter(|_| !job.is_confined));
        let shape = (&layout.sources, &layout.entry, &layout.includes, layout.is_in_place, job.is_confined);
        let limits = (!job.language.compile.is_empty()).then_some(self.package.compile_limits);
        let key =
            Hash::key("compile", &(job.language, job.toolchain.identity(), &files, shape, variables, limits));
        if let Some(product) = self.recall_product(key)? {
            return Ok(Ok(product));
        }
        let _busy = self.sandbox.share_machine();
        self.workers.send(Event::Doing(format!("compiling {}", job.name).trim_end()));
        let (work, began) = (self.store.temporary_folder()?, SystemTime::now());
        let [copy, out] = ["source", "out"].map(|part| work.path().join(part));
        fs::create_dir(&out).on("make", &out)?;
        if !layout.is_in_place {
            layout.copy_to(&copy, job.language.family)?;
        }
        let mut lacked_static_libraries = false;
        if !job.language.compile.is_empty() {
            let mut outcome = self.run_compiler(job, work.path(), &job.language.flags)?;
            let dynamic: Vec<String> =
                job.language.flags.iter().filter(|flag| *flag != "-static").cloned().collect();
            if !outcome.succeeded()
                && dynamic != job.language.flags
                && outcome.words().contains("cannot find -l")
            {
                (outcome, lacked_static_libraries) = (self.run_compiler(job, work.path(), &dynamic)?, true);
            }
            if !outcome.succeeded() {
                return self.compile_error(&outcome, work.path()).map(Err);
            }
        }
        let main = if job.language.family == Family::Java {
            executable::main_class(&out, &layout.entry)
        } else {
            Some(String::new())
        };
        let wants_binary = job.language.run.iter().any(|word| word.contains("{binary}"));
        let Some(main) = main.filter(|_| !wants_binary || out.join(BINARY).is_file()) else {
            return Ok(Err(Unbuilt::Rejected("it compiles to no program: there is no `main`".to_owned())));
        };
        let is_static = executable::is_static(&out.join(BINARY));
        let folder = self.store.keep_folder(if job.language.has_product() { &out } else { &copy })?;
        let mut read = dependencies(&fs::read_to_string(work.path().join("deps")).unwrap_or_default());
        read.retain(|path| (layout.is_in_place || path.is_absolute()) && !path.starts_with(work.path()));
        read.extend(layout.files.iter().filter(|_| layout.is_in_place).map(|(name, _)| PathBuf::from(name)));
        if !job.name.is_empty() {
            self.workers.send(Event::Did(&format!("compiled {}", job.name)));
        }
        let product =
            Product { step: key, folder, inputs: Vec::new(), main, is_static, lacked_static_libraries };
        let is_unchanged = layout.files.iter().map(hashed).collect::<Result<Vec<_>>>()? == files;
        if is_unchanged { self.remember_product(product, read, began).map(Ok) } else { Ok(Ok(product)) }
    }

    fn run_compiler(&self, job: &Job, work: &Path, flags: &[String]) -> Result<Outcome> {
        let layout = job.layout;
        let folder = if layout.is_in_place { self.package.root.clone() } else { work.join("source") };
        // Relative, since compilers cut this path at a space or a comma and would write to what is left.
        let deps = text(&work.strip_prefix(&folder).unwrap_or(Path::new("..")).join("deps"));
        let mut flags = flags.to_vec();
        let mut environment: Vec<(OsString, OsString)> = vec![("TMPDIR".into(), work.into())];
        let mut reads = readable::of_compiler(job.toolchain, job.language);
        match job.language.family {
            // Unlike `-MF`, this lists the headers of every source, not just of the last.
            Family::C => environment.push(("SUNPRO_DEPENDENCIES".into(), deps.clone().into())),
            Family::Rust => flags.push(format!("--emit=link,dep-info={deps}")),
            _ => {}
        }
        if job.language.family == Family::C && job.toolchain.version.contains("clang") {
            flags.extend(["-MD".to_owned(), format!("-MF{deps}")]);
        }
        flags.extend(layout.includes.iter().map(|folder| format!("-I{folder}")));
        if let Some(headers) = self.precompiled_headers(job, &flags)? {
            flags.insert(0, format!("-I{}", headers.display()));
            reads.push(headers.into());
        }
        if job.is_confined {
            environment.push((
                "PATH".into(),
                format!("{}:/usr/local/bin:/usr/bin:/bin", parent(&job.toolchain.path).display()).into(),
            ));
            readable::check_is_apart(&reads, self.package)?;
        }
        let safe =
            |name: &String| if name.starts_with(['-', '@']) { format!("./{name}") } else { name.clone() };
        let values: [(&str, &[String]); 7] = [
            ("compiler", &[text(&job.toolchain.path)]),
            ("flags", &flags),
            ("sources", &layout.sources.iter().map(safe).collect::<Vec<_>>()),
            ("source", &[safe(&layout.entry)]),
            ("own", &[safe(&layout.sources[0])]),
            ("binary", &[text(&work.join("out").join(BINARY))]),
            ("out", &[text(&work.join("out"))]),
        ];
        let limits = self.package.compile_limits;
        let request = Request {
            words: self.located(fill(&job.language.compile, &values)),
            environment,
            inherits_environment: !job.is_confined,
            folder: Some(folder.into()),
            limits: Limits::new(limits.time, limits.memory, limits.output),
            jail: if job.is_confined { Jail::Compiler { reads, writes: work.into() } } else { Jail::Open },
            ..Request::default()
        };
        self.sandbox.run(request, Streams::default())
    }

    /// Trouble with this machine is an error of ours, never the source's.
    pub(super) fn compile_error(&self, outcome: &Outcome, work: &Path) -> Result<Unbuilt> {
        let words = outcome.words().replace(&format!("{}/", work.join("source").display()), "");
        let free =
            rustix::fs::statvfs(work).map_or(u64::MAX, |disk| disk.f_bavail.saturating_mul(disk.f_frsize));
        if words.contains("No space left on device") && free < self.package.compile_limits.output {
            return Err(Diagnostic::error("the compiler ran out of disk space")
                .output(words)
                .help("free some and run the command again")
                .into());
        }
        let limits = self.package.compile_limits;
        let ending = match outcome.end {
            End::Exited(_) => return Ok(Unbuilt::Rejected(words)),
            End::OutOfCpuTime | End::OutOfWallTime => format!("took more than {}", Time(limits.time)),
            End::OutOfMemory(_) => format!("needed more than {} of memory", Size(limits.memory)),
            _ => outcome.end.describe(),
        };
        Ok(Unbuilt::Rejected(format!("the compiler {ending}\n{words}").trim_end().to_owned()))
    }
}

/// The prerequisites in a file of Make's rules.
pub fn dependencies(rules: &str) -> Vec<PathBuf> {
    let rules = rules.replace("\\\n", " ").replace("\\ ", "\0").replace("\\#", "#").replace("$$", "$");
    let lists =
        rules.lines().filter(|line| !line.starts_with('#')).filter_map(|line| Some(line.split_once(": ")?.1));
    let mut paths: Vec<PathBuf> = lists
        .flat_map(|list| list.split(' '))
        .filter(|word| !word.is_empty())
        .map(|word| word.replace('\0', " ").into())
        .collect();
    paths.sort();
    paths.dedup();
    paths
}
