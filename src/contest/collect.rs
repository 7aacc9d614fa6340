//! Finds out whose file is which, among submissions as people collect them.

use std::collections::BTreeMap;
use std::fs::{self, File};
use std::path::{Path, PathBuf};

use unicode_normalization::UnicodeNormalization;

use super::{Contestant, Submission, Task, Ungraded};
use crate::diagnostic::{Diagnostic, Error, IoContext, Result, is_machines_fault};
use crate::program::OUTPUT_EXTENSIONS;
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
}

struct Found {
    /// As the jury knows it.
    shown: String,
    /// As it would be in a plain folder.
    name: String,
    path: PathBuf,
}

/// `scratch` takes what is unpacked; `out` is left alone if it lies among the submissions.
pub fn collect(source: &Path, tasks: &[Task], scratch: &Path, out: &Path) -> Result<Collected> {
    let mut collected = Collected::default();
    let own = out
        .canonicalize()
        .ok()
        .zip(source.canonicalize().ok())
        .and_then(|(out, source)| Some(out.strip_prefix(source).ok()?.to_owned()));
    if own.as_ref().is_some_and(|own| own.as_os_str().is_empty()) {
        return Err(Diagnostic::error("the results cannot go into the folder of submissions itself")
            .help("name another folder with --out")
            .into());
    }
    let mut tree = Tree::open(source, scratch)?;
    tree.files.retain(|name, _| own.as_ref().is_none_or(|own| !Path::new(name).starts_with(own)));
    let mut candidates: BTreeMap<String, Vec<Vec<(Found, Hash)>>> = BTreeMap::new();
    for found in collected.unpack(tree, !source.is_dir(), tasks, scratch)? {
        let (person, task) = identify(&found.name, tasks);
        let mut trouble = None;
        let accepted = task.and_then(|task| {
            let is_output = tasks[task].package.is_output_only
                && OUTPUT_EXTENSIONS.contains(&extension(&found.name).as_str());
            let is_source =
                tasks[task].languages.of_file(&found.name).is_some() && !tasks[task].package.is_output_only;
            let mut hash = || {
                File::open(&found.path).and_then(|mut file| Hash::of_stream(&mut file)).map_err(|error| {
                    let reason = format!("it cannot be read: {error}");
                    trouble = Some(error).filter(is_machines_fault);
                    reason
                })
            };
            if is_output || is_source {
                Ok((task, hash()?))
            } else {
                Err("it is not a source in one of the task's languages".to_owned())
            }
        });
        trouble.map_or(Ok(()), Err).on("read", &found.path)?;
        let is_theirs =
            accepted.is_ok() || (found.name.contains('/') && is_named_after_task(&found.name, tasks));
        let own = person.clone().filter(|_| is_theirs).map(|person| {
            candidates.entry(person).or_insert_with(|| tasks.iter().map(|_| Vec::new()).collect())
        });
        match (accepted, own) {
            (Ok((task, hash)), Some(own)) => own[task].push((found, hash)),
            (Ok(_), None) => collected.skip(&found.shown, None, "nothing in its path names a contestant"),
            (Err(reason), _) => {
                collected.skip(&found.shown, person.as_deref().filter(|_| found.name.contains('/')), &reason)
            }
        }
    }
    for (name, of_tasks) in candidates {
        let entries = of_tasks
            .into_iter()
            .enumerate()
            .map(|(task, files)| collected.entry(&name, &tasks[task], task, files))
            .collect();
        collected.contestants.push(Contestant { name, entries });
    }
    collected.contestants.sort_by(|first, second| natord::compare_ignore_case(&first.name, &second.name));
    collected.not_graded.sort_by(|first, second| natord::compare(&first.file, &second.file));
    Ok(collected)
}

fn is_named_after_task(path: &str, tasks: &[Task]) -> bool {
    tasks.iter().any(|task| stem(path).eq_ignore_ascii_case(&task.package.id))
}

/// The person and the task of `name/lic.cpp`, `name/lic/any.cpp`, `name_lic.cpp` or `name.cpp`.
fn identify(path: &str, tasks: &[Task]) -> (Option<String>, Result<usize, String>) {
    let (parts, stem): (Vec<&str>, _) = (path.split('/').collect(), stem(path));
    if parts.iter().any(|part| part.starts_with('.')) {
        return (None, Err("it is hidden".to_owned()));
    }
    let before = |id: &str| {
        let (start, end) = stem.split_at_checked(stem.len().checked_sub(id.len())?)?;
        if end.eq_ignore_ascii_case(id) {
            start.strip_suffix(['_', '-']).or(start.is_empty().then_some(""))
        } else {
            None
        }
    };
    let ids = || tasks.iter().map(|task| task.package.id.as_str()).enumerate();
    let by_file = ids().filter_map(|(task, id)| Some((task, before(id)?))).min_by_key(|(_, rest)| rest.len());
    let by_folder = || {
        let is_output = |task: usize, id: &str| {
            tasks[task].package.is_output_only
                && (tasks.len() == 1 || stem.to_lowercase().starts_with(&id.to_lowercase()))
        };
        ids()
            .find(|&(task, id)| {
                parts[1..parts.len() - 1].iter().any(|part| part.eq_ignore_ascii_case(id))
                    || is_output(task, id)
            })
            .map(|(task, _)| task)
    };
    let (person, task) = match by_file {
        _ if parts.len() > 1 => (parts[0], by_file.map(|(task, _)| task).or_else(by_folder)),
        Some((task, person)) => (person, Some(task)),
        None => (stem, (tasks.len() == 1).then_some(0)),
    };
    let unnamed = || {
        format!("it is not named after a task ({})", ids().map(|(_, id)| id).collect::<Vec<_>>().join(", "))
    };
    // macOS spells a Polish letter as two characters.
    (
        Some(person.trim().nfc().collect::<String>()).filter(|person| !person.is_empty()),
        task.ok_or_else(unnamed),
    )
}

impl Collected {
    fn skip(&mut self, file: &str, contestant: Option<&str>, reason: &str) {
        self.not_graded.push(Ungraded {
            file: file.to_owned(),
            contestant: contestant.map(str::to_owned),
            reason: reason.to_owned(),
        });
    }

    /// A link could lead to a rival's source.
    fn files_of(&mut self, tree: Tree, prefix: &str) -> Vec<(String, PathBuf)> {
        tree.links.iter().for_each(|(name, _)| self.skip(&format!("{prefix}{name}"), None, "it is a link"));
        tree.files.into_iter().collect()
    }

    /// A zip that is all there is holds everybody; any other is one person's, whatever names are in it.
    fn unpack(&mut self, tree: Tree, is_archive: bool, tasks: &[Task], scratch: &Path) -> Result<Vec<Found>> {
        let files = self.files_of(tree, "");
        let is_named = |name: &str| is_named_after_task(name, tasks);
        let top = files
            .first()
            .and_then(|(name, _)| name.split_inclusive('/').next())
            .filter(|top| is_archive && top.ends_with('/'));
        let top = top
            .filter(|top| {
                files.iter().all(|(name, _)| {
                    name.strip_prefix(top).is_some_and(|rest| rest.contains('/') || !is_named(rest))
                })
            })
            .map_or(0, str::len);
        let (is_alone, mut found) =
            (files.iter().filter(|(name, _)| !name.starts_with('.')).count() == 1 && !is_archive, Vec::new());
        for (index, (shown, path)) in files.into_iter().enumerate() {
            let name = shown[top..].to_owned();
            if extension(&name) != "zip" {
                found.push(Found { shown, name, path });
                continue;
            }
            let folder = scratch.join(format!("zip{index}"));
            fs::create_dir(&folder).on("make", &folder)?;
            match Tree::open(&path, &folder) {
                Ok(inner)
                    if is_alone
                        && !name.contains('/')
                        && !inner.files.keys().any(|name| !name.contains('/') && is_named(name)) =>
                {
                    return self.unpack(inner, true, tasks, &folder);
                }
                Ok(inner) => {
                    let owner = identify(&name, tasks).0.unwrap_or_default();
                    let inner = self.files_of(inner, &format!("{shown}/"));
                    found.extend(inner.into_iter().map(|(own, path)| Found {
                        shown: format!("{shown}/{own}"),
                        name: format!("{owner}/{own}"),
                        path,
                    }));
                }
                Err(error @ (Error::Machine(_) | Error::Interrupted)) => return Err(error),
                Err(_) => self.skip(&shown, None, "it cannot be unpacked: it is damaged, or too large"),
            }
        }
        Ok(found)
    }

    fn entry(
        &mut self,
        person: &str,
        task: &Task,
        index: usize,
        files: Vec<(Found, Hash)>,
    ) -> Option<Submission> {
        let is_output_only = task.package.is_output_only;
        let name_of = |found: &Found| {
            if is_output_only {
                file_name(&found.name).to_lowercase()
            } else {
                format!("solution.{}", extension(&found.name))
            }
        };
        let mut named: Vec<(String, PathBuf, Hash)> =
            files.iter().map(|(found, hash)| (name_of(found), found.path.clone(), *hash)).collect();
        named.sort();
        named.dedup_by(|first, second| (&first.0, first.2) == (&second.0, second.2));
        let test_of = |name: &str| stem(name).trim_start_matches(&task.package.id.to_lowercase()).to_owned();
        if named.iter().map(|(name, ..)| test_of(name)).collect::<std::collections::HashSet<_>>().len()
            < named.len()
        {
            let reason = format!(
                "{person} has {} candidates for {}, and none was chosen; remove all but one",
                files.len(),
                task.package.id
            );
            files.iter().for_each(|(found, _)| self.skip(&found.shown, Some(person), &reason));
            return None;
        }
        let ((first, hash), copies) = files.split_first()?;
        copies.iter().filter(|_| !is_output_only).for_each(|(copy, _)| {
            self.skip(
                &copy.shown,
                Some(person),
                &format!("it is the same as {}, which was graded", first.shown),
            )
        });
        let contents: String = named.iter().map(|(name, _, hash)| format!("{hash}  {name}\n")).collect();
        let work = Hash::of(format!("{}\n{contents}", task.package.id).as_bytes());
        self.works.entry(work).or_insert(Work { task: index, files: named });
        Some(match is_output_only {
            true => Submission {
                file: folder_of(&first.shown).to_owned(),
                source_sha256: Hash::of(contents.as_bytes()),
                work,
            },
            false => Submission { file: first.shown.clone(), source_sha256: *hash, work },
        })
    }
}
