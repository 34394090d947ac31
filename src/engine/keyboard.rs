//! Live play of a song's instruments, on voices of its own.

use super::filters::{Conversion, Filters};
use super::supported_rate;
use crate::playback::{InstrumentId, Voice};
use crate::song::Song;
use crate::sound::MAX_FRAMES;

const POLYPHONY: usize = 24;

/// The step left by a stolen voice dies away in about this time.
const DECLICK_SECONDS: f32 = 0.002;

/// In the order in which voices are taken for a new note.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Stage {
    Idle,
    /// The note has ended; this many samples of it are still in the filters.
    Draining(usize),
    Released,
    Sustained,
    Held,
}

/// A voice has filters of its own so that it can run ahead from its note's start, which then has no latency.
struct Slot {
    voice: Box<dyn Voice>,
    filters: Filters,
    stage: Stage,
    key: u8,
    /// What the voice must be given to sound that key.
    pitch: f32,
    /// Counted from the note's start.
    frame: i64,
    sample: i64,
    last_output: f32,
}

/// Only creating and dropping it allocate or free.
pub struct Keyboard {
    /// Keeps a voice from holding the last reference to the song's data.
    song: Song,
    conversion: Conversion,
    slots: Vec<Slot>,
    bend: f32,
    is_sustaining: bool,
    step: f32,
    step_decay: f32,
}

impl Keyboard {
    pub fn new(song: &Song, rate: u32) -> Self {
        let rate = supported_rate(rate);
        let conversion = Conversion::new(song.format().clocking(rate), rate);
        let slot = |_| Slot {
            voice: song.format().voice(rate),
            filters: Filters::new(&conversion, 1),
            stage: Stage::Idle,
            key: 0,
            pitch: 0.0,
            frame: 0,
            sample: 0,
            last_output: 0.0,
        };
        let slots = (0..POLYPHONY).map(slot).collect();
        let step_decay = (-5.0 / (DECLICK_SECONDS * rate as f32)).exp();
        Self { song: song.clone(), conversion, slots, bend: 0.0, is_sustaining: false, step: 0.0, step_decay }
    }

    /// Starts a note on the next frame. `velocity` is from 0 to 1. An instrument that the song lacks is silent.
    pub fn note_on(&mut self, instrument: InstrumentId, key: u8, velocity: f32) {
        if usize::from(instrument) >= self.song.metadata().instruments.len() || velocity.is_nan() {
            return;
        }
        self.release(|slot| slot.key == key && slot.stage >= Stage::Sustained);
        let Some(slot) = self.slots.iter_mut().min_by_key(|slot| (slot.stage, -slot.frame)) else { return };
        self.step += std::mem::take(&mut slot.last_output);
        slot.pitch = f32::from(key) - self.song.metadata().pitch_offset(instrument);
        slot.voice.start(instrument, slot.pitch + self.bend, velocity.clamp(0.0, 1.0).powi(2));
        slot.filters.reset();
        (slot.stage, slot.key, slot.frame, slot.sample) = (Stage::Held, key, 0, 0);
        let run_up = self.conversion.samples_for(0);
        while slot.sample < run_up {
            slot.render(run_up.min(slot.sample + MAX_FRAMES as i64), 0, &mut [0.0; MAX_FRAMES]);
        }
    }

    pub fn note_off(&mut self, key: u8) {
        let is_the_note = |slot: &Slot| slot.key == key && slot.stage == Stage::Held;
        if self.is_sustaining {
            self.slots.iter_mut().filter(|slot| is_the_note(slot)).for_each(|slot| slot.stage = Stage::Sustained);
        } else {
            self.release(is_the_note);
        }
    }

    pub fn bend(&mut self, semitones: f32) {
        self.bend = if semitones.is_finite() { semitones } else { 0.0 };
        for slot in self.slots.iter_mut().filter(|slot| slot.stage >= Stage::Released) {
            slot.voice.set_pitch(slot.pitch + self.bend);
        }
    }

    pub fn sustain(&mut self, is_down: bool) {
        self.is_sustaining = is_down;
        self.release(|slot| !is_down && slot.stage == Stage::Sustained);
    }

    /// Releases every note, whatever the pedal says.
    pub fn all_off(&mut self) {
        self.release(|slot| slot.stage >= Stage::Sustained);
    }

    /// Cuts every note at once, and forgets the pedal and the bend.
    pub fn reset(&mut self) {
        self.slots.iter_mut().for_each(|slot| (slot.stage, slot.last_output) = (Stage::Idle, 0.0));
        (self.bend, self.is_sustaining, self.step) = (0.0, false, 0.0);
    }

    /// Takes over from the keyboard of another song without a click.
    pub fn continue_from(&mut self, other: &Self) {
        self.step = other.step + other.slots.iter().map(|slot| slot.last_output).sum::<f32>();
        (self.bend, self.is_sustaining) = (other.bend, other.is_sustaining);
    }

    pub fn is_sounding(&self) -> bool {
        self.step != 0.0 || self.slots.iter().any(|slot| slot.stage != Stage::Idle)
    }

    /// Adds the next frames to both sides of `output`.
    pub fn add_to(&mut self, [left, right]: [&mut [f32]; 2]) {
        if !self.is_sounding() {
            return;
        }
        let longest = self.conversion.max_frames();
        let mut block = [0.0; MAX_FRAMES];
        for (left, right) in left.chunks_mut(longest).zip(right.chunks_mut(longest)) {
            let frames = left.len().min(right.len());
            let mut sum = [0.0; MAX_FRAMES];
            for sample in &mut sum[..frames] {
                *sample = self.step;
                self.step = if self.step.abs() < 1e-6 { 0.0 } else { self.step * self.step_decay };
            }
            for slot in self.slots.iter_mut().filter(|slot| slot.stage != Stage::Idle) {
                slot.render(self.conversion.samples_for(slot.frame + frames as i64), frames, &mut block);
                sum.iter_mut().zip(&block[..frames]).for_each(|(sum, sample)| *sum += sample);
            }
            [left, right].into_iter().for_each(|side| side.iter_mut().zip(sum).for_each(|(out, sum)| *out += sum));
        }
    }

    fn release(&mut self, is_chosen: impl Fn(&Slot) -> bool) {
        for slot in self.slots.iter_mut().filter(|slot| is_chosen(slot)) {
            slot.voice.release();
            slot.stage = Stage::Released;
        }
    }
}

impl Slot {
    /// Runs the voice up to the sample `end`, and leaves the next `frames` in `block`.
    fn render(&mut self, end: i64, frames: usize, block: &mut [f32; MAX_FRAMES]) {
        let samples = &mut block[..(end - self.sample) as usize];
        samples.fill(0.0);
        self.stage = match self.stage {
            Stage::Idle | Stage::Draining(0) => Stage::Idle,
            Stage::Draining(left) => Stage::Draining(left.saturating_sub(samples.len())),
            playing if self.voice.render(samples) => playing,
            _ => Stage::Draining(self.filters.memory()),
        };
        self.filters.process(&mut [(0, block)], self.sample..end, self.frame..self.frame + frames as i64);
        self.last_output = block[..frames].last().copied().filter(|_| self.stage != Stage::Idle).unwrap_or(0.0);
        (self.sample, self.frame) = (end, self.frame + frames as i64);
    }
}
