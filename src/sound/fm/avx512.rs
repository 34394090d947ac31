//! An operator for AVX-512, where both of the chip's tables fit into registers and a permutation is a look-up.

use std::arch::x86_64::*;
use std::mem::transmute;

use super::block::{Block, CHUNK, Samples, chunks};
use super::operator::Course;
use super::tables::{FALLING, NEGATIVE, Waveform};

/// The same as [`operate_portably`](super::kernels::operate_portably).
#[target_feature(enable = "avx512f,avx512bw")]
pub fn operate(block: &Block, course: &mut Course, waveform: Waveform, inputs: [&Samples; 2], out: &mut Samples) {
    let (log_sine, exponent) = (load_table(&block.tables.log_sine), load_table(&block.tables.exponent));
    let (held, seen) = waveform.masks();
    let (first, second) = (inputs[0].as_chunks().0, inputs[1].as_chunks().0);
    // Two loops, because one long chain of dependent instructions would keep the processor from overlapping chunks.
    for chunk in chunks(block.frames) {
        let input = _mm512_srai_epi16::<1>(_mm512_add_epi16(load_signed(&first[chunk]), load_signed(&second[chunk])));
        let position = _mm512_add_epi16(load(course.positions.chunk(chunk)), input);
        let position = _mm512_maskz_mov_epi16(!has(position, held), _mm512_and_si512(position, splat(seen)));
        let folded = _mm512_mask_sub_epi16(position, has(position, FALLING), splat(u16::MAX), position);
        let logarithm = _mm512_add_epi16(look_up(&log_sine, folded), load(course.attenuations.chunk(chunk)));
        *course.positions.chunk_mut(chunk) = store(position);
        *course.attenuations.chunk_mut(chunk) = store(logarithm);
    }
    for chunk in chunks(block.frames) {
        let (position, logarithm) = (load(course.positions.chunk(chunk)), load(course.attenuations.chunk(chunk)));
        let magnitude = _mm512_srlv_epi16(look_up(&exponent, logarithm), _mm512_srli_epi16::<8>(logarithm));
        let output = _mm512_mask_sub_epi16(magnitude, has(position, NEGATIVE), splat(0), magnitude);
        // SAFETY: both types are 64 bytes of plain integers.
        out.as_chunks_mut().0[chunk] = unsafe { transmute::<__m512i, [i16; CHUNK]>(output) };
    }
}

/// Looks up the low 8 bits of each index.
#[inline]
#[target_feature(enable = "avx512f,avx512bw")]
fn look_up(table: &[__m512i; 8], index: __m512i) -> __m512i {
    let quarter = |n: usize| _mm512_permutex2var_epi16(table[2 * n], index, table[2 * n + 1]);
    let half = |n: usize| _mm512_mask_blend_epi16(has(index, 64), quarter(2 * n), quarter(2 * n + 1));
    _mm512_mask_blend_epi16(has(index, 128), half(0), half(1))
}

#[inline]
#[target_feature(enable = "avx512f,avx512bw")]
fn has(values: __m512i, bits: u16) -> __mmask32 {
    _mm512_test_epi16_mask(values, splat(bits))
}

#[inline]
#[target_feature(enable = "avx512f")]
fn splat(value: u16) -> __m512i {
    _mm512_set1_epi16(value as i16)
}

#[inline(always)]
fn load(values: &[u16; CHUNK]) -> __m512i {
    // SAFETY: both types are 64 bytes of plain integers.
    unsafe { transmute(*values) }
}

#[inline(always)]
fn load_signed(values: &[i16; CHUNK]) -> __m512i {
    // SAFETY: as in `load`.
    unsafe { transmute(*values) }
}

#[inline(always)]
fn load_table(table: &[u16; 256]) -> [__m512i; 8] {
    // SAFETY: both types are 512 bytes of plain integers.
    unsafe { transmute(*table) }
}

#[inline(always)]
fn store(values: __m512i) -> [u16; CHUNK] {
    // SAFETY: as in `load`.
    unsafe { transmute(values) }
}
