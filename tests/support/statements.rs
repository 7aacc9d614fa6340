//! What both sets of tests use for the topic `statements`.

use crate::support::harness::Task;

pub const DOT: &str = r#"<svg xmlns="http://www.w3.org/2000/svg" width="9" height="9"><circle r="9"/></svg>"#;

/// All that a statement must have.
pub const WHOLE: &str = "{{limits}}\n{{constraints}}\n{{subtasks}}\n{{samples}}\n";

pub fn with_statement(markdown: &str) -> Task {
    let task = Task::sum();
    task.change("a <= 1000", "a <= N")
        .add("[constants]\nN = 300_000\nA_B = 2e6\n\n[statement]\nen = \"text/en.md\"");
    task.write("text/en.md", markdown);
    task
}

/// The page as a reader sees it, with no markup and no spaces.
pub fn read_page(task: &Task, options: &str) -> String {
    task.run(&format!("statement --out ../page.html {options}")).succeeds();
    let page = task.read("../page.html");
    let text = regex::Regex::new(r"<[^>]*>|\s|&nbsp;")
        .unwrap()
        .replace_all(page.split_once("</style>").unwrap().1, "");
    text.replace("&lt;", "<").replace("&gt;", ">").replace(['\u{2061}', '\u{2062}'], "")
}

#[track_caller]
pub fn holds(text: &str, parts: &[&str]) {
    for part in parts {
        assert!(text.contains(&part.replace(' ', "")), "no {part:?} in {text}");
    }
}

/// A black square.
pub fn png(side: u32) -> Vec<u8> {
    let mut bytes = Vec::new();
    let mut writer = png::Encoder::new(&mut bytes, side, side).write_header().unwrap();
    writer.write_image_data(&vec![0; (side * side) as usize]).unwrap();
    writer.finish().unwrap();
    bytes
}
