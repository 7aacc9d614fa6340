//! Runs a compiler, confined: in the package for the author, and on a private copy for anybody else.

use std::path::{Path, PathBuf};
use std::time::SystemTime;
use std::{env, fs};

use super::copy::set_out;
use super::error::Failure;
use super::family::{CompilerCall, JVM_LOCALE};
use super::grants::Grants;
use super::job::{COMPILER_VARIABLES, CompileJob, Reach};
use super::language::fill;
use super::layout::{Layout, path_text};
use super::product::{BINARY, NO_MAIN, Product, compile_failure, dependencies, report_warnings};
use super::recipe::{Author, Purpose};
use super::search::Searched;
use super::session::Session;
use super::toolchain::located;
use super::{for_search, precompiled, readable};
use crate::diagnostic::{Diagnostic, IoContext, Result};
use crate::sandbox::{self, End, Request, Streams};
use crate::store::{Hash, PendingFolder, Watched, parent, relative_to};
use crate::work::Event;

/// The folders of one compile.
struct Places<'a> {
    work: &'a Path,
    /// Where the compiler runs.
    sources: PathBuf,
    out: PathBuf,
}

pub fn product(session: &Session, job: &CompileJob) -> Result<Product, Failure> {
    let layout = job.layout;
    let watched: Vec<Watched> = layout.files.iter().map(|(_, path)| Watched::at(path)).collect();
    let mut files = Vec::new();
    for (name, path) in &layout.files {
        files.push((name.as_str(), session.store.hash_of(path).on("read", path)?));
    }
    let has_variables = job.reach() != Reach::OwnFiles || !session.sandbox.confines();
    let variables =
        has_variables.then(|| (COMPILER_VARIABLES.map(env::var_os), Grants::of(&session.package)));
    let Layout { sources, entry, includes, is_in_place, files: _ } = layout;
    let shape =
        (sources, entry, includes, is_in_place, job.reach(), session.sandbox.confines(), job.recipe.purpose);
    let limits = (!job.language.compile.is_empty()).then_some(session.package.compile_limits);
    let key =
        Hash::key("compile", &(job.language, job.toolchain.identity(), &files, shape, variables, limits));
    let root = &session.package.root;
    let is_current = |product: &Product| {
        let is_unchanged = |searched: &Searched| searched.is_unchanged(&product.inputs, root, job.language);
        product.is_current(root, &session.store) && product.searched.as_ref().is_none_or(is_unchanged)
    };
    let cache = if job.recipe.is_afresh { session.store.steps().afresh() } else { session.store.steps() };
    cache.get_or_compute_if(key, is_current, || {
        let mut product = compile(session, job, key)?;
        product.note_sources(&files);
        product.is_doubtful |= !watched.iter().all(Watched::is_unchanged);
        Ok(product)
    })
}

fn compile(session: &Session, job: &CompileJob, key: Hash) -> Result<Product, Failure> {
    let language = job.language;
    let _busy = session.sandbox.share_machine();
    session.workers.send(Event::Doing(&format!("compiling {}", job.recipe.name)));
    let (temporary, began) = (session.store.temporary_folder()?, SystemTime::now());
    // A source can learn where it is compiled, and a stranger's must not learn where the package lies.
    let is_apart =
        job.reach() == Reach::OwnFiles && session.sandbox.confines() && !language.compile.is_empty();
    let apart = is_apart.then(PendingFolder::private).transpose()?;
    let work = apart.as_ref().map_or(temporary.path(), PendingFolder::path);
    let sources = set_out(job, &session.package.root, &work.join("source"), &session.workers)?;
    let places = Places { work, sources, out: work.join("out") };
    fs::create_dir(&places.out).on("make", &places.out)?;
    let (mut layout, mut flags) = (job.layout.clone(), language.flags.clone());
    if !language.compile.is_empty() {
        run_compiler(session, job, &places, &mut layout, &mut flags)?;
    }
    let lacked_static_libraries = flags != language.flags;

    let main = language.family.rules().main_of(&places.out, &layout.entry)?;
    let binary = places.out.join(BINARY);
    if language.run.iter().any(|word| word.contains("{binary}")) && !binary.is_file() {
        return Err(Failure::rejected(NO_MAIN));
    }
    let is_static = super::executable::is_static(&binary);
    let mut kept = if language.has_product() { places.out.clone() } else { work.join("source") };
    if is_apart {
        kept = move_files(&kept, &temporary.path().join("kept"))?;
    }
    let folder = session.store.keep_folder(&kept)?;
    let mut product =
        Product { step: key, folder, main, is_static, lacked_static_libraries, ..Product::default() };

    note_inputs(session, &mut product, job, work, began);
    if !job.recipe.is_temporary {
        session.workers.send(Event::Did(&format!("compiled {}", job.recipe.name)));
    }
    Ok(product)
}

fn note_inputs(session: &Session, product: &mut Product, job: &CompileJob, work: &Path, began: SystemTime) {
    let (layout, language, root) = (job.layout, job.language, &session.package.root);
    let rules = language.family.rules();
    let is_outside_copy =
        |path: &PathBuf| (layout.is_in_place || path.is_absolute()) && !path.starts_with(work);
    let listing = fs::read_to_string(work.join("deps"));
    // A compiler that does not say what it read may have read any header of the package.
    product.is_doubtful |= listing.is_err() && layout.is_in_place;
    let mut read = dependencies(&listing.unwrap_or_default());
    read.extend(rules.files_in_flags(&language.flags).into_iter().filter(|path| root.join(path).is_file()));
    read.extend(layout.files.iter().map(|(name, _)| PathBuf::from(name)).filter(|name| name.is_relative()));
    read.retain(is_outside_copy);
    let searched = rules.search_folders(&language.flags).map(|mut folders| {
        // A header in quotes is first sought beside the file that names it.
        folders.extend(read.iter().filter(|path| path.is_relative()).map(|path| parent(path).to_owned()));
        folders.retain(is_outside_copy);
        folders
    });
    product.add_inputs(read, began, root, &session.store);
    product.searched = searched.map(|folders| Searched::of(folders, &product.inputs, root, language));
}

/// Changes `layout` and `flags` to what the compiler accepts, where that is no fault of the source.
fn run_compiler(
    session: &Session,
    job: &CompileJob,
    places: &Places,
    layout: &mut Layout,
    flags: &mut Vec<String>,
) -> Result<(), Failure> {
    // A failure counts only if a second compile fails too. But many mutants fail, and nothing rests on one of them.
    let mut may_repeat = !job.recipe.is_temporary || job.recipe.author != Author::Package;
    let (mut may_rename, mut is_watched) = (true, false);
    loop {
        let request = compiler_request(session, &CompileJob { layout, ..*job }, places, flags)?;
        let outcome =
            session.sandbox.run(Request { watches_children: is_watched, ..request }, Streams::default())?;
        if outcome.succeeded() {
            if job.recipe.is_listed() {
                report_warnings(&session.workers, job.recipe.name, &outcome, places.work);
            }
            return Ok(());
        }
        let (words, own) = (outcome.words(), &layout.sources[0]);
        let asked = job.language.family.rules().name_asked_for(&words, own).filter(|_| may_rename);
        if words.contains("cannot find -l") && flags.iter().any(|flag| flag == "-static") {
            flags.retain(|flag| flag != "-static");
        } else if let Some(name) = asked {
            let renamed = layout.renamed(&name)?;
            fs::rename(places.sources.join(own), places.sources.join(&name)).on("write", name.as_ref())?;
            (*layout, may_rename) = (renamed, false);
        } else if may_repeat && matches!(outcome.end, End::Exited(_) | End::Signaled(_)) {
            // Its children were not watched, so one may have been killed or starved unseen.
            (may_repeat, is_watched) = (false, session.sandbox.can_watch_children());
        } else {
            return Err(compile_failure(&outcome, places.work, session.package.compile_limits, is_watched));
        }
    }
}

fn compiler_request(
    session: &Session,
    job: &CompileJob,
    places: &Places,
    flags: &[String],
) -> Result<Request> {
    let (layout, work, rules) = (job.layout, places.work, job.language.family.rules());
    let listing = places.listing()?;
    let mut call = CompilerCall { flags: flags.to_vec(), environment: vec![("TMPDIR".into(), work.into())] };
    rules.list_dependencies(job.toolchain, &listing, &mut call);
    if job.language.is_on_virtual_machine() {
        call.environment.push((JVM_LOCALE.0.into(), JVM_LOCALE.1.into()));
    }
    call.flags.extend(layout.includes.iter().map(|folder| format!("-I{folder}")));
    let mut reads = readable::of_compiler(job.toolchain, job.language);
    if let Some(headers) = precompiled::folder_for(session, job, &call.flags)? {
        call.flags.insert(0, format!("-I{}", headers.display()));
        reads.push(headers.into());
    }
    rules.adapt(job, work, &mut call.flags)?;
    // These come after the precompiled header is chosen, so that the usual one serves.
    if let Some(runtime) = job.recipe.runtime {
        let object = work.join("runtime.o");
        fs::copy(runtime, &object).on("copy", runtime)?;
        let arguments = [vec![path_text(&object)], for_search::linker_arguments(job.recipe.purpose)].concat();
        call.flags.extend(rules.search_flags(&arguments, job.recipe.purpose == Purpose::Tracing));
    }
    if job.recipe.is_listed() {
        call.flags.extend(rules.warning_flags(flags).iter().map(|&flag| flag.to_owned()));
    }
    let mut bare_environment = readable::environment_of_compiler(job.toolchain, job.language);
    readable::add_library_path(&session.package, &mut reads, &mut bare_environment);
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
    let limits = session.package.compile_limits;
    let mut request = Request {
        name: format!("the compiler of {}", job.recipe.name),
        words: located(fill(&job.language.compile, &values), &session.package.root),
        environment: call.environment,
        bare_environment,
        reads,
        folder: Some(places.sources.clone().into()),
        limits: sandbox::Limits::new(limits.time, limits.memory, limits.output),
        writes_in: Some(work.into()),
        ..Request::default()
    };
    match job.reach() {
        Reach::OwnFiles if session.sandbox.confines() => {
            readable::check_is_apart(&request.reads, &session.package)?
        }
        Reach::OwnFiles => {}
        Reach::Package => {
            // The cache may be a link to another disk, and holds the sources of mutants.
            request.reads.extend([session.package.root.clone().into(), session.store.staging().into()]);
            readable::add_search_paths(&mut request);
            Grants::of(&session.package).give_to(&mut request);
        }
        Reach::Everything => (request.reads, request.inherits_environment) = (vec!["/".into()], true),
    }
    Ok(request)
}

impl Places<'_> {
    /// Where the compiler lists the files that it read. Compilers cut this path at a space or a comma, and would
    /// write to what is left, so it is relative where it can be.
    fn listing(&self) -> Result<String> {
        let folder = match self.work.strip_prefix(&self.sources) {
            Ok(within) => within,
            Err(_) if self.sources.parent() == Some(self.work) => Path::new(".."),
            Err(_) => self.work,
        };
        let listing = path_text(&folder.join("deps"));
        if listing.contains([' ', ',']) {
            let error = Diagnostic::error(format!("compilers cannot write in {}", folder.display()));
            return Err(error.help("set TMPDIR to a folder with no space or comma in its path").into());
        }
        Ok(listing)
    }
}

/// To a folder that may be on another disk, which it returns.
fn move_files(from: &Path, to: &Path) -> Result<PathBuf> {
    if fs::rename(from, to).is_ok() {
        return Ok(to.to_owned());
    }
    for entry in walkdir::WalkDir::new(from) {
        let entry = entry.on("read", from)?;
        let target = to.join(relative_to(entry.path(), from));
        if entry.file_type().is_dir() {
            fs::create_dir(&target).on("make", &target)?;
        } else if entry.file_type().is_file() {
            fs::copy(entry.path(), &target).on("write", &target)?;
        }
    }
    Ok(to.to_owned())
}
