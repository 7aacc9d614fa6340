//! The names of tests.

use std::collections::HashSet;

use super::model::Test;
use crate::ids::GroupId;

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

/// A sample that the author named keeps that name, and the others take the letters that are left.
pub fn name_tests(id: &str, tests: &mut [Test]) {
    let taken: HashSet<String> = tests.iter().filter_map(|test| test.label.clone()).collect();
    for run in tests.chunk_by_mut(|first, second| first.group == second.group) {
        let number = run[0].group.map_or(0, GroupId::number);
        let is_only_sample = number == 0 && run.len() == 1;
        let suffixes = (0..).map(|index| if is_only_sample { String::new() } else { letters(index) });
        let mut free =
            suffixes.map(|suffix| format!("{number}{suffix}")).filter(|label| !taken.contains(label));
        for test in run {
            let label = test.label.clone().or_else(|| free.next()).unwrap_or_default();
            test.name = format!("{id}{label}");
        }
    }
}
