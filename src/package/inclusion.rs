//! Which tests each subtask holds besides its own.

use super::model::{Include, Package};
use crate::diagnostic::{Error, Result};

/// What a subtask's `include` leads to, followed to the end.
#[derive(Default)]
struct Included {
    subtasks: Vec<usize>,
    samples: bool,
}

pub struct Inclusion<'a> {
    package: &'a Package,
    included: Vec<Included>,
}

impl Package {
    pub fn inclusion(&self) -> Inclusion<'_> {
        let included = |start: usize| {
            let mut included = Included { subtasks: vec![start], samples: false };
            let mut next = 0;
            while let Some(&current) = included.subtasks.get(next) {
                if let Include::Listed { subtasks, samples } = &self.subtasks[current].include {
                    included.samples |= samples;
                    let new: Vec<usize> =
                        subtasks.iter().copied().filter(|other| !included.subtasks.contains(other)).collect();
                    included.subtasks.extend(new);
                }
                next += 1;
            }
            included
        };
        Inclusion { package: self, included: (0..self.subtasks.len()).map(included).collect() }
    }

    /// What scoring needs of the subtasks that matter: a test in every group, and something to tell them apart.
    pub fn check_groups(&self, matters: &dyn Fn(usize) -> bool) -> Result<()> {
        let inclusion = self.inclusion();
        let mut filled = vec![false; self.groups.len()];
        self.tests.iter().filter_map(|test| test.group).for_each(|group| filled[group] = true);
        let mut faults = Vec::new();
        for (index, group) in self.groups.iter().enumerate() {
            let borrows =
                || (0..self.tests.len()).any(|test| inclusion.borrows(group.subtask, test, &|_| false));
            if !filled[index] && matters(group.subtask) && !borrows() {
                let message =
                    format!("group {} (in {}) has no tests", index + 1, self.describe_subtask(group.subtask));
                faults.push(self.source.error(
                    &group.span,
                    message,
                    "list some in its `tests`, or name other subtasks in `include`",
                ));
            }
        }
        for (second, subtask) in self.subtasks.iter().enumerate() {
            if let Some(first) = (0..second)
                .find(|&first| (matters(first) || matters(second)) && self.are_twins(first, second))
            {
                let message = format!(
                    "nothing tells {} from {}, so each would hold all of the other's tests",
                    self.describe_subtask(second),
                    self.describe_subtask(first)
                );
                faults.push(self.source.error(&subtask.span, message, "give them different `constraints`, or write `include = []`, or make them groups of one subtask"));
            }
        }
        if faults.is_empty() { Ok(()) } else { Err(Error::Broken(faults)) }
    }

    fn are_twins(&self, first: usize, second: usize) -> bool {
        let [one, other] = [first, second].map(|index| &self.subtasks[index]);
        let validated = |scope| self.validator_words(scope, &self.name_for_validator(scope));
        matches!((&one.include, &other.include), (Include::Auto, Include::Auto))
            && self
                .declaration
                .as_ref()
                .is_none_or(|declaration| declaration.notation.asks_the_same(first + 1, second + 1))
            && validated(first + 1) == validated(second + 1)
            && (&one.checker_args, &one.interactor_args) == (&other.checker_args, &other.interactor_args)
            && self.groups[one.groups.start].limits == self.groups[other.groups.start].limits
    }
}

impl Inclusion<'_> {
    /// Whether `subtask` holds a test that is not its own. `fits` says if the test meets a subtask's limits.
    pub fn borrows(&self, subtask: usize, test: usize, fits: &dyn Fn(usize) -> bool) -> bool {
        let included = &self.included[subtask];
        match self.package.subtask_of(test) {
            None => included.samples,
            Some(own) if own == subtask => false,
            Some(own) => included.subtasks.iter().any(|&other| {
                other == own || (matches!(self.package.subtasks[other].include, Include::Auto) && fits(other))
            }),
        }
    }
}
