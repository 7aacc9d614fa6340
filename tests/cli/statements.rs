//! `statement`: what its outputs say, and what is refused.

mod carrying;
mod findings;
mod layout;
mod pdf;

use crate::support::harness::Task;
use crate::support::statements::{holds, read_page, with_statement};

#[test]
fn a_large_sample_is_named_and_an_interaction_is_a_real_one() {
    needs!("gcc", "g++");
    let task = with_statement("{{samples}}\n");
    task.write("long.sh", "#!/bin/sh\nseq 500\n")
        .change("\"sum.c\"", "\"long.sh\"")
        .change("answer = \"3\"", "");
    holds(&read_page(&task, ""), &["1 2 The output is the attached file sum0.out"]);
    holds(&read_page(&Task::new("--kind interactive"), ""), &["Your program writes 10 ? 5 > ? 8 <"]);
}
