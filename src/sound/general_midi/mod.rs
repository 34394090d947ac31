//! A General MIDI module: 16 channels played by built-in FM patches or by a SoundFont.

pub mod controller;

/// Channel 10, counted from 0.
pub const DRUM_CHANNEL: u8 = 9;
