//! Building: what is redone, and what happens to the files in tests-data.

mod files;
mod redoing;

use serde_json::json;

use crate::harness::{PRINTS_SUM, Ran, Task, sum_in_c, verdicts};

/// The sum task with a script for its reference, so that nothing is compiled.
pub fn scripted() -> Task {
    let task = Task::sum();
    task.change("sum.c", "sum.sh").write("sum.sh", script("echo $((a + b))"));
    task
}

/// A script that reads `a` and `b`, and then does `body`.
pub fn script(body: &str) -> String {
    format!("#!/bin/sh\nread a b\n{body}\n")
}

/// A field of each test that `tests` lists, with spaces between.
#[track_caller]
pub fn listed(task: &Task, arguments: &str, field: &str) -> String {
    let listing = task.run(&format!("tests --json {arguments}")).succeeds().json();
    let text = |value: &serde_json::Value| value.as_str().map_or(value.to_string(), str::to_owned);
    listing["tests"].as_array().unwrap().iter().map(|test| text(&test[field])).collect::<Vec<_>>().join(" ")
}

/// Runs a line of shell in the package, with the binary as `$0`.
pub fn in_shell(task: &Task, line: &str) -> Ran {
    let mut shell = std::process::Command::new("sh");
    shell.args(["-c", line, crate::harness::BINARY]).current_dir(task.path(""));
    Ran::of(shell.env("XDG_CACHE_HOME", task.path("../user-cache")).env_remove("CLICOLOR_FORCE"))
}

#[test]
fn each_command_does_its_own_part() {
    let task = scripted();
    task.run("generate").succeeds().says("5 tests generated");
    assert_eq!(task.read("tests-data/in/sum1b.in"), "10 700\n");
    assert!(!task.has("tests-data/out/sum1b.out"));
    task.run("validate").succeeds().says("5 tests valid");
    assert!(!task.has("tests-data/out/sum1b.out"));
    task.run("solve").succeeds();
    assert_eq!(task.read("tests-data/out/sum1b.out"), "710\n");
    assert_eq!(task.read("tests-data/out/sum0.out"), "3\n");
}

#[test]
fn a_failing_generator_is_named_with_its_own_words_and_writes_no_test() {
    let ways = [
        ("printf 5; echo out of ideas >&2; exit 1", "out of ideas"),
        ("echo wrong stream >&2; exit 0", "printed nothing"),
        ("printf 5; echo stuck here >&2; while :; do :; done", "stuck here"),
        ("echo dozing off >&2; sleep 1000", "dozing off"),
        ("printf 5; kill -SEGV $$", "SIGSEGV"),
    ];
    for (body, words) in ways {
        let task = scripted();
        task.write("gen.sh", format!("#!/bin/sh\n{body}\n")).add("[limits.tools]\ntime = \"300ms\"");
        task.run("build --test 2a").exits(2).says("sum2a").says("gen 500 600").says(words);
        assert!(!task.has("tests-data/in/sum2a.in") && !task.has("tests-data/SHA256SUMS"));
    }
}

#[test]
fn a_failing_reference_is_named_with_its_test() {
    for body in ["echo lost my way >&2; exit 3", "echo lost my way >&2; while :; do :; done"] {
        let task = scripted();
        task.write("sum.sh", script(body)).add("[limits.tools]\ntime = \"300ms\"");
        task.run("build --test 2a").exits(2).says("on sum2a, the reference sum.sh").says("lost my way");
        assert!(!task.has("tests-data/out/sum2a.out"));
    }
}

#[test]
fn a_compiler_error_in_the_reference_is_shown() {
    needs!("gcc");
    let task = Task::sum();
    task.write("sum.c", sum_in_c("return no_such_name;"));
    task.run("build").exits(2).says("sum.c:8").says("no_such_name");
    task.run("generate").succeeds();
}

#[test]
fn the_reference_gets_a_deep_stack_whatever_the_shell_allows() {
    needs!("gcc");
    let task = Task::sum();
    let recursion = "static long dive(long depth) { volatile char frame[4096]; frame[0] = 0;\n\
                     return depth ? dive(depth - 1) + frame[0] : 0; }\n";
    task.change("64MiB", "256MiB").change("\"1s\"", "\"10s\"");
    task.write("sum.c", recursion.to_owned() + &sum_in_c(&format!("a += dive(25000); {PRINTS_SUM}")));
    let result = in_shell(&task, "ulimit -S -s 8192 && $0 grade sum.c --test 2a --json").succeeds().result();
    assert_eq!(verdicts(&result), "OK");
    assert!(result["tests"][0]["memory_kib"].as_u64().unwrap() > 90_000);
    assert_eq!(task.read("tests-data/out/sum2a.out"), "1100\n");
}

#[test]
fn the_order_is_natural_everywhere_with_any_number_of_workers() {
    let mut names = vec!["sum0".to_owned(), "sum1a".to_owned(), "sum1b".to_owned()];
    names.extend(('a'..='z').map(|letter| format!("sum2{letter}")));
    names.extend(('a'..='d').map(|letter| format!("sum2a{letter}")));
    names.extend((3..=12).map(|group| format!("sum{group}a")));
    for jobs in [1, 5] {
        let task = scripted();
        let sweep = format!("[{{ run = \"gen 11 {{b}}\", each = {{ b = {:?} }} }}]", Vec::from_iter(0..30));
        task.change("[\"gen 500 600\", \"gen 1000 0\"]", &sweep);
        for group in 3..=12 {
            task.add(&format!("[[subtask]]\npoints = 0\ninclude = []\ntests = [\"gen 99 {group}\"]"));
        }
        assert_eq!(
            task.run(&format!("build --json -j {jobs}")).succeeds().json()["changes"]["new"],
            json!(names)
        );
        assert_eq!(listed(&task, "", "name"), names.join(" "));
        let sums = task.read("tests-data/SHA256SUMS");
        let summed = sums.lines().filter_map(|line| line.split_once("  in/")?.1.strip_suffix(".in"));
        assert_eq!(summed.collect::<Vec<_>>(), names);
        let result = task.grade(&format!("sum.sh -j {jobs}"));
        let graded = result["tests"].as_array().unwrap().iter().map(|test| test["name"].as_str().unwrap());
        assert_eq!(graded.collect::<Vec<_>>(), names);
    }
}

#[test]
fn an_invalid_test_is_named_and_nothing_is_published() {
    let task = scripted();
    task.change("gen 10 700", "gen 11 700");
    task.run("build").exits(1).says("sum1b is invalid").says("a <= 10").says("gen 11 700");
    assert!(!task.has("tests-data/in/sum1b.in"));
    assert_eq!(task.read(".olympack/rejected/sum1b.in"), "11 700\n");
    task.run("grade sum.sh").exits(2);
}

#[test]
fn a_generators_output_is_never_tidied() {
    let task = scripted();
    task.write("gen.sh", "#!/bin/sh\necho \"$1 $2 \"\n");
    task.run("validate").exits(1).says("sum1a is invalid");
}

#[test]
fn a_given_answer_is_kept_and_a_disagreement_fails_only_the_check() {
    let task = scripted();
    task.change("answer = \"3\"", "answer = \"4\"");
    task.run("build").succeeds().says("warning").says("not accepted against the given answer");
    assert_eq!(task.read("tests-data/out/sum0.out"), "4\n");
    task.run("build").succeeds().says("not accepted against the given answer");
    task.run("check").exits(1).says("sum0");
}

#[test]
fn a_plain_validator_gets_the_subtasks_number_and_places_the_tests() {
    let task = scripted();
    task.change("constraints = [\"a <= 10\"]\n", "").change("gen 1000 0", "gen 8 0");
    task.add("[validator]\npath = \"valid.sh\"");
    let rules = "[ $1 = 1 ] && [ $a -gt 10 ] && echo a is too large >&2 && exit 1\n\
                 [ $1 = 0 ] && [ $b = 13 ] && echo unlucky >&2 && exit 1\nexit 0";
    task.write("valid.sh", script(rules));
    assert_eq!(listed(&task, "", "subtasks"), "[] [1,2] [1,2] [2] [1,2]");
    task.change("gen 2 2", "gen 20 2").run("validate").exits(1).says("sum1a").says("a is too large");
    task.change("gen 20 2", "gen 2 13").run("validate").exits(1).says("sum1a").says("unlucky");
    task.write("valid.sh", script("kill -SEGV $$")).run("validate").exits(2).says("the validator valid.sh");
}

#[test]
fn a_package_that_checks_no_input_is_warned() {
    let task = scripted();
    task.change("[input]\nformat = \"a b\"\nconstraints = [\"0 <= a <= 1000\", \"0 <= b <= 1000\"]", "");
    task.change("constraints = [\"a <= 10\"]", "include = []");
    task.run("build").succeeds().says("nothing checks the inputs");
}

#[test]
fn a_missing_compiler_is_named_and_check_goes_on() {
    let task = scripted();
    task.add("[[solution]]\npath = \"sum.c\"\n[languages.c]\ncompiler = \"no-such-cc\"");
    task.run("grade sum.c").exits(2).says("no-such-cc");
    task.run("check").succeeds().says("no-such-cc").says("skipped");
    let results = task.run("check --json").succeeds().json()["results"].take();
    assert_eq!(results[0]["points"], 100);
    assert!(results[1]["skipped"] != json!(false) && !results[1]["skipped"].is_null(), "{results}");
    task.change("sum.sh", "other.c").write("other.c", "").run("build").exits(2).says("no-such-cc");
}

#[test]
fn a_new_package_passes_its_check_from_any_folder() {
    needs!("g++");
    let task = Task::empty();
    task.run("new t").succeeds();
    task.run("-C t check").succeeds();
    Ran::of(task.command("build --locked").current_dir(task.path("t/tests-data"))).succeeds();
    task.write("t/package.toml", "mine").run("new t").exits(2);
    assert_eq!(task.read("t/package.toml"), "mine");
    task.run("build").exits(2).says("package.toml");
}
