//! Notes and periods. Periods count quarters of the Amiga's, which keeps the octaves above its range in tune.

use std::ops::RangeInclusive;

use super::super::periods::{AMIGA_PERIODS, ROW_NOTES};

pub const QUARTERS: i32 = 4;

/// What ProTracker's slides can reach.
pub const AMIGA_RANGE: RangeInclusive<i32> = 113 * QUARTERS..=856 * QUARTERS;

/// The key of the first note in ProTracker's table. Other trackers go on for two octaves below it and three above.
pub const FIRST_AMIGA_KEY: u8 = 24;
const KEYS: u8 = 96;

pub fn period(key: u8, finetune: u8) -> i32 {
    let row = &AMIGA_PERIODS[usize::from(finetune & 15)];
    match key.checked_sub(FIRST_AMIGA_KEY).and_then(|note| row.get(usize::from(note))) {
        Some(&period) => i32::from(period) * QUARTERS,
        None => (i32::from(row[usize::from(key % 12)]) * QUARTERS) << (FIRST_AMIGA_KEY / 12) >> (key / 12),
    }
}

/// The lowest key whose period is at most this one.
pub fn key_at_or_above(period_now: i32, finetune: u8) -> u8 {
    (0..KEYS).find(|&key| period(key, finetune) <= period_now).unwrap_or(KEYS - 1)
}

/// Files from other trackers round their periods either way.
pub fn nearest_key(amiga_period: u16) -> u8 {
    (0..KEYS).min_by_key(|&key| (period(key, 0) - i32::from(amiga_period) * QUARTERS).abs()).unwrap_or(0)
}

/// ProTracker reads on past the end of a row: there it finds a period of 0, then the next row.
pub fn overrunning_arpeggio(period_now: i32, finetune: u8, semitones: u8) -> i32 {
    let row = usize::from(finetune & 15);
    let note = AMIGA_PERIODS[row].iter().position(|&period| i32::from(period) * QUARTERS <= period_now);
    let place = note.unwrap_or(ROW_NOTES) + usize::from(semitones);
    let row = &AMIGA_PERIODS[(row + place / (ROW_NOTES + 1)) % AMIGA_PERIODS.len()];
    row.get(place % (ROW_NOTES + 1)).map_or(0, |&period| i32::from(period) * QUARTERS)
}
