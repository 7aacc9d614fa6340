//! Builds a program for a search: with `search_runtime.c`, and perhaps with a count of each edge that it takes.

use std::path::PathBuf;

use super::language::Language;
use super::product::BINARY;
use super::recipe::{Author, CompileRequest, Purpose};
use super::runnable::Program;
use super::session::Session;
use crate::diagnostic::{IoContext, Result};
use crate::program::Prepared;
use crate::work::lock;

const RUNTIME: &str = concat!(include_str!("search_rewind.c"), include_str!("search_runtime.c"));
const COMPILE_RUNTIME: &str = "{compiler} -x c -O2 -fPIC -w {flags} -c {source} -o {binary}";
const WRAPPED_IN_TRACING: [&str; 9] =
    ["memmove", "memcpy", "memset", "strlen", "memcmp", "time", "clock", "clock_gettime", "getrandom"];

/// What the linker must be told, besides the runtime's object file.
pub(super) fn linker_arguments(purpose: Purpose) -> Vec<String> {
    let traced = WRAPPED_IN_TRACING.into_iter().filter(|_| purpose == Purpose::Tracing);
    let wrapped = traced.chain(["_exit"]).filter(|_| cfg!(target_os = "linux"));
    wrapped.map(|name| format!("--wrap={name}")).collect()
}

impl Session {
    /// `recipe.purpose` is `Serving` or `Tracing`. None unless it is a source in C++, C or Rust, and the runtime compiles.
    pub fn compile_for_search(&self, recipe: CompileRequest) -> Result<Option<Prepared<Program>>> {
        let is_suited = |language: &&Language| {
            language.family.rules().grammar().is_some() && language.run == ["{binary}"]
        };
        let language =
            self.languages.of_file(recipe.path).filter(is_suited).filter(|_| recipe.path.is_file());
        let Some(runtime) =
            language.map(|language| self.runtime(language, recipe.purpose)).transpose()?.flatten()
        else {
            return Ok(None);
        };
        self.compile(&CompileRequest { runtime: Some(&runtime), is_temporary: true, ..recipe }).map(Some)
    }

    /// Its object file, from the compiler of `language` if that takes C.
    fn runtime(&self, language: &Language, purpose: Purpose) -> Result<Option<PathBuf>> {
        let Some(c) = Some(language).filter(|own| own.is_linked()).or(self.languages.named("c")) else {
            return Ok(None);
        };
        let (mut known, key) =
            (lock(&self.compilers.runtimes), (c.compiler.clone(), purpose == Purpose::Tracing));
        if !known.contains_key(&key) {
            let folder = self.store.temporary_folder()?;
            let path = folder.path().join("runtime.c");
            std::fs::write(&path, RUNTIME).on("write", &path)?;
            let language =
                c.clone().commands(if key.1 { "-DTRACING" } else { "" }, COMPILE_RUNTIME, "{binary}");
            let recipe = CompileRequest::solution("the search's runtime", &path, Author::Package).temporary();
            let prepared =
                Prepared::of(self.source(&CompileRequest { is_solution: false, ..recipe }, &path, language))?;
            let object = prepared
                .ready()
                .and_then(|own| own.folder.as_ref())
                .map(|folder| PathBuf::from(folder).join(BINARY));
            known.insert(key.clone(), object);
        }
        Ok(known[&key].clone())
    }
}
