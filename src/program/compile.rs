//! Runs a compiler, in place for the author or confined on a private copy for anybody else.

use std::path::{Path, PathBuf};
use std::time::SystemTime;
use std::{env, fs};

use super::error::Failure;
use super::family::CompilerCall;
use super::job::{COMPILER_VARIABLES, Job};
use super::language::fill;
use super::layout::{Layout, path_text};
use super::precompiled::PrecompiledHeaders;
use super::product::{BINARY, NO_MAIN, Product, compile_failure, dependencies};
use super::toolchain::located;
use crate::diagnostic::{IoContext, Result};
use crate::package::Package;
use crate::sandbox;
use crate::sandbox::{Jail, Request, Sandbox, Streams};
use crate::store::{Hash, Store, parent};
use crate::work::{Event, Workers};

pub struct CompileStep<'a> {
    package: &'a Package,
    store: &'a Store,
    sandbox: &'a Sandbox,
    workers: &'a Workers,
    headers: PrecompiledHeaders<'a>,
}

/// The folders of one compile.
struct Places<'a> {
    work: &'a Path,
    /// Where the compiler runs.
    sources: PathBuf,
    out: PathBuf,
}

impl<'a> CompileStep<'a> {
    pub fn new(
        package: &'a Package,
        store: &'a Store,
        sandbox: &'a Sandbox,
        workers: &'a Workers,
    ) -> CompileStep<'a> {
        let headers = PrecompiledHeaders::new(sandbox, workers, package.tool_limits.time * 2);
        CompileStep { package, store, sandbox, workers, headers }
    }

    pub fn product(&self, job: &Job) -> Result<Product, Failure> {
        let layout = job.layout;
        let files = self.hashes(layout)?;
        let variables = COMPILER_VARIABLES.map(|name| env::var_os(name).filter(|_| !job.is_confined));
        let shape = (&layout.sources, &layout.entry, &layout.includes, layout.is_in_place, job.is_confined);
        let limits = (!job.language.compile.is_empty()).then_some(self.package.compile_limits);
        let key =
            Hash::key("compile", &(job.language, job.toolchain.identity(), &files, shape, variables, limits));
        let is_current = |product: &Product| product.is_current(&self.package.root, self.store);
        self.store.steps().get_or_compute_if(key, is_current, || {
            let mut product = self.compile(job, key)?;
            product.is_doubtful |= self.hashes(layout)? != files;
            Ok(product)
        })
    }

    fn hashes<'l>(&self, layout: &'l Layout) -> Result<Vec<(&'l str, Hash)>> {
        layout
            .files
            .iter()
            .map(|(name, path)| Ok((name.as_str(), self.store.hash_of(path).on("read", path)?)))
            .collect()
    }

    fn compile(&self, job: &Job, key: Hash) -> Result<Product, Failure> {
        let (layout, language) = (job.layout, job.language);
        let _busy = self.sandbox.share_machine();
        self.workers.send(Event::Doing(&format!("compiling {}", job.name)));
        let (folder, began) = (self.store.temporary_folder()?, SystemTime::now());
        let work = folder.path();
        let sources = layout.set_out(&self.package.root, &work.join("source"), language.family)?;
        let places = Places { work, sources, out: work.join("out") };
        fs::create_dir(&places.out).on("make", &places.out)?;
        let lacked_static_libraries = !language.compile.is_empty() && self.run_compiler(job, &places)?;

        let main = language.family.rules().main_of(&places.out, &layout.entry)?;
        let binary = places.out.join(BINARY);
        if language.run.iter().any(|word| word.contains("{binary}")) && !binary.is_file() {
            return Err(Failure::rejected(NO_MAIN));
        }
        let is_static = super::executable::is_static(&binary);
        let kept = if language.has_product() { places.out.clone() } else { work.join("source") };
        let mut product = Product {
            main,
            is_static,
            lacked_static_libraries,
            ..Product::new(key, self.store.keep_folder(&kept)?)
        };

        let mut read = dependencies(&fs::read_to_string(work.join("deps")).unwrap_or_default());
        read.retain(|path| (layout.is_in_place || path.is_absolute()) && !path.starts_with(work));
        if layout.is_in_place {
            read.extend(layout.files.iter().map(|(name, _)| PathBuf::from(name)));
        }
        product.add_inputs(read, began, &self.package.root, self.store);
        if job.is_logged {
            self.workers.send(Event::Did(&format!("compiled {}", job.name)));
        }
        Ok(product)
    }

    /// Says whether it had to do without `-static`.
    fn run_compiler(&self, job: &Job, places: &Places) -> Result<bool, Failure> {
        let run = |flags: &[String]| self.sandbox.run(self.request(job, places, flags)?, Streams::default());
        let mut outcome = run(&job.language.flags)?;
        let dynamic: Vec<String> =
            job.language.flags.iter().filter(|flag| *flag != "-static").cloned().collect();
        let lacks_libraries = !outcome.succeeded()
            && dynamic != job.language.flags
            && outcome.words().contains("cannot find -l");
        if lacks_libraries {
            outcome = run(&dynamic)?;
        }
        if outcome.succeeded() {
            Ok(lacks_libraries)
        } else {
            Err(compile_failure(&outcome, places.work, self.package.compile_limits))
        }
    }

    fn request(&self, job: &Job, places: &Places, flags: &[String]) -> Result<Request> {
        let (layout, work) = (job.layout, places.work);
        // Relative, since compilers cut this path at a space or a comma and would write to what is left.
        let listing = path_text(&work.strip_prefix(&places.sources).unwrap_or(Path::new("..")).join("deps"));
        let mut call =
            CompilerCall { flags: flags.to_vec(), environment: vec![("TMPDIR".into(), work.into())] };
        job.language.family.rules().list_dependencies(job.toolchain, &listing, &mut call);
        call.flags.extend(layout.includes.iter().map(|folder| format!("-I{folder}")));
        let mut reads = super::readable::of_compiler(job.toolchain, job.language);
        if let Some(headers) = self.headers.folder_for(job, &call.flags)? {
            call.flags.insert(0, format!("-I{}", headers.display()));
            reads.push(headers.into());
        }
        if job.is_confined {
            let path = format!("{}:/usr/local/bin:/usr/bin:/bin", parent(&job.toolchain.path).display());
            call.environment.push(("PATH".into(), path.into()));
            super::readable::check_is_apart(&reads, self.package)?;
        }
        let as_argument =
            |name: &String| if name.starts_with(['-', '@']) { format!("./{name}") } else { name.clone() };
        let values: [(&str, &[String]); 7] = [
            ("compiler", &[path_text(&job.toolchain.path)]),
            ("flags", &call.flags),
            ("sources", &layout.sources.iter().map(as_argument).collect::<Vec<_>>()),
            ("source", &[as_argument(&layout.entry)]),
            ("own", &[as_argument(&layout.sources[0])]),
            ("binary", &[path_text(&places.out.join(BINARY))]),
            ("out", &[path_text(&places.out)]),
        ];
        let limits = self.package.compile_limits;
        Ok(Request {
            words: located(fill(&job.language.compile, &values), &self.package.root),
            environment: call.environment,
            inherits_environment: !job.is_confined,
            folder: Some(places.sources.clone().into()),
            limits: sandbox::Limits::new(limits.time, limits.memory, limits.output),
            jail: if job.is_confined { Jail::Compiler { reads, writes: work.into() } } else { Jail::Open },
            ..Request::default()
        })
    }
}
