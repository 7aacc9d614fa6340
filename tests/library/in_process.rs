//! Runs a command by calling the library, over the scripted sandbox.

use std::sync::{Arc, Mutex};

use clap::Parser;

use super::programs::outcome_of;
use crate::cli::{self, Cli};
use crate::report::Terminal;
use crate::sandbox::Sandbox;
use crate::support::harness::{Ran, Task};
use crate::work::{Cancel, lock};

/// A process has one working folder, so commands take turns.
static WORKING_FOLDER: Mutex<()> = Mutex::new(());

impl Task {
    /// The arguments are split as a shell would.
    pub fn run(&self, arguments: &str) -> Ran {
        let cli = match Cli::try_parse_from(shell_words::split(&format!("olympack {arguments}")).unwrap()) {
            Ok(cli) => cli,
            Err(error) => {
                return Ran {
                    code: Some(error.exit_code()),
                    stdout: String::new(),
                    stderr: error.to_string(),
                };
            }
        };
        let [out, error] = [(); 2].map(|()| Arc::new(Mutex::new(Vec::new())));
        let terminal = Terminal {
            out: out.clone(),
            error: error.clone(),
            as_json: cli.common.json,
            out_is_screen: false,
            error_is_screen: false,
        };
        let unknown = Arc::new(Mutex::new(None));
        let noted = unknown.clone();
        let sandbox = Sandbox::scripted(move |request, input| {
            outcome_of(request, input)
                .unwrap_or_else(|| panic!("{:?}", lock(&noted).insert(request.words.clone())))
        });
        console::set_colors_enabled(false);
        console::set_colors_enabled_stderr(false);

        let turn = lock(&WORKING_FOLDER);
        std::env::set_current_dir(self.path("")).unwrap();
        let code = cli::exit_status(cli::run(cli, &terminal, &sandbox, Cancel::new().unwrap()), &terminal);
        std::env::set_current_dir(env!("CARGO_MANIFEST_DIR")).unwrap();
        drop(turn);

        assert_eq!(*lock(&unknown), None, "the script lacks this program, so the test belongs in tests/cli");
        let [stdout, stderr] = [out, error].map(|bytes| String::from_utf8_lossy(&lock(&bytes)).into_owned());
        Ran { code: Some(code.into()), stdout, stderr }
    }
}
