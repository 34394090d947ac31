//! The chips never multiply: they add an attenuation to the logarithm of a sine and look up the power of the sum.

use std::array::from_fn;
use std::f64::consts::PI;
use std::sync::LazyLock;

/// Positions in one cycle of a wave.
pub const CYCLE: usize = 1024;
/// Set in positions of the second and the fourth quarter of a cycle.
pub const FALLING: u16 = 0x100;
/// Set in positions of the second half of a cycle.
pub const NEGATIVE: u16 = 0x200;

/// Added to a logarithm whose power is negative. It is more than any logarithm plus any attenuation.
const SIGN: usize = 0x2000;

/// Only the YM3812 has more than the sine.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Waveform {
    #[default]
    Sine,
    Half,
    Absolute,
    RisingQuarters,
}

impl Waveform {
    pub const ALL: [Self; 4] = [Self::Sine, Self::Half, Self::Absolute, Self::RisingQuarters];

    /// The bits of a position that hold the wave at position 0, and the bits that the sine sees otherwise.
    pub fn masks(self) -> (u16, u16) {
        match self {
            Self::Sine => (0, 0x3ff),
            Self::Half => (NEGATIVE, 0x3ff),
            Self::Absolute => (0, 0x1ff),
            Self::RisingQuarters => (FALLING, 0x1ff),
        }
    }
}

pub type Wave = [u16; CYCLE];

/// Logarithms count in 1/256 of a halving.
#[repr(C, align(64))]
pub struct Tables {
    /// The chip's own table: a quarter of a sine, as logarithms.
    pub log_sine: [u16; 256],
    /// The chip's own table: the output over one halving.
    pub exponent: [u16; 256],
    /// `log_sine` unfolded into whole cycles, with the sign.
    waves: [Wave; 4],
    /// `exponent` with the shift and the sign worked in, so that an operator is two loads.
    powers: [i16; 2 * SIGN],
}

impl Tables {
    /// The first call computes them, so it must not be on the audio thread.
    pub fn get() -> &'static Self {
        static TABLES: LazyLock<Tables> = LazyLock::new(Tables::compute);
        &TABLES
    }

    fn compute() -> Self {
        let log_sine = from_fn(|n| (-256.0 * ((n as f64 + 0.5) * PI / 512.0).sin().log2()).round() as u16);
        let exponent = from_fn(|n| 4 * (1024.0 * ((255 - n) as f64 / 256.0).exp2()).round() as u16);
        let sine = |position: u16| {
            let folded = if position & FALLING == 0 { position } else { !position };
            log_sine[usize::from(folded & 0xff)] + if position & NEGATIVE == 0 { 0 } else { SIGN as u16 }
        };
        let waves = Waveform::ALL.map(|waveform| {
            let (held, seen) = waveform.masks();
            from_fn(|position| sine(if position as u16 & held == 0 { position as u16 & seen } else { 0 }))
        });
        let powers = from_fn(|logarithm| {
            let magnitude = (u32::from(exponent[logarithm & 0xff]) >> ((logarithm % SIGN) >> 8)) as i16;
            if logarithm < SIGN { magnitude } else { -magnitude }
        });
        Self { log_sine, exponent, waves, powers }
    }

    #[inline(always)]
    pub fn wave(&self, waveform: Waveform) -> &Wave {
        &self.waves[waveform as usize]
    }

    /// An operator's output, within ±8168. The position wraps; the attenuation is a logarithm.
    #[inline(always)]
    pub fn output(&self, wave: &Wave, position: usize, attenuation: u16) -> i16 {
        self.powers[(usize::from(wave[position % CYCLE]) + usize::from(attenuation)) % (2 * SIGN)]
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn tables_have_the_sums_of_those_on_the_die() {
        let sum = |table: &[u16]| table.iter().map(|&entry| u32::from(entry)).sum::<u32>();
        assert_eq!(sum(&Tables::get().log_sine), 65_406);
        assert_eq!(sum(&Tables::get().exponent), 1_510_748);
    }
}
