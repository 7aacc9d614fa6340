//! Pascal and Go, whose compilers make a static binary and need nothing else of us.

use super::{Family, FamilyRules};
use crate::program::error::Failure;
use crate::program::language::Language;
use crate::program::toolchain::{Probe, Toolchain};

pub struct Native;

impl FamilyRules for Native {
    fn built_in(&self) -> Vec<Language> {
        let pascal = Language::new("pascal", Family::Native, "pas", "fpc")
            .commands("-O2 -XS", "{compiler} {flags} -FU{out} -o{binary} {source}", "{binary}")
            .with_trivial("begin end.");
        let go = Language::new("go", Family::Native, "go", "go")
            .commands("", "{compiler} build {flags} -o {binary} {sources}", "{binary}")
            .with_trivial("package main; func main() {}");
        vec![pascal, Language { compiles_slowly: true, ..go }]
    }

    fn probe(&self, probe: &Probe) -> Result<Toolchain, Failure> {
        let version = match probe.optional_line(&["version"])? {
            Some(of_go) => of_go,
            None => format!("fpc {}", probe.first_line(&["-iV"])?),
        };
        let mut parts = probe.installation();
        // Go keeps its library and its tools beside `bin`.
        let home = probe.real_path().ancestors().nth(2).map(std::path::Path::to_owned);
        parts.extend(home.filter(|home| home.join("pkg/tool").is_dir()));
        Ok(Toolchain::new(probe.found.to_owned(), version, parts, &[]))
    }
}
