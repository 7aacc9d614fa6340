//! The whole loop of a search, with no clock. A script makes its served runs.

use std::ops::ControlFlow;
use std::sync::{Arc, Mutex};
use std::time::Duration;

use crate::audit::search::{
    Budget, Executor, Finding, PerStage, Record, Role, Search, SearchSummary, Searcher, Subject,
};
use crate::build::Built;
use crate::diagnostic::Result;
use crate::judge::{Comparison, Options, ServedEnd, ServedOrder, ServedProgram, ServedRun, Trace};
use crate::library::programs::outcome_of;
use crate::package::Package;
use crate::program::Session;
use crate::sandbox::{End, Outcome, Sandbox};
use crate::support::harness::Task;
use crate::support::hunting::with_attempt;
use crate::work::{Cancel, Workers, lock};

type Input = [i64; 2];
/// What the attempt's served run prints, and what it does.
type Script = fn(Input) -> (i64, Trace);

fn parsed(input: &[u8]) -> Input {
    let numbers = str::from_utf8(input).unwrap().split_whitespace().map(|word| word.parse().unwrap());
    Vec::from_iter(numbers).try_into().unwrap()
}

#[derive(Default)]
struct Log {
    served: Vec<Input>,
    validated: Vec<Input>,
    /// What the objective was given, up to the first failure.
    offered: Vec<Input>,
    failure: Option<Input>,
    trap: Option<Input>,
}

struct ScriptedExecutor<'a> {
    script: Script,
    log: &'a Mutex<Log>,
}

impl Executor for ScriptedExecutor<'_> {
    fn run(&self, served: &ServedProgram, input: &[u8], _: ServedOrder) -> Result<ServedRun> {
        let [a, b] = parsed(input);
        let (printed, trace) = if served.is_authors {
            (a + b, Trace::default())
        } else {
            lock(self.log).served.push([a, b]);
            (self.script)([a, b])
        };
        let output = format!("{printed}\n").into_bytes();
        Ok(ServedRun { end: ServedEnd::Succeeded, output, memory_kib: 0, cpu: Duration::ZERO, trace })
    }
}

struct Hunt {
    /// What the attempt prints in an ordinary run.
    expression: &'static str,
    script: Script,
    /// Else both programs get only ordinary runs.
    is_served: bool,
    /// The first input that gets an ordinary run unvalidated is invalid, and the reference crashes on it.
    has_trap: bool,
    /// The author's validator.
    accepts: Option<fn(Input) -> bool>,
    jobs: usize,
    runs: u64,
}

const CORRECT: Hunt = Hunt {
    expression: "a + b",
    script: |[a, b]| (a + b, Trace::default()),
    is_served: true,
    has_trap: false,
    accepts: None,
    jobs: 1,
    runs: 1500,
};

impl Hunt {
    fn task(&self) -> Task {
        let task = with_attempt(&format!(r#"printf("%ld\n", {});"#, self.expression));
        task.change("a <= 1000\"", "a <= 1e9\"").change("b <= 1000\"", "b <= 1e9\"");
        if self.accepts.is_some() {
            task.write("valid.sh", "#!/bin/sh\n")
                .add("[validator]\npath = \"valid.sh\"\nprotocol = \"testlib\"");
        }
        task
    }

    fn sandbox(&self, log: Arc<Mutex<Log>>) -> Sandbox {
        let Hunt { accepts, has_trap, .. } = *self;
        Sandbox::scripted(move |request, text| {
            let Some(accepts) = accepts.filter(|_| !text.is_empty()) else {
                return outcome_of(request, text).unwrap();
            };
            let (input, mut log) = (parsed(text.as_bytes()), lock(&log));
            let exits = |is_well: bool| Outcome::scripted(End::Exited((!is_well).into()), 1, "");
            if request.words.iter().any(|word| word.to_string_lossy().ends_with("valid.sh")) {
                log.validated.push(input);
                return exits(accepts(input) && log.trap != Some(input));
            }
            if has_trap && !log.validated.contains(&input) && *log.trap.get_or_insert(input) == input {
                return exits(false);
            }
            outcome_of(request, text).unwrap()
        })
    }

    fn run(&self) -> (Log, SearchSummary) {
        let (task, log) = (self.task(), Arc::<Mutex<Log>>::default());
        let workers = Workers::new(self.jobs, Cancel::new().unwrap(), |_| {});
        let package = Package::open(task.path("")).unwrap();
        let (session, built) =
            (Session::open(package, &self.sandbox(log.clone()), &workers).unwrap(), Built::default());
        let searcher = Searcher::new(&session, &built, Options::USUAL, 1, false).unwrap();
        let program = session.compile_given("try.c", &task.path("try.c")).unwrap().require("try.c").unwrap();
        let served =
            |is_authors| self.is_served.then(|| ServedProgram { program: program.clone(), is_authors });
        let subject = Subject { served: served(false), ..Subject::of(&program, Role::Suspect) };
        let subtasks = Vec::from_iter(session.package.subtasks.keys().skip(1));
        let mut search = Search::new(&searcher, &subtasks, vec![(subject, subtasks.clone())]);
        search.serve_reference(served(true));
        search.serve_by(ScriptedExecutor { script: self.script, log: &log });
        let objective = |Finding { examination, .. }: Finding, _: &mut [Record]| {
            let (input, mut log) = (parsed(&examination.candidate.input), lock(&log));
            log.offered.push(input);
            log.failure = examination.all_runs().any(|run| run.failure().is_some()).then_some(input);
            Ok(if log.failure.is_some() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) })
        };
        let only_small = PerStage([1.0, 0.0, 0.0, 0.0]);
        search.run(Vec::new(), only_small, Budget::ENDLESS.at_most(self.runs), objective).unwrap();
        assert!(!task.has(".olympack/rejected/hunt.in"));
        (std::mem::take(&mut *lock(&log)), searcher.conclude(&[]))
    }
}

const RARE_SUM: i64 = 1234567891;
const WRONG_AT_ONE_SUM: Hunt = Hunt {
    expression: "a + b == 1234567891 ? 0 : a + b",
    script: |[a, b]| {
        let comparisons = vec![Comparison { site: 0, left: a + b, right: RARE_SUM }];
        (if a + b == RARE_SUM { 0 } else { a + b }, Trace { comparisons, ..Trace::default() })
    },
    runs: 6000,
    ..CORRECT
};

#[test]
fn a_comparison_leads_to_a_failure_that_is_missed_without_it() {
    let [a, b] = WRONG_AT_ONE_SUM.run().0.failure.unwrap();
    assert_eq!(a + b, RARE_SUM);
    let blind = |input| ((WRONG_AT_ONE_SUM.script)(input).0, Trace::default());
    assert_eq!(Hunt { script: blind, runs: 1500, ..WRONG_AT_ONE_SUM }.run().0.failure, None);
}

#[test]
fn the_same_inputs_come_in_the_same_order_on_any_number_of_workers() {
    // The rare sum guides the search, and never ends it.
    let accepts: fn(Input) -> bool = |[a, b]| a % 7 != 3 && a + b != RARE_SUM;
    let offered = |jobs| Hunt { jobs, accepts: Some(accepts), runs: 600, ..WRONG_AT_ONE_SUM }.run().0.offered;
    let alone = offered(1);
    assert!(alone.len() > 100);
    assert_eq!(alone, offered(5));
}

#[test]
fn an_edge_count_is_climbed() {
    fn count([a, _]: Input) -> u32 {
        (1_000_000_000 - a.abs_diff(618_033_988)) as u32
    }
    let script: Script = |[a, b]| (a + b, Trace { edges: vec![(0, count([a, b]))], ..Trace::default() });
    let shortfall = |hunt: Hunt| 1_000_000_000 - hunt.run().0.offered.into_iter().map(count).max().unwrap();
    let (guided, blind) = (shortfall(Hunt { script, ..CORRECT }), shortfall(CORRECT));
    assert!(10 * guided < blind, "{guided} against {blind}");
}

#[test]
fn a_validator_that_refuses_nothing_sees_few_inputs() {
    let (log, summary) = Hunt { accepts: Some(|_| true), ..CORRECT }.run();
    assert!(
        log.validated.len() > 10 && 4 * log.validated.len() < log.offered.len(),
        "{}",
        log.validated.len()
    );
    assert_eq!(summary.tried - summary.unvalidated, log.validated.len() as u64);
}

#[test]
fn a_failure_on_an_input_that_the_validator_refuses_is_no_find() {
    let (log, _) = Hunt { accepts: Some(|[a, b]| a + b != RARE_SUM), runs: 1500, ..WRONG_AT_ONE_SUM }.run();
    assert!(log.served.iter().any(|[a, b]| a + b == RARE_SUM));
    assert_eq!(log.failure, None);
}

#[test]
fn ordinary_runs_wait_for_no_validator_that_has_refused_nothing() {
    let (log, _) = Hunt { is_served: false, accepts: Some(|_| true), runs: 600, ..CORRECT }.run();
    assert!(2 * log.validated.len() < log.offered.len(), "{}", log.validated.len());
}

#[test]
fn a_reference_that_crashes_on_an_invalid_input_ends_no_search() {
    let hunt = Hunt { is_served: false, has_trap: true, accepts: Some(|_| true), runs: 400, ..CORRECT };
    let (log, _) = hunt.run();
    assert!(!log.offered.contains(&log.trap.unwrap()) && log.failure.is_none());
    // From then on, the validator comes before each ordinary run.
    assert!(log.offered.iter().rev().take(50).all(|input| log.validated.contains(input)));
}

#[test]
fn a_validator_that_refuses_most_inputs_soon_sees_each_first() {
    let (log, _) = Hunt { accepts: Some(|[a, _]| a % 5 == 2), ..CORRECT }.run();
    let invalid = log.served.iter().filter(|[a, _]| a % 5 != 2).count();
    assert!(log.validated.len() > 500 && 10 * invalid < log.validated.len(), "{invalid}");
}

#[test]
fn a_program_whose_served_runs_keep_misleading_is_served_no_more() {
    let (log, _) = Hunt { script: |_| (-1, Trace::default()), runs: 400, ..CORRECT }.run();
    assert_eq!(log.failure, None);
    assert!(log.served.len() >= 20 && 2 * log.served.len() < log.offered.len(), "{}", log.served.len());
}
