//! The impulse response from which low-pass filters are tabled.

use std::f64::consts::PI;

/// A sinc under a Kaiser window, `offset` samples from its middle. `bandwidth` is the cut-off as a fraction of half
/// the sample rate.
pub fn windowed_sinc(offset: f64, bandwidth: f64, half_length: f64, stop_band_db: f64) -> f64 {
    let beta = 0.1102 * (stop_band_db - 8.7);
    let window = bessel_i0(beta * (1.0 - (offset / half_length).powi(2)).max(0.0).sqrt()) / bessel_i0(beta);
    let sinc = if offset == 0.0 { bandwidth } else { (PI * bandwidth * offset).sin() / (PI * offset) };
    sinc * window
}

fn bessel_i0(x: f64) -> f64 {
    (1..=24).rev().fold(1.0, |sum, k| 1.0 + sum * (x / f64::from(2 * k)).powi(2))
}
