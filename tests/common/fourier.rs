//! The Fourier transform of all the tests.

use std::sync::Arc;

use rustfft::algorithm::{BluesteinsAlgorithm, Radix4};
use rustfft::num_complex::Complex;
use rustfft::{Fft, FftDirection};

/// The squared magnitude of each bin, from 0 Hz to half the rate.
///
/// The algorithms are named because rustfft's planner takes a minute to compile into each test program.
pub fn power_spectrum(samples: &[f64]) -> Vec<f64> {
    let radix4 = |length: usize| Radix4::new(length, FftDirection::Forward);
    let mut bins: Vec<Complex<f64>> = samples.iter().map(|&sample| sample.into()).collect();
    match samples.len() {
        length if length.is_power_of_two() => radix4(length).process(&mut bins),
        length => {
            BluesteinsAlgorithm::new(length, Arc::new(radix4((2 * length).next_power_of_two()))).process(&mut bins)
        }
    }
    bins[..=samples.len() / 2].iter().map(Complex::norm_sqr).collect()
}
