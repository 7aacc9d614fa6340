//! Which tests each subtask holds besides its own.

use std::collections::{HashMap, HashSet};

use typed_index_collections::TiVec;

use super::model::{Include, Package};
use crate::diagnostic::{Error, Result};
use crate::ids::{GroupId, SubtaskId, TestId};

/// What a subtask's `include` leads to, followed to the end.
struct Included {
    subtasks: Vec<SubtaskId>,
    samples: bool,
    /// The single tests that any of those subtasks names.
    tests: HashSet<TestId>,
}

pub struct Inclusion<'a> {
    package: &'a Package,
    included: TiVec<SubtaskId, Included>,
}

impl<'a> Inclusion<'a> {
    pub fn of(package: &'a Package) -> Inclusion<'a> {
        let mut by_key: HashMap<String, Vec<TestId>> = HashMap::new();
        if package.subtasks.iter().any(|subtask| !subtask.included_tests.is_empty()) {
            for (id, test) in package.tests.iter_enumerated() {
                by_key.entry(test.key().unwrap_or_default()).or_default().push(id);
            }
        }
        let follow = |start: SubtaskId| {
            let mut included = Included { subtasks: vec![start], samples: false, tests: HashSet::new() };
            let mut next = 0;
            while let Some(&current) = included.subtasks.get(next) {
                if let Include::Listed { subtasks, samples } = &package.subtasks[current].include {
                    included.samples |= samples;
                    for other in subtasks {
                        if !included.subtasks.contains(other) {
                            included.subtasks.push(*other);
                        }
                    }
                }
                let named = package.subtasks[current].included_tests.iter();
                included.tests.extend(named.filter_map(|key| by_key.get(&key.value)).flatten());
                next += 1;
            }
            included
        };
        Inclusion { package, included: package.subtasks.keys().map(follow).collect() }
    }

    /// Whether `subtask` holds all the tests of `other`, by its `include`.
    pub fn includes(&self, subtask: SubtaskId, other: SubtaskId) -> bool {
        self.included[subtask].subtasks.contains(&other)
    }

    /// Whether `subtask` holds a test that is not its own. `fits` says if the test meets a subtask's limits.
    pub fn borrows(&self, subtask: SubtaskId, test: TestId, fits: impl Fn(SubtaskId) -> bool) -> bool {
        let included = &self.included[subtask];
        match self.package.subtask_of(test) {
            Some(own) if own == subtask => false,
            _ if included.tests.contains(&test) => true,
            None => included.samples,
            Some(own) => included.subtasks.iter().any(|&other| {
                other == own || (self.package.subtasks[other].takes_what_fits() && fits(other))
            }),
        }
    }

    /// What scoring needs of the subtasks that matter: a test in every group, and something to tell them apart.
    pub fn check_groups(&self, matters: impl Fn(SubtaskId) -> bool) -> Result<()> {
        let package = self.package;
        let filled: HashSet<GroupId> = package.tests.iter().filter_map(|test| test.group).collect();
        let mut faults = Vec::new();
        for (id, group) in package.groups.iter_enumerated() {
            let borrows = || package.tests.keys().any(|test| self.borrows(group.subtask, test, |_| false));
            if !filled.contains(&id) && matters(group.subtask) && !borrows() {
                let message = format!(
                    "group {} (in {}) has no tests",
                    id.number(),
                    package.describe_subtask(group.subtask)
                );
                let help = "list some in its `tests`, or name other subtasks in `include`; `olympack strengthen --save` writes them";
                faults.push(package.source.error(&group.span, message, help));
            }
        }
        faults.extend(self.check_twins(matters).err().iter().flat_map(|error| error.diagnostics().to_vec()));
        if faults.is_empty() { Ok(()) } else { Err(Error::Broken(faults)) }
    }

    pub fn check_twins(&self, matters: impl Fn(SubtaskId) -> bool) -> Result<()> {
        let (package, mut faults) = (self.package, Vec::new());
        for (second, subtask) in package.subtasks.iter_enumerated() {
            let mut earlier = package.subtasks.keys().take_while(|&first| first < second);
            if let Some(first) =
                earlier.find(|&first| (matters(first) || matters(second)) && self.are_twins(first, second))
            {
                let [first, second] = [first, second].map(|subtask| package.describe_subtask(subtask));
                let message = format!(
                    "nothing tells {second} from {first}, so each would hold all of the other's tests"
                );
                let help = "give them different `constraints`, or write `include = []`, or make them groups of one subtask";
                faults.push(package.source.error(&subtask.span, message, help));
            }
        }
        if faults.is_empty() { Ok(()) } else { Err(Error::Broken(faults)) }
    }

    fn are_twins(&self, first: SubtaskId, second: SubtaskId) -> bool {
        let package = self.package;
        let validated = |scope| -> Vec<_> {
            let (validators, name) = (package.validators.iter(), package.name_for_validator(scope));
            validators.map(|validator| package.validator_words(validator, scope, &name, None)).collect()
        };
        let pattern =
            |subtask: SubtaskId| package.subtasks[subtask].answer_matches.as_ref().map(|own| own.shown());
        package.subtasks[first].takes_what_fits()
            && package.subtasks[second].takes_what_fits()
            && package
                .declaration
                .as_ref()
                .is_none_or(|declaration| declaration.notation.asks_the_same(first.into(), second.into()))
            && validated(first.into()) == validated(second.into())
            && pattern(first) == pattern(second)
            && package.judges_alike(first, second)
    }
}
