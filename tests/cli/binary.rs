//! Runs the real binary in a task.

use std::process::{Child, Command, Output, Stdio};
use std::time::{Duration, Instant};

use crate::support::harness::{Ran, Task};

pub const BINARY: &str = env!("CARGO_BIN_EXE_olympack");
pub const HOLDS_20_MIB: &str =
    "volatile char *block = malloc(20 << 20); for (int at = 0; at < 20 << 20; at += 4096) block[at] = 1;";

pub fn wait_until(what: &str, mut is_so: impl FnMut() -> bool) {
    let began = Instant::now();
    while !is_so() {
        assert!(began.elapsed() < Duration::from_secs(60), "waited in vain until {what}");
        std::thread::sleep(Duration::from_millis(10));
    }
}

impl Task {
    /// What `olympack new` writes with these options.
    pub fn new(options: &str) -> Task {
        let task = Task::empty();
        task.run(&format!("new . {options}")).succeeds();
        task
    }

    /// Lets the package's tools change the whole scratch folder, through which a test watches or steers them.
    pub fn open_to_tools(&self) -> &Task {
        self.add("[sandbox]\nwrites = [\"..\"]")
    }

    /// The arguments are split as a shell would.
    pub fn command(&self, arguments: &str) -> Command {
        let mut command = Command::new(BINARY);
        // Under the portable launcher, which CI chooses for a part of the tests, no stranger's program runs without it.
        command.args(std::env::var_os("OLYMPACK_LAUNCHER").map(|_| "--partial-sandbox"));
        command.args(shell_words::split(arguments).unwrap()).current_dir(self.path("")).stdin(Stdio::null());
        command.env("XDG_CACHE_HOME", self.path("../user-cache")).env_remove("CLICOLOR_FORCE");
        command
    }

    pub fn run(&self, arguments: &str) -> Ran {
        Ran::of(&mut self.command(arguments))
    }
}

impl Ran {
    pub fn of(command: &mut Command) -> Ran {
        Ran::from(command.output().unwrap())
    }

    pub fn after(child: Child) -> Ran {
        Ran::from(child.wait_with_output().unwrap())
    }

    fn from(output: Output) -> Ran {
        let [stdout, stderr] =
            [&output.stdout, &output.stderr].map(|bytes| String::from_utf8_lossy(bytes).into_owned());
        Ran { code: output.status.code(), stdout, stderr }
    }
}
