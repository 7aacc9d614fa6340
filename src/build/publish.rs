//! Brings `tests-data` into line with a build, touching only files that the tool wrote.
//!
//! The ledger lists the new content of each file before it is written, and forgets the old content only
//! afterwards. So a crash at any point leaves no file of ours looking like somebody's edit.

use std::collections::{HashMap, HashSet};
use std::fs;
use std::path::{Path, PathBuf};

use super::changes::{Changes, answer_file, input_file, only_tests, test_of};
use super::{Built, Recording};
use crate::diagnostic::{Diagnostic, Error, IoContext, Result, some_of};
use crate::package::{ANSWERS, INPUTS, MANIFEST, Package, TESTS_DATA, Test};
use crate::store::{Hash, Ledger, Ownership, Store, Sums, file_name, first_free};
use crate::work::Workers;

const SUMS: &str = "SHA256SUMS";
const EDITED: &str = "edited";
const REJECTED: &str = "rejected";

/// Whether it is one of the files and folders that a build writes.
pub fn is_published(path: &Path) -> bool {
    let data = Path::new(TESTS_DATA);
    [INPUTS.into(), ANSWERS.into(), data.join(EDITED), data.join(SUMS)]
        .iter()
        .any(|own: &PathBuf| path.ends_with(own))
}

pub struct Publisher<'a> {
    package: &'a Package,
    store: &'a Store,
    workers: &'a Workers,
}

/// What must be done in `tests-data`. Names are relative to that folder.
struct Update {
    ledger: Ledger,
    /// The tests that the ledger lists, before and after.
    old_listed: Sums,
    listed: Sums,
    old_sums: Sums,
    sums: Sums,
    set_aside: Vec<String>,
    remove: Vec<String>,
    write: Vec<(String, Hash)>,
}

/// For each name, the content that it must have, or none if it must not be there. Any other stays as it is.
type Wanted = HashMap<String, Option<Hash>>;

impl Update {
    fn is_needed(&self) -> bool {
        self.listed != self.old_listed
            || !self.write.is_empty()
            || !self.remove.is_empty()
            || !self.set_aside.is_empty()
    }
}

impl<'a> Publisher<'a> {
    pub fn new(package: &'a Package, store: &'a Store, workers: &'a Workers) -> Publisher<'a> {
        Publisher { package, store, workers }
    }

    fn path(&self, name: &str) -> PathBuf {
        self.package.root.join(TESTS_DATA).join(name)
    }

    pub fn publish(&self, built: &Built, recording: Recording) -> Result<Changes> {
        let update = self.plan(built)?;
        let changes = Changes::between(&update.old_sums, &update.sums);
        let has_conflict = recording != Recording::Leave
            && crate::text::read(&self.path(SUMS))
                .is_ok_and(|text| text.lines().any(|line| line.starts_with("<<<<<<<")));
        if has_conflict && recording == Recording::Locked {
            let error = Diagnostic::error(format!("{TESTS_DATA}/{SUMS} holds the conflict of a merge"));
            return Err(Error::Wrong(vec![error.help("`olympack build` repairs it; then commit the file")]));
        }
        if recording == Recording::Locked && !changes.is_empty() {
            return Err(Error::Wrong(vec![self.not_as_locked(&changes)]));
        }
        let writes_sums = recording == Recording::Update && (has_conflict || update.sums != update.old_sums);
        // A command that only uses the tests reads them from the cache.
        let may_skip = recording != Recording::Update && !update.ledger.can_be_written();
        if (writes_sums || update.is_needed()) && !may_skip {
            self.store.claim()?;
            // Another process may have had its turn while we waited.
            let update = self.plan(built)?;
            let sums = update.sums.text();
            if update.is_needed() {
                self.carry_out(update)?;
            }
            if writes_sums {
                self.store.pending(&self.path(SUMS))?.with(sums.as_bytes())?.replace()?;
            }
        }
        if has_conflict {
            self.workers.report(Diagnostic::note(format!(
                "{TESTS_DATA}/{SUMS} held the conflict of a merge, and is repaired"
            )));
        }
        Ok(changes)
    }

    fn not_as_locked(&self, changes: &Changes) -> Diagnostic {
        let id = &self.package.id;
        if !self.path(SUMS).exists() {
            return Diagnostic::error(format!(
                "the task `{id}` has no {TESTS_DATA}/{SUMS} to hold its tests to"
            ))
            .help("run `olympack build` in its folder, and commit that file");
        }
        Diagnostic::error(format!("the tests differ from those in {TESTS_DATA}/{SUMS} of the task `{id}`"))
            .output(changes.describe(8).join("\n"))
            .help("if that is meant, run `olympack build` and commit the file; if not, a generator may give other bytes each time")
    }

    fn wanted(&self, built: &Built, listed: &HashMap<&str, Hash>) -> Wanted {
        let mut wanted = Wanted::new();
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
        let ledger = self.package.ledger()?;
        let old_listed = only_tests(ledger.listed());
        let old_sums = only_tests(&Sums::read(&self.path(SUMS))?);
        let (recorded, summed) = (old_listed.by_name(), old_sums.by_name());
        let mut names: Vec<String> = self
            .package
            .tests
            .iter()
            .flat_map(|test| [input_file(&test.name), answer_file(&test.name)])
            .collect();
        let mut wanted = self.wanted(built, &recorded);
        let current: HashSet<&str> = names.iter().map(String::as_str).collect();
        let mut gone: Vec<String> =
            recorded.keys().filter(|name| !current.contains(**name)).map(|name| name.to_string()).collect();
        gone.sort_unstable();
        wanted.extend(gone.iter().map(|name| (name.clone(), None)));
        names.extend(gone);

        let mut old_contents: HashMap<&str, Vec<Hash>> = HashMap::new();
        for (name, hash) in &old_listed.0 {
            old_contents.entry(name).or_default().push(*hash);
        }
        let (mut listed, mut set_aside, mut remove, mut write) =
            (Sums::default(), Vec::new(), Vec::new(), Vec::new());
        for name in names {
            let Some(&target) = wanted.get(&name) else {
                listed
                    .0
                    .extend(old_contents.get(&*name).into_iter().flatten().map(|&hash| (name.clone(), hash)));
                continue;
            };
            listed.0.extend(target.map(|hash| (name.clone(), hash)));
            let path = self.path(&name);
            let content = self.store.hash_of(&path);
            let present = content.as_ref().ok().copied();
            if present.is_some() && present == target {
                continue;
            }
            // A checkout may hold the tests without the ledger; the committed sums then stand in for it.
            let is_committed = present.is_some() && present.as_ref() == summed.get(&*name);
            match ledger.ownership(&path, content) {
                Ownership::Absent => {}
                Ownership::Foreign if target.is_none() => {}
                Ownership::Ours(_) => remove.push(name.clone()),
                _ if is_committed => remove.push(name.clone()),
                Ownership::Edited => set_aside.push(name.clone()),
                Ownership::Foreign => return Err(in_the_way(&name)),
            }
            write.extend(target.map(|hash| (name, hash)));
        }
        let sums = self.sums(built, &listed.by_name(), &summed);
        Ok(Update { ledger, old_listed, listed, old_sums, sums, set_aside, remove, write })
    }

    /// What `SHA256SUMS` should say: what is on the disk, and its old lines for tests that were not built.
    fn sums(&self, built: &Built, on_disk: &HashMap<&str, Hash>, old: &HashMap<&str, Hash>) -> Sums {
        let wanted = self.wanted(built, old);
        let sum_of = |name: &str, old: Option<Hash>| match (on_disk.get(name), wanted.get(name)) {
            (Some(&hash), _) => Some(hash),
            (None, Some(&hash)) => hash,
            (None, None) => old,
        };
        let mut sums = Sums::default();
        for test in &self.package.tests {
            let (input, answer) = (input_file(&test.name), answer_file(&test.name));
            let old_input = old.get(&*input).copied();
            let input_sum = sum_of(&input, old_input);
            // An old answer's sum goes with the old input only.
            let answer_sum = sum_of(&answer, old.get(&*answer).copied().filter(|_| input_sum == old_input));
            sums.0.extend(input_sum.map(|sum| (input, sum)));
            sums.0.extend(answer_sum.map(|sum| (answer, sum)));
        }
        sums
    }

    fn carry_out(&self, update: Update) -> Result<()> {
        let Update { ledger, mut listed, set_aside, remove, write, .. } = update;
        // First, while the ledger still says that an edited file was never ours to lose.
        for name in &set_aside {
            self.set_aside(name)?;
        }
        ledger.add(write.iter().map(|(name, hash)| (self.path(name), *hash)))?;
        for name in &remove {
            fs::remove_file(self.path(name)).on("remove", &self.path(name))?;
        }
        self.workers.map_quietly(&write, |(name, hash)| self.store.copy_out(*hash, &self.path(name)))?;
        let exported = ledger.listed().0.iter().filter(|(name, _)| test_of(name).is_none());
        listed.0.extend(exported.cloned());
        ledger.rewrite(&listed, &self.store.staging())
    }

    fn set_aside(&self, name: &str) -> Result<()> {
        let own = file_name(name);
        let place = first_free(
            |copy| if copy == 1 { format!("{EDITED}/{own}") } else { format!("{EDITED}/{own}.{copy}") },
            |place| self.path(place).symlink_metadata().is_err(),
        );
        fs::create_dir_all(self.path(EDITED))
            .and_then(|()| fs::rename(self.path(name), self.path(&place)))
            .on("move", &self.path(name))?;
        let message =
            format!("{TESTS_DATA}/{name} was edited by hand; the edited file is now {TESTS_DATA}/{place}");
        let help = format!(
            "built tests are made again from {MANIFEST}; to keep an edit, list it there as `file` or `answer_file`"
        );
        self.workers.report(Diagnostic::warning(message).help(help));
        Ok(())
    }

    pub fn report_strays(&self) {
        let ours: HashSet<&str> = self.package.tests.iter().map(|test| test.name.as_str()).collect();
        let mut strays = Vec::new();
        for folder in ["in", "out"] {
            for entry in self.path(folder).read_dir().into_iter().flatten().flatten() {
                let name = format!("{folder}/{}", entry.file_name().to_string_lossy());
                if !name.contains("/.") && test_of(&name).is_none_or(|test| !ours.contains(test)) {
                    strays.push(format!("{TESTS_DATA}/{name}"));
                }
            }
        }
        if strays.is_empty() {
            return;
        }
        strays.sort_by(|first, second| natord::compare(first, second));
        let verb = if strays.len() == 1 { "is" } else { "are" };
        let message = format!("{} {verb} not part of the package, and left alone", some_of(&strays, 10));
        let help =
            format!("to make a file a test, move it to {TESTS_DATA}/manual/ and list it in {MANIFEST}");
        self.workers.report(Diagnostic::warning(message).help(help));
    }

    /// Only the latest build's rejected inputs are kept to be looked at.
    pub fn forget_rejected(&self) {
        let _ = fs::remove_dir_all(self.store.folder().join(REJECTED));
    }

    /// Where an input that is no test is left for the author: its path, and how to show that.
    pub fn rejected(&self, name: &str) -> (PathBuf, String) {
        let path = self.store.folder().join(REJECTED).join(format!("{name}.in"));
        let shown = path.strip_prefix(&self.package.root).unwrap_or(&path).display().to_string();
        (path, shown)
    }

    /// A path at which the author can look at an input, whether or not it was published.
    pub fn show_input(&self, test: &Test, hash: Hash) -> String {
        // Tidying keeps line numbers, so a typed file is the place to correct.
        if let Some(path) = test.typed_file() {
            return path.value.clone();
        }
        if self.store.hash_of(&self.package.root.join(test.input_path())).is_ok_and(|present| present == hash)
        {
            return test.input_path();
        }
        let (path, shown) = self.rejected(&test.name);
        // If this fails, the message still has the line.
        let _ = self.store.copy_out(hash, &path);
        shown
    }
}

fn in_the_way(name: &str) -> Error {
    Diagnostic::error(format!("{TESTS_DATA}/{name} is in the way of a test, and olympack did not write it"))
        .help(format!(
            "move it away; to keep it as a test, put it in {TESTS_DATA}/manual/ and list it in {MANIFEST}"
        ))
        .into()
}
