//! Winds a reel to a place in the song, in steps that are each a small part of the shortest block.

use std::ops::Range;

use super::playhead::{Gait, Playhead};
use super::reel::Reel;
use super::schedule::{Pace, Schedule};
use super::units::{ChipSample, Frame};

/// Samples in a step.
const ADVANCE_STEP: i64 = 2048;
const SKIM_STEP: i64 = 8192;

/// The plan of a seek. Its progress is the reel's own position, so it can be resumed at any time, and the result does
/// not depend on how the steps were spread.
pub struct Seek {
    schedule: Schedule,
    gait: Gait,
    /// Before these the machine is silent. Over them it renders, to fill the filters.
    run_up: Range<ChipSample>,
}

impl Seek {
    /// A seek after which the reel can be cut in at `frame`, or soon after it. `rewind` must put the playhead at or
    /// before the sample that it is given, and say how to go on from there.
    pub fn begin(
        reel: &mut Reel,
        frame: Frame,
        pace: Pace,
        rewind: impl FnOnce(&mut Playhead, ChipSample) -> Gait,
    ) -> Self {
        let run_up = reel.run_up_for(frame);
        reel.empty_filters();
        Self { schedule: Schedule::steady(pace), gait: rewind(&mut reel.playhead, run_up.start), run_up }
    }

    /// Whether the reel will sound exactly as if it had been played through.
    pub fn is_exact(&self) -> bool {
        self.gait == Gait::Advance
    }

    /// Whether the next step is the first that renders.
    pub fn is_at_run_up(&self, reel: &Reel) -> bool {
        reel.playhead.cursor.sample == self.run_up.start
    }

    pub fn is_done(&self, reel: &Reel) -> bool {
        reel.playhead.cursor.sample >= self.run_up.end
    }

    pub fn step(&self, reel: &mut Reel) {
        let here = reel.playhead.cursor.sample;
        if here < self.run_up.start {
            let stride = if self.is_exact() { ADVANCE_STEP } else { SKIM_STEP };
            reel.playhead.pass(self.run_up.start.min(here + stride), &self.schedule, self.gait);
        } else {
            reel.fill_towards(self.run_up.end, &self.schedule, None);
        }
    }
}
