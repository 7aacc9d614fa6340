//! Writes the tests that close a review's holes.

use std::fs;
use std::path::Path;

use super::original::TaskCopy;
use super::result::{SearchedTask, TaskReview};
use crate::diagnostic::{IoContext, Result};
use crate::exchange::{NewTestName, NewTestPlace};
use crate::store::{Hash, NewFolder, normalized, parent};

const SHARE_POINTS: &str = "# Its tests have points of their own. Share those anew, or let a new test replace an old one; otherwise its total changes.\n";
const ADVICE_FILE: &str = "ADD.txt";

/// Each file's name and content.
fn files_of(
    SearchedTask { package, review, .. }: &SearchedTask,
    original: &TaskCopy,
) -> Vec<(String, Vec<u8>)> {
    let (mut files, mut advice) = (Vec::new(), format!("{}\n", original.new_tests.advice));
    let mut tests = Vec::from_iter(&review.tests);
    tests.sort_by_key(|test| test.subtask);
    for (index, test) in tests.iter().enumerate() {
        let (hash, group) = (&Hash::of(&test.input).short(), original.naming.group(test.subtask));
        let name = NewTestName { task: &package.id, group, hash, number: original.naming.count + index + 1 };
        let NewTestPlace { input, answer, entry } = (original.new_tests.place)(&name);
        let is_summed = package.subtasks[test.subtask].groups.len() > 1;
        if (entry.is_some() || is_summed) && (index == 0 || tests[index - 1].subtask != test.subtask) {
            let group =
                if name.group.is_empty() { "no group".to_owned() } else { format!("group {}", name.group) };
            advice += &format!("\n# {group}, which the review calls subtask {}\n", test.subtask.number());
            advice += if is_summed { SHARE_POINTS } else { "" };
        }
        advice.extend(entry.map(|entry| entry + "\n"));
        files.push((input, test.input.to_vec()));
        files.push((answer, test.answer.as_deref().cloned().unwrap_or_default()));
    }
    files.extend((!files.is_empty()).then(|| (ADVICE_FILE.to_owned(), advice.into_bytes())));
    files
}

/// Says how many. With none, it makes no folder. A contest's tasks each get a folder.
pub fn write(target: &Path, tasks: &[TaskReview], originals: &[Option<TaskCopy>]) -> Result<usize> {
    let (folder, mut count) = (NewFolder::at(target)?, 0);
    for (task, original) in tasks.iter().zip(originals) {
        let Some((reviewed, original)) = task.result.as_ref().ok().zip(original.as_ref()) else { continue };
        let root = folder.content().join(if tasks.len() > 1 { &task.name } else { "" });
        for (name, content) in files_of(reviewed, original) {
            let outside = || std::io::Error::other(format!("`{name}` leads out of the folder"));
            let path = root.join(normalized(&name).ok_or_else(outside).on("write in", target)?);
            fs::create_dir_all(parent(&path))
                .and_then(|()| fs::write(&path, content))
                .on("write in", target)?;
        }
        count += reviewed.review.tests.len();
    }
    if count > 0 {
        folder.finish()?;
    }
    Ok(count)
}
