//! Turns the bytes of any of the three layouts into a [`Score`].

mod chunked;
mod effects;
mod playlist;
mod psm16;
mod reader;
mod samples;

use super::score::{Entry, Note, Pattern, Score};
use crate::input::Fault;
use crate::playback::MAX_STEMS;

/// Bounds the work of a tick. Real rows have one entry per channel, now and then two.
const MAX_ROW_ENTRIES: usize = 4 * MAX_STEMS;

/// Rows and entries in all patterns together: a hundred times what a large song has.
const MAX_PATTERN_ITEMS: usize = 4_000_000;

/// Orders that Scream Tracker's lists bring along. They are marks only in a file that has no pattern of their number.
const SKIPPED_ORDER: u8 = 254;
const END_OF_ORDERS: u8 = 255;

pub fn has_signature(bytes: &[u8]) -> bool {
    chunked::has_signature(bytes) || bytes.starts_with(psm16::SIGNATURE)
}

/// `None` if the bytes are not an Epic MegaGames PSM.
pub fn read(bytes: &[u8]) -> Result<Option<Score>, Fault> {
    if chunked::has_signature(bytes) {
        chunked::read(bytes).map(Some)
    } else if has_signature(bytes) {
        psm16::read(bytes).map(Some)
    } else {
        Ok(None)
    }
}

fn unplayable(reason: impl Into<String>) -> Fault {
    Fault::Unplayable { format: "PSM", reason: reason.into() }
}

fn check_channels(channels: usize) -> Result<usize, Fault> {
    if channels > MAX_STEMS {
        return Err(Fault::OverLimit(format!("the song has {channels} channels, and the limit is {MAX_STEMS}")));
    }
    Ok(channels)
}

/// Sinaria and PSM16 count semitones from 1, with a sample's own rate at 25.
fn linear_note(note: u8) -> Option<Note> {
    match note {
        0 => None,
        0xFF => Some(Note::Cut),
        _ => Some(Note::Key(note.saturating_add(23))),
    }
}

/// Holds a file's patterns to the limits as they are read.
#[derive(Default)]
struct PatternBudget {
    items: usize,
}

impl PatternBudget {
    fn add_row(&mut self, pattern: &mut Pattern, entries: &[Entry]) -> Result<(), Fault> {
        if entries.len() > MAX_ROW_ENTRIES {
            let place = format!("row {} of pattern {}", pattern.rows(), pattern.number);
            return Err(Fault::OverLimit(format!("{place} has more than {MAX_ROW_ENTRIES} commands")));
        }
        self.items += 1 + entries.len();
        if self.items > MAX_PATTERN_ITEMS {
            return Err(Fault::OverLimit("the patterns hold more than 4 million rows and commands".into()));
        }
        pattern.push_row(entries);
        Ok(())
    }
}
