//! The places where a bar may begin: every quarter of a beat, at the pace of each stretch of the song.

use std::collections::BTreeMap;
use std::ops::Range;

use super::beat::{self, Beat};
use super::piece::{Note, Piece};
use super::recurrence::recurrence;

pub const PLACES_PER_BEAT: usize = 4;

/// The grid moves off tick 0 only where it catches this many times as much of the music.
const CLEARLY_BETTER_PHASE: f64 = 2.0;

/// A part of the song with one length of bar. Each but the first begins on a bar line.
pub struct Stretch {
    pub places: Range<usize>,
    pub places_per_bar: usize,
    pub bar_ticks: u32,
}

pub struct Grid {
    /// The tick of each place, ascending.
    pub ticks: Vec<u32>,
    pub stretches: Vec<Stretch>,
    /// A note this near to a place is on it.
    slack: u32,
}

/// From `start`, bars last `ticks` and hold `places`.
#[derive(Clone, Copy)]
struct Pace {
    start: u32,
    ticks: f64,
    places: usize,
}

impl Pace {
    fn tick_of(self, place: usize) -> u32 {
        self.start + (place as f64 * self.ticks / self.places as f64).round() as u32
    }

    fn has_place_on(self, tick: u32) -> bool {
        self.tick_of((f64::from(tick - self.start) * self.places as f64 / self.ticks).round() as usize) == tick
    }
}

impl Grid {
    pub fn new(piece: &Piece, beat: Beat) -> Self {
        let mut grid = Self { ticks: Vec::new(), stretches: Vec::new(), slack: beat.ticks / 12 };
        let paces = paces(piece, beat);
        let ends = paces.iter().skip(1).map(|pace| pace.start).chain([piece.landmarks.ticks]);
        for (pace, end) in paces.iter().zip(ends) {
            let first = grid.ticks.len();
            grid.ticks.extend((0..).map(|place| pace.tick_of(place)).take_while(|&tick| tick < end));
            let (places, bar_ticks) = (first..grid.ticks.len(), pace.ticks.round() as u32);
            grid.stretches.push(Stretch { places, places_per_bar: pace.places, bar_ticks });
        }
        grid
    }

    /// The place on which a tick lies, if any.
    pub fn place_on(&self, tick: u32) -> Option<usize> {
        let place = self.ticks.partition_point(|&place| place + self.slack < tick);
        self.ticks.get(place).filter(|&&found| found <= tick + self.slack).map(|_| place)
    }

    /// The places after which a note sounds.
    pub fn places_under(&self, note: &Note) -> Range<usize> {
        let first = self.ticks.partition_point(|&place| place <= note.start + self.slack).saturating_sub(1);
        let more = self.ticks.iter().skip(first + 1).take_while(|&&place| place + self.slack < note.end).count();
        first..(first + 1 + more).min(self.ticks.len())
    }
}

fn paces(piece: &Piece, beat: Beat) -> Vec<Pace> {
    // A place is never shorter than a tick.
    let pace = |start: u32, ticks: f64, places: usize| Pace { start, ticks, places: places.clamp(1, ticks as usize) };
    let places_in = |ticks: u32| (PLACES_PER_BEAT * ticks as usize).div_ceil(beat.ticks as usize);
    let landmarks = &piece.landmarks;
    if let stated @ [_, _, ..] = beat::stated_bars(piece, beat.ticks) {
        return stated.iter().map(|&(start, ticks)| pace(start, ticks.into(), places_in(ticks))).collect();
    }
    let places = places_in(beat.bar);
    let start = if landmarks.patterns.is_empty() { phase(piece, beat) } else { 0 };
    let mut paces = vec![pace(start, beat.bar.into(), places)];
    let bars_per_pattern = usual_bars_per_pattern(piece, beat.bar);
    for pattern in landmarks.pattern_spans() {
        let ticks = bar_of_pattern(piece, pattern.clone(), beat.bar, bars_per_pattern);
        let last = paces[paces.len() - 1];
        // An arrange entry that is only a pickup leaves the grid, and the next returns to it.
        let leaves_grid = !last.has_place_on(pattern.start) && !last.has_place_on(pattern.end);
        if ticks != last.ticks || leaves_grid {
            paces.pop_if(|last| last.start == pattern.start);
            paces.push(pace(pattern.start, ticks, places));
        }
    }
    paces
}

/// Many songs begin with a few ticks of setting up. The grid lies where the louder and longer notes begin.
fn phase(piece: &Piece, beat: Beat) -> u32 {
    let step = beat.ticks >> beat.ticks.trailing_zeros().min(PLACES_PER_BEAT.ilog2());
    let mut weights = vec![0.0; step as usize];
    for note in &piece.notes {
        weights[(note.start % step) as usize] += f64::from(note.level) * f64::from(note.ticks().min(beat.ticks));
    }
    let best = (0..weights.len()).max_by(|&a, &b| weights[a].total_cmp(&weights[b])).unwrap_or(0);
    if weights[best] > CLEARLY_BETTER_PHASE * weights[0] { best as u32 } else { 0 }
}

/// Of the patterns that hold whole bars, by the time that they take.
fn usual_bars_per_pattern(piece: &Piece, bar: u32) -> u32 {
    let mut ticks_by_bars = BTreeMap::<u32, u32>::new();
    for ticks in piece.landmarks.pattern_spans().map(|span| span.end - span.start).filter(|ticks| ticks % bar == 0) {
        *ticks_by_bars.entry(ticks / bar).or_default() += ticks;
    }
    ticks_by_bars.into_iter().max_by_key(|&(_, ticks)| ticks).map_or(1, |(bars, _)| bars)
}

/// A tracker changes tempo by giving its rows more ticks. A pattern at another speed keeps its number of bars, and one
/// that is cut short keeps their length: its rhythm tells which.
fn bar_of_pattern(piece: &Piece, pattern: Range<u32>, bar: u32, usual_bars: u32) -> f64 {
    /// By how much the rhythm must favour the other length, if the pattern holds whole bars of the usual one.
    const MARGIN: f64 = 0.05;
    let (usual, rescaled) = (f64::from(bar), f64::from(pattern.end - pattern.start) / f64::from(usual_bars));
    let ratio = rescaled / usual;
    // Half or double speed is still in the same metre.
    if !(0.55..1.9).contains(&ratio) || ratio == 1.0 {
        return usual;
    }
    let fit = |bar: f64| {
        let lags = [bar / 4.0, bar / 2.0, bar].map(|lag| lag.round() as u32);
        lags.map(|lag| recurrence(piece, pattern.clone(), lag).mean()).iter().sum::<f64>() / lags.len() as f64
    };
    let margin = if (pattern.end - pattern.start).is_multiple_of(bar) { MARGIN } else { 0.0 };
    if fit(rescaled) > fit(usual) + margin { rescaled } else { usual }
}
