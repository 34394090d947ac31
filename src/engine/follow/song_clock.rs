//! Keeps the song's schedule in line with the host, and tells the host's jitter from its jumps.

use super::drift::Drift;
use super::host_clock::{HostTime, Place};
use crate::engine::controls::SyncMode;
use crate::engine::cues::ON_THE_SEAM_SECONDS;
use crate::engine::route::{Course, Route, Segment, is_position};
use crate::engine::schedule::{Pace, Schedule};
use crate::engine::units::Frame;
use crate::song::Song;

/// Errors within either of these are jitter.
const JITTER_SECONDS: f64 = 0.003;
const JITTER_BEATS: f64 = 0.002;

/// The host's time on a route's course.
#[derive(Clone, Copy)]
pub struct Reading {
    pub pace: Pace,
    /// `None` when the host gives no position.
    pub place: Option<f64>,
    rate: f64,
    jitter_frames: f64,
}

impl Reading {
    /// The segment that a start from here plays, and the position in it. That is short of its entry during a rest.
    pub fn locate(&self, course: &Course) -> (Segment, f64) {
        let place = self.place.unwrap_or_else(|| course.start());
        let segment = course.segment_at(place + ON_THE_SEAM_SECONDS * self.rate / self.pace.frames_per_unit());
        (segment, place + segment.lead)
    }
}

pub struct SongClock {
    pub schedule: Schedule,
    /// The next frame. It is negative, or short of the segment's entry, until the sound begins.
    pub frame: Frame,
    /// The clock leaves it by its own count, so that a host's jitter cannot move a seam or undo it.
    pub segment: Segment,
    next: Option<Segment>,
    /// The part of the position that was lost in landing on a whole frame. Kept, so that seams add up no error.
    rounding: f64,
    is_running: bool,
    is_wrapping: bool,
    is_rerouted: bool,
    last_block_frames: usize,
    /// How far the last tempo change may have put the host from our prediction.
    last_slack: f64,
    drift: Drift,
    /// In `original` sync, where the song begins in the host's time, kept so that tempo changes do not move it.
    start: Option<Place>,
}

impl SongClock {
    pub fn new(rate: f64) -> Self {
        Self {
            schedule: Schedule::steady(Pace::original(rate)),
            frame: Frame::ZERO,
            segment: Segment::default(),
            next: None,
            rounding: 0.0,
            is_running: false,
            is_wrapping: false,
            is_rerouted: false,
            last_block_frames: 0,
            last_slack: 0.0,
            drift: Drift::AFTER_LOCATE,
            start: None,
        }
    }

    pub fn read(&mut self, time: &HostTime, rate: f64, sync: SyncMode, route: &Route, song: &Song) -> Reading {
        self.start = time.place.map(|now| self.start_seen_from(now, time, route.start_beat));
        self.foresee(time, rate, sync, route, song)
    }

    /// What [`read`](Self::read) would give, without taking the time as the present.
    pub fn foresee(&self, time: &HostTime, rate: f64, sync: SyncMode, route: &Route, song: &Song) -> Reading {
        let pace = route.pace(rate, time.bpm.filter(|_| sync == SyncMode::Grid));
        let elapsed = time.place.and_then(|now| match pace {
            Pace::Grid { .. } => Some((now.beat - route.start_beat) * f64::from(route.ticks_per_beat)),
            Pace::Original { .. } => is_position(&now.seconds)
                .then(|| now.seconds - self.start_seen_from(now, time, route.start_beat).seconds),
        });
        let place = elapsed.map(|elapsed| route.course(song, pace).start() + elapsed);
        Reading { pace, place, rate, jitter_frames: jitter_seconds(time) * rate }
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

    /// Makes the next reading look for its segment afresh. It is a jump only if that sounds otherwise.
    pub fn expect_other_course(&mut self) {
        self.is_rerouted = true;
    }

    /// Stops where the host stands.
    pub fn park(&mut self, reading: &Reading, course: &Course) {
        self.jump(reading, course);
        self.stop();
    }

    pub fn pass(&mut self, frames: usize) {
        if self.is_running {
            self.frame += frames as i64;
        }
    }

    /// Of the next frame.
    pub fn place(&self) -> f64 {
        self.schedule.position_at(self.frame) - self.segment.lead
    }

    pub fn frames_until_entry(&self) -> i64 {
        self.schedule.frame_at(self.segment.entry) - self.frame
    }

    pub fn exit_frame(&self) -> Frame {
        self.segment.exit.map_or(Frame::NEVER, |exit| self.schedule.frame_at(exit))
    }

    /// The next segment, and the frames until its entry.
    pub fn upcoming(&self) -> Option<(Segment, i64)> {
        let (next, steady) = (self.next?, Schedule::steady(self.schedule.pace));
        Some((next, steady.frame_at(next.entry) - steady.frame_at(self.exact_place() + next.lead)))
    }

    /// Each segment has its own rounding, so the next may be due a frame before this one's exit.
    pub fn frames_until_handover(&self) -> Option<i64> {
        self.upcoming().map(|(_, until_entry)| until_entry.min(self.exit_frame() - self.frame))
    }

    pub fn hand_over(&mut self, course: &Course) {
        let Some(next) = self.next else { return };
        self.land(self.schedule.pace, self.exact_place() + next.lead);
        self.take(next, course);
    }

    /// Forgets the tempo changes that led to the present position, for a locate.
    pub fn straighten(&mut self, pace: Pace) {
        let (is_at_entry, position) = (self.frames_until_entry() >= 0, self.schedule.position_at(self.frame));
        let exact = position + self.rounding;
        self.land(pace, if is_at_entry { self.segment.entry } else { position });
        self.rounding = exact - self.schedule.position_at(self.frame);
    }

    /// Carries on as if the song had come here at `pace`, and had only now changed to the present one.
    pub fn count_frames_as_at(&mut self, pace: Pace) {
        if pace != self.schedule.pace {
            let position = self.schedule.position_at(self.frame);
            self.frame = Schedule::steady(pace).frame_at(position);
            self.schedule = Schedule { position, frame: self.frame, ..self.schedule };
        }
    }

    /// Lines the schedule up with the host for the next `frames`. They are `is_told` if the host has just given its
    /// time, and else continue its block. True if the song has jumped or started.
    pub fn follow(&mut self, reading: &Reading, course: &Course, frames: usize, is_told: bool) -> bool {
        let last_block_frames = self.last_block_frames;
        self.last_block_frames = frames + if is_told { 0 } else { last_block_frames };
        let is_wrapping = std::mem::take(&mut self.is_wrapping);
        if is_wrapping || !self.is_running || !reading.pace.has_units_of(self.schedule.pace) {
            self.jump(reading, course);
            self.drift = if is_wrapping { Drift::AFTER_WRAP } else { Drift::AFTER_LOCATE };
            return true;
        }
        let place = reading.place.unwrap_or_else(|| self.exact_place());
        let reading = &Reading { place: Some(place), ..*reading };
        let sounds_otherwise = std::mem::take(&mut self.is_rerouted) && self.reroute(place, course);
        let position = place + self.segment.lead;
        let error = (position - self.schedule.position_at(self.frame)) * reading.pace.frames_per_unit();

        // The tempo may have changed anywhere in the last block, and some hosts report it a block early or late.
        let change = (reading.pace.frames_per_unit() / self.schedule.pace.frames_per_unit() - 1.0).abs();
        let fresh_slack = if change > 1e-10 { change * last_block_frames.max(frames) as f64 } else { 0.0 };
        let slack = fresh_slack + self.last_slack;
        if sounds_otherwise || error.abs() > reading.jitter_frames + slack {
            self.jump(reading, course);
            return true;
        }
        if !is_told && fresh_slack == 0.0 {
            return false;
        }
        self.last_slack = fresh_slack;
        if slack > 0.0 {
            self.schedule = Schedule { pace: reading.pace, position, frame: self.frame };
            (self.drift, self.rounding) = (Drift::AFTER_LOCATE, 0.0);
        } else if let Some(drift) = self.drift.observe(error) {
            self.schedule.position += drift / reading.pace.frames_per_unit();
            self.rounding = 0.0;
        }
        false
    }

    /// True if the same position now calls for another sound, or for none yet.
    fn reroute(&mut self, place: f64, course: &Course) -> bool {
        let (effect, had_begun) = (self.segment.effect, self.frames_until_entry() <= 0);
        self.take(course.segment_at(place), course);
        self.segment.effect != effect || had_begun && self.frames_until_entry() > 0
    }

    /// Moves to where the host would be had the song been played at its pace from the beginning.
    fn jump(&mut self, reading: &Reading, course: &Course) {
        let (segment, position) = reading.locate(course);
        self.land(reading.pace, position);
        self.take(segment, course);
        (self.is_running, self.is_rerouted) = (true, false);
        self.last_slack = 0.0;
        self.drift = Drift::AFTER_LOCATE;
    }

    fn land(&mut self, pace: Pace, position: f64) {
        self.schedule = Schedule::steady(pace);
        self.frame = self.schedule.frame_at(position);
        self.rounding = position - self.schedule.position_at(self.frame);
    }

    fn take(&mut self, segment: Segment, course: &Course) {
        (self.segment, self.next) = (segment, course.segment_after(&segment));
    }

    fn exact_place(&self) -> f64 {
        self.place() + self.rounding
    }
}

fn jitter_seconds(time: &HostTime) -> f64 {
    JITTER_SECONDS.max(JITTER_BEATS * time.beat_seconds().min(60.0))
}
