//! Which of the song's ticks fall on which of the host's beats.

use super::controls::Controls;
use super::ending::Ending;
use super::schedule::Pace;
use super::units::SongTick;
use crate::song::Song;

/// Beats and seconds beyond this (over 100 days, or 60 at 120 BPM) are no positions.
const FARTHEST: f64 = 1e7;

pub fn is_position(value: &f64) -> bool {
    value.abs() < FARTHEST
}

/// A stretch of the song that is played straight through. Where one begins there is a seam.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Segment {
    /// The host's beat on which `first` falls.
    pub beat: f64,
    pub first: SongTick,
    /// `None` while the song loops for ever.
    pub ending: Option<Ending>,
}

/// The way through a song that the controls ask for. The player, offline rendering and MIDI export all take it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Route {
    pub subsong: usize,
    pub ticks_per_beat: u32,
    /// `Start`, `Offset` and `Loops` make just one.
    segment: Segment,
}

impl Route {
    pub fn new(song: &Song, controls: &Controls) -> Self {
        let subsong = controls.subsong_of(song);
        let timeline = &song.timelines()[subsong];
        let ticks_per_beat = controls.ticks_per_beat_of(timeline);
        let [beat, skipped_beats] =
            [controls.start_beat, controls.offset_beats].map(|beats| Some(beats).filter(is_position).unwrap_or(0.0));
        let first = SongTick(skipped_beats.max(0.0) * f64::from(ticks_per_beat));
        Self { subsong, ticks_per_beat, segment: Segment { beat, first, ending: Ending::of(timeline, controls) } }
    }

    pub fn segment(&self) -> &Segment {
        &self.segment
    }

    /// The first tick that is not played; `None` while the song loops for ever.
    pub fn end(&self) -> Option<SongTick> {
        self.segment.ending.map(|ending| ending.tick)
    }

    /// On the grid of `bpm`, or without one at the song's own tempo.
    pub fn pace(&self, rate: f64, bpm: Option<f64>) -> Pace {
        bpm.map_or(Pace::original(rate), |bpm| Pace::grid(rate, bpm, self.ticks_per_beat))
    }
}
