//! Estimates a sample's fundamental from its normalised autocorrelation.

use super::sample::{Sample, key_of};
use crate::sound::simd::vectorised;

const WINDOW_FRAMES: usize = 3072;
const LOWEST_HZ: usize = 16;
const LONGEST_PERIOD: usize = 1024;

/// The first peak that comes this near to the highest is the period; the highest itself may be a multiple.
const NEAR_HIGHEST: f64 = 0.9;

#[derive(Clone, Copy, Debug)]
pub struct Estimate {
    /// A fractional MIDI key, at the sample's own rate.
    pub pitch: f64,
    /// How nearly the wave repeats: 1 for a steady tone, under 0.5 for noise.
    pub clarity: f64,
}

#[derive(Clone, Copy)]
struct Peak {
    lag: f64,
    height: f64,
}

pub fn estimate(sample: &Sample) -> Option<Estimate> {
    let window = without_mean(&sample.steady_part(WINDOW_FRAMES));
    let lags = (window.len() / 2).min(sample.rate as usize / LOWEST_HZ).min(LONGEST_PERIOD);
    let peaks = peaks(&similarities(&window, lags));
    let highest = peaks.iter().map(|peak| peak.height).fold(0.0, f64::max);
    let first = peaks.iter().find(|peak| peak.height >= NEAR_HIGHEST * highest)?;
    // Later multiples of the period measure it more finely.
    let period = peaks.iter().filter(|peak| peak.height >= NEAR_HIGHEST * highest).fold(first.lag, |period, peak| {
        let multiple = (peak.lag / period).round();
        if (peak.lag - multiple * period).abs() < 0.5 { peak.lag / multiple } else { period }
    });
    Some(Estimate { pitch: key_of(f64::from(sample.rate) / period), clarity: first.height })
}

fn without_mean(frames: &[i16]) -> Vec<i32> {
    let mean = frames.iter().map(|&frame| i32::from(frame)).sum::<i32>() / frames.len().max(1) as i32;
    frames.iter().map(|&frame| i32::from(frame) - mean).collect()
}

/// For each lag, from -1 to 1: how like itself the window is that much later.
fn similarities(window: &[i32], lags: usize) -> Vec<f64> {
    let mut energy = 2 * dot(window, window);
    let similarity = |lag: usize| {
        let similarity = 2.0 * dot(window, &window[lag..]) as f64 / energy.max(1) as f64;
        energy -= i64::from(window[lag]).pow(2) + i64::from(window[window.len() - 1 - lag]).pow(2);
        similarity
    };
    (0..lags).map(similarity).collect()
}

/// The maxima beyond the hump around lag 0, each placed between frames by a parabola.
fn peaks(similarities: &[f64]) -> Vec<Peak> {
    let after_hump = similarities.array_windows().zip(1..).skip_while(|([before, _, _], _)| *before >= 0.0);
    let maxima = after_hump.filter(|([before, here, after], _)| here > before && here >= after);
    let peak = |(&[before, here, after], lag): (&[f64; 3], i32)| {
        let shift = (before - after) / (2.0 * (before - 2.0 * here + after));
        Peak { lag: f64::from(lag) + shift, height: here - (before - after) * shift / 4.0 }
    };
    maxima.map(peak).collect()
}

vectorised! {
    fn dot(a: &[i32], b: &[i32]) -> i64 {
        a.iter().zip(b).fold(0, |sum, (&a, &b)| sum.wrapping_add(i64::from(a) * i64::from(b)))
    }
}
