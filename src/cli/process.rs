//! Readies the process for writing files, so that an interruption leaves nothing behind.

use std::ffi::c_int;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::thread;
use std::time::Duration;

use signal_hook::consts::{SIGINT, SIGTERM};
use signal_hook::{flag, low_level};

use crate::export::unfinished;

/// How long the work is given to notice a signal and stop by itself.
const GRACE: Duration = Duration::from_millis(100);

/// Holds back Ctrl-C and its like until the temporary files are gone.
#[derive(Clone)]
pub struct Interruption {
    signal: Arc<AtomicUsize>,
}

impl Interruption {
    /// If a handler cannot be set, the signal merely ends the process at once.
    pub fn watch() -> Self {
        let interruption = Self { signal: Arc::default() };
        for number in [SIGINT, SIGTERM].into_iter().chain(hang_up()) {
            let _ = flag::register_usize(number, Arc::clone(&interruption.signal), number as usize);
        }
        // Once this is handled, passing the limit on file size is a write error like a full disk.
        #[cfg(unix)]
        let _ = flag::register(signal_hook::consts::SIGXFSZ, Arc::default());
        let watcher = interruption.clone();
        let _ = thread::Builder::new().spawn(move || {
            while !watcher.has_happened() {
                thread::sleep(GRACE);
            }
            thread::sleep(GRACE);
            watcher.finish();
        });
        interruption
    }

    pub fn has_happened(&self) -> bool {
        self.signal.load(Ordering::Relaxed) != 0
    }

    /// Dies of the signal, if there was one, so that a shell's loop stops too.
    pub fn finish(&self) {
        if self.has_happened() {
            unfinished::discard_all(|| {
                drop(low_level::emulate_default_handler(self.signal.load(Ordering::Relaxed) as c_int))
            });
        }
    }
}

/// The signal of a closed terminal, unless `nohup` has asked for it to be ignored.
#[cfg(unix)]
fn hang_up() -> Option<c_int> {
    // SAFETY: ignoring a signal installs no handler. The caller then sets its own.
    let before = unsafe { libc::signal(libc::SIGHUP, libc::SIG_IGN) };
    (before != libc::SIG_IGN).then_some(libc::SIGHUP)
}

#[cfg(not(unix))]
fn hang_up() -> Option<c_int> {
    None
}

/// Each job may hold 33 files open, and the usual limit is 256 on macOS and 1,024 on Linux.
pub fn allow_open_files(jobs: usize) {
    let _ = rlimit::increase_nofile_limit(64 + 40 * jobs as u64);
}
