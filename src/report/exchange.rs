//! What `export` and `import` wrote, and what they could not carry.

use std::path::Path;

use indexmap::IndexSet;

use super::json;
use super::output::Report;
use super::wording::safe;
use crate::diagnostic::counted;
use crate::exchange::{Exported, Imported, Losses};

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
    let section = |heading: String, losses: &IndexSet<String>| {
        let lines: String = losses.iter().map(|loss| format!("  - {}\n", safe(loss))).collect();
        if lines.is_empty() { lines } else { format!("\n{heading}\n{lines}") }
    };
    let warning = console::style(format!("a solution can earn different points {place}:")).bold();
    section(warning.to_string(), &losses.of_points)
        + &section("not carried as it is:".to_owned(), &losses.others)
}

impl Report for ExportReport<'_> {
    type Json = json::Export;

    fn text(&self) -> String {
        let kind = if self.exported.is_folder { "the folder " } else { "" };
        format!(
            "wrote {kind}{}\n{}",
            safe(&self.out.to_string_lossy()),
            losses_text(&self.exported.losses, "there")
        )
    }

    fn json(&self) -> json::Export {
        json::Export {
            out: self.out.to_string_lossy().into_owned(),
            not_carried: self.exported.losses.all(),
            changes_points: self.exported.losses.of_points.iter().cloned().collect(),
        }
    }
}

impl Report for ImportReport<'_> {
    type Json = json::Import;

    fn text(&self) -> String {
        let (Imported { format, package, losses }, folder) = (self.imported, self.folder.to_string_lossy());
        format!(
            "imported the {} package `{}` into {}: {}, {}\n{}\nnext: olympack -C {} check (this runs the package's programs)\n",
            format.name,
            package.id,
            safe(&folder),
            counted(package.subtasks.len(), "subtask"),
            counted(package.solutions.len(), "solution"),
            losses_text(losses, "here"),
            safe(&shell_words::quote(&folder))
        )
    }

    fn json(&self) -> json::Import {
        let Imported { format, package, losses } = self.imported;
        let folder = self.folder.to_string_lossy().into_owned();
        json::Import {
            source_format: format.key(),
            id: package.id.clone(),
            folder,
            not_carried: losses.all(),
            changes_points: losses.of_points.iter().cloned().collect(),
        }
    }
}
