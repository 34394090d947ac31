//! Breaks, jumps, pattern loops and row delays as ProTracker has them, and FastTracker after it.
//!
//! Both settle the next row at the start of the present one, and again at each of its repeats. A break beside a row
//! delay therefore goes one row too far.

use super::clock::{Arrival, Clock, Destination, Place};
use super::score::{Score, USUAL_ROWS};
use super::sequencer::decimal;

#[derive(Clone, Copy, Debug)]
pub struct AmigaFlow {
    pub next: Destination,
    /// Loops and breaks share it.
    target_row: u16,
    /// Whether a loop leaves it set, so that the next pattern begins on the loop's row.
    keeps_target_row: bool,
    target_order: Option<u16>,
    loops_back: bool,
    breaks: bool,
    delay: Option<u8>,
    repeats_left: u8,
}

/// A channel's pattern loop.
#[derive(Clone, Copy, Debug, Default)]
pub struct PatternLoop {
    row: u16,
    pub count: u8,
}

impl AmigaFlow {
    pub fn new(first_order: u16, keeps_target_row: bool) -> Self {
        Self {
            next: Destination::pattern(first_order, 0),
            target_row: 0,
            keeps_target_row,
            target_order: None,
            loops_back: false,
            breaks: false,
            delay: None,
            repeats_left: 0,
        }
    }

    /// Whether the row that begins is the last one again.
    pub fn repeats(&self) -> bool {
        self.repeats_left > 0
    }

    pub fn jump(&mut self, order: u8) {
        (self.target_order, self.target_row, self.breaks) = (Some(order.into()), 0, true);
    }

    pub fn break_to(&mut self, digits: u8) {
        self.target_row = Some(decimal(digits).into()).filter(|&row| row < USUAL_ROWS).unwrap_or(0);
        self.breaks = true;
    }

    pub fn pattern_loop(&mut self, state: &mut PatternLoop, times: u8) {
        if times == 0 {
            state.row = self.next.place.row;
            return;
        }
        state.count = state.count.checked_sub(1).unwrap_or(times);
        if state.count > 0 {
            (self.target_row, self.loops_back) = (state.row, true);
        }
    }

    pub fn delay(&mut self, repeats: u8) {
        if !self.repeats() {
            self.delay = Some(repeats);
        }
    }

    /// To be called before the effects of a new row.
    pub fn arrive(&mut self, clock: &Clock) {
        self.next = Destination { place: clock.place, arrival: Arrival::Row };
    }

    /// To be called after the effects of each tick 0.
    pub fn settle(&mut self, score: &Score, clock: &Clock) {
        self.repeats_left = self.delay.take().unwrap_or(self.repeats_left.saturating_sub(1));
        let (Place { order, mut row }, pattern) = clock.resolve(score, self.next.place);
        row += u16::from(!self.repeats());
        if std::mem::take(&mut self.loops_back) {
            row = if self.keeps_target_row { self.target_row } else { std::mem::take(&mut self.target_row) };
        }
        self.next.place = Place { order, row };
        if std::mem::take(&mut self.breaks) || row >= score.patterns[usize::from(pattern)].rows() {
            let order = self.target_order.take().unwrap_or(order + 1);
            self.next = Destination::pattern(order, std::mem::take(&mut self.target_row));
        }
    }
}
