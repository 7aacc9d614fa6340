//! A result that is reused equals the one that would be computed.

use rand_chacha::ChaCha8Rng;
use rand_chacha::rand_core::{Rng, SeedableRng};
use serde_json::{Value, json};

use crate::support::building::{script, scripted};
use crate::support::harness::{PRINTS_SUM, Task, sum_in_c};

/// A file, and two texts between which a part of it switches.
const CHANGES: [(&str, &str, &str); 15] = [
    ("gen.sh", "$1 $2", "$1 $1"),
    ("extra", "0", "1"),
    ("sum.sh", "a + b", "a + b + 1"),
    ("off.sh", "a + b + 2", "a + b"),
    ("check.c", "return 1;", "return a > 900 ? 0 : 1;"),
    ("slack.h", "SLACK 0", "SLACK 2"),
    ("package.toml", "args = [\"0\"] # all", "args = [\"4\"] # all"),
    ("package.toml", "checker_args = [\"0\"] # subtask", "checker_args = [\"4\"] # subtask"),
    ("package.toml", "checker_args = [\"0\"] }", "checker_args = [\"4\"] }"),
    ("package.toml", "solution_args = [\"0\"]", "solution_args = [\"3\"]"),
    ("package.toml", "gen 10 700", "gen 9 700"),
    ("package.toml", "points = 40", "points = 30"),
    ("package.toml", "answer = \"3\"", "answer = \"5\""),
    ("package.toml", "-DMORE=0", "-DMORE=2"),
    ("package.toml", "output = \"1KiB\"", "output = \"4B\""),
];

fn package() -> Task {
    let task = scripted();
    let checker = "#include <stdio.h>\n#include <stdlib.h>\n#include \"slack.h\"\nint main(int count, char **words) {\n\
        int a = 0, got = 0, wanted = 0, slack = SLACK + MORE;\nfscanf(fopen(words[1], \"r\"), \"%d\", &a);\n\
        fscanf(fopen(words[2], \"r\"), \"%d\", &got), fscanf(fopen(words[3], \"r\"), \"%d\", &wanted);\n\
        while (--count > 3) slack += atoi(words[count]);\nif (abs(got - wanted) > slack) return 1;\n}\n";
    task.write("check.c", checker).write("slack.h", "#define SLACK 0\n").write("extra", "0");
    task.write("gen.sh", "#!/bin/sh\nset $(($1 - $(cat extra))) $2\necho $1 $2\n");
    task.write("sum.sh", script("echo $((a + b + ${1:-0}))")).write("off.sh", script("echo $((a + b + 2))"));
    task.change("\"gen.sh\"", "{ path = \"gen.sh\", needs = [\"extra\"] }");
    task.change("\"64MiB\"", "\"64MiB\"\noutput = \"1KiB\"");
    task.change("points = 60", "points = 60\nchecker_args = [\"0\"] # subtask");
    task.change("\"gen 2 2\"", "{ run = \"gen 2 2\", solution_args = [\"0\"], checker_args = [\"0\"] }");
    task.add("[checker]\npath = \"check.c\"\nprotocol = \"testlib\"\nargs = [\"0\"] # all");
    task.add("[languages.c]\nflags = \"-w -DMORE=0\"\n[[solution]]\npath = \"off.sh\"\npasses = []");
    task
}

fn groups(result: &Value) -> Vec<&Value> {
    result["tests"].as_array().unwrap().iter().map(|test| &test["groups"]).collect()
}

fn results(task: &Task) -> Value {
    let ran = task.run("check --json --all-tests");
    let report = ran.json();
    let of_solution =
        |own: &Value| json!([own["subtasks"], crate::support::harness::verdicts(own), groups(own)]);
    let solutions: Vec<Value> = report["results"].as_array().into_iter().flatten().map(of_solution).collect();
    json!([ran.code, solutions, task.read("tests-data/SHA256SUMS")])
}

#[test]
fn after_any_one_change_the_warm_result_is_the_cold_one() {
    needs!("gcc");
    let (warm, mut rng) = (package(), ChaCha8Rng::seed_from_u64(24));
    let mut changes = CHANGES.to_vec();
    changes.sort_by_cached_key(|_| rng.next_u32());
    let base = results(&warm);
    for (file, old, new) in changes {
        let (cold, text) = (package(), warm.read(file));
        assert!(text.contains(old), "{old}");
        [&warm, &cold].into_iter().for_each(|task| _ = task.write(file, text.replacen(old, new, 1)));
        let expected = results(&cold);
        assert_ne!(expected, base, "{new} changes nothing, and so proves nothing");
        assert_eq!(results(&warm), expected, "after {new}");
        assert_eq!(results(warm.write(file, text)), base, "after {new} was undone");
    }
}

#[test]
fn shares_whose_checkers_differ_in_a_header_do_not_merge() {
    needs!("gcc");
    let task = package();
    task.write("../in/ann.c", sum_in_c(PRINTS_SUM)).run("build").succeeds();
    task.run("contest ../in --out ../out --shard 1/2").succeeds();
    task.write("slack.h", "#define SLACK 9\n").run("contest ../in --out ../out --shard 2/2").succeeds();
    task.run("merge ../out --out ../out").exits(2).says("other limits, points or checkers");
}
