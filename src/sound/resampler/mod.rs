//! Brings a chip's rate to the output's.
//!
//! Output k is a fixed sum over the inputs around its exact place, so it is the same wherever playback began and
//! however the blocks fall. Lanes (the sides of stems) are interleaved and filtered together, one per vector element.

mod interleave;
mod kernel;
#[cfg(test)]
mod tests;

use std::ops::Range;
use std::sync::Arc;

use interleave::{QUAD, deinterleave, interleave};
use kernel::BATCH;
pub use kernel::Kernel;

use super::MAX_FRAMES;
use super::simd::vectorised;

const WIDEST_GROUP: usize = 16;

/// A lane's number and its block: input on the way in, output on the way out.
pub type Lane<'a> = (usize, &'a mut [f32; MAX_FRAMES]);

pub struct Resampler {
    kernel: Arc<Kernel>,
    /// The last `taps` inputs of each lane.
    history: Vec<f32>,
    interleaved: Vec<f32>,
    filtered: Vec<f32>,
    rows: Vec<f32>,
}

impl Resampler {
    pub fn new(kernel: Arc<Kernel>, lanes: usize) -> Self {
        Self {
            history: vec![0.0; lanes * kernel.taps],
            interleaved: vec![0.0; (kernel.row_length() + MAX_FRAMES + 1) * WIDEST_GROUP],
            filtered: vec![0.0; (MAX_FRAMES + 1) * WIDEST_GROUP],
            rows: vec![0.0; BATCH * kernel.row_length()],
            kernel,
        }
    }

    pub fn reset(&mut self) {
        self.history.fill(0.0);
    }

    pub fn copy_lane(&mut self, from: usize, to: usize) {
        let taps = self.kernel.taps;
        self.history.copy_within(from * taps..(from + 1) * taps, to * taps);
    }

    /// Takes `inputs` samples of each lane, which must end at `inputs_for(outputs.end)` unless `outputs` is empty,
    /// and replaces them with those outputs. A lane may be left out while it and its history are silent.
    pub fn process(&mut self, lanes: &mut [Lane], inputs: usize, outputs: Range<i64>) {
        if outputs.is_empty() {
            return remember(&mut self.history, self.kernel.taps, lanes, inputs);
        }
        for group in lanes.chunks_mut(WIDEST_GROUP) {
            process_group(self, group, inputs, outputs.clone());
        }
    }
}

vectorised! {
    fn process_group(resampler: &mut Resampler, lanes: &mut [Lane], inputs: usize, outputs: Range<i64>) {
        match lanes.len() {
            ..=4 => filter::<4>(resampler, lanes, inputs, outputs),
            5..=8 => filter::<8>(resampler, lanes, inputs, outputs),
            _ => filter::<WIDEST_GROUP>(resampler, lanes, inputs, outputs),
        }
    }
}

/// A frame that straddled two cache lines would take twice as long to load.
#[inline(always)]
fn aligned_frames<const WIDTH: usize>(buffer: &mut [f32]) -> &mut [[f32; WIDTH]] {
    let misalignment = buffer.as_ptr().align_offset(64).min(WIDEST_GROUP);
    buffer[misalignment..].as_chunks_mut().0
}

#[inline(always)]
fn filter<const WIDTH: usize>(resampler: &mut Resampler, lanes: &mut [Lane], inputs: usize, outputs: Range<i64>) {
    let Resampler { kernel, history, interleaved, filtered, rows } = resampler;
    let (frames, sums) = (aligned_frames::<WIDTH>(interleaved), aligned_frames::<WIDTH>(filtered));
    let (taps, count) = (kernel.taps, (outputs.end - outputs.start) as usize);
    for (quad, lanes) in lanes.chunks(QUAD).enumerate().take(WIDTH / QUAD) {
        // A missing lane's column is never read, so it may repeat another.
        let lane = |index: usize| &lanes[index.min(lanes.len() - 1)];
        let past = |index: usize| &history[lane(index).0 * taps..][..taps];
        interleave([past(0), past(1), past(2), past(3)], quad, frames);
        let fresh = |index: usize| &lane(index).1[..inputs];
        interleave([fresh(0), fresh(1), fresh(2), fresh(3)], quad, &mut frames[taps..]);
    }
    remember(history, taps, lanes, inputs);

    // The input on which an output is centred when its first tap falls on `frames[0]`.
    let origin = kernel.inputs_for(outputs.end) - (inputs + taps) as i64 + (taps / 2 - 1) as i64;
    let span = taps + kernel.margin;
    let mut place = kernel.place(outputs.start);
    for sums in &mut sums.as_chunks_mut::<BATCH>().0[..count.div_ceil(BATCH)] {
        let first = place.input;
        let mut weights: [&[f32]; BATCH] = [&[]; BATCH];
        for (weights, scratch) in weights.iter_mut().zip(rows.chunks_exact_mut(kernel.row_length())) {
            *weights = &kernel.row(place, scratch)[kernel.margin - (place.input - first) as usize..][..span];
            place = kernel.next(place);
        }
        *sums = weigh(&frames[(first - origin) as usize..][..span], weights);
    }

    let mut spare = [[0.0; MAX_FRAMES]; QUAD];
    for (quad, lanes) in lanes.chunks_mut(QUAD).enumerate().take(WIDTH / QUAD) {
        let mut blocks = lanes.iter_mut().map(|(_, block)| &mut **block);
        deinterleave(
            &sums[..count.next_multiple_of(QUAD)],
            quad,
            spare.each_mut().map(|spare| blocks.next().unwrap_or(spare)),
        );
    }
}

/// Each sum runs in tap order. The zeros that align a row with the batch change nothing.
#[inline(always)]
fn weigh<const WIDTH: usize>(frames: &[[f32; WIDTH]], weights: [&[f32]; BATCH]) -> [[f32; WIDTH]; BATCH] {
    #[inline(always)]
    fn add<const WIDTH: usize>(sum: &mut [f32; WIDTH], frame: &[f32; WIDTH], weight: f32) {
        for column in 0..WIDTH {
            sum[column] += frame[column] * weight;
        }
    }
    // As one array, the sums would be kept in memory and not in vector registers.
    let [mut a, mut b, mut c, mut d] = [[0.0; WIDTH]; BATCH];
    let weights = weights.map(|row| &row[..frames.len()]);
    for (tap, frame) in frames.iter().enumerate() {
        add(&mut a, frame, weights[0][tap]);
        add(&mut b, frame, weights[1][tap]);
        add(&mut c, frame, weights[2][tap]);
        add(&mut d, frame, weights[3][tap]);
    }
    [a, b, c, d]
}

/// Moves each lane's history on past its inputs.
fn remember(history: &mut [f32], taps: usize, lanes: &[Lane], inputs: usize) {
    let fresh = inputs.min(taps);
    for (lane, block) in lanes {
        let history = &mut history[lane * taps..][..taps];
        history.copy_within(fresh.., 0);
        history[taps - fresh..].copy_from_slice(&block[inputs - fresh..inputs]);
    }
}
