//! A machine, and the place that it has reached in its song.

use super::cues::Cues;
use super::schedule::Schedule;
use super::units::{ChipSample, Frame, SongTick, nearest};
use crate::playback::{Machine, Snapshot, Stems, Transpose};
use crate::song::{Song, TempoRun};

/// The most samples that a machine is asked to pass over at once.
const LONGEST_STRIDE: i64 = 1 << 16;

/// How a machine passes over time in which it is not heard.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Gait {
    /// To exactly the state that playing would leave.
    Advance,
    /// Much faster, but oscillator and noise phase may come out wrong.
    Skim,
}

#[derive(Clone, Copy, Debug)]
pub struct Cursor {
    /// The next that the machine will pass.
    pub sample: ChipSample,
    pub next_tick: SongTick,
    pub tempo: TempoRun,
    /// How many of the ticks so far were not idle.
    pub busy_ticks: u64,
}

impl Cursor {
    /// The song's own time for the next tick.
    pub fn seconds(&self) -> f64 {
        self.tempo.seconds_at(self.next_tick.0)
    }

    fn exact_frame_of_next_tick(&self, schedule: &Schedule) -> f64 {
        schedule.exact_frame_at(schedule.pace.position(self.next_tick, || self.seconds()))
    }
}

pub struct Checkpoint {
    pub cursor: Cursor,
    snapshot: Snapshot,
}

impl Checkpoint {
    /// The memory that it takes, with an allowance for the allocator's own records.
    pub fn bytes(&self) -> f64 {
        (size_of::<Self>() + self.snapshot.bytes() + 64) as f64
    }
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
            cursor: Cursor { sample: ChipSample(0), next_tick: SongTick(0.0), tempo: TempoRun::START, busy_ticks: 0 },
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

    /// The number of the machine's samples that last as long as this many frames.
    pub fn samples_in(&self, frames: f64) -> i64 {
        nearest(frames * self.samples_per_frame)
    }

    pub fn sample_at(&self, frame: Frame) -> ChipSample {
        ChipSample(self.samples_in(frame.0 as f64))
    }

    pub fn frame_at(&self, sample: ChipSample) -> Frame {
        Frame((sample.0 as f64 / self.samples_per_frame) as i64)
    }

    /// The sample before which the next tick runs.
    pub fn next_tick_sample(&self, schedule: &Schedule) -> ChipSample {
        ChipSample(self.samples_in(self.cursor.exact_frame_of_next_tick(schedule)))
    }

    pub fn is_slow_to_advance(&self, end: ChipSample) -> bool {
        self.machine.is_slow_to_advance((end - self.cursor.sample).max(0) as usize)
    }

    /// Passes over the samples up to `end`, running the ticks that fall before it.
    pub fn pass(&mut self, end: ChipSample, schedule: &Schedule, gait: Gait) {
        self.run(end, schedule, None, |machine, samples| match gait {
            Gait::Advance => machine.advance(samples),
            Gait::Skim => machine.skim(samples),
        });
    }

    /// Like [`pass`](Self::pass), but the sound goes to `stems` and the events to `cues`.
    pub fn render(&mut self, end: ChipSample, schedule: &Schedule, stems: &mut Stems, cues: Option<&mut Cues>) {
        self.run(end, schedule, cues, |machine, samples| {
            machine.render(samples, stems);
            stems.step(samples);
        });
    }

    /// See [`Cues::settle`].
    pub fn settle(&self, cues: &mut Cues, seam: Frame, now: Frame, schedule: &Schedule) {
        let next_tick = Frame(nearest(self.cursor.exact_frame_of_next_tick(schedule)));
        cues.settle(seam, now, (!self.machine.is_next_tick_idle()).then_some(next_tick), self.machine.as_ref());
    }

    fn run(
        &mut self,
        end: ChipSample,
        schedule: &Schedule,
        mut cues: Option<&mut Cues>,
        mut pass: impl FnMut(&mut dyn Machine, usize),
    ) {
        while self.cursor.sample < end {
            let frame = self.cursor.exact_frame_of_next_tick(schedule);
            let due = ChipSample(self.samples_in(frame));
            let is_idle = due < end && self.machine.is_next_tick_idle();
            if is_idle || due <= self.cursor.sample {
                self.tick(Frame(nearest(frame)), cues.as_deref_mut().filter(|_| !is_idle));
                self.cursor.busy_ticks += u64::from(!is_idle);
            } else {
                let samples = (due.min(end) - self.cursor.sample).min(LONGEST_STRIDE);
                pass(self.machine.as_mut(), samples as usize);
                self.cursor.sample += samples;
            }
        }
    }

    fn tick(&mut self, frame: Frame, cues: Option<&mut Cues>) {
        let seconds = match cues {
            Some(cues) => cues.run_tick(frame, self.machine.as_mut()),
            None => self.machine.tick(&mut |_| {}).seconds,
        };
        self.cursor.tempo = self.cursor.tempo.continued(self.cursor.next_tick.count(), seconds);
        self.cursor.next_tick += 1.0;
    }
}
