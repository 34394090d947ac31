//! One channel of a MOD.

use super::super::amiga_flow::PatternLoop;
use super::super::output::{NO_SAMPLE, Output};
use super::super::score::{Cell, MAX_VOLUME, Pan, Score};
use super::super::sequencer::{approach, nibbles, remember};
use super::tuning::{self, AMIGA_RANGE, QUARTERS};
use super::{PanCommands, ProTracker};
use crate::formats::common::Oscillator;

/// The Amiga takes a period of 0 for this.
const LONGEST_PERIOD: i32 = 65536 * QUARTERS;

/// What a channel works with during one tick.
pub struct Turn<'a> {
    pub tracker: &'a ProTracker,
    pub score: &'a Score,
    pub output: &'a mut Output,
    pub tick: u16,
}

#[derive(Clone, Copy, Default)]
pub struct Channel {
    pub cell: Cell,
    pub pattern_loop: PatternLoop,
    sample: u16,
    /// The frame at which a note starts.
    offset: u32,
    last_offset: u8,
    finetune: u8,
    period: i32,
    /// The period that was last given to the hardware. Vibrato and arpeggio change only this.
    sounding_period: i32,
    target: Option<i32>,
    portamento_speed: u8,
    has_glissando: bool,
    volume: u8,
    /// What tremolo adds on this tick.
    volume_offset: i32,
    pan: Pan,
    vibrato: Oscillator,
    tremolo: Oscillator,
}

impl Channel {
    pub fn new(pan: Pan) -> Self {
        Self { pan, sample: NO_SAMPLE, ..Self::default() }
    }

    pub fn begin_row(&mut self, cell: Cell, turn: &mut Turn) {
        let is_original = turn.tracker.is_original();
        let was_empty = std::mem::replace(&mut self.cell, cell).is_empty();
        if cell.instrument != 0 {
            self.choose_sample(u16::from(cell.instrument) - 1, turn);
        }
        self.finetune = cell.extended(b'E', 5).unwrap_or(self.finetune);
        match cell.key() {
            Some(key) if matches!(cell.effect, b'3' | b'5') && (is_original || self.period != 0) => self.aim_at(key),
            Some(key) => self.play(key, turn),
            None => {}
        }
        if is_original && cell.instrument != 0 {
            self.enter_loop_if_stopped(turn);
        }
        match cell.effect {
            b'8' => self.set_pan(cell.parameter, turn.tracker.pans),
            b'9' if is_original => self.move_offset(),
            b'C' => self.volume = cell.parameter.min(MAX_VOLUME),
            b'E' => self.extended_effect(turn),
            _ => {}
        }
        // ProTracker gets to the period only if it has not found one of these commands first.
        if !is_original || was_empty || !matches!(cell.effect, b'9' | b'B'..=b'F') {
            let is_waiting = cell.note.is_some() && cell.extended(b'E', 0xD).is_some_and(|delay| delay > 0);
            self.sounding_period = if is_waiting { self.sounding_period } else { self.period };
        }
        if !is_original {
            self.hold_modulation();
        }
    }

    /// Any tick but the first of a new row.
    pub fn later_tick(&mut self, turn: &mut Turn) {
        let Cell { effect, parameter, .. } = self.cell;
        let (x, y) = nibbles(parameter);
        match effect {
            0 => {}
            b'0' => self.arpeggio([0, x, y][usize::from(turn.tick % 3)], turn),
            b'1' => self.slide(-i32::from(parameter), turn),
            b'2' => self.slide(parameter.into(), turn),
            b'3' => self.portamento(parameter),
            b'4' => self.vibrate(x, y, turn),
            b'5' => self.portamento(0),
            b'6' => self.vibrate(0, 0, turn),
            b'E' => self.extended_effect(turn),
            _ => self.sounding_period = self.period,
        }
        match effect {
            b'5' | b'6' | b'A' => self.slide_volume(if x > 0 { x as i8 } else { -(y as i8) }),
            b'7' => {
                self.tremolo.set(x, y);
                self.volume_offset = self.tremolo.tremolo(self.vibrato.is_in_second_half());
            }
            _ => {}
        }
    }

    pub fn finish_tick(&mut self, Turn { tracker, output, .. }: &mut Turn) {
        let period = match self.sounding_period {
            ..=0 => LONGEST_PERIOD,
            period if tracker.is_original() => period.max(*AMIGA_RANGE.start()),
            period => period,
        };
        let volume = (i32::from(self.volume) + std::mem::take(&mut self.volume_offset)).clamp(0, MAX_VOLUME.into());
        output.hz = tracker.clock_hz * QUARTERS as f32 / period as f32;
        output.level = volume as f32 / f32::from(MAX_VOLUME);
        output.pan = self.pan;
    }

    fn choose_sample(&mut self, sample: u16, Turn { tracker, score, output, .. }: &mut Turn) {
        (self.sample, self.offset, self.volume) = (sample, 0, score.sample(sample).volume);
        self.finetune = tracker.finetunes.get(usize::from(sample)).copied().unwrap_or(0);
        if tracker.is_original() && output.sample.is_some() {
            output.successor = Some(sample);
        }
    }

    /// The Amiga's channel never stops: it goes round two silent bytes, and so takes up a new loop at once.
    fn enter_loop_if_stopped(&self, Turn { score, output, .. }: &mut Turn) {
        let is_stopped = output.sample.is_some() && !output.is_sounding();
        if let Some(looped) = score.sample(self.sample).looped.as_ref().filter(|_| is_stopped) {
            output.start(score, self.sample, looped.frames.start as u32);
        }
    }

    fn play(&mut self, key: u8, turn: &mut Turn) {
        if self.cell.effect == b'9' {
            self.move_offset();
        }
        let is_delayed = self.cell.extended(b'E', 0xD).is_some();
        if !is_delayed || turn.tracker.is_original() {
            self.period = tuning::period(key, self.finetune);
        }
        if !is_delayed {
            self.vibrato.restart();
            self.tremolo.restart();
            self.restart(turn);
        }
    }

    fn restart(&mut self, Turn { tracker, score, output, .. }: &mut Turn) {
        let sample = score.sample(self.sample);
        let frame = match &sample.looped {
            Some(looped) if sample.loop_is_appended => self.offset.min(looped.frames.start as u32),
            Some(looped) if self.offset >= sample.end_while(false) => looped.frames.start as u32,
            _ => self.offset,
        };
        output.start(score, self.sample, frame);
        self.sounding_period = self.period;
        if !tracker.is_original() {
            self.offset = 0;
        }
    }

    fn move_offset(&mut self) {
        self.offset = self.offset.saturating_add(256 * u32::from(remember(&mut self.last_offset, self.cell.parameter)));
    }

    fn aim_at(&mut self, key: u8) {
        self.target = Some(tuning::period(key, self.finetune)).filter(|&target| target != self.period);
    }

    fn extended_effect(&mut self, turn: &mut Turn) {
        let (command, y) = nibbles(self.cell.parameter);
        let (tick, has_note) = (turn.tick, self.cell.note.is_some());
        match command {
            1 if tick == 0 => self.slide(-i32::from(y), turn),
            2 if tick == 0 => self.slide(y.into(), turn),
            3 => self.has_glissando = y != 0,
            4 => self.vibrato.shape = y,
            7 => self.tremolo.shape = y,
            8 if turn.tracker.pans != PanCommands::Ignored => self.pan = Pan::from_nibble(y),
            9 if y > 0 && tick % u16::from(y) == 0 && (tick > 0 || !has_note) && self.period != 0 => self.restart(turn),
            0xA if tick == 0 => self.slide_volume(y as i8),
            0xB if tick == 0 => self.slide_volume(-(y as i8)),
            0xC if tick == u16::from(y) => self.volume = 0,
            0xD if tick == u16::from(y) => {
                if let Some(key) = self.cell.key() {
                    self.period = tuning::period(key, self.finetune);
                    self.restart(turn);
                }
            }
            _ => {}
        }
    }

    fn set_pan(&mut self, position: u8, commands: PanCommands) {
        self.pan = match commands {
            PanCommands::Ignored => self.pan,
            PanCommands::SevenBits => Pan::from_seven_bits(position).unwrap_or(Pan::At(256)),
            PanCommands::EightBits => Pan::At(position.into()),
        };
    }

    fn slide(&mut self, step: i32, turn: &Turn) {
        if self.period != 0 {
            let range = if turn.tracker.is_original() { AMIGA_RANGE } else { 1..=LONGEST_PERIOD };
            let period = self.period + step * QUARTERS;
            self.period = if step < 0 { period.max(*range.start()) } else { period.min(*range.end()) };
            self.sounding_period = self.period;
        }
    }

    fn portamento(&mut self, speed: u8) {
        let speed = remember(&mut self.portamento_speed, speed);
        let Some(target) = self.target else { return };
        self.period = approach(self.period, target, i32::from(speed) * QUARTERS);
        self.target.take_if(|target| *target == self.period);
        self.sounding_period = self.period;
        if self.has_glissando {
            self.sounding_period = tuning::period(tuning::key_at_or_above(self.period, self.finetune), self.finetune);
        }
    }

    fn arpeggio(&mut self, semitones: u8, turn: &Turn) {
        self.sounding_period = match semitones {
            _ if turn.tick.is_multiple_of(3) => self.period,
            _ if turn.tracker.is_original() => tuning::overrunning_arpeggio(self.period, self.finetune, semitones),
            _ => tuning::period(tuning::key_at_or_above(self.period, self.finetune) + semitones, self.finetune),
        };
    }

    fn vibrate(&mut self, speed: u8, depth: u8, turn: &Turn) {
        self.vibrato.set(speed, depth);
        let offset = self.vibrato.vibrato();
        self.sounding_period =
            self.period + if turn.tracker.is_original() { offset / QUARTERS * QUARTERS } else { offset };
    }

    /// Outside ProTracker, tick 0 has the value of the tick that follows.
    fn hold_modulation(&mut self) {
        let (mut vibrato, mut tremolo, (x, y)) = (self.vibrato, self.tremolo, nibbles(self.cell.parameter));
        match self.cell.effect {
            b'4' => {
                vibrato.set(x, y);
                self.sounding_period += vibrato.vibrato();
            }
            b'6' => self.sounding_period += vibrato.vibrato(),
            b'7' => {
                tremolo.set(x, y);
                self.volume_offset = tremolo.tremolo(vibrato.is_in_second_half());
            }
            _ => {}
        }
    }

    fn slide_volume(&mut self, step: i8) {
        self.volume = self.volume.saturating_add_signed(step).min(MAX_VOLUME);
    }
}
