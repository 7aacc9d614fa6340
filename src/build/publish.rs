//! Brings `tests-data` into line with a build, touching only files that the tool wrote.
//!
//! The ledger lists the new content of each file before it is written, and forgets the old content only
//! afterwards. So a crash at any point leaves no file of ours looking like somebody's edit.

use std::collections::{HashMap, HashSet};
use std::fs;
use std::path::{Path, PathBuf};

use super::changes::{Changes, answer_file, input_file, only_tests, test_of};
use super::state::{Built, ChecksumMode};
use crate::diagnostic::{Diagnostic, Error, IoContext, Result, some_of};
use crate::package::{ANSWERS, INPUTS, MANIFEST, TESTS_DATA, Test};
use crate::program::Session;
use crate::store::{Hash, Ledger, Ownership, Sums, file_name, first_free, relative_to};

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
type WantedFiles = HashMap<String, Option<Hash>>;

impl Update {
    fn is_needed(&self) -> bool {
        self.listed != self.old_listed
            || !self.write.is_empty()
            || !self.remove.is_empty()
            || !self.set_aside.is_empty()
    }
}

fn data_path(session: &Session, name: &str) -> PathBuf {
    session.package.root.join(TESTS_DATA).join(name)
}

pub fn publish(session: &Session, built: &Built, checksums: ChecksumMode) -> Result<Changes> {
    let update = plan(session, built)?;
    let changes = Changes::between(&update.old_sums, &update.sums);
    let has_conflict = checksums != ChecksumMode::Leave
        && crate::text::read(&data_path(session, SUMS))
            .is_ok_and(|text| text.lines().any(|line| line.starts_with("<<<<<<<")));
    if has_conflict && checksums == ChecksumMode::Locked {
        let error = Diagnostic::error(format!("{TESTS_DATA}/{SUMS} holds the conflict of a merge"));
        return Err(Error::Wrong(vec![error.help("`olympack build` repairs it; then commit the file")]));
    }
    if checksums == ChecksumMode::Locked && !changes.is_empty() {
        return Err(Error::Wrong(vec![not_as_locked(session, &changes)]));
    }
    let writes_sums = checksums == ChecksumMode::Update && (has_conflict || update.sums != update.old_sums);
    // A command that only uses the tests reads them from the cache.
    let may_skip = checksums != ChecksumMode::Update && !update.ledger.can_be_written();
    if (writes_sums || update.is_needed()) && !may_skip {
        session.store.claim()?;
        // Another process may have had its turn while we waited.
        let update = plan(session, built)?;
        let sums = update.sums.text();
        if update.is_needed() {
            carry_out(session, update)?;
        }
        if writes_sums {
            session.store.pending(&data_path(session, SUMS))?.with(sums.as_bytes())?.replace()?;
        }
    }
    if has_conflict {
        session.workers.report(Diagnostic::note(format!(
            "{TESTS_DATA}/{SUMS} held the conflict of a merge, and is repaired"
        )));
    }
    Ok(changes)
}

fn not_as_locked(session: &Session, changes: &Changes) -> Diagnostic {
    let id = &session.package.id;
    if !data_path(session, SUMS).exists() {
        return Diagnostic::error(format!("the task `{id}` has no {TESTS_DATA}/{SUMS} to hold its tests to"))
            .help("run `olympack build`, and commit that file");
    }
    Diagnostic::error(format!("the tests differ from those in {TESTS_DATA}/{SUMS} of the task `{id}`"))
        .output(changes.describe(8).join("\n"))
        .help("if that is meant, run `olympack build` and commit the file; if not, a generator may give other bytes each time")
}

fn wanted_files(session: &Session, built: &Built, listed: &HashMap<&str, Hash>) -> WantedFiles {
    let mut wanted = WantedFiles::new();
    let tests = session.package.tests.iter().zip(&built.tests);
    for (test, state) in tests.filter(|(_, state)| state.input.is_some()) {
        let input = input_file(&test.name);
        // An answer never stays beside an input that it was not written for.
        if state.is_solved || listed.get(&*input) != state.input.as_ref() {
            wanted.insert(answer_file(&test.name), state.answer);
        }
        wanted.insert(input, state.input);
    }
    wanted
}

fn plan(session: &Session, built: &Built) -> Result<Update> {
    let ledger = session.package.ledger()?;
    let old_listed = only_tests(ledger.listed());
    let old_sums = only_tests(&Sums::read(&data_path(session, SUMS))?);
    let (recorded, summed) = (old_listed.by_name(), old_sums.by_name());
    let files_of = |test: &Test| [input_file(&test.name), answer_file(&test.name)];
    let mut names: Vec<String> = session.package.tests.iter().flat_map(files_of).collect();
    let mut wanted = wanted_files(session, built, &recorded);
    let current: HashSet<&str> = names.iter().map(String::as_str).collect();
    let mut gone: Vec<String> =
        recorded.keys().filter(|name| !current.contains(**name)).map(|name| name.to_string()).collect();
    gone.sort_unstable();
    wanted.extend(gone.iter().map(|name| (name.clone(), None)));
    names.extend(gone);

    let old_contents = old_listed.all_by_name();
    let (mut listed, mut set_aside, mut remove, mut write) =
        (Sums::default(), Vec::new(), Vec::new(), Vec::new());
    for name in names {
        let Some(&target) = wanted.get(&name) else {
            listed.0.extend(old_contents.get(&*name).into_iter().flatten().map(|&hash| (name.clone(), hash)));
            continue;
        };
        listed.0.extend(target.map(|hash| (name.clone(), hash)));
        let path = data_path(session, &name);
        let content = session.store.hash_of(&path);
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
    let sums = new_sums(session, built, &listed.by_name(), &summed);
    Ok(Update { ledger, old_listed, listed, old_sums, sums, set_aside, remove, write })
}

/// What `SHA256SUMS` should say: what is on the disk, and its old lines for tests that were not built.
fn new_sums(
    session: &Session,
    built: &Built,
    on_disk: &HashMap<&str, Hash>,
    old: &HashMap<&str, Hash>,
) -> Sums {
    let wanted = wanted_files(session, built, old);
    let sum_of = |name: &str, old: Option<Hash>| match (on_disk.get(name), wanted.get(name)) {
        (Some(&hash), _) => Some(hash),
        (None, Some(&hash)) => hash,
        (None, None) => old,
    };
    let mut sums = Sums::default();
    for test in &session.package.tests {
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

fn carry_out(session: &Session, update: Update) -> Result<()> {
    let Update { ledger, mut listed, set_aside, remove, write, .. } = update;
    // First, while the ledger still says that an edited file was never ours to lose.
    for name in &set_aside {
        move_aside(session, name)?;
    }
    ledger.add(write.iter().map(|(name, hash)| (data_path(session, name), *hash)))?;
    for name in &remove {
        fs::remove_file(data_path(session, name)).on("remove", &data_path(session, name))?;
    }
    session
        .workers
        .map_quietly(&write, |(name, hash)| session.store.copy_out(*hash, &data_path(session, name)))?;
    let exported = ledger.listed().0.iter().filter(|(name, _)| test_of(name).is_none());
    listed.0.extend(exported.cloned());
    ledger.rewrite(&listed, &session.store.staging())
}

fn move_aside(session: &Session, name: &str) -> Result<()> {
    let own = file_name(name);
    let place = first_free(
        |copy| if copy == 1 { format!("{EDITED}/{own}") } else { format!("{EDITED}/{own}.{copy}") },
        |place| data_path(session, place).symlink_metadata().is_err(),
    );
    fs::create_dir_all(data_path(session, EDITED))
        .and_then(|()| fs::rename(data_path(session, name), data_path(session, &place)))
        .on("move", &data_path(session, name))?;
    let message =
        format!("{TESTS_DATA}/{name} was edited by hand; the edited file is now {TESTS_DATA}/{place}");
    let help = format!(
        "built tests are made again from {MANIFEST}; to keep an edit, list it there as `file` or `answer_file`"
    );
    session.workers.report(Diagnostic::warning(message).help(help));
    Ok(())
}

pub fn report_strays(session: &Session) {
    let ours: HashSet<&str> = session.package.tests.iter().map(|test| test.name.as_str()).collect();
    let mut strays = Vec::new();
    for folder in ["in", "out"] {
        for entry in data_path(session, folder).read_dir().into_iter().flatten().flatten() {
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
    let help = format!("to make a file a test, move it to {TESTS_DATA}/manual/ and list it in {MANIFEST}");
    session.workers.report(Diagnostic::warning(message).help(help));
}

/// Only the latest build's rejected inputs are kept to be looked at.
pub fn forget_rejected(session: &Session) {
    let _ = fs::remove_dir_all(session.store.folder().join(REJECTED));
}

/// Where an input that is no test is left for the author: its path, and how to show that.
pub fn rejected_path(session: &Session, name: &str) -> (PathBuf, String) {
    let path = session.store.folder().join(REJECTED).join(format!("{name}.in"));
    let shown = relative_to(&path, &session.package.root).display().to_string();
    (path, shown)
}

/// A path at which the author can look at an input, whether or not it was published.
pub fn show_input(session: &Session, test: &Test, hash: Hash) -> String {
    // Tidying keeps line numbers, so a typed file is the place to correct.
    if let Some(path) = test.typed_file() {
        return path.value.clone();
    }
    let published = session.package.root.join(test.input_path());
    if session.store.hash_of(&published).is_ok_and(|present| present == hash) {
        return test.input_path();
    }
    let (path, shown) = rejected_path(session, &test.name);
    // If this fails, the message still has the line.
    let _ = session.store.copy_out(hash, &path);
    shown
}

fn in_the_way(name: &str) -> Error {
    let message = format!("{TESTS_DATA}/{name} is in the way of a test, and olympack did not write it");
    let help = format!(
        "move it away; to keep it as a test, put it in {TESTS_DATA}/manual/ and list it in {MANIFEST}"
    );
    Diagnostic::error(message).help(help).into()
}
