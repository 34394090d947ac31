//! Removes DC by subtracting a moving mean.
//!
//! The usual recursive high-pass never forgets, so a locate could not equal playing through. This one depends on
//! little more than its window, and adds no latency.

use super::simd::vectorised;

/// In seconds. Within 0.3 dB of flat from 25 Hz up.
pub const FULL_WINDOW: f64 = 32.0 / 375.0;
/// Within 0.3 dB of flat from 50 Hz up.
pub const SHORT_WINDOW: f64 = FULL_WINDOW / 2.0;

/// The mean is a Hann window over this many cells.
const CELLS: usize = 32;
const LANES: usize = 16;

#[derive(Clone)]
pub struct DcBlocker {
    /// The cell that is being filled.
    cell: Box<[f32]>,
    window: [f32; CELLS],
    state: State,
}

#[derive(Clone, Copy, Default)]
struct State {
    /// Means under a triangle two cells wide, newest first. Plain cell means would alias tones down to a rumble.
    means: [f32; CELLS],
    /// The rising half of the next triangle.
    rising: f32,
    /// The estimate glides from one to the other over the present cell.
    estimate: [f32; 2],
}

impl DcBlocker {
    pub fn new(rate_hz: f64, window_seconds: f64) -> Self {
        let chunks = (rate_hz * window_seconds / (CELLS * LANES) as f64).round() as usize;
        let cell = vec![0.0; LANES * chunks.max(1)].into();
        let hann = |n: usize| 1.0 - (std::f64::consts::TAU * (n as f64 + 0.5) / CELLS as f64).cos();
        Self { cell, window: std::array::from_fn(|n| (hann(n) / CELLS as f64) as f32), state: State::default() }
    }

    /// The number of past samples on which an output depends.
    pub fn memory(&self) -> usize {
        (CELLS + 4) * self.cell.len()
    }

    pub fn reset(&mut self) {
        self.cell.fill(0.0);
        self.state = State::default();
    }

    /// Takes on the state of a blocker of the same rate.
    pub fn copy_from(&mut self, other: &Self) {
        self.cell.copy_from_slice(&other.cell);
        self.state = other.state;
    }

    /// Filters `samples` in place. Cells are aligned to `position`, the number of the first sample in its stream.
    pub fn process(&mut self, position: i64, samples: &mut [f32]) {
        let filled = position.rem_euclid(self.cell.len() as i64) as usize;
        subtract_mean(self, filled, samples);
    }
}

vectorised! {
    fn subtract_mean(blocker: &mut DcBlocker, filled: usize, samples: &mut [f32]) {
        let DcBlocker { cell, window, state } = blocker;
        let (mut filled, mut samples) = (filled, samples);
        let scale = 1.0 / cell.len() as f32;
        while !samples.is_empty() {
            let (now, later) = samples.split_at_mut(samples.len().min(cell.len() - filled));
            let [from, to] = state.estimate;
            let slope = (to - from) * scale;
            for ((sample, kept), index) in now.iter_mut().zip(&mut cell[filled..]).zip(filled as i32..) {
                *kept = *sample;
                *sample -= from + slope * index as f32;
            }
            filled += now.len();
            samples = later;
            if filled == cell.len() {
                state.take_cell(cell, window, scale);
                filled = 0;
            }
        }
    }
}

impl State {
    #[inline(always)]
    fn take_cell(&mut self, cell: &[f32], window: &[f32; CELLS], scale: f32) {
        let (mut sums, mut moments) = ([0.0; LANES], [0.0; LANES]);
        let mut indices: [f32; LANES] = std::array::from_fn(|lane| lane as f32);
        for samples in cell.as_chunks::<LANES>().0 {
            for lane in 0..LANES {
                sums[lane] += samples[lane];
                moments[lane] += samples[lane] * indices[lane];
                indices[lane] += LANES as f32;
            }
        }
        let rising = total(&moments) * scale * scale;
        self.means.copy_within(..CELLS - 1, 1);
        self.means[0] = self.rising + (total(&sums) * scale - rising);
        self.rising = rising;
        let weighted = |n: usize| self.means[n] * window[n];
        self.estimate = [self.estimate[1], total(&std::array::from_fn(|n| weighted(n) + weighted(n + LANES)))];
    }
}

/// Were it inlined, the compiler would also split up the vectors that lead to it.
#[inline(never)]
fn total(lanes: &[f32; LANES]) -> f32 {
    let eight: [f32; 8] = std::array::from_fn(|n| lanes[n] + lanes[n + 8]);
    let four: [f32; 4] = std::array::from_fn(|n| eight[n] + eight[n + 4]);
    (four[0] + four[2]) + (four[1] + four[3])
}

#[cfg(test)]
mod tests {
    use super::*;

    fn sine(hz: f64, offset: f64) -> Vec<f32> {
        (0..48_000)
            .map(|n| (offset + 0.5 * (std::f64::consts::TAU * hz * f64::from(n) / 48_000.0).sin()) as f32)
            .collect()
    }

    fn filtered(mut samples: Vec<f32>, position: i64, block: usize) -> Vec<f32> {
        let mut blocker = DcBlocker::new(48_000.0, FULL_WINDOW);
        for (index, chunk) in samples.chunks_mut(block).enumerate() {
            blocker.process(position + (index * block) as i64, chunk);
        }
        samples
    }

    #[test]
    fn removes_the_offset_and_leaves_the_tone() {
        for (hz, tolerance) in [(30.0, 0.015), (55.0, 0.002), (383.0, 0.0003), (3008.0, 0.00001)] {
            let output = filtered(sine(hz, 0.3), 0, 512);
            let errors = output.iter().zip(sine(hz, 0.0)).skip(4800).map(|(got, wanted)| (got - wanted).abs());
            let worst = errors.fold(0.0, f32::max);
            assert!(worst < tolerance, "{hz} Hz is off by {worst}");
        }
    }

    #[test]
    fn each_window_leaves_the_level_of_the_bass() {
        for (window, lowest_hz) in [(FULL_WINDOW, 25), (SHORT_WINDOW, 50)] {
            for hz in (lowest_hz..200).step_by(5) {
                let mut samples = sine(hz.into(), 0.0);
                DcBlocker::new(48_000.0, window).process(0, &mut samples);
                let decibels = 20.0 * (samples[9600..].iter().fold(0.0, |peak, x| x.abs().max(peak)) / 0.5).log10();
                assert!(decibels.abs() < 0.3, "{hz} Hz changes by {decibels} dB");
            }
        }
    }

    #[test]
    fn forgets_all_that_is_older_than_its_memory_in_any_blocks() {
        let memory = DcBlocker::new(48_000.0, FULL_WINDOW).memory();
        let whole = filtered(sine(17.0, 0.2), 0, 512);
        for start in [1, 127, 128, 9001] {
            let late = filtered(sine(17.0, 0.2).split_off(start), start as i64, 37);
            assert!(late[memory..] == whole[start + memory..], "from {start}");
        }
    }
}
