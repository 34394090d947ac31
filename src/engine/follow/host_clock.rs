//! The host's time at every frame, although the host only tells it at the start of a block.
//!
//! Some hosts end a block at their loop's end, and others let it run across. So that both sound the same, the wrap is
//! always ours to make, and a host's own wrap on the frame before or after is taken as the same one.

use std::ops::Range;

use crate::engine::controls::{SyncMode, Transport};
use crate::engine::route::is_position;
use crate::engine::units::nearest;

/// Ardour rounds its position in beats to this, which is 10 frames at 150 BPM.
const HOST_TICKS_PER_BEAT: f64 = 1920.0;

/// A host that cuts up its blocks may give each piece the same position. One that stands still for longer than this,
/// as in a count-in, is not really playing.
const LONGEST_STALE_SECONDS: f64 = 0.05;

/// By how much a host's rounding of its loop can differ from ours.
const ROUNDING_FRAMES: f64 = 2.5;
/// Less than this is the noise of arithmetic.
const NOISE_FRAMES: f64 = 1e-3;

const SHORTEST_LOOP_SECONDS: f64 = 0.001;

/// A transport that has been checked, and that has either both positions or neither.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct HostTime {
    pub playing: bool,
    pub bpm: Option<f64>,
    pub place: Option<Place>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Place {
    pub beat: f64,
    pub seconds: f64,
}

impl HostTime {
    fn new(transport: &Transport) -> Self {
        let bpm = transport.bpm.filter(|bpm| *bpm > 0.0 && is_position(bpm));
        let time = Self { playing: transport.playing, bpm, place: None };
        let (beat, seconds) = (transport.beat.filter(is_position), transport.seconds.filter(is_position));
        let finer = finer_beat(beat, seconds.map(|seconds| seconds / time.beat_seconds()));
        let seconds = seconds.or(beat.map(|beat| beat * time.beat_seconds()));
        Self { place: finer.zip(seconds).map(|(beat, seconds)| Place { beat, seconds }), ..time }
    }

    pub fn beat_seconds(&self) -> f64 {
        self.bpm.map_or(0.5, |bpm| 60.0 / bpm)
    }

    /// The same tempo at another beat.
    fn at_beat(&self, beat: f64) -> Self {
        let moved = |from: Place| Place { beat, seconds: from.seconds + (beat - from.beat) * self.beat_seconds() };
        Self { place: self.place.map(moved), ..*self }
    }
}

pub struct HostClock {
    /// Frames a second, with any fraction.
    pub rate: f64,
    now: HostTime,
    /// The position that the host last gave, and the frames that have passed since it first gave it.
    told: Option<(f64, usize)>,
    last_block_frames: usize,
    loop_beats: Option<Range<f64>>,
    /// The host's time when it was last seen at its loop's start. It does not share its tempo map.
    loop_start: Option<HostTime>,
    frames_until_wrap: Option<i64>,
}

impl HostClock {
    pub fn new(rate: f64) -> Self {
        Self {
            rate,
            now: HostTime::default(),
            told: None,
            last_block_frames: 0,
            loop_beats: None,
            loop_start: None,
            frames_until_wrap: None,
        }
    }

    pub fn now(&self) -> &HostTime {
        &self.now
    }

    pub fn frames_until_wrap(&self) -> Option<i64> {
        self.frames_until_wrap
    }

    pub fn set_loop(&mut self, beats: Option<Range<f64>>) {
        let beats = beats.filter(|beats| is_position(&beats.start) && is_position(&beats.end));
        if self.loop_beats != beats {
            (self.loop_beats, self.loop_start, self.frames_until_wrap) = (beats, None, None);
        }
    }

    pub fn stop(&mut self) {
        (self.now.playing, self.last_block_frames) = (false, 0);
        (self.told, self.loop_start, self.frames_until_wrap) = (None, None, None);
    }

    pub fn begin_block(&mut self, transport: &Transport, sync: SyncMode, frames: usize) {
        let told = HostTime::new(transport);
        if !told.playing {
            self.now = told;
            return self.stop();
        }
        if frames == 0 && self.now.playing {
            return;
        }
        let stale_frames = self.frames_stale(&told, sync);
        if stale_frames as f64 > LONGEST_STALE_SECONDS * self.rate {
            (self.now, self.frames_until_wrap) = (HostTime { playing: false, ..told }, None);
        } else if stale_frames == 0 {
            self.note_loop_start(&told);
            if !self.is_the_same_wrap(&told) {
                self.now = told;
                self.plan_wrap();
            }
        }
        self.last_block_frames = frames;
    }

    /// The host's block goes on for this many more frames.
    pub fn extend_block(&mut self, frames: usize) {
        self.last_block_frames += frames;
    }

    pub fn pass(&mut self, frames: usize) {
        self.told.iter_mut().for_each(|(_, stale_frames)| *stale_frames += frames);
        self.frames_until_wrap.iter_mut().for_each(|left| *left -= frames as i64);
        if let Some(place) = self.now.place.filter(|_| self.now.playing) {
            self.now = self.now.at_beat(place.beat + frames as f64 / self.beat_frames());
        }
    }

    /// Goes back to the loop's start if the next frame is past its end. The next wrap is then at least a frame away.
    pub fn wrap_if_due(&mut self) -> bool {
        let Some((0, landing)) = self.landing() else { return false };
        // A loop of exactly one block gives the same position every time.
        (self.now, self.told) = (landing, None);
        self.plan_wrap();
        self.frames_until_wrap = self.frames_until_wrap.filter(|&left| left > 0);
        true
    }

    /// The frames until the next wrap, and the time that it leads to.
    pub fn landing(&self) -> Option<(i64, HostTime)> {
        let (frames, beats, now) = (self.frames_until_wrap?, self.loop_beats.as_ref()?, self.now.place?);
        let beat_frames = self.beat_frames();
        let frame = now.beat * beat_frames;
        // A host that counts in whole frames loops in them too. One that counts in beats keeps what is left over.
        let beat = if (frame - frame.round()).abs() < NOISE_FRAMES {
            nearest(beats.start * beat_frames) as f64 / beat_frames
        } else {
            beats.start + (now.beat + frames as f64 / beat_frames - beats.end)
        };
        Some((frames, self.loop_start.unwrap_or(self.now).at_beat(beat)))
    }

    /// For how many frames the host has been giving this position.
    fn frames_stale(&mut self, told: &HostTime, sync: SyncMode) -> usize {
        let is_on_grid = sync == SyncMode::Grid && told.bpm.is_some();
        let position = told.place.map(|place| if is_on_grid { place.beat } else { place.seconds });
        self.told = position.map(|position| self.told.filter(|last| last.0 == position).unwrap_or((position, 0)));
        self.told.map_or(0, |(_, frames)| frames)
    }

    fn note_loop_start(&mut self, told: &HostTime) {
        let Some((beats, place)) = self.loop_beats.as_ref().zip(told.place) else { return };
        let frames_into_loop = (place.beat - beats.start) * told.beat_seconds() * self.rate;
        if (-ROUNDING_FRAMES..self.last_block_frames as f64 + ROUNDING_FRAMES).contains(&frames_into_loop) {
            self.loop_start = Some(*told);
        }
    }

    /// Whether one of us is at the loop's end and the other at its start.
    fn is_the_same_wrap(&self, told: &HostTime) -> bool {
        let (Some(beats), Some(ours), Some(theirs)) = (&self.loop_beats, self.now.place, told.place) else {
            return false;
        };
        let is_at = |place: Place, beat: f64| ((place.beat - beat) * self.beat_frames()).abs() < ROUNDING_FRAMES;
        self.frames_until_wrap.is_some()
            && (is_at(ours, beats.end) && is_at(theirs, beats.start)
                || is_at(ours, beats.start) && is_at(theirs, beats.end))
    }

    /// A host that is already at or past its loop's end plays on.
    fn plan_wrap(&mut self) {
        let known = self.loop_beats.as_ref().zip(self.now.place).filter(|_| self.now.bpm.is_some());
        self.frames_until_wrap = known.and_then(|(beats, now)| {
            let is_long_enough = (beats.end - beats.start) * self.now.beat_seconds() >= SHORTEST_LOOP_SECONDS;
            let left = (beats.end - now.beat) * self.beat_frames();
            (is_long_enough && left > NOISE_FRAMES).then(|| nearest(left).min(i32::MAX.into()))
        });
    }

    fn beat_frames(&self) -> f64 {
        self.now.beat_seconds() * self.rate
    }
}

/// The host's beat, unless that is missing or is just a rounding of the beat that its time gives at a steady tempo.
fn finer_beat(stated: Option<f64>, from_time: Option<f64>) -> Option<f64> {
    let is_rounding_of =
        |stated: f64, exact: f64| ((exact * HOST_TICKS_PER_BEAT).round() - stated * HOST_TICKS_PER_BEAT).abs() < 1e-6;
    from_time.filter(|&exact| stated.is_none_or(|stated| is_rounding_of(stated, exact))).or(stated)
}
