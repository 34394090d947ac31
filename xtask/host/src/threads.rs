//! Which calls are the audio thread's.

use std::cell::Cell;

thread_local! {
    static PROCESSING: Cell<bool> = const { Cell::new(false) };
}

/// Whether this thread is inside one of the plugin's real-time calls. Does not allocate.
pub fn is_processing() -> bool {
    PROCESSING.get()
}

/// The audio thread is a role, which any thread may take for the length of a call.
pub(crate) fn as_audio_thread<T>(call: impl FnOnce() -> T) -> T {
    PROCESSING.set(true);
    let result = call();
    PROCESSING.set(false);
    result
}
