//! MASI's pitch arithmetic. A period is four times an Amiga's, and every division truncates.

use std::ops::RangeInclusive;

use super::super::score::DEFAULT_RATE;

/// ProTracker's lowest octave.
const SEMITONE_PERIODS: [u32; 12] = [1712, 1616, 1524, 1440, 1356, 1280, 1208, 1140, 1076, 1016, 960, 906];

/// ProTracker's three octaves, beyond which MASI's portamento does not slide.
pub const SLIDE_LIMITS: RangeInclusive<u32> = 452..=3424;

/// The sample rate for each of ProTracker's finetunes: 0 to 7, then -8 to -1.
pub const FINETUNE_RATES: [u32; 16] =
    [8448, 8509, 8571, 8633, 8696, 8759, 8822, 8886, 7974, 8032, 8090, 8148, 8208, 8267, 8327, 8387];

/// The period at which a sample of this rate plays a key. Never 0.
pub fn of_key(key: u8, rate: u32) -> u32 {
    let in_octave_zero = SEMITONE_PERIODS[usize::from(key % 12)] * DEFAULT_RATE * 16;
    ((in_octave_zero >> (key / 12)) / rate.max(1)).max(1)
}

pub fn to_hz(period: u32) -> u32 {
    SEMITONE_PERIODS[0] * DEFAULT_RATE / period.max(1)
}
