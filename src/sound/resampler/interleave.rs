//! Moves samples between separate lanes and interleaved frames, in tiles of four lanes by four samples.

use crate::sound::MAX_FRAMES;

pub const QUAD: usize = 4;

type Tile = [[f32; QUAD]; QUAD];

/// Fills the columns of the `quad`th four lanes. The lanes have one length.
#[inline(always)]
pub fn interleave<const WIDTH: usize>(lanes: [&[f32]; QUAD], quad: usize, frames: &mut [[f32; WIDTH]]) {
    let length = lanes[0].len();
    let (tiles, rest) = frames[..length].as_chunks_mut::<QUAD>();
    let [a, b, c, d] = lanes.map(|lane| &lane.as_chunks::<QUAD>().0[..tiles.len()]);
    for (index, tile) in tiles.iter_mut().enumerate() {
        for (frame, samples) in tile.iter_mut().zip(transposed([a[index], b[index], c[index], d[index]])) {
            frame.as_chunks_mut::<QUAD>().0[quad] = samples;
        }
    }
    for (frame, index) in rest.iter_mut().zip(length - length % QUAD..) {
        frame.as_chunks_mut::<QUAD>().0[quad] = lanes.map(|lane| lane[index]);
    }
}

/// Copies out the columns of the `quad`th four lanes, from a whole number of tiles.
#[inline(always)]
pub fn deinterleave<const WIDTH: usize>(frames: &[[f32; WIDTH]], quad: usize, lanes: [&mut [f32; MAX_FRAMES]; QUAD]) {
    let [a, b, c, d] = lanes.map(|lane| lane.as_chunks_mut::<QUAD>().0);
    for (index, tile) in frames.as_chunks::<QUAD>().0.iter().enumerate().take(MAX_FRAMES / QUAD) {
        let columns = |frame: usize| tile[frame].as_chunks::<QUAD>().0[quad];
        [a[index], b[index], c[index], d[index]] = transposed([columns(0), columns(1), columns(2), columns(3)]);
    }
}

/// The compiler moves the portable version's samples one at a time.
#[cfg(target_arch = "x86_64")]
#[inline(always)]
fn transposed(tile: Tile) -> Tile {
    use std::arch::x86_64::{__m128, _MM_TRANSPOSE4_PS};
    // SAFETY: every x86-64 has SSE, and a `__m128` is four floats.
    unsafe {
        let [mut a, mut b, mut c, mut d] = std::mem::transmute::<Tile, [__m128; QUAD]>(tile);
        _MM_TRANSPOSE4_PS(&mut a, &mut b, &mut c, &mut d);
        std::mem::transmute::<[__m128; QUAD], Tile>([a, b, c, d])
    }
}

#[cfg(not(target_arch = "x86_64"))]
#[inline(always)]
fn transposed(tile: Tile) -> Tile {
    std::array::from_fn(|column| tile.map(|row| row[column]))
}
