//! Which of the song's ticks fall on which of the host's beats.

use super::controls::Controls;
use super::ending::Ending;
use super::schedule::Pace;
use super::units::SongTick;
use crate::music::{Alignment, Run};
use crate::song::{Song, Timeline};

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
    /// Where a rest cuts it off, if one does.
    pub cut: Option<SongTick>,
    /// Where, in that rest, the next segment takes over.
    pub handover: Option<SongTick>,
    /// The ticks of all rests before it.
    pub delay: f64,
}

impl Segment {
    /// During a rest the song stands at the tick that follows it.
    pub fn shown_tick(&self, tick: SongTick) -> SongTick {
        let earliest = if self.delay > 0.0 && self.first.0 > 0.0 { self.first.0 } else { f64::MIN };
        SongTick(tick.0.max(earliest).min(self.cut.map_or(f64::MAX, |cut| cut.0)))
    }
}

/// The way through a song that the controls ask for. The player, offline rendering and MIDI export all take it.
///
/// `Offset` and `Start` count the rests of the song's alignment as part of the song.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Route {
    pub subsong: usize,
    pub ticks_per_beat: u32,
    pub start_beat: f64,
    /// The ticks that `Offset` skips.
    pub skipped: f64,
    /// `None` while the song loops for ever.
    pub ending: Option<Ending>,
    is_aligned: bool,
}

impl Route {
    pub fn new(song: &Song, controls: &Controls) -> Self {
        let subsong = controls.subsong_of(song);
        let timeline = &song.timelines()[subsong];
        let ticks_per_beat = controls.ticks_per_beat_of(timeline);
        let [start_beat, skipped_beats] =
            [controls.start_beat, controls.offset_beats].map(|beats| Some(beats).filter(is_position).unwrap_or(0.0));
        let skipped = skipped_beats.max(0.0) * f64::from(ticks_per_beat);
        let ending = Ending::of(timeline, controls);
        Self { subsong, ticks_per_beat, start_beat, skipped, ending, is_aligned: !controls.ignores_alignment }
    }

    /// Rests are for the sake of the host's bar lines, so at the song's own tempo there are none.
    pub fn alignment<'a>(&self, timeline: &'a Timeline, pace: Pace) -> &'a Alignment {
        let is_on_grid = matches!(pace, Pace::Grid { .. });
        if self.is_aligned && is_on_grid { timeline.alignment(self.ticks_per_beat) } else { Alignment::NONE }
    }

    /// The segment that is playing at the host's `beat`, or that comes next. Without a beat, the first.
    pub fn segment_at(&self, alignment: &Alignment, beat: Option<f64>) -> Segment {
        let elapsed = beat.map_or(0.0, |beat| (beat - self.start_beat).max(0.0) * f64::from(self.ticks_per_beat));
        let place = self.skipped + elapsed;
        let segment = self.segment(alignment, alignment.run_of_place(place));
        let is_over = |limit: Option<SongTick>, place: f64| limit.is_some_and(|tick| place - segment.delay >= tick.0);
        let is_passed = is_over(segment.handover, place) || is_over(segment.cut, self.skipped);
        self.segment_after(alignment, segment).filter(|_| is_passed).unwrap_or(segment)
    }

    pub fn segment_after(&self, alignment: &Alignment, segment: Segment) -> Option<Segment> {
        segment.cut.map(|cut| self.segment(alignment, alignment.run_of_tick(cut.0)))
    }

    fn segment(&self, alignment: &Alignment, run: Run) -> Segment {
        let (delay, ticks_per_beat) = (run.delay as f64, f64::from(self.ticks_per_beat));
        let rest_before = (run.first as f64 + delay - self.skipped).max(0.0);
        // Far enough into the rest that a host's jitter cannot undo it, and early enough to prepare the next.
        let margin = |next: Run| ((next.delay - run.delay) as f64 / 2.0).min(ticks_per_beat / 8.0);
        Segment {
            beat: self.start_beat + rest_before / ticks_per_beat,
            first: SongTick((self.skipped - delay).max(run.first as f64)),
            cut: run.end.map(SongTick::from_count),
            handover: alignment.run_after(run).map(|next| SongTick::from_count(next.first) + margin(next)),
            delay,
        }
    }

    /// The first tick that is not played; `None` while the song loops for ever.
    pub fn end(&self) -> Option<SongTick> {
        self.ending.map(|ending| ending.tick)
    }

    /// On the grid of `bpm`, or without one at the song's own tempo.
    pub fn pace(&self, rate: f64, bpm: Option<f64>) -> Pace {
        bpm.map_or(Pace::original(rate), |bpm| Pace::grid(rate, bpm, self.ticks_per_beat))
    }
}
