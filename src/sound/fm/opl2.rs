//! The registers of the YM3812.
//!
//! ```text
//! 01       --W-----  enables waveforms
//! 08       -N------  note select: which bit of the number scales envelope rates
//! 20+op    TVHKMMMM  tremolo, vibrato, hold, key scale of rates, multiple
//! 40+op    KKLLLLLL  key scale of level, total level       op = 8 * (channel / 3) + channel % 3 + 0 or 3
//! 60+op    AAAADDDD  attack rate, decay rate
//! 80+op    LLLLRRRR  sustain level, release rate
//! a0+ch    NNNNNNNN  frequency number
//! b0+ch    --KBBBNN  key, block, top of the number
//! bd       TVRBSTCH  deep tremolo, deep vibrato, rhythm mode; keys of bass drum, snare, tom, cymbal, hi-hat
//! c0+ch    ----FFFA  feedback; adds the operators
//! e0+op    ------WW  waveform
//! ```

use super::block::{Clock, Modulation};
use super::chip::{ALL, Chip, FrontEnd, store};
use super::drums::{self, Noise};
use super::engine::Sink;
use super::operator::{FULL_TREMOLO, Operator};
use super::pitch::Pitch;
use super::routing::{BASS_DRUMS, PAIRS};
use super::tables::Waveform;
use super::{Channel, Engine, Frequency, Timing, Workspace};
use crate::sound::{Rate, pieces};

const CHANNELS: usize = 9;
const BASS_DRUM_CHANNEL: usize = 6;

/// By the top four bits of the number, in the top octave; each octave below has 8 less.
const LEVEL_SCALING: [u8; 16] = [0, 24, 32, 37, 40, 43, 45, 47, 48, 50, 51, 52, 53, 54, 55, 56];
const LEVEL_SCALING_FACTORS: [u16; 4] = [0, 4, 2, 8];

const TREMOLO_PERIOD: usize = 13_440;
const VIBRATO: [i16; 8] = [8, 4, 0, -4, -8, -4, 0, 4];
const VIBRATO_STEP: usize = 1024;
/// Both LFOs change only at multiples of this many samples.
const LFO_STEP: usize = 64;

/// A YM3812. Its voices add up to its mono output, before its DAC rounds that to 10 significant bits.
///
/// Voices 0 to 8 are the channels. In rhythm mode the last three give way to voices 9 to 13: bass drum, snare, tom,
/// cymbal and hi-hat.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Opl2(Chip<Registers, CHANNELS>);

#[derive(Clone, Debug, PartialEq, Eq)]
struct Registers {
    bytes: [u8; 0x100],
    /// Samples since both LFOs were at their start.
    time: usize,
    noise: Noise,
}

impl Opl2 {
    pub const RATE: Rate = Rate::new(3_579_545, 72);

    /// An operator's multiple in halves, by its four bits.
    pub const MULTIPLES: [u8; 16] = [1, 2, 4, 6, 8, 10, 12, 14, 16, 18, 20, 20, 24, 24, 30, 30];

    /// The delay of this chip's modulators is always there.
    pub fn new(timing: Timing) -> Self {
        let engine = Engine { clock: Clock::EVERY_SAMPLE, ..Engine::new(Timing { modulation_delays: true, ..timing }) };
        Self(Chip::assemble(engine, Registers { bytes: [0; 0x100], time: 0, noise: Noise::START }))
    }

    /// The timers are ignored.
    pub fn write(&mut self, register: u8, value: u8) {
        let Chip { channels, front_end, stale, .. } = &mut self.0;
        let affected = match register {
            0x01 | 0x08 => ALL,
            0xbd => ALL << BASS_DRUM_CHANNEL,
            0xa0..=0xcf => 1 << (register % 16),
            _ => 1 << (3 * (register % 32 / 8) + register % 8 % 3),
        };
        *stale |= store(&mut front_end.bytes[usize::from(register)], value, affected);
        if register >> 4 == 0xb {
            for (index, channel) in channels.iter_mut().enumerate().filter(|(index, _)| affected >> index & 1 == 1) {
                channel.set_keys(front_end.keys(index));
            }
        }
    }

    /// Gives `sink` each sounding voice's index and its next `frames` samples.
    pub fn render(&mut self, frames: usize, workspace: &mut Workspace, mut sink: impl FnMut(usize, &[f32])) {
        let has_drums = self.0.front_end.has_drums();
        let mut route = |voice: usize, samples: &mut [f32]| {
            if !has_drums || voice < BASS_DRUM_CHANNEL {
                return sink(voice, samples);
            }
            samples.iter_mut().for_each(|sample| *sample *= 2.0);
            sink(voice - BASS_DRUM_CHANNEL + CHANNELS, samples);
        };
        self.run(frames, workspace, Some(&mut route));
    }

    /// See [`Engine::advance`].
    pub fn advance(&mut self, frames: usize, workspace: &mut Workspace) {
        pieces(frames).for_each(|frames| self.run(frames, workspace, None));
    }

    /// See [`Engine::skim`].
    pub fn skim(&mut self, frames: usize) {
        self.0.skim(frames);
    }

    /// Whether a voice has ended, so that only a write can make it sound again.
    pub fn is_silent(&self, voice: usize) -> bool {
        match voice.checked_sub(CHANNELS + 1) {
            None => self.0.is_silent(if voice == CHANNELS { BASS_DRUM_CHANNEL } else { voice }),
            Some(drum) => self.0.stale == 0 && drums::is_silent(&self.0.channels[BASS_DRUM_CHANNEL + 1..], drum),
        }
    }

    /// The drums reach `sink` numbered on from the bass drum's channel.
    fn run(&mut self, frames: usize, workspace: &mut Workspace, mut sink: Option<Sink>) {
        self.0.prepare(frames, workspace);
        let Chip { engine, channels, front_end, .. } = &mut self.0;
        let (ordinary, paired) =
            channels.split_at_mut(if front_end.has_drums() { BASS_DRUM_CHANNEL + 1 } else { CHANNELS });
        let before = *engine;
        engine.run(ordinary, frames, workspace, sink.as_mut().map(|sink| sink as Sink));
        if let Ok(paired) = paired.try_into()
            && frames > 0
        {
            drums::run(&before, paired, frames, workspace, sink, ordinary.len());
        }
    }
}

impl Registers {
    fn has_drums(&self) -> bool {
        self.bytes[0xbd] & 0x20 != 0
    }

    fn keys(&self, channel: usize) -> u8 {
        let drums = if self.has_drums() { self.bytes[0xbd] } else { 0 };
        let [modulator, carrier] = match channel {
            6 => [0x10, 0x10],
            7 => [0x01, 0x08],
            8 => [0x04, 0x02],
            _ => [0, 0],
        }
        .map(|drum| u8::from(drums & drum != 0 || self.bytes[0xb0 + channel] & 0x20 != 0));
        modulator | carrier << 1
    }

    fn decode_operator(&self, offset: usize, number: u16, block: u8, operator: &mut Operator) {
        let [flags, level, start, end, waveform] =
            [0x20, 0x40, 0x60, 0x80, 0xe0].map(|row| self.bytes[(row + offset) % 0x100]);
        let [tremolo, vibrato, holds, scales_rates] = [0x80, 0x40, 0x20, 0x10].map(|flag| flags & flag != 0);

        let note_bit = if self.bytes[0x08] & 0x40 == 0 { 9 } else { 8 };
        let key_code = 2 * block + (number >> note_bit & 1) as u8;
        let rates = [start >> 4, start & 15, if holds { 0 } else { end & 15 }, end & 15].map(|rate| 4 * rate);
        operator.envelope.set_shape(rates, if scales_rates { key_code } else { key_code >> 2 }, end >> 4);

        let scaling = LEVEL_SCALING[usize::from(number >> 6)].saturating_sub(8 * (7 - block));
        operator.total_level =
            8 * u16::from(level & 63) + u16::from(scaling) * LEVEL_SCALING_FACTORS[usize::from(level >> 6)];
        operator.tremolo_depth = if tremolo { FULL_TREMOLO } else { 0 };
        operator.waveform = Waveform::ALL[if self.bytes[0x01] & 0x20 == 0 { 0 } else { usize::from(waveform & 3) }];
        operator.set_pitch(Pitch {
            frequency: Frequency::Opl { number, block },
            detune: 0,
            halves: Opl2::MULTIPLES[usize::from(flags & 15)],
            vibrato_sensitivity: vibrato.into(),
        });
    }
}

impl FrontEnd for Registers {
    fn decode(&self, index: usize, channel: &mut Channel) {
        let [low, high, wiring] = [0xa0, 0xb0, 0xc0].map(|row| self.bytes[row + index]);
        let routings = if index == BASS_DRUM_CHANNEL && self.has_drums() { &BASS_DRUMS } else { &PAIRS };
        channel.routing = &routings[usize::from(wiring & 1)];
        channel.feedback = wiring >> 1 & 7;
        for (operator, offset) in channel.operators.iter_mut().zip([0, 3]) {
            let offset = 8 * (index / 3) + index % 3 + offset;
            self.decode_operator(offset, u16::from_le_bytes([low, high & 3]), high >> 2 & 7, operator);
        }
    }

    fn modulate(&mut self, frames: usize, modulation: &mut Modulation) {
        let [deep_tremolo, deep_vibrato] = [0x80, 0x40].map(|flag| self.bytes[0xbd] & flag != 0);
        let mut start = 0;
        while start < frames {
            let time = self.time + start;
            let end = frames.min(start + LFO_STEP - time % LFO_STEP);
            let step = time % TREMOLO_PERIOD / LFO_STEP;
            let tremolo = step.min(TREMOLO_PERIOD / LFO_STEP - step) >> if deep_tremolo { 1 } else { 3 };
            let vibrato = VIBRATO[time / VIBRATO_STEP % VIBRATO.len()] / if deep_vibrato { 1 } else { 2 };
            modulation.hold(start..end, tremolo as u16, vibrato);
            start = end;
        }
        self.noise.run(frames, self.has_drums().then_some(&mut modulation.noise));
        self.skim(frames);
    }

    fn skim(&mut self, frames: usize) {
        self.time = (self.time + frames) % (TREMOLO_PERIOD * VIBRATO.len() * VIBRATO_STEP);
    }
}
