//! `--save`, for each way of writing a subtask's tests.

use crate::support::harness::{SUM, Task};
use crate::support::hunting::{caught, with_attempt};

const WRONG_AT_ZERO: &str = r#"printf("%ld\n", a + b + (a == 0));"#;
const TESTS: &str = "tests = [\"gen 2 2\", \"gen 10 700\"]\n";

#[test]
fn it_changes_nothing_else_in_the_file() {
    needs!("gcc");
    let task = with_attempt(WRONG_AT_ZERO);
    // Each is the text before the new test, the new test with NEW for its entry, and the text after.
    for (before, new, after) in [
        ("points = 40\ntests = [\"gen 2 2\"", ", NEW", "] # why\n"),
        ("points = 40\ntests = [\n  # first\n  \"gen 2 2\", # why\n", "  NEW,\n", "]\n"),
        ("points = 40\ntests = [\n\t\"gen 2 2\",\n\t# \"gen 3 3\",\n", "\tNEW,\n", "]\n"),
        ("points = 40\ntests = [\n  \"gen 2 2\"", ",\n  NEW,", "\n]\n"),
        ("points = 40\ntests = [\n  \"gen 2 2\"", ",\n  NEW", "]\n"),
        ("[[subtask.group]] # why\npoints = 40\ntests = [\"gen 2 2\"", ", NEW", "]\n"),
        ("group = [{ points = 40, tests = [\"gen 2 2\"", ", NEW", "] }]\n"),
        (
            "points = 40\n\n[[subtask.tests]] # why\nrun = \"gen 2 2\"\n",
            "\n[[subtask.tests]]\ntext = \"0 0\\n\"\n",
            "",
        ),
    ] {
        for (mark, line_end) in [("", "\n"), ("\u{feff}", "\r\n")] {
            let manifest = |new: &str| {
                let tests = format!("{before}{}{after}", new.replace("NEW", r#"{ text = "0 0\n" }"#));
                format!("{mark}# top\n{}# end\n", SUM.replacen("points = 40\n", "", 1).replace(TESTS, &tests))
                    .replace('\n', line_end)
            };
            caught(task.write("package.toml", manifest("")), "try.c --subtask 1 --seed 1 --save");
            assert_eq!(task.read("package.toml"), manifest(new));
        }
    }
}

#[test]
fn a_saved_test_stops_the_program_and_is_saved_once() {
    needs!("gcc");
    let task = with_attempt(WRONG_AT_ZERO);
    assert_eq!(task.grade("try.c")["points"], 100);
    task.run("hunt try.c --subtask 1 --seed 1 --save").exits(1).says("added to package.toml");
    task.run("build").succeeds();
    assert_eq!(task.grade("try.c")["points"], 0);
    let manifest = task.read("package.toml");
    task.run("hunt try.c --subtask 1 --seed 1 --save").exits(1).never_says("added to");
    assert_eq!(task.read("package.toml"), manifest);
}

#[test]
fn saving_keeps_the_manifests_encoding_and_line_ends() {
    needs!("gcc");
    let utf16 = |text: &str, unit: fn(u16) -> [u8; 2]| {
        format!("\u{feff}{text}").encode_utf16().flat_map(unit).collect()
    };
    type Form<'a> = &'a dyn Fn(&str) -> Vec<u8>;
    let forms: [Form; 4] = [
        &|text| text.replace('\n', "\r").into_bytes(),
        &|text| format!("\u{feff}{}", text.replace('\n', "\r\n")).into_bytes(),
        &|text| utf16(&text.replace('\n', "\r\n"), u16::to_le_bytes),
        &|text| utf16(text, u16::to_be_bytes),
    ];
    let saved_in = |form: Form| {
        let task = Task::sum();
        task.write("package.toml", form(&format!("# żółw\n{}", crate::support::harness::SUM)));
        task.write("wrong.sh", "#!/bin/sh\nread a b\necho $((a == 0 ? 5000 : a + b))\n");
        task.run("hunt wrong.sh --seed 1 --for 5m --save").exits(1).says("added to package.toml");
        std::fs::read(task.path("package.toml")).unwrap()
    };
    let plain = String::from_utf8(saved_in(&|text| text.into())).unwrap();
    for form in forms {
        assert_eq!(saved_in(form), form(&plain));
    }
}
