//! The inner loop: reads a waveform between its frames.

use super::lanes::{Lanes, MAX_LANES, Portable};
use super::sinc::{self, TERMS, Weights};
use super::{ONE_FRAME, TAPS, TAPS_BEFORE};
use crate::sound::simd::{self, Level};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Interpolation {
    /// A windowed sinc of 8 taps.
    Sinc,
    /// A Catmull-Rom spline.
    Cubic,
    Linear,
    /// Each frame is held until the next.
    None,
}

/// A stretch of output within which the waveform neither wraps nor ends.
pub(super) struct Piece<'a> {
    pub data: &'a [f32],
    pub position: u64,
    pub step: u64,
    pub gain: f32,
    pub out: &'a mut [f32],
}

impl Interpolation {
    pub(super) fn read(self, data: &[f32], position: u64, step: u64, gain: f32, out: &mut [f32]) {
        self.read_at(simd::level(), Piece { data, position, step, gain, out });
    }

    /// Uses no instructions above `level`, nor any that the processor lacks.
    pub(super) fn read_at(self, level: Level, piece: Piece) {
        match if piece.step <= ONE_FRAME { level.min(simd::level()) } else { Level::Portable } {
            #[cfg(target_arch = "x86_64")]
            // SAFETY: `simd::level` found AVX-512 on this processor.
            Level::Avx512 => unsafe { super::lanes::x86::read_avx512(self, piece) },
            #[cfg(target_arch = "x86_64")]
            // SAFETY: `simd::level` found AVX2 on this processor.
            Level::Avx2 => unsafe { super::lanes::x86::read_avx2(self, piece) },
            _ => self.read_with::<Portable>(piece),
        }
    }

    #[inline(always)]
    pub(super) fn read_with<V: Lanes>(self, piece: Piece) {
        match self {
            Self::Sinc => fill::<V>(*sinc::weights(piece.step), piece),
            Self::Cubic => fill::<V>(CatmullRom, piece),
            Self::Linear => fill::<V>(Line, piece),
            Self::None => fill::<V>(Hold, piece),
        }
    }
}

#[inline(always)]
fn fill<V: Lanes>(curve: impl Curve, Piece { data, mut position, step, gain, out }: Piece) {
    let mut vectors = out.chunks_exact_mut(V::COUNT);
    for vector in &mut vectors {
        (curve.at(V::fetch(data, position, step)) * V::splat(gain)).store(vector);
        position += step * V::COUNT as u64;
    }
    let rest = vectors.into_remainder();
    if !rest.is_empty() {
        let mut last = [0.0; MAX_LANES];
        (curve.at(V::fetch(data, position, step)) * V::splat(gain)).store(&mut last[..V::COUNT]);
        rest.copy_from_slice(&last[..rest.len()]);
    }
}

/// A way to join frames. Taps that it does not use are never fetched, since everything is inlined.
trait Curve {
    fn at<V: Lanes>(&self, fetched: (V, [V; TAPS])) -> V;
}

struct Hold;

impl Curve for Hold {
    #[inline(always)]
    fn at<V: Lanes>(&self, (_, taps): (V, [V; TAPS])) -> V {
        taps[TAPS_BEFORE]
    }
}

struct Line;

impl Curve for Line {
    #[inline(always)]
    fn at<V: Lanes>(&self, (fraction, [_, _, _, here, next, ..]): (V, [V; TAPS])) -> V {
        here + (next - here) * fraction
    }
}

struct CatmullRom;

impl Curve for CatmullRom {
    #[inline(always)]
    fn at<V: Lanes>(&self, (fraction, [_, _, before, here, next, after, ..]): (V, [V; TAPS])) -> V {
        let half = V::splat(0.5);
        let (slope, rise) = ((next - before) * half, next - here);
        let excess = slope - rise;
        let cube = excess + ((after - here) * half - rise);
        ((cube * fraction - (excess + cube)) * fraction + slope) * fraction + here
    }
}

impl Curve for Weights {
    #[inline(always)]
    fn at<V: Lanes>(&self, (fraction, [a, b, c, d, e, f, g, h]): (V, [V; TAPS])) -> V {
        let mirrored = [[a + h, b + g, c + f, d + e], [a - h, b - g, c - f, d - e]];
        let from_middle = fraction - V::splat(0.5);
        let mut sum = dot(mirrored[(TERMS - 1) % 2], self[TERMS - 1]);
        for power in (0..TERMS - 1).rev() {
            sum = sum * from_middle + dot(mirrored[power % 2], self[power]);
        }
        sum
    }
}

#[inline(always)]
fn dot<V: Lanes>([a, b, c, d]: [V; 4], weights: [f32; 4]) -> V {
    (a * V::splat(weights[0]) + b * V::splat(weights[1])) + (c * V::splat(weights[2]) + d * V::splat(weights[3]))
}
