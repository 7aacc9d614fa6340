//! Java, with a JDK.

use std::collections::HashSet;
use std::fs;
use std::path::{Path, PathBuf};

use walkdir::WalkDir;

use super::scan::{exception_name, exited_saying, words, words_after};
use super::{Family, FamilyRules};
use crate::program::error::Failure;
use crate::program::language::Language;
use crate::program::product::NO_MAIN;
use crate::program::toolchain::{Probe, Toolchain};
use crate::sandbox::Outcome;
use crate::store::parent;

const COMPILE: &str = "{compiler} -J-Xmx1g -J-XX:+UseSerialGC -J-XX:-UsePerfData -J-XX:TieredStopAtLevel=1 -proc:none {flags} -d {out} {sources}";
const RUN: &str = "{runner} -Xmx{heap}m -Xmn16m -Xss{stack}m -XX:+UseSerialGC -XX:-UsePerfData -XX:ActiveProcessorCount=1 \
    -XX:+ExitOnOutOfMemoryError -XX:+DisplayVMOutputToStderr -XX:+DisableAttachMechanism -Xlog:disable \
    -Dfile.encoding=UTF-8 -cp {out} {main}";
const ALLOWANCE: u64 = 96 << 20;
/// The size of the young generation in `RUN`, which holds nothing for long.
const NURSERY_MIB: u64 = 16;
const LARGEST_STACK_MIB: u64 = 1024;
const OUT_OF_MEMORY_CODE: i32 = 3;
const UNCAUGHT: &str = "Exception in thread \"main\"";

pub struct Java;

/// The values of `{heap}` and `{stack}`, which the command of any language on the JVM may use.
pub fn sizes(memory_mib: u64) -> [(&'static str, u64); 2] {
    [("{heap}", memory_mib + NURSERY_MIB), ("{stack}", memory_mib.min(LARGEST_STACK_MIB))]
}

impl FamilyRules for Java {
    fn built_in(&self) -> Vec<Language> {
        let java =
            Language::new("java", Family::Java, "java", "javac").commands("-encoding UTF-8", COMPILE, RUN);
        vec![Language { memory_allowance: ALLOWANCE, ..java }]
    }

    fn probe(&self, probe: &Probe) -> Result<Toolchain, Failure> {
        let version = probe.first_line(&["--version"])?;
        let properties = probe.lines(&["-J-XshowSettings:properties", "-J-version"])?;
        let home = properties.iter().find_map(|line| line.trim().strip_prefix("java.home = "));
        let home = home.map_or_else(|| parent(parent(&probe.real_path())).to_owned(), PathBuf::from);
        let mut reads = Vec::from(["bin", "lib", "conf", "release"].map(|part| home.join(part)));
        // Distributions link a JDK's settings to /etc.
        let settings = Path::new("/etc").read_dir().into_iter().flatten().flatten();
        reads.extend(
            settings
                .filter(|entry| entry.file_name().to_string_lossy().starts_with("java"))
                .map(|entry| entry.path()),
        );
        Ok(Toolchain::new(home.join("bin/javac"), version, reads, &[home.join("lib/modules")]))
    }

    fn named_files(&self, text: &str, _file: &Path) -> HashSet<PathBuf> {
        let own = words_after(text, &["class", "interface", "enum", "record"]);
        let types = words(text).filter(|word| word.starts_with(char::is_uppercase) && !own.contains(word));
        types.map(|word| format!("{word}.java").into()).collect()
    }

    fn is_module(&self, extension: &str) -> bool {
        extension == "java"
    }

    fn required_name(&self, source: &Path) -> Option<String> {
        Some(format!("{}.java", public_class(source).unwrap_or_else(|| "Solution".to_owned())))
    }

    fn main_of(&self, out: &Path, entry: &str) -> Result<Option<String>, Failure> {
        main_class(out, entry).map(Some).ok_or_else(|| Failure::rejected(NO_MAIN))
    }

    fn has_virtual_machine(&self) -> bool {
        true
    }

    fn has_thrown(&self, outcome: &Outcome) -> bool {
        exited_saying(outcome, 1, UNCAUGHT)
    }

    fn ran_out_of_memory(&self, outcome: &Outcome) -> bool {
        exited_saying(outcome, OUT_OF_MEMORY_CODE, "OutOfMemoryError")
    }

    fn exception(&self, stderr: &str) -> Option<String> {
        exception_name(stderr.split_once(&format!("{UNCAUGHT} java."))?.1.split_once('.')?.1)
    }
}

/// The compiled class that has a `main`; the one named like `entry` or `Main` if several do.
fn main_class(classes: &Path, entry: &str) -> Option<String> {
    let has_main = |path: &Path| {
        let class = fs::read(path).unwrap_or_default();
        [&b"\x01\x00\x04main"[..], b"([Ljava/lang/String;)V"]
            .iter()
            .all(|constant| memchr::memmem::find(&class, constant).is_some())
    };
    let files =
        WalkDir::new(classes).sort_by_file_name().into_iter().flatten().filter(|file| has_main(file.path()));
    let names = files.filter_map(|file| {
        Some(file.path().strip_prefix(classes).ok()?.to_str()?.strip_suffix(".class")?.replace('/', "."))
    });
    names.min_by_key(|name| {
        let simple = name.rsplit('.').next();
        (simple != entry.strip_suffix(".java"), simple != Some("Main"), name.contains('$'))
    })
}

/// javac insists that the file is named after it.
fn public_class(source: &Path) -> Option<String> {
    let text = crate::text::read(source).ok()?;
    let tokens = regex::Regex::new(
        r#"(?s)//[^\n]*|/\*.*?\*/|""".*?"""|"(?:\\.|[^"\\])*"|'(?:\\.|[^'\\])*'|[{}]|[\w$]+"#,
    )
    .ok()?;
    let (mut depth, mut is_public, mut previous) = (0, false, "");
    for token in tokens.find_iter(&text).map(|token| token.as_str()).filter(|token| !token.starts_with('/')) {
        match token {
            "{" => (depth, is_public) = (depth + 1, false),
            "}" => depth -= 1,
            "public" if depth == 0 => is_public = true,
            name if is_public && ["class", "enum", "interface", "record"].contains(&previous) => {
                return Some(name.to_owned())
                    .filter(|name| name.len() < 200 && !name.starts_with(['"', '\'']));
            }
            _ => {}
        }
        previous = token;
    }
    None
}
