//! Grades everybody's submissions into a ranking.

mod collect;
mod decisions;
mod grade;
mod out;
mod paths;
mod ranking;
mod results;
mod roster;
mod shard;
mod shares;
pub mod slurm;
mod task;
mod unpack;

pub use collect::{Collector, Work};
pub use decisions::{Decisions, DecisionsFile};
pub use grade::Contest;
pub use out::{HUNT, HUNT_INPUTS, HUNT_PAGE, INDEX, RANKING, RESULTS, ResultsFolder};
pub use ranking::{Standing, Status, TaskStanding};
pub use results::{
    Contestant, Decision, Entries, ExactPoints, JuryAction, Machine, Results, Submission, SubmissionResult,
    TaskFacts, TestFacts, TestOutcome, Ungraded, total,
};
pub use roster::Roster;
pub use shard::Shard;
pub use shares::{merge, share_name};
pub use task::Task;
