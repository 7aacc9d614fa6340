//! A test's own limits and arguments, single included tests, further validators, and the scorer.

use crate::support::harness::{Task, sum_in_c, verdicts};

/// Accepts an output that is off by at most its last argument.
const NEAR: &str = "#!/bin/sh\nread got <$2; read want <$3; for most; do :; done\n\
    [ $# = 4 ] || most=0; [ $((got - want)) -le $most ] && echo OK\n";

fn off_by_one(task: &Task) -> serde_json::Value {
    task.write("../near.c", sum_in_c(r#"printf("%ld\n", a + b + 1);"#)).grade("--all-tests ../near.c")
}

#[test]
fn a_tests_own_arguments_hold_wherever_it_is_held() {
    needs!("gcc");
    let task = Task::sum();
    task.add("[checker]\npath = \"near.sh\"\nprotocol = \"sinol\"").write("near.sh", NEAR);
    task.change("answer = \"3\"", "answer = \"3\"\nchecker_args = [\"1\"]")
        .change("points = 40", "points = 40\nchecker_args = [\"1\"]")
        .change("\"gen 500 600\"", "{ run = \"gen 500 600\", checker_args = [\"5\"] }");
    assert_eq!(verdicts(&off_by_one(&task)), "OK OK OK OK WA");
    task.change("\"gen 2 2\"", "{ run = \"gen 2 2\", checker_args = [] }");
    assert_eq!(off_by_one(&task)["points"], 0);
}

#[test]
fn a_subtask_includes_single_tests_by_file_or_command() {
    needs!("gcc");
    let task = Task::sum();
    task.change("points = 60", "points = 60\ninclude = []\ninclude_tests = [\"gen 10 700\"]");
    let fails_on = |a: u32| {
        task.write("../s.c", sum_in_c(&format!(r#"printf("%ld\n", a + b + (a == {a}));"#))).grade("../s.c")["points"].take()
    };
    assert_eq!([fails_on(2), fails_on(10)], [60, 0]);
    task.change("[\"gen 10 700\"]", "[\"gen 10 7\"]")
        .run("build")
        .exits(2)
        .says("no test comes from `gen 10 7`");
}

#[test]
fn an_extra_validator_sees_only_its_subtasks_and_their_included_tests() {
    needs!("gcc");
    let task = Task::sum();
    task.write("most.sh", "#!/bin/sh\nread a b <$1; [ $b -le $2 ]\n")
        .add("[[extra_validator]]\npath = \"most.sh\"\nargs = [\"{input}\", \"2\"]\nsubtasks = [\"samples\"]")
        .run("build")
        .succeeds();
    task.change("[\"samples\"]", "[\"small\"]")
        .run("build")
        .exits(1)
        .says("sum1b is invalid for subtask 1")
        .never_says("sum2a");
}

#[test]
fn a_generator_has_its_header_and_footer() {
    let task = Task::empty();
    let manifest = "format = 1\ntask.id = \"t\"\nlimits = { time = \"1s\", memory = \"64MiB\" }\n\
        generators.gen = { path = \"gen.sh\", header = \"top\", footer = \"end\" }\n\
        subtask = [{ points = 1, tests = [{ run = \"gen\", answer = 1 }] }]";
    task.write("package.toml", manifest).write("gen.sh", "#!/bin/sh\necho 5\n").write("end", "end\n");
    for top in ["one\n", "two\n"] {
        task.write("top", top).run("build").succeeds();
        assert_eq!(task.read("tests-data/in/t1a.in"), format!("{top}5\nend\n"));
    }
}

#[test]
fn a_scorer_that_gives_no_points_is_the_packages_fault() {
    needs!("gcc");
    let task = Task::sum();
    task.add("[checker]\npath = \"check.sh\"\nprotocol = \"kattis\"\n[scorer]\npath = \"score.sh\"")
        .change("points = 40", "points = 40\nscorer_args = [\"4\"]")
        .write("check.sh", "#!/bin/sh\necho 60 >$3/score.txt; exit 42\n")
        .write("score.sh", "#!/bin/sh\nread verdict score; echo $verdict $((score / $1))\n");
    assert_eq!(task.grade("sum.c")["points"], 75);
    task.write("score.sh", "#!/bin/sh\necho fine\n").run("grade sum.c").exits(2).says("the scorer score.sh");
}
