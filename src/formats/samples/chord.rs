//! Finds the root of a sample that has no one period, such as a chord or an orchestra hit, from its pitch classes.

use std::f32::consts::TAU;

use super::sample::{Sample, key_of};
use crate::sound::tuning::common_detune;

const FRAMES: usize = 8192;
const FEWEST_FRAMES: usize = 512;

/// Below this the bins are too coarse to tell semitones apart.
const LOWEST_BIN: usize = 24;
/// A partial is a peak of at least this share of the strongest one's amplitude.
const WEAKEST_PARTIAL: f32 = 0.15;
/// The share of the partials' amplitude that a triad must hold. Noise gives it little more than a quarter.
const LEAST_IN_TRIAD: f64 = 0.5;
/// Chords are mostly voiced with their root at the bottom. This settles a sixth chord against a minor seventh.
const BASS_BONUS: f64 = 0.1;

struct Partial {
    pitch: f64,
    amplitude: f64,
}

/// The pitch of the lowest partial that is the root, at the sample's own rate. `None` for noise.
pub fn root(sample: &Sample) -> Option<f64> {
    let partials = partials(sample);
    let tuning = common_detune(partials.iter().map(|partial| (partial.pitch, partial.amplitude)));
    let class = |partial: &Partial| (partial.pitch - tuning).round().rem_euclid(12.0) as usize;
    let total: f64 = partials.iter().map(|partial| partial.amplitude).sum();
    let mut shares = [0.0; 12];
    partials.iter().for_each(|partial| shares[class(partial)] += partial.amplitude / total);

    let triad = |root: usize| {
        let above = |semitones: usize| shares[(root + semitones) % 12];
        [above(0), above(3).max(above(4)), above(7)]
    };
    let bass = class(partials.first()?);
    let fit = |root: usize| {
        let [prime, third, fifth] = triad(root);
        prime + 0.8 * (third + fifth) + if root == bass { BASS_BONUS } else { 0.0 }
    };
    let root = (0..12).filter(|&root| shares[root] > 0.0).max_by(|&a, &b| fit(a).total_cmp(&fit(b)))?;
    let lowest = partials.iter().find(|partial| class(partial) == root)?;
    (triad(root).iter().sum::<f64>() >= LEAST_IN_TRIAD).then(|| (lowest.pitch - tuning).round() + tuning)
}

/// From the lowest up.
fn partials(sample: &Sample) -> Vec<Partial> {
    let frames = sample.steady_part(FRAMES);
    if frames.len() < FEWEST_FRAMES {
        return Vec::new();
    }
    let mut windowed = [0.0; FRAMES];
    for (n, (slot, &frame)) in windowed.iter_mut().zip(&frames).enumerate() {
        *slot = f32::from(frame) * (1.0 - (TAU * n as f32 / frames.len() as f32).cos());
    }
    let spectrum = microfft::real::rfft_8192(&mut windowed);
    let amplitudes: Vec<f32> = spectrum[LOWEST_BIN..].iter().map(|bin| bin.re.hypot(bin.im)).collect();
    let floor = WEAKEST_PARTIAL * amplitudes.iter().copied().fold(0.0, f32::max);
    let peak = |(&[before, here, after], bin): (&[f32; 3], usize)| {
        (here > before && here >= after && here > floor).then(|| {
            let shift = (before - after) / (2.0 * (before - 2.0 * here + after));
            let hz = (bin as f64 + f64::from(shift)) * f64::from(sample.rate) / FRAMES as f64;
            Partial { pitch: key_of(hz), amplitude: here.into() }
        })
    };
    amplitudes.array_windows().zip(LOWEST_BIN + 1..).filter_map(peak).collect()
}
