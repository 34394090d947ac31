//! How a song stops: a fade after its last loop, or ringing out after its end.

use std::ops::Range;

use super::schedule::Schedule;
use super::units::{Frame, nearest};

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
    /// On the route's course.
    pub place: f64,
    /// The song plays on at full level for this long after the place, and then fades.
    pub hold_seconds: f64,
    pub fade_seconds: f64,
}

impl Ending {
    pub fn ringing_out(place: f64) -> Self {
        Self { place, hold_seconds: RING_OUT_SECONDS - RING_OUT_FADE_SECONDS, fade_seconds: RING_OUT_FADE_SECONDS }
    }

    /// In the frames of a segment whose positions are `lead` ahead of their places.
    pub fn fade(&self, schedule: &Schedule, lead: f64, rate: u32) -> Fade {
        let frames = |seconds: f64| nearest(seconds * f64::from(rate));
        let start = schedule.frame_at(self.place + lead) + frames(self.hold_seconds);
        Fade(start..start + frames(self.fade_seconds))
    }
}
