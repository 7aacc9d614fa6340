//! `contest` and `merge`.

use std::process::{Command, Stdio};

use serde_json::{Value, json};

use crate::binary::wait_until;
use crate::support::contest::{GRADE, SMALL_ONLY, ranking, round};
use crate::support::harness::{PRINTS_SUM, Ran, Task, skip, sum_in_c};

fn results(task: &Task) -> Value {
    serde_json::from_str(&task.read("../out/results.json")).unwrap()
}

#[test]
fn an_output_only_task_takes_folders_of_outputs() {
    needs!("g++");
    let task = Task::new("--kind output-only");
    task.run("build").succeeds();
    task.write("../in/ala/1a.out", "2\n")
        .write("../in/ola/task1a.out", "2\n")
        .write("../in/ola/2a.txt", task.read("tests-data/out/task2a.out"));
    task.run(GRADE).succeeds();
    assert_eq!(ranking(&task, "out"), "place,contestant,task,total\n1,ola,100,100\n2,ala,40,40\n");
}

#[test]
fn a_compiler_sees_one_file_and_a_hostile_program_costs_only_its_author() {
    needs!("gcc");
    let task = round(&[("good/sum.c", PRINTS_SUM), ("forker.c", "fork();"), ("sleeper.c", "sleep(100);")]);
    task.change("time = \"1s\"", "time = \"200ms\"");
    task.write("../in/copier/sum.c", format!("#include \"{}\"\n", task.path("../in/good/sum.c").display()));
    task.write("../in/split/sum.c", "#include \"all.h\"\n").write("../in/split/all.h", sum_in_c(PRINTS_SUM));
    task.run(GRADE).succeeds();
    assert_eq!(
        ranking(&task, "out"),
        "place,contestant,sum,total\n1,good,100,100\n2,copier,0,0\n2,forker,0,0\n2,sleeper,0,0\n2,split,0,0\n"
    );
    assert!(
        results(&task)["contestants"][1]["results"][0]["compile_error"]
            .as_str()
            .unwrap()
            .contains("Permission denied")
    );
}

/// A checker that logs each output that it is given counts the runs.
fn count_runs(task: &Task) -> impl Fn() -> usize + '_ {
    task.add("[checker]\npath = \"check.sh\"\nprotocol = \"testlib\"").open_to_tools().write("../log", "");
    task.write(
        "check.sh",
        format!("#!/bin/sh\necho >> {}\ncmp -s \"$2\" \"$3\"\n", task.path("../log").display()),
    );
    || task.read("../log").len()
}

#[test]
fn after_a_change_only_what_is_affected_runs_and_moves_are_listed() {
    needs!("gcc");
    let task = round(&[("good.c", PRINTS_SUM), ("lucky.c", r#"printf("%ld\n", a == 777 ? 0 : a + b);"#)]);
    let runs = count_runs(&task);
    task.run(GRADE).succeeds();
    let before = runs();
    assert_eq!(
        (task.run(&format!("{GRADE} --json")).succeeds().json()["graded"].clone(), runs()),
        (json!(0), before)
    );
    task.change("gen 1000 0", "gen 777 0").run("build").succeeds();
    let before = runs();
    task.run(GRADE).succeeds().says("points that moved:\n  lucky, sum: 100 -> 40\n\n");
    assert_eq!(runs() - before, 2);
    let result = &results(&task)["contestants"][1]["results"][0];
    assert_eq!(
        (&result["tests"][4]["time_limit_ms"], &result["tests"][4]["memory_limit_kib"]),
        (&json!(1000), &json!(65536))
    );
    assert!(result["compiler"].as_str().unwrap().contains("-O3") && result["machines"][0]["sandbox"] == true);
    for (field, file) in [("source_sha256", "../in/lucky.c"), ("tests_sha256", "tests-data/SHA256SUMS")] {
        assert!(
            Ran::of(Command::new("sha256sum").arg(task.path(file)))
                .stdout
                .starts_with(result[field].as_str().unwrap())
        );
    }
}

fn many() -> Task {
    let task = round(&[]);
    (0..8).for_each(|index| {
        _ = task.write(
            &format!("../in/p{index}.c"),
            sum_in_c(&format!("usleep(20000); /* {index} */ {}", [PRINTS_SUM, SMALL_ONLY, ""][index % 3])),
        )
    });
    task
}

#[test]
fn it_resumes_after_being_killed_and_loses_no_finished_run() {
    needs!("gcc");
    let task = many();
    let runs = count_runs(&task);
    task.run("contest ../in --out ../whole").succeeds();
    task.write("../log", "");
    task.run("contest ../in --out ../again -j 1").succeeds();
    let needed = runs();
    task.write("../log", "");
    for reached in [3, 12] {
        let mut child = task
            .command(&format!("{GRADE} -j 1"))
            .stdout(Stdio::null())
            .stderr(Stdio::null())
            .spawn()
            .unwrap();
        wait_until("some runs are done", || runs() >= reached);
        child.kill().and_then(|()| child.wait()).unwrap();
    }
    task.run(&format!("{GRADE} -j 1")).succeeds();
    assert_eq!(ranking(&task, "out"), ranking(&task, "whole"));
    assert!(runs() <= needed + 2, "only the two runs in flight may be repeated");
}

#[test]
fn shares_merge_into_the_same_ranking_or_are_refused() {
    needs!("gcc");
    let task = many();
    task.run("contest ../in --out ../whole").succeeds();
    (1..=3).for_each(|share| {
        _ = task.run(&format!("contest ../in --out ../s{share} --shard {share}/3")).succeeds()
    });
    task.run("merge ../s1 ../s3 --out ../out").exits(2).says("of 3 shares, these are missing: 2");
    task.run("merge ../s1 ../s2 ../s3 ../s2 --out ../out").exits(2).says("share 2 is given twice");
    task.run("merge ../s1 ../s2 ../s3 --out ../out").succeeds().never_says("warning");
    assert_eq!(ranking(&task, "out"), ranking(&task, "whole"));
    task.write(
        "../other.json",
        task.read("../s3/share-3-of-3.json").replace("\"processor\":\"", "\"processor\":\"Another "),
    );
    task.run("merge ../s1 ../s2 ../other.json --out ../out").succeeds().says("timed on different processors");
    for (pointer, value) in [("/round/contestants/0/entries", "[]"), ("/shard/index", "4")] {
        let mut share: Value = task.read("../s3/share-3-of-3.json").parse().unwrap();
        *share.pointer_mut(pointer).unwrap() = value.parse().unwrap();
        task.write("../damaged.json", share.to_string());
        task.run("merge ../damaged.json --out ../out").exits(2).says("is not a share");
    }
    task.change("gen 1000 0", "gen 999 0").run("build").succeeds();
    task.run("contest ../in --out ../s3 --shard 3/3").succeeds();
    task.run("merge ../s1 ../s2 ../s3 --out ../out").exits(2).says("was made with other tests");
}

/// `.ci/with-slurm` starts a one-node cluster and sets the variable; a user's own cluster is never used.
#[test]
fn slurm_gives_the_local_ranking() {
    needs!("gcc");
    if std::env::var_os("OLYMPACK_TEST_SLURM").is_none() {
        return skip("no Slurm was started for the tests");
    }
    let task = many();
    task.run("contest ../in --out ../whole").succeeds();
    task.run("contest ../in --out '../the out' --slurm 3").succeeds().says("submitted 3 shares");
    // The ranking is written after the results.
    wait_until("the merge has run", || task.has("../the out/ranking.csv"));
    assert_eq!(ranking(&task, "the out"), ranking(&task, "whole"));
}

fn in_chromium(task: &Task, page: &str) -> String {
    let mut browser = Command::new("chromium");
    browser.args([
        "--headless",
        "--disable-gpu",
        "--disable-quic",
        "--no-first-run",
        "--disable-background-networking",
        "--disable-component-update",
        "--disable-sync",
        "--dump-dom",
    ]);
    browser
        .args(rustix::process::geteuid().is_root().then_some("--no-sandbox"))
        .arg(format!("--user-data-dir={}", task.path("../browser").display()));
    Ran::of(browser.arg(format!("file://{}", task.path(page).display()))).succeeds().stdout
}

#[test]
fn the_site_sorts_keeps_text_as_text_and_shows_each_only_their_own() {
    needs!("gcc", "chromium");
    let hostile = "<img src=x onerror=document.write(6*7)>";
    let task = round(&[
        ("zenon.c", PRINTS_SUM),
        ("adam.c", "puts(\"<b>bold</b>\");"),
        (&format!("{hostile}.c"), "\n#error <script>"),
    ]);
    task.run(GRADE).succeeds();
    let clicks = "<script>for (const _ of [1, 2]) table.tHead.rows[0].cells[3].click();\
        document.body.textContent = [document.images.length, ...[...table.tBodies[0].rows].map(row => row.cells[3].textContent)].join()</script></body>";
    task.write("../clicked.html", task.read("../out/index.html").replace("</body>", clicks));
    assert!(in_chromium(&task, "../clicked.html").contains("<body>0,0,0,100"));
    let page =
        |place: usize| format!("../out/{}", results(&task)["contestants"][place]["page"].as_str().unwrap());
    let [broken, adams] = [1, 2].map(|place| in_chromium(&task, &page(place)));
    assert!(broken.contains("#error &lt;script&gt;") && broken.contains("<h1>&lt;img"));
    assert!(
        adams.contains("&lt;b&gt;bold")
            && adams.contains("sum2b")
            && !adams.contains("zenon")
            && !adams.contains("href")
    );
}
