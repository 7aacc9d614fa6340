//! Writes all the tasks of a round, with the file in which a judge lists them.

use super::bundle::Bundle;
use super::exporter::RoundExporter;
use super::{ExportTarget, Exported, Exporter, filled, write_bundle};
use crate::diagnostic::{Diagnostic, Result};
use crate::exchange::format::{ExportLayout, Format};
use crate::exchange::losses::Losses;
use crate::package::Round;

/// Each task is a folder named after it.
pub fn export_round(
    format: &Format,
    round: &Round,
    exporters: Vec<Exporter>,
    target: &ExportTarget,
) -> Result<Exported> {
    let mut whole =
        RoundExporter { round, tasks: Vec::new(), bundle: Bundle::default(), losses: Losses::default() };
    let mut of_tasks = Vec::new();
    for exporter in exporters {
        let package = exporter.package;
        let Exporter { id, bundle, losses, .. } =
            filled(format, exporter).map_err(|error| error.within(&package.id))?;
        if whole.bundle.has(&id) {
            let error = Diagnostic::error(format!("two tasks would have the id `{id}` there"));
            return Err(error.help("give them ids that differ in their letters").into());
        }
        whole.bundle.add_under(&id, bundle);
        whole.tasks.push((id, package.title.clone()));
        of_tasks.push((package.id.as_str(), losses));
    }
    if let Some(describe) = format.export.as_ref().and_then(|export| export.describe_round) {
        describe(&mut whole)?;
    }
    whole.losses.add_those_of(&Vec::from_iter(of_tasks.iter().map(|(id, losses)| (*id, losses))));
    write_bundle(&whole.bundle, whole.losses, (&round.id, ExportLayout::InFolder), target)
}
