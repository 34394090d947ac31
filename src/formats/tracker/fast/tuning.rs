//! FastTracker's two kinds of period. Both are tabled in sixteenths of a semitone, from one semitone below C-0.

use super::super::periods::AMIGA_PERIODS;
use super::super::score::BASE_RATE;

pub const MAX_PERIOD: u16 = 31_999;

const STEPS_IN_SEMITONE: i32 = 16;
const TABLE_STEPS: i32 = 121 * STEPS_IN_SEMITONE;

/// Arpeggio and glissando know only eight octaves.
const SEARCHED_KEYS: i32 = 96;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Tuning {
    Linear,
    Amiga,
}

impl Tuning {
    /// `None` outside the table.
    pub fn period(self, key: i32, finetune: i8) -> Option<u16> {
        Some(step(key, finetune)).filter(|step| (0..TABLE_STEPS).contains(step)).map(|step| self.table(step))
    }

    /// The period so many semitones above the one nearest to `period`.
    pub fn rounded(self, period: u16, finetune: i8, semitones: u8) -> u16 {
        let is_passed = |&key: &i32| period < self.table(step(key, finetune) - STEPS_IN_SEMITONE / 2);
        let key = (1..SEARCHED_KEYS).take_while(is_passed).last().unwrap_or(0);
        self.table(step(key + i32::from(semitones), finetune).min(step(SEARCHED_KEYS, 0) - 1))
    }

    pub fn hz(self, period: u16) -> f32 {
        const OCTAVE: u16 = 768;
        match self {
            _ if period == 0 => 0.0,
            Self::Amiga => (BASE_RATE * 1712) as f32 / f32::from(period),
            Self::Linear => {
                // Past 9216 the subtraction wraps in 16 bits, and the shift that picks the octave in 5.
                let height = 9216u16.wrapping_sub(period);
                let octaves_down = 14u16.wrapping_sub(height / OCTAVE) % 32;
                BASE_RATE as f32
                    * (8.0 + f32::from(height % OCTAVE) / f32::from(OCTAVE) - f32::from(octaves_down)).exp2()
            }
        }
    }

    fn table(self, step: i32) -> u16 {
        let step = step.max(0) as usize;
        match self {
            Self::Linear => 7744 - 4 * step as u16,
            Self::Amiga => ((amiga_period(step / 2) + amiga_period(step.div_ceil(2))) / 2) as u16,
        }
    }
}

fn step(key: i32, finetune: i8) -> i32 {
    STEPS_IN_SEMITONE * (key + 1) + i32::from(finetune >> 3)
}

/// At an eighth of a semitone: ProTracker's first octave of the finetunes -8 to -1, scaled and rounded.
fn amiga_period(eighth: usize) -> u32 {
    let octave = eighth / 96;
    (64 * u32::from(AMIGA_PERIODS[8 + eighth % 8][eighth / 8 % 12]) + (1 << octave) - 1) >> (octave + 1)
}
