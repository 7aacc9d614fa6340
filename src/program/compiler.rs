//! Takes a source, a script or an executable to a [`Program`].

use std::path::{Path, PathBuf};

use super::cargo::{self, flags_of_plain_package};
use super::error::{Failure, Prepared};
use super::executable::{self, Header};
use super::family::Family;
use super::includes::{Access, LARGEST_SOURCE, SecretFiles};
use super::job::CompileJob;
use super::language::{EXECUTABLE, Language, PYTHON, PYTHON_2, is_python_2};
use super::layout::{Layout, LayoutRequest};
use super::outputs::outputs_in;
use super::product::BINARY;
use super::recipe::{Author, CompileRequest, Purpose};
use super::runnable::Program;
use super::session::Session;
use super::toolchain::{Toolchain, find_on_path};
use super::trivial::trivial_failure;
use super::{compile, compiled, readable};
use crate::diagnostic::{Diagnostic, IoContext, Result, printable, some_of};
use crate::package::{Grader, PackagePath, Solution, Tool};
use crate::sandbox::Request;
use crate::store::{file_name, parent};
use crate::work::lock;

impl Session {
    /// One of the author's programs that the command cannot do without.
    pub fn compile_tool(&self, tool: &Tool) -> Result<Program> {
        let path = self.package.require(&tool.path)?;
        let recipe = CompileRequest {
            is_solution: false,
            binary: &tool.binary,
            ..CompileRequest::solution(&tool.path, &path, Author::Package)
        };
        let mut program = self.require(&tool.path, self.compile(&recipe)?)?;
        for need in &tool.needs {
            self.package.require(need)?;
            program.add_need(&self.store, &self.package.root, need)?;
        }
        Ok(program)
    }

    pub fn compile_listed(&self, solution: &Solution) -> Result<Prepared<Program>> {
        let path = self.package.require(&solution.path)?;
        self.compile(&CompileRequest::solution(&solution.path, &path, Author::Package))
    }

    pub fn compile_required(&self, solution: &Solution) -> Result<Program> {
        self.require(&solution.path, self.compile_listed(solution)?)
    }

    pub fn require(&self, path: &PackagePath, prepared: Prepared<Program>) -> Result<Program> {
        Ok(prepared.require(path).map_err(|error| error.at(self.package.source.place(&path.span)))?)
    }

    /// A solution that the user names, listed or not. A missing compiler is our trouble, never its verdict.
    pub fn compile_given(&self, name: &str, path: &Path) -> Result<Prepared<Program>> {
        self.compile_given_for(Purpose::Judging, name, path)
    }

    pub fn author_of(&self, solution: &Path) -> Result<Author> {
        Ok(if self.listed_as(solution)?.is_some() { Author::Package } else { Author::Visitor })
    }

    /// The listed solution that is this very file.
    pub fn listed_as(&self, solution: &Path) -> Result<Option<&Solution>> {
        let real = solution.canonicalize().on("open", solution)?;
        let is_it = |listed: &&Solution| {
            self.package.root.join(&*listed.path).canonicalize().is_ok_and(|own| own == real)
        };
        Ok(self.package.solutions.iter().find(is_it))
    }

    pub fn compile_given_for(&self, purpose: Purpose, name: &str, path: &Path) -> Result<Prepared<Program>> {
        let author = self.author_of(path)?;
        match self.compile(&CompileRequest { purpose, ..CompileRequest::solution(name, path, author) })? {
            missing @ Prepared::NoCompiler(_) => Ok(Prepared::Ready(missing.require(name)?)),
            prepared => Ok(prepared),
        }
    }

    pub fn compile(&self, recipe: &CompileRequest) -> Result<Prepared<Program>> {
        if recipe.author != Author::Package {
            self.sandbox.admit_stranger()?;
        }
        let path = recipe.path.canonicalize().on("open", recipe.path)?;
        let language = match recipe.author {
            _ if path.is_dir() => None,
            // The jury chooses a submission's interpreter, by its extension.
            Author::Contestant => self.languages.of_file(recipe.path).cloned(),
            _ => self.languages.of_source(recipe.path),
        };
        let prepared = Prepared::of(match &language {
            Some(language) => self.source(recipe, &path, language.clone()),
            None if path.is_dir() => self.folder(recipe, &path),
            None => self.executable(recipe, &path),
        })?;
        if let Some(language) = language.filter(|_| prepared.compile_error().is_some()) {
            self.check_compiles(&language, recipe.author)?;
        }
        Ok(prepared)
    }

    fn access(&self, author: Author) -> Access<'_> {
        match author {
            Author::Package => Access::Author,
            Author::Visitor => Access::Visitor(
                self.compilers.secrets.get_or_init(|| SecretFiles::of(&self.package, &self.languages)),
            ),
            Author::Contestant => Access::Nothing,
        }
    }

    fn built_in(&self, name: &str) -> Result<&Language> {
        let unknown = || Diagnostic::error(format!("{name} is not a language")).into();
        self.languages.named(name).ok_or_else(unknown)
    }

    fn folder(&self, recipe: &CompileRequest, folder: &Path) -> Result<Program, Failure> {
        if !folder.join("Cargo.toml").exists() {
            if self.package.is_output_only && recipe.is_solution {
                return Ok(outputs_in(folder, recipe.name, &self.package, &self.store)?);
            }
            let help = "name a source file, or a folder with a Cargo.toml; `olympack contest` grades a folder of submissions";
            let error = Diagnostic::error(format!("{} is a folder, not a program", recipe.name));
            return Err(Failure::Fatal(error.help(help).into()));
        }
        let rust = self.built_in("rust")?;
        let rustc = self.find_toolchain(rust)?;
        if recipe.author != Author::Package {
            let language = Language { flags: flags_of_plain_package(folder)?, ..rust.clone() };
            return self.source(recipe, &folder.join("src/main.rs"), language);
        }
        let layout = Layout { entry: BINARY.to_owned(), ..Layout::default() };
        let job = CompileJob { recipe, language: rust, toolchain: &rustc, layout: &layout };
        Ok(compiled::program(self, &job, &cargo::product(self, &job, folder)?)?)
    }

    pub(super) fn source(
        &self,
        recipe: &CompileRequest,
        source: &Path,
        mut language: Language,
    ) -> Result<Program, Failure> {
        let toolchain = self.find_toolchain(&language)?;
        language.family.rules().suit_to(&mut language, &toolchain);
        if source.metadata().on("open", source)?.len() > LARGEST_SOURCE {
            return Err(Failure::rejected("the source is larger than 16 MiB"));
        }
        if matches!(recipe.purpose, Purpose::Sanitizing | Purpose::Debugging) {
            language.family.rules().instrument(&mut language, recipe.purpose);
        }
        let request = LayoutRequest {
            source,
            language: &language,
            toolchain: &toolchain,
            access: &if recipe.is_trivial() { Access::Nothing } else { self.access(recipe.author) },
            grader: self.grader_for(recipe, &language)?,
            stem: (recipe.author == Author::Contestant).then_some("solution"),
        };
        let layout = Layout::of_source(&self.package, &request)?;
        let job = CompileJob { recipe, language: &language, toolchain: &toolchain, layout: &layout };
        Ok(compiled::program(self, &job, &compile::product(self, &job)?)?)
    }

    /// Lets a tool start a language's compiler by its name, and returns its path. None if it is not installed.
    pub fn lend(&self, name: &str, request: &mut Request) -> Result<Option<PathBuf>> {
        let language = self.built_in(name)?;
        let Prepared::Ready(toolchain) = self.toolchain(language)? else { return Ok(None) };
        request.reads.extend(readable::of_compiler(&toolchain, language));
        request.bare_environment.extend(readable::environment_of_compiler(&toolchain, language));
        Ok(Some(toolchain.path))
    }

    pub fn toolchain(&self, language: &Language) -> Result<Prepared<Toolchain>> {
        Prepared::of(self.find_toolchain(language))
    }

    fn find_toolchain(&self, language: &Language) -> Result<Toolchain, Failure> {
        let mut known = lock(&self.compilers.toolchains);
        let find = || Toolchain::find(language, &self.package.root, &self.sandbox, Some(self.store.steps()));
        known.entry(language.compiler.clone()).or_insert_with(find).clone()
    }

    /// A program that does nothing, as the package's own.
    pub fn trivial(&self, language: &Language) -> Result<Prepared<Program>> {
        self.trivial_as(language, trivial_request(Author::Package))
    }

    fn trivial_as(&self, language: &Language, recipe: CompileRequest) -> Result<Prepared<Program>> {
        let folder = self.store.temporary_folder()?;
        let path = folder.path().join(format!("trivial.{}", language.extensions[0]));
        std::fs::write(&path, &language.trivial).on("write", &path)?;
        Prepared::of(self.source(&CompileRequest { path: &path, ..recipe }, &path, language.clone()))
    }

    /// Refuses if no source of this author's could compile.
    pub fn check_compiles(&self, language: &Language, author: Author) -> Result<()> {
        let (mut proven, key) = (lock(&self.compilers.proven), (language.name.clone(), author));
        let recipe = CompileRequest { is_afresh: true, ..trivial_request(author) };
        let tried = |is_control| self.trivial_as(language, CompileRequest { is_control, ..recipe });
        if !proven.contains(&key)
            && let Prepared::Rejected(error) = tried(false)?
            && (!language.lacks_trivial() || tried(true)?.ready().is_some())
        {
            return Err(trivial_failure(language, self.sandbox.confines(), "does not compile", error.0));
        }
        proven.insert(key);
        Ok(())
    }

    fn grader_for(&self, recipe: &CompileRequest, language: &Language) -> Result<Option<&Grader>, Failure> {
        let graders = &self.package.graders;
        if !recipe.is_solution || graders.is_empty() {
            return Ok(None);
        }
        let known = some_of(graders.keys(), 20);
        let missing = format!("this task has no grader for {}; it has one for {known}", language.name);
        graders.get(&language.name).map(Some).ok_or_else(|| Failure::rejected(missing))
    }

    /// It runs from a copy, so that what was hashed is what runs.
    fn executable(&self, recipe: &CompileRequest, path: &Path) -> Result<Program, Failure> {
        let mut language = Language::new(EXECUTABLE, Family::Other, "", "").commands("", "", "{source}");
        let interpreter = match if path.is_file() { executable::header(path) } else { Header::Unknown } {
            Header::Script(words) if is_python_2(&words[0]) && recipe.author != Author::Contestant => {
                return self.source(recipe, path, self.built_in(PYTHON_2)?.clone());
            }
            // The package's Python stands in for whichever other one a script names.
            Header::Script(words) if file_name(&words[0]).starts_with("python") => {
                return self.source(recipe, path, self.built_in(PYTHON)?.clone());
            }
            Header::Script(words) => {
                language.run = [&["{compiler}".to_owned()], &words[1..], &language.run].concat();
                Some(self.interpreter(recipe, &words[0])?)
            }
            // A solution that cannot start fails alone, and the others are graded.
            Header::Elf | Header::MachO if recipe.is_solution => {
                executable::check(path, |loader| !self.sandbox.confines() || readable::is_library(loader))
                    .map_err(Failure::rejected)?;
                None
            }
            Header::Elf | Header::MachO => None,
            Header::Unknown => return Err(Failure::Fatal(self.unknown_language(recipe.name).into())),
        };
        let is_authors = recipe.author == Author::Package && path.starts_with(&self.package.root);
        let base = if is_authors { &self.package.root } else { parent(path) };
        let access = self.access(recipe.author);
        let layout = Layout::of_executable(path, base, interpreter.is_some().then_some(&access));
        let toolchain = Toolchain::of_interpreter(interpreter, is_authors);
        let job = CompileJob { recipe, language: &language, toolchain: &toolchain, layout: &layout };
        let mut product = compile::product(self, &job)?;
        product.is_static = executable::is_static(path);
        Ok(compiled::program(self, &job, &product)?)
    }

    fn interpreter(&self, recipe: &CompileRequest, name: &str) -> Result<PathBuf, Failure> {
        let Some(found) = find_on_path(name, &self.package.root) else {
            let message = format!("its interpreter `{name}` is not installed");
            return Err(Failure::NoCompiler(Diagnostic::error(message).help("install it")));
        };
        // A stranger's script could name the reference's binary, or a classmate's.
        let is_installed =
            || readable::is_installed(&found, &self.package) && executable::header(&found).is_native();
        if self.sandbox.confines() && recipe.author != Author::Package && !is_installed() {
            let shown = printable(name.as_bytes());
            return Err(Failure::rejected(format!("its interpreter `{shown}` is not an installed binary")));
        }
        Ok(found)
    }

    fn unknown_language(&self, name: &str) -> Diagnostic {
        let extensions = self.languages.all().iter().flat_map(|language| &language.extensions);
        let known: Vec<String> = extensions.map(|extension| format!(".{extension}")).collect();
        Diagnostic::error(format!("cannot tell the language of {name}")).help(format!(
            "give a source ({}), an executable, or a script that starts with `#!`",
            known.join(" ")
        ))
    }
}

/// It gets its path once its source is written.
fn trivial_request(author: Author) -> CompileRequest<'static> {
    let recipe = CompileRequest::solution("a trivial program", Path::new(""), author).temporary();
    CompileRequest { is_solution: false, ..recipe }
}
