//! What the benchmark and the fuzz targets need from inside the crate. None of it is a stable API.

pub mod container_fuzzing;
pub mod fuzzing;

pub use crate::playback::MAX_STEMS;
#[cfg(feature = "plugin")]
pub use crate::plugin::PlayingEditor;
pub use crate::sound::MAX_FRAMES;
pub use crate::sound::Rate;
pub use crate::sound::fm::{Opl2, Opm, Timing};
pub use crate::sound::rhythm::Kit;
pub use crate::sound::script::{Script, Scripted, Step};
pub use crate::sound::simd::level as simd_level;
pub use crate::sound::ym2608::{Memory, Ym2608};

/// What `chipdeck trace` prints for the first subsong.
pub fn trace(song: &crate::Song, last_tick: u64) -> String {
    let mut text = Vec::new();
    song.format().trace(0, last_tick, &mut text).expect("writing to memory cannot fail");
    String::from_utf8_lossy(&text).into_owned()
}

/// All that has come out of decompressors for this soundtrack so far.
pub fn unpacked_bytes(soundtrack: &crate::Soundtrack) -> u64 {
    soundtrack.folders().tally().unpacked_bytes()
}
