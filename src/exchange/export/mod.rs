//! Writes a package in another judge's format.

mod blank_pdf;
mod bundle;
mod exporter;
mod features;
mod headers;
mod late_errors;
mod round;
mod services;
mod sources;
mod statements;
mod tester;
mod wrapper;

use std::path::Path;

pub use blank_pdf::blank_pdf;
pub use bundle::BundleItem;
pub use exporter::{Exporter, RoundExporter, free_name, holders, plain_stem, whole_points};
pub use features::{ArgumentChannel, Feature, Host, note_assumed_values};
pub use headers::read_text;
pub use round::export_round;
pub use services::{Services, Statuses};
pub use sources::{ExportedSource, python_grader, solutions, with_headers};
pub use statements::BuiltStatement;
pub use tester::{TESTER, WITHOUT_ARGUMENTS, tester_files};
pub use wrapper::{SIGN as WRAPPER_SIGN, Wrapped, judge_program, validators};

use super::format::{Export, ExportLayout, Format};
use super::losses::Losses;
use crate::diagnostic::{Diagnostic, Result};
use crate::store::{Destination, Ledger, extension};

pub struct Exported {
    pub is_folder: bool,
    pub losses: Losses,
}

/// Where an export goes, and on what terms.
pub struct ExportTarget<'a> {
    pub out: &'a Path,
    pub ledger: &'a Ledger,
    /// The names of the losses that the user accepts.
    pub accepted: &'a [String],
}

fn how_to_write(format: &Format) -> Result<&Export> {
    let only_read = || Diagnostic::error(format!("{} packages are only read", format.name));
    Ok(format.export.as_ref().ok_or_else(only_read)?)
}

pub fn export(format: &Format, exporter: Exporter, target: &ExportTarget) -> Result<Exported> {
    let Exporter { id, bundle, losses, .. } = filled(format, exporter)?;
    write_bundle(&bundle, losses, (&id, how_to_write(format)?.shape), target)
}

fn filled<'a>(format: &Format, mut exporter: Exporter<'a>) -> Result<Exporter<'a>> {
    (how_to_write(format)?.write)(&mut exporter)?;
    let Exporter { bundle, losses, .. } = &mut exporter;
    for path in bundle.clashes() {
        losses.changes_points(
            "name-clash",
            format!("different files would be {path}, and only one is carried; rename them"),
        );
    }
    for path in bundle.garbled() {
        losses.add(format!("{path} has lost the letters that were not UTF-8; save its source as UTF-8"));
    }
    Ok(exporter)
}

/// `out` is an archive or a single file if its extension says so, and otherwise a folder.
fn write_bundle(
    bundle: &bundle::Bundle,
    losses: Losses,
    (id, shape): (&str, ExportLayout),
    &ExportTarget { out, ledger, accepted }: &ExportTarget,
) -> Result<Exported> {
    losses.require_accepted(accepted, "there")?;
    let (destination, name) = (Destination::new(ledger, out)?, out.to_string_lossy());
    let kind = match extension(&name).as_str() {
        "gz" if name.ends_with(".tar.gz") => "tgz".to_owned(),
        "hpp" | "cpp" | "cc" => "h".to_owned(),
        other => other.to_owned(),
    };
    let single = bundle
        .text_with_extension(&kind)
        .filter(|_| matches!(shape, ExportLayout::SingleFiles | ExportLayout::Templates));
    match (single, kind.as_str()) {
        (Some(text), _) if matches!(shape, ExportLayout::Templates) => destination.write(text.as_bytes())?,
        // Its first line says who wrote it.
        (Some(text), _) => destination.signed(text.lines().next()).write(text.as_bytes())?,
        (None, "tgz") => destination.write_with(|file| bundle.write_tgz(id, file))?,
        (None, "zip") => {
            let top = (!matches!(shape, ExportLayout::BareZip)).then_some(id);
            destination.write_with(|file| bundle.write_zip(top, file))?
        }
        (None, _) => {
            destination.write_folder(|folder| bundle.write_folder(folder))?;
            return Ok(Exported { is_folder: true, losses });
        }
    }
    Ok(Exported { is_folder: false, losses })
}
