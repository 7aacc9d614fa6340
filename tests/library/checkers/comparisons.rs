//! The built-in comparisons.

use crate::support::harness::{Task, verdicts};

/// Each row is an answer, an output and the verdict.
#[track_caller]
fn compares(settings: &str, rows: &[(&str, &str, &str)]) {
    let task = Task::empty();
    let mut tests = String::new();
    for (row, (answer, output, _)) in rows.iter().enumerate() {
        tests += &format!("{{ text = \"{row}\\n\", answer_file = \"{row}.ans\", verbatim = true }},");
        task.write(&format!("{row}.ans"), answer);
        task.write(&format!("../outputs/1{}.out", char::from(b'a' + row as u8)), output);
    }
    let head =
        "format = 1\n[task]\nid = \"cmp\"\noutput_only = true\n[limits]\ntime = \"1s\"\nmemory = \"64MiB\"";
    task.write("package.toml", format!("{head}\n{settings}\n[[subtask]]\npoints = 100\ntests = [{tests}]\n"));
    let expected: Vec<&str> = rows.iter().map(|row| row.2).collect();
    assert_eq!(verdicts(&task.grade("--all-tests ../outputs")), expected.join(" "));
}

#[test]
fn by_default_lines_matter_and_blanks_do_not() {
    compares(
        "",
        &[
            ("1 2\r\n3\r\n", "1 2\n3\n", "OK"),
            ("1 2\n3\n", "1 2\r\n3\r\n", "OK"),
            ("1 2\n", " 1\t2 \n\n\n", "OK"),
            ("1 2\n", "1\n2\n", "WA"),
            ("1\n2\n", "1\n\n2\n", "WA"),
            ("TAK\n", "tak\n", "WA"),
            ("1\n", "01\n", "WA"),
        ],
    );
}

#[test]
fn tokens_ignore_all_white_space() {
    compares(
        "[checker]\nbuiltin = \"tokens\"",
        &[
            ("1 2\n", "\n1\n\n2", "OK"),
            ("1 2\n", "12\n", "WA"),
            ("1 2\n", "1 2 3\n", "WA"),
            ("1 2\n", "", "WA"),
            ("Yes\n", "yes\n", "WA"),
        ],
    );
}

#[test]
fn case_may_be_ignored() {
    compares(
        "[checker]\nbuiltin = \"case-insensitive\"",
        &[("YES no\n", "yEs\nNO", "OK"), ("YES\n", "YESS\n", "WA")],
    );
}

#[test]
fn exact_means_every_byte_but_an_editors_line_ends_in_a_file_that_is_handed_in() {
    compares(
        "[checker]\nbuiltin = \"exact\"",
        &[
            ("a  b\n", "a  b\n", "OK"),
            ("a\n", "a", "WA"),
            ("a\n", "a\r\n", "OK"),
            ("a\n", "a\r", "WA"),
            ("a\n", "a\n\n", "WA"),
        ],
    );
}

#[test]
fn floats_may_differ_by_an_absolute_tolerance() {
    compares(
        "[checker]\nbuiltin = \"floats\"\nabsolute = 1e-3",
        &[
            ("0.3\n", "0.301\n", "OK"),
            ("1000.3\n", "1000.301\n", "OK"),
            ("0.3\n", "0.3011\n", "WA"),
            ("1000000\n", "1000001\n", "WA"),
            ("0\n", "-0.0\n", "OK"),
            ("100\n", "1e2\n", "OK"),
            ("1\n", "nan\n", "WA"),
            ("1\n", "1,0\n", "WA"),
            ("area 1\n", "Area 1\n", "WA"),
        ],
    );
}

#[test]
fn floats_may_differ_by_a_share_of_the_answer() {
    compares(
        "[checker]\nbuiltin = \"floats\"\nrelative = 1e-3\nignore_case = true",
        &[
            ("-1000000\n", "-1001000\n", "OK"),
            ("1000000\n", "1001001\n", "WA"),
            ("0\n", "0.0001\n", "WA"),
            ("1e-20\n", "2e-20\n", "WA"),
            ("1e300\n", "inf\n", "WA"),
            ("1e300\n", "1e999\n", "WA"),
            ("area 1\n", "Area 1\n", "OK"),
        ],
    );
    compares("[checker]\nbuiltin = \"floats\"\ntolerance = 1e-3", &[("0 1000\n", "0.001 1001\n", "OK")]);
}
