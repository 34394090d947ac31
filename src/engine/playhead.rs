//! A machine, and the place that it has reached in its song.

use super::cues::Cues;
use super::schedule::{Schedule, nearest};
use crate::playback::{Machine, Snapshot, Stems, Transpose};
use crate::song::{Song, TempoRun};

/// The most samples that a machine is asked to pass over at once.
const LONGEST_STRIDE: i64 = 1 << 16;

/// How a machine passes the time between ticks.
pub enum Gait<'a> {
    Render(&'a mut Stems),
    Advance,
    Skim,
}

#[derive(Clone, Copy, Debug)]
pub struct Cursor {
    /// The number of samples that the machine has passed.
    pub sample: i64,
    pub next_tick: u64,
    pub tempo: TempoRun,
}

impl Cursor {
    /// The song's own time for the next tick.
    pub fn seconds(&self) -> f64 {
        self.tempo.seconds_at(self.next_tick as f64)
    }

    pub fn position(&self, schedule: &Schedule) -> f64 {
        schedule.pace.position(self.next_tick as f64, || self.seconds())
    }
}

pub struct Checkpoint {
    pub cursor: Cursor,
    pub snapshot: Snapshot,
}

pub struct Playhead {
    machine: Box<dyn Machine>,
    transpose: Transpose,
    samples_per_frame: f64,
    pub cursor: Cursor,
}

impl Playhead {
    pub fn new(song: &Song, subsong: usize, rate: u32) -> Self {
        Self {
            machine: song.format().machine(subsong, rate),
            transpose: Transpose::default(),
            samples_per_frame: song.format().clocking(rate).rate.hz() / f64::from(rate),
            cursor: Cursor { sample: 0, next_tick: 0, tempo: TempoRun::START },
        }
    }

    pub fn transpose(&self) -> &Transpose {
        &self.transpose
    }

    pub fn set_transpose(&mut self, transpose: Transpose) {
        self.transpose = transpose;
        self.machine.set_transpose(&transpose);
    }

    pub fn save(&self) -> Checkpoint {
        Checkpoint { cursor: self.cursor, snapshot: self.machine.save() }
    }

    pub fn restore(&mut self, checkpoint: &Checkpoint) {
        self.machine.restore(&checkpoint.snapshot);
        self.machine.set_transpose(&self.transpose);
        self.cursor = checkpoint.cursor;
    }

    pub fn sample_at(&self, frame: f64) -> i64 {
        nearest(frame * self.samples_per_frame)
    }

    pub fn frame_at(&self, sample: i64) -> i64 {
        (sample as f64 / self.samples_per_frame) as i64
    }

    /// The sample before which the next tick runs.
    pub fn next_tick_sample(&self, schedule: &Schedule) -> i64 {
        self.sample_at(schedule.frame_at(self.cursor.position(schedule)))
    }

    /// Passes the samples up to `end`, running the ticks that fall before it.
    pub fn run(&mut self, end: i64, schedule: &Schedule, mut gait: Gait, mut cues: Option<&mut Cues>) {
        while self.cursor.sample < end {
            let frame = schedule.frame_at(self.cursor.position(schedule));
            let due = self.sample_at(frame);
            if due <= self.cursor.sample || (due < end && self.machine.is_next_tick_idle()) {
                self.tick(nearest(frame), cues.as_deref_mut());
                continue;
            }
            let samples = (due.min(end) - self.cursor.sample).min(LONGEST_STRIDE);
            match &mut gait {
                Gait::Render(stems) => {
                    self.machine.render(samples as usize, stems);
                    stems.step(samples as usize);
                }
                Gait::Advance => self.machine.advance(samples as usize),
                Gait::Skim => self.machine.skim(samples as usize),
            }
            self.cursor.sample += samples;
        }
    }

    /// Reports the held notes, if `cues` is still waiting for them.
    pub fn finish_chase(&self, cues: &mut Cues) {
        if let Some(frame) = cues.chase_at.take() {
            self.machine.chase(&mut |event| cues.push(frame, event));
        }
    }

    fn tick(&mut self, frame: i64, cues: Option<&mut Cues>) {
        let tick = match cues.filter(|cues| cues.chase_at.is_none_or(|from| frame >= from)) {
            Some(cues) => {
                self.finish_chase(cues);
                self.machine.tick(&mut |event| cues.push(frame, event))
            }
            None => self.machine.tick(&mut |_| {}),
        };
        self.cursor.tempo = self.cursor.tempo.continued(self.cursor.next_tick, tick.seconds);
        self.cursor.next_tick += 1;
    }
}
