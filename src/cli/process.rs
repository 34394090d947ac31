//! Readies the process for writing files, so that an interruption leaves nothing behind.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use signal_hook::consts::{SIGINT, SIGTERM};
use signal_hook::{flag, low_level};

/// Holds back Ctrl-C and its like until the temporary files are gone.
pub struct Interruption {
    signal: Arc<AtomicUsize>,
}

impl Interruption {
    /// If a handler cannot be set, the signal merely ends the process at once.
    pub fn watch() -> Self {
        let signal = Arc::new(AtomicUsize::new(0));
        let is_repeated = Arc::default();
        for number in [SIGINT, SIGTERM] {
            let _ = flag::register_conditional_default(number, Arc::clone(&is_repeated));
            let _ = flag::register(number, Arc::clone(&is_repeated));
            let _ = flag::register_usize(number, Arc::clone(&signal), number as usize);
        }
        // Once this is handled, passing the limit on file size is a write error like a full disk.
        #[cfg(unix)]
        let _ = flag::register(signal_hook::consts::SIGXFSZ, Arc::default());
        Self { signal }
    }

    pub fn has_happened(&self) -> bool {
        self.signal.load(Ordering::Relaxed) != 0
    }

    /// Dies of the signal, if there was one, so that a shell's loop stops too.
    pub fn finish(self) {
        if self.has_happened() {
            let _ = low_level::emulate_default_handler(self.signal.load(Ordering::Relaxed) as i32);
        }
    }
}

/// Each job may hold 33 files open, and the usual limit is 256 on macOS and 1,024 on Linux.
pub fn allow_open_files(jobs: usize) {
    let _ = rlimit::increase_nofile_limit(64 + 40 * jobs as u64);
}
