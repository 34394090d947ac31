//! Cuts one key-on into the notes that stand for it.

use std::ops::Range;

use super::contour::{self, Move, Point};

/// In semitones: the bend range that every synthesiser starts with.
const BEND_RANGE: f32 = 2.0;
/// A first tick on another key is part of the attack if the key after it lasts this long.
const SETTLED_TICKS: u64 = 3;

#[derive(Debug, PartialEq)]
pub struct Stroke {
    pub ticks: Range<u64>,
    pub key: f32,
    /// The loudest that it gets.
    pub level: f32,
    pub bends: Vec<Point>,
}

/// `moves` are each a tick, a pitch and a level, and the note ends at `end`. What is silent is left out.
pub fn of(moves: &[(u64, f32, f32)], end: u64) -> Vec<Stroke> {
    let moves = &moves[..moves.partition_point(|&(tick, ..)| tick < end)];
    let mut strokes = Vec::new();
    let mut rest = moves;
    for heard in moves.chunk_by(|a, b| (a.2 > 0.0) == (b.2 > 0.0)) {
        rest = &rest[heard.len()..];
        if heard[0].2 > 0.0 {
            strokes.extend(while_heard(heard, rest.first().map_or(end, |next| next.0)));
        }
    }
    strokes
}

fn while_heard(moves: &[(u64, f32, f32)], end: u64) -> Vec<Stroke> {
    let mut points: Vec<Point> = moves.iter().map(|&(tick, pitch, _)| (tick, pitch)).collect();
    points.dedup_by_key(|point| point.1);
    let mut strokes: Vec<Stroke> = Vec::new();
    for (tick, next) in contour::moves(&points) {
        let (key, bend) = match (next, strokes.last_mut()) {
            (Move::Slide { pitch, .. }, Some(held)) if (pitch - held.key).abs() <= BEND_RANGE => {
                held.bends.push((tick, pitch));
                continue;
            }
            // A wider slide is struck again, as near to its goal as the range allows.
            (Move::Slide { pitch, goal }, _) => {
                (goal.clamp((pitch - BEND_RANGE).ceil(), (pitch + BEND_RANGE).floor()), Some(pitch))
            }
            (Move::Step(key), Some(held)) if key == held.key && held.bends.is_empty() => continue,
            (Move::Step(key), _) => (key, None),
        };
        strokes.last_mut().into_iter().for_each(|held| held.ticks.end = tick);
        strokes.push(Stroke {
            ticks: tick..end,
            key,
            level: 0.0,
            bends: Vec::from_iter(bend.map(|pitch| (tick, pitch))),
        });
    }
    if let [attack, settled, ..] = &mut strokes[..]
        && attack.ticks.end == attack.ticks.start + 1
        && settled.ticks.end >= settled.ticks.start + SETTLED_TICKS
    {
        settled.ticks.start = attack.ticks.start;
        strokes.remove(0);
    }
    for stroke in &mut strokes {
        stroke.put_scoop_on_its_goal();
        let first = moves.partition_point(|&(tick, ..)| tick <= stroke.ticks.start) - 1;
        let during = moves[first..].iter().take_while(|&&(tick, ..)| tick < stroke.ticks.end);
        stroke.level = during.map(|&(.., level)| level).fold(0.0, f32::max);
    }
    strokes
}

impl Stroke {
    /// A note that slides at once to where it then stays is written there, and bent up to it.
    fn put_scoop_on_its_goal(&mut self) {
        let Some(&(arrival, goal)) = self.bends.last() else { return };
        let is_scoop = 2 * (arrival - self.ticks.start) < self.ticks.end - self.ticks.start;
        let is_in_range = self.bends.iter().all(|&(_, pitch)| (pitch - goal).abs() <= BEND_RANGE);
        if is_scoop && is_in_range && goal == goal.round() && goal != self.key {
            if self.bends[0].0 > self.ticks.start {
                self.bends.insert(0, (self.ticks.start, self.key));
            }
            self.key = goal;
        }
    }
}
