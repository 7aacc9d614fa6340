//! `--save`, `--record` and `new` never lose an edit or a find.

use std::process::Stdio;

use crate::binary::wait_until;
use crate::support::building::{script, scripted};
use crate::support::harness::{Ran, Task};

/// Its second solution is wrong only where a and b are both 1000, which no test has.
fn task() -> Task {
    let task = scripted();
    let [began, go] = ["../began", "../go"].map(|name| task.path(name));
    let waits = format!("#!/bin/sh\necho > {began:?}\nuntil [ -e {go:?} ]; do sleep 0.02; done\n");
    task.write("wait.sh", waits).add("[validator]\npath = \"wait.sh\"").open_to_tools();
    task.write("bad.sh", script("[ $a = 1000 -a $b = 1000 ] && b=0\necho $((a + b))"));
    task.add("[[solution]]\npath = \"bad.sh\"\npasses = [1]");
    task
}

/// `edit` falls between the command's loading of the package and its end.
fn meanwhile(task: &Task, arguments: &str, edit: impl FnOnce()) -> Ran {
    let child = task.command(arguments).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    wait_until("it has begun", || task.has("../began"));
    edit();
    task.write("../go", "");
    Ran::after(child)
}

const HUNT: &str = "hunt bad.sh --subtask 2 --save --seed 1 --for 60s";
const NEW_SUBTASK: &str =
    "[[subtask]]\npoints = 1\nconstraints = [\"a <= 1\"]\ntests = [\"gen 1 1\"]\n\n[[subtask]]";

#[test]
fn a_find_follows_its_subtask() {
    let task = task();
    meanwhile(&task, HUNT, || _ = task.change("[[subtask]]", NEW_SUBTASK)).exits(1).says("added to");
    assert!(task.read("package.toml").contains("\"gen 1000 0\", { text = "));
    task.run("build").succeeds();
}

#[test]
fn a_find_is_reported_though_an_earlier_subtask_was_removed() {
    let task = task();
    let remove = || {
        let text = task.read("package.toml").replace("passes = [1]", "passes = []");
        let (first, last) = (text.find("[[subtask]]").unwrap(), text.rfind("[[subtask]]").unwrap());
        task.write("package.toml", [&text[..first], &text[last..]].concat());
    };
    meanwhile(&task, HUNT, remove).exits(1).says("1000 1000").says("added to");
    assert!(task.read("package.toml").contains("\"gen 1000 0\", { text = "));
}

#[test]
fn subtasks_with_the_same_rules_are_told_apart_by_name() {
    let task = task();
    task.change("constraints = [\"a <= 10\"]", "include = []")
        .change("points = 60", "name = \"hard\"\npoints = 60\ninclude = []");
    let swap = || _ = task.change("\"hard\"", "'small'").change("\"small\"", "'hard'");
    meanwhile(&task, HUNT, swap).exits(1);
    assert!(task.read("package.toml").contains("\"gen 10 700\", { text = "));
}

#[test]
fn a_find_that_cannot_be_saved_is_shown_and_kept() {
    for (old, new, cause) in [
        ("points = 60", "points = 60\nname = \"half", "not valid TOML"),
        ("points = 60", "points = 60\nconstraints = [\"b <= 600\"]", "subtask 2 was changed"),
        ("b <= 1000", "b <= 999", "`input` in package.toml was changed"),
    ] {
        let (task, mut edited) = (task(), String::new());
        let ran = meanwhile(&task, HUNT, || edited = task.change(old, new).read("package.toml"));
        let ran = ran.exits(2).says(cause).says("1000 1000");
        let kept = ran.stderr.split("kept in ").nth(1).unwrap().split(',').next().unwrap();
        assert!(task.read(kept).contains("1000 1000"));
        assert_eq!(task.read("package.toml"), edited);
    }
}

#[test]
fn a_test_that_was_added_meanwhile_is_not_added_again() {
    let task = task();
    meanwhile(&task, HUNT, || {
        _ = task.change(
            "\"gen 1000 0\"",
            "\"gen 1000 0\", { text = '1000 1000\\n' }".replace('\'', "\"").as_str(),
        )
    })
    .exits(1);
    assert_eq!(task.read("package.toml").matches("1000 1000").count(), 1);
}

#[test]
fn a_record_never_goes_over_an_edit() {
    for (old, new) in [("passes = [1]", "passes = []"), ("[[subtask]]", NEW_SUBTASK)] {
        let (task, mut edited) = (task(), String::new());
        let ran = meanwhile(&task, "check --record", || edited = task.change(old, new).read("package.toml"));
        ran.exits(2).says("was changed while the command ran");
        assert_eq!(task.read("package.toml"), edited);
    }
    let task = task();
    meanwhile(&task, "check --record", || _ = task.change("[task]", "# mine\n[task]")).says("recorded");
    assert!(
        task.read("package.toml").contains("# mine")
            && task.read("package.toml").contains("passes = [\"small\", 2]")
    );
}

#[test]
fn tasks_that_are_made_at_once_all_join_the_round_with_ids_of_their_own() {
    let round = Task::empty();
    round.write("contest.toml", "format = 1\n[contest]\nid = \"day\"\ntasks = []\n");
    let start = |number| {
        round.command(&format!("new task{number}")).stdout(Stdio::null()).stderr(Stdio::null()).spawn()
    };
    let children: Vec<_> = (1..=8).map(|number| start(number).unwrap()).collect();
    children.into_iter().for_each(|mut child| assert!(child.wait().unwrap().success()));
    assert_eq!(round.read("contest.toml").matches("\"task").count(), 8);
    let id = |number| {
        round
            .read(&format!("task{number}/package.toml"))
            .lines()
            .find(|line| line.starts_with("id ="))
            .unwrap()
            .to_owned()
    };
    assert_eq!((1..=8).map(id).collect::<std::collections::HashSet<_>>().len(), 8);
    round.run("new shared").exits(2);
    assert!(!round.has("shared"));
}
