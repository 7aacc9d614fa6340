//! Java, with a JDK.

use std::collections::HashSet;
use std::fs;
use std::path::{Path, PathBuf};

use cafebabe::attributes::AttributeData;
use cafebabe::{ClassFile, MethodAccessFlags, ParseOptions};
use walkdir::WalkDir;

use super::scan::{exception_name, exited_saying, words, words_after};
use super::{Family, FamilyRules};
use crate::program::error::Failure;
use crate::program::language::Language;
use crate::program::product::NO_MAIN;
use crate::program::toolchain::{Probe, Toolchain};
use crate::sandbox::{End, Outcome};
use crate::store::parent;

const COMPILE: &str = "{compiler} -J-Xmx1g -J-XX:+UseSerialGC -J-XX:-UsePerfData -J-XX:TieredStopAtLevel=1 -proc:none {flags} -d {out} {sources}";
pub const JVM_FLAGS: &str = "-Xmx{heap}m -Xmn16m -Xss{stack}m -XX:+UseSerialGC -XX:-UsePerfData -XX:ActiveProcessorCount=1 \
    -XX:+ExitOnOutOfMemoryError -XX:+DisplayVMOutputToStderr -XX:+DisableAttachMechanism -Xlog:disable \
    -Dfile.encoding=UTF-8";
pub const ALLOWANCE: u64 = 96 << 20;
/// The size of the young generation in `JVM_FLAGS`, which holds nothing for long.
const NURSERY_MIB: u64 = 16;
const LARGEST_STACK_MIB: u64 = 1024;
const OUT_OF_MEMORY_CODE: i32 = 3;
const UNCAUGHT: &str = "Exception in thread \"main\"";
const FAILED_STARTS: [&str; 4] = [
    "Error occurred during initialization",
    "Error: Could not",
    "Error: LinkageError",
    "insufficient memory for the Java Runtime",
];
/// The JVM reads paths and names of classes by the locale, and in the default one only ASCII.
pub const LOCALE: (&str, &str) = ("LC_ALL", "C.UTF-8");
const LONGEST_NAME: usize = 240;
/// Of class files. From Java 25 on, `main` need not be static or have arguments.
const FIRST_WITH_SHORT_MAIN: u16 = 69;

pub struct Java;

/// The values of `{heap}` and `{stack}`, which the command of any language on the JVM may use.
pub fn sizes(memory_mib: u64) -> [(&'static str, u64); 2] {
    [("{heap}", memory_mib + NURSERY_MIB), ("{stack}", memory_mib.min(LARGEST_STACK_MIB))]
}

/// What a JVM reads of its installation.
pub fn files_of(home: &Path) -> Vec<PathBuf> {
    let mut reads = Vec::from(["bin", "lib", "conf", "release"].map(|part| home.join(part)));
    // Distributions link a JDK's settings to /etc.
    let settings = Path::new("/etc").read_dir().into_iter().flatten().flatten();
    let of_java = settings.filter(|entry| entry.file_name().to_string_lossy().starts_with("java"));
    reads.extend(of_java.map(|entry| entry.path()));
    reads
}

impl FamilyRules for Java {
    fn built_in(&self) -> Vec<Language> {
        let run = format!("{{runner}} {JVM_FLAGS} -cp {{out}} {{main}}");
        let java =
            Language::new("java", Family::Java, "java", "javac").commands("-encoding UTF-8", COMPILE, &run);
        vec![Language { memory_allowance: ALLOWANCE, ..java }]
    }

    fn probe(&self, probe: &Probe) -> Result<Toolchain, Failure> {
        let version = probe.first_line(&["--version"])?;
        let properties = probe.lines(&["-J-XshowSettings:properties", "-J-version"])?;
        let home = properties.iter().find_map(|line| line.trim().strip_prefix("java.home = "));
        let home = home.map_or_else(|| parent(parent(&probe.real_path())).to_owned(), PathBuf::from);
        Ok(Toolchain::new(home.join("bin/javac"), version, files_of(&home), &[home.join("lib/modules")]))
    }

    fn named_files(&self, text: &str, _file: &Path) -> HashSet<PathBuf> {
        let own = words_after(text, &["class", "interface", "enum", "record"]);
        let types = words(text).filter(|word| word.starts_with(char::is_uppercase) && !own.contains(word));
        types.map(|word| format!("{word}.java").into()).collect()
    }

    fn is_module(&self, extension: &str) -> bool {
        extension == "java"
    }

    fn trivial_source(&self) -> &'static str {
        "public class Main {\n    public static void main(String[] arguments) {}\n}\n"
    }

    /// A source with no class of its own gets one named after its file, so that must be a class's name.
    fn likely_names(&self, stem: &str) -> Vec<String> {
        let is_class = stem.starts_with(char::is_uppercase) && stem.chars().all(char::is_alphanumeric);
        let stems = is_class.then_some(stem).into_iter().chain(["Main", "Submission"]);
        stems.map(|stem| format!("{stem}.java")).collect()
    }

    fn name_asked_for(&self, words: &str, name: &str) -> Option<String> {
        let mut own = words.lines().filter(|line| line.starts_with(&format!("{name}:")));
        let asked =
            own.find_map(|line| Some(line.split_once(" is public, should be declared in a file named ")?.1))?;
        (asked.len() <= LONGEST_NAME && asked.ends_with(".java") && !asked.contains('/'))
            .then(|| asked.to_owned())
    }

    fn needs_utf8(&self, language: &Language, _source: &[u8]) -> bool {
        language.flags.iter().any(|flag| flag.eq_ignore_ascii_case("UTF-8"))
    }

    fn environment(&self) -> &'static [(&'static str, &'static str)] {
        &[LOCALE]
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

    fn failed_to_start(&self, outcome: &Outcome) -> bool {
        let words = outcome.words();
        outcome.end == End::Exited(1) && FAILED_STARTS.iter().any(|sign| words.contains(sign))
    }

    fn ran_out_of_memory(&self, outcome: &Outcome) -> bool {
        exited_saying(outcome, OUT_OF_MEMORY_CODE, "OutOfMemoryError")
    }

    fn exception(&self, stderr: &str) -> Option<String> {
        exception_name(stderr.split_once(&format!("{UNCAUGHT} java."))?.1.split_once('.')?.1)
    }
}

/// The compiled class that can be started. Of several, one from the file `entry`, and named like it or `Main`.
fn main_class(classes: &Path, entry: &str) -> Option<String> {
    let ranked = |path: &Path| {
        let bytes = fs::read(path).ok()?;
        let class =
            cafebabe::parse_class_with_options(&bytes, ParseOptions::default().parse_bytecode(false)).ok()?;
        let mut attributes = class.attributes.iter().map(|known| &known.data);
        let is_own = attributes.any(|data| matches!(data, AttributeData::SourceFile(file) if file == entry));
        let name = class.this_class.replace('/', ".");
        let simple = name.rsplit('.').next();
        let rank =
            (!is_own, simple != entry.strip_suffix(".java"), simple != Some("Main"), name.contains('$'));
        has_main(&class).then_some((rank, name))
    };
    let files = WalkDir::new(classes).into_iter().flatten();
    Some(files.filter_map(|file| ranked(file.path())).min()?.1)
}

fn has_main(class: &ClassFile) -> bool {
    // A preview of it has the largest minor version.
    let may_be_short = class.major_version >= FIRST_WITH_SHORT_MAIN || class.minor_version == u16::MAX;
    class.methods.iter().filter(|method| method.name == "main").any(|method| {
        let (flags, descriptor) = (method.access_flags, method.descriptor.to_string());
        let has_arguments = descriptor == "([Ljava/lang/String;)V";
        if may_be_short {
            !flags.contains(MethodAccessFlags::PRIVATE) && (has_arguments || descriptor == "()V")
        } else {
            flags.contains(MethodAccessFlags::PUBLIC | MethodAccessFlags::STATIC) && has_arguments
        }
    })
}
