//! Which row follows: jumps, breaks, pattern loops and row delays.

use super::super::clock::{Clock, Destination};
use super::super::score::Score;

#[derive(Clone, Copy)]
pub struct Flow {
    /// Of a loop, a break and a jump in one row, the rightmost decides whether the pattern is left.
    exit: Exit,
    /// These two wait until it is.
    next_order: Option<u16>,
    first_row: u8,
    is_looping: bool,
    repeats_left: u8,
    has_delay: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Exit {
    NextRow,
    BackTo(u16),
    NextPattern,
}

/// A channel's pattern loop.
#[derive(Clone, Copy, Default)]
pub struct PatternLoop {
    row: u16,
    pub count: u8,
}

impl Flow {
    pub fn new(first_order: u16) -> Self {
        let next_order = Some(first_order);
        Self { exit: Exit::NextPattern, next_order, first_row: 0, is_looping: false, repeats_left: 0, has_delay: false }
    }

    /// Counts a tick 0. True if it begins a new row, false if it repeats the last.
    pub fn next_pass(&mut self) -> bool {
        let is_new_row = self.repeats_left == 0;
        self.repeats_left = self.repeats_left.saturating_sub(1);
        is_new_row
    }

    pub fn next_row(&mut self, score: &Score, clock: &Clock) -> Destination {
        (self.is_looping, self.has_delay) = (false, false);
        let within_pattern = match std::mem::replace(&mut self.exit, Exit::NextRow) {
            Exit::NextRow => Some(clock.on_to_row(score, clock.place.row + 1)),
            Exit::BackTo(row) => Some(clock.on_to_row(score, row)),
            Exit::NextPattern => None,
        };
        within_pattern.filter(|onwards| onwards.place.order == clock.place.order).unwrap_or_else(|| {
            let order = self.next_order.take().unwrap_or(clock.place.order + 1);
            clock.on_to_order(score, order, std::mem::take(&mut self.first_row).into())
        })
    }

    pub fn jump(&mut self, order: u8) {
        (self.exit, self.next_order) = (Exit::NextPattern, Some(order.into()));
    }

    pub fn break_to(&mut self, row: u8) {
        if !self.is_looping {
            (self.exit, self.first_row) = (Exit::NextPattern, row);
        }
    }

    pub fn pattern_loop(&mut self, state: &mut PatternLoop, times: u8, row: u16) {
        if times == 0 {
            state.row = row;
            return;
        }
        state.count = state.count.checked_sub(1).unwrap_or(times);
        if state.count > 0 {
            (self.exit, self.is_looping) = (Exit::BackTo(state.row), true);
        } else {
            state.row = row + 1;
        }
    }

    pub fn delay(&mut self, repeats: u8) {
        if !std::mem::replace(&mut self.has_delay, true) {
            self.repeats_left = repeats;
        }
    }
}
