//! A folder with a `contest.toml`.

use serde_json::json;

use crate::support::harness::{Task, sum_in_c};
use crate::support::rounds::{ROUND, round};

fn inputs(round: &Task) -> [String; 2] {
    ["a/tests-data/in/a1a.in", "b/tests-data/in/b1a.in"].map(|name| round.read(name))
}

#[test]
fn a_task_has_the_rounds_defaults_and_its_own_values_win() {
    let round = round();
    round.run("build").succeeds().says("2 of 2 tasks done");
    assert_eq!(inputs(&round), ["8\n", "10\n"]);
    round.run("-C b export constants --out b.h").succeeds();
    assert!(round.read("b.h").contains("1000") && round.read("b.h").contains("64"), "{}", round.read("b.h"));
    round.run("build --subtask 1").exits(2).says("need one task");
    round.run("-C . tests").exits(2).says("this is a round");
}

#[test]
fn a_fault_in_a_default_is_shown_in_the_rounds_file() {
    let round = round();
    round.write("contest.toml", ROUND.replace("memory", "memroy"));
    round.run("-C a build").exits(2).says("../contest.toml:7:1").says("did you mean `memory`");
    round.write("contest.toml", ROUND.replace("2 * N", "2 * X"));
    round.run("build").exits(2).says("> contest.toml:10:10").says("unknown name `X`");
    for (old, new, said) in [
        ("\"b\"]", "\"a/\"]", "listed twice"),
        ("\"b\"]", "\"../b\"]", "cannot be a task's folder"),
        ("\"b\"]", "\"c\"]", "there is no c/package.toml"),
        ("format = 1", "format = 2", "unknown format 2"),
        ("id =", "start = 2027-03-01T09:00:00Z\nid =", "two times or none"),
    ] {
        round.write("contest.toml", ROUND.replace(old, new)).run("build").exits(2).says(said);
    }
}

#[test]
fn another_tools_file_of_that_name_is_passed_over() {
    let task = Task::sum();
    task.write("../contest.toml", "[contest]\nname = \"x\"\n").run("generate").succeeds();
}

#[test]
fn copies_of_shared_files_follow_the_round_and_an_edited_one_is_kept() {
    let round = round();
    round.write("shared/old.h", "").write("a/shared/own.h", "mine").run("build").succeeds();
    std::fs::remove_file(round.path("shared/old.h")).unwrap();
    round.write("shared/gen.sh", "#!/bin/sh\necho $1 $1\n").run("build").succeeds();
    assert_eq!(inputs(&round), ["8 8\n", "10 10\n"]);
    assert!(!round.has("a/shared/old.h") && round.has("a/shared/own.h"));
    round.write("a/shared/gen.sh", "edited").run("-C a build").exits(2).says("of which it is a copy");
    assert_eq!(round.read("a/shared/gen.sh"), "edited");
}

#[test]
fn an_archived_task_needs_no_round() {
    let round = round();
    round.run("build").succeeds();
    round.run("-C a export olympack --out ../alone").succeeds();
    round.run("-C ../alone build --locked").succeeds();
    round.run("export olympack --out ../whole").succeeds();
    round.run("-C ../whole build --locked").succeeds().says("2 of 2 tasks done");
    round.exchange("import ../whole ../again").exits(2).says("own format");
    assert_eq!(round.read("../alone/tests-data/in/a1a.in"), "8\n");
}

#[test]
fn a_locked_check_changes_no_sums_and_a_build_repairs_a_merge() {
    let task = Task::empty();
    let sums_of = |tests: &[u32]| {
        let tests: Vec<_> =
            tests.iter().map(|test| format!("{{ text = \"{test}\", answer = {test} }}")).collect();
        let manifest = format!(
            "format = 1\ntask.id = \"t\"\nlimits = {{ time = \"1s\", memory = \"64MiB\" }}\nsubtask = [{{ points = 1, tests = [{}] }}]",
            tests.join(", ")
        );
        task.write("package.toml", manifest).run("check --locked").exits(1);
        task.run("build").succeeds();
        task.read("tests-data/SHA256SUMS")
    };
    let [ours, theirs, merged] = [&[2, 1][..], &[3, 1], &[2, 3, 1]].map(sums_of);
    task.write("tests-data/SHA256SUMS", format!("<<<<<<< HEAD\n{ours}=======\n{theirs}>>>>>>> other\n"));
    task.run("check --locked").exits(1).says("conflict");
    let changes = task.run("build --json").succeeds().says("is repaired").json()["changes"].take();
    assert_eq!(
        changes,
        json!({"new": [], "changed": [], "renamed": [["t1a", "t1b"], ["t1b", "t1c"]], "gone": []})
    );
    assert_eq!(task.read("tests-data/SHA256SUMS"), merged);
    task.run("check --locked").succeeds();
}

#[test]
fn new_adds_a_task_to_the_round_and_keeps_its_file() {
    let round = round();
    let saved = |text: &str| format!("\u{feff}# ours\n{text}").replace('\n', "\r\n");
    round
        .write("contest.toml", saved(ROUND))
        .run("new c --kind floats")
        .succeeds()
        .says("listed in the round `day`");
    assert_eq!(round.read("contest.toml"), saved(&ROUND.replace("\"b\"]", "\"b\", \"c\"]")));
    assert!(!round.read("c/package.toml").contains("memory"));
    round.run("new .").exits(2).says("a round already");
}

#[test]
fn a_folder_of_archives_becomes_a_round() {
    let round = round();
    for task in ["a", "b"] {
        round.exchange(&format!("-C {task} export sinol --out ../both/{task}.tgz")).succeeds();
    }
    round
        .write("../both/notes.txt", "")
        .exchange("import ../both ../back")
        .succeeds()
        .says("notes.txt is left out");
    round.run("-C ../back build").succeeds().says("2 of 2 tasks done");
    assert_eq!(round.read("../back/b/tests-data/in/b1a.in"), "10\n");
}

#[test]
fn an_offered_command_works_where_it_is_read() {
    needs!("gcc");
    let task = Task::sum();
    task.write("my try.c", sum_in_c(r#"puts("-1");"#)).add("[[solution]]\npath = \"my try.c\"");
    let round = Task::empty();
    for name in ["package.toml", "gen.sh", "sum.c", "my try.c"] {
        round.write(&format!("a b/{name}"), task.read(name));
    }
    round.write("contest.toml", "format = 1\ncontest = { id = \"day\", tasks = [\"a b\"] }\n");
    for arguments in ["check", "-C ../task check", "-C 'a b' check"] {
        let printed = round.run(arguments).exits(1).stdout;
        let (_, offered) = printed.split_once("see for yourself with `olympack ").unwrap();
        round.run(offered.split_once('`').unwrap().0).exits(1).says("WA");
    }
    round.write("a b/tests-data/SHA256SUMS", "");
    round.run("-C ../task build --locked").exits(1).says("`olympack -C ../task/'a b' build`");
    round.run("-C 'a b' build --locked").exits(1).says("`olympack -C 'a b' build`");
}
