//! Waivers, and results that are recorded as the declared ones.

use crate::support::audit::strong;
use crate::support::harness::Task;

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
