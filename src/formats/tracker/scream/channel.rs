//! One channel of Scream Tracker. It tells the mixer of pitch and volume only when a command sets them.

use super::super::output::Output;
use super::super::score::{BASE_RATE, Cell, MAX_VOLUME, Note, Pan, Score};
use super::super::sequencer::{approach, nibbles, remember, retriggered_volume};
use super::tuning::{self, CLOCK_HZ, FINETUNED_RATES};
use super::{Card, ScreamTracker};
use crate::formats::common::sine_height;

const LOUDEST: u8 = MAX_VOLUME - 1;
const LONGEST_PERIOD: i32 = i16::MAX as i32;

/// What a channel works with during one tick.
pub struct Turn<'a> {
    pub tracker: &'a ScreamTracker,
    pub score: &'a Score,
    pub output: &'a mut Output,
    pub tick: u16,
    pub global_volume: u8,
}

#[derive(Clone, Copy, Default)]
pub struct Channel {
    pub cell: Cell,
    /// The last parameter that was not zero, whatever its command.
    memory: u8,
    portamento_memory: u8,
    vibrato_memory: u8,
    offset_memory: u8,
    sample: Option<u16>,
    offset: u32,
    rate: u32,
    key: u8,
    /// With vibrato and arpeggio, and without.
    period: i32,
    base_period: i32,
    target: i32,
    has_glissando: bool,
    volume: u8,
    /// What tremolo and tremor start from. Slides leave it alone.
    base_volume: u8,
    pan: Pan,
    /// Of vibrato and tremolo alike, in 64 steps.
    phase: u8,
    phase_is_stale: bool,
    vibrato_shape: u8,
    tremolo_shape: u8,
    tremor_is_on: bool,
    tremor_ticks_left: u8,
    retrigger_count: u8,
    is_cut: bool,
}

impl Channel {
    pub fn new(pan: Pan) -> Self {
        Self { pan, rate: BASE_RATE, ..Self::default() }
    }

    pub fn begin_row(&mut self, turn: &mut Turn) {
        if self.cell.extended(b'S', 0xD).is_none() {
            self.read_cell(turn);
        }
    }

    /// Returns the parameter in force.
    pub fn run_effect(&mut self, turn: &mut Turn) -> u8 {
        let Cell { effect, parameter, .. } = self.cell;
        let is_first = turn.tick == 0;
        if is_first {
            remember(&mut self.memory, parameter);
            self.end_other_effects(turn);
        }
        let shares_memory = matches!(effect, b'D'..=b'F' | b'I'..=b'L' | b'Q'..=b'S');
        let parameter = if shares_memory { self.memory } else { parameter };
        let (x, y) = nibbles(parameter);
        match effect {
            b'D' => self.slide_volume(x, y, turn),
            b'E' => self.slide(1, parameter, turn),
            b'F' => self.slide(-1, parameter, turn),
            b'I' => self.tremor(x, y, turn),
            b'J' => self.set_period(tuning::period(self.key + [0, x, y][usize::from(turn.tick % 3)], self.rate), turn),
            b'Q' => self.retrigger(x, y, turn),
            b'S' => self.extended_effect(x, y, turn),
            b'X' => self.pan = Pan::from_seven_bits(parameter).unwrap_or(self.pan),
            _ if is_first => {}
            b'G' => self.portamento(parameter, turn),
            b'H' => self.vibrato(parameter, 5, turn),
            b'U' => self.vibrato(parameter, 7, turn),
            b'R' => self.tremolo(x, y, turn),
            b'K' => {
                self.slide_volume(x, y, turn);
                self.vibrato(0, 5, turn);
            }
            b'L' => {
                self.slide_volume(x, y, turn);
                self.portamento(0, turn);
            }
            _ => {}
        }
        turn.output.pan = self.pan;
        parameter
    }

    fn read_cell(&mut self, turn: &mut Turn) {
        let cell = self.cell;
        if cell.instrument != 0 {
            self.choose_sample(u16::from(cell.instrument) - 1, turn);
        }
        if self.sample.is_none() {
            return;
        }
        if cell.effect == b'O' {
            self.offset = 256 * u32::from(remember(&mut self.offset_memory, cell.parameter));
        }
        match cell.note {
            Some(Note::Key(key)) => self.play(key, turn),
            // An AdLib note dies away by its own envelope.
            Some(_) if is_fm(turn) => turn.output.is_released = true,
            Some(_) => {
                self.set_period(0, turn);
                self.set_volume(0, turn);
                turn.output.stop();
                self.is_cut = true;
            }
            None => {}
        }
        if let Some(volume) = cell.volume {
            self.base_volume = volume.min(LOUDEST);
            self.set_volume(self.base_volume, turn);
        }
    }

    fn choose_sample(&mut self, number: u16, turn: &mut Turn) {
        let sample = turn.score.sample(number);
        self.offset = 0;
        if if is_fm(turn) { sample.fm.is_none() } else { sample.frames.is_empty() } {
            return;
        }
        (self.sample, self.rate, self.base_volume) = (Some(number), sample.rate, sample.volume.min(LOUDEST));
        self.set_volume(self.base_volume, turn);
        if turn.output.is_sounding() && (turn.tracker.card == Card::SoundBlaster || is_fm(turn)) {
            turn.output.sample = self.sample;
        }
    }

    fn play(&mut self, key: u8, turn: &mut Turn) {
        let glides = matches!(self.cell.effect, b'G' | b'L');
        (self.key, self.target) = (key, tuning::period(key, self.rate));
        if !glides || self.base_period == 0 {
            (self.base_period, self.phase, self.is_cut) = (self.target, 0, false);
            self.set_period(self.target, turn);
        }
        if !glides {
            self.restart(self.offset, turn);
        }
    }

    fn restart(&self, frame: u32, Turn { tracker, score, output, .. }: &mut Turn) {
        let Some(number) = self.sample else { return };
        let sample = score.sample(number);
        output.is_released = false;
        match &sample.looped {
            _ if frame < sample.end_while(false) || sample.fm.is_some() => output.start(score, number, frame),
            Some(looped) if tracker.card == Card::Ultrasound => {
                let (start, length) = (looped.frames.start as u32, looped.frames.len() as u32);
                output.start(score, number, start + (frame - start) % length);
            }
            _ => output.stop(),
        }
    }

    fn end_other_effects(&mut self, turn: &mut Turn) {
        match self.cell.effect {
            0 | b'D' => {
                self.retrigger_count = 0;
                if self.period != self.base_period {
                    self.set_period(self.base_period, turn);
                }
            }
            effect => {
                if effect != b'I' {
                    (self.tremor_ticks_left, self.tremor_is_on) = (0, true);
                }
                self.phase_is_stale |= !matches!(effect, b'H' | b'K' | b'R' | b'U');
            }
        }
    }

    fn extended_effect(&mut self, command: u8, y: u8, turn: &mut Turn) {
        match (command, turn.tick) {
            (1, 0) => self.has_glissando = y != 0,
            (2, 0) => self.rate = FINETUNED_RATES[usize::from(y)],
            (3, 0) => self.vibrato_shape = y,
            (4, 0) => self.tremolo_shape = y,
            (8, 0) => self.pan = Pan::from_nibble(y),
            (0xC, 1..) if turn.tick == u16::from(y) && is_fm(turn) => turn.output.is_released = true,
            (0xC, 1..) if turn.tick == u16::from(y) => (turn.output.hz, self.is_cut) = (0.0, true),
            (0xD, 1..) if turn.tick == u16::from(y) => self.read_cell(turn),
            _ => {}
        }
    }

    fn set_period(&mut self, period: i32, Turn { tracker, output, .. }: &mut Turn) {
        let (shortest, longest) = if tracker.has_amiga_limits { (453, 3424) } else { (64, LONGEST_PERIOD) };
        let sounding = period.clamp(shortest, longest);
        self.period = period;
        if tracker.has_amiga_limits && period > 0 {
            (self.period, self.base_period) = (sounding, self.base_period.clamp(shortest, longest));
        }
        output.hz = if period > 0 { (CLOCK_HZ / sounding) as f32 } else { 0.0 };
    }

    fn set_volume(&mut self, volume: u8, turn: &mut Turn) {
        self.volume = volume.min(LOUDEST);
        turn.output.level = f32::from(self.volume) * f32::from(turn.global_volume) / f32::from(MAX_VOLUME).powi(2);
    }

    fn slide_volume(&mut self, x: u8, y: u8, turn: &mut Turn) {
        let (up, down, is_first) = (x as i8, -(y as i8), turn.tick == 0);
        let step = match (x, y) {
            (0, 0xF) => down,
            (0xF, 0) => up,
            (_, 0xF) if is_first => up,
            (0xF, _) if is_first => down,
            (_, 0xF) | (0xF, _) => 0,
            _ if is_first && !turn.tracker.has_fast_slides => return,
            (_, 0) => up,
            _ => down,
        };
        self.set_volume(self.volume.saturating_add_signed(step), turn);
    }

    fn slide(&mut self, direction: i32, parameter: u8, turn: &mut Turn) {
        let step = match (nibbles(parameter), turn.tick) {
            _ if self.base_period == 0 => return,
            ((0xE, y @ 1..), 0) => y.into(),
            ((0xF, y), 0) => 4 * i32::from(y),
            ((..0xE, _), 1..) => 4 * i32::from(parameter),
            _ => return,
        };
        self.base_period = (self.period + direction * step).clamp(0, LONGEST_PERIOD);
        self.set_period(self.base_period, turn);
    }

    fn portamento(&mut self, speed: u8, turn: &mut Turn) {
        let speed = remember(&mut self.portamento_memory, speed);
        if self.base_period != self.target && self.target != 0 {
            self.base_period = approach(self.base_period, self.target, 4 * i32::from(speed));
            let period = self.base_period;
            self.set_period(
                if self.has_glissando { tuning::nearest_semitone(period, self.rate) } else { period },
                turn,
            );
        }
    }

    fn vibrato(&mut self, parameter: u8, shift: u8, turn: &mut Turn) {
        let filled_in = if (1..0x10).contains(&parameter) { self.vibrato_memory & 0xF0 | parameter } else { parameter };
        let (speed, depth) = nibbles(remember(&mut self.vibrato_memory, filled_in));
        if self.base_period != 0 {
            let shift = shift - u8::from(turn.tracker.has_old_vibrato);
            let offset = (self.next_wave(self.vibrato_shape, speed) * i32::from(depth)) >> shift;
            self.set_period(self.base_period + offset, turn);
        }
    }

    fn tremolo(&mut self, speed: u8, depth: u8, turn: &mut Turn) {
        if self.base_volume > 0 {
            let offset = (self.next_wave(self.tremolo_shape, speed) * i32::from(depth)) >> 7;
            self.set_volume(self.base_volume.saturating_add_signed(offset as i8), turn);
        }
    }

    /// Unlike ProTracker's, the ramp rises all the way and the square is never negative.
    fn next_wave(&mut self, shape: u8, speed: u8) -> i32 {
        let restarts = std::mem::take(&mut self.phase_is_stale) && shape & 4 == 0;
        let phase = if restarts { 0 } else { self.phase };
        self.phase = (phase + speed) % 64;
        match (shape & 3, phase) {
            (1, 0) | (2, 32..) => 0,
            (1, _) => 8 * i32::from(phase) - 256,
            (2, _) => 255,
            (_, ..32) => sine_height(phase).into(),
            _ => -i32::from(sine_height(phase)),
        }
    }

    fn tremor(&mut self, on: u8, off: u8, turn: &mut Turn) {
        if self.tremor_ticks_left > 0 {
            self.tremor_ticks_left -= 1;
            return;
        }
        self.tremor_is_on = !self.tremor_is_on;
        let (ticks, volume) = if self.tremor_is_on { (on, self.base_volume) } else { (off, 0) };
        self.tremor_ticks_left = ticks;
        self.set_volume(volume, turn);
    }

    fn retrigger(&mut self, x: u8, every: u8, turn: &mut Turn) {
        if every > 0 && self.retrigger_count >= every {
            self.retrigger_count = 0;
            if !self.is_cut {
                self.restart(0, turn);
            }
            self.set_volume(retriggered_volume(self.volume, x, (u16::from(self.volume) * 10 / 16) as u8), turn);
        }
        self.retrigger_count = self.retrigger_count.wrapping_add(1);
    }
}

fn is_fm(turn: &Turn) -> bool {
    turn.score.channels[usize::from(turn.output.channel)].fm_channel.is_some()
}
