//! Tells the steps, slides and vibrato in one note's pitch apart.

use std::ops::Range;

/// In semitones. Less than this is an ornament.
const LEAST_INTERVAL: f32 = 0.7;
/// A pitch this near to a key, given the note's own detune, is on it.
const ON_KEY: f32 = 0.15;
/// From crest to trough.
const WIDEST_VIBRATO: f32 = 3.0;
/// A slide may rest for this many ticks: trackers do not slide on a row's first.
const LONGEST_PAUSE: u64 = 3;

/// A tick, and the pitch from then on.
pub type Point = (u64, f32);

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Move {
    /// A new note on this key.
    Step(f32),
    /// On the way to `goal`, which is a key.
    Slide { pitch: f32, goal: f32 },
}

/// `points` are at least one, each with another pitch than the one before. The first move is a step.
pub fn moves(points: &[Point]) -> Vec<(u64, Move)> {
    let mut starts: Vec<usize> = (0..points.len()).filter(|&index| index == 0 || is_step(points, index)).collect();
    starts.push(points.len());
    let mut moves = Vec::new();
    for &[start, end] in starts.array_windows() {
        follow(&points[start..end], &mut moves);
    }
    moves
}

/// A leap from key to key, or one that is no part of a run of its like.
fn is_step(points: &[Point], index: usize) -> bool {
    let rise = |index: usize| points[index].1 - points[index - 1].1;
    let is_on_key = |index: usize| {
        let interval = points[index].1 - points[0].1;
        (interval - interval.round()).abs() <= ON_KEY
    };
    let continues = |other: usize| {
        (1..points.len()).contains(&other)
            && points[other].0.abs_diff(points[index].0) <= LONGEST_PAUSE
            && rise(other) / rise(index) > 0.5
    };
    // A fast slide passes over keys too, so all of a run must lie on them.
    let is_even = |other: usize| !continues(other) || (is_on_key(other - 1) && is_on_key(other));
    let is_alone = !continues(index - 1) && !continues(index + 1);
    rise(index).abs() >= LEAST_INTERVAL
        && (is_alone || (is_on_key(index - 1) && is_on_key(index) && is_even(index - 1) && is_even(index + 1)))
}

/// A stretch of points over which the pitch only rises or only falls. It shares its ends with its neighbours.
struct Leg {
    points: Range<usize>,
    from: f32,
    to: f32,
}

impl Leg {
    fn size(&self) -> f32 {
        (self.to - self.from).abs()
    }

    fn middle(&self) -> f32 {
        (self.from + self.to) / 2.0
    }
}

fn legs(points: &[Point]) -> Vec<Leg> {
    let mut legs: Vec<Leg> = Vec::new();
    for (index, &[(_, from), (_, to)]) in points.array_windows().enumerate() {
        match legs.last_mut() {
            Some(leg) if (leg.to > leg.from) == (to > from) => (leg.points.end, leg.to) = (index + 2, to),
            _ => legs.push(Leg { points: index..index + 2, from, to }),
        }
    }
    legs
}

/// Vibrato is three or more swings of about one size. Its first may be half as wide, and its last cut short.
fn is_vibrato(legs: &[Leg], index: usize) -> bool {
    let size = legs[index].size();
    let is_like = |other: &Leg| (0.4..=2.5).contains(&(other.size() / size));
    let around = &legs[index.saturating_sub(2)..legs.len().min(index + 3)];
    let is_cut_short =
        || index > 1 && index + 1 == legs.len() && size <= legs[index - 1].size() && is_vibrato(legs, index - 1);
    size < WIDEST_VIBRATO && (around.windows(3).any(|three| three.iter().all(is_like)) || is_cut_short())
}

/// Adds the moves of points with no step among them.
fn follow(points: &[Point], moves: &mut Vec<(u64, Move)>) {
    let legs = legs(points);
    let swings: Vec<bool> = (0..legs.len()).map(|index| is_vibrato(&legs, index)).collect();
    // Vibrato may begin anywhere in its swing, as it does on a tied note. The second swing is always a whole one.
    let is_in_mid_swing =
        swings.first() == Some(&true) && (points[0].1 - legs[1].middle()).abs() > legs[1].size() / 4.0;
    let is_one_sided = is_in_mid_swing && (points[0].1 - points[0].1.round()).abs() <= ON_KEY;
    let mut key = if is_in_mid_swing && !is_one_sided { legs[1].middle() } else { points[0].1 }.round();
    moves.push((points[0].0, Move::Step(key)));
    for (index, leg) in legs.iter().enumerate() {
        let is_whole_swing = swings[index] && index > 0 && index + 1 < legs.len();
        if is_whole_swing && (leg.middle() - key).abs() >= LEAST_INTERVAL.max(leg.size() / 2.0 + ON_KEY) {
            key = leg.middle().round();
            moves.push((points[leg.points.start + 1].0, Move::Step(key)));
        }
        let goal = if swings.get(index + 1) == Some(&true) { legs[index + 1].middle() } else { leg.to };
        if swings[index] || (goal - key).abs() < LEAST_INTERVAL {
            continue;
        }
        let (from, goal) = (key, goal.round());
        for &(tick, pitch) in &points[leg.points.start + 1..leg.points.end] {
            let share = (pitch - leg.from) / (leg.to - leg.from);
            moves.push((tick, Move::Slide { pitch: from + share * (goal - from), goal }));
        }
        key = goal;
    }
}
