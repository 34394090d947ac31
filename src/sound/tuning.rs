//! How far pitches lie from the semitones of A 440.

use std::f64::consts::TAU;

/// The detune that weighted pitches have in common, from -0.5 to 0.5 semitones. It is a mean on the circle, since
/// pitches that are a quarter tone off lie on both sides of the rounding.
pub fn common_detune(pitches: impl Iterator<Item = (f64, f64)>) -> f64 {
    let (mut sine, mut cosine) = (0.0, 0.0);
    for (pitch, weight) in pitches {
        sine += weight * (pitch * TAU).sin();
        cosine += weight * (pitch * TAU).cos();
    }
    f64::atan2(sine, cosine) / TAU
}
