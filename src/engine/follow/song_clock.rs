//! Keeps the song's schedule in line with the host, and tells the host's jitter from its jumps.

use super::drift::Drift;
use super::host_clock::{HostTime, Place};
use crate::engine::controls::SyncMode;
use crate::engine::route::{Route, Segment, is_position};
use crate::engine::schedule::{Pace, Schedule};
use crate::engine::units::Frame;
use crate::music::Alignment;
use crate::song::Timeline;

/// Errors within either of these are jitter.
const JITTER_SECONDS: f64 = 0.003;
const JITTER_BEATS: f64 = 0.002;

/// The host's time in the song's terms. Positions are in the pace's units.
#[derive(Clone, Copy)]
pub struct Reading {
    pub pace: Pace,
    pub segment: Segment,
    /// The segment begins here, which is not 0 when beats are skipped.
    pub entry: f64,
    /// `None` when the host gives none.
    pub position: Option<f64>,
    pub jitter_frames: f64,
}

impl Reading {
    /// At least 1. Only a segment on the grid has a successor.
    pub fn frames_until_handover(&self) -> Option<i64> {
        let ticks = self.segment.handover?.0 - self.position?;
        Some(((ticks * self.pace.frames_per_unit()).ceil() as i64).max(1))
    }
}

pub struct SongClock {
    pub schedule: Schedule,
    /// The next frame. It is negative, or short of the entry, until the song begins.
    pub frame: Frame,
    is_running: bool,
    is_wrapping: bool,
    last_block_frames: usize,
    /// How far the last tempo change may have put the host from our prediction.
    last_slack: f64,
    drift: Drift,
    /// In `original` sync, where the segment begins in the host's time, kept so that tempo changes do not move it.
    start: Option<Place>,
}

impl SongClock {
    pub fn new(rate: f64) -> Self {
        Self {
            schedule: Schedule::steady(Pace::original(rate)),
            frame: Frame::ZERO,
            is_running: false,
            is_wrapping: false,
            last_block_frames: 0,
            last_slack: 0.0,
            drift: Drift::AFTER_LOCATE,
            start: None,
        }
    }

    pub fn read(&mut self, time: &HostTime, rate: f64, sync: SyncMode, route: &Route, timeline: &Timeline) -> Reading {
        self.start = time.place.map(|now| self.start_seen_from(now, time, route.start_beat));
        self.foresee(time, rate, sync, route, timeline)
    }

    /// What [`read`](Self::read) would give, without taking the time as the present.
    pub fn foresee(&self, time: &HostTime, rate: f64, sync: SyncMode, route: &Route, timeline: &Timeline) -> Reading {
        let pace = route.pace(rate, time.bpm.filter(|_| sync == SyncMode::Grid));
        // A host that gives no position has no bar lines.
        let alignment = if time.place.is_some() { route.alignment(timeline, pace) } else { Alignment::NONE };
        let segment = route.segment_at(alignment, time.place.map(|now| now.beat));
        let elapsed = time.place.and_then(|now| match pace {
            Pace::Grid { .. } => Some((now.beat - segment.beat) * f64::from(route.ticks_per_beat)),
            Pace::Original { .. } => {
                is_position(&now.seconds).then(|| now.seconds - self.start_seen_from(now, time, segment.beat).seconds)
            }
        });
        let entry = pace.position_of_tick(segment.first, timeline);
        let position = elapsed.map(|elapsed| entry + elapsed);
        Reading { pace, segment, entry, position, jitter_frames: jitter_seconds(time) * rate }
    }

    /// Hosts do not share their tempo map, so the time of the start beat is an estimate. It is best just before the
    /// start, and holds from there until the transport stops.
    fn start_seen_from(&self, now: Place, time: &HostTime, beat: f64) -> Place {
        let at_steady_tempo = beat * time.beat_seconds();
        let extrapolated = now.seconds - (now.beat - beat) * time.beat_seconds();
        let is_steady = beat == 0.0 || (extrapolated - at_steady_tempo).abs() < jitter_seconds(time);
        let kept = self.start.filter(|start| start.beat == beat && self.is_running && now.beat >= beat);
        kept.unwrap_or(Place { beat, seconds: if is_steady { at_steady_tempo } else { extrapolated } })
    }

    pub fn stop(&mut self) {
        self.is_running = false;
    }

    /// Makes the next reading a jump, however short the loop.
    pub fn expect_wrap(&mut self) {
        self.is_wrapping = true;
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

    pub fn frames_until(&self, position: f64) -> i64 {
        self.schedule.frame_at(position) - self.frame
    }

    /// Forgets the tempo changes that led to the present position, for a locate.
    pub fn straighten(&mut self, reading: &Reading) {
        let is_at_entry = self.frames_until(reading.entry) >= 0;
        let position = if is_at_entry { reading.entry } else { self.schedule.position_at(self.frame) };
        self.schedule = Schedule::steady(reading.pace);
        self.frame = self.schedule.frame_at(position);
    }

    /// Carries on as if the song had come here at `pace`, and had only now changed to the present one.
    pub fn count_frames_as_at(&mut self, pace: Pace) {
        if pace != self.schedule.pace {
            let position = self.schedule.position_at(self.frame);
            self.frame = Schedule::steady(pace).frame_at(position);
            self.schedule = Schedule { position, frame: self.frame, ..self.schedule };
        }
    }

    /// Lines the schedule up with the host for a block of `frames`. True if the host has jumped or started.
    pub fn follow(&mut self, reading: &Reading, frames: usize) -> bool {
        let last_block_frames = std::mem::replace(&mut self.last_block_frames, frames);
        let is_wrapping = std::mem::take(&mut self.is_wrapping);
        if is_wrapping || !self.is_running || !reading.pace.has_units_of(self.schedule.pace) {
            self.jump(reading.pace, reading.position.unwrap_or(reading.entry));
            self.drift = if is_wrapping { Drift::AFTER_WRAP } else { Drift::AFTER_LOCATE };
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
            self.drift = Drift::AFTER_LOCATE;
        } else if let Some(drift) = self.drift.observe(error) {
            self.schedule.position += drift / reading.pace.frames_per_unit();
        }
        false
    }

    /// Moves to where `position` would be had the song been played at `pace` from its beginning.
    fn jump(&mut self, pace: Pace, position: f64) {
        self.schedule = Schedule::steady(pace);
        self.frame = self.schedule.frame_at(position);
        self.is_running = true;
        self.last_slack = 0.0;
        self.drift = Drift::AFTER_LOCATE;
    }
}

fn jitter_seconds(time: &HostTime) -> f64 {
    JITTER_SECONDS.max(JITTER_BEATS * time.beat_seconds().min(60.0))
}
