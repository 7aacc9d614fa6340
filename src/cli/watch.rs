//! `watch`: passes its news to the terminal and to the page.

use std::collections::HashSet;
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

use super::commands::{AllIsWell, Invocation};
use super::server::Site;
use crate::diagnostic::Result;
use crate::engine::watch::{News, WatchRequest, Watcher};
use crate::report::json::WatchEvent;
use crate::report::watch::{Log, event};
use crate::work::{Event, lock};

const PROGRESS_EVERY: Duration = Duration::from_millis(300);

/// Follows a pass's progress and messages.
struct Listener {
    site: Option<Arc<Site>>,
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
                let is_new = !self.said[1].contains(&key) & self.said[0].insert(key);
                self.site
                    .iter()
                    .filter(|_| is_new)
                    .for_each(|site| site.change(|board| board.note(diagnostic)));
                return is_new;
            }
            _ => {}
        }
        if let Some(site) = self.site.as_ref().filter(|_| self.shown_at.elapsed() > PROGRESS_EVERY) {
            let (name, done, steps) = &self.stage;
            site.change(|board| board.show_progress(format!("{name}, {done} of {steps}")));
            self.shown_at = Instant::now();
        }
        true
    }

    fn follow(&mut self, news: &News) {
        match news {
            News::Began(_) => self.shown_at = Instant::now(),
            News::Checked(_) => self.said = [HashSet::new(), std::mem::take(&mut self.said[0])],
            _ => {}
        }
    }
}

impl Invocation<'_> {
    pub(super) fn watch(&self, request: WatchRequest) -> Result<AllIsWell> {
        let (port, terminal, as_json) = (request.port, self.terminal, self.common.json);
        let watcher = Watcher::new(self.folder(), request)?;
        let title = watcher.root().file_name().unwrap_or_default().to_string_lossy().into_owned();
        let site = port.map(|port| Site::serve(port, &title)).transpose()?;
        match site.as_ref().map(|site| site.address.clone()) {
            Some(address) if as_json => terminal.print_json(&WatchEvent::Serving { address })?,
            Some(address) => terminal.write_out(format!("{address}\n").as_bytes())?,
            None => {}
        }
        let listener = Listener {
            site: site.clone(),
            stage: Default::default(),
            shown_at: Instant::now(),
            said: Default::default(),
        };
        let (listener, log) = (Arc::new(Mutex::new(listener)), Mutex::new(Log::default()));
        let overhearing = listener.clone();
        let operation = self.operation.overheard(move |event| lock(&overhearing).hears(event));
        let tell = |news: News| {
            lock(&listener).follow(&news);
            let text = lock(&log).text(&news);
            // With nobody to read it, the page is still worth keeping up.
            let _ = match text {
                Some(_) if as_json => event(&news).map_or(Ok(()), |event| terminal.print_json(&event)),
                Some(text) => terminal.write_out(text.as_bytes()),
                None => Ok(()),
            };
            if let Some(site) = &site {
                site.change(|board| board.take(news));
            }
        };
        watcher.run(&operation, &tell).map(|()| true)
    }
}
