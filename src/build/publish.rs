//! Brings `tests-data` into line with a build, touching only files that the tool wrote.
//!
//! `.built` is written before the files and again after them. In between it lists both the old and the
//! new content of each, so a crash at any point leaves no file of ours looking like somebody's edit.

use std::collections::{HashMap, HashSet};
use std::fs;
use std::io::ErrorKind;
use std::path::{Path, PathBuf};

use super::sums::{Changes, Sums, answer_file, input_file, test_of};
use super::{Builder, Built, Recording};
use crate::diagnostic::{Diagnostic, Error, IoContext, Result, some_of};
use crate::package::{MANIFEST, TESTS_DATA};
use crate::store::{Hash, file_name, first_free, parent};

pub const RECORD: &str = ".built";
const SUMS: &str = "SHA256SUMS";
const EDITED: &str = "edited";

#[derive(Default)]
struct Update {
    /// What `.built` says afterwards.
    record: Sums,
    sums: Sums,
    set_aside: Vec<String>,
    remove: Vec<String>,
    write: Vec<(String, Hash)>,
    is_recorded: bool,
    old_record: Sums,
    old_sums: Sums,
}

impl Builder<'_> {
    fn data(&self, path: &str) -> PathBuf {
        self.package.root.join(TESTS_DATA).join(path)
    }

    pub(super) fn publish(&self, built: &Built, recording: Recording) -> Result<Changes> {
        let mut plan = self.plan(built)?;
        let changes = plan.old_sums.changes_to(&plan.sums);
        let described = changes.describe(8);
        if recording == Recording::Locked && !described.is_empty() {
            return Err(Error::Wrong(vec![self.not_as_locked(&described)]));
        }
        let updates_sums = recording == Recording::Update && plan.sums != plan.old_sums;
        if updates_sums || !plan.is_recorded {
            self.store.claim()?;
            // Another process may have had its turn while we waited.
            plan = self.plan(built)?;
            self.carry_out(&plan)?;
        }
        if updates_sums {
            self.store.replace(&self.data(SUMS), plan.sums.text().as_bytes())?;
        }
        Ok(changes)
    }

    fn not_as_locked(&self, changes: &[String]) -> Diagnostic {
        let id = &self.package.id;
        if !self.data(SUMS).exists() {
            return Diagnostic::error(format!(
                "the task `{id}` has no {TESTS_DATA}/{SUMS} to hold its tests to"
            ))
            .help("run `olympack build` in its folder, and commit that file");
        }
        Diagnostic::error(format!("the tests differ from those in {TESTS_DATA}/{SUMS} of the task `{id}`"))
            .output(changes.join("\n"))
            .help("if that is meant, run `olympack build` and commit the file; if not, a generator may give other bytes each time")
    }

    /// What is wanted at each path: some content, nothing, or (absent) whatever is there.
    fn wanted(&self, built: &Built, listed: &HashMap<&str, Hash>) -> HashMap<String, Option<Hash>> {
        let mut wanted = HashMap::new();
        for (test, state) in
            self.package.tests.iter().zip(&built.tests).filter(|(_, state)| state.input.is_some())
        {
            let input = input_file(&test.name);
            // An answer never stays beside an input that it was not written for.
            if state.is_solved || listed.get(&*input) != state.input.as_ref() {
                wanted.insert(answer_file(&test.name), state.answer);
            }
            wanted.insert(input, state.input);
        }
        wanted
    }

    fn plan(&self, built: &Built) -> Result<Update> {
        let (old_record, old_sums) = (Sums::read(&self.data(RECORD))?, Sums::read(&self.data(SUMS))?);
        let (recorded, summed) = (old_record.by_path(), old_sums.by_path());
        let written: HashSet<(&str, Hash)> =
            old_record.0.iter().chain(&old_sums.0).map(|(path, hash)| (path.as_str(), *hash)).collect();
        let (wanted, wanted_in_sums) = (self.wanted(built, &recorded), self.wanted(built, &summed));
        let paths: Vec<String> = self
            .package
            .tests
            .iter()
            .flat_map(|test| [input_file(&test.name), answer_file(&test.name)])
            .collect();
        let current: HashSet<&str> = paths.iter().map(String::as_str).collect();
        let mut gone: Vec<&str> = recorded.keys().copied().filter(|path| !current.contains(path)).collect();
        gone.sort_unstable();

        // After a crash, a path has two.
        let mut contents: HashMap<&str, Vec<Hash>> = HashMap::new();
        old_record.0.iter().for_each(|(path, hash)| contents.entry(path).or_default().push(*hash));

        let mut plan = Update::default();
        for path in paths.iter().map(String::as_str).chain(gone) {
            let Some(target) = wanted.get(path).copied().or((!current.contains(path)).then_some(None)) else {
                let hashes = contents.get(path).into_iter().flatten();
                plan.record.0.extend(hashes.map(|&hash| (path.to_owned(), hash)));
                continue;
            };
            plan.record.0.extend(target.map(|hash| (path.to_owned(), hash)));
            let full = self.data(path);
            match self.store.hash_of(&full) {
                Ok(present) if Some(present) == target => continue,
                Err(error) if error.kind() == ErrorKind::NotFound && !full.is_symlink() => {}
                _ if target.is_none() && !recorded.contains_key(path) => {}
                Ok(present) if written.contains(&(path, present)) => plan.remove.push(path.to_owned()),
                _ if recorded.contains_key(path) => plan.set_aside.push(path.to_owned()),
                _ => {
                    let message =
                        format!("{TESTS_DATA}/{path} is in the way of a test, and olympack did not write it");
                    return Err(Diagnostic::error(message).help(format!("move it away; to keep it as a test, put it in {TESTS_DATA}/manual/ and list it in {MANIFEST}")).into());
                }
            }
            plan.write.extend(target.map(|hash| (path.to_owned(), hash)));
        }
        let on_disk = plan.record.by_path();
        let mut sums = Sums::default();
        for test in &self.package.tests {
            let sum_of = |path: &str, old: Option<&Hash>| {
                on_disk.get(path).copied().or(wanted_in_sums.get(path).copied().unwrap_or(old.copied()))
            };
            let (input, answer) = (input_file(&test.name), answer_file(&test.name));
            let input_sum = sum_of(&input, summed.get(&*input));
            // An old answer's sum goes with the old input only.
            let is_same_input = input_sum.as_ref() == summed.get(&*input);
            let answer_sum = sum_of(&answer, summed.get(&*answer).filter(|_| is_same_input));
            sums.0.extend(
                input_sum.map(|sum| (input, sum)).into_iter().chain(answer_sum.map(|sum| (answer, sum))),
            );
        }
        let is_recorded = plan.record == old_record
            && plan.write.is_empty()
            && plan.remove.is_empty()
            && plan.set_aside.is_empty();
        Ok(Update { sums, is_recorded, old_record, old_sums, ..plan })
    }

    fn carry_out(&self, plan: &Update) -> Result<()> {
        fs::create_dir_all(self.data("")).on("make", &self.data(""))?;
        if plan.is_recorded {
            return Ok(());
        }
        // First, while `.built` still says that an edited file was never ours to lose.
        plan.set_aside.iter().try_for_each(|path| self.set_aside(path))?;
        self.store.replace(
            &self.data(RECORD),
            (plan.old_record.text() + &Sums(plan.write.clone()).text()).as_bytes(),
        )?;
        plan.remove
            .iter()
            .try_for_each(|path| fs::remove_file(self.data(path)).on("remove", &self.data(path)))?;
        for folder in plan.write.iter().map(|(path, _)| parent(Path::new(path))).collect::<HashSet<_>>() {
            let folder = self.data(&folder.to_string_lossy());
            fs::create_dir_all(&folder).on("make", &folder)?;
        }
        self.workers.map("", &plan.write, |(path, hash)| self.store.copy_out(*hash, &self.data(path)))?;
        self.store.replace(&self.data(RECORD), plan.record.text().as_bytes())
    }

    fn set_aside(&self, path: &str) -> Result<()> {
        let name = file_name(path);
        let place = first_free(
            |copy| if copy == 1 { format!("{EDITED}/{name}") } else { format!("{EDITED}/{name}.{copy}") },
            |place| self.data(place).symlink_metadata().is_err(),
        );
        fs::create_dir_all(self.data(EDITED))
            .and_then(|()| fs::rename(self.data(path), self.data(&place)))
            .on("move", &self.data(path))?;
        let message =
            format!("{TESTS_DATA}/{path} was edited by hand; the edited file is now {TESTS_DATA}/{place}");
        self.workers.report(Diagnostic::warning(message).help(format!("built tests are made again from {MANIFEST}; to keep an edit, list it there as `file` or `answer_file`")));
        Ok(())
    }

    pub(super) fn report_strays(&self) {
        let ours: HashSet<&str> = self.package.tests.iter().map(|test| test.name.as_str()).collect();
        let entries = ["in", "out"].into_iter().flat_map(|folder| {
            self.data(folder)
                .read_dir()
                .into_iter()
                .flatten()
                .flatten()
                .map(move |entry| format!("{folder}/{}", entry.file_name().to_string_lossy()))
        });
        let mut strays: Vec<String> = entries
            .filter(|path| !path.contains("/.") && test_of(path).is_none_or(|name| !ours.contains(name)))
            .collect();
        strays.sort_by(|first, second| natord::compare(first, second));
        if !strays.is_empty() {
            let names = some_of(strays.iter().map(|path| format!("{TESTS_DATA}/{path}")), 10);
            let message = format!(
                "{names} {} not part of the package, and left alone",
                if strays.len() == 1 { "is" } else { "are" }
            );
            self.workers.report(Diagnostic::warning(message).help(format!(
                "to make a file a test, move it to {TESTS_DATA}/manual/ and list it in {MANIFEST}"
            )));
        }
    }

    /// A path at which the author can look at an input, whether or not it was published.
    pub(super) fn show_input(&self, index: usize, hash: Hash) -> String {
        let test = &self.package.tests[index];
        let holds_it = |path: &String| {
            self.store.hash_of(&self.package.root.join(path)).is_ok_and(|present| present == hash)
        };
        // Tidying keeps line numbers, so a typed file is the place to correct.
        test.typed_file()
            .map(|path| path.value.clone())
            .or(Some(test.input_path()).filter(holds_it))
            .unwrap_or_else(|| {
                let path = format!("{}/rejected/{}.in", crate::store::CACHE, test.name);
                let full = self.package.root.join(&path);
                // If this fails, the message still has the line.
                let _ = fs::create_dir_all(parent(&full)).map(|()| self.store.copy_out(hash, &full));
                path
            })
    }
}
