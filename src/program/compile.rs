//! Runs a compiler, in place for the author or confined on a private copy for anybody else.

use std::path::{Path, PathBuf};
use std::time::SystemTime;
use std::{env, fs};

use super::copy::set_out;
use super::error::Failure;
use super::family::{CompilerCall, JVM_LOCALE};
use super::job::{COMPILER_VARIABLES, Job};
use super::language::fill;
use super::layout::{Layout, path_text};
use super::precompiled::PrecompiledHeaders;
use super::product::{BINARY, NO_MAIN, Product, compile_failure, dependencies, warnings};
use super::readable;
use super::search::Searched;
use super::toolchain::located;
use crate::diagnostic::{IoContext, Result};
use crate::package::Package;
use crate::sandbox;
use crate::sandbox::{End, Jail, Request, Sandbox, Streams};
use crate::store::{Hash, Store, Watched, parent};
use crate::work::{Event, Workers};

pub struct CompileStep<'a> {
    package: &'a Package,
    store: &'a Store,
    sandbox: &'a Sandbox,
    workers: &'a Workers,
    headers: PrecompiledHeaders<'a>,
    library_path: Vec<PathBuf>,
}

/// The folders of one compile.
struct Places<'a> {
    work: &'a Path,
    /// Where the compiler runs.
    sources: PathBuf,
    out: PathBuf,
}

/// What the compiler is given.
struct Attempt {
    layout: Layout,
    flags: Vec<String>,
}

impl<'a> CompileStep<'a> {
    pub fn new(
        package: &'a Package,
        store: &'a Store,
        sandbox: &'a Sandbox,
        workers: &'a Workers,
    ) -> CompileStep<'a> {
        let headers = PrecompiledHeaders::new(sandbox, workers, package.tool_limits.time * 2);
        CompileStep {
            package,
            store,
            sandbox,
            workers,
            headers,
            library_path: readable::library_path(package),
        }
    }

    pub fn product(&self, job: &Job) -> Result<Product, Failure> {
        let layout = job.layout;
        let watched: Vec<Watched> = layout.files.iter().map(|(_, path)| Watched::at(path)).collect();
        let files = self.hashes(layout)?;
        let variables = COMPILER_VARIABLES.map(|name| env::var_os(name).filter(|_| !job.is_confined));
        let shape = (&layout.sources, &layout.entry, &layout.includes, layout.is_in_place, job.is_confined);
        let limits = (!job.language.compile.is_empty()).then_some(self.package.compile_limits);
        let key =
            Hash::key("compile", &(job.language, job.toolchain.identity(), &files, shape, variables, limits));
        let root = &self.package.root;
        let is_current = |product: &Product| {
            let is_unchanged =
                |searched: &Searched| searched.is_unchanged(product.read(), root, job.language);
            product.is_current(root, self.store) && product.searched.as_ref().is_none_or(is_unchanged)
        };
        let cache = if job.is_afresh { self.store.steps().afresh() } else { self.store.steps() };
        cache.get_or_compute_if(key, is_current, || {
            let mut product = self.compile(job, key)?;
            product.is_doubtful |= !watched.iter().all(Watched::is_unchanged);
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
        let sources = set_out(job, &self.package.root, &work.join("source"), self.workers)?;
        let places = Places { work, sources, out: work.join("out") };
        fs::create_dir(&places.out).on("make", &places.out)?;
        let mut attempt = Attempt { layout: layout.clone(), flags: language.flags.clone() };
        if !language.compile.is_empty() {
            self.run_compiler(job, &places, &mut attempt)?;
        }
        let lacked_static_libraries = attempt.flags != language.flags;

        let main = language.family.rules().main_of(&places.out, &attempt.layout.entry)?;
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

        self.note_inputs(&mut product, job, work, began);
        if job.is_logged {
            self.workers.send(Event::Did(&format!("compiled {}", job.name)));
        }
        Ok(product)
    }

    fn note_inputs(&self, product: &mut Product, job: &Job, work: &Path, began: SystemTime) {
        let (layout, language, root) = (job.layout, job.language, &self.package.root);
        let rules = language.family.rules();
        let is_outside_copy =
            |path: &PathBuf| (layout.is_in_place || path.is_absolute()) && !path.starts_with(work);
        let mut read = dependencies(&fs::read_to_string(work.join("deps")).unwrap_or_default());
        read.extend(
            rules.files_in_flags(&language.flags).into_iter().filter(|path| root.join(path).is_file()),
        );
        read.extend(
            layout.files.iter().map(|(name, _)| PathBuf::from(name)).filter(|name| name.is_relative()),
        );
        read.retain(is_outside_copy);
        let searched = rules.search_folders(&language.flags).map(|mut folders| {
            // A header in quotes is first sought beside the file that names it.
            folders.extend(read.iter().filter(|path| path.is_relative()).map(|path| parent(path).to_owned()));
            folders.retain(is_outside_copy);
            folders
        });
        product.add_inputs(read, began, root, self.store);
        product.searched = searched.map(|folders| Searched::of(folders, product.read(), root, language));
    }

    /// Changes `attempt` to what the compiler accepts, where that is no fault of the source.
    fn run_compiler(&self, job: &Job, places: &Places, attempt: &mut Attempt) -> Result<(), Failure> {
        let (mut may_rename, mut may_repeat) = (true, job.confirms_failure);
        loop {
            let request = self.request(&Job { layout: &attempt.layout, ..*job }, places, &attempt.flags)?;
            let outcome = self.sandbox.run(request, Streams::default())?;
            if outcome.succeeded() {
                if job.shows_warnings {
                    warnings(job.name, &outcome, places.work)
                        .into_iter()
                        .for_each(|warning| self.workers.report(warning));
                }
                return Ok(());
            }
            let (words, own) = (outcome.words(), &attempt.layout.sources[0]);
            let asked = job.language.family.rules().name_asked_for(&words, own).filter(|_| may_rename);
            if words.contains("cannot find -l") && attempt.flags.iter().any(|flag| flag == "-static") {
                attempt.flags.retain(|flag| flag != "-static");
            } else if let Some(name) = asked {
                let renamed = attempt.layout.renamed(&name)?;
                fs::rename(places.sources.join(own), places.sources.join(&name))
                    .on("write", name.as_ref())?;
                (attempt.layout, may_rename) = (renamed, false);
            } else if may_repeat && matches!(outcome.end, End::Exited(_) | End::Signaled(_)) {
                // Its children are not watched, so one may have been killed or starved unseen.
                may_repeat = false;
            } else {
                return Err(compile_failure(&outcome, places.work, self.package.compile_limits));
            }
        }
    }

    fn request(&self, job: &Job, places: &Places, flags: &[String]) -> Result<Request> {
        let (layout, work) = (job.layout, places.work);
        // Relative, since compilers cut this path at a space or a comma and would write to what is left.
        let listing = path_text(&work.strip_prefix(&places.sources).unwrap_or(Path::new("..")).join("deps"));
        let mut call =
            CompilerCall { flags: flags.to_vec(), environment: vec![("TMPDIR".into(), work.into())] };
        job.language.family.rules().list_dependencies(job.toolchain, &listing, &mut call);
        if job.language.is_on_virtual_machine() {
            call.environment.push((JVM_LOCALE.0.into(), JVM_LOCALE.1.into()));
        }
        call.flags.extend(layout.includes.iter().map(|folder| format!("-I{folder}")));
        let mut reads = readable::of_compiler(job.toolchain, job.language);
        if let Some(headers) = self.headers.folder_for(job, &call.flags)? {
            call.flags.insert(0, format!("-I{}", headers.display()));
            reads.push(headers.into());
        }
        job.language.family.rules().adapt(job, work, &mut call.flags)?;
        if job.shows_warnings {
            call.flags
                .extend(job.language.family.rules().warning_flags(flags).iter().map(|&flag| flag.to_owned()));
        }
        if job.is_confined {
            call.environment.extend(readable::environment_of_compiler(job.toolchain, job.language));
            readable::add_library_path(&self.library_path, &mut reads, &mut call.environment);
            readable::check_is_apart(&reads, self.package)?;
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
            name: format!("the compiler of {}", job.name),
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
