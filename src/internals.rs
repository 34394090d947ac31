//! What the benchmark and the fuzz targets need from inside the crate. None of it is a stable API.

pub mod fuzzing;

pub use crate::playback::MAX_STEMS;
pub use crate::sound::Rate;
pub use crate::sound::simd::level as simd_level;
