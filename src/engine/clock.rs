//! Follows a host's transport, and tells its jitter and drift from its jumps.

use super::controls::{Controls, SyncMode, Transport};
use super::schedule::{Pace, Schedule, nearest};
use crate::song::Timeline;

/// Ardour rounds its position in beats to this, which is 10 frames at 150 BPM.
const HOST_TICKS_PER_BEAT: f64 = 1920.0;

/// Errors within either of these are jitter.
const JITTER_SECONDS: f64 = 0.003;
const JITTER_BEATS: f64 = 0.002;

/// Drift is judged over this many blocks.
const DRIFT_BLOCKS: u32 = 32;

/// A locate lands on the nearest frame, so an error of half a frame is no drift.
const DRIFT_FRAMES: f64 = 0.6;

/// Positions beyond this (over 100 days, or 60 at 120 BPM) are no positions.
const FARTHEST: f64 = 1e7;

/// What the host says, in the song's terms.
pub struct Reading {
    pub pace: Pace,
    /// The song begins here, which is not 0 when beats are skipped.
    pub entry: f64,
    /// `None` when the host gives none.
    position: Option<f64>,
    jitter_frames: f64,
}

pub struct Clock {
    rate: u32,
    pub schedule: Schedule,
    /// The next frame. It is negative, or short of the entry, until the song begins.
    pub frame: i64,
    is_running: bool,
    last_block_frames: usize,
    /// How far the last tempo change may have put the host from our prediction.
    last_slack: f64,
    drift: Drift,
    /// In `original` sync, the start beat and the host's time there, kept so that tempo changes do not move it.
    start: Option<(f64, f64)>,
}

impl Clock {
    pub fn new(rate: u32) -> Self {
        Self {
            rate,
            schedule: Schedule::steady(Pace::original(rate)),
            frame: 0,
            is_running: false,
            last_block_frames: 0,
            last_slack: 0.0,
            drift: Drift::NONE,
            start: None,
        }
    }

    pub fn read(&mut self, transport: &Transport, controls: &Controls, timeline: &Timeline) -> Reading {
        let sane = |value: &f64| value.abs() < FARTHEST;
        let bpm = transport.bpm.filter(|bpm| *bpm > 0.0 && sane(bpm));
        let beat_seconds = bpm.map_or(0.5, |bpm| 60.0 / bpm);
        let (beat, seconds) = (transport.beat.filter(sane), transport.seconds.filter(sane));
        let (beat, seconds) = (
            finer_beat(beat, seconds.map(|seconds| seconds / beat_seconds)),
            seconds.or(beat.map(|beat| beat * beat_seconds)).filter(sane),
        );
        let [start_beat, offset] =
            [controls.start_beat, controls.offset_beats].map(|beats| Some(beats).filter(sane).unwrap_or(0.0));
        let ticks_per_beat = controls.ticks_per_beat_of(timeline);
        let jitter_seconds = JITTER_SECONDS.max(JITTER_BEATS * beat_seconds.min(60.0));

        let (pace, elapsed) = match bpm.filter(|_| controls.sync == SyncMode::Grid) {
            Some(bpm) => {
                let elapsed = beat.map(|beat| (beat - start_beat) * f64::from(ticks_per_beat));
                (Pace::grid(self.rate, bpm, ticks_per_beat), elapsed)
            }
            None => {
                let elapsed = beat.zip(seconds).map(|(beat, seconds)| {
                    let at_steady_tempo = start_beat * beat_seconds;
                    let extrapolated = seconds - (beat - start_beat) * beat_seconds;
                    let is_steady = start_beat == 0.0 || (extrapolated - at_steady_tempo).abs() < jitter_seconds;
                    let estimate = if is_steady { at_steady_tempo } else { extrapolated };
                    seconds - self.start_seconds(start_beat, estimate, beat < start_beat)
                });
                (Pace::original(self.rate), elapsed)
            }
        };
        let entry = pace.position_of_tick(offset.max(0.0) * f64::from(ticks_per_beat), timeline);
        let jitter_frames = jitter_seconds * f64::from(self.rate);
        Reading { pace, entry, position: elapsed.map(|elapsed| entry + elapsed), jitter_frames }
    }

    /// Hosts do not share their tempo map, so the time of the start beat is an estimate. It is best just before the
    /// start, and holds from there until the transport stops.
    fn start_seconds(&mut self, start_beat: f64, estimate: f64, is_before_start: bool) -> f64 {
        let kept = self.start.filter(|&(beat, _)| beat == start_beat && self.is_running && !is_before_start);
        self.start.insert(kept.unwrap_or((start_beat, estimate))).1
    }

    pub fn stop(&mut self) {
        self.is_running = false;
    }

    /// Stops where the host stands.
    pub fn park(&mut self, reading: &Reading) {
        self.jump(reading.pace, reading.position.unwrap_or(reading.entry));
        self.stop();
    }

    pub fn pass(&mut self, frames: usize) {
        if self.is_running {
            self.frame += frames as i64;
        }
    }

    /// Forgets the tempo changes that led to the present position, for a locate.
    pub fn straighten(&mut self, reading: &Reading) {
        let at_entry = nearest(self.schedule.frame_at(reading.entry)) >= self.frame;
        self.jump(reading.pace, if at_entry { reading.entry } else { self.schedule.position_at(self.frame) });
    }

    /// Lines the schedule up with the host for a block of `frames`. True if the host has jumped or started.
    pub fn follow(&mut self, reading: &Reading, frames: usize) -> bool {
        let last_block_frames = std::mem::replace(&mut self.last_block_frames, frames);
        let same_units = std::mem::discriminant(&reading.pace) == std::mem::discriminant(&self.schedule.pace);
        if !(self.is_running && same_units) {
            self.jump(reading.pace, reading.position.unwrap_or(reading.entry));
            return true;
        }
        let predicted = self.schedule.position_at(self.frame);
        let position = reading.position.unwrap_or(predicted);
        let error = (position - predicted) * reading.pace.frames_per_unit();

        // The tempo may have changed anywhere in the last block, and some hosts report it a block early or late.
        let change = (reading.pace.frames_per_unit() / self.schedule.pace.frames_per_unit() - 1.0).abs();
        let fresh_slack = if change > 1e-10 { change * last_block_frames.max(frames) as f64 } else { 0.0 };
        let slack = fresh_slack + std::mem::replace(&mut self.last_slack, fresh_slack);
        if error.abs() > reading.jitter_frames + slack {
            self.jump(reading.pace, position);
            return true;
        }
        if slack > 0.0 {
            self.schedule = Schedule { pace: reading.pace, position, frame: self.frame };
            self.drift = Drift::NONE;
        } else if let Some(drift) = self.drift.observe(error) {
            self.schedule.position += drift / reading.pace.frames_per_unit();
        }
        false
    }

    /// Moves to where `position` would be had the song been played at `pace` from its beginning.
    fn jump(&mut self, pace: Pace, position: f64) {
        self.schedule = Schedule::steady(pace);
        self.frame = nearest(self.schedule.frame_at(position));
        self.is_running = true;
        self.last_slack = 0.0;
        self.drift = Drift::NONE;
    }
}

/// The host's beat, unless that is missing or is just a rounding of the beat that its time gives at a steady tempo.
fn finer_beat(stated: Option<f64>, from_time: Option<f64>) -> Option<f64> {
    let is_rounding_of =
        |stated: f64, exact: f64| ((exact * HOST_TICKS_PER_BEAT).round() - stated * HOST_TICKS_PER_BEAT).abs() < 1e-6;
    from_time.filter(|&exact| stated.is_none_or(|stated| is_rounding_of(stated, exact))).or(stated)
}

/// The range of recent errors, in frames.
struct Drift {
    least: f64,
    most: f64,
    blocks: u32,
}

impl Drift {
    const NONE: Self = Self { least: f64::INFINITY, most: f64::NEG_INFINITY, blocks: 0 };

    /// The error to correct, once it has stood clear of the jitter for long enough.
    fn observe(&mut self, error: f64) -> Option<f64> {
        *self = Self { least: self.least.min(error), most: self.most.max(error), blocks: self.blocks + 1 };
        if self.blocks < DRIFT_BLOCKS {
            return None;
        }
        let Self { least, most, .. } = std::mem::replace(self, Self::NONE);
        let clearance = least.max(-most);
        (clearance > DRIFT_FRAMES + (most - least)).then_some((least + most) / 2.0)
    }
}
