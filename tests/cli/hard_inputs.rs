//! The benchmark's tasks that have no generator, and `hunt --most`.

use std::fs;

use serde_json::json;
use walkdir::WalkDir;

use crate::support::harness::{Task, repository};

fn benchmark(name: &str) -> Task {
    let (task, folder) = (Task::empty(), repository("benchmarks/strength/hard").join(name));
    let entries = WalkDir::new(&folder).into_iter().filter_entry(|entry| entry.file_name() != ".olympack");
    for entry in entries.map(Result::unwrap).filter(|entry| entry.file_type().is_file()) {
        task.write(
            entry.path().strip_prefix(&folder).unwrap().to_str().unwrap(),
            fs::read(entry.path()).unwrap(),
        );
    }
    task
}

#[test]
fn a_greedy_that_first_fails_at_seven_loses_the_subtask_of_yes() {
    needs!("g++");
    let task = benchmark("vanishing");
    let manifest = task.read("package.toml");
    let (start, _) = manifest.split_once("tests = [{ every").unwrap();
    task.write("package.toml", format!("{start}[[solution]]\npath = \"reference.cpp\"\nreference = true\n"));
    task.run("strengthen --for 0.5s --seed 1 --save").succeeds().says("{ every = \"n<=");
    assert_eq!(task.grade("wrong/joining-greedy.cpp")["points"], 0);
    task.run("export reader --out ../input.hpp").succeeds();
    assert_eq!(task.read("input.hpp"), task.read("../input.hpp"), "the benchmark's reader is stale");
}

#[test]
fn a_multiset_and_a_polygon_need_no_generator() {
    needs!("g++");
    for (name, wrong) in [("kth-in-multiset", "ignores-deletions"), ("convex-polygon", "int-area")] {
        let task = benchmark(name);
        assert_eq!(task.grade(&format!("wrong/{wrong}.cpp"))["points"], 0, "{name}");
    }
}

#[test]
fn a_search_does_not_repeat_the_warnings_of_a_test_that_it_reseeds() {
    needs!("g++");
    let task = benchmark("convex-polygon");
    task.change("\"abs(x) <= 1e9\", \"abs(y) <= 1e9\"", "\"abs(x) <= 9\", \"abs(y) <= 9\"");
    task.run("generate").succeeds().says("no room for more points");
    task.run("random n=max").succeeds().says("no room for more points");
    task.run("hunt wrong/int-area.cpp --for 1s --seed 1").succeeds().never_says("no room for more points");
}

#[test]
fn the_most_queries_are_sought_in_each_subtask() {
    needs!("g++");
    let task = benchmark("adaptive-search");
    // Its own tests come first, and the search must better this one, which takes no question.
    task.change("{ text = \"536870912 50\\n\" }, \"random n=max lean=0\"", "{ text = \"1 0\\n\" }");
    task.change("name = \"full\"", "name = \"full\"\ninclude = []\nconstraints = [\"n == 1 or n >= 6e8\"]");
    task.change("[[sample]]\ntext = \"8 50\\n\"", "");
    let most = task
        .run("hunt --most queries --subtask full --for 3s --seed 1 --save --json")
        .succeeds()
        .result()["most"]
        .take();
    assert!(most[0]["value"].as_f64().unwrap() >= 29.0, "{most}");
    assert_eq!([&most[0]["subtask"], &most[0]["counts_lines"]], [&json!(2), &json!(false)]);
    assert!(task.read("package.toml").contains("# the most queries found for reference.cpp"));
    task.run("hunt --most querys --for 300s").exits(2).says("did you mean `queries`?");
}

#[test]
fn the_lines_sent_stand_in_where_the_interactor_counts_nothing() {
    needs!("g++");
    let task = Task::new("--kind interactive");
    task.run("hunt --most queries --subtask 1 --for 2s --seed 1").succeeds().says(" lines sent in subtask 1");
    Task::sum().run("hunt --most queries").exits(2).says("nothing in this task counts `queries`");
}
