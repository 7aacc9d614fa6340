//! What constraints and steps ask of each kind of line, and the types of a state's members.

use crate::support::harness::Task;
use crate::support::statements::{holds, read_page};

const QUERIES: &str = "q\nq lines, one of:\n  '+' x\n  '!' y\n  '?'";

/// `rest` has the other keys of `[input]`.
fn declared(format: &str, rest: &str) -> Task {
    let task = Task::empty();
    let head = "format = 1\ntask.id = 'a'\nlimits = { time = '1s', memory = '64MiB' }";
    task.write("package.toml", format!("{head}\n[input]\nformat = {format:?}\n{rest}\n"));
    task
}

/// The lines of each input have `|` between them.
#[track_caller]
fn judges(task: &Task, valid: &str, invalid: &str) {
    for (lines, status) in [(valid, 0), (invalid, 1)] {
        task.write("a.in", lines.replace('|', "\n") + "\n").run("validate a.in").exits(status);
    }
}

fn with_test(task: &Task, test: &str) -> String {
    task.add(&format!("[[subtask]]\npoints = 1\ntests = [{test}]")).run("generate").succeeds();
    task.read("tests-data/in/a1a.in")
}

#[test]
fn a_line_that_lacks_a_variable_is_asked_nothing_in_either_order() {
    for rule in [
        "min(S) <= y",
        "abs(min(S) - y) <= 5",
        "abs(y - min(S)) <= 5",
        "min(S) > 5 or y > 5",
        "y > 5 or min(S) > 5",
        "max(S) + y not in S",
    ] {
        let bounds = "'1 <= q <= 9', '1 <= x <= 9', '1 <= y <= 9'";
        let rest = format!("constraints = [{bounds}, '{rule}']\nstate.S = 'set'\nsteps.'+'.does = 'S += x'");
        let task = declared(QUERIES, &rest);
        judges(&task, "3|?|+ 4|! 6", "1|! 1");
        assert_eq!(with_test(&task, "'random q=9'").lines().count(), 10, "{rule}");
    }
}

#[test]
fn a_need_of_another_lines_value_is_an_error() {
    for need in ["x <= 3", "y > 0 or x > 0", "x in S"] {
        let rest = format!("state.S = 'set'\nsteps.'+'.does = 'S += x'\nsteps.'!'.needs = '{need}'");
        declared(QUERIES, &rest).run("generate").exits(2).says("a line that starts with `!` has no `x`");
    }
}

#[test]
fn quoted_text_names_lines_as_the_statement_says() {
    let rules = r#"constraints = ['not "1" or x < 5', 'not "2 2" or x > 1']"#;
    let task = declared("q\nq lines, one of:\n  1 x\n  2 1 x\n  2 2 x", rules);
    judges(&task, "2|2 1 1|2 2 5", "1|2 2 1");
    judges(&task, "1|1 4", "1|2 1 5");
    task.write("s.md", "{{constraints}}\n").add("[statement]\nen = 's.md'");
    holds(&read_page(&task, ""), &["starts with 1, or 2 1, then xi<5", "starts with 2 2, then xi>1"]);
}

#[test]
fn only_a_whole_denial_of_an_element_is_said_of_every_index() {
    let rules = r#"constraints = ['not convex(y, x)', 'not distinct(x)', 'not "a"', 'not "b" or not prime(k)',
        'count(not prime(x)) <= 2', 'not region(g, ".S")', 'not balanced(g)']"#;
    let task = declared("n\nn lines: x y\nn lines: g[n]:char\nn lines, one of:\n  'a'\n  'b' k", rules);
    task.write("s.md", "{{constraints}}\n").add("[statement]\nen = 's.md'");
    let text = read_page(&task, "");
    assert_eq!(text.matches("forevery").count(), 1, "{text}");
    assert!(text.contains("balanced))foreveryi"), "{text}");
    holds(&text, &["lines that start with a is exactly 0", "among ., S together form one region"]);
}

#[test]
fn a_vertex_that_a_need_may_pass_over_is_not_bounded_by_it() {
    let rest = "constraints = ['1 <= t <= 99', 'n == 2', '1 <= q <= 2', '0 <= u <= n', '1 <= v <= n']\n\
        state.G = 'graph(n)'\nsteps.'+'.does = 'G += (u, v)'\nsteps.'?'.needs = 'u == 0 or linked(G, u, v)'";
    let format = "t\nt times:\n  n q\n  q lines, one of:\n    '+' u v\n    '?' u v";
    // Of 8 first lines, 2 join the vertices and allow 10 second ones, and the others allow 8.
    assert!(with_test(&declared(format, rest), "{ every = 'q<=2' }").starts_with("76\n"));
    let task = declared(format, &rest.replace("'n == 2'", "'n == 2', 'not \"?\" or u == 0'"));
    assert!(with_test(&task, "'random t=20'").contains("? 0 "));
}

#[test]
fn a_limit_on_a_counter_bounds_what_is_compared_with_it() {
    let rest = "constraints = ['q == 2', 'x == 2', 'c <= 3']\nstate.c = 'counter from 1'\n\
        steps.'+'.does = 'c += x'\nsteps.'!'.needs = '1 <= y <= c'";
    let task = declared(QUERIES, rest);
    with_test(&task, "{ every = 'y>=3 count(\\\"?\\\")==0' }");
    assert_eq!(task.read("tests-data/in/a1a.in"), "2\n+ 2\n! 3\n");
}

#[test]
fn a_literal_takes_the_type_of_a_states_members() {
    let letters =
        "state.S = 'set from \"z\"'\nsteps.c = { needs = 'c in S or \"a\" not in S', does = 'S += c' }";
    judges(&declared("q\nq lines: c:char", letters), "3|b|a|z", "2|a|b");
    let reals = "state.S = 'set from 2'\nsteps.x = { needs = 'x not in S and 3 not in S', does = 'S += x' }";
    let task = declared("q\nq lines: x:real(2)", reals);
    judges(&task, "3|0.02|0.03|1", "1|2");
    judges(&task, "1|3", "2|3|1");
    task.change("3 not in S", "\"a\" in S");
    task.run("generate").exits(2).says("each member is a `real(2)`, and this is a word");
}

#[test]
fn an_odd_length_is_drawn_with_a_character_that_is_no_bracket() {
    for format in ["n\ns:line", "n\ns[n]:char"] {
        let length = if format.ends_with("line") { ", 'len(s) == n'" } else { "" };
        let task = declared(format, &format!("constraints = ['n == 5', 'balanced(s)'{length}]"));
        assert_eq!(with_test(&task, "'random'").len(), "5\n(a b)\n".len());
    }
}

#[test]
fn a_typed_test_keeps_the_spaces_that_end_a_free_line() {
    let task = declared("n\nn lines: s:line\nk u:line\nm", "");
    let input = with_test(&task, r#"{ text = "3  \na  \r\n   \n\n1 \n7 \n  " }"#);
    assert_eq!(input, "3\na  \n   \n\n1 \n7\n");
    assert_eq!(with_test(&declared("s:line", ""), r#"{ text = "  " }"#), "  \n");
}
