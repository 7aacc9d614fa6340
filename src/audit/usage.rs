//! What each solution used, as the checker or the interactor counted it.

use std::fs::File;
use std::io::{self, BufRead, BufReader, Seek};
use std::path::Path;
use std::sync::atomic::{AtomicBool, AtomicU32, Ordering};

use indexmap::IndexMap;

use crate::diagnostic::{IoContext, Result, refuse, suggest};
use crate::ids::SubtaskId;
use crate::judge::{Grade, Run};
use crate::package::Package;
use crate::score::Verdict;

const MOST_MEASURES: usize = 8;
/// The measure that the transcript can stand in for.
const QUERIES: &str = "queries";
/// A search ends once so many accepted runs have passed with no word of its measure.
const MOST_SILENT_RUNS: u32 = 5;

/// The words of a comment that have the form `queries=17`.
fn measures(comment: &str) -> impl Iterator<Item = (&str, f64)> {
    comment.split([' ', ',', ';', '(', ')']).filter_map(|word| {
        let (name, value) = word.split_once('=')?;
        let value: f64 = value.parse().ok().filter(|value: &f64| value.is_finite())?;
        crate::notation::is_name(name).then_some((name, value))
    })
}

/// For each measure, its greatest value in each subtask.
pub fn usage<'g>(package: &Package, grade: &'g Grade) -> IndexMap<&'g str, IndexMap<SubtaskId, f64>> {
    let mut usage: IndexMap<&str, IndexMap<SubtaskId, f64>> = IndexMap::new();
    // Our own comparison quotes the output, which may look like a measure.
    if package.judging_tools().next().is_none() {
        return usage;
    }
    for result in grade.results() {
        for (name, value) in measures(&result.run.message) {
            for &group in &result.groups {
                let most =
                    usage.entry(name).or_default().entry(package.groups[group].subtask).or_insert(value);
                *most = most.max(value);
            }
        }
    }
    usage.truncate(MOST_MEASURES);
    usage
}

/// The measure that `hunt --most` seeks the most of.
pub struct SoughtMeasure {
    pub name: String,
    is_reported: AtomicBool,
    silent_runs: AtomicU32,
}

#[derive(Clone, Copy)]
pub struct Amount {
    pub value: f64,
    /// The interactor gave no figure, so this is how many lines the solution sent.
    pub is_of_lines: bool,
}

impl SoughtMeasure {
    pub fn new(package: &Package, name: &str) -> Result<SoughtMeasure> {
        if package.judging_tools().next().is_none() {
            let help = "it is for a task with an interactor or a checker; for time, use --slowest";
            return refuse(format!("nothing in this task counts `{name}`"), help);
        }
        Ok(SoughtMeasure {
            name: name.to_owned(),
            is_reported: AtomicBool::new(false),
            silent_runs: AtomicU32::new(0),
        })
    }

    /// `transcript` is that of an interactive run.
    pub fn amount(&self, run: &Run, transcript: Option<&File>) -> Result<Option<Amount>> {
        let name = &self.name;
        if let Some((_, value)) = measures(&run.message).find(|(own, _)| own == name) {
            self.is_reported.store(true, Ordering::Relaxed);
            return Ok(Some(Amount { value, is_of_lines: false }));
        }
        if run.verdict != Verdict::Ok || self.is_reported.load(Ordering::Relaxed) {
            return Ok(None);
        }
        if let Some(transcript) = transcript.filter(|_| name == QUERIES) {
            let lines = lines_sent(transcript).on("read", Path::new("the transcript"))?;
            return Ok(Some(Amount { value: lines as f64, is_of_lines: true }));
        }
        if self.silent_runs.fetch_add(1, Ordering::Relaxed) < MOST_SILENT_RUNS {
            return Ok(None);
        }
        let known = suggest(name, measures(&run.message).map(|(own, _)| own));
        let help = format!("have the interactor or the checker say `{name}=17` in its comment; {known}");
        refuse(format!("no run has reported `{name}`"), help)
    }
}

fn lines_sent(mut transcript: &File) -> io::Result<usize> {
    transcript.rewind()?;
    let mut sent = 0;
    for line in BufReader::new(transcript).split(b'\n') {
        sent += usize::from(line?.iter().find(|byte| !byte.is_ascii_digit()) == Some(&b'>'));
    }
    transcript.rewind().map(|()| sent)
}
