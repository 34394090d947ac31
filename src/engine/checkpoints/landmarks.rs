//! Checkpoints at the song's own tempo, from which a seek at any tempo finds the right notes.

use super::Conditions;
use crate::engine::playhead::{Checkpoint, Gait, Playhead};
use crate::engine::schedule::{Pace, Schedule};
use crate::engine::units::{ChipSample, Frame};
use crate::playback::Transpose;
use crate::song::{Song, TempoRun, Timeline};

const SPACING_SECONDS: f64 = 2.0;
/// For the near landmarks of all subsongs, and again for the far ones. More would lie further apart.
pub const LANDMARK_BYTES: f64 = 3e6;

/// Where parts loop independently, one pass cannot stand in for another. Near landmarks then follow the song for the
/// first of these times, shared among such subsongs, and far ones for the second.
const NEAR_SECONDS: f64 = 600.0;
const FAR_SECONDS: f64 = 3600.0;

/// A note is taken to sound for this long after it ends.
const RELEASE_SECONDS: f64 = 3.0;
/// These two bound the work of a seek. A note that is held for longer has aged as at the song's own tempo until then.
const LOOK_BACK_SECONDS: f64 = 30.0;
/// The busy ticks times the size of the machine's state, which in every format predicts the time that skimming takes.
/// This much takes about 1.5 ms on a Zen 5, and is 10 bars of a typical PMD song.
const LOOK_BACK_WORK: f64 = 10e6;
/// How busy a song gets is judged over this many landmarks.
const BUSY_SPAN: usize = 4;

/// Each lies just before a tick. The first is the song's beginning.
pub struct Landmarks {
    marks: Vec<Checkpoint>,
    /// How far a seek can afford to look back, even where the song is busiest.
    look_back_ticks: f64,
}

impl Landmarks {
    /// Those of each subsong.
    pub fn near(song: &Song, rate: u32) -> Vec<Self> {
        let varying = song.timelines().iter().filter(|timeline| timeline.repeats_from.is_none()).count();
        let covered = |timeline: &Timeline| match timeline.repeats_from {
            Some(tick) => timeline.seconds_at(tick as f64),
            None => timeline.seconds().max(NEAR_SECONDS / varying as f64),
        };
        let total = song.timelines().iter().map(covered).sum();
        let lay = |(subsong, timeline): (usize, &Timeline)| {
            let mut builder = LandmarkBuilder::new(song, subsong, rate, covered(timeline), total);
            while !builder.is_done() {
                builder.step();
            }
            builder.finish()
        };
        song.timelines().iter().enumerate().map(lay).collect()
    }

    pub fn beginning(&self) -> &Checkpoint {
        &self.marks[0]
    }

    pub fn last_tick(&self) -> u64 {
        self.marks.last().map_or(0, |landmark| landmark.cursor.next_tick.count())
    }

    /// The latest tick from which skimming puts all that sounds at `frame` at its place in its sample or envelope.
    /// With an `effort` below 1 it looks back less far.
    pub fn tick_to_skim_from(
        &self,
        frame: Frame,
        conditions: &Conditions,
        timeline: &Timeline,
        rate: u32,
        effort: f64,
    ) -> u64 {
        let schedule = Schedule::steady(conditions.pace);
        let earlier = |seconds: f64| schedule.tick_at(frame - (seconds * f64::from(rate)) as i64, timeline).0.max(0.0);
        if matches!(conditions.pace, Pace::Original { .. }) && conditions.transpose == Transpose::default() {
            return earlier(0.0) as u64;
        }
        let at_twice_the_tempo = timeline.tick_at(timeline.seconds_at(earlier(0.0)) - 2.0 * LOOK_BACK_SECONDS);
        let limit =
            earlier(LOOK_BACK_SECONDS).max(at_twice_the_tempo).max(earlier(0.0) - effort * self.look_back_ticks);
        first_sounding_tick(timeline, limit, earlier(RELEASE_SECONDS).max(limit)) as u64
    }

    /// Puts the playhead on the last landmark at or before `tick`, as if it had come there at `pace`.
    pub fn rewind(&self, playhead: &mut Playhead, tick: u64, limit: ChipSample, pace: Pace, timeline: &Timeline) {
        // Past the last landmark, an earlier pass of the loop stands in.
        let skipped = match timeline.loop_ticks {
            0 => 0,
            length => length * tick.saturating_sub(self.last_tick()).div_ceil(length).min(tick / length),
        };
        let later = self.marks.partition_point(|landmark| landmark.cursor.next_tick.count() <= tick - skipped);
        playhead.restore(&self.marks[later - 1]);
        // The timeline's estimate chose `tick`. Where passes differ in length the landmark's own time would not agree
        // with it, and the difference would have to be skimmed.
        let cursor = &mut playhead.cursor;
        cursor.next_tick += skipped as f64;
        let seconds = timeline.seconds_at(cursor.next_tick.0);
        if skipped > 0 || (cursor.seconds() - seconds).abs() > LOOK_BACK_SECONDS {
            cursor.tempo = TempoRun { tick: cursor.next_tick.count(), seconds, ..cursor.tempo };
        }
        playhead.cursor.sample = playhead.next_tick_sample(&Schedule::steady(pace)).min(limit);
    }
}

/// Lays landmarks one at a time.
pub struct LandmarkBuilder {
    playhead: Playhead,
    schedule: Schedule,
    spacing: i64,
    seconds: f64,
    marks: Vec<Checkpoint>,
}

impl LandmarkBuilder {
    /// `None` for a subsong that has no need of far landmarks.
    pub fn far(song: &Song, subsong: usize, rate: u32) -> Option<Self> {
        song.timelines()[subsong]
            .repeats_from
            .is_none()
            .then(|| Self::new(song, subsong, rate, FAR_SECONDS, FAR_SECONDS))
    }

    /// Covers `seconds` of the song, as a part of `total_seconds` that have to fit in the memory.
    fn new(song: &Song, subsong: usize, rate: u32, seconds: f64, total_seconds: f64) -> Self {
        let playhead = Playhead::new(song, subsong, rate);
        let first = playhead.save();
        let spacing_seconds = SPACING_SECONDS.max(seconds.min(total_seconds * first.bytes() / LANDMARK_BYTES));
        Self {
            schedule: Schedule::steady(Pace::original(rate.into())),
            spacing: playhead.samples_in(spacing_seconds * f64::from(rate)),
            seconds,
            marks: vec![first],
            playhead,
        }
    }

    pub fn is_done(&self) -> bool {
        self.playhead.cursor.seconds() >= self.seconds
    }

    pub fn step(&mut self) {
        self.playhead.pass(self.playhead.cursor.sample + self.spacing, &self.schedule, Gait::Skim);
        self.playhead.pass(self.playhead.next_tick_sample(&self.schedule), &self.schedule, Gait::Skim);
        self.marks.push(self.playhead.save());
    }

    pub fn finish(self) -> Landmarks {
        let busy_share = |span: &[Checkpoint]| {
            let [first, last] = [&span[0], &span[span.len() - 1]].map(|mark| mark.cursor);
            (last.busy_ticks - first.busy_ticks) as f64 / (last.next_tick - first.next_tick).max(1.0)
        };
        let busiest = self.marks.windows(self.marks.len().min(BUSY_SPAN + 1)).map(busy_share).fold(0.0, f64::max);
        Landmarks { look_back_ticks: LOOK_BACK_WORK / (busiest * self.marks[0].bytes()), marks: self.marks }
    }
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
