//! Scream Tracker's periods: quarters of an Amiga's, scaled by each sample's rate.

use super::super::periods::SCREAM_PERIODS;
use super::super::score::BASE_RATE;

pub const CLOCK_HZ: i32 = 14_317_056;

const KEYS: u8 = 120;

/// The rates that S2x chooses from.
pub const FINETUNED_RATES: [u32; 16] =
    [7895, 7941, 7985, 8046, 8107, 8169, 8232, 8280, 8363, 8413, 8463, 8529, 8581, 8651, 8723, 8757];

pub fn period(key: u8, rate: u32) -> i32 {
    let at_base_rate = (16 * SCREAM_PERIODS[usize::from(key % 12)]) >> (key / 12);
    (at_base_rate * BASE_RATE).checked_div(rate).unwrap_or(0).min(i16::MAX as u32) as i32
}

pub fn nearest_semitone(period_now: i32, rate: u32) -> i32 {
    (0..KEYS).map(|key| period(key, rate)).min_by_key(|period| (period - period_now).abs()).unwrap_or(period_now)
}
