//! CMS's `contest.yaml`.

use serde_json::json;

use crate::diagnostic::Result;
use crate::exchange::export::RoundExporter;
use crate::exchange::yaml::to_text;

pub fn describe(exporter: &mut RoundExporter) -> Result<()> {
    let round = exporter.round;
    let tasks: Vec<&String> = exporter.tasks.iter().map(|(id, _)| id).collect();
    let mut contest = json!({"name": round.id, "description": round.title, "tasks": tasks, "users": [], "token_mode": "disabled"});
    // CMS rounds each total to this many decimals, and by default to none.
    contest["score_precision"] = json!(super::export::DECIMALS);
    match round.times {
        Some([start, end]) => {
            (contest["start"], contest["stop"]) = (json!(start.timestamp()), json!(end.timestamp()))
        }
        None => exporter.losses.add("contest.toml has no `start` and `end`, so set the times in CMS"),
    }
    exporter.losses.add("contest.yaml lists no users; add them there, or in CMS");
    exporter.bundle.text("contest.yaml", to_text(&contest)?);
    Ok(())
}
