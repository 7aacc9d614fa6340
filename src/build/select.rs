//! Narrows a command to what is being worked on.

use wildmatch::WildMatch;

use super::Built;
use crate::diagnostic::{Diagnostic, Result, suggest};
use crate::ids::{GroupId, SubtaskId, TestId};
use crate::judge::{BuiltTest, Suite};
use crate::package::{Package, Solution, Test};

/// Subtasks and tests as the user names them.
#[derive(clap::Args, Default)]
pub struct Filter {
    /// Only this subtask, by number or name; may be repeated
    #[arg(long = "subtask", id = "subtask", value_name = "N", value_delimiter = ',')]
    pub subtasks: Vec<String>,
    /// Only this test, such as abc1a, 1a or '1*'; may be repeated
    #[arg(long = "test", id = "test", value_name = "NAME", value_delimiter = ',')]
    pub tests: Vec<String>,
}

#[derive(clap::Args, Default)]
pub struct SolutionFilter {
    /// Only this listed solution, by path, file name or pattern; may be repeated
    #[arg(long, value_name = "NAME")]
    pub solution: Vec<String>,
}

impl Filter {
    pub fn is_empty(&self) -> bool {
        self.subtasks.is_empty() && self.tests.is_empty()
    }
}

/// An empty list narrows nothing.
#[derive(Debug, Clone, Default)]
pub struct Selection {
    pub subtasks: Vec<SubtaskId>,
    pub tests: Vec<TestId>,
    /// A subtask stands for all the tests that it holds, not only its own.
    pub borrows: bool,
}

/// Each test that `wanted` names: in full, without the task's id, as a file, or with `*` and `?`.
pub fn tests_named(package: &Package, wanted: &str) -> Vec<TestId> {
    let pattern = WildMatch::new(wanted.strip_suffix(".in").unwrap_or(wanted));
    let matches = |test: &Test| pattern.matches(&test.name) || pattern.matches(package.short_name(test));
    package.tests.keys().filter(|&test| matches(&package.tests[test])).collect()
}

pub fn no_such_test(package: &Package, wanted: &str) -> Diagnostic {
    Diagnostic::error(format!("no test matches `{wanted}`"))
        .help(suggest(wanted, package.tests.iter().map(|test| test.name.as_str())))
}

/// By path, file name or stem; all of them if none is wanted.
pub fn solutions_named<'a>(package: &'a Package, wanted: &[String]) -> Result<Vec<&'a Solution>> {
    let matches = |solution: &Solution, wanted: &str| {
        let path = std::path::Path::new(solution.path.as_str());
        let pattern = WildMatch::new(wanted.trim_start_matches("./").trim_end_matches('/'));
        [Some(path.as_os_str()), path.file_name(), path.file_stem()]
            .into_iter()
            .flatten()
            .any(|name| pattern.matches(&name.to_string_lossy()))
    };
    let all = &package.solutions;
    if let Some(wanted) = wanted.iter().find(|wanted| !all.iter().any(|solution| matches(solution, wanted))) {
        let help = suggest(wanted, all.iter().map(|solution| solution.path.as_str()));
        return Err(Diagnostic::error(format!("no solution matches `{wanted}`")).help(help).into());
    }
    let is_wanted =
        |solution: &&Solution| wanted.is_empty() || wanted.iter().any(|wanted| matches(solution, wanted));
    Ok(all.iter().filter(is_wanted).collect())
}

impl Selection {
    /// With `borrows`, a subtask stands for all the tests that it holds, and not only for its own.
    pub fn new(package: &Package, filter: &Filter, borrows: bool) -> Result<Selection> {
        let mut selection = Selection { borrows, ..Selection::of_subtasks(package, &filter.subtasks)? };
        for wanted in &filter.tests {
            let found = tests_named(package, wanted);
            if found.is_empty() {
                return Err(no_such_test(package, wanted).into());
            }
            selection.tests.extend(found);
        }
        selection.tests.sort_unstable();
        let is_empty = !selection.is_everything()
            && !package.tests.keys().any(|test| selection.wants_input(package, test));
        if is_empty { Err(nothing_left()) } else { Ok(selection) }
    }

    /// All the tests that these subtasks hold, which may be none.
    pub fn of_subtasks(package: &Package, subtasks: &[String]) -> Result<Selection> {
        let subtasks = subtasks.iter().map(|wanted| package.find_subtask(wanted)).collect::<Result<_>>()?;
        Ok(Selection { subtasks, tests: Vec::new(), borrows: true })
    }

    pub fn is_everything(&self) -> bool {
        self.subtasks.is_empty() && self.tests.is_empty()
    }

    pub fn has_subtask(&self, subtask: SubtaskId) -> bool {
        self.subtasks.is_empty() || self.subtasks.contains(&subtask)
    }

    /// Which tests a subtask holds is known only once all are validated.
    pub(super) fn wants_input(&self, package: &Package, test: TestId) -> bool {
        let is_named = self.tests.is_empty() || self.tests.binary_search(&test).is_ok();
        is_named
            && (self.subtasks.is_empty()
                || self.borrows
                || package.subtask_of(test).is_some_and(|own| self.has_subtask(own)))
    }

    pub fn wants(&self, package: &Package, holders: &[GroupId]) -> bool {
        self.subtasks.is_empty()
            || holders.iter().any(|&group| self.has_subtask(package.groups[group].subtask))
    }

    pub fn suite(&self, package: &Package, built: &Built) -> Result<Suite> {
        let mut suite = Suite { is_partial: !self.tests.is_empty(), ..Suite::default() };
        let is_selected = |group: &GroupId| self.has_subtask(package.groups[*group].subtask);
        for (id, state) in built.tests.iter_enumerated() {
            if let Some(input) = state.input.filter(|_| self.wants(package, &state.groups)) {
                let groups = state.groups.iter().copied().filter(is_selected).collect();
                suite.tests.push(BuiltTest { id, input, answer: state.answer, groups });
            }
        }
        suite.groups = suite.tests.iter().flat_map(|test| test.groups.iter().copied()).collect();
        suite.groups.sort_unstable();
        suite.groups.dedup();
        if suite.tests.is_empty() { Err(nothing_left()) } else { Ok(suite) }
    }
}

fn nothing_left() -> crate::diagnostic::Error {
    Diagnostic::error("there is no test to work on")
        .help("list some in package.toml, or widen --subtask and --test")
        .into()
}
