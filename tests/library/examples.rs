//! `new`, and the packages that it starts from.

use crate::support::harness::Task;

#[test]
fn new_overwrites_nothing() {
    let task = Task::empty();
    task.write("t/package.toml", "mine");
    task.run("new t").exits(2).says("t/package.toml exists already");
    assert_eq!(task.path("t").read_dir().unwrap().count(), 1);
    assert_eq!(task.read("t/package.toml"), "mine");
}

#[test]
fn the_folder_gives_the_id() {
    let task = Task::empty();
    for (folder, id) in [("Two-Sum", "twosum"), ("'2024 ż'", "task"), ("day1", "day")] {
        assert_eq!(task.run(&format!("new {folder} --json")).succeeds().json()["id"], id);
    }
}

#[test]
fn new_names_the_lines_that_an_existing_gitignore_lacks() {
    let task = Task::empty();
    task.write("t/.gitignore", "/.olympack/\r\n");
    task.run("new t").succeeds().says("t/.gitignore lacks").says("/tests-data/in/").never_says("/.olympack/");
    assert_eq!(task.read("t/.gitignore"), "/.olympack/\r\n");
    task.run("new u").succeeds().never_says("lacks");
}
