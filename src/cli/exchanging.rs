//! `export` and `import`.

use std::path::Path;

use serde_json::json;

use super::session::Session;
use super::{AllIsWell, args};
use crate::build::{Goal, Selection};
use crate::diagnostic::{Result, counted};
use crate::exchange::export::{self, Exporter, Format};
use crate::exchange::{Losses, import};
use crate::judge::Suite;
use crate::report::{Plain, safe};
use crate::store::Destination;
use crate::store::extension;

fn losses_text(losses: &Losses) -> String {
    let lines: String = losses.0.iter().map(|loss| format!("  - {}\n", safe(loss))).collect();
    if lines.is_empty() { lines } else { format!("\nnot carried as it is:\n{lines}") }
}

pub fn export(session: &Session, args: &args::Export) -> Result<AllIsWell> {
    session.in_package(|builder| {
        let (package, out, name) = (builder.package, args.out.as_path(), args.out.to_string_lossy());
        let extension = if name.ends_with(".tar.gz") { "tgz".to_owned() } else { extension(&name) };
        let single = export::constants(package, &extension).filter(|_| args.format == Format::Constants);
        let is_file = single.is_some() || ["zip", "tgz"].contains(&extension.as_str());
        let everything = Selection::default();
        let suite = match args.format {
            Format::Constants => Suite::default(),
            _ => everything.suite(package, &session.build_for_use(builder, Goal::Answers, &everything)?)?,
        };
        let Exporter { id, bundle, losses, .. } = Exporter::run(builder, &suite, args.format)?;
        let ledger = package.ledger()?;
        let file =
            Destination::new(&ledger, out)?.signed(single.as_deref().and_then(|text| text.lines().next()));
        match &single {
            Some(text) => file.write(text.as_bytes())?,
            None if is_file => file.write_with(|file| {
                // DOMjudge looks for problem.yaml at the top of a zip.
                let top = if args.format == Format::Kattis { "" } else { &id };
                if extension == "zip" { bundle.write_zip(top, file) } else { bundle.write_tgz(&id, file) }
            })?,
            None => file.write_folder(|folder| bundle.write_folder(folder))?,
        }
        session
            .print(&Plain(
                format!(
                    "wrote {}{}\n{}",
                    if is_file { "" } else { "the folder " },
                    safe(&name),
                    losses_text(&losses)
                ),
                json!({ "out": name, "not_carried": losses.0 }),
            ))
            .map(|()| true)
    })
}

pub fn import(session: &Session, args: &args::Import) -> Result<AllIsWell> {
    let folder = session.common.package.as_deref().unwrap_or(Path::new("")).join(&args.folder);
    let import::Imported { format, package, losses } = import::import(&args.source, &folder)?;
    let (shown, counts) = (
        folder.to_string_lossy(),
        [(package.subtasks.len(), "subtask"), (package.solutions.len(), "solution")],
    );
    let summary = format!(
        "imported the {format} package `{}` into {}: {}\n",
        package.id,
        safe(&shown),
        counts.map(|(count, noun)| counted(count, noun)).join(", ")
    );
    let next = format!(
        "\nnext: olympack -C {} check (this runs the package's programs)\n",
        safe(&shell_words::quote(&shown))
    );
    let fields = json!({ "source_format": format.to_lowercase(), "id": package.id, "folder": shown, "not_carried": losses.0 });
    session.print(&Plain(summary + &losses_text(&losses) + &next, fields)).map(|()| true)
}
