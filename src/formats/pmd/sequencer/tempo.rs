//! The two timers.

use super::Run;
use crate::formats::pmd::arithmetic::nudge;
use crate::formats::pmd::command::{Command, MAX_TIMER_B};
use crate::formats::pmd::score::Board;

/// Time is counted in a unit that goes evenly into a sample of either chip.
const YM2608_SAMPLE: i32 = 1875;
const YM2151_SAMPLE: i32 = 1664;
const UNITS_PER_SECOND: f64 = 104_000_000.0;

const TIMER_A_PERIOD: i32 = 1024 * YM2608_SAMPLE;
const TIMER_B_STEP: i32 = 16 * YM2608_SAMPLE;
pub const INITIAL_TIMER_B: u8 = 200;
const INITIAL_TEMPO: u8 = 78;
const SLOWEST_TEMPO: u8 = 18;

#[derive(Clone, Copy)]
pub struct Clock {
    timer_b: u8,
    /// What the chip was last told.
    written_timer_b: u8,
    /// MML's `t`: about half notes a minute.
    tempo: u8,
    /// From the latest tick to the next, at the song's own tempo.
    gap: i32,
    until_timer_a: i32,
    /// Timer A events since the previous tick.
    pub events: u8,
}

impl Default for Clock {
    /// Both timers start together, one period of Timer B before tick 0.
    fn default() -> Self {
        Self {
            timer_b: INITIAL_TIMER_B,
            written_timer_b: INITIAL_TIMER_B,
            tempo: INITIAL_TEMPO,
            gap: 0,
            until_timer_a: TIMER_A_PERIOD - period(INITIAL_TIMER_B),
            events: 0,
        }
    }
}

fn period(timer_b: u8) -> i32 {
    TIMER_B_STEP * (256 - i32::from(timer_b))
}

/// Converts between a tempo and Timer B's period, in either direction, with the driver's odd rounding.
fn reciprocal(value: u8) -> u8 {
    let value = u32::from(value.max(1));
    (4396 / value + u32::from(4396 % value >= 128)).min(255) as u8
}

impl Clock {
    /// The seconds to the next tick. The chip has already reloaded its timer, so a change of tempo acts a tick late.
    pub fn begin_tick(&mut self) -> f64 {
        self.gap = period(self.timer_b);
        f64::from(self.gap) / UNITS_PER_SECOND
    }

    /// Lets the time to the next tick pass, and counts the events in it. One that falls on that tick comes after it.
    pub fn pass_gap(&mut self) -> usize {
        self.until_timer_a -= std::mem::take(&mut self.gap);
        std::iter::from_fn(|| (self.until_timer_a < 0).then(|| self.until_timer_a += TIMER_A_PERIOD)).count()
    }

    pub fn take_due_event(&mut self) -> bool {
        let is_due = self.until_timer_a <= 0;
        if is_due {
            self.until_timer_a += TIMER_A_PERIOD;
        }
        is_due
    }

    pub fn pass_samples(&mut self, frames: usize, board: Board) -> usize {
        let sample = if board == Board::X68000 { YM2151_SAMPLE } else { YM2608_SAMPLE };
        let frames = frames.min(self.until_timer_a.unsigned_abs().div_ceil(sample.unsigned_abs()) as usize);
        self.until_timer_a -= frames as i32 * sample;
        frames
    }

    pub fn count_event(&mut self) {
        self.events = self.events.saturating_add(1);
    }

    pub fn change_tempo(&mut self, command: Command) {
        match command.byte(0) {
            timer_b @ ..=MAX_TIMER_B => self.set_timer_b(timer_b),
            0xff => self.set_tempo(command.byte(1)),
            0xfe => self.set_timer_b(nudge(self.timer_b, command.signed(1), MAX_TIMER_B)),
            _ => self.set_tempo(self.tempo.saturating_add_signed(command.signed(1))),
        }
    }

    fn set_timer_b(&mut self, timer_b: u8) {
        (self.timer_b, self.tempo) = (timer_b, reciprocal(timer_b.wrapping_neg()));
    }

    fn set_tempo(&mut self, tempo: u8) {
        self.tempo = tempo.max(SLOWEST_TEMPO);
        self.timer_b = reciprocal(self.tempo).wrapping_neg();
    }
}

impl Run<'_> {
    pub(super) fn end_tick(&mut self) {
        self.clock.events = 0;
        let timer_b = self.clock.timer_b;
        if std::mem::replace(&mut self.clock.written_timer_b, timer_b) != timer_b {
            self.write_opn(super::registers::TIMER_B, timer_b);
        }
    }
}
