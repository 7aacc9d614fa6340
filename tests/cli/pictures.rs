//! Pictures of inputs, in each place that shows them.

use std::process::Command;

use crate::support::harness::Ran;
use crate::support::pictures::of_trees;

#[test]
fn a_statement_sets_the_picture_beside_its_sample() {
    needs!("gcc", "typst", "pdftotext");
    let task = of_trees();
    task.add("[typesetting]\npictures = [\"0\"]").run("statement --out out").succeeds();
    assert!(task.read("out/tre-en.html").contains("data:image/svg+xml"));
    let text = Ran::of(Command::new("pdftotext").arg(task.path("out/tre-en.pdf")).arg("-"))
        .succeeds()
        .says("u v w")
        .stdout;
    assert_eq!(text.matches("777").count(), 2, "{text}");
    task.exchange("export kattis --out ../kattis").succeeds().says("LaTeX shows no SVG");
    task.change("[\"0\"]", "[\"0b\"]")
        .run("statement --out out")
        .exits(2)
        .says("the sample `0b` does not exist");
}
