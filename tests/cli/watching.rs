//! `watch`: what it redoes, and in which order.

mod page;

use std::fs::{self, File};
use std::process::Child;

use serde_json::{Value, json};

use crate::binary::wait_until;
use crate::support::harness::{PRINTS_SUM, Task, sum_in_c};

/// It prints into the folder that it watches, as `watch > log` does.
struct Watching<'a> {
    task: &'a Task,
    child: Child,
    /// Bytes of the log.
    seen: usize,
}

impl Watching<'_> {
    fn start<'a>(task: &'a Task, arguments: &str) -> Watching<'a> {
        let (log, errors) =
            (File::create(task.path("log")).unwrap(), File::create(task.path("errors")).unwrap());
        Watching { task, child: task.command(arguments).stdout(log).stderr(errors).spawn().unwrap(), seen: 0 }
    }

    /// What it has printed since the last call, up to the line with these words.
    fn until(&mut self, words: &str) -> String {
        let news = || {
            let log = self.task.read("log").split_off(self.seen);
            let start = log.find(words)?;
            Some(log[..=start + log[start..].find('\n')?].to_owned())
        };
        wait_until(&format!("it prints {words:?}"), || news().is_some());
        let news = news().unwrap();
        self.seen += news.len();
        news
    }

    fn events_until(&mut self, event: &str) -> Vec<Value> {
        self.until(&format!("\"event\":\"{event}\""))
            .lines()
            .map(|line| serde_json::from_str(line).unwrap())
            .collect()
    }
}

impl Drop for Watching<'_> {
    fn drop(&mut self) {
        self.child.kill().unwrap();
        self.child.wait().unwrap();
        if std::thread::panicking() {
            eprintln!("{}{}", self.task.read("log"), self.task.read("errors"));
        }
    }
}

const WRONG_IF_LARGE: &str = r#"fputs("<u>note</u>", stderr); printf("%ld\n", a % 600 + b);"#;

fn with_two_solutions() -> Task {
    let task = Task::sum();
    task.write("other.c", sum_in_c(&format!("{PRINTS_SUM} fflush(stdout);")))
        .add("[[solution]]\npath = \"other.c\"");
    task
}

/// As editors do that write beside the file and then rename.
fn save(task: &Task, name: &str, text: &str) {
    task.write(".saving", text);
    fs::rename(task.path(".saving"), task.path(name)).unwrap();
}

#[test]
fn a_saved_solution_is_graded_first_and_nothing_else_is_redone() {
    needs!("gcc", "check-jsonschema");
    let task = with_two_solutions();
    let mut watching = Watching::start(&task, "watch --json");
    assert_eq!(watching.events_until("checked")[0]["result"]["passed"], true);
    save(&task, "other.c", &sum_in_c(WRONG_IF_LARGE));
    let events = watching.events_until("checked");
    let kinds: Vec<&Value> = events.iter().map(|event| &event["event"]).collect();
    assert_eq!(kinds, ["changed", "verdict", "graded", "checked"]);
    assert_eq!(
        [&events[0]["files"], &events[1]["test"], &events[3]["result"]["passed"]],
        [&json!(["other.c"]), &json!("sum0"), &json!(false)]
    );
    assert_eq!(
        ["sum.c", "other.c"].map(|name| task.read("errors").matches(&format!("compiled {name}")).count()),
        [1, 2]
    );

    // The test that stopped it comes first now.
    save(&task, "other.c", &sum_in_c(PRINTS_SUM));
    let first = watching.events_until("verdict").pop().unwrap();
    assert_eq!([&first["test"], &first["verdict"]], ["sum2b", "OK"]);
    assert!(!task.has("tests-data/SHA256SUMS"));

    task.write("../schema.json", task.run("schema watch").succeeds().stdout);
    let mut checker = std::process::Command::new("check-jsonschema");
    checker.arg("--schemafile").arg(task.path("../schema.json"));
    for (index, event) in events.iter().enumerate() {
        task.write(&format!("../{index}.json"), event.to_string());
        checker.arg(task.path(&format!("../{index}.json")));
    }
    crate::support::harness::Ran::of(&mut checker).succeeds();
}

#[test]
fn changed_answers_are_named_before_any_grading_and_until_a_build_accepts_them() {
    needs!("gcc");
    for is_built in [true, false] {
        let task = Task::sum();
        if is_built {
            task.run("build").succeeds();
        }
        let mut watching = Watching::start(&task, "watch --json");
        watching.events_until("checked");
        for remark in ["", "/* Once more. */"] {
            save(&task, "sum.c", &sum_in_c(&format!("{WRONG_IF_LARGE} {remark}")));
            watching.events_until("changed");
            let events = watching.events_until("checked");
            let kinds: Vec<&Value> = events.iter().map(|event| &event["event"]).collect();
            assert_eq!(kinds, ["verdict", "answers", "graded", "checked"]);
            assert_eq!(events[1]["tests"], json!(["sum2b"]));
        }
        task.run("build").succeeds();
        let accepted = watching.events_until("checked").pop().unwrap();
        assert_eq!(accepted["result"]["changes"]["changed"], json!([]));
    }
}

#[test]
fn a_broken_manifest_waits_and_other_commands_work_beside_it() {
    needs!("gcc");
    let task = Task::sum();
    task.change("points = 40", "pionts = 40");
    let mut watching = Watching::start(&task, "watch");
    assert!(watching.until("waiting for a change").contains("did you mean `points`?"));
    task.change("pionts", "points");
    watching.until("check passed: 5 tests");
    task.run("build").succeeds().says("5 tests built");
    task.run("run sum 2a").succeeds().says("1100");
    task.write("more/deeper/new.in", "7 7\n")
        .change("\"gen 2 2\"", "\"gen 2 2\", { file = \"more/deeper/new.in\" }");
    watching.until("check passed: 6 tests");
    task.write("more/deeper/new.in", "70 7\n");
    assert!(watching.until("waiting for a change").contains("a <= 10"));
}

#[test]
fn a_folder_that_is_put_back_is_watched_again() {
    needs!("gcc");
    let outside = Task::empty();
    let put = || {
        let task = Task::sum();
        for name in ["package.toml", "gen.sh", "sum.c"] {
            outside.write(&format!("../new/{name}"), task.read(name));
        }
        fs::rename(outside.path("../new"), outside.path("../watched")).unwrap();
    };
    put();
    let mut watching = Watching::start(&outside, "watch -C ../watched");
    watching.until("check passed");
    fs::rename(outside.path("../watched"), outside.path("../old")).unwrap();
    watching.until("waiting for a change");
    put();
    watching.until("check passed");
    outside.write("../watched/package.toml", "format = ");
    watching.until("not valid TOML");
}

#[test]
fn a_save_cancels_a_run_that_would_outlast_this_test() {
    needs!("gcc");
    let task = with_two_solutions();
    let started = task.path("../started");
    task.change("time = \"1s\"", "time = \"600s\"");
    task.write("other.c", sum_in_c(&format!("fopen({started:?}, \"w\"); sleep(300);")));
    let mut watching = Watching::start(&task, "watch --no-sandbox");
    wait_until("the slow run starts", || started.exists());
    save(&task, "other.c", &sum_in_c(PRINTS_SUM));
    let news = watching.until("check passed");
    assert!(news.contains("other.c on sum0: OK") && !news.contains("error:"), "{news}");
}

#[test]
fn polling_sees_a_header_change() {
    needs!("gcc");
    let task = with_two_solutions();
    task.write("lib/more.h", "#define MORE 0\n");
    task.write(
        "other.c",
        format!("#include \"lib/more.h\"\n{}", sum_in_c(r#"printf("%ld\n", a + b + MORE);"#)),
    );
    let mut watching = Watching::start(&task, "watch --poll");
    watching.until("check passed");
    task.write("lib/more.h", "#define MORE 10\n");
    let news = watching.until("check failed");
    assert!(news.contains("NOT AS DECLARED") && !news.contains("sum.c"), "{news}");
}

#[test]
fn a_round_is_watched_whole_and_one_tasks_error_stops_no_other() {
    needs!("gcc");
    let (round, task) = (Task::empty(), Task::sum());
    round.write("contest.toml", "format = 1\n[contest]\nid = \"day\"\ntasks = [\"one\", \"two\"]\n");
    for folder in ["one", "two"] {
        for name in ["package.toml", "gen.sh", "sum.c"] {
            round.write(
                &format!("{folder}/{name}"),
                task.read(name).replace("id = \"sum\"", &format!("id = \"{folder}\"")),
            );
        }
    }
    let mut watching = Watching::start(&round, "watch");
    watching.until("2 of 2 tasks passed");
    save(&round, "one/package.toml", "format = ");
    assert!(watching.until("1 of 2 tasks passed").contains("one/package.toml:1"));
    save(&round, "two/sum.c", &sum_in_c(&format!("{PRINTS_SUM} fflush(stdout);")));
    watching.until("two/sum.c on two0: OK");
}
