//! The registers of the YM2151.
//!
//! ```text
//! 01       ------R-  holds the LFO at its start
//! 08       -4321CCC  keys of the operators; channel
//! 0f       E--FFFFF  noise in place of channel 8's fourth operator; its frequency
//! 18       EEEEMMMM  LFO frequency: exponent, mantissa
//! 19       VDDDDDDD  depth of tremolo, or of vibrato
//! 1b       ------WW  LFO wave: saw, square, triangle, noise
//! 20+ch    RLFFFAAA  right, left, feedback, algorithm
//! 28+ch    -OOONNNN  octave, note
//! 30+ch    FFFFFF--  fraction of a semitone
//! 38+ch    -VVV--TT  vibrato and tremolo sensitivity
//! 40+op    six rows of 32 registers, as on the YM2608, with DT2 above the sustain rate; op = channel + 0, 16, 8 or 24
//! ```

use std::array::from_fn;

use super::block::Modulation;
use super::chip::{Chip, FrontEnd, store};
use super::operator::{FULL_TREMOLO, Sensitivity, decode_patch};
use super::{Channel, Engine, Frequency, Timing};
use crate::sound::Rate;

const CHANNELS: usize = 8;
const NOISE_CHANNEL: usize = 7;
const OPERATOR_OFFSETS: [usize; 4] = [0, 16, 8, 24];
const TREMOLO_DEPTHS: [u8; 4] = [0, FULL_TREMOLO, 2 * FULL_TREMOLO, 4 * FULL_TREMOLO];

/// A YM2151. The channels of one side add up to its output, before its DAC rounds that to 10 significant bits.
pub type Opm = Chip<Registers, CHANNELS>;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Registers {
    bytes: [u8; 0x100],
    /// Of tremolo and of vibrato, in 128ths.
    depths: [u8; 2],
    lfo: Lfo,
    noise: Noise,
}

impl Opm {
    /// In the X68000.
    pub const RATE: Rate = Rate::new(4_000_000, 64);

    pub fn new(timing: Timing) -> Self {
        let mut bytes = [0; 0x100];
        bytes[0x20..0x28].fill(0xc0);
        let noise = Noise { register: 1, counter: 0, output: 0 };
        let engine = Engine { carrier_shift: 0, ..Engine::new(timing) };
        Self::assemble(engine, Registers { bytes, depths: [0; 2], lfo: Lfo::default(), noise })
    }

    /// The timers are ignored.
    pub fn write(&mut self, register: u8, value: u8) {
        let byte = &mut self.front_end.bytes[usize::from(register)];
        match register {
            0x08 => self.channels[usize::from(value & 7)].set_keys(value >> 3 & Channel::ALL_KEYS),
            0x0f => self.stale |= store(byte, value, 1 << NOISE_CHANNEL),
            0x19 => self.front_end.depths[usize::from(value >> 7)] = value & 127,
            0x20.. => self.stale |= store(byte, value, 1 << (register % 8)),
            _ => *byte = value,
        }
    }
}

impl Registers {
    fn has_noise(&self) -> bool {
        self.bytes[0x0f] & 0x80 != 0
    }

    /// What the LFO's phase gains with every sample, unless it is held at its start.
    fn lfo_step(&self) -> Option<u32> {
        let rate = self.bytes[0x18];
        (self.bytes[0x01] & 2 == 0).then(|| u32::from(16 + (rate & 15)) << (rate >> 4))
    }
}

impl FrontEnd for Registers {
    fn decode(&self, index: usize, channel: &mut Channel) {
        let read = |register: usize| self.bytes[(index + register) % 0x100];
        channel.set_wiring(read(0x20));
        channel.sides = [read(0x20) & 0x40 != 0, read(0x20) & 0x80 != 0];
        channel.has_noise = index == NOISE_CHANNEL && self.has_noise();
        let sensitivity =
            Sensitivity { tremolo_depth: TREMOLO_DEPTHS[usize::from(read(0x38) & 3)], vibrato: read(0x38) >> 4 & 7 };
        // Twelve notes are spread over sixteen codes: every fourth code is the same as the next.
        let code = read(0x28) & 127;
        let key = 64 * u16::from(code - code / 4) + u16::from(read(0x30) >> 2);
        let frequency = Frequency::Opm { key, key_code: code >> 2 };
        for (operator, offset) in channel.operators.iter_mut().zip(OPERATOR_OFFSETS) {
            operator.set_patch(&decode_patch(from_fn(|row| read(0x40 + 0x20 * row + offset))), frequency, sensitivity);
        }
    }

    fn modulate(&mut self, frames: usize, modulation: &mut Modulation) {
        let (step, noise_period) = (self.lfo_step(), 32 - usize::from(self.bytes[0x0f] & 31));
        let mut start = 0;
        while start < frames {
            let end = start + self.lfo.enter_stretch(step, frames - start);
            let (tremolo, vibrato) = self.lfo.output(self.bytes[0x1b]);
            let tremolo = (u16::from(tremolo) * u16::from(self.depths[0])) >> 7;
            modulation.hold(start..end, tremolo, (i16::from(vibrato) * i16::from(self.depths[1])) >> 7);
            if self.has_noise() {
                modulation.noise.0[start..end].fill_with(|| self.noise.pass(1, noise_period).into());
            } else {
                self.noise.pass(end - start, noise_period);
            }
            self.lfo.leave_stretch(self.noise.byte());
            start = end;
        }
    }

    fn skim(&mut self, frames: usize) {
        self.lfo.pass(self.lfo_step(), frames);
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
struct Lfo {
    /// The position is in the 8 bits above the fraction.
    phase: u32,
    /// The noise wave at the present position, at the next, and at position 0, to which a reset returns.
    present_noise: u8,
    next_noise: u8,
    first_noise: u8,
}

impl Lfo {
    const FRACTION_BITS: u32 = 22;

    fn position(self) -> u8 {
        (self.phase >> Self::FRACTION_BITS) as u8
    }

    fn pass(&mut self, step: Option<u32>, frames: usize) {
        if frames > 0 {
            self.phase = step.map_or(0, |step| self.phase.wrapping_add(step.wrapping_mul(frames as u32)));
        }
    }

    /// Runs through all the coming samples that share a position, but at most `frames`. Returns how many they are.
    fn enter_stretch(&mut self, step: Option<u32>, frames: usize) -> usize {
        let before = self.position();
        self.pass(step, 1);
        if self.position() != before {
            self.present_noise = if self.position() == 0 { self.first_noise } else { self.next_noise };
        }
        let room = !self.phase % (1 << Self::FRACTION_BITS);
        let more = step.map_or(frames, |step| (room / step) as usize).min(frames - 1);
        self.pass(step, more);
        1 + more
    }

    fn leave_stretch(&mut self, noise: u8) {
        self.next_noise = noise;
        if self.position() == u8::MAX {
            self.first_noise = noise;
        }
    }

    /// Tremolo and vibrato at full depth.
    fn output(self, waveform: u8) -> (u8, i8) {
        let position = self.position();
        match waveform % 4 {
            0 => (!position, position as i8),
            1 if position < 128 => (u8::MAX, i8::MAX),
            1 => (0, i8::MIN),
            2 => {
                let triangle = if position < 128 { !position << 1 } else { position << 1 };
                (triangle, if position & 64 == 0 { !triangle } else { triangle } as i8)
            }
            _ => (self.present_noise, self.present_noise as i8),
        }
    }
}

/// A 17-bit shift register that shifts twice a sample, and whose output is sampled at the noise frequency.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
struct Noise {
    /// With the bits that have left it, above the 17.
    register: u32,
    /// Shifts since the output was sampled.
    counter: usize,
    output: u8,
}

impl Noise {
    const LENGTH: usize = 17;
    /// The nearer tap. This many new bits depend only on old ones, so they can be made at once.
    const TAP: usize = 14;

    fn byte(self) -> u8 {
        (self.register >> Self::LENGTH) as u8
    }

    /// Returns the output after `frames`, where `period` is in shifts.
    fn pass(&mut self, frames: usize, period: usize) -> u8 {
        let shifts = 2 * frames;
        match shifts.checked_sub(period.saturating_sub(self.counter).max(1)) {
            None => {
                self.shift(shifts);
                self.counter += shifts;
            }
            Some(beyond) => {
                self.counter = if beyond < period { beyond } else { beyond % period };
                self.shift(shifts - self.counter);
                self.output = self.byte() & 1;
                self.shift(self.counter);
            }
        }
        self.output
    }

    fn shift(&mut self, mut shifts: usize) {
        while shifts > 0 {
            let count = shifts.min(Self::TAP);
            let new = !(self.register >> (Self::LENGTH - count) ^ self.register >> (Self::TAP - count));
            self.register = (self.register << count) | (new % (1 << count));
            shifts -= count;
        }
    }
}
