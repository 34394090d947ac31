//! Where each tick falls in the output.

use super::units::{Frame, SongTick, nearest};
use crate::song::Timeline;

const SLOWEST_BPM: f64 = 1.0;
const FASTEST_BPM: f64 = 2000.0;

/// A grid outside these tempos is played at the nearer end.
pub const TEMPOS: std::ops::RangeInclusive<f64> = SLOWEST_BPM..=FASTEST_BPM;

/// How fast the song passes, and what its position is measured in.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Pace {
    /// The position is in ticks.
    Grid { frames_per_tick: f64 },
    /// The position is in the song's own seconds.
    Original { frames_per_second: f64 },
}

impl Pace {
    pub fn grid(rate: f64, bpm: f64, ticks_per_beat: u32) -> Self {
        let bpm = if bpm >= SLOWEST_BPM { bpm.min(FASTEST_BPM) } else { SLOWEST_BPM };
        Self::Grid { frames_per_tick: rate * 60.0 / (bpm * f64::from(ticks_per_beat)) }
    }

    pub fn original(rate: f64) -> Self {
        Self::Original { frames_per_second: rate }
    }

    pub fn frames_per_unit(self) -> f64 {
        match self {
            Self::Grid { frames_per_tick } => frames_per_tick,
            Self::Original { frames_per_second } => frames_per_second,
        }
    }

    pub fn has_units_of(self, other: Self) -> bool {
        std::mem::discriminant(&self) == std::mem::discriminant(&other)
    }

    /// The position of a tick that the song's own tempo puts at `seconds`.
    pub fn position(self, tick: SongTick, seconds: impl FnOnce() -> f64) -> f64 {
        match self {
            Self::Grid { .. } => tick.0,
            Self::Original { .. } => seconds(),
        }
    }

    pub fn position_of_tick(self, tick: SongTick, timeline: &Timeline) -> f64 {
        self.position(tick, || timeline.seconds_at(tick.0))
    }
}

/// A straight line from song position to output frame. Every tick is placed from it afresh, so no error builds up.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Schedule {
    pub pace: Pace,
    /// The song is at `position` on `frame`.
    pub position: f64,
    pub frame: Frame,
}

impl Schedule {
    /// The song played at one pace from frame 0. Every locate lands on such a line, which is why it can be exact.
    pub fn steady(pace: Pace) -> Self {
        Self { pace, position: 0.0, frame: Frame::ZERO }
    }

    /// With its fraction, since a chip's samples lie between the frames.
    pub fn exact_frame_at(&self, position: f64) -> f64 {
        self.frame.0 as f64 + (position - self.position) * self.pace.frames_per_unit()
    }

    pub fn frame_at(&self, position: f64) -> Frame {
        Frame(nearest(self.exact_frame_at(position)))
    }

    pub fn frame_of_tick(&self, tick: SongTick, timeline: &Timeline) -> Frame {
        self.frame_at(self.pace.position_of_tick(tick, timeline))
    }

    pub fn position_at(&self, frame: Frame) -> f64 {
        self.position + (frame - self.frame) as f64 / self.pace.frames_per_unit()
    }

    pub fn tick_at(&self, frame: Frame, timeline: &Timeline) -> SongTick {
        SongTick(match self.pace {
            Pace::Grid { .. } => self.position_at(frame),
            Pace::Original { .. } => timeline.tick_at(self.position_at(frame)),
        })
    }
}
