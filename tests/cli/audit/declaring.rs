//! Waivers, and results that are recorded as the declared ones.

use crate::support::audit::{messages, strong};
use crate::support::harness::{PRINTS_SUM, sum_in_c};

#[test]
fn a_waiver_lets_a_strict_check_pass_until_it_is_of_no_use() {
    needs!("gcc");
    let task = strong();
    task.change("gen 10 1000", "gen 9 1000");
    task.add("[[waive]]\nkind = \"bound\"\nabout = \"a <= 1\"\nreason = \"10 is unlucky\"");
    task.run("check --strict")
        .exits(1)
        .says("the waiver of `bound` about `a <= 1` matches no warning")
        .says("2 warnings");
    task.change("about = \"a <= 1\"", "about = \"a <= 10\"");
    task.run("check --strict").succeeds().says("1 warning waived [bound]: 10 is unlucky").says("0 warnings");
    let finding = task.run("check --json").json()["findings"][0].take();
    assert_eq!([&finding["level"], &finding["waived"]], ["note", "10 is unlucky"]);
    // A part of the check may not come to the warning.
    task.run("check --strict --subtask 2").succeeds();
    task.change("gen 9 1000", "gen 10 1000");
    assert_eq!(messages(&task.run("check --strict --json").exits(1).json(), "waiver").len(), 1);
}

#[test]
fn a_waiver_names_what_a_warning_is_about_by_its_fields() {
    needs!("gcc");
    let task = strong();
    task.change("gen 10 1000", "gen 9 1000");
    let subjects = task.run("check --json").json()["findings"][0]["subjects"].take();
    assert_eq!(subjects, serde_json::json!({ "subtask": ["1"], "bound": ["a <= 10"] }));
    task.add("[[waive]]\nkind = \"bound\"\nbound = \"a<=10\"\nsubtask = 2\nreason = \"10 is unlucky\"");
    task.run("check --strict").exits(1).says("with `subtask = 2` with `bound = a<=10` matches no warning");
    task.change("subtask = 2\nreason", "subtask = 1\nreason").run("check --strict").succeeds();
    // A bound is matched whole, unlike the words of `about`.
    task.change("a<=10", "a<=1").run("check --strict").exits(1).says("matches no warning");

    let task = strong();
    task.change("\"gen 0 0\"", "\"gen 0 0\", \"gen 0 00\"")
        .write("gen.sh", "#!/bin/sh\necho $(($1)) $(($2))\n");
    task.add("[[waive]]\nkind = \"duplicate\"\ntest = \"1*\"\nreason = \"x\"")
        .run("check --strict")
        .succeeds();
    task.change("\"1*\"", "\"sum1*\"").run("check --strict").succeeds();
    task.change("\"sum1*\"", "\"2*\"").run("check --strict").exits(1).says("has the same input");
}

#[test]
fn recording_declares_what_was_seen_and_keeps_every_comment() {
    needs!("gcc");
    let task = strong();
    task.write("new.c", sum_in_c(&format!("if (a == 1000) abort(); {PRINTS_SUM}")))
        .write("mended.c", sum_in_c(PRINTS_SUM));
    task.change(
        "passes = [1]",
        "# why\npasses = [\n  2, # the large ones\n] # for now\nfails_with = [\"TLE\"] # surely",
    );
    task.add("[[solution]]\npath = \"new.c\" # fresh\n\n[[solution]]\npath = \"mended.c\"\npoints = [0, 40]");
    let before = task.read("package.toml");
    task.run("check").exits(1);
    assert_eq!(task.read("package.toml"), before);
    task.run("check --record --fresh")
        .succeeds()
        .never_says("reused")
        .says("recorded for new.c: passes = [\"small\"], fails_with = [\"RE\"]");
    let after = task.read("package.toml");
    let (kept, changed) = after.split_once("# why").unwrap();
    assert!(before.starts_with(kept));
    assert_eq!(
        changed,
        "\npasses = [\"small\" # the large ones\n] # for now\nfails_with = [\"WA\"] # surely\n\n[[solution]]\npath = \"new.c\" # fresh\n\
         passes = [\"small\"]\nfails_with = [\"RE\"]\n\n[[solution]]\npath = \"mended.c\"\npoints = 100\n"
    );
    task.run("check --record").succeeds().never_says("recorded");
}
