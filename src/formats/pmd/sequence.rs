//! What the PC-98 and the IBM sequencer have in common, as the drivers and machines around them see it.

use super::score::Score;
use super::sound::Sound;
use super::stream::Progress;
use crate::playback::Tick;

/// Where a sequencer's register writes go.
pub trait Bus {
    /// Registers of the YM2608's second port are `100` to `1FF`.
    fn write(&mut self, register: u16, value: u8);

    /// A write to a register that the chip lacks, which the driver passes on all the same.
    fn write_in_vain(&mut self, _register: u16, _value: u8) {}

    /// Something that only a trace shows, such as a call to a software mixer.
    fn remark(&mut self, _text: std::fmt::Arguments) {}
}

/// A bus with no hardware on it.
pub struct Unplugged;

impl Bus for Unplugged {
    fn write(&mut self, _register: u16, _value: u8) {}
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Onset {
    /// The note began on an earlier tick.
    Held,
    Struck,
    /// A drum, which is read only on the tick that starts it.
    Hit,
}

impl Onset {
    pub fn struck_if(struck: bool) -> Self {
        if struck { Self::Struck } else { Self::Held }
    }
}

/// What one channel is sounding after a tick.
#[derive(Clone, Copy)]
pub struct Reading {
    pub channel: u8,
    pub sound: Sound,
    pub onset: Onset,
    pub hz: f32,
    /// Linear, and without the instrument's own envelope.
    pub level: f32,
    pub pan: f32,
}

/// A sequencer: plain state, which is handed the song and a bus on every call.
pub trait Sequence: Clone + Send + Sync + 'static {
    /// Resets the chip and stands before tick 0.
    fn start(score: &Score, bus: &mut dyn Bus) -> Self;

    fn tick(&mut self, score: &Score, bus: &mut dyn Bus) -> Tick;

    /// Runs Timer A up to the next tick, at the song's own tempo.
    fn wait(&mut self, score: &Score, bus: &mut dyn Bus);

    /// Runs a Timer A event that is due, then lets chip samples pass: `frames` of them, or fewer if the next event
    /// comes sooner. Returns how many passed.
    fn pass(&mut self, frames: usize, score: &Score, bus: &mut dyn Bus) -> usize;

    /// Visits every channel that sounds a note after the latest tick.
    fn read(&self, score: &Score, visit: &mut dyn FnMut(Reading));

    fn progress(&self) -> &Progress;

    /// The chip's registers, where a voice alone does not say how it sounds.
    fn setup(&self) -> Option<&[u8; 256]> {
        None
    }

    /// Whether the song has so far asked for nothing that the YM2203 lacks.
    fn fits_ym2203(&self) -> bool {
        false
    }

    /// The SSG-EG mode of each operator of an FM channel. It is no part of a voice: songs write the registers.
    fn ssg_envelopes(&self, _score: &Score, _channel: u8) -> [u8; 4] {
        [0; 4]
    }

    /// The operators that a channel's part keys, with bit 0 for the first. FM3 can be split among several parts.
    fn operators(&self, _channel: u8) -> u8 {
        15
    }

    /// A loop that a sample may go on into without a new note.
    fn sequel(&self) -> Option<Sound> {
        None
    }
}

/// The amplitude of an attenuation in the FM chips' steps of 0.75 dB.
pub fn amplitude(steps: u8) -> f32 {
    const EIGHTH_OCTAVES: [f32; 8] = [1.0, 0.917, 0.841, 0.771, 0.707, 0.648, 0.595, 0.545];
    EIGHTH_OCTAVES[usize::from(steps % 8)] / (1_u32 << (steps / 8)) as f32
}

/// The position that a chip's two output switches give.
pub fn pan_between(left: bool, right: bool) -> f32 {
    f32::from(u8::from(right)) - f32::from(u8::from(left))
}

pub fn key_of(hz: f32) -> f32 {
    69.0 + 12.0 * (hz.max(1.0) / 440.0).log2()
}

pub fn hz_of(key: f32) -> f32 {
    440.0 * ((key - 69.0) / 12.0).exp2()
}
