//! `watch`: passes its updates to the terminal and to the page.

use std::collections::HashSet;
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

use super::commands::{AllIsWell, Invocation};
use super::server::Server;
use crate::diagnostic::Result;
use crate::engine::watch::{WatchRequest, WatchUpdate, Watcher};
use crate::report::json::WatchEvent;
use crate::report::watch::{Log, event};
use crate::work::{Event, lock};

const PROGRESS_EVERY: Duration = Duration::from_millis(300);

/// Follows a pass's progress and messages.
struct Listener {
    server: Option<Arc<Server>>,
    command_folder: String,
    stage: (String, usize, usize),
    shown_at: Instant,
    /// The notes and warnings of this pass and of the last that ended.
    said: [HashSet<String>; 2],
}

impl Listener {
    /// Whether the terminal should get it too: a message that each pass repeats is printed once.
    fn hears(&mut self, event: &Event) -> bool {
        match *event {
            Event::Stage { name, steps } => self.stage = (name.to_owned(), 0, steps),
            Event::StepDone => self.stage.1 += 1,
            Event::Diagnostic(diagnostic) => {
                let key = format!("{}{}", diagnostic.message, diagnostic.output);
                if let Some(server) = &self.server {
                    server.change(|state| state.note(diagnostic.clone().offered_in(&self.command_folder)));
                }
                return !self.said[1].contains(&key) & self.said[0].insert(key);
            }
            _ => {}
        }
        if let Some(server) = self.server.as_ref().filter(|_| self.shown_at.elapsed() > PROGRESS_EVERY) {
            let (name, done, steps) = &self.stage;
            server.change(|state| state.show_progress(format!("{name}, {done} of {steps}")));
            self.shown_at = Instant::now();
        }
        true
    }

    fn follow(&mut self, update: &WatchUpdate) {
        match update {
            WatchUpdate::Began(_) => self.shown_at = Instant::now(),
            WatchUpdate::Checked(_) => self.said = [HashSet::new(), std::mem::take(&mut self.said[0])],
            _ => {}
        }
    }
}

impl Invocation<'_> {
    pub(super) fn watch(&self, request: WatchRequest) -> Result<AllIsWell> {
        let (port, terminal, as_json) = (request.port, self.terminal, self.common.json);
        let watcher = Watcher::new(self.folder(), request)?;
        let title = watcher.root().file_name().unwrap_or_default().to_string_lossy().into_owned();
        let server = port.map(|port| Server::serve(port, &title)).transpose()?;
        match server.as_ref().map(|server| server.address.clone()) {
            Some(address) if as_json => terminal.print_json(&WatchEvent::Serving { address })?,
            Some(address) => terminal.write_out(format!("{address}\n").as_bytes())?,
            None => {}
        }
        let listener = Listener {
            server: server.clone(),
            command_folder: self.operation.command_folder.clone(),
            stage: Default::default(),
            shown_at: Instant::now(),
            said: Default::default(),
        };
        let (listener, log) = (Arc::new(Mutex::new(listener)), Mutex::new(Log::default()));
        let overhearing = listener.clone();
        let operation = self.operation.overheard(move |event| lock(&overhearing).hears(event));
        let tell = |update: WatchUpdate| {
            lock(&listener).follow(&update);
            let text = lock(&log).text(&update);
            // With nobody to read it, the page is still worth keeping up.
            let _ = match text {
                Some(_) if as_json => event(&update).map_or(Ok(()), |event| terminal.print_json(&event)),
                Some(text) => terminal.write_out(text.as_bytes()),
                None => Ok(()),
            };
            if let Some(server) = &server {
                server.change(|state| state.take(update));
            }
        };
        watcher.run(&operation, &tell).map(|()| true)
    }
}
