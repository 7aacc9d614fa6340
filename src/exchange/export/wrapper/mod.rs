//! Wraps a checker, an interactor or a validator, so that it speaks another judge's protocol.
//!
//! A wrapper is C++ around the program's own source. It calls the program's `main` with the arguments that it expects,
//! and translates its verdict when it exits. A program that was wrapped before is wrapped once more.

mod referee;
mod validator;
mod variants;

pub use referee::{Wrapped, judge_program};
pub use validator::validators;

use std::path::Path;

use super::exporter::Exporter;
use super::headers::read_text;
use super::sources::{ExportedSource, single_file};
use crate::diagnostic::Result;
use crate::notation::cpp_string;
use crate::package::Tool;
use crate::program::{PYTHON_2, files_used_by};
use crate::store::{file_name, parent};

pub const SIGN: &str = "// Wrapped by olympack, to speak another judge's protocol.";
const START: &str = "__attribute__((used)) static bool olympack_has_run";
const HEADERS: &str = "errno.h fcntl.h ftw.h math.h poll.h signal.h stdio.h stdlib.h sys/stat.h sys/time.h unistd.h string vector";

fn cpp_strings(words: &[String]) -> String {
    let words: Vec<String> = words.iter().map(|word| format!("std::string({})", cpp_string(word))).collect();
    format!("std::vector<std::string>{{{}}}", words.join(", "))
}

/// `settings` and `body` go into the wrapper's namespace, and `body` has its `run` and its `translate`.
fn wrap(inner: &str, settings: &str, body: &str) -> ExportedSource {
    let depth = inner.matches(SIGN).count();
    let name = format!("olympack_{depth}");
    let includes: String = HEADERS.split(' ').map(|header| format!("#include <{header}>\n")).collect();
    let (declaration, inner_main) = match depth.checked_sub(1) {
        None => (
            "extern \"C\" int olympack_main(int, char **) __asm__(\"main\");".to_owned(),
            "olympack_main".to_owned(),
        ),
        Some(below) => (
            format!("namespace olympack_{below} {{ static int run(int, char **); }}"),
            format!("olympack_{below}::run"),
        ),
    };
    let inner: String = inner.split_inclusive('\n').filter(|line| !line.starts_with(START)).collect();
    // The handler is registered before all others, so that it runs last.
    let text = format!(
        "{SIGN}\n{includes}\n{declaration}\n\nnamespace {name} {{\nenum {{ TESTLIB, SINOL, KATTIS, CMS }};\n\
         static int inner_main(int argc, char **argv) {{ return {inner_main}(argc, argv); }}\n{settings}\n{}\n{body}\n\
         static int first_argc;\nstatic char **first_argv;\n\
         __attribute__((constructor(101))) static void begin(int argc, char **argv) {{\n    \
         first_argc = argc, first_argv = argv, on_exit(translate, nullptr);\n}}\n}}  // namespace {name}\n\n{inner}\n\
         {START} = ({name}::is_outermost = true, {name}::run({name}::first_argc, {name}::first_argv));\n",
        include_str!("basics.hpp"),
    );
    ExportedSource { text, extension: "cpp".to_owned() }
}

/// One of the author's tools as it is carried.
enum Inner {
    /// C++ with a `main`.
    Wrappable {
        text: String,
        needs_python: bool,
    },
    Other(ExportedSource),
    Missing,
}

fn inner(exporter: &mut Exporter, tool: &Tool) -> Result<Inner> {
    let (package, path) = (exporter.package, &tool.path);
    exporter.losses.changes_points_if(
        "needed-files",
        !tool.needs.is_empty(),
        format!("the files that {} needs are left out", path.value),
    );
    let language = exporter.languages.of_source(&package.root.join(path.as_str()));
    if let Some(language) = &language.filter(|own| own.extensions[0] == "py" && own.name != PYTHON_2) {
        let full = package.require(path)?;
        let embedded = |name: &str, path: &Path| {
            read_text(path).map(|text| format!("{{{}, {}}}", cpp_string(name), cpp_string(&text)))
        };
        let mut files = vec![embedded(file_name(path), &full)?];
        for module in files_used_by(package, &full, language) {
            let module = package.root.join(module);
            let name = module
                .strip_prefix(parent(&full))
                .map_or(file_name(&module.to_string_lossy()).to_owned(), |name| name.display().to_string());
            files.push(embedded(&name, &module)?);
        }
        let (files, launcher) = (files.join(",\n"), include_str!("python.cpp"));
        let text = format!("static const char *const FILES[][2] = {{{files}}};\n{launcher}");
        return Ok(Inner::Wrappable { text, needs_python: true });
    }
    Ok(match single_file(exporter, path)? {
        Some(ExportedSource { text, extension }) if extension == "cpp" => {
            Inner::Wrappable { text, needs_python: false }
        }
        // C converts from `void *` by itself.
        Some(ExportedSource { text, extension }) if extension == "c" => Inner::Wrappable {
            text: format!("#pragma GCC diagnostic ignored \"-fpermissive\"\n{text}"),
            needs_python: false,
        },
        Some(other) => Inner::Other(other),
        None => Inner::Missing,
    })
}
