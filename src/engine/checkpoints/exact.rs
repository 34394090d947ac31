//! Checkpoints at one tempo, from which a seek is bit-identical to playing through.

use super::Conditions;
use super::landmarks::LANDMARK_BYTES;
use crate::engine::ending::RING_OUT_SECONDS;
use crate::engine::playhead::{Checkpoint, Gait, Playhead};
use crate::engine::schedule::Schedule;
use crate::engine::units::{ChipSample, SongTick};
use crate::song::Song;

const COVERED_SECONDS: f64 = 15.0 * 60.0;
const SPACING_SECONDS: f64 = 0.125;
/// Shared with any far landmarks. A machine with a large state gets its checkpoints further apart.
const MOST_BYTES: f64 = 20e6;

pub struct Exact {
    conditions: Conditions,
    /// Checkpoint n lies at sample `n * spacing`.
    spacing: i64,
    checkpoints: Vec<Checkpoint>,
}

impl Exact {
    pub fn holds_for(&self, conditions: &Conditions) -> bool {
        self.conditions == *conditions
    }

    pub fn reaches(&self, sample: ChipSample) -> bool {
        sample.0 / self.spacing < self.checkpoints.len() as i64
    }

    pub fn last_before(&self, sample: ChipSample) -> &Checkpoint {
        &self.checkpoints[((sample.0 / self.spacing) as usize).min(self.checkpoints.len() - 1)]
    }
}

/// Lays exact checkpoints one at a time.
pub struct ExactBuilder {
    playhead: Playhead,
    count: usize,
    exact: Exact,
}

impl ExactBuilder {
    pub fn new(song: &Song, rate: u32, conditions: Conditions) -> Self {
        let timeline = &song.timelines()[conditions.subsong];
        let mut playhead = Playhead::new(song, conditions.subsong, rate);
        playhead.set_transpose(conditions.transpose);
        let first = playhead.save();

        let mut seconds = COVERED_SECONDS;
        if timeline.loop_ticks == 0 {
            let end = Schedule::steady(conditions.pace).frame_of_tick(SongTick::from_count(timeline.ticks), timeline);
            seconds = seconds.min(end.0 as f64 / f64::from(rate) + RING_OUT_SECONDS);
        }
        let has_far_landmarks = song.timelines().iter().any(|timeline| timeline.repeats_from.is_none());
        let bytes = MOST_BYTES - if has_far_landmarks { LANDMARK_BYTES } else { 0.0 };
        let spacing_seconds = SPACING_SECONDS.max(seconds * first.bytes() / bytes);
        let count = (seconds / spacing_seconds).ceil() as usize + 1;
        let mut checkpoints = Vec::with_capacity(count);
        checkpoints.push(first);
        let spacing = playhead.samples_in(spacing_seconds * f64::from(rate));
        Self { playhead, count, exact: Exact { conditions, spacing, checkpoints } }
    }

    pub fn is_done(&self) -> bool {
        self.exact.checkpoints.len() >= self.count
    }

    pub fn step(&mut self) {
        let Exact { conditions, spacing, checkpoints } = &mut self.exact;
        let end = ChipSample(checkpoints.len() as i64 * *spacing);
        self.playhead.pass(end, &Schedule::steady(conditions.pace), Gait::Advance);
        checkpoints.push(self.playhead.save());
    }

    pub fn finish(self) -> Exact {
        self.exact
    }
}
