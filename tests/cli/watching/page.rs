//! The audit in a browser, live and as one file.

use rustix::process::{Pid, Signal, kill_process};
use serde_json::json;

use crate::binary::wait_until;
use crate::browser::{Browser, keys, request};
use crate::support::harness::{PRINTS_SUM, Task, sum_in_c};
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
    wait_until("the page has it", || {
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
    task.write("en.md", "# Sum\n\nAdd them.\n\n{{samples}}\n").add("[statement]\nen = \"en.md\"");
    let mut watching = Watching::start(&task, "watch --port 0");
    let address = address(&mut watching);
    let browser = Browser::open(&task, &address);
    browser.wait_for("#status", "up to date");
    save(&task, "other.c", &sum_in_c(WRONG_IF_LARGE));
    browser.wait_for("#audit", "NOT AS DECLARED");
    see_the_wrong_run(&browser);

    browser.assert_accessible();

    browser.click("#tabs button:last-child");
    browser.wait_for("iframe", "Add them.");
    save(&task, "en.md", "# Sum\n\nAdd {{2 * 21}} of them. {{nope}}\n");
    browser.wait_for("iframe", "Add 42 of them.");
    browser.wait_for("#statements", "unknown placeholder nope");

    // The link leads to the server of this test.
    let links = format!("[away]({address}state) [beside](notes.pdf) [above](#top)");
    save(&task, "en.md", &format!("# Sum\n\n{links}\n\n{}", "More.\n\n".repeat(100)));
    browser.wait_for("iframe", "away beside above");
    let frame = "document.querySelector('iframe').contentDocument";
    wait_until("the frame has loaded", || {
        browser.evaluate(&format!("{frame}.querySelector('[target]') != null")) == true
    });
    browser.evaluate(&format!("[...{frame}.querySelectorAll('a')].slice(1).forEach(link => link.click())"));
    browser.evaluate(&format!("{frame}.querySelector('a').focus()"));
    browser.press(&[keys::ENTER]);
    wait_until("the link opens in a new tab", || {
        browser.devtools("Target.getTargets", json!({})).to_string().contains(&format!("{address}state"))
    });
    browser.devtools("Page.bringToFront", json!({}));
    browser.wait_for("iframe", "away beside above");

    browser.evaluate("scrollTo(0, 2000)");
    task.change("points = 40", "pionts = 40");
    browser.wait_for("#status", "unknown key pionts");
    browser.wait_for("#statements", "This is an earlier text");
    let is_in_view = "scrollY > 1000 && document.querySelector('#status').getBoundingClientRect().top >= 0";
    assert_eq!(browser.evaluate(is_in_view), true);
    browser.assert_accessible();
}

fn says_passed(browser: &Browser) -> bool {
    let text = browser.evaluate("document.title + document.body.innerText");
    ["passed", "up to date"].iter().any(|words| text.as_str().unwrap().contains(words))
}

#[test]
fn the_live_page_never_says_passed_while_it_does_not_know() {
    needs!("gcc", "chromedriver");
    let task = with_two_solutions();
    task.change("time = \"1s\"", "time = \"600s\"");
    let mut watching = Watching::start(&task, "watch --port 0");
    let browser = Browser::open(&task, &address(&mut watching));
    wait_until("it has passed", || says_passed(&browser));

    save(&task, "other.c", &sum_in_c("sleep(300);"));
    browser.wait_for("#status", "saved other.c");
    browser.wait_for("#audit", "These results are from an earlier check");
    assert!(!says_passed(&browser));
    save(&task, "other.c", &sum_in_c(PRINTS_SUM));
    browser.wait_for("#status", "check passed");

    let pid = Pid::from_child(&watching.child);
    kill_process(pid, Signal::STOP).unwrap();
    browser.wait_for("#bar", "Not connected");
    assert!(!says_passed(&browser));
    kill_process(pid, Signal::CONT).unwrap();
    browser.wait_for("#status", "check passed");

    // With the same bug in both, every solution is as declared.
    for name in ["other.c", "sum.c"] {
        save(&task, name, &sum_in_c(WRONG_IF_LARGE));
    }
    browser.wait_for("#status", "1 answer changed: sum2b");
    browser.wait_for("#audit .conclusion.TLE", "the answers of the marked tests changed");
    browser.wait_for(".matrix .changed", "2b");
    browser.assert_accessible();
}

#[test]
fn a_task_that_stops_shows_on_every_tab_of_its_round() {
    needs!("gcc");
    let (round, task) = (Task::empty(), Task::sum());
    round.write("contest.toml", "format = 1\n[contest]\nid = \"day\"\ntasks = [\"one\"]\n");
    task.add("[statement]\nen = \"en.md\"").write("en.md", "# Sum\n\nAdd them.\n\n{{samples}}\n");
    for name in ["package.toml", "gen.sh", "sum.c", "en.md"] {
        round.write(&format!("one/{name}"), task.read(name));
    }
    let mut watching = Watching::start(&round, "watch --port 0");
    let address = address(&mut watching);
    let (port, path) = address["http://127.0.0.1:".len()..].split_once('/').unwrap();
    let part = |name: &str| request(port.parse().unwrap(), "localhost", &format!("GET /{path}{name}"), "").1;
    wait_until("it is checked", || part("state").contains("up to date"));
    assert!(part("audit").contains("olympack -C one run sum.c"));
    save(&round, "one/package.toml", &task.read("package.toml").replace("points = 40", "pionts = 40"));
    wait_until("the status has the error", || part("state").contains("pionts"));
    assert!(!part("state").contains("up to date") && part("statements").contains("This is an earlier text"));
    save(&round, "one/package.toml", &task.read("package.toml"));
    wait_until("it is checked again", || part("state").contains("up to date"));
    assert!(!part("statements").contains("This is an earlier text"));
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
