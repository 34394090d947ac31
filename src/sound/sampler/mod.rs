//! Plays recorded samples at any pitch, straight at the output rate and with no latency.
//!
//! A [`Waveform`] is immutable and shared. A [`SampleReader`] is plain data whose position is a fixed-point number, so
//! skipping ahead gives exactly the state that rendering would. A [`Recording`] and a [`SampleNote`] are the same
//! pair with what trackers add: two sides, a sustain loop, swaps, a pan that moves and a filter.

mod baseline;
mod filter;
mod interpolation;
mod lanes;
mod note;
mod reader;
mod recording;
mod sinc;
#[cfg(test)]
mod tests;
mod waveform;

pub use filter::LowPass;
pub use interpolation::Interpolation;
pub use note::{SampleNote, Scratch};
pub use reader::SampleReader;
pub use recording::Recording;
pub use waveform::{Linger, Loop, Waveform};

/// Positions and steps count source frames with this many bits of fraction: as many as an `f32` holds exactly.
const FRACTION_BITS: u32 = 24;
const ONE_FRAME: u64 = 1 << FRACTION_BITS;

/// The frames that the widest interpolation reads around a position.
const TAPS: usize = 8;
/// How many of those lie before the frame that the position is in.
const TAPS_BEFORE: usize = TAPS / 2 - 1;
