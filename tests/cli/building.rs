//! Building: what is redone, and what happens to the files in tests-data.

mod files;
mod redoing;

use serde_json::json;

use crate::support::building::{listed, script, scripted};
use crate::support::harness::{PRINTS_SUM, Ran, Task, sum_in_c, verdicts};

/// Runs a line of shell in the package, with the binary as `$0`.
pub fn in_shell(task: &Task, line: &str) -> Ran {
    let mut shell = std::process::Command::new("sh");
    shell.args(["-c", line, crate::binary::BINARY]).current_dir(task.path(""));
    Ran::of(shell.env("XDG_CACHE_HOME", task.path("../user-cache")).env_remove("CLICOLOR_FORCE"))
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
