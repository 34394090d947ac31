//! Saved machine states from which a locate starts.
//!
//! Chips run on samples, not ticks, so their state at a tick depends on the tempo that led there. [`Exact`]
//! checkpoints therefore hold for one tempo only. [`Landmarks`] serve for any: a locate takes one from before the
//! sounding notes began and skims on at the host's tempo, which leaves only oscillator and noise phase in doubt.

use super::ending::RING_OUT_SECONDS;
use super::playhead::{Checkpoint, Gait, Playhead};
use super::schedule::{Pace, Schedule};
use crate::playback::Transpose;
use crate::song::{Song, TempoRun, Timeline};

const EXACT_SECONDS: f64 = 15.0 * 60.0;
const EXACT_SPACING_SECONDS: f64 = 0.125;
/// A machine with a large state gets its checkpoints further apart.
const EXACT_BYTES: f64 = 18e6;

/// A note is taken to sound for this long after it ends.
const RELEASE_SECONDS: f64 = 3.0;
/// Bounds the work of a locate. A note held for longer is placed as at the song's own tempo up to this point.
const LOOK_BACK_SECONDS: f64 = 30.0;

/// All that a machine's state at a given sample depends on.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Conditions {
    pub subsong: usize,
    pub pace: Pace,
    pub transpose: Transpose,
}

pub struct Exact {
    conditions: Conditions,
    /// Checkpoint n lies at sample `n * spacing`.
    spacing: i64,
    checkpoints: Vec<Checkpoint>,
}

impl Exact {
    /// Gives up as soon as `is_outdated`.
    pub fn build(song: &Song, rate: u32, conditions: Conditions, is_outdated: impl Fn() -> bool) -> Option<Self> {
        let timeline = &song.timelines()[conditions.subsong];
        let schedule = Schedule::steady(conditions.pace);
        let mut playhead = Playhead::new(song, conditions.subsong, rate);
        playhead.set_transpose(conditions.transpose);
        let mut checkpoints = vec![playhead.save()];

        let mut seconds = EXACT_SECONDS;
        if timeline.loop_ticks == 0 {
            let end = schedule.frame_at(conditions.pace.position_of_tick(timeline.ticks as f64, timeline));
            seconds = seconds.min(end / f64::from(rate) + RING_OUT_SECONDS);
        }
        let bytes = checkpoints[0].snapshot.bytes() as f64;
        let spacing_seconds = EXACT_SPACING_SECONDS.max(seconds * bytes / EXACT_BYTES);
        let spacing = playhead.sample_at(spacing_seconds * f64::from(rate));
        for index in 1..=(seconds / spacing_seconds).ceil() as i64 {
            if is_outdated() {
                return None;
            }
            playhead.run(index * spacing, &schedule, Gait::Advance, None);
            checkpoints.push(playhead.save());
        }
        Some(Self { conditions, spacing, checkpoints })
    }

    pub fn holds_for(&self, conditions: &Conditions) -> bool {
        self.conditions == *conditions
    }

    /// False, with the playhead untouched, if these checkpoints do not hold for `conditions` or do not reach.
    pub fn seek(&self, playhead: &mut Playhead, sample: i64, conditions: &Conditions) -> bool {
        let found = self.checkpoints.get((sample / self.spacing) as usize).filter(|_| self.holds_for(conditions));
        let Some(checkpoint) = found else { return false };
        playhead.restore(checkpoint);
        playhead.run(sample, &Schedule::steady(conditions.pace), Gait::Advance, None);
        true
    }
}

/// Checkpoints at the song's own tempo, each just before a tick. The first is the song's beginning.
pub struct Landmarks(Vec<Checkpoint>);

/// Lays landmarks one at a time.
pub struct Survey {
    playhead: Playhead,
    schedule: Schedule,
    spacing: i64,
    landmarks: Landmarks,
}

impl Survey {
    pub fn new(song: &Song, subsong: usize, rate: u32, spacing_seconds: f64) -> Self {
        let playhead = Playhead::new(song, subsong, rate);
        Self {
            schedule: Schedule::steady(Pace::original(rate)),
            spacing: playhead.sample_at(spacing_seconds * f64::from(rate)),
            landmarks: Landmarks(vec![playhead.save()]),
            playhead,
        }
    }

    /// The song's own time at the latest landmark.
    pub fn seconds(&self) -> f64 {
        self.playhead.cursor.seconds()
    }

    pub fn step(&mut self) {
        self.playhead.run(self.playhead.cursor.sample + self.spacing, &self.schedule, Gait::Skim, None);
        self.playhead.run(self.playhead.next_tick_sample(&self.schedule), &self.schedule, Gait::Skim, None);
        self.landmarks.0.push(self.playhead.save());
    }

    pub fn finish(self) -> Landmarks {
        self.landmarks
    }
}

impl Landmarks {
    pub fn last_tick(&self) -> u64 {
        self.0.last().map_or(0, |landmark| landmark.cursor.next_tick)
    }

    /// Brings the playhead to `sample` from the last landmark at or before `tick`.
    pub fn seek(&self, playhead: &mut Playhead, tick: u64, sample: i64, pace: Pace, timeline: &Timeline) {
        // Past the last landmark, an earlier pass of the loop stands in.
        let skipped = match timeline.loop_ticks {
            0 => 0,
            length => length * tick.saturating_sub(self.last_tick()).div_ceil(length).min(tick / length),
        };
        playhead.restore(&self.0[self.0.partition_point(|landmark| landmark.cursor.next_tick <= tick - skipped) - 1]);
        // The timeline's estimate chose `tick`. Where passes differ in length the landmark's own time would not agree
        // with it, and the difference would have to be skimmed.
        let cursor = &mut playhead.cursor;
        cursor.next_tick += skipped;
        let seconds = timeline.seconds_at(cursor.next_tick as f64);
        if skipped > 0 || (cursor.seconds() - seconds).abs() > LOOK_BACK_SECONDS {
            cursor.tempo = TempoRun { tick: cursor.next_tick, seconds, ..cursor.tempo };
        }
        let schedule = Schedule::steady(pace);
        playhead.cursor.sample = playhead.next_tick_sample(&schedule).min(sample);
        playhead.run(sample, &schedule, Gait::Skim, None);
    }
}

/// The latest tick from which skimming puts all that sounds at `frame` at its place in its sample or envelope.
pub fn tick_to_skim_from(frame: i64, conditions: &Conditions, timeline: &Timeline, rate: u32) -> u64 {
    let schedule = Schedule::steady(conditions.pace);
    let earlier = |seconds: f64| schedule.tick_at(frame - (seconds * f64::from(rate)) as i64, timeline).max(0.0);
    if conditions.pace == Pace::original(rate) && conditions.transpose == Transpose::default() {
        return earlier(0.0) as u64;
    }
    let at_twice_the_tempo = timeline.tick_at(timeline.seconds_at(earlier(0.0)) - 2.0 * LOOK_BACK_SECONDS);
    let limit = earlier(LOOK_BACK_SECONDS).max(at_twice_the_tempo);
    first_sounding_tick(timeline, limit, earlier(RELEASE_SECONDS).max(limit)) as u64
}

/// The start of the oldest note that is held at `tick`, or `tick` itself; never less than `limit`.
fn first_sounding_tick(timeline: &Timeline, limit: f64, tick: f64) -> f64 {
    let here = timeline.in_first_pass(tick);
    let earliest = here - (tick - limit);
    let may_cross_the_loop = here != tick && earliest < timeline.loop_start() as f64;
    if may_cross_the_loop {
        return limit;
    }
    tick - (here - timeline.oldest_held_start(here).max(earliest))
}
