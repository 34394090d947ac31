//! An operator: a phase and an envelope, which together say where in its wave it is and how quiet.

use std::ops::Range;

use super::block::{Block, CHUNK, Clock, Row, Vibrato, chunks, lanewise};
use super::envelope::{Envelope, INAUDIBLE, MAX_ATTENUATION};
use super::pitch::{self, Frequency, Pitch};
use super::tables::Waveform;
use crate::sound::fm::FmOperator;
use crate::sound::simd::vectorised;

/// The tremolo depth that passes the LFO's output on unchanged.
pub const FULL_TREMOLO: u8 = 8;

/// The bits of a phase below the position in the wave.
const FRACTION_BITS: u32 = 10;

/// An envelope step as a logarithm of the wave tables.
pub const LOGARITHMS_PER_STEP: u16 = 4;

/// 1, 2, 3 and so on.
static COUNTING: [u16; CHUNK] = {
    let (mut numbers, mut n) = ([0; CHUNK], 0);
    while n < CHUNK {
        numbers[n] = n as u16 + 1;
        n += 1;
    }
    numbers
};

/// What an operator does during a block, before other operators modulate it.
#[derive(Clone)]
pub struct Course {
    /// Only the low 10 bits count.
    pub positions: Row,
    /// As logarithms of the wave tables.
    pub attenuations: Row,
}

impl Course {
    pub const ZERO: Self = Self { positions: Row::ZERO, attenuations: Row::ZERO };
}

/// How strongly a channel follows the chip's LFO.
#[derive(Clone, Copy, Debug, Default)]
pub struct Sensitivity {
    pub tremolo_depth: u8,
    pub vibrato: u8,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Operator {
    pub envelope: Envelope,
    /// In envelope steps.
    pub total_level: u16,
    pub tremolo_depth: u8,
    pub waveform: Waveform,
    pitch: Pitch,
    /// The step without vibrato.
    pub step: u32,
    /// Only the low 20 bits count.
    phase: u32,
}

impl Operator {
    /// Takes on the fields of a four-operator voice.
    pub fn set_patch(&mut self, patch: &FmOperator, frequency: Frequency, sensitivity: Sensitivity) {
        let key_code = frequency.key_code();
        let [attack, decay, sustain] =
            [patch.attack_rate, patch.decay_rate, patch.sustain_rate].map(|rate| 2 * (rate % 32));
        let rates = [attack, decay, sustain, 4 * (patch.release_rate % 16) + 2];
        self.envelope.set_shape(rates, key_code >> (3 - patch.key_scale % 4), patch.sustain_level);
        self.envelope.ssg = patch.ssg_envelope;
        self.total_level = 8 * u16::from(patch.total_level);
        self.tremolo_depth = if patch.tremolo { sensitivity.tremolo_depth } else { 0 };
        self.set_pitch(Pitch {
            frequency: frequency.with_coarse_detune(patch.coarse_detune),
            detune: pitch::detune(patch.detune, key_code),
            halves: (2 * (patch.multiple % 16)).max(1),
            vibrato_sensitivity: sensitivity.vibrato,
        });
    }

    pub fn set_pitch(&mut self, pitch: Pitch) {
        self.pitch = pitch;
        self.step = pitch.step(0);
    }

    pub fn key_on(&mut self) {
        self.phase = 0;
        self.envelope.key_on();
    }

    /// The attenuation cannot fall below this until a key or a register changes.
    #[inline(always)]
    pub fn floor(&self) -> u16 {
        self.envelope.floor() + self.total_level
    }

    #[inline(always)]
    pub fn is_silent(&self) -> bool {
        self.floor() >= INAUDIBLE
    }

    /// Runs through a block and records its course.
    pub fn plot(&mut self, block: &Block, course: &mut Course) {
        plot(self, block, course);
    }

    /// Runs through any number of frames unheard. Without stretches of `vibrato`, the pitch is steady.
    pub fn pass(&mut self, clock: Clock, frames: usize, vibrato: &[Vibrato]) {
        self.run(clock, frames, vibrato, None);
    }

    /// The output on the last sample of a block that the operator has passed.
    pub fn last_output(&self, block: &Block, input: i16) -> i16 {
        let attenuation = attenuation(self.envelope.output(), self.total_level);
        let attenuation = self.with_tremolo(attenuation, block.modulation.tremolo.0[block.frames - 1]);
        let position = (self.phase >> FRACTION_BITS).wrapping_add_signed(i32::from(input >> 1));
        block.tables.output(block.tables.wave(self.waveform), position as usize, attenuation)
    }

    #[inline(always)]
    fn with_tremolo(&self, attenuation: u16, tremolo: u16) -> u16 {
        let steps = tremolo.wrapping_mul(self.tremolo_depth.into()) / u16::from(FULL_TREMOLO);
        attenuation.wrapping_add(LOGARITHMS_PER_STEP * steps).min(LOGARITHMS_PER_STEP * MAX_ATTENUATION)
    }

    /// Only SSG-EG cuts the frames into more than one piece.
    #[inline(always)]
    fn run(&mut self, clock: Clock, frames: usize, vibrato: &[Vibrato], mut course: Option<&mut Course>) {
        let total_level = self.total_level;
        let mut start = 0;
        while start < frames {
            let turn = self.envelope.turn();
            if turn.restarts_phase {
                self.phase = 0;
            }
            let hold = course.as_deref_mut().map(|course| {
                #[inline(always)]
                move |range, level| course.attenuations.hold(range, attenuation(level, total_level))
            });
            let end = self.envelope.run(clock, start..if turn.is_restless { start + 1 } else { frames }, hold);
            self.oscillate(start..end, vibrato, course.as_deref_mut());
            start = end;
        }
    }

    #[inline(always)]
    fn oscillate(&mut self, frames: Range<usize>, vibrato: &[Vibrato], mut course: Option<&mut Course>) {
        if self.pitch.vibrato_sensitivity == 0 || vibrato.is_empty() {
            return self.ramp(frames, self.step, course);
        }
        let mut start = frames.start;
        for stretch in vibrato {
            let end = usize::from(stretch.end).min(frames.end);
            if start < end {
                self.ramp(start..end, self.pitch.step(stretch.value), course.as_deref_mut());
                start = end;
            }
        }
    }

    #[inline(always)]
    fn ramp(&mut self, frames: Range<usize>, step: u32, course: Option<&mut Course>) {
        let mut phase = self.phase;
        self.phase = phase.wrapping_add(step.wrapping_mul(frames.len() as u32));
        let Some(course) = course else { return };

        // Hidden from the optimiser, which would build the products from shifts and shuffles.
        let counting: &[u16; CHUNK] = std::hint::black_box(&COUNTING);
        // Position and fraction are added apart: over one chunk both fit 16 bits, twice as many to a vector as phases.
        let split = |phase: u32| ((phase >> FRACTION_BITS) as u16, phase as u16 % (1 << FRACTION_BITS));
        let (whole_step, fraction_step) = split(step);
        let wholes: [u16; CHUNK] = lanewise(|n| whole_step.wrapping_mul(counting[n]));
        let fractions: [u16; CHUNK] = lanewise(|n| fraction_step.wrapping_mul(counting[n]));
        course.positions.write(
            frames,
            #[inline(always)]
            || {
                let (whole, fraction) = split(phase);
                phase = phase.wrapping_add(step.wrapping_mul(CHUNK as u32));
                let carry = |n: usize| fraction.wrapping_add(fractions[n]) >> FRACTION_BITS;
                lanewise(|n| whole.wrapping_add(wholes[n]).wrapping_add(carry(n)))
            },
        );
    }
}

vectorised! {
    fn plot(operator: &mut Operator, block: &Block, course: &mut Course) {
        // A copy stays in registers.
        let mut copy = *operator;
        copy.run(block.clock, block.frames, &block.modulation.vibrato, Some(course));
        (operator.envelope, operator.phase) = (copy.envelope, copy.phase);
        if copy.tremolo_depth != 0 {
            for chunk in chunks(block.frames) {
                let (attenuations, tremolo) = (course.attenuations.chunk_mut(chunk), block.modulation.tremolo.chunk(chunk));
                *attenuations = lanewise(|n| copy.with_tremolo(attenuations[n], tremolo[n]));
            }
        }
    }
}

#[inline(always)]
fn attenuation(level: u16, total_level: u16) -> u16 {
    LOGARITHMS_PER_STEP * (level + total_level).min(MAX_ATTENUATION)
}

/// Reads an operator's six registers, which the YM2608 and the YM2151 lay out alike.
pub fn decode_patch([pitch, level, attack, decay, sustain, release]: [u8; 6]) -> FmOperator {
    FmOperator {
        detune: pitch >> 4 & 7,
        multiple: pitch & 15,
        total_level: level & 127,
        key_scale: attack >> 6,
        attack_rate: attack & 31,
        tremolo: decay & 0x80 != 0,
        decay_rate: decay & 31,
        coarse_detune: sustain >> 6,
        sustain_rate: sustain & 31,
        sustain_level: release >> 4,
        release_rate: release & 15,
        ssg_envelope: 0,
    }
}
