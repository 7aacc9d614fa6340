//! Submissions as they are collected, the roster, the jury's decisions and its hunt.

use serde_json::{Value, json};

use crate::support::harness::{PRINTS_SUM, Ran, Task, sum_in_c};

const WRONG: &str = r#"puts("-1");"#;

/// A path that starts with `!` holds a wrong solution.
fn handed_in(paths: &[&str]) -> Task {
    let task = Task::sum();
    task.run("build").succeeds();
    for path in paths {
        let body = if path.starts_with('!') { WRONG } else { PRINTS_SUM };
        task.write(&format!("../subs/{}", path.trim_start_matches('!')), sum_in_c(body));
    }
    task
}

fn grade(task: &Task, options: &str) -> Ran {
    task.run(&format!("contest ../subs --out ../out {options}"))
}

fn results(task: &Task, name: &str) -> Value {
    serde_json::from_str(&task.read(&format!("../out/{name}"))).unwrap()
}

/// Such as "ann 100 graded".
fn standings(task: &Task) -> Vec<String> {
    let row = |one: &Value| {
        format!("{} {} {}", one["name"], one["total"], one["tasks"][0]["status"]).replace('"', "")
    };
    results(task, "results.json")["contestants"].as_array().unwrap().iter().map(row).collect()
}

#[test]
fn classes_and_lemon_limes_folder_are_no_contestants() {
    needs!("gcc");
    let task = handed_in(&["3a/ann/sum.c", "!3a/bob/sum/sum.c", "3b/ann/sum.c"]);
    grade(&task, "").succeeds().says("taken for groups");
    assert_eq!(standings(&task), ["3a/ann 100 graded", "3b/ann 100 graded", "3a/bob 0 graded"]);
    grade(&task, "--depth 0 --replace").succeeds();
    assert_eq!(standings(&task), ["3b 100 graded", "3a 0 not-graded"]);

    let task = handed_in(&["3a/ann/sum.c", "3b/bob/sum.c"]);
    grade(&task, "").succeeds().says("by `3a`, which may be a class").says("--depth 1");
    task.write("../r.csv", "name\nann\nbob\n");
    grade(&task, "--roster ../r.csv").succeeds().never_says("warning");
    assert_eq!(standings(&task), ["ann 100 graded", "bob 100 graded"]);

    grade(&handed_in(&["3a/ann_sum.c", "3b/cy_sum.c"]), "").succeeds().says("may be a class");
    grade(&handed_in(&["3a/ann/sum.c", "3a/bob/sum.c", "late/sum.c"]), "").succeeds().says("may be a class");

    let task = handed_in(&["source/ann/sum/sum.c", "!data/sum/check.c"]);
    grade(&task, "").succeeds();
    assert_eq!(standings(&task), ["ann 100 graded"]);
}

#[test]
fn the_file_that_was_meant_is_found_and_a_doubt_is_named() {
    needs!("gcc");
    let task = handed_in(&[
        "ann/sum (1).c",
        "bob/sum/main.c",
        "!bob/sum/gen.c",
        "!bob/sum/cmake-build-debug/CMakeFiles/id.c",
        "Cy Do_77_assignsubmission_file_/any.c",
        "!Cy Do_78_assignsubmission_file_other.c",
        "eveo_LATE_123_456789_sum-1.c",
        "!fay/sum.c",
        "fay/sum-1.c",
        "gus/other.c",
    ]);
    task.write("../subs/hal/sum.c", "no C");
    grade(&task, "")
        .succeeds()
        .says("fay has 2 candidates")
        .says("`use` in --decisions")
        .says("it is in a build folder");
    let full = ["ann", "bob", "Cy Do (77)", "eveo"].map(|name| format!("{name} 100 graded"));
    assert_eq!(standings(&task)[..4], full);
    assert_eq!(standings(&task)[4..], ["Cy Do (78) 0 graded", "fay 0 not-graded", "hal 0 not-compiled"]);
}

#[test]
fn an_old_copy_or_a_build_tools_file_is_not_taken_for_the_work() {
    needs!("gcc");
    let task = handed_in(&[
        "!ann/old/sum.c",
        "ann/sum_final.c",
        "bob/sum/build/id.c",
        "cy/sum.c.txt",
        "di/sum.c",
        "!di/sum_old.c",
    ]);
    grade(&task, "").succeeds();
    assert_eq!(
        standings(&task),
        ["di 100 graded", "ann 0 not-graded", "bob 0 not-graded", "cy 0 not-graded"]
    );
    let slips = r#"decision = [{ contestant = "ann", use = "di/sum.c", reason = "r" }, { contestant = "cy", same_as = "bobb", reason = "r" }]"#;
    grade(task.write("../d.toml", slips), "--decisions ../d.toml")
        .succeeds()
        .says("which is di's, to ann")
        .says("did you mean `bob`");
}

#[test]
fn names_that_are_not_utf_8_are_spelt_out_with_a_warning() {
    use std::os::unix::ffi::OsStrExt;
    needs!("gcc");
    let task = handed_in(&["x/sum.c"]);
    std::fs::rename(
        task.path("../subs/x"),
        task.path("../subs").join(std::ffi::OsStr::from_bytes(b"\xcd\xf5\xd4\\")),
    )
    .unwrap();
    grade(&task, "").succeeds().says("not UTF-8");
    assert_eq!(standings(&task), ["%CD%F5%D4%5C 100 graded"]);

    task.write("../subs/%CD%F5%D4%5C/sum.c", "int main() {}\n");
    grade(&task, "").exits(2).says("two files whose names read as");
}

#[test]
fn everybody_on_the_roster_is_ranked_with_their_columns() {
    needs!("gcc");
    let task = handed_in(&["ann/sum.c", "Bob/sum.c"]);
    let expected = "\u{feff}place,contestant,sum,total,school,notes\n1,ann,100,100,\"'=A, B\",\n1,Bob,100,100,,\n3,bob,0,0,Łódź,sum: absent\n";
    for roster in [
        "school,Name\n\"=A, B\",ann\nŁódź,bob\n",
        "\u{feff}sep=;\r\nschool;Name;\r\n=A, B; ann ;\r\n;;\r\nŁódź;bob;\r\n",
        "Pupils, 2027\n\nschool\tName\n=A, B\tann\nŁódź\tbob",
    ] {
        task.write("../r.csv", roster);
        grade(&task, "--roster ../r.csv")
            .succeeds()
            .says("differ only in case")
            .says("not on the roster: Bob");
        assert_eq!(task.read("../out/ranking.csv"), expected);
    }
    for (roster, said) in [
        (&b"ann,1\n"[..], "no column headed `name`"),
        (b"name\nann\nann\n", "r.csv:3"),
        (b"name\nDo, Cy\n", "more cells than there are headings"),
        (b"name\n\xb3\n", "is not UTF-8"),
    ] {
        grade(task.write("../r.csv", roster), "--roster ../r.csv").exits(2).says(said);
    }
}

const DECISIONS: &str = r#"decision = [
    { contestant = "ann", use = "ann/sum (1).c", reason = "the later one" },
    { contestant = "Bob", same_as = "bob", reason = "two folders" },
    { contestant = "cy", points = 12.5, reason = "<b>appeal</b>" },
    { contestant = "di", disqualified = true, reason = "a phone" },
]"#;

#[test]
fn decisions_change_the_ranking_and_are_shown() {
    needs!("gcc");
    let task = handed_in(&["!ann/sum.c", "ann/sum (1).c", "Bob/sum.c", "!cy/sum.c", "di/sum.c", "!ed/sum.c"]);
    grade(&task, "").succeeds();
    task.write("../d.toml", DECISIONS);
    for _ in 0..2 {
        grade(&task, "--decisions ../d.toml").succeeds().says("di: disqualified: a phone");
        assert_eq!(
            standings(&task),
            ["ann 100 graded", "bob 100 graded", "cy 12.5 by-jury", "ed 0 graded", "di 0 by-jury"]
        );
        assert_eq!(
            results(&task, "results.json")["moved"][1],
            json!({"contestant": "cy", "task": "sum", "from": 0.0, "to": 12.5})
        );
    }
    let page = task.read("../out/index.html");
    assert!(
        ["&lt;b&gt;appeal", "0 &rarr; 12.5", "Bob is the same person", ">DQ<"]
            .iter()
            .all(|text| page.contains(text))
    );

    let whole = task.read("../out/ranking.csv");
    for share in [1, 2] {
        task.run(&format!("contest ../subs --out ../shares --decisions ../d.toml --shard {share}/2"))
            .succeeds();
    }
    task.run("merge ../shares --out ../merged").succeeds();
    assert_eq!(task.read("../merged/ranking.csv"), whole);

    for (old, new, said) in [
        ("\"cy\"", "\"cyy\"", "no contestant is called `cyy`"),
        ("(1)", "(2)", "not among the submissions"),
        ("12.5", "101", "worth 100 points"),
        ("12.5", "1, disqualified = true", "exactly one thing"),
        (", reason = \"a phone\"", "", "`reason` is missing"),
        ("\"bob\"", "\"Bob\"", "one final name"),
    ] {
        grade(task.write("../d.toml", DECISIONS.replace(old, new)), "--decisions ../d.toml")
            .exits(2)
            .says(said)
            .says("d.toml:");
    }
    grade(&task, "").exits(2).says("would lose the jury's decisions");
}

#[test]
fn a_hunt_shows_undeserved_points_and_changes_none() {
    needs!("gcc");
    let task = handed_in(&[]);
    for (name, body) in [("ann", "a == 1 && b != 2"), ("bob", "b != 2 && a == 1")] {
        task.write(&format!("../subs/{name}.c"), sum_in_c(&format!(r#"printf("%ld\n", a + b + ({body}));"#)));
    }
    // Both fail in every subtask, so the hunt ends with its first find.
    grade(&task, "--hunt 10m --seed 1 --show-inputs").succeeds().says("breaks ann, bob");
    assert_eq!(standings(&task), ["ann 100 graded", "bob 100 graded"]);
    let hunt = results(&task, "hunt.json");
    assert_eq!(
        hunt["ranking"][0],
        json!({"place": 1, "contestant": "ann", "total": 0, "place_now": 1, "total_now": 100})
    );
    let input = task.read(&format!("../out/{}", hunt["inputs"][0]["file"].as_str().unwrap()));
    assert!(input.starts_with("1 "), "{input}");
    let own = task.read(&format!(
        "../out/{}",
        results(&task, "results.json")["contestants"][0]["page"].as_str().unwrap()
    ));
    assert!(own.contains(&input) && !own.contains("bob"));

    let page = task.read("../out/hunt.html");
    assert!(page.contains("total now") && !page.contains("out of date"));
    grade(&task, "").succeeds().never_says("hunt.html");
    assert_eq!(task.read("../out/hunt.html"), page);
    grade(task.write("../subs/ann.c", sum_in_c(WRONG)), "")
        .succeeds()
        .says("hunt.html is from an earlier run");
    let page = task.read("../out/hunt.html");
    assert!(page.contains("out of date") && page.contains(&input) && !page.contains("total now"));
    assert_eq!(results(&task, "hunt.json")["is_outdated"], true);
    task.write("../out/hunt.html", "My notes.").write("../subs/bob.c", sum_in_c(WRONG));
    grade(&task, "").succeeds().says("left alone since it was edited");
    assert_eq!(task.read("../out/hunt.html"), "My notes.");
}

#[test]
fn a_contestants_page_has_the_round_every_task_and_the_points_that_count() {
    needs!("gcc");
    let task = handed_in(&["!ann/sum.c"]);
    for name in ["package.toml", "gen.sh", "sum.c"] {
        task.write(
            &format!("../other/{name}"),
            task.read(name).replace("\"sum\"", "\"other\"\ntitle = \"Another\""),
        );
    }
    task.write(
        "../contest.toml",
        "format = 1\ncontest = { id = \"d\", title = \"Spring Cup\", tasks = [\"task\", \"other\"] }",
    );
    task.write(
        "../d.toml",
        "decision = [{ contestant = \"ann\", task = \"sum\", points = 37, reason = \"An appeal.\" }]",
    );
    grade(&task, "-C ..").exits(2).says("`olympack -C ../other build`");
    task.run("-C ../other build").succeeds();
    grade(&task, "-C .. --decisions ../d.toml").succeeds();
    let page = task.read(&format!(
        "../out/{}",
        results(&task, "results.json")["contestants"][0]["page"].as_str().unwrap()
    ));
    for words in [
        "<title>Spring Cup: ann</title>",
        "<b>37</b> <span class=\"soft\">of 200</span>",
        "<h2>sum: 37 of 100, by the jury</h2>",
        "the 0 points that the tests below gave",
        "<h2>Another (other): 0 of 100</h2>",
        "Nothing was handed in.",
    ] {
        assert!(page.contains(words), "no {words:?} in {page}");
    }
    assert!(task.read("../out/index.html").contains("<h1>Spring Cup: the ranking</h1>"));
}
