//! Pictures of inputs, in each place that shows them.

use std::process::Command;

use crate::harness::{Ran, Task};

fn of_trees() -> Task {
    let task = Task::empty();
    task.write(
        "package.toml",
        r#"format = 1
task.id = "tre"
limits = { time = "5s", memory = "64MiB" }
input = { format = "n\nn - 1 lines: u v w", constraints = ["2 <= n <= 1000", "tree(n, u, v)", "1 <= w <= 999"] }
statement.en = "en.md"
sample = [{ text = "3\n1 2 777\n1 3 5\n" }]
subtask = [{ points = 100, tests = ["random n=max"] }]
solution = [{ path = "size.c", reference = true }]
"#,
    );
    let printing = |value| {
        format!(
            "#include <stdio.h>\nint main() {{ int n; scanf(\"%d\", &n); printf(\"%d\\n\", {value}); }}\n"
        )
    };
    task.write("size.c", printing("n"))
        .write("wrong.c", printing("n + (n == 4)"))
        .write("en.md", "# Tree\n\n{{samples}}\n");
    task
}

#[test]
fn a_test_is_drawn_but_never_over_a_users_file() {
    needs!("gcc");
    let task = of_trees();
    task.run("tests 0 --svg one.svg").succeeds();
    assert!(task.read("one.svg").contains(">777</text>"));
    task.run("tests 1a --svg one.svg").succeeds();
    assert!(task.read("one.svg").contains("1000 vertices, 999 edges; a tree"));
    task.run("tests 0 --svg one.png").exits(2).says("name a file that ends in .svg");
    task.write("mine.svg", "<svg/>").run("tests 0 --svg mine.svg").exits(2).says("olympack did not write it");
    task.run("tests --svg all.svg").exits(2).says("a picture is of one test, and 2 are chosen");
    Task::sum().run("tests 1a --svg one.svg").exits(2).says("sum1a holds nothing to draw");
}

#[test]
fn a_hunts_find_comes_with_its_picture() {
    needs!("gcc");
    let task = of_trees();
    let found =
        task.run("hunt wrong.c --seed 1 --for 5m --json --html finds.html").exits(1).result()["found"][0]
            .take();
    let picture = std::fs::read_to_string(found["picture"].as_str().unwrap()).unwrap();
    assert_eq!(picture.matches("<circle").count(), 4);
    assert!(task.read("finds.html").contains("<img class=\"picture\""));
    task.run("hunt wrong.c --seed 1 --for 5m").exits(1).says("the input is drawn in .olympack/shown/hunt-");
}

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
