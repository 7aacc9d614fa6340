//! What is shown is true.

use crate::support::harness::{PRINTS_SUM, Task, sum_in_c};

#[test]
fn nearly_full_points_look_less_than_full_and_places_show_their_reason() {
    needs!("gcc");
    let task = Task::sum();
    task.write(
        "share.sh",
        "#!/bin/sh\nread share <\"$3\"\ncase $share in 0.*) echo $share ;; *) echo 1 ;; esac\n",
    );
    task.add("[checker]\npath = \"share.sh\"\nprotocol = \"cms\"").run("build").succeeds();
    for (name, share) in [("ann", "1"), ("bob", "0.99999"), ("cy", "0.333334"), ("di", "0.333331")] {
        task.write(&format!("../subs/{name}.c"), sum_in_c(&format!("puts(\"{share}\");")));
    }
    assert_eq!(task.grade("../subs/bob.c")["points"], 99.99);
    task.run("grade ../subs/bob.c").says("99.99 / 100").says("39.99 / 40").says("99.99%");
    task.run("contest ../subs --out ../out").succeeds();
    let rows = "1,ann,100,100\n2,bob,99.99,99.999\n3,cy,33.33,33.3334\n4,di,33.33,33.3331\n";
    assert!(task.read("../out/ranking.csv").ends_with(rows), "{}", task.read("../out/ranking.csv"));
}

#[test]
fn check_points_out_carriage_returns_in_answers() {
    needs!("gcc");
    let task = Task::sum();
    task.run("check").never_says("carriage");
    task.write("sum.c", sum_in_c(r#"printf("%ld\r\n", a + b);"#));
    task.run("check").succeeds().says("carriage returns").says("sum1a");
}

#[test]
fn control_characters_reach_no_spreadsheet_and_no_latex() {
    needs!("gcc");
    let task = Task::sum();
    task.change("id = ", "title = \"a\\u001b[2J\\u007fb\"\nid = ").run("build").succeeds();
    task.write("../subs/\u{1b}[2Ja\tn\u{9b}n.c", sum_in_c(PRINTS_SUM));
    task.run("contest ../subs --out ../out").succeeds();
    task.run("export constants --out ../constants.tex").succeeds();
    for name in ["../out/ranking.csv", "../constants.tex"] {
        assert!(task.read(name).chars().all(|letter| letter == '\n' || !letter.is_control()), "{name}");
    }
}

#[test]
fn commands_that_would_fill_the_memory_are_refused() {
    let long = "x".repeat(30_000);
    let doubling: String = (1..20)
        .map(|level| format!(", v{level} = [\"{}\"]", format!("{{v{}}}", level - 1).repeat(9)))
        .collect();
    for (test, limit) in [
        (format!("{{ run = \"gen {long} {{seed}}\", count = 99000 }}"), "64 MiB"),
        (format!("{{ run = \"gen {{v19}}\", each = {{ v0 = [\"x\"]{doubling} }} }}"), "128 KiB"),
    ] {
        Task::sum().change("\"gen 2 2\"", &test).run("tests").exits(2).says(limit).says("--> package.toml:");
    }
}
