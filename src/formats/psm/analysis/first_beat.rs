//! The beat and the metre of a project of state version 1, which saved neither. These rules must never change.
//!
//! A tracker's tempo is a BPM only at 24 ticks a beat, and many songs choose another speed instead. So each likely
//! number of rows is tried as the beat, and the one that the song contradicts least wins.

use std::collections::BTreeMap;

use super::survey::{PlayedPattern, Rhythm};

/// The beat at which the file's tempo is the BPM.
const NOMINAL_TICKS: u32 = 24;

const ROWS_PER_BEAT: [u32; 10] = [1, 2, 3, 4, 6, 8, 12, 16, 24, 32];

/// A speed must last for this share of the song to suggest a beat.
const MIN_SHARE: f64 = 0.2;

/// A beat costs 1 for each octave between its tempo and this one. The other costs are in that unit.
const TYPICAL_BPM: f64 = 115.0;
const NOT_NOMINAL_COST: f64 = 0.35;
const AGAINST_ACCENTS_COST: f64 = 0.6;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Beat {
    pub ticks: u32,
    pub per_bar: u8,
}

#[derive(Clone, Copy)]
struct Candidate {
    rows: u32,
    ticks: u32,
}

pub fn detect(rhythm: &Rhythm) -> Beat {
    let costed = candidates(rhythm).into_iter().map(|candidate| (cost(rhythm, candidate), candidate));
    match costed.min_by(|a, b| a.0.total_cmp(&b.0)) {
        Some((_, best)) => Beat { ticks: best.ticks, per_bar: beats_per_bar(rhythm, best) },
        None => Beat { ticks: NOMINAL_TICKS, per_bar: 4 },
    }
}

/// Rows count at their mean length within a pattern, which evens out swing made by alternating speeds.
fn candidates(rhythm: &Rhythm) -> Vec<Candidate> {
    let with_rows = |rows: u32| {
        let beat_ticks = move |pattern: &PlayedPattern| (pattern.ticks * rows + pattern.rows / 2) / pattern.rows;
        let shares = shares(rhythm, beat_ticks).into_iter();
        shares.filter(|&(_, share)| share >= MIN_SHARE).map(move |(ticks, _)| Candidate { rows, ticks })
    };
    ROWS_PER_BEAT.into_iter().flat_map(with_rows).collect()
}

fn cost(rhythm: &Rhythm, Candidate { rows, ticks }: Candidate) -> f64 {
    let tempo = rhythm.ticks_by_tempo.iter().max_by_key(|&(_, ticks)| ticks).map_or(1, |(&tempo, _)| tempo);
    let bpm = f64::from(tempo) * f64::from(NOMINAL_TICKS) / f64::from(ticks);
    let off_the_beat = |place: fn(&PlayedPattern) -> u32| {
        shares(rhythm, |pattern| place(pattern).is_multiple_of(ticks)).get(&false).copied().unwrap_or(0.0)
    };
    (bpm / TYPICAL_BPM).log2().abs()
        + off_the_beat(|pattern| pattern.start)
        + off_the_beat(|pattern| pattern.ticks)
        + if ticks == NOMINAL_TICKS { 0.0 } else { NOT_NOMINAL_COST }
        + if rows.is_multiple_of(3) == groups_in_threes(rhythm, 1) { 0.0 } else { AGAINST_ACCENTS_COST }
}

/// Patterns hold whole bars.
fn beats_per_bar(rhythm: &Rhythm, beat: Candidate) -> u8 {
    let lengths = shares(rhythm, |pattern| pattern.ticks).into_iter();
    let usual_ticks = lengths.max_by(|a, b| a.1.total_cmp(&b.1)).map_or(0, |(ticks, _)| ticks);
    let fits = |&beats: &u8| usual_ticks.is_multiple_of(u32::from(beats) * beat.ticks);
    let by_likelihood = if groups_in_threes(rhythm, beat.rows as usize) { [3, 4, 5, 7] } else { [4, 3, 5, 7] };
    by_likelihood.into_iter().find(fits).unwrap_or(4)
}

/// Whether, counting in steps of `rows`, every third step is more strongly accented than every fourth.
///
/// Each sample has one vote, so a sparse snare drum counts for as much as a busy melody.
fn groups_in_threes(rhythm: &Rhythm, rows: usize) -> bool {
    let votes = rhythm.accents.values().map(|accents| {
        let mean_at = |places: &[usize]| {
            let steps = accents.iter().step_by(rows).enumerate().filter(|(step, _)| places.contains(&(step % 12)));
            steps.map(|(_, accent)| accent).sum::<f32>() / places.len() as f32
        };
        (mean_at(&[3, 6, 9]) - mean_at(&[4, 8])) / accents.iter().sum::<f32>().max(1.0)
    });
    votes.sum::<f32>() > 0.0
}

/// The share of the song's ticks that lies in patterns of each kind.
fn shares<K: Ord>(rhythm: &Rhythm, kind: impl Fn(&PlayedPattern) -> K) -> BTreeMap<K, f64> {
    let total: u32 = rhythm.patterns.iter().map(|pattern| pattern.ticks).sum();
    let mut shares = BTreeMap::new();
    for pattern in &rhythm.patterns {
        *shares.entry(kind(pattern)).or_default() += f64::from(pattern.ticks) / f64::from(total);
    }
    shares
}
