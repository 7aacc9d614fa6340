//! One of our own packages, complete by itself.

mod sources;

use crate::diagnostic::{Result, some_of};
use crate::exchange::export::{BundleItem, Exporter, RoundExporter};
use crate::exchange::format::{Export, ExportLayout, Format};
use crate::package::{MANIFEST, ROUND_IGNORED_BY_GIT, ROUND_MANIFEST, SHARED};

pub const FORMAT: Format = Format {
    name: "olympack",
    export: Some(Export {
        about: "The task's sources, with its round's defaults and shared files written in",
        write,
        describe_round: Some(describe_round),
        shape: ExportLayout::InFolder,
        versions: &[],
    }),
    import: None,
};

/// The tasks have their defaults written in already.
fn describe_round(exporter: &mut RoundExporter) -> Result<()> {
    let round = exporter.round;
    let mut document = round.source.editable()?;
    document.remove("defaults");
    document["contest"]["tasks"] =
        toml_edit::value(toml_edit::Array::from_iter(exporter.tasks.iter().map(|(id, _)| id)));
    exporter.bundle.text(ROUND_MANIFEST, document.to_string());
    exporter.bundle.text(".gitignore", ROUND_IGNORED_BY_GIT);
    for name in round.shared_files()? {
        let original = round.root.join(SHARED).join(&name);
        exporter.bundle.add(format!("{SHARED}/{}", name.display()), BundleItem::with_mode(original));
    }
    Ok(())
}

fn write(exporter: &mut Exporter) -> Result<()> {
    let package = exporter.package;
    let sources::Sources { taken, left } = sources::sources(package, exporter.languages)?;
    for name in taken {
        let path = package.root.join(&name);
        if path.canonicalize().is_ok_and(|real| real.is_file() && real.starts_with(&package.root)) {
            exporter.bundle.add(name, BundleItem::with_mode(path));
        } else {
            exporter.losses.add(format!("{name} is left out: it is a link to no file of the package"));
        }
    }
    exporter.losses.add_if(
        !left.is_empty(),
        format!("left out, since nothing names them (`task.sources` can): {}", some_of(&left, 30)),
    );
    exporter.bundle.text(MANIFEST, package.source.standing_alone()?);
    Ok(())
}
