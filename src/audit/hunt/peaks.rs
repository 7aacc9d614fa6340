//! The runs of one program that took the most of something.

use std::collections::BTreeMap;
use std::sync::Arc;

use crate::audit::search::{Candidate, SubjectRun, Usage};
use crate::ids::SubtaskId;
use crate::package::TestCommand;

#[derive(Clone)]
pub struct Peak {
    pub usage: Usage,
    pub subtask: SubtaskId,
    pub origin: String,
    pub command: Option<TestCommand>,
    /// It is kept only for what the search is after.
    pub input: Option<Arc<Vec<u8>>>,
    /// What it is ranked by.
    pub score: f64,
}

#[derive(Clone)]
pub struct Peaks {
    pub time: Peak,
    pub memory: Peak,
    /// For the measure that is sought, in each subtask.
    pub most: BTreeMap<SubtaskId, Peak>,
}

#[derive(Clone, Copy)]
pub struct PeakRules {
    /// Else the slowest run is the one with the most steps, or without those, on the longest input.
    pub uses_clock: bool,
    pub keeps_slowest: bool,
}

impl PeakRules {
    /// Only an ordinary run counts.
    pub fn note(self, peaks: &mut Option<Peaks>, candidate: &Candidate, run: &SubjectRun) {
        let Some(usage) = &run.usage else { return };
        let peak = |score: f64, keeps_input: bool| Peak {
            usage: usage.clone(),
            subtask: candidate.subtask,
            origin: candidate.origin.clone(),
            command: candidate.command.clone(),
            input: keeps_input.then(|| candidate.input.clone()),
            score,
        };
        let work = if run.trace.edges.is_empty() { candidate.input.len() as u64 } else { run.trace.steps() };
        let slowness = if self.uses_clock { usage.time } else { work as f64 };
        let (slowest, largest) = (peak(slowness, self.keeps_slowest), peak(usage.memory, false));
        let peaks = peaks.get_or_insert_with(|| Peaks {
            time: slowest.clone(),
            memory: largest.clone(),
            most: BTreeMap::new(),
        });
        let most = usage.amount.map(|amount| peak(amount.value, true));
        let most =
            most.map(|most| (peaks.most.entry(candidate.subtask).or_insert_with(|| most.clone()), most));
        for (known, new) in [(&mut peaks.time, slowest), (&mut peaks.memory, largest)].into_iter().chain(most)
        {
            if new.score > known.score {
                *known = new;
            }
        }
    }
}
