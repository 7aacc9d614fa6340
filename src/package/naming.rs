//! The names of tests.

use std::collections::HashSet;

use super::model::Test;

/// `0`, `0` and letters, or digits and `ocen`; without the task's id.
pub fn is_sample_name(name: &str) -> bool {
    let is_zero =
        name.strip_prefix('0').is_some_and(|rest| rest.bytes().all(|byte| byte.is_ascii_lowercase()));
    let is_number = |text: &str| !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit());
    name.len() <= 20 && (is_zero || name.strip_suffix("ocen").is_some_and(is_number))
}

/// `a` to `z`, then `aa`, `ab` and so on.
pub fn letters(index: usize) -> String {
    let before = if index < 26 { String::new() } else { letters(index / 26 - 1) };
    format!("{before}{}", (b'a' + (index % 26) as u8) as char)
}

/// Names each test. A sample that has a name holds it without the task's id until now.
pub fn name_tests(id: &str, tests: &mut [Test]) {
    for sample in tests
        .iter_mut()
        .filter(|test| test.group.is_none() && test.name.starts_with(|first: char| first.is_ascii_digit()))
    {
        sample.name.insert_str(0, id);
    }
    let taken: HashSet<String> =
        tests.iter().filter(|test| test.group.is_none()).map(|test| test.name.clone()).collect();
    for run in tests.chunk_by_mut(|first, second| first.group == second.group) {
        let (group, is_alone) = (run[0].group, run.len() == 1);
        let number = group.map_or(0, |group| group + 1);
        let suffixes =
            (0..).map(|index| if group.is_none() && is_alone { String::new() } else { letters(index) });
        let mut free =
            suffixes.map(|suffix| format!("{id}{number}{suffix}")).filter(|name| !taken.contains(name));
        for test in run.iter_mut().filter(|test| group.is_some() || test.name.is_empty()) {
            test.name = free.next().unwrap_or_default();
        }
    }
}
