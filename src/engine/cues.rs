//! Holds the driver's events until their frame: ticks run a little ahead of the output.

use std::ops::Range;

use super::units::{Frame, nearest};
use crate::playback::{ChannelEvent, Driver, Event, EventTreater, Treatment};

/// Enough for a chase of every controller on 16 channels, or a block of the densest song.
const CAPACITY: usize = 8192;

/// Hosts round a bar line to a frame, or more coarsely. A tick that is this near a seam is meant to be on it.
pub const ON_THE_SEAM_SECONDS: f64 = 0.0005;

pub fn on_the_seam_frames(rate: u32) -> i64 {
    nearest(ON_THE_SEAM_SECONDS * f64::from(rate))
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Cue {
    Event(Event),
    /// Playback stopped, jumped or ended: release every note. After a jump, the chased state follows.
    Interrupt,
}

/// How far the report of the held notes has come after a seam.
#[derive(Clone, Debug, PartialEq)]
enum Chase {
    /// The seam is on this frame, and earlier ticks go unheard.
    Due(Frame),
    /// It waits a frame for a tick that has not run yet and may end the notes: the host may have rounded down.
    Postponed,
    /// These of the pending cues are the report.
    Reported(Range<usize>),
    Settled,
}

pub struct Cues {
    pending: Vec<(Frame, Cue)>,
    due: Vec<(usize, Cue)>,
    on_the_seam: i64,
    chase: Chase,
    treater: EventTreater,
    /// Where playback will be cut. The downbeat there belongs to what is cut away.
    pub next_seam: Frame,
}

impl Cues {
    pub fn new(rate: u32) -> Self {
        Self {
            pending: Vec::with_capacity(CAPACITY),
            due: Vec::with_capacity(CAPACITY),
            on_the_seam: on_the_seam_frames(rate),
            chase: Chase::Settled,
            treater: EventTreater::default(),
            next_seam: Frame::NEVER,
        }
    }

    /// Drops what has not sounded yet, and opens the next block with an interrupt.
    pub fn interrupt(&mut self) {
        self.pending.clear();
        self.pending.push((Frame(i64::MIN), Cue::Interrupt));
        self.chase = Chase::Settled;
    }

    /// Begins to listen at a seam. Once the ticks up to the next block have run, call [`settle`](Self::settle).
    pub fn open(&mut self, seam: Frame, treatment: &Treatment) {
        self.treater.treatment.clone_from(treatment);
        self.chase = Chase::Due(seam);
    }

    /// Completes the report of the held notes. `now` is the first frame that will be heard.
    pub fn settle(&mut self, seam: Frame, now: Frame, next_busy_tick: Option<Frame>, driver: &dyn Driver) {
        if matches!(self.chase, Chase::Due(_)) {
            if next_busy_tick.is_some_and(|tick| tick <= seam + 1) {
                self.chase = Chase::Postponed;
                return;
            }
            self.report_held(seam, driver);
        }
        self.drop_held_notes_that_end_by(now.max(seam + self.on_the_seam));
    }

    /// Runs the driver's next tick, which falls on `frame`, and returns its length in seconds.
    pub fn run_tick(&mut self, frame: Frame, driver: &mut dyn Driver) -> f64 {
        let was_postponed = self.chase == Chase::Postponed;
        match self.chase {
            Chase::Due(seam) if frame < seam - self.on_the_seam => return driver.tick(&mut |_| {}).seconds,
            Chase::Due(seam) => self.report_held(seam, driver),
            Chase::Postponed => self.report_held(frame, driver),
            Chase::Reported(_) | Chase::Settled => {}
        }
        let tick = driver.tick(&mut |event| self.push(frame, event));
        if was_postponed {
            self.drop_held_notes_that_end_by(frame);
        }
        tick.seconds
    }

    /// Takes the cues of `frames`, and any that are late. Each is numbered from `offset`.
    pub fn take(&mut self, frames: Range<Frame>, offset: usize) -> &[(usize, Cue)] {
        let end = frames.end.min(self.next_seam - self.on_the_seam);
        let count = self.pending.iter().take_while(|(frame, _)| *frame < end).count();
        // A tempo change can put a later tick on an earlier frame; cues must stay in order.
        let mut latest = frames.start;
        self.due.clear();
        self.due.extend(self.pending.drain(..count).map(|(frame, cue)| {
            latest = latest.max(frame);
            (offset + (latest - frames.start) as usize, cue)
        }));
        &self.due
    }

    fn push(&mut self, frame: Frame, event: Event) {
        let Some(event) = self.treater.treat(event) else { return };
        match CAPACITY - self.pending.len() {
            0 => {}
            // What is lost from here on may hold note-offs.
            1 => self.pending.push((frame, Cue::Interrupt)),
            _ => self.pending.push((frame, Cue::Event(event))),
        }
    }

    fn report_held(&mut self, frame: Frame, driver: &dyn Driver) {
        let first = self.pending.len();
        driver.chase(&mut |event| self.push(frame, event));
        self.chase = Chase::Reported(first..self.pending.len());
    }

    /// They would be notes of no length, which a drum sampler plays all the same.
    fn drop_held_notes_that_end_by(&mut self, limit: Frame) {
        let Chase::Reported(mut held) = std::mem::replace(&mut self.chase, Chase::Settled) else { return };
        let mut next = held.end;
        while let Some(&(_, cue)) = self.pending.get(next).filter(|(frame, _)| *frame <= limit) {
            let Some(note) = held.clone().find(|&index| ends(cue, self.pending[index].1)) else {
                next += 1;
                continue;
            };
            // A line's new note is looked at again, finds nothing more to end, and stays.
            if !matches!(cue, Cue::Event(Event::Channel(_, ChannelEvent::NoteOn { .. }))) {
                self.pending.remove(next);
            }
            self.pending.remove(note);
            (held.end, next) = (held.end - 1, next - 1);
        }
    }
}

fn ends(cue: Cue, note: Cue) -> bool {
    matches!((cue, note), (Cue::Event(event), Cue::Event(note)) if event.ends(note))
}
