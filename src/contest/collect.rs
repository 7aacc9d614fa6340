//! Finds out whose file is which, among submissions as people collect them.

use std::collections::{BTreeMap, BTreeSet, HashSet};
use std::path::{Path, PathBuf};

use super::decisions::Decisions;
use super::paths::{Claim, KnownNames, Reading, is_lemon_lime, tidy_name};
use super::roster::{Roster, namesakes};
use super::unpack::{SubmissionUnpacker, UnpackedFile};
use super::{Contestant, Submission, Task, Ungraded};
use crate::diagnostic::{Diagnostic, IoContext, Result, is_machines_fault, some_of};
use crate::store::{Hash, Tree, extension, file_name, folder_of, stem};

/// What is graded once, however many handed it in.
pub struct Work {
    pub task: usize,
    /// A source under the name `solution`, or an output-only task's files.
    pub files: Vec<(String, PathBuf, Hash)>,
}

#[derive(Default)]
pub struct Collected {
    pub contestants: Vec<Contestant>,
    pub not_graded: Vec<Ungraded>,
    pub works: BTreeMap<Hash, Work>,
    /// What the jury should look at.
    pub remarks: Vec<Diagnostic>,
}

pub struct Collector<'a> {
    pub tasks: &'a [Task<'a>],
    pub roster: &'a Roster,
    pub decisions: &'a Decisions,
    /// How many levels of folders lie above the contestants', if the user has said.
    pub depth: Option<usize>,
}

struct CandidateFile {
    found: UnpackedFile,
    hash: Hash,
    claim: Claim,
}

/// One person's files.
#[derive(Default)]
struct ContestantFiles {
    by_task: BTreeMap<usize, Vec<CandidateFile>>,
    /// The tasks for which a file of theirs may have been meant, and is not graded.
    doubtful: BTreeSet<usize>,
    /// A folder with only such files as `notes/todo.c` is nobody's, unless the jury names it.
    is_contestant: bool,
}

/// The first `depth` folders with their slashes, as far as the path has them, and the rest.
fn split_groups(path: &str, depth: usize) -> (&str, &str) {
    path.split_at(path.match_indices('/').take(depth).last().map_or(0, |(at, _)| at + 1))
}

impl Collector<'_> {
    /// `scratch` takes what is unpacked; `own` are the command's other files, which may lie among the submissions.
    pub fn collect(&self, source: &Path, scratch: &Path, own: &[&Path]) -> Result<Collected> {
        let packages = self.tasks.iter().map(|task| &task.session.package);
        let names =
            KnownNames(packages.map(|package| (package.id.as_str(), package.is_output_only)).collect());
        let mut collected = Collected::default();
        let files = collected.files(source, scratch, own, &names)?;
        self.decisions.require_files(files.iter().map(|found| found.shown.as_str()))?;
        let depth = self.depth.unwrap_or_else(|| self.find_depth(&files, &names, &mut collected.remarks));
        let readings: Vec<Reading> = files.iter().map(|found| read(&names, found, depth)).collect();
        let people: BTreeSet<&str> =
            readings.iter().filter_map(|reading| reading.person.as_deref()).collect();
        let on_roster = self.roster.matches(&people);
        collected
            .remarks
            .extend(self.decisions.require_people(people.iter().copied().chain(self.roster.names()))?);
        let decided = self.decisions.by_person(&on_roster);
        let mut by_person: BTreeMap<String, ContestantFiles> = BTreeMap::new();
        for (found, mut reading) in files.into_iter().zip(readings) {
            if let Some((person, task)) =
                self.decisions.choice_of(&found.shown, reading.task.clone().ok(), self.tasks)?
            {
                if let Some(owner) =
                    reading.person.filter(|owner| decided.final_name(owner) != decided.final_name(person))
                {
                    let warning = Diagnostic::warning(format!(
                        "a decision gives {}, which is {owner}'s, to {person}",
                        found.shown
                    ));
                    collected.remarks.push(warning.help("unless that is meant, correct its `use`"));
                }
                reading = Reading { person: Some(person.to_owned()), task: Ok(task), claim: Claim::Chosen };
            }
            reading.person = reading.person.map(|name| decided.final_name(&name));
            self.sort(found, reading, &names, &mut by_person, &mut collected)?;
        }
        for name in self.roster.names().chain(self.decisions.people()) {
            by_person.entry(decided.final_name(name)).or_default().is_contestant = true;
        }
        by_person.retain(|_, handed_in| handed_in.is_contestant || !handed_in.by_task.is_empty());
        if by_person.is_empty() && collected.not_graded.is_empty() {
            let error = Diagnostic::error(format!("{} holds no submissions", source.display()));
            return Err(error.help("name the folder or the zip that has the contestants' files").into());
        }
        for (name, mut handed_in) in by_person {
            let mut contestant =
                Contestant { details: self.roster.details_of(&name), name, ..Contestant::default() };
            for (index, task) in self.tasks.iter().enumerate() {
                let files = handed_in.by_task.remove(&index).unwrap_or_default();
                let has_tried = !files.is_empty() || handed_in.doubtful.contains(&index);
                let entry = collected.entry(&contestant.name, task, index, files);
                if has_tried && entry.is_none() {
                    contestant.not_graded_in.push(task.facts.id.clone());
                }
                contestant.entries.push(entry);
            }
            contestant.decisions = decided.decisions_about(&contestant.name)?;
            collected.contestants.push(contestant);
        }
        collected.note_attempts(self.tasks);
        check_disqualified(&collected.contestants)?;
        collected.contestants.sort_by(|first, second| natord::compare_ignore_case(&first.name, &second.name));
        collected.not_graded.sort_by(|first, second| natord::compare(&first.file, &second.file));
        let names: Vec<&str> =
            collected.contestants.iter().map(|contestant| contestant.name.as_str()).collect();
        collected.remarks.extend(namesakes(&names).into_iter().chain(self.roster.strangers(&names)));
        Ok(collected)
    }

    fn find_depth(&self, files: &[UnpackedFile], names: &KnownNames, remarks: &mut Vec<Diagnostic>) -> usize {
        let mut sources = Vec::new();
        for found in files {
            if let Ok(task) = names.read(&found.name, found.is_from_platform).task
                && self.tasks[task].takes(&found.name)
            {
                sources.push((found.name.as_str(), task));
            }
        }
        let (mut depth, mut is_doubtful) = names.levels_of_groups(&sources);
        let on_roster = |depth: usize| {
            let people: Vec<String> =
                files.iter().filter_map(|found| read(names, found, depth).person).collect();
            self.roster.matches(&people.iter().map(String::as_str).collect()).len()
        };
        let levels = (0..=depth + 1).rev().filter(|_| self.roster.names().next().is_some());
        if let Some((best, 1..)) =
            levels.map(|depth| (depth, on_roster(depth))).max_by_key(|(_, count)| *count)
        {
            (depth, is_doubtful) = (best, false);
        }
        let example = sources
            .iter()
            .rev()
            .max_by_key(|(path, _)| path.matches('/').count())
            .map_or("", |(path, _)| path);
        if is_doubtful {
            let person = split_groups(example, depth + 1).0.trim_end_matches('/');
            let warning =
                Diagnostic::warning(format!("{example} is taken to be by `{person}`, which may be a class"));
            let help = format!("if it is one, give `--depth {}`; if not, `--depth {depth}`", depth + 1);
            remarks.push(warning.help(help));
        } else if depth > 0 {
            let groups = split_groups(example, depth).0;
            let note =
                Diagnostic::note(format!("folders such as {groups} are taken for groups of contestants"));
            remarks.push(note.help("if they are people, give `--depth 0`"));
        }
        depth
    }

    fn sort(
        &self,
        found: UnpackedFile,
        reading: Reading,
        names: &KnownNames,
        by_person: &mut BTreeMap<String, ContestantFiles>,
        collected: &mut Collected,
    ) -> Result<()> {
        let Reading { person, task, claim } = reading;
        let hashed = match &task {
            Ok(task) if self.tasks[*task].takes(&found.name) => match Hash::of_file(&found.path) {
                Err(error) if is_machines_fault(&error) => return Err(error).on("read", &found.path),
                other => {
                    other.map(|hash| (*task, hash)).map_err(|error| format!("it cannot be read: {error}"))
                }
            },
            Ok(_) => Err("it is not a source in one of the task's languages".to_owned()),
            Err(reason) => Err(reason.clone()),
        };
        match (hashed, person) {
            (Ok((task, hash)), Some(person)) => {
                let handed_in = by_person.entry(person).or_default();
                handed_in.by_task.entry(task).or_default().push(CandidateFile { found, hash, claim });
            }
            (Ok(_), None) => {
                let hint = if found.name.contains('/') { "; --depth may be too large" } else { "" };
                collected.skip(&found.shown, None, &format!("nothing in its path names a contestant{hint}"))
            }
            (Err(reason), person) => {
                let person = person.filter(|_| found.name.contains('/'));
                let first_word = file_name(&found.name).split('.').next().unwrap_or_default();
                let meant_for = |&index: &usize| match task {
                    Ok(task) => task == index && names.is_task(first_word),
                    Err(_) => claim == Claim::Unnamed && self.tasks[index].takes(&found.name),
                };
                let doubtful: Vec<usize> = (0..self.tasks.len()).filter(meant_for).collect();
                if let Some(person) = person.clone().filter(|_| !doubtful.is_empty()) {
                    let handed_in = by_person.entry(person).or_default();
                    handed_in.doubtful.extend(doubtful);
                    handed_in.is_contestant |= task.is_ok();
                }
                collected.skip(&found.shown, person.as_deref(), &reason);
            }
        }
        Ok(())
    }
}

/// A person in a group is named with it, as `3a/ann`.
fn read(names: &KnownNames, found: &UnpackedFile, depth: usize) -> Reading {
    let (groups, rest) = split_groups(&found.name, depth);
    let is_hidden = groups.split('/').any(|group| group.starts_with('.'));
    let reading = names.read(if is_hidden { &found.name } else { rest }, found.is_from_platform);
    Reading { person: reading.person.map(|person| tidy_name(&format!("{groups}{person}"))), ..reading }
}

/// A disqualification must not fall on an empty row while a namesake in some class, or in other capitals, is ranked.
fn check_disqualified(contestants: &[Contestant]) -> Result<()> {
    for named in contestants.iter().filter(|own| own.is_disqualified() && !own.has_submissions()) {
        let is_alike = |other: &&Contestant| {
            other.has_submissions() && file_name(&other.name).to_lowercase() == named.name.to_lowercase()
        };
        let alike = some_of(contestants.iter().filter(is_alike).map(|other| &other.name), 6);
        if !alike.is_empty() {
            let message = format!("`{}` is disqualified, and the files are those of {alike}", named.name);
            let help = "give the decision the name under which that contestant is ranked";
            return Err(Diagnostic::error(message).help(help).into());
        }
    }
    Ok(())
}

impl Collected {
    /// Somebody with a file that could not be graded, and none that could, was not absent.
    fn note_attempts(&mut self, tasks: &[Task]) {
        let owner = |file: &Ungraded| {
            let first = file.file.split(['/', '.']).next().unwrap_or_default();
            file.contestant.clone().unwrap_or_else(|| tidy_name(first))
        };
        let owners: HashSet<String> = self.not_graded.iter().map(owner).collect();
        for contestant in self.contestants.iter_mut().filter(|own| owners.contains(&own.name)) {
            if contestant.not_graded_in.is_empty() && !contestant.has_submissions() {
                contestant.not_graded_in = tasks.iter().map(|task| task.facts.id.clone()).collect();
            }
        }
    }
    fn skip(&mut self, file: &str, contestant: Option<&str>, reason: &str) {
        self.not_graded.push(Ungraded {
            file: file.to_owned(),
            contestant: contestant.map(str::to_owned),
            reason: reason.to_owned(),
        });
    }

    fn files(
        &mut self,
        source: &Path,
        scratch: &Path,
        own: &[&Path],
        names: &KnownNames,
    ) -> Result<Vec<UnpackedFile>> {
        let real = source.canonicalize().on("open", source)?;
        let inside = |path: &&Path| Some(path.canonicalize().ok()?.strip_prefix(&real).ok()?.to_owned());
        let own: Vec<PathBuf> = own.iter().filter_map(inside).collect();
        if own.iter().any(|own| own.as_os_str().is_empty()) {
            return Err(Diagnostic::error("the results cannot go into the folder of submissions itself")
                .help("name another folder with --out")
                .into());
        }
        let mut tree = Tree::open(source, scratch)?;
        tree.files.retain(|name, _| !own.iter().any(|own| Path::new(name).starts_with(own)));
        let mut unpacker = SubmissionUnpacker { names, skipped: &mut self.not_graded, spelt_out: Vec::new() };
        let mut files = unpacker.unpack(tree, !source.is_dir(), scratch)?;
        if !unpacker.spelt_out.is_empty() {
            let warning = format!(
                "some names are not UTF-8, so their bytes are spelt out: {}",
                some_of(unpacker.spelt_out, 3)
            );
            let help = "unpack the archive with its code page (`unzip -O GBK`, say), or give the true names with `same_as` in --decisions";
            self.remarks.push(Diagnostic::warning(warning).help(help));
        }
        if is_lemon_lime(&files.iter().map(|found| found.name.as_str()).collect::<Vec<_>>()) {
            for found in files.extract_if(.., |found| !found.name.starts_with("source/")) {
                self.skip(&found.shown, None, "it is not in source/, where LemonLime keeps the submissions");
            }
            files.iter_mut().for_each(|found| found.name.replace_range(.."source/".len(), ""));
        }
        Ok(files)
    }

    fn entry(
        &mut self,
        person: &str,
        task: &Task,
        index: usize,
        mut files: Vec<CandidateFile>,
    ) -> Option<Submission> {
        let (id, is_output_only) = (&task.session.package.id, task.session.package.is_output_only);
        let surest = files.iter().map(|file| file.claim).max()?.max(Claim::InBuildFolder);
        // Elsewhere, the file that is named after the task may be an old copy.
        let with_named: HashSet<String> = files
            .iter()
            .filter(|file| file.claim == Claim::Named)
            .map(|file| folder_of(&file.found.name).to_owned())
            .collect();
        let is_beaten = |file: &mut CandidateFile| match (surest, file.claim) {
            (Claim::Named, Claim::Unnamed) => {
                with_named.iter().any(|folder| file.found.name.starts_with(folder))
            }
            _ => file.claim < surest,
        };
        for other in files.extract_if(.., |file| !is_output_only && is_beaten(file)) {
            let reason = match (surest, other.claim) {
                (Claim::Chosen, _) => "the jury chose another file",
                (_, Claim::InBuildFolder | Claim::Generated) => "it is in a build folder",
                (_, Claim::Helper) => "its name is that of a helper",
                _ => "another file is named after the task",
            };
            self.skip(&other.found.shown, Some(person), reason);
        }
        let name_of = |found: &UnpackedFile| {
            if is_output_only {
                file_name(&found.name).to_lowercase()
            } else {
                format!("solution.{}", extension(&found.name))
            }
        };
        let mut named: Vec<(String, PathBuf, Hash)> =
            files.iter().map(|file| (name_of(&file.found), file.found.path.clone(), file.hash)).collect();
        named.sort();
        named.dedup_by(|first, second| (&first.0, first.2) == (&second.0, second.2));
        let test_of = |name: &str| stem(name).trim_start_matches(&id.to_lowercase()).to_owned();
        if named.iter().map(|(name, ..)| test_of(name)).collect::<HashSet<_>>().len() < named.len() {
            let reason = format!(
                "{person} has {} candidates for {id}, and none was chosen; remove all but one",
                files.len()
            );
            files.iter().for_each(|file| self.skip(&file.found.shown, Some(person), &reason));
            let note = Diagnostic::note("some contestants have several candidates for a task")
                .help("the jury can choose one with `use` in --decisions; if they are several people, raise --depth (1 for classes)");
            if !self.remarks.contains(&note) {
                self.remarks.push(note);
            }
            return None;
        }
        let (CandidateFile { found: first, hash, .. }, copies) = files.split_first()?;
        let reason = format!("it is the same as {}, which was graded", first.shown);
        for copy in copies.iter().filter(|_| !is_output_only) {
            self.skip(&copy.found.shown, Some(person), &reason);
        }
        let contents: String = named.iter().map(|(name, _, hash)| format!("{hash}  {name}\n")).collect();
        let work = Hash::of(format!("{id}\n{contents}").as_bytes());
        self.works.entry(work).or_insert(Work { task: index, files: named });
        let (file, source_sha256) = match is_output_only {
            true => (folder_of(&first.shown), Hash::of(contents.as_bytes())),
            false => (first.shown.as_str(), *hash),
        };
        Some(Submission { file: file.to_owned(), source_sha256, work })
    }
}
