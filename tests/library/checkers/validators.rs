//! The author's validators.

use crate::support::checkers::validators::validated;

#[test]
fn each_protocol_tells_the_validator_the_subtask() {
    for (protocol, is_first, valid, invalid) in [
        ("", "[ $1 = 1 ]", 0, 1),
        ("testlib", "[ \"$*\" = '--group 1' ]", 0, 3),
        ("sinol", "[ $1 = dbl1a.in ]", 0, 1),
        ("cms", "[ $2 = 1 ] && read again <$1 && [ $again = $n ]", 0, 1),
        ("kattis", "[ \"$1\" = small ]", 42, 0),
    ] {
        let refuses = |reason: &str| format!("then echo {reason} >&2; exit {invalid}; fi");
        let body = format!(
            "if [ $n = 13 ]; {}\nif {is_first} && [ $n -gt 9 ]; {}\nexit {valid}",
            refuses("unlucky"),
            refuses("too large")
        );
        let task = validated(protocol, &body);
        if protocol == "kattis" {
            task.change("points = 40", "points = 40\nvalidator_args = \"small\"");
        }
        task.write("13.in", "13\n").write("20.in", "20\n").run("validate").succeeds();
        task.run("validate 13.in").exits(1).says("unlucky");
        task.run("validate 20.in --subtask 2").succeeds();
        task.run("validate 20.in --subtask 1").exits(1).says("too large");
        task.change("\"3\\n\"", "\"30\\n\"").run("validate").exits(1).says("dbl1a").says("too large");
    }
}

#[test]
fn a_validator_decides_which_tests_a_subtask_holds() {
    let task = validated("", "[ $1 != 1 ] || [ $n -le 9 ]");
    task.change("include = []\n", "").change("include = []\n", "");
    let points = |wrong_on: u32| {
        task.write("../try.sh", super::printing(&format!("$((n == {wrong_on} ? 0 : 2 * n))")));
        task.grade("../try.sh")["points"].clone()
    };
    assert_eq!([points(3), points(50)], [0, 40]);
}

#[test]
fn check_holds_invalid_inputs_to_the_declaration_and_the_validator() {
    let task = validated("", "[ $n != 13 ]");
    task.write("large.in", "101\n").write("unlucky.in", "13\n").write("untidy.in", "5 \r\n");
    task.change("[input]", "[input]\ninvalid = [\"large.in\", \"unlucky.in\", \"untidy.in\"]");
    task.run("check").succeeds();
    task.write("large.in", "100\n").run("check").exits(1).says("large.in is listed as invalid");
    std::fs::remove_file(task.path("large.in")).unwrap();
    task.run("check").exits(2).says("large.in");
}
