//! `contest.toml`: the tasks of a round, and what they have in common.

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use chrono::{DateTime, FixedOffset};
use indexmap::IndexMap;
use schemars::JsonSchema;
use serde::Deserialize;

use super::at::At;
use super::load::is_plain_name;
use super::{MANIFEST, Source};
use crate::diagnostic::{IoContext, Result};
use crate::store::normalized;

pub const ROUND_MANIFEST: &str = "contest.toml";
/// The round's folder of common files, and each task's copy of it.
pub const SHARED: &str = "shared";
const MOST_TASKS: usize = 200;

/// A round of olympack tasks.
#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields, expecting = "a table")]
#[schemars(title = "contest.toml")]
pub struct RoundFile {
    /// The version of this file's format: 1.
    #[schemars(extend("const" = 1))]
    #[expect(dead_code, reason = "`Source` checks it")]
    format: i64,
    /// The round's names and its tasks.
    contest: ContestTable,
    /// The booklet's cover.
    #[serde(default)]
    booklet: BookletTable,
    /// Any table of package.toml; a task's own value wins.
    #[serde(default)]
    #[schemars(with = "IndexMap<String, serde_json::Value>")]
    defaults: IndexMap<String, At<toml::Value>>,
}

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields, expecting = "a table")]
struct ContestTable {
    /// The short name that starts the booklet's file name.
    id: At<String>,
    /// The round's name; the id by default.
    title: Option<String>,
    /// The tasks' folders, in the booklet's order.
    tasks: Vec<At<String>>,
    /// For judges: when it starts, such as 2027-03-01T09:00:00+01:00.
    #[schemars(with = "Option<String>")]
    start: Option<At<toml::Value>>,
    /// For judges: when it ends.
    #[schemars(with = "Option<String>")]
    end: Option<At<toml::Value>>,
}

#[derive(Default, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields, expecting = "a table")]
struct BookletTable {
    /// The round's name in other languages, by their codes.
    #[serde(default)]
    title: IndexMap<String, String>,
    /// A picture in shared/.
    logo: Option<At<String>>,
    /// A Typst file in shared/, in place of the cover that `olympack statement --out FILE.typ` writes.
    template: Option<At<String>>,
}

pub struct Round {
    pub root: PathBuf,
    pub source: Source,
    pub id: String,
    pub title: String,
    /// Folders, from `root`.
    pub tasks: Vec<At<String>>,
    /// The start and the end.
    pub times: Option<[DateTime<FixedOffset>; 2]>,
    pub logo: Option<At<String>>,
    pub template: Option<At<String>>,
    titles: IndexMap<String, String>,
}

impl Round {
    /// The given folder, or else the nearest one upward with a manifest, if that is a round and no package.
    pub fn find(given: Option<&Path>) -> Result<Option<Round>> {
        let start = given.unwrap_or(Path::new("."));
        let start = start.canonicalize().on("open the folder", start)?;
        let folders = start.ancestors().take(if given.is_some() { 1 } else { usize::MAX });
        let mut below_package = folders.take_while(|folder| !folder.join(MANIFEST).is_file());
        below_package.find(|folder| folder.join(ROUND_MANIFEST).is_file()).map(Round::open).transpose()
    }

    /// The nearest one above `folder`, which need not exist yet. Another tool's `contest.toml` is passed over.
    pub fn above(folder: &Path) -> Result<Option<Round>> {
        let mut folders = folder.ancestors().skip(1);
        let Some(root) = folders.find(|folder| folder.join(ROUND_MANIFEST).is_file()) else {
            return Ok(None);
        };
        let source = Source::read(&root.join(ROUND_MANIFEST))?;
        let is_foreign = source.text.parse::<toml::Table>().is_ok_and(|table| {
            ["format", "defaults"].iter().all(|key| !table.contains_key(*key))
                && table.get("contest").is_none_or(|contest| contest.get("tasks").is_none())
        });
        if is_foreign { Ok(None) } else { Round::of(root, source).map(Some) }
    }

    pub fn open(root: &Path) -> Result<Round> {
        Round::of(root, Source::read(&root.join(ROUND_MANIFEST))?)
    }

    pub(super) fn of(root: &Path, source: Source) -> Result<Round> {
        let RoundFile { contest, booklet, defaults, .. } = source.parse()?;
        if !is_plain_name(&contest.id, "-_") {
            let help = "it starts file names: use up to 64 ASCII letters, digits, `-` and `_`";
            let message = format!("`{}` cannot be a round's id", *contest.id);
            return source.refuse(&contest.id.span, message, help);
        }
        if let Some(format) = defaults.get("format") {
            return source.refuse(&format.span, "`format` has no default", "each package.toml gives its own");
        }
        Ok(Round {
            root: root.to_owned(),
            title: contest.title.clone().unwrap_or_else(|| contest.id.value.clone()),
            tasks: folders(&source, &contest.tasks)?,
            times: times(&source, &contest)?,
            logo: booklet.logo.map(|path| shared_file(&source, &path)).transpose()?,
            template: booklet.template.map(|path| shared_file(&source, &path)).transpose()?,
            titles: booklet.title,
            id: contest.id.value,
            source,
        })
    }

    /// In lower case, of the tasks whose manifests can be read.
    pub fn task_ids(&self) -> HashSet<String> {
        let id = |task: &At<String>| {
            let table: toml::Table =
                Source::read(&self.root.join(&task.value).join(MANIFEST)).ok()?.parse().ok()?;
            Some(table.get("task")?.get("id")?.as_str()?.to_lowercase())
        };
        self.tasks.iter().filter_map(id).collect()
    }

    pub fn title_in(&self, language: &str) -> &str {
        self.titles.get(language).unwrap_or(&self.title)
    }

    /// `folder` is a real path.
    pub fn lists(&self, folder: &Path) -> bool {
        self.tasks.iter().any(|task| self.root.join(&task.value) == folder)
    }

    /// Refuses a listed folder that holds no package of this round.
    pub fn require_task(&self, listed: &str) -> Result<()> {
        let Some(task) = self.tasks.iter().find(|task| task.value == listed) else { return Ok(()) };
        let folder = self.root.join(&task.value);
        if !folder.join(MANIFEST).is_file() {
            let help = format!("correct the name, or start it with `olympack new {}`", task.value);
            return self.source.refuse(&task.span, format!("there is no {}/{MANIFEST}", task.value), help);
        }
        // From its own folder, it would not find the round and its defaults.
        if folder.canonicalize().on("open", &folder)? != folder {
            let help = "move the task into the round's folder";
            return self.source.refuse(&task.span, format!("`{}` is a link", task.value), help);
        }
        Ok(())
    }

    /// The content of a file that the booklet names.
    pub fn read(&self, path: &At<String>) -> Result<Vec<u8>> {
        std::fs::read(self.root.join(&path.value)).or_else(|error| {
            let message = format!("cannot read `{}`: {error}", path.value);
            self.source.refuse(&path.span, message, "create it, or correct the path")
        })
    }
}

fn folders(source: &Source, tasks: &[At<String>]) -> Result<Vec<At<String>>> {
    if let Some(extra) = tasks.get(MOST_TASKS) {
        let message = format!("there are more than {MOST_TASKS} tasks");
        return source.refuse(&extra.span, message, "make two rounds");
    }
    let mut seen = HashSet::new();
    let folder = |task: &At<String>| {
        let inside =
            normalized(task).filter(|path| !path.is_empty() && path.split('/').next() != Some(SHARED));
        match inside {
            Some(path) if seen.insert(path.clone()) => Ok(task.with(path)),
            Some(path) => source.refuse(&task.span, format!("`{path}` is listed twice"), "remove one"),
            None => source.refuse(
                &task.span,
                format!("`{}` cannot be a task's folder", task.value),
                format!("name a folder inside the round's, other than {SHARED}"),
            ),
        }
    };
    tasks.iter().map(folder).collect()
}

fn shared_file(source: &Source, path: &At<String>) -> Result<At<String>> {
    match normalized(path).filter(|path| path.starts_with(&format!("{SHARED}/"))) {
        Some(inside) => Ok(path.with(inside)),
        None => source.refuse(&path.span, format!("`{}` is not in {SHARED}/", path.value), "move it there"),
    }
}

fn times(source: &Source, contest: &ContestTable) -> Result<Option<[DateTime<FixedOffset>; 2]>> {
    let help = "give both `start` and `end`, like 2027-03-01T09:00:00+01:00";
    let moment = |value: &At<toml::Value>| {
        let text = value.as_datetime().map(ToString::to_string).or(value.as_str().map(str::to_owned));
        DateTime::parse_from_rfc3339(&text.unwrap_or_default())
            .or_else(|_| source.refuse(&value.span, "this is no time with a date and a zone", help))
    };
    match (&contest.start, &contest.end) {
        (None, None) => Ok(None),
        (Some(start), Some(end)) if moment(start)? < moment(end)? => Ok(Some([moment(start)?, moment(end)?])),
        (Some(_), Some(end)) => source.refuse(&end.span, "the round must end after it starts", help),
        (Some(only), None) | (None, Some(only)) => {
            source.refuse(&only.span, "a round has two times or none", help)
        }
    }
}
