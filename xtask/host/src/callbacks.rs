//! What the plugin may ask of the host.

use std::cell::Cell;

use clack_extensions::thread_check::{HostThreadCheck, HostThreadCheckImpl};
use clack_host::prelude::*;

thread_local! {
    static PROCESSING: Cell<bool> = const { Cell::new(false) };
}

/// Whether this thread is inside one of the plugin's real-time calls. Does not allocate.
pub fn is_processing() -> bool {
    PROCESSING.get()
}

/// CLAP's audio thread is a role, which any thread may take for the length of a call.
pub(crate) fn as_audio_thread<T>(call: impl FnOnce() -> T) -> T {
    PROCESSING.set(true);
    let result = call();
    PROCESSING.set(false);
    result
}

pub(crate) struct Host;

impl HostHandlers for Host {
    type Shared<'a> = Self;
    type MainThread<'a> = ();
    type AudioProcessor<'a> = ();

    fn declare_extensions(extensions: &mut HostExtensions<Self>, _: &Self) {
        extensions.register::<HostThreadCheck>();
    }
}

impl SharedHandler<'_> for Host {
    fn request_restart(&self) {}
    fn request_process(&self) {}
    fn request_callback(&self) {}
}

impl HostThreadCheckImpl for Host {
    fn is_main_thread(&self) -> bool {
        !is_processing()
    }

    fn is_audio_thread(&self) -> bool {
        is_processing()
    }
}
