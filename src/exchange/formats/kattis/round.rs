//! The files that DOMjudge's `import-contest` reads beside the problems' folders.

use serde_json::json;

use crate::diagnostic::Result;
use crate::exchange::export::RoundExporter;
use crate::exchange::yaml::{YamlText, to_text};
use crate::package::letters;

pub fn describe(exporter: &mut RoundExporter) -> Result<()> {
    let round = exporter.round;
    let mut contest = json!({"id": round.id, "name": round.title, "scoreboard_type": "score"});
    match round.times {
        Some([start, end]) => {
            let seconds = (end - start).num_seconds();
            contest["start_time"] = json!(YamlText::of(start.to_rfc3339()));
            let duration = format!("{}:{:02}:{:02}", seconds / 3600, seconds / 60 % 60, seconds % 60);
            contest["duration"] = json!(YamlText(duration));
        }
        None => exporter
            .losses
            .add("DOMjudge refuses a contest with no times: add `start` and `end` to contest.toml"),
    }
    let problems: Vec<_> = (exporter.tasks.iter().enumerate())
        .map(|(index, (id, title))| json!({"id": id, "label": letters(index).to_uppercase(), "name": title}))
        .collect();
    exporter.bundle.text("contest.yaml", to_text(&contest)?);
    exporter.bundle.text("problems.yaml", to_text(&problems)?);
    Ok(())
}
