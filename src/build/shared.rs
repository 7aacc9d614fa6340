//! Keeps a task's `shared/` equal to its round's, so that the task's paths never leave its own folder.

use std::fs;
use std::path::Path;

use crate::diagnostic::{Diagnostic, IoContext, Result};
use crate::package::{Package, Round, SHARED, shown_files_in};
use crate::store::{Destination, Hash, Ownership, copy_into};

/// A file of the task's own may lie among the copies, under another name.
pub fn copy_shared(round: &Round, package: &Package) -> Result<()> {
    let (originals, copies) = (round.root.join(SHARED), package.root.join(SHARED));
    let (wanted, present) = (round.shared_files()?, shown_files_in(&copies)?);
    if wanted.is_empty() && present.is_empty() {
        return Ok(());
    }
    let ledger = package.ledger()?;
    for name in present.difference(&wanted) {
        let copy = copies.join(name);
        if let Ownership::Ours(_) = Destination::new(&ledger, &copy)?.ownership() {
            fs::remove_file(&copy).on("remove", &copy)?;
        }
    }
    for name in &wanted {
        let (original, copy) = (originals.join(name), copies.join(name));
        let (hash, destination) =
            (Hash::of_file(&original).on("read", &original)?, Destination::new(&ledger, &copy)?);
        if Hash::of_file(&copy).ok() != Some(hash) {
            if destination.check().is_err() {
                let message =
                    format!("{} differs from {}, of which it is a copy", copy.display(), original.display());
                let help = "make any change in the round's file, and delete the copy";
                return Err(Diagnostic::error(message).help(help).into());
            }
            destination.write_with(|file| copy_into(&original, file))?;
        }
        let permissions = |path: &Path| path.metadata().map(|file| file.permissions()).on("read", path);
        if permissions(&original)? != permissions(&copy)? {
            fs::set_permissions(&copy, permissions(&original)?).on("write", &copy)?;
        }
    }
    Ok(())
}
