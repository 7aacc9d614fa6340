//! Ways in which tests that look strong are not. `strengthen` says them first, and `check` warns of them.

use crate::ids::SubtaskId;
use crate::notation::Unreached;
use crate::package::Package;

/// With fewer draws, their fate says little.
const LEAST_DRAWS: u64 = 8;

#[derive(Clone)]
pub struct Weakness {
    /// It follows the name of the subtask.
    pub message: String,
    pub cure: String,
}

impl Weakness {
    pub fn far_below(package: &Package, subtask: SubtaskId, bound: &Unreached) -> Weakness {
        let message = format!("every test is far below the bound `{}`: {}", bound.bound, bound.nearest);
        Weakness { message, cure: cure_for_small_tests(package, subtask) }
    }

    pub fn no_tests(package: &Package, subtask: SubtaskId) -> Weakness {
        Weakness {
            message: "no valid input was found".to_owned(),
            cure: cure_for_small_tests(package, subtask),
        }
    }

    /// None unless the validators refuse most of what the declaration allows.
    pub fn of_refusals(refused: u64, draws: u64) -> Option<Weakness> {
        (draws >= LEAST_DRAWS && 2 * refused > draws).then(|| Weakness {
            message: format!("the validator refuses {refused} of {draws} draws, so those that pass may all be of one kind"),
            cure: "declare in [input] what it checks, with `state` and `[input.steps]` where a line rests on earlier ones; \
                   or list a test whose `then` mends a draw"
                .to_owned(),
        })
    }
}

pub fn cure_for_small_tests(package: &Package, subtask: SubtaskId) -> String {
    let notation = package.declaration.as_ref().map(|declaration| &declaration.notation);
    let has_cases = notation.is_some_and(|notation| notation.case_layout(subtask.into()).is_some());
    let plant = "list a test whose `then` plants such an answer in a draw, and `strengthen` does the same at every size and shape";
    match &package.subtasks[subtask].answer_matches {
        Some(_) if has_cases => format!("{plant}; `answer_matches` must match all cases together, as `(...)+` does"),
        Some(_) => plant.to_owned(),
        None => "list a large test, from `random` with the shape that suits, a `then`, or a generator with `args`; if \
                 `strengthen` finds none, declare the rule by a function such as `tree` that `random` can build"
            .to_owned(),
    }
}
