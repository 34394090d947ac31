//! The software LFO, in the two versions that the PC-98 and the older IBM driver have.

use super::arithmetic::Random;
use super::command::Command;

const TRIANGLE: u8 = 0;
const SAW: u8 = 1;
const SQUARE: u8 = 2;
const RANDOM: u8 = 3;
/// A triangle that stays on one side of zero.
const HALF_TRIANGLE: u8 = 4;
/// A triangle whose step is squared.
const STEEP_TRIANGLE: u8 = 5;
const ONE_SHOT: u8 = 6;
/// A count that never runs out.
const ENDLESS: u8 = 255;

#[derive(Clone, Copy, Default)]
struct Shape {
    delay: u8,
    /// Runs from one step to the next.
    speed: u8,
    step: i8,
    /// Steps to the first turn.
    count: u8,
}

/// Changes the LFO's depth every few cycles.
#[derive(Clone, Copy, Default)]
struct Swell {
    period: u8,
    countdown: u8,
    amount: i8,
    /// 0 for no limit.
    limit: u8,
    left: Option<u8>,
}

#[derive(Clone, Copy, Default)]
pub struct Lfo {
    pub value: i16,
    pub waveform: u8,
    pub on_timer_a: bool,
    /// Bit 0 pitch, bit 1 volume, bit 2 not restarted by notes.
    switches: u8,
    shape: Shape,
    running: Shape,
    swell: Swell,
}

impl Lfo {
    pub fn set_shape(&mut self, command: Command) {
        let [delay, speed, step, count] = command.bytes();
        self.shape = Shape { delay, speed, step: step as i8, count };
    }

    pub fn set_delay(&mut self, delay: u8) {
        self.shape.delay = delay;
    }

    pub fn set_switches(&mut self, switches: u8) {
        self.switches = if switches > 7 { 1 } else { switches };
    }

    pub fn set_swell(&mut self, command: Command) {
        let period = command.byte(0);
        self.swell = Swell { period, countdown: period, amount: command.signed(1), ..self.swell };
    }

    pub fn limit_swell(&mut self, changes: u8) {
        self.swell.limit = changes;
        self.swell.left = (changes != 0).then_some(changes);
    }

    pub fn moves_pitch(&self) -> bool {
        self.switches & 1 != 0
    }

    pub fn moves_volume(&self) -> bool {
        self.switches & 2 != 0
    }

    pub fn is_on(&self) -> bool {
        self.switches & 3 != 0
    }

    pub fn restarts_with_notes(&self) -> bool {
        self.is_on() && self.switches & 4 == 0
    }

    pub fn pitch_offset(&self) -> i16 {
        if self.moves_pitch() { self.value } else { 0 }
    }

    pub fn volume_offset(&self) -> i16 {
        if self.moves_volume() { self.value } else { 0 }
    }

    pub fn reset(&mut self) {
        (self.value, self.running) = (0, self.shape);
        self.limit_swell(self.swell.limit);
        let starts_at_once = matches!(self.waveform, SQUARE | RANDOM);
        self.running.speed = if starts_at_once { 1 } else { self.shape.speed.wrapping_add(1) };
    }

    /// One tick of an LFO that is on. True if its value changed.
    pub fn step(&mut self, timer_a_events: u8, random: &mut Random) -> bool {
        let before = self.value;
        for _ in 0..self.runs(timer_a_events) {
            if self.running.speed != ENDLESS && self.is_due() {
                self.take_step(random, Self::deepen);
            }
        }
        self.value != before
    }

    pub fn reset_on_ibm(&mut self, timer_a_events: u8, random: &mut Random) {
        (self.value, self.running) = (0, self.shape);
        if self.waveform == SQUARE && self.shape.delay == 0 {
            self.step_on_ibm(timer_a_events, random);
        }
    }

    /// The IBM driver sets a square's value before it waits, and takes every later waveform for random.
    pub fn step_on_ibm(&mut self, timer_a_events: u8, random: &mut Random) {
        self.waveform = self.waveform.min(RANDOM);
        for _ in 0..self.runs(timer_a_events) {
            if self.waveform == SQUARE {
                self.value = self.square();
            }
            if self.is_due() {
                self.take_step(random, Self::deepen_on_ibm);
            }
        }
    }

    /// How often the LFO runs in this tick. The delay counts ticks whatever the clock.
    fn runs(&mut self, timer_a_events: u8) -> u8 {
        if !self.is_on() {
            0
        } else if self.running.delay > 0 {
            self.running.delay -= 1;
            0
        } else if self.on_timer_a {
            timer_a_events
        } else {
            1
        }
    }

    fn is_due(&mut self) -> bool {
        let is_due = self.running.speed == 1;
        self.running.speed = if is_due { self.shape.speed } else { self.running.speed.wrapping_sub(1) };
        is_due
    }

    fn take_step(&mut self, random: &mut Random, deepen: fn(&mut Self)) {
        let step = i16::from(self.running.step);
        match self.waveform {
            TRIANGLE | HALF_TRIANGLE | STEEP_TRIANGLE => {
                let step = if self.waveform == STEEP_TRIANGLE { step * step.abs() } else { step };
                self.value = self.value.wrapping_add(step);
                if self.value == 0 {
                    deepen(self);
                }
                if self.reaches_turn() {
                    self.running.step = self.running.step.wrapping_neg();
                }
            }
            SAW => {
                self.value = self.value.wrapping_add(step);
                if self.reaches_turn() {
                    self.value = self.value.wrapping_neg();
                    deepen(self);
                }
            }
            SQUARE => {
                self.value = self.square();
                deepen(self);
                self.running.step = self.running.step.wrapping_neg();
            }
            ONE_SHOT if self.running.count == 0 => {}
            ONE_SHOT => {
                self.running.count -= u8::from(self.running.count != ENDLESS);
                self.value = self.value.wrapping_add(step);
            }
            _ => {
                let reach = step.unsigned_abs() * u16::from(self.running.count);
                self.value = random.up_to(2 * reach).wrapping_sub(reach) as i16;
                deepen(self);
            }
        }
    }

    fn square(&self) -> i16 {
        i16::from(self.running.step) * i16::from(self.running.count as i8)
    }

    fn reaches_turn(&mut self) -> bool {
        if self.running.count == ENDLESS {
            return false;
        }
        self.running.count = self.running.count.wrapping_sub(1);
        if self.running.count != 0 {
            return false;
        }
        self.running.count = self.shape.count.wrapping_mul(if self.waveform == HALF_TRIANGLE { 1 } else { 2 });
        true
    }

    /// The step with the swell's amount added to its size, if a change is due.
    fn swollen_size(&mut self) -> Option<i16> {
        let swell = &mut self.swell;
        swell.countdown = swell.countdown.wrapping_sub(1);
        if swell.countdown != 0 {
            return None;
        }
        swell.countdown = swell.period;
        if let Some(left) = &mut swell.left {
            *left = left.checked_sub(1)?;
        }
        Some(i16::from(self.running.step).abs() + i16::from(swell.amount))
    }

    fn set_step_size(&mut self, size: i16) {
        self.running.step = if self.running.step < 0 { -size } else { size } as i8;
    }

    fn deepen(&mut self) {
        if let Some(size) = self.swollen_size() {
            self.set_step_size(size.clamp(0, 127));
        }
    }

    fn deepen_on_ibm(&mut self) {
        if let Some(size) = self.swollen_size().filter(|size| size.abs() <= 127) {
            self.set_step_size(size);
        }
    }
}
