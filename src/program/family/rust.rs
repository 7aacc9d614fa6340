//! Rust, with rustc. Cargo packages are in `program::cargo`.

use std::collections::HashSet;
use std::ffi::OsString;
use std::path::{Path, PathBuf};

use super::scan::{quoted_paths, words_after};
use super::{CompilerCall, Family, FamilyRules, Grammar};
use crate::diagnostic::{Diagnostic, Error};
use crate::program::error::Failure;
use crate::program::job::CompileJob;
use crate::program::language::Language;
use crate::program::toolchain::{Probe, Toolchain};
use crate::program::{Purpose, debugger};
use crate::sandbox::LINKED_STACK;

const COMPILE: &str = "{compiler} {flags} -C strip=debuginfo --crate-name solution {source} -o {binary}";

const TRACING: [&str; 4] = [
    "-Cpasses=sancov-module",
    "-Cllvm-args=-sanitizer-coverage-level=3",
    "-Cllvm-args=-sanitizer-coverage-trace-pc",
    "-Cllvm-args=-sanitizer-coverage-trace-compares",
];

pub struct Rust;

impl FamilyRules for Rust {
    fn built_in(&self) -> Vec<Language> {
        let rust = Language::new("rust", Family::Rust, "rs", "rustc");
        vec![rust.commands("-O --edition 2021", COMPILE, "{binary}")]
    }

    fn probe(&self, probe: &Probe) -> Result<Toolchain, Failure> {
        let version = probe.first_line(&["--version"])?;
        let sysroot = PathBuf::from(probe.first_line(&["--print", "sysroot"])?);
        let own = sysroot.join("bin/rustc");
        // rustup's proxy cannot run confined; any other wrapper is the user's choice.
        let size = |path: &Path| path.metadata().map(|file| file.len()).ok();
        let is_proxy = size(probe.found) == size(&probe.found.with_file_name("rustup"));
        let path = if is_proxy { own.clone() } else { probe.found.to_owned() };
        Ok(Toolchain::new(path, version, vec![sysroot.join("lib"), own.clone()], &[own]))
    }

    fn named_files(&self, text: &str, file: &Path) -> HashSet<PathBuf> {
        let stem = file.file_stem().unwrap_or_default().to_string_lossy();
        let mut files = quoted_paths(text, ".rs\"");
        for name in words_after(text, &["mod"]) {
            for folder in [Path::new(""), Path::new(&*stem)] {
                files.extend([folder.join(format!("{name}.rs")), folder.join(name).join("mod.rs")]);
            }
        }
        files
    }

    fn is_module(&self, extension: &str) -> bool {
        extension == "rs"
    }

    fn trivial_source(&self) -> &'static str {
        "fn main() {}\n"
    }

    fn needs_utf8(&self, _language: &Language, _source: &[u8]) -> bool {
        true
    }

    /// A grader finds the solution as a module beside it.
    fn compiles_in_place(&self, has_grader: bool) -> bool {
        !has_grader
    }

    fn list_dependencies(&self, _toolchain: &Toolchain, listing: &str, call: &mut CompilerCall) {
        call.flags.push(format!("--emit=link,dep-info={listing}"));
    }

    fn adapt(&self, _job: &CompileJob, _work: &Path, flags: &mut Vec<String>) -> Result<(), Error> {
        flags.extend(LINKED_STACK.map(|stack| format!("-Clink-arg=-Wl,-stack_size,{stack:#x}")));
        Ok(())
    }

    fn instrument(&self, language: &mut Language, purpose: Purpose) {
        let level = if purpose == Purpose::Debugging { "-Copt-level=0" } else { "-Copt-level=1" };
        language.flags.retain(|flag| flag != "-O");
        let added = [level, "-g", "-Cdebug-assertions=on", "-Coverflow-checks=on"];
        language.flags.extend(added.map(str::to_owned));
        language.compile.iter_mut().for_each(|word| *word = word.replace("strip=debuginfo", "strip=none"));
    }

    fn search_flags(&self, linker_arguments: &[String], traces: bool) -> Vec<String> {
        let linking = linker_arguments
            .iter()
            .flat_map(|argument| ["-Clink-arg=-Xlinker".to_owned(), format!("-Clink-arg={argument}")]);
        linking.chain(TRACING.into_iter().filter(|_| traces).map(str::to_owned)).collect()
    }

    fn debugger(&self, words: &[OsString], source: &Path, input: &Path) -> Result<Vec<OsString>, Diagnostic> {
        debugger::native(words, source, input)
    }

    fn grammar(&self) -> Option<Grammar> {
        Some(Grammar { language: tree_sitter_rust::LANGUAGE.into(), needs_casts: true })
    }

    fn runtime_files(&self, _toolchain: &Toolchain) -> Vec<PathBuf> {
        Vec::new()
    }

    fn exception(&self, stderr: &str) -> Option<String> {
        stderr.contains(" panicked at ").then(|| "a panic".to_owned())
    }
}
