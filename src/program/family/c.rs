//! C and C++, with gcc or clang.

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use super::scan::quoted_paths;
use super::{CompilerCall, Family, FamilyRules, Grammar};
use crate::program::error::Failure;
use crate::program::language::Language;
use crate::program::toolchain::{Probe, Toolchain};

const HEADERS: [&str; 8] = ["h", "hh", "hpp", "hxx", "h++", "inc", "ipp", "tpp"];
const COMPILE: &str = "{compiler} {sources} {flags} -o {binary}";
const SANITIZING: &str =
    "-O1 -g -fsanitize=address,undefined -fno-sanitize-recover=all -D_GLIBCXX_ASSERTIONS";

pub struct C;

fn is_clang(toolchain: &Toolchain) -> bool {
    toolchain.version.contains("clang")
}

impl FamilyRules for C {
    fn built_in(&self) -> Vec<Language> {
        vec![
            Language::new("cpp", Family::C, "cpp cc cxx c++", "g++").commands(
                "-O3 -static -std=c++20",
                COMPILE,
                "{binary}",
            ),
            Language::new("c", Family::C, "c", "gcc").commands(
                "-O3 -static -std=gnu17 -lm",
                COMPILE,
                "{binary}",
            ),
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
        (language.name == "cpp" && !is_clang(toolchain)).then_some("bits/stdc++.h")
    }

    fn sanitizing_flags(&self, flags: &[String]) -> Option<Vec<String>> {
        let kept =
            flags.iter().map(String::as_str).filter(|flag| *flag != "-static" && !flag.starts_with("-O"));
        Some(kept.chain(SANITIZING.split(' ')).map(str::to_owned).collect())
    }

    fn grammar(&self) -> Option<Grammar> {
        Some(Grammar { language: tree_sitter_cpp::LANGUAGE.into(), needs_casts: false })
    }
}
