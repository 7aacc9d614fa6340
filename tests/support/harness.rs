//! A package in a scratch folder, and what a command prints in it. `Task::run` is in each set of tests.

use std::fs;
use std::os::unix::fs::PermissionsExt;
use std::path::{Path, PathBuf};

use serde_json::Value;
use tempfile::TempDir;

/// Whether all these programs are installed. If not it says so, and in CI it fails.
pub fn has(programs: &[&str]) -> bool {
    let path = std::env::var_os("PATH").unwrap_or_default();
    let missing =
        programs.iter().find(|name| !std::env::split_paths(&path).any(|folder| folder.join(name).is_file()));
    missing.inspect(|name| skip(&format!("`{name}` is not installed"))).is_none()
}

pub fn skip(reason: &str) {
    assert!(std::env::var_os("CI").is_none(), "{reason}");
    // Past the test runner's capture, so that a skip is seen.
    let line = format!("skipped {}: {reason}\n", std::thread::current().name().unwrap_or("a test"));
    std::io::Write::write_all(&mut std::io::stderr(), line.as_bytes()).unwrap();
}

/// Ends a test that lacks a program.
macro_rules! needs {
    ($($program:expr),+) => {
        if !crate::support::harness::has(&[$($program),+]) {
            return;
        }
    };
}

pub fn repository(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

/// Adds two numbers. Its generator is a shell script and its reference is C, so it builds quickly.
pub const SUM: &str = r#"format = 1

[task]
id = "sum"

[limits]
time = "1s"
memory = "64MiB"

[input]
format = "a b"
constraints = ["0 <= a <= 1000", "0 <= b <= 1000"]

[generators]
gen = "gen.sh"

[[sample]]
text = "1 2\n"
answer = "3"

[[subtask]]
name = "small"
points = 40
constraints = ["a <= 10"]
tests = ["gen 2 2", "gen 10 700"]

[[subtask]]
points = 60
tests = ["gen 500 600", "gen 1000 0"]

[[solution]]
path = "sum.c"
reference = true
"#;

/// A C program that reads `a` and `b`, and then does `body`.
pub fn sum_in_c(body: &str) -> String {
    let includes =
        ["stdio.h", "stdlib.h", "string.h", "unistd.h"].map(|name| format!("#include <{name}>\n")).concat();
    format!(
        "{includes}int main(void) {{\n    long a, b;\n    if (scanf(\"%ld %ld\", &a, &b) != 2) return 9;\n    {body}\n}}\n"
    )
}

pub const PRINTS_SUM: &str = r#"printf("%ld\n", a + b);"#;

/// The package is the folder `task` of a scratch folder, so `../x` is a file outside it.
pub struct Task {
    scratch: TempDir,
}

impl Task {
    pub fn empty() -> Task {
        let task = Task { scratch: tempfile::tempdir().unwrap() };
        fs::create_dir(task.path("")).unwrap();
        task
    }

    pub fn sum() -> Task {
        let task = Task::empty();
        task.write("package.toml", SUM)
            .write("gen.sh", "#!/bin/sh\necho $1 $2\n")
            .write("sum.c", sum_in_c(PRINTS_SUM));
        task
    }

    pub fn path(&self, name: &str) -> PathBuf {
        match name.strip_prefix("../") {
            Some(outside) => self.scratch.path().join(outside),
            None => self.scratch.path().join("task").join(name),
        }
    }

    /// A script is made executable.
    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) -> &Task {
        let path = self.path(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(&path, &content).unwrap();
        if content.as_ref().starts_with(b"#!") {
            fs::set_permissions(&path, fs::Permissions::from_mode(0o755)).unwrap();
        }
        self
    }

    #[track_caller]
    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap_or_else(|error| panic!("cannot read {name}: {error}"))
    }

    pub fn has(&self, name: &str) -> bool {
        self.path(name).exists()
    }

    /// Replaces the first `old` in `package.toml`.
    #[track_caller]
    pub fn change(&self, old: &str, new: &str) -> &Task {
        let text = self.read("package.toml");
        assert!(text.contains(old), "package.toml has no {old:?}");
        self.write("package.toml", text.replacen(old, new, 1))
    }

    /// Adds to the end of `package.toml`.
    pub fn add(&self, more: &str) -> &Task {
        self.write("package.toml", format!("{}\n{more}\n", self.read("package.toml")))
    }

    /// Runs an export or an import, and again with the losses accepted that it has named.
    pub fn exchange(&self, arguments: &str) -> Ran {
        let ran = self.run(arguments);
        match ran.stderr.split_once("`--accept ").and_then(|(_, rest)| rest.split_once('`')) {
            Some((names, _)) => self.run(&format!("{arguments} --accept {names}")),
            None => ran,
        }
    }

    /// The JSON result of the one program that `grade` is given.
    #[track_caller]
    pub fn grade(&self, arguments: &str) -> Value {
        self.run(&format!("grade --json {arguments}")).result()
    }
}

#[derive(Debug)]
pub struct Ran {
    pub code: Option<i32>,
    pub stdout: String,
    pub stderr: String,
}

impl Ran {
    #[track_caller]
    pub fn exits(self, code: i32) -> Ran {
        assert_eq!(self.code, Some(code), "\n{}\n{}", self.stdout, self.stderr);
        self
    }

    #[track_caller]
    pub fn succeeds(self) -> Ran {
        self.exits(0)
    }

    /// On either stream.
    #[track_caller]
    pub fn says(self, words: &str) -> Ran {
        assert!(
            self.stdout.contains(words) || self.stderr.contains(words),
            "no {words:?} in\n{}\n{}",
            self.stdout,
            self.stderr
        );
        self
    }

    #[track_caller]
    pub fn never_says(self, words: &str) -> Ran {
        assert!(
            !self.stdout.contains(words) && !self.stderr.contains(words),
            "{words:?} in\n{}\n{}",
            self.stdout,
            self.stderr
        );
        self
    }

    #[track_caller]
    pub fn json(&self) -> Value {
        serde_json::from_str(&self.stdout)
            .unwrap_or_else(|error| panic!("{error} in\n{}\n{}", self.stdout, self.stderr))
    }

    #[track_caller]
    pub fn result(&self) -> Value {
        let result = self.json()["results"][0].take();
        assert!(result.is_object(), "\n{}\n{}", self.stdout, self.stderr);
        result
    }
}

/// Such as "OK WA SKIP".
pub fn verdicts(result: &Value) -> String {
    result["tests"]
        .as_array()
        .unwrap()
        .iter()
        .map(|test| test["verdict"].as_str().unwrap())
        .collect::<Vec<_>>()
        .join(" ")
}
