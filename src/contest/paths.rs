//! What a submission's path says of its author and its task.

use std::collections::{BTreeMap, BTreeSet};

use regex::{Captures, regex};
use unicode_normalization::UnicodeNormalization;

use crate::store::{file_name, stem};

/// Of a path from Moodle or Canvas: the folders above, a name, the person's number, and the file's own path.
fn platform_parts(path: &str) -> Option<Captures<'_>> {
    let moodle = regex!(r"^(.*/)?([^/]+?)_(\d+)_assignsubmission_file_?/?(.+)$");
    let canvas = regex!(r"^(.*/)?([^/_]+)_(?:LATE_|late_)?(\d+)_\d{4,}_([^/]+)$");
    moodle.captures(path).or_else(|| canvas.captures(path))
}

fn is_helper(name: &str) -> bool {
    let pattern = regex!(
        r"(?i)^(gen|generator|generate|brute|bruteforce|check|checker|stress|test|tests|tester)([-_\d].*)?$"
    );
    pattern.is_match(name)
}

fn is_build_folder(name: &str) -> bool {
    let pattern = regex!(
        r"(?i)^(cmake-build-.*|cmakefiles|build|bin|obj|out|debug|release|x64|target|__pycache__|venv|node_modules)$"
    );
    pattern.is_match(name)
}

/// What an IDE or a habit calls the only source.
const USUAL_NAMES: [&str; 6] = ["main", "solution", "sol", "program", "source", "submission"];
const SOURCE_FOLDER: &str = "src";
const MOST_LEVELS: usize = 4;

/// How surely a file is the one that was meant. Only a person's surest files for a task are candidates.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Claim {
    /// A build tool wrote it, so it is never graded.
    Generated,
    InBuildFolder,
    Helper,
    Unnamed,
    Named,
    Chosen,
}

pub struct Reading {
    pub person: Option<String>,
    /// Or else why it is of none.
    pub task: Result<usize, String>,
    pub claim: Claim,
}

/// The ids of the tasks, and whether each takes outputs.
pub struct KnownNames<'a>(pub Vec<(&'a str, bool)>);

/// Names that look the same become the same: macOS spells a Polish letter as two characters, and a pasted name
/// brings odd spaces and marks that are not seen. Joiners stay within the words of scripts that spell with them.
pub fn tidy_name(name: &str) -> String {
    if name.is_ascii() {
        return name.split_whitespace().collect::<Vec<_>>().join(" ");
    }
    let unseen = regex!(r"[[\p{Cf}\p{Default_Ignorable_Code_Point}]--[\x{200C}\x{200D}]]");
    let idle_joiner = regex!(
        r"(^|[\s\p{Latin}\p{Cyrillic}\p{Greek}\p{ASCII}])[\x{200C}\x{200D}]+|[\x{200C}\x{200D}]+(\s|$)"
    );
    let seen = unseen.replace_all(name, "");
    idle_joiner.replace_all(&seen, "$1$2").split_whitespace().collect::<Vec<_>>().join(" ").nfc().collect()
}

/// Turns Moodle's and Canvas's paths into `name/file`, and says which were theirs. Namesakes keep their numbers.
pub fn without_platforms(paths: &[&str]) -> Vec<Option<String>> {
    let parsed: Vec<_> = paths.iter().map(|path| platform_parts(path)).collect();
    let mut numbers: BTreeMap<&str, BTreeSet<&str>> = BTreeMap::new();
    parsed.iter().flatten().for_each(|parts| _ = numbers.entry(&parts[2]).or_default().insert(&parts[3]));
    let plain = |parts: &Captures| {
        let number = if numbers[&parts[2]].len() > 1 { format!(" ({})", &parts[3]) } else { String::new() };
        format!("{}{}{number}/{}", parts.get(1).map_or("", |above| above.as_str()), &parts[2], &parts[4])
    };
    parsed.iter().map(|parts| parts.as_ref().map(plain)).collect()
}

impl KnownNames<'_> {
    pub fn is_task(&self, name: &str) -> bool {
        self.0.iter().any(|(id, _)| name.eq_ignore_ascii_case(id))
    }

    /// The task that ends a file's stem, and what stands before it.
    fn at_end<'s>(&self, stem: &'s str) -> Option<(usize, &'s str)> {
        let before = |id: &str| {
            let (start, end) = stem.split_at_checked(stem.len().checked_sub(id.len())?)?;
            let start = start.strip_suffix(['_', '-']).or(start.is_empty().then_some(""));
            start.filter(|_| end.eq_ignore_ascii_case(id))
        };
        let matching = self.0.iter().enumerate().filter_map(|(task, (id, _))| Some((task, before(id)?)));
        matching.min_by_key(|(_, rest)| rest.len())
    }

    /// The task that starts a file's stem as a word, and what follows it.
    fn at_start<'s>(&self, stem: &'s str) -> Option<(usize, &'s str)> {
        let after = |id: &str| {
            let (start, rest) = stem.split_at_checked(id.len())?;
            rest.strip_prefix(['_', '-', ' ', '.']).filter(|_| start.eq_ignore_ascii_case(id))
        };
        let matching = self.0.iter().enumerate().filter_map(|(task, (id, _))| Some((task, after(id)?)));
        matching.min_by_key(|(_, rest)| rest.len())
    }

    /// Of `name/abc.cpp`, `name/abc/any.cpp`, `name_abc.cpp` or `name.cpp`. A platform's folder holds one assignment.
    pub fn read(&self, path: &str, is_from_platform: bool) -> Reading {
        let (parts, stem): (Vec<&str>, _) = (path.split('/').collect(), stem(path));
        if parts.iter().any(|part| part.starts_with('.')) {
            return Reading { person: None, task: Err("it is hidden".to_owned()), claim: Claim::Unnamed };
        }
        // Without what a browser, a platform or a file manager adds to a name that is taken.
        let unmarked = regex!(r"(?i)( ?\(\d+\)|-\d{1,2}|( -)? copy)+$").replace(stem, "");
        let only_task = (self.0.len() == 1).then_some(0);
        let by_file = self.at_end(stem).or_else(|| self.at_end(&unmarked));
        let (person, task, claim) = match (&parts[..], by_file) {
            ([person, folders @ .., _], _) => {
                let by_folder = self.0.iter().position(|&(id, takes_outputs)| {
                    folders.iter().any(|folder| folder.eq_ignore_ascii_case(id))
                        || (takes_outputs
                            && (only_task.is_some() || stem.to_lowercase().starts_with(&id.to_lowercase())))
                });
                let is_built = folders.iter().any(|folder| is_build_folder(folder) && !self.is_task(folder));
                let by_start = self.at_start(stem).filter(|(_, rest)| !is_helper(rest)).map(|(task, _)| task);
                let claim = match by_file {
                    None if is_built => Claim::Generated,
                    Some(_) if is_built => Claim::InBuildFolder,
                    Some((_, before)) if is_helper(before) => Claim::Helper,
                    Some(_) => Claim::Named,
                    None if is_helper(stem) => Claim::Helper,
                    None => Claim::Unnamed,
                };
                let is_usual = is_from_platform || USUAL_NAMES.contains(&unmarked.to_lowercase().as_str());
                let by_default = only_task.filter(|_| is_usual && claim == Claim::Unnamed);
                (*person, by_file.map(|(task, _)| task).or(by_folder).or(by_start).or(by_default), claim)
            }
            (_, Some((task, person))) => (person, Some(task), Claim::Named),
            (_, None) => (stem, only_task, Claim::Named),
        };
        let ids = || self.0.iter().map(|(id, _)| *id).collect::<Vec<_>>().join(", ");
        Reading {
            person: Some(tidy_name(person)).filter(|person| !person.is_empty()),
            task: task.ok_or_else(|| format!("it is not named after a task ({})", ids())),
            claim,
        }
    }

    /// The names in a source's path that may be a person's or a group's.
    fn owners<'p>(&self, path: &'p str) -> Vec<&'p str> {
        let mut folders: Vec<&str> = path.split('/').collect();
        folders.pop();
        let is_own =
            |folder: &&str| self.is_task(folder) || *folder == SOURCE_FOLDER || is_build_folder(folder);
        let end = folders.iter().skip(1).position(is_own).map_or(folders.len(), |at| at + 1);
        folders.truncate(end);
        let is_new = |name: &&str| {
            !name.is_empty()
                && !is_helper(name)
                && !folders.iter().any(|folder| folder.eq_ignore_ascii_case(name))
        };
        let in_file_name = self.at_end(stem(path)).map(|(_, before)| before).filter(is_new);
        folders.extend(in_file_name);
        folders
    }

    /// How many levels of folders are surely groups, and whether the next one may be too. A level is of groups if
    /// no source lies in it, and one of its folders has a source for the same task in two of its own.
    pub fn levels_of_groups(&self, sources: &[(&str, usize)]) -> (usize, bool) {
        let owners: Vec<_> = sources.iter().map(|&(path, task)| (self.owners(path), task)).collect();
        let mut levels = 0;
        for level in 0..MOST_LEVELS {
            let deeper = owners.iter().filter(|(folders, _)| folders.len() > level + 1).count();
            if owners.is_empty() || deeper < owners.len() {
                return (levels, level > levels || 2 * deeper > owners.len());
            }
            let mut members: BTreeMap<(&[&str], usize), BTreeSet<&str>> = BTreeMap::new();
            for (folders, task) in &owners {
                members.entry((&folders[..=level], *task)).or_default().insert(folders[level + 1]);
            }
            if members.values().any(|names| names.len() > 1) {
                levels = level + 1;
            }
        }
        (levels, false)
    }
}

/// LemonLime keeps the contestants in `source/`, beside the tests and a `.cdf` file.
pub fn is_lemon_lime(paths: &[&str]) -> bool {
    let is_beside =
        |path: &&str| path.starts_with("data/") || (file_name(path) == *path && path.ends_with(".cdf"));
    paths.iter().any(|path| path.strip_prefix("source/").is_some_and(|rest| rest.contains('/')))
        && (paths.iter().any(is_beside) || paths.iter().all(|path| path.starts_with("source/")))
}
