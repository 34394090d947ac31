//! Vectors of consecutive output frames, for each instruction set.
//!
//! While a sample plays no faster than the output rate, the frames that a vector needs lie side by side. One load and
//! one permute then fetch a tap for every lane, which compilers do not find by themselves.

use std::ops::{Add, Mul, Sub};

use super::{FRACTION_BITS, ONE_FRAME, TAPS};

pub const MAX_LANES: usize = 16;

/// The frames that one vector may read, from the first tap of its first lane on.
pub const WINDOW: usize = MAX_LANES + TAPS;

const FRACTION_MASK: u64 = ONE_FRAME - 1;
const FRACTION_SCALE: f32 = 1.0 / ONE_FRAME as f32;

/// Arithmetic is lane by lane and never fused, so every implementation gives the same samples.
pub trait Lanes: Copy + Add<Output = Self> + Sub<Output = Self> + Mul<Output = Self> {
    const COUNT: usize;

    fn splat(value: f32) -> Self;

    /// For the positions `position`, `position + step` and so on: their fractions, and their `TAPS` frames.
    fn fetch(data: &[f32], position: u64, step: u64) -> (Self, [Self; TAPS]);

    /// `out` is `COUNT` long.
    fn store(self, out: &mut [f32]);
}

macro_rules! operators {
    ($lanes:ident: $($trait:ident $method:ident |$a:ident, $b:ident| $result:expr;)+) => {$(
        impl $trait for $lanes {
            type Output = Self;

            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                let ($a, $b) = (self.0, other.0);
                Self($result)
            }
        }
    )+};
}

/// Lanes past the end of a piece may point beyond the data. Their results are never used.
#[inline(always)]
fn frames_at<const N: usize>(data: &[f32], position: u64) -> &[f32; N] {
    data.get((position >> FRACTION_BITS) as usize..).and_then(<[f32]>::first_chunk).unwrap_or(&[0.0; N])
}

/// Works at any step and on any processor; the compiler maps it to SSE2 or NEON.
#[derive(Clone, Copy)]
pub struct Portable([f32; 4]);

operators! { Portable:
    Add add |a, b| [a[0] + b[0], a[1] + b[1], a[2] + b[2], a[3] + b[3]];
    Sub sub |a, b| [a[0] - b[0], a[1] - b[1], a[2] - b[2], a[3] - b[3]];
    Mul mul |a, b| [a[0] * b[0], a[1] * b[1], a[2] * b[2], a[3] * b[3]];
}

impl Lanes for Portable {
    const COUNT: usize = 4;

    #[inline(always)]
    fn splat(value: f32) -> Self {
        Self([value; 4])
    }

    #[inline(always)]
    fn fetch(data: &[f32], position: u64, step: u64) -> (Self, [Self; TAPS]) {
        let positions = [0, 1, 2, 3].map(|lane| position + lane * step);
        let [a, b, c, d] = positions.map(|position| frames_at::<TAPS>(data, position));
        let fractions = positions.map(|position| (position & FRACTION_MASK) as i32 as f32 * FRACTION_SCALE);
        (Self(fractions), std::array::from_fn(|tap| Self([a[tap], b[tap], c[tap], d[tap]])))
    }

    #[inline(always)]
    fn store(self, out: &mut [f32]) {
        out.copy_from_slice(&self.0);
    }
}

#[cfg(target_arch = "x86_64")]
pub mod x86 {
    //! The vector types are private, and only made inside functions that require their instruction set. That is what
    //! makes each intrinsic here safe to call.

    use std::arch::x86_64::*;

    use super::super::interpolation::{Interpolation, Piece};
    use super::*;

    const LANE_NUMBERS: [i32; MAX_LANES] = [0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15];

    /// The step must be at most one frame.
    #[target_feature(enable = "avx2")]
    pub fn read_avx2(interpolation: Interpolation, piece: Piece) {
        interpolation.read_with::<Avx2>(piece);
    }

    /// The step must be at most one frame.
    #[target_feature(enable = "avx512f")]
    pub fn read_avx512(interpolation: Interpolation, piece: Piece) {
        interpolation.read_with::<Avx512>(piece);
    }

    #[derive(Clone, Copy)]
    struct Avx2(__m256);

    operators! { Avx2:
        // SAFETY: see the module's note.
        Add add |a, b| unsafe { _mm256_add_ps(a, b) };
        // SAFETY: see the module's note.
        Sub sub |a, b| unsafe { _mm256_sub_ps(a, b) };
        // SAFETY: see the module's note.
        Mul mul |a, b| unsafe { _mm256_mul_ps(a, b) };
    }

    impl Lanes for Avx2 {
        const COUNT: usize = 8;

        #[inline(always)]
        fn splat(value: f32) -> Self {
            // SAFETY: see the module's note.
            Self(unsafe { _mm256_set1_ps(value) })
        }

        #[inline(always)]
        fn fetch(data: &[f32], position: u64, step: u64) -> (Self, [Self; TAPS]) {
            let window = frames_at::<WINDOW>(data, position);
            // SAFETY: see the module's note; each load has at least 8 values before the end of its array.
            unsafe {
                let lanes = _mm256_loadu_si256(LANE_NUMBERS.as_ptr().cast());
                let steps = _mm256_mullo_epi32(lanes, _mm256_set1_epi32(step as i32));
                let positions = _mm256_add_epi32(steps, _mm256_set1_epi32((position & FRACTION_MASK) as i32));
                let frames = _mm256_srli_epi32::<{ FRACTION_BITS as i32 }>(positions);
                let fractions = _mm256_and_si256(positions, _mm256_set1_epi32(FRACTION_MASK as i32));
                let mut taps = [Self::splat(0.0); TAPS];
                for (n, tap) in taps.iter_mut().enumerate() {
                    tap.0 = _mm256_permutevar8x32_ps(_mm256_loadu_ps(window[n..].as_ptr()), frames);
                }
                (Self(_mm256_cvtepi32_ps(fractions)) * Self::splat(FRACTION_SCALE), taps)
            }
        }

        #[inline(always)]
        fn store(self, out: &mut [f32]) {
            // SAFETY: see the module's note; the slice is cut to the vector's length.
            unsafe { _mm256_storeu_ps(out[..Self::COUNT].as_mut_ptr(), self.0) }
        }
    }

    #[derive(Clone, Copy)]
    struct Avx512(__m512);

    operators! { Avx512:
        // SAFETY: see the module's note.
        Add add |a, b| unsafe { _mm512_add_ps(a, b) };
        // SAFETY: see the module's note.
        Sub sub |a, b| unsafe { _mm512_sub_ps(a, b) };
        // SAFETY: see the module's note.
        Mul mul |a, b| unsafe { _mm512_mul_ps(a, b) };
    }

    impl Lanes for Avx512 {
        const COUNT: usize = 16;

        #[inline(always)]
        fn splat(value: f32) -> Self {
            // SAFETY: see the module's note.
            Self(unsafe { _mm512_set1_ps(value) })
        }

        #[inline(always)]
        fn fetch(data: &[f32], position: u64, step: u64) -> (Self, [Self; TAPS]) {
            let window = frames_at::<WINDOW>(data, position);
            // SAFETY: see the module's note; each load has at least 16 values before the end of its array.
            unsafe {
                let lanes = _mm512_loadu_si512(LANE_NUMBERS.as_ptr().cast());
                let steps = _mm512_mullo_epi32(lanes, _mm512_set1_epi32(step as i32));
                let positions = _mm512_add_epi32(steps, _mm512_set1_epi32((position & FRACTION_MASK) as i32));
                let frames = _mm512_srli_epi32::<FRACTION_BITS>(positions);
                let fractions = _mm512_and_si512(positions, _mm512_set1_epi32(FRACTION_MASK as i32));
                let mut taps = [Self::splat(0.0); TAPS];
                for (n, tap) in taps.iter_mut().enumerate() {
                    tap.0 = _mm512_permutexvar_ps(frames, _mm512_loadu_ps(window[n..].as_ptr()));
                }
                (Self(_mm512_cvtepi32_ps(fractions)) * Self::splat(FRACTION_SCALE), taps)
            }
        }

        #[inline(always)]
        fn store(self, out: &mut [f32]) {
            // SAFETY: see the module's note; the slice is cut to the vector's length.
            unsafe { _mm512_storeu_ps(out[..Self::COUNT].as_mut_ptr(), self.0) }
        }
    }
}
