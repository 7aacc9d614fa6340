//! The original's generators, with the files that they read.

use super::draft::{Draft, DraftContent, plain_id};
use super::manifest::GeneratorTable;
use crate::package::RANDOM;
use crate::store::{extension, file_name, first_free, normalized};

/// A generator may be a link to one of these: each line of its list is then a test, or a test's file.
const SYSTEM_GENERATORS: [&str; 4] = ["/bin/echo", "/usr/bin/echo", "/bin/cat", "/usr/bin/cat"];

impl<'a> Draft<'a> {
    /// `generator` is its name in commands.
    pub fn generator(&mut self, generator: &str, name: &str, folder: &str) {
        if self.manifest.generators.contains_key(generator) {
            return;
        }
        let path = match self.system_program_at(name) {
            Some(program) => {
                self.followed_links.push(name.to_owned());
                let script = format!("#!/bin/sh\nexec /bin/{} \"$@\"\n", file_name(program));
                self.place(&format!("{folder}/{}.sh", file_name(program)), DraftContent::Text(script))
            }
            None => self.program(name, folder),
        };
        let text = self.text_of(name);
        // Its own tools hand a script to the shell, and here the first line must say so.
        if extension(name) == "sh" && !text.is_empty() && !text.starts_with("#!") {
            self.files.insert(path.clone(), DraftContent::Text(format!("#!/usr/bin/env bash\n{text}")));
        }
        self.manifest
            .generators
            .insert(generator.to_owned(), GeneratorTable { path, ..GeneratorTable::default() });
    }

    /// The same, under a name like `wanted` that no other generator has. Returns that name.
    pub fn generator_like(&mut self, wanted: &str, name: &str, folder: &str) -> String {
        if let Some(known) = self.generator_names.get(name) {
            return known.clone();
        }
        let plain = Some(plain_id(wanted)).filter(|plain| !plain.is_empty()).unwrap_or("gen".to_owned());
        let generator = first_free(
            |copy| if copy == 1 { plain.clone() } else { format!("{plain}-{copy}") },
            |generator| generator != RANDOM && !self.manifest.generators.contains_key(generator),
        );
        self.generator(&generator, name, folder);
        self.generator_names.insert(name.to_owned(), generator.clone());
        generator
    }

    /// The one of the system's programs that a link of this name leads to.
    pub fn system_program_at(&self, name: &str) -> Option<&'a str> {
        let (_, target) = self.tree.links.iter().find(|(link, _)| link == name)?;
        SYSTEM_GENERATORS.contains(&target.as_str()).then_some(target)
    }

    /// For a generator that runs at the top of the original. A command's word that names a file there names it here too.
    pub fn carry_files_named_in(&mut self, arguments: &str) {
        let words = shell_words::split(arguments).unwrap_or_default();
        for name in words.iter().filter_map(|word| normalized(word.rsplit('=').next()?)) {
            if self.tree.has(&name) {
                self.copy(&name, &name);
            }
        }
    }

    /// The same for the files that its source opens: those whose paths it has in quotes, whole or part by part.
    pub fn carry_files_read_by(&mut self, generator: &str, name: &str) {
        let sources: Vec<&str> = self.companions(name).into_iter().chain([name]).collect();
        let text: String = sources.iter().map(|source| self.text_of(source)).collect();
        let is_quoted =
            |part: &str| ['"', '\''].iter().any(|quote| text.contains(&format!("{quote}{part}{quote}")));
        let is_read = |file: &&str| is_quoted(file) || file.split('/').all(is_quoted);
        let read: Vec<&str> =
            self.tree.names("").filter(|file| !sources.contains(file)).filter(is_read).collect();
        let needs = read.into_iter().map(|file| self.copy(file, file)).collect();
        if let Some(table) = self.manifest.generators.get_mut(generator) {
            table.needs = needs;
        }
    }
}
