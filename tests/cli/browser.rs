//! Plain HTTP to a port that a test opened, and Chromium driven through it.

use std::io::{BufRead, BufReader, Read, Write};
use std::net::TcpStream;
use std::os::unix::fs::MetadataExt;
use std::process::{Child, Command, Stdio};

use serde_json::{Value, json};

use crate::binary::wait_until;
use crate::support::harness::Task;

const FLAGS: &str = "--headless --disable-gpu --disable-quic --no-first-run --disable-background-networking \
                     --disable-component-update --disable-sync";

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
        browser.resize(1400);
        browser.post("/url", json!({ "url": address }));
        browser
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

    pub fn resize(&self, width: u32) {
        self.post("/window/rect", json!({ "width": width, "height": 900 }));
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
