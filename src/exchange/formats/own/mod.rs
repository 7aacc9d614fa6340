//! One of our own packages, complete by itself.

use std::os::unix::fs::PermissionsExt;
use std::path::PathBuf;

use walkdir::WalkDir;

use crate::diagnostic::{IoContext, Result};
use crate::exchange::export::{Exporter, Item, RoundExporter};
use crate::exchange::format::{Export, Format, Shape};
use crate::package::{IGNORED_BY_GIT, MANIFEST, ROUND_IGNORED_BY_GIT, ROUND_MANIFEST, SHARED};
use crate::store::{Destination, Ownership, is_archive};

pub const FORMAT: Format = Format {
    name: "olympack",
    export: Some(Export {
        about: "The task's sources, with its round's defaults and shared files written in",
        write,
        describe_round: Some(describe_round),
        shape: Shape::InFolder,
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
        exporter.bundle.add(format!("{SHARED}/{}", name.display()), as_it_is(original));
    }
    Ok(())
}

fn as_it_is(path: PathBuf) -> Item {
    let is_executable = path.metadata().is_ok_and(|file| file.permissions().mode() & 0o100 != 0);
    if is_executable { Item::Executable(path) } else { Item::Copy(path) }
}

fn write(exporter: &mut Exporter) -> Result<()> {
    let package = exporter.package;
    let (root, ledger) = (&package.root, package.ledger()?);
    let name_of = |entry: &walkdir::DirEntry| {
        entry.path().strip_prefix(root).unwrap_or(entry.path()).to_string_lossy().into_owned()
    };
    let is_source = |entry: &walkdir::DirEntry| {
        let name = name_of(entry);
        let is_built = IGNORED_BY_GIT.lines().any(|line| line.trim_matches('/') == name)
            || entry.path().join("CACHEDIR.TAG").exists();
        !is_built && entry.file_name() != ".git" && name != MANIFEST
    };
    for entry in WalkDir::new(root).min_depth(1).into_iter().filter_entry(is_source) {
        let entry = entry.on("read", root)?;
        let (name, path) = (name_of(&entry), entry.path().to_owned());
        if entry.path_is_symlink() && !path.is_file() {
            exporter.losses.add(format!("{name} is left out: it is a link to no file"));
        }
        let is_earlier_export = || {
            is_archive(&name)
                && Destination::new(&ledger, &path)
                    .is_ok_and(|own| matches!(own.ownership(), Ownership::Ours(_)))
        };
        if path.is_file() && !is_earlier_export() {
            exporter.bundle.add(name, as_it_is(path));
        }
    }
    exporter.bundle.text(MANIFEST, package.source.standing_alone()?);
    Ok(())
}
