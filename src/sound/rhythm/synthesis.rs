//! Six drums made from sines and noise, to stand in for the ROM, which is Yamaha's.
//!
//! Each has the length, rate, peak, loudness contour and spectral balance of the sound that it replaces.

use std::array::from_fn;
use std::f64::consts::TAU;

use super::DRUMS;
use super::kit::{length, rate};

/// The decoder's values lie within ± this.
const FULL_SCALE: f64 = 2048.0;
/// The loudness contour is given for this many equal slices of a sound.
const SLICES: usize = 8;
/// Sines to a band of noise.
const NOISE_PARTIALS: usize = 48;

enum Source {
    /// A sine that glides from one frequency to another, starting at a phase in cycles.
    Tone { hz: [f64; 2], phase: f64 },
    /// Noise between two frequencies.
    Noise { hz: [f64; 2] },
}

struct Layer {
    source: Source,
    /// The RMS level at the start, in dB among the layers.
    level: f64,
    /// How far it falls over the sound, in dB, before the contour is imposed on the sum.
    fall: f64,
}

struct Recipe {
    layers: &'static [Layer],
    /// The RMS level of each slice, in dB below full scale.
    contour: [f64; SLICES],
    peak: f64,
}

const fn tone(hz: [f64; 2], phase: f64, level: f64, fall: f64) -> Layer {
    Layer { source: Source::Tone { hz, phase }, level, fall }
}

const fn noise(hz: [f64; 2], level: f64, fall: f64) -> Layer {
    Layer { source: Source::Noise { hz }, level, fall }
}

const BASS_DRUM: Recipe = Recipe {
    layers: &[
        tone([52.0, 52.0], 0.4, -1.0, 0.0),
        tone([106.0, 106.0], 0.05, 0.0, 10.0),
        tone([147.0, 147.0], 0.65, 0.0, 18.0),
        noise([1000.0, 2000.0], -21.5, 26.0),
        noise([2000.0, 4000.0], -16.0, 8.0),
        noise([4000.0, 8000.0], -21.5, 4.0),
    ],
    contour: [-11.0, -3.0, -9.0, -9.0, -16.0, -10.0, -25.0, -15.0],
    peak: 2038.0,
};

const SNARE: Recipe = Recipe {
    layers: &[
        tone([205.0, 190.0], 0.05, -1.0, 16.0),
        tone([100.0, 100.0], 0.85, -19.0, 34.0),
        tone([330.0, 330.0], 0.6, -15.0, 60.0),
        noise([1000.0, 2000.0], -21.0, 0.0),
        noise([2000.0, 4000.0], -3.5, 38.0),
        noise([4000.0, 8000.0], -11.5, 12.0),
    ],
    contour: [-9.0, -13.0, -18.0, -21.0, -19.0, -23.0, -26.0, -27.0],
    peak: 1931.0,
};

const TOP_CYMBAL: Recipe = Recipe {
    layers: &[
        noise([30.0, 250.0], -26.0, 2.0),
        noise([250.0, 1000.0], -11.0, 14.0),
        noise([1000.0, 2000.0], -19.5, 0.0),
        noise([2000.0, 4000.0], -4.5, 48.0),
        noise([4000.0, 9200.0], -1.0, 54.0),
        noise([2660.0, 2740.0], -18.0, 24.0),
        noise([3560.0, 3640.0], -3.5, 42.0),
        noise([4950.0, 5050.0], -19.0, 34.0),
        noise([7520.0, 7680.0], -16.5, 38.0),
        noise([9050.0, 9230.0], -5.5, 10.0),
        noise([2000.0, 9200.0], 17.5, 900.0),
    ],
    contour: [-19.0, -24.0, -26.0, -29.0, -32.0, -34.0, -38.0, -43.0],
    peak: 1994.0,
};

const HI_HAT: Recipe = Recipe {
    layers: &[
        tone([24.0, 24.0], 0.85, -12.5, 0.0),
        noise([130.0, 1000.0], -26.0, 0.0),
        noise([1000.0, 4000.0], -17.5, 8.0),
        noise([4000.0, 7000.0], -13.0, 42.0),
        noise([7000.0, 9000.0], 0.0, 2.0),
    ],
    contour: [-9.0, -9.0, -12.0, -14.0, -15.0, -21.0, -21.0, -22.0],
    peak: 1650.0,
};

const TOM: Recipe = Recipe {
    layers: &[
        tone([190.0, 135.0], 0.3, 0.0, 0.0),
        tone([330.0, 260.0], 0.9, -6.5, 45.0),
        noise([500.0, 1000.0], -8.5, 48.0),
        noise([1000.0, 4000.0], -13.0, 16.0),
        noise([4000.0, 4600.0], -14.5, 40.0),
    ],
    contour: [-9.0, -11.0, -16.0, -19.0, -19.0, -21.0, -22.0, -25.0],
    peak: 1799.0,
};

const RIM_SHOT: Recipe = Recipe {
    layers: &[
        noise([40.0, 500.0], -14.5, 8.0),
        tone([555.0, 555.0], 0.85, -4.0, 10.0),
        tone([1260.0, 1260.0], 0.5, -5.0, 8.0),
        tone([2200.0, 2200.0], 0.0, -6.0, 6.0),
        noise([2400.0, 4000.0], -10.5, 0.0),
        noise([4000.0, 4600.0], -16.0, 0.0),
    ],
    contour: [-8.0, -12.0, -17.0, -18.0, -21.0, -27.0, -25.0, -26.0],
    peak: 1916.0,
};

const RECIPES: [Recipe; DRUMS] = [BASS_DRUM, SNARE, TOP_CYMBAL, HI_HAT, TOM, RIM_SHOT];

/// A drum's 12-bit values, at the top of 16 bits.
pub fn drum(index: usize) -> Vec<i16> {
    let recipe = &RECIPES[index];
    let mut sound = vec![0.0; length(index)];
    let mut random = Random(index as u32);
    for layer in recipe.layers {
        layer.add_to(&mut sound, rate(index), &mut random);
    }
    recipe.shape(&mut sound);
    sound.iter().map(|value| 16 * value.round() as i16).collect()
}

impl Layer {
    fn add_to(&self, sound: &mut [f64], rate: f64, random: &mut Random) {
        let length = sound.len() as f64;
        let mut wave = vec![0.0; sound.len()];
        match self.source {
            Source::Tone { hz: [from, to], phase } => {
                for (value, frame) in wave.iter_mut().zip(0..) {
                    let mean_hz = from + (to - from) * f64::from(frame) / length / 2.0;
                    *value = (TAU * (phase + mean_hz * f64::from(frame) / rate)).sin();
                }
            }
            Source::Noise { hz: [low, high] } => {
                let partials = from_fn(|partial| {
                    let hz = low + (high - low) * (partial as f64 + random.next()) / NOISE_PARTIALS as f64;
                    (TAU * hz / rate, TAU * random.next())
                });
                sum_sines(&mut wave, partials);
            }
        }
        let (mut gain, decay) = (amplitude(self.level) / rms(&wave), amplitude(-self.fall / length));
        for (sum, value) in sound.iter_mut().zip(wave) {
            *sum += gain * value;
            gain *= decay;
        }
    }
}

impl Recipe {
    /// Bends the sound towards the contour with a gain that glides between slices, and limits it to the peak.
    fn shape(&self, sound: &mut [f64]) {
        const ROUNDS: usize = 6;
        let slice = sound.len() / SLICES;
        for _ in 0..ROUNDS {
            let gains: Vec<f64> = sound
                .chunks(slice)
                .zip(self.contour)
                .map(|(part, level)| FULL_SCALE * amplitude(level) / rms(part))
                .collect();
            for (frame, value) in sound.iter_mut().enumerate() {
                let place = (frame as f64 / slice as f64 - 0.5).clamp(0.0, (SLICES - 1) as f64);
                let (from, to) = (gains[place.floor() as usize], gains[place.ceil() as usize]);
                *value = (*value * (from + (to - from) * place.fract())).clamp(-self.peak, self.peak);
            }
        }
    }
}

/// Takes a step and a phase for each sine. The recurrence of a resonator is many times faster than `sin`.
fn sum_sines(wave: &mut [f64], sines: [(f64, f64); NOISE_PARTIALS]) {
    let factors = sines.map(|(step, _)| 2.0 * step.cos());
    let (mut previous, mut present) =
        (sines.map(|(step, phase)| (phase - step).sin()), sines.map(|(_, phase)| phase.sin()));
    for value in wave {
        let mut sums = [0.0; 8];
        for n in 0..NOISE_PARTIALS {
            sums[n % 8] += present[n];
            (previous[n], present[n]) = (present[n], factors[n] * present[n] - previous[n]);
        }
        *value = sums.iter().sum();
    }
}

fn amplitude(decibels: f64) -> f64 {
    10f64.powf(decibels / 20.0)
}

fn rms(values: &[f64]) -> f64 {
    (values.iter().map(|value| value * value).sum::<f64>() / values.len() as f64).sqrt()
}

/// A linear congruential generator, so that the drums are the same in every release.
struct Random(u32);

impl Random {
    /// From 0 to 1.
    fn next(&mut self) -> f64 {
        self.0 = self.0.wrapping_mul(1_664_525).wrapping_add(1_013_904_223);
        f64::from(self.0) / f64::from(u32::MAX)
    }
}
