//! The pitch and level that a channel's registers make.

use super::player::chip::ChipPlayer;
use super::tune::Tune;
use crate::sound::psg::{FOLLOW_ENVELOPE, Shape};

/// Slower cycles are heard as clicks or swells, and faster ones not at all.
const PITCHED_HZ: std::ops::Range<f64> = 8.0..20_000.0;

/// A sawtooth on the chip's exponential curve has about the power of a square at this amplitude.
const ENVELOPE_LEVEL: f32 = 0.55;

/// Steps of a sawtooth.
const RAMP: u32 = 32;

/// Ticks in a cycle of what a channel plays: its tone, or without one its envelope. 0 if it has neither.
pub fn cycle(chip: &ChipPlayer, period: u16, volume: u8) -> u32 {
    match u32::from(period & 0xfff) {
        0 if volume & FOLLOW_ENVELOPE != 0 => {
            Shape(chip.shape).cycle().unwrap_or(RAMP) * u32::from(chip.registers.envelope_period.max(1))
        }
        period => 2 * period,
    }
}

/// The fractional MIDI key of a cycle, if it has a pitch.
pub fn key(tune: &Tune, cycle: u32) -> Option<f32> {
    let hz = tune.options.tick_rate.hz() / f64::from(cycle);
    PITCHED_HZ.contains(&hz).then(|| 69.0 + 12.0 * (hz as f32 / 440.0).log2())
}

pub fn level(tune: &Tune, volume: u8) -> f32 {
    if volume & FOLLOW_ENVELOPE != 0 { ENVELOPE_LEVEL } else { tune.options.model.amplitude(volume) }
}
