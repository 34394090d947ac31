//! FastTracker's volume column and effects, in that order.

use super::super::score::Cell;
use super::super::sequencer::{nibbles, remember, retriggered_volume};
use super::channel::{Channel, Turn};
use super::tuning::MAX_PERIOD;

/// The parameters that a zero repeats.
#[derive(Clone, Copy, Default)]
pub struct Memory {
    pub portamento: u8,
    pub offset: u8,
    pub global_volume_slide: u8,
    /// Up, then down.
    slides: [u8; 2],
    fine_slides: [u8; 2],
    extra_fine_slides: [u8; 2],
    fine_volume_slides: [u8; 2],
    volume_slide: u8,
    pan_slide: u8,
    tremor: u8,
    retrigger_kind: u8,
    retrigger_ticks: u8,
}

/// Up by x, or else down by y.
pub fn slid(value: u8, parameter: u8) -> u8 {
    match nibbles(parameter) {
        (0, down) => value.saturating_sub(down),
        (up, _) => value.saturating_add(up),
    }
}

impl Channel {
    pub fn first_tick(&mut self, turn: &mut Turn) {
        let Cell { volume: column, effect, parameter, .. } = self.cell;
        self.set_from_column();
        match nibbles(column.unwrap_or(0)) {
            (8, step) => self.slide_volume_to(self.volume.saturating_sub(step)),
            (9, step) => self.slide_volume_to(self.volume + step),
            (0xA, speed) => self.vibrato.set(speed, 0),
            _ => {}
        }
        let memory = &mut self.memory;
        match (effect, nibbles(parameter)) {
            (b'8', _) => self.pan = parameter,
            (b'C', _) => self.set_volume(parameter),
            (b'E', (way @ (1 | 2), y)) => {
                let step = remember(&mut memory.fine_slides[usize::from(way - 1)], y);
                self.slide(way == 1, 4 * u16::from(step));
            }
            (b'X', (way @ (1 | 2), y)) => {
                let step = remember(&mut memory.extra_fine_slides[usize::from(way - 1)], y);
                self.slide(way == 1, step.into());
            }
            (b'E', (3, y)) => self.has_glissando = y != 0,
            (b'E', (4, y)) => self.vibrato.shape = y,
            (b'E', (7, y)) => self.tremolo.shape = y,
            (b'E', (0xA, y)) => {
                let step = remember(&mut memory.fine_volume_slides[0], y);
                self.slide_volume_to(self.volume + step);
            }
            (b'E', (0xB, y)) => {
                let step = remember(&mut memory.fine_volume_slides[1], y);
                self.slide_volume_to(self.volume.saturating_sub(step));
            }
            (b'E', (0xC, 0)) => self.set_volume(0),
            (b'L', _) => self.articulation.move_envelopes(self.instrument(turn), parameter),
            (b'R', (x, y)) => {
                remember(&mut memory.retrigger_kind, x);
                remember(&mut memory.retrigger_ticks, y);
                if matches!(column, None | Some(0x10)) {
                    self.count_to_retrigger(turn);
                }
            }
            _ => {}
        }
    }

    /// Any tick but the first of a new row.
    pub fn later_tick(&mut self, turn: &mut Turn) {
        match nibbles(self.cell.volume.unwrap_or(0)) {
            (6, step) => self.slide_volume_to(self.volume.saturating_sub(step)),
            (7, step) => self.slide_volume_to(self.volume + step),
            (0xB, depth) => self.vibrate(0, depth),
            (0xD, 0) => self.pan = 0,
            (0xD, step) => self.pan = self.pan.saturating_sub(step),
            (0xE, step) => self.pan = self.pan.saturating_add(step),
            (0xF, _) => self.portamento(turn),
            _ => {}
        }
        let Cell { effect, parameter, .. } = self.cell;
        let (x, y) = nibbles(parameter);
        match effect {
            b'0' => self.arpeggio(x, y, turn),
            b'1' | b'2' => {
                let step = remember(&mut self.memory.slides[usize::from(effect - b'1')], parameter);
                self.slide(effect == b'1', 4 * u16::from(step));
            }
            b'3' | b'5' => self.portamento(turn),
            b'4' => self.vibrate(x, y),
            b'6' => self.vibrate(0, 0),
            b'7' => {
                self.tremolo.set(x, y);
                let offset = self.tremolo.tremolo(self.vibrato.is_in_second_half());
                self.modulate_volume(self.volume.saturating_add_signed(offset as i8));
            }
            b'E' if x == 9 && y > 0 && turn.tick.is_multiple_of(y.into()) => {
                self.start(turn);
                self.reset(turn);
            }
            b'E' if x == 0xC && turn.tick == u16::from(y) => self.set_volume(0),
            b'E' if x == 0xD && turn.tick == u16::from(y) => self.play_delayed_cell(turn),
            b'K' if turn.tick == u16::from(parameter & 31) => self.release(turn),
            b'P' => self.pan = slid(self.pan, remember(&mut self.memory.pan_slide, parameter)),
            b'R' => self.count_to_retrigger(turn),
            b'T' => self.tremor(parameter),
            _ => {}
        }
        if matches!(effect, b'5' | b'6' | b'A') {
            let parameter = remember(&mut self.memory.volume_slide, parameter);
            self.slide_volume_to(slid(self.volume, parameter));
        }
    }

    /// Applies the column if it sets the volume or the pan.
    pub fn set_from_column(&mut self) {
        match self.cell.volume {
            Some(column @ 0x10..=0x50) => self.set_volume(column - 0x10),
            Some(column @ 0xC0..=0xCF) => self.pan = column << 4,
            _ => {}
        }
    }

    /// Periods are compared as signed 16-bit numbers, so one that a slide carries past 32767 escapes the limit.
    fn slide(&mut self, is_up: bool, step: u16) {
        self.set_period(if is_up {
            (self.period.wrapping_sub(step) as i16).max(1) as u16
        } else {
            (self.period.wrapping_add(step) as i16).min(MAX_PERIOD as i16) as u16
        });
    }

    fn portamento(&mut self, turn: &Turn) {
        if self.direction == 0 {
            return;
        }
        let direction = i32::from(self.direction);
        let period = i32::from(self.period) + direction * 4 * i32::from(self.memory.portamento);
        if direction * (period - i32::from(self.target)) >= 0 {
            self.direction = 1;
            self.set_period(self.target);
        } else {
            self.set_period(period as u16);
        }
        if self.has_glissando {
            self.sounding_period = turn.tracker.tuning.rounded(self.period, self.finetune, 0);
        }
    }

    fn vibrate(&mut self, speed: u8, depth: u8) {
        self.vibrato.set(speed, depth);
        self.sounding_period = self.period.wrapping_add(self.vibrato.vibrato() as u16);
    }

    /// FastTracker counts ticks down, and looks them up in a table of only 16.
    fn arpeggio(&mut self, x: u8, y: u8, turn: &Turn) {
        let semitones = match u16::from(turn.speed).saturating_sub(turn.tick) {
            16 => None,
            17.. => Some(y),
            left => [None, Some(x), Some(y)][usize::from(left % 3)],
        };
        let rounded = |semitones| turn.tracker.tuning.rounded(self.period, self.finetune, semitones);
        self.sounding_period = semitones.map_or(self.period, rounded);
    }

    fn tremor(&mut self, parameter: u8) {
        let (on, off) = nibbles(remember(&mut self.memory.tremor, parameter));
        self.tremor_ticks_left = self.tremor_ticks_left.checked_sub(1).unwrap_or_else(|| {
            self.tremor_is_on = !self.tremor_is_on;
            if self.tremor_is_on { on } else { off }
        });
        self.modulate_volume(if self.tremor_is_on { self.volume } else { 0 });
        self.volume_jumps = true;
    }

    fn count_to_retrigger(&mut self, turn: &mut Turn) {
        self.retrigger_count += 1;
        if self.retrigger_count >= self.memory.retrigger_ticks {
            self.retrigger_count = 0;
            let two_thirds = self.volume / 2 + self.volume / 8 + self.volume / 16;
            self.set_volume(retriggered_volume(self.volume, self.memory.retrigger_kind, two_thirds));
            self.set_from_column();
            self.start(turn);
        }
    }
}
