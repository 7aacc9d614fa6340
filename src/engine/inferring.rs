//! `infer`.

use std::time::Duration;

use crate::build::{self, ChecksumMode, Goal, Selection};
use crate::diagnostic::{Error, Result, refuse};
use crate::infer::{self, Inference, NoDeclaration};
use crate::package::{MANIFEST, Package, PackageEditor, Subtask, Time};
use crate::program::Session;
use crate::statement::{stale_pdfs, vouch_for_pdfs};

#[derive(clap::Args)]
pub struct InferRequest {
    /// How long the validators may be asked; what is open by then is marked as seen
    #[arg(long = "for", value_name = "TIME", default_value = "60s")]
    pub time: Time,
    /// Write the declaration to package.toml
    #[arg(long)]
    pub save: bool,
}

pub struct InferResult {
    pub found: Result<Inference, NoDeclaration>,
    pub is_saved: bool,
}

pub fn infer(session: &Session, request: &InferRequest) -> Result<InferResult> {
    let found = inference(session, request.time.0)?;
    if let Some(inference) = found.as_ref().ok().filter(|_| request.save) {
        let mut editor = PackageEditor::open(&session.package, &session.workers)?;
        inference.proposal.write(editor.document()?);
        let were_current = stale_pdfs(&session.package, &session.store)?.is_empty();
        editor.save()?;
        // The limits are those that the task always had, so a ready-made statement is as true as before.
        if were_current {
            vouch_for_pdfs(&Package::open(session.package.root.clone())?, &session.store)?;
        }
    }
    Ok(InferResult { is_saved: request.save && found.is_ok(), found })
}

fn inference(session: &Session, time: Duration) -> Result<Result<Inference, NoDeclaration>> {
    let package = &session.package;
    if package.declaration.is_some() {
        return refuse(
            "the package declares its input already",
            "to have it worked out anew, delete `format` and the constraints",
        );
    }
    if let Some(subtask) = package.subtasks.iter().find(|subtask| package.source.is_inherited(&subtask.span))
    {
        let help = format!("copy the subtasks into the task's {MANIFEST}");
        return package.source.refuse(
            &subtask.span,
            "subtasks from the round's defaults cannot get one task's limits",
            help,
        );
    }
    // Only the validators can tell which tests such a subtask holds.
    let goal = if package.subtasks.len() > 1 && package.subtasks.iter().any(Subtask::takes_what_fits) {
        Goal::Validity
    } else {
        Goal::Inputs
    };
    let built = build::build(session, goal, &Selection::default(), ChecksumMode::Leave)
        .map_err(Error::into_broken)?;
    infer::infer(session, &built, time)
}
