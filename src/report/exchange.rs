//! What `export` and `import` wrote, and what they could not carry.

use std::path::Path;

use super::json;
use super::output::Report;
use super::wording::safe;
use crate::diagnostic::command_in;
use crate::diagnostic::counted;
use crate::exchange::{Exported, Imported, ImportedRound, Losses};

pub struct ExportReport<'a> {
    pub exported: &'a Exported,
    pub out: &'a Path,
}

pub struct ImportReport<'a> {
    pub imported: &'a Imported,
    pub folder: &'a Path,
}

/// What bears on the points comes first, and apart.
fn losses_text(losses: &Losses, place: &str) -> String {
    let section = |heading: String, losses: Vec<String>| {
        let lines: String = losses.iter().map(|loss| format!("  - {}\n", safe(loss))).collect();
        if lines.is_empty() { lines } else { format!("\n{heading}\n{lines}") }
    };
    let warning = console::style(format!("a solution can earn different points {place}:")).bold();
    section(warning.to_string(), losses.of_points())
        + &section("not carried as it is:".to_owned(), losses.others.iter().cloned().collect())
}

impl Report for ExportReport<'_> {
    type Json = json::ExportSummary;

    fn text(&self) -> String {
        let kind = if self.exported.is_folder { "the folder " } else { "" };
        format!(
            "wrote {kind}{}\n{}",
            safe(&self.out.to_string_lossy()),
            losses_text(&self.exported.losses, "there")
        )
    }

    fn json(&self) -> json::ExportSummary {
        json::ExportSummary {
            out: self.out.to_string_lossy().into_owned(),
            not_carried: self.exported.losses.all(),
            changes_points: self.exported.losses.of_points(),
        }
    }
}

fn next_steps(folder: &Path, task: &Path) -> String {
    let command = |folder: &Path, words: &str| safe(&command_in(&folder.to_string_lossy(), words));
    format!(
        "next: {}\nthen, so that `hunt` and `strengthen` can make new inputs: {}\n",
        command(folder, "check"),
        command(task, "infer --save")
    )
}

impl ImportReport<'_> {
    fn summary(&self) -> String {
        let Imported { format, package, losses, .. } = self.imported;
        format!(
            "imported the {} package `{}` into {}: {}, {}\n{}\n",
            format.name,
            package.id,
            safe(&self.folder.to_string_lossy()),
            counted(package.subtasks.len(), "subtask"),
            counted(package.solutions.len(), "solution"),
            losses_text(losses, "here")
        )
    }
}

pub struct RoundImportReport<'a> {
    pub imported: &'a ImportedRound,
    pub folder: &'a Path,
}

impl RoundImportReport<'_> {
    fn of_tasks<T>(&self, part: impl Fn(&ImportReport) -> T) -> Vec<T> {
        let tasks = self.imported.tasks.iter();
        tasks
            .map(|(folder, imported)| part(&ImportReport { imported, folder: &self.folder.join(folder) }))
            .collect()
    }
}

impl Report for RoundImportReport<'_> {
    type Json = json::RoundImport;

    fn text(&self) -> String {
        let ImportedRound { id, tasks, losses, .. } = self.imported;
        format!(
            "{}made the round `{id}`, of {}\n{}\n{}",
            self.of_tasks(|task| task.summary()).concat(),
            counted(tasks.len(), "task"),
            losses_text(losses, "here"),
            next_steps(self.folder, &self.folder.join(tasks.first().map_or("", |(folder, _)| folder)))
        )
    }

    fn json(&self) -> json::RoundImport {
        json::RoundImport {
            round: self.imported.id.clone(),
            folder: self.folder.to_string_lossy().into_owned(),
            tasks: self.of_tasks(|task| task.json()),
            not_carried: self.imported.losses.all(),
        }
    }
}

impl Report for ImportReport<'_> {
    type Json = json::ImportSummary;

    fn text(&self) -> String {
        self.summary() + &next_steps(self.folder, self.folder)
    }

    fn json(&self) -> json::ImportSummary {
        let Imported { format, package, losses, .. } = self.imported;
        let folder = self.folder.to_string_lossy().into_owned();
        json::ImportSummary {
            source_format: format.key(),
            id: package.id.clone(),
            folder,
            not_carried: losses.all(),
            changes_points: losses.of_points(),
        }
    }
}
