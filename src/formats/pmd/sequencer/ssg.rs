//! SSG parts.

use super::Run;
use super::registers::{self, MIXER, SSG_LEVEL};
use crate::formats::pmd::arithmetic::{Note, nudge, scale};
use crate::formats::pmd::command::*;

const PERIODS: [u32; 12] = [0xee8, 0xe12, 0xd48, 0xc89, 0xbd5, 0xb2b, 0xa8a, 0x9f3, 0x964, 0x8dd, 0x85e, 0x7e6];

/// The one noise generator that the three channels share.
#[derive(Clone, Copy, Default)]
pub struct Noise {
    pub period: u8,
    pub written: u8,
}

pub fn base_pitch(note: Note) -> u32 {
    ((2 * PERIODS[note.semitone()]) >> note.octave()).div_ceil(2)
}

/// A channel's tone and noise bits in the mixer register, where a set bit is off.
pub fn mixer_bits(channel: u8) -> u8 {
    0b1001 << channel
}

/// Takes `amount` 4096ths off a period, and always at least one step.
fn detune_in_proportion(period: i16, amount: i16) -> i16 {
    let share = ((i32::from(period) * i32::from(amount)) >> 12) as i16;
    let step = if share >= 0 { share.wrapping_add(1) } else { share.wrapping_sub(1) };
    if amount == 0 { period } else { period.wrapping_sub(step) }
}

impl Run<'_> {
    pub(super) fn execute_ssg(&mut self, index: usize, command: Command) {
        match command.code {
            TONE_NOISE_MIX => self.parts[index].mix = command.byte(0),
            PROPORTIONAL_DETUNE => self.parts[index].detunes_in_proportion = command.byte(0) & 1 != 0,
            NOISE_PERIOD => self.noise.period = command.byte(0),
            NOISE_PERIOD_BY => self.noise.period = nudge(self.noise.period, command.signed(0), 31),
            _ => {}
        }
    }

    pub(super) fn write_ssg_pitch(&mut self, index: usize) {
        let part = &self.parts[index];
        let detune = if part.detunes_in_proportion { detune_in_proportion } else { i16::wrapping_sub };
        let period = (part.base_pitch as i16).wrapping_add(part.glide.offset);
        let period = detune(detune(period, part.detune), part.pitch_lfo());
        let register = 2 * u16::from(part.channel);
        self.write_word(register, period.clamp(0, 0xfff) as u16);
    }

    pub(super) fn write_ssg_volume(&mut self, index: usize) {
        let volume = scale(scale(self.parts[index].note_volume(), self.volume_down.ssg), self.fade.depth);
        let part = &mut self.parts[index];
        if part.envelope.is_unused() {
            return;
        }
        let level = part.envelope.shape_ssg(volume).map_or(0, |level| nudge(level, part.volume_lfo(), 15));
        part.loudness = if volume == 0 { 0 } else { nudge(volume, part.volume_lfo(), 15) };
        let register = SSG_LEVEL + u16::from(part.channel);
        self.write(register, level);
    }

    pub(super) fn key_ssg_on(&mut self, index: usize) {
        let own_bits = mixer_bits(self.parts[index].channel);
        self.write(MIXER, (self.registers.get(MIXER) | own_bits) & !(own_bits & self.parts[index].mix));
        if self.noise.period != self.noise.written && !self.effect.is_playing() {
            self.noise.written = self.noise.period;
            self.write(registers::NOISE_PERIOD, self.noise.period);
        }
    }

    pub(super) fn silence_ssg(&mut self, index: usize) {
        self.write(MIXER, self.registers.get(MIXER) | mixer_bits(self.parts[index].channel));
    }
}
