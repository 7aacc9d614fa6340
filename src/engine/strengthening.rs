//! `strengthen`.

use std::sync::Mutex;
use std::time::Duration;

use super::hunting::{HOW_TO_DECLARE, Search, SearchedTests};
use crate::audit::hunt::shrink;
use crate::audit::line_kinds::LineEffects;
use crate::audit::mutate::MutantSet;
use crate::audit::search::{Role, SearchSummary, Searcher, Subject, WatchedReference};
use crate::audit::strengthen::{ListedSolution, Oracle, SolutionFault, Strengthener, SubtaskResult};
use crate::diagnostic::{Diagnostic, Result, refuse};
use crate::ids::SubtaskId;
use crate::judge::{Judge, Options};
use crate::package::{Clock, Expect, Size, Solution, Time};
use crate::program::{Program, Session};
use crate::work::lock;

const USUAL_TIME: Duration = Duration::from_secs(60);
/// In limits: a listed solution counts as too slow on an input only if it is still running by then.
const PATIENCE: f64 = 1.5;

#[derive(clap::Args)]
pub struct StrengthenRequest {
    /// How long to search in all, after compiling [default: 60s, unless --runs is given]
    #[arg(long = "for", value_name = "TIME")]
    pub time: Option<Time>,
    /// How many tests it may add to one subtask
    #[arg(long, value_name = "N", default_value_t = 40, value_parser = clap::value_parser!(u16).range(1..=1000))]
    pub most: u16,
    /// How large the new inputs may be together
    #[arg(long, value_name = "SIZE", default_value = "95MiB")]
    pub room: Size,
    #[command(flatten)]
    pub search: Search,
}

pub struct StrengthenResult {
    pub faults: Vec<SolutionFault>,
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

pub fn strengthen(session: &Session, request: &StrengthenRequest) -> Result<StrengthenResult> {
    let search = &request.search;
    if session.package.declaration.is_none() {
        return refuse("`strengthen` draws from the declared input, and there is none", HOW_TO_DECLARE);
    }
    let (Session { package, workers, .. }, searched) = (session, &SearchedTests::build(session, search)?);
    let (searcher, built) = (&searched.searcher(search)?, &searched.built);
    // An interactive task needs no answers, and so may mark no reference.
    let correct = package
        .solutions
        .iter()
        .find(|own| package.interactor.is_some() && own.is_correct(&package.max_points()));
    let solution = package.reference().or(correct).ok_or_else(|| {
        Diagnostic::error("`strengthen` needs a reference").help("add `reference = true` to one [[solution]]")
    })?;
    let reference = session.compile_required(solution)?;
    let mutant_set = MutantSet::of(session, (solution, &reference), true)?;
    let schema = mutant_set.map(|mutant_set| mutant_set.schema()).transpose()?.flatten();
    let note = schema.is_none().then_some(
        "the reference's branches and mutants were not used: that takes one file of plain C++, C or Rust",
    );
    let options = Options { clock: Clock::Cpu, patience: PATIENCE, repeats: false };
    let oracle = Oracle {
        searcher,
        listed: listed(searched, searcher, &reference)?,
        lines: LineEffects::new(session, &searcher.tester.validator, searcher.tester.solver.as_ref()),
        reference: WatchedReference {
            program: reference,
            counting: schema.as_ref().map(|schema| schema.program.clone()),
            quick: Judge::new(session, options)?,
        },
        schema,
        faults: Mutex::default(),
    };
    let strengthener =
        Strengthener { workers, built, oracle, most: request.most.into(), room: request.room.0 };
    let mut subtasks = strengthener.run(&searched.subtasks, search.budget(request.time, USUAL_TIME))?;
    let mut faults = std::mem::take(&mut *lock(&strengthener.oracle.faults));
    faults.sort_by_key(|fault| !fault.is_reference);
    for fault in faults.iter_mut().filter(|fault| !fault.is_reference) {
        fault.example = shrink(searcher, &Subject::of(&fault.program, Role::Suspect), fault.example.clone())?;
    }
    if faults.iter().any(SolutionFault::casts_doubt) {
        subtasks.clear();
    }
    let proposals = subtasks.iter().flat_map(|subtask| &subtask.proposals);
    let summary = search.conclude(searcher, &Vec::from_iter(proposals.map(|proposal| proposal.test.clone())));
    Ok(StrengthenResult { faults, subtasks, note, summary, was_asked_to_save: search.save })
}

fn listed(searched: &SearchedTests, searcher: &Searcher, reference: &Program) -> Result<Vec<ListedSolution>> {
    let package = &searched.session.package;
    let others: Vec<&Solution> =
        package.solutions.iter().filter(|solution| *solution.path != reference.name).collect();
    let listed = |(solution, program, passed): &(&Solution, Program, Vec<SubtaskId>)| {
        let is_correct = solution.is_correct(&package.max_points());
        let expecting = |wanted: Expect| {
            let expected =
                |subtask: SubtaskId| if is_correct { Expect::Pass } else { solution.expected[subtask] };
            passed.iter().copied().filter(|&subtask| expected(subtask) == wanted).collect()
        };
        let source = package.require(&solution.path)?;
        Ok(ListedSolution {
            program: program.clone(),
            served: if passed.is_empty() { None } else { searcher.served(&solution.path, &source)? },
            should_pass: expecting(Expect::Pass),
            may_fail: expecting(Expect::Either),
            should_fail: expecting(Expect::Fail),
        })
    };
    searched.session.workers.map("compiling", &searched.passing(&others)?, listed)
}
