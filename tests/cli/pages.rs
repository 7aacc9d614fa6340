//! The pages that stand alone, in a browser: by keyboard, on a phone and in dark mode.

use serde_json::{Value, json};

use crate::browser::Browser;
use crate::browser::keys::{DOWN, END, ENTER, ESCAPE, LEFT, RIGHT, TAB};
use crate::support::contest::{GRADE, SMALL_ONLY, round};
use crate::support::harness::{PRINTS_SUM, Task, sum_in_c};
use crate::support::statements::{WHOLE, with_statement};

fn address(task: &Task, name: &str) -> String {
    format!("file://{}", task.path(name).display())
}

/// The name that a screen reader says for what has the focus, if the focus can be seen.
fn focused(browser: &Browser) -> Value {
    browser.evaluate(
        "getComputedStyle(document.activeElement).outlineStyle != 'none' && document.activeElement.ariaLabel",
    )
}

#[test]
fn the_authors_pages_are_accessible_and_every_mark_opens_by_keyboard() {
    needs!("gcc", "chromedriver");
    let task = Task::sum();
    task.write("small.c", sum_in_c(SMALL_ONLY)).add("[[solution]]\npath = \"small.c\"");
    task.run("check --html ../audit.html").exits(1);
    let browser = Browser::open(&task, &address(&task, "../audit.html"));
    for (keys, name, shown) in [
        (&[TAB, RIGHT][..], "the test 1a", "gen 2 2"),
        (&[DOWN, RIGHT], "sum.c on sum1b: OK", "olympack run sum.c sum1b"),
        (&[TAB, END], "small.c on sum2b: SKIP", "gen 1000 0"),
        (&[LEFT], "small.c on sum2a: WA", "1100"),
    ] {
        browser.press(keys);
        assert_eq!(focused(&browser), name);
        browser.press(&[ENTER]);
        browser.wait_for("#panel:focus", shown);
        browser.press(&[ESCAPE]);
        assert_eq!([focused(&browser), browser.evaluate("panel.hidden")], [json!(name), json!(true)]);
    }
    browser.press(&[' ']);
    browser.wait_for("#panel", "1100");
    browser.assert_accessible();

    task.run("hunt small.c --seed 1 --for 5m --subtask 2 --html ../finds.html").exits(1);
    task.write("../contest.toml", "format = 1\ncontest = { id = \"day\", tasks = [\"task\", \"absent\"] }\n");
    task.run("-C .. check --html ../round.html").exits(2);
    task.change("points = 40", "pionts = 40").run("check --html ../audit.html").exits(2);
    for (page, words) in
        [("finds", "small.c"), ("round", "olympack -C ../task run small.c"), ("audit", "unknown key pionts")]
    {
        browser.go(&address(&task, &format!("../{page}.html")));
        browser.wait_for("main", words);
        browser.assert_accessible();
    }
}

#[test]
fn a_contests_pages_are_accessible() {
    needs!("gcc", "chromedriver");
    let long_name = "unbroken".repeat(10);
    let task = round(&[
        ("ann.c", r#"printf("%ld\n", a + b + (a == 1 && b != 2));"#),
        (&format!("{long_name}.c"), "puts(\"-1\");"),
        ("cy.c", "no compiler takes this"),
        ("notes.txt", PRINTS_SUM),
    ]);
    task.run(&format!("{GRADE} --hunt 10m --seed 1 --show-inputs --show-messages")).succeeds();
    let browser = Browser::open(&task, &address(&task, "../out/hunt.html"));
    browser.wait_for("main", "as it would be");
    browser.assert_accessible();
    browser.go(&address(&task, "../out/index.html"));
    browser.assert_accessible();
    let pages = browser.evaluate("[...document.querySelectorAll('#ranking a')].map(link => link.href)");
    assert!(pages.as_array().unwrap().len() >= 3);
    for page in pages.as_array().unwrap() {
        browser.go(page.as_str().unwrap());
        browser.assert_accessible();
    }
}

#[test]
fn a_statement_and_a_booklet_are_accessible() {
    needs!("gcc", "chromedriver");
    let (sum, table) =
        (vec!["100"; 30].join(" + "), format!("{}|\n{}|", "|column".repeat(12), "|-".repeat(12)));
    let story = format!(
        "# Sum\n\n${sum}$ [here](https://example.org)\n\n$${sum}$$\n\n{table}\n\n```\n{sum}\n```\n\n"
    );
    let task = with_statement(&format!("{story}{{{{format}}}}\n{WHOLE}"));
    task.write("../contest.toml", "format = 1\ncontest = { id = \"day\", tasks = [\"task\"] }\n");
    task.run("statement --out ../task.html").succeeds();
    task.run("-C .. statement --out ../day.html").succeeds();
    let browser = Browser::open(&task, &address(&task, "../task.html"));
    browser.assert_accessible();
    browser.go(&address(&task, "../day.html"));
    browser.assert_accessible();
}
