//! Progress on standard error: a bar on a terminal, and plain lines in a pipe.

use std::io::IsTerminal;
use std::sync::Mutex;
use std::time::{Duration, Instant};

use indicatif::{HumanDuration, ProgressBar, ProgressStyle};

use super::diagnostics::{Stream, render};
use super::{safe, write_error};
use crate::work::{Event, lock};

/// Work that is over sooner shows no bar at all.
const BAR_AFTER: Duration = Duration::from_millis(100);
const LINE_EVERY: Duration = Duration::from_secs(3);
const TEMPLATE: &str = "{prefix:.bold} [{bar:24}] {pos}/{len}, {eta} left  {wide_msg}";

struct Stage {
    name: String,
    steps: usize,
    done: usize,
    began: Instant,
    last_line: Instant,
    bar: Option<ProgressBar>,
}

pub struct Progress {
    is_terminal: bool,
    stage: Mutex<Option<Stage>>,
}

impl Progress {
    pub fn new() -> Progress {
        let is_terminal =
            std::io::stderr().is_terminal() && std::env::var_os("TERM").is_some_and(|name| name != "dumb");
        Progress { is_terminal, stage: Mutex::default() }
    }

    pub fn hear(&self, event: Event) {
        let mut current = lock(&self.stage);
        match (event, current.as_mut()) {
            (Event::Stage { name, steps }, _) => {
                *current = Some(Stage {
                    name: name.to_owned(),
                    steps,
                    done: 0,
                    began: Instant::now(),
                    last_line: Instant::now(),
                    bar: None,
                });
            }
            (Event::StageDone, _) => {
                current.take().and_then(|stage| stage.bar).iter().for_each(ProgressBar::finish_and_clear)
            }
            (Event::Doing(what), Some(stage)) if self.is_terminal => stage.bar().set_message(safe(what)),
            (Event::Did(what), _) if !self.is_terminal => write_error(&format!("{}\n", safe(what))),
            (Event::StepDone, Some(stage)) => stage.step(self.is_terminal),
            (Event::Diagnostic(diagnostic), stage) => {
                let write = || write_error(&render(diagnostic, Stream::Error));
                stage.and_then(|stage| stage.bar.as_ref()).map_or_else(write, |bar| bar.suspend(write));
            }
            _ => {}
        }
    }
}

impl Stage {
    fn bar(&mut self) -> &ProgressBar {
        self.bar.get_or_insert_with(|| {
            let style = ProgressStyle::with_template(TEMPLATE)
                .unwrap_or_else(|_| ProgressStyle::default_bar())
                .progress_chars("=> ");
            let bar = ProgressBar::new(self.steps as u64)
                .with_style(style)
                .with_prefix(self.name.clone())
                .with_position(self.done as u64);
            bar.enable_steady_tick(Duration::from_millis(200));
            bar
        })
    }

    fn step(&mut self, is_terminal: bool) {
        self.done += 1;
        let (done, elapsed) = (self.done, self.began.elapsed());
        if is_terminal && (self.bar.is_some() || elapsed > BAR_AFTER) {
            self.bar().set_position(done as u64);
        } else if !is_terminal && self.last_line.elapsed() > LINE_EVERY {
            self.last_line = Instant::now();
            let left = elapsed.mul_f64(self.steps.saturating_sub(done) as f64 / done as f64);
            write_error(&format!(
                "{}: {done} of {}, about {} left\n",
                self.name,
                self.steps,
                HumanDuration(left)
            ));
        }
    }
}
