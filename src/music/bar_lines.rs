//! Chooses the bar lines: the chain of places that sounds most like downbeats, with the fewest odd bars.

use super::bars::Bars;
use super::beat::Beat;
use super::downbeats;
use super::grid::{Grid, PLACES_PER_BEAT};
use super::piece::Piece;

/// Costs and worths are in the units of salience, in which a plain downbeat stands out by about 4.
const MOST_WORTH: f64 = 6.0;
/// Enough for one odd bar before a pattern, but not for another after one that is only a pickup.
const PATTERN_WORTH: f64 = 28.0;
/// For silence before bar 1, and for notes before it.
const LATE_START_COST: f64 = 3.0;
const PICKUP_COST: f64 = 10.0;
/// For half a bar, and for any other odd one.
const BREAK_COST: f64 = 17.0;
const ODD_BAR_COST: f64 = 28.0;

pub fn find(piece: &Piece, beat: Beat) -> Bars {
    let grid = Grid::new(piece, beat);
    let mut worths = above_surroundings(&downbeats::salience(piece, &grid, beat.bar));
    // The first pattern may be no more than the pickup.
    for place in piece.landmarks.patterns.iter().skip(1).filter_map(|&tick| grid.place_on(tick)) {
        worths[place] += PATTERN_WORTH;
    }
    let first_note = piece.notes.first().and_then(|note| grid.place_on(note.start));
    let mut lines = Vec::new();
    for (index, stretch) in grid.stretches.iter().enumerate() {
        let opening = |place: usize| match place {
            0 => 0.0,
            _ if index > 0 || place >= stretch.places_per_bar => f64::NEG_INFINITY,
            _ if first_note.is_some_and(|first| first % stretch.places_per_bar == place) => -LATE_START_COST,
            _ => -PICKUP_COST - awkwardness(place),
        };
        let chain = best_chain(&worths[stretch.places.clone()], stretch.places_per_bar, opening);
        lines.extend(chain.into_iter().map(|place| grid.ticks[stretch.places.start + place]));
    }
    match grid.stretches.last() {
        Some(last) if !lines.is_empty() => Bars::of_lines(&lines, last.bar_ticks),
        _ => Bars::regular(beat.bar),
    }
}

/// Less the mean of the beats around, so that no chain gains by having more bars, and capped, so that none is bent
/// towards one loud moment.
fn above_surroundings(salience: &[f64]) -> Vec<f64> {
    let worth = |place: usize| {
        let around =
            &salience[place.saturating_sub(2 * PLACES_PER_BEAT)..(place + 2 * PLACES_PER_BEAT).min(salience.len())];
        (salience[place] - around.iter().sum::<f64>() / around.len() as f64).min(MOST_WORTH)
    };
    (0..salience.len()).map(worth).collect()
}

/// What it costs for a bar or a pickup to hold a part of a beat.
fn awkwardness(places: usize) -> f64 {
    match places % PLACES_PER_BEAT {
        0 => 0.0,
        2 => 8.0,
        _ => 16.0,
    }
}

fn cost_of_bar(places: usize, usual: usize) -> f64 {
    match places {
        _ if places == usual => 0.0,
        _ if 2 * places == usual => BREAK_COST,
        _ => ODD_BAR_COST + awkwardness(places),
    }
}

/// `opening` is the worth of beginning at a place.
fn best_chain(worths: &[f64], usual: usize, opening: impl Fn(usize) -> f64) -> Vec<usize> {
    // An odd bar lasts from a third of the usual to just under four thirds, so each shift of the grid has one form.
    let lengths = usual.div_ceil(3)..usual.div_ceil(3) + usual;
    let mut best: Vec<(f64, Option<usize>)> = Vec::with_capacity(worths.len());
    for (place, worth) in worths.iter().enumerate() {
        let earlier = lengths.clone().filter_map(|length| place.checked_sub(length));
        let ways = earlier.map(|from| (best[from].0 - cost_of_bar(place - from, usual), Some(from)));
        let (total, from) = ways.fold((opening(place), None), |best, way| if way.0 > best.0 { way } else { best });
        best.push((total + worth, from));
    }
    let last = (worths.len().saturating_sub(usual)..worths.len()).max_by(|&a, &b| best[a].0.total_cmp(&best[b].0));
    let mut chain: Vec<usize> = std::iter::successors(last, |&place| best[place].1).collect();
    chain.reverse();
    chain
}
