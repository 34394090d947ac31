//! The three ways to name a moment, each counted from the song's beginning. Spans between two are plain numbers.

use std::ops::{Add, AddAssign, Sub};

/// A place in the song, counting on through its loops. The driver runs at the whole ones.
#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
pub struct SongTick(pub f64);

/// A place in the output, at the host's rate.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Frame(pub i64);

/// A place in a machine's sound, at the machine's own rate.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct ChipSample(pub i64);

impl SongTick {
    pub fn from_count(ticks: u64) -> Self {
        Self(ticks as f64)
    }

    /// The number of whole ticks up to here.
    pub fn count(self) -> u64 {
        self.0 as u64
    }
}

impl Frame {
    pub const ZERO: Self = Self(0);
    pub const NEVER: Self = Self(i64::MAX);
}

macro_rules! moves_by {
    ($place:ty, $span:ty, $add:path, $subtract:path) => {
        impl Add<$span> for $place {
            type Output = Self;

            fn add(self, span: $span) -> Self {
                Self($add(self.0, span))
            }
        }

        impl AddAssign<$span> for $place {
            fn add_assign(&mut self, span: $span) {
                *self = *self + span;
            }
        }

        impl Sub<$span> for $place {
            type Output = Self;

            fn sub(self, span: $span) -> Self {
                Self($subtract(self.0, span))
            }
        }

        impl Sub for $place {
            type Output = $span;

            fn sub(self, earlier: Self) -> $span {
                $subtract(self.0, earlier.0)
            }
        }
    };
}

moves_by!(SongTick, f64, Add::add, Sub::sub);
// Saturating, so that "never" stays never and a host's wild position cannot overflow.
moves_by!(Frame, i64, i64::saturating_add, i64::saturating_sub);
moves_by!(ChipSample, i64, i64::saturating_add, i64::saturating_sub);

/// The nearest whole number of frames or samples.
///
/// Round tempos put many ticks exactly half-way between two; the slight bias keeps float noise from deciding those.
pub fn nearest(frames: f64) -> i64 {
    let biased = frames + 0.500_37;
    let truncated = biased as i64;
    truncated - i64::from(biased < 0.0 && truncated > i64::MIN)
}
