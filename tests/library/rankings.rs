//! A ranking loses nothing that an earlier run or the roster had.

use crate::support::harness::{PRINTS_SUM, Task, sum_in_c};

const GRADE: &str = "contest ../in --out ../out";

fn round() -> Task {
    let task = Task::sum();
    task.write("../in/ann lee.c", sum_in_c(PRINTS_SUM)).run("build").succeeds();
    task
}

#[test]
fn a_rerun_that_would_lose_something_leaves_the_results_alone() {
    needs!("gcc");
    let task = round();
    task.write("../roster.csv", "name\nann lee\nbob\n")
        .write("../empty/.keep", "")
        .write("../other/cat.c", "");
    task.write(
        "../jury.toml",
        "[[decision]]\ncontestant = \"ann lee\"\ndisqualified = true\nreason = \"Copied.\"",
    );
    let [roster, decisions] = ["--roster ../roster.csv", "--decisions ../jury.toml"];
    task.run(&format!("{GRADE} {roster} {decisions}")).succeeds();
    let ranking = task.read("../out/ranking.csv");
    for (command, loss) in [
        (format!("{GRADE} {roster}"), "the jury's decisions"),
        (format!("{GRADE} {decisions}"), "the roster"),
        (format!("{GRADE} {roster} --decisions ../empty/.keep"), "the jury's decisions"),
        (format!("contest ../empty --out ../out {roster} {decisions}"), "the submissions of ann lee"),
        (format!("contest ../other --out ../out {roster} {decisions}"), "the submissions of ann lee"),
    ] {
        task.run(&command).exits(2).says(loss);
        assert_eq!(task.read("../out/ranking.csv"), ranking);
    }
    task.run(&format!("{GRADE} --shard 1/1")).succeeds();
    task.run("merge ../out --out ../out").exits(2).says("the jury's decisions");
    task.run(&format!("{GRADE} --replace")).succeeds();
    assert!(task.read("../out/ranking.csv").ends_with("1,ann lee,100,100\n"));
}

#[test]
fn a_roster_is_read_as_it_was_meant_or_refused() {
    needs!("gcc");
    let task = round();
    let with =
        |roster: &str| task.write("../roster.csv", roster).run(&format!("{GRADE} --roster ../roster.csv"));
    for name in ["ann\u{a0}lee", "\u{200e}ann  lee\u{200b}", "an\u{ad}n lee\u{200c}", "\"ann lee\" "] {
        with(&format!("name;school\r\n{name};\"North\r\nHigh\"\r\n")).succeeds();
        assert!(
            task.read("../out/ranking.csv").ends_with("notes\n1,ann lee,100,100,North High,\n"),
            "{name:?}"
        );
    }
    let persian = "\u{639}\u{644}\u{6cc}\u{200c}\u{631}\u{636}\u{627}";
    with(&format!("name,Total,notes,sum\n{persian},1,2,3\n")).succeeds();
    let ranking = task.read("../out/ranking.csv");
    assert!(
        ranking.contains("sum,total,Total (roster),notes (roster),sum (roster),notes\n")
            && ranking.contains(persian)
    );
    for rows in
        ["ann lee,\"North\nbob,South\n", "ann lee,\"North\nbob,\"South\"\n", "ann lee,\"North\nbob,South\"\n"]
    {
        with(&format!("name,school\n{rows}")).exits(2).says("roster.csv:2:9").says("not closed");
    }
    with("name,class,Class\n").exits(2).says("two columns");
}

#[test]
fn the_spreadsheet_tells_a_file_that_was_not_graded_from_a_zero() {
    needs!("gcc");
    let task = round();
    task.write("../in/bob/sum.c", "one").write("../in/bob/sum (1).c", "two").run(GRADE).succeeds();
    assert!(task.read("../out/ranking.csv").ends_with("2,bob,0,0,sum: not graded\n"));
}
