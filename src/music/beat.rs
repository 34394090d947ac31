//! Finds how many ticks make a beat, and how many beats a bar.
//!
//! Each likely pair is tried. Music comes again after one, two, four and eight bars, its rhythms after a beat and its
//! half or third, and its snare drum on every other beat. Between doubles and halves the more usual tempo wins.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::RangeInclusive;

use super::piece::{Note, Piece, Sound};
use super::recurrence::{Recurrence, recurrence};
use crate::playback::BeatSource;

const COUNTABLE_BPM: RangeInclusive<f64> = 50.0..=220.0;
const USUAL_BPM: f64 = 125.0;

/// Fewer notes than this say nothing against the format's custom, nor fewer beats against the author's notation.
const FEWEST_NOTES: usize = 8;
const FEWEST_BEATS: u32 = 32;

/// The beat is one of these multiples of one of the commonest distances between notes.
const COMMON_DISTANCES: usize = 4;
const MULTIPLES: [u32; 8] = [1, 2, 3, 4, 6, 8, 12, 16];

/// Half beats in a bar, and by how much the music must favour it: 4/4, 3/4, 5/4, 7/4 and 7/8.
const METRES: [(u32, f64); 5] = [(8, 0.0), (6, 0.08), (10, 0.15), (14, 0.15), (7, 0.15)];

/// What the format's custom counts for, beside a score of about 1 for a beat that fits.
const CUSTOM_BONUS: f64 = 0.07;

/// Both in ticks.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Beat {
    pub ticks: u32,
    pub bar: u32,
}

pub fn find(piece: &Piece, source: BeatSource) -> Beat {
    let custom = piece.landmarks.customary_beat;
    let is_settled = match source {
        BeatSource::Stated => true,
        BeatSource::Notation => countable(piece, custom) == custom || piece.landmarks.ticks < FEWEST_BEATS * custom,
        BeatSource::Custom => false,
    };
    let fallback = if is_settled { custom } else { countable(piece, custom) };
    if let Some(&(_, bar)) = stated_bars(piece, fallback).first() {
        return Beat { ticks: fallback, bar };
    }
    let mut best = (f64::MIN, Beat { ticks: fallback, bar: 4 * fallback });
    if piece.notes.len() < FEWEST_NOTES {
        return best.1;
    }
    let mut judge = Judge { piece, recurrences: BTreeMap::new() };
    for ticks in if is_settled { [custom].into() } else { candidates(piece, fallback) } {
        for (halves, rarity) in METRES.into_iter().filter(|(halves, _)| (ticks * halves).is_multiple_of(2)) {
            let beat = Beat { ticks, bar: ticks * halves / 2 };
            let score = judge.score(beat) - rarity + if ticks == fallback { CUSTOM_BONUS } else { 0.0 };
            if score > best.0 {
                best = (score, beat);
            }
        }
    }
    best.1
}

/// The file's bar commands, if they are in this beat and say more than the 4/4 that every editor starts from.
pub fn stated_bars(piece: &Piece, beat: u32) -> &[(u32, u32)] {
    /// Longer bars are no metre, and would make the search for bar lines slow.
    const MOST_BEATS: u32 = 16;
    let stated = &piece.landmarks.stated_bars;
    let is_telling = beat == piece.landmarks.customary_beat
        && stated.iter().any(|&(_, bar)| bar != 4 * beat)
        && stated.iter().all(|&(_, bar)| (1..=MOST_BEATS * beat).contains(&bar));
    if is_telling { stated } else { &[] }
}

/// Doubles or halves a beat until a musician could count it.
fn countable(piece: &Piece, mut ticks: u32) -> u32 {
    while piece.bpm(ticks) > *COUNTABLE_BPM.end() && ticks < 1 << 12 {
        ticks *= 2;
    }
    while piece.bpm(ticks) < *COUNTABLE_BPM.start() && ticks > 1 {
        ticks /= 2;
    }
    ticks
}

/// Distances span one note and two, which evens out swing.
fn candidates(piece: &Piece, custom: u32) -> BTreeSet<u32> {
    let mut counts = BTreeMap::<u32, usize>::new();
    for [first, second, third] in piece.parts.iter().flat_map(|part| part.array_windows()) {
        for distance in [second.start - first.start, third.start - first.start] {
            *counts.entry(distance).or_default() += usize::from(distance > 1);
        }
    }
    let mut distances: Vec<u32> = counts.keys().copied().filter(|&distance| counts[&distance] > 0).collect();
    distances.sort_by_key(|distance| std::cmp::Reverse(counts[distance]));
    distances.truncate(COMMON_DISTANCES);
    let multiples = distances.into_iter().flat_map(|distance| MULTIPLES.map(|times| distance.saturating_mul(times)));
    multiples.filter(|&ticks| COUNTABLE_BPM.contains(&piece.bpm(ticks))).chain([custom]).collect()
}

struct Judge<'a> {
    piece: &'a Piece,
    recurrences: BTreeMap<u32, Recurrence>,
}

impl Judge<'_> {
    fn score(&mut self, beat: Beat) -> f64 {
        let octaves_off = (self.piece.bpm(beat.ticks) / USUAL_BPM).log2();
        self.phrasing(beat.bar)
            + 0.5 * self.pulse(beat.ticks)
            + 0.25 * self.backbeat(beat)
            + 0.2 * self.share_in_whole_bars(beat.bar)
            - 0.35 * octaves_off * octaves_off
    }

    fn after(&mut self, lag: u32) -> Recurrence {
        let piece = self.piece;
        *self.recurrences.entry(lag).or_insert_with(|| recurrence(piece, 0..piece.landmarks.ticks, lag))
    }

    /// Longer phrases count only where the song has room for two.
    fn phrasing(&mut self, bar: u32) -> f64 {
        let longest = (self.piece.landmarks.ticks / 2).max(bar);
        let lags = [1, 2, 4, 8].map(|bars| bar * bars).into_iter().filter(|&lag| lag <= longest);
        let found: Vec<Recurrence> = lags.map(|lag| self.after(lag)).collect();
        found.iter().map(|it| it.mean()).sum::<f64>() / found.len() as f64
    }

    fn pulse(&mut self, beat: u32) -> f64 {
        let divisions = [2, 3].into_iter().filter(|&parts| beat.is_multiple_of(parts));
        let divided = divisions.map(|parts| self.after(beat / parts).rhythm).fold(0.0, f64::max);
        0.7 * self.after(beat).rhythm + 0.3 * divided
    }

    /// How much of the song has a snare drum on the weak beats: 2 and 4, or in a waltz 2 and 3.
    fn backbeat(&self, beat: Beat) -> f64 {
        let gaps: &[u32] = match beat.bar / beat.ticks {
            4 => &[2],
            3 => &[1, 2, 1, 2],
            _ => return 0.0,
        };
        let fits =
            |hits: &&[Note]| hits.array_windows().zip(gaps).all(|([a, b], gap)| b.start - a.start == gap * beat.ticks);
        let snares = self.piece.parts.iter().filter(|part| part[0].sound == Sound::Snare);
        let found = snares.map(|part| part.windows(gaps.len() + 1).filter(fits).count()).max().unwrap_or(0);
        (found as f64 * f64::from(2 * beat.ticks) / f64::from(self.piece.landmarks.ticks.max(1))).sqrt()
    }

    /// The share of the song that lies in patterns of whole bars. Without patterns, the loop is one.
    fn share_in_whole_bars(&self, bar: u32) -> f64 {
        let landmarks = &self.piece.landmarks;
        let starts = if landmarks.patterns.is_empty() { landmarks.loop_start.as_slice() } else { &landmarks.patterns };
        let ends = starts.iter().skip(1).chain([&landmarks.ticks]);
        let whole = starts.iter().zip(ends).map(|(start, end)| end - start).filter(|ticks| ticks.is_multiple_of(bar));
        f64::from(whole.sum::<u32>()) / f64::from(landmarks.ticks.max(1))
    }
}
