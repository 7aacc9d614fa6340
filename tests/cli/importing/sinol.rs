//! Groups that only ingen knows, compiler arguments, limits, and an interactor's exit with 141.

use crate::binary::HOLDS_20_MIB;
use crate::support::harness::{PRINTS_SUM, sum_in_c, verdicts};
use crate::support::importing::{imported, original, points};

#[test]
fn ingen_tells_the_groups_from_inside_the_sandbox() {
    needs!("gcc");
    let task =
        original(&[("config.yml", "extra_compilation_args: {c: -DZERO=0}\n"), ("in/add1a.in", "2 2\n")]);
    let ingen = format!(
        "#include <stdio.h>\nint main(void) {{ fopen({:?}, \"w\");\n\
         fputs(\"70 5\\n\", fopen(\"add2a.in\", \"w\")); fputs(\"80 5\\n\", fopen(\"add3a.in\", \"w\")); }}\n",
        task.path("../escaped")
    );
    task.write("../original/prog/addingen.c", ingen)
        .write("../original/prog/add.c", sum_in_c(r#"printf("%ld\n", a + b + ZERO);"#));
    task.exchange("import ../original .").succeeds().says("3 subtasks");
    assert!(!task.has("../escaped"));
    assert_eq!(points(&task), [100, 33, 67]);
}

#[test]
fn a_test_has_its_own_limit_and_the_statement_gives_the_memory() {
    needs!("gcc");
    let task = imported(&[
        ("config.yml", "time_limit: 5000\nmemory_limits: {1b: 8000}\n"),
        ("doc/addzad.tex", "% \\RAM{1}\n\\title{Sums}\n\\RAM{256}\n"),
        ("in/add1a.in", "2 2\n"),
        ("in/add1b.in", "3 2\n"),
        ("prog/add.c", &sum_in_c(PRINTS_SUM)),
    ]);
    assert!(
        ["memory = \"264000KiB\"", "title = \"Sums\""]
            .iter()
            .all(|line| task.read("package.toml").contains(line))
    );
    let body = format!("{HOLDS_20_MIB} {PRINTS_SUM}");
    assert_eq!(verdicts(&task.write("../big.c", sum_in_c(&body)).grade("../big.c")), "OK MLE");
}

#[test]
fn an_interactors_exit_with_141_is_a_wrong_answer() {
    needs!("gcc");
    let task = imported(&[("in/add1a.in", "2 2\n"), ("prog/addsoc.c", "int main(void) { return 141; }\n")]);
    assert_eq!(verdicts(&task.write("../s.c", "int main(void) {}\n").grade("../s.c")), "WA");
}
