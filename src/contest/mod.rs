//! Grades everybody's submissions into a ranking.

mod collect;
mod grade;
mod out;
mod results;
mod shard;
mod shares;
pub mod slurm;
mod task;

pub use collect::collect;
pub use grade::Contest;
pub use out::{INDEX, RANKING, RESULTS, ResultsFolder};
pub use results::{
    Contestant, Machine, Outcome, Results, Round, Standing, Submission, TaskFacts, TestFacts, TestOutcome,
    Ungraded, Worth, total,
};
pub use shard::Shard;
pub use shares::{merge, share_name};
pub use task::Task;
