//! `--save`, for each way of writing a subtask's tests.

use super::{caught, with_attempt};
use crate::harness::{SUM, Task};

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
fn a_long_input_gets_a_file() {
    needs!("gcc");
    // Only the typed test with one value changed fails, so no command makes such an input.
    let digits: Vec<String> = (0..100).map(|place| (place * place % 7).to_string()).collect();
    let fails = "i == 99 && v[3] == 2 && v[20] == 1 && v[41] == 1 && v[52] == 2 && v[75] == 4 && v[80] == 2 && v[96] == 4 && v[90] == 1 && v[0] + v[7] + v[14] + v[21] + v[28] > 0";
    let task = super::shrinking::declaring("a[100]", r#""0 <= a <= 9""#, "", fails);
    task.change("'random  --seed 1'", &format!("{{ text = \"{}\" }}", digits.join(" ")));
    let catch = caught(&task, "try.c --seed 1 --save");
    let file = task.path("tests-data/manual").read_dir().unwrap().next().unwrap().unwrap().file_name();
    let name = format!("tests-data/manual/{}", file.display());
    assert_eq!(catch["input"], task.read(&name));
    assert!(task.read("package.toml").contains(&format!("{{ file = \"{name}\" }}")));
    task.run("build").succeeds();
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
        task.write("package.toml", form(&format!("# żółw\n{}", crate::harness::SUM)));
        task.write("wrong.sh", "#!/bin/sh\nread a b\necho $((a == 0 ? 5000 : a + b))\n");
        task.run("hunt wrong.sh --seed 1 --for 5m --save").exits(1).says("added to package.toml");
        std::fs::read(task.path("package.toml")).unwrap()
    };
    let plain = String::from_utf8(saved_in(&|text| text.into())).unwrap();
    for form in forms {
        assert_eq!(saved_in(form), form(&plain));
    }
}
