//! Where exact checkpoints go, within their memory: at even distances, and just before where a seek is likely to land.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;

use super::Conditions;
use super::landmarks::LANDMARK_BYTES;
use crate::engine::ending::RING_OUT_SECONDS;
use crate::engine::playhead::Playhead;
use crate::engine::schedule::Schedule;
use crate::engine::units::{ChipSample, SongTick};
use crate::song::{Sequence, Slices, Song};

const COVERED_SECONDS: f64 = 15.0 * 60.0;
const SPACING_SECONDS: f64 = 0.125;
/// Shared with any far landmarks. A machine with a large state gets its checkpoints further apart.
const SONG_BYTES: f64 = 20e6;
/// For all transposed clips together.
const CLIP_BYTES: f64 = 3e6;
/// The most of either that goes to likely places.
const LIKELY_SHARE: f64 = 1.0 / 3.0;
/// Clips get no checkpoints that would leave a seek further to advance than this.
const LONGEST_CLIP_REACH_SECONDS: f64 = 1.0;

pub struct Plan {
    /// In order, from sample 0.
    pub samples: Vec<ChipSample>,
    /// A checkpoint serves for this many samples after it.
    pub reach: i64,
}

pub struct Planner<'a> {
    pub song: &'a Song,
    pub playhead: &'a Playhead,
    pub conditions: &'a Conditions,
    pub rate: u32,
    /// How many samples before its target a seek stops passing over the song.
    pub lead: i64,
}

/// For each transposition that clips have, the song's ticks that they play.
pub fn transposed_stretches(sequence: &Sequence) -> BTreeMap<i8, Vec<Range<u64>>> {
    let mut spans: Vec<_> = sequence.spans().iter().filter(|span| span.effect.transpose != 0).collect();
    spans.sort_by_key(|span| span.first);
    let mut by_transposition = BTreeMap::<i8, Vec<Range<u64>>>::new();
    for span in spans {
        let (stretches, end) = (by_transposition.entry(span.effect.transpose).or_default(), span.first + span.ticks);
        match stretches.last_mut().filter(|last| span.first <= last.end) {
            Some(last) => last.end = last.end.max(end),
            None => stretches.push(span.first..end),
        }
    }
    by_transposition
}

impl Planner<'_> {
    pub fn whole_song(&self) -> Plan {
        let timeline = &self.song.timelines()[self.conditions.subsong];
        let mut end = self.samples_in(COVERED_SECONDS);
        if timeline.loop_ticks == 0 {
            end = end.min(self.before(timeline.ticks) + self.lead + self.samples_in(RING_OUT_SECONDS));
        }
        let has_far_landmarks = self.song.timelines().iter().any(|timeline| timeline.repeats_from.is_none());
        let covered = 0..end;
        self.plan(&[covered], SONG_BYTES - if has_far_landmarks { LANDMARK_BYTES } else { 0.0 })
    }

    /// The stretches get this `share` of the clips' memory.
    pub fn clips(&self, stretches: &[Range<u64>], share: f64) -> Plan {
        let covered = |ticks: &Range<u64>| self.before(ticks.start)..self.before(ticks.end) + self.lead;
        let plan = self.plan(&Vec::from_iter(stretches.iter().map(covered)), share * CLIP_BYTES);
        Plan { reach: plan.reach.min(self.samples_in(LONGEST_CLIP_REACH_SECONDS)), ..plan }
    }

    fn plan(&self, covered: &[Range<i64>], bytes: f64) -> Plan {
        let room = (bytes / self.playhead.save().bytes()).max(2.0);
        let sequence = Sequence::straight(&self.song.timelines()[self.conditions.subsong]);
        let lines = [Slices::Sections, Slices::Bars, Slices::Beats].into_iter();
        let lines = lines.flat_map(|slices| sequence.slices(slices, sequence.timeline.ticks_per_beat, 0));
        let is_covered = |sample: &i64| covered.iter().any(|samples| samples.contains(sample));
        let likely =
            covered.iter().map(|samples| samples.start).chain(lines.map(|tick| self.before(tick)).filter(is_covered));

        let mut samples = BTreeSet::from([0]);
        for sample in likely {
            if samples.len() as f64 > LIKELY_SHARE * room {
                break;
            }
            samples.insert(sample);
        }
        let length: i64 = covered.iter().map(|samples| samples.end - samples.start).sum();
        let left = (room - samples.len() as f64).max(1.0);
        let spacing = self.samples_in(SPACING_SECONDS).max((length as f64 / left).ceil() as i64);
        samples.extend(covered.iter().cloned().flatten().step_by(spacing as usize));
        Plan { samples: samples.into_iter().map(ChipSample).collect(), reach: spacing }
    }

    /// The sample from which a seek to `tick` has nothing to pass over.
    fn before(&self, tick: u64) -> i64 {
        let timeline = &self.song.timelines()[self.conditions.subsong];
        let frame = Schedule::steady(self.conditions.pace).frame_of_tick(SongTick::from_count(tick), timeline);
        (self.playhead.sample_at(frame).0 - self.lead).max(0)
    }

    fn samples_in(&self, seconds: f64) -> i64 {
        self.playhead.samples_in(seconds * f64::from(self.rate))
    }
}
