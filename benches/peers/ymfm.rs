//! The peer of the chips and of the songs that play on them.

#[path = "../../src/sound/script/tests/ymfm.rs"]
mod player;

use std::hint::black_box;
use std::time::Duration;

use chipdeck::internals::{MAX_FRAMES, Script, Step};
pub use ymfm_sys::ffi::ChipType;

use crate::timing::cpu_time;

/// The time that ymfm's bare chip takes over a script, at the chip's own rate.
pub fn time_script(chip_type: ChipType, script: &Script) -> Duration {
    let mut chip = player::Ymfm::new(chip_type, &[]);
    cpu_time(|| black_box(&mut chip).play(script, |_| ()))
}
