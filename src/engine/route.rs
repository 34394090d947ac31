//! Which of the song's ticks fall on which of the host's beats.
//!
//! Three lines run side by side. A *place* counts from the beginning of what is played, with the rests of `align`. A
//! *tick* of the [`Sequence`] leaves those out. A *position* is where the machine is in the song. Places and positions
//! are in the units of a [`Pace`].

use std::ops::Range;

use super::controls::Controls;
use super::ending::Ending;
use super::schedule::Pace;
use super::units::SongTick;
use crate::music::Alignment;
use crate::song::{Effect, Sequence, Slices, Song, Span};

/// Beats and seconds beyond this (over 100 days, or 60 at 120 BPM) are no positions.
const FARTHEST: f64 = 1e7;

pub fn is_position(value: &f64) -> bool {
    value.abs() < FARTHEST
}

/// Some of the song's ticks, played in place of the song or its arrangement.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Excerpt {
    pub span: Span,
    pub is_looped: bool,
}

impl Excerpt {
    pub fn ticks(&self) -> Range<u64> {
        self.span.first..self.span.first + self.span.ticks
    }
}

/// A stretch of the song that is played straight through. Where one begins there is a seam.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Segment {
    /// The positions at which its sound begins and, if it does, is cut.
    pub entry: f64,
    pub exit: Option<f64>,
    /// A position less its place.
    pub lead: f64,
    pub effect: Effect,
    /// The tick of the sequence that follows it.
    end: Option<u64>,
}

impl Segment {
    /// What is left where nothing more sounds.
    const SILENT: Self = Self { entry: 0.0, exit: Some(0.0), lead: 0.0, effect: Effect::NONE, end: None };
}

/// The way through a song that the controls ask for. The player, offline rendering and MIDI export all take it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Route {
    pub subsong: usize,
    pub ticks_per_beat: u32,
    pub start_beat: f64,
    /// The ticks that `Offset` skips, with those of the alignment's rests.
    pub skipped: f64,
    pub is_aligned: bool,
    loops: Option<u32>,
    fade_seconds: f64,
    excerpt: Option<Excerpt>,
}

impl Route {
    pub fn new(song: &Song, controls: &Controls) -> Self {
        let subsong = controls.subsong_of(song);
        let ticks_per_beat = controls.ticks_per_beat_of(&song.timelines()[subsong]);
        let [start_beat, skipped_beats] =
            [controls.start_beat, controls.offset_beats].map(|beats| Some(beats).filter(is_position).unwrap_or(0.0));
        Self {
            subsong,
            ticks_per_beat,
            start_beat,
            skipped: skipped_beats.max(0.0) * f64::from(ticks_per_beat),
            is_aligned: !controls.ignores_alignment,
            loops: controls.loops,
            fade_seconds: controls.fade_seconds.max(0.0),
            excerpt: controls.excerpt,
        }
    }

    /// On the grid of `bpm`, or without one at the song's own tempo.
    pub fn pace(&self, rate: f64, bpm: Option<f64>) -> Pace {
        bpm.map_or(Pace::original(rate), |bpm| Pace::grid(rate, bpm, self.ticks_per_beat))
    }

    /// With ticks for its places and positions, as on any grid.
    pub fn course_in_ticks<'a>(&'a self, song: &'a Song) -> Course<'a> {
        self.course(song, Pace::Grid { frames_per_tick: 1.0 })
    }

    pub fn course<'a>(&'a self, song: &'a Song, pace: Pace) -> Course<'a> {
        let sequence = match &self.excerpt {
            Some(Excerpt { span, is_looped }) => Sequence::excerpt(&song.timelines()[self.subsong], span, *is_looped),
            None => song.sequence(self.subsong),
        };
        // Rests are for the sake of the host's bar lines, so at the song's own tempo there are none.
        let is_on_grid = matches!(pace, Pace::Grid { .. });
        let has_rests = is_on_grid && self.is_aligned && self.excerpt.is_none();
        let alignment = if has_rests { sequence.alignment(self.ticks_per_beat) } else { Alignment::NONE };
        Course { sequence, alignment, route: self, pace }
    }
}

/// A route laid over its song, in the units of one pace.
#[derive(Clone, Copy)]
pub struct Course<'a> {
    pub sequence: Sequence<'a>,
    pub alignment: &'a Alignment,
    route: &'a Route,
    pace: Pace,
}

impl<'a> Course<'a> {
    /// The place that falls on `Start`.
    pub fn start(&self) -> f64 {
        self.pace.position(SongTick(self.route.skipped), || self.sequence.seconds_at(self.route.skipped))
    }

    pub fn place_of(&self, tick: u64) -> f64 {
        let tick = tick as f64;
        self.pace.position(SongTick(self.alignment.place_of_tick(tick)), || self.sequence.seconds_at(tick))
    }

    /// Where the tick before this one ends, which is earlier if a rest of the alignment lies between them.
    pub fn place_of_end(&self, tick: u64) -> f64 {
        match self.pace {
            Pace::Grid { .. } => tick.checked_sub(1).map_or(0.0, |last| self.place_of(last) + 1.0),
            Pace::Original { .. } => self.place_of(tick),
        }
    }

    /// Negative before the sequence begins. In a later rest of the alignment, the tick that follows it.
    pub fn tick_at(&self, place: f64) -> f64 {
        match self.pace {
            Pace::Grid { .. } if place < self.place_of(0) => place - self.place_of(0),
            Pace::Grid { .. } => self.alignment.tick_at_place(place),
            Pace::Original { .. } => self.sequence.tick_at(place),
        }
    }

    /// The segment that sounds at `place`, or that comes next.
    pub fn segment_at(&self, place: f64) -> Segment {
        self.segment_from(self.tick_at(place).max(self.first_tick()) as u64).unwrap_or(Segment::SILENT)
    }

    pub fn segment_after(&self, segment: &Segment) -> Option<Segment> {
        self.segment_from(segment.end?)
    }

    /// From `Start` on. They never end if the sequence loops.
    pub fn segments(&self) -> impl Iterator<Item = Segment> {
        std::iter::successors(Some(self.segment_at(self.start())), |segment| self.segment_after(segment))
    }

    /// The first tick that is not played; `None` while the sequence loops for ever.
    pub fn end_tick(&self) -> Option<u64> {
        let sequence = &self.sequence;
        if sequence.loop_ticks == 0 { Some(sequence.ticks) } else { Some(sequence.end_tick(self.route.loops?)) }
    }

    /// Whether the song's last notes die away after its end. An arrangement stops with its last clip.
    pub fn rings_out(&self) -> bool {
        self.sequence.loop_ticks == 0 && !self.sequence.is_arranged()
    }

    pub fn ending(&self) -> Option<Ending> {
        let place = self.place_of_end(self.end_tick()?);
        let fade_seconds = if self.sequence.loop_ticks > 0 { self.route.fade_seconds } else { 0.0 };
        Some(if self.rings_out() {
            Ending::ringing_out(place)
        } else {
            Ending { place, hold_seconds: 0.0, fade_seconds }
        })
    }

    /// The tick of each key's slice, from the first key up.
    pub fn slices(&self, slices: Slices) -> impl Iterator<Item = u64> + use<'a> {
        // Rounded, because the steps of `Offset` put a bar line a hair early or late.
        let from = self.sequence.in_first_pass(self.first_tick().round());
        self.sequence.slices(slices, self.route.ticks_per_beat, from as u64)
    }

    /// The same route from another tick, which falls on beat 0.
    pub fn route_from(&self, tick: u64) -> Route {
        Route { start_beat: 0.0, skipped: self.alignment.place_of_tick(tick as f64), ..*self.route }
    }

    fn first_tick(&self) -> f64 {
        self.alignment.tick_at_place(self.route.skipped)
    }

    fn segment_from(&self, tick: u64) -> Option<Segment> {
        let (span, timeline) = (self.sequence.span_from(tick)?, self.sequence.timeline);
        let run = self.alignment.run_of_tick(tick.max(span.start) as f64);
        let end = Some(run.end.unwrap_or(u64::MAX).min(span.end())).filter(|&end| end < u64::MAX);
        let moved = span.first as f64 - span.start as f64;
        let position = |tick: f64| self.pace.position_of_tick(SongTick(tick + moved), timeline);
        let lead = match self.pace {
            Pace::Grid { .. } => moved - run.delay as f64,
            Pace::Original { .. } => timeline.seconds_at(span.first as f64) - span.start_seconds,
        };
        let entry = position(self.first_tick().max(span.start.max(run.first) as f64));
        Some(Segment { entry, exit: end.map(|end| position(end as f64)), lead, effect: span.effect, end })
    }
}
