//! The one loop behind `hunt`, `strengthen`, `mutate` and `contest --hunt`.
//!
//! | part | where |
//! | --- | --- |
//! | which size of input comes next | `schedule` |
//! | what it is made from | `subtask_search` plans a `draft`, which `candidates` and `sources` make |
//! | which programs run on it | `subject` |
//! | how they run | `examiner`, by a fork server or through `tester` and `judging` |
//! | whether the author's validators see it | `trust` |
//! | what is learnt | `feedback`, kept in `corpus` |
//! | what is done with it | the objective that the caller gives to [`Search::run`] |
//!
//! `pass` joins those into steps, over the `state`. `driver` keeps all that the same on any number of workers.

pub mod answer;
mod budget;
mod candidates;
mod checker_fault;
mod corpus;
pub mod cost;
mod counts;
mod draft;
mod driver;
mod examiner;
mod failures;
mod feedback;
mod judging;
mod observation;
mod pass;
mod schedule;
mod searcher;
pub mod sources;
mod state;
mod subject;
mod subtask_search;
mod tester;
mod trust;

pub use budget::{Budget, BudgetSpent};
pub use candidates::{Candidate, Candidates, LARGEST_EDITED};
pub use checker_fault::CheckerFault;
pub use draft::{Draft, Merit};
pub use driver::first_found;
#[cfg(test)]
pub use examiner::Executor;
pub use examiner::WatchedReference;
pub use judging::Judged;
pub use observation::{Examination, Outcome, SubjectRun};
pub use schedule::{PerStage, Stage};
pub use searcher::{SearchSummary, Searcher, check_inputs_stand_alone, has_source_of_inputs};
pub use state::{Finding, GivenDraft, LARGEST_CHEAP, Search};
pub use subject::{Record, Role, Subject};
pub use subtask_search::SMALL_SCALES;
pub use tester::{Counterexample, InputTester, PreparedInput, Usage, would_hold};
