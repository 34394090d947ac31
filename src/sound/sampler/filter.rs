//! Recursive low-pass filters of up to three poles, for single notes.

use std::f64::consts::{SQRT_2, TAU};

/// The Amiga's switchable filter, a Butterworth pair, and the pole that the A500 always has.
const LED_HZ: f64 = 3090.0;
const A500_HZ: f64 = 4420.0;

/// Impulse Tracker holds the history to twice full scale.
const LOUDEST: f32 = 2.0;
/// Less counts as nothing, or the history would become denormal.
const FAINTEST: f32 = 1e-12;

/// The weights of the last three outputs. The input's is what brings the sum to 1, so the bass is unchanged.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct LowPass([f32; 3]);

/// The last three outputs, the latest first.
pub(super) type History = [f32; 3];

impl LowPass {
    /// Impulse Tracker's, whose resonance runs from 0 to 127.
    pub fn resonant(cutoff_hz: f32, resonance: u8, rate: f64) -> Self {
        let damping = 10f64.powf(-3.0 * f64::from(resonance) / 320.0);
        let r = rate / (TAU * f64::from(cutoff_hz).min(rate / 2.0));
        let d = damping * r + damping - 1.0;
        Self([d + 2.0 * r * r, -r * r, 0.0].map(|weight| (weight / (1.0 + d + r * r)) as f32))
    }

    pub fn amiga(is_a500: bool, led_is_on: bool, rate: f64) -> Option<Self> {
        let angle = TAU * LED_HZ / rate / SQRT_2;
        let radius = if led_is_on { (-angle).exp() } else { 0.0 };
        let [first, second] = [2.0 * radius * angle.cos(), -radius * radius];
        let pole = if is_a500 { (-TAU * A500_HZ / rate).exp() } else { 0.0 };
        let weights = [first + pole, second - first * pole, -second * pole];
        (is_a500 || led_is_on).then(|| Self(weights.map(|weight| weight as f32)))
    }

    pub(super) fn process(self, history: &mut History, samples: &mut [f32]) {
        let Self([first, second, third]) = self;
        let input = 1.0 - first - second - third;
        let [mut a, mut b, mut c] = *history;
        for sample in samples {
            // The latest output comes last, so that little waits for it.
            *sample = (input * *sample + third * c + second * b) + first * a;
            if !(FAINTEST..=LOUDEST).contains(&sample.abs()) {
                std::hint::cold_path();
                *sample = if sample.abs() > LOUDEST { LOUDEST.copysign(*sample) } else { 0.0 };
            }
            [a, b, c] = [*sample, a, b];
        }
        *history = [a, b, c];
    }
}
