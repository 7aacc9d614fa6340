//! Plain HTTP to a port that a test opened, and Chromium driven through it.

use std::io::{BufRead, BufReader, Read, Write};
use std::net::TcpStream;
use std::os::unix::fs::MetadataExt;
use std::process::{Child, Command, Stdio};

use serde_json::{Value, json};

use crate::binary::wait_until;
use crate::support::harness::{Task, skip};

const FLAGS: &str = "--headless --disable-gpu --disable-quic --no-first-run --disable-background-networking \
                     --disable-component-update --disable-sync";

const WIDE: u32 = 1400;
const PHONE: u32 = 390;
/// Each rule that the page breaks, with the first place where it does. A statement's frame runs no script.
const RUN_AXE: &str = "axe.run({ iframes: false }).then(({ violations }) => \
                       violations.map(({ id, nodes }) => `${id}: ${nodes[0].html} ${nodes[0].failureSummary}`))";

/// As WebDriver names them.
pub mod keys {
    pub const TAB: char = '\u{e004}';
    pub const ENTER: char = '\u{e007}';
    pub const ESCAPE: char = '\u{e00c}';
    pub const END: char = '\u{e010}';
    pub const LEFT: char = '\u{e012}';
    pub const RIGHT: char = '\u{e014}';
    pub const DOWN: char = '\u{e015}';
}

/// The status and the body. `line` is a method and a path.
pub fn request(port: u16, host: &str, line: &str, body: &str) -> (u16, String) {
    let mut stream = TcpStream::connect(("127.0.0.1", port)).unwrap();
    write!(stream, "{line} HTTP/1.1\r\nHost: {host}\r\nContent-Length: {}\r\n\r\n{body}", body.len())
        .unwrap();
    let mut reader = BufReader::new(stream);
    let head: Vec<String> =
        reader.by_ref().lines().map(Result::unwrap).take_while(|line| !line.is_empty()).collect();
    let length =
        head.iter().find_map(|line| line.to_lowercase().strip_prefix("content-length:")?.trim().parse().ok());
    let mut answer = String::new();
    reader.take(length.unwrap_or(0)).read_to_string(&mut answer).unwrap();
    (head[0].split(' ').nth(1).unwrap().parse().unwrap(), answer)
}

pub struct Browser {
    driver: Child,
    port: u16,
    session: String,
}

impl Browser {
    pub fn open(task: &Task, address: &str) -> Browser {
        let log = std::fs::File::create(task.path("../driver.log")).unwrap();
        let driver =
            Command::new("chromedriver").arg("--port=0").stdout(log).stderr(Stdio::null()).spawn().unwrap();
        let port = || {
            task.read("../driver.log").split_once("successfully on port ")?.1.split_once('.')?.0.parse().ok()
        };
        wait_until("the driver listens", || port().is_some());
        let mut browser = Browser { driver, port: port().unwrap(), session: String::new() };
        let profile = format!("--user-data-dir={}", task.path("../profile").display());
        let mut flags: Vec<&str> = FLAGS.split(' ').chain([profile.as_str()]).collect();
        flags.extend((task.path("").metadata().unwrap().uid() == 0).then_some("--no-sandbox"));
        let started = browser.post(
            "",
            json!({ "capabilities": { "alwaysMatch": { "goog:chromeOptions": { "args": flags } } } }),
        );
        browser.session = format!("/{}", started["sessionId"].as_str().unwrap());
        browser.emulate(WIDE, "light");
        browser.go(address);
        browser
    }

    pub fn go(&self, address: &str) {
        self.post("/url", json!({ "url": address }));
    }

    #[track_caller]
    fn post(&self, path: &str, body: Value) -> Value {
        let (status, answer) = request(
            self.port,
            "127.0.0.1",
            &format!("POST /session{}{path}", self.session),
            &body.to_string(),
        );
        assert_eq!(status, 200, "{answer}");
        serde_json::from_str::<Value>(&answer).unwrap()["value"].take()
    }

    /// A command of Chromium's own protocol.
    pub fn devtools(&self, command: &str, parameters: Value) -> Value {
        self.post("/goog/cdp/execute", json!({ "cmd": command, "params": parameters }))
    }

    /// A window cannot be made as narrow as a phone.
    fn emulate(&self, width: u32, scheme: &str) {
        let screen = json!({ "width": width, "height": 844, "deviceScaleFactor": 1, "mobile": false });
        self.devtools("Emulation.setDeviceMetricsOverride", screen);
        let features = json!({ "features": [{ "name": "prefers-color-scheme", "value": scheme }] });
        self.devtools("Emulation.setEmulatedMedia", features);
    }

    /// On a phone in dark mode and on a wide screen in light mode, the page fits and axe-core finds no fault.
    #[track_caller]
    pub fn assert_accessible(&self) {
        match std::env::var_os("OLYMPACK_TEST_AXE") {
            Some(path) => {
                let script = std::fs::read_to_string(path).unwrap();
                self.post("/execute/sync", json!({ "script": script, "args": [] }));
            }
            None => skip("OLYMPACK_TEST_AXE does not name axe.min.js, so only the layout is checked"),
        }
        let title = self.evaluate("document.title");
        for (width, scheme) in [(PHONE, "dark"), (WIDE, "light")] {
            self.emulate(width, scheme);
            let excess =
                self.evaluate("document.documentElement.scrollWidth - document.documentElement.clientWidth");
            assert_eq!([self.evaluate("innerWidth"), excess], [width, 0], "{title}");
            let red = self.evaluate("parseInt(getComputedStyle(document.body).backgroundColor.slice(4))");
            assert_eq!(red.as_u64().unwrap() < 128, scheme == "dark", "{title}");
            assert_eq!(
                self.evaluate(&format!("window.axe ? {RUN_AXE} : []")),
                json!([]),
                "{title}, {scheme}"
            );
        }
    }

    pub fn press(&self, keys: &[char]) {
        let strokes = keys
            .iter()
            .flat_map(|key| ["keyDown", "keyUp"].map(|kind| json!({ "type": kind, "value": key })));
        let keyboard = json!({ "type": "key", "id": "keyboard", "actions": Vec::from_iter(strokes) });
        self.post("/actions", json!({ "actions": [keyboard] }));
    }

    #[track_caller]
    pub fn evaluate(&self, expression: &str) -> Value {
        self.post("/execute/sync", json!({ "script": format!("return {expression}"), "args": [] }))
    }

    #[track_caller]
    pub fn click(&self, selector: &str) {
        self.evaluate(&format!("document.querySelector({}).click()", json!(selector)));
    }

    /// Until these words can be seen there.
    pub fn wait_for(&self, selector: &str, words: &str) {
        let element = format!("document.querySelector({})", json!(selector));
        let text = format!(
            "{element}?.checkVisibility() ? ({element}.contentDocument?.body ?? {element}).innerText : ''"
        );
        wait_until(&format!("{selector} shows {words:?}"), || {
            self.evaluate(&text).as_str().is_some_and(|text| text.contains(words))
        });
    }
}

impl Drop for Browser {
    fn drop(&mut self) {
        request(self.port, "127.0.0.1", &format!("DELETE /session{}", self.session), "");
        self.driver.kill().unwrap();
        self.driver.wait().unwrap();
    }
}
