//! Sources as editors save them.

use crate::languages::usual::earns_everywhere;
use crate::support::harness::{PRINTS_SUM, Task, sum_in_c};

fn utf16(text: &str) -> Vec<u8> {
    format!("\u{feff}{}", text.replace('\n', "\r\n")).encode_utf16().flat_map(u16::to_le_bytes).collect()
}

fn earns_all_listed_or_not(task: &Task, name: &str) {
    assert_eq!(task.grade(name)["points"], 100);
    task.add(&format!("[[solution]]\npath = \"{name}\""));
    assert_eq!(task.grade(name)["points"], 100);
}

#[test]
fn a_utf16_python_source_finds_its_helper() {
    needs!("gcc", "python3");
    let task = Task::sum();
    task.write("wide.py", utf16("from helper import add\nprint(add(*map(int, input().split())))\n"));
    task.write("helper.py", utf16("def add(a, b):\n    return a + b\n"));
    earns_all_listed_or_not(&task, "wide.py");
}

#[test]
fn a_utf16_c_source_compiles_with_its_header() {
    needs!("gcc");
    let task = Task::sum();
    task.write("more/wide.c", utf16(&format!("#include \"body.h\"\n{}", sum_in_c("BODY"))));
    task.write("more/body.h", utf16(&format!("#define BODY {PRINTS_SUM}\n")));
    earns_all_listed_or_not(&task, "more/wide.c");
}

#[test]
fn a_comment_in_an_old_code_page_stops_no_compiler() {
    needs!("gcc", "python3", "rustc");
    let rust = "fn main() { let line = std::io::read_to_string(std::io::stdin()).unwrap();\r\
        println!(\"{}\", line.split_whitespace().map(|word| word.parse::<i64>().unwrap()).sum::<i64>()); }\r";
    earns_everywhere("a.rs", [b"// \xbf\xf3\xb3w\r", rust.as_bytes()].concat(), 100);
    let python = "print(sum(map(int, input().split())))\r\n";
    earns_everywhere("a.py", [b"# \xbf\xf3\xb3w\r\n", python.as_bytes()].concat(), 100);
    earns_everywhere(
        "b.py",
        [b"# coding: cp1250\nassert '\xbf' == '\\u017c'\n", python.as_bytes()].concat(),
        100,
    );
}

#[test]
fn outputs_that_are_handed_in_are_read_as_editors_save_them() {
    let task = Task::empty();
    task.write(
        "package.toml",
        r#"format = 1
task = { id = "t", output_only = true }
limits = { time = "1s", memory = "64MiB" }
checker = { builtin = "exact" }
subtask = [{ points = 100, tests = [{ text = "1", answer = "1\n2\n" }] }]
"#,
    );
    for saved in [utf16("1\n2\n"), "\u{feff}1\r\n2\r\n".into()] {
        assert_eq!(task.write("../given/t1a.out", saved).grade("../given")["points"], 100);
    }
}
