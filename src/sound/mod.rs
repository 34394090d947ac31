//! Sound generators and filters. They know nothing of files or hosts.

mod rate;
mod sinc;

pub mod adpcm;
pub mod dc_blocker;
pub mod fm;
pub mod general_midi;
pub mod psg;
pub mod resampler;
pub mod rhythm;
pub mod sampler;
pub mod script;
pub mod simd;
#[cfg(test)]
pub mod spectrum;
pub mod tuning;
pub mod ym2608;

pub use rate::Rate;

/// The most frames that a generator is asked to render at once, so that scratch space fits on the stack.
pub const MAX_FRAMES: usize = 512;

/// Cuts any number of frames into pieces of at most [`MAX_FRAMES`].
pub fn pieces(frames: usize) -> impl Iterator<Item = usize> {
    (0..frames).step_by(MAX_FRAMES).map(move |start| (frames - start).min(MAX_FRAMES))
}
