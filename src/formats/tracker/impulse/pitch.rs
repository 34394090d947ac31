//! Impulse Tracker keeps pitches as whole hertz.

use super::super::periods::SCREAM_PERIODS;
use super::super::score::BASE_RATE;

pub const MIDDLE_C: u8 = 60;
pub const KEYS: usize = 120;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Slides {
    /// Steps are 64ths of a semitone.
    Linear,
    /// Steps are quarters of an Amiga's period.
    Amiga,
}

impl Slides {
    /// A positive step is upwards. `None` on overflow.
    pub fn slid(self, hz: u32, step: i32) -> Option<u32> {
        const CLOCK: i64 = BASE_RATE as i64 * 1712;
        match self {
            _ if step == 0 => Some(hz),
            Self::Linear => scaled(hz, f64::from(if step.abs() > 15 { step / 4 * 4 } else { step }) / 768.0),
            Self::Amiga => {
                let divisor = Some(CLOCK - i64::from(step) * i64::from(hz)).filter(|&divisor| divisor > 0)?;
                u32::try_from(CLOCK * i64::from(hz) / divisor).ok()
            }
        }
    }
}

pub fn transposed(hz: u32, semitones: i32) -> u32 {
    scaled(hz, f64::from(semitones) / 12.0).unwrap_or(u32::MAX)
}

pub fn of_key(key: u8, rate: u32) -> u32 {
    transposed(rate, i32::from(key) - i32::from(MIDDLE_C))
}

pub fn by_period(key: u8, rate: u32) -> u32 {
    let period = (32 * SCREAM_PERIODS[usize::from(key % 12)]) >> (key / 12);
    (u64::from(rate) * u64::from(SCREAM_PERIODS[0]) / u64::from(period)).try_into().unwrap_or(u32::MAX)
}

/// The factor has 16 bits of fraction, as in the original's tables.
fn scaled(hz: u32, octaves: f64) -> Option<u32> {
    let factor = (octaves.exp2() * 65536.0).round() as u64;
    u32::try_from(u64::from(hz).checked_mul(factor)? >> 16).ok()
}
