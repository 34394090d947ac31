//! A clip as it is edited and saved. It is in ticks, so that correcting bars or sections moves none.

use std::collections::BTreeMap;
use std::ops::Range;

use serde::{Deserialize, Serialize};

use crate::song::StemsBy;

/// Of a clip's repeats, and of a rest's bars.
pub const MAX_COUNT: u32 = 9999;
pub const MAX_SEMITONES: i8 = 24;

/// The clips of each subsong that has any, by its index.
pub type Arrangements = BTreeMap<usize, Vec<Clip>>;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Clip {
    /// The song's tick on which it begins; `None` for a rest.
    pub first: Option<u32>,
    pub ticks: u32,
    /// How often it plays.
    pub repeats: u32,
    #[serde(flatten)]
    pub effect: Effect,
}

/// How a clip differs from the song.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Effect {
    /// Added to the player's `Transpose`.
    pub transpose: i8,
    pub only: Option<Only>,
}

/// The stems that sound. They keep their meaning when the song is divided the other way.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Only {
    pub by: StemsBy,
    /// A bit for each.
    pub stems: u32,
}

impl Clip {
    pub fn of(ticks: Range<u64>) -> Self {
        Self { first: Some(ticks.start as u32), ..Self::rest(ticks.end - ticks.start) }
    }

    pub fn rest(ticks: u64) -> Self {
        Self { first: None, ticks: ticks.try_into().unwrap_or(u32::MAX), repeats: 1, effect: Effect::NONE }
    }

    /// The song's ticks that it plays.
    pub fn stretch(&self) -> Option<Range<u64>> {
        self.first.map(u64::from).map(|first| first..first + u64::from(self.ticks))
    }

    pub fn ticks_with_repeats(&self) -> u64 {
        u64::from(self.ticks) * u64::from(self.repeats)
    }
}

impl Effect {
    pub const NONE: Self = Self { transpose: 0, only: None };
}

impl Only {
    pub fn has(self, stem: usize) -> bool {
        self.stems.checked_shr(stem as u32).is_some_and(|bits| bits & 1 == 1)
    }
}
