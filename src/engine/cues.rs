//! Holds the driver's events until their frame: ticks run a little ahead of the output.

use std::ops::Range;

use crate::playback::Event;

/// Enough for a chase of every controller on 16 channels, or a block of the densest song.
const CAPACITY: usize = 8192;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Cue {
    Event(Event),
    /// Playback stopped, jumped or ended: release every note. After a jump, the chased state follows.
    Interrupt,
}

pub struct Cues {
    pending: Vec<(i64, Cue)>,
    due: Vec<(usize, Cue)>,
    /// During a locate, the frame from which events count and at which the held notes are reported.
    pub chase_at: Option<i64>,
}

impl Cues {
    pub fn new() -> Self {
        Self { pending: Vec::with_capacity(CAPACITY), due: Vec::with_capacity(CAPACITY), chase_at: None }
    }

    pub fn push(&mut self, frame: i64, event: Event) {
        match CAPACITY - self.pending.len() {
            0 => {}
            // What is lost from here on may hold note-offs.
            1 => self.pending.push((frame, Cue::Interrupt)),
            _ => self.pending.push((frame, Cue::Event(event))),
        }
    }

    /// Drops what has not sounded yet, and opens the next block with an interrupt.
    pub fn interrupt(&mut self) {
        self.pending.clear();
        self.pending.push((i64::MIN, Cue::Interrupt));
    }

    /// Takes the cues of `frames`, and any that are late. Each is numbered from `offset`.
    pub fn take(&mut self, frames: Range<i64>, offset: usize) -> &[(usize, Cue)] {
        let count = self.pending.iter().take_while(|(frame, _)| *frame < frames.end).count();
        // A tempo change can put a later tick on an earlier frame; cues must stay in order.
        let mut latest = frames.start;
        self.due.clear();
        self.due.extend(self.pending.drain(..count).map(|(frame, cue)| {
            latest = latest.max(frame);
            (offset + (latest - frames.start) as usize, cue)
        }));
        &self.due
    }
}
