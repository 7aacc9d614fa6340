//! A folder with a `contest.toml`.

use serde_json::json;

use crate::harness::Task;

const ROUND: &str = "format = 1\n[contest]\nid = \"day\"\ntasks = [\"a\", \"b\"]\n\
    [defaults.limits]\ntime = \"3s\"\nmemory = \"64MiB\"\n[defaults.constants]\nN = 4\nM = \"2 * N\"\n\
    [defaults.generators]\ngen = \"shared/gen.sh\"\n";

fn package(id: &str, more: &str) -> String {
    format!(
        "format = 1\ntask.id = \"{id}\"\n{more}\n[[subtask]]\npoints = 10\ntests = [{{ run = \"gen {{M}}\", answer = 1 }}]\n"
    )
}

/// It needs no compiler.
fn round() -> Task {
    let round = Task::empty();
    round.write("contest.toml", ROUND).write("shared/gen.sh", "#!/bin/sh\necho $1\n");
    round
        .write("a/package.toml", package("a", ""))
        .write("b/package.toml", package("b", "constants.N = 5\nlimits.time = \"1s\""));
    round
}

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
fn one_broken_task_hides_no_other() {
    let round = round();
    round.write("a/package.toml", package("a", "<b> = 1")).write("c/package.toml", "");
    round
        .run("check --html page.html")
        .exits(2)
        .says("a/package.toml:3")
        .says("STOPPED")
        .says("1 of 2 tasks passed")
        .says("c is not in the round");
    assert!(round.read("page.html").contains("b: the strength of its tests"));
    let tasks = round.run("check --json").json()["tasks"].take();
    assert_eq!([&tasks[0]["result"], &tasks[1]["result"]["passed"]], [&json!(null), &json!(true)]);
    round.write("a/package.toml", package("B", "")).run("check").exits(1).says("two tasks have the id");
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
fn the_jobs_suit_their_services() {
    needs!("check-jsonschema");
    let round = round();
    for (service, file, schema) in [
        ("github", ".github/workflows/olympack.yml", "github-workflows"),
        ("gitlab", ".gitlab-ci.yml", "gitlab-ci"),
    ] {
        assert_eq!(
            round.run(&format!("new . --ci {service} --json")).succeeds().json()["files"],
            json!([file])
        );
        assert!(round.read(file).contains("check --locked"));
        let mut check = std::process::Command::new("check-jsonschema");
        crate::harness::Ran::of(
            check.args(["--builtin-schema", &format!("vendor.{schema}")]).arg(round.path(file)),
        )
        .succeeds();
    }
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
fn the_example_goes_from_new_to_a_ranking() {
    needs!("g++", "python3", "typst", "pdftotext");
    let round = Task::new("--round");
    round.run("check --strict").succeeds().says("3 of 3 tasks passed").says("weighings");

    round.run("statement --out ../print").succeeds().says("task-en.pdf").says("task-pl.html");
    round.run("statement --editorial --language pl --out ../solutions.pdf").succeeds();
    let pages = |name: &str| {
        let text =
            crate::harness::Ran::of(std::process::Command::new("pdftotext").arg(round.path(name)).arg("-"))
                .stdout;
        text.split_terminator('\u{c}').map(str::to_owned).collect::<Vec<_>>()
    };
    let (booklet, solutions) = (pages("../print/task-en.pdf"), pages("../solutions.pdf"));
    assert!(
        ["Day 1", "Toll gates", "256 MiB", "The light coin"].iter().all(|text| booklet[0].contains(text))
    );
    assert!(
        booklet[1].starts_with("Toll gates") && booklet[2].starts_with("A pair of factors"),
        "{booklet:?}"
    );
    assert!(
        solutions[0].contains("Dzień 1")
            && solutions[1].contains("64 bitów")
            && !booklet.concat().contains("64 bits")
    );

    round.run("export public --out ../kit").succeeds();
    let kit = walkdir::WalkDir::new(round.path("../kit")).sort_by_file_name().into_iter().flatten();
    let names: Vec<_> = kit
        .filter(|entry| entry.file_type().is_file())
        .map(|entry| entry.file_name().display().to_string())
        .collect();
    let others: Vec<_> = names.iter().filter(|name| !name.starts_with("statement")).collect();
    assert_eq!(
        others,
        [
            "coi0.in",
            "coi0.transcript",
            "interactor.cpp",
            "tester.py",
            "pai0.in",
            "pai0.out",
            "tol0.in",
            "tol0.out"
        ]
    );
    assert!(!round.read("../kit/tol/statement-en.html").contains("64 bits"));

    round.exchange("export domjudge --out ../dj").succeeds().says("add `start` and `end`");
    let times = "start = 2027-03-01T09:00:00+01:00\nend = \"2027-03-01T13:30:00Z\"\ntasks =";
    round.write("contest.toml", round.read("contest.toml").replace("tasks =", times));
    round.exchange("export domjudge --out ../dj").succeeds();
    assert!(
        round.read("../dj/contest.yaml").contains("5:30:00")
            && round.read("../dj/problems.yaml").contains("label: C")
    );
    round.exchange("export cms --out ../cms.zip").succeeds();
    round.exchange("import ../cms.zip ../back").succeeds().says("`start` in contest.yaml is left out");
    assert!(round.read("../back/tol/package.toml").contains("statement/pl.pdf"));
    assert!(round.read("../back/contest.toml").contains(r#"tasks = ["tol", "pai", "coi"]"#));

    for (name, source) in [
        ("ann/tol", "tol/solutions/sum"),
        ("ann/coi", "coi/solutions/pairs"),
        ("bob/pai", "pai/solutions/trial"),
    ] {
        round.write(&format!("../subs/{name}.cpp"), round.read(&format!("{source}.cpp")));
    }
    round.run("contest ../subs --out ../results").succeeds();
    assert_eq!(
        round.read("../results/ranking.csv"),
        "\u{feff}place,contestant,tol,pai,coi,total\n1,ann,100,0,30,130\n2,bob,0,100,0,100\n"
    );
}
