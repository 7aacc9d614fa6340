//! `strengthen`.

use std::sync::Mutex;

use super::hunting::{Hunting, Search, searching};
use super::operation::Operation;
use super::workspace::Workspace;
use crate::audit::hunt::SearchSummary;
use crate::audit::mutate::Brood;
use crate::audit::save::NewTest;
use crate::audit::strengthen::{Examiner, Fault, Listed, Strengthener, SubtaskResult};
use crate::diagnostic::{Diagnostic, Result};
use crate::ids::SubtaskId;
use crate::judge::Options;
use crate::package::{Clock, Expect, Solution};
use crate::program::Program;
use crate::work::lock;

/// In limits: a listed solution counts as too slow on an input only if it is still running by then.
const PATIENCE: f64 = 1.5;

pub struct StrengthenRequest {
    pub search: Search,
    pub most: usize,
    pub room: u64,
}

pub struct StrengthenResult {
    pub faults: Vec<Fault>,
    pub subtasks: Vec<SubtaskResult>,
    /// Why the search knew less of the reference than it might have.
    pub note: Option<&'static str>,
    pub summary: SearchSummary,
    pub was_asked_to_save: bool,
}

impl StrengthenResult {
    pub fn has_proposals(&self) -> bool {
        self.subtasks.iter().any(|subtask| !subtask.proposals.is_empty())
    }

    pub fn is_settled(&self) -> bool {
        self.faults.is_empty() && (self.was_asked_to_save || !self.has_proposals())
    }
}

pub fn strengthen(
    workspace: &Workspace,
    operation: &Operation,
    request: &StrengthenRequest,
) -> Result<StrengthenResult> {
    let search = &request.search;
    searching(workspace, operation, search, |hunting| {
        let Hunting { package, session, workers, compiler, hunter, built, .. } = *hunting;
        // An interactive task needs no answers, and so may mark no reference.
        let correct = package
            .solutions
            .iter()
            .find(|own| package.interactor.is_some() && own.is_correct(&package.max_points()));
        let solution = package.reference().or(correct).ok_or_else(|| {
            Diagnostic::error("`strengthen` needs a reference")
                .help("add `reference = true` to one [[solution]]")
        })?;
        let reference = compiler.required_solution(solution)?;
        let brood = Brood::of(package, &session.store, compiler, (solution, &reference), true)?;
        let switchboard = brood.map(|brood| brood.switchboard()).transpose()?.flatten();
        let note = switchboard.is_none().then_some(
            "the reference's branches and mutants were not used: that takes one file of plain C++, C or Rust",
        );
        let options = Options { clock: Clock::Cpu, patience: PATIENCE, repeats: false, ..hunting.options };
        let examiner = Examiner {
            hunter,
            quick: session.judge(compiler, options)?,
            listed: listed(hunting, &reference)?,
            reference,
            switchboard,
            faults: Mutex::default(),
            looping: Mutex::default(),
        };
        let strengthener = Strengthener { workers, built, examiner, most: request.most, room: request.room };
        let mut subtasks = strengthener.run(&hunting.subtasks, search.time)?;
        let mut faults = std::mem::take(&mut *lock(&strengthener.examiner.faults));
        faults.sort_by_key(|fault| !fault.is_reference);
        for fault in faults.iter_mut().filter(|fault| !fault.is_reference) {
            fault.example = hunter.shrink(&fault.program, fault.example.clone())?;
        }
        if faults.iter().any(Fault::casts_doubt) {
            subtasks.clear();
        }
        let proposals = subtasks.iter().flat_map(|subtask| &subtask.proposals).filter(|_| search.saves);
        let summary =
            hunter.conclude(&proposals.map(|proposal| proposal.test.clone()).collect::<Vec<NewTest>>());
        Ok(StrengthenResult { faults, subtasks, note, summary, was_asked_to_save: search.saves })
    })
}

fn listed(hunting: &Hunting, reference: &Program) -> Result<Vec<Listed>> {
    let package = hunting.package;
    let others: Vec<&Solution> =
        package.solutions.iter().filter(|solution| *solution.path != reference.name).collect();
    let listed = |(solution, program, passed): (&Solution, Program, Vec<SubtaskId>)| {
        let is_correct = solution.is_correct(&package.max_points());
        let expecting = |wanted: Expect| {
            let expected =
                |subtask: SubtaskId| if is_correct { Expect::Pass } else { solution.expected[subtask] };
            passed.iter().copied().filter(|&subtask| expected(subtask) == wanted).collect()
        };
        Listed {
            program,
            should_pass: expecting(Expect::Pass),
            may_fail: expecting(Expect::Either),
            should_fail: expecting(Expect::Fail),
        }
    };
    let mut all: Vec<Listed> = hunting.passing(&others)?.into_iter().map(listed).collect();
    // A checker may refuse the reference's own output.
    if package.checker_program().is_some() {
        let should_pass = hunting.subtasks.clone();
        all.push(Listed {
            program: reference.clone(),
            should_pass,
            may_fail: Vec::new(),
            should_fail: Vec::new(),
        });
    }
    Ok(all)
}
