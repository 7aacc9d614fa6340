//! What needs no compiler: executables, scripts, and the folders of an output-only task.

use std::collections::BTreeMap;
use std::path::Path;

use super::executable::{self, Header};
use super::includes::{Access, named_by};
use super::language::{EXECUTABLE, Family, Language};
use super::layout::Layout;
use super::{
    Author, Compilers, Job, Made, Program, Recipe, Toolchain, Unbuilt, find_on_path, is_python, text,
};
use crate::diagnostic::{Diagnostic, IoContext, Result};
use crate::store::{Hash, parent};

impl Compilers<'_> {
    /// It runs from a copy, so that what was hashed is what runs.
    pub(super) fn ready(&self, recipe: &Recipe, path: &Path, access: &Access) -> Result<Made<Program>> {
        let header = if path.is_file() { executable::header(path) } else { Header::Unknown };
        let (interpreter, run) = match &header {
            Header::Script(words) if is_python(&words[0]) => {
                let python = self.language_named("python");
                return self.toolchain(&python)?.map_or_else(
                    |missing| Ok(Err(missing)),
                    |found| self.compiled(recipe, path, &python, &found, access),
                );
            }
            Header::Script(words) => match find_on_path(&words[0], &self.package.root) {
                Some(found) => (
                    Some(found),
                    [&["{compiler}".to_owned()], &words[1..], &["{source}".to_owned()]].concat(),
                ),
                None => {
                    return Ok(Err(Unbuilt::NoCompiler(
                        Diagnostic::error(format!("its interpreter `{}` is not installed", words[0]))
                            .help("install it"),
                    )));
                }
            },
            Header::Elf => (None, vec!["{source}".to_owned()]),
            Header::Unknown => {
                let known = self
                    .languages
                    .iter()
                    .flat_map(|language| &language.extensions)
                    .map(|extension| format!(".{extension}"));
                let help = format!(
                    "give a source ({}), a Linux executable, or a script that starts with `#!`",
                    known.collect::<Vec<_>>().join(" ")
                );
                return Err(Diagnostic::error(format!("cannot tell the language of {}", recipe.name))
                    .help(help)
                    .into());
            }
        };
        let base = if recipe.author == Author::Package && path.starts_with(&self.package.root) {
            &self.package.root
        } else {
            parent(path)
        };
        let beside = interpreter.iter().flat_map(|_| named_by(path, base, Family::Other, access));
        let own = path.strip_prefix(base).unwrap_or(path).to_owned();
        let mut files: Vec<_> =
            [own].into_iter().chain(beside).map(|name| (text(&name), base.join(name))).collect();
        files[1..].sort();
        let layout = Layout { entry: files[0].0.clone(), files, ..Layout::default() };
        let language = Language {
            name: EXECUTABLE.to_owned(),
            family: Family::Other,
            flags: Vec::new(),
            compile: Vec::new(),
            run,
            reads: Vec::new(),
            ..self.language_named("c")
        };
        let toolchain = Toolchain::of_interpreter(interpreter);
        match self.compile(&Job {
            name: recipe.name,
            language: &language,
            toolchain: &toolchain,
            layout: &layout,
            is_confined: false,
        })? {
            Ok(mut product) => {
                product.is_static = executable::is_static(path);
                self.program(recipe, &language, &toolchain, &product, &layout.entry).map(Ok)
            }
            Err(unbuilt) => Ok(Err(unbuilt)),
        }
    }

    /// Each test's output is `NAME.out`, `NAME.txt` or `NAME.ans`; the task's id may be left off.
    pub(super) fn outputs(&self, recipe: &Recipe, folder: &Path) -> Result<Program> {
        if !self.package.is_output_only || !recipe.is_solution {
            let help = "name a source file, or a folder with a Cargo.toml; `olympack contest` grades a folder of submissions";
            return Err(Diagnostic::error(format!("{} is a folder, not a program", recipe.name))
                .help(help)
                .into());
        }
        let mut present = BTreeMap::new();
        // A link could lead to the answers.
        for entry in folder
            .read_dir()
            .on("read", folder)?
            .flatten()
            .filter(|entry| entry.file_type().is_ok_and(|kind| kind.is_file()))
        {
            present.insert(entry.file_name().to_string_lossy().to_lowercase(), entry.path());
        }
        let (mut outputs, mut hashes) = (BTreeMap::new(), Vec::new());
        for test in &self.package.tests {
            let stems = [test.name.to_lowercase(), test.name[self.package.id.len()..].to_owned()];
            let names = stems
                .iter()
                .flat_map(|stem| ["out", "txt", "ans"].map(|extension| format!("{stem}.{extension}")));
            match names.filter_map(|name| present.get(&name)).collect::<Vec<_>>()[..] {
                [] => {}
                [path] => {
                    hashes.push((&test.name, self.store.hash_of(path).on("read", path)?));
                    outputs.insert(test.name.clone(), path.clone());
                }
                [first, second, ..] => {
                    let message = format!(
                        "{} and {} are both outputs for {}",
                        first.display(),
                        second.display(),
                        test.name
                    );
                    return Err(Diagnostic::error(message).help("remove one").into());
                }
            }
        }
        Ok(Program {
            name: recipe.name.to_owned(),
            identity: Hash::key("outputs", &hashes),
            outputs: Some(outputs),
            ..Program::default()
        })
    }
}
