//! One channel of FastTracker, and what a cell's note and instrument do to it.
//!
//! Four actions are kept apart: starting a sample, applying its defaults, resetting the instrument, and releasing it.

use super::super::amiga_flow::PatternLoop;
use super::super::output::Output;
use super::super::score::{Cell, MAX_VOLUME, Note, Pan, Score};
use super::super::sequencer::remember;
use super::FastTracker;
use super::effects::Memory;
use super::instrument::{Articulation, Instrument, SampleSetup};
use crate::formats::common::Oscillator;

/// With a sample's transposition.
const HIGHEST_KEY: i32 = 118;

/// What a channel works with during one tick.
pub struct Turn<'a> {
    pub tracker: &'a FastTracker,
    pub score: &'a Score,
    pub output: &'a mut Output,
    pub tick: u16,
    pub speed: u8,
}

#[derive(Clone, Copy, Default)]
pub struct Channel {
    pub cell: Cell,
    pub pattern_loop: PatternLoop,
    pub memory: Memory,
    /// The last number in a cell, and the one that was in force when a note last started.
    named_instrument: u8,
    instrument: u8,
    key: Option<u8>,
    transpose: i8,
    pub finetune: i8,
    default_volume: u8,
    default_pan: u8,
    pub articulation: Articulation,
    /// Without vibrato and arpeggio, and with them.
    pub period: u16,
    pub sounding_period: u16,
    pub target: u16,
    /// The way in which portamento moves the period: -1, 0 or 1.
    pub direction: i8,
    pub has_glissando: bool,
    /// Without tremolo and tremor, and with them.
    pub volume: u8,
    sounding_volume: u8,
    /// With the global volume. The mixer hears of it only on a tick on which some volume is set or moves.
    pub level: f32,
    volume_is_set: bool,
    /// A volume that is given outright is reached at once. Slides and envelopes glide.
    pub volume_jumps: bool,
    pub pan: u8,
    pub vibrato: Oscillator,
    pub tremolo: Oscillator,
    pub tremor_is_on: bool,
    pub tremor_ticks_left: u8,
    pub retrigger_count: u8,
}

impl Channel {
    pub fn new() -> Self {
        Self { pan: 128, default_pan: 128, ..Self::default() }
    }

    pub fn begin_row(&mut self, cell: Cell, turn: &mut Turn) {
        let is_vibrato = |effect| matches!(effect, b'4' | b'6');
        let previous = std::mem::replace(&mut self.cell, cell).effect;
        if previous == b'0' || is_vibrato(previous) && !is_vibrato(cell.effect) {
            self.sounding_period = self.period;
        }
        remember(&mut self.named_instrument, cell.instrument);
        if cell.extended(b'E', 0xD).is_some_and(|delay| delay > 0) {
            return;
        }
        let is_retrigger = cell.extended(b'E', 9) == Some(0);
        let mut is_released = cell.note == Some(Note::Off);
        match (cell.volume, cell.effect, cell.parameter) {
            _ if is_retrigger => self.start_or_release(turn),
            (Some(column @ 0xF0..), ..) => self.aim((column & 15) << 4, turn),
            (_, b'3', speed) => self.aim(speed, turn),
            (_, b'5', _) => self.aim(0, turn),
            (_, b'K', 0) => {
                self.release(turn);
                is_released = true;
            }
            _ if cell.note.is_some() => self.start_or_release(turn),
            _ => {}
        }
        if cell.instrument != 0 {
            self.apply_defaults();
            if !is_released {
                self.reset(turn);
            }
        }
        self.first_tick(turn);
    }

    pub fn play_delayed_cell(&mut self, turn: &mut Turn) {
        self.start_or_release(turn);
        if self.cell.instrument != 0 {
            self.apply_defaults();
        }
        self.reset(turn);
        // The mixer hears of the column's volume only along with something else, such as a note that is in range.
        let is_set = self.volume_is_set;
        self.set_from_column();
        self.volume_is_set = is_set;
    }

    pub fn finish_tick(&mut self, global_volume: u8, turn: &mut Turn) {
        let instrument = self.instrument(turn);
        let volume = f32::from(self.sounding_volume) * f32::from(global_volume) / f32::from(MAX_VOLUME).powi(2);
        let level = volume * self.articulation.next_level(instrument);
        let is_set = std::mem::take(&mut self.volume_is_set);
        if is_set || instrument.volume.is_on || self.articulation.is_released || turn.output.started_at.is_some() {
            turn.output.level = level;
        }
        self.level = level;
        turn.output.level_glides = !std::mem::take(&mut self.volume_jumps);
        turn.output.pan = Pan::At(self.articulation.next_pan(instrument, self.pan).into());
        turn.output.hz = turn.tracker.tuning.hz(self.articulation.next_period(instrument, self.sounding_period));
        turn.output.is_released = self.articulation.is_released;
    }

    pub fn instrument<'a>(&self, turn: &Turn<'a>) -> &'a Instrument {
        turn.tracker.instrument(self.instrument)
    }

    pub fn set_volume(&mut self, volume: u8) {
        self.volume_jumps = true;
        self.slide_volume_to(volume);
    }

    pub fn slide_volume_to(&mut self, volume: u8) {
        self.volume = volume.min(MAX_VOLUME);
        self.modulate_volume(self.volume);
    }

    pub fn modulate_volume(&mut self, volume: u8) {
        (self.sounding_volume, self.volume_is_set) = (volume.min(MAX_VOLUME), true);
    }

    pub fn set_period(&mut self, period: u16) {
        (self.period, self.sounding_period) = (period, period);
    }

    /// Starts the last note.
    pub fn start(&mut self, turn: &mut Turn) {
        let Some(key) = self.key else { return };
        self.instrument = self.named_instrument;
        let number = self.instrument(turn).samples[usize::from(key)];
        let setup = turn.tracker.samples.get(usize::from(number)).copied().unwrap_or(SampleSetup::EMPTY);
        self.transpose = setup.transpose;
        let key = i32::from(key) + i32::from(setup.transpose);
        if !(-1..=HIGHEST_KEY).contains(&key) {
            return;
        }
        let sample = turn.score.sample(number);
        (self.default_volume, self.default_pan) = (sample.volume, setup.pan);
        self.finetune = self.cell.extended(b'E', 5).map_or(setup.finetune, |y| (y << 4 ^ 0x80) as i8);
        if let Some(period) = turn.tracker.tuning.period(key, self.finetune).filter(|_| key >= 0) {
            self.set_period(period);
        }
        let has_offset = self.cell.effect == b'9';
        let frame =
            if has_offset { 256 * u32::from(remember(&mut self.memory.offset, self.cell.parameter)) } else { 0 };
        if frame < sample.end_while(false) {
            turn.output.start(turn.score, number, frame);
        } else {
            turn.output.stop();
        }
    }

    pub fn reset(&mut self, turn: &Turn) {
        self.vibrato.restart();
        self.tremolo.restart();
        (self.retrigger_count, self.tremor_is_on, self.tremor_ticks_left) = (0, false, 0);
        self.articulation.reset(self.instrument(turn));
    }

    pub fn release(&mut self, turn: &Turn) {
        self.articulation.release(self.instrument(turn));
        if !self.instrument(turn).volume.is_on {
            self.set_volume(0);
        }
    }

    fn apply_defaults(&mut self) {
        self.set_volume(self.default_volume);
        self.pan = self.default_pan;
    }

    fn start_or_release(&mut self, turn: &mut Turn) {
        if self.cell.note == Some(Note::Off) {
            return self.release(turn);
        }
        self.key = self.cell.key().or(self.key);
        self.start(turn);
    }

    fn aim(&mut self, speed: u8, turn: &Turn) {
        remember(&mut self.memory.portamento, speed);
        let period = |key: u8| turn.tracker.tuning.period(i32::from(key) + i32::from(self.transpose), self.finetune);
        if self.cell.note == Some(Note::Off) {
            self.release(turn);
        } else if let Some(target) = self.cell.key().and_then(period) {
            (self.target, self.direction) = (target, target.cmp(&self.period) as i8);
        }
    }
}
