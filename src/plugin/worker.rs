//! A thread that belongs to one plugin instance and ends with it.

use std::thread::JoinHandle;
use std::time::Duration;

use crossbeam_channel::{RecvTimeoutError, Sender};

use crate::input::contain_panic;

/// The audio thread cannot wake the worker, so it looks for work this often.
const PERIOD: Duration = Duration::from_millis(20);

pub struct Worker {
    running: Option<(Sender<()>, JoinHandle<()>)>,
}

impl Worker {
    pub fn spawn(mut work: impl FnMut() + Send + 'static) -> Self {
        let (waker, wakes) = crossbeam_channel::bounded(1);
        let thread = std::thread::Builder::new().name("chipdeck".into()).spawn(move || {
            while wakes.recv_timeout(PERIOD) != Err(RecvTimeoutError::Disconnected) {
                work();
            }
        });
        Self { running: thread.ok().map(|thread| (waker, thread)) }
    }

    pub fn wake(&self) {
        if let Some((waker, _)) = &self.running {
            let _ = waker.try_send(());
        }
    }
}

impl Drop for Worker {
    /// The host may unload our code next, so the thread must be gone.
    fn drop(&mut self) {
        if let Some((waker, thread)) = self.running.take() {
            drop(waker);
            let _ = thread.join();
        }
    }
}

/// Runs `work`, turning a panic into a message: one that reached the host would end it.
pub fn guarded<T>(work: impl FnOnce() -> Result<T, String>) -> Result<T, String> {
    contain_panic(work)
        .unwrap_or_else(|cause| Err(format!("Chipdeck has a fault with this song ({cause}); please report it")))
}
