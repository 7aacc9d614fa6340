//! Other formats repeat a test, and its arguments, in each group that holds it. Here both are said once.

use std::collections::{HashMap, HashSet};

use super::manifest::{Included, Manifest, SubtaskTable, TestTable, ToolTable};
use crate::protocol::Role;

impl Manifest {
    pub fn tests_mut(&mut self) -> impl Iterator<Item = &mut TestTable> {
        self.subtask.iter_mut().flat_map(SubtaskTable::tests_mut).chain(&mut self.sample)
    }

    /// Gives the tests in these files their commands instead, and returns the files that nothing names any more.
    pub fn replace_files(&mut self, commands: &HashMap<&str, String>) -> HashSet<String> {
        let included: HashSet<String> =
            self.subtask.iter().flat_map(|subtask| subtask.include_tests.clone()).collect();
        let (mut keys, mut replaced) = (HashMap::new(), HashSet::new());
        for test in self.tests_mut() {
            let Some((file, command)) = test.file.as_deref().and_then(|file| commands.get_key_value(file))
            else {
                continue;
            };
            let generated = TestTable { file: None, verbatim: None, ..test.clone() }.running(command);
            match generated.key() {
                None if included.contains(*file) => continue,
                key => keys.extend(key.map(|key| (*file, key))),
            }
            replaced.insert(file.to_string());
            *test = generated;
        }
        for name in self.subtask.iter_mut().flat_map(|subtask| &mut subtask.include_tests) {
            if let Some(key) = keys.get(name.as_str()) {
                *name = key.clone();
            }
        }
        replaced
    }

    /// Moves the arguments that each test has for one role up to its subtask or to the program, where they agree.
    pub fn gather_arguments(&mut self, role: Role) {
        let first = self.tests_mut().next().and_then(|test| test.arguments(role).clone());
        // Further validators have `args` of their own, but share those of subtasks and tests.
        let may_gather = role != Role::Validator || self.extra_validator.is_empty();
        if self.tests_mut().all(|test| *test.arguments(role) == first) && may_gather {
            self.tests_mut().for_each(|test| *test.arguments(role) = None);
            if let Some(ToolTable { args, .. }) = self.tool(role) {
                *args = first.filter(|words| !words.is_empty());
            }
            return;
        }
        // A test that another subtask includes would get that one's arguments.
        let included: HashSet<Included> =
            self.subtask.iter().flat_map(|subtask| subtask.include.clone()).collect();
        for (subtask, number) in self.subtask.iter_mut().zip(1..) {
            let common = subtask.tests_mut().next().and_then(|test| test.arguments(role).clone());
            if !included.contains(&Included::Subtask(number)) {
                let agreeing =
                    subtask.tests_mut().map(|test| test.arguments(role)).filter(|own| **own == common);
                agreeing.for_each(|own| *own = None);
            }
            *subtask.arguments(role) = common.filter(|words| !words.is_empty());
        }
        for sample in self.sample.iter_mut().filter(|_| !included.contains(&Included::SAMPLES)) {
            sample.arguments(role).take_if(|words| words.is_empty());
        }
    }

    /// Each test stays with the first subtask that lists it, and later ones include it.
    pub fn share_tests(&mut self) {
        let mut kinds: HashMap<String, HashSet<TestTable>> = HashMap::new();
        for test in self.tests_mut() {
            if let Some(key) = test.key() {
                kinds.entry(key).or_default().insert(test.clone());
            }
        }
        let mut numbers: HashMap<TestTable, usize> = HashMap::new();
        let mut number_of = |test: &TestTable| {
            let next = numbers.len();
            numbers.get(test).copied().unwrap_or_else(|| *numbers.entry(test.clone()).or_insert(next))
        };
        let mut owned: HashSet<usize> = self.sample.iter().map(&mut number_of).collect();
        // What may be included, with all the tests that it holds.
        let mut wholes = vec![(Included::SAMPLES, owned.clone())];
        for (subtask, number) in self.subtask.iter_mut().zip(1..) {
            let Some(group) = &mut subtask.only_group else { continue };
            // There an included test would not count as one of its own does.
            if subtask.include_as.is_some() || group.tests.iter().any(|test| test.part.is_some()) {
                continue;
            }
            let listed: Vec<(usize, TestTable)> =
                group.tests.drain(..).map(|test| (number_of(&test), test)).collect();
            let held: HashSet<usize> = listed.iter().map(|(test, _)| *test).collect();
            let (may_be_included, mut covered) = (subtask.include.is_empty(), HashSet::new());
            for (whole, tests) in wholes.iter().rev() {
                if !tests.is_subset(&covered) && tests.is_subset(&held) && !subtask.include.contains(whole) {
                    covered.extend(tests);
                    subtask.include.insert(0, whole.clone());
                }
            }
            for (id, test) in listed.into_iter().filter(|(id, _)| covered.insert(*id)) {
                match test.key().filter(|key| !owned.insert(id) && kinds[key].len() == 1) {
                    Some(key) => subtask.include_tests.push(key),
                    None => group.tests.push(test),
                }
            }
            wholes.extend(may_be_included.then_some((Included::Subtask(number), held)));
        }
    }
}
