//! The waves of vibrato, tremolo and panbrello, and the chance that one of them and the instruments draw on.

use super::super::envelope::fine_sine;
use super::super::sequencer::{nibbles, remember};

const RANDOM: u8 = 3;

/// A xorshift generator. It is part of the state, so a song sounds the same every time.
#[derive(Clone, Copy)]
pub struct Chance(u32);

impl Chance {
    pub const SEEDED: Self = Self(0x2545_F491);

    /// From -128 to 127.
    pub fn next(&mut self) -> i32 {
        self.0 ^= self.0 << 13;
        self.0 ^= self.0 >> 17;
        self.0 ^= self.0 << 5;
        self.0 as i32 >> 24
    }
}

/// From -64 to 64, in 256 steps: sine, falling ramp, square and random.
pub fn wave(shape: u8, phase: u8, chance: &mut Chance) -> i32 {
    match shape {
        0 => fine_sine(phase),
        1 => 64 - (i32::from(phase) + 1) / 2,
        2 if phase < 128 => 64,
        2 => 0,
        _ => chance.next() >> 1,
    }
}

#[derive(Clone, Copy, Default)]
pub struct Wave {
    pub shape: u8,
    pub phase: u8,
    speed: u8,
    pub depth: u8,
    value: i32,
}

impl Wave {
    /// Takes speed and depth from a parameter, each times its unit. A zero keeps the old value.
    pub fn set(&mut self, parameter: u8, [speed_unit, depth_unit]: [u8; 2]) {
        let (speed, depth) = nibbles(parameter);
        remember(&mut self.speed, speed * speed_unit);
        remember(&mut self.depth, depth * depth_unit);
    }

    pub fn rewind(&mut self) {
        (self.phase, self.value) = (0, 0);
    }

    pub fn step(&mut self, chance: &mut Chance) {
        self.phase = self.phase.wrapping_add(self.speed);
        self.value = wave(self.shape, self.phase, chance);
    }

    /// Panbrello holds each random value for as many ticks as its speed says.
    pub fn step_or_hold(&mut self, chance: &mut Chance) {
        if self.shape != RANDOM {
            self.step(chance);
        } else if (2..16).contains(&self.phase) {
            self.phase -= 1;
        } else {
            (self.phase, self.value) = (self.speed, wave(RANDOM, 0, chance));
        }
    }

    pub fn amount(&self) -> i32 {
        (self.value * i32::from(self.depth) + 32) >> 6
    }
}
