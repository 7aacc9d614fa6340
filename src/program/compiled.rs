//! From a finished compile to the command that runs it.

use std::ffi::OsString;
use std::path::Path;

use super::family::JVM_LOCALE;
use super::grants::Grants;
use super::job::CompileJob;
use super::language::fill;
use super::layout::path_text;
use super::product::{BINARY, Product};
use super::readable;
use super::recipe::Author;
use super::runnable::Program;
use super::session::Session;
use super::toolchain::located;
use crate::diagnostic::{Diagnostic, Result};
use crate::store::Hash;

/// A link in the run's folder, for a class path, which cannot hold a `:`.
const OWN_FOLDER: &str = ".program";

pub fn program(session: &Session, job: &CompileJob, product: &Product) -> Result<Program> {
    let Session { package, store, workers, .. } = session;
    let CompileJob { recipe, language, toolchain, layout } = *job;
    if product.lacked_static_libraries {
        let note =
            format!("{} has no static libraries here, so programs are linked dynamically", language.compiler);
        let help = "install them (often `glibc-static` and `libstdc++-static`) to match the judge";
        session.compilers.static_note.get_or_init(|| workers.report(Diagnostic::note(note).help(help)));
    }
    if recipe.is_listed() {
        store.keep_while_listed(recipe.path, recipe.binary, product.step, &product.folder)?;
    }
    let (folder, entry) = (&store.folder_path(&product.folder), &layout.entry);
    let needs_link = language.is_on_virtual_machine() && path_text(folder).contains(':');
    let values: [(&str, &[String]); 7] = [
        ("compiler", &[path_text(&toolchain.path)]),
        ("runner", &[path_text(&toolchain.path.with_file_name("java"))]),
        ("flags", &language.flags),
        ("source", &[path_text(&folder.join(entry))]),
        ("binary", &[path_text(&folder.join(BINARY))]),
        ("out", &[if needs_link { OWN_FOLDER.to_owned() } else { path_text(folder) }]),
        ("main", &[product.main.clone().unwrap_or_default()]),
    ];
    let words = located(fill(&language.run, &values), &package.root);
    let mut bare_environment: Vec<(OsString, OsString)> =
        toolchain.environment.iter().map(|(name, value)| (name.into(), value.into())).collect();
    if language.is_on_virtual_machine() {
        bare_environment.push((JVM_LOCALE.0.into(), JVM_LOCALE.1.into()));
    }
    let mut reads: Vec<OsString> = language.reads.iter().map(Into::into).collect();
    if !product.is_static {
        reads = readable::of_runtime(toolchain, language);
        readable::add_library_path(package, &mut reads, &mut bare_environment);
    }
    reads.push(folder.into());
    reads.extend(words.first().filter(|first| !Path::new(first).starts_with(folder)).cloned());
    let is_confined = session.sandbox.confines();
    if is_confined && recipe.is_solution {
        readable::check_is_apart(&reads, package)?;
    }
    // A binary is the same program whichever compiler made it.
    let runtime = (language.run != ["{binary}"]).then(|| (toolchain.identity(), language, entry));
    let mut compile_words = language.flags.iter().chain(&language.compile);
    Ok(Program {
        name: recipe.name.to_owned(),
        sources: product.sources,
        folder: Some(folder.into()),
        // Each rule costs time at every start, and a static solution starts nothing.
        commands: if recipe.is_solution && product.is_static {
            Vec::new()
        } else {
            super::system::commands()
        },
        grants: if recipe.author == Author::Package { Grants::of(package) } else { Grants::default() },
        language: Some(language.name.clone()),
        family: language.family,
        identity: Hash::key("program", &(product.folder.id(), runtime, &language.reads, is_confined)),
        memory_allowance: language.memory_allowance,
        needs_runtime: !product.is_static,
        probes_sockets: language.is_on_virtual_machine(),
        has_sanitizers: compile_words.any(|flag| flag.starts_with("-fsanitize=")),
        links: Vec::from_iter(needs_link.then(|| (OWN_FOLDER.into(), folder.into()))),
        bare_environment,
        words,
        reads,
        ..Program::default()
    })
}
