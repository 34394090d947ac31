//! Sound generators and filters. They know nothing of files or hosts.

mod rate;

pub mod dc_blocker;
pub mod psg;
pub mod resampler;
pub mod simd;
#[cfg(test)]
pub mod spectrum;

pub use rate::Rate;

/// The most frames that a generator is asked to render at once, so that scratch space fits on the stack.
pub const MAX_FRAMES: usize = 512;
