//! Counts ticks and finds rows. Which row comes next is the tracker's decision.

use super::score::{Cell, Order, Score};

/// A tick lasts this long divided by the tempo, which makes the tempo a BPM at 24 ticks a beat.
const TEMPO_SECONDS: f64 = 2.5;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Place {
    pub order: u16,
    pub row: u16,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Arrival {
    Row,
    Pattern,
}

/// The row that a sequencer is going to play.
#[derive(Clone, Copy, Debug)]
pub struct Destination {
    pub place: Place,
    pub arrival: Arrival,
}

impl Destination {
    pub fn pattern(order: u16, row: u16) -> Self {
        Self { place: Place { order, row }, arrival: Arrival::Pattern }
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Clock {
    /// Ticks in a row.
    pub speed: u8,
    pub tempo: u8,
    /// The present tick's number. Each repeat of a delayed row counts from 0.
    pub tick: u16,
    /// Ticks that the present row has on top of `speed`.
    pub extra_ticks: u16,
    pub place: Place,
    pub pattern: u8,
    /// Set on a row's first tick.
    pub arrival: Option<Arrival>,
    pub has_ended: bool,
    /// The order that follows the last.
    restart: u16,
}

impl Clock {
    /// `first_order` must name a pattern.
    pub fn new(score: &Score, first_order: u16) -> Self {
        let is_first_subsong = next_pattern(score, 0).is_some_and(|(order, _)| order == first_order);
        let has_restart = is_first_subsong && next_pattern(score, score.restart).is_some();
        Self {
            speed: score.speed,
            tempo: score.tempo,
            tick: u16::MAX,
            extra_ticks: 0,
            place: Place::default(),
            pattern: 0,
            arrival: None,
            has_ended: false,
            restart: if has_restart { score.restart } else { first_order },
        }
    }

    pub fn tick_seconds(&self) -> f64 {
        TEMPO_SECONDS / f64::from(self.tempo)
    }

    /// Moves to the next tick. True if that begins a row, or a repeat of one.
    pub fn step(&mut self) -> bool {
        self.tick = self.tick.saturating_add(1);
        if self.tick >= u16::from(self.speed) + self.extra_ticks {
            (self.tick, self.extra_ticks) = (0, 0);
        }
        self.tick == 0
    }

    pub fn enter<'a>(&mut self, score: &'a Score, destination: Destination) -> &'a [Cell] {
        (self.place, self.pattern) = self.resolve(score, destination.place);
        self.arrival = Some(destination.arrival);
        score.patterns[usize::from(self.pattern)].row(self.place.row)
    }

    /// The place that is really played, and its pattern. A row that the pattern does not have is empty.
    pub fn resolve(&self, score: &Score, Place { order, row }: Place) -> (Place, u8) {
        let (order, pattern) = next_pattern(score, order).or(next_pattern(score, self.restart)).unwrap_or_default();
        (Place { order, row }, pattern)
    }

    /// A row of another order, or its first if it is not that long.
    pub fn on_to_order(&self, score: &Score, order: u16, row: u16) -> Destination {
        let (_, pattern) = self.resolve(score, Place { order, row });
        Destination::pattern(order, if row < score.patterns[usize::from(pattern)].rows() { row } else { 0 })
    }

    /// A row of the present pattern, or past its end the beginning of the next.
    pub fn on_to_row(&self, score: &Score, row: u16) -> Destination {
        if row < score.patterns[usize::from(self.pattern)].rows() {
            Destination { place: Place { row, ..self.place }, arrival: Arrival::Row }
        } else {
            Destination::pattern(self.place.order + 1, 0)
        }
    }
}

/// The first order from this one on that names a pattern, and that pattern, unless the list ends before.
fn next_pattern(score: &Score, order: u16) -> Option<(u16, u8)> {
    match (order..).zip(score.orders.get(order.into()..)?).find(|(_, entry)| **entry != Order::Skip)? {
        (order, &Order::Pattern(pattern)) => Some((order, pattern)),
        _ => None,
    }
}
