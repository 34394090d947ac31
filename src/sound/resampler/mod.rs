//! Brings a chip's rate to the output's.
//!
//! Output k is a fixed sum over the inputs around its exact place, so it is the same wherever playback began and
//! however the blocks fall. Lanes (the sides of stems) are interleaved and filtered together, one per vector element.

mod kernel;
#[cfg(test)]
mod tests;

use std::ops::Range;
use std::sync::Arc;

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
    rows: Vec<f32>,
}

impl Resampler {
    pub fn new(kernel: Arc<Kernel>, lanes: usize) -> Self {
        Self {
            history: vec![0.0; lanes * kernel.taps],
            interleaved: vec![0.0; (kernel.row_length() + MAX_FRAMES + 1) * WIDEST_GROUP],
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

#[inline(always)]
fn filter<const WIDTH: usize>(resampler: &mut Resampler, lanes: &mut [Lane], inputs: usize, outputs: Range<i64>) {
    let Resampler { kernel, history, interleaved, rows } = resampler;
    let taps = kernel.taps;
    // A frame that straddled two cache lines would take twice as long to load.
    let misalignment = interleaved.as_ptr().align_offset(64).min(WIDEST_GROUP);
    let frames = interleaved[misalignment..].as_chunks_mut::<WIDTH>().0;
    for (column, (lane, block)) in lanes.iter().enumerate().take(WIDTH) {
        let history = &mut history[lane * taps..][..taps];
        if !outputs.is_empty() {
            frames.iter_mut().zip(&*history).for_each(|(frame, &sample)| frame[column] = sample);
            frames[taps..].iter_mut().zip(&block[..inputs]).for_each(|(frame, &sample)| frame[column] = sample);
        }
        let fresh = inputs.min(taps);
        history.copy_within(fresh.., 0);
        history[taps - fresh..].copy_from_slice(&block[inputs - fresh..inputs]);
    }

    // The input on which an output is centred when its first tap falls on `frames[0]`.
    let origin = kernel.inputs_for(outputs.end) - (inputs + taps) as i64 + (taps / 2 - 1) as i64;
    let span = taps + kernel.margin;
    let mut place = kernel.place(outputs.start);
    for batch in 0..((outputs.end - outputs.start) as usize).div_ceil(BATCH) {
        let first = place.input;
        let mut weights: [&[f32]; BATCH] = [&[]; BATCH];
        for (weights, scratch) in weights.iter_mut().zip(rows.chunks_exact_mut(kernel.row_length())) {
            *weights = &kernel.row(place, scratch)[kernel.margin - (place.input - first) as usize..][..span];
            place = kernel.next(place);
        }
        let sums = weigh(&frames[(first - origin) as usize..][..span], weights);
        for (column, (_, block)) in lanes.iter_mut().enumerate().take(WIDTH) {
            block.as_chunks_mut::<BATCH>().0[batch] = sums.map(|sum| sum[column]);
        }
    }
}

/// Each sum runs in tap order. The zeros that align a row with the batch change nothing.
#[inline(always)]
fn weigh<const WIDTH: usize>(frames: &[[f32; WIDTH]], [a, b, c, d]: [&[f32]; BATCH]) -> [[f32; WIDTH]; BATCH] {
    let mut sums = [[0.0; WIDTH]; BATCH];
    for ((((frame, &a), &b), &c), &d) in frames.iter().zip(a).zip(b).zip(c).zip(d) {
        for (sum, weight) in sums.iter_mut().zip([a, b, c, d]) {
            for column in 0..WIDTH {
                sum[column] += frame[column] * weight;
            }
        }
    }
    sums
}
