//! `hunt` and `mutate`.

mod climbing;
mod mutating;
mod saving;
mod searching;
mod shrinking;

use serde_json::{Value, json};

use crate::support::harness::{PRINTS_SUM, sum_in_c};
use crate::support::hunting::{caught, numbers, with_attempt};

#[test]
fn shrinking_keeps_the_verdict() {
    needs!("gcc");
    let task = with_attempt(r#"if (b >= 100) abort(); puts("-1");"#);
    task.change("0 <= b <= 1000", "b == 0 or 100 <= b <= 1000").change("gen 2 2", "gen 2 0");
    task.change("1 2\\n", "3 0\\n");
    let catches = (1..=6).map(|seed| caught(&task, &format!("try.c --seed {seed}")));
    for catch in catches {
        assert_eq!(numbers(&catch), [0, if catch["verdict"] == "RE" { 100 } else { 0 }]);
    }
}

#[test]
fn an_interactive_hunt_shows_the_exchange() {
    needs!("gcc");
    let task = with_attempt(r#"printf("%ld\n", a + b + (b >= 10));"#);
    let interactor = "#!/bin/sh\nread a b < \"$1\"\necho $a $b\nread sum\n[ \"$sum\" = $((a + b)) ]\n";
    task.write("ask.sh", interactor).add("[interactor]\npath = \"ask.sh\"\nprotocol = \"testlib\"");
    task.change("answer = \"3\"\n", "").change("reference = true\n", "");
    let catch = caught(&task, "try.c --seed 1");
    assert_eq!((&catch["input"], &catch["expected"]), (&json!("0 10\n"), &Value::Null));
    let exchange = catch["output"].as_str().unwrap();
    assert!(exchange.contains("0 10") && exchange.contains("11"), "{exchange}");
}

#[test]
fn an_input_that_breaks_the_reference_is_kept() {
    needs!("gcc");
    let task = with_attempt(PRINTS_SUM);
    task.write("sum.c", sum_in_c(&format!("if (a == 0) abort(); {PRINTS_SUM}")));
    task.run("hunt try.c --seed 1 --for 300s").exits(2).says(".olympack/rejected/hunt.in");
    assert!(task.read(".olympack/rejected/hunt.in").starts_with("0 "));
}
