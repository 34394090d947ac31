//! Measures steady sounds, for tests.

use std::f64::consts::TAU;

use crate::fourier::power_spectrum;

/// Nuttall's four-term window with the fastest falling side lobes that stay under -93 dB.
const WINDOW: [f64; 4] = [0.355_768, -0.487_396, 0.144_232, -0.012_604];

/// Bins on each side of a sine that its window spreads it over.
const SPREAD: usize = 6;

pub struct Spectrum {
    /// Scaled so that a sine's bins add up to the square of its amplitude.
    power: Vec<f64>,
    bin_hz: f64,
}

impl Spectrum {
    pub fn new(samples: &[f32], rate: f64) -> Self {
        let length = samples.len() as f64;
        let weight = |n: usize| (0..).zip(WINDOW).map(move |(k, a)| a * (TAU * f64::from(k) * n as f64 / length).cos());
        let window: Vec<f64> = (0..samples.len()).map(|n| weight(n).sum()).collect();
        let input: Vec<f64> = samples.iter().zip(&window).map(|(&x, weight)| f64::from(x) * weight).collect();
        let scale = 4.0 / (length * window.iter().map(|weight| weight * weight).sum::<f64>());
        Self { power: power_spectrum(&input).iter().map(|power| power * scale).collect(), bin_hz: rate / length }
    }

    fn around(&self, bin: usize) -> impl Iterator<Item = (f64, f64)> {
        let bins = bin.saturating_sub(SPREAD)..self.power.len().min(bin + SPREAD + 1);
        bins.map(|bin| (bin as f64 * self.bin_hz, self.power[bin]))
    }

    /// The amplitude of the sine at this frequency.
    pub fn amplitude(&self, hz: f64) -> f64 {
        self.around((hz / self.bin_hz).round() as usize).map(|(_, power)| power).sum::<f64>().sqrt()
    }

    /// The frequency of the strongest sine, to a small part of a bin.
    pub fn strongest_hz(&self) -> f64 {
        let peak = (SPREAD..self.power.len()).max_by(|&a, &b| self.power[a].total_cmp(&self.power[b])).unwrap();
        let weighted: f64 = self.around(peak).map(|(hz, power)| hz * power).sum();
        weighted / self.around(peak).map(|(_, power)| power).sum::<f64>()
    }

    /// The amplitude of the strongest sine that is not a multiple of `fundamental`.
    pub fn strongest_between_harmonics(&self, fundamental: f64) -> f64 {
        let is_clear =
            |hz: &f64| (hz - (hz / fundamental).round() * fundamental).abs() > 5.0 * SPREAD as f64 * self.bin_hz;
        (0..self.power.len())
            .map(|bin| bin as f64 * self.bin_hz)
            .filter(is_clear)
            .map(|hz| self.amplitude(hz))
            .fold(0.0, f64::max)
    }
}
