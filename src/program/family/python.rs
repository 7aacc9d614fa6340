//! Python 3 and 2: CPython and PyPy.

use std::collections::HashSet;
use std::ffi::OsString;
use std::path::{Path, PathBuf};

use super::scan::{exception_name, exited_saying, numbers_after};
use super::{Family, FamilyRules};
use crate::diagnostic::Diagnostic;
use crate::program::error::Failure;
use crate::program::language::{Language, PYTHON, PYTHON_2};
use crate::program::toolchain::{Probe, Toolchain, home_of_tool};
use crate::sandbox::Outcome;

/// Keeps out the user's settings and the modules in the working folder.
const ISOLATED: &str = "-I";
/// Python 2 has only this part of that, so the two programs below drop the working folder themselves.
const WITHOUT_SETTINGS: &str = "-Es";
const CHECK_SYNTAX: &str = "import sys; sys.path = list(filter(None, sys.path)); sys.tracebacklimit = 0; \
    compile(open(sys.argv[1], 'rb').read(), sys.argv[1], 'exec')";
const DESCRIBE: &str = "import sys; sys.path = list(filter(None, sys.path)); import pkgutil, site, sysconfig; \
    name = sys.implementation.name if sys.version_info[0] > 2 else sys.subversion[0].lower(); \
    print('\\n'.join([sys.executable, name, sys.version.split()[0], sys.prefix, getattr(sys, 'base_prefix', sys.prefix), \
    sysconfig.get_path('purelib'), site.getuserbase(), site.getusersitepackages(), \
    ' '.join(module[1] for module in pkgutil.iter_modules(sys.path + [site.getusersitepackages()]))]))";
/// pdb keeps the terminal, and the program gets the test.
const UNDER_PDB: &str = r"import os, pdb, sys
_, source, test = sys.argv
debugger = pdb.Pdb(stdin=os.fdopen(os.dup(0)), stdout=sys.stdout)
os.dup2(os.open(test, os.O_RDONLY), 0)
sys.argv, sys.path[0] = [source], os.path.dirname(source)
sys.stdin = open(0)
try:
    debugger.run(compile(open(source, 'rb').read(), source, 'exec'), {'__name__': '__main__'})
except Exception as error:
    sys.excepthook(*sys.exc_info())
    debugger.reset()
    debugger.interaction(None, error.__traceback__)";
/// The end of a run that could not load a module.
const NO_MODULE: [&str; 2] = ["ModuleNotFoundError", "ImportError"];
const MOST_NAMES: usize = 1000;
const DEEPEST_MODULE: usize = 20;

pub const ENVIRONMENT: &[(&str, &str)] = &[
    // Otherwise the order of a set, and so a generator's bytes, would change from run to run.
    ("PYTHONHASHSEED", "0"),
    ("PYTHONUTF8", "1"),
    // Newer versions refuse to print or read an integer of over 4,300 digits.
    ("PYTHONINTMAXSTRDIGITS", "0"),
];

pub struct Python;

impl FamilyRules for Python {
    fn built_in(&self) -> Vec<Language> {
        let language = |name, extensions, compiler| {
            let python = Language::new(name, Family::Python, extensions, compiler);
            let compile =
                ["{compiler}", ISOLATED, "-S", "-c", CHECK_SYNTAX, "{own}"].map(str::to_owned).into();
            Language { compile, ..python.commands("", "", "{compiler} -B {flags} {source}") }
        };
        vec![language(PYTHON, "py py3", "python3"), language(PYTHON_2, "py2", "python2")]
    }

    /// pyenv puts a `python2` on the `PATH` that works only while that version is selected.
    fn other_names(&self, compiler: &str) -> Vec<String> {
        if compiler != "python2" {
            return Vec::new();
        }
        let versions = home_of_tool("PYENV_ROOT", ".pyenv").join("versions").read_dir();
        let paths = versions.into_iter().flatten().flatten().map(|entry| entry.path().join("bin/python2.7"));
        let mut of_pyenv: Vec<String> = paths.map(|path| path.to_string_lossy().into_owned()).collect();
        of_pyenv.sort_by(|first, second| natord::compare(second, first));
        [vec!["python2.7".to_owned()], of_pyenv].concat()
    }

    fn suit_to(&self, language: &mut Language, toolchain: &Toolchain) {
        if toolchain.version.contains(" 2.") && language.compile.iter().any(|word| word == CHECK_SYNTAX) {
            let flags = language.compile.iter_mut().filter(|word| *word == ISOLATED);
            flags.for_each(|flag| *flag = WITHOUT_SETTINGS.to_owned());
        }
    }

    fn probe(&self, probe: &Probe) -> Result<Toolchain, Failure> {
        let lines = match probe.lines(&[ISOLATED, "-c", DESCRIBE]) {
            Err(Failure::NoCompiler(fault)) if fault.output.to_lowercase().contains("option: -i") => {
                probe.lines(&[WITHOUT_SETTINGS, "-c", DESCRIBE])
            }
            lines => lines,
        }?;
        let [.., path, name, version, own, base, packages, user_base, user_packages, modules] = &lines[..]
        else {
            return Err(probe.broken(lines.join("\n")));
        };
        let parts = |prefix: &String| {
            ["lib", "lib64", "lib_pypy", "lib-python", "site-packages", "pyvenv.cfg"]
                .map(|part| Path::new(prefix).join(part))
        };
        let reads = [own, base].into_iter().flat_map(parts).chain([user_packages.into()]).collect();
        let changing = [packages.into(), user_packages.into()];
        let mut toolchain = Toolchain::new(path.into(), format!("{name} {version}"), reads, &changing);
        // So that it finds what `pip install --user` gave it.
        toolchain.environment.push(("PYTHONUSERBASE".to_owned(), user_base.clone()));
        toolchain.module_names = modules.clone();
        Ok(toolchain)
    }

    fn trivial_source(&self) -> &'static str {
        "import sys\n"
    }

    /// Its first two lines may name another encoding.
    fn needs_utf8(&self, _language: &Language, source: &[u8]) -> bool {
        let mut lines = source.split(|&byte| byte == b'\n').take(2).map(String::from_utf8_lossy);
        !lines.any(|line| line.contains("coding") && !line.to_lowercase().contains("utf"))
    }

    fn named_files(&self, text: &str, _file: &Path) -> HashSet<PathBuf> {
        let mut files = HashSet::new();
        let mut lines = text.lines();
        while let Some(line) = lines.find(|line| line.contains("import")) {
            let mut statement = line.to_owned();
            while (statement.ends_with('\\') || (statement.contains('(') && !statement.contains(')')))
                && let Some(more) = lines.next()
            {
                statement = statement + " " + more;
            }
            files.extend(modules_in(&statement).iter().flat_map(|module| files_of(module)));
        }
        files
    }

    fn is_module(&self, extension: &str) -> bool {
        extension == "py"
    }

    fn module_extension(&self) -> Option<&'static str> {
        Some("py")
    }

    fn is_script(&self) -> bool {
        true
    }

    fn environment(&self) -> &'static [(&'static str, &'static str)] {
        ENVIRONMENT
    }

    fn debugger(&self, words: &[OsString], source: &Path, input: &Path) -> Result<Vec<OsString>, Diagnostic> {
        let entry = words.last().map_or(source.as_os_str(), OsString::as_os_str);
        let rest = ["-B".as_ref(), "-c".as_ref(), UNDER_PDB.as_ref(), entry, input.as_os_str()];
        Ok(words.iter().take(1).cloned().chain(rest.map(OsString::from)).collect())
    }

    /// A traceback ends with the innermost call.
    fn failing_line(&self, stderr: &str, name: &str) -> Option<usize> {
        numbers_after(stderr, &format!("{name}\", line ")).last()
    }

    fn has_thrown(&self, outcome: &Outcome) -> bool {
        exited_saying(outcome, 1, "Traceback (most recent call last)")
    }

    fn failed_to_start(&self, outcome: &Outcome) -> bool {
        let signs =
            NO_MODULE.iter().map(|name| format!("\n{name}: ")).chain(["Fatal Python error".to_owned()]);
        signs.into_iter().any(|sign| exited_saying(outcome, 1, &sign))
    }

    fn exception(&self, stderr: &str) -> Option<String> {
        let name = exception_name(stderr.lines().next_back()?)?;
        let cure =
            ": `olympack run` names the module; install it for the Python that `olympack doctor` shows";
        Some(if name == NO_MODULE[0] { name + cure } else { name })
    }
}

/// Each word of an import, by itself and as a part of the package after `from`.
fn modules_in(statement: &str) -> Vec<String> {
    let is_separator = |letter: char| !letter.is_alphanumeric() && !"_.".contains(letter);
    let names: Vec<&str> =
        statement.split(is_separator).filter(|name| !name.is_empty()).take(MOST_NAMES).collect();
    let package = names.windows(2).find(|pair| pair[0] == "from").map_or("", |pair| pair[1]);
    let dot = if package.ends_with('.') { "" } else { "." };
    names.iter().flat_map(|name| [name.to_string(), format!("{package}{dot}{name}")]).collect()
}

/// The files of a module and of the packages above it. Each leading dot after the first goes up a folder.
fn files_of(module: &str) -> Vec<PathBuf> {
    let dots = module.len() - module.trim_start_matches('.').len();
    let mut path = PathBuf::from("../".repeat(dots.saturating_sub(1)));
    let mut files = Vec::new();
    for part in module.split('.').filter(|part| !part.is_empty()).take(DEEPEST_MODULE) {
        path.push(part);
        files.extend([path.with_extension("py"), path.join("__init__.py")]);
    }
    files
}
