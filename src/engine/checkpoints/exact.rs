//! Checkpoints at one tempo, from which a seek is bit-identical to playing through.

use super::Conditions;
use super::plan::{Plan, Planner};
use crate::engine::playhead::{Checkpoint, Gait, Playhead};
use crate::engine::schedule::Schedule;
use crate::engine::units::ChipSample;
use crate::song::Song;

/// The most samples that a builder passes over in one step, so that it can soon give way.
const LONGEST_STEP: i64 = 1 << 17;

pub struct Exact {
    conditions: Conditions,
    /// A checkpoint serves for this many samples after it.
    reach: i64,
    /// In order. The first is the song's beginning.
    checkpoints: Vec<Checkpoint>,
}

impl Exact {
    pub fn holds_for(&self, conditions: &Conditions) -> bool {
        self.conditions == *conditions
    }

    pub fn reaches(&self, sample: ChipSample) -> bool {
        sample - self.last_before(sample).cursor.sample < self.reach
    }

    pub fn last_before(&self, sample: ChipSample) -> &Checkpoint {
        &self.checkpoints[self.checkpoints.partition_point(|each| each.cursor.sample <= sample).saturating_sub(1)]
    }
}

/// Lays exact checkpoints one at a time.
pub struct ExactBuilder {
    playhead: Playhead,
    samples: Vec<ChipSample>,
    exact: Exact,
}

impl ExactBuilder {
    pub fn new(song: &Song, rate: u32, lead: i64, conditions: Conditions, plan: impl FnOnce(&Planner) -> Plan) -> Self {
        let mut playhead = Playhead::new(song, conditions.subsong, rate);
        playhead.set_transpose(conditions.transpose);
        let Plan { samples, reach } = plan(&Planner { song, playhead: &playhead, conditions: &conditions, rate, lead });
        Self { playhead, exact: Exact { conditions, reach, checkpoints: Vec::with_capacity(samples.len()) }, samples }
    }

    pub fn is_done(&self) -> bool {
        self.exact.checkpoints.len() == self.samples.len()
    }

    pub fn step(&mut self) {
        let Exact { conditions, checkpoints, .. } = &mut self.exact;
        let Some(&next) = self.samples.get(checkpoints.len()) else { return };
        let end = next.min(self.playhead.cursor.sample + LONGEST_STEP);
        self.playhead.pass(end, &Schedule::steady(conditions.pace), Gait::Advance);
        if end == next {
            checkpoints.push(self.playhead.save());
        }
    }

    pub fn finish(self) -> Exact {
        self.exact
    }
}
