//! A folder with a `contest.toml`.

use serde_json::json;

use crate::support::harness::Task;
use crate::support::rounds::{package, round};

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
        crate::support::harness::Ran::of(
            check.args(["--builtin-schema", &format!("vendor.{schema}")]).arg(round.path(file)),
        )
        .succeeds();
    }
}

#[test]
fn the_example_goes_from_new_to_a_ranking() {
    needs!("g++", "python3", "typst", "pdftotext");
    let round = Task::new("--round");
    round.run("check --strict").succeeds().says("3 of 3 tasks passed").says("weighings");

    round.run("statement --out ../print").succeeds().says("task-en.pdf").says("task-pl.html");
    round.run("statement --editorial --language pl --out ../solutions.pdf").succeeds();
    let pages = |name: &str| {
        let text = crate::support::harness::Ran::of(
            std::process::Command::new("pdftotext").arg(round.path(name)).arg("-"),
        )
        .stdout;
        text.split_terminator('\u{c}').map(str::to_owned).collect::<Vec<_>>()
    };
    let (booklet, solutions) = (pages("../print/task-en.pdf"), pages("../solutions.pdf"));
    assert!(
        ["Day 1", "Toll gates", "256 MiB", "The light coin"].iter().all(|text| booklet[0].contains(text))
    );
    assert!(
        // Each task starts a sheet of its own.
        booklet[1].trim().is_empty()
            && booklet[2].starts_with("Toll gates")
            && booklet[4].starts_with("A pair of factors"),
        "{booklet:?}"
    );
    assert!(
        solutions[0].contains("Dzień 1")
            && solutions[2].contains("64 bitów")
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
