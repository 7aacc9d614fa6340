//! Pictures of inputs, in each place that shows them.

use crate::support::harness::Task;
use crate::support::pictures::of_trees;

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
