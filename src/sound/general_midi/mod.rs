//! A General MIDI module: six ports of 16 channels, played by built-in FM patches or by a SoundFont.
//!
//! The [`Synth`] turns keys and controllers into [`Note`]s, and a [`Generator`] sounds each note on its own.

mod channel;
pub mod controller;
mod drums;
mod envelopes;
mod fm_generator;
mod patch;
mod programs;
mod soundfont;
mod synth;
#[cfg(test)]
pub mod tests;

pub use channel::Channel;
pub use drums::KEYS as DRUM_KEYS;
pub use fm_generator::FmGenerator;
pub use soundfont::{Font, FontGenerator};
pub use synth::{Origin, State, Synth, VOICES};

/// On each port.
pub const CHANNELS: usize = 16;
pub const PORTS: usize = 6;

/// Channel 10, counted from 0.
pub const DRUM_CHANNEL: u8 = 9;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Sound {
    /// From 0 to 127.
    Program(u8),
    /// A key of the drum kit.
    Drum(u8),
}

impl Sound {
    pub fn name(self) -> String {
        match self {
            Self::Program(program) => programs::patch(program).name.to_owned(),
            Self::Drum(key) if drums::KEYS.contains(&key) => drums::drum(key).patch.name.to_owned(),
            Self::Drum(key) => format!("Drum key {key}"),
        }
    }

    pub fn is_drum(self) -> bool {
        matches!(self, Self::Drum(_))
    }
}

/// What a generator is asked to sound. The first three fields stay as they were when the key was struck.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Note {
    pub sound: Sound,
    pub key: u8,
    pub velocity: u8,
    /// The key with bend, tuning and later transposition. Drums ignore it.
    pub pitch: f32,
    /// The modulation wheel.
    pub modulation: u8,
    pub is_released: bool,
}

impl Note {
    pub fn new(sound: Sound, key: u8, velocity: u8) -> Self {
        Self { sound, key, velocity, pitch: key.into(), modulation: 0, is_released: false }
    }
}

/// Takes samples, how many frames into the call they begin, and their left and right gain.
pub type Sink<'a> = &'a mut dyn FnMut(&mut [f32], usize, [f32; 2]);

/// How closely a generator has to keep to rendering while it passes over samples.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fidelity {
    Exact,
    /// Oscillator phase may come out wrong.
    Rough,
}

/// A way to sound notes, each on one of a fixed number of voices. It never allocates.
pub trait Generator: Send + 'static {
    /// How far a note has got. The default is a note that has yet to sound.
    type Tone: Copy + Default + Send + Sync;

    /// Renders at most [`MAX_FRAMES`](crate::sound::MAX_FRAMES).
    fn render(&mut self, voice: usize, tone: &mut Self::Tone, note: &Note, frames: usize, sink: Sink);

    /// Passes over any number of frames unheard.
    fn pass(tone: &mut Self::Tone, note: &Note, frames: usize, fidelity: Fidelity);

    /// Prepares a tone that another generator has played until now.
    fn adopt(_tone: &mut Self::Tone, _note: &Note) {}

    /// Once true it stays true. Unless the frames were passed roughly, it does not depend on how they were cut into calls.
    fn is_finished(tone: &Self::Tone) -> bool;
}

/// Gains of constant power for a pan from -1 to 1. Both are 1 in the centre.
fn pan_gains(pan: f32) -> [f32; 2] {
    [(1.0 - pan).sqrt(), (1.0 + pan).sqrt()]
}

/// General MIDI's curve from a velocity, volume or expression to an amplitude.
fn amplitude(value: u8) -> f32 {
    (f32::from(value) / 127.0).powi(2)
}
