//! Where each tick falls in the output.

use crate::song::Timeline;

const SLOWEST_BPM: f64 = 1.0;
const FASTEST_BPM: f64 = 2000.0;

/// How fast the song passes, and what its position is measured in.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Pace {
    /// The position is in ticks.
    Grid { frames_per_tick: f64 },
    /// The position is in the song's own seconds.
    Original { frames_per_second: f64 },
}

impl Pace {
    pub fn grid(rate: u32, bpm: f64, ticks_per_beat: u32) -> Self {
        let bpm = if bpm >= SLOWEST_BPM { bpm.min(FASTEST_BPM) } else { SLOWEST_BPM };
        Self::Grid { frames_per_tick: f64::from(rate) * 60.0 / (bpm * f64::from(ticks_per_beat)) }
    }

    pub fn original(rate: u32) -> Self {
        Self::Original { frames_per_second: rate.into() }
    }

    pub fn frames_per_unit(self) -> f64 {
        match self {
            Self::Grid { frames_per_tick } => frames_per_tick,
            Self::Original { frames_per_second } => frames_per_second,
        }
    }

    /// The position of a tick that the song's own tempo puts at `seconds`.
    pub fn position(self, tick: f64, seconds: impl FnOnce() -> f64) -> f64 {
        match self {
            Self::Grid { .. } => tick,
            Self::Original { .. } => seconds(),
        }
    }

    pub fn position_of_tick(self, tick: f64, timeline: &Timeline) -> f64 {
        self.position(tick, || timeline.seconds_at(tick))
    }
}

/// A straight line from song position to output frame. Every tick is placed from it afresh, so no error builds up.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Schedule {
    pub pace: Pace,
    /// The song is at `position` on `frame`.
    pub position: f64,
    pub frame: i64,
}

impl Schedule {
    /// The song played at one pace from frame 0. Every locate lands on such a line, which is why it can be exact.
    pub fn steady(pace: Pace) -> Self {
        Self { pace, position: 0.0, frame: 0 }
    }

    pub fn frame_at(&self, position: f64) -> f64 {
        self.frame as f64 + (position - self.position) * self.pace.frames_per_unit()
    }

    pub fn position_at(&self, frame: i64) -> f64 {
        self.position + (frame - self.frame) as f64 / self.pace.frames_per_unit()
    }

    pub fn tick_at(&self, frame: i64, timeline: &Timeline) -> f64 {
        match self.pace {
            Pace::Grid { .. } => self.position_at(frame),
            Pace::Original { .. } => timeline.tick_at(self.position_at(frame)),
        }
    }
}

/// The nearest whole frame or sample.
///
/// Round tempos put many ticks exactly half-way between two; the slight bias keeps float noise from deciding those.
pub fn nearest(frame: f64) -> i64 {
    let biased = frame + 0.500_37;
    let truncated = biased as i64;
    truncated - i64::from(biased < 0.0 && truncated > i64::MIN)
}
