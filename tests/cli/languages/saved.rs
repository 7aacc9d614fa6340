//! Sources as editors save them.

use crate::harness::{PRINTS_SUM, Task, sum_in_c};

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
