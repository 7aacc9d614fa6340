//! The jury's file of decisions.

use std::collections::{BTreeSet, HashMap};
use std::path::Path;

use schemars::JsonSchema;
use serde::Deserialize;

use super::paths::tidy_name;
use super::results::{Decision, ExactPoints, JuryAction};
use super::roster::Matches;
use super::task::Task;
use crate::diagnostic::{Diagnostic, Result, nearest, suggest};
use crate::package::{At, Source};
use crate::score::Points;

/// What the jury has decided, in place of changing the submissions.
#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields, expecting = "a table")]
pub struct DecisionsFile {
    /// The version of this file's format: 1.
    #[expect(dead_code, reason = "`Source` checks it")]
    format: Option<i64>,
    /// Each has one of `use`, `same_as`, `points` and `disqualified`.
    #[serde(default)]
    decision: Vec<At<DecisionEntry>>,
}

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields, expecting = "a table")]
struct DecisionEntry {
    /// A name, as in the ranking.
    contestant: At<String>,
    /// Why; the results show it, to the contestant too.
    reason: At<String>,
    /// A task's id, for `points`, and for `use` where the file's name does not tell.
    task: Option<At<String>>,
    /// The file to grade, by its path among the submissions.
    r#use: Option<At<String>>,
    /// The name under which this contestant is ranked.
    same_as: Option<At<String>>,
    /// For the task, in place of those that were earned.
    points: Option<At<Points>>,
    /// The contestant is listed last, with no points.
    #[serde(default)]
    disqualified: bool,
}

#[derive(Default)]
pub struct Decisions {
    source: Source,
    entries: Vec<At<DecisionEntry>>,
    /// The first entry that uses each file.
    by_file: HashMap<String, usize>,
    /// The first that gives each contestant another name.
    by_old_name: HashMap<String, usize>,
}

/// The decisions by the people whom they are about, once it is known who is who on the roster.
pub(super) struct People<'a> {
    source: &'a Source,
    on_roster: &'a Matches,
    new_names: HashMap<&'a str, &'a str>,
    entries: HashMap<String, Vec<&'a DecisionEntry>>,
}

/// Each needs a search through all the names.
const MOST_SUGGESTIONS: usize = 20;

impl Decisions {
    pub fn read(path: &Path, tasks: &[Task]) -> Result<Decisions> {
        let source = Source::read(path)?;
        let mut entries = source.parse::<DecisionsFile>()?.decision;
        for At { value: entry, .. } in &mut entries {
            for name in [&mut entry.contestant].into_iter().chain(&mut entry.same_as) {
                name.value = tidy_name(name);
            }
            if let ([only], None, Some(points)) = (tasks, &entry.task, &entry.points) {
                entry.task = Some(points.with(only.facts.id.clone()));
            }
        }
        let firsts = |key: fn(&DecisionEntry) -> Option<&At<String>>| {
            let keyed = entries.iter().enumerate().rev();
            keyed.filter_map(|(index, entry)| Some((key(entry)?.value.clone(), index))).collect()
        };
        let by_file = firsts(|entry| entry.r#use.as_ref());
        let by_old_name = firsts(|entry| entry.same_as.as_ref().map(|_| &entry.contestant));
        let decisions = Decisions { source, entries, by_file, by_old_name };
        (0..decisions.entries.len()).try_for_each(|index| decisions.check(index, tasks)).map(|()| decisions)
    }

    fn check(&self, index: usize, tasks: &[Task]) -> Result<()> {
        let (source, entry) = (&self.source, &self.entries[index]);
        let actions =
            [entry.r#use.is_some(), entry.same_as.is_some(), entry.points.is_some(), entry.disqualified];
        if actions.into_iter().filter(|is_there| *is_there).count() != 1 {
            let help = "give each [[decision]] one of `use`, `same_as`, `points` and `disqualified = true`";
            return source.refuse(&entry.span, "a decision does exactly one thing", help);
        }
        if let Some(blank) =
            [&entry.reason].into_iter().chain(&entry.same_as).find(|text| text.trim().is_empty())
        {
            return source.refuse(&blank.span, "this is empty", "fill it in");
        }
        if let Some(task) = entry.task.as_ref().filter(|_| entry.disqualified || entry.same_as.is_some()) {
            let help = "for one task, give `points = 0`";
            return source.refuse(&task.span, "this decision is for all tasks", help);
        }
        let task = self.task_of(entry, tasks)?;
        if let Some(points) = &entry.points {
            let Some(most) = task.map(|task| tasks[task].session.package.max_points()) else {
                return source.refuse(&entry.span, "these points are for no task", "add `task`");
            };
            if points.value > most {
                let message = format!("the task is worth {most} points");
                return source.refuse(&points.span, message, "give at most that");
            }
        }
        if let Some(name) = &entry.same_as
            && (self.by_old_name[entry.contestant.as_str()] != index
                || self.by_old_name.contains_key(name.as_str()))
        {
            let help = "give each other name one `same_as`, with the name to rank";
            return source.refuse(&name.span, "this is not the contestant's one final name", help);
        }
        match entry.r#use.as_ref().filter(|file| self.by_file[file.as_str()] != index) {
            Some(file) => source.refuse(&file.span, "two decisions use this file", "remove one"),
            None => Ok(()),
        }
    }

    fn task_of(&self, entry: &DecisionEntry, tasks: &[Task]) -> Result<Option<usize>> {
        let Some(id) = &entry.task else { return Ok(None) };
        let ids = || tasks.iter().map(|task| task.facts.id.as_str());
        match ids().position(|known| known == id.value) {
            None => {
                self.source.refuse(&id.span, format!("no task has the id `{}`", id.value), suggest(id, ids()))
            }
            found => Ok(found),
        }
    }

    pub(super) fn require_files<'f>(&self, files: impl Iterator<Item = &'f str>) -> Result<()> {
        let files: BTreeSet<&str> = files.collect();
        let mut used = self.entries.iter().filter_map(|entry| entry.r#use.as_ref());
        let Some(file) = used.find(|file| !files.contains(file.as_str())) else { return Ok(()) };
        let message = format!("`{}` is not among the submissions", file.value);
        self.source.refuse(&file.span, message, suggest(file, files))
    }

    /// A misspelt name would leave its decision undone. `same_as` may give a new name, so it only gets a warning.
    pub(super) fn require_people<'p>(
        &self,
        people: impl Iterator<Item = &'p str>,
    ) -> Result<Vec<Diagnostic>> {
        let people: BTreeSet<&str> = people.collect();
        let new_names: Vec<&At<String>> = self
            .entries
            .iter()
            .filter_map(|entry| entry.same_as.as_ref())
            .filter(|name| !people.contains(name.as_str()))
            .collect();
        let given: BTreeSet<&str> = new_names.iter().map(|name| name.as_str()).collect();
        let is_known = |name: &str| people.contains(name) || given.contains(name);
        if let Some(name) = self.entries.iter().map(|entry| &entry.contestant).find(|name| !is_known(name)) {
            let help = suggest(name, people) + "\n--roster can add one who handed in nothing";
            return self.source.refuse(&name.span, format!("no contestant is called `{}`", name.value), help);
        }
        let warning = |name: &&At<String>| {
            let warning = Diagnostic::warning(format!("`{}` is a new name", name.value))
                .at(self.source.place(&name.span));
            Some(warning.help(format!("did you mean `{}`?", nearest(name, people.iter().copied())?)))
        };
        Ok(new_names.iter().take(MOST_SUGGESTIONS).filter_map(warning).collect())
    }

    pub(super) fn people(&self) -> impl Iterator<Item = &str> {
        self.entries.iter().map(|entry| entry.contestant.as_str())
    }

    /// The person and the task for which the jury chose this file. `by_name` is the task that its path tells.
    pub(super) fn choice_of(
        &self,
        file: &str,
        by_name: Option<usize>,
        tasks: &[Task],
    ) -> Result<Option<(&str, usize)>> {
        let Some(entry) = self.by_file.get(file).map(|&index| &self.entries[index]) else {
            return Ok(None);
        };
        let Some(task) = self.task_of(entry, tasks)?.or(by_name).or((tasks.len() == 1).then_some(0)) else {
            return self.source.refuse(
                &entry.span,
                format!("the name of {file} tells no task"),
                "add `task`",
            );
        };
        if tasks[task].session.package.is_output_only || !tasks[task].takes(file) {
            let help = "its extension must tell its language; put a renamed copy beside it, and use that";
            return self.source.refuse(&entry.span, format!("{file} is no source for its task"), help);
        }
        Ok(Some((&entry.contestant, task)))
    }

    pub(super) fn by_person<'a>(&'a self, on_roster: &'a Matches) -> People<'a> {
        let mut people =
            People { source: &self.source, on_roster, new_names: HashMap::new(), entries: HashMap::new() };
        for entry in self.entries.iter().rev() {
            let name = on_roster.get(entry.contestant.as_str()).unwrap_or(&entry.contestant.value);
            people.new_names.extend(entry.same_as.as_ref().map(|new| (name.as_str(), new.as_str())));
        }
        for entry in &self.entries {
            people.entries.entry(people.final_name(&entry.contestant)).or_default().push(entry);
        }
        people
    }
}

impl People<'_> {
    /// The name under which somebody is ranked.
    pub fn final_name(&self, name: &str) -> String {
        let listed = |name: &str| self.on_roster.get(name).map_or(name, String::as_str).to_owned();
        listed(self.new_names.get(listed(name).as_str()).map_or(name, |new| new))
    }

    pub fn decisions_about(&self, name: &str) -> Result<Vec<Decision>> {
        let mut decisions: Vec<Decision> = Vec::new();
        for entry in self.entries.get(name).into_iter().flatten() {
            let action = match (&entry.r#use, &entry.same_as, entry.points.as_ref().zip(entry.task.as_ref()))
            {
                (Some(file), ..) => JuryAction::Use { file: file.value.clone() },
                (_, Some(_), _) => JuryAction::SameAs { other_name: entry.contestant.value.clone() },
                (.., Some((points, task))) => {
                    if decisions.iter().any(|earlier| earlier.points_in(task).is_some()) {
                        let message = format!("{name} is given points for {} twice", task.value);
                        return self.source.refuse(&points.span, message, "remove one decision");
                    }

                    JuryAction::Points { task: task.value.clone(), points: ExactPoints(points.value.clone()) }
                }
                _ => JuryAction::Disqualified,
            };
            decisions.push(Decision { action, reason: entry.reason.value.clone() });
        }
        Ok(decisions)
    }
}
