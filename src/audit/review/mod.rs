//! Looks for the holes in one task: what `hunt`, `mutate` and the audit find, held to a stricter proof.
//!
//! The search only proposes. Each input that it finds gets a cross-check, in which the correct solutions decide what the
//! answer is, and only what fails there is reported.

mod bounds;
mod collector;
mod cross_check;
mod finding;
mod planted;
mod result;
mod searches;
mod solutions;

use std::sync::Arc;
use std::time::{Duration, Instant};

pub use bounds::LooseBound;
pub use finding::{FindingCause, ReviewFinding};
pub use result::Review;

use self::collector::FindingCollector;
use self::searches::{ReviewSearch, SearchEnding};
use self::solutions::GradedSolutions;
use crate::audit::search::{Budget, seen_limits_note};
use crate::build::{self, ChecksumMode, Goal, Selection};
use crate::diagnostic::{Error, Result, counted, refuse};
use crate::infer::Inference;
use crate::package::Package;
use crate::program::Session;

/// The reference and the validators get at least this long on a new input, and no longer than so many time limits.
const TIME_OF_TOOLS: (Duration, u32) = (Duration::from_secs(20), 4);

fn package_of(session: &mut Session) -> &mut Package {
    Arc::get_mut(&mut session.package).expect("a review shares its package with nothing")
}

/// The solution of this path gives the answers from now on.
fn elect(session: &mut Session, path: Option<&str>) {
    for solution in &mut package_of(session).solutions {
        solution.is_reference = path == Some(solution.path.as_str());
    }
}

/// `budget` is for searching, and begins once the listed solutions are graded.
pub fn review(
    session: &mut Session,
    inference: Option<&Inference>,
    budget: Budget,
    seed: u64,
) -> Result<Review> {
    if session.package.is_output_only {
        return refuse(
            "an output-only task has no other inputs than its tests",
            "there is nothing to review in it",
        );
    }
    // With the answers at hand, a first solution that does not compile here need not stop the review.
    let listed_reference = session.package.reference().map(|reference| reference.path.value.clone());
    if !session.package.needs_reference(session.package.tests.keys()) {
        elect(session, None);
    }
    let all = Selection::default();
    let built =
        build::build(session, Goal::Answers, &all, ChecksumMode::Leave).map_err(Error::into_broken)?;
    let suite = all.suite(&session.package, &built)?;
    let mut review =
        Review { bounds: bounds::all(&session.package, &built, &suite, inference), ..Review::default() };
    review.notes.extend(seen_limits_note(&session.package));
    let solutions = GradedSolutions::graded(session, &suite, listed_reference.as_deref(), &mut review.notes)?;
    if solutions.witnesses().next().is_none() {
        let help = format!("new inputs need one to give their answers\n{}", review.notes.join("\n"));
        return refuse("no solution that is labelled correct passes all the tests here", help.trim_end());
    }
    let package = package_of(session);
    let enough = TIME_OF_TOOLS.0.max(package.limits.base.time * TIME_OF_TOOLS.1);
    package.tool_limits.time = package.tool_limits.time.min(enough);

    let (mut collector, deadline) =
        (FindingCollector::new(inference), budget.time.map(|time| Instant::now() + time));
    review.solutions = solutions.all.len();
    for reference in solutions.witnesses() {
        elect(session, Some(&reference.solution.path));
        let searches = ReviewSearch {
            session,
            built: &built,
            suite: &suite,
            solutions: &solutions,
            seed,
            deadline,
            runs: budget.runs,
        };
        match searches.run(reference, &mut collector, &mut review) {
            Ok(SearchEnding::Done) => return Ok(collector.close(review)),
            Ok(SearchEnding::ReferenceFailed) => {}
            Err(Error::Interrupted) => return Err(Error::Interrupted),
            Err(error) => return Ok(collector.close(Review { fault: Some(error.into_broken()), ..review })),
        }
        if deadline.is_some_and(|deadline| Instant::now() > deadline) {
            break;
        }
    }
    review.notes.push(format!(
        "the search ended after {}, since the solutions that give the answers fail on some",
        counted(review.new_inputs as usize, "new input")
    ));
    Ok(collector.close(review))
}
