//! The audit in a browser, live and as one file.

use crate::browser::{Browser, request};
use crate::support::harness::{Task, sum_in_c};
use crate::watching::{WRONG_IF_LARGE, Watching, save, with_two_solutions};

const WRONG_CELL: &str = "tr[data-name='other.c'] i.WA";

fn address(watching: &mut Watching) -> String {
    watching.until("http://127.0.0.1:").trim().to_owned()
}

#[test]
fn only_the_printed_address_is_served_and_only_for_reading() {
    needs!("gcc");
    let task = Task::sum();
    let mut watching = Watching::start(&task, "watch --port 0");
    let address = address(&mut watching);
    let (port, path) = address["http://127.0.0.1:".len()..].split_once('/').unwrap();
    let (port, own): (u16, String) = (port.parse().unwrap(), format!("127.0.0.1:{port}"));
    watching.until("check passed");
    crate::binary::wait_until("the page has it", || {
        request(port, &own, &format!("GET /{path}test/0/3"), "").1.contains("500 600")
    });
    for (host, line, status) in [
        ("localhost:8000", format!("GET /{path}"), 200),
        ("example.invalid", format!("GET /{path}test/0/3"), 403),
        ("localhost.example.invalid", format!("GET /{path}"), 403),
        (&own, "GET /".to_owned(), 403),
        (&own, format!("GET /{}/test/0/3", "0".repeat(32)), 403),
        (&own, format!("POST /{path}audit"), 405),
        (&own, format!("GET /{path}../package.toml"), 404),
        (&own, format!("GET /{path}test/0/99"), 404),
        (&own, format!("GET /{path}run/7/0/0"), 404),
    ] {
        let (answered, body) = request(port, host, &line, "");
        assert!(answered == status && !body.contains("500 600"), "{host} {line}: {answered} {body}");
    }
    task.run(&format!("watch --port {port}")).exits(2).says("`--port 0` picks a free one");
}

fn see_the_wrong_run(browser: &Browser) {
    browser.click(WRONG_CELL);
    browser.wait_for("#command", "olympack run other.c sum2b");
    browser.wait_for("#run .answer mark", "1000");
    browser.wait_for("#run .sides > div:last-child mark", "400");
    browser.wait_for("#run", "<u>note</u>");
    browser.wait_for("#test", "gen 1000 0");
    assert_eq!(browser.evaluate("document.querySelectorAll('u').length"), 0);
}

#[test]
fn the_live_page_follows_a_solution_a_statement_and_an_error() {
    needs!("gcc", "chromedriver");
    let task = with_two_solutions();
    task.write("en.md", "# Sum\n\nAdd them.\n").add("[statement]\nen = \"en.md\"");
    let mut watching = Watching::start(&task, "watch --port 0");
    let browser = Browser::open(&task, &address(&mut watching));
    browser.wait_for("#audit", "check passed");
    save(&task, "other.c", &sum_in_c(WRONG_IF_LARGE));
    browser.wait_for("#audit", "NOT AS DECLARED");
    see_the_wrong_run(&browser);

    browser.resize(500);
    assert_eq!(
        browser.evaluate("document.documentElement.scrollWidth <= innerWidth && innerWidth <= 500"),
        true
    );

    browser.click("#tabs button:last-child");
    browser.wait_for("iframe", "Add them.");
    save(&task, "en.md", "# Sum\n\nAdd {{2 * 21}} of them. {{nope}}\n");
    browser.wait_for("iframe", "Add 42 of them.");
    browser.wait_for("#statements", "unknown placeholder nope");
    task.change("points = 40", "pionts = 40");
    browser.wait_for("#status", "unknown key pionts");
}

#[test]
fn the_written_page_opens_the_same_runs_and_text_stays_text() {
    needs!("gcc", "chromedriver");
    let task = with_two_solutions();
    task.change("id = \"sum\"", "id = \"sum\"\ntitle = \"</title><u>Sum</u>\"")
        .write("other.c", sum_in_c(WRONG_IF_LARGE));
    task.write("\"><u>`.c", sum_in_c(r#"puts("</template><u>x</u>");"#))
        .add("[[solution]]\npath = '\"><u>`.c'");
    task.run("check --all-tests --html ../audit.html").exits(1);
    let browser = Browser::open(&task, &format!("file://{}", task.path("../audit.html").display()));
    browser.wait_for("h1", "</title><u>Sum</u>");
    browser.wait_for(".matrix", "2b");
    assert_eq!(browser.evaluate("document.querySelectorAll('.matrix i, circle').length"), 30);
    see_the_wrong_run(&browser);
    browser.click("tr:last-child i.WA");
    browser.wait_for("#run", "</template><u>x</u>");
    browser.wait_for("#command", "olympack run '\"><u>`.c' sum0");
    assert_eq!(
        browser.evaluate(
            "document.querySelectorAll('u').length + performance.getEntriesByType('resource').length"
        ),
        0
    );
}
