//! The player's state for one sound chip, and the registers that it writes each frame.

use super::channel::Channel;
use super::effect::{Effect, Step};
use crate::formats::wyz::instruments::Sound;
use crate::formats::wyz::track::{Command, EnvelopeMode, Version};
use crate::formats::wyz::tune::Tune;
use crate::playback::InstrumentId;
use crate::sound::psg::{CHANNELS, ENVELOPE_SHAPE, FOLLOW_ENVELOPE};

/// Tone on and noise off for all channels, and the I/O ports as the MSX needs them.
const TONES_ONLY: u8 = 0xb8;

/// The player sets a stray bit beside the one that matters.
const EFFECT_FOLLOWS_ENVELOPE: u8 = FOLLOW_ENVELOPE | 2;

/// What one frame writes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Registers {
    pub periods: [u16; CHANNELS],
    pub noise: u8,
    pub mixer: u8,
    pub volumes: [u8; CHANNELS],
    pub envelope_period: u16,
    /// 0 leaves the envelope running.
    pub new_shape: u8,
}

impl Registers {
    pub const SILENT: Self =
        Self { periods: [0; _], noise: 0, mixer: TONES_ONLY, volumes: [0; _], envelope_period: 0, new_shape: 0 };

    /// Pairs of a register and its value, in order.
    pub fn writes(&self) -> impl Iterator<Item = (u8, u8)> + use<> {
        let [[a0, a1], [b0, b1], [c0, c1]] = self.periods.map(u16::to_le_bytes);
        let ([a, b, c], [e0, e1]) = (self.volumes, self.envelope_period.to_le_bytes());
        let values = [a0, a1, b0, b1, c0, c1, self.noise, self.mixer, a, b, c, e0, e1, self.new_shape];
        (0..ENVELOPE_SHAPE + u8::from(self.new_shape != 0)).zip(values)
    }

    pub fn has_tone(&self, channel: usize) -> bool {
        self.mixer >> channel & 1 == 0
    }
}

/// An effect in the frames in which it holds its channel.
#[derive(Clone, Copy, Debug)]
pub struct Drum {
    pub sound: InstrumentId,
    /// True in its first frame.
    pub is_struck: bool,
    pub has_envelope: bool,
    steps: Effect,
}

#[derive(Clone, Copy, Debug)]
pub struct ChipPlayer {
    pub channels: [Channel; CHANNELS],
    pub drum: Option<Drum>,
    /// Those of the latest frame.
    pub registers: Registers,
    /// The shape that the chip is running.
    pub shape: u8,
    /// One for all channels, like the envelope itself.
    envelope_mode: EnvelopeMode,
    envelope_period: u16,
    /// To be written in this frame.
    new_shape: u8,
    /// In v3, written again when an effect ends.
    note_shape: u8,
}

impl ChipPlayer {
    pub fn new() -> Self {
        Self {
            channels: Default::default(),
            drum: None,
            registers: Registers::SILENT,
            shape: 0,
            envelope_mode: EnvelopeMode::default(),
            envelope_period: 0,
            new_shape: 0,
            note_shape: 0,
        }
    }

    pub fn begin_frame(&mut self) {
        self.new_shape = 0;
        if let Some(drum) = &mut self.drum {
            drum.is_struck = false;
        }
    }

    /// An effect ignores `index`.
    pub fn apply(&mut self, tune: &Tune, index: usize, command: Command) {
        let channel = &mut self.channels[index];
        match command {
            Command::Instrument { number, volume_offset, .. } => {
                self.select(tune, index, Sound::Instrument(number), volume_offset);
            }
            Command::Envelope(mode) => self.select(tune, index, Sound::envelope(mode), 0),
            Command::Rest if channel.is_in_envelope_mode() => {
                (channel.period, self.envelope_period, self.new_shape) = (0, u16::MAX, 0);
            }
            Command::Rest => (channel.period, channel.volume) = (0, 0),
            Command::Note(note) => {
                channel.restart(note);
                channel.period = tune.notes.period(note);
                if channel.is_in_envelope_mode() {
                    self.start_envelope(tune, index, note);
                }
            }
            Command::Effect(number) => self.select(tune, index, Sound::Effect(number), 0),
            Command::CarryOn | Command::End => {}
        }
    }

    /// What is heard may be the user's choice, but it counts as the sound that is written.
    fn select(&mut self, tune: &Tune, index: usize, written: Sound, volume_offset: i8) {
        let (channel, sound, heard) = (&mut self.channels[index], tune.sounds.id(written), tune.sounds.heard(written));
        match heard.sound {
            Sound::Instrument(number) => {
                channel.set_instrument(tune.bank.instruments.get(&number).map(|program| program.start));
                (channel.sound, channel.volume_offset) = (sound, volume_offset + heard.volume);
                // This cancels the restart that an earlier channel asked for on the same row.
                self.new_shape = 0;
            }
            Sound::Envelope(mode) => {
                (channel.sound, channel.volume, self.envelope_mode) = (sound, FOLLOW_ENVELOPE, mode)
            }
            Sound::Effect(number) => {
                self.drum =
                    Some(Drum { sound, is_struck: true, has_envelope: false, steps: Effect::new(&tune.bank, number) });
            }
        }
    }

    fn start_envelope(&mut self, tune: &Tune, index: usize, note: u8) {
        let (mode, version) = (self.envelope_mode, tune.module.version);
        let octaves_up = || tune.notes.period(note + 12 * (mode.ratio() + 1));
        self.envelope_period = match version {
            Version::Early | Version::V1 => octaves_up(),
            Version::V2 => octaves_up() & 0x3ff,
            Version::V3 => tune.notes.period(note) >> (mode.ratio().max(1) + 1) & 0x3ff,
        };
        self.new_shape = mode.shape();
        if version == Version::V3 {
            self.note_shape = mode.shape();
        }
        if !mode.keeps_tone(version) {
            self.channels[index].period = 0;
        }
    }

    /// Steps the instruments and the effect, and sets the registers.
    pub fn finish_frame(&mut self, tune: &Tune, effect_channel: usize) {
        self.channels.iter_mut().for_each(|channel| channel.step(tune));
        self.registers = Registers {
            periods: self.channels.map(|channel| channel.period),
            volumes: self.channels.map(|channel| channel.volume),
            envelope_period: self.envelope_period,
            new_shape: self.new_shape,
            ..Registers::SILENT
        };
        if let Some(drum) = &mut self.drum {
            if let Some(step) = drum.steps.next_step(&tune.bank, tune.module.version) {
                drum.has_envelope = step.envelope.is_some();
                self.overlay(step, effect_channel, tune.module.version);
            } else {
                self.drum = None;
                self.registers.new_shape = if self.note_shape == 0 { self.new_shape } else { self.note_shape };
            }
        }
        if self.registers.new_shape != 0 {
            self.shape = self.registers.new_shape;
        }
    }

    /// The note underneath keeps running.
    fn overlay(&mut self, step: Step, channel: usize, version: Version) {
        let registers = &mut self.registers;
        (registers.periods[channel], registers.volumes[channel]) = (step.period, step.volume);
        if let Some((period, shape)) = step.envelope {
            registers.volumes[channel] = EFFECT_FOLLOWS_ENVELOPE;
            registers.envelope_period = period;
            registers.new_shape = shape.unwrap_or(registers.new_shape);
        }
        if step.noise != 0 {
            registers.noise = step.noise;
            registers.mixer &= !(1 << CHANNELS << channel);
            // Before v3 the tone stays on under the noise.
            registers.mixer |= u8::from(version == Version::V3) << channel;
        }
    }
}
