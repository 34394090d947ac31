//! Slow work, kept off the GUI thread.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Weak};
use std::thread::JoinHandle;

use crossbeam_channel::{Receiver, Sender};

/// The editor's threads. They are joined on drop, since the host may unload the plugin's code right after.
#[derive(Default)]
pub struct Workers {
    threads: Vec<(JoinHandle<()>, Arc<AtomicBool>)>,
}

/// The editor's end of a piece of work. Dropping it asks the work to stop.
pub struct Task<T> {
    reports: Receiver<T>,
    alive: Weak<()>,
    cancelled: Arc<AtomicBool>,
}

/// The worker's end.
pub struct Reporter<T> {
    reports: Sender<T>,
    _alive: Arc<()>,
    cancelled: Arc<AtomicBool>,
}

impl Workers {
    pub fn start<T: Send + 'static>(&mut self, work: impl FnOnce(&Reporter<T>) + Send + 'static) -> Task<T> {
        let (sender, reports) = crossbeam_channel::unbounded();
        let cancelled = Arc::new(AtomicBool::new(false));
        let alive = Arc::new(());
        let task = Task { reports, alive: Arc::downgrade(&alive), cancelled: cancelled.clone() };
        let reporter = Reporter { reports: sender, _alive: alive, cancelled: cancelled.clone() };
        self.threads.push((std::thread::spawn(move || work(&reporter)), cancelled));
        task
    }

    /// Starts short work whose end nobody waits for.
    pub fn run(&mut self, work: impl FnOnce() + Send + 'static) {
        self.start::<()>(|_| work());
    }

    pub fn are_busy(&mut self) -> bool {
        self.threads.retain(|(thread, _)| !thread.is_finished());
        !self.threads.is_empty()
    }
}

impl Drop for Workers {
    fn drop(&mut self) {
        self.threads.iter().for_each(|(_, cancelled)| cancelled.store(true, Ordering::Relaxed));
        for (thread, _) in self.threads.drain(..) {
            // A worker's panic must not take the host down.
            let _ = thread.join();
        }
    }
}

impl<T> Task<T> {
    /// The oldest report that has not been taken yet.
    pub fn poll(&self) -> Option<T> {
        self.reports.try_recv().ok()
    }

    /// Whether the work is over and every report has been taken. Without a last report, it has panicked.
    pub fn is_spent(&self) -> bool {
        self.alive.strong_count() == 0 && self.reports.is_empty()
    }

    pub fn cancel(&self) {
        self.cancelled.store(true, Ordering::Relaxed);
    }
}

impl<T> Drop for Task<T> {
    fn drop(&mut self) {
        self.cancel();
    }
}

impl<T> Reporter<T> {
    /// An export's callback: reports every half percent, and says whether to go on.
    pub fn progress(&self, report: fn(f64) -> T) -> impl FnMut(f64) -> bool {
        let mut reported = 0.0;
        move |fraction| {
            if fraction - reported >= 0.005 {
                reported = fraction;
                self.report(report(fraction));
            }
            !self.is_cancelled()
        }
    }

    pub fn report(&self, report: T) {
        // The editor may have lost interest.
        let _ = self.reports.send(report);
    }

    pub fn is_cancelled(&self) -> bool {
        self.cancelled.load(Ordering::Relaxed)
    }
}
