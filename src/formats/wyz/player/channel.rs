//! A tone channel and the instrument that shapes it.
//!
//! An instrument is a list of two-byte steps, one a frame:
//!
//! ```text
//! 0UDOvvvv d    U octave up, D octave down, v volume; d is added to the period, or with O to the note
//! 1..nnnnn      go back n steps
//! ```

use crate::formats::wyz::bank::{Bank, JUMP_BACK};
use crate::formats::wyz::track::Version;
use crate::formats::wyz::tune::Tune;
use crate::playback::InstrumentId;
use crate::sound::psg::FOLLOW_ENVELOPE;

const OCTAVE_UP: u8 = 0x40;
const OCTAVE_DOWN: u8 = 0x20;
const ORNAMENT: u8 = 0x10;

/// How far ahead a silent instrument is followed to see whether it sounds again.
const LOOKAHEAD_STEPS: usize = 128;

#[derive(Clone, Copy, Debug, Default)]
pub struct Channel {
    /// All 16 bits are kept, though the chip takes 12. 0 is no note.
    pub period: u16,
    /// As in the chip's register.
    pub volume: u8,
    pub note: u8,
    pub volume_offset: i8,
    /// What the channel plays, in the song's list of instruments.
    pub sound: InstrumentId,
    /// Offsets in the bank; none for an instrument that is not in it.
    start: Option<usize>,
    position: Option<usize>,
}

impl Channel {
    pub fn is_in_envelope_mode(&self) -> bool {
        self.volume & FOLLOW_ENVELOPE != 0
    }

    pub fn set_instrument(&mut self, start: Option<usize>) {
        (self.start, self.position) = (start, start);
        self.volume &= !FOLLOW_ENVELOPE;
    }

    pub fn restart(&mut self, note: u8) {
        (self.note, self.position) = (note, self.start);
    }

    fn next_step(&mut self, bank: &Bank) -> (u8, i8) {
        let Some(position) = &mut self.position else { return (0, 0) };
        if let jump @ JUMP_BACK.. = bank.byte(*position) {
            *position = position.wrapping_sub(2 * usize::from(jump & 0x1f));
        }
        let step = (bank.byte(*position), bank.byte(position.wrapping_add(1)) as i8);
        *position = position.wrapping_add(2);
        step
    }

    fn volume_of(&self, step: u8) -> u8 {
        // The player's clamp ends on 1, not 0.
        u8::try_from((step & 0xf) as i8 + self.volume_offset).map_or(1, |volume| volume.min(15))
    }

    /// Runs a frame of the instrument. Changes of period add up until the next note.
    pub fn step(&mut self, tune: &Tune) {
        if self.is_in_envelope_mode() || self.period == 0 {
            return;
        }
        let (step, change) = self.next_step(&tune.bank);
        // The player rotates one byte where it means to shift it, and leaves the carry flag to the ornament's sum.
        let old = self.period;
        let (period, carry) = match step {
            _ if step & OCTAVE_UP != 0 => (old >> 1 | (old & 0x100) << 7, old & 1),
            _ if step & OCTAVE_DOWN != 0 => (old << 1 | old >> 7 & 1, old >> 15),
            _ => (old, 0),
        };
        let [low, high] = period.to_le_bytes();
        self.period = if step & ORNAMENT != 0 && tune.module.version >= Version::V2 {
            tune.notes.period(self.note.wrapping_add_signed(change).wrapping_add(carry as u8))
        } else if low.wrapping_add(high) == 0 {
            // The player's test for "no note", which some periods pass too.
            period
        } else {
            period.wrapping_add_signed(change.into())
        };
        self.volume = self.volume_of(step);
    }

    /// Whether the present note has died away.
    pub fn is_spent(&self, bank: &Bank) -> bool {
        let mut ahead = *self;
        let mut stays_silent = || (0..LOOKAHEAD_STEPS).all(|_| self.volume_of(ahead.next_step(bank).0) == 0);
        !self.is_in_envelope_mode() && (self.period == 0 || (self.volume == 0 && stays_silent()))
    }
}
