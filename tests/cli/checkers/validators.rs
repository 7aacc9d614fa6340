//! The author's validators.

use crate::support::checkers::validators::validated;

#[test]
fn an_abort_refuses_but_a_crash_or_a_hang_is_an_error() {
    validated("", "kill -ABRT $$").run("validate").exits(1).says("invalid");
    validated("", "kill -SEGV $$").run("validate").exits(2).says("the validator valid.sh").says("SIGSEGV");
    let spinning = validated("", "while :; do :; done");
    spinning.add("[limits.tools]\ntime = \"200ms\"").run("validate").exits(2).says("[limits.tools]");
}
