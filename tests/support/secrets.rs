//! What both sets of tests use for the topic `secrets`.

use std::fs;

use crate::support::harness::Task;

pub fn files_under(task: &Task, folder: &str) -> Vec<(String, Vec<u8>)> {
    let entries = walkdir::WalkDir::new(task.path(folder)).into_iter().flatten();
    let files = entries.filter(|entry| entry.file_type().is_file());
    files.map(|file| (file.path().display().to_string(), fs::read(file.path()).unwrap())).collect()
}

#[track_caller]
pub fn assert_lacks(task: &Task, folder: &str, word: &str) {
    let files = files_under(task, folder);
    assert!(!files.is_empty(), "{folder} is empty");
    let pictures = regex::Regex::new("base64,([^\"]*)").unwrap();
    for (name, bytes) in files {
        let text = String::from_utf8_lossy(&bytes);
        assert!(!text.contains(word), "{name} holds {word}");
        for picture in pictures.captures_iter(&text) {
            let decoded = base64::Engine::decode(&base64::prelude::BASE64_STANDARD, &picture[1]).unwrap();
            assert!(!String::from_utf8_lossy(&decoded).contains(word), "a picture in {name} holds {word}");
        }
    }
}
