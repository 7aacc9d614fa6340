//! From a source file to something that runs.

mod cargo;
mod compile;
mod executable;
mod includes;
mod language;
mod layout;
mod precompiled;
mod readable;
mod ready;
mod runnable;
mod toolchain;

use std::collections::HashMap;
use std::ffi::OsString;
use std::path::Path;
use std::sync::{Mutex, Once, OnceLock};

pub use language::{Family, Language, built_in as built_in_languages, table as languages};
pub use precompiled::NO_PRECOMPILED_HEADER;
pub use readable::libraries as system_libraries;
pub use runnable::{Program, STACK_MARGIN};
pub use toolchain::{Toolchain, find_on_path};

use crate::diagnostic::{Diagnostic, IoContext, Result, printable};
use crate::package::{Package, PackagePath, Tool};
use crate::sandbox::Sandbox;
use crate::store::{Hash, Store, file_name};
use crate::work::{Workers, lock};
use compile::{Job, Product};
use executable::Header;
use includes::{Access, Secrets};

pub const LARGEST_SOURCE: u64 = 16 << 20;
const SANITIZING: &str =
    "-O1 -g -fsanitize=address,undefined -fno-sanitize-recover=all -D_GLIBCXX_ASSERTIONS";

/// Why a program could not be made, where that is no failure of ours.
#[derive(Debug, Clone)]
pub enum Unbuilt {
    /// The compiler's words.
    Rejected(String),
    NoCompiler(Diagnostic),
}

pub type Made<T> = Result<T, Unbuilt>;

impl Unbuilt {
    pub fn diagnostic(&self, name: &str) -> Diagnostic {
        match self {
            Unbuilt::Rejected(words) => Diagnostic::error(format!("{name} does not compile")).output(words),
            Unbuilt::NoCompiler(missing) => {
                Diagnostic { message: format!("cannot build {name}: {}", missing.message), ..missing.clone() }
            }
        }
    }
}

#[derive(Clone, Copy, PartialEq)]
pub enum Author {
    /// The package lists it.
    Package,
    /// Confined, with the headers and modules that it names.
    Visitor,
    /// Confined, with its one file.
    Contestant,
}

#[derive(Clone, Copy)]
pub struct Recipe<'a> {
    /// For messages. A program with no name is a passing one, compiled without a line in the log.
    pub name: &'a str,
    pub path: &'a Path,
    pub author: Author,
    /// It gets the task's grader.
    pub is_solution: bool,
    /// Chooses among a Cargo package's binaries.
    pub binary: &'a str,
    pub is_sanitized: bool,
}

impl<'a> Recipe<'a> {
    pub fn solution(name: &'a str, path: &'a Path, author: Author) -> Recipe<'a> {
        Recipe { name, path, author, is_solution: true, binary: "solution", is_sanitized: false }
    }
}

fn text(path: &Path) -> String {
    path.to_string_lossy().into_owned()
}

/// The package's Python stands in for whichever one a script names.
fn is_python(interpreter: &str) -> bool {
    file_name(interpreter).starts_with("python")
}

pub struct Compilers<'a> {
    pub package: &'a Package,
    pub store: &'a Store,
    pub sandbox: &'a Sandbox,
    pub workers: &'a Workers,
    /// False under `--no-sandbox`.
    pub confines: bool,
    pub languages: Vec<Language>,
    toolchains: Mutex<HashMap<String, Made<Toolchain>>>,
    secrets: OnceLock<Secrets>,
    static_note: Once,
    cargo: Mutex<()>,
    precompiling: Mutex<()>,
}

impl<'a> Compilers<'a> {
    pub fn new(
        package: &'a Package,
        store: &'a Store,
        sandbox: &'a Sandbox,
        workers: &'a Workers,
        confines: bool,
    ) -> Result<Compilers<'a>> {
        Ok(Compilers {
            package,
            store,
            sandbox,
            workers,
            confines,
            languages: language::table(package)?,
            toolchains: Mutex::default(),
            secrets: OnceLock::new(),
            static_note: Once::new(),
            cargo: Mutex::default(),
            precompiling: Mutex::default(),
        })
    }

    pub fn language_of(&self, path: &Path) -> Option<&Language> {
        let extension = path.extension()?.to_str()?.to_lowercase();
        self.languages.iter().find(|language| language.extensions.contains(&extension))
    }

    /// The other files of the package that one of the author's sources names.
    pub fn modules_of(&self, source: &Path, language: &Language) -> Vec<String> {
        let named = includes::named_by(source, &self.package.root, language.family, &Access::Author);
        named.iter().map(|path| text(path)).collect()
    }

    fn language_named(&self, name: &str) -> Language {
        let mut all = self.languages.iter().cloned().chain(language::built_in());
        all.find(|language| language.name == name).unwrap_or_else(|| language::built_in().remove(0))
    }

    pub fn toolchain(&self, language: &Language) -> Result<Made<Toolchain>> {
        let mut known = lock(&self.toolchains);
        if !known.contains_key(&language.compiler) {
            let located = Toolchain::locate(language, &self.package.root, self.sandbox, Some(self.store))?;
            known.insert(language.compiler.clone(), located.map_err(Unbuilt::NoCompiler));
        }
        Ok(known[&language.compiler].clone())
    }

    /// One of the author's programs that the command cannot do without.
    pub fn tool(&self, tool: &Tool, binary: &str) -> Result<Program> {
        let path = self.package.require(&tool.path)?;
        let recipe =
            Recipe { is_solution: false, binary, ..Recipe::solution(&tool.path, &path, Author::Package) };
        let mut program = self.demand(&tool.path, self.prepare(&recipe)?)?;
        for need in &tool.needs {
            program.add_need(self, need, &self.package.require(need)?)?;
        }
        Ok(program)
    }

    pub fn listed_solution(&self, path: &PackagePath) -> Result<Made<Program>> {
        self.prepare(&Recipe::solution(path, &self.package.require(path)?, Author::Package))
    }

    pub fn demand(&self, path: &PackagePath, made: Made<Program>) -> Result<Program> {
        Ok(made.map_err(|unbuilt| unbuilt.diagnostic(path).at(self.package.source.place(&path.span)))?)
    }

    /// Whether the package lists this file or folder as a solution.
    pub fn author_of(&self, path: &Path) -> Author {
        let real = path.canonicalize().ok();
        let is_listed = self.package.solutions.iter().any(|solution| {
            real.is_some() && self.package.root.join(&*solution.path).canonicalize().ok() == real
        });
        if is_listed { Author::Package } else { Author::Visitor }
    }

    pub fn prepare(&self, recipe: &Recipe) -> Result<Made<Program>> {
        let path = recipe.path.canonicalize().on("open", recipe.path)?;
        let access = match recipe.author {
            Author::Package => Access::Author,
            Author::Visitor => Access::Visitor(self.secrets.get_or_init(|| Secrets::of(self.package))),
            Author::Contestant => Access::Nothing,
        };
        let (mut language, source) = match self.language_of(recipe.path) {
            _ if path.is_dir() && !path.join("Cargo.toml").exists() => {
                return self.outputs(recipe, &path).map(Ok);
            }
            _ if path.is_dir() => (self.language_named("rust"), path.join("src/main.rs")),
            Some(language) => (language.clone(), path.clone()),
            None => {
                return match self.objection_to_ready(recipe, &path) {
                    Some(words) => Ok(Err(Unbuilt::Rejected(words))),
                    None => self.ready(recipe, &path, &access),
                };
            }
        };
        let toolchain = match self.toolchain(&language)? {
            Ok(toolchain) => toolchain,
            Err(missing) => return Ok(Err(missing)),
        };
        if path.is_dir() && recipe.author == Author::Package {
            let product = self.build_cargo(recipe.name, &path, recipe.binary, &toolchain)?;
            return product.map_or_else(
                |unbuilt| Ok(Err(unbuilt)),
                |product| self.program(recipe, &language, &toolchain, &product, "").map(Ok),
            );
        }
        if path.is_dir() {
            match cargo::edition_of_plain_package(&path) {
                Ok(edition) => language.flags = vec!["-O".to_owned(), format!("--edition={edition}")],
                Err(unbuilt) => return Ok(Err(unbuilt)),
            }
        }
        if recipe.is_sanitized {
            language.flags.retain(|flag| flag != "-static" && !flag.starts_with("-O"));
            language.flags.extend(SANITIZING.split(' ').map(str::to_owned));
        }
        self.compiled(recipe, &source, &language, &toolchain, &access)
    }

    /// Why a solution that needs no compiler is not run. It then fails alone, and the others are graded.
    fn objection_to_ready(&self, recipe: &Recipe, path: &Path) -> Option<String> {
        match (recipe.is_solution && path.is_file()).then(|| executable::header(path))? {
            Header::Elf => executable::check(path, |loader| !self.confines || readable::is_library(loader))
                .err()
                .map(|flaw| flaw.describe()),
            // It could name the reference's binary, or a classmate's.
            Header::Script(words) if self.confines && recipe.author != Author::Package => {
                let interpreter = find_on_path(&words[0], &self.package.root)?;
                let is_usable = readable::is_installed(&interpreter, self.package)
                    && matches!(executable::header(&interpreter), Header::Elf);
                (!is_python(&words[0]) && !is_usable).then(|| {
                    format!("its interpreter `{}` is not an installed binary", printable(words[0].as_bytes()))
                })
            }
            _ => None,
        }
    }

    fn compiled(
        &self,
        recipe: &Recipe,
        source: &Path,
        language: &Language,
        toolchain: &Toolchain,
        access: &Access,
    ) -> Result<Made<Program>> {
        if source.metadata().on("open", source)?.len() > LARGEST_SOURCE {
            return Ok(Err(Unbuilt::Rejected("the source is larger than 16 MiB".to_owned())));
        }
        let rename = (recipe.author == Author::Contestant).then_some("solution");
        let layout = match self.lay_out(source, language, access, recipe.is_solution, rename)? {
            Ok(layout) => layout,
            Err(unbuilt) => return Ok(Err(unbuilt)),
        };
        let job = Job {
            name: recipe.name,
            language,
            toolchain,
            layout: &layout,
            is_confined: self.confines && recipe.author != Author::Package,
        };
        match self.compile(&job)? {
            Ok(product) => self.program(recipe, language, toolchain, &product, &layout.entry).map(Ok),
            Err(unbuilt) => Ok(Err(unbuilt)),
        }
    }

    fn program(
        &self,
        recipe: &Recipe,
        language: &Language,
        toolchain: &Toolchain,
        product: &Product,
        entry: &str,
    ) -> Result<Program> {
        if product.lacked_static_libraries {
            let note = format!(
                "{} has no static libraries here, so programs are linked dynamically",
                language.compiler
            );
            self.static_note.call_once(|| {
                self.workers.report(
                    Diagnostic::note(note).help(
                        "install them (often `glibc-static` and `libstdc++-static`) to match the judge",
                    ),
                )
            });
        }
        if recipe.author == Author::Package && !recipe.is_sanitized && !recipe.name.is_empty() {
            self.store.keep_while_listed(recipe.path, recipe.binary, product.step, &product.folder)?;
        }
        let folder = self.store.folder_path(&product.folder);
        let values: [(&str, &[String]); 7] = [
            ("compiler", &[text(&toolchain.path)]),
            ("runner", &[text(&toolchain.path.with_file_name("java"))]),
            ("flags", &language.flags),
            ("source", &[text(&folder.join(entry))]),
            ("binary", &[text(&folder.join(compile::BINARY))]),
            ("out", &[text(&folder)]),
            ("main", std::slice::from_ref(&product.main)),
        ];
        let words = self.located(language::fill(&language.run, &values));
        let mut reads =
            if product.is_static { Vec::new() } else { readable::of_runtime(toolchain, language) };
        if self.confines && recipe.is_solution {
            readable::check_is_apart(&reads, self.package)?;
        }
        reads.extend([folder.into(), words[0].clone()]);
        // A binary is the same program whichever compiler made it.
        let runtime = (language.run != ["{binary}"]).then(|| (toolchain.identity(), language, entry));
        Ok(Program {
            name: recipe.name.to_owned(),
            language: language.name.clone(),
            family: language.family,
            compiler: toolchain.describe(language),
            identity: Hash::key("program", &(product.folder.id(), runtime)),
            memory_allowance: language.memory_allowance,
            words,
            reads,
            ..Program::default()
        })
    }

    /// A command whose first word is a full path.
    fn located(&self, words: Vec<String>) -> Vec<OsString> {
        let mut words: Vec<OsString> = words.into_iter().map(Into::into).collect();
        if let Some(first) = words.first_mut().filter(|first| Path::new(first).is_relative()) {
            *first =
                find_on_path(&first.to_string_lossy(), &self.package.root).map_or(first.clone(), Into::into);
        }
        words
    }
}
