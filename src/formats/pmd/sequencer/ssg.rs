//! SSG parts.

use super::part::Part;
use super::registers::{self, MIXER, SSG_LEVEL};
use super::{Run, Sequencer};
use crate::formats::pmd::arithmetic::{Note, nudge, scale};
use crate::formats::pmd::command::*;
use crate::formats::pmd::sound::SsgSound;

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

impl Sequencer {
    /// The sound that the song has given a part.
    pub(super) fn written_ssg(&self, part: &Part) -> SsgSound {
        let (sources, (envelope, on_timer_a)) = (part.mix >> part.channel, part.envelope.written());
        SsgSound {
            noise: (sources & 8 != 0).then_some(self.noise.period & 31),
            tone: sources & 1 != 0,
            envelope,
            on_timer_a,
        }
    }
}

impl Run<'_> {
    /// Before a note restarts the envelope.
    pub(super) fn choose_ssg_envelope(&mut self, index: usize) {
        let heard = self.score.heard_ssg(self.written_ssg(&self.parts[index]));
        self.parts[index].envelope.play_as(heard.envelope, heard.on_timer_a);
    }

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
        let (channel, written) = (self.parts[index].channel, self.written_ssg(&self.parts[index]));
        let heard = self.score.heard_ssg(written);
        let sources = (u8::from(heard.noise.is_some()) << 3 | u8::from(heard.tone)) << channel;
        self.write(MIXER, (self.registers.get(MIXER) | mixer_bits(channel)) & !sources);
        let period = heard.noise.filter(|_| heard.noise != written.noise).unwrap_or(self.noise.period);
        // The driver writes the period for a plain tone too, which must not undo one that the user has chosen.
        let keeps_period = heard.noise.is_none() && self.score.has_chosen_noise(self.noise.written);
        if period != self.noise.written && !self.effect.is_playing() && !keeps_period {
            self.noise.written = period;
            self.write(registers::NOISE_PERIOD, period);
        }
    }

    pub(super) fn silence_ssg(&mut self, index: usize) {
        self.write(MIXER, self.registers.get(MIXER) | mixer_bits(self.parts[index].channel));
    }
}
