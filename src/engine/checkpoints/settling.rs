//! How long a tempo has to hold before checkpoints are built for it.

use std::time::{Duration, Instant};

/// Under a ramp, checkpoints would be outdated before they were finished.
const SHORTEST_WAIT: Duration = Duration::from_millis(60);
/// Longer than a beat at 50 BPM, and short enough for checkpoints to exist two seconds after the last change.
const LONGEST_WAIT: Duration = Duration::from_millis(1250);
/// Checkpoints that were outdated sooner than this after the request were not worth building.
const WORTHWHILE: Duration = Duration::from_secs(3);

/// Waits longer each time that a build has been in vain, so that a tempo map with many steps leaves the worker idle.
pub struct Settling {
    wait: Duration,
    changed_at: Option<Instant>,
}

impl Settling {
    pub const NEW: Self = Self { wait: SHORTEST_WAIT, changed_at: None };

    pub fn note_change(&mut self, now: Instant) {
        match self.changed_at.replace(now).map(|before| now - before) {
            Some(held) if held >= WORTHWHILE => self.wait = SHORTEST_WAIT,
            Some(held) if held >= self.wait => self.wait = (5 * self.wait).min(LONGEST_WAIT),
            _ => {}
        }
    }

    pub fn is_over(&self, now: Instant) -> bool {
        self.changed_at.is_some_and(|changed_at| now - changed_at >= self.wait)
    }
}
