//! How a song stops: a fade after its last loop, or ringing out after its end.

use std::ops::Range;

use super::controls::Controls;
use super::schedule::Schedule;
use super::units::{Frame, SongTick, nearest};
use crate::song::Timeline;

/// What still sounds this long after a song's end is a note that would never stop.
pub const RING_OUT_SECONDS: f64 = 10.0;
const RING_OUT_FADE_SECONDS: f64 = 2.0;

/// The frames over which the output fades. It is silent from their end.
#[derive(Clone, Debug, PartialEq)]
pub struct Fade(pub Range<Frame>);

impl Fade {
    pub const NEVER: Self = Self(Frame::NEVER..Frame::NEVER);

    pub fn gain(&self, frame: Frame) -> f32 {
        if frame <= self.0.start {
            return 1.0;
        }
        let left = ((self.0.end - frame) as f64 / (self.0.end - self.0.start) as f64) as f32;
        left * left * (3.0 - 2.0 * left)
    }
}

/// An ending in musical terms.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Ending {
    pub tick: SongTick,
    /// The song's own time for that tick.
    pub seconds: f64,
    /// The song plays on at full level for this long after the tick, and then fades.
    pub hold_seconds: f64,
    pub fade_seconds: f64,
}

impl Ending {
    /// `None` while the song loops for ever.
    pub fn of(timeline: &Timeline, controls: &Controls) -> Option<Self> {
        let (tick, hold_seconds, fade_seconds) = match timeline.loop_ticks {
            0 => (timeline.ticks, RING_OUT_SECONDS - RING_OUT_FADE_SECONDS, RING_OUT_FADE_SECONDS),
            _ => (timeline.end_tick(controls.loops?), 0.0, controls.fade_seconds.max(0.0)),
        };
        Some(Self {
            tick: SongTick::from_count(tick),
            seconds: timeline.seconds_at(tick as f64),
            hold_seconds,
            fade_seconds,
        })
    }

    pub fn frame(&self, schedule: &Schedule) -> Frame {
        schedule.frame_at(schedule.pace.position(self.tick, || self.seconds))
    }

    pub fn fade(&self, schedule: &Schedule, rate: u32) -> Fade {
        let frames = |seconds: f64| nearest(seconds * f64::from(rate));
        let start = self.frame(schedule) + frames(self.hold_seconds);
        Fade(start..start + frames(self.fade_seconds))
    }
}
