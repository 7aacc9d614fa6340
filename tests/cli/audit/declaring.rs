//! Waivers, and results that are recorded as the declared ones.

use super::{messages, strong};
use crate::harness::{PRINTS_SUM, Task, sum_in_c};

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
fn a_waiver_needs_a_reason_and_a_kind_that_is_a_warning() {
    for (waiver, words) in [
        ("kind = \"bounds\"\nreason = \"x\"", "did you mean `bound`?"),
        ("kind = \"bound\"", "the key `reason` is missing"),
        ("kind = \"bound\"\nreason = \" \"", "a waiver needs a reason"),
        ("kind = \"solution\"\nreason = \"x\"", "`solution` cannot be waived"),
    ] {
        Task::sum().add(&format!("[[waive]]\n{waiver}")).run("check").exits(2).says(words);
    }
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

#[test]
fn recording_takes_partial_points_and_never_excuses_the_reference() {
    needs!("gcc");
    let task = strong();
    task.write(
        "check.sh",
        "#!/bin/sh\nif cmp -s $2 $3; then echo 1.0; else echo 0.33333; fi\necho seen >&2\n",
    );
    task.add("[checker]\npath = \"check.sh\"\nprotocol = \"cms\"").change("passes = [1]", "");
    task.run("check --record")
        .says("recorded for small.c: earns.2 = [19.99, 20.0], passes = [\"small\"]")
        .never_says("NOT AS DECLARED");
    task.change("\"gen 0 0\"", "{ text = \"0 0\\n\", answer = \"1\" }");
    task.run("check --record").exits(1).never_says("recorded for sum.c");
}
