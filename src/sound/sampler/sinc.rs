//! An 8-tap windowed sinc in Farrow form: each tap's weight is a polynomial in the position's fraction.
//!
//! Unlike a table of phases, this needs no look-up per output frame, so a whole vector of frames is computed at once.

use std::f64::consts::PI;
use std::sync::LazyLock;

use super::{ONE_FRAME, TAPS, TAPS_BEFORE};

/// Degree 5 follows the true weights to within -75 dB.
pub const TERMS: usize = 6;

/// The best choice for the lower half of the band, whose images it keeps 60 dB down.
const KAISER_BETA: f64 = 6.4;

/// The highest step for each cutoff, given as a share of the sample's Nyquist frequency. A sample that plays faster
/// than the output rate has to lose its top, which would alias.
const BANDS: [(u64, f64); 3] = [(ONE_FRAME * 9 / 8, 1.0), (ONE_FRAME * 13 / 8, 0.7), (u64::MAX, 0.5)];

/// Per power of `fraction - 0.5`, the weights of the first four taps. The other four mirror them: with the same
/// sign in even powers and the opposite sign in odd ones.
pub type Weights = [[f32; TAPS / 2]; TERMS];

static WEIGHTS: LazyLock<[Weights; BANDS.len()]> = LazyLock::new(|| BANDS.map(|(_, cutoff)| fit(cutoff)));

/// Computes the weights now, so that the audio thread never has to.
pub fn prepare() {
    LazyLock::force(&WEIGHTS);
}

pub fn weights(step: u64) -> &'static Weights {
    &WEIGHTS[BANDS.iter().position(|&(highest, _)| step <= highest).unwrap_or(0)]
}

/// Lagrange polynomials through Chebyshev points. These include both ends, so neighbouring frames join exactly.
fn fit(cutoff: f64) -> Weights {
    let points: [f64; TERMS] = std::array::from_fn(|n| (PI * n as f64 / (TERMS - 1) as f64).cos() / 2.0);
    let mut weights = [[0.0; TAPS / 2]; TERMS];
    for point in points {
        let mut basis = [0.0; TERMS];
        basis[0] = 1.0;
        for other in points.into_iter().filter(|&other| other != point) {
            let raised = |power: usize| power.checked_sub(1).map_or(0.0, |lower| basis[lower]);
            basis = std::array::from_fn(|power| (raised(power) - other * basis[power]) / (point - other));
        }
        let taps = true_weights(point + 0.5, cutoff);
        for (row, factor) in weights.iter_mut().zip(basis) {
            row.iter_mut().zip(taps).for_each(|(weight, tap)| *weight += factor * tap);
        }
    }
    weights.map(|row| row.map(|weight| weight as f32))
}

/// Scaled to add up to 1, so that a constant stays constant.
fn true_weights(fraction: f64, cutoff: f64) -> [f64; TAPS] {
    let taps: [f64; TAPS] = std::array::from_fn(|tap| {
        let distance = tap as f64 - TAPS_BEFORE as f64 - fraction;
        let angle = PI * cutoff * distance;
        let sinc = if angle.abs() < 1e-9 { 1.0 } else { angle.sin() / angle };
        sinc * window(distance / (TAPS / 2) as f64)
    });
    let sum: f64 = taps.iter().sum();
    taps.map(|tap| tap / sum)
}

/// A Kaiser window from -1 to 1, lowered to reach zero at its ends: the Bessel series without its first term.
fn window(place: f64) -> f64 {
    let quarter_square = KAISER_BETA * KAISER_BETA * (1.0 - place * place) / 4.0;
    let terms = (1..24).scan(1.0, |term, k| {
        *term *= quarter_square / f64::from(k * k);
        Some(*term)
    });
    terms.sum()
}
