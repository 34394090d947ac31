//! The resampler's low-pass filter, and the exact place of each output among the inputs.

use std::f64::consts::TAU;

use crate::sound::sinc::windowed_sinc;
use crate::sound::{MAX_FRAMES, Rate};

const PASS_BAND_HZ: f64 = 18_000.0;
const STOP_BAND_DB: f64 = 95.0;

/// Ratios that need more phases interpolate between this many, which is good to -100 dB.
const MAX_PHASES: u64 = 256;

/// Outputs that are computed together, sharing each load of the input.
pub const BATCH: usize = 4;

/// A Kaiser-windowed sinc that is flat to 18 kHz and stops everything above half the lower rate.
pub struct Kernel {
    /// Output k lies at input `k * numerator / denominator`.
    numerator: u64,
    denominator: u64,
    phases: u64,
    pub taps: usize,
    /// The most by which the first inputs of a batch differ; each row has this many zeros on either side.
    pub margin: usize,
    rows: Vec<f32>,
}

/// Where an output lies: `remainder / denominator` of the way from `input` to the next.
#[derive(Clone, Copy)]
pub struct Place {
    pub input: i64,
    remainder: u64,
}

impl Kernel {
    pub fn new(input: Rate, output_rate: u32) -> Self {
        let (numerator, denominator) = (u64::from(input.clock), u64::from(input.divider) * u64::from(output_rate));
        let common = greatest_common_divisor(numerator, denominator);
        let (numerator, denominator) = (numerator / common, denominator / common);

        let stop = input.hz().min(output_rate.into()) / 2.0;
        let pass = PASS_BAND_HZ.min(0.82 * stop);
        let transition = TAU * (stop - pass) / input.hz();
        let taps = (((STOP_BAND_DB - 7.95) / (2.285 * transition)).ceil() as usize).next_multiple_of(2);
        let margin = ((BATCH as u64 - 1) * numerator).div_ceil(denominator) as usize;
        let phases = denominator.min(MAX_PHASES);

        let mut rows = Vec::new();
        for phase in 0..=phases {
            let centre = (taps / 2 - 1) as f64 + phase as f64 / phases as f64;
            let tap = |n: usize| {
                windowed_sinc(n as f64 - centre, (pass + stop) / input.hz(), taps as f64 / 2.0, STOP_BAND_DB) as f32
            };
            let zeros = std::iter::repeat_n(0.0, margin);
            rows.extend(zeros.clone().chain((0..taps).map(tap)).chain(zeros));
        }
        Self { numerator, denominator, phases, taps, margin, rows }
    }

    /// How many inputs must exist before the outputs up to `end` (exclusive) can be made.
    pub fn inputs_for(&self, end: i64) -> i64 {
        self.place(end - 1).input + self.taps as i64 / 2 + 1
    }

    /// The most outputs for which one block of input is always enough.
    pub fn max_outputs(&self) -> usize {
        (((MAX_FRAMES as u64 - 1) * self.denominator / self.numerator) as usize).clamp(1, MAX_FRAMES)
    }

    pub fn place(&self, output: i64) -> Place {
        let (scaled, denominator) = (i128::from(output) * i128::from(self.numerator), i128::from(self.denominator));
        Place { input: scaled.div_euclid(denominator) as i64, remainder: scaled.rem_euclid(denominator) as u64 }
    }

    #[inline(always)]
    pub fn next(&self, mut place: Place) -> Place {
        place.remainder += self.numerator;
        while place.remainder >= self.denominator {
            place.remainder -= self.denominator;
            place.input += 1;
        }
        place
    }

    pub fn row_length(&self) -> usize {
        self.taps + 2 * self.margin
    }

    /// The weights for an output, between their margins. `scratch` is a row long.
    #[inline(always)]
    pub fn row<'a>(&'a self, place: Place, scratch: &'a mut [f32]) -> &'a [f32] {
        let stored = |phase: usize| &self.rows[phase * self.row_length()..][..self.row_length()];
        if self.phases == self.denominator {
            return stored(place.remainder as usize);
        }
        let phase = place.remainder as f64 * (self.phases as f64 / self.denominator as f64);
        let whole = phase as usize;
        let fraction = (phase - whole as f64) as f32;
        for ((weight, before), after) in scratch.iter_mut().zip(stored(whole)).zip(stored(whole + 1)) {
            *weight = before + (after - before) * fraction;
        }
        scratch
    }
}

fn greatest_common_divisor(a: u64, b: u64) -> u64 {
    if b == 0 { a } else { greatest_common_divisor(b, a % b) }
}
