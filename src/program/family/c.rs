//! C and C++, with gcc or clang.

use std::collections::HashSet;
use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::{env, fs};

use super::scan::quoted_paths;
use super::{CompilerCall, Family, FamilyRules, Grammar};
use crate::diagnostic::{Diagnostic, Error, IoContext};
use crate::program::error::Failure;
use crate::program::job::CompileJob;
use crate::program::language::Language;
use crate::program::toolchain::{Probe, Toolchain};
use crate::program::{Purpose, debugger};
use crate::sandbox::LINKED_STACK;
use crate::store::parent;

const HEADERS: [&str; 8] = ["h", "hh", "hpp", "hxx", "h++", "inc", "ipp", "tpp"];
const COMPILE: &str = "{compiler} {sources} {flags} -o {binary}";
const SANITIZING: &str =
    "-O1 -g -fsanitize=address,undefined -fno-sanitize-recover=all -D_GLIBCXX_ASSERTIONS";
const DEBUGGING: &str = "-O0 -g -D_GLIBCXX_ASSERTIONS";
/// Those left out are in most contest programs, and harmless there.
const WARNINGS: [&str; 4] =
    ["-Wall", "-Wno-sign-compare", "-Wno-unused-result", "-Wno-misleading-indentation"];
const ALL_HEADERS: &str = "bits/stdc++.h";
const THREAD_WORDS: [&str; 4] = ["thread", "async", "future", "call_once"];
/// A libstdc++ built for glibc before 2.34, as conda's is, refers to these weakly, so a static link leaves them out.
const OF_THREADS: &str = "__pthread_key_create pthread_cond_broadcast pthread_cond_destroy pthread_cond_signal \
    pthread_cond_timedwait pthread_cond_wait pthread_create pthread_detach pthread_getspecific \
    pthread_join pthread_key_create pthread_key_delete pthread_mutex_lock pthread_mutex_trylock \
    pthread_mutex_unlock pthread_once pthread_rwlock_rdlock pthread_rwlock_unlock \
    pthread_rwlock_wrlock pthread_setspecific sched_yield";

const TRIVIAL: &str = "#include <stdio.h>\n#ifdef __cplusplus\n#include <new>\n#endif\nint main(void) { return fflush(stdout); }\n";

pub struct C;

/// Of `-Ia` and of `-I a`.
fn values_of<'a>(flags: &'a [String], flag: &'a str) -> impl Iterator<Item = &'a str> {
    flags.iter().enumerate().filter_map(move |(index, word)| match word.strip_prefix(flag)? {
        "" => flags.get(index + 1).map(String::as_str),
        value => Some(value),
    })
}

fn is_clang(toolchain: &Toolchain) -> bool {
    toolchain.version.contains("clang")
}

impl FamilyRules for C {
    fn built_in(&self) -> Vec<Language> {
        let cpp = Language::new("cpp", Family::C, "cpp cc cxx c++", "g++");
        let c = Language::new("c", Family::C, "c", "gcc");
        vec![
            cpp.commands("-O3 -static -std=c++20", COMPILE, "{binary}"),
            c.commands("-O3 -static -std=gnu17 -lm", COMPILE, "{binary}"),
        ]
    }

    fn probe(&self, probe: &Probe) -> Result<Toolchain, Failure> {
        let version = probe.first_line(&["--version"])?;
        let proper = probe.optional_line(&["-print-prog-name=cc1plus"])?.map(PathBuf::from);
        let parts = Vec::from_iter(proper.filter(|path| path.is_absolute()));
        Ok(Toolchain::new(probe.found.to_owned(), version, probe.installation(), &parts))
    }

    fn named_files(&self, text: &str, _file: &Path) -> HashSet<PathBuf> {
        quoted_paths(text, "include")
    }

    fn is_module(&self, extension: &str) -> bool {
        HEADERS.contains(&extension)
    }

    fn is_linked(&self) -> bool {
        true
    }

    fn trivial_source(&self) -> &'static str {
        TRIVIAL
    }

    fn search_folders(&self, flags: &[String]) -> Option<Vec<PathBuf>> {
        let given =
            ["-I", "-iquote", "-isystem", "-idirafter"].into_iter().flat_map(|flag| values_of(flags, flag));
        let variables = ["CPATH", "C_INCLUDE_PATH", "CPLUS_INCLUDE_PATH"].into_iter().filter_map(env::var_os);
        let set = variables.flat_map(|list| env::split_paths(&list).collect::<Vec<_>>());
        Some(given.map(PathBuf::from).chain(set).chain(["/usr/local/include".into()]).collect())
    }

    fn files_in_flags(&self, flags: &[String]) -> Vec<PathBuf> {
        let mut files: Vec<PathBuf> = flags.iter().map(|flag| flag.trim_start_matches('@').into()).collect();
        for folder in values_of(flags, "-L") {
            let names =
                values_of(flags, "-l").flat_map(|name| [format!("lib{name}.a"), format!("lib{name}.so")]);
            files.extend(names.map(|name| Path::new(folder).join(name)));
        }
        files
    }

    fn compiles_in_place(&self, _has_grader: bool) -> bool {
        true
    }

    fn list_dependencies(&self, toolchain: &Toolchain, listing: &str, call: &mut CompilerCall) {
        // Unlike `-MF`, this lists the headers of every source, not just of the last.
        call.environment.push(("SUNPRO_DEPENDENCIES".into(), listing.into()));
        if is_clang(toolchain) {
            call.flags.extend(["-MD".to_owned(), format!("-MF{listing}")]);
        }
    }

    fn precompiled_header(&self, language: &Language, toolchain: &Toolchain) -> Option<&'static str> {
        (language.name == "cpp" && !is_clang(toolchain)).then_some(ALL_HEADERS)
    }

    fn instrument(&self, language: &mut Language, purpose: Purpose) {
        language.flags.retain(|flag| flag != "-static" && flag != "-s" && !flag.starts_with("-O"));
        let added = if purpose == Purpose::Sanitizing { SANITIZING } else { DEBUGGING };
        language.flags.extend(added.split(' ').map(str::to_owned));
    }

    fn adapt(&self, job: &CompileJob, work: &Path, flags: &mut Vec<String>) -> Result<(), Error> {
        if let Some(stack) = LINKED_STACK {
            // Such a system links nothing statically.
            flags.retain(|flag| flag != "-static");
            flags.push(format!("-Wl,-stack_size,{stack:#x}"));
        }
        if is_clang(job.toolchain) {
            // It is searched last, so a library that has this header keeps its own.
            let (folder, header) = (work.join("fallback"), work.join("fallback").join(ALL_HEADERS));
            fs::create_dir_all(parent(&header))
                .and_then(|()| fs::write(&header, include_str!("stdc++.h")))
                .on("write", &header)?;
            flags.push(format!("-idirafter{}", folder.display()));
        }
        let has_threads = |(_, path): &(String, PathBuf)| {
            crate::text::read(path).is_ok_and(|text| THREAD_WORDS.iter().any(|word| text.contains(word)))
        };
        if flags.iter().any(|flag| flag == "-static") && job.layout.files.iter().any(has_threads) {
            flags.extend(OF_THREADS.split(' ').map(|symbol| format!("-Wl,-u,{symbol}")));
            flags.push("-lpthread".to_owned());
        }
        Ok(())
    }

    fn search_flags(&self, linker_arguments: &[String], traces: bool) -> Vec<String> {
        let linking = linker_arguments.iter().flat_map(|argument| ["-Xlinker".to_owned(), argument.clone()]);
        linking.chain(traces.then(|| "-fsanitize-coverage=trace-pc,trace-cmp".to_owned())).collect()
    }

    fn has_undefined_behaviour(&self) -> bool {
        true
    }

    /// An author who has chosen warnings keeps that choice.
    fn warning_flags(&self, flags: &[String]) -> &'static [&'static str] {
        let has_chosen =
            flags.iter().any(|flag| flag == "-w" || (flag.starts_with("-W") && !flag.starts_with("-Wl,")));
        if has_chosen { &[] } else { &WARNINGS }
    }

    fn debugger(&self, words: &[OsString], source: &Path, input: &Path) -> Result<Vec<OsString>, Diagnostic> {
        debugger::native(words, source, input)
    }

    fn grammar(&self) -> Option<Grammar> {
        Some(Grammar { language: tree_sitter_cpp::LANGUAGE.into(), needs_casts: false })
    }
}
