//! A ranking's cells as text, for the terminal, the page and the spreadsheet.

use crate::contest::{Decision, Entries, JuryAction, Standing, Status, TaskStanding};

use crate::store::first_free;

pub fn word(status: Status) -> Option<&'static str> {
    match status {
        Status::Graded => None,
        Status::Absent => Some("absent"),
        Status::NotGraded => Some("not graded"),
        Status::NotCompiled => Some("not compiled"),
        Status::JudgeError => Some("judge's error"),
        Status::ByJury => Some("by the jury"),
    }
}

/// Empty where the judge failed.
fn number(task: &TaskStanding) -> String {
    task.points.map_or(String::new(), |points| points.to_string())
}

/// The points, or why there are none.
pub fn cell(task: &TaskStanding) -> String {
    match word(task.status) {
        Some(word) if task.status == Status::ByJury => format!("{} {word}", number(task)),
        word => word.map_or_else(|| number(task), str::to_owned),
    }
}

pub fn place(standing: &Standing) -> String {
    if standing.contestant.is_disqualified() { "DQ".to_owned() } else { standing.place.to_string() }
}

pub fn describe(decision: &Decision) -> String {
    let what = match &decision.action {
        JuryAction::Use { file } => format!("{file} is graded"),
        JuryAction::SameAs { other_name } => format!("{other_name} is the same person"),
        JuryAction::Points { task, points } => format!("{} points for {task}", points.0),
        JuryAction::Disqualified => "disqualified".to_owned(),
    };
    format!("{what}: {}", decision.reason)
}

/// Where the separator is a semicolon, what follows one starts a cell too.
fn no_formula(text: &str) -> String {
    let guarded = |part: &str| {
        if part.trim_start().starts_with(['=', '+', '-', '@']) { format!("'{part}") } else { part.to_owned() }
    };
    text.replace(char::is_control, " ").split_inclusive(';').map(guarded).collect()
}

/// With a byte-order mark, without which Excel garbles every letter beyond ASCII. Scripts rely on `total` coming
/// last, unless a roster or decisions were given, or a 0 stands for a file that was not graded.
pub fn csv(round: &Entries, ranking: &[Standing]) -> csv::Result<Vec<u8>> {
    let mut writer = csv::Writer::from_writer("\u{feff}".as_bytes().to_vec());
    let ids = || round.tasks.iter().map(|task| task.id.as_str());
    let has_notes = round.has_jury_files
        || ranking.iter().flat_map(|standing| &standing.tasks).any(|task| task.status == Status::NotGraded);
    let mut headings: Vec<String> =
        ["place", "contestant"].into_iter().chain(ids()).chain(["total"]).map(str::to_owned).collect();
    for column in &round.columns {
        let is_free = |name: &str| {
            !headings.iter().map(String::as_str).chain(["notes"]).any(|own| own.eq_ignore_ascii_case(name))
        };
        headings.push(first_free(|number| format!("{column}{}", " (roster)".repeat(number - 1)), is_free));
    }
    headings.extend(has_notes.then(|| "notes".to_owned()));
    writer.write_record(headings.iter().map(|heading| no_formula(heading)))?;
    for standing in ranking {
        let contestant = standing.contestant;
        let statuses = ids().zip(&standing.tasks).filter(|(_, task)| task.status != Status::ByJury);
        let statuses = statuses.filter_map(|(id, task)| Some(format!("{id}: {}", word(task.status)?)));
        let notes = statuses.chain(contestant.decisions.iter().map(describe)).collect::<Vec<_>>().join(" | ");
        let mut row = vec![place(standing), no_formula(&contestant.name)];
        row.extend(standing.tasks.iter().map(number).chain([standing.total.to_string()]));
        row.extend(contestant.details.iter().chain(has_notes.then_some(&notes)).map(|text| no_formula(text)));
        writer.write_record(row)?;
    }
    writer.into_inner().map_err(|error| error.into_error().into())
}
