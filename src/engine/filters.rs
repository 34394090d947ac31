//! What lies between a machine's samples and the output's frames: DC removal, then resampling.

use std::ops::Range;
use std::sync::Arc;

use crate::playback::Clocking;
use crate::sound::dc_blocker::DcBlocker;
use crate::sound::resampler::{Kernel, Lane, Resampler};
use crate::sound::{MAX_FRAMES, Rate};

/// The filters' design for one song at one output rate.
#[derive(Clone)]
pub struct Conversion {
    pub clocking: Clocking,
    kernel: Option<Arc<Kernel>>,
}

impl Conversion {
    pub fn new(clocking: Clocking, rate: u32) -> Self {
        let kernel = (clocking.rate != Rate::whole(rate)).then(|| Arc::new(Kernel::new(clocking.rate, rate)));
        Self { clocking, kernel }
    }

    /// How many samples the machine must have made for the frames up to `end` (exclusive).
    pub fn samples_for(&self, end: i64) -> i64 {
        self.kernel.as_ref().map_or(end, |kernel| kernel.inputs_for(end)) + self.clocking.latency as i64
    }

    /// The most frames that one block of samples gives.
    pub fn max_frames(&self) -> usize {
        self.kernel.as_ref().map_or(MAX_FRAMES, |kernel| kernel.max_outputs())
    }
}

/// The filters' state for a number of mono lanes.
pub struct Filters {
    blockers: Vec<DcBlocker>,
    resampler: Option<Resampler>,
    memory: usize,
}

impl Filters {
    pub fn new(Conversion { clocking, kernel }: &Conversion, lanes: usize) -> Self {
        let blocker = clocking.dc_window.map(|seconds| DcBlocker::new(clocking.rate.hz(), seconds));
        let blockers = blocker.map_or_else(Vec::new, |blocker| vec![blocker; lanes]);
        let memory = blockers.first().map_or(0, DcBlocker::memory) + kernel.as_ref().map_or(0, |kernel| kernel.taps);
        Self { blockers, resampler: kernel.clone().map(|kernel| Resampler::new(kernel, lanes)), memory }
    }

    /// The number of past samples on which a frame depends.
    pub fn memory(&self) -> usize {
        self.memory
    }

    pub fn reset(&mut self) {
        self.blockers.iter_mut().for_each(DcBlocker::reset);
        self.resampler.iter_mut().for_each(Resampler::reset);
    }

    pub fn copy_lane(&mut self, from: usize, to: usize) {
        if let Ok([from, to]) = self.blockers.get_disjoint_mut([from, to]) {
            to.copy_from(from);
        }
        self.resampler.iter_mut().for_each(|resampler| resampler.copy_lane(from, to));
    }

    /// Replaces the `samples` in each lane with `frames`, which may be empty while the filters fill.
    pub fn process(&mut self, lanes: &mut [Lane], samples: Range<i64>, frames: Range<i64>) {
        let count = (samples.end - samples.start) as usize;
        for (lane, block) in lanes.iter_mut() {
            if let Some(blocker) = self.blockers.get_mut(*lane) {
                blocker.process(samples.start, &mut block[..count]);
            }
        }
        if let Some(resampler) = &mut self.resampler {
            resampler.process(lanes, count, frames);
        }
    }
}
