//! The one owner of Ctrl-C and the other signals that ask us to end.

use std::sync::atomic::AtomicBool;
use std::sync::{Arc, OnceLock};
use std::time::Duration;

use signal_hook::consts::{SIGHUP, SIGINT, SIGTERM, SIGXFSZ};
use signal_hook::iterator::Signals;

use crate::report::Terminal;
use crate::sandbox::{Sandbox, is_ignored};
use crate::work::Cancel;

/// How long the work has to wind up after a signal.
const GRACE: Duration = Duration::from_secs(3);

static RECEIVED: OnceLock<i32> = OnceLock::new();

/// From now on a signal cancels the operation. With no children to stop we die at once: every write is atomic.
pub fn watch(cancel: Cancel, sandbox: Sandbox) {
    // With a handler, a write past `ulimit -f` fails with an error that we can explain.
    let _ = signal_hook::flag::register(SIGXFSZ, Arc::new(AtomicBool::new(false)));
    // Without a thread or a handler we die at once too, and the launchers clean up by themselves.
    let _ = std::thread::Builder::new().spawn(move || {
        // `nohup` asks for hang-ups to be ignored.
        let wanted =
            [SIGINT, SIGTERM, SIGHUP].into_iter().filter(|&signal| signal != SIGHUP || !is_ignored(signal));
        let Ok(mut signals) = Signals::new(wanted) else { return };
        let Some(signal) = signals.forever().next() else { return };
        RECEIVED.get_or_init(|| signal);
        cancel.cancel();
        if sandbox.has_started_processes() {
            std::thread::sleep(GRACE);
        }
        die_if_signalled();
    });
}

/// Dying of the signal tells a shell to stop its script too.
pub fn die_if_signalled() {
    static DYING: OnceLock<()> = OnceLock::new();
    if let Some(&signal) = RECEIVED.get() {
        DYING.get_or_init(|| Terminal::standard(false).write_error("interrupted\n"));
        let _ = signal_hook::low_level::emulate_default_handler(signal);
    }
}
