//! Progress on standard error: a bar on a terminal, and plain lines in a pipe.

use std::sync::Mutex;
use std::time::{Duration, Instant};

use indicatif::{HumanDuration, ProgressBar, ProgressStyle};

use super::output::Terminal;
use super::wording::safe;
use crate::work::{Event, lock};

/// Work that is over sooner shows no bar at all.
const BAR_AFTER: Duration = Duration::from_millis(100);
const LINE_EVERY: Duration = Duration::from_secs(3);
const TEMPLATE: &str = "{prefix:.bold} [{bar:24}] {pos}/{len}{wide_msg}";
/// The first steps are compiles, and say nothing of the others. So one such part is ignored, and the next is timed.
const PARTS: usize = 20;

struct Stage {
    name: String,
    steps: usize,
    done: usize,
    doing: String,
    began: Instant,
    timed_from: Option<Instant>,
    last_line: Instant,
    bar: Option<ProgressBar>,
}

pub struct Progress {
    terminal: Terminal,
    is_terminal: bool,
    stage: Mutex<Option<Stage>>,
}

impl Progress {
    pub fn new(terminal: Terminal) -> Progress {
        let is_terminal =
            terminal.error_is_screen && std::env::var_os("TERM").is_some_and(|name| name != "dumb");
        Progress { terminal, is_terminal, stage: Mutex::default() }
    }

    pub fn on_event(&self, event: Event) {
        let mut current = lock(&self.stage);
        match (event, current.as_mut()) {
            (Event::Stage { name, steps }, _) => {
                *current = Some(Stage {
                    name: name.to_owned(),
                    steps,
                    done: 0,
                    doing: String::new(),
                    began: Instant::now(),
                    timed_from: None,
                    last_line: Instant::now(),
                    bar: None,
                });
            }
            (Event::StageDone, _) => {
                current.take().and_then(|stage| stage.bar).iter().for_each(ProgressBar::finish_and_clear)
            }
            (Event::Doing(what), Some(stage)) if self.is_terminal => {
                stage.doing = safe(what);
                stage.draw();
            }
            (Event::Did(what), _) if !self.is_terminal => {
                self.terminal.write_error(&format!("{}\n", safe(what)))
            }
            (Event::StepDone, Some(stage)) => stage.step(&self.terminal, self.is_terminal),
            (Event::Diagnostic(diagnostic), stage) => {
                let write = || self.terminal.report(diagnostic);
                stage.and_then(|stage| stage.bar.as_ref()).map_or_else(write, |bar| bar.suspend(write));
            }
            _ => {}
        }
    }
}

impl Stage {
    fn draw(&mut self) {
        let message = format!("{}  {}", self.time_left(), self.doing);
        let bar = self.bar.get_or_insert_with(|| {
            let style = ProgressStyle::with_template(TEMPLATE)
                .unwrap_or_else(|_| ProgressStyle::default_bar())
                .progress_chars("=> ");
            let bar = ProgressBar::new(self.steps as u64).with_style(style).with_prefix(self.name.clone());
            bar.enable_steady_tick(Duration::from_millis(200));
            bar
        });
        bar.set_position(self.done as u64);
        bar.set_message(message);
    }

    fn time_left(&self) -> String {
        let left = self.timed_from.and_then(|from| estimate(self.done, self.steps, from.elapsed()));
        left.map(|left| format!(", about {} left", HumanDuration(left))).unwrap_or_default()
    }

    fn step(&mut self, terminal: &Terminal, is_terminal: bool) {
        self.done += 1;
        if self.done == steps_in_a_part(self.steps) {
            self.timed_from = Some(Instant::now());
        }
        if is_terminal && (self.bar.is_some() || self.began.elapsed() > BAR_AFTER) {
            self.draw();
        } else if !is_terminal && self.done < self.steps && self.last_line.elapsed() > LINE_EVERY {
            self.last_line = Instant::now();
            terminal.write_error(&format!(
                "{}: {} of {}{}\n",
                self.name,
                self.done,
                self.steps,
                self.time_left()
            ));
        }
    }
}

fn steps_in_a_part(steps: usize) -> usize {
    steps.div_ceil(PARTS).max(1)
}

/// `timed` is the time since the first part was done.
fn estimate(done: usize, steps: usize, timed: Duration) -> Option<Duration> {
    let part = steps_in_a_part(steps);
    let left =
        (done >= 2 * part).then(|| timed.mul_f64(steps.saturating_sub(done) as f64 / (done - part) as f64));
    left.filter(|left| left.as_secs() > 0)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_time_left_is_not_guessed_from_the_first_steps() {
        let seconds = Duration::from_secs;
        assert_eq!(estimate(1, 400, seconds(60)), None);
        assert_eq!(estimate(39, 400, seconds(19)), None);
        assert_eq!(estimate(40, 400, seconds(20)), Some(seconds(360)));
        assert_eq!(estimate(400, 400, seconds(380)), None);
    }
}
